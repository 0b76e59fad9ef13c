"""Runs beside other runs, Ctrl-C, and the habits of a site. Marked tests need .ci/slurm or .ci/sge."""

import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pandas as pd
import pytest
import yaml
from pytest import approx
from running import (
    QUICKLY,
    ROOT,
    WITHOUT_ACCOUNTING,
    call,
    environment,
    snakemake,
    solved,
    throwaway_scheduler,
    write_config,
)

from weertman.cli import run

RUN = [sys.executable, "-m", "weertman", "run"]
ONCE = [*QUICKLY, "--retries", "0"]
SLURM_PLUGIN = ["--profile", "slurm", *WITHOUT_ACCOUNTING]
GENERIC = ["--profile", "generic"]
ONE = {"sigma": 0.6, "method": "spectral", "figures": False}
TWENTY = {"job_seconds": 0, "studies": {"s": ONE | {"sigma": {"linspace": [0, 0.9, 20]}}}}

# For each real scheduler: how to stop starting jobs, to go on, to list the jobs, and to submit another's.
COMMANDS = {
    "slurm": (
        "scontrol update partition=main state=down",
        "scontrol update partition=main state=up",
        "squeue --noheader --format=%i",
        "sbatch --output=/dev/null --wrap=true",
    ),
    "sge": ("qmod -d main", "qmod -e main", "qstat | tail -n +3", "qsub -b y -j y -o /dev/null true"),
}
REAL = [
    pytest.param(GENERIC, marks=pytest.mark.slurm, id="generic on slurm"),
    pytest.param(SLURM_PLUGIN, marks=pytest.mark.slurm, id="slurm"),
    pytest.param(GENERIC, marks=pytest.mark.sge, id="generic on sge"),
]


class StoppedQueue:
    """A real scheduler that takes jobs, and starts none until `go_on`."""

    def __init__(self, name):
        self._stop, self._go_on, self._list, self._submit = COMMANDS[name]
        self._call(self._stop)

    def _call(self, command):
        return subprocess.check_output(command, shell=True, text=True)

    def go_on(self):
        self._call(self._go_on)

    def jobs(self):
        return [line.split()[0] for line in self._call(self._list).splitlines()]

    def submit(self):
        self._call(self._submit)


@pytest.fixture
def queue():
    stopped = StoppedQueue(throwaway_scheduler())
    yield stopped
    stopped.go_on()
    wait_until(lambda: not stopped.jobs())


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


