"""A crystal from an interatomic potential. The real ones are held against values from a separate program."""

import pickle
from functools import cache

import numpy as np
import pytest
from ase.build import bulk, fcc111
from ase.calculators.emt import EMT
from ase.constraints import FixedLine
from ase.optimize import BFGS
from model_metal import REAL, write_potential
from pytest import approx

from weertman import AccuracyWarning
from weertman.materials import Material, compute_crystal, gamma_surface

needs_real = pytest.mark.skipif(not REAL.exists(), reason="needs Debian's lammps-data")
pytestmark = pytest.mark.filterwarnings("ignore::weertman.AccuracyWarning")
FILES = {"Cu": "Cu_mishin1.eam.alloy", "Al": "Al_mm.eam.fs", "Fe": "Fe_mm.eam.fs", "Mg": "Mg_mm.eam.fs"}
STRUCTURES = {"Cu": "fcc", "Al": "fcc", "Fe": "bcc", "Mg": "hcp"}


@cache
def real(element, plane=None):
    return compute_crystal(REAL / FILES[element], element=element, structure=STRUCTURES[element], plane=plane)


def lengths(crystal):
    return [float(length.removesuffix("Å")) for length in crystal.slip_system.lattice.values()]


def gamma(crystal, along, across=0.0):
    return 1e3 * crystal.surface.gamma(along * crystal.surface.burgers, across * crystal.surface.burgers)


@needs_real
@pytest.mark.parametrize(
    ("element", "lattice", "constants", "density"),
    [
        ("Cu", [3.61493], [170.0, 122.7, 76.2], 8936),
        ("Al", [4.04526], [110.2, 61.4, 32.6], 2707),
        ("Fe", [2.85532], [243.3, 145.0, 116.0], 7967),
        ("Mg", [3.18421, 5.18442], [68.7, 26.1, 16.0, 69.7, 12.8], 1773),
    ],
)
def test_a_real_potentials_constants(element, lattice, constants, density):
    crystal = real(element)
    assert lengths(crystal) == approx(lattice, rel=1e-5)
    assert np.divide(list(crystal.elastic.values()), 1e9) == approx(constants, rel=0.015)
    assert crystal.density == approx(density, rel=5e-4)


@needs_real
@pytest.mark.parametrize(
    ("element", "energies"),
    [("Cu", [44.38, 162.1, 771.2]), ("Al", [127.08, 219.7, 471.0]), ("Mg", [44.15, 82.5, 246.0])],
)
def test_a_real_close_packed_planes_energies(element, energies):
    crystal = real(element)
    ours = [
        1e3 * crystal.surface.intrinsic_energy,
        1e3 * crystal.surface.unstable_energy,
        gamma(crystal, 0, 3**-0.5),
    ]
    assert ours == approx(energies, rel=5e-3)


@needs_real
@pytest.mark.parametrize(
    ("element", "plane", "energy"),
    [("Fe", None, 660.0), ("Fe", (1, 1, 2), 758.1), ("Mg", (0, 1, -1, 0), 169.5)],
)
def test_another_real_planes_energy_and_error_bar_whatever_its_kinks(element, plane, energy):
    crystal = real(element, plane)
    assert gamma(crystal, 0.5) == approx(energy, rel=5e-3)
    assert crystal.surface.ideal_strength_uncertainty < 0.02


@needs_real
@pytest.mark.parametrize(
    ("element", "plane", "character", "spacing", "width"),
    [
        ("Cu", None, 30, None, 18.79),
        ("Cu", None, 30, "auto", 19.90),
        ("Al", None, "edge", "auto", 11.96),
        ("Mg", None, "screw", "auto", 11.57),
        ("Fe", None, "edge", "auto", 8.44),
        ("Mg", (0, 1, -1, 0), "edge", None, 8.86),
    ],
)
def test_a_real_crystals_static_core(element, plane, character, spacing, width):
    law = Material(real(element, plane), character=character, plane_spacing=spacing).mobility()
    assert law.quartile_width * 1e10 == approx([width], abs=0.01)
    assert law.quartile_width_uncertainty[0] < 0.01


@needs_real
def test_constants_that_depend_on_the_strain_get_a_warning():
    with pytest.warns(AccuracyWarning, match="depend on the strain"):
        compute_crystal(REAL / FILES["Al"], element="Al", structure="fcc", grid=12)


@needs_real
@pytest.mark.parametrize(
    ("element", "structure", "words"),
    [
        ("Cu", "bcc", "not positive definite"),
        ("Cu", "hcp", "below the perfect"),
        ("Fe", "fcc", "below the perfect"),
    ],
)
def test_a_real_unstable_structure_is_refused(element, structure, words):
    with pytest.raises(ValueError, match=f"{structure} {element} is unstable.*{words}"):
        compute_crystal(REAL / FILES[element], element=element, structure=structure)


@cache
def silver(calculator=EMT, **keys):
    return compute_crystal(calculator(), element="Ag", structure="fcc", grid=6, **keys)


