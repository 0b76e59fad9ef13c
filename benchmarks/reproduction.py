"""The paper's reproduction, beside that of the commit $AGAINST, by default the last. About six minutes."""

import compileall
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import machine, race, table

ROOT = Path(__file__).resolve().parent.parent
EARLIER = os.environ.get("AGAINST", "HEAD")


def reproduce(checkout, folder):
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    command = [sys.executable, "-m", "weertman", "run", checkout / "config" / "config.yaml", "--cores", "2"]
    environment = os.environ | {"PYTHONPATH": str(checkout / "src")}
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)


if __name__ == "__main__":
    machine()
    with tempfile.TemporaryDirectory() as name:
        earlier = Path(name, "earlier")
        folder = Path(name, "run")
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, earlier], check=True)
        subprocess.run(["git", "checkout", "--quiet", EARLIER], cwd=earlier, check=True)
        for checkout in earlier, ROOT:
            compileall.compile_dir(checkout / "src", quiet=1)
        before, now = race(lambda: reproduce(earlier, folder), lambda: reproduce(ROOT, folder), rounds=4)
    rows = [[EARLIER, f"{before:.0f} s"], ["this checkout", f"{now:.0f} s, {now / before:.2f}×"]]
    table("The paper's reproduction", ["commit", "time"], rows)
