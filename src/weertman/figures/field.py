"""A core's partials and its stress field. A view is one core's part of field.nc."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..results.reading import at_row
from .style import BLUE, GREY, RED, label, panels, title_of
from .sweeps import Sweep

_ANGSTROM = 1e-10
_STRESSES = {"shear_stress": "shear stress along $b$ (GPa)", "pressure": "pressure (GPa)"}
_SATURATED = 0.98  # the quantile at which the colours end, as the stress peaks at the partials
_FAINT = 1e-3  # of the shear stress: a pressure below this is none
_SHOULDER = 0.02  # of the highest density: a lower peak is a ripple of the tails


def core(figure: Any, data: tuple[Any, NDArray, NDArray], name: str) -> None:
    """One view, with its partials' positions and their Burgers vectors along b."""
    view, positions, vectors = data
    slip, *others = panels(figure, 2, 2)
    slip.plot(view.x / _ANGSTROM, view.slip / _ANGSTROM)
    slip.set_xlim(view.x[[0, -1]] / _ANGSTROM)
    label(slip, "$x$ (Å)", "slip along $b$ (Å)")
    _draw(others, view, positions, vectors)


def stress_field(figure: Any, data: Mapping[str, Any], name: str) -> None:
    sweep = Sweep(data["summary"])
    count = data["field"].sizes.get("point", 0)
    if not count:
        figure.suptitle(title_of(name, "no point has a core whose field is known"))
        return
    plots = panels(figure, 3, count, lettered=False)
    for i in range(count):
        view = data["field"].isel(point=i)
        row = sweep.rows.iloc[int(view.row)]
        partials = at_row(data["summary"], row).isel(partial=slice(row.partial_count))
        _draw(
            plots[3 * i : 3 * i + 3], view, partials.partial_position.values, partials.partial_burgers.values
        )
        plots[3 * i + 1].set_title(sweep.named(row, sweep.varied))
    figure.suptitle(title_of(name, f"{count} of {len(sweep.rows)} points" if count < len(sweep.rows) else ""))


def _draw(plots: list[Any], view: Any, positions: NDArray, vectors: NDArray) -> None:
    _density(plots[0], view, positions, vectors / vectors.sum())
    for ax, stress in zip(plots[1:], _STRESSES, strict=True):
        _map(ax, view, stress)
        ax.plot(positions / _ANGSTROM, 0 * positions, "o", color="black", markerfacecolor="white")


def _density(ax: Any, view: Any, positions: NDArray, shares: NDArray) -> None:
    """Each partial is marked with its share of b. So it shows if one carries a shoulder too."""
    x = view.x.values / _ANGSTROM
    density = -view.density.values
    ax.plot(x, density, color=BLUE)
    places = positions / _ANGSTROM if len(positions) > 1 else x[[density.argmax()]]
    heights = np.interp(places, x, density)
    ax.plot(places, heights, "o", color=RED, label="partial, and its share")
    # The outer labels lean outward, so that close ones stay apart.
    sides = len(places) * ["center"]
    sides[0] = "right"
    sides[-1] = "left"
    for place, height, share, side in zip(places, heights, shares, sides, strict=True):
        ax.annotate(f"{share:.2f} $b$", (place, height), (0, 4), textcoords="offset points", ha=side)

    inner = density[1:-1]
    peaks = 1 + np.flatnonzero(
        (inner > density[:-2]) & (inner >= density[2:]) & (inner > _SHOULDER * inner.max())
    )
    counted = {np.abs(x[peaks] - place).argmin() for place in places} if len(peaks) else set()
    if len(left := np.delete(peaks, list(counted))):
        ax.plot(x[left], density[left], "v", color=GREY, fillstyle="none", label="peak that is not counted")
    ax.set(xlim=x[[0, -1]], ylim=(min(density.min(), 0), 1.45 * density.max()))
    ax.legend(loc="upper right")
    label(ax, "$x$ (Å)", r"density $-\partial_x u$")


def _map(ax: Any, view: Any, stress: str) -> None:
    label(ax, "$x$ (Å)", "$y$ (Å)")
    ax.grid(visible=False)
    extent = np.concatenate([view.x[[0, -1]], view.y[[0, -1]]]) / _ANGSTROM
    ax.set(xlim=extent[:2], ylim=extent[2:])
    if view[stress].isnull().all():
        ax.set_title("no field past the first sonic speed")
        return
    top = max(np.quantile(abs(view[stress]), _SATURATED), _FAINT * float(abs(view.shear_stress).max())) / 1e9
    image = ax.imshow(
        view[stress] / 1e9, "RdBu_r", vmin=-top, vmax=top, origin="lower", extent=extent, aspect="auto"
    )
    ax.figure.colorbar(image, ax=ax, label=_STRESSES[stress], extend="both")
