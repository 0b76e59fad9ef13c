"""The source of a material's fault energies. Parsing checks the keys, and `build` reads and fits."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from hashlib import blake2b
from pathlib import Path
from typing import Any, ClassVar

from ...inputs.values import flag, naming, section, text
from ...materials.conditions import PHYSICAL, settings_in
from ...materials.fault import Fault, fault_of
from ...materials.fit import fit_gamma_line
from ...materials.gamma_line import read_gamma_line
from ...materials.lattice import Geometry, SlipSystem
from ...materials.surface import SURFACE_FLAGS, SURFACE_KEYS, check_form, gamma_surface
from .grid import Point, digest

_FILE_KEYS = ("file", "partial_path")


@dataclass(frozen=True)
class FaultSpec(ABC):
    """The keys of a `gamma_line` or a `gamma_surface`, and in a lattice the slip system's indices."""

    given: Mapping[str, Any]
    plane: Any = None
    burgers: Any = None

    section: ClassVar[str]
    keys: ClassVar[Sequence[str]]
    needs_lattice: ClassVar[bool]
    is_a_potential: ClassVar[bool]  # whether a study of the paper's equation can use it

    def __post_init__(self) -> None:
        with naming(self.section):
            self._check()

    @abstractmethod
    def _check(self) -> None: ...

    @abstractmethod
    def _fitted(self, arguments: dict[str, Any], system: SlipSystem | None) -> Fault: ...

    def slip_system(self, point: Point) -> SlipSystem | None:
        lattice = _as_text({key: point[key] for key in settings_in("lattice") if key in point})
        return SlipSystem(lattice, self.plane, self.burgers) if lattice else None

    def build(self, point: Point, folders: Sequence[Path]) -> tuple[str, Fault]:
        """A fingerprint, and the fault energies at one value of each of their settings.

        A relative path is looked for in each of `folders`. A file counts by its content, wherever it lies.
        """
        system = self.slip_system(point)
        settings = {key: value for key, value in point.items() if key not in settings_in("lattice")}
        arguments = dict(self.given) | _as_text(settings)
        files = {}
        with naming(self.section), warnings.catch_warnings(action="ignore"):  # the jobs report the warnings
            for key in _FILE_KEYS:
                if key in arguments:
                    with naming(key):
                        files[key] = located(arguments[key], folders)
            fault = self._fitted(arguments | files, system)
        contents = {key: blake2b(path.read_bytes()).hexdigest() for key, path in files.items()}
        return digest(arguments | contents, repr(system)), fault


class LineSpec(FaultSpec):
    section = "gamma_line"
    keys = ("file", "slip_unit", "energy_unit", "slip_column", "energy_column", "area", "mirror")
    needs_lattice = False
    is_a_potential = True

    def _check(self) -> None:
        section(self.given, self.keys, required=["file", "slip_unit", "energy_unit"])
        with naming("mirror"):
            flag(self.given.get("mirror", False))

    def _fitted(self, arguments: dict[str, Any], system: SlipSystem | None) -> Fault:
        arguments["mirror"] = flag(arguments.get("mirror", False))
        if system is not None:
            arguments["burgers"] = f"{Geometry(system).b!r} m"
        line = read_gamma_line(**arguments)
        with naming(str(arguments["file"])):
            return fault_of(fit_gamma_line(line), system)


class SurfaceSpec(FaultSpec):
    section = "gamma_surface"
    keys = SURFACE_KEYS
    needs_lattice = True
    is_a_potential = False

    def _check(self) -> None:
        check_form(self.given)
        for key in SURFACE_FLAGS:
            with naming(key):
                flag(self.given.get(key, False))

    def _fitted(self, arguments: dict[str, Any], system: SlipSystem | None) -> Fault:
        assert system is not None
        return fault_of(gamma_surface(system, **arguments))


FAULT_SPECS: dict[str, type[FaultSpec]] = {spec.section: spec for spec in (LineSpec, SurfaceSpec)}


def _as_text(settings: Mapping[str, float]) -> dict[str, str]:
    """SI values with their units, as the library's readers take them."""
    return {key: f"{value!r} {PHYSICAL[key].unit}" for key, value in settings.items()}


def located(raw: Any, folders: Sequence[Path]) -> Path:
    """The one file of this name in any of the folders."""
    name = text(raw)
    candidates = [folder / Path(name).expanduser() for folder in reversed(folders)]
    found = {path.resolve(): path for path in candidates if path.is_file()}
    if not found:
        places = " or ".join(dict.fromkeys(str(folder.resolve()) for folder in folders))
        raise ValueError(f"there is no file {name} in {places}: correct the path")
    if len(found) > 1:
        raise ValueError(f"{name} could be {' or '.join(map(str, found))}: give the full path")
    return next(iter(found.values()))
