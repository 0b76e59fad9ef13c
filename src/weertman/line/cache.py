"""The whole-line solution that box methods are sized by and measured against."""

from functools import lru_cache

from ..options import Options
from ..problem import Problem
from ..solution import Solution
from .solver import spectral


@lru_cache(maxsize=16)
def whole_line(problem: Problem, tol: float = 1e-8) -> Solution:
    """The best effort: it keeps its velocity short of `tol`. The velocity is NaN if no front was found."""
    return spectral(problem, Options(tol=tol), None)
