"""Our EAM calculator: how its time and memory grow, and one call beside a step of LAMMPS's.

It needs `apt install lammps lammps-data`. Both keep their neighbour lists, and LAMMPS has its quickest style.
"""

import re
import subprocess
import tempfile
import tracemalloc
from pathlib import Path
from time import perf_counter

import ase.io
import numpy as np
from ase.build import bulk
from model_metal import REAL
from references.cylinders import METALS
from timing import machine, race, table

from weertman.materials.atoms.eam import Eam
from weertman.materials.atoms.eam_files import read_eam

STEPS = 30
SCRIPT = """
units metal
read_data atoms.data
pair_style eam/{style}/opt
pair_coeff * * {file} {element}
neighbor 0.3 bin
neigh_modify once yes
run {steps}
"""


def crystal(element, count):
    cell = bulk(element, METALS[element][1], cubic=True)
    atoms = cell.repeat(round((count / len(cell)) ** (1 / 3)))
    atoms.rattle(0.03)
    atoms.calc = Eam(read_eam(REAL / METALS[element][0], element))
    return atoms


def call(atoms):
    atoms.positions[0] += 1e-6
    atoms.get_forces()


def lammps_step(atoms, element):
    file, _ = METALS[element]
    script = SCRIPT.format(style=file.split(".")[-1], file=REAL / file, element=element, steps=STEPS)
    with tempfile.TemporaryDirectory() as folder:
        ase.io.write(Path(folder, "atoms.data"), atoms, "lammps-data")
        run = subprocess.run(["lmp"], input=script, text=True, cwd=folder, check=True, capture_output=True)
    return float(re.search(r"Loop time of (\S+)", run.stdout)[1]) / STEPS


def growth(count):
    atoms = crystal("Cu", count)
    tracemalloc.start()
    started = perf_counter()
    call(atoms)
    first = perf_counter() - started
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    (later,) = race(lambda: call(atoms))
    return [len(atoms), *(f"{value / len(atoms):.1f}" for value in (1e6 * first, 1e6 * later, peak / 1e3))]


def versus(element):
    atoms = crystal(element, 5000)
    call(atoms)
    ours, theirs = np.min(
        [[*race(lambda: call(atoms)), lammps_step(atoms, element)] for _ in range(3)], axis=0
    )
    return [element, len(atoms), f"{1e3 * ours:.1f} ms", f"{1e3 * theirs:.1f} ms", f"{ours / theirs:.1f}×"]


if __name__ == "__main__":
    machine()
    header = ["atoms", "first call (µs)", "later calls (µs)", "peak memory (kB)"]
    table("Copper, for each atom", header, [growth(count) for count in (10**3, 10**4, 10**5)])
    table(
        "One call", ["metal", "atoms", "ours", "LAMMPS", "ratio"], [versus(one) for one in ("Cu", "Al", "Fe")]
    )
