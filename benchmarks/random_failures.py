"""Does the remedy that a failure names cure it? 1000 seeded solves with careless settings."""

import signal
from collections import Counter
from multiprocessing import Pool

from references.random_failures import METHODS, as_advised, case, run
from timing import machine, table

SEEDS = range(3000, 4000)  # the remedies were tuned on lower ones
MOST_SECONDS = 60  # for one seed
ENDS = "converged", "cured by the remedy", "not cured", "out of time"


def end(problem, arguments):
    first = run(problem, arguments)
    if first.converged:
        return "converged"
    second = run(problem, as_advised(arguments, first.message))
    if not second.converged:
        print(f"{problem}: {first!r}, then {second!r}", flush=True)
    return "cured by the remedy" if second.converged else "not cured"


def give_up(*_):
    raise TimeoutError


def outcome(seed):
    problem, arguments = case(seed)
    signal.signal(signal.SIGALRM, give_up)
    signal.alarm(MOST_SECONDS)
    try:
        return arguments["method"], end(problem, arguments)
    except TimeoutError:
        return arguments["method"], "out of time"
    finally:
        signal.alarm(0)


if __name__ == "__main__":
    machine()
    with Pool() as workers:
        counts = Counter(workers.map(outcome, SEEDS, chunksize=1))
    rows = [[method, *(counts[method, one] for one in ENDS)] for method in dict.fromkeys(METHODS)]
    table("Random failures", ["method", *ENDS], rows)
