"""The figure of a material's fault energies, and of the smooth function through them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..results.reading import profile_of, spread
from ..results.variables import CRYSTAL_AXES
from ..results.words import crystal_name
from .style import BLUE, RED, label, legend, literal, panels
from .sweeps import Sweep

_CLOSEST = 1 / 400  # in b: periods that overlap give points almost on top of each other, and no slope
_MOST_PATHS = 4  # of the slowest cores, on a map


def fit(figure: Any, data: Mapping[str, Any], name: str) -> None:
    """With swept fits, the first that there is."""
    if "ideal_strength" not in data["fit"]:
        figure.suptitle(f"{name}: no crystal could be computed")
        return
    strengths = data["fit"]["ideal_strength"]
    first = dict(zip(strengths.dims, np.argwhere(strengths.notnull().values)[0].tolist(), strict=True))
    one = data["fit"].isel(first).load()
    if "slip_across" in one.variables:
        of_first = {file: dataset.isel(first, missing_dims="ignore") for file, dataset in data.items()}
        _surface(figure, one, of_first)
    else:
        _line(figure, one)
    for setting in first:
        if setting in CRYSTAL_AXES:
            name += f", {literal(crystal_name({setting: one[setting].item()}))}"
        else:
            name += f", first {setting} of {data['fit'].sizes[setting]}"
    joint = ":\n" if first else ": "
    figure.suptitle(f"{name}{joint}{_facts(one)}" if name else _facts(one))


def _facts(one: Any) -> str:
    strength = f"ideal strength {float(one.ideal_strength) / 1e9:.4g} GPa"
    uncertainty = float(one.get("ideal_strength_uncertainty", 0))
    if uncertainty > 0:
        strength += f" ± {100 * uncertainty:.2g} %"
    unit, size = ("mJ/m²", 1e-3) if "slip_across" in one.variables else ("J/m²", 1)  # as on its axis
    facts = [rf"$\gamma_\mathrm{{us}}$ = {float(one.unstable_energy) / size:.4g} {unit}", strength]
    if "data_gamma" in one:
        facts.append(f"misfit {float(one.misfit) / size:.2g} {unit}")
    return ", ".join(facts)


def _line(figure: Any, one: Any) -> None:
    b = float(one.burgers)
    order = np.argsort(one.data_slip.values)
    slip = one.data_slip.values[order] / b
    energy = one.data_gamma.values[order]
    energies, stresses = panels(figure, 2)
    energies.plot(one.slip / b, one.gamma, label="fit")
    energies.plot(slip, energy, "o", color=RED, markersize=2.5, label="data")
    label(energies, "slip $u/b$", r"$\gamma$ (J/m²)")

    stress = one.gamma_derivative / 1e9
    margin = one.get("gamma_derivative_deviation", 0) / 1e9
    stresses.plot(one.slip / b, stress, label="fit")
    stresses.fill_between(one.slip / b, stress - margin, stress + margin, color=BLUE, alpha=0.2, linewidth=0)
    is_apart = np.diff(slip, prepend=-1) > _CLOSEST
    slip = slip[is_apart]
    slopes = np.diff(energy[is_apart]) / np.diff(slip * b)
    stresses.plot((slip[1:] + slip[:-1]) / 2, slopes / 1e9, "o", color=RED, markersize=2.5, label="data")
    label(stresses, "slip $u/b$", r"$\gamma'$ (GPa)")
    legend(stresses)


def _surface(figure: Any, one: Any, data: Mapping[str, Any]) -> None:
    """A map of γ, with the paths of some steady cores on it."""
    (ax,) = panels(figure)
    figure.set_size_inches(7.5, 4.6)
    energy = one.gamma.values.T * 1e3
    levels = ax.contourf(one.slip * 1e10, one.slip_across * 1e10, energy, 20, cmap="Greys", alpha=0.8)
    figure.colorbar(levels, label=r"$\gamma$ (mJ/m²)", location="left")
    if "profiles" in data and "time" not in data["profiles"].dims:
        _paths(ax, data["summary"], data["profiles"])
    if "well_name" in one:
        _wells(ax, one)
    ax.set_aspect("equal")
    ax.grid(False)
    label(ax, "slip along $b$ (Å)", "slip across $b$ (Å)")


def _wells(ax: Any, one: Any) -> None:
    """The stable faults. Each kind has its name and its energy beside the one nearest to the middle."""
    wells = one[["well_slip", "well_slip_across", "well_energy", "well_name"]].to_dataframe().dropna()
    ax.plot(1e10 * wells.well_slip, 1e10 * wells.well_slip_across, "+", color=RED, zorder=3)
    wells["distance"] = np.hypot(wells.well_slip - float(one.burgers) / 2, wells.well_slip_across)
    for well in wells.sort_values("distance").drop_duplicates("well_energy").itertuples():
        ax.annotate(
            f"{well.well_name} {1e3 * well.well_energy:.4g}".strip(),
            (1e10 * well.well_slip, 1e10 * well.well_slip_across),
            (0, 6),
            textcoords="offset points",
            ha="center",
            fontsize="small",
            bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1},
        )


def _paths(ax: Any, summary: Any, profiles: Any) -> None:
    """Those of a few cores under the least load, and of one under the largest."""
    load = summary["status"].dims[-1]
    sweep = Sweep(summary, load)
    solved = sweep.rows[sweep.rows.converged]
    sizes = solved[load].abs()
    slowest = solved[sizes == sizes.min()]
    rows = [slowest.iloc[i] for i in spread(len(slowest), _MOST_PATHS)]
    if len(solved) > len(slowest):
        rows.append(solved.iloc[sizes.argmax()])
    for row in rows:
        path = profile_of(profiles, row)
        ax.plot(
            path["slip"] * 1e10, path["slip_across"] * 1e10, label=sweep.named(row, sweep.varied) or "core"
        )
    title = f"the core's path at {len(rows)} of {len(solved)} points"
    ax.figure.legend(loc="outside lower center", ncols=2, title=title)
