"""The command, as a newcomer types it."""

import ctypes.util
import os
import pty
import re
import shlex
import shutil
import signal
import subprocess
import sys
import sysconfig
import venv
from contextlib import suppress

import pandas as pd
import pytest
from pytest import approx
from running import ROOT, call, environment, follow, snakemake, weertman, write_config

from weertman.cli import main, run
from weertman.cli.ending import TOUCHED
from weertman.materials.settings import PHYSICAL
from weertman.pipeline import events

COLD = [sys.executable, "-m", "weertman"]
SMALL = {"studies": {"mine": {"sigma": 0.6, "method": "spectral", "figures": False}}}
LONG = {"studies": {"s": {"sigma": {"linspace": [0, 0.9, 600]}, "L": 20, "m": 1024, "figures": False}}}


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("config.yml", []),
        ("mine.yaml", ["-q", "rules", "--cores", "1", "mine.yaml"]),
        ("mine.yaml", ["mine.yaml", "--forcerun", "solve", "--", "results/mine/summary.csv"]),
        ("there/config.yaml", ["--directory", "there"]),
    ],
)
def test_the_config_that_was_meant_is_run(tmp_path, name, arguments):
    write_config((tmp_path / name).parent, SMALL)
    (tmp_path / name).with_name("config.yaml").rename(tmp_path / name)
    assert "All 1 point converged" in call(weertman("run", *arguments), tmp_path)
    assert [path.name for path in (tmp_path / name).with_name("results").iterdir()] == ["mine"]


@pytest.mark.parametrize("name", ["a <b> c", "{x}"])
def test_an_odd_folder_works(tmp_path, name):
    write_config(
        tmp_path / name, {"output": "a<b", "studies": {"mine": {"sigma": 0.6, "method": "spectral"}}}
    )
    assert "All 1 point converged" in call(weertman("run"), tmp_path / name)
    assert (tmp_path / name / "a<b" / "mine" / "overview.png").exists()


def test_an_environment_with_a_space_works_here_and_is_refused_on_a_cluster(tmp_path):
    venv.create(tmp_path / "my env")
    site = next(tmp_path.glob("my env/lib/*/site-packages"))
    (site / "borrowed.pth").write_text(f"{sysconfig.get_path('purelib')}\n{ROOT / 'src'}")
    write_config(tmp_path, SMALL)
    run_there = [tmp_path / "my env" / "bin" / "python", "-m", "weertman", "run"]
    nowhere = environment(WEERTMAN_SCHEDULER="none")
    assert "has a space" in call([*run_there, "--profile", "generic"], tmp_path, succeeds=False, env=nowhere)
    assert not list(tmp_path.glob("results/*/work/solves/*"))
    assert "All 1 point converged" in call(run_there, tmp_path)


@pytest.mark.skipif(
    not shutil.which("cc") or not ctypes.util.find_library("c"), reason="it needs a C compiler"
)
def test_a_file_system_without_locks_works(tmp_path):
    source = "#include <errno.h>\nint flock(int file, int how) { errno = ENOLCK; return -1; }"
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-xc", "-o", tmp_path / "no_flock.so", "-"],
        input=source,
        text=True,
        check=True,
    )
    write_config(tmp_path, {"studies": {"mine": {"sigma": 0.6, "method": "spectral"}}})
    assert "All 1 point converged" in call(
        [*COLD, "run"], tmp_path, env=environment(LD_PRELOAD=str(tmp_path / "no_flock.so"))
    )


@pytest.mark.parametrize("whole_group", [True, False])
def test_the_bar_moves_inside_a_job_and_ctrl_c_ends_with_one_line(tmp_path, whole_group):
    write_config(tmp_path, LONG)
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        [*COLD, "run", "--cores", "1"],
        cwd=tmp_path,
        env=environment(),
        stderr=theirs,
        start_new_session=True,
    ) as process:
        os.close(theirs)
        shown = b""
        while len(set(re.findall(rb"(\d+)/600 points", shown))) < 3:
            shown += os.read(ours, 4096)
        (os.killpg if whole_group else os.kill)(process.pid, signal.SIGINT)
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    assert process.returncode == 130
    assert shown.count(b"\n") == 1
    assert b"the same command goes on" in shown
    assert not list(tmp_path.glob(".snakemake/locks/*"))


def test_touch_claims_no_solve_and_keeps_the_logs(tmp_path):
    write_config(tmp_path, SMALL)
    call(weertman("run"), tmp_path)
    output = call(weertman("run", "--touch", "--forceall"), tmp_path)
    assert output.splitlines() == [TOUCHED]
    assert "converged" in next(tmp_path.glob("results/mine/work/logs/solve-*")).read_text()


