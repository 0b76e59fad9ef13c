"""An EAM file means what it means to LAMMPS, however it is written."""

import os
import random
import re
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from ase.build import bulk
from model_metal import REAL, write_potential
from pytest import approx
from references.lammps import STYLES, by_lammps, needs_lammps, rattled

from weertman import AccuracyWarning
from weertman.materials import Material, compute_crystal
from weertman.materials.atoms.eam import Eam
from weertman.materials.atoms.eam_files import read_eam

pytestmark = needs_lammps
FILES = sorted(path for ending in STYLES for path in REAL.glob(f"*{ending}"))
MISHIN = REAL / "Cu_mishin1.eam.alloy"


def assert_as_lammps(path, element, atoms, theirs):
    """To 1e-8 eV an atom, or to 1e-12 of the far larger energies of a crushed cell."""
    ours = Eam(read_eam(path, element))
    energy, forces, stress = theirs
    assert ours.get_potential_energy(atoms) == approx(energy, abs=1e-8 * len(atoms), rel=1e-12)
    assert ours.get_forces(atoms) == approx(forces, abs=1e-8 + 1e-10 * np.abs(forces).max(), rel=1e-9)
    assert ours.get_stress(atoms) == approx(stress, abs=1e-8 * len(atoms) / atoms.get_volume(), rel=1e-9)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_every_element_of_every_real_file(path):
    elements = [path.name[:2]] if path.suffix == ".eam" else path.read_text().split("\n")[3].split()[1:]
    cases = [(element, rattled(distance)) for element in elements for distance in (2.8, 2.3, 1.6)]
    for (element, atoms), theirs in zip(cases, by_lammps(path, cases), strict=True):
        assert_as_lammps(path, element, atoms, theirs)


def parts_of(path):
    """The lines of a file's header, and then each heading as a line and each table as its words."""
    lines = path.read_text().split("\n")
    start = 3 if path.suffix == ".eam" else 5
    length = int(lines[start - 1].split()[0])  # of every table, in these files
    parts = lines[:start]
    words = []
    for line in lines[start:]:
        if line.lower().split()[3:4] == ["fcc"]:
            parts.append(line)
            continue
        words += line.split()
        if len(words) >= length:
            parts.append(words)
            words = []
    return parts


def rewritten(parts, comments, rng):
    """The same file in another of the ways that LAMMPS allows."""
    width = rng.choice([1, 3, 5, 7, 11])
    gap = rng.choice([" ", "   ", "\t"])
    remark = rng.choice(["", "", " # 1 2 3", "#x"])
    lines = [line + rng.choice(["", " \f page", " é"]) for line in parts[:comments]]
    for part in parts[comments:]:
        lines += rng.choice([[], [], [""], ["# a table of 5"]])
        if isinstance(part, str):
            is_names = comments == 3 and part is parts[3]
            lines.append(part + ("" if is_names else rng.choice(["", " more words", " 7"])) + remark)
            continue
        padded = part + (-len(part) % width) * rng.choice([[], ["0.0"], ["9e9"]])
        lines += [gap.join(padded[i : i + width]) + remark for i in range(0, len(padded), width)]
    lines += rng.choice([[], ["0 0 0"], ["END"]])
    return rng.choice(["\n", "\r\n", "\r\r\n"]).join([*lines, ""]).encode()


@pytest.mark.parametrize("seed", range(12))
def test_a_file_that_is_written_another_way(tmp_path, seed):
    rng = random.Random(seed)
    path = write_potential(tmp_path / ["a.eam", "a.eam.alloy", "a.eam.fs"][seed % 3])
    parts = parts_of(path)
    name = "Cu"
    if path.suffix != ".eam":
        name = rng.choice(["Cu", "A", "cu", "Cu_2"])
        parts[3] = f"2 Ni {name}"
    parts[0] += rng.choice(["", " UNITS: metal", " UNITS:  real"])
    path.write_bytes(rewritten(parts, 1 if path.suffix == ".eam" else 3, rng))
    atoms = rattled(2.4, seed)
    assert_as_lammps(path, name, atoms, *by_lammps(path, [(name, atoms)]))


def damaged(text, rng):
    lines = text.split("\n")
    at = rng.choice([rng.randrange(7), rng.randrange(len(lines))])
    words = lines[at].split() or [""]
    odd = ["0", "-1", "1e9", "99999999999", "nan", "1e-300", "1e308", "x", "", "#", "2.5", "1000", "1_0"]
    words[rng.randrange(len(words))] = rng.choice(odd)
    lines[at : at + 1] = rng.choice([[" ".join(words)], [" ".join(words)], [], 2 * [lines[at]]])
    return "\n".join(lines)


