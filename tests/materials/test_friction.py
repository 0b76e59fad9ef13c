"""Real atoms in a flexible boundary, against large cylinders and slabs in LAMMPS."""

import pickle
import threading
import tracemalloc

import numpy as np
import pytest
from ase.build import bulk
from ase.calculators.calculator import Calculator
from ase.calculators.emt import EMT
from crystals import copper
from model_metal import REAL, write_potential
from pytest import approx
from references.cylinders import crystal_of
from references.lammps import needs_lammps

from weertman import AccuracyWarning
from weertman.materials import Material, compute_crystal
from weertman.materials.atoms.eam import Eam
from weertman.materials.atoms.eam_files import read_eam

Å = 1e-10


@pytest.fixture(scope="module")
def potential(tmp_path_factory):
    return write_potential(tmp_path_factory.mktemp("friction") / "a.eam.fs")


@pytest.fixture(scope="module")
def metal(potential):
    return compute_crystal(potential, element="Cu", structure="fcc", grid=12)


@needs_lammps
@pytest.mark.parametrize(
    ("element", "character", "width", "distance"), [("Al", 90, 13.00, 10.1), ("Cu", 30, 20.73, 20.4)]
)
def test_the_atoms_core_is_that_of_a_large_cylinder(element, character, width, distance):
    core = Material(crystal_of(element), character=character).relaxed_core()
    assert (core.quartile_width / Å, core.partial_distance / Å) == approx((width, distance), abs=0.15)
    assert core.is_planar
    assert np.interp(0, core.x, core.slip) == approx(crystal_of(element).surface.burgers / 2, rel=1e-6, abs=0)


@needs_lammps
@pytest.mark.parametrize(("element", "slab"), [("Al", 88.2e6), ("Mg", 3.35e6)])
def test_a_screws_peierls_stress_is_that_of_a_slab(element, slab):
    friction = Material(crystal_of(element), character="screw").peierls()
    assert friction.stress == friction.forward == friction.backward == approx(slab, rel=0.05)
    assert (friction.status, friction.uncertainty, friction.message) == ("converged", 0.1, "")


@needs_lammps
def test_a_core_with_almost_no_friction_gets_no_number():
    friction = Material(crystal_of("Mg"), character="edge").peierls()
    assert repr(friction) == "<Friction: below 1 MPa>"
    assert np.isnan(friction.stress)


@needs_lammps
def test_a_bcc_screw_leaves_its_plane_and_both_calls_say_so():
    with pytest.warns(AccuracyWarning, match="bcc screw"):
        iron = Material(crystal_of("Fe"), character="screw")
    with pytest.warns(AccuracyWarning, match="leaves its plane"):
        assert not iron.relaxed_core().is_planar
    with pytest.warns(AccuracyWarning, match="its first step"):
        assert iron.peierls().stress == approx(1276e6, rel=0.05)


@needs_lammps
@pytest.mark.filterwarnings("ignore::weertman.AccuracyWarning")
def test_a_plane_with_a_twinning_sense_has_two_stresses():
    iron = compute_crystal(REAL / "Fe_mm.eam.fs", element="Fe", structure="bcc", plane=[1, 1, 2], grid=12)
    friction = Material(iron, character="edge").peierls()
    assert (friction.forward, friction.backward) == approx((568e6, 386e6), rel=0.07)


@needs_lammps
def test_partials_that_are_pinned_one_by_one_get_a_warning_and_a_wide_bar():
    platinum = compute_crystal(REAL / "Pt_u3.eam", element="Pt", structure="fcc", grid=12)
    with pytest.warns(AccuracyWarning, match="pinned one by one"):
        friction = Material(platinum, character="screw").peierls()
    assert friction.uncertainty > 0.15
    assert friction.stress == approx(15.6e6, rel=2 * friction.uncertainty)


