import subprocess
import sys

SCRIPT = """
import sys
import lifeest as le
le.fit(le.datasets.ball_bearings(), le.Weibull()).confidence_interval("shape")
print(*sys.modules)
"""


def test_importing_and_fitting_load_no_plotting_widget_or_table_library():
    run = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, check=True)
    loaded = set(run.stdout.split())
    assert "lifeest" in loaded
    assert not loaded & {"matplotlib", "ipywidgets", "IPython", "pandas", "openpyxl"}
