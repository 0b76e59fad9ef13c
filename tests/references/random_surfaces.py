"""Seeded γ-surfaces of six kinds of plane, each from a formula that is no short Fourier series.

A formula gives mJ/m² at the fractions f and g of two periods, of which the first is b.
"""

import tempfile
import warnings
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy import pi

from weertman.materials import Material, SlipSystem, gamma_surface
from weertman.materials.faults.surface_fit import WavesFit
from weertman.materials.faults.waves import Waves
from weertman.materials.lattice import geometry_of
from weertman.materials.steady.at_rest import relative_energy
from weertman.materials.steady.corrector import Corrector
from weertman.materials.surface import finished

QUANTITIES = ("ideal_strength", "speed", "half_width", "quartile_width", "partial_distance")
UNITS = {"slip_unit": "fraction", "energy_unit": "mJ/m^2"}


def hump(t):
    return 1 - np.cos(2 * pi * t)


def close_packed(rng, faults):
    """Three shells of waves on a cell of 60°, with a fault at f = g = 1/3."""
    phase = -rng.uniform(*faults)
    second = rng.uniform(-0.04, 0.06)
    third = rng.uniform(-0.03, 0.03)
    third_phase = rng.uniform(-pi, pi)

    def energy(f, g):
        first = sum(np.cos(phase) - np.cos(2 * pi * t + phase) for t in (f, g, -f - g))
        root_three = hump(f - g) + hump(2 * f + g) + hump(f + 2 * g)
        double = sum(np.cos(third_phase) - np.cos(4 * pi * t + third_phase) for t in (f, g, -f - g))
        return first + second * root_three + third * double

    return energy


def fcc_111(rng):
    system = SlipSystem({"a": "3.8 Å"}, [1, 1, 1], [0.5, -0.5, 0])
    return system, [[0.5, -0.5, 0], [0, -0.5, 0.5]], close_packed(rng, (0.87, 1.04)), rng.uniform(250, 400)


def basal(rng):
    system = SlipSystem({"a": "3.2 Å", "c": "5.2 Å"}, [0, 0, 0, 1], [1, 0, 0])
    return system, [[1, 0, 0], [1, 1, 0]], close_packed(rng, (0.83, 1.0)), rng.uniform(150, 300)


def bcc_110(rng):
    across = rng.uniform(0.3, 0.9)
    system = SlipSystem({"a": "3 Å"}, [1, 1, 0], [0.5, -0.5, 0.5])
    vectors = [[0.5, -0.5, 0.5], [0.5, -0.5, -0.5]]
    return system, vectors, lambda f, g: hump(f) + hump(g) + across * hump(f - g), rng.uniform(150, 300)


def bcc_112(rng):
    skew, stiff, mixed = rng.uniform([-0.2, 1.5, -0.4], [0.2, 3, 0.2])

    def energy(f, g):
        return hump(f) * (1 + skew * np.sin(2 * pi * f)) + hump(g) * (stiff + mixed * hump(f + 0.1))

    system = SlipSystem({"a": "3 Å"}, [1, 1, 2], [0.5, 0.5, -0.5])
    return system, [[0.5, 0.5, -0.5], [1, -1, 0]], energy, rng.uniform(250, 400)


def prismatic(rng):
    """Half of them have a ridge along b, with a fault to each side."""
    dip, stiff, pull = rng.uniform([0, 2, 0], [0.4, 4, 2])

    def energy(f, g):
        beside = pull * stiff / 8 * hump(f) * hump(2 * g) / 2
        return hump(f) + dip * hump(2 * f) + stiff * hump(g) + stiff * hump(g) ** 2 / 4 - beside

    system = SlipSystem({"a": "3.2 Å", "c": "5.12 Å"}, [0, 1, -1, 0], [1, 0, 0])
    return system, [[1, 0, 0], [0, 0, 1]], energy, rng.uniform(80, 200)