@pytest.mark.parametrize("seed", range(int(os.environ.get("WEERTMAN_FUZZ", 24))))
def test_a_damaged_file_gives_a_clear_error_or_lammpss_value_in_little_memory(tmp_path, seed):
    path = write_potential(tmp_path / ["a.eam", "a.eam.alloy", "a.eam.fs"][seed % 3])
    sound = Eam(read_eam(path, "Cu"))
    path.write_text(damaged(path.read_text(), random.Random(seed)))
    atoms = rattled(2.4)
    tracemalloc.start()
    try:
        energy = Eam(read_eam(path, "Cu")).get_potential_energy(atoms)
    except ValueError as error:
        assert re.search("EAM file|cutoff|has no Cu|no .eam|goes on for", str(error))
        return
    finally:
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert peak < 2e8
    if theirs := by_lammps(path, [("Cu", atoms)]):
        assert energy == approx(theirs[0][0], abs=1e-7, rel=1e-10)  # a damaged value may be huge
    else:  # LAMMPS is stricter, and what it refused did not matter
        assert energy == approx(sound.get_potential_energy(atoms), abs=1e-7)


def mishin(tmp_path, old="", new="", **keys):
    path = tmp_path / "Cu.eam.alloy"
    assert old in MISHIN.read_text()
    path.write_text(MISHIN.read_text().replace(old, new, 1))
    return compute_crystal(path, **{"element": "Cu", "structure": "fcc", "grid": 8} | keys)


def test_any_name_that_the_file_lists_and_a_grid_that_misses_the_faults_site(tmp_path):
    crystal = mishin(tmp_path, "1 Cu", "1 A", element="A")
    assert "a = 3.61493 Å" in repr(crystal)
    assert crystal.elastic["C11"] == approx(170.0e9, rel=1e-3)
    fit = crystal.surface
    assert len(fit.energy) == 8 * 8 + 4  # the grid, and the sites at thirds
    assert fit.intrinsic_energy == approx(44.38e-3, abs=0.01e-3)


def test_a_coarse_grid_keeps_the_faults_own_energy_or_is_refused(tmp_path):
    assert mishin(tmp_path, grid=9).surface.intrinsic_energy == approx(44.38e-3, abs=0.01e-3)
    with pytest.raises(ValueError, match="grid: 4 points"):
        mishin(tmp_path, grid=4)


def test_the_files_mass_counts_unless_it_is_a_dummy(tmp_path):
    mass = MISHIN.read_text().split("\n")[5].split()[1]
    assert mishin(tmp_path, mass, "65.0").density == approx(9140, abs=1)
    with pytest.warns(AccuracyWarning, match="a mass of 1, so its real one"):
        assert mishin(tmp_path, mass, "1").density == approx(8935, abs=1)


def test_a_cutoff_past_the_end_of_the_functions_is_harmless_and_nan_is_named(tmp_path):
    cutoff = MISHIN.read_text().split("\n")[4].split()[4]
    assert "a = 3.61493 Å" in repr(mishin(tmp_path, cutoff, "550.679"))
    with pytest.raises(ValueError, match="the cutoff is nan"):
        mishin(tmp_path, cutoff, "nan")


@pytest.mark.filterwarnings("ignore::weertman.AccuracyWarning")
def test_coarse_tables_give_lammpss_lattice():
    crystal = compute_crystal(REAL / "AlCu.eam.alloy", element="Al", structure="fcc", grid=6)
    assert "a = 4.04976 Å" in repr(crystal)


def test_a_file_for_helium_is_named_for_what_it_is():
    with pytest.raises(ValueError, match="eam/he"):
        read_eam(REAL / "PdHHe.eam.he", "Pd")


def test_an_atomic_number_outweighs_a_mass_that_is_nearer_another_elements(tmp_path):
    path = tmp_path / "Cu.eam"
    path.write_text((REAL / "Cu_u3.eam").read_text().replace("63.550", "64.5", 1))
    tables = read_eam(path, "Cu")
    assert tables.species[0].mass == 64.5
    assert Eam(tables).get_potential_energy(bulk("Cu", a=3.615)) == approx(-3.54, abs=1e-6)


def test_a_crystals_own_spacing_is_what_auto_stands_for(tmp_path):
    crystal = replace(mishin(tmp_path), plane_spacing=1.5e-10)
    assert Material(crystal, character=90, plane_spacing="auto").mobility().plane_spacing == 1.5e-10
