"""The package beside a dense solver that shares no code with it."""

import numpy as np
import pytest
from pytest import approx
from references.dense import Core, Surface, fcc_core, frame, stroh, tensor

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


NINE = ("C11", "C22", "C33", "C12", "C13", "C23", "C44", "C55", "C66")
ORTHORHOMBIC = ((2.85, 5.87, 4.96), (215, 199, 267, 47, 22, 108, 124, 73, 74))
TETRAGONAL = ((4.0, 4.0, 4.07), (187, 187, 182, 75, 72, 72, 109, 109, 81))


@pytest.mark.parametrize(("character", "speed"), [(0, 0.0), (90, 0.9), (-35, 1.2)])
@pytest.mark.parametrize(
    ("crystal", "plane", "vectors"),
    [
        (ORTHORHOMBIC, [0, 1, 0], [[1, 0, 0], [0, 0, 1]]),
        (ORTHORHOMBIC, [0, 2, 1], [[1, 0, 0], [0.5, -0.5, 1]]),
        (TETRAGONAL, [1, 1, 1], [[0.5, 0, -0.5], [0.5, -0.5, 0]]),
    ],
)
def test_a_crystal_with_nine_constants_agrees_with_the_dense_solver(
    crystal, plane, vectors, character, speed
):
    sides, constants = crystal
    indices = np.array([[1, 0], [0, 1], [1, 1]])
    z = np.array([-2.0, -3.0, -0.3 + 0.2j])  # in GPa·Å

    fractions = np.reshape(np.mgrid[:8, :8], (2, -1)).T / 8
    energies = (np.exp(2j * np.pi * fractions @ indices.T) @ z).real
    lattice = {name: f"{side} Å" for name, side in zip("abc", sides, strict=True)}
    surface = gamma_surface(
        SlipSystem(lattice, plane, vectors[0]),
        shifts=fractions,
        energies=energies,
        vectors=vectors,
        slip_unit="fraction",
        energy_unit="GPa*Å",
    )
    elastic = {name: f"{value} GPa" for name, value in zip(NINE, constants, strict=True)}
    material = Material(surface, elastic=elastic, density="9 g/cm^3", character=character, drag="5e5 Pa*s/m")
    law = material.mobility(speed=f"{speed} km/s")

    periods = np.array(vectors) * sides
    axes = frame(np.divide(plane, sides), periods[0], character)
    in_plane = periods @ axes[::2].T
    waves = 2 * np.pi * indices @ np.linalg.inv(in_plane).T
    A, radiation = stroh(tensor(*constants), axes, 9, speed)
    B = radiation + 0.5 * speed * np.eye(2)
    core = Core(Surface(waves, z), A, B, [np.zeros(2), in_plane[0]], [0], length=4)
    assert law.stress[0] / 1e9 == approx(core.stress, rel=1e-5, abs=1e-11)
    assert law.quartile_width[0] * 1e10 == approx(core.quartile_width, rel=1e-5)
