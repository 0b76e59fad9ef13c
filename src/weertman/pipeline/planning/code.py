"""Fingerprints of the source that a job runs: Snakemake does not look inside modules.

They follow the imports at the top of each module. What is imported inside a function, or for types alone,
is left out: `plot()` and `to_xarray()` load their code so, and it changes no stored number.
"""

import re
from functools import cache
from hashlib import blake2b
from importlib.util import resolve_name
from pathlib import Path
from typing import NamedTuple

_ROOT = Path(__file__).parents[3]
_PROGRAM = "weertman.pipeline.jobs.__main__"  # of every job
_VERSION = "weertman._version"  # the release's number changes no result
# Parsing every module would take a quarter of a second at each start.
_RELATIVE_IMPORT = re.compile(r"^from (\.[\w.]*) import (\([^)]*\)|[\w, ]+)", re.MULTILINE)


class _Module(NamedTuple):
    source: bytes
    imports: set[str]  # the modules of the package that it imports, and the package that holds it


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
    imports = {module.rpartition(".")[0] or module}
    for name, names in _RELATIVE_IMPORT.findall(source.decode()):
        base = resolve_name(name, package)
        for imported in re.findall(r"\w+", names):
            submodule = f"{base}.{imported}"
            imports.add(submodule if _file(submodule) else base)
    return _Module(source, imports - {_VERSION})


def modules_of(*modules: str) -> list[str]:
    """All that a job loads to run modules of the package, such as "pipeline.jobs.solve_study"."""
    found: set[str] = set()
    waiting = {_PROGRAM, *(f"weertman.{module}" for module in modules)}
    while waiting:
        found |= waiting
        waiting = {name for module in waiting for name in _read(module).imports} - found
    return sorted(found)


@cache
def fingerprint(*modules: str) -> str:
    return blake2b(b"".join(_read(name).source for name in modules_of(*modules)), digest_size=6).hexdigest()
