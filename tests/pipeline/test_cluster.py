"""The cluster profiles. Marked tests run only inside .ci/slurm and .ci/sge; the others meet stand-ins."""

import json
import re
import shutil
import subprocess
import sys
import time
from types import SimpleNamespace

import pandas as pd
import pytest
from model_metal import UNSTABLE, write_potential
from running import (
    QUICKLY,
    ROOT,
    WITHOUT_ACCOUNTING,
    assert_same_results,
    call,
    command,
    environment,
    follow,
    snakemake,
    solved,
    throwaway_scheduler,
    write_config,
)

from weertman.pipeline.config.file import load_file
from weertman.pipeline.planning.plan import Plan
from weertman.pipeline.resolving.config import read_config

PROFILES = ROOT / "workflow" / "profiles"
STUDY = {"potential": "camel_hump", "sigma": [0.1, 0.4, 0.7], "method": ["pcs", "spectral"], "figures": False}


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    throwaway_scheduler()
    folder = tmp_path_factory.mktemp("local")
    snakemake(folder, config={"studies": {"s": STUDY}})
    return folder / "results" / "s"


def on_the_cluster(*options):
    """It starts cold, as the scheduler must be able to signal and limit the jobs."""
    generic = ["--profile", str(PROFILES / "generic"), *QUICKLY]
    return command(*generic, *options, "--configfile", "config.yaml", cold=True)


def submitted():
    return len(subprocess.check_output(["squeue", "--noheader", "--states=all"], text=True).splitlines())


@pytest.mark.slurm
def test_the_tutorial_on_grids_runs_on_slurm(tmp_path):
    throwaway_scheduler()
    ours = " ".join([*QUICKLY, *WITHOUT_ACCOUNTING])
    before = submitted()
    follow(
        "docs/tutorial-grid.md", tmp_path, lambda code: re.sub("--default-resources.*", ours, code), cold=True
    )
    assert submitted() > before
    assert pd.read_csv(tmp_path / "orders.csv").order_in_L.round().eq(3).all()


@pytest.mark.slurm
@pytest.mark.parametrize("profile", ["slurm", "generic"])
def test_a_profile_gives_the_local_numbers(local, tmp_path, profile):
    write_config(tmp_path, {"studies": {"s": STUDY}})
    options = [*QUICKLY, *(WITHOUT_ACCOUNTING if profile == "slurm" else [])]
    before = submitted()
    call([sys.executable, "-m", "weertman", "run", "--profile", profile, *options], tmp_path)
    assert submitted() - before == 2  # the solves and their errors; the light rules stay here
    assert_same_results(local, tmp_path / "results" / "s")
    assert not solved(snakemake(tmp_path, "--dry-run", config={"job_seconds": 0, "studies": {"s": STUDY}}))


@pytest.mark.slurm
def test_materials_and_formulas_go_to_the_cluster_and_their_figures_stay_here(local, tmp_path):
    copper = load_file(ROOT / "config/examples/copper.yaml")["materials"]["copper"] | {
        "character": 90,
        "stress": "10 MPa",
        "plane_spacing": "0 Å",
    }
    own = {"potential": "own", "sigma": 0.6, "method": "spectral"}
    config = {"studies": {"s": own}, "materials": {"one": copper, "two": copper | {"profiles": False}}}
    write_config(
        tmp_path, config | {"potentials": {"own": {"force": "sin(2*pi*eta)", "bounds": [-0.3, 1.3]}}}
    )
    before = submitted()
    call([sys.executable, "-m", "weertman", "run", "--profile", "generic", *QUICKLY], tmp_path)
    assert submitted() - before == 4
    assert pd.read_csv(tmp_path / "results/one/summary.csv").speed[0] == pytest.approx(186.018994)
    assert pd.read_csv(tmp_path / "results/s/summary.csv").velocity[0] == pytest.approx(0.75)


@pytest.mark.slurm
def test_a_crystal_is_computed_on_the_cluster(local, tmp_path):
    write_potential(tmp_path / "model.eam.alloy")
    atoms = {"eam": "model.eam.alloy", "element": "Cu", "structure": "fcc", "grid": 6}
    material = {"atoms": atoms, "character": "edge", "relaxed": True, "figures": False}
    write_config(tmp_path, {"materials": {"m": material}})
    before = submitted()
    call([sys.executable, "-m", "weertman", "run", "--profile", "generic", *QUICKLY], tmp_path)
    assert submitted() - before == 3  # the crystal, the solve, and the real atoms
    table = pd.read_csv(tmp_path / "results/m/summary.csv")
    assert table.converged.all()
    assert table.atomic_status.tolist() == ["converged"]


