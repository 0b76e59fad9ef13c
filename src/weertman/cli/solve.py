"""`weertman solve`: solve one case and print its velocity."""

import argparse
import sys
import warnings
from typing import Any

from ..inputs.errors import naming
from ..methods.equation import Equation
from ..pipeline.config.study_spec import SETTINGS, check_nodes, parse_potential, parse_study
from ..pipeline.studies.equation import EquationStudy
from ..pipeline.studies.points import arguments_of, problem_of
from ..pipeline.studies.study import Source
from ..solver import solve
from .options import flags

_OF_A_BOX = {"L", "L_over_a", "m", "h_over_a", "dt", "order", "tails", "aref_over_a", "laplacian"}
_MOST_M = 2**24
_OWN = "--force"  # the name of the user's potential, in messages


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for key in SETTINGS:
        parser.add_argument(*flags(key), dest=key, required=key == "sigma", help=_help(key))
    own = parser.add_argument_group("a potential of your own")
    own.add_argument("--force", help='F′₀ as a formula, such as "sin(2*pi*eta) + k*cos(4*pi*eta)"')
    own.add_argument(
        "--bounds", nargs=2, metavar=("LOW", "HIGH"), help="an interval of η around its two wells"
    )
    own.add_argument("--parameter", action="append", default=[], metavar="NAME=VALUE", help="such as k=0.1")


def _help(key: str) -> str:
    setting = SETTINGS[key]
    text = setting.meaning
    if choices := setting.read.schema.get("enum"):
        text += f": {', '.join(choices)}"
    default = "spectral, or pcs if a box is given" if key == "method" else setting.default
    if default is not None:
        text += f" (default: {default})"
    return text


def main(arguments: argparse.Namespace) -> None:
    study = _as_study(arguments)
    check_nodes(study.grid, _MOST_M)
    point = next(study.grid.points())
    problem = problem_of(point, study.source(point).value)
    with warnings.catch_warnings(record=True, action="always") as caught:
        solution = solve(problem, **arguments_of(point, problem))

    kind_of_error = "relative" if Equation(problem).drive else "absolute"
    print(f"velocity     {solution.velocity:.12g}")
    print(f"uncertainty  {solution.velocity_uncertainty:.1e} ({kind_of_error})")
    print(f"core width   {solution.core_width:.6g}")
    print(f"method       {solution.method}, {len(solution.x)} nodes, {solution.iterations} iterations")
    if solution.message:
        print(f"Note: {solution.message}", file=sys.stderr)
    for warning in caught:
        print(f"Warning: {warning.message}", file=sys.stderr)


def _as_study(arguments: argparse.Namespace) -> EquationStudy:
    """The options as a study of one point."""
    options = vars(arguments)
    settings: dict[str, Any] = {key: options[key].strip() for key in SETTINGS if options[key] is not None}
    settings.setdefault("method", "pcs" if settings.keys() & _OF_A_BOX else "spectral")
    settings["parameters"] = {}
    for pair in arguments.parameter:
        name, _, value = pair.partition("=")
        settings["parameters"][name] = value

    potentials = {}
    if own := {key: options[key] for key in ("force", "bounds") if options[key]}:
        if "potential" in settings:
            raise ValueError("--potential and --force are both given: remove one")
        settings["potential"] = _OWN
        with naming(_OWN):
            potentials[_OWN] = Source(value=parse_potential(own))
    return parse_study(settings, potentials, max_points=1)
