"""Which columns of a table hold the slip and the energy, and what their headings say of the units."""

import re
from collections.abc import Sequence
from math import isclose
from numbers import Integral, Real
from typing import NamedTuple
from unicodedata import normalize

from .errors import naming
from .headings import is_percent, possible_units, stated_size, without_labels
from .table import Table
from .units import ENERGY, LENGTH, STRESS, TOTAL_ENERGY, factor, is_unit_of, to_si

ColumnKey = str | int | None

_SLIP_WORDS = r"slip|disp|shift|disreg|^[uxds]\b"
_ENERGY_WORDS = r"energ|gamma|γ|sfe|gsf|fault|^e(\b|_|tot)"
_FRACTION = "fraction"
INDEX = "index"


class Unit(NamedTuple):
    """What a unit measures, and its size in SI units or in fractions."""

    measures: str
    size: float


class ColumnRole:
    """What the settings say about the slip's column or the energy's.

    `scale` turns its numbers into SI units, or into fractions. The unit "b" stands for the length `b`.
    """

    def __init__(
        self, name: str, words: str, unit: object, column: ColumnKey, per: float = 1.0, b: float = 0.0
    ):
        if not isinstance(column, str | Real | None):
            raise ValueError(f"{name}_column: give one heading, or one position counted from 1")
        self.name = name
        self.unit = str(unit).strip()
        self._column = column
        self._b = b
        self._words = re.compile(words, re.IGNORECASE)
        self._asked = self._read_unit(self.unit)
        self.scale = 0.0 if self._asked is None else self._asked.size / per
        self.is_fraction = self._asked is not None and self._asked.measures == _FRACTION

    def _read_unit(self, text: str) -> Unit | None:
        if self.name == "slip" and text in ("b", "fraction", "frac"):
            return Unit(LENGTH.si, self._b) if self._b else Unit(_FRACTION, 1.0)
        for kind in [LENGTH] if self.name == "slip" else [ENERGY, TOTAL_ENERGY]:
            if is_unit_of(text, kind):
                return Unit(kind.si, factor(text, kind))
        return None

    def given(self, table: Table) -> int | None:
        """The column that the user named, if any."""
        if self._column is None:
            return None
        if isinstance(self._column, Integral) and not isinstance(self._column, bool):
            found = [i for i in table.numeric if i + 1 == self._column]
        else:
            found = _columns_headed(table, str(self._column))
        if len(found) != 1:
            raise ValueError(
                f"{self.name}_column: {self._column!r} is not one numeric column. Counting from 1, "
                f"these are {table.listed(table.numeric)}"
            )
        return found[0]

    def named(self, table: Table) -> list[int]:
        """The columns whose heading suits this role; among several, those in the unit that was asked for."""
        if not table.names:
            return []
        found = [i for i in table.numeric if self._words.search(table.names[i])]
        headings = without_labels(table.names)
        verdicts = {i: self.agrees(headings[i]) for i in found}
        in_this_unit = [i for i in found if verdicts[i]]
        without_a_unit = [i for i in found if verdicts[i] is None]
        return in_this_unit or without_a_unit or found

    def stated(self, heading: str) -> Unit | None:
        """The unit that a heading states. It may be of a quantity that does not suit this role."""
        for multiple, text in possible_units(heading):
            if unit := self._read_unit(text):
                return unit._replace(size=multiple * unit.size)
        if is_percent(heading):
            return Unit("percent", 1.0)
        for kind in [ENERGY, STRESS] if self.name == "slip" else [STRESS]:
            if size := stated_size(heading, kind):
                return Unit(kind.si, size)
        return None

    def agrees(self, heading: str) -> bool | None:
        """Whether the heading's unit is the one that was asked for; None if it states none."""
        stated = self.stated(heading)
        if stated is None or self._asked is None:
            return None
        return stated.measures == self._asked.measures and isclose(
            stated.size, self._asked.size, rel_tol=1e-6
        )


def _columns_headed(table: Table, heading: str) -> list[int]:
    """The numeric columns with this heading, or else with this heading before a unit in brackets."""
    if not table.names:
        return []
    wanted = _squeezed(heading)
    exact = [i for i in table.numeric if _squeezed(table.names[i]) == wanted]
    return exact or [i for i in table.numeric if _squeezed(re.split(r"[(\[]", table.names[i])[0]) == wanted]


def slip_role(unit: object, column: ColumnKey, b: float = 0.0, words: str = _SLIP_WORDS) -> ColumnRole:
    """The role of a column of slips. The unit "b" is the length `b`, or without one a fraction.

    A unit may also be any length, such as "3.23 Å". No heading can state that one.
    """
    role = ColumnRole("slip", words, unit, column, b=b)
    if role.scale or (role.unit == INDEX and not b):
        return role
    with naming("slip_unit"):
        role.scale = to_si(unit, LENGTH) if re.match(r"[\d.]", role.unit) else factor(unit, LENGTH)
    return role


def energy_role(unit: object, column: ColumnKey, area: float | None) -> ColumnRole:
    """The role of a column of energies, which are totals if the fault has an `area`, in m²."""
    if area is None and is_unit_of(str(unit), TOTAL_ENERGY):
        raise ValueError(
            f"energy_unit: {unit!r} is not the unit of an energy per area: give one such as J/m^2, "
            "or for total energies add the fault's `area`"
        )
    if area is not None and is_unit_of(str(unit), ENERGY):
        raise ValueError(f"energy_unit: {unit} is per area already: remove `area`, or give a unit such as eV")
    with naming("energy_unit"):
        factor(unit, ENERGY if area is None else TOTAL_ENERGY)
    return ColumnRole("energy", _ENERGY_WORDS, unit, column, area or 1.0)


def choose(table: Table, roles: Sequence[ColumnRole]) -> list[int]:
    """A column for each role: as given, or else by its heading, or else in the order of the roles."""
    columns = [role.given(table) for role in roles]
    for k, role in reversed(list(enumerate(roles))):  # the energy's words are the more telling
        named = [i for i in role.named(table) if i not in columns]
        open_roles = [j for j, other in enumerate(roles) if other.name == role.name and columns[j] is None]
        if columns[k] is None and len(named) == len(open_roles):
            columns[k] = named[-1]

    rest = [i for i in table.numeric if i not in columns]
    if None in columns and len(rest) != columns.count(None):
        keys = dict.fromkeys(
            f"{role.name}_column" for role, i in zip(roles, columns, strict=True) if i is None
        )
        raise ValueError(
            f"the columns are ambiguous: set {' and '.join(keys)} to one of {table.listed(table.numeric)}"
        )
    chosen = [rest.pop(0) if i is None else i for i in columns]
    if len(set(chosen)) < len(chosen):
        raise ValueError("slip_column and energy_column are the same column")
    if table.names:
        for role, i in zip(roles, chosen, strict=True):
            _require_unit(role, i, table.names)
    return chosen


def _require_unit(role: ColumnRole, column: int, names: Sequence[str]) -> None:
    """Refuse a column whose heading contradicts the unit that was asked for."""
    heading = without_labels(names)[column]
    stated = role.stated(heading)
    if stated is None or role.agrees(heading) is not False:
        return
    remedy = "correct the unit"
    if stated.measures == TOTAL_ENERGY.si:
        remedy += " (total energies need the `area` of the fault)"
    raise ValueError(
        f"{role.name}_unit is {role.unit}, but column {column + 1} is headed {names[column]!r}: "
        f"{remedy}, or set {role.name}_column"
    )


def _squeezed(text: str) -> str:
    return "".join(normalize("NFKC", text).casefold().split())
