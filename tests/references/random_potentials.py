"""Seeded potentials and loadings, a third of them with an exact velocity."""

import numpy as np
from numpy import pi
from scipy.optimize.elementwise import find_root

from weertman import Custom, NotBistableError, Problem
from weertman.potentials.fourier import FourierPotential

ROUNDING = 1e-13


def loaded(potential, rng):
    """At a random loading, one time in three within 0.1 % to 10 % of a limit. None if it has a third well."""
    share = rng.uniform(0, 1) if rng.random() < 2 / 3 else 1 - 10 ** rng.uniform(-3, -1)
    problem = Problem(potential, share * potential.sigma_limits[rng.integers(2)])
    inside = np.linspace(problem.eta_r, problem.eta_l, 2001)[1:-1]
    return (
        (problem, None)
        if np.count_nonzero(np.diff(potential.force(inside, problem.sigma) > 0)) == 1
        else None
    )


def periodic(rng):
    n = np.arange(1, 6)
    weights, phases = 10 ** rng.uniform(-1, 1) * rng.uniform(0, 0.8, 5) / n**1.5, rng.uniform(0, 2 * pi, 5)
    weights[0], phases[0] = 2 * weights.max(), 0
    if rng.random() < 0.5:  # as a fitted γ-line would be given
        return loaded(FourierPotential(tuple(-weights * np.exp(1j * phases) / (2 * pi * n))), rng)
    return loaded(
        Custom(lambda eta: np.sin(2 * pi * np.multiply.outer(eta, n) + phases) @ weights, (-0.48, 1.48)), rng
    )


def unequal_wells(rng):
    size, barrier, (tilt, wave, pace) = (
        10 ** rng.uniform(-1, 1),
        rng.uniform(-0.6, 0.6),
        rng.uniform(-1, 1, 3),
    )

    def force(eta):
        return (
            size * (eta**2 - 1) * (eta - barrier) * np.exp(tilt * eta + 0.4 * wave * np.sin(4 * pace * eta))
        )

    return loaded(Custom(force, (-1.6, 1.6)), rng)


def manufactured(rng):
    """The force for which a random sum of arctangents, at a random c, is the exact solution."""
    share, poles = rng.dirichlet([3, 3, 3]), rng.uniform(-1, 1, 3) + 1j * rng.uniform(0.4, 1.5, 3)
    c = rng.choice([-1, 1]) * 10 ** rng.uniform(-1.5, 1)

    def front(angle):
        return np.angle(poles - np.tan(angle)[..., None]) @ share / pi  # from 0 to 1

    eta = (np.arange(512) + 0.5) / 512
    x = np.tan(find_root(lambda angle, eta: front(angle) - eta, (-pi / 2, pi / 2), args=(eta,)).x)
    pull = (1 / (x[:, None] - poles)) @ share / pi  # |∂x|η + i ∂xη
    n = np.arange(256)
    series = np.fft.rfft(c * pull.imag - pull.real)[:256] / 256 * np.exp(-1j * pi * n / 512) / (1 + (n == 0))
    potential = Custom(lambda eta: np.polyval(series[::-1], np.exp(2j * pi * eta)).real, (-0.002, 1.002))
    return Problem(potential, increasing=True), c


FAMILIES = (periodic, unequal_wells, manufactured)


def case(seed):
    """A problem, and its velocity if that is known exactly."""
    rng = np.random.default_rng(seed)
    while True:
        try:
            if found := FAMILIES[seed % 3](rng):
                return found
        except NotBistableError:
            pass
