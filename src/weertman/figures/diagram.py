"""Stress and width against speed: branches, gaps, and the speeds of the medium's waves."""

from itertools import product
from typing import Any

import numpy as np

from ..results.variables import SONIC_SPEEDS
from .style import BLUE, GREY, RED, label, legend, panels, title_of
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
            _draw_branches(ax, sweep, rows, y)
            _marks(ax, rows)
            is_logarithmic = y == "half_width" and rows.converged.any()
            label(ax, sweep.heading("speed"), sweep.heading(y), "y" if is_logarithmic else "")
        column[0].set_title(sweep.named(rows.iloc[0], sweep.others).replace(", ", "\n"))
    last = plots[0, -1]
    last.plot([], [], color=BLUE, label="stable")
    last.plot([], [], "--", color=BLUE, label="unstable")
    last.plot([], [], ":", color=RED, label="Rayleigh speed")
    last.plot([], [], ":", color=GREY, label="sonic speeds")
    last.fill_between([], [], color="0.9", label="no front")
    legend(last)
    figure.suptitle(title_of(name, *sweep.remarks))


def branches(rows: Any) -> list[Any]:
    """The converged rows, in order of speed, cut at each gap and at each sonic speed."""
    sonic_passed = sum(np.sign(rows.speed) * (rows.speed.abs() > rows[name]) for name in SONIC_SPEEDS)
    gaps_passed = (~rows.converged).cumsum()
    return [branch for _, branch in rows[rows.converged].groupby([gaps_passed, sonic_passed])]


def _draw_branches(ax: Any, sweep: Sweep, rows: Any, y: str) -> None:
    """A dashed part reaches to the stable points beside it."""
    for branch in branches(rows):
        is_unstable = ~branch.stable
        is_dashed = (
            is_unstable | is_unstable.shift(fill_value=False) | is_unstable.shift(-1, fill_value=False)
        )
        marker = "o" if len(rows) <= _FEW or len(branch) == 1 else ""
        for is_kept, dash, fill in (branch.stable, "-", "full"), (is_dashed, "--", "none"):
            kept = branch.assign(**{y: branch[y].where(is_kept)})
            sweep.line(ax, kept, y, color=BLUE, linestyle=dash, marker=marker, fillstyle=fill)


def _marks(ax: Any, rows: Any) -> None:
    """A line at each speed of the medium's waves, and a shade over each gap."""
    speeds = rows.speed.to_numpy()
    edges = np.concatenate([speeds[:1], (speeds[1:] + speeds[:-1]) / 2, speeds[-1:]])  # of each point's share
    for sign, name in product((-1, 1), ("rayleigh_speed", *SONIC_SPEEDS)):
        speed = sign * rows[name].iloc[0]
        if speeds[0] <= speed <= speeds[-1]:
            ax.axvline(speed, color=RED if name == "rayleigh_speed" else GREY, linestyle=":", linewidth=1)
            edges[np.searchsorted(speeds, speed)] = speed  # a gap that starts between two points starts there
    changes = np.diff(~rows.converged.to_numpy(), prepend=False, append=False)
    for start, end in edges[changes].reshape(-1, 2):
        ax.axvspan(start, end, color="0.9", linewidth=0, zorder=0)
