"""What a notebook may give to a material, and what it gets back."""

import pickle
import re
from inspect import get_annotations

import numpy as np
import pint
import pytest
from crystals import COPPER, FCC, A, copper
from pytest import approx
from running import ROOT

from weertman import Status
from weertman.materials import (
    GammaLine,
    GammaLineError,
    Material,
    SlipSystem,
    fit_gamma_line,
    gamma_surface,
    read_gamma_line,
)
from weertman.materials.model import Load
from weertman.materials.profile import CoreProfile
from weertman.materials.steady.point import Constants, Energies, SteadyPoint
from weertman.materials.transient.motion import Motion, TimeSeries
from weertman.results.variables import A_LINE, A_SURFACE, A_TRANSIENT, VARIABLES, File, Traits, variables_of
from weertman.solution import AccuracyWarning

B = 2.5e-10
SLIP = np.linspace(0, 1, 41)
SINE = fit_gamma_line(GammaLine(SLIP * B, np.sin(np.pi * SLIP) ** 2, B))
MATERIALS = {
    "line": lambda: Material(SINE, shear_modulus="80 GPa", density="8 g/cm^3", character="screw", drag=0.5),
    "surface": lambda: copper(30),
}
pytestmark = pytest.mark.filterwarnings("ignore:the core is narrower")


@pytest.fixture(params=MATERIALS)
def material(request):
    return MATERIALS[request.param]()


def test_a_result_goes_back_in(material):
    there = material.mobility(np.array([10, -200]), unit="MPa")
    assert there.stress.tolist() == [1e7, -2e8]
    for speeds in there.speed, there.to_xarray().speed, there.to_dataframe().speed, iter(there.speed):
        assert material.mobility(speed=speeds, unit="m/s").stress == approx(there.stress, rel=1e-8)
    assert material.mobility(0.01, unit="GPa").speed == approx(there.speed[:1], rel=1e-8)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"stress": ["1 MPa"], "unit": "MPa"}, "stress: with `unit`, give one plain number"),
        ({"stress": np.ones((2, 2)), "unit": "MPa"}, "flat list"),
        ({"stress": [True], "unit": "MPa"}, "plain number"),
        ({"stress": np.ones(2) * pint.UnitRegistry().GPa, "unit": "MPa"}, "plain number"),
        ({"speed": [np.nan], "unit": "m/s"}, "speed: nan is not finite.*converged"),
        ({"speed": [1], "unit": "MPa"}, "not the unit of a speed"),
        ({"speed": "all", "unit": "m/s"}, "there are none"),
        ({"stress": np.array([1.0, 2.0])}, "1.0 has no unit"),
    ],
)
def test_doubtful_loads_are_refused(arguments, words):
    with pytest.raises(ValueError, match=words):
        MATERIALS["line"]().mobility(**arguments)


@pytest.mark.parametrize("loads", [{"stress": [10, 1e5], "unit": "MPa"}, {"speed": [1, 9], "unit": "km/s"}])
def test_each_variable_of_the_summary_is_an_attribute(material, loads):
    law = material.mobility(**loads)
    assert len(law) == 2
    assert law.converged.tolist() == [True, False]
    for name, variable in law.to_xarray().variables.items():
        np.testing.assert_array_equal(getattr(law, name), variable.values)
        assert name in dir(law)
    with pytest.raises(AttributeError, match="half_widht"):
        _ = law.half_widht


def test_a_law_may_have_no_points(material):
    law = material.mobility([], unit="MPa")
    assert (len(law), len(law.to_dataframe()), repr(law)) == (0, 0, "<Mobility: no points>")


def test_a_material_tells_its_settings():
    material = copper("edge")
    assert (material.character, material.density) == (90, 8930)
    assert material.burgers == approx(A / 2**0.5, rel=1e-14, abs=0)


def test_a_material_and_its_law_pickle_after_it_has_solved(material):
    law = material.mobility(["0 MPa", "50 MPa"])
    material.mobility(speed="1 km/s")
    copy, copied_law = pickle.loads(pickle.dumps((material, law)))
    assert copy.mobility(["0 MPa", "50 MPa"]).speed.tolist() == law.speed.tolist()
    assert copied_law.to_dataframe().equals(law.to_dataframe())


