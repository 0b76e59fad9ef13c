"""`weertman material`: print and plot the mobility law of one file or crystal, with no config."""

import argparse
import re
from collections.abc import Iterable, Mapping
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

from tqdm import tqdm

from ..figures.field import stress_field
from ..figures.material import cores, mobility
from ..figures.style import save
from ..materials.crystal import computed_crystal
from ..materials.friction.progress import counting
from ..materials.recipe_keys import named_elements
from ..materials.settings import PHYSICAL
from ..pipeline.config.atoms_spec import LAMMPS_KEYS, AtomsSpec
from ..pipeline.config.core_spec import ATOMIC_KEYS
from ..pipeline.config.material_spec import SECTIONS, MaterialSpec, parse_material
from ..pipeline.in_process import gathered
from ..pipeline.jobs import relax_atoms, solve_material
from ..pipeline.resolving.awaited import awaited_material
from ..pipeline.resolving.materials import crystal_study, resolve_material, with_history_read
from ..pipeline.studies.crystal_work import CrystalWork
from ..pipeline.studies.material import MaterialStudy
from ..pipeline.studies.transient import TransientStudy
from ..results.files import atomic_write
from ..results.outcome import CONFIGURATIONS
from ..results.reading import table_of
from ..results.variables import File
from .ending import atoms_words
from .laws import is_saturated, print_atoms, print_crystal, print_laws, print_warnings
from .options import flags
from .transient import run_transients

_QUIET_SECONDS = 2  # a quicker γ-surface needs no progress bar
_MOST_POINTS = 10_000
_SHARE = re.compile(r"([A-Za-z]+)\s*[:=]?\s*([\d.]+(?:e-\d+)?)\s*%?")
_CHARACTER = re.compile(r"screw|edge|[-+−]?[\d.]+\s*(°|deg)?")

# The options that are no physical settings, and what the help adds to some that are.
_OTHERS = {
    "element": "the chemical symbol, such as Cu; or any name that the EAM file lists",
    "elements": "in place of --element, those of a compound in its formula's order, such as Ni Al",
    "composition": "in place of --element, the shares of a random alloy, such as Ni=0.9 Al=0.1",
    "structure": "fcc, bcc, hcp, diamond, B2, L1_2 or L1_0; or a file that ASE reads",
    "pressure": "hydrostatic, such as '20 GPa'",
    "cut": "the gap that slips: widest, or an index from 0; in diamond also shuffle or glide",
    "relax": "layers, or normal to move the atoms along the plane's normal alone",
    "lammps": "in place of an EAM file, its lines, such as 'pair_style adp' 'pair_coeff * * Ta.adp Ta'",
    "types": "the element of each of LAMMPS's atom types; by default those that you name",
    "executable": "LAMMPS's program, lmp by default",
    "timeout": "the seconds after which LAMMPS counts as hung, for each 1000 atoms",
    "calculator": "in place of an EAM file, what returns an ASE calculator, such as ase.calculators.emt:EMT",
    "grid": "the points along each period of the γ-surface that is computed",
    "plane": "Miller indices, such as 1,1,1",
    "vectors": "the two shifts of a γ-surface's table, such as 1/2,-1/2,0 1/2,0,-1/2",
    "partial_path": "a table of a close-packed plane, from the perfect crystal to the intrinsic fault",
    "slip_unit": "b, fraction, index, or a length such as Å or '3.2 Å'",
    "energy_unit": "such as mJ/m^2, or eV with --area",
    "slip_column": "a heading, or a position counted from 1",
    "energy_column": "the same",
    "duration": "follow the motion in time, for as long as this, such as '20 ps'",
    "history": "in place of --rise and --hold, a file of times and shares of the stress",
    "time_unit": "that of its times, such as ps",
    "tol": "of a run in time, 1e-3 by default",
    "line_tension": "compute it, for this outer radius, such as '1 µm'",
    "configuration": "write each point's atoms within this radius, such as '100 Å', into configurations/",
    "format": "that of those atoms: any of ASE's, such as lammps-data; extxyz by default",
}
_FLAGS = {
    "mirror": "the table is half of a symmetric curve, or a half or a quarter of a cell",
    "cartesian": "the two shifts are lengths along the first vector and across it",
    "lowest": "of several energies at one shift, take the least",
    **ATOMIC_KEYS,
}
_MORE_HELP = {
    "burgers": "; in a crystal a vector, such as 1/2,-1/2,0",
    "character": "; or several",
    "drag": "; without it, the dislocation is at rest",
    "plane_spacing": ", or a length. It turns on the gradient term",
    "stress": "; or auto",
    "speed": "; or all",
}
_TAKE_SEVERAL = {"stress", "speed", "vectors", "plane", "burgers", "slip_column", "character"}
_TAKE_SEVERAL |= {"elements", "composition", "lammps", "types"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "The options are a material's keys in the config. Quote a value with its unit, "
        "as in --density '8.9 g/cm^3'."
    )
    parser.add_argument(
        "file",
        nargs="?",
        help="an EAM potential; a γ-line; or a γ-surface, as an atomman map or with --vectors",
    )
    for key, text in ({key: _help(key) for key in PHYSICAL} | _OTHERS).items():
        parser.add_argument(*flags(key), dest=key, help=text, nargs="+" if key in _TAKE_SEVERAL else None)
    for key, text in _FLAGS.items():
        parser.add_argument(f"--{key}", action="store_true", default=None, help=text)
    parser.add_argument(
        "--plot", type=Path, help="the figure's file: mobility.png, cores.png at rest, or motion.png"
    )
    parser.add_argument(
        "--field", type=Path, help="also draw the partials and the stress field, in this file"
    )
    parser.add_argument("--csv", type=Path, help="write the whole table to this file")


