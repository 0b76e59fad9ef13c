"""What the orders and their figures add to a study of 10⁴ points. About ten minutes."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml
from timing import machine, race, table

GRID = {
    "sigma": {"linspace": [0.05, 0.95, 50]},
    "order": [1, 2, 3, 4],
    "tails": ["refined", "constant"],
    "L_over_a": {"geomspace": [2.5, 40, 5]},
    "m": {"geomspace": [128, 2048, 5]},
}
WITHOUT_SCALING = ["--", "results/s/summary.csv", "results/s/overview.png", "results/s/profiles.png"]


def pipeline(folder, *targets):
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    (folder / "config.yaml").write_text(yaml.safe_dump({"studies": {"s": GRID}}))
    command = [sys.executable, "-m", "weertman", "run", "--cores", "2", *targets]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)


if __name__ == "__main__":
    machine()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name, "run")
        without, whole = race(lambda: pipeline(folder, *WITHOUT_SCALING), lambda: pipeline(folder), rounds=3)
    rows = [["without", f"{without:.0f} s"], ["with", f"{whole:.0f} s, {whole / without:.2f}×"]]
    table("400 cases of 25 boxes, without and with their orders, collapse and optima", ["run", "time"], rows)
