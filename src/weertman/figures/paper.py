"""The figures under results/figures. Each is one function, whose docstring is its caption."""

from collections.abc import Iterable
from pathlib import Path

from ..pipeline.store import PathText
from ..tables.results import Results
from . import accuracy, extensions, fronts
from .style import save

FIGURES = fronts.FIGURES | accuracy.FIGURES | extensions.FIGURES


def draw_paper(name: str, folder: Path, paths: Iterable[PathText]) -> None:
    save(lambda figure: FIGURES[name].make(figure, Results(folder)), paths)
