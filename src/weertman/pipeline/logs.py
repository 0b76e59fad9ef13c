"""How a job reports: progress to its log, and a fault to the terminal as well."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

from .store import PathText, PipelineError


@contextmanager
def logged(path: PathText) -> Iterator[None]:
    with Path(path).open("w", buffering=1, encoding="utf-8") as log, redirect_stdout(log):
        try:
            yield
        except PipelineError as error:
            print(f"Error: {error}", file=sys.stderr)
            print(f"Error: {error}")
            sys.exit(1)
        except Exception:
            traceback.print_exc(file=log)
            raise
