"""The program of every job: python -m weertman.pipeline.jobs TASK [--progress] LOG.

Its output goes to the log, and a fault to the terminal too. --progress adds the events for `weertman run`.
"""

import gc
import os
import pickle
import sys
import traceback
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from importlib import import_module
from pathlib import Path

from ...results.files import PipelineError
from . import RARE_COLLECTION
from .progress import PROGRESS

_LARGE_BLOCK = 30 * 2**20  # bytes: just below the most that glibc learns to keep

# A file has one writer and is renamed when whole, so it needs no lock. Some Lustre and NFS mounts have none.
os.environ["HDF5_USE_FILE_LOCKING"] = "FALSE"
# Once a block is freed, glibc keeps freed arrays up to its size, and does not ask the system for each anew.
bytes(_LARGE_BLOCK)


def _load(task_file: Path) -> Callable[[], None]:
    """The call of a task. Most jobs are short, and would spend a fifth of their time on finding garbage."""
    gc.disable()
    module, *arguments = pickle.loads(task_file.read_bytes())
    run = import_module(f"weertman.{module}").run
    if module.startswith("paper.") or "xarray" in sys.modules:
        _load_xarray_without_pint()
    gc.freeze()
    gc.set_threshold(RARE_COLLECTION)
    gc.enable()
    return partial(run, *arguments)


def _load_xarray_without_pint() -> None:
    """xarray looks once for pint's arrays, of which a job has none. Loading pint for that is slow."""
    import xarray as xr

    if "pint" not in sys.modules:
        sys.modules["pint"] = None  # type: ignore[assignment]
        xr.Variable("x", [0]).to_numpy()
        del sys.modules["pint"]


task_file, *options, log_file = sys.argv[1:]
if "--progress" in options:
    PROGRESS.log = log_file
with Path(log_file).open("w", buffering=1, encoding="utf-8") as log, redirect_stdout(log):
    try:
        _load(Path(task_file))()
    except PipelineError as error:
        print(error.sentence)
        sys.exit(error.sentence)
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        traceback.print_exc(file=log)
        sentence = f"Error: {type(error).__name__}: {' '.join(str(error).split())}"
        print(sentence)
        sys.exit(sentence)
os._exit(0)  # every file is whole by now, and taking the libraries down again is slow
