"""Exponents, optima and stability limits, measured on summaries."""

from typing import Any

import numpy as np

from ..results.reading import Results

ORDER = 3  # the paper's, in both h and L


def exponent(rows: Any, against: str, error: str = "error_eta") -> float:
    """The slope of log error against log `against`; NaN with fewer than two converged rows."""
    rows = rows[rows[error] > 0]
    return float(np.polyfit(np.log(rows[against]), np.log(rows[error]), 1)[0]) if len(rows) > 1 else np.nan


def finest(rows: Any, by: str, count: int = 3) -> Any:
    return rows[rows.converged].nsmallest(count, by)


def nearest(rows: Any, column: str, value: float) -> Any:
    return rows.loc[(rows[column] - value).abs().idxmin()]


def optima(results: Results, study: str) -> Any:
    """The best box for η at each m, from the study's scaling.nc."""
    with results.dataset(study, "scaling") as scaling:
        return scaling.sel(indicator="eta").to_dataframe().dropna(subset="least_error").reset_index()


def step_limit(rows: Any) -> tuple[float, float]:
    """The largest Δt below which every solve converged, and the first that failed (inf if none did)."""
    failed = rows["dt"][~rows.converged].min() if not rows.converged.all() else np.inf
    return float(rows["dt"][rows["dt"] < failed].max()), float(failed)


def order_in_dt(rows: Any, error: str) -> float:
    """The exponent in Δt over the small steps whose error is well clear of the grid's; NaN if none is."""
    rows = rows[rows["dt"] <= min(step_limit(rows)[0], 0.04)]
    return exponent(rows[rows[error] > max(rows[error].min() * 2, 3e-5)], "dt", error)


def tail_exponent(profile: dict[str, Any], eta_r: float, start: float, end: float) -> float:
    """The slope of log(η − η_r) against log x, between two positions on the right."""
    inside = (profile["x"] > start) & (profile["x"] < end)
    return float(np.polyfit(np.log(profile["x"][inside]), np.log(profile["eta"][inside] - eta_r), 1)[0])
