"""The end of a study and of a run: clear away what is stale, and say how things went."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from .store import PathText

_HASHED = re.compile(r"(?:\d+|grid|fit)-[0-9a-f]{20}")


def tidy(folder: Path, current: Iterable[PathText], *, profiles: bool = True) -> None:
    """Delete the intermediate files of points that have left the study, and the remains of killed jobs."""
    names = {Path(path).name for path in current}
    hashes = {match[0] for name in names if (match := _HASHED.match(name))}
    for path in (folder / "work").rglob("*"):
        match = _HASHED.search(path.name)
        outdated = path.parent.name == "indicators" and path.name not in names
        if match and (match[0] not in hashes or outdated or path.suffix == ".tmp"):
            path.unlink(missing_ok=True)
    for path in folder.glob(".*.????????.tmp"):
        path.unlink(missing_ok=True)
    # These would not match the new summary. The figures that are still wanted are drawn next.
    for name in (
        "overview.pdf",
        "overview.png",
        "profiles.pdf",
        "profiles.png",
        *([] if profiles else ["profiles.nc"]),
    ):
        (folder / name).unlink(missing_ok=True)


def closing_words(output: Path, names: Iterable[str]) -> str:
    lines, totals = [], Counter[str]()
    for name in names:
        path = output / name / "work" / "outcome.json"
        if not path.exists():  # the run was for other targets
            continue
        outcome = json.loads(path.read_text())
        totals.update(points=outcome["points"], failed=sum(outcome["failed"].values()))
        if outcome["failed"]:
            causes = ", ".join(f"{count} {status}" for status, count in outcome["failed"].items())
            lines.append(f"  {name}: {causes}, of {outcome['points']}")
        if outcome["doubtful"]:
            lines.append(f"  {name}: warning: {outcome['doubtful']} with a velocity_uncertainty above 1 %")
        lines += [f"  {name}: warning: {note}" for note in outcome["notes"]]
    failed, points = totals["failed"], totals["points"]
    head = f"{failed} of {points} points did not converge." if failed else f"All {points} points converged."
    advice = ["The status and message columns of each summary.csv say why."] if failed else []
    return "\n".join([head, *lines, *advice, f"The results are in {output.resolve()}"])
