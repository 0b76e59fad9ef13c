"""Every path of the steady solver returns one kind of core, in SI units."""

import pickle
from math import pi

import numpy as np
import pytest
from crystals import copper
from pytest import approx

from weertman.materials import GammaLine, Material, fit_gamma_line
from weertman.materials.model import Load

B = 2.5e-10
SLIPS = np.linspace(0, B, 21)
SINE = fit_gamma_line(GammaLine(SLIPS, 0.5 * np.sin(pi * SLIPS / B) ** 2, B))


def on_a_line(**more):
    return Material(SINE, shear_modulus="80 GPa", density="8 g/cm^3", character="screw", drag=0.5, **more)


MATERIALS = {
    "a line": on_a_line,
    "a line with the gradient term": lambda: on_a_line(plane_spacing="2 Å"),
    "a surface": lambda: copper("edge"),
}


@pytest.mark.parametrize("load", [(Load.STRESS, 0.0), (Load.STRESS, 2e8), (Load.SPEED, -800.0)])
@pytest.mark.parametrize("material", MATERIALS.values(), ids=MATERIALS)
def test_a_core_holds_its_slip_at_the_nodes_and_anywhere(material, load):
    point = material()._dislocation.at(*load)
    core = pickle.loads(pickle.dumps(point.core))
    assert (core.stress, core.speed) == (point.stress, point.speed)

    slip, density = core.at(core.x)
    assert slip[0] == approx(core.slip, abs=1e-7 * B)
    assert density[0] == approx(core.density, abs=1e-5 * abs(core.density).max())
    quartiles = core.centre + np.array([-0.5, 0.5]) * core.quartile_width
    shares = (core.at(np.array([-1.0, *quartiles, 0.0, 1.0]))[0][0] - core.well[0]) / core.burgers
    assert shares == approx([1, 0.75, 0.25, 0.5, 0], abs=1e-6)


@pytest.mark.parametrize("load", Load)
def test_a_sinusoids_core_at_rest_is_the_arctangent_of_peierls(load):
    core = on_a_line()._dislocation.at(load, 0.0).core
    width = 80e9 * B / (4 * pi * SINE.ideal_strength)
    x = width * np.linspace(-20, 20, 41)
    assert core.at(x)[0][0] == approx(B * (0.5 - np.arctan(x / width) / pi), abs=1e-6 * B)
    assert (core.half_width, core.quartile_width) == approx((width, 2 * width), rel=1e-6, abs=0)


def test_a_run_in_time_starts_with_the_widths_of_its_steady_core():
    material = copper("edge")
    steady = material.mobility(speed="500 m/s")
    run = material.transient("0.1 GPa", duration="0.2 ps", initial_speed="500 m/s")
    assert run.quartile_width[0] == approx(steady.quartile_width[0], rel=1e-8, abs=0)
    assert run.partial_distance[0] == approx(steady.partial_distance[0], rel=1e-5, abs=0)
