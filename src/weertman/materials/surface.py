"""A fitted γ-surface, and the forms that it can be given in."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import product
from math import ceil
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..inputs.errors import naming
from ..inputs.text import as_path
from ..inputs.values import flag, section
from ..results.variables import A_SURFACE, dataset, fit_constants
from .accuracy import fit_warnings, strength_in_words, warn_caller
from .faults import close_packed
from .faults.landscape import SurfaceLandscape
from .faults.paths import detour_of, routes_of
from .faults.surface_fit import WavesFit
from .gamma_line import GammaLineError
from .geometry import Geometry
from .lattice import SlipSystem, geometry_of, slip_system_of
from .settings import read_settings
from .stacking import Stacking
from .tables.curve_files import read_curve
from .tables.readings import fit_table
from .tables.surface_files import TableKeys, from_arrays, read_surface

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from xarray import Dataset

# Where fit.nc has γ, in units of b.
_STORED_ALONG = np.linspace(-0.25, 1.25, 121)
_STORED_ACROSS = np.linspace(-0.6, 0.6, 97)


class _Form(NamedTuple):
    """One way to give a γ-surface: the keys that tell it, the others that it needs, and those it may have."""

    telling: tuple[str, ...]
    needed: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()

    @property
    def keys(self) -> tuple[str, ...]:
        return self.telling + self.needed + self.optional


_UNITS = ("slip_unit", "energy_unit")
_COLUMNS = ("slip_column", "energy_column", "area")
SURFACE_FLAGS = ("cartesian", "mirror", "lowest")
_FORMS = (
    _Form(("intrinsic", "unstable")),
    _Form(("partial_path",), _UNITS, _COLUMNS),
    _Form(("file",), (), ("vectors", *_UNITS, *_COLUMNS, *SURFACE_FLAGS)),
)
SURFACE_KEYS = tuple(dict.fromkeys(key for form in _FORMS for key in form.keys))
_ARRAYS = _Form(("energies",), ("vectors", "energy_unit"), ("shifts", "slip_unit", "area", *SURFACE_FLAGS))


@dataclass(frozen=True, eq=False, repr=False)
class GammaSurface(ABC):
    """A smooth γ(u) on the plane of a slip system. All values are in SI units.

    Attributes:
        slip_system: The plane and the Burgers vector.
        burgers: b.
        ideal_strength, reverse_ideal_strength: The stresses along b and against it at which the perfect
            crystal's well vanishes, without an Escaig stress.
        ideal_strength_uncertainty: Relative, one standard deviation.
        unstable_energy: The highest barrier on the lowest path from 0 to b.
        intrinsic_energy: The lowest stable fault on that path; NaN if it has none.
        misfit: The root mean square distance in energy from the points to the fit.
        slip, energy: The points: their slips along b and across it as two rows, and γ.
        reading: Which rows and columns of a table were used, and which were skipped.
    """

    slip_system: SlipSystem
    burgers: float
    ideal_strength: float
    reverse_ideal_strength: float
    ideal_strength_uncertainty: float
    unstable_energy: float
    intrinsic_energy: float
    misfit: float
    slip: NDArray
    energy: NDArray
    reading: str = field(default="", kw_only=True)

    @abstractmethod
    def gamma(self, slip: ArrayLike, slip_across: ArrayLike = 0.0) -> Any:
        """The energy γ at a slip along b and a slip across it, which is positive toward the fault."""

    def _on_grid(self, along: NDArray, across: NDArray) -> NDArray:
        return np.array([self.gamma(one, across) for one in along])

    def to_xarray(self) -> "Dataset":
        """The dataset of fit.nc."""
        along = _STORED_ALONG * self.burgers
        across = _STORED_ACROSS * self.burgers
        groups: dict[tuple[str, ...], Mapping[str, Any]] = {
            (): fit_constants(self, A_SURFACE),
            ("slip",): {"slip": along},
            ("slip_across",): {"slip_across": across},
            ("slip", "slip_across"): {"gamma": self._on_grid(along, across)},
        }
        if len(self.energy):
            groups["point",] = {
                "data_slip": self.slip[0],
                "data_slip_across": self.slip[1],
                "data_gamma": self.energy,
            }
        return dataset(groups, A_SURFACE).assign_attrs(reading=self.reading)

    def plot(self) -> "Figure":
        """A map of γ, as a Matplotlib figure."""
        from ..figures import fit, style

        return style.show(fit.fit, {"fit": self.to_xarray()})

    @property
    def _fault_name(self) -> str:
        return "intrinsic"

    def __repr__(self) -> str:
        energies = f"unstable {1e3 * self.unstable_energy:.4g} mJ/m²"
        if not np.isnan(self.intrinsic_energy):
            energies = f"{self._fault_name} {1e3 * self.intrinsic_energy:.4g} and {energies}"
        strength = strength_in_words(self.ideal_strength, self.ideal_strength_uncertainty)
        return f"<GammaSurface: {energies}, ideal strength {strength}>"


class Mark(NamedTuple):
    """A stable fault on the map: its name if it has one, its slip in units of b, and its energy."""

    name: str
    slip: NDArray
    energy: float


@dataclass(frozen=True, eq=False, repr=False)
class FittedSurface(GammaSurface):
    """A γ-surface with what the solver needs, which is no part of the public interface."""

    geometry: Geometry
    landscape: SurfaceLandscape  # without an Escaig stress; its γ is over b times the ideal strength
    side: int  # the slip across b is along this times b × n
    settings: Mapping[str, float]  # the physical ones among its keys, in SI units
    table_warnings: tuple[str, ...]
    is_misread: bool  # or rough: one of those warnings then explains its uncertainty
    plane_spacing: float | None  # where the crystal is known
    stacking: Stacking | None = None  # where it was computed from atoms
    marks: tuple[Mark, ...] = ()  # and its stable faults, with their images by symmetry

    def gamma(self, slip: ArrayLike, slip_across: ArrayLike = 0.0) -> Any:
        u = np.array(np.broadcast_arrays(slip, slip_across)) / self.burgers
        energy = self.landscape.surface.energy(u.reshape(2, -1)).reshape(u.shape[1:])
        return self.ideal_strength * self.burgers * energy[()]

    def _on_grid(self, along: NDArray, across: NDArray) -> NDArray:
        energy = self.landscape.surface.energy_on_grid(along / self.burgers, across / self.burgers)
        return self.ideal_strength * self.burgers * energy

    def to_xarray(self) -> "Dataset":
        stored = super().to_xarray()
        marks = list(self._marks_on_map())
        if not marks:
            return stored
        names, slips, energies = zip(*marks, strict=True)
        along, across = self.burgers * np.transpose(slips)
        wells = {
            "well_slip": along,
            "well_slip_across": across,
            "well_energy": list(energies),
            "well_name": list(names),
        }
        return stored.assign(dataset({("well",): wells}, A_SURFACE))

    def _marks_on_map(self) -> Iterator[Mark]:
        periods = 2 * np.pi * np.linalg.inv(self.landscape.surface.basis).T
        corners = np.array(list(product(_STORED_ALONG[[0, -1]], _STORED_ACROSS[[0, -1]])))
        reach = ceil(np.abs(corners @ np.linalg.inv(periods)).max()) + 1
        steps = np.array(list(product(range(-reach, reach + 1), repeat=2))) @ periods
        for mark in self.marks:
            slips = mark.slip + steps
            is_inside = ((corners[0] < slips) & (slips < corners[-1])).all(axis=1)
            yield from (mark._replace(slip=slip) for slip in slips[is_inside])

    @property
    def _fault_name(self) -> str:
        """A compound's fault on the path is no intrinsic one."""
        nearest = min(self.marks, key=lambda mark: abs(mark.energy - self.intrinsic_energy), default=None)
        return nearest.name if nearest and nearest.name else "intrinsic"


