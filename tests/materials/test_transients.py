"""Dislocations that accelerate. The table's values are those of two separate programs."""

import pickle
from functools import cache

import numpy as np
import pytest
from crystals import copper, sinusoid
from pytest import approx
from references.convolution import sinusoid_step

from weertman.materials.transient import convergence, setting_up

AT = [10, 50, 200]  # the samples at 1, 5 and 20 ps
# The step in GPa, the positions in Å, the speeds in km/s, and the last widths in Å.
TABLE = [
    (sinusoid, 0, 0.4, [3.96002, 41.1065, 233.111], [0.61287, 1.11072, 1.35197], [2.94464, np.nan]),
    (sinusoid, 90, 0.4, [5.15931, 47.8940, 259.457], [0.76153, 1.23768, 1.49777], [4.15270, np.nan]),
    (sinusoid, 90, 1.6, [16.0813, 83.0568, 351.258], [1.74271, 1.74006, 1.81150], [1.44643, np.nan]),
    (sinusoid, 90, 2.4, [23.8931, 160.767, 687.031], [3.19507, 3.48009, 3.5192], [3.0165, np.nan]),
    (copper, 0, 0.1, [1.55163, 17.9523, 134.890], [0.23225, 0.54550, 0.92047], [11.0430, 10.6875]),
    (copper, 90, 0.1, [2.22145, 24.6499, 170.832], [0.33477, 0.72050, 1.12092], [33.7570, 33.5149]),
    (copper, 90, 1.0, [16.9456, 112.099, 493.458], [2.06961, 2.51164, 2.55908], [28.7540, 28.7138]),
]


@cache
def material(kind, character):
    return kind(character)


def edge():
    return material(sinusoid, 90)


@pytest.mark.parametrize("tol", [1e-3, 1e-4])
@pytest.mark.parametrize(("kind", "character", "step", "positions", "speeds", "widths"), TABLE)
def test_a_step_from_rest(kind, character, step, positions, speeds, widths, tol):
    run = material(kind, character).transient(f"{step} GPa", duration="20 ps", tol=tol)
    assert (run.status, run.stop_time) == ("converged", 2e-11)
    assert run.speed_uncertainty < tol
    assert run.position[AT] * 1e10 == approx(positions, abs=tol * positions[-1])
    assert run.speed[AT] / 1e3 == approx(speeds, abs=tol * max(speeds))
    last = np.array([run.quartile_width[-1], run.partial_distance[-1]]) * 1e10
    assert last == approx(widths, abs=tol * run.quartile_width.max() * 1e10, nan_ok=True)


@pytest.mark.parametrize(("character", "stress"), [(0, 0.3), (90, 0.55)])
def test_a_direct_convolution_with_the_exact_kernel_agrees(character, stress):
    coarse, fine = (
        sinusoid_step(10, 1 / 3, 0.1, character == 90, stress, 16, steps, 0.1) for steps in (800, 1600)
    )
    theirs = (4 * fine - coarse) / 3 * [[2.5e-10], [2000], [2.5e-10]]
    run = material(sinusoid, character).transient(f"{4 * stress} GPa", duration="2 ps", tol=1e-4)
    for ours, expected in zip((run.position, run.speed, run.quartile_width), theirs, strict=True):
        assert ours[::10] == approx(expected, abs=1e-4 * expected.max())


@pytest.mark.filterwarnings("ignore:the core is narrower")  # as it is just below the threshold
@pytest.mark.parametrize(
    ("kind", "stress", "is_transonic"),
    [
        (sinusoid, 0.98 * 0.46502 * 4, False),
        (sinusoid, 1.02 * 0.46502 * 4, True),
        (copper, 0.63, False),
        (copper, 0.68, True),
    ],
)
def test_the_branch_that_a_step_selects(kind, stress, is_transonic):
    run = material(kind, 90).transient(f"{stress} GPa", duration="25 ps")
    assert run.converged
    assert (run.speed[-1] > 1.05 * material(kind, 90).sonic_speeds[0]) == is_transonic


