"""A fitted γ-surface, and the forms that it can be given in."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..inputs.text import as_path
from ..inputs.values import section
from ..results.variables import A_SURFACE, dataset, fit_constants
from .accuracy import fit_warnings, strength_in_words, warn_caller
from .conditions import read_settings
from .faults import fcc
from .faults.curve_files import read_curve
from .faults.landscape import SurfaceLandscape
from .faults.paths import routes_of
from .faults.surface_files import TableKeys, read_surface
from .faults.surface_fit import WavesFit, fit_surface
from .gamma_line import GammaLineError
from .lattice import Geometry, SlipSystem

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
_FORMS = (
    _Form(("intrinsic", "unstable")),
    _Form(("partial_path",), _UNITS, _COLUMNS),
    _Form(("file",), (), ("vectors", *_UNITS, *_COLUMNS)),
)
SURFACE_KEYS = tuple(dict.fromkeys(key for form in _FORMS for key in form.keys))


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

    @abstractmethod
    def gamma(self, slip: ArrayLike, slip_across: ArrayLike = 0.0) -> Any:
        """The energy γ at a slip along b and a slip across it, which is positive toward the fault."""

    def to_xarray(self) -> "Dataset":
        """The dataset of fit.nc."""
        along = _STORED_ALONG * self.burgers
        across = _STORED_ACROSS * self.burgers
        groups: dict[tuple[str, ...], Mapping[str, Any]] = {
            (): fit_constants(self, A_SURFACE),
            ("slip",): {"slip": along},
            ("slip_across",): {"slip_across": across},
            ("slip", "slip_across"): {"gamma": np.array([self.gamma(one, across) for one in along])},
        }
        if len(self.energy):
            groups["point",] = {
                "data_slip": self.slip[0],
                "data_slip_across": self.slip[1],
                "data_gamma": self.energy,
            }
        return dataset(groups, A_SURFACE)

    def plot(self) -> "Figure":
        """A map of γ, as a Matplotlib figure."""
        from ..figures import material, style

        return style.show(material.fit, {"fit": self.to_xarray()})

    def __repr__(self) -> str:
        energies = f"unstable {1e3 * self.unstable_energy:.4g} mJ/m²"
        if not np.isnan(self.intrinsic_energy):
            energies = f"intrinsic {1e3 * self.intrinsic_energy:.4g} and {energies}"
        strength = strength_in_words(self.ideal_strength, self.ideal_strength_uncertainty)
        return f"<GammaSurface: {energies}, ideal strength {strength}>"


@dataclass(frozen=True, eq=False, repr=False)
class FittedSurface(GammaSurface):
    """A γ-surface with what the solver needs, which is no part of the public interface."""

    landscape: SurfaceLandscape  # without an Escaig stress; its γ is over b times the ideal strength
    side: int  # the slip across b is along this times b × n
    settings: Mapping[str, float]  # the physical ones among its keys, in SI units

    def gamma(self, slip: ArrayLike, slip_across: ArrayLike = 0.0) -> Any:
        u = np.array(np.broadcast_arrays(slip, slip_across)) / self.burgers
        energy = self.landscape.surface.energy(u.reshape(2, -1)).reshape(u.shape[1:])
        return self.ideal_strength * self.burgers * energy[()]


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
) -> GammaSurface:
    """Build or fit a γ-surface. The arguments are the keys of a config's `gamma_surface`.

    Args:
        slip_system: The plane, and a Burgers vector that is a period of the surface.
        intrinsic, unstable: The two fault energies of fcc {111}, such as "44 mJ/m^2".
        partial_path: A table of fcc {111} from the perfect crystal to the intrinsic fault. The unit "b" is
            then the partial's length.
        file: An atomman stacking-fault-map in JSON or XML. With `vectors`, a table of two shifts and an
            energy, or a matrix of energies with rows along the first vector.
        vectors: The two shifts that span the table's cell, written like the Burgers vector.
        slip_unit: "fraction" of each vector, or a unit of length along each.
        energy_unit, energy_column, area: As for `read_gamma_line`.
        slip_column: As for `read_gamma_line`; for a table of two shifts, a list of two.
    """
    keys = TableKeys(vectors, slip_unit, energy_unit, slip_column, energy_column, area)
    sources = {"intrinsic": intrinsic, "unstable": unstable, "partial_path": partial_path, "file": file}
    check_form({key: value for key, value in (sources | vars(keys)).items() if value is not None})
    geometry = Geometry(slip_system)
    settings = read_settings({"intrinsic": intrinsic, "unstable": unstable, "area": area})

    if intrinsic is not None:
        fit = fcc.from_energies(geometry, settings["intrinsic"], settings["unstable"])
        surface = finished(slip_system, fit, settings)
    else:
        path = as_path("partial_path", partial_path) if file is None else as_path("file", file)
        try:
            if file is None:
                partial = geometry.b / 3**0.5
                curve = read_curve(path, partial, slip_unit, energy_unit, slip_column, energy_column, area)
                fit = fcc.from_path(geometry, curve.slip, curve.energy)
            else:
                fit = fit_surface(*read_surface(path, geometry, keys))
            surface = finished(slip_system, fit, settings)
        except ValueError as error:
            raise GammaLineError(f"{path}: {error}") from None
    warn_caller(surface_warnings(surface))
    return surface


def check_form(given: Any) -> None:
    """Refuse keys that are no one form of a γ-surface."""
    section(given, SURFACE_KEYS)
    for form in _FORMS:
        telling = [key for key in form.telling if key in given]
        if not telling:
            continue
        for key in given:
            if key not in form.keys:
                raise ValueError(f"{key} does not go with {telling[0]}: remove one")
        section(given, form.keys, required=form.telling + form.needed)
        return
    raise ValueError("give intrinsic and unstable, or a partial_path, or a file")


def surface_warnings(surface: GammaSurface) -> list[str]:
    return fit_warnings(
        lowest=surface.intrinsic_energy / surface.unstable_energy,
        strength_uncertainty=surface.ideal_strength_uncertainty,
    )


def finished(system: SlipSystem, fit: WavesFit, settings: Mapping[str, float]) -> FittedSurface:
    """The surface with its origin in the perfect crystal's well, and its fault on the positive side."""
    origin = fit.waves.well(np.zeros(2), np.zeros(2))
    if origin is None:
        raise ValueError("the surface has no minimum near zero slip, where the perfect crystal should be")
    misses = fit.energy - fit.waves.energy(fit.u)
    misfit = 0.0
    if len(misses):
        misses -= misses.mean()
        misfit = float(np.std(misses))
    waves = fit.waves.moved(origin)
    slip = fit.u - origin[:, None]
    energy = waves.energy(slip) + misses

    routes = routes_of(waves)
    side = routes[0].side
    if side < 0:
        waves = waves.mirrored()
        routes = [route.mirrored() for route in routes]
        slip = slip * [[1], [-1]]
    reverse, strength = SurfaceLandscape(waves, routes).strengths
    landscape = SurfaceLandscape(waves.scaled(1 / strength), [route.scaled(1 / strength) for route in routes])
    b = Geometry(system).b
    return FittedSurface(
        slip_system=system,
        burgers=b,
        ideal_strength=strength / b,
        reverse_ideal_strength=-reverse / b,
        ideal_strength_uncertainty=landscape.strength_uncertainty,
        unstable_energy=routes[0].barrier,
        intrinsic_energy=routes[0].lowest_fault,
        misfit=misfit,
        slip=slip * b,
        energy=energy,
        landscape=landscape,
        side=side,
        settings=settings,
    )
