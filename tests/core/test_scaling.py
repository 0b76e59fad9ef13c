"""The orders and best boxes of a summary, against known values and much finer grids."""

from functools import cache

import pytest
import xarray as xr
from pytest import approx
from references.random_grids import INDICATORS, finer_orders, grid, summary

from weertman.results.columns import Summary
from weertman.scaling import fit_scaling
from weertman.scaling.study import Scaling
from weertman.scaling.words import in_words

LENGTHS = [1.25 * 2**i for i in range(7)]
NODES = [64 * 2**i for i in range(7)]
NAN = float("nan")


def wide(potential="sinusoidal", tails="refined"):
    return solved_once(potential, tails)


@cache
def solved_once(potential, tails):
    return summary(potential=potential, tails=tails, order=[2, 3, 4], L_over_a=LENGTHS, m=NODES)


def words(dataset):
    return "\n".join(in_words(Scaling.of(Summary.of(dataset))))


@pytest.mark.parametrize(
    ("potential", "tails", "in_h", "in_L"),
    [
        ("sinusoidal", "refined", [2.00, 2.86, 3.78], [2.84, 2.94, 2.97]),
        ("sinusoidal", "constant", [1.71, NAN, NAN], [0.97, 1.05, 1.01]),
        ("cubic", "refined", [2.01, 5.5, 6.7], [2.18, 2.07, 2.07]),
    ],
)
def test_the_orders_are_those_of_another_fit(potential, tails, in_h, in_L):
    of_eta = fit_scaling(wide(potential, tails)).sel(indicator="eta")
    assert of_eta.order_in_h.values == approx(in_h, abs=0.15, nan_ok=True)
    assert of_eta.order_in_L.values == approx(in_L, abs=0.15)


def test_an_order_far_above_the_stencils_is_flagged_and_a_missing_one_is_explained():
    cubic = fit_scaling(wide("cubic")).sel(indicator="eta").order_in_h_message.values
    assert ["far above" in message for message in cubic] == [False, True, True]
    constant = fit_scaling(wide(tails="constant")).sel(indicator="eta", order=4)
    assert "add finer grids, and a larger L" in constant.order_in_h_message.item()


def test_the_best_box_keeps_hL_where_both_orders_are_three():
    best = fit_scaling(wide()).sel(indicator="eta", order=3, m=[64, 256, 1024, 4096])
    assert best.optimal_L_over_a.values.tolist() == [2.5, 5, 10, 20]
    assert best.optimal_hL.values == approx(2.5**2 / 64)
    assert best.least_error.values == approx([3.0e-4, 4.3e-5, 5.6e-6, 7.1e-7], rel=0.02)
    assert best.optimum_is_inside.all()


@pytest.mark.parametrize(("lengths", "way"), [(LENGTHS[:3], "larger L"), (LENGTHS[-3:], "smaller L")])
def test_an_optimum_at_the_edge_is_flagged_with_the_way_to_extend(lengths, way):
    part = wide().sel(order=3, L_over_a=lengths, m=[512, 1024])
    assert not fit_scaling(part).optimum_is_inside.sel(indicator="eta").any()
    assert f"2 of 2 optima are at the grid's edge: extend it to {way} " in words(part)


def test_the_order_of_dimensions_and_of_values_does_not_matter():
    shuffled = wide().transpose("m", "order", "L_over_a").isel(L_over_a=[3, 0, 6, 1, 5, 2, 4])
    xr.testing.assert_allclose(fit_scaling(shuffled), fit_scaling(wide()))


def test_L_in_absolute_units_gives_the_same():
    relative = wide().sel(order=3)
    absolute = relative.assign_coords(L=("L_over_a", relative.L.values[:, 0])).swap_dims(L_over_a="L")
    found, expected = fit_scaling(absolute.drop_vars("L_over_a")), fit_scaling(relative)
    for name in "order_in_h", "order_in_L", "optimal_L_over_a":
        assert found[name].values == approx(expected[name].values, nan_ok=True)


def test_one_swept_setting_gives_its_own_order_alone():
    in_h = fit_scaling(wide().sel(L_over_a=40)).sel(indicator="eta")
    in_L = fit_scaling(summary(L_over_a=LENGTHS, h_over_a=0.01)).sel(indicator="eta")
    assert in_h.order_in_h.values[:2] == approx([2, 3], abs=0.15)
    assert in_L.order_in_L == approx(3, abs=0.15)
    assert in_h.order_in_L.isnull().all()
    assert in_L.order_in_h.isnull()


def test_only_the_splittings_have_an_order_in_dt():
    steps = [0.01, 0.02, 0.04, 0.08]
    swept = summary(method=["pcs", "lie", "strang"], dt=steps, L_over_a=20, m=1024, order=4)
    of_eta = fit_scaling(swept).sel(indicator="eta")
    assert of_eta.order_in_dt.dims == ("method",)
    assert of_eta.order_in_dt.values == approx([NAN, 1, 2], abs=0.15, nan_ok=True)
    assert "does not depend on Δt" in of_eta.order_in_dt_message[0].item()


def test_a_study_with_no_result_has_no_order_and_no_optimum():
    failed = wide().sel(order=3).copy()
    for indicator in INDICATORS:
        failed[f"error_{indicator}"] = failed[f"error_{indicator}"] * NAN
    found = fit_scaling(failed)
    assert found[["order_in_h", "order_in_L", "least_error"]].to_array().isnull().all()
    assert not found.optimum_is_inside.any()


@pytest.mark.parametrize("seed", range(3, 6))
def test_an_order_that_is_not_flagged_is_that_of_a_much_finer_grid(seed):
    settings = grid(seed)
    found = fit_scaling(summary(**settings))
    for name, finer in finer_orders(**settings).items():
        for indicator in INDICATORS:
            ours = found.sel(indicator=indicator)
            assert ours[f"{name}_message"].item() or ours[name] == approx(finer[indicator], abs=0.5)


@pytest.mark.parametrize(
    ("spoil", "error", "cause"),
    [
        (lambda data: data.to_dataframe(), TypeError, "not a DataFrame"),
        (lambda data: data[["error_eta"]], ValueError, "has no error_density"),
        (lambda data: data.sel(m=64, L_over_a=5), ValueError, "two or more values"),
    ],
)
def test_what_has_no_scaling_is_refused_with_the_cause(spoil, error, cause):
    with pytest.raises(error, match=cause):
        fit_scaling(spoil(wide()))


def test_the_words_are_brief():
    said = words(wide().sel(order=3))
    assert said.startswith("orders for η: 2.")
    assert "the best box is L/ā = 20, with an error of 7.1e-07" in said
    assert len(said.splitlines()) == 1
