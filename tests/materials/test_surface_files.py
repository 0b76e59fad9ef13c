"""A γ-surface saved in each ordinary way gives the surface that it holds."""

import json

import numpy as np
import pytest
from crystals import ENERGIES, FCC, A, copper, copper_energy, grid
from pytest import approx
from tables import OBTUSE, RECTANGLE, REVERSED, SIXTY, TABLE, fault_map, read, text, xml

from weertman.materials import Material, SlipSystem, gamma_surface

WIDTH = 36.24469663e-10  # of the static edge


def table(vectors, content=None, **keys):
    return text(grid(vectors)) if content is None else content, TABLE | {"vectors": vectors} | keys


LABELLED = np.column_stack([np.arange(12) / 12, grid(SIXTY)[:, 2].reshape(12, 12)])
ORDINARY = {
    "a cell of 60°": table(SIXTY),
    "a cell of 120°": table(OBTUSE),
    "the fault at two thirds": table(REVERSED),
    "a rectangular cell": table(RECTANGLE, text(grid(RECTANGLE, 16))),
    "end points": table(SIXTY, text(grid(SIXTY, ends=True))),
    "any order": table(SIXTY, text(np.random.default_rng(0).permutation(grid(SIXTY)))),
    "rounded shifts": table(SIXTY, "".join(f"{a:.2f} {b:.2f} {e}\n" for a, b, e in grid(SIXTY))),
    "lengths": table(SIXTY, text(grid(SIXTY) * [A / 2**0.5 * 1e10, A / 2**0.5 * 1e10, 1]), slip_unit="Å"),
    "a header, energy first, UTF-16": table(
        SIXTY,
        ("Cu (111)\nE (mJ/m²);a1;a2\n" + text(grid(SIXTY)[:, [2, 0, 1]], ";").replace(".", ",")).encode(
            "utf-16"
        ),
    ),
    "more columns": table(SIXTY, "a1,a2,energy,delta\n" + text(grid(SIXTY)[:, [0, 1, 2, 0]])),
    "total energies": table(
        SIXTY, text(grid(SIXTY) * [1, 1, 10 / 16021.76634] - [0, 0, 80]), energy_unit="eV", area="10 Å^2"
    ),
    "a matrix": table(OBTUSE, text(grid(OBTUSE)[:, 2].reshape(12, 12), " ")),
    "a matrix with end points": table(RECTANGLE, text(grid(RECTANGLE, 16, True)[:, 2].reshape(17, 17))),
    "a matrix with labels": table(SIXTY, "," + text([LABELLED[:, 0]]) + text(LABELLED)),
    "atomman's JSON": (json.dumps(fault_map()), {}),
    "atomman's XML": ('<?xml version="1.0" encoding="utf-8"?>\n' + xml(fault_map()), {}),
    "an iprPy record": (
        json.dumps({"calculation-stacking-fault-map-2D": {"key": "k", **fault_map(3.62)}}),
        {},
    ),
}


@pytest.mark.parametrize(("content", "keys"), ORDINARY.values(), ids=ORDINARY)
def test_an_ordinary_file_gives_the_surface_that_it_holds(tmp_path, content, keys):
    surface = read(tmp_path, content, **keys)
    assert (surface.intrinsic_energy, surface.unstable_energy) == approx((0.044, 0.162), rel=1e-5)
    assert copper(30, surface).mobility(speed="1 km/s").stress[0] == approx(74.582709e6, rel=1e-5)


PARTIAL = SlipSystem({"a": "3.615 Å"}, [1, 1, 1], ["1/6", "-1/3", "1/6"])
REFUSED = {
    "a partial for b": (*table(SIXTY, system=PARTIAL), "burgers is not a period"),
    "a vector out of the plane": (
        text(grid(SIXTY)),
        TABLE | {"vectors": [[1, 0, 0], SIXTY[0]]},
        "not lie in the plane",
    ),
    "nine points": (*table(SIXTY, text(grid(SIXTY, 3))), "too few points"),
    "a quarter of the cell": (*table(SIXTY, text(grid(SIXTY) * [0.4, 0.4, 1])), "too few points"),
    "no vectors": (text(grid(SIXTY)), TABLE, "a table needs vectors"),
    "a contradicted unit": (*table(SIXTY, "x,y,energy_J_m2\n" + text(grid(SIXTY))), "is headed"),
    "another lattice": (json.dumps(fault_map(4.05)), {}, "no vectors of this lattice"),
    "a map that is cut short": (json.dumps(fault_map())[:900], {}, "damaged or cut short"),
    "entities": ('<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>', {}, "defines entities"),
    "too large": (b"1 " * 5_000_001, {}, "limit of 10 MB"),
}


@pytest.mark.parametrize(("content", "keys", "words"), REFUSED.values(), ids=REFUSED)
def test_a_doubtful_file_is_refused_with_its_cause(tmp_path, content, keys, words):
    with pytest.raises(ValueError, match=words):
        read(tmp_path, content, **keys)


