"""Any pair style, through one `lmp` on a pipe."""

import os
import pickle
import shutil
import signal
import threading

import numpy as np
import psutil
import pytest
from ase.build import bulk
from ase.spacegroup import crystal as from_space_group
from model_metal import REAL, write_potential
from pytest import approx

from weertman.materials import Lammps, Material, compute_crystal
from weertman.materials.atoms.eam import Eam
from weertman.materials.atoms.eam_files import read_eam

needs_lammps = pytest.mark.skipif(
    not (shutil.which("lmp") and REAL.exists()), reason="needs LAMMPS and its data"
)
pytestmark = pytest.mark.filterwarnings("ignore::weertman.AccuracyWarning")
COPPER = {"element": "Cu", "structure": "fcc", "grid": 6}
LENNARD_JONES = ["pair_style lj/cut 5", "pair_coeff 1 1 0.4 2.3"]


@pytest.fixture(autouse=True)
def no_process_is_left():
    before = set(psutil.Process().children(recursive=True))
    yield
    assert set(psutil.Process().children(recursive=True)) <= before


def skewed():
    atoms = bulk("Cu", a=3.6).repeat((3, 2, 2))
    atoms.rattle(0.1)
    atoms.set_cell(np.array([[0, 1, 0], [1, 0, 0], [3, -2, 1]]) @ atoms.cell.array)  # and left-handed
    atoms.rotate(37, (1, 2, 3), rotate_cell=True)
    return atoms


def assert_same(calculator, potential):
    ours = Eam(read_eam(potential, "Cu"))
    for atoms in skewed(), bulk("Cu", a=3.4), skewed():
        assert calculator.get_stress(atoms) == approx(ours.get_stress(atoms), abs=1e-8)
        assert calculator.get_forces(atoms) == approx(ours.get_forces(atoms), abs=1e-9)
        assert calculator.get_potential_energy(atoms) == approx(ours.get_potential_energy(atoms), abs=1e-9)
    atoms.pbc = [False, False, True]
    assert calculator.get_forces(atoms) == approx(ours.get_forces(atoms), abs=1e-9)
    calculator.close()


@needs_lammps
@pytest.mark.parametrize("form", ["{}", '"{}"', "'{}'"])
@pytest.mark.parametrize("folder", ["plain", "two words", "$HOME ${x} #1"])
def test_any_cell_has_its_forces_and_a_path_stays_a_path(tmp_path, folder, form):
    (tmp_path / folder).mkdir()
    potential = write_potential(tmp_path / folder / "model.eam.alloy")
    commands = ["pair_style eam/alloy  # a comment", f"pair_coeff * * {form.format(potential)} Ni Cu"]
    calculator = Lammps(commands, types=["Ni", "Cu"])
    assert_same(pickle.loads(pickle.dumps(calculator)), potential)


@needs_lammps
def test_an_included_script_finds_the_files_beside_it(tmp_path, monkeypatch):
    potential = write_potential(tmp_path / "model.eam.fs")
    (tmp_path / "in.model").write_text(
        "units metal\nvariable e string Cu\npair_style eam/fs\npair_coeff * * &\n model.eam.fs $e\n"
    )
    monkeypatch.chdir(tmp_path.parent)
    calculator = Lammps(f"include {tmp_path.name}/in.model", "Cu")
    monkeypatch.chdir("/")
    assert calculator.script.files == [tmp_path / "in.model", potential]
    assert_same(calculator, potential)


@needs_lammps
def test_it_gives_the_crystal_and_the_atoms_that_the_file_gives(tmp_path):
    potential = write_potential(tmp_path / "model.eam.alloy")
    calculator = Lammps(["pair_style eam/alloy", f"pair_coeff * * {potential} Cu"], ["Cu"])
    ours, expected = (compute_crystal(one, **COPPER) for one in (calculator, potential))
    assert ours.stiffness == approx(expected.stiffness, rel=1e-6)
    assert ours.fault_energy([0.1, -0.2, 0.1]) == approx(expected.fault_energy([0.1, -0.2, 0.1]), rel=1e-6)
    widths = [Material(one, character=0).relaxed_core().quartile_width for one in (ours, expected)]
    assert widths[0] == approx(widths[1], rel=1e-3, abs=0)


