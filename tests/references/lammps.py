"""The energy, forces and stress that LAMMPS gives for an EAM file."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest
from ase import Atoms
from model_metal import REAL

needs_lammps = pytest.mark.skipif(
    not (shutil.which("lmp") and REAL.exists()), reason="needs lammps and lammps-data"
)
STYLES = {".eam": "eam", ".alloy": "eam/alloy", ".fs": "eam/fs"}
BARS = 1.6021765e6  # in one eV/Å³, as LAMMPS has it
CELL = """clear
units metal
atom_modify map yes sort 0 0
region box prism 0 {0[0][0]!r} 0 {0[1][1]!r} 0 {0[2][2]!r} {0[1][0]!r} {0[2][0]!r} {0[2][1]!r}
create_box 1 box
{atoms}
pair_style {style}
pair_coeff {coefficients}
thermo_style custom pe pxx pyy pzz pyz pxz pxy
run 0
print "$(pe:%.17g) $(pxx:%.17g) $(pyy:%.17g) $(pzz:%.17g) &
$(pyz:%.17g) $(pxz:%.17g) $(pxy:%.17g)" file totals{n}
write_dump all custom forces{n} fx fy fz modify sort id format float %.17g
"""


def rattled(distance, seed=0):
    """Eight atoms about so far apart, in a skewed cell that LAMMPS takes as it is."""
    rng = np.random.default_rng(seed)
    cell = distance * 2**0.5 * np.array([[2, 0, 0], [0.1, 1.02, 0], [-0.15, 0.07, 0.97]])
    sites = np.array([[0, 0, 0], [0.25, 0.5, 0], [0.25, 0, 0.5], [0, 0.5, 0.5]])
    fractions = np.vstack([sites, sites + np.array([0.5, 0, 0])]) + 0.1 + rng.uniform(-0.03, 0.03, (8, 3))
    return Atoms(8 * "X", scaled_positions=fractions, cell=cell, pbc=True)


def by_lammps(path, cases):
    """The energy, forces and stress for each element and its atoms. None if it cannot read the file."""
    style = STYLES[path.suffix]
    script = ""
    for n, (element, atoms) in enumerate(cases):
        lines = [
            "create_atoms 1 single {!r} {!r} {!r} units box".format(*one) for one in atoms.positions.tolist()
        ]
        coefficients = f"1 1 {path}" if style == "eam" else f"* * {path} {element}"
        cell = atoms.cell.array.tolist()
        script += CELL.format(cell, atoms="\n".join(lines), style=style, coefficients=coefficients, n=n)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").write_text(script)
        command = ["lmp", "-in", "in", "-log", "none"]
        if subprocess.run(command, cwd=folder, capture_output=True, timeout=60).returncode:
            return None
        results = []
        for n in range(len(cases)):
            energy, *pressure = np.loadtxt(Path(folder, f"totals{n}"))
            results.append(
                (energy, np.loadtxt(Path(folder, f"forces{n}"), skiprows=9), -np.array(pressure) / BARS)
            )
        return results
