"""A γ-surface's table is read as the user says, and its own numbers object to a wrong reading."""

import warnings

import numpy as np
import pytest
from crystals import FCC, copper_energy, grid
from pytest import approx
from tables import OBTUSE, SIXTY

from weertman import AccuracyWarning
from weertman.materials import SlipSystem, gamma_surface

RECTANGLE = [[0.5, -0.5, 0], [0.5, 0.5, -1]]
B = 3.615 / 2**0.5  # in Å
PRISMATIC = SlipSystem({"a": "3.2 Å", "c": "5.12 Å"}, [0, 1, -1, 0], [1, 0, 0])
pytestmark = pytest.mark.filterwarnings("error::weertman.AccuracyWarning")


def surface_of(rows, system=FCC, **keys):
    keys = {"vectors": SIXTY, "slip_unit": "fraction", "energy_unit": "mJ/m^2"} | keys
    return gamma_surface(system, shifts=rows[:, :2], energies=rows[:, 2], **keys)


def assert_copper(surface, rel=1e-5):
    assert (surface.intrinsic_energy, surface.unstable_energy) == approx((0.044, 0.162), rel=rel)
    assert surface.gamma(0.3 * surface.burgers) == approx(copper_energy([0.15, -0.15, 0]) / 1e3, rel=rel)


def noisy(rows, share, seed=0):
    noise = share * np.ptp(rows[:, 2]) * np.random.default_rng(seed).standard_normal(len(rows))
    return rows + np.outer(noise, [0, 0, 1])


def cartesian(rows):
    return rows @ [[B, 0, 0], [B / 2, B * 3**0.5 / 2, 0], [0, 0, 1]]


def test_several_energies_at_one_shift_are_refused_unless_the_lowest_is_asked_for():
    rows = np.vstack([grid(SIXTY) * [1, 1, factor] + [0, 0, 9 * (factor - 1)] for factor in (1.4, 1, 1.1)])
    with pytest.raises(ValueError, match=r"point (\d+) and point (\d+) have the same shift.*`lowest: true`"):
        surface_of(rows)
    assert_copper(surface_of(rows, lowest=True))


def test_one_repeated_row_that_disagrees_is_named_with_its_twin(tmp_path):
    rows = grid(SIXTY)
    np.savetxt(tmp_path / "table", np.vstack([rows, rows[30] + [0, 0, 25]]), header="a1 a2 E")
    with pytest.raises(ValueError, match="line 32 and line 146 have the same shift"):
        gamma_surface(FCC, file=tmp_path / "table", vectors=SIXTY, slip_unit="fraction", energy_unit="mJ/m^2")


@pytest.mark.filterwarnings("ignore:.*ideal strength")
@pytest.mark.parametrize("seed", range(3))
def test_repeats_that_differ_by_the_noise_are_kept(seed):
    assert_copper(surface_of(noisy(np.tile(grid(SIXTY, ends=True), (2, 1)), 0.002, seed)), rel=0.03)


@pytest.mark.parametrize("share", [0.58, 0.8, 0.93])
def test_a_table_that_spans_no_cell_is_refused(share):
    rows = grid([RECTANGLE[0], share * np.array(RECTANGLE[1])], 16, ends=True)
    with pytest.raises(ValueError, match=r"point \d+ and point \d+, .* are a period apart"):
        surface_of(rows, vectors=RECTANGLE)


@pytest.mark.parametrize("ends", [True, False])
def test_a_small_steady_drift_is_taken_out_with_a_warning(ends):
    rows = grid(SIXTY, ends=ends)
    rows[:, 2] += rows[:, :2] @ [20, -12]
    with pytest.warns(AccuracyWarning, match="drifts by"):
        assert_copper(surface_of(rows), rel=1e-4)


MISREAD = {
    "Cartesian lengths": (
        cartesian(grid(SIXTY)),
        {"slip_unit": "Å"},
        {"cartesian": True},
        "`cartesian: true`",
    ),
    "Cartesian, coarse and noisy": (
        cartesian(noisy(grid(SIXTY, 8), 1e-3)),
        {"slip_unit": "Å"},
        {"cartesian": True},
        "`cartesian: true`",
    ),
    "lengths along the vectors": (
        grid(SIXTY) * [B, B, 1],
        {"slip_unit": "Å", "cartesian": True},
        {"cartesian": False},
        "`cartesian: false`",
    ),
    "indices from 1": (grid(SIXTY) * [12, 12, 1] + [1, 1, 0], {}, {"slip_unit": "index"}, "index"),
    "indices with end points": (grid(SIXTY, 10, True) * [10, 10, 1], {}, {"slip_unit": "index"}, "index"),
    "lengths taken for fractions": (grid(SIXTY) * [B, B, 1], {}, {"slip_unit": "Å"}, "`slip_unit: Å`"),
}


@pytest.mark.parametrize(("rows", "keys", "remedy", "words"), MISREAD.values(), ids=MISREAD)
def test_shifts_in_another_unit_are_refused_with_the_key_that_reads_them(rows, keys, remedy, words):
    rows = rows.round(9)
    with pytest.raises(ValueError, match=words) as caught:
        surface_of(rows, **keys)
    assert "noise" not in str(caught.value)
    assert_copper(surface_of(rows, **keys | remedy), rel=0.03)


