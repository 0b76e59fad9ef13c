"""The orders and the optima of every case of a study, and the table that stores them."""

from collections import Counter
from dataclasses import dataclass
from math import nan
from typing import Any, Self

import numpy as np

from ..results.cases import INDICATORS, OF_BOX, Points, Swept, cases_of, settings_of_cases
from ..results.columns import Column, Summary
from ..results.variables import A_STUDY, File, variables_of
from . import orders
from .optima import NO_OPTIMUM, Optimum, Place, optima
from .orders import Order

_VARIABLES = variables_of(A_STUDY, File.SCALING)
_OF_BOX_AND_DT = (*OF_BOX, "dt")
# L against h_over_a can give each point an m of its own, and the table a size of points × cases.
_MOST_M = 200


@dataclass(frozen=True)
class Scaling:
    """Each list has an entry for each case, and within it for each indicator. It is empty if not swept."""

    summary: Summary
    orders: dict[str, list[Order]]  # under "h", "L" and "dt"
    optima: list[dict[float, Optimum]]

    @classmethod
    def of(cls, summary: Summary) -> Self:
        swept = Swept.of(summary.sizes)
        found: dict[str, list[Order]] = {"h": [], "L": [], "dt": []}
        best = []
        has_boxes = swept.box or (swept.L and _is_of_one_m(summary))
        for case, indicator in _each(summary, OF_BOX):
            if swept.L:
                in_h, in_L = orders.in_h_and_L(case, indicator)
                found["L"].append(in_L)
                if swept.h:
                    found["h"].append(in_h)
            elif swept.h:
                found["h"].append(orders.in_h_alone(case, indicator))
            if has_boxes:
                best.append(optima(case, indicator))
        if swept.dt:
            found["dt"] = [orders.in_dt(*pair) for pair in _each(summary, _OF_BOX_AND_DT)]
        return cls(summary, found, best)

    def table(self) -> Summary:
        """What scaling.nc holds."""
        summary = self.summary
        axes = {}
        for name in settings_of_cases(summary):
            axes[_unclaimed(name)] = summary.axes[name]._replace(dims=(_unclaimed(name),))
        axes["indicator"] = _axis("indicator", INDICATORS, "what the error is measured on")

        columns: dict[str, Column] = {}
        for name, found in self.orders.items():
            along = {dim: axis for dim, axis in axes.items() if (name, dim) != ("dt", "dt")}
            columns |= _columns(along, _of_orders(f"order_in_{name}", found))
        if values_of_m := self._values_of_m():
            axes["m"] = _axis("m", values_of_m, "half the number of nodes, m")
            columns |= _columns(axes, self._of_optima(values_of_m))

        columns = {name: columns[name] for name in _VARIABLES if name in columns}
        results = variables_of(A_STUDY, File.SUMMARY)
        fixed = {_unclaimed(name): one for name, one in summary.fixed.items() if name not in results}
        return Summary(axes, columns, fixed)

    def _values_of_m(self) -> list[int]:
        if not self.optima:
            return []
        if "m" in self.summary.axes:
            return self.summary.axes["m"].values.tolist()
        counts = Counter(int(m) for m in self.summary.table()["m"] if np.isfinite(m))
        return sorted(m for m, _ in counts.most_common(_MOST_M))

    def _of_optima(self, values_of_m: list[int]) -> dict[str, list[Any]]:
        found = [of_case.get(m, NO_OPTIMUM) for of_case in self.optima for m in values_of_m]
        return {
            "optimal_L_over_a": [one.L for one in found],
            "optimal_hL": [one.hL for one in found],
            "least_error": [one.error for one in found],
            "optimum_is_inside": [one.place is Place.INSIDE for one in found],
        }


def _of_orders(name: str, found: list[Order]) -> dict[str, Any]:
    if not found:
        return {name: [nan]}
    return {
        name: [one.value for one in found],
        f"{name}_expected": [float(one.expected) for one in found],
        f"{name}_message": [one.message for one in found],
    }


def _columns(axes: dict[str, Column], values: dict[str, Any]) -> dict[str, Column]:
    """Flat lists as variables along the axes. A list of one value fills its variable."""
    shape = [len(axis.values) for axis in axes.values()]
    return {
        name: Column(tuple(axes), np.resize(flat, shape), _VARIABLES[name].attributes)
        for name, flat in values.items()
    }


def _each(summary: Summary, within: tuple[str, ...]) -> list[tuple[Points, str]]:
    return [(case, indicator) for case in cases_of(summary, within) for indicator in INDICATORS]


def _is_of_one_m(summary: Summary) -> bool:
    m = summary.columns["m"].values
    return len(np.unique(m[np.isfinite(m)])) == 1


def _axis(name: str, values: Any, meaning: str) -> Column:
    return Column((name,), np.array(values), {"long_name": meaning, "units": "1"})


def _unclaimed(setting: str) -> str:
    """A force's parameter may have any name, even one of this table's."""
    return f"parameter_{setting}" if setting in (*_VARIABLES, "indicator") else setting
