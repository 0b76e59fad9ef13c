"""The stored format: every variable in one table, and what each file says about itself."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, Flag, auto
from functools import cache
from math import nan
from typing import TYPE_CHECKING, Any, NamedTuple

from .._version import __version__

if TYPE_CHECKING:
    from xarray import Dataset

FORMAT_VERSION = 1
PARTIAL = "partial"  # the one dimension of a summary that is no setting


class Traits(Flag):
    """The traits of a study or a material, which decide its variables."""

    ANY = 0
    STUDY = auto()
    MATERIAL = auto()
    LINE = auto()
    SURFACE = auto()
    NOT_CUBIC = auto()
    AT_STRESS = auto()
    AT_SPEED = auto()
    STEADY = auto()
    TRANSIENT = auto()
    FAST = auto()  # its speeds may pass the sonic ones
    ONE_SLIP = auto()  # it has the paper's dimensionless variables, as a study and a γ-line do
    GRADIENT = auto()  # it has a `plane_spacing`
    TENSION = auto()  # it has a `line_tension`
    RELAXED = auto()  # it has the core of real atoms
    PEIERLS = auto()  # and their Peierls stress
    DRAG_IS_VISCOSITY = auto()
    DRAG_IS_COEFFICIENT = auto()
    DRAG_IS_RATIO = auto()

    def has(self, others: "Traits") -> bool:
        return self & others == others


A_STUDY = Traits.STUDY | Traits.ONE_SLIP | Traits.STEADY
OF_ATOMS = Traits.RELAXED | Traits.PEIERLS  # their variables come from no solver job
A_TRANSIENT = Traits.TRANSIENT | Traits.FAST
A_LINE = Traits.MATERIAL | Traits.LINE | Traits.ONE_SLIP
A_SURFACE = Traits.MATERIAL | Traits.SURFACE


class Role(Flag):
    """The part that a material's setting plays. A variable depends on the settings of some roles."""

    CELL = auto()
    FAULT = auto()
    SHEAR_MODULUS = auto()
    OTHER_MODULI = auto()
    DENSITY = auto()
    CHARACTER = auto()
    DRAG = auto()
    ESCAIG = auto()
    SPACING = auto()
    LOAD = auto()
    HISTORY = auto()

    FIT = CELL | FAULT
    MEDIUM = SHEAR_MODULUS | OTHER_MODULI | DENSITY | CHARACTER
    STATIC_CORE = FIT | SHEAR_MODULUS | OTHER_MODULI | CHARACTER | ESCAIG | SPACING
    ALL = STATIC_CORE | DENSITY | DRAG | LOAD | HISTORY


@dataclass(frozen=True)
class Dependence:
    """The roles that a variable depends on, `usually` and in the cases that are exceptions."""

    usually: Role
    exceptions: Mapping[Traits, Role] = field(default_factory=dict)

    def roles(self, traits: Traits) -> Role:
        for exception, roles in self.exceptions.items():
            if traits.has(exception):
                return roles
        return self.usually


_ON_ALL = Dependence(Role.ALL)
_ON_CELL = Dependence(Role.CELL)
_ON_STEADY = Dependence(Role.ALL & ~Role.HISTORY)
_ON_SPACING = Dependence(Role.SPACING | Role.CELL)
_ON_FIT = Dependence(Role.FIT)
_ON_WELL = Dependence(Role.FIT | Role.ESCAIG)
_ON_STATIC_CORE = Dependence(Role.STATIC_CORE)
_ON_ATOMS = Dependence(Role.CELL | Role.CHARACTER | Role.ESCAIG)
_STATIC_MEDIUM = Role.MEDIUM & ~Role.DENSITY
# Unless the lattice is cubic, the ratios of its sides turn the plane against the crystal's axes.
_ON_MEDIUM = Dependence(Role.MEDIUM, {Traits.NOT_CUBIC: Role.MEDIUM | Role.CELL})
_ON_STATIC_MEDIUM = Dependence(_STATIC_MEDIUM, {Traits.NOT_CUBIC: _STATIC_MEDIUM | Role.CELL})
_ON_MEDIUM_AND_LOAD = Dependence(
    Role.MEDIUM | Role.LOAD,
    {Traits.TRANSIENT: Role.ALL, Traits.NOT_CUBIC: Role.MEDIUM | Role.CELL | Role.LOAD},
)
# At a given stress, a γ-line's equation is the paper's, which has no medium and no drag.
_DIMENSIONLESS = Dependence(
    Role.ALL, {Traits.GRADIENT: Role.ALL, Traits.LINE | Traits.AT_STRESS: Role.FIT | Role.LOAD}
)
_OF_VISCOSITY = Dependence(
    Role.DRAG,
    {
        Traits.DRAG_IS_COEFFICIENT: Role.DRAG | Role.STATIC_CORE,
        Traits.DRAG_IS_RATIO: Role.DRAG | Role.SHEAR_MODULUS | Role.DENSITY,
    },
)
_OF_DRAG_COEFFICIENT = Dependence(
    Role.DRAG | Role.STATIC_CORE,
    {
        Traits.DRAG_IS_COEFFICIENT: Role.DRAG,
        Traits.DRAG_IS_RATIO: Role.DRAG | Role.STATIC_CORE | Role.DENSITY,
    },
)


