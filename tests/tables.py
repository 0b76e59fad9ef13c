"""The model copper's γ-surface, written in the forms of its files."""

import numpy as np
from crystals import FCC, grid

from weertman.materials import gamma_surface

SIXTY = [[0.5, -0.5, 0], [0.5, 0, -0.5]]
OBTUSE = [[0.5, -0.5, 0], [0, 0.5, -0.5]]
REVERSED = [[-0.5, 0.5, 0], [-0.5, 0, 0.5]]
RECTANGLE = [[0, 0.5, -0.5], [1, -0.5, -0.5]]
TABLE = {"slip_unit": "fraction", "energy_unit": "mJ/m^2"}


def text(rows, separator=","):
    return "".join(separator.join(f"{x:.9f}" for x in row) + "\n" for row in rows)


def fault_map(a=3.615):
    one, two, energy = grid(SIXTY).T.tolist()
    relation = {"shift-vector-1-fraction": one, "shift-vector-2-fraction": two}
    relation["energy"] = {"value": [e / 16021.76634 for e in energy], "unit": "eV/angstrom^2"}
    box = dict(zip(("avect", "bvect", "cvect"), (a * np.eye(3)).tolist(), strict=True))
    shifts = {"shift-vector-1": SIXTY[0], "shift-vector-2": SIXTY[1]}
    return {"stacking-fault-map": {"box": box, **shifts, "stacking-fault-relation": relation}}


def xml(tree):
    pairs = (
        (tag, one) for tag, value in tree.items() for one in (value if isinstance(value, list) else [value])
    )
    return "".join(f"<{tag}>{xml(one) if isinstance(one, dict) else one}</{tag}>" for tag, one in pairs)


def read(folder, content, system=FCC, **keys):
    (folder / "surface").write_bytes(content if isinstance(content, bytes) else content.encode())
    return gamma_surface(system, file=folder / "surface", **keys)
