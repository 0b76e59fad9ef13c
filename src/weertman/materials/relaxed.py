"""The atoms' own core, as Python users get it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.constants import angstrom

from .friction.shape import AtomicShape
from .profile import CoreProfile

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class RelaxedCore(AtomicShape):
    """Real atoms at rest, inside a flexible boundary. All values but the atoms' are in SI units.

    Attributes:
        atoms: As from `Core.to_atoms`, with the rim held where the infinite crystal puts it.
        x, slip: The slip along b, between splines through the two planes. At x = 0 half of b is done.
        quartile_width, partial_distance: As for the model's cores.
        is_planar: False if the core spreads onto other planes, as a bcc screw does.
    """

    _of_model: CoreProfile | None = None

    def plot(self) -> "Figure":
        """The slip and its density, of the atoms and of the model, as a Matplotlib figure."""
        from ..figures import material, style

        of_model = np.full_like(self.x, np.nan) if self._of_model is None else self._of_model.at(self.x)[0][0]
        return style.show(material.atoms_and_model, (self.x, self.slip, of_model))

    def __repr__(self) -> str:
        words = f"{self.quartile_width / angstrom:.4g} Å between its quartiles"
        if not np.isnan(self.partial_distance):
            words += f" and {self.partial_distance / angstrom:.4g} Å between its partials"
        return f"<RelaxedCore of {len(self.atoms)} atoms: {words}{'' if self.is_planar else ', not planar'}>"