class File(Enum):
    SUMMARY = "summary"
    PROFILES = "profiles"
    FIT = "fit"
    FIELD = "field"
    RELAXED = "relaxed"
    PARTIALS = "partials"  # the summary's variables along `partial`, where crystals are swept
    TRAJECTORIES = "trajectories"
    DIAGRAM = "diagram"  # the summary of a steady material at given speeds
    SCALING = "scaling"


@dataclass(frozen=True)
class Variable:
    """One row of the table.

    Attributes:
        name, meaning, unit: As they are stored.
        applies: The traits that a study or a material needs, all of them, to have this variable.
        depends: The settings of a material that it has dimensions for. A study's has them all.
        blank: What it holds at a point that has no value for it.
        file: Where it is stored.
        along: Its last dimension, in profiles.nc or for each partial.
        doubtful_above: The value above which a result comes with a warning.
    """

    name: str
    meaning: str
    unit: str = "1"
    applies: Traits = Traits.ANY
    depends: Dependence = _ON_ALL
    blank: float | str = nan
    file: File = File.SUMMARY
    along: str = "node"
    doubtful_above: float | None = None

    @property
    def attributes(self) -> dict[str, str]:
        return {"long_name": self.meaning, "units": self.unit}

    @property
    def is_by_partial(self) -> bool:
        return self.along == PARTIAL

    def is_constant(self, traits: Traits) -> bool:
        """Whether it is the same at every load."""
        return Role.LOAD not in self.depends.roles(traits)


_STUDY = Traits.STUDY
_MATERIAL = Traits.MATERIAL
_LINE = Traits.LINE
_SURFACE = Traits.SURFACE
_ONE_SLIP = Traits.ONE_SLIP | Traits.STEADY
_STEADY_MATERIAL = Traits.MATERIAL | Traits.STEADY
_TRANSIENT = Traits.TRANSIENT
_FAST = Traits.FAST
_AT_STRESS = Traits.AT_STRESS
_AT_SPEED = Traits.AT_SPEED
_ORDERS = ("h", "L", "dt")
_DOUBTFUL_VELOCITY = 0.01
_DOUBTFUL_LAW = 0.05
_QUARTILES = "distance from a quarter of b to three quarters"
_PARTIALS = "distance between the outermost peaks of the density"
_VELOCITY_ERROR = "estimated relative error of c (absolute where c = 0)"


def _uncertainty(name: str, subject: str, applies: Traits) -> Variable:
    meaning = f"relative standard deviation of {subject}, from the fit and the solver"
    return Variable(f"{name}_uncertainty", meaning, applies=applies, doubtful_above=_DOUBTFUL_LAW)


def _of_partials(name: str, meaning: str, applies: Traits = _STEADY_MATERIAL) -> Variable:
    return Variable(f"partial_{name}", meaning, "m", applies, along=PARTIAL)


def _of_relaxed(name: str, meaning: str, unit: str = "1", blank: float | str = nan) -> Variable:
    return Variable(f"atomic_{name}", meaning, unit, Traits.RELAXED, _ON_ATOMS, blank)


def _of_peierls(name: str, meaning: str, unit: str = "1", blank: float | str = nan) -> Variable:
    return Variable(name, meaning, unit, Traits.PEIERLS, _ON_ATOMS, blank)


def _of_field(name: str, meaning: str, unit: str) -> Variable:
    return Variable(name, meaning, unit, _STEADY_MATERIAL, file=File.FIELD)


def _of_scaling(name: str, meaning: str, blank: float | str = nan) -> Variable:
    return Variable(name, meaning, applies=_STUDY, blank=blank, file=File.SCALING)