def _help(key: str) -> str:
    setting = PHYSICAL[key]
    text = setting.meaning
    if examples := setting.read.schema.get("examples"):
        text += f", such as {examples[0]!r}"
    return text + _MORE_HELP.get(key, "")


def main(arguments: argparse.Namespace) -> None:
    _take_back_file(arguments)
    spec = parse_material(_as_config(arguments), _MOST_POINTS)
    figure_file = arguments.plot or _usual_figure(spec)
    if arguments.field and spec.transient is not None:
        raise ValueError("--field is for a steady core, and does not go with --duration: remove one")
    listing = Path(CONFIGURATIONS) if spec.configuration else None
    outputs = {
        "--plot": figure_file,
        "--field": arguments.field,
        "--csv": arguments.csv,
        "--configuration": listing,
    }
    _protect_inputs(arguments, outputs)
    spec = with_history_read(spec, [Path()])
    study, of_atoms = _study(spec)
    if isinstance(study, TransientStudy):
        run_transients(study, figure_file, arguments.csv, of_atoms)
        return
    files: list[File] = [
        file for file in study.datasets if spec.is_at_rest and file in (File.PROFILES, File.RELAXED)
    ]
    if arguments.field:
        files.append(File.FIELD)
    results = gathered(study, solve_material.solved, files, of_atoms)
    rows = table_of(results.datasets["summary"])
    if "character" not in rows:
        rows["character"] = study.grid.fixed["character"]

    (fit,) = study.fits.values()
    if fit.reading:
        print(f"read              {fit.reading}")
    print_laws(rows, spec.load, results.datasets["summary"], at_rest=spec.is_at_rest)
    if "stress" not in spec.raw and "speed" not in spec.raw and is_saturated(rows):
        print("Most of these stresses lie at the limiting speed: --stress auto shows how the speed rises.")
    print_atoms(study, results.datasets["summary"])
    print_warnings(results.outcome)
    if arguments.csv:
        with atomic_write(arguments.csv) as temporary:
            temporary.write_bytes(results.csv)
    draw = cores if spec.is_at_rest else mobility
    save(lambda figure: draw(figure, results.datasets, ""), [figure_file])
    print(f"The figure is {figure_file}")
    if arguments.field:
        save(lambda figure: stress_field(figure, results.datasets, ""), [arguments.field])
        print(f"The stress field is in {arguments.field}")
    if study.writes_atoms:
        print(*atoms_words(Path()), sep="\n")


def _take_back_file(arguments: argparse.Namespace) -> None:
    """An option that takes several words has also taken a file that follows it."""
    for names in arguments.elements, arguments.composition:
        if arguments.file is None and names and ".eam" in names[-1]:
            arguments.file = names.pop()
    words = arguments.character or []
    if (
        arguments.file is None
        and len(words) > 1
        and not _CHARACTER.fullmatch(words[-1].split(",")[0].strip())
    ):
        arguments.file = words.pop()


def _usual_figure(spec: MaterialSpec) -> Path:
    if spec.transient is not None:
        return Path("motion.png")
    return Path("cores.png" if spec.is_at_rest else "mobility.png")


def _protect_inputs(arguments: argparse.Namespace, outputs: Mapping[str, Path | None]) -> None:
    """Refuse to write over a file that is read, or twice to one file."""
    module = arguments.calculator and f"{arguments.calculator.partition(':')[0].replace('.', '/')}.py"
    inputs = [arguments.file, arguments.partial_path, arguments.history, arguments.structure, module]
    taken = {Path(name): "is read by this command" for name in inputs if name}
    for option, path in outputs.items():
        if path is None:
            continue
        for other, use in taken.items():
            if _is_same_file(path, other):
                raise ValueError(f"{option} would overwrite {other}, which {use}: give another file")
        taken[path] = f"is that of {option}"


def _is_same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other)
    return one.resolve() == other.resolve()


