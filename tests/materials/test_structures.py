"""A structure from a file or an `Atoms`: its origin, its axes, its order and its cell change no core."""

import pickle
from functools import cache

import ase.io
import numpy as np
import pytest
from ase import Atoms
from ase.build import bulk, make_supercell
from ase.calculators.emt import EMT
from ase.optimize import BFGS
from model_metal import REAL, write_potential
from pytest import approx
from scipy.spatial.transform import Rotation

from weertman import AccuracyWarning
from weertman.materials import Material, compute_crystal
from weertman.materials.elastic.stiffness import as_tensor
from weertman.materials.recipe_keys import read_recipe

needs_real = pytest.mark.skipif(not REAL.exists(), reason="needs Debian's lammps-data")
pytestmark = pytest.mark.filterwarnings("ignore::weertman.AccuracyWarning")
NI_AL = REAL / "NiAlH_jea.eam.alloy"


def ni3al():
    atoms = bulk("Ni", a=3.57, cubic=True)
    atoms.symbols[0] = "Al"
    return atoms


def monoclinic():
    """A superlattice of fcc nickel, with the space group C2/m."""
    atoms = make_supercell(bulk("Ni", a=3.56), [[1, 0, 0], [0, 1, -2], [0, 2, 1]])
    atoms.symbols[0] = "Al"
    return atoms


# The potential, the atoms, and the plane's normal and b in their own cell's three indices.
CASES = {
    "Ni3Al": (NI_AL, ni3al(), [1, 1, 1], [1, -1, 0]),
    "NiAl": (NI_AL, Atoms("NiAl", [[0, 0, 0], 3 * [1.43]], cell=3 * [2.86], pbc=True), [1, 0, 0], [0, 0, 1]),
    "Mg basal": (REAL / "Mg_mm.eam.fs", bulk("Mg"), [0, 0, 1], [1, 0, 0]),
    "Mg prismatic": (REAL / "Mg_mm.eam.fs", bulk("Mg"), [0, 1, 0], [1, 0, 0]),
    "Fe (112)": (REAL / "Fe_mm.eam.fs", bulk("Fe", cubic=True), [1, 1, 2], [0.5, 0.5, -0.5]),
    "monoclinic": (NI_AL, monoclinic(), [0, 0, 1], [1, 0, 0]),
}


def facts(crystal):
    """What no choice of axes may change. A mixed core also tells a surface from its mirror image."""
    material = Material(crystal, character=30)
    return [
        1e10 * material.mobility().quartile_width[0],
        material.energy_factor / 1e9,
        material.limiting_speed,
        crystal.surface.ideal_strength / 1e9,
        crystal.density,
        *(1e3 * well.energy for well in crystal.wells[:1]),
    ]


@cache
def as_given(name):
    potential, atoms, plane, burgers = CASES[name]
    return compute_crystal(potential, structure=atoms, plane=plane, burgers=burgers, grid=12)


def disguised(atoms, plane, burgers, seed):
    rng = np.random.default_rng(seed)
    repeats = np.zeros((3, 3), int)
    while not 0.5 < np.linalg.det(repeats) < 3.5:
        repeats = rng.integers(-2, 3, (3, 3))
    atoms = make_supercell(atoms, repeats)
    atoms = atoms[rng.permutation(len(atoms))]
    turn = Rotation.random(random_state=seed).as_matrix()
    atoms.set_cell(atoms.cell.array @ turn, scale_atoms=True)
    atoms.translate(rng.normal(0, 3, 3))
    return {"structure": atoms, "plane": repeats @ plane, "burgers": burgers @ np.linalg.inv(repeats)}


@needs_real
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", CASES)
def test_the_same_crystal_in_any_disguise_gives_the_same_core(name, seed):
    potential, *given = CASES[name]
    crystal = compute_crystal(potential, **disguised(*given, seed), grid=12)
    assert facts(crystal) == approx(facts(as_given(name)), rel=1e-3)


