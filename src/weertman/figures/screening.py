"""The figure that compares crystals: those of one sweep, or of several materials."""

from collections.abc import Mapping, Sequence
from math import ceil
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..results.reading import spread
from ..results.variables import CRYSTAL_AXES
from ..results.words import MEV_AN_ANGSTROM, crystal_name, solutes_of
from .style import COLOURS, GREY, MARKERS, literal, title_of
from .sweeps import Sweep

_MOST_NAMES = 60  # more would not be read
_MOST_MARKERS = 30  # along a swept number: more merge, and their error bars become a band
_MOST_SERIES = 6
_MOST_LAW_PANELS = 3
_LEAST_FRICTION = 1e6  # in Pa: a Peierls stress below it has no number
_MEGAPASCAL = 1e6
# In inches.
_PANEL = 2.9
_ROW = 0.24
_LETTER = 0.07


class _Quantity(NamedTuple):
    """A variable of the summary, the label of its axis, and the size of that unit."""

    name: str
    heading: str
    size: float


_QUANTITIES = (
    _Quantity("quartile_width", "quartile width (Å)", 1e-10),
    _Quantity("partial_distance", "partial distance (Å)", 1e-10),
    _Quantity("core_energy", "core energy (meV/Å)", MEV_AN_ANGSTROM),
    _Quantity("peierls_stress", "Peierls stress (MPa)", _MEGAPASCAL),
    _Quantity("limiting_speed", "limiting speed (m/s)", 1.0),
)


def of_one_sweep(figure: Any, data: Mapping[str, Any], name: str) -> None:
    sweep = Sweep(data["summary"])
    number = _swept_number(sweep)
    if number is None:
        _by_name(figure, _rows(sweep), name)
        return
    axis, x, heading = number
    _by_number(figure, _rows(sweep, apart=axis).assign(x=x), heading, name)


def of_materials(figure: Any, summaries: Mapping[str, Any]) -> None:
    import pandas as pd

    tables = [_rows(Sweep(summary), material=name) for name, summary in summaries.items()]
    _by_name(figure, pd.concat(tables, ignore_index=True), "")


def _swept_number(sweep: Sweep) -> tuple[str, Any, str] | None:
    """The crystals' axis with the most values, if that is a number; each row's value; and its heading."""
    sizes = {axis: sweep.summary.sizes[axis] for axis in sweep.varied if axis in CRYSTAL_AXES}
    axis = max(sizes, key=sizes.__getitem__, default="")
    if axis == "pressure":
        return axis, sweep.rows.pressure / 1e9, "pressure (GPa)"
    if axis == "composition" and sweep.rows.solute_share.nunique() == sizes[axis]:
        return axis, 100 * sweep.rows.solute_share, f"share of {solutes_of(sweep.rows.composition[0])} (%)"
    return None


def _rows(sweep: Sweep, *, material: str = "", apart: str = "") -> Any:
    """The summary, with each row's `crystal` and `series` in words. The axis `apart` is in neither."""
    rows = sweep.rows
    labels = rows[[axis for axis in CRYSTAL_AXES if axis in sweep.summary.dims]].copy()
    if "eam" in labels:
        names = labels.eam.map(lambda file: Path(file).name)
        labels["eam"] = names if names.nunique() == labels.eam.nunique() else labels.eam
    of_core = [axis for axis in sweep.summary.core_energy.dims if axis not in labels]
    of_law = [axis for axis in sweep.summary.status.dims[:-1] if axis not in (*labels, *of_core)]
    if apart:
        of_core = [axis for axis in labels if axis != apart and axis in sweep.varied] + of_core
    if "character" not in rows:
        rows = rows.assign(character=sweep.character)
        of_core = ["character", *of_core]
    names = [crystal_name(labels.loc[i]) for i in rows.index]
    return rows.assign(
        crystal=[literal(", ".join(filter(None, [material, name]))) for name in names],
        series=[sweep.named(row, of_core) for _, row in rows.iterrows()],
        is_first_law=(rows[of_law] == rows[of_law].iloc[0]).all(axis=1),
        load=rows[sweep.summary.status.dims[-1]],
    )


