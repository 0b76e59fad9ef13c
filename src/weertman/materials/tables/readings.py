"""The fit of a table as the user reads it, checked against the other readings of the same numbers.

A wrong reading shows as a table that cannot be fitted, as a misfit far above the scatter between neighbours,
or as a missing threefold axis. Another reading that fits is named, and never taken in its place.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...inputs.columns import INDEX
from ..faults.surface_fit import WavesFit, fit_surface
from ..faults.symmetry import THREEFOLD
from ..geometry import Geometry
from .repeats import lowest_at_each_shift, neighbour_scatter, reconciled
from .shifts import FRACTION, Reading, Shifts, in_cell, mirrored

# Shares of the range of the energies.
_VAGUE = 0.005  # a fit that is less sure is compared with others
_FITS = 0.03  # one that is less sure does not make a failed reading right
_ASYMMETRIC = 0.03  # a surface that a third of a turn changes more is compared with others
_NO_AXIS = 0.1  # and one that it changes more is no alloy's

_BETTER = 2.5  # times, for another reading to be named
_FAR_ABOVE = 4  # times the scatter between neighbours: such a misfit is no noise
_TELLING = 30  # points: fewer may fit another reading better by chance
_SAME_LENGTH = 1e-3


class _Other(NamedTuple):
    """Another reading, and the keys that give it."""

    reading: Reading
    keys: str


class _Attempt:
    """The fit under one reading, and how well it does."""

    def __init__(self, shifts: Shifts, reading: Reading, geometry: Geometry):
        points = in_cell(shifts, reading, geometry)
        if reading.lowest:
            points = lowest_at_each_shift(points)
        points, warnings = reconciled(points)
        self._as_given = points
        if reading.mirror:
            points = mirrored(points, geometry)
        self.fit = fit_surface(points.periods, points.u, points.energy)._replace(warnings=tuple(warnings))
        self._height = np.ptp(self.fit.energy)
        self._probes = self.fit.u[:, :: len(self.fit.energy) // 500 + 1]
        self.misfit = float(self.fit.misfit / self._height)

    @cached_property
    def vagueness(self) -> float:
        """The misfit and the fit's own deviation together, as a fit may pass through anything."""
        waves = self.fit.waves
        deviation = np.linalg.norm((waves.deviations @ (waves.phases(self._probes) - 1)).real)
        return float(np.hypot(self.misfit, deviation / np.sqrt(self._probes.shape[1]) / self._height))

    @cached_property
    def asymmetry(self) -> float:
        """The change of the surface under a third of a turn."""
        change = self.fit.waves.energy(THREEFOLD @ self._probes) - self.fit.waves.energy(self._probes)
        return float(np.std(change) / self._height)

    @property
    def scatter(self) -> float:
        return neighbour_scatter(self._as_given.u, self._as_given.energy) / self._height


