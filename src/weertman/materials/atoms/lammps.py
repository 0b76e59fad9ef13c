"""Any pair style of LAMMPS, as an ASE calculator."""

import os
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from ase.calculators.calculator import Calculator, all_changes
from ase.stress import full_3x3_to_voigt_6_stress, voigt_6_to_full_3x3_stress
from numpy.typing import NDArray

from ...inputs.errors import naming
from ...inputs.values import number, text
from .lammps_commands import quoted, script_of
from .lammps_pipe import Pipe
from .species import of_element

TIMEOUT = 60.0  # seconds: a program on a cluster's shared disk may take half of that to start
_ATOMS_IN_TIMEOUT = 1000
_BARS = 1.6021765e6  # in one eV/Å³, as LAMMPS rounds it
_VACUUM = 15.0  # in Å, on both sides of atoms that are not periodic
_MOST_TILT = 0.5 - 1e-12  # LAMMPS refuses more than half, to the last digit
_RESULTS = ["pe", *(f"c_virial[{i}]" for i in (1, 2, 3, 6, 5, 4))]  # the stress in Voigt's order


class Lammps(Calculator):
    """A potential that LAMMPS computes, in one `lmp` that starts at the first call. Its lines run as code.

    Args:
        commands: Such as ["pair_style adp", "pair_coeff * * Ta.adp Ta"], in metal units.
        types: The element of each of LAMMPS's atom types, such as ["Ta"].
        executable: The program's name or path.
        timeout: The seconds that a call may take for each 1000 atoms, before it counts as a hang.
    """

    implemented_properties = ["energy", "free_energy", "forces", "stress"]  # noqa: RUF012

    def __init__(
        self,
        commands: Sequence[str] | str,
        types: Sequence[str] | str,
        executable: str | PathLike[str] = "lmp",
        timeout: float = TIMEOUT,
        *,
        _folders: Sequence[Path] = (Path(),),
    ):
        super().__init__()
        self._pipe: Pipe | None = None
        with naming("types"):
            self.types = [
                of_element(name).symbol for name in _texts(types.split() if isinstance(types, str) else types)
            ]
        with naming("commands"):
            lines = _texts([commands] if isinstance(commands, str) else commands)
        self.script = script_of(lines, self.types, _folders)
        with naming("executable"):
            name = os.fspath(executable) if isinstance(executable, PathLike) else text(executable)
        self.executable = str(Path(name).expanduser().absolute()) if os.sep in name else name
        with naming("timeout"):
            self.timeout = number(lambda seconds: seconds > 0, "seconds, above 0")(timeout)

    def require_types(self, symbols: Sequence[str]) -> None:
        for symbol in symbols:
            if symbol not in self.types:
                raise ValueError(f"types: there is no {symbol} among {', '.join(self.types)}")

    def calculate(
        self, atoms: Any = None, properties: Sequence[str] = (), system_changes: Sequence[str] = all_changes
    ) -> None:
        super().calculate(atoms, properties, system_changes)
        periodic: Any = self.atoms
        if not periodic.pbc.all():
            periodic = periodic.copy()
            periodic.center(_VACUUM, axis=np.flatnonzero(~periodic.pbc).tolist())
        symbols = periodic.get_chemical_symbols()
        self.require_types(symbols)
        box, turn = _box(periodic.cell.array)
        places = np.linalg.solve(box.T, (periodic.positions @ turn).T).T % 1 @ box

        pipe = self._started()
        given, found = pipe.folder / "atoms", pipe.folder / "forces"
        given.write_text(_dump(box, [self.types.index(symbol) + 1 for symbol in symbols], places))
        (x, _, _), (xy, y, _), (xz, yz, z) = box.tolist()
        lines = [
            "delete_atoms group all",
            "change_box all xy final 0 xz final 0 yz final 0 units box",  # or the old tilts may be too large
            f"change_box all x final 0 {x} y final 0 {y} z final 0 {z} units box",
            f"change_box all xy final {xy} xz final {xz} yz final {yz} units box",
            f"read_dump {quoted(given)} 0 x y z box no add keep",
            "run 0 post no",
            f"write_dump all custom {quoted(found)} fx fy fz modify sort id format float %.17g",
        ]
        energy, *pressure = pipe.ask(lines, _RESULTS, self.timeout * max(len(places) / _ATOMS_IN_TIMEOUT, 1))
        forces = np.array(found.read_text().rpartition("fz")[2].split(), float).reshape(-1, 3)
        if len(forces) != len(places):
            raise ValueError(
                f"LAMMPS has {len(forces)} atoms for our {len(places)}: give it a potential's lines alone"
            )
        stress = -turn @ voigt_6_to_full_3x3_stress(pressure) @ turn.T / _BARS
        self.results = {"energy": energy, "free_energy": energy, "forces": forces @ turn.T}
        if self.atoms.pbc.all():
            self.results["stress"] = full_3x3_to_voigt_6_stress(stress)

    def _started(self) -> Pipe:
        if self._pipe is None or not self._pipe.is_open:
            self._pipe = Pipe(self.executable)
            lines = [
                "units metal",
                "atom_modify map array sort 0 0",
                *self.script.first,
                "region box prism 0 10 0 10 0 10 0 0 0",
                f"create_box {len(self.types)} box",
                "mass * 1",
                "neighbor 0.1 bin",
                "neigh_modify one 10000",
                *self.script.lines,
                "compute virial all pressure NULL virial",
                "thermo_style custom pe c_virial[*]",
            ]
            self._pipe.ask(lines, [], self.timeout)
        return self._pipe

    def close(self) -> None:
        """End the program. A later call starts it again."""
        if self._pipe is not None:
            self._pipe.close()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_pipe": None}


def _texts(raw: Any) -> list[str]:
    if not isinstance(raw, list | tuple) or not raw:
        raise ValueError("give a list with at least one entry")
    return [text(one).strip() for one in raw]


def _box(cell: NDArray) -> tuple[NDArray, NDArray]:
    """The lattice as LAMMPS takes it, lower triangular with small tilts; and the turn into its axes."""
    turn, upper = np.linalg.qr(cell.T)
    signs = np.sign(np.diagonal(upper))
    box = upper.T * signs
    for row, axis in (2, 1), (2, 0), (1, 0):
        box[row] -= round(box[row, axis] / box[axis, axis]) * box[axis]
        box[row, axis] = np.clip(box[row, axis] / box[axis, axis], -_MOST_TILT, _MOST_TILT) * box[axis, axis]
    return box, turn * signs


def _dump(box: NDArray, types: list[int], places: NDArray) -> str:
    """The atoms in the form of LAMMPS's snapshots."""
    heading = ["ITEM: TIMESTEP", "0", "ITEM: NUMBER OF ATOMS", str(len(places))]
    heading += ["ITEM: BOX BOUNDS xy xz yz pp pp pp", *(f"0 {side} 0" for side in np.diagonal(box))]
    rows = (
        f"{i} {kind} {x} {y} {z}"
        for i, (kind, (x, y, z)) in enumerate(zip(types, places.tolist(), strict=True), 1)
    )
    return "\n".join([*heading, "ITEM: ATOMS id type x y z", *rows, ""])
