"""Seeded γ-lines, each beside the solution for its own formula."""

import warnings

import numpy as np
from numpy import pi

from weertman import CamelHump
from weertman.materials import GammaFit, GammaLine, Material, fit_gamma_line
from weertman.potentials.fourier import FourierPotential

B = 2.5e-10
CONSTANTS = {
    "shear_modulus": "80 GPa",
    "poisson": 0.3,
    "density": "7900 kg/m^3",
    "character": "edge",
    "drag": 0.5,
}
QUANTITIES = ("ideal_strength", "speed", "half_width")


def peaked(rng):
    k = rng.choice([-1, 1]) * rng.uniform(0.3, 1.5)
    return lambda s: np.expm1(k * np.sin(pi * s) ** 2) / k


def asymmetric(rng):
    skew, pole = rng.uniform(-0.5, 0.5), rng.uniform(-0.4, 0.4)
    return lambda s: np.sin(pi * s + skew * np.sin(pi * s) ** 2) ** 2 / (1 + pole * np.cos(2 * pi * s))


def camel(rng):
    return CamelHump(rng.uniform(0.5, 3)).energy


def dissociated(rng):
    depth, sharp, off = (
        rng.uniform(0.4, 0.85),
        rng.uniform(1.5, 4),
        rng.uniform(-0.05, 0.05) * rng.integers(2),
    )
    return lambda s: np.sin(pi * s) ** 2 * (1 - depth * np.exp(-sharp * np.cos(pi * (s - off)) ** 2))


FAMILIES = (peaked, asymmetric, camel, dissociated)


def exact_fit(curve):
    """From 120 harmonics of the formula, with no regression."""
    z = np.fft.rfft(curve(np.arange(1024) / 1024))[1:121] / 512
    strength = FourierPotential(tuple(z)).sigma_limits[1]
    return GammaFit(
        FourierPotential(tuple(z / strength)), B, strength / B, 1.0, 0.0, np.zeros(0), np.zeros(0)
    )


def outcome(seed):
    """The number of points, and the error and the uncertainty of each quantity. NaN without a result."""
    rng = np.random.default_rng(seed)
    shape, slip = (
        FAMILIES[seed % 4](rng),
        np.linspace(0, 1, round(np.exp(rng.uniform(np.log(7), np.log(81))))),
    )
    height = rng.uniform(0.2, 0.9) / shape(np.linspace(0, 1, 201)).max()
    noise = rng.choice([0, 10 ** rng.uniform(-4, -2), rng.uniform(0, 0.02)])
    energy = height * shape(slip)
    energy = (energy + noise * energy.max() * rng.standard_normal(len(slip))).round(6)
    with warnings.catch_warnings(action="ignore"):
        truth = exact_fit(lambda s: height * shape(s))
        stress = f"{rng.uniform(0.01, 0.5) * truth.ideal_strength} Pa"
        try:
            fit = fit_gamma_line(GammaLine(slip * B, energy, B))
        except ValueError:
            return len(slip), "refused", *[np.nan] * 6
        ours, exact = (Material(one, **CONSTANTS).mobility(stress) for one in (fit, truth))
    ratios = (
        fit.ideal_strength / truth.ideal_strength,
        ours.speed[0] / exact.speed[0],
        ours.half_width[0] / exact.half_width[0],
    )
    stated = fit.ideal_strength_uncertainty, ours.speed_uncertainty[0], ours.half_width_uncertainty[0]
    status = ours.status[0] if exact.status[0] == "converged" else "no true front"
    return len(slip), status, *np.abs(np.subtract(ratios, 1)), *stated