def fit_table(shifts: Shifts, reading: Reading, geometry: Geometry) -> WavesFit:
    def attempts(others: Iterator[_Other]) -> Iterator[tuple[_Attempt, str]]:
        for other in others:
            try:
                yield _Attempt(shifts, other.reading, geometry), other.keys
            except ValueError:
                continue

    try:
        given = _Attempt(shifts, reading, geometry)
    except ValueError as error:
        fitting = [pair for pair in attempts(_other_units(shifts, reading)) if pair[0].vagueness < _FITS]
        if fitting:
            _, keys = min(fitting, key=lambda pair: pair[0].vagueness)
            raise ValueError(
                f"the shifts make no γ-surface as they are read, but they do with {keys}"
            ) from None
        raise error from None

    lacks_axis = geometry.has_threefold_axis and given.asymmetry > _ASYMMETRIC
    if lacks_axis or given.vagueness > _VAGUE or not isinstance(reading.unit, str):
        others = sorted(attempts(_other_units(shifts, reading)), key=lambda pair: pair[0].vagueness)
        for other, keys in others:
            if len(given.fit.energy) < _TELLING and other.vagueness > _VAGUE:
                continue
            has_axis = lacks_axis and other.asymmetry < given.asymmetry / _BETTER
            if has_axis or (other.vagueness < given.vagueness / _BETTER and given.vagueness > _VAGUE / 5):
                raise ValueError(
                    f"the shifts fit a periodic surface badly as they are read, and well with {keys}"
                )
    if given.misfit > _VAGUE and given.misfit > _FAR_ABOVE * given.scatter:
        raise ValueError(
            f"the points are smooth, yet a surface with these periods misses them by {given.misfit:.1%} of "
            "their range. That is no noise: check vectors and slip_unit"
        )
    if not lacks_axis:
        return given.fit

    missing = "the γ-surface lacks the threefold axis of its plane"
    for other, keys in attempts(_other_cells(reading, geometry)):
        if other.asymmetry < given.asymmetry / _BETTER:
            return _warned(given.fit, f"{missing}, which the same numbers have with {keys}")
    if given.asymmetry > _NO_AXIS:
        return _warned(
            given.fit, f"{missing}, however its numbers are read: check vectors, unless it is an alloy's"
        )
    return given.fit


def _warned(fit: WavesFit, warning: str) -> WavesFit:
    return fit._replace(warnings=(warning, *fit.warnings), is_misread=True)


def _other_units(shifts: Shifts, reading: Reading) -> Iterator[_Other]:
    """The readings that put the points elsewhere in the cell."""
    if reading.unit == INDEX:
        return
    if np.array_equal(shifts.numbers, shifts.numbers.round()):
        yield _Other(replace(reading, unit=INDEX, cartesian=False), "`slip_unit: index`")
    first, second = reading.vectors
    length = float(np.linalg.norm(first))
    is_oblique = abs(first @ second) > _SAME_LENGTH * length * np.linalg.norm(second)
    if reading.unit == FRACTION:
        if is_oblique or abs(np.linalg.norm(second) / length - 1) > _SAME_LENGTH:
            keys = f"`cartesian: true` and `slip_unit: {length * 1e10:.6g} Å`"
            yield _Other(replace(reading, unit=length, cartesian=True), keys)
        if np.ptp(shifts.numbers) > 1.5:
            yield _Other(replace(reading, unit=1e-10), "`slip_unit: Å`")
            if is_oblique:
                yield _Other(
                    replace(reading, unit=1e-10, cartesian=True), "`cartesian: true` and `slip_unit: Å`"
                )
        return
    if is_oblique:
        keys = "`cartesian: false`" if reading.cartesian else "`cartesian: true`"
        yield _Other(replace(reading, cartesian=not reading.cartesian), keys)
    if is_oblique or abs(np.linalg.norm(second) / length - 1) > _SAME_LENGTH:
        keys = f"`cartesian: true` and {shifts.swapping}" if is_oblique else shifts.swapping
        yield _Other(replace(reading, cartesian=True, is_swapped=True), keys)
    if np.ptp(shifts.numbers) <= 1:
        yield _Other(replace(reading, unit=FRACTION, cartesian=False), "`slip_unit: fraction`")


def _other_cells(reading: Reading, geometry: Geometry) -> Iterator[_Other]:
    """The readings with the other of 60° and 120° between the vectors, and with the two swapped."""

    def other(one: np.ndarray, two: np.ndarray, words: str) -> _Other:
        keys = f"`vectors: [{geometry.indices_of(one)}, {geometry.indices_of(two)}]`, {words}"
        return _Other(replace(reading, vectors=np.array([one, two])), keys)

    first, second = reading.vectors
    cosine = first @ second / np.linalg.norm(first) / np.linalg.norm(second)
    if abs(cosine) > _SAME_LENGTH:
        turned = second - 2 * (first @ second) / (first @ first) * first
        yield other(first, turned, f"which are {np.degrees(np.arccos(-cosine)):.0f}° apart")
    yield other(second, first, "which are swapped, as if the table were transposed")
