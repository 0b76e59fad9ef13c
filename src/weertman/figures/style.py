"""One look for every figure, and the few kinds of plot that they share."""

import logging
import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from math import ceil, sqrt
from pathlib import Path
from typing import Any

import numpy as np

from ..results.files import PathText, atomic_write
from ..results.reading import spread
from ..results.variables import CRYSTAL_AXES
from ..results.words import character_name

# Okabe and Ito's palette, which colour-blind readers can tell apart. Markers differ too.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
MARKERS = "osD^v<>P"
BLUE, RED = COLOURS[:2]
GREY = "0.45"
_DPI = 160
_MOST_IN_LEGEND = 14  # lines: no more fit beside a panel
_TITLE_WIDTH = 34  # characters, over one panel
_LONG_LABEL = 22  # characters: two such do not fit side by side under a panel
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

LABELS = {
    "x": "$x$",
    "eta": r"$\eta$",
    "density": r"$\partial_x\eta$",
    "sigma": r"$\sigma$",
    "alpha": r"$\alpha$",
    "gradient": r"$\lambda$",
    "velocity": "velocity $c$",
    "core_width": "core width $a$",
    "L": "$L$",
    "m": "$m$",
    "h": "$h$",
    "r": "$r$",
    "dt": r"$\Delta t$",
    "L_over_a": "$L/a$",
    "h_over_a": "$h/a$",
    "hL": "$hL/a^2$",
    "scaled": r"$\|\Delta\eta\|\,/\,(h/a)^3$",
    "error_eta": r"$\|\Delta\eta\|$",
    "error_density": r"$\|\Delta[\partial_x\eta]\|\,/\,\|\partial_x\eta\|$",
    "error_velocity": r"$|\Delta c/c|$",
    "wall_time": "time (s)",
    "transforms": "Fourier multiplications",
}


def _look() -> Any:
    from cycler import cycler
    from matplotlib import rc_context

    look: Any = {
        "axes.prop_cycle": cycler(color=COLOURS),
        "axes.formatter.useoffset": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titley": 1.0,  # which spares a search for what the title might overlap
        "axes.titlesize": "medium",
        "figure.autolayout": False,  # whatever a matplotlibrc says
        "figure.constrained_layout.use": False,
        "font.size": 9,
        "grid.color": "0.92",
        "legend.fontsize": 8,
        "legend.frameon": False,
        "lines.linewidth": 1.3,
        "lines.markersize": 3.5,
        "pdf.fonttype": 42,
        "savefig.dpi": _DPI,
    }
    return rc_context(look)


def _drawn(figure: Any, draw: Callable[[Any], None]) -> Any:
    draw(figure)
    for ax in figure.axes:
        _blank_if_empty(ax)
        _declutter(ax.xaxis)
        _declutter(ax.yaxis)
    return figure


def save(draw: Callable[[Any], None], paths: Iterable[PathText]) -> None:
    """Call `draw` with a new figure, and write it in the format of each path."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    # It complains of the dates in Matplotlib's own fonts.
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    with _look():
        figure = _drawn(Figure(layout="constrained", dpi=_DPI), draw)
        # It is laid out once. While a figure has a layout engine, each format draws it twice.
        FigureCanvasAgg(figure)
        figure.get_layout_engine().execute(figure)
        figure.set_layout_engine(None)
        for path in paths:
            with atomic_write(path) as temporary:
                figure.savefig(temporary, format=Path(path).suffix[1:])


def save_each(draw: Callable[[str, Any], None], paths: Sequence[str]) -> None:
    """Save one figure for each name among the paths. `draw` takes that name and the figure."""
    for name in dict.fromkeys(Path(path).stem for path in paths):
        save(partial(draw, name), [path for path in paths if Path(path).stem == name])


def show(draw: Callable[..., None], data: Any) -> Any:
    """One of the default figures, as a figure of pyplot's."""
    from matplotlib import pyplot

    with _look():
        return _drawn(pyplot.figure(layout="constrained"), lambda figure: draw(figure, data, ""))


def _blank_if_empty(ax: Any) -> None:
    """Matplotlib raises on a logarithmic axis with no point on it."""
    if "log" in (ax.get_xscale(), ax.get_yscale()) and not np.isfinite(ax.dataLim.get_points()).all():
        ax.set(xscale="linear", yscale="linear", xticks=[], yticks=[])


def _declutter(axis: Any) -> None:
    """Label a short logarithmic axis at 1, 2 and 5, and a long one at powers of ten, with no other ticks.

    Minor ticks, and labels set as mathematics, would take half the time of drawing.
    """
    from matplotlib.ticker import LogLocator, NullLocator

    low, high = sorted(axis.get_view_interval())
    if axis.get_scale() == "log" and high > 4 * low:
        axis.set_minor_locator(NullLocator())
        if high < 100 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter("{x:g}")
        else:
            axis.set_major_formatter(_power_of_ten)


def _power_of_ten(value: float, _: int) -> str:
    exponent = str(round(np.log10(value)))
    return "10" + exponent.translate(_RAISED)


def panels(figure: Any, columns: int = 1, rows: int = 1, *, lettered: bool = True) -> list[Any]:
    figure.set_size_inches(1.6 + 3.3 * columns, 0.3 + 2.9 * rows)
    axes = list(figure.subplots(rows, columns, squeeze=False).flat)
    if lettered and len(axes) > 1:
        for letter, ax in zip("abcdefgh", axes, strict=False):
            ax.set_title(f"({letter})", loc="left")
    return axes