def _at_rest(rows: Any) -> Any:
    """For each crystal and series, the core under the least load."""
    nearest = rows.assign(order=rows.load.abs().where(rows.converged, np.inf)).groupby(
        ["crystal", "series"], sort=False
    )
    return rows.loc[nearest.order.idxmin()]


def _by_name(figure: Any, rows: Any, name: str) -> None:
    """A row for each crystal, so that long names can be read."""
    every = list(rows.crystal.unique())
    names = [every[i] for i in spread(len(every), _MOST_NAMES)]
    remark = f"{len(names)} of {len(every)} crystals" if len(names) < len(every) else ""
    rows = rows[rows.crystal.isin(names)]
    cores = _at_rest(rows)
    quantities = _present(cores)
    laws = _laws(rows)

    heights = [0.9 + _ROW * len(names), *([_PANEL] if laws else [])]
    width = _LETTER * max(map(len, names)) + max(0.75 * _PANEL * len(quantities), _PANEL * len(laws), 5)
    figure.set_size_inches(width, sum(heights) + 0.7)
    parts = figure.subfigures(len(heights), height_ratios=heights, squeeze=False)[:, 0]
    axes = parts[0].subplots(1, len(quantities), sharey=True, squeeze=False)[0]
    series = _series(cores)
    for ax, quantity in zip(axes, quantities, strict=True):
        for i, (words, part) in enumerate(series.items()):
            offset = 0.5 * (i + 0.5) / len(series) - 0.25
            _draw(ax, part, quantity, part.crystal.map(names.index) + offset, i, words, is_across=True)
        ax.set_xlabel(quantity.heading)
        ax.locator_params("x", nbins=4)
    axes[0].set_yticks(range(len(names)), names)
    axes[0].set_ylim(len(names) - 0.5, -0.5)
    for crystal, status in _failures(cores).items():
        place = axes[0].get_yaxis_transform()
        axes[0].text(0.02, names.index(crystal), status, transform=place, va="center", color=GREY)

    if laws:
        moving = [name for name in names if any(name in set(law.crystal) for law in laws.values())]
        colours = dict(zip(moving, _in_order(len(moving), COLOURS[len(series) : -1]), strict=True))
        for text in axes[0].get_yticklabels():
            text.set_color(colours.get(text.get_text(), text.get_color()))
        _draw_laws(parts[1].subplots(1, len(laws), sharey=True, squeeze=False)[0], laws, colours)
    _finish(figure, axes, cores, name, remark, "each law has its name's colour" if laws else "")


def _by_number(figure: Any, rows: Any, heading: str, name: str) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    cores = _at_rest(rows).sort_values("x")
    quantities = _present(cores)
    laws = _laws(rows)
    count = len(quantities) + len(laws)
    columns = 2 if count == 4 else min(count, 3)
    figure.set_size_inches(0.6 + 3.3 * columns, 0.8 + _PANEL * ceil(count / columns))
    axes = [figure.add_subplot(ceil(count / columns), columns, i + 1) for i in range(count)]
    failed = cores.x[~cores.converged]
    for ax, quantity in zip(axes, quantities, strict=False):
        for i, (words, part) in enumerate(_series(cores).items()):
            _draw(ax, part, quantity, part.x, i, words, is_across=False)
        ax.set(xlabel=heading, ylabel=quantity.heading)
        if len(failed):
            on_axis = {"transform": ax.get_xaxis_transform(), "clip_on": False}
            ax.plot(failed, np.zeros(len(failed)), "x", color=GREY, label="no result", **on_axis)
    if laws:
        shades = ScalarMappable(Normalize(rows.x.min(), rows.x.max()), "viridis")
        colours = dict(zip(rows.crystal, shades.to_rgba(rows.x), strict=True))
        _draw_laws(axes[len(quantities) :], laws, colours)
        figure.colorbar(shades, ax=axes[-1], label=heading)
    _finish(figure, axes[: len(quantities)], cores, name)


def _present(cores: Any) -> list[_Quantity]:
    """The width, and those others that any core has."""
    first, *others = _QUANTITIES
    return [first, *(one for one in others if one.name in cores and _values(cores, one).notna().any())]


