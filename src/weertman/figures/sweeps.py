"""Plots of any summary: one line for each combination of the settings that are not on the axis."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..results.reading import profile_of, spread, table_of
from ..results.words import character_of
from .style import COLOURS, GREY, MARKERS, core_window, label, legend, named, title_of

_LOGARITHMIC = ("L", "L_over_a", "m", "h_over_a", "dt", "tol", "max_iterations")
DASHES = ("-", "--", ":", "-.")
# More of either merge into a band.
_MOST_SHADES = 32
_MOST_MARKERS = 60
_MOST_PROFILES = 6
_PINNED = {"linestyle": "", "marker": "o", "markersize": 5.5, "markerfacecolor": "white", "zorder": 3}
_WIDE_RANGE = 30  # the largest value over the least, past which a colour scale is logarithmic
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


class ShownUnit(NamedTuple):
    """The unit in which a variable is drawn, and its size in SI units."""

    name: str
    size: float

    @classmethod
    def of(cls, variable: Any) -> "ShownUnit":
        units = variable.attrs["units"]
        if units in _SHOWN:
            return cls(*_SHOWN[units])
        return cls("" if units == "1" else units, 1)

    def heading(self, name: str) -> str:
        """The label of an axis. One with no unit keeps its name, for which `label` may know a symbol."""
        return f"{name.replace('_', ' ')} ({self.name})" if self.name else name


class _Line(NamedTuple):
    rows: Any
    look: dict[str, Any]


def split_by(rows: Any, settings: list[str]) -> list[Any]:
    """The rows, in a part for each combination of these settings."""
    if not settings:
        return [rows]
    return [part for _, part in rows.groupby(settings, sort=False)]


class Sweep:
    """A summary against `x`: the load if that varies, or else the numeric setting with the most values."""

    def __init__(self, summary: Any, load: str = "", *, x: str = ""):
        self.summary = summary
        self.rows = table_of(summary)
        self._sizes = dict(summary["status"].sizes)
        self.varied = [name for name, size in self._sizes.items() if size > 1]
        self.x = x or self._best_axis(load)
        self.others = [name for name in self.varied if name != self.x]
        self.lines = split_by(self.rows, self.others)
        self.remarks: list[str] = []
        self._shaded = self._setting_to_shade()

    def _best_axis(self, load: str) -> str:
        def merit(name: str) -> tuple[Any, ...]:
            return (
                name in self.varied,
                self._is_numeric(name),
                name == load,
                self._sizes[name],
                name == "sigma",
            )

        return max(self._sizes, key=merit)

    def _setting_to_shade(self) -> str:
        """Past the palette, one numeric setting becomes a colour scale, and the others dashes."""
        numeric = [name for name in self.others if self._is_numeric(name)]
        if len(self.lines) <= len(COLOURS) or not numeric:
            return ""
        setting = max(numeric, key=lambda name: self._sizes[name])
        shades = self._sizes[setting]
        has_enough_dashes = len(self.lines) <= len(DASHES) * shades
        return setting if shades <= _MOST_SHADES and has_enough_dashes else ""

    def _is_numeric(self, name: str) -> bool:
        return bool(self.summary[name].dtype.kind in "if")

    # Its names and units.

    @property
    def character(self) -> float:
        """That of a material which does not sweep it."""
        return character_of(json.loads(self.summary.attrs["settings"])["character"])

    def scaled(self, rows: Any, name: str) -> Any:
        if not self._is_numeric(name):
            return rows[name]
        return rows[name] / ShownUnit.of(self.summary[name]).size

    def heading(self, name: str) -> str:
        return ShownUnit.of(self.summary[name]).heading(name)

    def named(self, row: Any, settings: Sequence[str]) -> str:
        parts = []
        for setting in settings:
            if setting == "character":
                parts.append(named(setting, row[setting]))
            else:
                unit = ShownUnit.of(self.summary[setting]).name
                parts.append(f"{named(setting, self.scaled(row, setting))} {unit}".rstrip())
        return ", ".join(parts)

    # Its lines.

    def some(self, most: int) -> list[Any]:
        """At most so many of the lines. The title then says how many are left out."""
        remark = f"{most} of {len(self.lines)} lines"
        if len(self.lines) > most and remark not in self.remarks:
            self.remarks.append(remark)
        return [self.lines[i] for i in spread(len(self.lines), most)]

    def drawn(self) -> list[Any]:
        """The lines that `draw` draws."""
        return [line.rows for line in self._with_looks()]

    def _with_looks(self) -> list[_Line]:
        return self._in_shades() if self._shaded else self._in_colours()

    def _in_colours(self) -> list[_Line]:
        lines = []
        for rows, colour, marker in zip(self.some(len(COLOURS)), COLOURS, MARKERS, strict=False):
            name = self.named(rows.iloc[0], self.others)
            lines.append(_Line(rows, {"color": colour, "marker": marker, "label": name}))
        return lines

    def _in_shades(self) -> list[_Line]:
        """The legend names each dash once."""
        dashed = [setting for setting in self.others if setting != self._shaded]
        shades = self._shades()
        dashes: dict[str, str] = {}
        lines = []
        for rows in self.lines:
            name = self.named(rows.iloc[0], dashed)
            look = {"color": shades.to_rgba(self.scaled(rows, self._shaded).iloc[0]), "label": ""}
            if name not in dashes:
                dashes[name] = DASHES[len(dashes)]
                look["label"] = name
            lines.append(_Line(rows, look | {"linestyle": dashes[name]}))
        return lines

    def _shades(self) -> Any:
        from matplotlib.cm import ScalarMappable
        from matplotlib.colors import LogNorm, Normalize

        low, high = self.scaled(self.rows, self._shaded).agg(["min", "max"])
        norm = LogNorm if 0 < _WIDE_RANGE * low < high else Normalize
        return ScalarMappable(norm(low, high), "viridis")

    # Drawing.

    def draw(self, ax: Any, y: str, *, log: bool = False, **style: Any) -> None:
        """With a band where y has an uncertainty, and a cross on the axis for each point that failed."""
        for rows, look in self._with_looks():
            if len(rows) > _MOST_MARKERS:
                look["marker"] = ""
            if self._is_numeric(self.x):
                rows = rows.sort_values(self.x)
            else:  # nothing lies between two categories
                marker = look.get("marker") or "o"
                look |= {"linestyle": "", "marker": marker, "fillstyle": "none", "markersize": 6}
            self.line(ax, rows, y, **look | style, log=log)
        label(ax, self.heading(self.x), self.heading(y))
        if self.x in _LOGARITHMIC:
            ax.set_xscale("log")
        if log:
            ax.set_yscale("log")

    def line(self, ax: Any, rows: Any, y: str, *, log: bool = False, **look: Any) -> None:
        x = self.scaled(rows, self.x)
        values = self.scaled(rows, y).where(rows.converged)
        ax.plot(x, values.where(values > 0) if log else values, **look)
        if f"{y}_uncertainty" in rows and y != "velocity":
            margin = abs(values) * rows[f"{y}_uncertainty"].clip(upper=1)
            ax.fill_between(x, values - margin, values + margin, color=look["color"], alpha=0.2, linewidth=0)
        if "pinned" in rows:
            ax.plot(x[rows.pinned], values[rows.pinned], **_PINNED, color=look["color"])
        failed = x[~rows.converged]
        if len(failed):
            on_axis = {"transform": ax.get_xaxis_transform(), "clip_on": False}
            ax.plot(failed, np.zeros(len(failed)), "x", color=look["color"], **on_axis)

    def fronts(self, profiles: Any, plots: Mapping[str, Any], first: Sequence[int] = ()) -> list[Any]:
        """Each variable of `plots` against x in its panel, at some of the converged points.

        It returns their rows, which begin with those that are to be `first`.
        """
        solved = self.rows[self.rows.converged]
        others = solved.drop(list(first))
        rows = [solved.loc[i] for i in first]
        rows += [others.iloc[i] for i in spread(len(others), _MOST_PROFILES - len(rows))]
        if len(rows) < len(solved):
            self.remarks.append(f"{len(rows)} of {len(solved)} profiles")
        drawn = [profile_of(profiles, row) for row in rows]
        x_unit = ShownUnit.of(profiles["x"])
        for y, ax in plots.items():
            unit = ShownUnit.of(profiles[y])
            for row, profile in zip(rows, drawn, strict=True):
                ax.plot(
                    profile["x"] / x_unit.size, profile[y] / unit.size, label=self.named(row, self.varied)
                )
            window = core_window(drawn, next(iter(plots)))
            ax.set_xlim(np.divide(window, x_unit.size) if drawn else window)
            label(ax, x_unit.heading("$x$"), unit.heading(y))
        return rows

    def finish(self, axes: Sequence[Any], last: Any, name: str) -> None:
        """The legend beside the panel `last`, and a title that says what is missing."""
        self.explain(axes, last)
        last.figure.suptitle(self.title(name))

    def explain(self, axes: Sequence[Any], last: Any) -> None:
        if not self.rows.converged.all():
            last.plot([], [], "x", color=GREY, label="no result")
        if "pinned" in self.rows and self.rows.pinned.any():
            last.plot([], [], **_PINNED, color=GREY, label="real atoms at 0 K\nwould not move")
        legend(last)
        if self._shaded:
            heading = self.heading(self._shaded)
            last.figure.colorbar(self._shades(), ax=axes, label=heading, location="bottom", aspect=50)

    def title(self, name: str) -> str:
        failed = int((~self.rows.converged).sum())
        missing = f"{failed} of {len(self.rows)} points have no result" if failed else ""
        return title_of(name, missing, *self.remarks)
