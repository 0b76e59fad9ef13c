"""Our static cores beside dislocations that LAMMPS relaxes with the same potentials.

It needs `apt install lammps lammps-data`. With a path as its argument, it also draws copper's edge there.
Each dislocation lies in a cylinder whose rim is held in the anisotropic field of its partials.
"""

import subprocess
import sys
import tempfile
import warnings
from multiprocessing import Pool
from pathlib import Path
from time import perf_counter

import numpy as np
from references.dense import frame
from scipy.interpolate import CubicSpline
from scipy.signal import find_peaks
from timing import machine, table

from weertman.figures.style import BLUE, GREY, RED, label, panels, save
from weertman.materials import Material, compute_crystal
from weertman.materials.atoms.stack import Stack
from weertman.materials.crystal import read_recipe
from weertman.materials.elastic.stiffness import as_tensor, stiffness
from weertman.materials.faults.close_packed import leading_partial
from weertman.materials.lattice import geometry_of

POTENTIALS = Path("/usr/share/lammps/potentials")
METALS = {
    "Cu": ("Cu_mishin1.eam.alloy", "fcc"),
    "Al": ("Al_mm.eam.fs", "fcc"),
    "Mg": ("Mg_mm.eam.fs", "hcp"),
    "Fe": ("Fe_mm.eam.fs", "bcc"),
}
# Iron's screw is left out, as its core lies in no plane.
CASES = [(element, character) for element in ("Cu", "Al", "Mg") for character in (90, 0)] + [("Fe", 90)]
RADIUS = 120  # in Å, of the atoms that move
RIM = 14
SCRIPT = """
units metal
boundary s s p
read_data atoms.data
mass 1 1
pair_style eam/{style}
pair_coeff * * {file} {element}
neighbor 1 bin
region inside cylinder z 0 0 {radius} INF INF side out
group rim region inside
fix held rim setforce 0 0 0
minimize 0 1e-4 20000 40000
variable force equal fnorm
print "${{force}}" file force.txt
write_dump all custom relaxed.txt xu yu zu modify sort id format float %.8f
"""


def cylinder(stack, axes):
    """The atoms, with the slip plane at y = 0, and the line's period. `axes` takes the stack's to x, y, z."""
    periods = np.pad(stack.periods, ((0, 0), (0, 1))) @ axes
    small = np.mgrid[-8:9, -8:9].reshape(2, -1).T @ periods
    line = small[(abs(small[:, 0]) < 1e-6) & (small[:, 2] > 1e-6), 2].min()

    reach = RADIUS + RIM
    steps = np.tile(stack.steps @ axes, (int(reach / stack.gaps.sum()) + 1, 1))
    upward = np.cumsum(np.vstack([np.zeros(3), steps]), axis=0)
    layers = np.vstack([upward[1:-1] - upward[-1], upward])
    layers[:, 1] += stack.gaps[-1] / 2
    shares = np.linalg.solve(periods[:, ::2].T, layers[:, ::2].T).T
    layers -= np.floor(shares) @ periods

    plane = np.mgrid[-150:151, -150:151].reshape(2, -1).T @ periods
    plane = plane[(abs(plane[:, 0]) < reach + 20) & (plane[:, 2] > -1e-6) & (plane[:, 2] < line - 1e-6)]
    atoms = (layers[:, None] + plane).reshape(-1, 3)
    return atoms[np.hypot(atoms[:, 0], atoms[:, 1]) < reach], line


def field(C, atoms, place, burgers):
    """Stroh's displacements around a dislocation at x = place, whose cut lies behind it."""
    Q, R, T = C[:, 0, :, 0], C[:, 0, :, 1], C[:, 1, :, 1]
    inverse = np.linalg.inv(T)
    p, vectors = np.linalg.eig(np.block([[-inverse @ R.T, inverse], [R @ inverse @ R.T - Q, -R @ inverse]]))
    amounts = np.linalg.solve(vectors, np.pad(burgers, (0, 3))) * np.sign(p.imag) / (2j * np.pi)
    return (np.log(atoms[:, :1] - place + p * atoms[:, 1:2]) * amounts @ vectors[:3].T).real


def relaxed(element, start, line):
    file, _ = METALS[element]
    edge = RADIUS + 2 * RIM
    header = f"\n{len(start)} atoms\n1 atom types\n"
    header += f"{-edge} {edge} xlo xhi\n{-edge} {edge} ylo yhi\n0 {line} zlo zhi"
    wraps = np.outer(np.floor(start[:, 2] / line), [0, 0, line])
    with tempfile.TemporaryDirectory() as folder:
        rows = np.column_stack([1 + np.arange(len(start)), np.ones(len(start)), start - wraps])
        np.savetxt(
            Path(folder, "atoms.data"),
            rows,
            "%d %d %.10f %.10f %.10f",
            header=f"{header}\n\nAtoms\n",
            comments="",
        )
        script = SCRIPT.format(
            style=file.split(".")[-1], file=POTENTIALS / file, element=element, radius=RADIUS
        )
        subprocess.run(["lmp", "-screen", "none"], input=script, text=True, cwd=folder, check=True)
        force = float(Path(folder, "force.txt").read_text())
        assert force < 1e-2, f"{element} did not relax: its forces' norm is {force} eV/Å"
        return np.loadtxt(Path(folder, "relaxed.txt"), skiprows=9) + wraps