def test_touch_is_refused_before_a_crystal_is_computed(tmp_path):
    output = call(weertman("run", ROOT / "config/examples/gold.yaml", "--touch"), tmp_path, succeeds=False)
    assert output.splitlines()[-1] == "Error: the crystal of gold is not computed yet: run without --touch."


def test_the_events_count_every_point_and_step_even_when_snakemake_is_quiet(tmp_path):
    write_config(
        tmp_path, {"job_seconds": 0, "studies": {"s": SMALL["studies"]["mine"] | {"sigma": [0.1, 0.2]}}}
    )
    lines = snakemake(tmp_path, "--quiet", "all", env=environment(**{events.FOLLOWED: "1"})).split("\n")
    told = [events.split(line)[1] for line in lines]
    assert events.Planned(points=2, has_atoms=False) in told
    assert sum({one.log: one.points for one in told if isinstance(one, events.Advanced)}.values()) == 2
    assert [one for one in told if isinstance(one, events.Steps)] == [events.Steps(i, 8) for i in range(1, 9)]


def test_a_failed_job_is_named_with_its_log(tmp_path):
    write_config(tmp_path, SMALL)
    call(weertman("run", "--until", "solve"), tmp_path)
    next(tmp_path.glob("results/mine/work/solves/*")).write_bytes(b"")
    output = call(weertman("run"), tmp_path, succeeds=False)
    assert "is truncated or damaged" in output
    assert "Its log is results/mine/work/logs/" in output
    assert len(output.splitlines()) < 8


def test_a_missing_extra_takes_one_line(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(run, "find_spec", lambda name: None)
    with pytest.raises(SystemExit, match=r"\AError: the slurm profile needs the cluster extra[^\n]*\Z"):
        main(["run", "--profile", "slurm"])


@pytest.mark.parametrize(
    ("options", "velocity"),
    [
        ("--sigma -1e-3", -1e-3 / (1 - 1e-6) ** 0.5),
        ("--sigma 0.6 --force -k*sin(2*pi*eta) --bounds -.3 1.3 --parameter k=-1", 0.75),
    ],
)
def test_solve_takes_negative_values_and_formulas(capsys, options, velocity):
    main(["solve", *options.split()])
    assert float(capsys.readouterr().out.split()[1]) == approx(velocity, rel=1e-9)


def test_the_help_lists_the_choices(capsys):
    with pytest.raises(SystemExit):
        main(["solve", "--help"])
    assert {"camel_hump,", "semi_implicit,"} <= set(capsys.readouterr().out.split())
    with pytest.raises(SystemExit):
        main(["material", "--help"])
    assert "--intrinsic" in capsys.readouterr().out


@pytest.mark.parametrize("key", ["stress", "escaig"])
def test_the_help_and_the_errors_suggest_a_stress_that_copper_bears(capsys, key):
    with pytest.raises(SystemExit):
        main(["material", "--help"])
    words = " ".join(capsys.readouterr().out.partition("\noptions:")[2].split())
    example = re.search(rf"--{key} {key.upper()} .*?such as '(.*?)'", words)[1]
    assert 0 < PHYSICAL[key].read(example) < 5e8
    with pytest.raises(ValueError, match=example):
        PHYSICAL[key].read(3)


def test_material_prints_and_plots_a_crystal_with_no_config(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    options = (
        "--a 3.615Å --plane 1,1,1 --burgers -1/2,1/2,0 --C11 169.9GPa --C12 122.6GPa --C44 "
        "76.2GPa --intrinsic 44mJ/m^2 "
        "--unstable 162mJ/m^2 --density '8.93 g/cm^3' --character edge --drag 5e5Pa*s/m "
        "--stress 10MPa -10MPa --csv law.csv"
    )
    main(["material", *shlex.split(options)])
    assert "-186.019" in capsys.readouterr().out
    assert pd.read_csv("law.csv").speed[0] == approx(186.018994)
    assert (tmp_path / "mobility.png").exists()


def test_the_tutorials_commands_run(tmp_path):
    shutil.copy(ROOT / "config" / "examples" / "aluminium_111.csv", tmp_path)
    follow("docs/tutorial.md", tmp_path)
    assert (tmp_path / "speed.png").exists()
    assert pd.read_csv(tmp_path / "results" / "aluminium" / "summary.csv").converged.all()
