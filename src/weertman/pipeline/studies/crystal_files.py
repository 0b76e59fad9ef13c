"""A computed crystal as a material's ordinary keys and table: crystal.yaml and gamma_surface.csv."""

from typing import Any

import numpy as np
import yaml

from ...materials.atoms.slip_plane import SlipPlane
from ...materials.cell import as_fractions
from ...materials.crystal import Computed, Crystal, landscape_words
from ...results.files import PathText, atomic_write
from .crystal_store import TABLE_FILE

_LARGEST_DENOMINATOR = 2000  # as many primitive cells as a given one may hold
_ONE_LINE = 200  # characters, which hold the five constants


def crystal_keys(crystal: Crystal, plane: SlipPlane) -> dict[str, Any]:
    """The keys that `atoms` stands for. They have every digit, so that they give the same numbers."""
    burgers, second, _ = (as_fractions(one, _LARGEST_DENOMINATOR) for one in plane.glide.vectors)
    return {
        "lattice": dict(crystal.slip_system.lattice),
        "plane": as_fractions(plane.glide.plane),
        "burgers": burgers,
        "elastic": {name: f"{value / 1e9!r} GPa" for name, value in crystal.elastic.items()},
        "density": f"{crystal.density!r} kg/m^3",
        "gamma_surface": {
            "file": TABLE_FILE,
            "vectors": [list(burgers), second],
            "slip_unit": "fraction",
            "energy_unit": "J/m^2",
        },
    }


def write_keys(path: PathText, computed: Computed, *, with_spacing: bool) -> None:
    crystal, plane, _ = computed
    lines = [f"# {plane.recipe.name} at 0 K. These are a material's keys, in place of `atoms`."]
    lines += [f"# Warning: {warning}" for warning in plane.bulk.warnings]
    for name, words in landscape_words(crystal).items():
        lines += [f"# {name.capitalize()}: {line}" for line in words]
    keys = yaml.safe_dump(
        crystal_keys(crystal, plane),
        sort_keys=False,
        allow_unicode=True,
        default_flow_style=None,
        width=_ONE_LINE,
    )
    spacing = f"plane_spacing: {plane.stacking.gap!r} Å"
    lines += [keys.rstrip(), spacing if with_spacing else f"# {spacing}", ""]
    with atomic_write(path) as temporary:
        temporary.write_text("\n".join(lines), encoding="utf-8")


def write_surface(path: PathText, computed: Computed) -> None:
    table = np.column_stack([computed.plane.fractions, computed.energies])
    rows = [",".join(map(repr, row)) for row in table.tolist()]
    with atomic_write(path) as temporary:
        temporary.write_text("\n".join(["shift_1,shift_2,energy (J/m^2)", *rows, ""]), encoding="utf-8")
