"""Steadily moving dislocations: the profile η and velocity c with −|∂x|η + c ∂xη = F′σ(η).

>>> import weertman
>>> solution = weertman.solve(weertman.Problem(weertman.CamelHump(r=5), sigma=0.5274), "spectral")
>>> round(solution.velocity, 9)
2.546371096
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

# The names load on first use, so that a job loads just the modules that it runs, and depends on no others.
if TYPE_CHECKING:
    from ._public import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        public = import_module(f"{__name__}._public")
        globals().update({key: getattr(public, key) for key in ("__all__", *public.__all__)})
        if name not in globals():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted(__getattr__("__all__"))
