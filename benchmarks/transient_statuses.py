"""Is a transient's status true? $RUNS seeded loads below the ideal strength, by default 200.

A run that stops is repeated with a tenth of the tolerance, and with twice the width at which partials count
as parted. One that reaches its end is compared with the steady law, if it has settled.
"""

import os
import sys
import warnings
from collections import Counter
from multiprocessing import Pool
from unittest.mock import patch

import numpy as np
from references.random_crystals import crystal
from timing import machine, table

from weertman.materials import GammaLine, Material, fit_gamma_line
from weertman.materials.transient import march

TOL = 1e-2
WIDER = 8.0  # times the steady width
SLIP = np.linspace(0, 1, 161)


def line(partials, rng):
    """A γ-line with so many partials, in an isotropic solid with no drag, an ordinary one or a high one."""
    b = 2.5e-10 * (2 if partials > 2 else 1)
    energy = np.sin(partials * np.pi * SLIP) ** 2
    if partials > 1:
        energy += rng.uniform(0.4, 1.2) * np.sin(np.pi * SLIP) ** 2
    fit = fit_gamma_line(GammaLine(b * SLIP, rng.uniform(0.15, 0.3) * energy, b))
    drag = rng.choice([0, rng.uniform(0.05, 0.5), rng.uniform(2, 10)])
    medium = {"shear_modulus": "70 GPa", "poisson": 0.3, "density": "8 g/cm^3"}
    return Material(fit, **medium, character=rng.uniform(0, 90), drag=drag), drag > 0


def outcome(seed):
    """The kind of fault, and the verdict on the run's status."""
    warnings.simplefilter("ignore")
    rng = np.random.default_rng(seed)
    partials = seed % 5
    material, has_drag = line(partials, rng) if partials else (Material(**crystal(seed)[0]), True)
    stress = f"{material.fit.ideal_strength * rng.uniform(0.02, 0.9)} Pa"
    duration = rng.uniform(10, 30)
    keys = {"duration": f"{duration} ps", "rise": f"{rng.choice([0, 0.3]) * duration} ps"}
    try:
        run = material.transient(stress, **keys, tol=TOL)
        if run.converged:
            verdict = against_steady_law(material, stress, run) if has_drag else "converged, with no drag"
        else:
            with patch.object(march, "_PARTED", WIDER):
                finer = material.transient(stress, **keys, tol=TOL / 10)
            verdict = f"{run.status}; a finer, wider run: {finer.status}"
    except ValueError:
        verdict = "refused as too long"
    print(seed, verdict, file=sys.stderr, flush=True)
    return f"{partials} on a line" if partials else "a surface", verdict


def against_steady_law(material, stress, run):
    """The shortfall falls as 1/t, so it is about the change over the second half of the run."""
    largest = np.abs(run.speed).max()
    halfway, last = np.abs(run.speed[[100, -1]] - material.mobility(stress).speed[0])
    if last < TOL * largest:
        return "converged, on the steady law"
    changes = np.ptp(run.speed[100:]) / largest, np.ptp(run.quartile_width[100:]) / run.quartile_width[-1]
    if max(changes) > TOL / 2:
        return "converged, still nearing the steady law" if last < halfway else "converged, not yet settled"
    at_its_speed = material.mobility(speed=[run.speed[-1]], unit="m/s")
    if abs(at_its_speed.stress[0] / run.applied_stress[-1] - 1) < 5 * TOL:
        return "converged, on another steady branch"
    return "converged, settled off the steady law"


if __name__ == "__main__":
    machine()
    with Pool() as workers:
        counts = Counter(workers.map(outcome, range(int(os.environ.get("RUNS", 200))), 1))
    rows = [[*key, count] for key, count in sorted(counts.items())]
    table("Statuses of seeded transients", ["partials", "verdict", "runs"], rows)
