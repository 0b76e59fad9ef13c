"""A core's energies, partials, field and atoms, through the pipeline and the command."""

import shutil

import ase.io
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from model_metal import write_potential
from pytest import approx
from running import snakemake, solved

from weertman.cli import main
from weertman.materials import Material, compute_crystal
from weertman.pipeline.resolving.config import read_config
from weertman.results.files import PipelineError

ATOMS = {"eam": "model.eam.fs", "element": "Cu", "structure": "fcc", "grid": 12}
REST = {"atoms": ATOMS, "character": ["screw", 30], "line_tension": "1 µm"}
MOVING = {"drag": "5e5 Pa*s/m", "speed": ["500 m/s", "9 km/s"], "configuration": {"radius": "60 Å"}}


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cores")
    write_potential(folder / "model.eam.fs")
    materials = {"rest": REST, "moving": {"atoms": ATOMS, "character": "edge", "figures": False} | MOVING}
    printed = snakemake(folder, config={"materials": materials})
    return folder, " ".join(printed.split()), materials


@pytest.fixture(scope="module")
def crystal(first_run):
    return compute_crystal(first_run[0] / "model.eam.fs", element="Cu", structure="fcc", grid=12)


def test_the_summary_has_the_librarys_energies_and_partials(first_run, crystal):
    folder, printed, _ = first_run
    stored = xr.load_dataset(folder / "results/rest/summary.nc").sel(character=30, stress=0)
    material = Material(crystal, character=30)
    core = material.core()
    assert stored.energy_factor == material.energy_factor
    assert [stored.core_energy, stored.core_energy_uncertainty] == [core.energy(), core.energy_uncertainty]
    assert stored.line_tension == material.line_tension("1 µm")
    assert stored.partial_position.values.tolist() == [one.position for one in core.partials]
    assert stored.partial_width.values.tolist() == [one.width for one in core.partials]
    table = pd.read_csv(folder / "results/rest/summary.csv")
    assert (table.partial_count.tolist(), table.line_tension_radius[0]) == ([2, 2], 1e-6)
    assert f"rest: 30°: energy factor {material.energy_factor / 1e9:.4g} GPa; core energy" in printed
    assert f"limiting speed {material.limiting_speed:.6g} m/s" in printed


def test_the_stored_field_is_the_librarys(first_run, crystal):
    view = xr.load_dataset(first_run[0] / "results/rest/field.nc").isel(point=1)
    stress = Material(crystal, character=30).core().stress_field(*np.meshgrid(view.column_x, view.y))
    assert view.pressure.values == approx(-np.trace(stress, axis1=2, axis2=3) / 3, abs=1e6)
    assert (first_run[0] / "results/rest/stress_field.png").exists()


def test_each_point_with_a_field_gets_the_librarys_atoms(first_run, crystal):
    folder = first_run[0] / "results/moving"
    listed = pd.read_csv(folder / "configurations.csv")
    assert listed.file.isna().tolist() == [False, True]
    assert "there is no core" in listed.message[1]
    assert "files of atoms, for 1 of 2 points" in first_run[1]
    stored = ase.io.read(folder / listed.file[0])
    atoms = Material(crystal, character=90, drag=MOVING["drag"]).core(speed="500 m/s").to_atoms("60 Å")
    assert abs(stored.positions - atoms.positions)[:, :2].max() < 1e-4
    assert stored.get_velocities() == approx(atoms.get_velocities(), abs=1e-3 * atoms.get_velocities().max())
    assert stored.constraints[0].index.tolist() == atoms.constraints[0].index.tolist()


def test_other_atoms_rerun_one_job_and_leave_the_users_files(first_run, tmp_path):
    folder = shutil.copytree(first_run[0], tmp_path / "copy")
    written = folder / "results/moving/configurations"
    (written / "point_0.log").touch()
    materials = first_run[2]
    moving = materials["moving"] | {"configuration": {"radius": "50 Å", "format": "lammps-data"}}
    printed = snakemake(folder, config={"materials": materials | {"moving": moving}})
    assert not solved(printed)
    assert "Gathering" not in printed
    assert sorted(path.name for path in written.glob("point*")) == ["point_0.lammps-data", "point_0.log"]
    assert "Velocities" in (written / "point_0.lammps-data").read_text()


def test_the_command_prints_the_energies_and_writes_the_atoms(first_run, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    metal = [str(first_run[0] / "model.eam.fs"), "--element", "Cu", "--structure", "fcc", "--grid", "12"]
    main(["material", *metal, "--line-tension", "1 µm", "--configuration", "60 Å", "--field", "field.png"])
    printed = capsys.readouterr().out
    for words in "energy factor", "core energy", "line tension", "limiting speed":
        assert printed.count(words) == 2
    assert printed.count("0.500 b") == 4
    assert len(list(tmp_path.glob("configurations/*.extxyz"))) == 2
    assert (tmp_path / "field.png").exists()


LINE = {
    "gamma_line": {"file": "line.txt", "slip_unit": "b", "energy_unit": "J/m^2"},
    "burgers": "2.5 Å",
    "shear_modulus": "80 GPa",
    "density": "8 g/cm^3",
    "character": "screw",
}
IN_TIME = {"drag": 0.1, "stress": "1 GPa", "transient": {"duration": "1 ps"}}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (LINE | {"configuration": True}, "configuration: atoms need an element"),
        (LINE | {"line_tension": "1 µm"}, "line_tension: poisson"),
        (LINE | IN_TIME | {"line_tension": "1 µm"}, "does not go with transient"),
        (REST | {"line_tension": True}, "give one outer radius"),
        (REST | {"line_tension": 1000}, "line_tension: 1000 has no unit"),
        (REST | {"configuration": {"format": "lammps"}}, "none of ASE's formats: give one such as lammps"),
        (REST | {"configuration": {"format": "espresso-in"}}, "cannot write atoms alone as espresso-in"),
        (REST | {"configuration": "100 Å"}, "give true, or keys such as"),
        (REST | {"configuration": {"radios": "9 Å"}}, "radius"),
        (REST | {"configuration": True, "character": 45}, "The nearest with a short one are 40.893°"),
    ],
)
def test_what_cannot_be_given_is_refused_before_any_job(first_run, tmp_path, monkeypatch, keys, words):
    monkeypatch.chdir(tmp_path)
    shutil.copy(first_run[0] / "model.eam.fs", tmp_path)
    slip = np.linspace(0, 1, 21)
    np.savetxt("line.txt", np.transpose([slip, np.sin(np.pi * slip) ** 2]))
    with pytest.raises(PipelineError, match=words):
        read_config({"materials": {"m": keys}})
