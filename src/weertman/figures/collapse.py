"""The data collapse: error/hᵖ against h^(p/q) L, on which the errors of a case fall on one curve."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .cases import Case, Group, cases_in, grouped, heading
from .style import COLOURS, MARKERS, label, legend, panel_grid, panels, series, slope, titled

_MOST_IN_DETAIL = 4  # cases, each with a column of two panels
_GUIDE_OFFSET = 1.6  # how far a guide stands to the right of its points


def data_collapse(figure: Any, data: Mapping[str, Any], name: str) -> None:
    cases = cases_in(data)
    step = "m" if "m" in data["summary"].dims else "$h/a$"
    if len(cases) <= _MOST_IN_DETAIL:
        _in_detail(figure, cases, step)
        figure.suptitle(heading(name, cases))
        return
    groups = grouped(cases)
    for ax, group in zip(panel_grid(figure, len(groups)), groups, strict=True):
        _of_group(ax, group)
    figure.suptitle(heading(name, cases, groups))


def collapsed(rows: Any, p: float, q: float) -> Any:
    """Adds `hL` and `scaled`, the axes of the collapse. The first is hL/a² itself where p = q."""
    return rows.assign(hL=rows.h_over_a ** (p / q) * rows.L_over_a, scaled=rows.error_eta / rows.h_over_a**p)


def draw_errors(ax: Any, rows: Any, step: str, error: str = "error_eta") -> None:
    """The error against L, with a line for each value of the column `step`."""
    series(ax, rows, "L_over_a", error, step)


def draw_collapse(ax: Any, rows: Any, step: str, p: float, q: float) -> None:
    series(ax, collapsed(rows, p, q), "hL", "scaled", step)


def draw_guide(ax: Any, rows: Any, q: float, end: float | None = None) -> None:
    """The slope −q beside collapsed rows, from their left to `end`: by default, down to their plateau."""
    rows = rows[rows.scaled > 0]
    if rows.empty or not np.isfinite(q):
        return
    start, top = _GUIDE_OFFSET * rows.hL.min(), rows.scaled[rows.hL.idxmin()]
    fall = max((top / rows.scaled.median()) ** (1 / q), 2)
    slope(ax, (start, end or start * fall), top, -q)


def _in_detail(figure: Any, cases: Sequence[Case], step: str) -> None:
    count = len(cases)
    axes = panels(figure, 2) if count == 1 else panels(figure, count, 2)
    for case, of_errors, of_collapse in zip(cases, axes[:count], axes[count:], strict=True):
        rows, (p, q) = case.rows(), _powers(case)
        draw_errors(of_errors, rows, step)
        draw_collapse(of_collapse, rows, step, p, q)
        draw_guide(of_collapse, collapsed(rows, p, q), case.stored("order_in_L_expected"))
        titled(of_errors, case.name())
        titled(of_collapse, _orders(case))
        _label_collapse(of_collapse)
    legend(axes[1] if count == 1 else axes[count - 1], of=max(axes[:count], key=lambda ax: len(ax.lines)))


def _of_group(ax: Any, group: Group) -> None:
    guides = {}
    for case, colour, marker in zip(group.cases, COLOURS, MARKERS, strict=False):
        rows = collapsed(case.rows(), *_powers(case))
        words = f"{group.label(case)}: {_orders(case)}"
        ax.plot(rows.hL, rows.scaled.where(rows.scaled > 0), marker, color=colour, markersize=3, label=words)
        guides[str(case.stored("order_in_L_expected"))] = rows
    for q, rows in guides.items():
        draw_guide(ax, rows, float(q))
    titled(ax, group.title)
    _label_collapse(ax)
    legend(ax, below=True)


def _powers(case: Case) -> tuple[float, float]:
    """The measured orders, or else the expected ones. An error with no power in L has q = ∞."""
    p = [case.stored("order_in_h"), case.stored("order_in_h_expected"), case.points.setting("order")]
    q = [case.stored("order_in_L"), case.stored("order_in_L_expected"), np.inf]
    return next(one for one in p if not np.isnan(one)), next(one for one in q if not np.isnan(one))


def _orders(case: Case) -> str:
    if not np.isfinite(case.rows().error_eta).any():
        return "no result on a box"
    words = []
    for symbol, name, power in zip("pq", ("order_in_h", "order_in_L"), _powers(case), strict=True):
        if np.isnan(case.stored(name)):
            words.append(f"{symbol} = {power:g} assumed".replace("inf", "∞"))
        else:
            words.append(f"{symbol} = {power:.2f}{'?' if case.stored(f'{name}_message') else ''}")
    return ", ".join(words)


def _label_collapse(ax: Any) -> None:
    label(ax, "$(h/a)^{p/q}\\,L/a$", r"$\|\Delta\eta\|\,/\,(h/a)^p$", "xy")
