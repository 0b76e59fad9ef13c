"""Does the remedy that a failure names cure it? 2000 seeded solves with careless settings."""

from collections import Counter
from multiprocessing import Pool

from references.random_failures import METHODS, as_advised, case, run
from timing import machine, table


def outcome(seed):
    problem, arguments = case(seed)
    first = run(problem, arguments)
    if first.converged:
        return first.method, "converged"
    second = run(problem, as_advised(arguments, first.message))
    if not second.converged:
        print(f"Seed {seed}: {first!r}, then {second!r}", flush=True)
    return first.method, "cured" if second.converged else "not cured"


if __name__ == "__main__":
    machine()
    with Pool() as workers:
        counts = Counter(workers.map(outcome, range(600), chunksize=1))
    ends = "converged", "cured", "not cured"
    rows = [[method, *(counts[method, end] for end in ends)] for method in dict.fromkeys(METHODS)]
    table("Random failures", ["method", "converged", "cured by the remedy", "not cured"], rows)