@pytest.mark.parametrize(
    ("slip", "energy", "burgers", "words"),
    [
        (SLIP, np.ones(45), B, "41 slips and 45 energies"),
        (SLIP, np.ones(37), B, "41 slips and 37 energies"),
        (SLIP, np.ones((41, 2)), B, "energy: give an array of one dimension"),
        (SLIP, np.where(SLIP == 0.5, np.nan, SLIP), B, r"energy\[20\] is nan"),
        (["a"] * 41, SLIP, B, "slip: give an array of plain numbers"),
        (SLIP, SLIP, "2.5 Å", "burgers: give a number of metres"),
        (SLIP, SLIP, -B, "burgers"),
    ],
)
def test_arrays_that_are_no_gamma_line_are_refused(slip, energy, burgers, words):
    with pytest.raises(GammaLineError, match=words):
        GammaLine(slip, energy, burgers)


ARRAY = np.ones((6, 6))
UNITS = {"slip_unit": "b", "energy_unit": "J/m^2"}


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: copper(0, elastic=ARRAY), "elastic: expected .* a dict"),
        (lambda: SlipSystem(ARRAY, [1, 1, 1], [1, -1, 0]), "lattice: expected .* a dict"),
        (lambda: gamma_surface(FCC, file=ARRAY), "file: give the path of a file"),
        (lambda: gamma_surface(FCC, partial_path=ARRAY, **UNITS), "partial_path: give the path of a file"),
        (lambda: gamma_surface(ARRAY, file="x"), "give a SlipSystem"),
        (lambda: read_gamma_line(ARRAY, burgers="2 Å", **UNITS), "file: give the path of a file.*GammaLine"),
        (lambda: fit_gamma_line(ARRAY), "needs the result of read_gamma_line"),
        (lambda: Material(ARRAY, character=0, **COPPER), "needs the result of fit_gamma_line"),
        (lambda: Material(SINE, slip_system=ARRAY, character=0, **COPPER), "give a SlipSystem"),
        (lambda: copper(0, density=ARRAY), "density: .* is not a number and a unit"),
    ],
)
def test_an_array_in_the_wrong_place_gets_our_message(call, words):
    with pytest.raises((ValueError, TypeError), match=words):
        call()


def test_the_statuses_are_those_of_the_manual():
    manual = (ROOT / "docs" / "results.md").read_text(encoding="utf-8")
    table = manual.partition("## Statuses")[2].partition("\n#")[0]
    first_cells = "".join(re.findall(r"^\| (`.*?) \|", table, re.MULTILINE))
    assert set(re.findall(r"`(.*?)`", first_cells)) == set(Status)


def test_each_stored_variable_is_in_the_manual():
    manual = (ROOT / "docs" / "results.md").read_text(encoding="utf-8")
    assert [variable.name for variable in VARIABLES if f"`{variable.name}`" not in manual] == []


@pytest.mark.parametrize("fault", [A_LINE, A_SURFACE])
@pytest.mark.parametrize("motion", [Load.STRESS.traits, Load.SPEED.traits, A_TRANSIENT])
def test_each_stored_variable_of_a_material_is_typed_in_the_class_that_it_is_read_from(fault, motion):
    traits = fault | motion | Traits.GRADIENT
    is_transient = motion == A_TRANSIENT
    holders = {File.SUMMARY: Motion, File.TRAJECTORIES: TimeSeries}
    if not is_transient:
        holders = {File.SUMMARY: SteadyPoint, File.PROFILES: CoreProfile}
    for file, holder in holders.items():
        for name, variable in variables_of(traits, file).items():
            owner = holder
            if variable.is_constant(traits):
                owner = Energies if name in get_annotations(Energies) else Constants
            is_property = isinstance(getattr(owner, name, None), property)
            assert name in get_annotations(owner) or is_property, (name, owner)


def test_a_line_beyond_its_subsonic_branch_keeps_only_the_papers_variables():
    with pytest.warns(AccuracyWarning, match="drag is 1e-09"):
        material = Material(SINE, shear_modulus="80 GPa", density="8 g/cm^3", character="screw", drag=1e-9)
    law = material.mobility(0.9 * SINE.ideal_strength, unit="Pa")
    assert law.status == ("beyond the subsonic branch",)
    assert law.velocity == approx([0.9 / 0.19**0.5])
    assert np.isnan([law.speed, law.half_width, law.quartile_width]).all()
