"""Aluminium's screw, relaxed by `relaxed_core` and in matscipy's cylinder.

It needs `pip install matscipy atomman`.
The peer gets our constants and our partials' distance. It is tried with three optimisers, at ever larger
radii and tighter tolerances, until its width is as close as we require of ours.
"""

import warnings
from itertools import product
from time import process_time

import numpy as np
from ase.constraints import FixAtoms
from ase.optimize import LBFGS
from ase.optimize.precon import Exp, PreconLBFGS
from ase.optimize.sciopt import SciPyFminCG
from matscipy.calculators.eam import EAM
from matscipy.dislocation import FCCScrew110Dislocation
from model_metal import REAL
from references.cylinders import crystal_of
from scipy.interpolate import CubicSpline
from timing import machine, table

from weertman.materials import Material

WIDTH = 6.50  # in Å, in a cylinder of radius 200 Å
CLOSE = 0.15
RADII = 20, 25, 35, 45  # with a rim of 10 Å
FORCES = 1e-2, 1e-3  # the largest that is left, in eV/Å
OPTIMISERS = {
    "PreconLBFGS": lambda atoms: PreconLBFGS(atoms, precon=Exp(A=3, mu=1.0), use_armijo=True, logfile=None),
    "LBFGS": lambda atoms: LBFGS(atoms, alpha=10, logfile=None),
    "CG": lambda atoms: SciPyFminCG(atoms, alpha=10, logfile=None),
}


def width_of(perfect, moved, b):
    y = perfect.positions[:, 1]
    moves = moved.positions[:, 2] - perfect.positions[:, 2]
    levels = np.unique(y.round(3))
    below = levels[np.searchsorted(levels, perfect.info["core_positions"][0][1]) - 1 :][:2]
    splines = []
    for level in below:
        rows = np.flatnonzero(abs(y - level) < 0.01)
        rows = rows[np.unique(perfect.positions[rows, 0].round(3), return_index=True)[1]]
        splines.append(CubicSpline(moved.positions[rows, 0], np.unwrap(moves[rows], period=b)))
    x = np.linspace(splines[0].x[1], splines[0].x[-2], 4001)
    share = (splines[1](x) - splines[0](x)) / b
    share = abs(share - share[0].round())
    return np.ptp(np.interp([0.25, 0.75], np.maximum.accumulate(share), x))


def peer(crystal, optimiser, radius, force):
    started = process_time()
    b = crystal.surface.burgers * 1e10
    constants = (crystal.elastic[name] / 1e9 for name in ("C11", "C12", "C44"))
    dislocation = FCCScrew110Dislocation(b * 2**0.5, *constants, symbol="Al")
    perfect, atoms = dislocation.build_cylinder(radius, partial_distance=2, verbose=False)
    atoms.set_constraint(FixAtoms(mask=atoms.arrays["fix_mask"]))
    atoms.calc = EAM(str(REAL / "Al_mm.eam.fs"), kind="eam/fs")
    OPTIMISERS[optimiser](atoms).run(force, 1000)
    seconds = process_time() - started
    perfect.info.update(atoms.info)
    return seconds, width_of(perfect, atoms, b), len(atoms)


def ours(crystal):
    started = process_time()
    core = Material(crystal, character="screw").relaxed_core()
    return process_time() - started, core.quartile_width * 1e10, len(core.atoms)


if __name__ == "__main__":
    machine()
    warnings.simplefilter("ignore")
    crystal = crystal_of("Al")
    peer(crystal, "LBFGS", 20, 1.0)  # which loads its libraries
    runs = {"ours": min(ours(crystal) for _ in range(3))}
    for optimiser in OPTIMISERS:
        for radius, force in product(RADII, FORCES):
            run = peer(crystal, optimiser, radius, force)
            if abs(run[1] - WIDTH) < CLOSE:
                break
        runs[f"matscipy, {optimiser}, {radius} Å, to {force:g} eV/Å"] = run
    least = runs["ours"][0]
    rows = [
        [name, count, f"{width:.2f}", f"{time:.2f} s", f"{time / least:.0f}×"]
        for name, (time, width, count) in runs.items()
    ]
    table("Aluminium's screw", ["method", "atoms", "width (Å)", "time", "over ours"], rows)
