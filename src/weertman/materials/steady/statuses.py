"""The message of a point with no front: what is known, what was searched, and the next step."""

from math import isnan
from typing import NamedTuple

from ...solution import Status

NO_STATIC_CORE = (
    "At rest the partials drift apart, as their fault does not hold them, so no branch starts at rest. "
    "In motion the drag may hold them: give `speed`, with `drag` as a viscosity."
)
UNSTABLE = (
    "A small change of this front's shape grows, and leads to no other front. Do not expect it to last."
)
_OTHER_BRANCHES = "Other branches were not searched: give `speed: all` to see them."
_UNRESOLVED = "A front was found, but its scales are too far apart to resolve it. Try a load a little away."


class Ending(NamedTuple):
    """The last front that was found on a branch, in SI units."""

    stress: float
    speed: float

    def __str__(self) -> str:
        return f"about {self.stress / 1e6:.4g} MPa and {self.speed:.6g} m/s"


def message_at_stress(status: Status, ending: Ending | None, ideal_strength: float) -> str:
    """The message at a given stress, or at rest. `ending` is that of the branch from rest."""
    if status is Status.PAST_STRENGTH:
        if isnan(ideal_strength):
            return "The perfect crystal yields under the Escaig stress alone: give a smaller `escaig`."
        return (
            f"The perfect crystal yields as a whole at {ideal_strength / 1e6:.5g} MPa, its ideal strength: "
            "give a smaller stress."
        )
    if status is Status.UNBOUND:
        if ending is None:
            return NO_STATIC_CORE
        return f"The branch from rest ends at {ending}, where the partials drift apart. {_OTHER_BRANCHES}"
    if status is Status.BEYOND_SUBSONIC:
        return f"The branch from rest ends at {ending or 'a lower stress'}. {_OTHER_BRANCHES}"
    if status is Status.TOLERANCE_NOT_REACHED:
        return _UNRESOLVED
    if ending is None:
        return (
            "No stable static core was found, nor a reason why none should exist. Look at the `fit` figure."
        )
    return f"The branch from rest was lost at {ending}, for no known reason. {_OTHER_BRANCHES}"


def message_at_speed(status: Status, ending: Ending | None, limit: float) -> str:
    """The message at a given speed. `ending` is that of the nearest branch."""
    remedy = "`speed: all` shows the speeds that have a front."
    if status is Status.ILL_POSED:
        return (
            "A has a negative eigenvalue at this speed, so short waves on the core grow without bound. "
            f"Every speed below {limit:.6g} m/s is admissible, and {remedy}"
        )
    if status is Status.NO_STIFFNESS:
        return (
            f"A is zero along the slip at this speed, so no front exists below the ideal strength. {remedy}"
        )
    if status is Status.SONIC:
        return "This is a sonic speed to within rounding, where A and B jump or diverge: give one beside it."
    if status is Status.TOLERANCE_NOT_REACHED:
        return _UNRESOLVED
    if status is Status.STALLED:
        return f"No stable front was found, nor a reason why none should exist. {remedy}"
    if status is Status.BEYOND_SUBSONIC:
        return f"No front was found, and the branch from rest goes no faster than at {ending}. {remedy}"
    cause = "the partials drift apart" if status is Status.UNBOUND else "the perfect crystal yields"
    if ending is None:
        return f"No front was found: in the search for one, {cause}. {remedy}"
    return f"No front was found. The nearest branch ends at {ending}, past which {cause}. {remedy}"
