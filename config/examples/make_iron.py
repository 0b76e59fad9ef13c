"""Computes iron_110.csv and the constants of iron.yaml from an embedded-atom potential.

The potential is Fe_mm.eam.fs, from Debian's lammps-data: M. I. Mendelev, S. Han, D. J. Srolovitz,
G. J. Ackland, D. Y. Sun and M. Asta, Philosophical Magazine 83, 3977-3994 (2003).

    apt-get install lammps-data
    pip install ase matscipy
    python make_iron.py /usr/share/lammps/potentials/Fe_mm.eam.fs
"""

import sys
from pathlib import Path

import numpy as np
from ase import units
from ase.build import bulk
from ase.constraints import FixedLine
from ase.lattice.cubic import BodyCenteredCubic
from ase.optimize import LBFGS
from matscipy.calculators.eam import EAM
from scipy.optimize import minimize_scalar

CALCULATOR = EAM(sys.argv[1], kind="eam/fs")


def crystal(a, strain=0.0):
    atoms = bulk("Fe", "bcc", a=a, cubic=True)
    atoms.set_cell(atoms.cell @ (np.eye(3) + strain), scale_atoms=True)
    atoms.calc = CALCULATOR
    return atoms


def elastic_constants(a, size=1e-3):
    """C11, C12 and C44 in GPa, by centred differences of the stress."""
    strain = size * np.array([[1, 0, 0], [0, 0, 0.5], [0, 0.5, 0]])
    response = (crystal(a, strain).get_stress() - crystal(a, -strain).get_stress()) / (2 * size * units.GPa)
    return response[0], response[1], response[3]


def fault_energy(a, slip):
    """The energy in J/m² of one {110} fault in 24 periodic layers, which relax along its normal only."""
    atoms = BodyCenteredCubic(
        directions=[[1, 1, 1], [1, 1, -2], [-1, 1, 0]], size=(1, 1, 12), symbol="Fe", latticeconstant=a
    )
    atoms.translate([0, 0, 0.5])
    atoms.calc = CALCULATOR
    perfect, cell = atoms.get_potential_energy(), atoms.cell.array.copy()
    atoms.set_constraint(FixedLine(range(len(atoms)), [0, 0, 1]))

    def relaxed(opening):
        atoms.set_cell(cell + np.outer([0, 0, 1], [slip * a * np.sqrt(3) / 2, 0, opening]))
        if not LBFGS(atoms, logfile=None).run(fmax=5e-4, steps=500):
            sys.exit(f"the layers did not relax at a slip of {slip} b")
        return atoms.get_potential_energy()

    faulted = minimize_scalar(relaxed, bounds=(-0.2, 0.4), options={"xatol": 1e-3}).fun
    return (faulted - perfect) / (cell[0, 0] * cell[1, 1]) / (units.J / units.m**2)


a = minimize_scalar(lambda a: crystal(a).get_potential_energy(), bounds=(2.7, 3), options={"xatol": 1e-8}).x
c11, c12, c44 = elastic_constants(a)
voigt, reuss = (c11 - c12 + 3 * c44) / 5, 5 / (4 / (c11 - c12) + 3 / c44)
shear, bulk_modulus = (voigt + reuss) / 2, (c11 + 2 * c12) / 3
print(f"a = {a:.5f} angstrom, C11 = {c11:.1f}, C12 = {c12:.1f}, C44 = {c44:.1f} GPa")
print(f"burgers: {a * np.sqrt(3) / 2:.4f} angstrom")
print(f"shear_modulus: {shear:.1f} GPa")
print(f"poisson: {(3 * bulk_modulus - 2 * shear) / (6 * bulk_modulus + 2 * shear):.3f}")
print(f"density: {crystal(a).get_masses().sum() / units.kg / (a / units.m) ** 3:.0f} kg/m^3")

rows = [f"{slip:.3f},{round(fault_energy(a, slip), 5) + 0:.5f}" for slip in np.linspace(0, 1, 41)]
header = [
    "# bcc iron, {110}<111>, relaxed along the normal of the fault. Made by make_iron.py",
    "# from the EAM potential of Mendelev et al., Philos. Mag. 83, 3977 (2003).",
    "slip (b),energy (J/m^2)",
]
Path(__file__).with_name("iron_110.csv").write_text("\n".join(header + rows) + "\n")
