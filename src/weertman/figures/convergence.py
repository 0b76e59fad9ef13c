"""The errors against the one of h, L and Δt that a study sweeps."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..results.cases import INDICATORS, OF_BOX, Swept
from .cases import Case, Group, cases_in, grouped, heading
from .style import COLOURS, MARKERS, label, legend, panel_grid, slope, titled

_MOST_IN_DETAIL = 4  # groups, each with a panel for every indicator
_BELOW = 2.5  # how far a guide lies under its line


class _Axis(NamedTuple):
    column: str
    order: str  # its variable in scaling.nc
    sign: int  # of the slope


_H = _Axis("h_over_a", "order_in_h", 1)
_L = _Axis("L_over_a", "order_in_L", -1)
_DT = _Axis("dt", "order_in_dt", 1)


def convergence(figure: Any, data: Mapping[str, Any], name: str) -> None:
    swept = Swept.of(data["summary"].sizes)
    axis = _H if swept.h else _L if swept.L else _DT
    cases = cases_in(data, (*OF_BOX, "dt") if axis is _DT else OF_BOX)
    groups = grouped(cases)
    if len(groups) <= _MOST_IN_DETAIL:
        drawn = [(group, indicator) for group in groups for indicator in INDICATORS]
        axes = panel_grid(figure, len(drawn), columns=len(INDICATORS))
    else:
        drawn = [(group, "eta") for group in groups]
        axes = panel_grid(figure, len(drawn))
    for ax, (group, indicator) in zip(axes, drawn, strict=True):
        _draw(ax, group, axis, indicator)
    figure.suptitle(heading(name, cases, groups))


def _draw(ax: Any, group: Group, axis: _Axis, indicator: str) -> None:
    error = f"error_{indicator}"
    guides = {}
    for case, colour, marker in zip(group.cases, COLOURS, MARKERS, strict=False):
        rows = case.rows().sort_values(axis.column)
        rows = rows[rows[error] > 0]
        order = _order(case, axis, indicator) if len(rows) else "no result on a box"
        words = f"{group.label(case)}: {order}".removeprefix(": ")
        ax.plot(rows[axis.column], rows[error], color=colour, marker=marker, label=words)
        expected = case.stored(f"{axis.order}_expected", indicator)
        if len(rows) > 1 and np.isfinite(expected):
            guides[expected] = rows
    for expected, rows in guides.items():
        # From the point with the least error, where the order is measured.
        x = rows[axis.column]
        far = x.max() if axis.sign > 0 else x.min()
        near = x[rows[error].idxmin()]
        if near != far:
            ends = near, float(np.sqrt(near * far))
            slope(ax, ends, rows[error].min() / _BELOW, axis.sign * expected, below=True)
    label(ax, axis.column, error, "xy")
    titled(ax, group.title)
    legend(ax, below=True)


def _order(case: Case, axis: _Axis, indicator: str) -> str:
    order = case.stored(axis.order, indicator)
    if np.isnan(case.stored(f"{axis.order}_expected", indicator)):
        return "no order"
    if np.isnan(order):
        return "order not settled"
    return f"order {order:.2f}{'?' if case.stored(f'{axis.order}_message', indicator) else ''}"
