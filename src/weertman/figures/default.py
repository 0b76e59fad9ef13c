"""The figures that any study or material gets."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from ..pipeline.store import PathText
from ..solver import DOUBTFUL
from ..tables.results import Results
from .style import COLOURS, GREY, RED, core_window, label, legend, named, panels, save, series

_LOGARITHMIC = ("L", "L_over_a", "m", "h_over_a", "dt", "tol", "max_iterations")


def draw_default(name: str, folder: Path, paths: Iterable[PathText]) -> None:
    draw = {"overview": overview, "profiles": profiles, "fit": fit, "mobility": mobility, "cores": cores}[
        name
    ]
    save(lambda figure: draw(figure, Results(folder.parent), folder.name), paths)


def _axes(results: Results, study: str) -> dict[str, int]:
    with results.dataset(study) as summary:
        return dict(summary["velocity"].sizes)


def _spread(items: Any, count: int) -> Any:
    """Up to `count` positions, evenly from the first item to the last."""
    return np.unique(np.linspace(0, len(items) - 1, min(count, len(items))).round().astype(int))


def _title(figure: Any, name: str, rows: Any, *remarks: str) -> None:
    failed = int((~rows.converged).sum())
    lost = [f"{failed} of {len(rows)} points did not converge"] if failed else []
    doubtful = int((rows.velocity_uncertainty > DOUBTFUL).sum())
    warned = [f"{doubtful} velocities may be over 1 % off"] if doubtful else []
    figure.suptitle("; ".join([name, *lost, *warned, *remarks]))


def overview(figure: Any, results: Results, study: str) -> None:
    rows, axes = results[study], _axes(results, study)
    x = max(
        axes, key=lambda name: (axes[name] > 1, rows[name].dtype.kind in "if", axes[name], name == "sigma")
    )
    others = [name for name, size in axes.items() if name != x and size > 1]
    rows["line"] = rows.groupby(others, sort=False).ngroup() if others else 0
    count = rows.line.max() + 1
    shown = rows[rows.line.isin(_spread(range(count), len(COLOURS)))].copy()
    names = {
        row["line"]: ", ".join(named(name, row[name]) for name in others)
        for _, row in shown.drop_duplicates("line").iterrows()
    }
    shown["iterations"] = shown.iterations.where(shown.converged)

    plots = panels(figure, 2, 2)
    for ax, y in zip(plots, ("velocity", "core_width", "error_eta", "iterations"), strict=True):
        log = "x" * (x in _LOGARITHMIC) + "y" * (y == "error_eta" and any(shown[y] > 0))
        series(ax, shown, x, y, "line", log, **({"marker": ""} if axes[x] > 60 else {}))
        for line, name in zip(ax.lines, names.values(), strict=True):
            line.set_label(name)
    legend(plots[1])
    _title(figure, study, rows, *([f"{len(names)} of {count} lines"] if count > len(names) else []))


def _fronts(figure: Any, drawn: list[tuple[str, dict[str, Any]]], value: str) -> list[Any]:
    plots, window = panels(figure, 2), core_window((profile for _, profile in drawn), value)
    for ax, y in zip(plots, (value, "density"), strict=True):
        for name, profile in drawn:
            ax.plot(profile["x"], profile[y], label=name)
        ax.set_xlim(window)
        label(ax, "x", y)
    legend(plots[1])
    return plots


def profiles(figure: Any, results: Results, study: str) -> None:
    rows, varied = results[study], [name for name, size in _axes(results, study).items() if size > 1]
    solved = rows[rows.converged]
    picked = [solved.iloc[i] for i in _spread(solved, 6)]
    _fronts(
        figure,
        [(", ".join(named(k, row[k]) for k in varied), results.profile(study, row)) for row in picked],
        "eta",
    )
    _title(figure, study, rows)


def fit(figure: Any, results: Results, material: str) -> None:
    with results.dataset(material, "fit") as data:
        data.load()
    b, order = float(data.burgers), np.argsort(data.data_slip.values)
    slip, energy = data.data_slip.values[order], data.data_gamma.values[order]
    energies, stresses = panels(figure, 2)
    energies.plot(data.slip / b, data.gamma, label="fit")
    energies.plot(slip / b, energy, "o", color=RED, markersize=2.5, label="data")
    label(energies, "slip $u/b$", r"$\gamma$ (J/m²)")

    apart = (
        np.diff(slip, prepend=-b) > b / 400
    )  # periods that overlap give points almost on top of each other
    slip, energy = slip[apart], energy[apart]
    stresses.plot(data.slip / b, data.gamma_derivative / 1e9, label="fit")
    stresses.plot(
        (slip[1:] + slip[:-1]) / (2 * b),
        np.diff(energy) / np.diff(slip) / 1e9,
        "o",
        color=RED,
        markersize=2.5,
        label="data",
    )
    label(stresses, "slip $u/b$", r"$\gamma'$ (GPa)")
    legend(stresses)
    figure.suptitle(
        rf"{material}: $\gamma_\mathrm{{us}}$ = {float(data.unstable_energy):.4g} J/m², "
        f"ideal strength {float(data.ideal_strength) / 1e9:.4g} GPa, misfit {float(data.misfit):.1e} J/m²"
    )


def mobility(figure: Any, results: Results, material: str) -> None:
    rows = results[material].sort_values("stress")
    stress, first = rows.stress / 1e9, rows.iloc[0]
    speeds, widths = panels(figure, 2)
    speeds.plot(stress, rows.speed, "o-", markersize=2.5, label="steady glide")
    signs = [sign for sign in (-1, 1) if (sign * stress > 0).any()]
    for sign in signs:
        speeds.axhline(
            sign * first.limiting_speed,
            color=GREY,
            linestyle="--",
            label="limiting speed" * (sign == signs[0]),
        )
    reach = min(first.limiting_speed * first.drag_coefficient / first.burgers / 1e9, stress.abs().max())
    low = np.array([min([0, *signs]), max([0, *signs])]) * reach
    speeds.plot(
        low, low * 1e9 * first.burgers / first.drag_coefficient, ":", color=RED, label="low-stress drag"
    )
    speeds.legend(loc="center right")
    label(speeds, "stress (GPa)", "speed (m/s)")
    widths.plot(stress, rows.half_width * 1e10, "o-", markersize=2.5)
    label(widths, "stress (GPa)", "half-width (Å)")
    _title(figure, material, rows)


def cores(figure: Any, results: Results, material: str) -> None:
    rows = results[material]
    solved, drawn = rows[rows.converged].sort_values("stress"), []
    for i in _spread(solved, 5):
        profile = results.profile(material, solved.iloc[i])
        in_angstroms = {
            "x": profile["x"] * 1e10,
            "slip": profile["slip"] * 1e10,
            "density": profile["density"],
        }
        drawn.append((f"{solved.stress.iloc[i] / 1e9:.3g} GPa", in_angstroms))
    slips, densities = _fronts(figure, drawn, "slip")
    label(slips, "$x$ (Å)", "slip $u$ (Å)")
    label(densities, "$x$ (Å)", r"$\partial_x u$")
    _title(figure, material, rows)
