"""Our cores beside those that LAMMPS relaxes from them, with the same potentials.

It needs `apt install lammps lammps-data`. With a path as its argument, it also draws copper's edge there.
The other start is two Volterra partials at their elastic distance, or in iron one dislocation.
"""

import sys
import warnings
from multiprocessing import Pool
from time import perf_counter
from typing import NamedTuple

import numpy as np
from references.cylinders import (
    crystal_of,
    direction_of,
    medium_of,
    moved,
    place_of,
    planes_of,
    relaxed,
    sites_of,
    slip_of,
)
from scipy.constants import electron_volt
from scipy.signal import find_peaks
from timing import machine, table

from weertman.figures.style import BLUE, GREY, RED, label, panels, save
from weertman.materials import Material
from weertman.materials.faults.close_packed import leading_partial
from weertman.materials.lattice import geometry_of

# Iron's screw is left out, as its core lies in no plane.
CASES = [(element, character) for element in ("Cu", "Al", "Mg") for character in (90, 0)] + [("Fe", 90)]
RADIUS = "112 Å"  # so the atoms are free within 100 Å
COUNTED = 90  # in Å: the radius of the atoms whose energy is summed
NEAR = 40  # in Å: the reach along x of the rms
LAUNCH = 800  # in m/s
MEV = 1e-3 * electron_volt / 1e-10  # one meV/Å


class Start(NamedTuple):
    """How far it is from relaxed, in meV/Å and in Å."""

    excess: float
    rms: float


class Case(NamedTuple):
    slips: list  # x and the share of b: of the atoms, the plain model, and the model with the term
    rows: np.ndarray
    energies: list  # likewise, in meV/Å
    starts: list  # ours, and Volterra's
    count: int
    seconds: tuple  # of LAMMPS, and ours


def stroh(C, x, y, burgers):
    """The displacements around a Volterra dislocation whose cut lies behind it."""
    Q, R, T = C[:, 0, :, 0], C[:, 0, :, 1], C[:, 1, :, 1]
    inverse = np.linalg.inv(T)
    p, vectors = np.linalg.eig(np.block([[-inverse @ R.T, inverse], [R @ inverse @ R.T - Q, -R @ inverse]]))
    amounts = np.linalg.solve(vectors, np.pad(burgers, (0, 3))) * np.sign(p.imag) / (2j * np.pi)
    return (np.log(x[:, None] + p * y[:, None]) * amounts @ vectors[:3].T).real


def volterra(atoms, material):
    """The same sites around Volterra's partials, each atom in the field at its own displaced x."""
    medium = medium_of(material)
    b = material.burgers * 1e10
    along = direction_of(material.character)
    partials = [(0.0, b * along)]
    if atoms.symbols[0] != "Fe":
        share = leading_partial(geometry_of(material.fit.slip_system))
        leading = b * share @ [along, np.cross(along, [0, 1, 0])]
        trailing = b * along - leading
        A, _ = medium.in_axes(0.0)
        distance = 1e-10 * leading[::2] @ A @ trailing[::2] / (np.pi * material.fit.intrinsic_energy)
        partials = [(distance / 2, leading), (-distance / 2, trailing)]
    x, y, _ = sites_of(atoms).T
    U = np.zeros((len(x), 3))
    for _ in range(16):
        U = sum(stroh(medium.tensor / 1e11, x + U[:, 0] - place, y, vector) for place, vector in partials)
    other = atoms.copy()
    other.positions = atoms.arrays["sites"] + U
    other.wrap()
    return other


def start_of(atoms, before, after):
    near = np.concatenate(planes_of(atoms))
    near = near[abs(sites_of(atoms)[near, 0]) < NEAR]
    rms = np.sqrt(np.mean(np.sum((after.positions - before.positions)[near] ** 2, axis=1)))
    return Start(1e3 * np.sum(before.energies - after.energies) / atoms.cell[2, 2], rms)


def core_energy(atoms, state, material):
    """The atoms' excess energy within a radius, less that of the elastic field."""
    perfect = atoms.copy()
    perfect.positions = atoms.arrays["sites"]
    (in_crystal,) = moved(perfect, 1, 0)
    is_counted = np.hypot(*sites_of(atoms).T[:2]) < COUNTED
    excess = 1e3 * np.sum((state.energies - in_crystal.energies)[is_counted]) / atoms.cell[2, 2]
    b = material.burgers
    return excess - material.energy_factor * b**2 / (4 * np.pi) * np.log(COUNTED * 1e-10 / b) / MEV


def widths(x, share):
    """The quartile width, the partials' distance, and the leading partial's width from 1/8 to 3/8 of b."""
    places = np.interp([1 / 8, 1 / 4, 3 / 8, 3 / 4], np.maximum.accumulate(share[::-1]), x[::-1])
    density = -np.gradient(share, x)
    peaks, found = find_peaks(density, height=density.max() / 5, prominence=0)
    peaks = x[peaks[found["prominences"] > 0.02 * density[peaks]]]
    return places[1] - places[3], np.ptp(peaks) or np.nan, places[0] - places[2]


