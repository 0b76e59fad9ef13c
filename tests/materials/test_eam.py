"""EAM files are read in each form, and give the energy, forces and stress of their formulas."""

import model_metal
import numpy as np
import pytest
from ase.build import bulk
from ase.neighborlist import neighbor_list
from model_metal import REAL, write_potential
from pytest import approx

from weertman.inputs.errors import naming
from weertman.materials import compute_crystal
from weertman.materials.atoms.eam import Eam
from weertman.materials.atoms.eam_files import read_eam


def eam_calculator(path, element):
    with naming(str(path)):
        return Eam(read_eam(path, element))


def disordered():
    atoms = bulk("Cu", a=3.6).repeat((1, 2, 3))
    atoms.set_cell(atoms.cell @ [[1, 0.3, 0], [0, 1.02, 0], [0.1, 0, 0.99]], scale_atoms=True)
    atoms.rattle(0.08, seed=1)
    return atoms


def energy_of(atoms):
    first, r = neighbor_list("id", atoms, model_metal.CUTOFF)
    return (
        model_metal.embedding(np.bincount(first, model_metal.density(r))).sum()
        + model_metal.pair(r).sum() / 2
    )


@pytest.mark.parametrize("name", ["model.eam", "model.eam.alloy", "model.eam.fs"])
def test_each_form_gives_the_formulas_energy_and_its_derivatives(tmp_path, name):
    atoms = disordered()
    atoms.calc = eam_calculator(write_potential(tmp_path / name).rename(tmp_path / "any name"), "Cu")
    assert atoms.get_potential_energy() == approx(energy_of(atoms), abs=1e-7)

    rng = np.random.default_rng(0)
    move = 1e-5 * rng.standard_normal((len(atoms), 3))
    strain = 1e-6 * rng.standard_normal((3, 3))
    energies = []
    for sign in 1, -1:
        moved = atoms.copy()
        moved.positions += sign * move
        moved.set_cell(moved.cell @ (np.eye(3) + sign * strain), scale_atoms=True)
        energies.append(energy_of(moved))
    work = np.sum(atoms.get_stress(voigt=False) * strain) * atoms.get_volume() - np.sum(
        atoms.get_forces() * move
    )
    assert work == approx(-np.diff(energies)[0] / 2, rel=1e-5)


SAVED = {
    "CRLF and a byte-order mark": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "Fortran's exponents": lambda text: text.replace("e-", "D-").replace("e+", "D+").encode(),
    "a code page": lambda text: text.replace("a model", "modèle").encode("cp1252"),
    "blank lines and a remark": lambda text: (
        text.replace("1 63.55", "\n1 63.55") + "\n# the end\n"
    ).encode(),
}


@pytest.mark.parametrize("saved", SAVED.values(), ids=SAVED)
def test_a_file_as_people_save_it_gives_the_same_energy(tmp_path, saved):
    path = write_potential(tmp_path / "model.eam.fs")
    path.write_bytes(saved(path.read_text()))
    assert eam_calculator(path, "Cu").get_potential_energy(disordered()) == approx(energy_of(disordered()))


def without_line(text, index):
    lines = text.splitlines()
    del lines[index]
    return "\n".join(lines)


DAMAGED = {
    "cut short": (lambda text: text[: len(text) * 9 // 10], "cut short|damaged"),
    "cut in half": (lambda text: text[: len(text) // 2], "cut short|damaged"),
    "cut within its last number": (lambda text: text.rstrip()[:-3], "damaged"),
    "a line lost": (lambda text: without_line(text, 300), "cut short|damaged"),
    "a word among the numbers": (lambda text: text.replace("e-03", "x-03", 1), "damaged: lines"),
    "no header": (lambda text: without_line(text, 0), "header is damaged"),
    "more tables": (lambda text: text + 1200 * "0.5\n", "goes on for|damaged"),
    "empty": (lambda text: "", "no .eam"),
}


@pytest.mark.parametrize("name", ["model.eam", "model.eam.alloy", "model.eam.fs"])
@pytest.mark.parametrize(("damage", "words"), DAMAGED.values(), ids=DAMAGED)
def test_a_damaged_file_is_refused(tmp_path, name, damage, words):
    path = write_potential(tmp_path / name)
    path.write_text(damage(path.read_text()))
    with pytest.raises(ValueError, match=f"{name}: .*({words})"):
        eam_calculator(path, "Cu")


@pytest.mark.parametrize(
    ("name", "words"), [("a.eam", "it is for Cu"), ("a.eam.fs", "its elements are Ni, Cu")]
)
def test_an_element_that_the_file_lacks_is_refused(tmp_path, name, words):
    with pytest.raises(ValueError, match=f"has no Zn: .*{words}"):
        compute_crystal(write_potential(tmp_path / name), element="Zn", structure="fcc")


@pytest.mark.skipif(not REAL.exists(), reason="needs Debian's lammps-data")
def test_every_real_file_is_read_and_another_kind_is_not():
    paths = [path for ending in ("eam", "alloy", "fs") for path in REAL.glob(f"*.{ending}")]
    assert len(paths) > 20
    for path in paths:
        element = path.name[:2].rstrip("_F") if path.name[0] in "WV" else path.name[:2]
        assert eam_calculator(path, element).get_potential_energy(bulk(element)) < -1
    with pytest.raises(ValueError, match="ADP"):
        eam_calculator(REAL / "Ni.adp", "Ni")
