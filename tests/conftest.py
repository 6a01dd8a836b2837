"""Settings for the whole test suite."""

import os
from tempfile import TemporaryDirectory

# The arrays are small, and parallel workers already fill the cores. Kernels inherit this too.
os.environ.setdefault("OMP_NUM_THREADS", "1")

# The report reuses the Ashour chapter's study, from a folder that lasts for this run only.
if "PYTEST_XDIST_WORKER" not in os.environ:
    SCRATCH = TemporaryDirectory()
    os.environ["LIFEEST_SCRATCH"] = SCRATCH.name

SLOWEST_FIRST = ("chapters/ashour", "tests/publishing", "tests/browser", "chapters")


def pytest_collection_modifyitems(items):
    """Start the long files first, so that no worker is left alone with one at the end."""

    def rank(item):
        starts = [item.nodeid.startswith(folder) for folder in SLOWEST_FIRST]
        return [*starts, True].index(True)

    items.sort(key=rank)  # a stable sort: each notebook's cells stay in order
