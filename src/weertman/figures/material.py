"""The figures of a material's steady motion, from its datasets under their files' names."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..results.reading import profile_of, spread
from .diagram import diagram
from .style import BLUE, COLOURS, GREY, RED, label, legend, panels, title_of
from .sweeps import Sweep

_MOST_COMPARED = 3  # cores, beside those of real atoms


def mobility(figure: Any, data: Mapping[str, Any], name: str) -> None:
    load = data["summary"]["status"].dims[-1]
    sweep = Sweep(data["summary"], load)
    if sweep.x == "speed":
        diagram(figure, sweep, name)
        return
    results = ["speed" if load == "stress" else "stress", "half_width"]
    if "partial_distance" in sweep.rows and sweep.rows.partial_distance.notna().any():
        results.append("partial_distance")
    plots = panels(figure, len(results))
    for ax, y in zip(plots, results, strict=True):
        sweep.draw(ax, y, markersize=2.5)
        ax.set_xlim(plots[0].get_xlim())
    if sweep.varied == ["stress"]:
        _guides(plots[0], sweep.rows)
    sweep.finish(plots, plots[-1], name)


def _guides(ax: Any, rows: Any) -> None:
    """The limiting speed, and the straight line of the drag at low stress."""
    first = rows.iloc[0]
    signs = [sign for sign in (-1, 1) if (sign * rows.stress > 0).any()]
    for sign in signs:
        words = "limiting speed" if sign == signs[0] else ""
        ax.axhline(sign * first.limiting_speed, color=GREY, linestyle="--", label=words)
    speed_a_stress = first.burgers / first.drag_coefficient
    reach = min(first.limiting_speed / speed_a_stress, rows.stress.abs().max())
    ends = reach * np.array([min([0, *signs]), max([0, *signs])])
    ax.plot(ends / 1e9, ends * speed_a_stress, ":", color=RED, label="low-stress drag")
    ax.legend(loc="center right")


def cores(figure: Any, data: Mapping[str, Any], name: str) -> None:
    has_two_slips = "slip_across" in data["profiles"]
    names = ["slip", "density"]
    if has_two_slips:
        names += ["slip_across", "density_across"]
    plots = dict(zip(names, panels(figure, 2, len(names) // 2), strict=True))
    sweep = Sweep(data["summary"])
    compared = _nearest_to_rest(sweep.rows) if "relaxed" in data else []
    rows = sweep.fronts(data["profiles"], plots, compared)
    for row, colour in zip(rows[: len(compared)], COLOURS, strict=False):
        atoms = profile_of(data["relaxed"], row)
        words = f"atoms at rest, {sweep.named(row, data['relaxed'].coords)}".removesuffix(", ")
        look = {"color": colour, "linestyle": "--", "label": words}
        _slip_and_density(plots["slip"], plots["density"], atoms["x"], atoms["slip"], **look)
    label(plots["density"], "$x$ (Å)", r"density $\partial_x u$")
    if has_two_slips:
        label(plots["density_across"], "$x$ (Å)", "density across")
    legend(plots["density"])
    figure.suptitle(title_of(name, *sweep.remarks))


def _nearest_to_rest(rows: Any) -> list[int]:
    """For a few of the cores that atoms were relaxed from, the row with the slowest front."""
    rows = rows[rows.converged & rows.atomic_quartile_width.notna()]
    slowest = rows.speed.abs().groupby(rows.atomic_quartile_width, sort=False).idxmin()
    return slowest.iloc[spread(len(slowest), _MOST_COMPARED)].tolist()


def atoms_and_model(figure: Any, data: tuple[NDArray, NDArray, NDArray], name: str) -> None:
    """At the same x, the slip of the atoms and that of the model."""
    x, of_atoms, of_model = data
    slip, density = panels(figure, 2)
    _slip_and_density(slip, density, x, of_model, color=BLUE, label="the model")
    _slip_and_density(slip, density, x, of_atoms, color=RED, linestyle="--", label="atoms")
    label(slip, "$x$ (Å)", "slip (Å)")
    label(density, "$x$ (Å)", r"density $\partial_x u$")
    legend(density)


def _slip_and_density(slip_ax: Any, density_ax: Any, x: NDArray, slip: NDArray, **look: Any) -> None:
    slip_ax.plot(x * 1e10, slip * 1e10, **look)
    density_ax.plot(x * 1e10, np.gradient(slip, x), **look)
