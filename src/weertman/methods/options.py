"""The numerical settings of a solve."""

from dataclasses import dataclass
from math import inf, isfinite
from numbers import Real

ORDERS = (1, 2, 3, 4)
TAILS = ("refined", "constant")
LAPLACIANS = ("centred", "spectral")
MIN_M = 4
_EXTREME = 1e30  # of a length or a step, or its inverse: their powers must not overflow


@dataclass(frozen=True)
class Options:
    """See `solve` for the meaning of each setting."""

    L: float | None = None
    m: int | None = None
    dt: float | None = None
    order: int = 3
    tails: str = "refined"
    aref_over_a: float = 0.5
    tol: float = 1e-10
    max_iterations: int = 100_000
    laplacian: str = "centred"
    most_nodes: float = inf  # of a whole-line solve that nobody asked for

    def __post_init__(self) -> None:
        for name in ("L", "m", "dt", "aref_over_a", "tol", "max_iterations"):
            value = getattr(self, name)
            if value is None and name in ("L", "m", "dt"):
                continue
            if isinstance(value, bool) or not isinstance(value, Real) or not isfinite(value) or value <= 0:
                raise ValueError(f"{name} must be one number above 0, not {value!r}")
            if name in ("L", "dt", "aref_over_a") and not 1 / _EXTREME <= float(value) <= _EXTREME:
                raise ValueError(f"{name} must lie between {1 / _EXTREME:g} and {_EXTREME:g}, not {value!r}")
            whole = name in ("m", "max_iterations")
            if whole and value % 1:
                raise ValueError(f"{name} must be a whole number, not {value!r}")
            object.__setattr__(self, name, int(float(value)) if whole else float(value))
        if self.m is not None and self.m < MIN_M:
            raise ValueError(f"m must be at least {MIN_M}, not {self.m}")
        for name, choices in (("order", ORDERS), ("tails", TAILS), ("laplacian", LAPLACIANS)):
            if getattr(self, name) not in choices:
                raise ValueError(f"{name} must be one of {choices}, not {getattr(self, name)!r}")