def gamma_surface(
    slip_system: SlipSystem,
    *,
    intrinsic: str | None = None,
    unstable: str | None = None,
    partial_path: str | PathLike[str] | None = None,
    file: str | PathLike[str] | None = None,
    vectors: Sequence[Sequence[float]] | None = None,
    slip_unit: str | None = None,
    energy_unit: str | None = None,
    slip_column: Any = None,
    energy_column: str | int | None = None,
    area: str | None = None,
    cartesian: bool = False,
    mirror: bool = False,
    lowest: bool = False,
    shifts: ArrayLike | None = None,
    energies: ArrayLike | None = None,
) -> GammaSurface:
    """Build or fit a γ-surface. The arguments are the keys of a config's `gamma_surface`.

    Args:
        slip_system: The plane, and a Burgers vector that is a period of the surface.
        intrinsic, unstable: The two fault energies of fcc {111} or the hcp basal plane, such as "44 mJ/m^2".
        partial_path: A table of such a plane, from the perfect crystal to the intrinsic fault. The unit
            "b" is then the partial's length.
        file: An atomman stacking-fault-map in JSON or XML. With `vectors`, a table of two shifts and an
            energy, or a matrix of energies with rows along the first vector.
        vectors: The two shifts that span the table's cell, written like the Burgers vector.
        slip_unit: "fraction" of each vector, "index" for whole steps, or a length such as "Å" or "3.2 Å".
        energy_unit, energy_column, area: As for `read_gamma_line`.
        slip_column: As for `read_gamma_line`; for a table of two shifts, a list of two.
        cartesian: The shifts are lengths along the first vector and across it, toward the second.
        mirror: The table is a half or a quarter of a cell, cut along mirror lines.
        lowest: Of several energies at one shift, take the least.
        shifts, energies: Arrays in place of `file`: n × 2 and n, or a matrix of energies alone.

    Warns:
        AccuracyWarning: If the table seems to be misread, drifts, or leaves the ideal strength open.
    """
    given = {
        "intrinsic": intrinsic,
        "unstable": unstable,
        "partial_path": partial_path,
        "file": file,
        "shifts": shifts,
        "energies": energies,
        "vectors": vectors,
        "slip_unit": slip_unit,
        "energy_unit": energy_unit,
        "slip_column": slip_column,
        "energy_column": energy_column,
        "area": area,
        **_true_flags({"cartesian": cartesian, "mirror": mirror, "lowest": lowest}),
    }
    given = {key: value for key, value in given.items() if value is not None}
    check_form(given, (_ARRAYS, *_FORMS))
    geometry = geometry_of(slip_system)
    settings = read_settings({"intrinsic": intrinsic, "unstable": unstable, "area": area})
    surface = fitted_surface(geometry, given, settings)
    warn_caller(surface_warnings(surface))
    return replace(surface, slip_system=slip_system)