def test_a_calculators_crystal_is_that_of_ases_own_tools():
    crystal = compute_crystal(EMT(), element="Ag", structure="fcc", grid=12)
    (a,) = lengths(crystal)
    perfect = bulk("Ag", a=a)
    assert np.abs(EMT().get_stress(perfect)).max() < 1e-6

    energies = []
    for share in 0, 1 / 6:  # of the long diagonal, on the way to the fault
        slab = fcc111("Ag", (1, 1, 12), a=a, vacuum=8)
        slab.positions[6:] += share * (slab.cell[0] + slab.cell[1])
        slab.set_constraint(FixedLine(range(12), [0, 0, 1]))
        slab.calc = EMT()
        BFGS(slab, logfile=None).run(1e-4)
        energies.append(slab.get_potential_energy() / slab.cell.area(2) * 16021.766)
    assert gamma(crystal, 1 / 4, 3**-0.5 / 4) == approx(energies[1] - energies[0], rel=2e-3)
    assert crystal.plane_spacing == approx(a / 3**0.5 * 1e-10, rel=1e-12, abs=0)


class SinglePrecision(EMT):
    """With the rounding of a network whose atoms each carry some hundred eV."""

    def calculate(self, atoms, *arguments):
        rounded = atoms.copy()
        rounded.set_cell(np.float32(atoms.cell.array))
        rounded.positions = np.float32(atoms.positions)
        super().calculate(rounded, ["energy", "stress"])
        self.atoms = atoms.copy()
        self.results["energy"] = np.float32(self.results["energy"] - 5 * len(atoms))
        self.results["forces"] = np.float32(self.results["forces"] + 50) - 50
        self.results["stress"] = np.float32(self.results["stress"] + 50) - 50


class WithoutStress(EMT):
    implemented_properties = ("energy", "forces")


@pytest.mark.filterwarnings("error:the elastic constants depend")
@pytest.mark.parametrize("calculator", [SinglePrecision, WithoutStress])
def test_a_lesser_calculator_gives_the_same_crystal(calculator):
    crystal = silver(calculator)
    assert lengths(crystal) == approx(lengths(silver()), rel=1e-5)
    assert crystal.elastic == approx(silver().elastic, rel=5e-3)
    assert crystal.surface.intrinsic_energy == approx(silver().surface.intrinsic_energy, abs=3e-5)
    assert crystal.surface.unstable_energy == approx(silver().surface.unstable_energy, rel=1e-3)


@pytest.mark.parametrize("calculator", [SinglePrecision, WithoutStress])
def test_also_where_the_atoms_shuffle(calculator):
    keys = {"element": "Ag", "structure": "hcp", "plane": [1, 0, -1, 0], "grid": 6}
    ours, expected = (compute_crystal(one(), **keys) for one in (calculator, EMT))
    assert ours.elastic == approx(expected.elastic, rel=5e-3)
    assert ours.surface.energy == approx(expected.surface.energy, abs=5e-4)


@pytest.mark.parametrize("keys", [{"plane": (1, -1, 1)}, {"burgers": (0.5, 0.5, 0)}, {"plane": (-1, -1, -1)}])
def test_another_plane_of_the_kind_gives_the_same_core(keys):
    ours, usual = (Material(one, character=90).mobility() for one in (silver(**keys), silver()))
    assert ours.quartile_width == approx(usual.quartile_width, rel=1e-5, abs=0)


def test_the_leading_partial_is_on_the_side_that_two_energies_give_it(tmp_path):
    crystal = compute_crystal(write_potential(tmp_path / "a.eam"), element="Cu", structure="fcc", grid=6)
    from_energies = gamma_surface(crystal.slip_system, intrinsic="40 mJ/m^2", unstable="160 mJ/m^2")
    assert crystal.surface.side == from_energies.side


def test_a_close_packed_plane_takes_under_500_force_calls():
    class Counted(EMT):
        calls = 0

        def calculate(self, *arguments):
            self.calls += 1
            super().calculate(*arguments)

    calculator = Counted()
    compute_crystal(calculator, element="Ag", structure="fcc")
    assert 109 < calculator.calls < 500


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"structure": "bcc", "plane": [1, 3, 5]}, "has no cut"),
        ({"burgers": ["1/6", "-1/3", "1/6"]}, "no shortest lattice vector"),
        ({"burgers": [1, -1, 0]}, "no shortest lattice vector"),
        ({"plane": [1, 1, 1], "burgers": [0.5, 0.5, 0]}, "does not lie in the plane"),
        ({"structure": "wurtzite"}, "choose from fcc, bcc, hcp"),
        ({"element": "Silver"}, "no chemical symbol"),
        ({"element": "Fe"}, "the calculator failed on Fe"),
        ({"element": "Ni"}, "fcc Ni is unstable.*below the perfect crystal"),
        ({"grid": 1000}, "from 4 to 100"),
    ],
)
def test_what_the_recipe_cannot_do_is_refused_with_the_reason(keys, words):
    with pytest.raises(ValueError, match=words):
        compute_crystal(EMT(), **{"element": "Ag", "structure": "fcc", "grid": 6} | keys)


def test_a_crystal_is_a_material_with_rising_stresses_and_no_other_constants():
    material = pickle.loads(pickle.dumps(Material(silver(), character="screw", drag="2e-5 Pa*s")))
    assert material.mobility().stress.tolist() == material.mobility("auto").stress.tolist()
    with pytest.raises(ValueError, match="its own constants"):
        Material(silver(), character="screw", density="1 g/cm^3")
