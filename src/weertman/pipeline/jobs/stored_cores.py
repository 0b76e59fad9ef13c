"""A material's cores, out of the archives of its solver jobs. Nothing is solved again."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...materials.elastic.series import SlipSeries
from ...materials.model import Model
from ...results.files import Archive, read_table
from ..studies.grid import Point
from ..studies.material import MaterialStudy
from .archive import Row, stored_arrays
from .grid_index import GridIndex


@dataclass(frozen=True, eq=False)
class StoredCore:
    """One point, which may have no front. `number` is its row in summary.csv."""

    study: MaterialStudy
    number: int
    point: Point
    row: Row
    path: str
    position: int  # within that archive

    @cached_property
    def model(self) -> Model:
        return self.study.material_source(self.point).model(self.point)

    def series(self) -> SlipSeries:
        with Archive.open(self.path) as archive:
            arrays = stored_arrays(archive, self.position, self.row)
        slip = np.array([arrays[name] for name in ("slip", "slip_across") if name in arrays])
        return SlipSeries.through(arrays["x"], slip, self.row["burgers"], self.row["quartile_width"])


def stored_cores(study: MaterialStudy, inputs: Sequence[str]) -> list[StoredCore]:
    """Those in the archives among the `inputs`, in the order of the grid."""
    points = list(study.grid.points())
    grid_index = GridIndex(study)
    cores = []
    for path in (path for path in inputs if path.endswith(".zip")):
        table = read_table(path)
        indices = grid_index.of(table["keys"], path)
        numbers = np.ravel_multi_index([indices[axis] for axis in study.grid.axes], study.grid.shape).tolist()
        for position, (number, row) in enumerate(zip(numbers, table["rows"], strict=True)):
            cores.append(StoredCore(study, number, points[number], row, path, position))
    grid_index.require_complete()
    return sorted(cores, key=lambda core: core.number)
