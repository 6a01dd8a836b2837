from .data.lifetest import LifeTest
from .data.plans import *
from .data.samples import FailureCount, TwoSamples
from .errors import *
from .models.families import *
from .models.targets import *
from .models.simulation import simulate
from .estimators.fits import fit