def l12(rng):
    """The fcc surface on a doubled cell, and the order that makes its faults an APB, a CSF and an SISF."""
    disordered = close_packed(rng, (0.96, 1.03))
    order = rng.uniform(0.04, 0.12)

    def energy(f, g):
        return disordered(2 * f, 2 * g) + order * (hump(f) + hump(g) + hump(f + g))

    system = SlipSystem({"a": "3.57 Å"}, [1, 1, 1], [1, -1, 0])
    return system, [[1, -1, 0], [0, -1, 1]], energy, rng.uniform(400, 600)


FAMILIES = (fcc_111, basal, bcc_110, bcc_112, prismatic, l12)


def flattening(rng):
    """The plane opens at high shifts, which lowers the peaks: gently, or toward a level."""
    level = np.exp(rng.uniform(np.log(2.5), np.log(10)))
    if rng.random() < 0.5:
        return lambda e: level * np.log1p(e / level)
    return lambda e: e / np.sqrt(1 + (e / (1.5 * level)) ** 2 + e / (2 * level))


@dataclass
class Case:
    seed: int
    families: tuple = FAMILIES

    def __post_init__(self):
        self.rng = rng = np.random.default_rng(self.seed)
        self.family = self.families[self.seed % len(self.families)]
        self.system, self.vectors, waves, height = self.family(rng)
        flatten = flattening(rng)
        self.energy = lambda f, g: height * flatten(waves(f, g))
        shear = height * rng.uniform(0.12, 0.2)
        self.medium = {"density": "7 g/cm^3", "drag": "5e5 Pa*s/m", "character": rng.uniform(-90, 90)}
        if rng.random() < 0.4:
            self.medium["character"] = rng.choice([0, 90])
        zener = rng.uniform(0.7, 3)
        constants = {"C11": shear * (2 + 2 / zener**0.5), "C12": 2 * shear, "C44": shear * zener**0.5}
        if "c" in self.system.lattice:
            constants = {"C11": 4 * shear, "C12": 2 * shear, "C13": 1.6 * shear, "C33": 4.4 * shear}
            constants["C44"] = shear * rng.uniform(0.8, 1.3)
        self.medium["elastic"] = {name: f"{value} GPa" for name, value in constants.items()}

    @cached_property
    def exact(self):
        """The surface from the formula's own Fourier series, with no regression."""
        n = 64
        z = np.fft.fft2(self.energy(*np.mgrid[0:n, 0:n] / n)) / n**2 * 2e-3
        indices = np.stack(np.meshgrid(*[np.fft.fftfreq(n, 1 / n).astype(int)] * 2, indexing="ij"), axis=-1)
        is_kept = (indices @ [1, n] > 0) & (abs(z) > 1e-9 * abs(z).max())
        geometry = geometry_of(self.system)
        periods = geometry.in_plane(np.array([geometry.vector(vector) for vector in self.vectors]))
        waves = Waves(2 * pi * np.linalg.inv(periods).T, indices[is_kept], z[is_kept])
        return finished(geometry, WavesFit(waves, np.zeros((2, 0)), np.zeros(0)), {})

    def noisy(self, energy):
        noise = self.rng.choice([0, 10 ** self.rng.uniform(-4, -2), self.rng.uniform(0, 0.02)])
        return (energy + noise * np.ptp(energy) * self.rng.standard_normal(len(energy))).round(4)

    def table(self):
        """The points along each period, and the fit. A superlattice gets twice as many at least."""
        count = round(np.exp(self.rng.uniform(np.log(8 if self.family is l12 else 3.6), np.log(24))))
        f, g = np.mgrid[0:count, 0:count].reshape(2, -1) / count
        rows = [f, g, self.noisy(self.energy(f, g))]
        return count, fitted(self.system, "file", rows, vectors=self.vectors, **UNITS)

    def path(self):
        """The points along the leading partial, and the fit."""
        count = round(np.exp(self.rng.uniform(np.log(5), np.log(51))))
        share = np.linspace(0, 1, count)
        rows = [share, self.noisy(self.energy(share / 3, share / 3))]
        return count, fitted(self.system, "partial_path", rows, slip_unit="b", energy_unit="mJ/m^2")


