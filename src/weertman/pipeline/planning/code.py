"""Fingerprints of the package's source, which follow its imports: Snakemake does not look inside modules."""

import re
from functools import cache
from hashlib import blake2b
from importlib.util import resolve_name
from pathlib import Path
from typing import NamedTuple

_ROOT = Path(__file__).parents[3]
# The release's number changes no result, and nor does what `plot()` and `to_xarray()` load on demand.
_VERSION = "weertman._version"
_ON_DEMAND = ("weertman.figures", "weertman.results")
# Parsing every module would take a quarter of a second at each start.
_RELATIVE_IMPORT = re.compile(r"^( *)from (\.[\w.]*) import (\([^)]*\)|[\w, ]+)", re.MULTILINE)


class _Module(NamedTuple):
    source: bytes
    imports: set[str]  # the modules of the package that it imports


@cache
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
    for indent, name, names in _RELATIVE_IMPORT.findall(source.decode()):
        base = resolve_name(name, package)
        is_on_demand = bool(indent) and base.startswith(_ON_DEMAND)
        if base == _VERSION or is_on_demand:
            continue
        for imported in re.findall(r"\w+", names):
            submodule = f"{base}.{imported}"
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
