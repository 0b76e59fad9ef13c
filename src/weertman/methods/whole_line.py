"""The whole-line front that box methods are sized by and measured against."""

from functools import lru_cache
from math import inf

from ..potentials import Custom
from ..problem import Problem
from .equation import Equation
from .front import Front
from .line.scalar.solver import spectral
from .options import Options

_MOST_NODES = 1000  # for a user's force, which may have kinks: more nodes would take seconds and gain little


@lru_cache(maxsize=16)
def whole_line(problem: Problem, tol: float = 1e-8) -> Front:
    """The best effort: it keeps its velocity short of `tol`. The velocity is NaN if no front was found."""
    most = _MOST_NODES if isinstance(problem.potential, Custom) else inf
    return spectral(Equation(problem), Options(tol=tol, most_nodes=most), None)