def _series(cores: Any) -> dict[str, Any]:
    parts = list(cores.groupby("series", sort=False))
    return dict(parts[i] for i in spread(len(parts), _MOST_SERIES))


def _failures(cores: Any) -> dict[str, str]:
    """The status of each crystal that has no core at all."""
    return {name: part.status.iloc[0] for name, part in cores.groupby("crystal") if not part.converged.any()}


def _values(cores: Any, quantity: _Quantity) -> Any:
    values = cores[quantity.name]
    if quantity.name == "peierls_stress":
        values = values.mask(cores.peierls_status == "below 1 MPa", 0.0)
    return values / quantity.size


def _errors(cores: Any, quantity: _Quantity) -> Any:
    """Below and above each value."""
    stated = cores.get(f"{quantity.name}_uncertainty", 0 * cores[quantity.name]).fillna(0)
    if quantity.name == "core_energy":  # the only one that is absolute
        return np.array(2 * [stated / quantity.size])
    errors = np.array(2 * [stated * _values(cores, quantity).abs()])
    if quantity.name == "peierls_stress":
        errors[1, _values(cores, quantity) == 0] = _LEAST_FRICTION / quantity.size
    return errors


def _draw(
    ax: Any, cores: Any, quantity: _Quantity, places: Any, number: int, words: str, *, is_across: bool
) -> None:
    """One series. The values run `across` the page, or up it."""
    values, errors = _values(cores, quantity), _errors(cores, quantity)
    look = {"color": COLOURS[number], "marker": MARKERS[number], "markersize": 4.5, "label": words}
    if is_across:
        ax.errorbar(values, places, xerr=errors, linestyle="", capsize=2, **look)
    elif len(cores) <= _MOST_MARKERS:
        ax.errorbar(places, values, yerr=errors, capsize=2, **look)
    else:
        ax.plot(places, values, **look | {"marker": ""})
        ax.fill_between(
            places, values - errors[0], values + errors[1], color=look["color"], alpha=0.2, linewidth=0
        )
    of_atoms = cores.get(f"atomic_{quantity.name}", np.nan) / quantity.size
    if np.isfinite(of_atoms).any():
        look |= {"linestyle": "", "fillstyle": "none", "markersize": 7, "label": f"{words}, real atoms"}
        ax.plot(*((of_atoms, places) if is_across else (places, of_atoms)), **look)


def _laws(rows: Any) -> dict[str, Any]:
    """The rows of the crystals that move, in a few series."""
    rows = rows[rows.is_first_law]
    moves = rows.speed.fillna(0).ne(0).groupby([rows.crystal, rows.series]).transform("any")
    moving = list(rows[moves].groupby("series", sort=False))
    return dict(moving[i] for i in spread(len(moving), _MOST_LAW_PANELS))


def _draw_laws(axes: Any, laws: Mapping[str, Any], colours: Mapping[str, Any]) -> None:
    for ax, (words, rows) in zip(axes, laws.items(), strict=True):
        for crystal, law in rows.groupby("crystal", sort=False):
            law = law.sort_values("load")
            marker = "o" if len(law) < _MOST_MARKERS / 3 else ""
            ax.plot(law.stress / _MEGAPASCAL, law.speed, color=colours[crystal], marker=marker)
        ax.set(xlabel="stress (MPa)", ylabel="speed (m/s)", title=words)


def _in_order(count: int, unused: Sequence[str]) -> Any:
    """Colours that are dark enough for text, and are those of no series."""
    from matplotlib import colormaps

    return unused[:count] if count <= len(unused) else colormaps["viridis"](np.linspace(0, 0.8, count))


def _finish(figure: Any, axes: Any, cores: Any, name: str, *remarks: str) -> None:
    handles, labels = axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=min(len(labels), 4))
    is_loaded = cores.load[cores.converged].any()
    count = cores.series.nunique()
    remark = f"{_MOST_SERIES} of {count} series" if count > _MOST_SERIES else ""
    figure.suptitle(
        title_of(name, "cores under the least load" if is_loaded else "cores at rest", *remarks, remark)
    )