@needs_real
@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("Ni3Al", {"structure": "L1₂", "elements": ["Ni", "Al"]}),
        ("Ni3Al", {"structure": ni3al()}),
        ("Mg basal", {"structure": "hcp", "element": "Mg"}),
        ("Mg basal", {"structure": bulk("Mg", orthorhombic=True)}),
    ],
)
def test_a_prototype_and_the_default_plane_give_that_core_too(name, keys):
    crystal = compute_crystal(CASES[name][0], **keys, grid=12)
    assert facts(crystal) == approx(facts(as_given(name)), rel=1e-3)


@needs_real
def test_a_monoclinic_crystals_whole_stiffness_is_that_of_relaxed_atoms_and_reaches_the_solver():
    crystal = as_given("monoclinic")
    assert len(crystal.elastic) == 21
    plane = crystal._plane
    structure = plane.bulk.structure
    symbols = [plane.bulk.elements[kind].symbol for kind in structure.kinds]
    cell = crystal.cell * 1e10
    strain = 2e-3 * np.array(
        [[1, 0.3, -0.5], [0.3, -0.7, 0.2], [-0.5, 0.2, -0.3]]
    )  # the bulk modulus ripples with the strain
    stresses = []
    for deformation in np.eye(3) + strain, np.eye(3) - strain:
        atoms = Atoms(
            symbols,
            structure.basis @ cell @ deformation,
            cell=structure.primitive @ cell @ deformation,
            pbc=True,
        )
        atoms.calc = crystal._potential.probe()._calculator
        BFGS(atoms, logfile=None).run(1e-7)
        stresses.append(atoms.get_stress(voigt=False) * 160.21766e9)
    C = as_tensor(crystal.stiffness)
    assert np.tensordot(C, strain) == approx((stresses[0] - stresses[1]) / 2, abs=2e6)

    # Barnett and Lothe's integral, for an edge.
    b, _, normal = plane.glide.geometry.axes
    integral = np.zeros((3, 3))
    for angle in np.linspace(0, np.pi, 64, endpoint=False):
        m, n = np.cos(angle) * b + np.sin(angle) * normal, np.cos(angle) * normal - np.sin(angle) * b
        mm, mn, nn = (np.einsum("i,ijkl,l", one, C, other) for one, other in ((m, m), (m, n), (n, n)))
        integral += (mm - mn @ np.linalg.solve(nn, mn.T)) / 64
    assert Material(crystal, character=90).energy_factor == approx(b @ integral @ b, rel=1e-9)
    assert np.abs(crystal.stiffness[:3, 3:]).max() > 5e9  # which no orthorhombic crystal has


def summary_of(recipe):
    return recipe.name, len(recipe.structure.kinds), round(recipe.structure.neighbour_distance, 4)


