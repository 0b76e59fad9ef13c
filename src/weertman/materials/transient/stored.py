"""A motion as the stored files have it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ...results.variables import File, Traits, dataset, variables_of
from ..accuracy import is_too_narrow
from ..steady.point import Constants
from .motion import PROFILE_EVERY, Motion, sample_times

if TYPE_CHECKING:
    from xarray import Dataset


@dataclass(frozen=True, eq=False)
class StoredMotion:
    """A motion, with all that the stored files would say about it."""

    motion: Motion
    constants: Constants
    traits: Traits
    duration: float

    @property
    def row(self) -> dict[str, Any]:
        """The variables of the summary."""
        return {
            name: getattr(self.constants if variable.is_constant(self.traits) else self.motion, name)
            for name, variable in variables_of(self.traits, File.SUMMARY).items()
        }

    @property
    def warnings(self) -> list[str]:
        """A core also narrows for a moment as it passes a sonic speed, which is not counted."""
        widths = self.motion.series.quartile_width[0], self.motion.quartile_width
        if is_too_narrow(widths, self.constants.burgers).any():
            return [
                "the core is narrower than b/2 at the start or the end of a run, which is outside the model"
            ]
        return []

    def datasets(self) -> dict[str, "Dataset"]:
        """The files of a material with this one stress, under their names."""
        time = sample_times(self.duration)
        cores = self.motion.cores
        reached = time[::PROFILE_EVERY][: len(cores.get("x", ()))]
        row = {name: [str(value) if isinstance(value, str) else value] for name, value in self.row.items()}
        return {
            "summary": dataset({("stress",): row}, self.traits, File.SUMMARY),
            "trajectories": dataset({("time",): {"time": time, **vars(self.motion.series)}}, self.traits),
            "profiles": dataset({("time",): {"time": reached}, ("time", "node"): cores}, self.traits),
        }
