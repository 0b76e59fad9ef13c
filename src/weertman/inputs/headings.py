"""The unit that a column's heading states."""

import re
from collections.abc import Iterator, Sequence

from .units import Kind, factor, is_unit_of

_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]+)[)\]]")
# As in (10^-3 J/m^2), (x10-3 J/m^2) and (1e-3 J/m^2).
_MULTIPLE = re.compile(r"[x×]?\s*(?:10\^?(-\d\d?)|10\^(\d\d?)|(\d+\.?\d*(?:[eE][-+]?\d\d?)?))[\s*×·]+(.+)")
# Units as they are spelled, for a heading in one case. No table has megajoules or megaelectronvolts.
_ENERGIES = "eV", "meV", "J", "mJ", "erg", "Ry"
_LENGTHS = "m", "cm", "nm", "pm", "Å", "angstrom", "ang", "bohr"
_STRESSES = "Pa", "kPa", "MPa", "GPa", "bar", "kbar"
_TIMES = "fs", "ps", "ns", "s"
_SPELLED = {unit.lower(): unit for unit in _ENERGIES + _LENGTHS + _STRESSES + _TIMES}
_LABEL = re.compile(r"(?<![^\W\d_])[Aa](?![^\W\d_])")


def possible_units(heading: str) -> Iterator[tuple[float, str]]:
    """The parts of a heading in brackets, and then its endings, as in slip/b, E in eV and energy_J_m2.

    Each comes with the number that it is multiplied by.
    """
    in_brackets = [_multiple(re.sub(r"[${}]", "", text)) for text in _IN_BRACKETS.findall(heading)]
    endings = [(1.0, heading[match.end() :]) for match in re.finditer(r"[_\s/,]+", heading)]
    for multiple, text in in_brackets[::-1] + endings:
        words = re.sub(r"[${}]|^in ", "", text.strip())
        words = re.sub(r"[_\s]+per[_\s]+", "/", words, flags=re.IGNORECASE)
        words = _spelled(words)
        yield multiple, words
        yield multiple, words.replace("_", "/")
        yield multiple, words.replace("_", " ")
        yield multiple, re.sub("(?<=[JV])(?=[mAÅ])", "/", words)


def _spelled(text: str) -> str:
    """The text with each unit in its proper case, as in MJ/M^2 and gpa."""
    text = re.sub(r"(?<=/)a(?=\^?[2²])", "Å", text)
    return re.sub(r"[^\W\d_²]+", lambda word: _SPELLED.get(word[0].lower(), word[0]), text)


def _multiple(text: str) -> tuple[float, str]:
    match = _MULTIPLE.fullmatch(text.strip())
    if match is None:
        return 1.0, text
    return float(match[3] or f"1e{match[1] or match[2]}"), match[4]


def stated_size(heading: str, kind: Kind) -> float | None:
    """The size in SI of the heading's unit, if that is of this kind. It may be a unit alone, such as ps."""
    whole = [(1.0, _spelled(heading))] if len(heading) > 1 else []
    for multiple, text in [*possible_units(heading), *whole]:
        if is_unit_of(text, kind):
            return multiple * factor(text, kind)
    return None


def is_percent(heading: str) -> bool:
    return bool(re.search(r"%|per ?cent|\bpct\b", heading.replace("_", " "), re.IGNORECASE))


def without_labels(headings: Sequence[str]) -> list[str]:
    """The headings with a digit for an A and a B that tell two of them apart, and are neither Å nor b."""
    plain = list(headings)
    for i, heading in enumerate(headings):
        for label in _LABEL.finditer(heading):
            before, after = heading[: label.start()], heading[label.end() :]
            twin = before + {"A": "B", "a": "b"}[label[0]] + after
            if twin in headings:
                plain[i] = plain[headings.index(twin)] = f"{before}1{after}"
    return plain
