"""The model copper, and γ-surfaces written out from their formulas, for several tests."""

import numpy as np
from numpy import pi

from weertman.materials import GammaLine, Material, SlipSystem, fit_gamma_line, gamma_surface

A = 3.615e-10
FCC = SlipSystem({"a": "3.615 Å"}, [1, 1, 1], [0.5, -0.5, 0])
ELASTIC = {"C11": "169.9 GPa", "C12": "122.6 GPa", "C44": "76.2 GPa"}
COPPER = {"elastic": ELASTIC, "density": "8.93 g/cm^3", "drag": "5e5 Pa*s/m"}
ENERGIES = {"intrinsic": "44 mJ/m^2", "unstable": "162 mJ/m^2"}


def copper(character, surface=None, **changes):
    return Material(surface or gamma_surface(FCC, **ENERGIES), character=character, **COPPER | changes)


def copper_energy(shift):
    """In mJ/m², at shifts on (111) in units of a."""
    k, phi = 278.0670003, -1.0167404554
    waves = 2 * pi * (2 * np.eye(3) - 2 / 3)
    return k * (3 * np.cos(phi) - np.cos(np.asarray(shift) @ waves + phi).sum(axis=-1))


def grid(vectors, count=12, ends=False, energy=copper_energy):
    """Two fractions and the energy, one row a point, with the second fraction running fastest."""
    steps = np.linspace(0, 1, count + ends, endpoint=ends)
    fractions = np.stack(np.meshgrid(steps, steps, indexing="ij"), axis=-1).reshape(-1, 2)
    return np.column_stack([fractions, energy(fractions @ np.array(vectors))])


def sinusoid(character):
    """An isotropic solid with b = 2.5 Å, τ₀ = 4 GPa, c_S = 2 km/s and c_L = 4 km/s."""
    slip = np.linspace(0, 1, 41)
    fit = fit_gamma_line(GammaLine(2.5e-10 * slip, np.sin(pi * slip) ** 2 / pi, 2.5e-10))
    return Material(
        fit, shear_modulus="40 GPa", poisson=1 / 3, density="10 g/cm^3", character=character, drag=0.1
    )
