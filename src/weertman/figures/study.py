"""The figures that any study gets, from its datasets under their files' names."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from ..results.variables import DOUBTFUL
from .style import core_window, label, legend, panels, title_of
from .sweeps import Sweep

_RESULTS = ("velocity", "core_width", "error_eta", "iterations")
_MOST_ROWS = 6  # of four panels each


def _sweep(summary: Any) -> Sweep:
    sweep = Sweep(summary)
    if doubtful := int((sweep.rows.velocity_uncertainty > DOUBTFUL["velocity_uncertainty"]).sum()):
        sweep.remarks.append(f"{doubtful} velocities may be over 1 % off")
    return sweep


def overview(figure: Any, data: Mapping[str, Any], name: str) -> None:
    whole = _sweep(data["summary"])
    if len(whole.others) < 2:
        plots = panels(figure, 2, 2)
        _draw_results(whole, plots)
        whole.finish(plots, plots[1], name)
        return

    slices = _slices(whole)
    plots = panels(figure, len(_RESULTS), len(slices), lettered=False)
    lines = set()
    for position, held in enumerate(slices):
        row = plots[position * len(_RESULTS) : (position + 1) * len(_RESULTS)]
        part = Sweep(whole.summary.sel({setting: [value] for setting, value in held.items()}), x=whole.x)
        _draw_results(part, row)
        part.explain(row, row[-1])
        heading = row[0].set_title("; ".join([whole.named(held, list(held)), *part.remarks]), loc="left")
        heading.set_in_layout(False)  # it may run on over the whole row
        row[1].set_title(" ")
        lines |= {tuple(rows[whole.others].iloc[0]) for rows in part.drawn()}
    if len(lines) < len(whole.lines):
        whole.remarks.append(
            f"each row varies one setting: {len(lines)} of {len(whole.lines)} lines, and summary.csv has all"
        )
    figure.suptitle(whole.title(name))


def _draw_results(sweep: Sweep, plots: Sequence[Any]) -> None:
    for ax, y in zip(plots, _RESULTS, strict=True):
        sweep.draw(ax, y, log=y == "error_eta" and any(sweep.rows[y] > 0))


def _slices(sweep: Sweep) -> list[dict[str, Any]]:
    """The settings that each row holds fixed: all but x and one other.

    The rows show every line if a few can. Otherwise each setting gets a row, through the most accurate line.
    """
    values = {name: sweep.summary[name].values for name in sweep.others}
    varied = max(values, key=lambda name: len(values[name]))
    held = [name for name in values if name != varied]
    if len(sweep.lines) <= _MOST_ROWS * len(values[varied]):
        return [dict(zip(held, one, strict=True)) for one in product(*(values[name] for name in held))]
    best = min(sweep.lines, key=lambda rows: rows.error_eta.fillna(np.inf).median()).iloc[0]
    return [{name: best[name] for name in values if name != varied} for varied in values]


def profiles(figure: Any, data: Mapping[str, Any], name: str) -> None:
    sweep = _sweep(data["summary"])
    plots = panels(figure, 2)
    sweep.fronts(data["profiles"], dict(zip(("eta", "density"), plots, strict=True)))
    legend(plots[1])
    figure.suptitle(title_of(name, *sweep.remarks))


def front(figure: Any, solution: Any, name: str) -> None:
    """One solution."""
    profile = {key: solution[key].values for key in ("x", "eta", "density")}
    for ax, y in zip(panels(figure, 2), ("eta", "density"), strict=True):
        ax.plot(profile["x"], profile[y])
        ax.set_xlim(core_window([profile]))
        label(ax, "x", y)
    figure.suptitle(
        rf"$\sigma$ = {solution.sigma:.6g}, $c$ = {float(solution.velocity):.6g}, by {solution.method}"
    )
