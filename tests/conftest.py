import os
import signal

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests run in parallel; this must precede NumPy

from hypothesis import settings

# A suite in the background ignores Ctrl-C, and so would every program that it starts.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The paper's run comes first, and then the pipeline's, so that no worker is left with a long one."""
    items.sort(key=lambda item: (item.path.stem != "test_paper", item.path.parent.name != "pipeline"))


def pytest_xdist_auto_num_workers():
    """One more than the cores, as the tests of clusters and of Ctrl-C mostly wait."""
    return os.cpu_count() + 1