def fitted_surface(
    geometry: Geometry, given: Mapping[str, Any], settings: Mapping[str, float]
) -> FittedSurface:
    """The surface for keys of one form. `settings` has the SI values of the physical ones among them."""
    if "intrinsic" in given:
        fit = close_packed.from_energies(geometry, settings["intrinsic"], settings["unstable"])
        return finished(geometry, fit, settings)

    keys = TableKeys(
        vectors=given.get("vectors"),
        slip_unit=given.get("slip_unit"),
        energy_unit=given.get("energy_unit"),
        slip_column=given.get("slip_column"),
        energy_column=given.get("energy_column"),
        area=settings.get("area"),
        **_true_flags({key: given[key] for key in SURFACE_FLAGS if key in given}),
    )
    if "energies" in given:
        table, reading = from_arrays(given.get("shifts"), given["energies"], geometry, keys)
        return finished(geometry, fit_table(table, reading, geometry), settings, table.account)

    if "file" in given:
        path = as_path("file", given["file"], "For arrays, use shifts and energies")
        with _about(path, geometry):
            table, reading = read_surface(path, geometry, keys)
            return finished(geometry, fit_table(table, reading, geometry), settings, table.account)

    path = as_path("partial_path", given["partial_path"])
    partial = geometry.b / 3**0.5
    with _about(path, geometry):
        curve = read_curve(
            path, partial, keys.slip_unit, keys.energy_unit, keys.slip_column, keys.energy_column, keys.area
        )
        fit = close_packed.from_path(geometry, curve.slip, curve.energy)
        return finished(geometry, fit, settings, curve.account)