def _study(spec: MaterialSpec) -> tuple[MaterialStudy, list[Any]]:
    """The study, and the results of its jobs on real atoms."""
    if not isinstance(spec.fault, AtomsSpec):
        return resolve_material(spec, [Path()], _MOST_POINTS), []
    material = awaited_material("", spec, [Path()], _MOST_POINTS)
    if material.spec.grid != spec.grid:
        raise ValueError(
            "this command takes one potential: to compare several, give a config to `weertman run`"
        )
    ((key, crystal_work),) = material.crystals.items()
    assert isinstance(crystal_work, CrystalWork)
    kept = crystal_work.potential.kept(crystal_work.recipe)
    with closing(kept.probe()) as probe:
        crystal = computed_crystal(probe, crystal_work.recipe, _with_progress).crystal
        print_crystal(crystal)
        study = crystal_study(spec, {key: crystal}, _MOST_POINTS)
        watch = partial(counting, is_cheap=kept.is_cheap)
        return study, [relax_atoms.measured(work, kept.probe(), watch) for work in study.atomic_work()]


def _with_progress(energies: Iterable[float], count: int) -> Iterable[float]:
    return tqdm(energies, "fault energies", count, leave=False, delay=_QUIET_SECONDS, disable=None)


def _as_config(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options as the keys of a material, each in its section."""
    given = _given_options(arguments)
    source = _source(given)
    of_atoms = {"radius": given.pop("configuration", None), "format": given.pop("format", None)}
    if any(of_atoms.values()):
        given["configuration"] = {key: value for key, value in of_atoms.items() if value}
    if source == "atoms":
        given.setdefault("character", ["screw", "edge"])
        if "file" in given:
            given["eam"] = given.pop("file")
        if "lammps" in given:
            given["lammps"] = _lammps_keys(given)
    for name in source, "lattice", "elastic", "transient":
        if inner := {key: given.pop(key) for key in SECTIONS[name] if key in given}:
            given[name] = inner
    if source not in given:
        raise ValueError(
            "give a file, or --intrinsic and --unstable. `weertman material --help` lists the options"
        )
    return given


def _lammps_keys(given: dict[str, Any]) -> dict[str, Any]:
    """It takes them out of the options."""
    keys = {"commands": given["lammps"]} | {key: given.pop(key) for key in LAMMPS_KEYS if key in given}
    if named := named_elements(given):
        keys.setdefault("types", named)
    return keys


def _source(given: Mapping[str, Any]) -> str:
    """The section of the config that holds the fault energies."""
    if given.keys() & set(SECTIONS["atoms"]) or ".eam" in Path(given.get("file", "")).suffixes:
        return "atoms"
    is_map = "file" in given and "a" in given and "energy_unit" not in given
    if is_map or given.keys() & {"intrinsic", "unstable", "partial_path", "vectors", "cartesian", "lowest"}:
        return "gamma_surface"
    return "gamma_line"


def _given_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options that were given, with their words as the values that a config would hold."""
    options = vars(arguments)
    given = {key: options[key] for key in (*PHYSICAL, *_OTHERS, *_FLAGS, "file") if options[key] is not None}
    if "character" in given:
        characters = [one for word in given["character"] for one in word.split(",") if one.strip()]
        given["character"] = characters[0] if len(characters) == 1 else characters
    for key in given.keys() & {"elements", "types"}:
        given[key] = _items(given[key])
    if "composition" in given:
        given["composition"] = _shares(given["composition"])
    if "plane" in given:
        given["plane"] = _items(given["plane"])
    if "burgers" in given:
        given["burgers"] = (
            _items(given["burgers"])
            if given.keys() & {"a", "element", "structure"}
            else " ".join(given["burgers"])
        )
    if "vectors" in given:
        numbers = _items(given["vectors"])
        middle = len(numbers) // 2
        given["vectors"] = [numbers[:middle], numbers[middle:]]
    if "slip_column" in given:
        columns = list(map(_column, given["slip_column"]))
        given["slip_column"] = columns if len(columns) > 1 else columns[0]
    if "energy_column" in given:
        given["energy_column"] = _column(given["energy_column"])
    for load in "stress", "speed":
        if given.get(load) in (["all"], ["auto"]):
            given[load] = given[load][0]
    return given


def _items(words: list[str]) -> list[str]:
    """The numbers or names in some words, whatever brackets and commas stand between them."""
    return " ".join(words).translate(str.maketrans("[](),", "     ")).split()


def _shares(words: list[str]) -> dict[str, str]:
    """From Ni=0.9 Al=0.1, or as a config writes them, or from Ni90Al10."""
    text = " ".join(words)
    pairs = _SHARE.findall(text)
    if _SHARE.sub("", text).strip("{}, ") or len(dict(pairs)) < len(pairs):
        raise ValueError(
            f"composition: {text!r} is not each element once with its share, such as Ni=0.9 Al=0.1"
        )
    return dict(pairs)


def _column(word: str) -> int | str:
    return int(word) if word.isdigit() else word
