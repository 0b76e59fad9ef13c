"""Kills, full disks and damaged files. WEERTMAN_KILLS sets the number of kills."""

import os
import random
import resource
import signal
import subprocess
import time
import zipfile
from contextlib import suppress

import pytest
import xarray as xr
from running import assert_same_results, command, environment, snakemake, write_config

CONFIG = {
    "job_seconds": 0.15,
    "studies": {"s": {"sigma": {"linspace": [0, 0.9, 12]}, "L": 20, "m": 1024, "figures": False}},
}


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder, start = tmp_path_factory.mktemp("undisturbed"), time.monotonic()
    snakemake(folder, config=CONFIG, cold=True)
    return folder / "results" / "s", time.monotonic() - start


def recover(folder):
    """The documented commands."""
    snakemake(folder, "--unlock")
    return snakemake(folder, "--rerun-incomplete")


def assert_whole_or_absent(results):
    for path in results.rglob("[!.]*.zip"):
        with zipfile.ZipFile(path) as archive:
            assert archive.testzip() is None
    for path in results.glob("[!.]*.nc"):
        assert xr.load_dataset(path).sizes["sigma"] == 12


@pytest.mark.parametrize("seed", range(int(os.environ.get("WEERTMAN_KILLS", 3))))
def test_a_run_killed_at_any_moment_ends_with_the_same_numbers(undisturbed, tmp_path, seed):
    expected, duration = undisturbed
    results = tmp_path / "results" / "s"
    write_config(tmp_path, CONFIG)
    with subprocess.Popen(
        command("--configfile", "config.yaml", cold=True),
        cwd=tmp_path,
        env=environment(),
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ) as run:
        time.sleep(random.Random(seed).uniform(0.1, 0.95) * duration)
        with suppress(ProcessLookupError):
            os.killpg(run.pid, signal.SIGKILL)
    assert_whole_or_absent(results)
    measured = [
        results / "work/solves" / f"{path.name.split('.')[0]}.zip"
        for path in results.glob("work/indicators/[!.]*")
    ]
    finished = {path: path.stat().st_mtime_ns for path in measured}
    recover(tmp_path)
    assert_same_results(expected, results)
    assert {path: path.stat().st_mtime_ns for path in finished} == finished


def test_a_full_disk_leaves_no_half_written_result(undisturbed, tmp_path):
    results = tmp_path / "results" / "s"
    largest_job = max(path.stat().st_size for path in undisturbed[0].glob("work/solves/*"))
    room = (undisturbed[0] / "profiles.nc").stat().st_size * 9 // 10
    assert largest_job < room

    def fill():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    output = snakemake(tmp_path, "--keep-going", config=CONFIG, succeeds=False, cold=True, preexec_fn=fill)
    assert "cannot write results/s/profiles.nc: File too large" in output
    assert not list(results.glob("*.nc*"))
    assert "Solving" not in recover(tmp_path)
    assert_same_results(undisturbed[0], results)


def test_a_truncated_file_is_named_and_deleting_it_mends_the_run(undisturbed, tmp_path):
    results = tmp_path / "results" / "s"
    snakemake(tmp_path, "--until", "solve", config=CONFIG)
    damaged = next(results.glob("work/solves/*.zip"))
    os.truncate(damaged, damaged.stat().st_size // 2)
    assert f"{damaged.relative_to(tmp_path)} is truncated or damaged" in snakemake(tmp_path, succeeds=False)
    damaged.unlink()
    snakemake(tmp_path)
    assert_same_results(undisturbed[0], results)
