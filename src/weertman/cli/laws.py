"""What `weertman material` prints: a crystal, mobility laws, cores at rest, or a motion in time."""

import sys
from collections.abc import Sequence
from itertools import zip_longest

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from ..materials.accuracy import strength_in_words
from ..materials.cell import as_fractions
from ..materials.crystal import Crystal, landscape_words, lattice_words
from ..materials.lattice import geometry_of
from ..materials.model import Load
from ..pipeline.jobs.archive import Solved
from ..pipeline.studies.material import MaterialStudy
from ..results.outcome import Outcome
from ..results.reading import at_row, spread, table_of
from ..results.words import character_name, energy_words

_MOST_ROWS = 25
_MOST_TIMES = 6
_AT_LIMIT = 0.99  # of the limiting speed

# The printed variables: each one's heading, and the size of its unit.
_COLUMNS = {
    "time": ("time (ps)", 1e-12),
    "applied_stress": ("stress (MPa)", 1e6),
    "position": ("position (Å)", 1e-10),
    "stress": ("stress (MPa)", 1e6),
    "speed": ("speed (m/s)", 1.0),
    "half_width": ("half-width (Å)", 1e-10),
    "quartile_width": ("quartiles (Å)", 1e-10),
    "partial_distance": ("partials (Å)", 1e-10),
}
_IN_MOTION = ("stress", "speed", "half_width", "partial_distance")
_IN_TIME = ("applied_stress", "position", "speed", "quartile_width", "partial_distance")
_AT_REST = ("half_width", "quartile_width", "partial_distance")


def print_crystal(crystal: Crystal) -> None:
    geometry = geometry_of(crystal.slip_system)
    surface = crystal.surface
    faults = [f"unstable {1e3 * surface.unstable_energy:.4g} mJ/m²"]
    if not np.isnan(surface.intrinsic_energy):
        faults.insert(0, f"{surface._fault_name} {1e3 * surface.intrinsic_energy:.4g} mJ/m²")  # noqa: SLF001
    plane = " ".join(map(str, as_fractions(geometry.plane)))
    burgers = geometry.indices_of(geometry.b * geometry.axes[0])
    _fact("lattice", lattice_words(crystal))
    _fact(
        "elastic",
        ", ".join(f"{name} = {value / 1e9:.1f}" for name, value in crystal.elastic.items() if value) + " GPa",
    )
    _fact("density", f"{crystal.density:.0f} kg/m³")
    _fact("slip system", f"({plane}) {burgers}, b = {1e10 * geometry.b:.4g} Å")
    _fact("plane spacing", f"{1e10 * crystal.plane_spacing:.4g} Å")
    _fact("fault energies", ", ".join(faults) + ", on the lowest path")
    for name, lines in landscape_words(crystal).items():
        for heading, line in zip_longest([name], lines, fillvalue=""):
            _fact(heading, line)


def print_laws(rows: pd.DataFrame, load: Load, summary: xr.Dataset, *, at_rest: bool) -> None:
    """The law of each character, from the rows of the summary."""
    first = rows.iloc[0]
    _fact("ideal strength", strength_in_words(first.ideal_strength, first.ideal_strength_uncertainty))
    if at_rest:
        _print_cores(rows)
        for _, row in rows.drop_duplicates("character").iterrows():
            print(f"\n{character_name(row.character)}")
            _print_energies(row)
            _print_partials(at_row(summary, row).isel(partial=slice(row.partial_count)))
        return
    laws = rows.groupby("character", sort=False)
    for character, law in laws:
        if len(laws) > 1:
            print(f"\n{character_name(character)}")
        _print_law(law, load)


def print_motion(run: Solved, character: float, time: NDArray) -> None:
    last = run.row
    ending = f"{last['status']}. {last['message']}"
    print(f"\n{character_name(character)}, {last['stress'] / 1e6:g} MPa: {ending}".rstrip())
    if np.isnan(last["position"]):
        return
    print(*_headings(("time", *_IN_TIME)))
    columns = {"time": time, **run.arrays}
    for row in spread(np.isfinite(columns["position"]).sum(), _MOST_TIMES):
        print(*(_cell(columns[name][row] / _COLUMNS[name][1], 15, ".5g") for name in ("time", *_IN_TIME)))
    print(f"It ends {last['regime']}. The solver's error is about {last['speed_uncertainty']:.1e}.")


def print_atoms(study: MaterialStudy, summary: xr.Dataset) -> None:
    """What real atoms gave for each character."""
    if not study.of_atoms:
        return
    for character in study.grid.values("character"):
        row = table_of(summary.sel(character=[character]) if "character" in summary else summary).iloc[0]
        print(f"\n{character_name(character)}, in real atoms at 0 K")
        for name, words in study.atomic_words(row, character).items():
            _fact(name, words)


def print_warnings(outcome: Outcome) -> None:
    for note in outcome.notes:
        print(f"Warning: {note}", file=sys.stderr)


def is_saturated(rows: pd.DataFrame) -> bool:
    """Whether most of some law's stresses show nothing but its limiting speed, or lie past its end."""
    has_motion = (rows.speed > 0).groupby(rows.character).transform("any")
    rows = rows[has_motion]
    is_rising = rows.speed < _AT_LIMIT * rows.limiting_speed
    return bool(is_rising.groupby(rows.character).mean().min() < 0.5)


def _print_cores(rows: pd.DataFrame) -> None:
    print(f"\n{'at rest':>9}", *_headings(_AT_REST), "  uncertainty  status")
    for _, row in rows.drop_duplicates("character").iterrows():
        uncertainty = _cell(row.quartile_width_uncertainty, 13, ".1e")
        print(f"{character_name(row.character):>9}", *_cells(row, _AT_REST), uncertainty, "", row.status)
    for message in dict.fromkeys(filter(None, rows.message)):
        print(message)


def _print_energies(row: pd.Series) -> None:
    for name, words in energy_words(row).items():
        _fact(name, words)


def _print_partials(core: xr.Dataset) -> None:
    shares = core.partial_burgers / core.burgers
    for position, share, width in np.transpose([core.partial_position, shares, core.partial_width]):
        _fact(
            "partial", f"at {round(1e10 * position, 2) + 0.0:.2f} Å: {share:.3f} b, {1e10 * width:.2f} Å wide"
        )


def _print_law(law: pd.DataFrame, load: Load) -> None:
    _print_energies(law.iloc[0])
    _fact("drag coefficient", f"{law.drag_coefficient.iloc[0]:.4g} Pa s\n")
    print(*_headings(_IN_MOTION), "  uncertainty  status")
    uncertainty = "speed_uncertainty" if load is Load.STRESS else "stress_uncertainty"
    for _, row in law.iloc[spread(len(law), _MOST_ROWS)].iterrows():
        status = f"{row.status}, but real atoms are pinned" if row.get("pinned") and row.speed else row.status
        print(*_cells(row, _IN_MOTION), _cell(row[uncertainty], 13, ".1e"), "", status)
    if len(law) > _MOST_ROWS:
        print(f"These are {_MOST_ROWS} of {len(law)} points; --csv FILE writes them all.")


def _fact(name: str, words: str) -> None:
    print(f"{name:<17} {words}")


def _headings(names: Sequence[str]) -> list[str]:
    return [f"{_COLUMNS[name][0]:>15}" for name in names]


def _cells(row: pd.Series, names: Sequence[str]) -> list[str]:
    return [_cell(row[name] / _COLUMNS[name][1], 15, ".6g") for name in names]


def _cell(value: float, width: int, form: str) -> str:
    text = "" if np.isnan(value) else format(value, form)
    return text.rjust(width)