def panel_grid(figure: Any, count: int, columns: int | None = None) -> list[Any]:
    """So many panels, in rows, each with room for a legend under it."""
    columns = columns or min(count, max(3, ceil(sqrt(count))))
    rows = ceil(count / columns)
    figure.set_size_inches(max(6.5, 3.7 * columns), 0.3 + 3.6 * rows)
    places = figure.add_gridspec(rows, columns)
    return [figure.add_subplot(places[position]) for position in range(count)]


def titled(ax: Any, title: str) -> None:
    """A long list of settings takes several lines."""
    lines = [""]
    for part in title.split(", "):
        if lines[-1] and _width(lines[-1] + part) > _TITLE_WIDTH:
            lines[-1] += ","
            lines.append(part)
        else:
            lines[-1] += f", {part}" if lines[-1] else part
    ax.set_title("\n".join(lines))


def title_of(*parts: str) -> str:
    """A figure's title, from its name and its remarks. Any may be empty."""
    return "; ".join(part for part in parts if part)


def _width(text: str) -> int:
    """In characters, without the marks of mathematics."""
    return len(re.sub(r"\\\w+|\$", "", text))


def label(ax: Any, x: str, y: str, log: str = "") -> None:
    ax.set(xlabel=LABELS.get(x, x), ylabel=LABELS.get(y, y))
    for axis in log:
        ax.set(**{f"{axis}scale": "log"})


def named(setting: str, value: Any) -> str:
    """A setting and its value, for a legend."""
    if setting == "character":
        return character_name(value)
    if setting == "tails":
        return f"{value} tails"
    if setting in CRYSTAL_AXES and isinstance(value, str):
        return literal(Path(value).name if setting == "eam" else value)
    if isinstance(value, str):
        return value if setting == "potential" else value.replace("_", " ")
    symbol = r"$\rho$" if setting == "density" else LABELS.get(setting, setting)
    return f"{symbol} = {value:.5g}"


def literal(text: str) -> str:
    """A user's name, which Matplotlib is not to read as mathematics."""
    return text.replace("$", r"\$")


def series(ax: Any, rows: Any, x: str, y: str, by: str, log: str = "xy", **style: Any) -> None:
    """One line of y against x for each value of `by`. Of many lines, the legend names a few."""
    groups = rows.groupby(by, sort=False)
    colours = _colours(len(groups))
    in_legend = spread(len(groups), _MOST_IN_LEGEND)
    for i, (value, group) in enumerate(groups):
        group = group.sort_values(x)
        words = named(by, value) if i in in_legend else ""
        look = {"color": colours[i], "marker": MARKERS[i % len(MARKERS)], "label": words} | style
        ax.plot(group[x], group[y].where(group[y] > 0) if "y" in log else group[y], **look)
    label(ax, x, y, log)


def _colours(count: int) -> Any:
    """The palette, or shades in order where it has too few."""
    from matplotlib import colormaps

    return COLOURS if count <= len(COLOURS) else colormaps["viridis"](np.linspace(0, 0.95, count))


def legend(ax: Any, *, of: Any = None, below: bool = False) -> None:
    """To the right of the panel or `below` it, where it hides no data. It may be that `of` another panel."""
    from matplotlib.collections import Collection
    from matplotlib.lines import Line2D

    # Matplotlib takes a label that starts with _ for none, but users' names may. So the texts are set last.
    artists = (of or ax).get_children()
    shown = [one for one in artists if isinstance(one, Line2D | Collection) and _has_label(one)]
    if not shown:
        return
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
    if below:
        is_long = max(_width(str(one.get_label())) for one in shown) > _LONG_LABEL
        place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 4}
        place |= {"ncols": 1 if is_long else 2, "labelspacing": 0.2}
    box = ax.legend(shown, [""] * len(shown), **place)
    for text, one in zip(box.get_texts(), shown, strict=True):
        text.set_text(one.get_label())


def _has_label(artist: Any) -> bool:
    """Whether it was given one. Matplotlib numbers the others."""
    return not re.fullmatch(r"(_child\d+|_nolegend_)?", artist.get_label())


def slope(ax: Any, x: tuple[float, float], y: float, power: float, *, below: bool = False) -> None:
    """A guide of the given slope, from (x[0], y)."""
    ends = y * (np.array(x) / x[0]) ** power
    ax.plot(x, ends, ":", color=GREY)
    middle = np.sqrt(x[0] * x[1]), np.sqrt(ends.prod())
    text = f"slope {power:g}".replace("-", "−")
    is_to_the_right = below == (power > 0)
    offset = 5 if is_to_the_right else -5, -9 if below else 3
    align = "left" if is_to_the_right else "right"
    ax.annotate(text, middle, offset, textcoords="offset points", ha=align, color=GREY)


def core_window(profiles: Iterable[dict[str, Any]], value: str = "eta") -> tuple[float, float]:
    """A range of x that shows the cores of all the profiles."""
    ends = []
    for profile in profiles:
        values = profile[value]
        share = np.sort((values - values[0]) / (values[-1] - values[0]))
        first, last = np.interp([0.15, 0.85], share, profile["x"])
        ends += [first - (last - first), last + (last - first)]
    return (min(ends), max(ends)) if ends else (-1, 1)