@pytest.mark.filterwarnings("ignore::weertman.AccuracyWarning")
@pytest.mark.parametrize("seed", range(4))
def test_a_noisy_surface_is_smoothed_made_symmetric_and_covered_by_its_uncertainty(tmp_path, seed):
    rows = grid(SIXTY, 18)
    rows[:, 2] += 0.005 * rows[:, 2].max() * np.random.default_rng(seed).standard_normal(len(rows))
    surface = read(tmp_path, text(rows), vectors=SIXTY, **TABLE)
    b = surface.burgers
    assert surface.gamma(0.3 * b, 0.1 * b) == approx(surface.gamma(0.7 * b, 0.1 * b), rel=1e-9)
    ours, exact = (copper("edge", one).mobility("20 MPa") for one in (surface, None))
    for name in "speed", "half_width":
        stated = getattr(ours, f"{name}_uncertainty")[0]
        assert abs(getattr(ours, name)[0] / getattr(exact, name)[0] - 1) < 3 * stated < 0.15


def test_an_asymmetric_surface_keeps_its_asymmetry(tmp_path):
    def energy(u):
        return copper_energy(u) + 15 * np.sin(2 * np.pi * u[:, 1]) ** 2 * np.sin(4 * np.pi * u[:, 1])

    surface = read(tmp_path, text(grid(SIXTY, energy=energy)), vectors=SIXTY, **TABLE)
    assert surface.gamma(0.3 * surface.burgers) == approx(
        energy(0.3 * np.array(SIXTY[:1]))[0] / 1e3, rel=1e-5
    )


@pytest.mark.parametrize(("unit", "length"), [("b", 1), ("Å", 3.615 / 6**0.5)])
def test_a_partials_path_gives_the_surface_that_it_lies_on(tmp_path, unit, length):
    share = np.linspace(0, 1, 21)
    rows = np.column_stack([share * length, copper_energy(np.outer(share, [1, -2, 1]) / 6)])
    (tmp_path / "path").write_text(text(rows))
    surface = gamma_surface(FCC, partial_path=tmp_path / "path", slip_unit=unit, energy_unit="mJ/m^2")
    assert copper("edge", surface).mobility("0 Pa").quartile_width[0] == approx(WIDTH, rel=1e-5, abs=0)


def test_a_path_that_does_not_end_at_the_fault_is_refused(tmp_path):
    share = np.linspace(0, 1, 21)
    (tmp_path / "path").write_text(
        text(np.column_stack([share, copper_energy(np.outer(share, [1, -2, 1]) / 6)]))
    )
    with pytest.raises(ValueError, match="the fault is at 1"):
        gamma_surface(FCC, partial_path=tmp_path / "path", slip_unit="Å", energy_unit="mJ/m^2")


@pytest.mark.parametrize("burgers", [[1, 0, 0], [0, 1, 0], ["-1/3", "-1/3", "2/3", 0]])
def test_the_basal_plane_is_built_from_two_energies_or_a_path(tmp_path, burgers):
    side = 3.615 / 2**0.5
    basal = SlipSystem({"a": f"{side!r} Å", "c": "4.2 Å"}, [0, 0, 0, 1], burgers)
    share = np.linspace(0, 1, 21)
    (tmp_path / "path").write_text(
        text(np.column_stack([share, copper_energy(np.outer(share, [1, -2, 1]) / 6)]))
    )
    surfaces = [
        gamma_surface(FCC, **ENERGIES),
        gamma_surface(basal, **ENERGIES),
        gamma_surface(basal, partial_path=tmp_path / "path", slip_unit="b", energy_unit="mJ/m^2"),
    ]
    medium = {
        "shear_modulus": "40 GPa",
        "poisson": 0.3,
        "density": "6 g/cm^3",
        "character": "edge",
        "drag": 1,
    }
    of_fcc, *of_basal = (Material(one, **medium).mobility("0 Pa").partial_distance[0] for one in surfaces)
    assert of_basal == approx([of_fcc, of_fcc], rel=1e-4, abs=0)


@pytest.mark.parametrize(
    ("sides", "length"),
    [({"a": "4 Å", "c": "4.07 Å"}, 12**0.5), ({"a": "4 Å", "b": "4 Å", "c": "4.07 Å"}, 8**0.5)],
)
def test_a_lattice_that_may_be_tetragonal_gets_a_warning_that_names_b(tmp_path, recwarn, sides, length):
    surface = read(
        tmp_path, text(grid(SIXTY)), SlipSystem(sides, [1, 1, 1], SIXTY[0]), vectors=SIXTY, **TABLE
    )
    assert surface.burgers == approx(length * 1e-10, rel=1e-12, abs=0)
    assert any("add `b` to `lattice`" in str(one.message) for one in recwarn) == ("b" not in sides)
