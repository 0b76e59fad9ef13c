"""The pipeline's overheads: its start, a swept material beside one law, and a job's start on a cluster."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import yaml
from mobility import EXAMPLES, IRON
from timing import machine, race, table

RUN = [sys.executable, "-m", "weertman", "run"]
SNAKEMAKE = [sys.executable, "-m", "snakemake"]
EMPTY = 'rule empty:\n    output: touch("empty")\n'
# The same, spared the two waits that our Snakefile spares itself.
TUNED = f"""import atexit, gc
atexit.register(gc.freeze)
{EMPTY}
onstart: workflow.scheduler.job_rate_limiter = None
"""
# A scheduler that runs each job at once, under GNU time.
SUBMIT = """#!/bin/sh
env time -f '%e %M' -a -o measured sh "$1" > /dev/null 2>&1
echo 1
"""


def prepare(folder, config):
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    (folder / "config.yaml").write_text(yaml.safe_dump(config))


def empty_file(folder, snakefile):
    prepare(folder, {})
    (folder / "Snakefile").write_text(snakefile)
    subprocess.run([*SNAKEMAKE, "--cores", "2"], cwd=folder, check=True, capture_output=True)


def copper(folder):
    prepare(folder, {})
    subprocess.run(
        [*RUN, EXAMPLES / "copper.yaml", "--cores", "2"], cwd=folder, check=True, capture_output=True
    )


def material(folder, **swept):
    line = IRON["gamma_line"] | {"file": str(EXAMPLES / IRON["gamma_line"]["file"])}
    prepare(folder, {"materials": {"iron": IRON | {"gamma_line": line} | swept}})
    subprocess.run([*RUN, "--cores", "2"], cwd=folder, check=True, capture_output=True)


def first_job(folder, points):
    """Seconds and megabytes of a whole cluster job.

    Its points are past the limit of σ, so it is all start-up.
    """
    prepare(folder, {"job_seconds": 1.0, "studies": {"s": {"sigma": {"linspace": [2, 3, points]}}}})
    (folder / "submit").write_text(SUBMIT)
    (folder / "submit").chmod(0o755)
    cluster = ["--executor", "cluster-generic", "--cluster-generic-submit-cmd", "./submit", "--jobs", "1"]
    with subprocess.Popen(
        [*RUN, *cluster], cwd=folder, stderr=subprocess.DEVNULL, start_new_session=True
    ) as run:
        while run.poll() is None and not (
            (folder / "measured").exists() and (folder / "measured").read_text()
        ):
            time.sleep(0.1)
        os.killpg(run.pid, 9)
    seconds, kilobytes = (folder / "measured").read_text().split()[:2]
    return float(seconds), int(kilobytes) / 1024


if __name__ == "__main__":
    machine()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name, "run")
        empty, tuned, example = race(
            lambda: empty_file(folder, EMPTY), lambda: empty_file(folder, TUNED), lambda: copper(folder)
        )
        swept = {"drag": {"linspace": [0.1, 1, 20]}, "character": ["screw", "edge"]}
        one, many = race(lambda: material(folder), lambda: material(folder, **swept), rounds=3)
        small, large = (first_job(folder, points) for points in (10**3, 10**6))
    rows = [
        ["Snakemake makes one empty file", f"{empty:.1f} s; {tuned:.1f} s when tuned"],
        ["the copper example", f"{example:.1f} s, {example / empty:.1f}×; {example / tuned:.1f}× the tuned"],
        ["iron, 50 stresses", f"{one:.1f} s"],
        ["20 drags × 2 characters × 50 stresses", f"{many:.1f} s, {many / one:.2f}×"],
        ["a cluster job's start, in a study of 10³ points", "{:.1f} s, {:.0f} MB".format(*small)],
        ["the same in one of 10⁶", "{:.1f} s, {:.0f} MB".format(*large)],
    ]
    table("Overheads", ["run", "result"], rows)
