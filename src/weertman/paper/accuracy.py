"""The paper's figures of convergence and errors."""

from typing import Any

import numpy as np

from ..figures.collapse import collapsed, draw_collapse, draw_errors, draw_guide
from ..figures.optimum import draw_errors_at_each_m, ring_optima
from ..figures.style import BLUE, COLOURS, GREY, LABELS, MARKERS, RED, label, legend, panels, series
from ..results.reading import Results
from .measures import ORDER, optima
from .registry import Registry

FIGURES = Registry()
_SCALING = {"scaling_sigma_2": r"$\sigma_2$", "scaling_sigma_3": r"$\sigma_3$"}


@FIGURES.of("convergence")
def convergence(figure: Any, results: Results) -> None:
    """From rough initial data: the change in one step against time (a), and the iterations needed
    against the velocity (b)."""
    rows = results["convergence"].sort_values("sigma")
    histories, counts = panels(figure, 2)
    for _, row in rows.iloc[::2].iterrows():
        history = results.profile("convergence", row)["history"]
        histories.plot(row["dt"] * np.arange(len(history)), history, label=f"$c$ = {row.velocity:.3g}")
    label(histories, "time $t_n$", r"$\|\Delta\mathbf{u}^n\|$", "y")
    histories.legend()
    counts.plot(rows.velocity, rows.iterations, "o-")
    label(counts, "velocity", "iterations", "xy")


@FIGURES.of("accuracy")
def errors_against_velocity(figure: Any, results: Results) -> None:
    """The three error indicators against the velocity, for L = 20a and 2m = 2048."""
    rows, (ax,) = results["accuracy"], panels(figure)
    for name, marker in zip(("error_eta", "error_density", "error_velocity"), MARKERS, strict=False):
        ax.plot(rows.velocity, rows[name], marker=marker, label=LABELS[name])
    label(ax, "velocity", "error", "xy")
    figure.set_figwidth(6)
    legend(ax)


def _raw(axes: list[Any], results: Results, error: str) -> None:
    for ax, (study, title) in zip(axes, _SCALING.items(), strict=True):
        draw_errors(ax, results[study], "h_over_a", error)
        ax.set_title(title)
    axes[1].legend(*axes[0].get_legend_handles_labels(), loc="upper left", bbox_to_anchor=(1, 1))


@FIGURES.of(*_SCALING)
def data_collapse(figure: Any, results: Results) -> None:
    """The error on η against the size of the box for each grid step (a, b), and the same data on one
    curve (c, d): a plateau where the error goes as h³, and slope −3 where it goes as L⁻³."""
    axes = panels(figure, 2, 2)
    _raw(axes[:2], results, "error_eta")
    for ax, (study, title) in zip(axes[2:], _SCALING.items(), strict=True):
        rows = results[study]
        draw_collapse(ax, rows, "h_over_a", ORDER, ORDER)
        draw_guide(ax, collapsed(rows, ORDER, ORDER), ORDER, end=0.15)
        ax.set_title(title)


@FIGURES.of(*_SCALING)
def density_errors(figure: Any, results: Results) -> None:
    """The error on the density against the size of the box for each grid step, at σ₂ (a) and σ₃ (b)."""
    _raw(panels(figure, 2), results, "error_density")


@FIGURES.of(*_SCALING)
def velocity_errors(figure: Any, results: Results) -> None:
    """The error on the velocity against the size of the box for each grid step, at σ₂ (a) and σ₃ (b)."""
    _raw(panels(figure, 2), results, "error_velocity")


@FIGURES.of("scaling_sigma_2")
def optimal_hl(figure: Any, results: Results) -> None:
    """The error on η against hL/a² at σ₂ for each number of nodes in Table II, with the optimum ringed."""
    rows = results["scaling_sigma_2"]
    (ax,) = panels(figure)
    best = optima(results, "scaling_sigma_2")
    best = best[(np.log2(best.m) % 2 == 0) & (best.m <= 4096)]
    draw_errors_at_each_m(ax, rows[rows.m.isin(best.m) & rows.converged])
    ring_optima(ax, best.optimal_hL, best.least_error)
    figure.set_figwidth(6)
    legend(ax)


@FIGURES.of("orders_and_tails")
def orders_and_tails(figure: Any, results: Results) -> None:
    """The errors on η (a) and c (b) against the velocity for each upwind order, with refined tails
    (solid) and constant ones (dashed), for L = 10a and 2m = 1024."""
    rows = results["orders_and_tails"]
    rows = rows.assign(velocity=rows.sigma / np.sqrt(1 - rows.sigma**2))
    axes = panels(figure, 2)
    for ax, error in zip(axes, ("error_eta", "error_velocity"), strict=True):
        series(ax, rows.query("tails == 'refined'"), "velocity", error, "order")
        series(
            ax,
            rows.query("tails == 'constant'"),
            "velocity",
            error,
            "order",
            linestyle="--",
            fillstyle="none",
            label="",
        )
        for tails, style in ("refined", "-"), ("constant", "--"):
            ax.plot([], [], style, color=GREY, label=f"{tails} tails")
    legend(axes[1])


@FIGURES.of("scaling_order")
def order_scaling(figure: Any, results: Results) -> None:
    """The error on η against the grid step at σ₂, for each upwind order."""
    (ax,) = panels(figure)
    series(ax, results["scaling_order"], "h_over_a", "error_eta", "order")
    figure.set_figwidth(6)
    legend(ax)


@FIGURES.of("camel_static")
def camel_errors(figure: Any, results: Results) -> None:
    """The errors on η (a) and c (b) against 2L for the camel hump at σ = 0, whose solution is known."""
    rows = results["camel_static"]
    axes = panels(figure, 2)
    for ax, error in zip(axes, ("error_eta", "error_velocity"), strict=True):
        series(ax, rows.assign(**{"$2L$": 2 * rows.L}), "$2L$", error, "h_over_a")
    axes[1].set_ylabel(r"$|\Delta c|$")
    legend(axes[1])


@FIGURES.of("stability")
def stability_map(figure: Any, results: Results) -> None:
    """Where the PCS converges for the sinusoid. F′ is explicit, so Δt is bounded: every run below
    2/max F″ converges, and none above 2/F″(η_r)."""
    rows, (ax,) = results["stability"], panels(figure)
    for converged, marker, colour, name in (True, "o", BLUE, "converges"), (False, "x", RED, "does not"):
        group = rows[rows.converged == converged]
        ax.plot(group.sigma, group["dt"], marker, color=colour, markersize=4.5, label=name)
    sigma = np.linspace(0, rows.sigma.max(), 200)
    ax.axhline(1 / np.pi, color=GREY, linestyle="--", label=r"$2/\max F''$")
    ax.plot(
        sigma, 1 / (np.pi * np.sqrt(1 - sigma**2)), ":", color=COLOURS[2], label=r"$2/F''(\eta_\mathrm{r})$"
    )
    label(ax, "sigma", "dt", "y")
    ax.set_ylim(rows["dt"].min() / 1.2, rows["dt"].max() * 1.2)
    figure.set_figwidth(6)
    legend(ax)
