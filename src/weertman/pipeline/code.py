"""Fingerprints of the package's source, one a stage: Snakemake does not look inside imported modules."""

from functools import cache
from hashlib import blake2b
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent

# Any module that is listed nowhere counts as the solver's, so that a new one cannot be forgotten.
_STAGES = {
    "indicators": ("indicators.py", "exact.py", "pipeline/indicators_job.py"),
    "gather": (
        "pipeline/formats.py",
        "pipeline/gather_profiles.py",
        "pipeline/grid.py",
        "pipeline/summary.py",
    ),
    "materials": ("materials/*", "text.py", "pipeline/material.py"),
    "mobility": ("pipeline/mobility_job.py",),
    "figures": ("figures/*",),
    "tables": ("tables/*",),
    "planning": (
        "__*",
        "_version.py",
        "cli.py",
        "location.py",
        *(
            f"pipeline/{name}.py"
            for name in ("code", "config", "cost", "ending", "logs", "packing", "plan", "values")
        ),
    ),
}


def _stage(path: Path) -> str:
    name = Path("/", path.relative_to(_PACKAGE))
    return next(
        (stage for stage, globs in _STAGES.items() if any(name.match(f"/{g}") for g in globs)), "solver"
    )


@cache
def fingerprint(*stages: str) -> str:
    digest = blake2b(digest_size=6)
    for path in sorted(_PACKAGE.rglob("*.py")):
        if "_workflow" not in path.relative_to(_PACKAGE).parts and _stage(path) in stages:
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