@pytest.mark.slurm
def test_so_is_a_sweep_of_cheap_crystals_and_a_costly_one(local, tmp_path):
    keys = {"structure": "fcc", "grid": 6}
    blocks = [{"name": "silver", "calculator": "ase.calculators.emt:EMT", "element": "Ag", **keys}]
    for name, strength in ("plain", 1), ("stronger", 1.5), ("unstable", UNSTABLE):
        write_potential(tmp_path / f"{name}.eam.fs", strength)
        blocks.append({"name": name, "eam": f"{name}.eam.fs", "element": "Cu", **keys})
    write_config(tmp_path, {"materials": {"m": {"atoms": blocks, "character": "edge"}}})
    before = submitted()
    call([sys.executable, "-m", "weertman", "run", "--profile", "generic", *QUICKLY], tmp_path)
    assert submitted() - before == 12  # one for the three files, ten for the calculator, and the solve
    assert pd.read_csv(tmp_path / "results/m/summary.csv").status.tolist() == [
        *3 * ["converged"],
        "no crystal",
    ]


@pytest.mark.slurm
def test_a_job_that_the_scheduler_kills_is_retried_with_more_memory(local, tmp_path):
    write_config(tmp_path, {"studies": {"s": STUDY}})
    with subprocess.Popen(
        on_the_cluster(), cwd=tmp_path, env=environment(), stderr=subprocess.PIPE, text=True
    ) as run:
        jobs = []
        for line in run.stderr:
            if match := re.search(r"external jobid '(\d+)'", line):
                jobs.append(match[1])
                if len(jobs) == 1:
                    subprocess.run(["scancel", jobs[0]], check=True)
    assert run.returncode == 0
    asked = [
        subprocess.check_output(["squeue", "-h", "--states=all", "-o%m", "-j", job], text=True)
        for job in jobs
    ]
    assert int(asked[1].strip("M\n")) == 2 * int(asked[0].strip("M\n"))
    assert_same_results(local, tmp_path / "results" / "s")


def watched(folder, on_submission, *options, succeeds=True):
    """Run the generic profile, and call back with each job's id.

    Returns the output, and how long the last job took.
    """
    arguments = on_the_cluster(*options)
    with subprocess.Popen(arguments, cwd=folder, env=environment(), stderr=subprocess.PIPE, text=True) as run:
        lines = []
        for line in run.stderr:
            lines.append(line)
            if match := re.search(r"external jobid '(\d+)'", line):
                on_submission(match[1])
                start = time.monotonic()
    assert (run.returncode == 0) == succeeds, "".join(lines)
    return "".join(lines), time.monotonic() - start


@pytest.mark.sge
def test_grid_engine_gives_the_local_numbers_though_the_config_is_wrecked_meanwhile(local, tmp_path):
    folder = tmp_path / "a project"
    write_config(folder, {"studies": {"s": STUDY}})
    watched(folder, lambda job: (folder / "config.yaml").write_text("studies: ["))
    assert_same_results(local, folder / "results" / "s")


def wreck_the_task(job, folder):
    for task in folder.glob(".snakemake/weertman/*/*"):
        if not task.suffix:
            task.write_bytes(b"damaged")


def kill_when_running(job, folder):
    for _ in range(300):
        if " r " in subprocess.check_output(["qstat"], text=True):
            break
        time.sleep(0.05)
    subprocess.run(["qdel", job], check=True)


@pytest.mark.sge
@pytest.mark.parametrize(
    ("mishap", "options", "words"),
    [
        (wreck_the_task, "", "ended with exit code 1"),
        (kill_when_running, "", "so it was killed"),
        (lambda job, folder: None, "-i /absent", "is stuck: error reason"),
    ],
)
def test_grid_engine_reports_a_lost_job_within_a_minute_with_its_log(
    local, tmp_path, monkeypatch, mishap, options, words
):
    monkeypatch.setenv("WEERTMAN_SUBMIT_OPTIONS", options)
    write_config(tmp_path, {"studies": {"s": STUDY}})
    output, seconds = watched(tmp_path, lambda job: mishap(job, tmp_path), "--retries", "0", succeeds=False)
    assert words in output
    assert seconds < 60
    assert words in next(tmp_path.glob("results/s/work/logs/solve-*")).read_text()
    assert not subprocess.check_output(["qstat"])


