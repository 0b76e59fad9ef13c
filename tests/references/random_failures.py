"""Seeded solves with settings that may well fail, and a reader of the remedies that a message names."""

import re

import numpy as np

from weertman import CamelHump, Cubic, Problem, Sinusoidal, solve

METHODS = ["pcs"] * 5 + ["newton", "newton", "semi_implicit", "euler", "lie", "strang", "spectral"]
OPERATORS = [{}] * 6 + [{"alpha": 0.7}, {"alpha": 1.5}, {"alpha": 2}, {"gradient": 0.05}]


def case(seed):
    """A problem and the arguments of `solve`. Several settings may be wrong at once."""
    rng = np.random.default_rng(seed)

    def pick(choices):
        return choices[rng.integers(len(choices))]

    potential = pick([Sinusoidal(), Sinusoidal(), Cubic(), CamelHump(5)])
    share = pick([rng.uniform(0, 1), rng.uniform(0, 1), 1 - 10 ** rng.uniform(-4, -1)])
    problem = Problem(potential, share * pick(potential.sigma_limits), **pick(OPERATORS))
    a = problem.a_mean
    slips = {
        "dt": 10 ** rng.uniform(-1, 0.7),
        "tol": 10 ** rng.uniform(-20, -15),
        "max_iterations": int(rng.integers(2, 60)),
        "aref_over_a": pick([0.01, 0.05, 5, 20]),
        "initial": lambda x: problem.eta_r + 2.5 * np.cos(x / a),
    }
    arguments = {
        "method": pick(METHODS),
        "L": a * 2 ** rng.uniform(-2, 6),
        "m": 2 ** int(rng.integers(2, 10)),
        "order": int(rng.integers(1, 5)),
        "tails": pick(["refined", "constant"]),
    }
    return problem, arguments | {name: value for name, value in slips.items() if rng.random() < 0.2}


def run(problem, arguments):
    return solve(problem, **arguments, throw=False, uncertainty=False)


def as_advised(arguments, message):
    """The arguments after every change that the message asks for."""
    changes = re.findall(r"(?:[Rr]aise|lower|Set) (\w+) to (\d[\d.e+-]*\d|\d)", message)
    advised = arguments | {name: float(value) for name, value in changes}
    if method := re.search(r"use method (\w+)", message):
        advised["method"] = method[1]
    return {name: value for name, value in advised.items() if f"leave out {name}" not in message}
