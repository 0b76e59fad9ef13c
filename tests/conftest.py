import os
import signal

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests run in parallel; this must precede NumPy

from hypothesis import settings

# A suite in the background ignores Ctrl-C, and so would every program that it starts.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")
