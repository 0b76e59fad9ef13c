"""Does a point depend on its company, and is failing fast? The diagrams and laws of 40 seeded crystals."""

import sys
import warnings
from collections import Counter
from multiprocessing import Pool
from time import process_time

import numpy as np
from crystal_costs import example
from references.random_crystals import crystal
from references.random_surfaces import UNITS, fitted, hump
from timing import machine, table

from weertman.materials import Material, SlipSystem

EVERY = 5  # of the points, that are solved again alone
COMPARED = ["status", "message", "stress", "speed", "half_width", "quartile_width"]


def prismatic_screw():
    system = SlipSystem({"a": "2.95 Å", "c": "4.683 Å"}, [0, 1, -1, 0], [1, 0, 0])
    f, g = np.mgrid[0:12, 0:12].reshape(2, -1) / 12
    rows = [f, g, 100 * hump(f) + 300 * hump(g)]
    constants = {"C11": 162.4, "C12": 92, "C13": 69, "C33": 180.7, "C44": 46.7}
    return {
        "fit": fitted(system, "file", rows, vectors=[[1, 0, 0], [0, 0, 1]], **UNITS),
        "elastic": {name: f"{value} GPa" for name, value in constants.items()},
        "density": "4.51 g/cm^3",
        "character": "screw",
        "drag": "5e5 Pa*s/m",
    }


def timed_diagram(arguments):
    start = process_time()
    diagram = Material(**arguments).mobility(speed="all")
    return diagram, process_time() - start


def outcome(seed):
    """The diagram's cost over the copper edge's just before it, the statuses, and the points that differ."""
    warnings.simplefilter("ignore")
    arguments = prismatic_screw() if seed is None else crystal(seed)[0]
    _, of_copper = timed_diagram(example("copper"))
    diagram, cost = timed_diagram(arguments)
    law = Material(**arguments).mobility()
    differs = []
    for whole, load, unit in (diagram, "speed", "m/s"), (law, "stress", "Pa"):
        rows = whole.to_dataframe()[COMPARED]
        for i in range((seed or 0) % EVERY, len(whole), EVERY):
            alone = Material(**arguments).mobility(**{load: rows[load][i]}, unit=unit).to_dataframe()
            differs.append(not alone[COMPARED].iloc[0].equals(rows.iloc[i]))
    return cost / of_copper, diagram.status + law.status, differs


if __name__ == "__main__":
    machine()
    first = int(sys.argv[1]) if len(sys.argv) > 1 else 0
    with Pool() as workers:
        prismatic, *crystals = workers.map(outcome, [None, *range(first, first + 40)], 1)
    costs, statuses, differs = zip(*crystals, strict=True)
    counts = Counter(status for some in statuses for status in some)
    differs = np.concatenate(differs)
    rows = [
        ["points that differ in any bit from the same point alone", f"{differs.sum()} of {len(differs)}"],
        ["`stalled` points", f"{counts['stalled']} of {counts.total()}"],
        ["a diagram over the copper edge's: median, worst", f"{np.median(costs):.1f}×, {max(costs):.1f}×"],
        ["the prismatic screw's", f"{prismatic[0]:.1f}×"],
    ]
    table("40 fcc crystals", ["measure", "result"], rows)
