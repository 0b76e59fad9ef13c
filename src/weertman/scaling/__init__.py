"""The orders of convergence and the optimal boxes of a study, from its summary."""

from typing import TYPE_CHECKING

from ..results.cases import Swept
from ..results.columns import Summary
from .study import Scaling

if TYPE_CHECKING:
    from xarray import Dataset

__all__ = ["fit_scaling"]

_RESULTS = "error_eta", "error_density", "error_velocity", "velocity", "status", "L", "m", "h", "a_mean"
_SETTINGS = "potential", "sigma", "alpha", "gradient", "method", "tol", "dt", "order", "tails", "laplacian"
_NEEDED = *_RESULTS, *_SETTINGS


def fit_scaling(summary: "Dataset") -> "Dataset":
    """What a run stores in scaling.nc.

    Args:
        summary: A study's summary.nc, or any selection from it that still sweeps h, L or Δt.

    Returns:
        Along the study's other settings and `indicator`: `order_in_h`, `order_in_L` and `order_in_dt`, which
        are NaN where the grid has not settled them, and the best box at each `m`.
    """
    if not hasattr(summary, "data_vars"):
        raise TypeError(
            f"fit_scaling needs xarray.open_dataset of a summary.nc, not a {type(summary).__name__}"
        )
    if missing := [name for name in _NEEDED if name not in summary.variables]:
        raise ValueError(
            f"this dataset has no {missing[0]}: give a study's summary.nc, with all its variables"
        )
    columns = Summary.of(summary)
    if not Swept.of(columns.sizes).any:
        raise ValueError("an order needs two or more values of L, L_over_a, m, h_over_a or dt")
    return Scaling.of(columns).table().to_xarray().assign_attrs(summary.attrs)
