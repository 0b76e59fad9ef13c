"""Is a transient's tolerance honest? 48 seeded crystals and loads, beside runs to a twentieth of it."""

import sys
import warnings
from collections import Counter
from multiprocessing import Pool

import numpy as np
from references.random_crystals import crystal
from references.random_surfaces import Case
from timing import machine, table

from weertman.materials import Material

TOL = 1e-3
LOADS = ("step", "ramp", "pulse", "unloading")
MEASURES = ("position", "speed", "quartile_width")


def outcome(seed):
    """The load, the status, the error and the stated one. Every third crystal has a tabulated surface."""
    warnings.simplefilter("ignore")
    rng = np.random.default_rng(seed)
    if seed % 3:
        material = Material(**crystal(seed)[0])
    else:
        case = Case(seed // 3)
        material = Material(case.table()[1], **case.medium)
    duration = rng.uniform(2, 8 if seed % 3 else 4)
    stress = material.fit.ideal_strength * np.exp(rng.uniform(np.log(0.01), np.log(0.3)))
    load = LOADS[seed % 4]
    keys = {"duration": f"{duration} ps"}
    if load == "ramp":
        keys["rise"] = f"{rng.uniform(0.1, 0.9) * duration} ps"
    elif load == "pulse":
        keys |= {
            "rise": f"{rng.choice([0, 0.1]) * duration} ps",
            "hold": f"{rng.uniform(0.1, 0.5) * duration} ps",
        }
    elif load == "unloading":
        keys["initial_speed"] = f"{rng.uniform(0.2, 0.9) * material.limiting_speed} m/s"
        stress = 0.0
    ours = material.transient(f"{stress} Pa", **keys, tol=TOL)
    if not ours.converged:
        return load, ours.status, np.nan, np.nan
    try:
        finer = material.transient(f"{stress} Pa", **keys, tol=TOL / 20)
    except ValueError:
        return load, "no finer run is possible", np.nan, np.nan
    errors = [
        abs(getattr(ours, name) - getattr(finer, name)).max() / abs(getattr(finer, name)).max()
        for name in MEASURES
    ]
    print(
        seed,
        load,
        f"{max(errors):.1e} {ours.speed_uncertainty:.1e} {finer.speed_uncertainty:.1e}",
        file=sys.stderr,
    )
    return load, ours.status, max(errors), ours.speed_uncertainty


if __name__ == "__main__":
    machine()
    with Pool() as workers:
        loads, statuses, errors, stated = map(np.array, zip(*workers.map(outcome, range(48), 1), strict=True))
    print(dict(Counter(statuses.tolist())))
    rows = []
    for name in *LOADS, "all":
        kept = (statuses == "converged") & ((loads == name) | (name == "all"))
        worst = f"{errors[kept].max() / TOL:.2f}"
        rows.append(
            [
                name,
                kept.sum(),
                (errors[kept] <= TOL).sum(),
                worst,
                f"{np.median(stated[kept] / errors[kept]):.1f}×",
            ]
        )
    table(
        "Random transients",
        ["load", "converged", "within tol", "worst error over tol", "median stated error over the true"],
        rows,
    )
