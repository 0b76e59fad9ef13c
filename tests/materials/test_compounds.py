"""Compounds, random alloys and pressure. The expected values are from a separate program."""

import shutil
import warnings
from functools import cache

import numpy as np
import pytest
from ase.build import bulk
from ase.calculators.emt import EMT
from ase.filters import FrechetCellFilter
from ase.optimize import LBFGS
from model_metal import REAL
from pytest import approx

from weertman import AccuracyWarning
from weertman.materials import Lammps, Material, compute_crystal
from weertman.materials.atoms import eam
from weertman.materials.atoms.eam_files import read_eam

pytestmark = [
    pytest.mark.skipif(not REAL.exists(), reason="needs Debian's lammps-data"),
    pytest.mark.filterwarnings("ignore::weertman.AccuracyWarning"),
]
NI_AL = "NiAlH_jea.eam.alloy"
MAGNESIUM = {"structure": "hcp", "element": "Mg"}
NI3AL = {"structure": "L1_2", "elements": ["Ni", "Al"]}
CRYSTALS = {
    "Ni3Al": (NI_AL, NI3AL),
    "Ni3Al (001)": (NI_AL, NI3AL | {"plane": [0, 0, 1], "grid": 12}),
    "Ni3Al along n": (NI_AL, NI3AL | {"relax": "normal", "grid": 12}),
    "NiAl": (NI_AL, {"structure": "B2", "elements": ["Ni", "Al"], "burgers": [1, -1, 1]}),
    "Ni90Al10": (NI_AL, {"structure": "fcc", "composition": {"Ni": 90, "Al": 10}}),
    "Fe50V50": ("VFe_mm.eam.fs", {"structure": "bcc", "composition": {"Fe": 0.5, "V": 0.5}, "grid": 12}),
    "Cu at 20 GPa": ("Cu_mishin1.eam.alloy", {"structure": "fcc", "element": "Cu", "pressure": "20 GPa"}),
    "Mg c+a": ("Mg_mm.eam.fs", MAGNESIUM | {"plane": [1, 1, -2, 2], "burgers": ["-1/3", "-1/3", "2/3", 1]}),
    "Mg pyramidal": ("Mg_mm.eam.fs", MAGNESIUM | {"plane": [1, 0, -1, 1], "grid": 16}),
    "Mg narrow": ("Mg_mm.eam.fs", MAGNESIUM | {"plane": [0, 1, -1, 0], "cut": 1, "grid": 12}),
}


@cache
def counted(name):
    """A crystal, and the force calls that it took."""
    file, keys = CRYSTALS[name]
    calls = []
    calculate = eam.Eam.calculate
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(eam.Eam, "calculate", lambda *arguments: calls.append(calculate(*arguments)))
        return compute_crystal(REAL / file, **keys), len(calls)


def crystal(name):
    return counted(name)[0]


@pytest.mark.parametrize(
    ("name", "a", "constants"),
    [
        ("Ni3Al", 3.56765, [255.9, 135.3, 124.2]),
        ("NiAl", 2.86299, [231.1, 161.5, 155.1]),
        ("Ni90Al10", 3.53589, [246.3, 141.0, 124.9]),
        ("Fe50V50", 2.93605, [540.5, 232.5, 161.2]),
        ("Cu at 20 GPa", 3.47976, [268.6, 199.7, 118.3]),
    ],
)
def test_the_lattice_and_the_constants(name, a, constants):
    assert crystal(name).cell * 1e10 == approx(a * np.eye(3), abs=2e-4)
    assert crystal(name).stiffness[[0, 0, 3], [0, 1, 3]] / 1e9 == approx(constants, rel=5e-3)


