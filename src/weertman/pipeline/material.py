"""A material of the config: its settings, and the fit of its γ-line."""

import json
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from hashlib import blake2b
from pathlib import Path
from typing import Any

import numpy as np

from ..materials import GammaFit, Material, fit_gamma_line, read_gamma_line
from ..materials.elasticity import CHARACTERS
from ..materials.gamma_line import MOST_BYTES
from ..materials.units import STRESS, to_si
from .points import stored_potential
from .store import PathText, read_table, write_table
from .values import choice, keyed, number, section, sweep, text

_REQUIRED = ("gamma_line", "burgers", "shear_modulus", "density", "character", "drag")
_LINE_REQUIRED = ("file", "slip_unit", "energy_unit")


@dataclass(frozen=True)
class MaterialSettings:
    """`line` holds the arguments of `read_gamma_line`, and `medium` those of `Material`."""

    line: dict[str, Any]
    medium: dict[str, Any]
    stress: list[float] | None

    def fingerprint(self, code: str) -> str:
        """Of all that the fit depends on. The file counts by its content, wherever it lies."""
        with Path(self.line["file"]).open("rb") as file:
            content = file.read(MOST_BYTES + 1)
        settings = json.dumps([code, sorted((self.line | {"file": ""}).items())])
        return blake2b(settings.encode() + content, digest_size=10).hexdigest()

    def check(self, stored_fit: Path) -> None:
        """Raise now whatever a job would raise later."""
        fit = load_fit(stored_fit) if stored_fit.exists() else keyed("gamma_line", _fit, self.line)
        with warnings.catch_warnings(action="ignore"):  # the mobility job reports them
            Material(fit, **self.medium)


def fit_job(line: Mapping[str, Any], output: PathText) -> None:
    fit = _fit(line)
    table = {name: np.asarray(value).tolist() for name, value in vars(fit).items() if name != "potential"}
    write_table(output, {"harmonics": [(z.real, z.imag) for z in fit.potential.harmonics], "fit": table})
    print(f"{len(fit.potential.harmonics)} harmonics, misfit {fit.misfit:.3g} J/m²")


def load_fit(path: PathText) -> GammaFit:
    table = read_table(path)
    values = {
        name: np.array(value) if isinstance(value, list) else value for name, value in table["fit"].items()
    }
    return GammaFit(stored_potential(table), **values)  # type: ignore[arg-type]


def _fit(line: Mapping[str, Any]) -> GammaFit:
    return keyed(line["file"], fit_gamma_line, read_gamma_line(**line))


def read_material(raw: Any, folders: Sequence[Path], max_points: int) -> MaterialSettings:
    """A relative path is looked for in each of `folders`."""
    given = section(raw, [*_REQUIRED, "poisson", "stress"], _REQUIRED)
    line_keys = [*_LINE_REQUIRED, "slip_column", "energy_column"]
    line = keyed("gamma_line", lambda raw: section(raw, line_keys, _LINE_REQUIRED), given["gamma_line"])
    line["file"] = keyed("gamma_line: file", lambda raw: _locate(text(raw), folders), line["file"])
    medium: dict[str, Any] = {
        "shear_modulus": str(given["shear_modulus"]),
        "density": str(given["density"]),
        "character": keyed("character", choice(CHARACTERS), given["character"]),
        **{key: keyed(key, number(), given[key]) for key in ("drag", "poisson") if key in given},
    }
    stress = given.get("stress")
    if stress is not None:
        listed = stress if isinstance(stress, list | Mapping) else [stress]
        stress = keyed("stress", lambda raw: sweep(raw, _pascals, max_points), listed)
    return MaterialSettings(line | {"burgers": str(given["burgers"])}, medium, stress)


def _pascals(raw: Any) -> float:
    return float(f"{to_si(raw, STRESS, 'stress', positive=False):.15g}")


def _locate(name: str, folders: Sequence[Path]) -> str:
    if "{" in name or "}" in name:
        raise ValueError(f"Snakemake reads the braces in {name!r} as a wildcard: rename the file")
    found = {
        path.resolve(): path
        for folder in folders[::-1]
        if (path := folder / Path(name).expanduser()).is_file()
    }
    if not found:
        places = " or ".join(dict.fromkeys(str(folder.resolve()) for folder in folders))
        raise ValueError(f"there is no file {name} in {places}: correct the path")
    if len(found) > 1:
        raise ValueError(f"{name} could be {' or '.join(map(str, found))}: give the full path")
    return str(next(iter(found.values())))
