"""The trial of a static core through a deeper well than those on its own path."""

from dataclasses import replace

from ...results.words import MEV_AN_ANGSTROM
from ..faults.landscape import SurfaceLandscape
from ..model import Fault
from .at_rest import Rest, find_rest, relative_energy
from .systems import GlideEquation

_LOWER = 1e-5  # of A b²: a smaller gain is the solver's error, as when the trial slides back to the same core


def detour_warnings(equation: GlideEquation, rest: Rest, fault: Fault, length: float) -> list[str]:
    """None if the other core is higher. `length` is the solver's unit of x.

    The first core is kept even so: a barrier parts the two, and both may be seen in a real crystal.
    """
    landscape = equation.landscape
    assert isinstance(landscape, SurfaceLandscape)
    detour = landscape.detour_from(rest.path)
    if detour is None or detour.ceiling < 0 or rest.found.estimate is None:
        return []
    unit = fault.strength * fault.burgers
    warning = (
        f"a deeper well of {1e3 * unit * detour.energy:.3g} mJ/m² lies off the core's path, "
        "so a core through it may be lower"
    )
    if detour.route is None:
        return [warning]
    other = SurfaceLandscape(landscape.surface, [detour.route], landscape.escaig)
    trial = find_rest(replace(equation, landscape=other)).found.estimate
    if trial is None:
        return [warning]
    gain = relative_energy(rest.found.estimate.state, landscape) - relative_energy(trial.state, landscape)
    if gain < _LOWER:
        return []
    return [f"{warning}: a trial had {gain * unit * length / MEV_AN_ANGSTROM:.3g} meV/Å less"]