@pytest.mark.parametrize(
    ("name", "shift", "energy"),
    [
        ("Ni3Al", ["1/2", "-1/2", 0], 209.8),
        ("Ni3Al", ["1/6", "-1/3", "1/6"], 171.9),
        ("Ni3Al", ["2/3", "-1/3", "-1/3"], 4.83),
        ("Ni3Al", [1, 0, -1], 0),
        ("Ni3Al", [0, 0, 0], 0),
        ("Ni3Al (001)", [0.5, -0.5, 0], 129.5),
        ("Ni3Al along n", ["2/3", "-1/3", "-1/3"], 9.86),
        ("NiAl", [0.5, -0.5, 0.5], 537.0),
        ("Ni90Al10", ["1/6", "-1/3", "1/6"], 36.04),
        ("Fe50V50", [0.25, -0.25, 0.25], 1003.6),
        ("Cu at 20 GPa", ["1/6", "-1/3", "1/6"], 22.79),  # it is 43.6 without PV
        ("Mg c+a", ["-1/6", "-1/6", "1/3", "1/2"], 203.4),
        ("Mg pyramidal", [0, 0.5, 0], 262.7),
        ("Mg pyramidal", ["1/4", "5/12", "-1/4"], 364),  # it is 423 if the atoms keep their symmetry
        ("Mg narrow", [0.5, 0, 0], 403.0),  # it is 85 if the shift may spread over the layers
    ],
)
def test_a_fault_at_its_ideal_shift(name, shift, energy):
    assert 1e3 * crystal(name).fault_energy(shift) == approx(energy, rel=5e-3, abs=0.05)


def test_a_shift_out_of_the_plane_is_refused():
    with pytest.raises(ValueError, match=r"shift: .* does not lie in the plane"):
        crystal("Ni3Al").fault_energy([1, 0, 0])


@pytest.mark.parametrize(
    ("name", "screw", "edge", "calls"),
    [
        ("Ni3Al", 42.60, 64.22, 790),
        ("NiAl", 11.95, 28.52, 1100),
        ("Ni90Al10", 28.94, 68.16, 490),
        ("Cu at 20 GPa", 27.21, 97.68, 490),
        ("Mg c+a", 15.08, 20.50, 3240),
    ],
)
def test_the_static_cores_and_their_cost(name, screw, edge, calls):
    widths = [Material(crystal(name), character=one).mobility().quartile_width[0] for one in (0, 90)]
    assert 1e10 * np.array(widths) == approx([screw, edge], rel=0.01)
    assert counted(name)[1] < 2 * calls


def test_the_wells_have_their_names_and_their_free_energies():
    wells = {well.name: 1e3 * well.energy for well in crystal("Ni3Al").wells}
    assert wells == approx({"SISF": 4.83, "CSF": 164.2, "APB": 202.4}, rel=5e-3)
    assert crystal("Ni3Al").wells[0].shift == approx([2 / 3, -1 / 3, -1 / 3], abs=1e-3)
    assert "CSF 165" in repr(crystal("Ni3Al"))
    assert [well.name for well in crystal("NiAl").wells] == ["APB"]
    assert [well.name for well in crystal("Ni90Al10").wells] == ["intrinsic"]
    assert 1e3 * crystal("Mg c+a").wells[0].energy == approx(192.4, rel=5e-3)
    assert 1e10 * np.array(crystal("Mg narrow").cuts) == approx([1.838, 0.919], abs=1e-3)


def test_the_map_marks_each_well_where_the_surface_has_it():
    surface = crystal("Ni3Al").surface
    stored = surface.to_xarray()
    assert surface.gamma(stored.well_slip, stored.well_slip_across) == approx(
        stored.well_energy.values, abs=1e-3
    )
    assert {text.get_text().split()[0] for text in surface.plot().axes[0].texts} == {"APB", "CSF", "SISF"}


def test_a_superdislocation_has_four_partials_and_is_warned_of_the_deeper_well():
    with pytest.warns(AccuracyWarning, match=r"deeper well of 4\.8\d mJ/m².* may be lower"):
        core = Material(crystal("Ni3Al"), character="edge").core()
    positions = np.array([1e10 * partial.position for partial in core.partials])
    assert positions - positions[0] == approx([0, 31.6, 71.2, 102.8], abs=0.3)
    assert 1e3 * np.array(core.fault_energies) == approx([168, 203, 168], abs=2)


def test_a_trial_through_that_well_gains_what_a_sum_of_arctangents_does():
    with pytest.warns(AccuracyWarning, match="a trial had") as caught:
        Material(crystal("Ni3Al"), character="edge", plane_spacing="auto")
    assert float(str(caught[0].message).split()[-3]) == approx(1000, rel=0.1)  # in meV/Å


@pytest.mark.parametrize("name", ["NiAl", "Ni90Al10", "Mg c+a"])
def test_a_core_through_the_deepest_well_has_no_such_warning(name):
    with warnings.catch_warnings(action="error"):
        Material(crystal(name), character="edge")


