"""The paper's figures of potentials, profiles and velocities."""

from typing import Any

import numpy as np

from ..figures.style import BLUE, GREY, RED, label, legend, panels
from ..methods.equation import Equation
from ..methods.initial import rough
from ..methods.reference import Reference
from ..pipeline.studies.points import problem_of
from ..potentials import CamelHump
from ..results.reading import Results
from .registry import Registry

FIGURES = Registry()


def _with_tails(axes: list[Any], results: Results, study: str) -> dict[str, Any]:
    """η and its density in the box, and the reference function that continues them outside it."""
    row = results[study].iloc[0]
    profile = results.profile(study, row)
    reference = Reference(Equation(problem_of(row)), row.aref_over_a * row.a_mean)
    outside = row.L * np.linspace([-1.3, 1], [-1, 1.3], 200)  # a column for each side
    continued = {"eta": reference(outside), "density": reference.derivative(outside)}
    for ax, (name, tails) in zip(axes, continued.items(), strict=True):
        ax.plot(profile["x"], profile[name], color=BLUE, label="in the box")
        ax.plot(outside, tails, color=RED)[0].set_label(r"$\eta^\mathrm{ref}$ outside")
        label(ax, "x", name)
    axes[0].legend()
    return profile


@FIGURES.of("accuracy")
def typical_profile(figure: Any, results: Results) -> None:
    """A typical front for the sinusoidal potential: η falls from one well to the other."""
    row = results["accuracy"].iloc[0]
    profile, problem = results.profile("accuracy", row), problem_of(row)
    (ax,) = panels(figure)
    ax.plot(profile["x"], profile["eta"])
    for well, name in (problem.eta_l, r"$\eta_\mathrm{l}$"), (problem.eta_r, r"$\eta_\mathrm{r}$"):
        ax.axhline(well, color=GREY, linestyle=":")
        ax.annotate(name, (1.01, well), xycoords=ax.get_yaxis_transform(), va="center")
    ax.set(
        xlim=(-3 * row.a_mean, 3 * row.a_mean), title=rf"$\sigma$ = {row.sigma:.3g}, $c$ = {row.velocity:.3g}"
    )
    label(ax, "x", "eta")


@FIGURES.of("camel_profile")
def camel_potential(figure: Any, results: Results) -> None:
    """The camel-hump potential at σ = 0.05, with a shallow well between the two that the front joins."""
    potential, sigma = CamelHump(results["camel_profile"].r.iloc[0]), 0.05
    eta, wells = np.linspace(-0.15, 1.15, 400), np.array(potential.wells(sigma))
    (ax,) = panels(figure)
    ax.plot(eta, potential.energy(eta, sigma))
    ax.plot(wells, potential.energy(wells, sigma), "o", color=RED)
    for well, name in zip(wells, (r"$\eta_\mathrm{r}$", r"$\eta_\mathrm{l}$"), strict=True):
        ax.annotate(
            name, (well, potential.energy(well, sigma)), (0, 12), textcoords="offset points", ha="center"
        )
    ax.set_title(rf"$r$ = {potential.r:g}, $\sigma$ = {sigma}")
    label(ax, "eta", r"$F_\sigma(\eta)$")


@FIGURES.of("rough_start")
def rough_initial_data(figure: Any, results: Results) -> None:
    """The PCS from rough initial data (a) to the front (b) and its density (c). The inset shows the
    small artefact where the box meets the tail."""
    start, *others = panels(figure, 3)
    profile = _with_tails(others, results, "rough_start")
    x = profile["x"]
    start.plot(x, rough(Equation(problem_of(results["rough_start"].iloc[0])))(x))
    label(start, "x", "$u^0$")
    inset = others[1].inset_axes([0.13, 0.2, 0.27, 0.35])
    for line in others[1].lines:
        near = np.abs(line.get_xdata() - x[0]) < 0.03 * abs(x[0])
        inset.plot(line.get_xdata()[near], line.get_ydata()[near] * 1e4, color=line.get_color())
    inset.tick_params(labelsize=6)
    inset.set_title(r"$\times 10^{-4}$", fontsize=7)


@FIGURES.of("camel_profile")
def camel_profile(figure: Any, results: Results) -> None:
    """The dissociated front (a) of the camel hump at σ = 0.5274, and the two partials in its density (b).
    The spikes at the ends of the box are artefacts of cutting it there."""
    _with_tails(panels(figure, 2), results, "camel_profile")


@FIGURES.of("camel_sweep")
def camel_velocity_and_width(figure: Any, results: Results) -> None:
    """Velocity (a) and core width (b) of the camel hump up to σ_lim, by the PCS on a box that grows
    with the tails, and on the whole line."""
    rows = results["camel_sweep"].sort_values("sigma")
    rows = rows.assign(velocity=rows.velocity.where(rows.sigma > 0))  # c = 0 has no place on the axis
    axes = panels(figure, 2)
    for ax, name in zip(axes, ("velocity", "core_width"), strict=True):
        for method, group in rows.groupby("method", sort=False):
            ax.plot(group.sigma, group[name], "-" if method == "spectral" else "o", label=method)
        ax.axvline(
            CamelHump(rows.r.iloc[0]).sigma_limits[1],
            color=GREY,
            linestyle=":",
            label=r"$\sigma_\mathrm{lim}$",
        )
        label(ax, "sigma", name, "y")
    legend(axes[1])
