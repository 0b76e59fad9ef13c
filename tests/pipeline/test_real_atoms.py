"""`relaxed` and `peierls`, through the pipeline and the command."""

import re
import shutil

import pandas as pd
import pytest
import xarray as xr
from model_metal import REAL
from pytest import approx
from references.cylinders import crystal_of
from references.lammps import needs_lammps
from running import snakemake, solved

from weertman.cli import main
from weertman.materials import Material

pytestmark = needs_lammps
FILE = str(REAL / "Mg_mm.eam.fs")
TOO_LONG = 3.004  # its period is 16.5 b
METAL = {
    "atoms": {"eam": FILE, "element": "Mg", "structure": "hcp"},
    "character": ["screw", TOO_LONG],
    "drag": "2e-5 Pa*s",
    "stress": ["-5 MPa", "-2 MPa", "0 MPa", "2 MPa", "5 MPa"],
    "relaxed": True,
    "peierls": True,
}


def atomic_jobs(printed):
    return len(re.findall(r"Finished jobid: \d+ \(Rule: relax_atoms\)", printed))


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("real")
    return folder, snakemake(folder, config={"materials": {"m": METAL}})


def test_each_character_has_a_job_and_a_failure_is_a_status(first_run):
    folder, printed = first_run
    assert atomic_jobs(printed) == 2
    stored = xr.load_dataset(folder / "results/m/summary.nc")
    assert (
        stored.peierls_status.values.tolist()
        == stored.atomic_status.values.tolist()
        == ["converged", "failed"]
    )
    assert "the limit is 25,000" in stored.peierls_message.values[1]
    assert stored.peierls_stress[0] == stored.reverse_peierls_stress[0] == approx(3.35e6, rel=0.05)
    core = Material(crystal_of("Mg"), character=0).relaxed_core()
    assert stored.atomic_quartile_width[0] == core.quartile_width
    assert xr.load_dataset(folder / "results/m/relaxed.nc").slip[0].values.tolist() == core.slip.tolist()
    assert "11.84 Å in atoms, and the model's 9.43 Å is 20 % narrower" in " ".join(printed.split())


def test_points_below_the_peierls_stress_are_marked_and_keep_their_numbers(first_run):
    table = pd.read_csv(first_run[0] / "results/m/summary.csv")
    assert table.pinned.tolist() == [False, True, True, True, False, *5 * [False]]
    law = Material(crystal_of("Mg"), character=0, drag=METAL["drag"]).mobility(METAL["stress"])
    assert table.speed[:5].tolist() == approx(law.speed, rel=1e-12)


def test_only_a_new_character_reruns_the_atoms(first_run, tmp_path):
    folder = shutil.copytree(first_run[0], tmp_path / "copy")
    edited = METAL | {"drag": "1e-5 Pa*s", "stress": "9 MPa", "character": [0, 2.833], "figures": False}
    assert atomic_jobs(snakemake(folder, config={"materials": {"m": edited}})) == 1
    printed = snakemake(folder, config={"materials": {"m": edited | {"relaxed": False, "peierls": False}}})
    assert not solved(printed)
    assert not (folder / "results/m/relaxed.nc").exists()
    assert "pinned" not in pd.read_csv(folder / "results/m/summary.csv")


def test_the_command_prints_it(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    crystal = [FILE, "--element", "Mg", "--structure", "hcp", "--grid", "12", "--character", "screw"]
    main(["material", *crystal, "--peierls", "--drag", "2e-5 Pa*s", "--stress", "2 MPa", "5 MPa"])
    printed = capsys.readouterr().out
    assert re.search(r"Peierls stress +3\.\d+ MPa ± 10 %", printed)
    assert printed.count("real atoms are pinned") == 1
