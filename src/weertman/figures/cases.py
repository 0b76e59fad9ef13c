"""The cases of a study with their orders, in groups whose members differ in one setting."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from math import ceil
from typing import Any

import numpy as np

from ..results.cases import INDICATORS, OF_BOX, Points, cases_of, settings_of_cases
from ..results.columns import Summary
from ..results.reading import spread
from .style import COLOURS, named

_MOST_GROUPS = 20  # more panels can neither be read nor drawn in a few seconds


@dataclass(frozen=True)
class Case:
    """One case. `position` is its place in the flattened grid of `settings`, as in scaling.nc."""

    settings: Mapping[str, Any]  # those that differ between the cases
    points: Points
    scaling: Any
    position: int

    def name(self, only: Collection[str] | None = None) -> str:
        shown = [setting for setting in self.settings if only is None or setting in only]
        return ", ".join(named(setting, self.settings[setting]) for setting in shown)

    def stored(self, variable: str, indicator: str = "eta") -> Any:
        """Its part of a variable of scaling.nc: a number, or an array along m."""
        data = self.scaling[variable]
        values = data.values.reshape(-1, *data.shape[data.dims.index("indicator") :])
        return values[self.position, INDICATORS.index(indicator)]

    def rows(self) -> Any:
        """Its points on a box, with lengths in units of ā."""
        import pandas as pd

        points = self.points
        columns = {"L_over_a": points.L, "h_over_a": points.h, "m": points["m"], "dt": points["dt"]}
        if "h_over_a" in points.columns:  # the true h is L over a whole m, and so may differ from this
            columns["$h/a$"] = points["h_over_a"]
        errors = {f"error_{indicator}": points.errors(indicator) for indicator in INDICATORS}
        return pd.DataFrame(columns | errors).dropna(subset="h_over_a")


@dataclass(frozen=True)
class Group:
    """Cases that differ in `setting` alone."""

    cases: Sequence[Case]
    setting: str

    @property
    def title(self) -> str:
        first = self.cases[0]
        return first.name(first.settings.keys() - {self.setting})

    def label(self, case: Case) -> str:
        return case.name([self.setting])


def cases_in(data: Mapping[str, Any], within: Collection[str] = OF_BOX) -> list[Case]:
    summary, scaling = Summary.of(data["summary"]), data["scaling"].load()
    differing = [name for name in settings_of_cases(summary, within) if summary.sizes[name] > 1]
    return [
        Case({name: points.setting(name) for name in differing}, points, scaling, position)
        for position, points in enumerate(cases_of(summary, within))
    ]


def grouped(cases: Sequence[Case]) -> list[Group]:
    """By the setting with the most values. No group has more cases than there are colours."""
    settings = list(cases[0].settings)
    setting = max(settings, key=lambda name: len({case.settings[name] for case in cases}), default="")
    alike: dict[tuple[Any, ...], list[Case]] = {}
    for case in cases:
        others = tuple(value for name, value in case.settings.items() if name != setting)
        alike.setdefault(others, []).append(case)

    groups = []
    for members in alike.values():
        size = ceil(len(members) / ceil(len(members) / len(COLOURS)))  # in parts of about one size
        groups += [Group(members[start : start + size], setting) for start in range(0, len(members), size)]
    return [groups[position] for position in spread(len(groups), _MOST_GROUPS)]


def heading(name: str, cases: Sequence[Case], groups: Sequence[Group] = ()) -> str:
    """A figure's title, which says what is not in it."""
    remarks = [name]
    drawn = sum(len(group.cases) for group in groups)
    if groups and drawn < len(cases):
        remarks.append(f"{drawn} of {len(cases)} cases, and scaling.csv has all")
    errors = np.concatenate([case.points.errors("eta") + case.points["h"] for case in cases])
    if missing := int(np.isnan(errors).sum()):
        remarks.append(f"{missing} of {len(errors)} points have no error on a box")
    return "; ".join(remarks)
