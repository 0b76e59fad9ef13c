"""The optimal box: at each number of nodes, the hL with the least error."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .cases import Case, Group, cases_in, grouped, heading
from .style import COLOURS, MARKERS, RED, label, legend, panel_grid, series, slope, titled

_MOST_IN_DETAIL = 6  # cases, each with a panel
_DODGE = 1.04  # between the lines of a group, which often share their optima
_MARGIN = 3
_AT_EDGE = "least at the grid's edge"


def optimal_hl(figure: Any, data: Mapping[str, Any], name: str) -> None:
    cases = cases_in(data)
    if len(cases) <= _MOST_IN_DETAIL:
        _in_detail(figure, cases)
        figure.suptitle(heading(name, cases))
        return
    groups = grouped(cases)
    axes = panel_grid(figure, 2 * len(groups), columns=min(2 * len(groups), 4 if len(groups) < 7 else 6))
    for group, of_box, of_error in zip(groups, axes[::2], axes[1::2], strict=True):
        _of_group(of_box, of_error, group)
    # One wide scale, or the grid's own steps in hL would fill each panel.
    hL = np.concatenate([_optima(case)[1] for case in cases])
    if len(hL):
        for ax in axes[::2]:
            ax.set_ylim(hL.min() / _MARGIN, hL.max() * _MARGIN)
    figure.suptitle(heading(name, cases, groups) + "; an open marker is at the grid's edge")


def draw_errors_at_each_m(ax: Any, rows: Any) -> None:
    rows = rows.assign(hL=rows.h_over_a * rows.L_over_a, **{"$2m$": 2 * rows.m}).sort_values("m")
    series(ax, rows, "hL", "error_eta", "$2m$")


def ring_optima(ax: Any, hL: Any, errors: Any) -> None:
    ax.plot(hL, errors, "o", color="black", fillstyle="none", markersize=9, label="optimum")


def _in_detail(figure: Any, cases: Sequence[Case]) -> None:
    axes = panel_grid(figure, len(cases), columns=len(cases) if len(cases) < 4 else (len(cases) + 1) // 2)
    for ax, case in zip(axes, cases, strict=True):
        draw_errors_at_each_m(ax, case.rows())
        _, hL, errors, is_inside = _optima(case)
        ring_optima(ax, hL[is_inside], errors[is_inside])
        if not is_inside.all():
            look = {"color": RED, "fillstyle": "none", "markersize": 9, "label": _AT_EDGE}
            ax.plot(hL[~is_inside], errors[~is_inside], "s", **look)
        titled(ax, case.name() if len(hL) else f"{case.name()}: no result on a box".removeprefix(": "))
        legend(ax, below=len(cases) > 1)


def _of_group(of_box: Any, of_error: Any, group: Group) -> None:
    guides: dict[float, list[tuple[float, float, float]]] = {}
    for i, case in enumerate(group.cases):
        m, hL, errors, is_inside = _optima(case)
        words = group.label(case) + ("" if len(m) else ": no result on a box")
        for ax, x, y in (of_box, 2 * m * _DODGE**i, hL), (of_error, 2 * m, errors):
            look = {"color": COLOURS[i], "marker": MARKERS[i]}
            ax.plot(x, y, markerfacecolor="white", **look)
            ax.plot(x[is_inside], y[is_inside], linestyle="", label=words, **look)
        p, q = case.stored("order_in_h_expected"), case.stored("order_in_L_expected")
        if len(m) > 1 and np.isfinite(p + q):
            power = round(-p * q / (p + q), 2)  # of the error at which the two terms are equal
            guides.setdefault(power, []).append((errors[0], 2 * m[0], 2 * m[-1]))
    for power, lines in guides.items():
        lowest, first, last = min(lines)
        slope(of_error, (first, last), lowest / _MARGIN, power, below=True)
    label(of_box, "$2m$", "optimal $hL/a^2$", "xy")
    label(of_error, "$2m$", r"least $\|\Delta\eta\|$", "xy")
    for ax in of_box, of_error:
        titled(ax, group.title)
    legend(of_box, below=True)


def _optima(case: Case) -> tuple[Any, Any, Any, Any]:
    """m, hL, the error, and whether it is inside the grid, wherever the case has a result."""
    if "least_error" not in case.scaling:
        return np.empty(0), np.empty(0), np.empty(0), np.empty(0, bool)
    m, errors = case.scaling["m"].values, case.stored("least_error")
    found = [position for position in np.argsort(m) if errors[position] > 0]
    return m[found], case.stored("optimal_hL")[found], errors[found], case.stored("optimum_is_inside")[found]
