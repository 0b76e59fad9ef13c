"""Ni₃Al's four partials: the model's, beside those of atoms that LAMMPS relaxes from `to_atoms`.

It needs `apt install lammps lammps-data`, and some five minutes. A partial's place is where it has done
half of its quarter of b. Two starts show how far the lattice pins it.
"""

import warnings

import numpy as np
from model_metal import REAL
from references.cylinders import NI_AL, direction_of, relaxed, slip_of
from timing import machine, table

from weertman.materials import Material, compute_crystal

RADIUS = "200 Å"


def places(x, share):
    found = np.sort(np.interp([1 / 8, 3 / 8, 5 / 8, 7 / 8], np.maximum.accumulate(share[::-1]), x[::-1]))
    return ", ".join(f"{one:.1f}" for one in found - found[0])


def rows(crystal, name, character):
    for spacing, words in (None, "plain"), ("auto", "with the gradient term"):
        material = Material(crystal, character=character, plane_spacing=spacing)
        core = material.core()
        atoms = core.to_atoms(RADIUS)
        _, last = relaxed(atoms)
        x, slip, _ = slip_of(atoms, last.positions, direction_of(character))
        of_model = places(core.x * 1e10, core.slip / material.burgers)
        yield [f"{name}, {words}", of_model, places(x, slip / material.burgers / 1e10)]

    flexible = material.relaxed_core()
    yield [f"{name}, `relaxed_core`", "", places(flexible.x * 1e10, flexible.slip / material.burgers)]


if __name__ == "__main__":
    machine()
    warnings.simplefilter("ignore")
    crystal = compute_crystal(REAL / NI_AL, structure="L1_2", elements=["Ni", "Al"])
    found = [*rows(crystal, "screw", 0), *rows(crystal, "edge", 90)]
    table("The four partials (Å)", ["core", "the model", "atoms"], found)
