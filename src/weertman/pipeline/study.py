"""A study: the product of its settings' values, and what each point of it means."""

import json
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from hashlib import blake2b
from itertools import product
from math import prod
from typing import Any, NamedTuple

import numpy as np

from .._types import Array
from ..options import LAPLACIANS, MIN_M, ORDERS, TAILS, Options
from ..potentials import POTENTIALS, Potential
from ..solver import METHODS
from .values import Reader, choice, flag, keyed, number, section, sweep

Point = dict[str, Any]


class Setting(NamedTuple):
    read: Reader
    default: Any
    long_name: str


_POSITIVE = number(lambda x: x > 0, "a number above 0")
_NOT_NEGATIVE = number(lambda x: x >= 0, "a number that is 0 or more")

SETTINGS = {
    "potential": Setting(choice(POTENTIALS), "sinusoidal", "potential"),
    "r": Setting(_NOT_NEGATIVE, None, "camel-hump parameter r"),
    "sigma": Setting(number(), None, "loading σ"),
    "alpha": Setting(number(lambda x: 0 < x <= 2, "a number above 0 and at most 2"), 1.0, "exponent α"),
    "gradient": Setting(_NOT_NEGATIVE, 0.0, "gradient coefficient λ"),
    "method": Setting(choice(METHODS), "pcs", "method"),
    "L": Setting(_POSITIVE, None, "half-length L of the box"),
    "L_over_a": Setting(_POSITIVE, None, "L/ā"),
    "m": Setting(
        number(lambda x: x >= MIN_M, f"a whole number from {MIN_M} up", whole=True),
        None,
        "half the number of nodes, m",
    ),
    "h_over_a": Setting(_POSITIVE, None, "h/ā"),
    "dt": Setting(_POSITIVE, None, "time step Δt"),
    "order": Setting(number(ORDERS.__contains__, "1, 2, 3 or 4", whole=True), Options.order, "upwind order"),
    "tails": Setting(choice(TAILS), Options.tails, "tails"),
    "aref_over_a": Setting(_POSITIVE, Options.aref_over_a, "width of the reference function over ā"),
    "laplacian": Setting(choice(LAPLACIANS), Options.laplacian, "discretisation of the Laplacian"),
    "initial": Setting(choice(("reference", "rough")), "reference", "initial data"),
    "tol": Setting(_POSITIVE, Options.tol, "tolerance"),
    "max_iterations": Setting(
        number(lambda x: 1 <= x < 2**62, "a whole number from 1 up", whole=True),
        Options.max_iterations,
        "iteration limit",
    ),
}
_SWITCHES = ("profiles", "figures")


@dataclass(frozen=True)
class Study:
    """`axes` are the settings with a list of values. `fits` has the fingerprint of each material used."""

    fixed: dict[str, Any]
    axes: dict[str, list[Any]]
    profiles: bool = True
    figures: bool = True
    fits: dict[str, str] = field(default_factory=dict)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes.values()))

    @property
    def size(self) -> int:
        return prod(self.shape)

    def values(self, key: str) -> list[Any]:
        return self.axes.get(key) or ([self.fixed[key]] if key in self.fixed else [])

    def points(self) -> Iterator[Point]:
        """In the order of the flattened grid."""
        return (
            self.fixed | dict(zip(self.axes, values, strict=True)) for values in product(*self.axes.values())
        )

    def keys(self) -> Array:
        """Two hashes a point, of σ and of the rest: they identify it in any study that holds it."""
        others = {key: values for key, values in self.axes.items() if key != "sigma"}
        rest = [
            _hash(sorted(point.items()), self.fits.get(point["potential"]))
            for point in Study({k: v for k, v in self.fixed.items() if k != "sigma"}, others).points()
        ]
        keys = np.empty((*self.shape, 2), ">u8")
        keys[..., 0] = np.reshape(
            np.array([_hash(sigma) for sigma in self.values("sigma")], np.uint64),
            [len(values) if key == "sigma" else 1 for key, values in self.axes.items()],
        )
        keys[..., 1] = np.reshape(
            np.array(rest, np.uint64),
            [1 if key == "sigma" else len(values) for key, values in self.axes.items()],
        )
        return keys.reshape(-1, 2)

    def to_json(self) -> str:
        """What decides the datasets: all but `figures`."""
        return json.dumps(
            {"fixed": self.fixed, "axes": self.axes, "profiles": self.profiles, "fits": self.fits}
        )


def _hash(*parts: object) -> int:
    return int.from_bytes(blake2b(json.dumps(parts).encode(), digest_size=8).digest())


@cache
def built_in(name: str, r: float | None) -> Potential:
    return POTENTIALS[name](r) if name == "camel_hump" else POTENTIALS[name]()


def read_study(raw: Any, fits: Mapping[str, str], max_points: int) -> Study:
    """`fits` gives the fingerprint of each material, which a study may name as its potential."""
    given = section({} if raw is None else raw, [*SETTINGS, *_SWITCHES], required=["sigma"])
    switches = {key: keyed(key, flag, given.pop(key)) for key in _SWITCHES if key in given}
    fixed = {key: setting.default for key, setting in SETTINGS.items() if setting.default is not None}
    axes = {}
    for key, value in given.items():
        read = choice([*POTENTIALS, *fits]) if key == "potential" else SETTINGS[key].read
        fixed.pop(key, None)
        if isinstance(value, list | tuple | Mapping):
            axes[key] = keyed(key, lambda raw, read=read: sweep(raw, read, max_points), value)  # type: ignore[misc]
        else:
            fixed[key] = keyed(key, read, value)
    if not axes:  # xarray cannot make a table of a dataset with no dimension
        axes["sigma"] = [fixed.pop("sigma")]

    draft = Study(fixed, axes)
    if draft.size > max_points:
        sizes = " × ".join(f"{len(values)} {key}" for key, values in axes.items())
        raise ValueError(
            f"{draft.size:,} points ({sizes}) are more than the limit of {max_points:,}: raise max_points"
        )
    _check_combinations(draft, given)
    if "camel_hump" in draft.values("potential") and "r" not in given:
        fixed["r"] = 5.0
    used = {name: fits[name] for name in draft.values("potential") if name in fits}
    return Study(dict(sorted(fixed.items())), axes, fits=used, **switches)


def _check_combinations(study: Study, given: Collection[str]) -> None:
    for one, other in ("L", "L_over_a"), ("m", "h_over_a"):
        if one in given and other in given:
            raise ValueError(f"{one} and {other} are both set: remove one of them")
    if "r" in given and "camel_hump" not in study.values("potential"):
        raise ValueError("r applies to the camel hump only: add `potential: camel_hump`, or remove r")
    if "spectral" in study.values("laplacian") and 2 not in study.values("alpha"):
        raise ValueError("laplacian applies to α = 2 only: add `alpha: 2`, or remove laplacian")
    if "L_over_a" in given and "h_over_a" in given:
        L, h = min(study.values("L_over_a")), max(study.values("h_over_a"))
        if round(L / h) < MIN_M:
            raise ValueError(f"h_over_a: {h:g} with L_over_a {L:g} makes m less than {MIN_M}: lower h_over_a")