@contextmanager
def started(arguments, folder, env=None):
    with subprocess.Popen(
        [*RUN, *arguments],
        cwd=folder,
        env=env or environment(),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@pytest.mark.parametrize("profile", REAL)
def test_a_run_that_ends_leaves_the_files_of_anothers_queued_jobs(queue, tmp_path, profile):
    for name in "first", "second":
        (tmp_path / f"{name}.yaml").write_text(yaml.safe_dump({"studies": {name: ONE}}))
    with started(["first.yaml", "--verbose"], tmp_path) as first:
        # The run that starts first, and so ends first, is held until the other has a job in the queue.
        next(line for line in first.stdout if "Solving job" in line)
        os.killpg(first.pid, signal.SIGSTOP)
        with started(["second.yaml", *profile, *ONCE], tmp_path) as second:
            wait_until(queue.jobs)
            os.killpg(first.pid, signal.SIGCONT)
            assert "All 1 point converged" in first.stdout.read()
            queue.go_on()
            assert "All 1 point converged" in second.communicate(timeout=120)[0]
    assert pd.read_csv(tmp_path / "results/second/summary.csv").velocity[0] == approx(0.75)
    assert not list(tmp_path.glob(".snakemake/weertman/*"))


@pytest.mark.parametrize("profile", REAL)
@pytest.mark.parametrize(
    ("queued", "pause", "send"),
    [(20, 3, os.killpg), (20, 3, os.kill), (3, 0, os.killpg)],
    ids=["in a round of checks", "from kill", "among the submissions"],
)
def test_ctrl_c_cancels_every_job_of_the_run_and_no_other(queue, tmp_path, profile, queued, pause, send):
    queue.submit()
    others = queue.jobs()
    write_config(tmp_path, TWENTY)
    with started([*profile, *ONCE], tmp_path) as process:
        wait_until(lambda: len(queue.jobs()) > queued)
        time.sleep(pause)
        send(process.pid, signal.SIGINT)
        output = process.communicate(timeout=60)[0]
    assert process.returncode == 130
    assert queue.jobs() == others
    assert output.splitlines()[-1].startswith("Interrupted")
    assert not any(word in output for word in ("Traceback", "Error", "Warning"))
    assert not list(tmp_path.glob(".snakemake/locks/*"))


@pytest.mark.slurm
def test_ctrl_c_cancels_a_job_whose_sbatch_has_not_answered(queue, tmp_path):
    slow = tmp_path / "sbatch"
    slow.write_text(f'#!/bin/sh\n{shutil.which("sbatch")} "$@" && sleep 5')
    slow.chmod(0o755)
    write_config(tmp_path, TWENTY)
    path = f"{tmp_path}:{os.environ['PATH']}"
    with started([*SLURM_PLUGIN, *ONCE], tmp_path, environment(PATH=path)) as process:
        wait_until(lambda: len(queue.jobs()) == 2)  # one from each of the executor's threads
        os.killpg(process.pid, signal.SIGINT)
        process.communicate(timeout=60)
    assert not queue.jobs()


# A SLURM whose jobs are on the cluster `far`. Each stands for a file in `queue`, and runs if `go` is there.
STAND_INS = {
    "sbatch": """
        cat > queue/$$
        sleep ${SUBMISSION_SECONDS:-0}
        if [ -e go ]; then sh queue/$$ > /dev/null 2>&1; rm queue/$$; fi
        echo "$$;far"
    """,
    "squeue": """
        case "$*" in *--clusters=far*) echo "CLUSTER: far" ;; *) exit 0 ;; esac
        for word; do if [ -e "queue/$word" ]; then echo PENDING:Priority; fi; done
    """,
    "scancel": """
        case "$*" in *--clusters=far*) cd queue; shift; rm "$@" ;; esac
    """,
    "python3": "echo 'SyntaxError: this Python is too old' >&2; exit 1",
    "conda": "exit 127",
}


@pytest.fixture
def site(tmp_path):
    """The environment of a login node with that SLURM, an old python3 and no conda."""
    for name in "bin", "queue":
        (tmp_path / name).mkdir()
    for name, script in STAND_INS.items():
        (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{script}")
        (tmp_path / "bin" / name).chmod(0o755)
    return environment(PATH=f"{tmp_path / 'bin'}:{os.environ['PATH']}", WEERTMAN_SCHEDULER="slurm")


def test_the_habits_of_a_site_do_no_harm(site, tmp_path):
    (tmp_path / "go").touch()
    write_config(tmp_path, {"output": "generic", "studies": {"s": ONE}})
    (tmp_path / "generic").mkdir()
    arguments = [*GENERIC, *ONCE, "--sdm", "conda", "--", "generic/s/summary.csv"]
    assert "All 1 point converged" in call([*RUN, *arguments], tmp_path, env=site)
    assert len(list(tmp_path.glob(".snakemake/cluster_logs/*.exit"))) == 2


def test_ctrl_c_cancels_the_job_that_is_being_submitted(site, tmp_path):
    write_config(tmp_path, TWENTY)
    with started([*GENERIC, *ONCE], tmp_path, site | {"SUBMISSION_SECONDS": "2"}) as process:
        wait_until(lambda: len(list(tmp_path.glob("queue/*"))) == 2)
        os.killpg(process.pid, signal.SIGINT)
        process.communicate(timeout=60)
    assert not list(tmp_path.glob("queue/*"))


def test_a_modules_jobs_run_on_a_cluster(site, tmp_path):
    (tmp_path / "go").touch()
    module = f"module m:\n    snakefile: weertman.snakefile()\n    config: { ({'studies': {'s': ONE}}) }"
    (tmp_path / "Snakefile").write_text(f"import weertman\n{module}\nuse rule * from m as m_*\n")
    profile = ["--profile", ROOT / "workflow/profiles/generic"]
    call([sys.executable, "-m", "snakemake", "results/s/summary.csv", *profile, *ONCE], tmp_path, env=site)
    assert pd.read_csv(tmp_path / "results/s/summary.csv").velocity[0] == approx(0.75)
    assert not list(tmp_path.glob(".snakemake/weertman/*"))


@pytest.mark.parametrize(("is_queued", "status"), [(True, "running"), (False, "failed")])
def test_a_job_on_another_cluster_is_looked_for_there(site, tmp_path, is_queued, status):
    records = tmp_path / ".snakemake" / "cluster_logs"
    records.mkdir(parents=True)
    (records / "41;far.json").write_text(f'{{"stem": "job", "gone": {time.time() - 30}}}')
    if is_queued:
        (tmp_path / "queue" / "41").touch()
    script = ROOT / "workflow/profiles/generic/status.py"
    assert call([sys.executable, "-B", script, "41;far"], tmp_path, env=site).split()[0] == status


def test_a_cancel_that_fails_says_which_jobs_are_left(site, tmp_path):
    (tmp_path / "bin" / "scancel").write_text("#!/bin/sh\necho cannot reach the controller; exit 1")
    script = ROOT / "workflow/profiles/generic/cancel.py"
    assert "scancel --clusters=far 41 42" in call(
        [sys.executable, "-B", script, "41;far", "42;far"], tmp_path, env=site
    )


def test_asking_for_conda_solves_nothing_again(site, tmp_path):
    assert solved(snakemake(tmp_path, "--sdm", "conda", config={"studies": {"s": ONE}}, env=site))
    for options in [], ["--use-conda"]:
        assert "Nothing to be done" in snakemake(tmp_path, *options, env=site)


@pytest.mark.parametrize(
    ("name", "text", "is_theirs"),
    [
        ("slurm-41.out", "a log", False),
        ("config.yaml", "studies:\n  s: {sigma: 0}", False),
        ("config.yaml", "executor: slurm", True),
        ("profile.v9+.yaml", "executor: slurm", True),
    ],
)
def test_a_folder_named_slurm_is_a_profile_only_if_it_holds_one(tmp_path, monkeypatch, name, text, is_theirs):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "slurm").mkdir()
    (tmp_path / "slurm" / name).write_text(text)
    assert run._profile("slurm") == ("slurm" if is_theirs else str(ROOT / "workflow/profiles/slurm"))