def model_slip(core, along):
    x = np.linspace(-80, 80, 20_001)
    jump = core.displacement(x * 1e-10, 0.0) - core.displacement(x * 1e-10, -0.0)
    return x, jump @ along / sum(partial.burgers[0] for partial in core.partials)


def case(element, character):
    warnings.simplefilter("ignore")
    started = perf_counter()
    crystal = crystal_of.__wrapped__(element)
    material = Material(crystal, character=character, plane_spacing="auto")
    core = material.core()
    ours = perf_counter() - started
    cores = [Material(crystal, character=character).core(), core]

    atoms = core.to_atoms(RADIUS)
    started = perf_counter()
    before, after = relaxed(atoms)
    theirs = perf_counter() - started
    other = volterra(atoms, material)
    along = direction_of(character)
    x, slip, rows = slip_of(atoms, after.positions, along)
    return Case(
        slips=[(x, slip / (material.burgers * 1e10)), *(model_slip(one, along) for one in cores)],
        rows=rows,
        energies=[core_energy(atoms, after, material), *(one.energy() / MEV for one in cores)],
        starts=[start_of(atoms, before, after), start_of(other, *relaxed(other))],
        count=len(atoms),
        seconds=(theirs, ours),
    )


def launched(character):
    """The mean speed over 2 ps of a core that is set moving in copper, with no load."""
    warnings.simplefilter("ignore")
    material = Material(crystal_of("Cu"), character=character, plane_spacing="auto", drag="1e3 Pa*s/m")
    atoms = material.core(speed=f"{LAUNCH} m/s").to_atoms(RADIUS)
    slips = [slip_of(atoms, state.positions, direction_of(character)) for state in moved(atoms, 2, 1)]
    first, last = (place_of(x, slip / (material.burgers * 1e10)) for x, slip, _ in slips)
    return 100 * (last - first) / 2


def draw(figure, cores, rows):
    figure.set_size_inches(8, 3)
    slips, densities = panels(figure, 2)
    looks = [{"color": RED, "linestyle": "", "marker": "o", "markersize": 3, "zorder": 3}]
    looks += [{"color": GREY, "linestyle": "--"}, {"color": BLUE}]
    names = "atoms (LAMMPS)", "the model", "with plane_spacing"
    for (x, share), name, look in zip(cores, names, looks, strict=True):
        middle = place_of(x, share)
        shown = rows if "marker" in look else x
        slips.plot(shown - middle, np.interp(shown, x, share), label=name, **look)
        densities.plot(shown - middle, np.interp(shown, x, -np.gradient(share, x)), **look)
    for ax, heading in (slips, "slip along $b$, over $b$"), (densities, "its density (1/Å)"):
        ax.set_xlim(-40, 40)
        label(ax, "$x$ (Å)", heading)
    slips.legend()
    figure.suptitle("An edge dislocation in copper, at rest")


def print_widths(results):
    lines = []
    errors = []
    for name, one in results.items():
        measured = np.array([widths(*slip) for slip in one.slips])
        cells = [", ".join(f"{width:.2f}" for width in column).replace("nan", "–") for column in measured.T]
        lines.append([name, *cells, one.count, *(f"{seconds:.1f} s" for seconds in one.seconds)])
        if "Fe" not in name:
            errors.append(abs(measured[1:] / measured[0] - 1))
    header = ["core", "quartile_width", "partial_distance", "leading partial", "atoms", "LAMMPS", "ours"]
    table("Widths in Å: atoms, the model, and the model with the gradient term", header, lines)
    for name, of_one in zip(("plain", "with the term"), np.swapaxes(errors, 0, 1), strict=True):
        quartiles = of_one[:, 0].mean()
        partials = f"{of_one[:, 2].min():.0%} to {of_one[:, 2].max():.0%}"
        print(f"{name}: quartile_width is {quartiles:.1%} off on average, and a partial {partials}")


def print_energies(results):
    lines = [
        [
            name,
            ", ".join(f"{energy:.1f}" for energy in one.energies),
            ", ".join(f"{start.excess:.0f}" for start in one.starts),
            ", ".join(f"{start.rms:.3f}" for start in one.starts),
        ]
        for name, one in results.items()
    ]
    header = ["core", "E_core: atoms, plain, term", "energy above relaxed: ours, Volterra", "rms to relaxed"]
    table("Energies in meV/Å, and distances in Å", header, lines)


if __name__ == "__main__":
    machine()
    with Pool() as workers:
        cases = workers.starmap(case, CASES, 1)
        edge, screw = workers.map(launched, [90, 0])
    names = [f"{element} {'edge' if character else 'screw'}" for element, character in CASES]
    results = dict(zip(names, cases, strict=True))
    print_widths(results)
    print_energies(results)
    print(
        f"\nLaunched at {LAUNCH} m/s, copper's edge keeps {edge:.0f} m/s for 2 ps, and its screw {screw:.0f}"
    )
    if len(sys.argv) > 1:
        save(lambda figure: draw(figure, cases[0].slips, cases[0].rows), [sys.argv[1]])