@needs_lammps
def test_adp_gives_a_tetragonal_compound_whose_atoms_relax_under_strain():
    theta = from_space_group(
        ["Cu", "Al"],
        [(0, 0, 0.25), (0.158, 0.658, 0)],
        spacegroup=140,
        cellpar=[6.07, 6.07, 4.87, 90, 90, 90],
    )
    adp = Lammps(["pair_style adp", f"pair_coeff * * {REAL}/AlCu.adp Al Cu"], ["Al", "Cu"])
    crystal = compute_crystal(adp, structure=theta, plane=[1, 1, 0], burgers=[0, 0, 1], grid=12)
    assert 1e10 * crystal.cell == approx(np.diag([5.93503, 5.93503, 4.90795]), abs=2e-4)
    constants = [crystal.elastic[name] / 1e9 for name in ("C11", "C12", "C44", "C13", "C33", "C66")]
    assert constants == approx([200.5, 99.9, 80.1, 127.3, 276.0, 22.5], rel=5e-3)  # clamped, C66 is 47.8


@needs_lammps
def test_silicon_slips_on_its_shuffle_cut_and_its_glide_cut_has_a_fault_of_no_energy():
    calculator = Lammps(["pair_style sw", f"pair_coeff * * {REAL}/Si.sw Si"], ["Si"])
    keys = {"structure": "diamond", "element": "Si", "grid": 12}
    crystal = compute_crystal(calculator, cut="shuffle", **keys)
    assert 1e10 * np.array([crystal.cell[0, 0], *crystal.cuts]) == approx([5.43095, 2.352, 0.784], abs=4e-4)
    assert np.divide(list(crystal.elastic.values()), 1e9) == approx([151.4, 76.4, 56.45], rel=5e-3)
    assert crystal.fault_energy([0.25, -0.25, 0]) == approx(0.870, rel=5e-3)
    with pytest.raises(ValueError, match="at the perfect crystal's own energy"):
        compute_crystal(calculator, cut="glide", **keys)


@needs_lammps
@pytest.mark.parametrize(
    ("commands", "words"),
    [
        (["pair_style nonesuch"], "Unrecognized pair style.*nonesuch.*give another as executable"),
        (["pair_style eam/alloy", "pair_coeff * * absent.eam Cu"], "LAMMPS says: ERROR.*absent.eam"),
        (["pair_style lj/cut 5"], "LAMMPS says: ERROR.*coeffs are not set"),
        ([*LENNARD_JONES, "quit 3"], "ended with the status 3"),
    ],
)
def test_an_error_of_lammps_is_passed_on(commands, words):
    with pytest.raises(ValueError, match=words):
        compute_crystal(Lammps(commands, ["Cu"]), **COPPER)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"executable": "no-such-lmp"}, "there is no program no-such-lmp"),
        ({"types": ["Ni"]}, "there is no Cu among Ni"),
        ({"types": ["Copper"]}, "types: .*no chemical symbol"),
        ({"commands": []}, "commands: give a list"),
        ({"commands": ["pair_coeff * * 1 2"]}, "none is a pair_style"),
        ({"commands": ["units real", *LENNARD_JONES]}, "metal units"),
    ],
)
def test_a_mistake_needs_no_program_to_be_found(keys, words):
    with pytest.raises(ValueError, match=words):
        compute_crystal(Lammps(**{"commands": LENNARD_JONES, "types": ["Cu"]} | keys), **COPPER)


@pytest.fixture
def hanging(tmp_path):
    """A script that starts a program which never answers, and notes its id."""
    path = tmp_path / "my $lmp"
    path.write_text(f"#!/bin/sh\nsleep 600 &\necho $! > '{tmp_path}/id'\nwait\n")
    path.chmod(0o755)
    yield path
    number = int((tmp_path / "id").read_text())
    assert not psutil.pid_exists(number) or psutil.Process(number).status() == psutil.STATUS_ZOMBIE


def test_a_hang_is_ended(hanging):
    with pytest.raises(ValueError, match="no answer in 1 s"):
        compute_crystal(Lammps(LENNARD_JONES, ["Cu"], hanging, timeout=1), **COPPER)


def test_ctrl_c_ends_it_too(hanging):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(1.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        Lammps(LENNARD_JONES, ["Cu"], hanging).get_forces(bulk("Cu"))
    signal.signal(signal.SIGINT, before)
