"""Parsing a study of the dimensionless equation: its settings, and how they may be combined."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple
from unicodedata import normalize

from ...inputs.errors import naming
from ...inputs.values import Reader, choice, number, section, text
from ...methods.options import LAPLACIANS, MIN_M, ORDERS, TAILS, Options
from ...potentials import POTENTIALS, NotBistableError
from ...potentials.formula import Formula, plain_letters
from ...results.variables import A_STUDY, File, variables_of
from ...solver import METHODS
from ..studies.equation import EquationStudy
from ..studies.grid import Grid, Point
from ..studies.own_potentials import OwnPotential
from ..studies.points import problem_of
from ..studies.sizes import half_nodes
from ..studies.study import Source
from .sweeps import SWITCHES, read_grid, read_switches


class Setting(NamedTuple):
    """A key of a study. A `default` of None leaves the choice to the method."""

    read: Reader
    default: Any
    meaning: str


_DEFAULT_R = 5.0  # the paper's camel hump
_MOST_CHECKED = 500  # values of a force's parameters that are tried before the run: about two seconds
_POSITIVE = number(lambda x: x > 0, "a number above 0")
_NOT_NEGATIVE = number(lambda x: x >= 0, "a number that is 0 or more")

SETTINGS = {
    "potential": Setting(choice(POTENTIALS), "sinusoidal", "potential"),
    "r": Setting(_NOT_NEGATIVE, None, "camel-hump parameter r"),
    "sigma": Setting(number(), None, "loading σ"),
    "alpha": Setting(number(lambda x: 0 < x <= 2, "a number above 0 and at most 2"), 1.0, "exponent α"),
    "gradient": Setting(_NOT_NEGATIVE, 0.0, "gradient coefficient λ"),
    "method": Setting(choice(METHODS), "pcs", "method"),
    "L": Setting(_POSITIVE, None, "half-length L of the box"),
    "L_over_a": Setting(_POSITIVE, None, "L/ā"),
    "m": Setting(
        number(lambda x: x >= MIN_M, f"a whole number from {MIN_M} up", whole=True),
        None,
        "half the number of nodes, m",
    ),
    "h_over_a": Setting(_POSITIVE, None, "h/ā"),
    "dt": Setting(_POSITIVE, None, "time step Δt"),
    "order": Setting(number(ORDERS.__contains__, "1, 2, 3 or 4", whole=True), Options.order, "upwind order"),
    "tails": Setting(choice(TAILS), Options.tails, "tails"),
    "aref_over_a": Setting(_POSITIVE, Options.aref_over_a, "width of the reference function over ā"),
    "laplacian": Setting(choice(LAPLACIANS), Options.laplacian, "discretisation of the Laplacian"),
    "initial": Setting(choice(("reference", "rough")), "reference", "initial data"),
    "tol": Setting(_POSITIVE, Options.tol, "tolerance"),
    "max_iterations": Setting(
        number(lambda x: 1 <= x < 2**62, "a whole number from 1 up", whole=True),
        Options.max_iterations,
        "iteration limit",
    ),
}


def parse_study(raw: Any, potentials: Mapping[str, Source], max_points: int) -> EquationStudy:
    """A study from its keys. `potentials` are those that it may name besides the built-in ones."""
    keys = section({} if raw is None else raw, [*SETTINGS, "parameters", *SWITCHES], required=["sigma"])
    with naming("parameters"):
        parameters = _parameters(keys.get("parameters", {}))
    given = {}  # in the order of the config, which is that of the dimensions
    for key, value in keys.items():
        given.update(parameters if key == "parameters" else {key: value})

    readers = {key: setting.read for key, setting in SETTINGS.items()}
    readers["potential"] = choice([*POTENTIALS, *potentials])
    readers |= dict.fromkeys(parameters, number())
    grid = _with_defaults(read_grid(given, readers, max_points))
    used = {name: potentials[name] for name in grid.values("potential") if name in potentials}
    _check_combinations(grid, given)
    _check_formulas(grid, used, parameters)
    meanings = {key: setting.meaning for key, setting in SETTINGS.items()}
    meanings |= {name: f"parameter {name} of the force" for name in parameters}
    return EquationStudy(grid=grid, switches=read_switches(given), potentials=used, meanings=meanings)


def _with_defaults(grid: Grid) -> Grid:
    fixed = dict(grid.fixed)
    for key, setting in SETTINGS.items():
        if setting.default is not None and key not in grid:
            fixed[key] = setting.default
    if "camel_hump" in grid.values("potential") and "r" not in grid:
        fixed["r"] = _DEFAULT_R
    grid = Grid(dict(sorted(fixed.items())), grid.axes)
    if not grid.axes:  # xarray cannot make a table of a dataset with no dimension
        return grid.with_last_axis("sigma", grid.values("sigma"))
    return grid


def _parameters(raw: Any) -> dict[str, Any]:
    if not isinstance(raw, Mapping):
        raise ValueError("give a value, a list or a range under each name, such as {k: [0, 0.1]}")
    parameters = {normalize("NFC", text(name)): value for name, value in raw.items()}  # as netCDF stores it
    if len(parameters) < len(raw):
        raise ValueError("a name is there twice, in two encodings that look the same: remove one")
    results = *variables_of(A_STUDY, File.SUMMARY), *variables_of(A_STUDY, File.PROFILES)
    for name in parameters:
        if plain_letters(name) in (*SETTINGS, *SWITCHES, *results, "node", "iteration"):
            raise ValueError(f"{name} names a setting or a result already: rename it here and in the force")
    return parameters


def _check_formulas(grid: Grid, potentials: Mapping[str, Source], parameters: Collection[str]) -> None:
    """Refuse a parameter that no force has, a force that lacks one, and a force that never has two wells."""
    formulas = {name: one.value for name, one in potentials.items() if isinstance(one.value, OwnPotential)}
    keys = {name: own.force.keys_in(parameters) for name, own in formulas.items()}
    for name in parameters:
        if not any(name in used.values() for used in keys.values()):
            raise ValueError(f"parameters: no force of this study has {name} in it: remove it")
    for name, own in formulas.items():
        for parameter in own.force.parameters:
            if parameter not in keys[name]:
                raise ValueError(
                    f"the force of {name} has {parameter} in it: give it a value under `parameters`"
                )
        _check_wells(name, own, list(islice(grid.points(keys[name].values()), _MOST_CHECKED)))


def _check_wells(name: str, own: OwnPotential, points: list[Point]) -> None:
    """Refuse a force that has its wells at none of the points. To lack them at some is a result."""
    refusals = []
    for point in points:
        try:
            own.at(point)
        except NotBistableError as error:
            refusals.append(error)
        except ValueError as error:
            where = f" with {point}" if point else ""
            raise ValueError(f"potential {name}{where}: {error}") from None
    if len(refusals) == len(points) < _MOST_CHECKED:
        raise ValueError(f"potential {name}: {refusals[0]}")


def _check_combinations(grid: Grid, given: Collection[str]) -> None:
    for one, other in ("L", "L_over_a"), ("m", "h_over_a"):
        if one in given and other in given:
            raise ValueError(f"{one} and {other} are both set: remove one of them")
    if "r" in given and "camel_hump" not in grid.values("potential"):
        raise ValueError("r applies to the camel hump only: add `potential: camel_hump`, or remove r")
    if "spectral" in grid.values("laplacian") and 2 not in grid.values("alpha"):
        raise ValueError("laplacian applies to α = 2 only: add `alpha: 2`, or remove laplacian")
    if "L_over_a" in given and "h_over_a" in given:
        L = min(grid.values("L_over_a"))
        h = max(grid.values("h_over_a"))
        if round(L / h) < MIN_M:
            raise ValueError(f"h_over_a: {h:g} with L_over_a {L:g} makes m less than {MIN_M}: lower h_over_a")


def check_nodes(grid: Grid, max_m: int) -> None:
    """Refuse a study with a box past the limit."""
    if "h_over_a" not in grid and max(grid.values("m"), default=0) <= max_m:
        return
    for point in grid.points():
        m = half_nodes(point)
        if m > max_m and "L" in point and "h_over_a" in point and point["potential"] in POTENTIALS:
            with suppress(NotBistableError):  # the guess is too rough to refuse on
                m = point["L"] / (point["h_over_a"] * problem_of(point).a_mean)
        if m > max_m + 0.5:
            key = "m" if "m" in point else "h_over_a"
            raise ValueError(f"{key}: m = {m:,.0f} is more than the limit of {max_m:,}: raise max_m")


def parse_potential(raw: Any) -> OwnPotential:
    given = section(raw, ["force", "bounds"], ["force", "bounds"])
    bounds = given["bounds"]
    if not isinstance(bounds, list | tuple) or len(bounds) != 2:
        raise ValueError("bounds: give two values of η around the wells, such as [-0.3, 1.3]")
    with naming("bounds"):
        low, high = map(number(), bounds)
    with naming("force"):
        force = Formula(text(given["force"]))
    return OwnPotential(force, (low, high))
