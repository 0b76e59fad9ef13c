"""The figures of dislocations that accelerate, from their datasets under their files' names."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..results.reading import at_row, spread
from ..results.variables import SONIC_SPEEDS
from .diagram import branches
from .style import COLOURS, GREY, MARKERS, label, legend, panels, title_of
from .sweeps import Sweep, split_by

_MOST_MAPS = 4
_MAP_REACH = 1.3  # in the widest quartile width, to each side
_MAP_POINTS = 400
_MARGIN = 1.15  # of the axis of stresses, over the largest


def _some_runs(sweep: Sweep, most: int) -> list[Any]:
    started = sweep.rows[sweep.rows.position.notna()]
    if len(started) > most:
        sweep.remarks.append(f"{most} of {len(started)} runs")
    if len(started) < len(sweep.rows):
        sweep.remarks.append(f"{len(sweep.rows) - len(started)} runs had no core to start from")
    return [started.iloc[i] for i in spread(len(started), most)]


def _name_of(sweep: Sweep, row: Any) -> str:
    name = sweep.named(row, sweep.varied or ["stress"])
    return name if row.converged else f"{name}: {row.status}"


def _sonic_speeds(rows: Any) -> list[float]:
    """The sonic speeds, on the sides that the runs move to, up to the first that none has reached."""
    sonic = np.unique(rows[list(SONIC_SPEEDS)].to_numpy(float).round(3))
    marked = []
    for sign in 1, -1:
        fastest = (sign * rows.speed).max()
        if fastest > 0:
            marked += (sign * sonic[: np.searchsorted(sonic, fastest) + 1]).tolist()
    return marked


def _mark_sonic_speeds(ax: Any, rows: Any) -> None:
    for i, speed in enumerate(_sonic_speeds(rows)):
        ax.axhline(speed, color=GREY, linestyle=":", linewidth=1, label="" if i else "sonic speeds")


def motion(figure: Any, data: Mapping[str, Any], name: str) -> None:
    """The speed and the position against the time."""
    sweep = Sweep(data["summary"], "stress")
    speeds, positions = panels(figure, 2)
    figure.set_size_inches(10, 3.6)
    time = data["trajectories"].time.values * 1e12
    runs = _some_runs(sweep, len(COLOURS))
    for row, colour in zip(runs, COLOURS, strict=False):
        run = at_row(data["trajectories"], row)
        speeds.plot(time, run.speed, color=colour, label=_name_of(sweep, row))
        positions.plot(time, run.position * 1e10, color=colour)
        if not np.isnan(row.steady_speed):
            speeds.axhline(row.steady_speed, color=colour, linestyle="--", linewidth=0.8)
        if not row.converged:
            last = time[run.speed.notnull().values][-1]
            speeds.plot(last, row.speed, "x", color=colour, markersize=7)
    if any(not np.isnan(row.steady_speed) for row in runs):
        speeds.plot([], [], "--", color=GREY, linewidth=0.8, label="steady, on the subsonic branch")
    _mark_sonic_speeds(speeds, sweep.rows)
    label(speeds, "time (ps)", "speed (m/s)")
    label(positions, "time (ps)", "position (Å)")
    figure.legend(*speeds.get_legend_handles_labels(), loc="outside right center")
    figure.suptitle(title_of(name, *sweep.remarks))


def density(figure: Any, data: Mapping[str, Any], name: str) -> None:
    """The density over x and t. x is measured from the moving core, which would otherwise be a thin line."""
    sweep = Sweep(data["summary"], "stress")
    runs = _some_runs(sweep, _MOST_MAPS)
    columns = 2 if len(runs) > 1 else 1
    plots = panels(figure, columns, 2 if len(runs) > 2 else 1)
    figure.set_figwidth(figure.get_figwidth() + 1.5)
    for row, ax in zip(runs, plots, strict=False):
        series = at_row(data["trajectories"], row)
        cores = at_row(data["profiles"], row).load()
        x = _MAP_REACH * float(series.quartile_width.max()) * np.linspace(-1, 1, _MAP_POINTS)
        values = _around_core(cores, series.position.sel(time=cores.time).values, x)
        mesh = ax.pcolormesh(x * 1e10, cores.time * 1e12, values, cmap="Blues", vmin=0, rasterized=True)
        figure.colorbar(mesh, ax=ax, label=r"density $-\partial_x u$")
        ax.grid(False)
        ax.set_title(_name_of(sweep, row).replace(", ", "\n"), fontsize=8)
        label(ax, "$x$ from the core's position (Å)", "time (ps)")
    for ax in plots[max(len(runs), 1) :]:
        ax.remove()
    figure.suptitle(title_of(name, *sweep.remarks))


def _around_core(cores: Any, positions: NDArray, x: NDArray) -> NDArray:
    """The density at these distances from the core, with a row for each time."""
    values = np.full((len(positions), len(x)), np.nan)
    for i, position in enumerate(positions):
        is_known = cores.x[i].notnull().values
        if is_known.any():
            values[i] = np.interp(
                x, cores.x.values[i, is_known] - position, -cores.density.values[i, is_known]
            )
    return values


def selection(figure: Any, data: Mapping[str, Any], name: str) -> None:
    """The last speed of each run, over the steady fronts of the first law."""
    sweep = Sweep(data["summary"], "stress")
    (ax,) = panels(figure)
    figure.set_size_inches(8, 4)
    _steady_fronts(ax, data["diagram"].to_dataframe().reset_index())

    settings = [one for one in sweep.varied if one != "stress"]
    of_load = [one for one in settings if one in ("rise", "hold", "initial_speed")]
    of_law = [one for one in settings if one not in of_load]
    first = sweep.rows.iloc[0]
    rows = sweep.rows[(sweep.rows[of_law] == first[of_law]).all(axis=1)]
    for group, colour, marker in zip(split_by(rows, of_load), COLOURS, MARKERS, strict=False):
        words = sweep.named(group.iloc[0], of_load) or "last speeds"
        stress = group.stress / 1e9
        ax.plot(stress, group.speed.where(group.converged), marker, color=colour, markersize=5, label=words)
        ax.plot(stress, group.speed.where(~group.converged), "x", color=colour, markersize=6)
    if not rows.converged.all():
        ax.plot([], [], "x", color=GREY, label="did not converge")
    _mark_sonic_speeds(ax, rows)
    ax.set_xlim(_MARGIN * min(rows.stress.min(), 0) / 1e9, _MARGIN * max(rows.stress.max(), 0) / 1e9)
    label(ax, "stress (GPa)", "speed (m/s)")
    legend(ax)
    figure.suptitle(title_of(name, sweep.named(first, of_law), "the branch that each load selects"))


def _steady_fronts(ax: Any, rows: Any) -> None:
    for branch in branches(rows):
        ax.plot(branch.stress / 1e9, branch.speed, "--", color=GREY, linewidth=0.8)
        ax.plot(branch.stress.where(branch.stable) / 1e9, branch.speed, color=GREY)
    ax.plot([], [], color=GREY, label="steady fronts")
    ax.plot([], [], "--", color=GREY, linewidth=0.8, label="unstable ones")
