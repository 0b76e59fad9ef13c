"""A material's results in words, for the figures, the command and the end of a run."""

from collections.abc import Mapping
from math import isnan

_CHARACTERS = {0.0: "screw", 90.0: "edge"}
_MEV_AN_ANGSTROM = 1.602176634e-12  # in J/m. SciPy's constants take too long to load here
_NO_BAR = 1e-3  # in meV/Å: a smaller uncertainty is the solver's alone


def character_name(degrees: float) -> str:
    return _CHARACTERS.get(degrees, f"{degrees:g}°")


def energy_words(row: Mapping[str, float]) -> dict[str, str]:
    """Those of a core's energies that a row of the summary has, and its limiting speed."""
    words = {"energy factor": f"{row['energy_factor'] / 1e9:.4g} GPa"}
    if not isnan(row["core_energy"]):
        energy, error = (row[name] / _MEV_AN_ANGSTROM for name in ("core_energy", "core_energy_uncertainty"))
        bar = f" ± {error:.2g}" if error > _NO_BAR else ""
        words["core energy"] = f"{energy:.2f}{bar} meV/Å at rest, for a cutoff of b"
    if "line_tension" in row and not isnan(row["line_tension"]):
        words["line tension"] = f"{row['line_tension'] * 1e9:.4g} nN"
    return words | {"limiting speed": f"{row['limiting_speed']:.6g} m/s"}
