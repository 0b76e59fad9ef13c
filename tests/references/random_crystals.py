"""Seeded fcc crystals, each solved at a speed and again at the stress found."""

import warnings

import numpy as np

from weertman.materials import Material, SlipSystem, gamma_surface

# The range of the viscosity, as powers of ten of Pa·s/m: that of the copper example, and any.
USUAL, HEAVY = (5.7, 5.7), (5, 6.7)


def crystal(seed, drags=HEAVY):
    """A material's arguments, and a share of its limiting speed: one time in three, from 90 to 99 %."""
    rng = np.random.default_rng(seed)
    a, c44, zener = rng.uniform(3.5, 4.1), rng.uniform(25, 125), np.exp(rng.uniform(np.log(0.5), np.log(8)))
    shear = c44 / np.sqrt(zener)
    c12, unstable = shear * rng.uniform(1, 5), shear * a * rng.uniform(0.7, 1.8)
    ratio = np.exp(rng.uniform(np.log(0.03), np.log(0.9)))
    system = SlipSystem({"a": f"{a} Å"}, [1, 1, 1], [0.5, -0.5, 0])
    constants = {"C11": c12 + 2 * c44 / zener, "C12": c12, "C44": c44}
    arguments = {
        "fit": gamma_surface(system, intrinsic=f"{ratio * unstable} mJ/m^2", unstable=f"{unstable} mJ/m^2"),
        "elastic": {name: f"{value} GPa" for name, value in constants.items()},
        "density": f"{rng.uniform(2.5, 20)} g/cm^3",
        "character": rng.uniform(-90, 90),
        "drag": f"{10 ** rng.uniform(*drags)} Pa*s/m",
    }
    return arguments, rng.uniform(0, 0.99) if seed % 3 else rng.uniform(0.9, 0.99)


def outcome(seed, drags=HEAVY):
    """The status at the speed, that at the stress found, and how far the speed comes back from it."""
    arguments, share = crystal(seed, drags)
    with warnings.catch_warnings(action="ignore"):
        material = Material(**arguments)
        there = material.mobility(speed=f"{share * material.limiting_speed} m/s")
        if there.status[0] != "converged":
            return there.status[0], "", np.nan, np.nan
        back = Material(**arguments).mobility(f"{there.stress[0]} Pa")
    return there.status[0], back.status[0], back.speed[0] / there.speed[0] - 1, there.stress_uncertainty[0]
