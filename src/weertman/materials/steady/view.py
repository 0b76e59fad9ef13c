"""A core and its stress field on a grid, as its figure shows them."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ...results.variables import dataset
from ..elastic.field import ElasticField, has_field
from ..elastic.series import SlipSeries
from ..model import Load, Model

if TYPE_CHECKING:
    from xarray import Dataset

_NODES = np.linspace(-1, 1, 2001)
_COLUMNS = np.linspace(-1, 1, 161)
_LINES = np.linspace(-0.75, 0.75, 120)  # an even number, so that none lies on the cut
_REACH = 2.0  # of the window: times the distance to the outermost partial or quartile
_LEAST_REACH = 4.0  # in b


def view_of(model: Model, speed: float, series: SlipSeries, partials: ArrayLike) -> "Dataset":
    """The slip along x, and the stresses over x and y. Past the first sonic speed those are NaN."""
    furthest = max(abs(series.centre) + series.length, np.abs(partials).max())
    reach = _REACH * furthest + _LEAST_REACH * series.burgers
    x = reach * _NODES
    columns = reach * _COLUMNS
    y = reach * _LINES
    medium = model.medium()
    stress = np.full((len(y), len(columns), 3, 3), np.nan)
    if has_field(medium, speed):
        points = (one.ravel() for one in np.meshgrid(columns, y))
        stress = ElasticField(medium, speed, lambda: series).stress(*points).reshape(stress.shape)
    return dataset(
        {
            ("node",): {
                "x": x,
                "slip": series.potential(x + 0j)[0].imag / np.pi,
                "density": series.potential_slope(x + 0j)[0].imag / np.pi,
            },
            ("column",): {"column_x": columns},
            ("line",): {"y": y},
            ("line", "column"): {
                "shear_stress": stress[..., 1, ::2] @ medium.directions[0],
                "pressure": -np.trace(stress, axis1=2, axis2=3) / 3,
            },
        },
        model.traits | Load.STRESS.traits,
    )
