"""The package beside a dense solver that shares no code with it."""

import numpy as np
import pytest
from pytest import approx
from references.dense import fcc_core

from weertman.materials import Material, SlipSystem, gamma_surface

COPPER = {"a": 3.615, "constants": (169.9, 122.6, 76.2), "density": 8.93}
COPPER |= {"k": 2.780670003, "phi": -1.0167404554}


@pytest.mark.parametrize(
    ("character", "speed", "length", "stress", "width"),
    [(0, 0, 7, 0, 12.57155699), (30, 1, 9, 74.582709, 16.6740956), (90, 2.4, 14, 419.196173, 27.7855531)],
)
def test_the_dense_solver_gives_the_model_coppers_values(character, speed, length, stress, width):
    core = fcc_core(**COPPER, character=character, speed=speed, length=length)
    assert 1e3 * core.stress == approx(stress, rel=1e-7, abs=1e-8)
    assert core.quartile_width == approx(width, rel=1e-7)


@pytest.mark.parametrize(("character", "speed"), [(0, 0.0), (-55, 1.3), (72, -2.0)])
def test_another_crystal_agrees_with_the_dense_solver(character, speed):
    k = 2.0
    phi = -0.93
    t = np.linspace(0, 2 * np.pi / 3, 200_001)
    path = k * (3 * np.cos(phi) - 2 * np.cos(t + phi) - np.cos(2 * t - phi))
    system = SlipSystem({"a": "3.9 Å"}, [1, 1, 1], [0.5, -0.5, 0])
    surface = gamma_surface(system, intrinsic=f"{path[-1]} GPa*Å", unstable=f"{path.max()} GPa*Å")
    elastic = {"C11": "140 GPa", "C12": "80 GPa", "C44": "55 GPa"}
    material = Material(surface, elastic=elastic, density="5 g/cm^3", character=character, drag="5e5 Pa*s/m")

    law = material.mobility(speed=f"{speed} km/s")
    core = fcc_core(3.9, (140, 80, 55), 5, k, phi, character, speed, length=7)
    assert law.stress[0] / 1e9 == approx(core.stress, rel=1e-7, abs=1e-11)
    assert law.quartile_width[0] * 1e10 == approx(core.quartile_width, rel=1e-7)
