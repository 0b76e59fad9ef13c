"""Fingerprints of the package's source, which follow its imports: Snakemake does not look inside modules."""

import ast
from functools import cache
from hashlib import blake2b
from importlib.util import resolve_name
from pathlib import Path
from typing import NamedTuple

_ROOT = Path(__file__).parents[3]
# The release's number changes no result, and nor does what `plot()` and `to_xarray()` load on demand.
_VERSION = "weertman._version"
_ON_DEMAND = ("weertman.figures", "weertman.results")


class _Module(NamedTuple):
    source: bytes
    imports: set[str]  # the modules of the package that it imports


def _file(module: str) -> Path | None:
    stem = _ROOT.joinpath(*module.split("."))
    return next((path for path in (stem / "__init__.py", stem.with_suffix(".py")) if path.is_file()), None)


@cache
def _read(module: str) -> _Module:
    path = _file(module)
    assert path, module
    source = path.read_bytes().replace(b"\r\n", b"\n")
    package = ".".join(path.parent.relative_to(_ROOT).parts)
    imports = set()
    for node in ast.walk(ast.parse(source)):
        if not (isinstance(node, ast.ImportFrom) and node.level):
            continue
        base = resolve_name("." * node.level + (node.module or ""), package)
        is_on_demand = node.col_offset > 0 and base.startswith(_ON_DEMAND)
        if base == _VERSION or is_on_demand:
            continue
        for alias in node.names:
            submodule = f"{base}.{alias.name}"
            imports.add(submodule if _file(submodule) else base)
    return _Module(source, imports)


@cache
def fingerprint(*modules: str) -> str:
    """A hash of modules of the package, such as "pipeline.jobs.solve_study", and of all that they import."""
    found: set[str] = set()
    waiting = {f"weertman.{module}" for module in modules}
    while waiting:
        found |= waiting
        waiting = {name for module in waiting for name in _read(module).imports} - found
    return blake2b(b"".join(_read(module).source for module in sorted(found)), digest_size=6).hexdigest()
