"""Figures for what the paper conjectures, or mentions without results."""

from typing import Any

import numpy as np

from ..figures.style import COLOURS, MARKERS, core_window, label, legend, named, panels, series, slope
from ..pipeline.studies.points import problem_of
from ..results.reading import Results
from .measures import step_limit
from .registry import Registry

FIGURES = Registry()


@FIGURES.of("unequal_wells")
def unequal_wells(figure: Any, results: Results) -> None:
    """The errors on η (a) and c (b) against the size of the box. The sinusoid's wells are alike, and the
    cubic's differ in curvature: the paper conjectures L⁻² in place of L⁻³."""
    rows = results["unequal_wells"]
    axes = panels(figure, 2)
    for ax, error in zip(axes, ("error_eta", "error_velocity"), strict=True):
        series(ax, rows, "L_over_a", error, "potential")
    ends = rows.L_over_a.min(), rows.L_over_a.max()
    slope(axes[0], ends, 2.5 * rows.error_eta.max(), -2)
    slope(axes[0], ends, rows[rows.L_over_a == ends[0]].error_eta.min() / 4, -3, below=True)
    legend(axes[1])


def _family(profiles: Any, velocities: Any, results: Results, study: str, setting: str) -> Any:
    """Whole-line profiles of the sinusoid, and every velocity, against one setting."""
    rows = results[study]
    whole_line = rows.query("method == 'spectral' and converged")
    shown = whole_line.query("potential == 'sinusoidal'")
    shown = shown.iloc[:: 2 if len(shown) > 6 else 1]
    drawn = [results.profile(study, row) for _, row in shown.iterrows()]
    for value, profile in zip(shown[setting], drawn, strict=True):
        profiles.plot(profile["x"], profile["eta"], label=named(setting, value))
    profiles.set_xlim(core_window(drawn[len(drawn) // 2 :]))
    profiles.legend()
    label(profiles, "x", "eta")
    series(velocities, whole_line, setting, "velocity", "potential", "", marker="")
    series(
        velocities,
        rows.query("method == 'pcs'"),
        setting,
        "velocity",
        "potential",
        "",
        linestyle="",
        label="",
    )
    velocities.legend()
    return shown


@FIGURES.of("fractional")
def fractional(figure: Any, results: Results) -> None:
    """The operator of order α at σ = 0.5: the sinusoid's profiles (a), their tails, which fall with
    slope −α (b), and the velocity (c), on the whole line (lines) and by the PCS (markers)."""
    profiles, tails, velocities = panels(figure, 3)
    for _, row in _family(profiles, velocities, results, "fractional", "alpha").iterrows():
        profile = results.profile("fractional", row)
        height = profile["eta"] - problem_of(row).eta_r
        visible = (profile["x"] > 0) & (np.minimum.accumulate(height) > 1e-11)
        tails.plot(profile["x"][visible], height[visible])
    label(tails, "x", r"$\eta - \eta_\mathrm{r}$", "xy")
    tails.set(xlim=(1e-2, 1e4), ylim=(1e-9, 1))


@FIGURES.of("gradient")
def gradient_term(figure: Any, results: Results) -> None:
    """The gradient term at σ = 0.5: profiles (a), and the velocity against λ (b) on the whole line
    (line) and by the PCS (markers)."""
    profiles, velocities = panels(figure, 2)
    _family(profiles, velocities, results, "gradient", "gradient")


def _limits(ax: Any, rows: Any, by: str) -> None:
    """The largest stable Δt against h. A triangle marks the largest that was tried."""
    for colour, marker, (value, group) in zip(COLOURS, MARKERS, rows.groupby(by), strict=False):
        h, stable, failed = np.transpose([(h, *step_limit(grid)) for h, grid in group.groupby("h")])
        ax.plot(
            h, stable, color=colour, marker="^" if np.isinf(failed).all() else marker, label=named(by, value)
        )
    label(ax, "h", r"largest stable $\Delta t$", "xy")


@FIGURES.of("laplacian", "laplacian_variants")
def laplacian(figure: Any, results: Results) -> None:
    """The Laplacian with the cubic potential: the distance to −tanh x against h with centred differences
    (a), and the largest stable Δt of the two variants (b). The centred one converged at every Δt tried."""
    rows = results["laplacian"]
    errors, limits = panels(figure, 2)
    series(errors, rows, "h", "error_eta", "sigma")
    slope(errors, (rows.h.min(), rows.h.max()), rows.error_eta.min() / 3, 2, below=True)
    errors.legend()
    _limits(limits, results["laplacian_variants"], "laplacian")
    legend(limits)


@FIGURES.of("schemes", "euler_limit")
def schemes(figure: Any, results: Results) -> None:
    """Five time steps for the sinusoid at σ = 0.5, each as far as it converges: the errors on η (a) and c
    (b) and the number of Fourier multiplications (c) against Δt, and Euler's stability limit against h (d).
    The PCS, Euler and semi-implicit errors coincide, as they solve the same equations.
    """
    rows = results["schemes"]
    rows = rows.assign(transforms=rows.transforms.where(rows.converged))
    axes = panels(figure, 2, 2)
    for ax, name in zip(axes, ("error_eta", "error_velocity", "transforms"), strict=False):
        series(ax, rows, "dt", name, "method", fillstyle="none")
    legend(axes[1])
    _limits(axes[3], results["euler_limit"], "method")
    axes[3].lines[0].set(color=COLOURS[1], marker=MARKERS[1])
