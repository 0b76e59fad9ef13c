"""The atoms' own cores and Peierls stresses for the cases on which the method was developed, with their cost.

It needs `apt install lammps-data`. The expected values are from cylinders of radius 200 Å, and from slabs of
240 × 160 Å or more, with LAMMPS's forces.
"""

import warnings
from functools import cache
from time import process_time

from model_metal import REAL
from references.cylinders import METALS
from timing import machine, table

from weertman.materials import Material, compute_crystal

# The element, the plane, the character, and the expected quartile width in Å and stress in MPa.
CASES = [
    ("Fe", None, 0, "", "1264 to 1289"),
    ("Fe", None, 90, "6.64", "83.9 to 85.6"),
    ("Fe", (1, 1, 2), 90, "", "563 to 574, and 382 to 390"),
    ("Al", None, 0, "6.50", "87.3 to 89.1"),
    ("Al", None, 60, "", "44.1 to 45.4"),
    ("Al", None, 90, "13.00", "7.09 to 7.30"),
    ("Cu", None, 0, "14.02", "2.69 to 2.80"),
    ("Cu", None, 30, "20.73", "0.15 or less"),
    ("Cu", None, 60, "", "2.15 to 2.28"),
    ("Cu", None, 90, "36.76", "0.15 or less"),
    ("Mg", None, 0, "11.84", "3.31 to 3.38"),
    ("Mg", None, 90, "24.21", "0.15 or less"),
    ("Mg", (0, 1, -1, 0), 90, "", "18.2 to 18.8"),
]


@cache
def crystal(element, plane):
    file, structure = METALS[element]
    return compute_crystal(REAL / file, element=element, structure=structure, plane=plane)


def timed(call):
    started = process_time()
    return call(), f"{process_time() - started:.1f} s"


def row(element, plane, character, width, stress):
    material = Material(crystal(element, plane), character=character)
    core, to_relax = timed(material.relaxed_core)
    friction, to_move = timed(material.peierls)
    name = f"{element}{f' {plane}' if plane else ''}, {character}°"
    return [
        name,
        f"{core.quartile_width * 1e10:.2f}",
        width,
        to_relax,
        repr(friction)[11:-1],
        stress,
        to_move,
    ]


if __name__ == "__main__":
    machine()
    warnings.simplefilter("ignore")
    header = ["core", "width (Å)", "expected", "time", "Peierls stress", "expected (MPa)", "time"]
    table("Real atoms in a flexible boundary", header, [row(*case) for case in CASES])
