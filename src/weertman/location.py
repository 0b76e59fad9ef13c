"""Where the Snakemake workflow is."""

from pathlib import Path


def snakefile() -> Path:
    """The pipeline's Snakefile, for `snakemake --snakefile` or a `module`."""
    package = Path(__file__).resolve().parent
    carried = package / "_workflow" / "Snakefile"  # in a wheel
    return carried if carried.exists() else package.parent.parent / "Snakefile"
