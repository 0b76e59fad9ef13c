"""What the nodes barely resolve in a front, and where."""

from math import comb, pi

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Spots = tuple[tuple[float, float], ...]  # (x, width) of features that need more nodes

HIGH_PASS = np.array([(-1) ** i * comb(12, i) for i in range(13)]) / 2**12


def roughness_of(v: NDArray, periodic: bool) -> float:
    """The size of what the nodes barely resolve in v."""
    v = np.concatenate([v, v[: len(HIGH_PASS) - 1]]) if periodic else v
    return max(float(np.abs(np.convolve(v, HIGH_PASS, "valid")).max()), 1e-30)


def rough_spots(detail: NDArray, x: NDArray, spacing: NDArray) -> Spots:
    """Where the high-pass `detail` is, if in a few places: the front has a singularity close by in ℂ."""
    detail[:12] = detail[-12:] = 0
    peaks = np.flatnonzero(
        (detail == sliding_window_view(np.pad(detail, 20), 41).max(axis=1))
        & (detail > max(detail.max() / 30, 1e-14))
    )
    distances = spacing[peaks] * -np.log(detail[peaks]) / (2 * pi)
    return tuple(zip(x[peaks], distances, strict=True)) if len(peaks) <= 4 else ()
