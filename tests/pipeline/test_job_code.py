"""A job's name is a hash of the modules that it really loads, and it reads no data file."""

import pickle
import re
import shutil
import sys

import pytest
from model_metal import write_potential
from running import ROOT, call

from weertman.pipeline.config.file import load_file
from weertman.pipeline.planning import crystals
from weertman.pipeline.planning.code import modules_of
from weertman.pipeline.resolving.config import read_config

EXAMPLES = ROOT / "config" / "examples"
IRON = load_file(EXAMPLES / "iron.yaml")["materials"]["iron"] | {"stress": "1 GPa"}
COPPER = load_file(EXAMPLES / "copper.yaml")["materials"]["copper"] | {"stress": "0 MPa", "character": 0}
ATOMS = {"eam": "model.eam.fs", "element": "Cu", "structure": "fcc", "grid": 6}
CONFIG = {
    "potentials": {"own": {"force": "sin(2*pi*eta)", "bounds": [-0.3, 1.3]}},
    "studies": {
        "study": {"potential": ["cubic", "own", "line"], "sigma": 0.3, "method": ["pcs", "spectral"]}
    },
    "materials": {
        "line": IRON,
        "surface": COPPER,
        "in_time": IRON | {"transient": {"duration": "0.1 ps", "tol": 0.03}},
        "metal": {"atoms": ATOMS, "character": 0},
    },
}


@pytest.fixture(scope="module")
def config(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    shutil.copy(EXAMPLES / "iron_110.csv", folder)
    write_potential(folder / "model.eam.fs")
    config = read_config(CONFIG, [folder / "config.yaml"])
    shutil.rmtree(folder)  # as if the user had edited them while the jobs were queued
    return config


def loaded_by(folder, module, task, inputs, output):
    """Run a job as its rule does, and return the modules of ours that Python loaded."""
    (folder / "task").write_bytes(pickle.dumps((module, task, inputs, [output])))
    told = call([sys.executable, "-v", "-m", "weertman.pipeline.jobs", "task", "log"], folder)
    assert (folder / output).exists()
    names = set(re.findall(r"^import '(weertman\b.*?)'", told, re.MULTILINE))
    return (names | {"weertman.pipeline.jobs.__main__"}) - {"weertman._version"}


def whole(study):
    return study.work(list(study.grid.points()), study.keys())


@pytest.mark.parametrize("name", ["line", "surface", "in_time"])
def test_a_materials_solve_is_hashed_by_what_it_loads(config, tmp_path, name):
    study = config.studies[name]
    assert loaded_by(tmp_path, study.solver, whole(study), [], "solved.zip") == set(modules_of(study.solver))


def test_so_are_a_studys_solve_and_its_errors(config, tmp_path):
    work = whole(config.studies["study"])
    solve, measure = "pipeline.jobs.solve_study", "pipeline.jobs.measure_errors"
    assert loaded_by(tmp_path, solve, work, [], "solved.zip") == set(modules_of(solve))
    assert loaded_by(tmp_path, measure, work, ["solved.zip"], "measured.zip") == set(modules_of(measure))


def test_so_is_a_crystal(config, tmp_path):
    (work,) = config.awaited["metal"].works
    loaded = loaded_by(tmp_path, "pipeline.jobs.compute_crystals", {"crystal": work}, [], "batch")
    loaded |= loaded_by(tmp_path, "pipeline.jobs.crystal_steps", (work, None), [], "bulk")
    assert loaded == set(modules_of(*crystals.CODE))
