"""Quantities with units, as text, to SI numbers."""

import re
from functools import cache, lru_cache
from math import isfinite
from typing import Any, NamedTuple

import numpy as np

from .errors import naming


class Kind(NamedTuple):
    """A kind of quantity: what messages call it, its SI unit, and a value to show as an example."""

    words: str
    si: str
    example: str


LENGTH = Kind("a length", "m", "2.48 angstrom")
AREA = Kind("an area", "m^2", "7.3 angstrom^2")
STRESS = Kind("a stress", "Pa", "82 GPa")
APPLIED_STRESS = STRESS._replace(example="100 MPa")
DENSITY = Kind("a density", "kg/m^3", "7874 kg/m^3")
SPEED = Kind("a speed", "m/s", "1.5 km/s")
TIME = Kind("a time", "s", "20 ps")
ENERGY = Kind("an energy per area", "J/m^2", "1 J/m^2")
TOTAL_ENERGY = Kind("an energy", "J", "1 eV")
VISCOSITY = Kind("a viscosity", "Pa s/m", "5e5 Pa*s/m")
DRAG = Kind("a drag coefficient", "Pa s", "2e-5 Pa*s")

_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*\*?\s*(.*?)\s*")
_LONGEST_UNIT = 80  # characters
_LONGEST_QUANTITY = 200
_POWER = re.compile(r"(?<=[^\W\d]|\))\s*(?:(?:\^|\*\*)\s*(?:[-+]?\d|\([-+]?\d\))|⁻?[¹²³⁴])")
_SPELLINGS = {
    r"mole?": "avogadro_number",  # so that kcal/mol is an energy
    r"a_?0|a₀|[Bb]ohrs?": "bohr",
    r"\\AA|A|AA|[Aa]ng|[AaÅå]ngstr(?:o|ö|oe)ms?": "angstrom",
    r"Hartrees?": "hartree",
    r"Rydbergs?|Ryd": "rydberg",
}
_AMBIGUOUS = {
    r"au|a\.u\.?|AU|A\.U\.?": "atomic units may be Rydberg's or Hartree's: write bohr, Ry or Ha",
    r"gr": "it may be grams or grains: write g",
    r"tons?": "it may be metric or not: write kg",
}
# With any prefix. pint knows a thousand more, and one of them is a wrong reading of almost any typing error.
_SENSIBLE = {
    *("meter", "micron", "angstrom", "bohr", "inch", "foot", "liter", "cubic_centimeter", "second"),
    *("gram", "metric_ton", "pound", "dalton", "unified_atomic_mass_unit", "atomic_mass_constant"),
    *("newton", "dyne", "force_pound", "force_kilogram", "pascal", "bar", "standard_atmosphere", "poise"),
    *("pound_force_per_square_inch", "kip_per_square_inch", "joule", "erg", "calorie", "electron_volt"),
    *("rydberg", "hartree", "avogadro_number"),
}


@cache
def _registry() -> Any:
    import pint  # slow to load, and a run without materials has no units

    registry: Any = pint.UnitRegistry()
    registry.define("@alias hartree = Ha")
    return registry


def _word(pattern: str) -> str:
    return rf"(?<![A-Za-z])(?:{pattern})(?![A-Za-z])"


@lru_cache(maxsize=256)
def _parse(unit: str) -> Any:
    """The unit as pint has it, or None. A and Ang are ångströms, a0 is the Bohr radius, and m2 is m^2."""
    text = unit.replace("−", "-")
    for pattern, reason in _AMBIGUOUS.items():
        if re.search(_word(pattern), text):
            raise ValueError(f"{unit!r} is ambiguous, as {reason}")
    for pattern, name in _SPELLINGS.items():
        text = re.sub(_word(pattern), name, text)
    text = re.sub(r"(?<=[^\W\d])\.(?=[^\W\d])", "*", text)  # Pa.s
    text = re.sub(r"(?<=[^\W\d])(-?\d)\b", r"^\1", text)  # m2
    # pint would work out any arithmetic, however long it takes. So a number may only be a small power.
    if len(text) > _LONGEST_UNIT or re.search(
        r"[\d⁰¹²³⁴-⁹]|\^|\*\*", _POWER.sub("", text).removeprefix("1/")
    ):
        return None
    try:
        parsed = _registry().Quantity(1.0, _registry().parse_units(text))
        names = [
            {base for _, base, _ in _registry().parse_unit_name(name)} for name, _ in parsed.unit_items()
        ]
    except Exception:  # pint's parser fails in many ways
        return None
    return parsed if all(bases & _SENSIBLE for bases in names) else None


