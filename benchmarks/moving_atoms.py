"""Dislocations in LAMMPS's molecular dynamics at 0 K, beside the plain model with no drag.

It needs `apt install lammps lammps-data`, and takes about an hour of one core. Each cylinder is centred
ahead of its core, relaxed, strained at once by C⁻¹τ, and run at constant energy with its rim held.
"""

import sys
import warnings
from multiprocessing import Pool

import numpy as np
from ase.constraints import FixAtoms
from references.cylinders import (
    crystal_of,
    direction_of,
    medium_of,
    moved,
    place_of,
    relaxed,
    sites_of,
    slip_of,
)
from timing import machine, table

from weertman.materials import Material

CASES = [(element, character) for element in ("Cu", "Al") for character in (90, 0)]
STRESSES = 100, 300, 800  # in MPa
RADIUS = 300  # in Å
AHEAD = 80
RIM = 12
INTERVAL = 2  # in ps: the speed is the mean over the last one
DURATION = 10


def cylinder(material):
    atoms = material.core().to_atoms(f"{RADIUS + AHEAD} Å")
    atoms.set_constraint()
    x, y, _ = sites_of(atoms).T
    distances = np.hypot(x - AHEAD, y)
    atoms = atoms[distances < RADIUS]
    atoms.set_constraint(FixAtoms(mask=distances[distances < RADIUS] > RADIUS - RIM))
    atoms.set_positions(relaxed(atoms)[1].positions)
    return atoms


def strained(atoms, material, stress):
    """The atoms under a uniform shear stress along b. The line stays along z."""
    C = medium_of(material).tensor.reshape(9, 9)
    load = stress * np.outer(direction_of(material.character), [0, 1, 0])
    strain = (np.linalg.pinv(C, 1e-8) @ (load + load.T).ravel()).reshape(3, 3)
    gradient = np.tril(strain) + np.tril(strain, -1)
    middle = np.diagonal(atoms.cell) * [0.5, 0.5, 0]
    loaded = atoms.copy()
    for name in "positions", "sites":
        loaded.arrays[name] += (atoms.arrays[name] - middle) @ gradient.T
    loaded.cell[2, 2] *= 1 + gradient[2, 2]
    return loaded


def in_atoms(atoms, material, stress):
    loaded = strained(atoms, material, stress * 1e6)
    shift = loaded.positions - atoms.positions
    places = []
    for state in moved(loaded, INTERVAL, DURATION // INTERVAL)[-2:]:
        x, slip, _ = slip_of(atoms, state.positions - shift, direction_of(material.character))
        places.append(place_of(x, slip / (1e10 * material.burgers)))
    return (places[1] - places[0]) / INTERVAL / 10


def in_model(material, stress):
    run = material.transient(f"{stress} MPa", duration=f"{DURATION} ps", tol=3e-3)
    before, after = np.interp([DURATION - INTERVAL, DURATION], run.time * 1e12, run.position * 1e10)
    return (after - before) / INTERVAL / 10


def case(element, character):
    warnings.simplefilter("ignore")
    material = Material(crystal_of(element), character=character, drag=0)
    atoms = cylinder(material)
    cells = []
    for stress in STRESSES:
        theirs, ours = in_atoms(atoms, material, stress), in_model(material, stress)
        cells.append(f"{theirs:.3f}, {ours:.3f} ({ours / theirs - 1:+.0%})")
        print(element, character, stress, cells[-1], file=sys.stderr, flush=True)
    return [f"{element} {'edge' if character else 'screw'}", *cells, len(atoms)]


if __name__ == "__main__":
    machine()
    with Pool() as workers:
        rows = workers.starmap(case, CASES, 1)
    header = ["core", *(f"{stress} MPa" for stress in STRESSES), "atoms"]
    table(f"Speeds in km/s at {DURATION} ps: atoms, and the model", header, rows)
