"""Plots of any summary: one line for each combination of the settings that are not on the axis."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..results.reading import profile_of, table_of
from .style import COLOURS, GREY, MARKERS, core_window, label, legend, named, spread

_LOGARITHMIC = ("L", "L_over_a", "m", "h_over_a", "dt", "tol", "max_iterations")
DASHES = ("-", "--", ":", "-.")
_MOST_SHADES, _MOST_MARKERS = 32, 60  # more of either merge into a band
# How SI values are shown: the unit, and its size.
_SHOWN = {
    "Pa": ("GPa", 1e9),
    "m": ("Å", 1e-10),
    "m^2": ("Å²", 1e-20),
    "J/m^2": ("J/m²", 1),
    "kg/m^3": ("kg/m³", 1),
    "s": ("ps", 1e-12),
    "degree": ("°", 1),
}


def shown(variable: Any) -> tuple[str, float]:
    """The unit to draw a variable in, and its size."""
    units = variable.attrs["units"]
    return _SHOWN.get(units, ("" if units == "1" else units, 1))


class Sweep:
    """A summary against `x`: the load if that varies, or else the numeric setting with the most values."""

    def __init__(self, summary: Any, load: str = "", *, x: str = ""):
        self.summary, self.rows = summary, table_of(summary)
        sizes = dict(summary["status"].sizes)
        self.varied = [name for name, size in sizes.items() if size > 1]
        self.x = x or max(
            sizes, key=lambda a: (sizes[a] > 1, self._numeric(a), a == load, sizes[a], a == "sigma")
        )
        self.others = [name for name in self.varied if name != self.x]
        self.lines = (
            [rows for _, rows in self.rows.groupby(self.others, sort=False)] if self.others else [self.rows]
        )
        self.remarks: list[str] = []
        # Past the palette, one numeric setting becomes a colour scale, and the others dashes.
        numeric = [name for name in self.others if self._numeric(name)]
        scale = max(numeric, key=sizes.__getitem__, default="")
        graded = scale and sizes[scale] <= _MOST_SHADES and len(self.lines) <= len(DASHES) * sizes[scale]
        self._scale = scale if graded and len(self.lines) > len(COLOURS) else ""

    def _numeric(self, name: str) -> bool:
        return bool(self.summary[name].dtype.kind in "if")

    def some(self, most: int) -> list[Any]:
        """At most so many of the lines. The title then says how many are left out."""
        remark = f"{most} of {len(self.lines)} lines"
        if len(self.lines) > most and remark not in self.remarks:
            self.remarks.append(remark)
        return [self.lines[i] for i in spread(len(self.lines), most)]

    def scaled(self, rows: Any, name: str) -> Any:
        return rows[name] / shown(self.summary[name])[1] if self._numeric(name) else rows[name]

    def heading(self, name: str) -> str:
        unit = shown(self.summary[name])[0]
        return f"{name.replace('_', ' ')} ({unit})" if unit else name

    def named(self, row: Any, settings: Sequence[str]) -> str:
        units = {name: shown(self.summary[name])[0] for name in settings}
        return ", ".join(
            named(name, self.scaled(row, name)) + (unit if unit in ("", "°") else f" {unit}")
            for name, unit in units.items()
        )

    def _looks(self) -> list[tuple[Any, dict[str, Any]]]:
        if not self._scale:
            return [
                (
                    rows,
                    {
                        "color": COLOURS[i],
                        "marker": MARKERS[i],
                        "label": self.named(rows.iloc[0], self.others),
                    },
                )
                for i, rows in enumerate(self.some(len(COLOURS)))
            ]
        rest, shades, looks = [name for name in self.others if name != self._scale], self._shades(), []
        names: list[str] = []
        for rows in self.lines:
            name = self.named(rows.iloc[0], rest)
            names += [name] * (new := name not in names)
            colour = shades.to_rgba(self.scaled(rows, self._scale).iloc[0])
            looks.append(
                (rows, {"color": colour, "linestyle": DASHES[names.index(name)], "label": name * new})
            )
        return looks

    def drawn(self) -> list[Any]:
        """The lines that `draw` draws."""
        return [rows for rows, _ in self._looks()]

    def _shades(self) -> Any:
        from matplotlib.cm import ScalarMappable
        from matplotlib.colors import LogNorm, Normalize

        low, high = self.scaled(self.rows, self._scale).agg(["min", "max"])
        return ScalarMappable((LogNorm if 0 < 30 * low < high else Normalize)(low, high), "viridis")

    def draw(self, ax: Any, y: str, *, log: bool = False, **style: Any) -> None:
        """With a band where y has an uncertainty, and a cross on the axis for each point that failed."""
        for rows, look in self._looks():
            if len(rows) > _MOST_MARKERS:
                look["marker"] = ""
            if self._numeric(self.x):
                rows = rows.sort_values(self.x)
            else:  # nothing lies between two categories
                look |= {
                    "linestyle": "",
                    "marker": look.get("marker") or "o",
                    "fillstyle": "none",
                    "markersize": 6,
                }
            self.line(ax, rows, y, **look | style, log=log)
        label(ax, self.heading(self.x), self.heading(y), "x" * (self.x in _LOGARITHMIC) + "y" * log)

    def line(self, ax: Any, rows: Any, y: str, *, log: bool = False, **look: Any) -> None:
        x, values = self.scaled(rows, self.x), self.scaled(rows, y).where(rows.converged)
        ax.plot(x, values.where(values > 0) if log else values, **look)
        if f"{y}_uncertainty" in rows and y != "velocity":
            margin = abs(values) * rows[f"{y}_uncertainty"].clip(upper=1)
            ax.fill_between(x, values - margin, values + margin, color=look["color"], alpha=0.2, linewidth=0)
        if len(failed := x[~rows.converged]):
            on_axis = {"transform": ax.get_xaxis_transform(), "clip_on": False}
            ax.plot(failed, np.zeros(len(failed)), "x", color=look["color"], **on_axis)

    def finish(self, axes: Sequence[Any], last: Any, name: str) -> None:
        """The legend beside the panel `last`, and a title that says what is missing."""
        self.explain(axes, last)
        last.figure.suptitle(self.title(name))

    def explain(self, axes: Sequence[Any], last: Any) -> None:
        if not self.rows.converged.all():
            last.plot([], [], "x", color=GREY, label="no result")
        legend(last)
        if self._scale:
            last.figure.colorbar(
                self._shades(), ax=axes, label=self.heading(self._scale), location="bottom", aspect=50
            )

    def title(self, name: str) -> str:
        parts = [name] if name else []
        if failed := int((~self.rows.converged).sum()):
            parts.append(f"{failed} of {len(self.rows)} points have no result")
        return "; ".join([*parts, *self.remarks])

    def fronts(self, profiles: Any, plots: Mapping[str, Any], most: int = 6) -> None:
        """Each variable of `plots` against x in its panel, at some of the converged points."""
        solved = self.rows[self.rows.converged]
        rows = [solved.iloc[i] for i in spread(len(solved), most)]
        drawn, (x_unit, size) = [profile_of(profiles, row) for row in rows], shown(profiles["x"])
        if len(rows) < len(solved):
            self.remarks.append(f"{len(rows)} of {len(solved)} profiles")
        for y, ax in plots.items():
            unit, y_size = shown(profiles[y])
            for row, profile in zip(rows, drawn, strict=True):
                ax.plot(profile["x"] / size, profile[y] / y_size, label=self.named(row, self.varied))
            ax.set_xlim(np.divide(core_window(drawn, next(iter(plots))), size if drawn else 1))
            label(ax, f"$x$ ({x_unit})" if x_unit else "x", f"{y.replace('_', ' ')} ({unit})" if unit else y)