def test_layers_that_shuffle_beside_the_cores_fault_get_a_warning():
    with pytest.warns(AccuracyWarning, match=r"also shuffle.*from 14\d.* to 134"):
        compute_crystal(REAL / "Zr_mm.eam.fs", structure="hcp", element="Zr", plane=[0, 1, -1, 0])


def test_a_structure_that_changes_gets_a_warning_and_the_core_of_what_it_becomes():
    keys = {"elements": ["Ni", "Al"], "grid": 12}
    with pytest.warns(AccuracyWarning, match=r"structure changes .* P4/mmm to Pm-3m, with c/a = 0\.7071"):
        changed = compute_crystal(REAL / NI_AL, structure="L1_0", **keys)
    plain = compute_crystal(REAL / NI_AL, structure="B2", **keys)
    ours, expected = (Material(one, character=90).mobility().quartile_width for one in (changed, plain))
    assert ours == approx(expected, rel=1e-4, abs=0)


def test_an_alloys_constants_that_depend_on_the_strain_get_a_warning():
    with pytest.warns(AccuracyWarning, match="depend on the strain"):
        compute_crystal(REAL / "CuNi.eam.alloy", structure="fcc", composition={"Cu": 50, "Ni": 50}, grid=12)


@pytest.mark.parametrize("grid", [24, 6])  # the coarse one misses the well, which is found from the fit
def test_a_well_below_zero_is_refused(grid):
    with pytest.raises(ValueError, match=r"L1_0 CuNi is unstable.*below the perfect crystal"):
        compute_crystal(REAL / "CuNi.eam.alloy", structure="L1_0", elements=["Cu", "Ni"], grid=grid)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"burgers": [0.5, -0.5, 0]}, "no period of the crystal"),
        ({"burgers": [2, -2, 0]}, "it is 2 periods"),
        ({"structure": "B2", "plane": [1, 3, 5]}, "has no cut"),
        ({"plane": [1, 2**0.5, 0]}, "no lattice plane"),
        ({"cut": 1}, "the plane has 1"),
        ({"cut": "glide"}, "diamond's"),
        ({"cut": "wide"}, "did you mean widest"),
        ({"relax": "free"}, "choose from layers, normal"),
        ({"pressure": 5}, "pressure: .*unit"),
        ({"pressure": "1e5 GPa"}, "past the limit"),
        ({"pressure": "-80 GPa"}, "Ni3Al at -80 GPa is unstable"),
        ({"elements": None}, "elements is missing"),
        ({"elements": ["Ni"]}, "needs 2 different"),
        ({"elements": ["Ni", "Ni"]}, "needs 2 different"),
        ({"elements": ["Ni", "Cu"]}, "has no Cu"),
        ({"structure": "fcc"}, "one kind of atom"),
        ({"element": "Ni"}, "both set"),
        ({"elements": None, "composition": {"Ni": 0.75, "Al": 0.25}}, "is ordered"),
        ({"elements": None, "structure": "fcc", "composition": {"Ni": 9, "Al": 1}}, "add up to 10"),
        ({"elements": None, "structure": "fcc", "composition": {"Ni": 1.1, "Al": -0.1}}, "0 or more"),
    ],
)
def test_what_cannot_be_is_refused_with_the_reason(keys, words):
    with pytest.raises(ValueError, match=words):
        compute_crystal(REAL / NI_AL, **NI3AL | {"grid": 6} | keys)


def test_a_plane_that_opens_under_tension_is_refused():
    with pytest.raises(ValueError, match="opens into a crack"):
        compute_crystal(REAL / "Cu_mishin1.eam.alloy", structure="fcc", element="Cu", pressure="-20 GPa")


def test_an_average_atom_needs_an_alloys_eam_file():
    keys = {"structure": "fcc", "composition": {"Cu": 0.5, "Ni": 0.5}}
    with pytest.raises(ValueError, match="goes with eam alone"):
        compute_crystal(EMT(), **keys)
    with pytest.raises(ValueError, match=r"a \.eam file has one element"):
        compute_crystal(REAL / "Cu_u3.eam", **keys)