@pytest.mark.parametrize(
    ("true", "given", "words"),
    [(SIXTY, OBTUSE, "60° apart"), (OBTUSE, SIXTY, "120° apart"), (RECTANGLE, RECTANGLE[::-1], "transposed")],
)
def test_a_missing_threefold_axis_gets_a_warning_with_the_cell_that_has_it(true, given, words):
    with pytest.warns(AccuracyWarning, match=f"lacks the threefold axis.*{words}") as caught:
        surface = surface_of(grid(true, 16), vectors=given)
    assert len(caught) == 1
    assert surface.gamma(0.3 * surface.burgers, 0.1 * surface.burgers) != approx(
        surface_of(grid(true, 16), vectors=true).gamma(0.3 * surface.burgers, 0.1 * surface.burgers), rel=0.01
    )


@pytest.mark.parametrize("seed", range(3))
def test_an_alloy_with_no_exact_symmetry_is_used_as_it_is(seed):
    rows = grid(SIXTY)
    phases = np.random.default_rng(seed).uniform(0, 2 * np.pi, 3)
    rows[:, 2] += 12 * np.cos(2 * np.pi * rows[:, :2] @ [[1, 0, 2], [0, 1, 1]] + phases).sum(axis=1)
    surface = surface_of(rows)
    assert np.ptp(1e3 * surface.gamma(*surface.slip) - rows[:, 2]) < 1e-2


@pytest.mark.parametrize("count", [4, 5, 6, 8])
@pytest.mark.parametrize("seed", range(2))
def test_a_coarse_noisy_table_is_not_taken_for_a_misread_one(count, seed):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*ideal strength")
        surface = surface_of(noisy(grid(SIXTY, count, ends=bool(seed)), 0.01, seed))
    assert surface.unstable_energy == approx(0.162, rel=0.2)


def prismatic_rows(first, second):
    x, y = np.reshape(np.meshgrid(first, second, indexing="ij"), (2, -1))
    energy = 220 * np.sin(np.pi * x) ** 2 + (600 + 90 * np.cos(2 * np.pi * x)) * np.sin(np.pi * y) ** 2
    return np.column_stack([x, y, energy])


HALF = np.linspace(0, 0.5, 7)
WHOLE = np.arange(12) / 12


@pytest.mark.parametrize(("first", "second"), [(HALF, HALF), (HALF, WHOLE), (WHOLE, HALF), (-HALF, HALF)])
def test_a_half_or_a_quarter_of_a_cell_is_mirrored(first, second):
    keys = {"system": PRISMATIC, "vectors": [[1, 0, 0], [0, 0, 1]]}
    with pytest.raises(ValueError, match="`mirror: true`"):
        surface_of(prismatic_rows(first, second), **keys)
    surface = surface_of(prismatic_rows(first, second), **keys, mirror=True)
    assert surface.unstable_energy == approx(0.22, rel=1e-4)
    assert 1e3 * surface.gamma(0.8 * 3.2e-10, 0.7 * 5.12e-10) == approx(
        prismatic_rows(0.8, 0.7)[0, 2], rel=1e-4
    )


@pytest.mark.parametrize(
    ("vectors", "ends"),
    [(RECTANGLE, (0.5, 1)), (RECTANGLE, (1, 0.5)), (RECTANGLE, (0.5, 0.5)), (SIXTY, (1, 0.5))],
)
def test_part_of_a_close_packed_plane_is_filled_by_the_mirrors_that_it_really_has(vectors, ends):
    rows = grid(vectors, 12)
    part = rows[(rows[:, :2] <= ends).all(axis=1)]
    assert_copper(surface_of(part, vectors=vectors, mirror=True))


def test_a_cut_along_no_mirror_of_the_crystal_is_refused():
    vectors = [[0.5, 0.5, -0.5], [1, -1, 0]]
    twinning = SlipSystem({"a": "3.16 Å"}, [1, 1, 2], vectors[0])
    with pytest.raises(ValueError, match="mirror lines that this plane has"):
        surface_of(prismatic_rows(HALF, WHOLE), twinning, vectors=vectors, mirror=True)
    surface = surface_of(prismatic_rows(WHOLE, HALF), twinning, vectors=vectors, mirror=True)
    assert surface.unstable_energy == approx(0.22, rel=1e-4)


def test_a_wide_list_of_points_is_no_matrix(tmp_path):
    rows = prismatic_rows(HALF, HALF)[:, [0, 1, 0, 1, *[2] * 12]] * np.r_[1, 1, 3.2, 5.12, 1:13]
    np.savetxt(tmp_path / "table", rows)
    keys = {
        "vectors": [[1, 0, 0], [0, 0, 1]],
        "slip_unit": "fraction",
        "energy_unit": "mJ/m^2",
        "mirror": True,
    }
    with pytest.raises(ValueError, match="columns are ambiguous"):
        gamma_surface(PRISMATIC, file=tmp_path / "table", **keys)
    surface = gamma_surface(PRISMATIC, file=tmp_path / "table", **keys, slip_column=[1, 2], energy_column=5)
    assert surface.unstable_energy == approx(0.22, rel=1e-4)
    assert surface.reading.startswith(
        "49 points in lines 1 to 49, columns 1, 2, 5; skipped: columns 3, 4, 6,"
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"shifts": np.zeros((20, 2)), "energies": np.zeros(21)}, r"shape \(20, 2\) and energies \(21,\)"),
        ({"energies": np.zeros(20)}, "without shifts, give a matrix"),
        ({"energies": [[0, np.nan, 1]] * 4}, r"energies\[0, 1\] is not finite"),
        ({"energies": [["a"]]}, "plain numbers"),
        ({"shifts": np.zeros((20, 2))}, "energies is missing"),
        ({"energies": np.zeros((600, 600))}, "360,000 points are more than the limit"),
    ],
)
def test_doubtful_arrays_are_refused_with_their_cause(keys, words):
    with pytest.raises(ValueError, match=words):
        gamma_surface(FCC, vectors=SIXTY, slip_unit="fraction", energy_unit="mJ/m^2", **keys)
