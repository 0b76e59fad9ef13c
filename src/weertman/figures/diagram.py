"""Stress and width against speed: branches, gaps, and the speeds of the medium's waves."""

from typing import Any

import numpy as np

from ..results.variables import SONIC_SPEEDS
from .style import BLUE, GREY, RED, label, legend, panels
from .sweeps import Sweep

_MOST_LAWS = 4  # each has a column of its own, as each has its own gaps
_FEW = 40  # points, up to which each gets a marker


def diagram(figure: Any, sweep: Sweep, name: str) -> None:
    laws = sweep.some(_MOST_LAWS)
    plots = np.reshape(panels(figure, len(laws), 2), (2, -1))
    figure.set_figwidth(max(figure.get_figwidth(), 7.5))
    for rows, column in zip(laws, plots.T, strict=True):
        rows = rows.sort_values("speed")
        for ax, y in zip(column, ("stress", "half_width"), strict=True):
            _branches(ax, sweep, rows, y)
            _marks(ax, rows)
            label(
                ax,
                sweep.heading("speed"),
                sweep.heading(y),
                "y" * (y == "half_width" and bool(rows.converged.any())),
            )
        column[0].set_title(sweep.named(rows.iloc[0], sweep.others).replace(", ", "\n"))
    last = plots[0, -1]
    last.plot([], [], color=BLUE, label="stable")
    last.plot([], [], "--", color=BLUE, label="unstable")
    last.plot([], [], ":", color=RED, label="Rayleigh speed")
    last.plot([], [], ":", color=GREY, label="sonic speeds")
    last.fill_between([], [], color="0.9", label="no front")
    legend(last)
    figure.suptitle("; ".join(filter(None, [name, *sweep.remarks])))


def _branches(ax: Any, sweep: Sweep, rows: Any, y: str) -> None:
    """No line crosses a gap or a sonic speed. A dashed part reaches to the stable points beside it."""
    passed = sum(np.sign(rows.speed) * (rows.speed.abs() > rows[name]) for name in SONIC_SPEEDS)
    for _, part in rows[rows.converged].groupby([(~rows.converged).cumsum(), passed]):
        unstable = ~part.stable
        beside = unstable | unstable.shift(fill_value=False) | unstable.shift(-1, fill_value=False)
        marker = "o" if len(rows) <= _FEW or len(part) == 1 else ""
        for kept, dash, fill in (part.stable, "-", "full"), (beside, "--", "none"):
            sweep.line(
                ax,
                part.assign(**{y: part[y].where(kept)}),
                y,
                color=BLUE,
                linestyle=dash,
                marker=marker,
                fillstyle=fill,
            )


def _marks(ax: Any, rows: Any) -> None:
    speeds, first = rows.speed.to_numpy(), rows.iloc[0]
    special = np.outer([-1, 1], first[["rayleigh_speed", *SONIC_SPEEDS]].to_numpy(float))
    edges = np.concatenate([speeds[:1], (speeds[1:] + speeds[:-1]) / 2, speeds[-1:]])
    for speed, colour in zip(special.ravel(), [RED, GREY, GREY, GREY] * 2, strict=True):
        if speeds[0] <= speed <= speeds[-1]:
            ax.axvline(speed, color=colour, linestyle=":", linewidth=1)
            edges[np.searchsorted(speeds, speed)] = speed  # a gap that starts between two points starts there
    bounds = edges[np.flatnonzero(np.diff(~rows.converged.to_numpy(), prepend=False, append=False))]
    for start, end in bounds.reshape(-1, 2):
        ax.axvspan(start, end, color="0.9", linewidth=0, zorder=0)
