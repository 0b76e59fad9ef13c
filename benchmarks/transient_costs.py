"""What a transient costs: in cold steady solves, and beside a direct convolution of equal accuracy."""

import tracemalloc
from itertools import product

import numpy as np
from crystal_costs import example, law
from crystals import sinusoid
from references.convolution import sinusoid_step
from timing import machine, race, table

from weertman.materials import Material

TOL = 1e-3


def copper(duration):
    arguments = example("copper")
    return lambda: Material(**arguments).transient("0.1 GPa", duration=duration)


def convolution(steps, spacing):
    """The sinusoid's edge at 0.4 GPa for 10 ps, in SI units. Richardson's rule takes out the step's error."""
    coarse, fine = (sinusoid_step(10, 1 / 3, 0.1, True, 0.1, 80, n, spacing) for n in (2 * steps // 3, steps))
    return (9 * fine - 4 * coarse) / 5 * [[2.5e-10], [2000], [2.5e-10]]


def measures(run):
    return np.array([run.position, run.speed, run.quartile_width])[:, ::10]


def error(ours, truth):
    return (abs(ours - truth).max(axis=1) / abs(truth).max(axis=1)).max()


if __name__ == "__main__":
    machine()
    cold, short = race(law(example("copper"), "100 MPa"), copper("20 ps"), rounds=12)
    cold_again, long = race(law(example("copper"), "100 MPa"), copper("100 ps"), rounds=2)
    rows = [
        ["20 ps", f"{short:.2f} s", f"{short / cold:.0f}×"],
        ["100 ps", f"{long:.1f} s", f"{long / cold_again:.0f}×"],
    ]
    table("The copper edge at 0.1 GPa", ["duration", "time", "over a cold steady solve"], rows)

    edge = sinusoid("edge")
    truth = measures(edge.transient("0.4 GPa", duration="10 ps", tol=1e-4))
    grids = sorted(product((300, 420, 600, 840, 1200), (0.5, 0.4, 0.3)), key=lambda one: one[0] ** 2 / one[1])
    with np.errstate(all="ignore"):
        cheapest = next(grid for grid in grids if error(convolution(*grid), truth) < TOL)
    runs = (lambda: sinusoid("edge").transient("0.4 GPa", duration="10 ps"), lambda: convolution(*cheapest))
    ours, theirs = race(*runs, rounds=2)
    print(f"\nThe sinusoid's edge for 10 ps takes {ours:.2f} s, to {error(measures(runs[0]()), truth):.0e}.")
    print(f"The cheapest convolution within {TOL:g}, {cheapest}, takes {theirs / ours:.1f}× that.")

    for duration in "10 ps", "20 ps", "40 ps":
        tracemalloc.start()
        copper(duration)()
        print(f"{duration}: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB at the peak")
        tracemalloc.stop()
