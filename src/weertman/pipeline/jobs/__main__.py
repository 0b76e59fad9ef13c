"""The program of every job: python -m weertman.pipeline.jobs TASK [--progress] LOG.

Its output goes to the log, and a fault to the terminal too. --progress adds the events for `weertman run`.
"""

import gc
import os
import pickle
import sys
import traceback
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path

from ...results.files import PipelineError
from . import RARE_COLLECTION
from .progress import PROGRESS

# A file has one writer and is renamed when whole, so it needs no lock. Some Lustre and NFS mounts have none.
os.environ["HDF5_USE_FILE_LOCKING"] = "FALSE"
# Most jobs are short, and would spend a fifth of their time searching the libraries for garbage.
gc.set_threshold(RARE_COLLECTION)


def _keep_pint_from_xarray() -> None:
    """xarray looks once for pint's arrays, of which a job has none. Loading pint for that is slow."""
    if "xarray" in sys.modules and "pint" not in sys.modules:
        sys.modules["pint"] = None  # type: ignore[assignment]
        sys.modules["xarray"].Variable("x", [0]).to_numpy()
        del sys.modules["pint"]


task_file, *options, log_file = sys.argv[1:]
if "--progress" in options:
    PROGRESS.log = log_file
with Path(log_file).open("w", buffering=1, encoding="utf-8") as log, redirect_stdout(log):
    try:
        module, *arguments = pickle.loads(Path(task_file).read_bytes())
        run = import_module(f"weertman.{module}").run
        _keep_pint_from_xarray()
        run(*arguments)
    except PipelineError as error:
        message = str(error) if str(error).startswith("Error") else f"Error: {error}"
        print(message)
        sys.exit(message)
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception:
        traceback.print_exc(file=log)
        raise
os._exit(0)  # every file is whole by now, and taking the libraries down again is slow