def test_cluster_jobs_take_minutes_and_ask_for_more_on_a_retry():
    study = {"sigma": {"linspace": [0, 0.9, 40_000]}, "L_over_a": 10, "m": 1024}
    plan = Plan(read_config({"cluster": True, "studies": {"s": study}}))
    jobs = [SimpleNamespace(study="s", job=name) for name in plan.jobs("s")]
    assert len(jobs) > 1
    assert all(60 < plan.seconds(job) <= 300 < 60 * plan.minutes(job, 1) for job in jobs)
    assert plan.minutes(jobs[0], 2) == 2 * plan.minutes(jobs[0], 1)
    assert plan.megabytes(jobs[0], 3) == 4 * plan.megabytes(jobs[0], 1)


def with_stand_in(folder, scheduler, name, script, *arguments, reply, code=0):
    """Run a script of the generic profile with a PATH that holds one fake scheduler command."""
    fake = folder / name
    fake.write_text(f'#!{shutil.which("sh")}\necho "$@" > asked\necho "{reply}"\nexit {code}\n')
    fake.chmod(0o755)
    env = {"PATH": str(folder), "WEERTMAN_SCHEDULER": scheduler, "WEERTMAN_SUBMIT_OPTIONS": "-q long"}
    return call([sys.executable, "-B", PROFILES / "generic" / script, *arguments], folder, env=env).split()[0]


@pytest.mark.parametrize(
    ("scheduler", "name", "reply", "job", "resources"),
    [
        ("pbs", "qsub", "41.server", "41.server", "select=1:ncpus=1:mem=700mb -l walltime=360"),
        ("torque", "qsub", "41.server", "41.server", "nodes=1:ppn=1,mem=700mb,walltime=360"),
        ("sge", "qsub", "41", "41", "mem_free=700M,h_rt=360"),
        ("lsf", "bsub", "Job <41> is submitted to queue <long>.", "41", "-W 6 -R rusage[mem=700]"),
    ],
)
def test_the_generic_profile_passes_resources_and_reads_the_job_id(
    tmp_path, scheduler, name, reply, job, resources
):
    properties = json.dumps({"resources": {"mem_mb": 700, "runtime": 6}})
    (tmp_path / "job.sh").write_text(f"#!/bin/sh\n# properties = {properties}\n")
    assert with_stand_in(tmp_path, scheduler, name, "submit.py", "job.sh", reply=reply) == job
    assert f"{resources} -q long" in (tmp_path / "asked").read_text()


@pytest.mark.parametrize(
    ("scheduler", "name", "reply", "code", "status"),
    [
        ("pbs", "qstat", "job_state = R", 0, "running"),
        ("pbs", "qstat", "job_state = H Hold_Types = u", 0, "running"),
        ("pbs", "qstat", "job_state = H comment = job held, too many failed attempts to run", 0, "failed"),
        ("pbs", "qstat", "job_state = F Exit_status = 0", 0, "success"),
        ("torque", "qstat", "job_state = C exit_status = 271", 0, "failed"),
        ("torque", "qstat", "job_state = C exit_status = -11", 0, "failed"),
        ("pbs", "qstat", "cannot connect to server", 1, "running"),
        ("sge", "qstat", "error reason 1: cannot open output file", 0, "failed"),
        ("sge", "qstat", "sh: 1: qstat: not found", 127, "running"),
        ("sge", "absent", "", 0, "running"),
        ("lsf", "bjobs", "PEND", 0, "running"),
        ("lsf", "bjobs", "DONE", 0, "success"),
        ("lsf", "bjobs", "EXIT", 0, "failed"),
        ("lsf", "bjobs", "ZOMBI", 0, "failed"),
        ("slurm", "squeue", "OUT_OF_MEMORY:None", 0, "failed"),
        ("slurm", "squeue", "", 1, "running"),
    ],
)
def test_the_generic_profile_knows_how_a_job_is(tmp_path, scheduler, name, reply, code, status):
    assert with_stand_in(tmp_path, scheduler, name, "status.py", "41", reply=reply, code=code) == status


@pytest.mark.parametrize(
    ("exit_code", "waited", "status"),
    [("0", 0, "success"), ("1", 0, "failed"), ("", 0, "running"), ("", 30, "failed")],
)
def test_a_job_that_the_scheduler_has_forgotten_is_judged_by_its_own_exit_code(
    tmp_path, exit_code, waited, status
):
    records = tmp_path / ".snakemake" / "cluster_logs"
    records.mkdir(parents=True)
    (records / "41.json").write_text(json.dumps({"stem": str(records / "job"), "gone": time.time() - waited}))
    (records / "job.exit").write_text(exit_code)
    reply = "qstat: 41.server Job has finished, use -x or -H to obtain historical job information"
    assert with_stand_in(tmp_path, "pbs", "qstat", "status.py", "41", reply=reply, code=35) == status
