"""What a core's energy, line tension, fields and atoms cost, beside one cold solve of it."""

import numpy as np
from references.cylinders import crystal_of
from timing import machine, race, table

from weertman.materials import Material

X, Y = np.random.default_rng(0).uniform(-1e-8, 1e-8, (2, 10**5))


def edge():
    return Material(crystal_of("Cu"), character="edge", plane_spacing="auto")


if __name__ == "__main__":
    machine()
    material = edge()
    tasks = {
        "a cold solve": lambda: edge().core(),
        "the core energy": lambda: material.core().energy(),
        "the line tension": lambda: edge().line_tension("1 µm"),
        "the displacement at 10⁵ points": lambda: material.core().displacement(X, Y),
        "the stress at 10⁵ points": lambda: material.core().stress_field(X, Y),
        "the atoms within 100 Å": lambda: material.core().to_atoms(),
    }
    times = race(*tasks.values())
    rows = [
        [name, f"{1e3 * time:.0f} ms", f"{time / times[0]:.1f}×"]
        for name, time in zip(tasks, times, strict=True)
    ]
    table("Copper's edge, with the gradient term", ["task", "time", "over a cold solve"], rows)
