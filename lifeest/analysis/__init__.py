"""One life test, from a file to a conclusion."""

from .diagnostics import goodness_of_fit, kaplan_meier
from .steps import analyze
from .upload import upload_box

__all__ = ["analyze", "goodness_of_fit", "kaplan_meier", "upload_box"]
