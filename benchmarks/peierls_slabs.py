"""Our Peierls stresses beside those of slabs in LAMMPS, for cases on which the method was not developed.

It needs `apt install lammps lammps-data`, and about half an hour of one core. A slab is periodic along x
and the line, and its free faces carry dead loads. Conjugate gradients relax it at each stress, in steps
of 10 %. Ours should be within two uncertainties of the slab's, or it has a warning.
"""

import subprocess
import sys
import tempfile
import warnings
from multiprocessing import Pool
from pathlib import Path

import ase.io
import numpy as np
from ase import Atoms, units
from model_metal import REAL
from references.cylinders import medium_of
from references.lammps import STYLES
from timing import machine, table

from weertman.materials import Material, compute_crystal
from weertman.materials.atoms.sites import Sites

CASES = [
    ("Al_zhou.eam.alloy", "fcc", None, 0),
    ("Al_mm.eam.fs", "fcc", None, 30),
    ("Fe_mm.eam.fs", "bcc", None, 70.529),
    ("W_zhou.eam.alloy", "bcc", None, 90),
    ("Zr_mm.eam.fs", "hcp", [0, 1, -1, 0], 90),
    ("Cu_smf7.eam", "fcc", None, 60),
    ("Pt_u3.eam", "fcc", None, 60),
    ("Mg_mm.eam.fs", "hcp", None, 60),
    ("Fe_mm.eam.fs", "bcc", None, 54.736),
    # The warning of partials that are pinned one by one was shaped on these.
    ("Ni_u3.eam", "fcc", None, 0),
    ("Pd_u3.eam", "fcc", None, 0),
    ("Au_u3.eam", "fcc", None, 0),
    ("Cu_u3.eam", "fcc", None, 0),
]
SIZES = (240, 160), (480, 320)  # in Å. A core feels its images and the faces as 1/size², so the last counts
FACE = 5  # the depth that carries the load
STEP = 1.1
SCRIPT = """
units metal
boundary p p f
read_data atoms.data
pair_style {style}/opt
pair_coeff * * {coefficients}
neighbor 0.5 bin
group top id 1:{top}
group bottom id {after_top}:{last}
fix up top addforce {0[0]!r} {0[1]!r} 0
fix down bottom addforce {1[0]!r} {1[1]!r} 0
fix_modify up energy yes
fix_modify down energy yes
compute moves all displace/atom
compute top top reduce ave c_moves[1] c_moves[2]
compute bottom bottom reduce ave c_moves[1] c_moves[2]
thermo_style custom step c_top[*] c_bottom[*]
thermo 10
variable slid equal sqrt((c_top[1]-c_bottom[1])^2+(c_top[2]-c_bottom[2])^2)
fix stop all halt 10 v_slid > {furthest} error continue
minimize 0 2e-4 5000 20000
write_dump all custom relaxed.txt xu yu zu modify sort id format float %.10f
"""