@lru_cache(maxsize=256)
def _size(unit: str, kind: Kind) -> float | None:
    if unit == kind.si:  # as in every job, which then need not load pint
        return 1.0
    parsed = _parse(unit)
    if parsed is None or not parsed.is_compatible_with(kind.si):
        return None
    try:
        return float(parsed.m_as(kind.si))
    except OverflowError:
        return None


def is_unit_of(unit: str, kind: Kind) -> bool:
    try:
        return _size(unit, kind) is not None
    except ValueError:
        return False


def factor(unit: object, kind: Kind) -> float:
    """The size of `unit` in SI."""
    usual = kind.example.split(" ", 1)[1]
    if not isinstance(unit, str) or not unit.strip():
        raise ValueError(f"{unit!r} is not a unit: give one such as {usual}")
    if (size := _size(unit, kind)) is None:
        what = "a known unit" if _parse(unit) is None else f"the unit of {kind.words}"
        raise ValueError(f"{unit!r} is not {what}: give one such as {usual}")
    return size


def split_quantity(quantity: object, example: str) -> tuple[float, str]:
    """The number and the unit of text such as "82 GPa", or of a pint quantity."""
    text = f"{quantity:D}" if hasattr(quantity, "magnitude") else str(quantity)
    if len(text) > _LONGEST_QUANTITY:
        raise ValueError(f"{text[:30]!r}… is not a number and a unit, such as {example}")
    match = _QUANTITY.fullmatch(text.replace("−", "-"))
    if match and match[2].startswith(":"):
        raise ValueError(f"{text!r} is not one value: write a range as {{linspace: [first, last, count]}}")
    if not match or match[2].startswith(","):
        raise ValueError(f"{text!r} is not a number and a unit, such as {example}")
    return float(match[1]), match[2]


def to_si(quantity: object, kind: Kind, name: str = "", *, positive: bool = True) -> float:
    """The SI value of a quantity. A bare number is refused, unless it is 0. `name` heads the error."""
    if name:
        with naming(name):
            return to_si(quantity, kind, positive=positive)
    value, unit = split_quantity(quantity, kind.example)
    if unit:
        value *= factor(unit, kind)
    elif value or positive:
        raise ValueError(f"{quantity} has no unit; write it as in {kind.example}")
    if positive and not (isfinite(value) and value > 0):
        raise ValueError(f"{quantity} must be finite and above 0")
    if not isfinite(value):
        raise ValueError(f"{quantity} must be finite")
    return value


def all_to_si(quantities: Any, kind: Kind, unit: str | None = None) -> list[float]:
    """The SI values of one quantity or several, of either sign. With a `unit`, they are plain numbers."""
    is_single = isinstance(quantities, str) or not np.iterable(quantities)
    listed = [quantities] if is_single else list(quantities)
    if unit is None:
        return [to_si(quantity, kind, positive=False) for quantity in listed]
    with naming("unit"):
        size = factor(unit, kind)
    return [_plain_number(one) * size for one in listed]


def _plain_number(value: Any) -> float:
    has_own_unit = hasattr(value, "magnitude")
    if has_own_unit or np.iterable(value) or np.asarray(value).dtype.kind not in "iuf":
        raise ValueError(f"with `unit`, give one plain number or a flat list of them, and not {value!r}")
    if not isfinite(value):
        raise ValueError(f"{float(value)} is not finite. Of a law, take only the points that are `converged`")
    return float(value)