class Single(Calculator):
    """Positions and results in single precision, and a part that cannot be pickled."""

    implemented_properties = Eam.implemented_properties

    def __init__(self, path, element="Cu"):
        super().__init__()
        self.inner = Eam(read_eam(path, element))
        self.lock = threading.Lock()

    def calculate(self, atoms=None, properties=(), system_changes=()):
        super().calculate(atoms)
        rounded = atoms.copy()
        rounded.positions = np.float32(atoms.positions)
        self.inner.calculate(rounded, properties)
        self.results = {name: np.float32(value) for name, value in self.inner.results.items()}


@pytest.mark.filterwarnings("ignore::weertman.AccuracyWarning")
def test_single_precision_gives_the_same_core_and_tells_its_cost_first(potential, metal, capsys):
    crystal = compute_crystal(Single(potential), element="Cu", structure="fcc", grid=12)
    material = Material(crystal, character=0)
    width = Material(metal, character=0).relaxed_core().quartile_width
    assert material.relaxed_core().quartile_width == approx(width, abs=0.05 * Å)
    assert "about 50 force calls on up to 2," in capsys.readouterr().err.split("\r")[1]
    with pytest.raises(ValueError, match="cannot be pickled"):
        pickle.loads(pickle.dumps(material)).peierls()


def test_the_same_call_gives_the_same_atoms_whatever_the_models_own_settings(metal):
    first = Material(metal, character=60).relaxed_core()
    other = pickle.loads(pickle.dumps(Material(metal, character=60, plane_spacing="1 Å", drag="1e-5 Pa*s")))
    again = pickle.loads(pickle.dumps(other.relaxed_core()))
    assert np.array_equal(first.atoms.positions, again.atoms.positions)
    assert [line.get_label() for line in again.plot().axes[1].lines] == ["the model", "atoms"]


def test_an_escaig_stress_widens_the_atoms_fault_as_it_does_the_models(metal):
    materials = [Material(metal, character=0, plane_spacing="auto", escaig=f"{s} MPa") for s in (0, 150)]
    of_atoms = np.diff([material.relaxed_core().quartile_width for material in materials])
    of_model = np.diff([material.mobility().quartile_width[0] for material in materials])
    assert 0.4 < of_atoms / of_model < 2.5


def test_what_is_out_of_reach_is_refused_before_any_force_call(metal):
    with pytest.raises(ValueError, match="give Material a Crystal"):
        copper(0).peierls()
    with pytest.raises(ValueError, match="no lattice direction"):
        Material(metal, character=45).relaxed_core()
    with pytest.raises(ValueError, match=r"period is 27 Å would need .* the limit is 25,000"):
        Material(metal, character=4.715).peierls()
    silver = compute_crystal(EMT(), element="Ag", structure="fcc", grid=12)
    with pytest.raises(ValueError, match=r"partials \d+ Å apart"):
        Material(silver, character=68.948).peierls()


def test_a_kept_neighbour_list_gives_the_forces_of_a_new_one(potential):
    tables = read_eam(potential, "Cu")
    kept = Eam(tables)
    atoms = bulk("Cu", cubic=True).repeat((1, 8, 8))
    atoms.pbc = True, True, False
    rng = np.random.default_rng(0)
    for _ in range(12):
        atoms.positions += rng.normal(0, 0.04, atoms.positions.shape)
        atoms.cell[0, 0] *= 0.99
        assert kept.get_forces(atoms) == approx(Eam(tables).get_forces(atoms), abs=1e-10)


def test_the_memory_of_a_call_grows_as_the_count_of_atoms(potential):
    peaks = []
    for side in 6, 12:
        atoms = bulk("Cu", cubic=True).repeat(side)
        atoms.calc = Eam(read_eam(potential, "Cu"))
        tracemalloc.start()
        atoms.get_forces()
        peaks.append(tracemalloc.get_traced_memory()[1] / len(atoms))
        tracemalloc.stop()
    assert peaks[1] < peaks[0] < 1e4
