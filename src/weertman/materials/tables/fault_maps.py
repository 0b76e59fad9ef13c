"""The stacking-fault maps of atomman and iprPy, in whichever axes their box stands."""

from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...inputs.errors import naming
from ...inputs.table import require_at_most
from ...inputs.units import ENERGY, LENGTH, factor
from ..cell import three_index_direction
from ..faults.close_packed import leading_partial
from ..geometry import Geometry
from .period import TOLERANCE
from .shifts import Shifts, cell_vectors

_DENOMINATOR = 6  # in the lattice's own axes, the indices of a map's shifts are halves, thirds or sixths
_LONGEST_SHIFT = 8  # in lattice constants, for a box in other axes


def read_map(record: Any, geometry: Geometry, most_points: int) -> tuple[Shifts, NDArray]:
    """The fractions and energies of a map, and its two shifts as vectors of our lattice."""
    try:
        relation = record["stacking-fault-relation"]
        box = np.array([_box_vector(record["box"][f"{axis}vect"]) for axis in "abc"])
        indices = [np.array(record[f"shift-vector-{i}"], float) for i in (1, 2)]
        theirs = np.array([three_index_direction(one) if len(one) == 4 else one for one in indices]) @ box
        rows = [relation[f"shift-vector-{i}-fraction"] for i in (1, 2)]
        values = np.array([*rows, relation["energy"]["value"]], float)
        unit = relation["energy"]["unit"]
    except KeyError as error:
        raise ValueError(f"the stacking-fault-map has no {error}") from None
    except (TypeError, ValueError, IndexError):
        raise ValueError(
            "the stacking-fault-map has a value that is no number, or lists of unequal length"
        ) from None
    if values.ndim != 2 or not np.isfinite(values).all() or not np.isfinite(theirs).all():
        raise ValueError("the stacking-fault-map needs a finite energy at each of many shifts")
    require_at_most(values.shape[1], most_points)
    with naming("the map's energy"):
        energy = values[2] * factor(unit, ENERGY)

    account = f"the {len(energy)} points of a stacking-fault-map"
    vectors = _in_own_axes(theirs, geometry)
    if vectors is None:
        vectors = _turned(theirs, values[:2], energy, geometry)
        first, second = map(geometry.indices_of, vectors)
        account += (
            f", whose box has other axes: by their lengths and angle, its shifts are {first} and {second}"
        )
    return Shifts(values[:2], energy, [f"point {i + 1}" for i in range(len(energy))], account), vectors


def _box_vector(entry: Any) -> NDArray:
    """A side of the box in metres. It is in ångströms unless it says otherwise."""
    if isinstance(entry, dict):
        return np.array(entry["value"], float) * factor(entry.get("unit", "angstrom"), LENGTH)
    return np.array(entry, float) * 1e-10


def _in_own_axes(theirs: NDArray, geometry: Geometry) -> NDArray | None:
    """The shifts, if the box stands as our cell does. Its size may differ a little."""
    indices = theirs @ np.linalg.inv(geometry.cell.vectors)
    nearest = np.round(indices * _DENOMINATOR) / _DENOMINATOR
    if np.abs(indices - nearest).max() <= TOLERANCE * np.abs(indices).max():
        with suppress(ValueError):
            return cell_vectors(nearest.round(6).tolist(), geometry)
    return None


def _turned(theirs: NDArray, fractions: NDArray, energy: NDArray, geometry: Geometry) -> NDArray:
    """Two vectors of our plane with the lengths and the angle of the shifts, which turn about its normal.

    Of several pairs, that nearest to b is taken. On fcc {111}, it must also put the fault where it belongs.
    """
    lengths = np.linalg.norm(theirs, axis=1)
    angle = np.arccos(theirs[0] @ theirs[1] / lengths.prod())
    firsts, seconds = (_plane_vectors(length, geometry) for length in lengths)
    pairs = []
    for first, second in product(firsts, seconds):
        turn = np.arctan2(np.cross(first, second) @ geometry.normal, first @ second)
        if abs(turn - angle) < TOLERANCE:
            pairs.append(np.array([first, second]))
    if not pairs:
        raise ValueError(
            f"the map's shifts, of {lengths[0] * 1e10:.4g} and {lengths[1] * 1e10:.4g} Å at "
            f"{np.degrees(angle):.0f}°, are no vectors of this lattice in this plane: check lattice and plane"
        )
    pairs.sort(key=lambda pair: -(pair @ geometry.axes[0] / lengths).round(6).max())
    if geometry.cell.is_cubic:
        with suppress(ValueError):
            partial = leading_partial(geometry)
            return next(
                pair for pair in pairs if _has_fault_at(partial, geometry.in_plane(pair), fractions, energy)
            )
    return pairs[0]


def _plane_vectors(length: float, geometry: Geometry) -> list[NDArray]:
    """The vectors of about this length in the plane. Halves allow for a centred lattice."""
    step = 1.0 if geometry.cell.is_hexagonal else 0.5
    steps = np.arange(-_LONGEST_SHIFT, _LONGEST_SHIFT + step, step)
    vectors = np.stack(np.meshgrid(steps, steps, steps), axis=-1).reshape(-1, 3) @ geometry.cell.vectors
    is_in_plane = np.abs(vectors @ geometry.normal) < 1e-6 * length
    return list(
        vectors[is_in_plane & (np.abs(np.linalg.norm(vectors, axis=1) - length) < TOLERANCE * length)]
    )


def _has_fault_at(partial: NDArray, periods: NDArray, fractions: NDArray, energy: NDArray) -> bool:
    """Whether the point nearest to the partial's end is lower than that nearest to its opposite."""

    def energy_near(u: NDArray) -> float:
        offsets = fractions - np.linalg.solve(periods.T, u)[:, None]
        return energy[np.hypot(*periods.T @ (offsets - offsets.round())).argmin()]

    return energy_near(partial) <= energy_near(-partial)
