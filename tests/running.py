"""Running the real pipeline from a test."""

import os
import re
import shlex
import subprocess
import sys
import sysconfig
from pathlib import Path

import pandas as pd
import pytest
import warm
import xarray as xr
import yaml

ROOT = Path(__file__).parent.parent
# Options for a cluster that answers at once, and for a SLURM that keeps no accounts.
QUICKLY = ["--seconds-between-status-checks", "1", "--latency-wait", "3"]
WITHOUT_ACCOUNTING = [
    "--slurm-status-command",
    "squeue",
    "--slurm-no-account",
    "--slurm-init-seconds-before-status-checks",
    "1",
]


def throwaway_scheduler():
    """The name of the scheduler that .ci/slurm or .ci/sge has started. Without one, the test fails."""
    if not os.environ.get("WEERTMAN_THROWAWAY"):
        pytest.fail("run these inside .ci/slurm or .ci/sge, so that they cannot reach a real cluster")
    return os.environ["WEERTMAN_THROWAWAY"]


def command(*options, root=ROOT, cores=2, cold=False):
    return [
        sys.executable if cold else warm.python(),
        "-m",
        "snakemake",
        *options,
        "--snakefile",
        str(root / "Snakefile"),
        "--cores",
        str(cores),
    ]


def weertman(*arguments):
    return [warm.python(), "-m", "weertman", *arguments]


def environment(**extra):
    """Without the user's own Snakemake profile, which might submit to their cluster."""
    return {key: value for key, value in os.environ.items() if not key.startswith("SNAKEMAKE_")} | extra


def call(arguments, folder, *, succeeds=True, env=None, **keywords):
    done = subprocess.run(
        arguments,
        cwd=folder,
        env=env or environment(),
        capture_output=True,
        text=True,
        timeout=900,
        **keywords,
    )
    output = done.stdout + done.stderr
    assert (done.returncode == 0) == succeeds, output
    return output


def write_config(folder, config):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))


def snakemake(folder, *options, config=None, root=ROOT, cold=False, **keywords):
    """Run config.yaml in the folder, after writing it if `config` is given."""
    if config is not None:
        write_config(folder, config)
    return call(command(*options, "--configfile", "config.yaml", root=root, cold=cold), folder, **keywords)


def follow(page, folder, adapt=lambda code: code, *, cold=False):
    """Do what a page of the manual says: save each config, and run each command and program."""
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    blocks = re.findall(r"```(\w+)\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    assert {kind for kind, _ in blocks} >= {"sh", "yaml", "python"}
    start = "" if cold else f'weertman() {{ {shlex.join(weertman())} "$@"; }}\n'
    printed = []
    for kind, code in blocks:
        if kind == "yaml":
            (folder / "config.yaml").write_text(code, encoding="utf-8")
        elif kind in ("sh", "python"):
            program = ["sh", "-ec", start + adapt(code)] if kind == "sh" else [sys.executable, "-c", code]
            printed.append(call(program, folder, env=environment(PATH=path, MPLBACKEND="agg")))
    return printed


def solved(output):
    """(study, number of points) for each solver job in Snakemake's output."""
    return [(study, int(count)) for count, study in re.findall(r"Solving job (\d+)-\w+ of (\S+)", output)]


def assert_same_results(first, second):
    """To the last bit, apart from the timings."""
    for name in "summary.nc", "profiles.nc":
        with xr.open_dataset(first / name) as one, xr.open_dataset(second / name) as other:
            xr.testing.assert_identical(
                *(data.drop_vars("wall_time", errors="ignore") for data in (one, other))
            )


def read_exactly(path):
    """A CSV file with its numbers to the last bit, which pandas' own parser may miss."""
    table = pd.read_csv(path)
    texts = pd.read_csv(path, dtype=str)
    return table.assign(**{name: texts[name].map(float) for name in table.select_dtypes(float)})
