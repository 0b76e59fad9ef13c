"""The atoms around a core."""

import re
import subprocess
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest
from ase import units
from ase.neighborlist import neighbor_list
from model_metal import REAL, write_potential
from pytest import approx
from references.cylinders import crystal_of, planes_of, relaxed, rim_of, sites_of
from references.lammps import needs_lammps
from running import ROOT

from weertman import AccuracyWarning
from weertman.materials import Material, compute_crystal

pytestmark = pytest.mark.filterwarnings("ignore:.*(narrower|one plane)")
Å = 1e-10


@cache
def metal():
    with TemporaryDirectory() as folder:
        return compute_crystal(
            write_potential(Path(folder, "a.eam.fs")), element="Cu", structure="fcc", grid=12
        )


def core(character, **load):
    return Material(metal(), character=character, plane_spacing="auto", drag="1e5 Pa*s/m").core(**load)


def test_each_atom_is_in_the_field_at_its_own_place_and_moves_with_it():
    moving = core(30, speed="600 m/s")
    atoms = moving.to_atoms("80 Å")
    assert (set(atoms.symbols), atoms.pbc.tolist()) == ({"Cu"}, [False, False, True])
    assert atoms.get_masses() == approx(63.55)
    X, Y, _ = sites_of(atoms).T
    assert np.array_equal(rim_of(atoms), np.hypot(X, Y) > 68)
    y = np.copysign(abs(Y) - abs(Y).min(), Y) * Å
    U = atoms.positions - atoms.arrays["sites"]
    x = (X + U[:, 0]) * Å
    period = atoms.cell[2, 2]
    misses = moving.displacement(x, y) / Å - U
    misses[:, 2] = (misses[:, 2] + period / 2) % period - period / 2
    assert abs(misses).max() < 1e-6
    slope = (moving.displacement(x + 1e-3 * Å, y) - moving.displacement(x - 1e-3 * Å, y)) / (2e-3 * Å)
    assert atoms.get_velocities() * units.fs * 1e5 == approx(-600 * slope / (1 - slope[:, :1]), abs=1e-3)


@pytest.mark.parametrize("character", [0, 30, -30, 60, 90, 19.1, -70.893, 180, 240])
def test_away_from_the_core_every_atom_has_its_twelve_neighbours(character):
    atoms = core(character).to_atoms("75 Å")
    x, y, _ = sites_of(atoms).T
    behind = atoms[(x < -35) & (abs(y) < 10)]
    x, y, _ = sites_of(behind).T
    counts = np.bincount(neighbor_list("i", behind, 3.0))
    assert set(counts[(abs(x + 52) < 10) & (abs(y) < 5)]) == {12}
    mass = atoms.get_masses().sum() / units.kg
    assert mass / (np.pi * 75**2 * atoms.cell[2, 2] * Å**3) == approx(metal().density, rel=0.01)
    assert (abs(atoms.get_scaled_positions(wrap=False) - 0.5) <= 0.5).all()


@pytest.mark.parametrize(
    ("character", "radius", "words"),
    [
        (45, "50 Å", "The nearest with a short one are 40.893° and 46.102°"),
        (90, "1 µm", r"the limit is 2,000,000: at this character, give 1\d\d\d Å at most"),
        (90, "10 Å", "give 17 Å or more"),
        (90, 100, "radius: 100 has no unit"),
    ],
)
def test_a_cylinder_that_cannot_be_built_is_refused(character, radius, words):
    with pytest.raises(ValueError, match=words):
        core(character).to_atoms(radius)


def test_a_partial_in_the_rim_gets_a_warning():
    with pytest.warns(AccuracyWarning, match="raise the radius"):
        core(90).to_atoms("20 Å")


@needs_lammps
@pytest.mark.parametrize(
    ("element", "character", "most"), [("Cu", 0, 25), ("Mg", -30, 45), ("Fe", 70.5, 120)]
)
def test_lammps_finds_the_start_close_to_relaxed(element, character, most):
    """In meV/Å. The mirror image of the sites would cost 130 or more."""
    atoms = Material(crystal_of(element), character=character, plane_spacing="auto").core().to_atoms("50 Å")
    before, after = relaxed(atoms)
    assert 0 < 1e3 * np.sum(before.energies - after.energies) / atoms.cell[2, 2] < most
    assert all(map(len, planes_of(atoms)))


@needs_lammps
def test_the_manuals_programs_run_as_they_stand(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "Cu_mishin1.eam.alloy").symlink_to(REAL / "Cu_mishin1.eam.alloy")
    blocks = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/cores.md").read_text("utf-8"), re.DOTALL)
    exec("\n".join(code for kind, code in blocks if kind == "python"), {})
    (script,) = (code for kind, code in blocks if kind == "lammps")
    printed = subprocess.run(["lmp"], input=script, text=True, capture_output=True, check=True).stdout
    assert "force tolerance" in printed
    total, held = (int(re.search(rf"(\d+) atoms{end}", printed)[1]) for end in ("", " in group rim"))
    assert held / total == approx(1 - 0.88**2, abs=0.02)
    assert (tmp_path / "relaxed.data").exists()