class Slab:
    """One dislocation in each period. The upper half has one more b of it than the lower."""

    def __init__(self, material, file, width, height):
        self.width, self.height = width, height
        self.file = REAL / file
        self.sites = Sites(material.fit.stacking, material.character)
        self.along, across = self.sites.directions
        self.b = material.burgers * 1e10
        lower = round(width / self.sites.glide_period) * self.sites.vectors[0]
        self.period = lower + self.b * self.along / 2

        places = self.sites.at(self.sites.within(width))
        lengths = lower[0] + self.b * self.along[0] * (places[:, 1] > 0)
        is_inside = (abs(places[:, 0] + 0.01) < lengths / 2) & (abs(places[:, 1]) < height / 2)
        places, lengths = places[is_inside], lengths[is_inside]
        face = np.select([places[:, 1] > height / 2 - FACE, places[:, 1] < FACE - height / 2], [0, 1], 2)
        order = np.argsort(face, kind="stable")
        self.places, lengths, self.faces = places[order], lengths[order], np.bincount(face)[:2]

        x, y, _ = self.places.T
        self.start = self.places.copy()
        for partial in material.core().partials:
            vector = 1e10 * partial.burgers @ [self.along, material.fit.side * across]
            t = np.pi * (x - 1e10 * partial.position) / lengths
            flatness = np.tanh(np.pi * (abs(y) + 1e10 * partial.width / 2) / lengths)
            angle = np.arctan2(np.sin(t), flatness * np.cos(t))
            self.start += np.outer(np.sign(y) * (0.25 - angle / (2 * np.pi)), vector)
        shake = np.random.default_rng(0).normal(0, 0.02, self.start.shape)
        self.start += shake * (abs(y) < 6)[:, None]
        self.compliance = np.linalg.solve(medium_of(material).tensor[:, 1, :, 1], self.along)

    def relaxed(self, positions, stress, furthest):
        """The positions under a stress in Pa. It stops once the faces have slid so far."""
        line = self.sites.period
        tilt = (self.period[2] + line / 2) % line - line / 2
        cell = [[line, 0, 0], [tilt, self.period[0], 0], [0, 0, 2 * self.height]]
        lift = np.array([0, 0, self.height])
        atoms = Atoms(len(positions) * "H", positions[:, [2, 0, 1]] + lift, cell=cell, pbc=True)
        atoms.set_masses(np.ones(len(atoms)))
        wraps = atoms.positions - atoms.get_positions(wrap=True)
        atoms.positions -= wraps
        force = stress * units.Pascal * line * self.period[0] * self.along[[2, 0]]
        element = "" if self.file.suffix == ".eam" else self.sites.stacking.symbol
        script = SCRIPT.format(
            *(np.outer([1, -1] / self.faces, force).tolist()),
            style=STYLES[self.file.suffix],
            coefficients=f"{self.file} {element}",
            top=self.faces[0],
            after_top=self.faces[0] + 1,
            last=self.faces.sum(),
            furthest=furthest,
        )
        with tempfile.TemporaryDirectory() as folder:
            ase.io.write(Path(folder, "atoms.data"), atoms, "lammps-data", masses=True)
            subprocess.run(["lmp", "-screen", "none"], input=script, text=True, cwd=folder, check=True)
            return (np.loadtxt(Path(folder, "relaxed.txt"), skiprows=9) + wraps - lift)[:, [1, 2, 0]]

    def place(self, positions):
        """That of the core, from the mean slip across the plane."""
        moves = (positions - self.places) @ self.along
        heights = self.places[:, 1] / (self.sites.stacking.gap / 2)
        upper, lower = (moves[np.isclose(heights, side)].mean() for side in (1, -1))
        return (upper - lower) / self.b * self.period[0]

    def sheared(self, positions, stress):
        return positions + stress * np.outer(positions[:, 1], self.compliance)

    def peierls(self, guess):
        """The last stress that holds the core, and the first that moves it by more than a period."""
        held, positions = 0.0, self.relaxed(self.start, 0.0, 100)
        origin = self.place(positions)
        reach = 1.5 * self.sites.glide_period
        moved = np.inf
        stress = guess / STEP**1.5
        while moved > 1.01 * STEP * held and moved > 0.5e6:
            trial = self.relaxed(
                self.sheared(positions, stress - held), stress, 3 * reach * self.b / self.width
            )
            if abs(self.place(self.sheared(trial, -stress)) - origin) > reach:
                moved = stress
            else:
                held, positions = stress, trial
            stress = held * STEP if held else stress / STEP**3
        return held, moved


def case(file, structure, plane, character):
    warnings.simplefilter("ignore")
    element = file.partition("_")[0]
    crystal = compute_crystal(REAL / file, element=element, structure=structure, plane=plane)
    material = Material(crystal, character=character, plane_spacing="auto")
    ours = material.peierls()
    guess = np.nan_to_num(ours.forward, nan=1e6)
    slabs = [Slab(material, file, *size).peierls(guess) for size in SIZES]
    held, moved = slabs[-1]
    if ours.status == "converged":
        miss = abs(ours.forward - (held + moved) / 2) / (ours.uncertainty * ours.forward)
        verdict = f"{miss:.1f} uncertainties"
    else:
        verdict = "agrees" if held < 1e6 else "differs"
    name = f"`{file}`{', prismatic' if plane else ''}, {character:g}°"
    row = [
        name,
        repr(ours)[11:-1],
        *(f"{low / 1e6:.3g} to {high / 1e6:.3g}" for low, high in slabs),
        verdict,
        "yes" if ours.message else "",
    ]
    print(*row, file=sys.stderr, flush=True)
    return row


if __name__ == "__main__":
    machine()
    with Pool() as workers:
        rows = workers.starmap(case, CASES, 1)
    slabs = [f"slab of {width} × {height} Å (MPa)" for width, height in SIZES]
    table("Peierls stresses", ["core", "ours", *slabs, "apart by", "warning"], rows)
