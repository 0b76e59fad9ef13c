"""The words that a run ends with."""

import csv
import re
import textwrap
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ..results.outcome import CONFIGURATIONS, SCALING_WORDS, Outcome
from .run_info import RunInfo

TOUCHED = "Nothing was solved: --touch only renews the dates of the files that are there."
_WIDTH = 118
_MOST_LINES = 12  # of a list of studies, or of errors
_INDENT = "  "


def closing_words(info: RunInfo) -> str:
    """The count of points, each study's warnings and orders, the paper's verdict, and where to look."""
    output = Path(info.output)
    points = 0
    failed = 0
    expected = 0
    counts = []  # of crystals that failed, which no long list may hide
    details = []
    findings = []
    for name, expects_failures in info.expect_failures.items():
        path = output / name / "work" / "outcome.json"
        if not path.exists():  # the run was for other targets
            continue
        outcome = Outcome.read(path)
        points += outcome.points
        if expects_failures:
            expected += sum(outcome.failed.values())
        else:
            failed += sum(outcome.failed.values())
        counts += [f"{name}: {count}" for count in outcome.missing[:1]]
        details += [f"{name}: {detail}" for detail in _details(outcome, expects_failures)]
        findings += [f"{name}: {words}" for words in (*outcome.findings, *atoms_words(output / name))]

    lines = _wrapped(_count(points, failed, expected))
    for detail in _some(counts) + _some(details) + _some(findings):
        lines += _wrapped(detail, _INDENT)
    for of_study in _some([words for name in info.scaled if (words := _scaling(output, name))]):
        for finding in of_study.splitlines():
            lines += _wrapped(finding, _INDENT)
    for remark in info.remarks:
        lines += _wrapped(remark)
    if info.paper:
        lines += _verdict(output / "tables" / "claims.csv")
    lines.append(_where(output))
    first = next((name for name in info.to_open if (output / name).exists()), None)
    if first is not None:
        lines.append(f"Open {first} there first.")
    return "\n".join(lines)


def _details(outcome: Outcome, expects_failures: bool) -> list[str]:
    details = []
    if outcome.failed and not expects_failures:
        causes = ", ".join(f"{count} {status}" for status, count in outcome.failed.items())
        details.append(f"{causes}, of {outcome.points}")
    details += outcome.missing[1:]
    if outcome.doubtful_velocities and not expects_failures:
        details.append(f"warning: {outcome.doubtful_velocities} with a velocity_uncertainty above 1 %")
    if outcome.cured:
        details.append(
            f"{outcome.cured} on grids too fine for the PCS as printed needed its cure: see their message"
        )
    return details + [f"warning: {note}" for note in outcome.notes]


def atoms_words(folder: Path) -> list[str]:
    """How many files of atoms a material's folder has, and the first doubt about them."""
    if not (folder / CONFIGURATIONS).exists():
        return []
    with (folder / CONFIGURATIONS).open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    written = sum(bool(row["file"]) for row in rows)
    words = [f"{CONFIGURATIONS} lists the files of atoms, for {written} of {counted_points(len(rows))}"]
    if messages := [row["message"] for row in rows if row["message"]]:
        words.append(f"warning: it has a message at {counted_points(len(messages))}, such as: {messages[0]}")
    return words


def _scaling(output: Path, study: str) -> str:
    path = output / study / "work" / SCALING_WORDS
    lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
    return "\n".join(f"{study}: {line}" for line in lines)


def _count(points: int, failed: int, expected: int) -> str:
    if failed:
        words = f"{failed} of {points} points did not converge; "
        words += "the status and message in each summary.csv say why."
        if expected:
            words += f" {expected} more have no result, as their studies expect."
        return words
    if expected:
        return (
            f"{points - expected} of {points} points converged. "
            f"The other {expected} have no result, as their studies expect."
        )
    return f"All {counted_points(points)} converged."


def counted_points(count: int) -> str:
    return "1 point" if count == 1 else f"{count} points"


def _verdict(path: Path) -> list[str]:
    """The lines on the paper's claims."""
    if not path.exists():
        return []
    with path.open(encoding="utf-8") as file:
        claims = list(csv.DictReader(file))
    differing = [claim for claim in claims if claim["verdict"] != "agrees"]
    errata = [claim["erratum"] for claim in differing if claim.get("erratum")]
    surprises = [claim["claim"] for claim in differing if not claim.get("erratum")]
    words = f"{len(claims) - len(differing)} of the paper's {len(claims)} claims agree."
    if errata:
        words += f" {len(errata)} known errata differ: {'; '.join(errata)}."
    return _wrapped(words) + _some(
        [f"{_INDENT}Differs, and should not: {claim}"[:_WIDTH] for claim in surprises]
    )


def failure_words(output: str, logs: Sequence[str], folder: Path) -> str:
    """The errors that Snakemake and its jobs printed, and the logs of those that failed, from `folder`."""
    output += "".join(f"\n{_last_line(folder / log)}" for log in logs)  # a cluster's jobs print only there
    errors = re.findall(r"^(?!Workflow|Rule)\w*(?:Error|Exception): .+", output, re.MULTILINE)
    errors += re.findall(r"^Error in material .+", output, re.MULTILINE)
    lines = [*dict.fromkeys(errors), *(f"A job failed. Its log is {log}" for log in dict.fromkeys(logs))]
    lines = _some(lines) or output.splitlines()[-_MOST_LINES:]
    lines.append(
        "The run is not complete. The same command goes on from the finished jobs; --verbose shows more."
    )
    return "\n".join(lines)


def _last_line(log: Path) -> str:
    with suppress(OSError, IndexError):
        return log.read_text("utf-8", "replace").splitlines()[-1]
    return ""


def _some(lines: list[str]) -> list[str]:
    """The first lines of a long list, and how many are left out."""
    if len(lines) <= _MOST_LINES:
        return lines
    shown = lines[: _MOST_LINES - 1]
    return [*shown, f"and {len(lines) - len(shown)} more"]


def _wrapped(text: str, indent: str = "") -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent=indent, subsequent_indent=indent + _INDENT)


def _where(folder: Path) -> str:
    """The line that names the results. A long path is given from the working directory, and never broken."""
    line = f"The results are in {folder}"
    if len(line) > _WIDTH and folder.is_relative_to(Path.cwd()):
        return f"The results are in {folder.relative_to(Path.cwd())}"
    return line