def fitted(system, key, columns, **keys):
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        np.savetxt(Path(folder, "table.txt"), np.transpose(columns))
        try:
            return gamma_surface(system, **{key: Path(folder, "table.txt")}, **keys)
        except ValueError:
            return None


def errors_and_uncertainties(fit, exact, medium, stress):
    """Each of `QUANTITIES` beside the exact surface's, or NaN where either has no value."""
    with warnings.catch_warnings(action="ignore"):
        ours, truth = (Material(one, **medium).mobility(stress, unit="Pa") for one in (fit, exact))
    errors = [abs(np.ravel(getattr(ours, name) / getattr(truth, name))[0] - 1) for name in QUANTITIES]
    stated = [np.ravel(getattr(ours, f"{name}_uncertainty"))[0] for name in QUANTITIES]
    return ours.status[0] if truth.converged[0] else "no true front", errors, stated


def outcome(seed, form="table"):
    """The points, the status, and the error and the uncertainty of each quantity."""
    case = Case(seed, FAMILIES if form == "table" else (fcc_111,))
    count, fit = getattr(case, form)()
    if fit is None:
        return count, "refused", *np.full((2, len(QUANTITIES)), np.nan)
    stress = case.rng.uniform(0.002, 0.02) * case.exact.ideal_strength
    return count, *errors_and_uncertainties(fit, case.exact, case.medium, stress)


def least_eigenvalue(state):
    """The least real part in the whole spectrum but the front's shift, over the well's curvature."""
    size = state.v.size
    values = np.linalg.eigvals(state.bordered_matrix(0.0)[:size, :size])
    return np.delete(values, abs(values).argmin()).real.min() / state.softest


def lowest_from_kicks(dislocation, rng, kicks=6):
    """The most energy, in A b², that the static core loses by relaxing from kicks of up to b/4."""
    landscape = dislocation.landscape
    rest = dislocation._rest.found
    corrector = Corrector(landscape)
    gains = []
    for _ in range(kicks):
        theta = rest.rough.grid.theta
        waves = rng.standard_normal((2, 3)) @ np.cos(np.outer([0, 1, 3], theta) + rng.uniform(0, 7, (3, 1)))
        kick = waves * np.cos(theta / 2) ** 2 * [[0.3], [1]]
        start = rest.rough.kicked(kick / abs(kick).max() * rng.uniform(0.05, 0.25))
        with np.errstate(all="ignore"):
            other = corrector._with_nodes(corrector.patiently(start))  # with no test of its stability
        if other.estimate is not None:
            gains.append(relative_energy(rest.state, landscape) - relative_energy(other.state, landscape))
    return max(gains, default=np.nan), len(gains)


def stability(seed):
    """The static core's status and gain from kicks, and its least eigenvalue at rest and in motion."""
    case = Case(seed)
    with warnings.catch_warnings(action="ignore"):
        surface = case.exact if seed % 12 < 6 else case.table()[1] or case.exact
        material = Material(surface, **case.medium)
    dislocation = material._dislocation
    rest = dislocation._rest.found
    if rest.estimate is None:
        return str(rest.status), "", np.nan, 0, np.nan, np.nan
    speed = case.rng.uniform(-0.95, 0.95) * material.limiting_speed
    with np.errstate(all="ignore"):
        moving = dislocation._speed_search.find(speed, Corrector(dislocation.landscape))
    in_motion = np.nan if moving.estimate is None else least_eigenvalue(moving.state)
    gain, relaxed = lowest_from_kicks(dislocation, case.rng)
    return str(rest.status), str(moving.status), gain, relaxed, least_eigenvalue(rest.state), in_motion
