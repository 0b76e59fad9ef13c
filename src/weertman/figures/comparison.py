"""The figure that compares the mobility laws of several materials."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..results.reading import spread
from .style import COLOURS, label, legend, panels, title_of
from .sweeps import DASHES, Sweep, split_by

_FEW_POINTS = 10  # below which each gets a marker
_DRAWN_POINTS = 2000  # along a law, so that its straight segments bend as the axis does
_MOST_RATIO = 5  # of two materials' largest stresses: past it, a linear axis squeezes the softer one's laws
_LEAST_SHARE = 1e-2  # of the softest material's largest stress, down to which a logarithmic axis goes


def mobility_laws(figure: Any, summaries: Mapping[str, Any]) -> None:
    """A colour for each material, and a dash for each of up to four of its laws."""
    (ax,) = panels(figure)
    remarks = []
    stresses = []
    for i, (name, summary) in enumerate(summaries.items()):
        sweep = Sweep(summary)
        settings = [setting for setting in sweep.varied if setting not in ("stress", "speed")]
        laws = split_by(sweep.rows, settings)
        for dash, j in zip(DASHES, spread(len(laws), len(DASHES)), strict=False):
            rows = laws[j].sort_values(summary["status"].dims[-1])
            law = sweep.named(rows.iloc[0], settings)
            has_markers = len(rows) < _FEW_POINTS or i >= len(COLOURS)
            steps = max(_DRAWN_POINTS // len(rows), 1)
            ax.plot(
                _subdivided(rows.stress / 1e9, steps),
                _subdivided(rows.speed, steps),
                markevery=steps,
                color=COLOURS[i % len(COLOURS)],
                linestyle=dash,
                marker="o" if has_markers else "",
                label=f"{name}, {law}" if law else name,
            )
        if len(laws) > len(DASHES):
            remarks.append(f"{len(DASHES)} of the {len(laws)} laws of {name}")
        moving = sweep.rows[sweep.rows.converged & (sweep.rows.stress != 0)]
        if len(moving):
            stresses.append(moving.stress.to_numpy() / 1e9)
    _scale_stresses(ax, stresses)
    label(ax, "stress (GPa)", "speed (m/s)")
    legend(ax)
    figure.set_size_inches(8, 4)
    figure.suptitle(title_of("Mobility laws", *remarks))


def _subdivided(values: Any, steps: int) -> NDArray:
    """The values with each interval cut into equal steps."""
    return np.interp(np.arange((len(values) - 1) * steps + 1) / steps, np.arange(len(values)), values)


def _scale_stresses(ax: Any, stresses: Sequence[NDArray]) -> None:
    """Make the axis logarithmic if the materials' stresses differ much."""
    largest = [abs(one).max() for one in stresses]
    if not largest or max(largest) <= _MOST_RATIO * min(largest):
        return
    joined = np.concatenate(stresses)
    least = max(abs(joined).min(), _LEAST_SHARE * min(largest))
    # It is linear within a power of ten of zero, so that each law starts from rest and may have either sign.
    ax.set_xscale("symlog", linthresh=10 ** np.floor(np.log10(least)), linscale=0.4)
    ax.xaxis.set_major_formatter(lambda x, _: f"{x:g}".replace("-", "−"))