def slip_of(perfect, moved, gap, along):
    """The slip along b, between splines through the two planes' displacements against their displaced x."""
    x = np.linspace(-0.8 * RADIUS, 0.8 * RADIUS, 20_001)
    splines = []
    for side in 1, -1:
        plane = np.flatnonzero(abs(perfect[:, 1] - side * gap / 2) < 1e-3)
        plane = plane[np.unique(perfect[plane, 0].round(4), return_index=True)[1]]
        splines.append(CubicSpline(moved[plane, 0], (moved - perfect)[plane] @ along))
    rows = np.sort(moved[plane, 0])
    return x, splines[0](x) - splines[1](x), rows


def widths(x, share):
    """The quartile width, the partials' distance, and the leading partial's width from 1/8 to 3/8 of b."""
    places = np.interp([1 / 8, 1 / 4, 3 / 8, 3 / 4], np.maximum.accumulate(share[::-1]), x[::-1])
    density = -np.gradient(share, x)
    peaks = x[find_peaks(density, height=density.max() / 5)[0]]
    return places[1] - places[3], np.ptp(peaks) or np.nan, places[0] - places[2]


def model(crystal, character, spacing):
    """The x in Å, and the share of b, on a fine grid."""
    law = Material(crystal, character=character, plane_spacing=spacing).mobility()
    core = law.to_xarray(profiles=True).isel(stress=0)
    x = np.linspace(-0.8 * RADIUS, 0.8 * RADIUS, 20_001)
    return x, CubicSpline(core.x * 1e10, core.slip / law.burgers)(x)


def case(element, character):
    file, structure = METALS[element]
    started = perf_counter()
    with warnings.catch_warnings(action="ignore"):
        crystal = compute_crystal(POTENTIALS / file, element=element, structure=structure)
        with_term = model(crystal, character, "auto")
        ours = perf_counter() - started
        plain = model(crystal, character, None)

    geometry = geometry_of(crystal.slip_system)
    b = geometry.b * 1e10
    own_axes = frame(geometry.normal, geometry.axes[0], character)
    axes = geometry.axes @ own_axes.T
    lengths = [1e10 * length for length in geometry.cell.lengths.values()]
    stack = Stack(read_recipe(element, structure, None, None, None).glide, lengths)
    perfect, line = cylinder(stack, axes)
    tensor = as_tensor(stiffness(crystal.elastic, geometry.cell.system))
    C = np.einsum("ia,jb,kc,ld,abcd->ijkl", *4 * [own_axes], tensor / 1e11)
    partial = np.array([0.5, 0]) if structure == "bcc" else leading_partial(geometry)
    leading = b * partial @ axes[:2]
    half = widths(*with_term)[0] / 2
    start = perfect + field(C, perfect, half, leading) + field(C, perfect, -half, b * axes[0] - leading)

    started = perf_counter()
    moved = relaxed(element, start, line)
    theirs = perf_counter() - started
    x, slip, rows = slip_of(perfect, moved, stack.gaps[-1], axes[0])
    return [(x, slip / b), plain, with_term], rows, len(perfect), theirs, ours


def draw(figure, cores, rows):
    figure.set_size_inches(8, 3)
    slips, densities = panels(figure, 2)
    looks = [{"color": RED, "linestyle": "", "marker": "o", "markersize": 3, "zorder": 3}]
    looks += [{"color": GREY, "linestyle": "--"}, {"color": BLUE}]
    names = "atoms (LAMMPS)", "the model", "with plane_spacing"
    for (x, share), name, look in zip(cores, names, looks, strict=True):
        middle = np.interp([0.25, 0.75], np.maximum.accumulate(share[::-1]), x[::-1]).mean()
        shown = rows if "marker" in look else x
        slips.plot(shown - middle, np.interp(shown, x, share), label=name, **look)
        densities.plot(shown - middle, np.interp(shown, x, -np.gradient(share, x)), **look)
    for ax, heading in (slips, "slip along $b$, over $b$"), (densities, "its density (1/Å)"):
        ax.set_xlim(-40, 40)
        label(ax, "$x$ (Å)", heading)
    slips.legend()
    figure.suptitle("An edge dislocation in copper, at rest")


if __name__ == "__main__":
    machine()
    with Pool() as workers:
        results = workers.starmap(case, CASES, 1)
    lines = []
    errors = []
    for (element, character), (cores, _, count, theirs, ours) in zip(CASES, results, strict=True):
        measured = np.array([widths(*core) for core in cores])
        cells = [", ".join(f"{width:.2f}" for width in column).replace("nan", "–") for column in measured.T]
        name = f"{element} {'edge' if character else 'screw'}"
        lines.append([name, *cells, count, f"{theirs:.0f} s", f"{ours:.1f} s"])
        if element != "Fe":
            errors.append(abs(measured[1:] / measured[0] - 1))
    header = ["core", "quartile_width", "partial_distance", "leading partial", "atoms", "LAMMPS", "ours"]
    table("Widths in Å: atoms, the model, and the model with the gradient term", header, lines)
    for name, of_one in zip(("plain", "with the term"), np.swapaxes(errors, 0, 1), strict=True):
        quartiles = of_one[:, 0].mean()
        partials = f"{of_one[:, 2].min():.0%} to {of_one[:, 2].max():.0%}"
        print(f"{name}: quartile_width is {quartiles:.1%} off on average, and a partial {partials}")
    if len(sys.argv) > 1:
        save(lambda figure: draw(figure, *results[0][:2]), [sys.argv[1]])
