"""What the orders and their figures add to a study of 10⁴ points. About five minutes."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import yaml
from timing import machine, table

GRID = {
    "sigma": {"linspace": [0.05, 0.95, 50]},
    "order": [1, 2, 3, 4],
    "tails": ["refined", "constant"],
    "L_over_a": {"geomspace": [2.5, 40, 5]},
    "m": {"geomspace": [128, 2048, 5]},
}
WITHOUT_SCALING = ["--", "results/s/summary.csv", "results/s/overview.png", "results/s/profiles.png"]


def seconds_to_run(folder, *targets):
    command = [sys.executable, "-m", "weertman", "run", "--cores", "2", *targets]
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


def one_round():
    """The rest is timed as a run of its own, since two whole runs differ by more than it takes."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "config.yaml").write_text(yaml.safe_dump({"studies": {"s": GRID}}))
        without = seconds_to_run(folder, *WITHOUT_SCALING)
        idle = seconds_to_run(folder, *WITHOUT_SCALING)
        rest = seconds_to_run(folder) - idle
    return [f"{without:.0f} s", f"{rest:.1f} s, {rest / without:.0%}"]


if __name__ == "__main__":
    machine()
    title = "400 cases of 25 boxes: what their orders, collapse and optima add"
    table(title, ["without them", "added"], [one_round() for _ in range(3)])
