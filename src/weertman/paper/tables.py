"""The tables under results/tables."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..results.files import atomic_write
from ..results.reading import Results
from .claims import SECTIONS, TABLE_1, TABLE_2
from .measures import nearest, optima, order_in_dt, step_limit
from .registry import Registry

TABLES = Registry()
Rows = list[dict[str, Any]]


@TABLES.of("time_step")
def table_1(results: Results) -> Rows:
    """Table I: the errors against Δt at σ₁, beside the paper's."""
    rows = []
    for row in results["time_step"].itertuples():
        eta, velocity = TABLE_1.get(row.dt, (np.nan, np.nan))
        rows.append(
            {"dt": row.dt, "iterations": row.iterations, "error_eta": row.error_eta, "paper_error_eta": eta}
        )
        rows[-1] |= {"error_velocity": row.error_velocity, "paper_error_velocity": velocity}
    return rows


@TABLES.of("scaling_sigma_2")
def table_2(results: Results) -> Rows:
    """Table II: the least error on η for each number of nodes at σ₂. The paper's optimum is h·2L/a²."""
    best, rows = optima(results, "scaling_sigma_2"), []
    for nodes, (error, optimum) in TABLE_2.items():
        row = nearest(best, "m", nodes / 2)
        rows.append({"2m": int(2 * row.m), "error_eta": row.least_error, "paper_error_eta": error})
        rows[-1] |= {
            "L_over_a": row.optimal_L_over_a,
            "hL_over_a2": row.optimal_hL,
            "2hL_over_a2": 2 * row.optimal_hL,
            "paper_optimum": optimum,
        }
    return rows


@TABLES.of("schemes")
def schemes(results: Results) -> Rows:
    """The five time steps: the observed order in Δt (blank where the error does not depend on Δt),
    the stability limit, and the Fourier multiplications in a step."""
    table = []
    for method, rows in results["schemes"].groupby("method", sort=False):
        stable, failed = step_limit(rows)
        solved = rows[rows.converged]
        table.append(
            {
                "method": method,
                "order_eta": order_in_dt(rows, "error_eta"),
                "order_velocity": order_in_dt(rows, "error_velocity"),
                "largest_stable_dt": stable,
                "first_failed_dt": failed,
                "transforms_per_step": (solved.transforms / solved.iterations).median(),
            }
        )
    return table


@TABLES.of(*dict.fromkeys(study for section in SECTIONS.values() for study in section.studies))
def claims(results: Results) -> Rows:
    """What the paper states, beside what this run measured, with a computed verdict."""
    return [claim._asdict() for section in SECTIONS.values() for claim in section.make(results)]


def run(_: None, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    results = Results(Path(inputs[0]).parents[1])
    for markdown in map(Path, outputs):
        if markdown.suffix == ".md":
            _write(markdown, TABLES[markdown.stem].make(results))


def _write(markdown: Path, rows: Rows) -> None:
    """Write a table as Markdown, and as CSV beside it."""
    import pandas as pd  # not when the Snakefile only lists the tables

    with atomic_write(markdown.with_suffix(".csv")) as temporary:
        pd.DataFrame(rows).to_csv(temporary, index=False)
    lines = [
        list(rows[0]),
        ["---"] * len(rows[0]),
        *([_cell(value) for value in row.values()] for row in rows),
    ]
    with atomic_write(markdown) as temporary:
        text = "".join(f"| {' | '.join(line)} |\n" for line in lines)
        temporary.write_text(f"{TABLES[markdown.stem].caption}\n\n{text}", encoding="utf-8")


def _cell(value: object) -> str:
    if isinstance(value, float):
        return "" if np.isnan(value) else f"{value:.6g}"
    return str(value).replace("|", r"\|")
