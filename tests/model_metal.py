"""A small EAM potential of our own, from formulas, written in LAMMPS's three forms."""

from pathlib import Path

import numpy as np

REAL = Path("/usr/share/lammps/potentials")  # from Debian's lammps-data
UNSTABLE = 30  # a `strength` at which the fault lies below the perfect crystal
CUTOFF = 5.0
COUNT = 1000
R = np.arange(COUNT) * CUTOFF / (COUNT - 1)
RHO = np.arange(COUNT) * 0.06
SIZES = f"{COUNT} 0.06 {COUNT} {float(R[1])!r} {CUTOFF}"


def fading(r):
    x = np.clip((r - 4.2) / (CUTOFF - 4.2), 0, 1)
    return 1 - x**3 * (10 - 15 * x + 6 * x * x)


def embedding(rho):
    return -1.224 * np.sqrt(rho)


def density(r):
    return np.exp(-4.556 * (r / 2.556 - 1)) * fading(r)


def pair(r, strength=1.0):
    """A repulsion, with a bump at the third neighbours of hcp, which gives a fault its energy."""
    return (
        0.171 * np.exp(-10.96 * (r / 2.556 - 1)) + strength * 0.02 * np.exp(-(((r - 4.05) / 0.25) ** 2))
    ) * fading(r)


def numbers(values):
    return "\n".join(" ".join(f"{x:.16e}" for x in values[i : i + 5]) for i in range(0, len(values), 5))


def write_potential(path, strength=1.0):
    """Copper, in the form that the path's ending names. Where it can, another element comes first."""
    own = [embedding(RHO), density(R), R * pair(R, strength)]
    other = [2 * own[0], own[1] / 3, 5 * own[2]]
    if path.suffix == ".eam":
        charge = np.sqrt(own[2] / (27.2 * 0.529))
        parts = ["a model", "1 63.55 3.615 FCC", SIZES, *map(numbers, (own[0], charge, own[1]))]
    else:
        is_fs = path.suffix == ".fs"
        parts = ["a model", "", "", "2 Ni Cu", SIZES, "28 58.69 3.5 fcc", numbers(other[0])]
        parts += (1 + is_fs) * [numbers(other[1])]
        parts += ["1 63.55 3.6 fcc", numbers(own[0]), *is_fs * [numbers(other[1])], numbers(own[1])]
        parts += map(numbers, (other[2], 2 * own[2], own[2]))
    path.write_text("\n".join(parts) + "\n")
    return path
