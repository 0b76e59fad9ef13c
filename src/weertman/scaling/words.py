"""A study's orders and its best box in a line or two, for the end of a run. They are those of η."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..results.cases import INDICATORS
from .optima import Optimum, Place
from .orders import Order
from .study import Scaling

_SYMBOLS = {"h": "h", "L": "L", "dt": "Δt"}
_OF_ETA = slice(INDICATORS.index("eta"), None, len(INDICATORS))


def in_words(scaling: Scaling) -> list[str]:
    """The findings, and then any warnings."""
    orders = {name: found[_OF_ETA] for name, found in scaling.orders.items() if found}
    optima = scaling.optima[_OF_ETA]
    findings = "orders for η: " + ", ".join(
        _of_orders(_SYMBOLS[name], found) for name, found in orders.items()
    )
    lines = [f"{findings}. {_of_best_box(optima)}".strip()]
    lines += _doubts(orders)
    lines += _edges(optima, has_m="h_over_a" not in scaling.summary.columns)
    return lines


def _span(values: Sequence[float], form: str) -> str:
    least, most = f"{min(values):{form}}", f"{max(values):{form}}"
    return least if least == most else f"{least} to {most}"


def _of_orders(symbol: str, orders: Sequence[Order]) -> str:
    settled = [one.value for one in orders if np.isfinite(one.value)]
    if not settled:
        has_none = all(np.isnan(one.expected) for one in orders)
        return f"{'none' if has_none else 'unsettled'} in {symbol}"
    share = f" ({len(settled)} of {len(orders)} cases)" if len(orders) > 1 else ""
    return f"{_span(settled, '.2f')} in {symbol}{share}"


def _of_best_box(optima: Sequence[dict[float, Optimum]]) -> str:
    """At the m that brackets the most optima: the largest, of several."""
    counts: Counter[float] = Counter()
    for of_case in optima:
        counts.update(
            {m: one.place is Place.INSIDE for m, one in of_case.items() if one.place is not Place.ALONE}
        )
    if not counts:
        least = [min(of_case.values(), key=lambda one: one.error) for of_case in optima if of_case]
        return f"The best box is {_of_boxes(least)}." if least else ""
    m = max(counts, key=lambda m: (counts[m], m))
    best = [of_case[m] for of_case in optima if m in of_case]
    return f"At m = {m:.0f} the best box is {_of_boxes(best)}."


def _of_boxes(boxes: Sequence[Optimum]) -> str:
    L, error = _span([one.L for one in boxes], ".3g"), _span([one.error for one in boxes], ".1e")
    return f"L/ā = {L}, with an error of {error}"


def _doubts(orders: dict[str, list[Order]]) -> list[str]:
    """One order's own message, or a count of several."""
    doubts = []
    for name, found in orders.items():
        is_moot = all(np.isnan(one.expected) for one in found)  # no case has such an order
        doubts += [(name, one) for one in found if one.message and (is_moot or np.isfinite(one.expected))]
    if len({(name, one.message) for name, one in doubts}) == 1:
        name, one = doubts[0]
        count = f", in {len(doubts)} cases" if len(doubts) > 1 else ""
        return [f"the order in {_SYMBOLS[name]}{count}: {one.message[0].lower()}{one.message[1:]}"]
    doubts = [(name, one) for name, one in doubts if np.isfinite(one.expected)]
    flagged = sum(np.isfinite(one.value) for _, one in doubts)
    counts = {"unsettled": len(doubts) - flagged, "far from theory": flagged}
    told = " and ".join(f"{count} {words}" for words, count in counts.items() if count)
    return [f"warning: orders: {told}; scaling.csv says why, and what to add."] if told else []


def _edges(optima: Sequence[dict[float, Optimum]], *, has_m: bool) -> list[str]:
    places = Counter(one.place for of_case in optima for one in of_case.values())
    compared = places.total() - places[Place.ALONE]
    if places and not compared and not has_m:
        return ["warning: no m has two lengths, so no optimum is bracketed: sweep m, not h_over_a."]
    # At one m, a smaller box has a finer step.
    remedies = {
        Place.LARGEST: "larger L" if has_m else "larger L and h",
        Place.LEAST: "smaller L" if has_m else "smaller L and h",
    }
    advice = [f"{remedy} (for {places[place]})" for place, remedy in remedies.items() if places[place]]
    if not advice:
        return []
    at_edge = compared - places[Place.INSIDE]
    where = " and to ".join(advice)
    return [f"warning: {at_edge} of {compared} optima are at the grid's edge: extend it to {where}."]
