"""The program of every job: python -m weertman.pipeline.jobs TASK LOG.

Progress goes to the log, and a fault to the log and the terminal.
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

# A file has one writer and is renamed when whole, so it needs no lock. Some Lustre and NFS mounts have none.
os.environ["HDF5_USE_FILE_LOCKING"] = "FALSE"
# Most jobs are short, and would spend a fifth of their time searching the libraries for garbage.
gc.set_threshold(200_000)

task_file, log_file = map(Path, sys.argv[1:])
with log_file.open("w", buffering=1, encoding="utf-8") as log, redirect_stdout(log):
    try:
        module, *arguments = pickle.loads(task_file.read_bytes())
        import_module(f"weertman.{module}").run(*arguments)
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
