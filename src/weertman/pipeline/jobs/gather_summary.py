"""The last job of a study: it writes summary.nc, summary.csv, and the counts that a run ends with."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...results.columns import Column, Summary, padded, write_csv
from ...results.files import read_table
from ...results.outcome import CONFIGURATIONS, SCALING_WORDS, Outcome
from ...results.variables import OF_ATOMS, PARTIAL, File, file_attributes
from ..studies.configuration import FOLDER, delete_written
from ..studies.crystal_store import KEYS_FILE, TABLE_FILE
from ..studies.study import Study
from .gather_relaxed import atomic_results
from .grid_index import GridIndex

_HASHED = re.compile(r"(?:\d+|grid|fit)-[0-9a-f]{20}")


def run(study: Study, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    netcdf_file, csv_file, outcome_file = outputs
    summary, warnings = gathered(study, inputs, File.SUMMARY)
    warnings |= _join_real_atoms(summary, study, inputs)
    summary = summary._replace(variables={**summary.variables, **study.known_columns()})
    summary.write_netcdf(netcdf_file, file_attributes(study.stated))
    table = summary.table()
    units = {name: column.attributes["units"] for name, column in summary.columns.items() if name in table}
    write_csv(csv_file, table, study.csv_constants(units))
    failed = Counter(table["status"][~table["converged"]])
    study.with_doubts(Outcome(study.grid.size, dict(failed), sorted(warnings)), table).write(outcome_file)

    folder = Path(netcdf_file).parent
    _delete_stale_work(folder, inputs)
    _delete_stale_results(folder, study)


def gathered(study: Study, inputs: Sequence[str], file: File) -> tuple[Summary, set[str]]:
    """The variables of a file that come from the points' rows, and the warnings that those gave."""
    variables = study.variables(file)
    axes = {variable.name: study.dimensions(variable) for variable in variables}
    columns = {}
    for variable in variables:
        shape = [len(study.grid.axes[axis]) for axis in axes[variable.name]]
        holds_objects = variable.is_by_partial or isinstance(variable.blank, str)
        columns[variable.name] = np.full(shape, variable.blank, object if holds_objects else None)

    grid_index = GridIndex(study)
    warnings = set()
    of_solves = {one.name: columns[one.name] for one in variables if not one.applies & OF_ATOMS}
    for path in (path for path in inputs if path.endswith(".zip")):
        table = read_table(path)
        indices = grid_index.of(table["keys"], path)
        warnings.update(table["warnings"])
        for name, column in of_solves.items():
            values = np.fromiter((row[name] for row in table["rows"]), column.dtype)
            column[tuple(indices[axis] for axis in axes[name])] = values if axes[name] else values[0]
    grid_index.require_complete()

    for name in (variable.name for variable in variables if variable.is_by_partial):
        columns[name] = padded(list(columns[name].flat)).reshape(*columns[name].shape, -1)
        axes[name] += (PARTIAL,)

    swept = study.grid.axes.items()
    fixed = study.scalar_coordinates.items()
    summary = Summary(
        axes={name: Column((name,), np.array(values), study.attributes(name)) for name, values in swept},
        variables={one.name: Column(axes[one.name], columns[one.name], one.attributes) for one in variables},
        fixed={name: Column((), np.array(value), study.attributes(name)) for name, value in fixed},
    )
    return summary, warnings


def _join_real_atoms(summary: Summary, study: Study, inputs: Sequence[str]) -> set[str]:
    """Fill in the variables that their jobs give, and return the warnings of those."""
    warnings = set()
    for work, table in atomic_results(study, inputs):
        warnings.update(study.source(work.point).value.named(table["warnings"]))
        for name in table["found"].keys() & summary.variables:
            dims, values, _ = summary.variables[name]
            index = tuple(study.grid.axes[axis].index(work.point[axis]) for axis in dims)
            values[index] = table["found"][name]
    if "pinned" in summary.variables:
        summary.variables["pinned"].values[...] = _is_pinned(summary.table()).reshape(study.grid.shape)
    return warnings


def _is_pinned(table: Mapping[str, NDArray]) -> NDArray:
    stress = table["stress"]
    return (-table["reverse_peierls_stress"] < stress) & (stress < table["peierls_stress"])


def _delete_stale_work(folder: Path, current: Iterable[str]) -> None:
    """Delete the intermediate files of points that have left the study, and the remains of killed jobs."""
    names = {Path(path).name for path in current}
    hashes = {match[0] for name in names if (match := _HASHED.match(name))}
    for path in (folder / "work").rglob("*"):
        match = _HASHED.search(path.name)
        is_of_other_code = path.parent.name == "indicators" and path.name not in names
        if match and (match[0] not in hashes or is_of_other_code or path.suffix == ".tmp"):
            path.unlink(missing_ok=True)
    for path in folder.glob(".*.????????.tmp"):
        path.unlink(missing_ok=True)


def _delete_stale_results(folder: Path, study: Study) -> None:
    """Delete what would not match the new summary. What is still wanted is made next."""
    from ...figures.registry import FIGURES  # here, so that a changed figure gathers nothing again

    for name in "scaling.csv", f"work/{SCALING_WORDS}":
        (folder / name).unlink(missing_ok=True)
    for figure in FIGURES:
        for suffix in "pdf", "png":
            (folder / f"{figure}.{suffix}").unlink(missing_ok=True)
    for file in File:
        if file not in (File.SUMMARY, *study.datasets):
            (folder / f"{file.value}.nc").unlink(missing_ok=True)
    if study.crystal_axes:
        for name in KEYS_FILE, TABLE_FILE:
            (folder / name).unlink(missing_ok=True)
    if not study.writes_atoms:
        (folder / CONFIGURATIONS).unlink(missing_ok=True)
        delete_written(folder / FOLDER)
