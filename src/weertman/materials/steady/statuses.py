"""What each status of a material's point tells the user."""

from ...methods.line.scalar.solver import PARTED
from ...solution import Status

MESSAGES = {
    Status.CONVERGED: "",
    Status.PAST_STRENGTH: (
        "The perfect crystal's well has vanished under the load, so the crystal yields as a whole."
    ),
    Status.BEYOND_SUBSONIC: (
        "The subsonic branch ends at a lower stress. Give `speed: all` to see the faster ones."
    ),
    Status.ILL_POSED: (
        "A has a negative eigenvalue at this speed, so short waves on the core grow without bound."
    ),
    Status.NO_STIFFNESS: "A is zero at this speed, so no front exists below the ideal strength.",
    Status.SONIC: "The speed is a sonic speed to within rounding, where A and B jump or diverge.",
    Status.UNBOUND: PARTED,
    Status.STALLED: "No steady front was found, nor a reason why none should exist.",
    Status.TOLERANCE_NOT_REACHED: "A front was found, but its scales are too far apart to resolve it.",
}