# The order is that of the columns of summary.csv. Never rename or drop a variable.
VARIABLES = (
    Variable("stress", "applied stress τ", "Pa", _MATERIAL),
    Variable("speed", "glide speed v", "m/s", _MATERIAL),
    Variable("half_width", "half-width of the core", "m", _STEADY_MATERIAL),
    Variable("status", "how the solve ended", applies=_MATERIAL, blank=""),
    Variable(
        "sigma", "loading σ: the stress over the ideal strength", "1", _LINE | Traits.STEADY, _DIMENSIONLESS
    ),
    Variable("velocity", "velocity c", "1", _ONE_SLIP, _DIMENSIONLESS),
    Variable("velocity_uncertainty", _VELOCITY_ERROR, "1", _STUDY, doubtful_above=_DOUBTFUL_VELOCITY),
    Variable("velocity_uncertainty", _VELOCITY_ERROR, "1", _LINE | _AT_STRESS, _DIMENSIONLESS),
    Variable("core_width", "core width a of the arctangent fit", "1", _ONE_SLIP, _DIMENSIONLESS),
    Variable("converged", "whether the solve converged", blank=False),
    Variable("status", "how the solve ended", applies=_STUDY, blank=""),
    Variable("iterations", "iterations", blank=0),
    Variable("wall_time", "time spent in the method", "s"),
    Variable("error_eta", "error on η, at the best shift", applies=_STUDY),
    Variable("error_density", "relative error on ∂xη, at the best shift", applies=_STUDY),
    Variable("error_velocity", "relative error on c (absolute where c = 0)", applies=_STUDY),
    Variable("error_reference", "what the errors are measured against", applies=_STUDY, blank="none"),
    Variable("a_mean", "characteristic length ā", applies=_STUDY),
    Variable("L", "half-length L of the box", applies=_STUDY),
    Variable("m", "half the number of nodes, m", applies=_STUDY),
    Variable("h", "grid step h", applies=_STUDY),
    Variable("dt", "time step Δt", applies=_STUDY),
    Variable("transforms", "Fourier multiplications on the box", applies=_STUDY),
    Variable("message", "likely cause of a failure, and its remedy", blank=""),
    Variable(
        "ideal_strength",
        "ideal strength: where the perfect crystal's well vanishes",
        "Pa",
        _MATERIAL,
        _ON_WELL,
    ),
    Variable("reverse_ideal_strength", "ideal strength under negative stress", "Pa", _MATERIAL, _ON_WELL),
    Variable("unstable_energy", "unstable stacking-fault energy, max γ", "J/m^2", _MATERIAL, _ON_FIT),
    Variable("misfit", "root mean square misfit of the γ-line", "J/m^2", _MATERIAL, _ON_FIT),
    Variable("burgers", "Burgers vector b", "m", _MATERIAL, _ON_CELL),
    Variable("drag_coefficient", "low-stress drag coefficient τb/v", "Pa s", _MATERIAL, _OF_DRAG_COEFFICIENT),
    Variable("limiting_speed", "limiting speed", "m/s", _MATERIAL, _ON_MEDIUM),
    Variable("quartile_width", _QUARTILES, "m", _MATERIAL),
    Variable("partial_distance", _PARTIALS, "m", _MATERIAL),
    _uncertainty("speed", "the speed", _AT_STRESS),
    _uncertainty("stress", "the stress", _AT_SPEED),
    _uncertainty("half_width", "the half-width", _STEADY_MATERIAL),
    _uncertainty("quartile_width", "the quartile width", _STEADY_MATERIAL),
    _uncertainty("partial_distance", "the partials' distance", _STEADY_MATERIAL),
    Variable(
        "ideal_strength_uncertainty",
        "relative standard deviation of the ideal strength",
        applies=_MATERIAL,
        depends=_ON_WELL,
        doubtful_above=_DOUBTFUL_LAW,
    ),
    Variable("fault_stress", "slope [γ(b) − γ(0)]/b that was taken out of the γ-line", "Pa", _LINE, _ON_FIT),
    Variable(
        "intrinsic_energy", "energy of the lowest stacking fault on the path", "J/m^2", _SURFACE, _ON_FIT
    ),
    Variable("viscosity", "viscosity η_v of the slip plane", "Pa s/m", _MATERIAL, _OF_VISCOSITY),
    Variable("plane_spacing", "gap h between the two planes that slip", "m", Traits.GRADIENT, _ON_SPACING),
    Variable("regime", "subsonic, transonic or supersonic", "1", _FAST, _ON_MEDIUM_AND_LOAD, blank=""),
    Variable("stable", "whether the stress rises with the speed", applies=_AT_SPEED, blank=False),
    Variable("rayleigh_speed", "Rayleigh speed along the motion", "m/s", _FAST, _ON_MEDIUM),
    Variable("first_sonic_speed", "lowest sonic speed along the motion", "m/s", _FAST, _ON_MEDIUM),
    Variable("second_sonic_speed", "middle sonic speed along the motion", "m/s", _FAST, _ON_MEDIUM),
    Variable("last_sonic_speed", "highest sonic speed along the motion", "m/s", _FAST, _ON_MEDIUM),
    Variable("position", "distance that the core has moved", "m", _TRANSIENT),
    Variable("applied_stress", "applied stress at the last time", "Pa", _TRANSIENT),
    Variable("stop_time", "time at which the run ended", "s", _TRANSIENT),
    Variable("speed_uncertainty", "the solver's error of the speed, over the largest speed", "1", _TRANSIENT),
    Variable(
        "steady_speed", "steady speed under the stress, on the subsonic branch", "m/s", _TRANSIENT, _ON_STEADY
    ),
    Variable("energy_factor", "energy factor K at rest", "Pa", _STEADY_MATERIAL, _ON_STATIC_MEDIUM),
    Variable(
        "core_energy",
        "core energy at rest and unloaded, for a cutoff of b",
        "J/m",
        _STEADY_MATERIAL,
        _ON_STATIC_CORE,
    ),
    Variable(
        "core_energy_uncertainty",
        "absolute standard deviation of the core energy, from the fit and the solver",
        "J/m",
        _STEADY_MATERIAL,
        _ON_STATIC_CORE,
    ),
    Variable("line_tension", "line tension E + E″ at rest", "N", Traits.TENSION, _ON_STATIC_CORE),
    Variable("partial_count", "number of partials", applies=_STEADY_MATERIAL, blank=0),
    _of_partials("position", "place of each partial's peak"),
    _of_partials("width", "distance from a quarter of each partial's slip to three quarters"),
    _of_partials("burgers", "each partial's Burgers vector along b"),
    _of_partials("burgers_across", "each partial's Burgers vector across b", _SURFACE | Traits.STEADY),
    _of_relaxed("quartile_width", f"{_QUARTILES}, in real atoms at rest", "m"),
    _of_relaxed("partial_distance", f"{_PARTIALS}, in real atoms at rest", "m"),
    _of_relaxed("status", "converged, not planar or failed", blank=""),
    _of_relaxed("message", "a warning about the atoms' core, or the cause of its failure", blank=""),
    _of_peierls("peierls_stress", "Peierls stress of real atoms at 0 K, along b", "Pa"),
    _of_peierls("reverse_peierls_stress", "Peierls stress against b", "Pa"),
    _of_peierls("peierls_stress_uncertainty", "relative uncertainty of the Peierls stress"),
    _of_peierls("peierls_status", "converged, below 1 MPa or failed", blank=""),
    _of_peierls(
        "peierls_message", "a warning about the Peierls stress, or the cause of its failure", blank=""
    ),
    Variable("pinned", "whether the stress is below the Peierls stress", applies=Traits.PEIERLS, blank=False),
    # field.nc, which also has `x`, `slip` and `density`
    _of_field("column_x", "position x of the stresses", "m"),
    _of_field("y", "height y above the slip plane", "m"),
    _of_field("shear_stress", "the core's own stress on the slip plane, along b", "Pa"),
    _of_field("pressure", "the core's own pressure, −tr σ/3", "Pa"),
    _of_field("row", "row of summary.csv, from 0", "1"),
    # trajectories.nc
    Variable("position", "distance that the core has moved", "m", _TRANSIENT, file=File.TRAJECTORIES),
    Variable("speed", "glide speed v", "m/s", _TRANSIENT, file=File.TRAJECTORIES),
    Variable("quartile_width", _QUARTILES, "m", _TRANSIENT, file=File.TRAJECTORIES),
    Variable("partial_distance", _PARTIALS, "m", _TRANSIENT, file=File.TRAJECTORIES),
    Variable("applied_stress", "applied stress τ(t)", "Pa", _TRANSIENT, file=File.TRAJECTORIES),
    # profiles.nc
    Variable("x", "position x", "1", _STUDY, file=File.PROFILES),
    Variable("x", "position x", "m", _MATERIAL, file=File.PROFILES),
    Variable("slip", "slip u", "m", _MATERIAL, _DIMENSIONLESS, file=File.PROFILES),
    Variable("slip_across", "slip across b, positive toward the fault", "m", _SURFACE, file=File.PROFILES),
    Variable("eta", "profile η", "1", _ONE_SLIP, _DIMENSIONLESS, file=File.PROFILES),
    Variable("density", "dislocation density ∂xη", applies=_STUDY, file=File.PROFILES),
    Variable("density", "dislocation density ∂xu", applies=_MATERIAL, file=File.PROFILES),
    Variable("density_across", "dislocation density across b", applies=_SURFACE, file=File.PROFILES),
    Variable(
        "history",
        "largest change of the profile in one iteration",
        applies=_STUDY,
        file=File.PROFILES,
        along="iteration",
    ),
    # scaling.nc
    _of_scaling("order_in_h", "p in error ∝ hᵖ; NaN if unsettled"),
    _of_scaling("order_in_L", "q in error ∝ L^−q; NaN if unsettled"),
    _of_scaling("order_in_dt", "r in error ∝ Δtʳ; NaN if unsettled"),
    _of_scaling("optimal_L_over_a", "L/ā of the least error at this m"),
    _of_scaling("optimal_hL", "hL/ā² of the least error at this m"),
    _of_scaling("least_error", "least error at this m"),
    _of_scaling("optimum_is_inside", "whether a smaller and a larger L converged at this m", blank=False),
    *(_of_scaling(f"order_in_{name}_expected", f"order in {name} that theory gives") for name in _ORDERS),
    *(_of_scaling(f"order_in_{name}_message", "why the order is NaN or in doubt", "") for name in _ORDERS),
    # fit.nc, which also has the slips above, and the fit's own values of the summary's variables
    Variable("gamma", "fitted fault energy γ", "J/m^2", _MATERIAL, file=File.FIT),
    Variable("gamma_derivative", "derivative of the fitted γ-line", "Pa", _LINE, file=File.FIT),
    Variable("gamma_derivative_deviation", "standard deviation of γ′", "Pa", _LINE, file=File.FIT),
    Variable("data_slip", "slip of the data, folded into one period", "m", _MATERIAL, file=File.FIT),
    Variable(
        "data_slip_across", "slip of the data across b, folded into one cell", "m", _SURFACE, file=File.FIT
    ),
    Variable(
        "data_gamma", "energy of the data, above the perfect crystal's", "J/m^2", _MATERIAL, file=File.FIT
    ),
    Variable("well_slip", "slip of each stable fault on the map", "m", _SURFACE, file=File.FIT),
    Variable("well_slip_across", "slip of each stable fault across b", "m", _SURFACE, file=File.FIT),
    Variable("well_energy", "energy of each stable fault, relaxed freely", "J/m^2", _SURFACE, file=File.FIT),
    Variable("well_name", "APB, CSF, SISF, intrinsic, or none", applies=_SURFACE, file=File.FIT),
)

