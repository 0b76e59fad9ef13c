"""Every default figure: its name, the studies that get it, its caption, and what draws it."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from ..results.cases import Swept
from ..results.variables import File, Traits
from . import collapse, comparison, convergence, field, fit, material, optimum, screening, study, transient


class Subject(NamedTuple):
    """What decides the figures of a study or a material."""

    traits: Traits
    files: Collection[File]  # beside its summary
    swept: Swept
    has_law: bool  # of steady speed against stress
    has_crystals: bool = False  # several, along axes of their own

    @property
    def is_study(self) -> bool:
        return self.traits.has(Traits.STUDY)

    @property
    def is_steady_material(self) -> bool:
        return self.traits.has(Traits.MATERIAL | Traits.STEADY)

    @property
    def is_transient(self) -> bool:
        return self.traits.has(Traits.TRANSIENT)

    @property
    def has_profiles(self) -> bool:
        return File.PROFILES in self.files


class DefaultFigure(NamedTuple):
    name: str
    draw: Callable[..., None]
    applies: Callable[[Subject], bool]
    caption: str


_OF_CRYSTALS = (
    "Each crystal's widths, core energy, Peierls stress and limiting speed, with their uncertainty, "
    "and its laws if it moves. Open markers are real atoms. A Peierls stress at 0 is below 1 MPa."
)

# Of those that a study gets, the first is its main figure.
_OF_ONE_STUDY = (
    DefaultFigure(
        "data_collapse",
        collapse.data_collapse,
        lambda subject: subject.swept.box,
        "The error on η, scaled by each case's orders p in h and q in L so that it falls on one curve: "
        "a plateau where h rules it, and slope −q where L does. The dotted slope is that of theory. "
        "An order that is not settled is assumed, and one with a ? is far from theory.",
    ),
    DefaultFigure(
        "optimal_hl",
        optimum.optimal_hl,
        lambda subject: subject.swept.box,
        "The best box for each number of nodes: the error on η against hL/a², with its least marked. "
        "With many cases, the optima alone, and the slope that theory gives their error.",
    ),
    DefaultFigure(
        "convergence",
        convergence.convergence,
        lambda subject: subject.swept.any and not subject.swept.box,
        "The errors against the swept step or length, with the measured orders and the slopes of theory.",
    ),
    DefaultFigure(
        "overview",
        study.overview,
        lambda subject: subject.is_study,
        "Velocity, core width, error on η and iterations against the setting with the most values. "
        "The lines of a row differ in one setting. Crosses mark failed points.",
    ),
    DefaultFigure(
        "profiles",
        study.profiles,
        lambda subject: subject.is_study and subject.has_profiles,
        "The profile and its density at a few of the converged points.",
    ),
    DefaultFigure(
        "comparison",
        screening.of_one_sweep,
        lambda subject: subject.is_steady_material and subject.has_crystals,
        _OF_CRYSTALS,
    ),
    DefaultFigure(
        "mobility",
        material.mobility,
        lambda subject: (
            subject.is_steady_material
            and (subject.has_law or not (subject.has_profiles or subject.has_crystals))
        ),
        "Glide speed and half-width of the core against the applied stress, or the reverse, "
        "with their uncertainty.",
    ),
    DefaultFigure(
        "cores",
        material.cores,
        lambda subject: subject.is_steady_material and subject.has_profiles,
        "Slip and dislocation density across the core at several points. Dashes show real atoms, if any.",
    ),
    DefaultFigure(
        "motion", transient.motion, lambda subject: subject.is_transient, "Speed and position against time."
    ),
    DefaultFigure(
        "fit",
        fit.fit,
        lambda subject: File.FIT in subject.files,
        "The fitted γ-line over its data, and its derivative over the slopes between neighbouring points; "
        "or the γ-surface with the paths of cores.",
    ),
    DefaultFigure(
        "stress_field",
        field.stress_field,
        lambda subject: File.FIELD in subject.files,
        "The density with each partial's share of b, and the core's own shear stress and pressure, "
        "at a few points. Circles mark the partials.",
    ),
    DefaultFigure(
        "density",
        transient.density,
        lambda subject: subject.is_transient and subject.has_profiles,
        "The dislocation density across the moving core, against time.",
    ),
    DefaultFigure(
        "selection",
        transient.selection,
        lambda subject: File.DIAGRAM in subject.files,
        "The last speed of each run, over the steady fronts.",
    ),
)
FIGURES = {figure.name: figure for figure in _OF_ONE_STUDY}


class SharedFigure(NamedTuple):
    """It is drawn once, if it `applies` to two or more materials, and one of those `asks` for it."""

    name: str
    draw: Callable[..., None]
    applies: Callable[[Subject], bool]
    asks: Callable[[Subject], bool]
    caption: str


_OF_SEVERAL = (
    SharedFigure(
        "mobility_laws",
        comparison.mobility_laws,
        lambda subject: subject.has_law,
        lambda subject: subject.has_law,
        "Glide speed against the applied stress in each material. "
        "The axis is logarithmic where their stresses differ much.",
    ),
    SharedFigure(
        "comparison",
        screening.of_materials,
        lambda subject: subject.is_steady_material,
        lambda subject: not subject.has_law,
        _OF_CRYSTALS,
    ),
)
SHARED = {figure.name: figure for figure in _OF_SEVERAL}


def figures_of(subject: Subject) -> list[str]:
    return [name for name, figure in FIGURES.items() if figure.applies(subject)]
