"""Compounds, alloys, pressure and LAMMPS's pair styles: their values and their costs.

It needs `apt install lammps-data`, and an `lmp` with MEAM and SNAP, as from `pip install lammps[mpi]`.
"""

import warnings
from time import perf_counter

import numpy as np
from ase.build import bulk
from ase.spacegroup import crystal as from_space_group
from model_metal import REAL
from timing import machine, race, table

from weertman.materials import Lammps, Material, compute_crystal
from weertman.materials.atoms.eam import Eam
from weertman.materials.atoms.eam_files import read_eam
from weertman.materials.atoms.probe import Probe

NI_AL = REAL / "NiAlH_jea.eam.alloy"
COPPER = REAL / "Cu_mishin1.eam.alloy"
PARTIAL = [1 / 6, -1 / 3, 1 / 6]
THETA = from_space_group(
    ["Cu", "Al"], [(0, 0, 0.25), (0.158, 0.658, 0)], spacegroup=140, cellpar=[6.07, 6.07, 4.87, 90, 90, 90]
)
ADP = Lammps(["pair_style adp", "pair_coeff * * AlCu.adp Al Cu"], ["Al", "Cu"])
SW = Lammps(["pair_style sw", "pair_coeff * * Si.sw Si"], ["Si"])
MEAM = Lammps(
    ["pair_style meam", "pair_coeff * * library.meam AlS SiS MgS CuS FeS AlSiMgCuFe.meam AlS"], ["Al"]
)
SNAP = Lammps(["include Ta06A.snap"], ["Ta"])
NICKEL_ALUMINIUM = {"elements": ["Ni", "Al"]}
PYRAMIDAL = {"plane": [1, 1, -2, 2], "burgers": [-1 / 3, -1 / 3, 2 / 3, 1]}

# The potential, the structure, the other keys, and a shift.
CASES = {
    "Ni₃Al (111), APB": (NI_AL, "L1_2", NICKEL_ALUMINIUM, [0.5, -0.5, 0]),
    "NiAl (110) [1 −1 1], APB": (NI_AL, "B2", NICKEL_ALUMINIUM | {"burgers": [1, -1, 1]}, [0.5, -0.5, 0.5]),
    "Ni₉₀Al₁₀, intrinsic": (NI_AL, "fcc", {"composition": {"Ni": 90, "Al": 10}}, PARTIAL),
    "Fe₅₀V₅₀, b/2": (
        REAL / "VFe_mm.eam.fs",
        "bcc",
        {"composition": {"Fe": 50, "V": 50}},
        [0.25, -0.25, 0.25],
    ),
    "Cu at 20 GPa, intrinsic": (COPPER, "fcc", {"element": "Cu", "pressure": "20 GPa"}, PARTIAL),
    "Mg (11−22) c + a, b/2": (REAL / "Mg_mm.eam.fs", "hcp", {"element": "Mg"} | PYRAMIDAL, [-0.5, -0.5, 0.5]),
    "Si (`sw`), shuffle, b/2": (SW, "diamond", {"element": "Si"}, [0.25, -0.25, 0]),
    "θ Al₂Cu (`adp`), b/2": (ADP, THETA, {}, [0.25, -0.25, 0.25]),
    "Al (`meam`), intrinsic": (MEAM, "fcc", {"element": "Al"}, PARTIAL),
    "Ta (`snap`), b/2": (SNAP, "bcc", {"element": "Ta"}, [0.25, -0.25, 0.25]),
}
calls = []


def row(name, potential, structure, keys, shift):
    calls.clear()
    start = perf_counter()
    crystal = compute_crystal(potential, structure=structure, **keys)
    widths = [Material(crystal, character=one).mobility().quartile_width[0] for one in (0, 90)]
    cost = f"{len(calls)}, {perf_counter() - start:.1f} s"
    return [
        name,
        f"{crystal.cell[0, 0] * 1e10:.5f}",
        ", ".join(f"{one / 1e9:.1f}" for one in crystal.stiffness[[0, 0, 3], [0, 1, 3]]),
        f"{1e3 * crystal.fault_energy(shift):.2f}",
        ", ".join(f"{1e10 * one:.2f}" for one in widths),
        cost,
    ]


def call_costs():
    """Of the pipe and of our own EAM, on 60 atoms."""
    atoms = bulk("Cu").repeat((3, 4, 5))
    rng = np.random.default_rng(0)

    def hundred_calls(calculator):
        for _ in range(100):
            atoms.rattle(1e-3, rng=rng)
            calculator.get_stress(atoms)

    pipe = Lammps(["pair_style eam/alloy", f"pair_coeff * * {COPPER} Cu"], ["Cu"])
    ours = Eam(read_eam(COPPER, "Cu"))
    return 10 * race(lambda: hundred_calls(pipe), lambda: hundred_calls(ours))


if __name__ == "__main__":
    machine()
    warnings.simplefilter("ignore")
    calculated = Probe.as_calculated
    Probe.as_calculated = lambda *arguments: calls.append(1) or calculated(*arguments)
    header = ["crystal, fault", "a (Å)", "C11, C12, C44 (GPa)", "γ (mJ/m²)", "screw, edge (Å)", "calls, time"]
    table("Crystals", header, [row(name, *case) for name, case in CASES.items()])
    print(
        "\nA call on 60 atoms takes {:.1f} ms through the pipe, and {:.1f} ms in NumPy.".format(*call_costs())
    )
