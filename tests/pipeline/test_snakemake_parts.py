"""A Snakemake that lacks a part which it never promised makes a run slower or warns once, and no worse."""

import logging
import re
import signal
import tomllib
from operator import attrgetter
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx
from running import ROOT, call, command, environment, write_config
from snakemake import common
from snakemake_interface_logger_plugins.common import LogEvent

from weertman.cli.snakemake import cluster
from weertman.cli.snakemake.host import Host
from weertman.pipeline import events


class Parts:
    def __init__(self, **parts):
        vars(self).update(parts)


class Dag(Parts):
    def __len__(self):
        return 1


def nothing(*_):
    pass


def stand_in(*, is_local):
    """A workflow with every part that we use, and its one job and submission."""
    job = Parts(rule=Parts(name="solve"), jobid=1, log=["solve.log"], wildcards=Parts(job="3-abc"))
    methods = "run_job", "report_job_submission", "check_active_jobs", "shutdown", "cancel", "cancel_jobs"
    rule = Parts(conda_env=None)
    workflow = Parts(
        resource_settings=Parts(cores=2),
        config_settings=Parts(configfiles=["config.yaml"], config_args=[]),
        configfiles=["config.yaml"],
        deployment_settings=Parts(deployment_method={Parts(name="CONDA")}),
        remote_execution_settings=Parts(immediate_submit=False),
        executor_settings=Parts(submit_cmd="submit", status_cmd="status", cancel_cmd="cancel"),
        is_main_process=True,
        dryrun=False,
        touch=False,
        local_exec=is_local,
        rules=[rule],
        dag=Dag(needrun_jobs=lambda: [job]),
    )
    workflow.scheduler = Parts(
        workflow=workflow,
        running={job},
        print_progress=False,
        job_rate_limiter=Parts(max_jobs=100, timespan=1),
        _executor=Parts(**dict.fromkeys(methods, nothing), run_uuid="name"),
    )
    return Parts(workflow=workflow, job=job, rule=rule, submission=Parts(job=job, external_jobid="41"))


def paths_in(owner, above=()):
    for name, value in vars(owner).items():
        yield name
        if isinstance(value, Parts) and value not in above and name != "job":
            yield from (f"{name}.{path}" for path in paths_in(value, (*above, owner, value)))


EVERY = [
    *paths_in(stand_in(is_local=True)),
    *(f"job.{path}" for path in paths_in(stand_in(is_local=True).job)),
]
PARTS = [path for path in EVERY if "." in path]
FOR_CANCELLING = r"workflow\.scheduler(\.running|\._executor(\.(?!run_uuid).*)?)?|submission\..*"


def use(parts, *, is_local):
    """All that a run asks of Snakemake, in its order."""
    host = Host(parts.workflow)
    asked = [getattr(host, name) for name, value in vars(Host).items() if isinstance(value, property)]
    host.guard_cluster_jobs(expects_cluster=not is_local)
    host.relay_events()
    logger = logging.getLogger("snakemake.logging")
    for event in LogEvent.RUN_INFO, LogEvent.RUN_INFO, LogEvent.JOB_STARTED:
        logger.warning("", extra={"event": event})
    host.give_jobs_config(Path("stand-in.json"))
    host.skip_unused_conda()
    host.drop_rate_limit()
    executor = getattr(getattr(parts.workflow, "scheduler", None), "_executor", None)
    for _ in range(2):
        getattr(executor, "report_job_submission", nothing)(parts.submission)
    getattr(executor, "cancel", nothing)()
    return asked


@pytest.fixture(autouse=True)
def as_before(monkeypatch):
    for name in "filters", "handlers":
        monkeypatch.setattr(logging.getLogger("snakemake.logging"), name, [])
    monkeypatch.setattr(signal, "signal", nothing)
    cluster._warn.cache_clear()


@pytest.mark.parametrize("is_local", [True, False])
@pytest.mark.parametrize("path", PARTS)
def test_without_any_one_part_a_run_goes_on_and_warns_only_of_cancelling(path, is_local, capfd):
    parts = stand_in(is_local=is_local)
    owner, _, name = path.rpartition(".")
    delattr(attrgetter(owner)(parts), name)
    use(parts, is_local=is_local)
    told = capfd.readouterr().err
    cannot_cancel = not is_local and bool(re.fullmatch(FOR_CANCELLING, path))
    assert told.count("Warning: cannot follow the cluster jobs") == cannot_cancel
    assert "Planned" in told


def test_without_its_word_for_an_idle_run_too(monkeypatch, capfd):
    monkeypatch.delattr(common, "NOTHING_TO_BE_DONE_MSG")
    use(stand_in(is_local=True), is_local=True)
    assert "Idle" not in capfd.readouterr().err


def test_with_every_part_the_run_makes_its_changes(capfd):
    local, remote = stand_in(is_local=True), stand_in(is_local=False)
    cancelled = []
    remote.workflow.scheduler._executor.cancel_jobs = cancelled.extend
    use(local, is_local=True)
    assert events.Planned(3, has_atoms=False) in [
        events.split(line)[1] for line in capfd.readouterr().err.split("\n")
    ]
    assert local.workflow.scheduler.job_rate_limiter is None
    assert local.workflow.config_settings.configfiles == [Path("stand-in.json")]
    assert not local.workflow.deployment_settings.deployment_method
    use(remote, is_local=False)
    assert cancelled == [remote.submission]


# Each runs the real Snakemake, after a change to our adapter.
WITH_NO_PART = """
from weertman.cli.snakemake.host import Host
make = Host.__init__
Host.__init__ = lambda host, workflow: make(host, object())
"""
WITH_NO_DEFAULTS = """
from operator import attrgetter
import weertman.cli.snakemake
weertman.cli.snakemake.part = lambda owner, path, default=None: attrgetter(path)(owner)
"""


@pytest.mark.parametrize("change", [WITH_NO_PART, WITH_NO_DEFAULTS], ids=["with no part", "with no defaults"])
def test_a_real_run_needs_no_part_and_todays_snakemake_has_them_all(tmp_path, change):
    (tmp_path / "changed.py").write_text(f"{change}\nfrom snakemake.cli import main\nmain()")
    write_config(tmp_path, {"studies": {"s": {"sigma": 0.6, "method": "spectral", "figures": False}}})
    python, _, _, *options = command("--configfile", "config.yaml")
    call([python, "-m", "changed", *options], tmp_path, env=environment(**{events.FOLLOWED: "1"}))
    assert pd.read_csv(tmp_path / "results/s/summary.csv").velocity[0] == approx(0.75)


def test_no_newer_snakemake_or_plugin_is_allowed_than_the_one_that_is_tested():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pins = (ROOT / "constraints.txt").read_text(encoding="utf-8").split()
    ours = [
        one
        for one in project["dependencies"] + project["optional-dependencies"]["cluster"]
        if "snakemake" in one
    ]
    assert len(ours) == 3
    for requirement in ours:
        assert re.sub(r">=.*,<=", "==", requirement) in pins
