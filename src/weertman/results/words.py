"""A material's results in words, for the figures, the command and the end of a run."""

import re
from collections.abc import Mapping
from math import isnan
from typing import Any

from .variables import CRYSTAL_AXES

_SHARE = re.compile(r"(\D+)([\d.]+(?:e-\d+)?)")
_CHARACTERS = {0.0: "screw", 90.0: "edge"}
MEV_AN_ANGSTROM = 1.602176634e-12  # in J/m. SciPy's constants take too long to load here
_NO_BAR = 1e-3  # in meV/Å: a smaller uncertainty is the solver's alone


def character_name(degrees: float) -> str:
    return _CHARACTERS.get(degrees, f"{degrees:g}°")


def character_of(typed: Any) -> float:
    """The angle in degrees, from a name or a number. Anything else raises ValueError."""
    text = str(typed).strip()
    named = {name: degrees for degrees, name in _CHARACTERS.items()}
    if text in named:
        return named[text]
    return float(text.removesuffix("°").removesuffix("deg").replace("−", "-"))


def crystal_name(point: Mapping[str, Any]) -> str:
    """That of one crystal of a sweep. Its labels are text, but for a pressure in Pa."""
    labels = (point[axis] for axis in CRYSTAL_AXES if axis in point)
    return ", ".join(label if isinstance(label, str) else f"{label / 1e9:g} GPa" for label in labels)


def solute_share(composition: str) -> float:
    """That of all elements but the first, from a label such as Ni90Al10."""
    return round(1 - float(_SHARE.findall(composition)[0][1]) / 100, 12)


def solutes_of(composition: str) -> str:
    return " + ".join(element for element, _ in _SHARE.findall(composition)[1:])


def energy_words(row: Mapping[str, float]) -> dict[str, str]:
    """Those of a core's energies that a row of the summary has, and its limiting speed."""
    words = {"energy factor": f"{row['energy_factor'] / 1e9:.4g} GPa"}
    if not isnan(row["core_energy"]):
        energy, error = (row[name] / MEV_AN_ANGSTROM for name in ("core_energy", "core_energy_uncertainty"))
        bar = f" ± {error:.2g}" if error > _NO_BAR else ""
        words["core energy"] = f"{energy:.2f}{bar} meV/Å at rest, for a cutoff of b"
    if "line_tension" in row and not isnan(row["line_tension"]):
        words["line tension"] = f"{row['line_tension'] * 1e9:.4g} nN"
    return words | {"limiting speed": f"{row['limiting_speed']:.6g} m/s"}


def friction_words(status: str, forward: float, backward: float, uncertainty: float) -> str:
    """A Peierls stress, or why there is none."""
    if isnan(forward):
        return status
    along, against = (f"{float(f'{stress / 1e6:.3g}'):g} MPa" for stress in (forward, backward))
    words = along if forward == backward else f"{along} forward and {against} backward,"
    return f"{words} ± {100 * uncertainty:.0f} %"


def gap_words(of_atoms: float, of_model: float) -> str:
    """Two quartile widths."""
    if isnan(of_model):
        return f"{of_atoms * 1e10:.2f} Å in atoms, and the model has no core"
    gap = f"{abs(of_model / of_atoms - 1) * 100:.0f} % {'wider' if of_model > of_atoms else 'narrower'}"
    return f"{of_atoms * 1e10:.2f} Å in atoms, and the model's {of_model * 1e10:.2f} Å is {gap}"