TIME = Variable("time", "time since the load began", "s", _TRANSIENT)  # a coordinate
SOLUTE_SHARE = Variable("solute_share", "share of all the elements but the first")  # along `composition`
DOUBTFUL = {one.name: one.doubtful_above for one in VARIABLES if one.doubtful_above is not None}
SONIC_SPEEDS = ("first_sonic_speed", "second_sonic_speed", "last_sonic_speed")
# The dimension of a swept setting in profiles.nc, where a variable has the setting's name.
PROFILE_DIMENSIONS = {"density": "mass_density"}


@cache
def variables_of(traits: Traits, file: File | None = None) -> dict[str, Variable]:
    """The variables of a study or a material by their names: all of them, or those of one file."""
    return {one.name: one for one in VARIABLES if traits.has(one.applies) and file in (None, one.file)}


def fit_constants(fit: object, traits: Traits) -> dict[str, float]:
    """The variables of the summary that a γ-line's fit or a γ-surface decides by itself."""
    variables = variables_of(traits, File.SUMMARY).values()
    return {
        one.name: getattr(fit, one.name) for one in variables if one.depends.roles(traits) in _ON_WELL.usually
    }


class CrystalAxis(NamedTuple):
    meaning: str
    unit: str = "1"


# The keys of `atoms` that can be swept. Each value is another crystal.
CRYSTAL_AXES = {
    "atoms": CrystalAxis("name of the crystal"),
    "eam": CrystalAxis("file of the potential"),
    "composition": CrystalAxis("composition, in per cent"),
    "pressure": CrystalAxis("hydrostatic pressure", "Pa"),
}


def file_attributes(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "weertman_version": __version__,
        "settings": json.dumps(settings, default=str),
    }


def dataset(
    groups: Mapping[tuple[str, ...], Mapping[str, Any]], traits: Traits, file: File | None = None
) -> "Dataset":
    """An xarray dataset, from variables that are grouped by their dimensions."""
    import xarray as xr

    variables = variables_of(traits, file) | {"time": TIME}
    data = {}
    for dims, group in groups.items():
        for name, values in group.items():
            data[name] = (dims, values, variables[name].attributes)
    return xr.Dataset(data)