NI3AL = ("AlNi3", 4, 2.5244)
SAVED = {
    "as it is": lambda text: text.encode(),
    "by Notepad": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "in UTF-16": lambda text: text.encode("utf-16"),
    "with blank lines": lambda text: f"{text}\n\n  \n".encode(),
    "with no last newline": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
@pytest.mark.parametrize("form", ["cif", "vasp", "extxyz", "lammps-data"])
def test_a_file_is_known_by_its_content_however_it_is_named_and_saved(tmp_path, form, save):
    path = tmp_path / "my $crystal@2.txt"
    ase.io.write(
        tmp_path / "plain",
        ni3al().repeat((2, 1, 1)),
        form,
        **{"masses": True} if form == "lammps-data" else {},
    )
    path.write_bytes(save((tmp_path / "plain").read_text()))
    assert summary_of(read_recipe({"structure": path})) == NI3AL


def test_any_other_format_of_ases_is_known_by_its_name(tmp_path):
    ase.io.write(tmp_path / "crystal.traj", ni3al())
    assert summary_of(read_recipe({"structure": str(tmp_path / "crystal.traj")})) == NI3AL


def test_a_lammps_file_without_masses_needs_its_types_named(tmp_path):
    path = tmp_path / "ni3al.data"
    ase.io.write(path, ni3al(), "lammps-data", specorder=["Ni", "Al"])
    with pytest.raises(ValueError, match="no masses"):
        read_recipe({"structure": path})
    assert summary_of(read_recipe({"structure": path, "elements": ["Ni", "Al"]})) == NI3AL


def test_rounded_thirds_and_a_left_handed_cell_are_the_same_crystal(tmp_path):
    potential = write_potential(tmp_path / "a.eam")
    atoms = bulk("Cu", a=3.6, cubic=True)
    expected = facts(compute_crystal(potential, structure="fcc", element="Cu", grid=6))
    atoms.positions[1] += 2e-3
    atoms.cell = atoms.cell[[1, 0, 2]]
    crystal = pickle.loads(pickle.dumps(compute_crystal(potential, structure=atoms, grid=6)))
    assert facts(crystal) == approx(expected, rel=1e-5)
    assert crystal.fault_energy(crystal.wells[0].shift) == approx(crystal.wells[0].energy, rel=1e-3)


def test_a_snapshot_that_has_lost_its_symmetry_finds_it_again(tmp_path):
    potential = write_potential(tmp_path / "a.eam")
    atoms = bulk("Cu", a=3.6, cubic=True)
    atoms.rattle(0.05)
    with pytest.warns(AccuracyWarning, match="from the space group P1 to Fm-3m"):
        crystal = compute_crystal(potential, structure=atoms, plane=[1, 1, 1], grid=6)
    assert facts(crystal) == approx(
        facts(compute_crystal(potential, structure="fcc", element="Cu", grid=6)), rel=1e-4
    )


def test_atoms_that_would_leave_their_sites_are_refused():
    doubled = Atoms("AgAu", [[0, 0, 0], [1.35, 0, 0]], cell=[2.7, 2.7, 2.7], pbc=True)
    doubled.set_cell([5.4, 2.7, 2.7], scale_atoms=True)
    with pytest.raises(ValueError, match="AgAu is unstable"):
        compute_crystal(EMT(), structure=doubled, grid=6)


@needs_real
def test_a_bcc_screw_is_known_in_any_cell():
    crystal = compute_crystal(REAL / "Fe_mm.eam.fs", structure=bulk("Fe"), grid=12)
    with pytest.warns(AccuracyWarning, match="a bcc screw"):
        Material(crystal, character="screw")


def changed(**attributes):
    atoms = ni3al()
    for name, value in attributes.items():
        setattr(atoms, name, value)
    return atoms


def rattled(atoms):
    atoms.rattle(0.1)
    return atoms


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"structure": changed(pbc=[True, True, False])}, "not periodic"),
        ({"structure": changed(cell=np.zeros(3))}, "not periodic"),
        ({"structure": changed(positions=np.full((4, 3), np.nan))}, "not a number"),
        ({"structure": changed(info={"occupancy": {"0": {"Al": 0.5, "Ni": 0.5}}})}, "partly occupied"),
        ({"structure": ni3al() + ni3al()}, "overlap"),
        ({"structure": bulk("Cu", a=36.0)}, "check its unit"),
        ({"structure": rattled(ni3al().repeat(3))}, "108 atoms, and the limit is 64"),
        ({"structure": ni3al().repeat(9)}, "2,916 atoms"),
        ({"structure": ni3al(), "elements": ["Ti", "Al"]}, "and not Ti and Al"),
        ({"structure": "absent.cif"}, "cannot read the file"),
        ({"structure": __file__}, "ASE reads no structure"),
        ({"structure": 3.5}, "structure: "),
    ],
)
def test_what_is_no_crystal_is_refused_at_once(keys, words):
    with pytest.raises(ValueError, match=words):
        read_recipe(keys)


def test_an_empty_file_is_called_so(tmp_path):
    (tmp_path / "POSCAR").write_text("\n")
    with pytest.raises(ValueError, match="the file is empty"):
        read_recipe({"structure": tmp_path / "POSCAR"})
