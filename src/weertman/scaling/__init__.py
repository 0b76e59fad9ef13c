"""The orders of convergence and the optimal boxes of a study, from its summary."""

from typing import TYPE_CHECKING

from ..results.cases import Swept
from ..results.columns import Summary
from .study import Scaling

if TYPE_CHECKING:
    from xarray import Dataset

__all__ = ["fit_scaling"]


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
    if "error_eta" not in summary:
        raise ValueError("this dataset has no error_eta, so it is not the summary.nc of a study")
    columns = Summary.of(summary)
    if not Swept.of(columns.sizes).any:
        raise ValueError("an order needs two or more values of L, L_over_a, m, h_over_a or dt")
    return Scaling.of(columns).table().to_xarray().assign_attrs(summary.attrs)
