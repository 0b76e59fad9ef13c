"""The pipeline's overhead on a large study, beside a bare pool of two processes. About ten minutes."""

import shutil
import subprocess
import sys
import tempfile
from multiprocessing import Pool
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from timing import machine, race, table

import weertman

POINTS = 10_000


def one_point(sigma):
    problem = weertman.Problem(weertman.Sinusoidal(), sigma)
    solution = weertman.solve(problem, L=20 * problem.a_mean, m=1024, dt=0.1)
    return solution.velocity, solution.core_width, weertman.errors(solution)


def pool():
    with Pool(2) as workers:
        workers.map(one_point, np.linspace(0, 0.99, POINTS), chunksize=50)


def pipeline(folder, points, *options):
    study = {"sigma": {"linspace": [0, 0.99, points]}, "L_over_a": 20, "m": 1024, "dt": 0.1}
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    (folder / "config.yaml").write_text(yaml.safe_dump({"studies": {"s": study}}))
    command = [sys.executable, "-m", "weertman", "run", "--cores", "2", *options]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)


def peak_megabytes(folder, rule):
    return pd.read_csv(folder / "results" / "s" / "work" / "benchmarks" / f"{rule}.tsv", sep="\t").max_rss[0]


if __name__ == "__main__":
    machine()
    with tempfile.TemporaryDirectory() as name:
        small, large, dry = (Path(name, part) for part in ("small", "large", "dry"))
        bare, whole, tenth, planning = race(
            pool,
            lambda: pipeline(large, POINTS),
            lambda: pipeline(small, POINTS // 10),
            lambda: pipeline(dry, 10 * POINTS, "--dry-run"),
            rounds=3,
        )
        rows = [
            ["bare pool, 10⁴ points", f"{bare:.0f} s"],
            ["pipeline, 10⁴ points", f"{whole:.0f} s, {whole / bare:.2f}× the pool"],
            ["pipeline, 10³ points", f"{tenth:.0f} s; ten times the points cost {whole / tenth:.1f}×"],
            ["dry run, 10⁵ points", f"{planning:.1f} s"],
        ]
        peaks = [f"{peak_megabytes(folder, 'profiles'):.0f} MB" for folder in (small, large)]
        rows.append(["memory to gather the profiles, 10³ and 10⁴ points", ", ".join(peaks)])
        # The summary of fewer points is written before Snakemake has sampled its memory.
        rows.append(
            ["memory to gather the summary, 10⁴ points", f"{peak_megabytes(large, 'summary'):.0f} MB"]
        )
    table("A sweep of σ at 2m = 2048, with profiles and figures", ["run", "result"], rows)
