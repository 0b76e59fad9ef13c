"""The figures that any material gets, from its datasets under their files' names."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..results.reading import profile_of
from .diagram import diagram
from .style import BLUE, GREY, RED, label, legend, panels, spread
from .sweeps import Sweep

_CLOSEST = 1 / 400  # in b: periods that overlap give points almost on top of each other, and no slope


def fit(figure: Any, data: Mapping[str, Any], name: str) -> None:
    """With swept fits, the first."""
    first = dict.fromkeys(data["fit"]["ideal_strength"].dims, 0)
    one = data["fit"].isel(first).load()
    if "slip_across" in one.variables:
        _surface(
            figure, one, {key: dataset.isel(first, missing_dims="ignore") for key, dataset in data.items()}
        )
    else:
        _line(figure, one)
    doubt = float(one.get("ideal_strength_uncertainty", 0))
    facts = [
        rf"$\gamma_\mathrm{{us}}$ = {float(one.unstable_energy):.4g} J/m²",
        f"ideal strength {float(one.ideal_strength) / 1e9:.4g} GPa" + f" ± {100 * doubt:.2g} %" * (doubt > 0),
        *[f"misfit {float(one.misfit):.1e} J/m²"] * ("data_gamma" in one),
    ]
    name += "".join(f", first {dim} of {data['fit'].sizes[dim]}" for dim in first)
    figure.suptitle(f"{name}: " * bool(name) + ", ".join(facts))


def _line(figure: Any, one: Any) -> None:
    b, order = float(one.burgers), np.argsort(one.data_slip.values)
    slip, energy = one.data_slip.values[order] / b, one.data_gamma.values[order]
    energies, stresses = panels(figure, 2)
    energies.plot(one.slip / b, one.gamma, label="fit")
    energies.plot(slip, energy, "o", color=RED, markersize=2.5, label="data")
    label(energies, "slip $u/b$", r"$\gamma$ (J/m²)")

    apart = np.diff(slip, prepend=-1) > _CLOSEST
    slip, slopes = slip[apart], np.diff(energy[apart]) / np.diff(slip[apart] * b)
    stress, margin = one.gamma_derivative / 1e9, one.get("gamma_derivative_deviation", 0) / 1e9
    stresses.plot(one.slip / b, stress, label="fit")
    stresses.fill_between(one.slip / b, stress - margin, stress + margin, color=BLUE, alpha=0.2, linewidth=0)
    stresses.plot((slip[1:] + slip[:-1]) / 2, slopes / 1e9, "o", color=RED, markersize=2.5, label="data")
    label(stresses, "slip $u/b$", r"$\gamma'$ (GPa)")
    legend(stresses)


def _surface(figure: Any, one: Any, data: Mapping[str, Any]) -> None:
    """A map of γ, with the paths of the slowest cores on it."""
    (ax,) = panels(figure)
    figure.set_size_inches(7.5, 4.6)
    levels = ax.contourf(
        one.slip * 1e10, one.slip_across * 1e10, one.gamma.values.T * 1e3, 20, cmap="Greys", alpha=0.8
    )
    figure.colorbar(levels, label=r"$\gamma$ (mJ/m²)", location="left")
    if "profiles" in data and "time" not in data["profiles"].dims:
        sweep = Sweep(data["summary"], load := data["summary"]["status"].dims[-1])
        solved = sweep.rows[sweep.rows.converged]
        slowest = solved[solved[load].abs() == solved[load].abs().min()]
        rows = [slowest.iloc[i] for i in spread(len(slowest), 4)]
        rows += (
            [solved.iloc[solved[load].abs().argmax()]] * (len(solved) > len(slowest)) if len(solved) else []
        )
        for row in rows:
            path = profile_of(data["profiles"], row)
            ax.plot(
                path["slip"] * 1e10,
                path["slip_across"] * 1e10,
                label=sweep.named(row, sweep.varied) or "core",
            )
        figure.legend(
            loc="outside lower center",
            ncols=2,
            title=f"the core's path at {len(rows)} of {len(solved)} points",
        )
    ax.set_aspect("equal")
    ax.grid(False)
    label(ax, "slip along $b$ (Å)", "slip across $b$ (Å)")


def mobility(figure: Any, data: Mapping[str, Any], name: str) -> None:
    load = data["summary"]["status"].dims[-1]
    sweep = Sweep(data["summary"], load)
    if sweep.x == "speed":
        return diagram(figure, sweep, name)
    split = "partial_distance" in sweep.rows and sweep.rows.partial_distance.notna().any()
    shown = ["speed" if load == "stress" else "stress", "half_width", *["partial_distance"] * int(split)]
    plots = panels(figure, len(shown))
    for ax, y in zip(plots, shown, strict=True):
        sweep.draw(ax, y, markersize=2.5)
        ax.set_xlim(plots[0].get_xlim())
    if sweep.varied == ["stress"]:
        _guides(plots[0], sweep.rows)
    sweep.finish(plots, plots[-1], name)


def _guides(ax: Any, rows: Any) -> None:
    """The limiting speed, and the straight line of the drag at low stress."""
    first, signs = rows.iloc[0], [sign for sign in (-1, 1) if (sign * rows.stress > 0).any()]
    for sign in signs:
        ax.axhline(
            sign * first.limiting_speed,
            color=GREY,
            linestyle="--",
            label="limiting speed" * (sign == signs[0]),
        )
    mobility = first.burgers / first.drag_coefficient
    low = np.array([min([0, *signs]), max([0, *signs])]) * min(
        first.limiting_speed / mobility, rows.stress.abs().max()
    )
    ax.plot(low / 1e9, low * mobility, ":", color=RED, label="low-stress drag")
    ax.legend(loc="center right")


def cores(figure: Any, data: Mapping[str, Any], name: str) -> None:
    names = [y for y in ("slip", "density", "slip_across", "density_across") if y in data["profiles"]]
    sweep, plots = Sweep(data["summary"]), panels(figure, 2, len(names) // 2)
    sweep.fronts(data["profiles"], dict(zip(names, plots, strict=True)))
    label(plots[1], "$x$ (Å)", r"density $\partial_x u$")
    for ax in plots[3:]:
        label(ax, "$x$ (Å)", "density across")
    legend(plots[1])
    figure.suptitle("; ".join([name, *sweep.remarks]))
