"""Parsing the keys that ask for more of a core: its line tension, its atoms, and what real atoms do."""

import warnings
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ...inputs.errors import naming
from ...inputs.units import LENGTH, to_si
from ...inputs.values import flag, section, text
from ...materials.atoms.cylinder import RADIUS, require_atoms
from ...results.variables import Traits
from ..studies.configuration import Configuration

ATOMIC_KEYS = {
    "relaxed": "relax real atoms around the core, and compare",
    "peierls": "find the Peierls stress of real atoms",
}
CORE_KEYS = ("line_tension", "configuration", *ATOMIC_KEYS)
CONFIGURATION_KEYS = ("radius", "format")
_FORMAT = "extxyz"


def tension_radius(given: Mapping[str, Any]) -> float | None:
    if "line_tension" not in given:
        return None
    with naming("line_tension"):
        _require_steady(given)
        if isinstance(given["line_tension"], bool | list | Mapping):
            raise ValueError("give one outer radius, such as 1 µm")
        return to_si(given["line_tension"], LENGTH._replace(example="1 µm"))


def configuration(given: Mapping[str, Any]) -> Configuration | None:
    """`true` takes the defaults."""
    raw = given.get("configuration", False)
    with naming("configuration"):
        if not isinstance(raw, Mapping):
            if not _is_on(raw):
                return None
            raw = {}
        _require_steady(given)
        require_atoms("atoms" in given)
        keys = section(raw, CONFIGURATION_KEYS)
        radius = to_si(keys.get("radius", RADIUS), LENGTH._replace(example=RADIUS), "radius")
        with naming("format"):
            chosen = Configuration(radius, text(keys.get("format", _FORMAT)).strip().lower())
            _require_writable(chosen)
        return chosen


def of_atoms(given: Mapping[str, Any]) -> Traits:
    """What is asked of real atoms."""
    wanted = Traits.ANY
    for key in ATOMIC_KEYS:
        with naming(key):
            if flag(given.get(key, False)):
                require_atoms("atoms" in given)
                wanted |= Traits[key.upper()]
    return wanted


def _is_on(raw: Any) -> bool:
    try:
        return flag(raw)
    except ValueError:
        raise ValueError(f"give true, or keys such as {{radius: {RADIUS}, format: lammps-data}}") from None


def _require_steady(given: Mapping[str, Any]) -> None:
    if "transient" in given:
        raise ValueError("it is for a steady core, and does not go with transient: remove one")


def _require_writable(chosen: Configuration) -> None:
    """Try the format on one atom, as some need more than atoms, or a library that is missing."""
    from ase import Atoms
    from ase.io.formats import ioformats

    if chosen.format not in ioformats:
        near = get_close_matches(chosen.format, ioformats, 1) or ["extxyz or lammps-data"]
        raise ValueError(f"{chosen.format!r} is none of ASE's formats: give one such as {near[0]}")
    sample = Atoms("Cu", cell=[9, 9, 3], pbc=[False, False, True])
    with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        try:
            chosen.write(sample, Path(folder, "sample"))
        except Exception as error:  # each of ASE's writers fails in its own way
            raise ValueError(
                f"ASE cannot write atoms alone as {chosen.format} ({type(error).__name__}): "
                "give another, such as extxyz or lammps-data"
            ) from None
