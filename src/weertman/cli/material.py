"""`weertman material`: print and plot the mobility law of one file or crystal, with no config."""

import argparse
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ..figures.material import mobility
from ..figures.style import save
from ..figures.sweeps import spread
from ..materials import Mobility
from ..materials.accuracy import strength_in_words
from ..materials.conditions import PHYSICAL, Load
from ..pipeline.config.material_spec import SECTIONS, parse_material
from ..pipeline.config.material_study import resolve_material
from ..results.files import atomic_write
from ..solution import AccuracyWarning
from .options import flags

_MOST_ROWS = 25  # that are printed
_MOST_POINTS = 10_000

# The options that are no physical settings, and what the help adds to some that are.
_OTHERS = {
    "plane": "Miller indices, such as 1,1,1",
    "vectors": "the two shifts of a γ-surface's table, such as 1/2,-1/2,0 1/2,0,-1/2",
    "partial_path": "a table of a close-packed plane, from the perfect crystal to the intrinsic fault",
    "slip_unit": "b, fraction, index, or a length such as Å or '3.2 Å'",
    "energy_unit": "such as mJ/m^2, or eV with --area",
    "slip_column": "a heading, or a position counted from 1",
    "energy_column": "the same",
}
_FLAGS = {
    "mirror": "the table is half of a symmetric curve, or a half or a quarter of a cell",
    "cartesian": "the two shifts are lengths along the first vector and across it",
    "lowest": "of several energies at one shift, take the least",
}
_MORE_HELP = {"burgers": "; in a crystal a vector, such as 1/2,-1/2,0", "speed": "; or all"}
_TAKE_SEVERAL = ("stress", "speed", "vectors", "plane", "burgers", "slip_column")

# The printed variables: each one's heading, and the size of its unit.
_COLUMNS = {
    "stress": ("stress (MPa)", 1e6),
    "speed": ("speed (m/s)", 1.0),
    "half_width": ("half-width (Å)", 1e-10),
    "partial_distance": ("partials (Å)", 1e-10),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "The options are a material's keys in the config. Quote a value with its unit, "
        "as in --density '8.9 g/cm^3'."
    )
    parser.add_argument(
        "file", nargs="?", help="a γ-line; or a γ-surface, as an atomman map or with --vectors"
    )
    for key, text in ({key: _help(key) for key in PHYSICAL} | _OTHERS).items():
        parser.add_argument(*flags(key), dest=key, help=text, nargs="+" if key in _TAKE_SEVERAL else None)
    for key, text in _FLAGS.items():
        parser.add_argument(f"--{key}", action="store_true", default=None, help=text)
    parser.add_argument(
        "--plot", type=Path, default=Path("mobility.png"), help="the figure's file (default: %(default)s)"
    )
    parser.add_argument("--csv", type=Path, help="write the whole table to this file")


def _help(key: str) -> str:
    setting = PHYSICAL[key]
    text = setting.meaning
    if examples := setting.read.schema.get("examples"):
        text += f", such as {examples[0]!r}"
    return text + _MORE_HELP.get(key, "")


def main(arguments: argparse.Namespace) -> None:
    spec = parse_material(_as_config(arguments), _MOST_POINTS)
    study = resolve_material(spec, [Path()], _MOST_POINTS)
    point = next(study.grid.points())
    material = study.material_source(point).material(point)
    loads = {study.load: study.grid.values(study.load)}
    with warnings.catch_warnings(record=True, action="always", category=AccuracyWarning) as caught:
        law = material.mobility(**loads, unit=spec.load.kind.si)

    if material.fit.reading:
        print(f"read              {material.fit.reading}")
    _print_law(law, spec.load)
    for message in [*material.warnings, *(warning.message for warning in caught)]:
        print(f"Warning: {message}", file=sys.stderr)
    if arguments.csv:
        with atomic_write(arguments.csv) as temporary:
            law.to_dataframe().to_csv(temporary, index=False)
    save(lambda figure: mobility(figure, {"summary": law.to_xarray()}, ""), [arguments.plot])
    print(f"The figure is {arguments.plot}")


def _as_config(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options as the keys of a material, each in its section."""
    given = _given_options(arguments)
    is_map = "file" in given and "a" in given and "energy_unit" not in given
    is_surface = is_map or given.keys() & {
        "intrinsic",
        "unstable",
        "partial_path",
        "vectors",
        "cartesian",
        "lowest",
    }
    fault = "gamma_surface" if is_surface else "gamma_line"
    for name in fault, "lattice", "elastic":
        if inner := {key: given.pop(key) for key in SECTIONS[name] if key in given}:
            given[name] = inner
    if fault not in given:
        raise ValueError(
            "give a file, or --intrinsic and --unstable. `weertman material --help` lists the options"
        )
    return given


def _given_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options that were given, with their words as the values that a config would hold."""
    options = vars(arguments)
    given = {key: options[key] for key in (*PHYSICAL, *_OTHERS, *_FLAGS, "file") if options[key] is not None}
    if "plane" in given:
        given["plane"] = _numbers(given["plane"])
    if "burgers" in given:
        given["burgers"] = _numbers(given["burgers"]) if "a" in given else " ".join(given["burgers"])
    if "vectors" in given:
        numbers = _numbers(given["vectors"])
        middle = len(numbers) // 2
        given["vectors"] = [numbers[:middle], numbers[middle:]]
    if "slip_column" in given:
        columns = list(map(_column, given["slip_column"]))
        given["slip_column"] = columns if len(columns) > 1 else columns[0]
    if "energy_column" in given:
        given["energy_column"] = _column(given["energy_column"])
    if given.get("speed") == ["all"]:
        given["speed"] = "all"
    return given


def _numbers(words: list[str]) -> list[str]:
    """The numbers in some words, whatever brackets and commas stand between them."""
    return " ".join(words).translate(str.maketrans("[](),", "     ")).split()


def _column(word: str) -> int | str:
    return int(word) if word.isdigit() else word


def _print_law(law: Mobility, load: Load) -> None:
    print(f"ideal strength    {strength_in_words(law.ideal_strength, law.ideal_strength_uncertainty)}")
    print(f"limiting speed    {law.limiting_speed:.6g} m/s")
    print(f"drag coefficient  {law.drag_coefficient:.4g} Pa s\n")
    print(*(f"{heading:>15}" for heading, _ in _COLUMNS.values()), "  uncertainty  status")
    uncertainties = law.speed_uncertainty if load is Load.STRESS else law.stress_uncertainty
    for i in spread(len(law), _MOST_ROWS):
        cells = [_cell(getattr(law, name)[i] / unit, 15, ".6g") for name, (_, unit) in _COLUMNS.items()]
        print(*cells, _cell(uncertainties[i], 13, ".1e"), "", law.status[i])
    if len(law) > _MOST_ROWS:
        print(f"These are {_MOST_ROWS} of {len(law)} points; --csv FILE writes them all.")


def _cell(value: float, width: int, form: str) -> str:
    text = "" if np.isnan(value) else format(value, form)
    return text.rjust(width)