def random_cell(structure, a, shares, seed):
    atoms = bulk("X", structure, a=a, cubic=True).repeat(6)
    symbols = np.repeat(list(shares), np.round(len(atoms) * np.array(list(shares.values()))).astype(int))
    atoms.symbols = np.random.default_rng(seed).permutation(symbols)
    return atoms


def test_an_average_atom_has_the_energy_of_random_cells_on_ideal_sites():
    tables = read_eam(REAL / "VFe_mm.eam.fs", "Fe", "V")
    cells = [random_cell("bcc", 2.92, {"Fe": 0.5, "V": 0.5}, seed) for seed in range(12)]
    of_cells = np.mean([eam.Eam(tables).get_potential_energy(atoms) / len(atoms) for atoms in cells])
    ours = eam.Eam(tables.averaged([0.5, 0.5])).get_potential_energy(bulk("X", "bcc", a=2.92))
    assert ours == approx(-4.6786, abs=1e-4)  # one density for both would give -4.6984
    assert ours == approx(of_cells, abs=3e-3)


def test_an_average_atom_has_the_size_and_the_density_of_a_relaxed_random_cell():
    atoms = random_cell("fcc", 3.53, {"Ni": 0.9, "Al": 0.1}, 0)
    atoms.calc = eam.Eam(read_eam(REAL / NI_AL, "Ni", "Al"))
    LBFGS(FrechetCellFilter(atoms, hydrostatic_strain=True), logfile=None).run(2e-3)
    assert 1e10 * crystal("Ni90Al10").cell[0, 0] == approx(atoms.cell[0, 0] / 6, abs=2e-3)
    assert crystal("Ni90Al10").density == approx(
        atoms.get_masses().sum() / atoms.get_volume() * 1660.54, rel=2e-3
    )


def test_a_composition_of_one_element_is_that_element():
    keys = {"structure": "fcc", "grid": 6}
    alloy = compute_crystal(REAL / NI_AL, composition={"Ni": "100 %", "Al": 0}, **keys)
    assert repr(alloy) == repr(compute_crystal(REAL / NI_AL, element="Ni", **keys))


@pytest.mark.skipif(not shutil.which("lmp"), reason="needs LAMMPS")
@pytest.mark.parametrize("file", [NI_AL, "VFe_mm.eam.fs", "AlFe_mm.eam.fs"])
def test_two_elements_have_the_forces_that_lammps_gives(file):
    elements = {NI_AL: ["Al", "Ni"], "VFe_mm.eam.fs": ["Fe", "V"], "AlFe_mm.eam.fs": ["Al", "Fe"]}[file]
    atoms = random_cell("bcc", 2.9, dict.fromkeys(elements, 0.5), 0)
    atoms.rattle(0.1, seed=1)
    ours = eam.Eam(read_eam(REAL / file, *elements))
    style = f"pair_style eam/{file.rpartition('.')[2]}"
    theirs = Lammps([style, f"pair_coeff * * {REAL / file} {' '.join(elements)}"], elements)
    assert ours.get_stress(atoms) == approx(theirs.get_stress(atoms), abs=1e-8)
    assert ours.get_forces(atoms) == approx(theirs.get_forces(atoms), abs=1e-7)
    assert ours.get_potential_energy(atoms) == approx(theirs.get_potential_energy(atoms), abs=1e-6)


def test_a_compounds_atoms_are_in_its_formula_and_rest_far_from_the_core():
    atoms = Material(crystal("Ni3Al"), character="screw").core().to_atoms("70 Å")
    assert atoms.symbols.count("Ni") / len(atoms) == approx(0.75, abs=0.01)
    assert set(atoms.get_masses().round()) == {27, 59}
    x, y, _ = (atoms.positions - atoms.cell.diagonal() / 2).T
    forces = eam.Eam(read_eam(REAL / NI_AL, "Ni", "Al")).get_forces(atoms)
    assert np.abs(forces[(np.hypot(x, y) < 55) & (abs(y) > 20)]).max() < 0.03


def test_real_atoms_relax_around_a_superdislocation():
    relaxed = Material(crystal("Ni3Al"), character="screw").relaxed_core()
    assert relaxed.is_planar
    assert relaxed.slip[0] - relaxed.slip[-1] == approx(crystal("Ni3Al").surface.burgers, rel=0.05, abs=0)
    assert 1e10 * relaxed.partial_distance == approx(63.9, abs=4)  # as in a large cylinder of LAMMPS's
