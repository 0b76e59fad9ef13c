"""Seeded γ-surfaces, sharp and smooth, that are given exactly on 8 to 12 points a side."""

import warnings

import numpy as np

from references.random_surfaces import UNITS, Case, basal, bcc_112, fcc_111, hump, prismatic
from weertman.materials import Material, SlipSystem, gamma_surface

WIDTHS = ("half_width", "quartile_width")


def two_humps(rng):
    second, across = rng.uniform([0, 0.8], [0.7, 2.5])
    system = SlipSystem({"a": "3.2 Å", "c": "5.2 Å"}, [0, 1, -1, 0], [1, 0, 0])
    return system, [[1, 0, 0], [0, 0, 1]], lambda f, g: hump(f) + second * hump(2 * f) + across * hump(g), 150


FAMILIES = (two_humps, fcc_111, prismatic, two_humps, basal, bcc_112)
# Each lowers the peaks from a level on, and so sharpens the wells.
SHARPENINGS = (np.tanh, np.log1p, lambda e: 2 * (np.sqrt(1 + e) - 1), np.arctan)


def outcome(seed):
    """The kind of cell, the count of false warnings of a drift, and each width's error and uncertainty."""
    case = Case(seed, FAMILIES)
    rng = case.rng
    if seed // len(FAMILIES) % 4:  # else it keeps the gentle shape of a `Case`
        *_, waves, height = case.family(np.random.default_rng(seed))
        sharpen = SHARPENINGS[rng.integers(len(SHARPENINGS))]
        level = rng.uniform(1.5, 5)
        case.energy = lambda f, g: height * level * sharpen(waves(f, g) / level)
    count = rng.integers(8, 13)
    shifts = np.mgrid[0:count, 0:count].reshape(2, -1) / count
    with warnings.catch_warnings(record=True, action="always") as caught:
        fit = gamma_surface(
            case.system, shifts=shifts.T, energies=case.energy(*shifts), vectors=case.vectors, **UNITS
        )
        ours, truth = (Material(one, **case.medium).mobility("0 Pa") for one in (fit, case.exact))
    errors = [abs(getattr(ours, name)[0] / getattr(truth, name)[0] - 1) for name in WIDTHS]
    stated = [getattr(ours, f"{name}_uncertainty")[0] for name in WIDTHS]
    drifts = sum("drifts" in str(warning.message) for warning in caught)
    return case.family.__name__, drifts, errors, stated
