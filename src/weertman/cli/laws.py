"""What `weertman material` prints: a crystal, mobility laws, cores at rest, or a motion in time."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..figures.style import spread
from ..inputs.values import indices
from ..materials.accuracy import strength_in_words
from ..materials.conditions import Load
from ..materials.crystal import Crystal
from ..materials.lattice import Geometry, as_fractions
from ..materials.mobility import Mobility
from ..materials.trajectory import StoredMotion
from ..materials.transient.motion import sample_times

_MOST_ROWS = 25
_MOST_TIMES = 6
_AT_LIMIT = 0.99  # of the limiting speed
_NAMES = {0.0: "screw", 90.0: "edge"}

# The printed variables: each one's heading, and the size of its unit.
_COLUMNS = {
    "time": ("time (ps)", 1e-12),
    "applied_stress": ("stress (MPa)", 1e6),
    "position": ("position (Å)", 1e-10),
    "stress": ("stress (MPa)", 1e6),
    "speed": ("speed (m/s)", 1.0),
    "half_width": ("half-width (Å)", 1e-10),
    "quartile_width": ("quartiles (Å)", 1e-10),
    "partial_distance": ("partials (Å)", 1e-10),
}
_IN_MOTION = ("stress", "speed", "half_width", "partial_distance")
_IN_TIME = ("applied_stress", "position", "speed", "quartile_width", "partial_distance")
_AT_REST = ("half_width", "quartile_width", "partial_distance")


def print_crystal(crystal: Crystal) -> None:
    geometry = Geometry(crystal.slip_system)
    surface = crystal.surface
    faults = [f"unstable {1e3 * surface.unstable_energy:.4g} mJ/m²"]
    if not np.isnan(surface.intrinsic_energy):
        faults.insert(0, f"intrinsic {1e3 * surface.intrinsic_energy:.4g} mJ/m²")
    plane = " ".join(map(str, as_fractions(np.array(indices(crystal.slip_system.plane)))))
    burgers = geometry.indices_of(geometry.b * geometry.axes[0])
    _fact("lattice", ", ".join(f"{name} = {1e10 * value:.6g} Å" for name, value in geometry.lengths.items()))
    _fact(
        "elastic",
        ", ".join(f"{name} = {value / 1e9:.1f}" for name, value in crystal.elastic.items()) + " GPa",
    )
    _fact("density", f"{crystal.density:.0f} kg/m³")
    _fact("slip system", f"({plane}) {burgers}, b = {1e10 * geometry.b:.4g} Å")
    _fact("plane spacing", f"{1e10 * crystal.plane_spacing:.4g} Å")
    _fact("fault energies", ", ".join(faults))


def print_laws(laws: Mapping[float, Mobility], load: Load, *, at_rest: bool) -> None:
    """The law of each character."""
    first = next(iter(laws.values()))
    _fact("ideal strength", strength_in_words(first.ideal_strength, first.ideal_strength_uncertainty))
    if at_rest:
        _print_cores(laws)
        return
    for character, law in laws.items():
        if len(laws) > 1:
            print(f"\n{_name(character)}")
        _print_law(law, load)


def print_motion(stored: StoredMotion, character: float) -> None:
    motion = stored.motion
    print(f"\n{_name(character)}, {motion.stress / 1e6:g} MPa: {motion.status}. {motion.message}".rstrip())
    if np.isnan(motion.position):
        return
    print(*_headings(("time", *_IN_TIME)))
    columns = {"time": sample_times(stored.duration), **vars(motion.course)}
    for row in spread(np.isfinite(motion.course.position).sum(), _MOST_TIMES):
        print(*(_cell(columns[name][row] / _COLUMNS[name][1], 15, ".5g") for name in ("time", *_IN_TIME)))
    print(f"It ends {motion.regime}. The solver's error is about {motion.speed_uncertainty:.1e}.")


def is_saturated(law: Mobility) -> bool:
    """Whether most of a law's stresses show nothing but its limiting speed, or lie past its end."""
    return bool(np.mean(law.speed < _AT_LIMIT * law.limiting_speed) < 0.5)


def _print_cores(laws: Mapping[float, Mobility]) -> None:
    print(f"\n{'at rest':>9}", *_headings(_AT_REST), "  uncertainty  status")
    for character, law in laws.items():
        uncertainty = _cell(law.quartile_width_uncertainty[0], 13, ".1e")
        print(f"{_name(character):>9}", *_cells(law, _AT_REST, 0), uncertainty, "", law.status[0])
    for message in dict.fromkeys(law.message[0] for law in laws.values() if law.message[0]):
        print(message)


def _print_law(law: Mobility, load: Load) -> None:
    _fact("limiting speed", f"{law.limiting_speed:.6g} m/s")
    _fact("drag coefficient", f"{law.drag_coefficient:.4g} Pa s\n")
    print(*_headings(_IN_MOTION), "  uncertainty  status")
    uncertainties = law.speed_uncertainty if load is Load.STRESS else law.stress_uncertainty
    for i in spread(len(law), _MOST_ROWS):
        print(*_cells(law, _IN_MOTION, i), _cell(uncertainties[i], 13, ".1e"), "", law.status[i])
    if len(law) > _MOST_ROWS:
        print(f"These are {_MOST_ROWS} of {len(law)} points; --csv FILE writes them all.")


def _fact(name: str, words: str) -> None:
    print(f"{name:<17} {words}")


def _name(character: float) -> str:
    return _NAMES.get(character, f"{character:g}°")


def _headings(names: Sequence[str]) -> list[str]:
    return [f"{_COLUMNS[name][0]:>15}" for name in names]


def _cells(law: Mobility, names: Sequence[str], row: int) -> list[str]:
    return [_cell(getattr(law, name)[row] / _COLUMNS[name][1], 15, ".6g") for name in names]


def _cell(value: float, width: int, form: str) -> str:
    text = "" if np.isnan(value) else format(value, form)
    return text.rjust(width)