def _true_flags(flags: Mapping[str, Any]) -> dict[str, bool]:
    true = {}
    for key, value in flags.items():
        with naming(key):
            if flag(value):
                true[key] = True
    return true


@contextmanager
def _about(path: Path, geometry: Geometry) -> Iterator[None]:
    """Name the file in an error, and a doubt about the lattice that may be its cause."""
    try:
        yield
    except ValueError as error:
        raise GammaLineError(". Note that ".join([f"{path}: {error}", *geometry.warnings])) from None


def check_form(given: Any, forms: Sequence[_Form] = _FORMS) -> None:
    """Refuse keys that are no one form of a γ-surface."""
    section(given, list(dict.fromkeys(key for form in forms for key in form.keys)))
    for form in forms:
        telling = [key for key in form.telling if key in given]
        if not telling:
            continue
        for key in given:
            if key not in form.keys:
                raise ValueError(f"{key} does not go with {telling[0]}: remove one")
        section(given, form.keys, required=form.telling + form.needed)
        return
    if "shifts" in given:
        raise ValueError("energies is missing: add it")
    raise ValueError("give intrinsic and unstable, or a partial_path, or a file")


def surface_warnings(surface: FittedSurface) -> list[str]:
    of_fit = fit_warnings(
        lowest=surface.intrinsic_energy / surface.unstable_energy,
        strength_uncertainty=0.0 if surface.is_misread else surface.ideal_strength_uncertainty,
    )
    return [*surface.geometry.warnings, *surface.table_warnings, *of_fit]


def finished(
    geometry: Geometry, fit: WavesFit, settings: Mapping[str, float], reading: str = ""
) -> FittedSurface:
    """The surface with its origin in the perfect crystal's well, and its fault on the positive side."""
    origin = fit.waves.well(np.zeros(2), np.zeros(2))
    if origin is None:
        raise ValueError("the surface has no minimum near zero slip, where the perfect crystal should be")
    waves = fit.waves.moved(origin)
    slip = fit.u - origin[:, None]
    energy = waves.energy(slip) + fit.misses

    routes = routes_of(waves)
    side = routes[0].side
    if side < 0:
        waves = waves.mirrored()
        routes = [route.mirrored() for route in routes]
        slip = slip * [[1], [-1]]
    reverse, strength = SurfaceLandscape(waves, routes).strengths
    scaled_waves = waves.scaled(1 / strength)
    scaled_routes = [route.scaled(1 / strength) for route in routes]
    landscape = SurfaceLandscape(scaled_waves, scaled_routes, detour=detour_of(scaled_waves, scaled_routes))
    b = geometry.b
    return FittedSurface(
        slip_system=slip_system_of(geometry),
        geometry=geometry,
        burgers=b,
        ideal_strength=strength / b,
        reverse_ideal_strength=-reverse / b,
        ideal_strength_uncertainty=landscape.strength_uncertainty,
        unstable_energy=routes[0].barrier,
        intrinsic_energy=routes[0].lowest_fault,
        misfit=fit.misfit,
        slip=slip * b,
        energy=energy,
        landscape=landscape,
        side=side,
        settings=settings,
        reading=reading,
        table_warnings=(*fit.warnings, *_well_warnings(landscape, strength)),
        is_misread=fit.is_misread,
        plane_spacing=fit.plane_spacing,
    )


def _well_warnings(landscape: SurfaceLandscape, unit: float) -> list[str]:
    """The warning about a well below zero that lies off the path. A fault on it has its own."""
    detour = landscape.detour
    if detour is None or detour.ceiling >= 0 or landscape.routes[0].lowest_fault < 0:
        return []
    well = f"a well of {1e3 * unit * detour.energy:.3g} mJ/m²"
    return [f"{well} lies off the core's path, so the perfect crystal is not the lowest state"]
