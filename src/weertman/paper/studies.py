"""Which studies of a config are the paper's. A name does not tell, as users copy and edit its config."""

from collections.abc import Mapping

from ..pipeline.studies.grid import digest
from ..pipeline.studies.study import Study

_DIGITS = 10  # of a setting: the last ones of a range differ between machines

# `fingerprint` of each study in config/config.yaml, as it is released.
FINGERPRINTS = {
    "rough_start": "5fc8008f",
    "convergence": "1ccbd7be",
    "accuracy": "b5e9dff1",
    "time_step": "d3ab2e35",
    "scaling_sigma_2": "e4ecfe0a",
    "scaling_sigma_3": "a7f4b35c",
    "scaling_order": "87c274f5",
    "orders_and_tails": "9859822e",
    "stability": "7b972663",
    "camel_static": "c8258937",
    "camel_profile": "af373375",
    "camel_sweep": "1d83f1ba",
    "unequal_wells": "f7229284",
    "fractional": "5aa6fa71",
    "gradient": "b5602ad6",
    "laplacian": "aa132410",
    "laplacian_variants": "82e9307f",
    "schemes": "c7df2fab",
    "euler_limit": "4d8b6b85",
}


def fingerprint(study: Study) -> str:
    """A hash of a study's points, in whatever order."""
    grid = study.grid
    return digest({key: sorted(map(_rounded, grid.values(key))) for key in (*grid.fixed, *grid.axes)})[:8]


def _rounded(value: object) -> str:
    return f"{value:.{_DIGITS}g}" if isinstance(value, float | int) else str(value)


def of_the_paper(studies: Mapping[str, Study]) -> set[str]:
    return {
        name for name in studies.keys() & FINGERPRINTS if fingerprint(studies[name]) == FINGERPRINTS[name]
    }


def remarks(studies: Mapping[str, Study]) -> list[str]:
    """Why a run with `paper: true` lacks figures that its user may expect."""
    same = of_the_paper(studies)
    lines = []
    if not same:
        lines.append(
            "paper is true, but no study here is the paper's, so none of its figures or tables is made."
        )
    if edited := [name for name in studies if name in FINGERPRINTS and name not in same]:
        lines.append(
            f"These differ from the paper's studies of the same names, and are left out of its figures and "
            f"tables: {', '.join(edited)}."
        )
    return lines