@pytest.mark.parametrize(("speed", "stays"), [(-1000, True), (2400, True), (2000, False)])
def test_a_steady_front_keeps_its_speed_unless_it_is_unstable(speed, stays):
    steady = material(copper, 90).mobility(speed=[speed], unit="m/s")
    assert steady.stable[0] == stays
    keys = {"initial_speed": f"{speed} m/s"}
    same = material(copper, 90).transient(f"{steady.stress[0]} Pa", duration="3 ps", **keys)
    assert same.speed == approx(np.full(201, speed), rel=1e-3)
    assert same.quartile_width == approx(np.full(201, steady.quartile_width[0]), rel=1e-3, abs=0)
    nudged = material(copper, 90).transient(
        f"{1.001 * steady.stress[0]} Pa", duration="40 ps", tol=1e-2, **keys
    )
    assert (np.nanmax(abs(nudged.speed / speed - 1)) < 0.01) == stays


def test_a_pulse_is_the_same_by_its_keys_a_table_a_file_and_a_function(tmp_path):
    corners = [(0, 0), (0.5, 1), (1.5, 1), (2, 0)]
    (tmp_path / "pulse.csv").write_text("time (ps);share\n0;0\n0,5;1\n1,5;1\n2;0\n")
    expected = edge().transient("1 GPa", duration="4 ps", rise="0.5 ps", hold="1 ps")
    assert expected.applied_stress[[0, 5, 50, 90, 200]] == approx([0, 2e8, 1e9, 4e8, 0], abs=1)
    histories = [
        {"history": corners, "time_unit": "ps"},
        {"history": tmp_path / "pulse.csv", "time_unit": "ps"},
        {"history": lambda time: np.interp(time * 1e12, *np.transpose(corners))},
    ]
    for keys in histories:
        assert edge().transient("1 GPa", duration="4 ps", **keys).speed == approx(
            expected.speed, abs=1e-3 * expected.speed.max()
        )


def test_a_pulse_shorter_than_a_step_is_not_missed():
    ours, finer = (
        edge().transient("2 GPa", duration="10 ps", hold="0.013 ps", tol=tol) for tol in (1e-3, 1e-4)
    )
    assert finer.position.max() > 5e-12
    assert ours.position == approx(finer.position, abs=1e-3 * finer.position.max())


def test_a_spike_in_a_long_table_is_not_missed():
    rows = [(time, 0) for time in np.linspace(0, 1, 60)] + [(1.0021, 0), (1.0042, 1), (1.0063, 0)]
    spike = edge().transient("2 GPa", duration="10 ps", history=rows, time_unit="ps")
    short = edge().transient("2 GPa", duration="10 ps", history=[(0, 0), *rows[-3:]], time_unit="ps")
    assert spike.position == approx(short.position, abs=1e-3 * short.position.max())


def test_a_tiny_load_gives_a_motion_in_proportion():
    tiny, small = (material(copper, 90).transient(stress, duration="2 ps") for stress in ("1 kPa", "1 MPa"))
    assert 1000 * tiny.speed == approx(small.speed, abs=2e-3 * small.speed.max())


def test_the_opposite_load_gives_the_opposite_motion_and_none_gives_none():
    forth, back, still = (edge().transient(stress, duration="2 ps") for stress in ("1 GPa", "-1 GPa", "0 Pa"))
    assert back.position == approx(-forth.position, abs=1e-6 * forth.position[-1])
    assert still.converged
    assert still.speed == approx(np.zeros(201), abs=1e-3)


