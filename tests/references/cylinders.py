"""Cylinders of atoms from `to_atoms`, relaxed and run by LAMMPS. Lengths are in Å, and times in ps."""

import subprocess
import tempfile
import warnings
from functools import cache
from pathlib import Path
from typing import NamedTuple

import ase.io
import numpy as np
from model_metal import REAL
from scipy.interpolate import CubicSpline

from weertman.materials import compute_crystal

METALS = {
    "Cu": ("Cu_mishin1.eam.alloy", "fcc"),
    "Al": ("Al_mm.eam.fs", "fcc"),
    "Mg": ("Mg_mm.eam.fs", "hcp"),
    "Fe": ("Fe_mm.eam.fs", "bcc"),
}
NI_AL = "NiAlH_jea.eam.alloy"
STEP = 0.008
OPENING = """
units metal
boundary f f p
read_data atoms.data
pair_style eam/{style}
pair_coeff * * {file} {element}
neighbor 0.6 bin
group free id 1:{free}
group rim subtract all free
fix held rim setforce 0 0 0
compute energy all pe/atom
dump states all custom 1000000 states.* xu yu zu c_energy
dump_modify states sort id format float %.10f
"""


class State(NamedTuple):
    positions: np.ndarray
    energies: np.ndarray


@cache
def crystal_of(element):
    file, structure = METALS[element]
    with warnings.catch_warnings(action="ignore"):
        return compute_crystal(REAL / file, element=element, structure=structure)


def medium_of(material):
    return material._dislocation.medium


def rim_of(atoms):
    return np.isin(np.arange(len(atoms)), atoms.constraints[0].index)


def _states(atoms, commands):
    """Those that LAMMPS dumps, from the first."""
    elements = sorted(set(atoms.symbols))  # as ASE numbers the types
    file = NI_AL if elements == ["Al", "Ni"] else METALS[elements[0]][0]
    rim = rim_of(atoms)
    order = np.argsort(rim, kind="stable")
    opening = OPENING.format(
        style=file.split(".")[-1], file=REAL / file, element=" ".join(elements), free=np.sum(~rim)
    )
    with tempfile.TemporaryDirectory() as folder:
        ase.io.write(Path(folder, "atoms.data"), atoms[order], "lammps-data", masses=True, velocities=True)
        command = ["lmp", "-screen", "none", "-suffix", "opt"]
        subprocess.run(command, input=opening + commands, text=True, cwd=folder, check=True)
        paths = sorted(Path(folder).glob("states.*"), key=lambda path: int(path.suffix[1:]))
        tables = [np.loadtxt(path, skiprows=9)[np.argsort(order)] for path in paths]
    return [State(table[:, :3], table[:, 3]) for table in tables]


def relaxed(atoms):
    """The state before and after conjugate gradients, with the rim held."""
    check = 'if "$(fnorm) > 0.01" then "quit 1"'
    first, *_, last = _states(atoms, f"minimize 0 1e-3 20000 40000\n{check}\n")
    return first, last


def moved(atoms, interval, count):
    """The states at constant energy, from the start and then `interval` apart. The rim coasts."""
    steps = round(interval / STEP)
    return _states(
        atoms, f"dump_modify states every {steps}\nfix motion all nve\ntimestep {STEP}\nrun {count * steps}\n"
    )


def sites_of(atoms):
    """The perfect sites, from the core's line."""
    return atoms.arrays["sites"] - np.diagonal(atoms.cell) * [0.5, 0.5, 0]


def planes_of(atoms):
    """The atoms just above the slip plane, and those just below it."""
    y = sites_of(atoms)[:, 1]
    return [np.flatnonzero(abs(y - side * abs(y).min()) < 1e-3) for side in (1, -1)]


def slip_of(atoms, positions, along):
    """The x of a fine grid, the slip along a direction there, and the x of the lower plane's rows.

    It is the difference of splines through the two planes' displacements, against their displaced x.
    """
    sites = sites_of(atoms)
    period = atoms.cell[2, 2]
    displacements = positions - atoms.arrays["sites"]
    splines = []
    for plane in planes_of(atoms):
        rows = plane[np.unique(sites[plane, 0].round(4), return_index=True)[1]]
        moves = displacements[rows]
        moves[:, 2] = np.unwrap(moves[:, 2], period=period)
        moves[:, 2] -= period * np.round(moves[-1, 2] / period)  # far ahead, nothing has slipped
        places = sites[rows, 0] + moves[:, 0]
        splines.append(CubicSpline(places, moves @ along))
    x = np.linspace(places[0] + 20, places[-1] - 20, 20_001)
    return x, splines[0](x) - splines[1](x), places


def place_of(x, share):
    """The middle of the points where a quarter and three quarters of b are done."""
    return np.interp([0.25, 0.75], np.maximum.accumulate(share[::-1]), x[::-1]).mean()


def direction_of(character):
    """That of b."""
    return np.array([np.sin(np.radians(character)), 0, np.cos(np.radians(character))])
