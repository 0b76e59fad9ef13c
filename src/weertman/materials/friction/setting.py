"""What the atoms around one dislocation share at any radius: the start, the sites and their response."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

from numpy.typing import NDArray
from scipy.constants import angstrom

from ..atoms.cylinder import RIM, sites_of
from ..atoms.probe import Probe
from ..elastic.series import SlipSeries
from ..model import Load, Model
from ..steady.kinds import dislocation_of
from .harmonic import Harmonic, HarmonicResponse

RADIUS = 45.0  # in Å, of the free atoms about the partials
SMALL_RADIUS = 30.0
MOST_ATOMS = 25_000  # at that radius: a Peierls stress then takes our EAM a minute or two
_LARGEST_BASIS = 12  # atoms, for each of which the Green's function takes some 100 MB
_WIDE_RIBBON = 100.0  # in Å: a wider one has doubled the atoms


class Surroundings:
    """Making one calls no potential, and refuses what is out of reach.

    The start is the model's core at rest with the gradient term, whatever the material's own is.

    Attributes:
        ends: The x of its outermost partials, in Å.
        width: Its quartile width, in Å.
        count: About how many atoms lie within `RADIUS` and the rim.
    """

    def __init__(self, model: Model, probe: Probe):
        self.sites = sites_of(model)
        if len(self.sites.basis) > _LARGEST_BASIS:
            raise ValueError(
                f"the crystal has {len(self.sites.basis)} atoms in its primitive cell, and the limit for the "
                f"flexible boundary is {_LARGEST_BASIS}: relax the atoms of `configuration` in LAMMPS"
            )
        self.model = replace(model, plane_spacing=self.sites.stacking.gap * angstrom, drag=None)
        self.probe = probe
        self.on_call: Callable[[], object] = lambda: None
        point = dislocation_of(self.model).at(Load.STRESS, 0.0)
        if point.core is None:
            raise ValueError(f"there is no core to start the atoms from: its status is `{point.status}`")
        self._start = point.core
        self.width = point.quartile_width / angstrom
        first, last = point.core.partials.positions[[0, -1]] / angstrom
        self.ends = float(first), float(last)
        self.count = self.sites.count(RADIUS + RIM, last - first)
        if self.count > MOST_ATOMS:
            cause = f"a line whose period is {self.sites.period:.3g} Å"
            if last - first > _WIDE_RIBBON:
                cause = f"partials {last - first:.0f} Å apart, on {cause},"
            raise ValueError(
                f"{cause} would need {self.count:,} atoms, and the limit is {MOST_ATOMS:,}: "
                "take a character with a shorter period, or a narrower core"
            )

    @property
    def partial_count(self) -> int:
        return len(self._start.partials.positions)

    def start(self, offset: float) -> SlipSeries:
        """The model's slip, moved and widened by so many Å."""
        series = self._start.series
        step = offset * angstrom
        return replace(series, centre=series.centre + step, length=series.length + step / 2)

    def forces(self, cell: NDArray, positions: NDArray, indices: NDArray) -> NDArray:
        forces = self.probe(cell, positions, self.sites.kinds(indices)).forces
        self.on_call()
        return forces

    @cached_property
    def harmonic(self) -> Harmonic:
        return Harmonic(self.forces, self.sites)

    @cached_property
    def _green(self) -> NDArray:
        return self.harmonic.green(2 * (RADIUS + RIM) + self.ends[1] - self.ends[0])

    def response(self, indices: NDArray) -> HarmonicResponse:
        return HarmonicResponse(self._green, indices)