@pytest.mark.parametrize(
    ("kind", "stress", "keys", "status", "stop"),
    [
        (sinusoid, "3.2 GPa", {"duration": "8 ps", "rise": "5 ps"}, "nucleated", approx(5.9, abs=0.15)),
        (copper, "652 MPa", {"duration": "40 ps", "tol": 1e-2}, "partials parted", approx(28.8, abs=0.3)),
        (sinusoid, "400 GPa", {"duration": "0.1 ps"}, "past the ideal strength", approx(0.00346, abs=1e-4)),
    ],
)
def test_a_run_that_cannot_go_on_keeps_what_it_has(kind, stress, keys, status, stop):
    run = material(kind, 90).transient(stress, **keys)
    assert (run.status, run.stop_time * 1e12) == (status, stop)
    assert np.isfinite(run.position[run.time < 0.98 * run.stop_time]).all()
    assert np.isnan(run.position[run.time > run.stop_time]).all()
    if status == "partials parted":  # which the manual defines as four times the width
        assert np.nanmax(run.quartile_width) / run.quartile_width[0] == approx(4, abs=0.04)


def test_a_tolerance_that_the_nodes_cannot_reach_is_said(monkeypatch):
    monkeypatch.setattr(convergence, "_MOST_RUNS", 1)
    run = edge().transient("0.4 GPa", duration="2 ps")
    assert (run.status, run.stop_time) == ("tolerance not reached", 2e-12)
    assert np.isfinite(run.position).all()


def test_a_poor_fit_of_the_poles_is_not_called_converged(monkeypatch):
    fit_poles = setting_up.fit_poles
    monkeypatch.setattr(
        setting_up, "fit_poles", lambda impedance, damping, _: fit_poles(impedance, damping, 0.1)
    )
    assert sinusoid(90).transient("0.4 GPa", duration="2 ps").status == "tolerance not reached"


def test_a_speed_with_no_front_gives_that_status():
    run = material(copper, 90).transient("1 GPa", duration="2 ps", initial_speed="2.8 km/s")
    assert run.status == "ill-posed"
    assert np.isnan(run.speed).all()


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"duration": "1 µs"}, "out of reach.*steady law"),
        ({"duration": "5 ns"}, r"up to \d+ ps are possible.*steady law"),
        ({"duration": "20"}, "duration: .*no unit"),
        ({"rise": "-1 ps"}, "rise: "),
        ({"tol": 1e-9}, "tol: "),
        ({"history": [(0, 0), (1, 1)]}, "time_unit is missing"),
        ({"history": [(0, 0), (1, 1)], "time_unit": "ps", "rise": "1 ps"}, "both set"),
        ({"history": [(1, 0), (2, 1)], "time_unit": "ps"}, "start at 0"),
        ({"history": lambda time: np.nan}, "history at 0 s"),
    ],
)
def test_a_doubtful_load_is_refused_at_once(keys, words):
    with pytest.raises(ValueError, match=words):
        edge().transient("1 GPa", **{"duration": "2 ps"} | keys)


@pytest.mark.parametrize(
    ("keys", "words"), [({"plane_spacing": "auto"}, "plane_spacing"), ({"drag": None}, "drag")]
)
def test_a_material_that_cannot_be_followed_in_time_is_refused(keys, words):
    with pytest.raises(ValueError, match=words):
        copper(90, **keys).transient("1 GPa", duration="2 ps")


def test_a_trajectory_is_the_same_twice_pickles_and_has_its_datasets_and_figure():
    run, again = (copper(30, escaig="50 MPa").transient("0.2 GPa", duration="2 ps") for _ in range(2))
    assert pickle.loads(pickle.dumps(run)).speed.tolist() == again.speed.tolist()
    assert run.to_xarray().position.sel(time=1e-12) == run.position[100]
    last = run.to_xarray(profiles=True).isel(time=-1)
    share = (last.slip - last.slip[-1]) / (last.slip[0] - last.slip[-1])
    quartiles = np.interp([0.25, 0.75], np.maximum.accumulate(share.values[::-1]), last.x[::-1])
    assert quartiles.mean() == approx(run.position[-1], abs=2e-11)
    assert [ax.get_ylabel() for ax in run.plot().axes] == ["speed (m/s)", "position (Å)"]
