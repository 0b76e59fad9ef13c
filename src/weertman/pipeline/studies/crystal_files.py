"""A computed crystal as a material's ordinary keys and table: crystal.yaml and gamma_surface.csv."""

from pathlib import Path
from typing import Any

import numpy as np
import yaml
from numpy.typing import NDArray

from ...materials.atoms.bulk import Bulk
from ...materials.atoms.recipe import Recipe
from ...materials.cell import as_fractions
from ...results.files import PathText, atomic_write, read_table

KEYS_FILE = "crystal.yaml"
TABLE_FILE = "gamma_surface.csv"
_ONE_LINE = 200  # characters, which hold the five constants


def crystal_keys(recipe: Recipe, bulk: Bulk) -> dict[str, Any]:
    """The keys that `atoms` stands for. They have every digit, so that they give the same numbers."""
    names = recipe.glide.structure.system.value
    burgers, second, _ = map(as_fractions, recipe.glide.vectors)
    return {
        "lattice": {name: f"{length!r} Å" for name, length in zip(names, bulk.lengths, strict=True)},
        "plane": as_fractions(recipe.glide.plane),
        "burgers": burgers,
        "elastic": {name: f"{value / 1e9!r} GPa" for name, value in bulk.elastic.items()},
        "density": f"{bulk.density!r} kg/m^3",
        "gamma_surface": {
            "file": TABLE_FILE,
            "vectors": [list(burgers), second],
            "slip_unit": "fraction",
            "energy_unit": "J/m^2",
        },
    }


def write_keys(path: PathText, recipe: Recipe, bulk: Bulk, *, with_spacing: bool) -> None:
    lines = [
        f"# {recipe.structure} {recipe.element} at 0 K. These are a material's keys, in place of `atoms`."
    ]
    lines += [f"# Warning: {warning}" for warning in bulk.warnings]
    keys = yaml.safe_dump(
        crystal_keys(recipe, bulk),
        sort_keys=False,
        allow_unicode=True,
        default_flow_style=None,
        width=_ONE_LINE,
    )
    spacing = f"plane_spacing: {float(recipe.stack(bulk).gaps[-1])!r} Å"
    lines += [keys.rstrip(), spacing if with_spacing else f"# {spacing}", ""]
    with atomic_write(path) as temporary:
        temporary.write_text("\n".join(lines), encoding="utf-8")


def write_surface(path: PathText, recipe: Recipe, energies: NDArray) -> None:
    rows = [",".join(map(repr, row)) for row in np.column_stack([recipe.fractions, energies]).tolist()]
    with atomic_write(path) as temporary:
        temporary.write_text("\n".join(["shift_1,shift_2,energy (J/m^2)", *rows, ""]), encoding="utf-8")


def read_stored(path: Path) -> tuple[Bulk, NDArray]:
    """The bulk and the fault energies that a crystal's jobs have stored."""
    stored = read_table(path)
    return Bulk(**stored["bulk"]), np.array(stored["energies"])
