"""Real materials: a mobility law in SI units, from fault energies and elastic constants."""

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
