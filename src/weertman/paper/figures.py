"""The paper's figures. Each is one function, whose docstring is its caption."""

from collections.abc import Sequence
from pathlib import Path

from ..figures.style import save_each
from ..results.reading import Results
from . import accuracy, extensions, fronts

THEMES = {"fronts": fronts.FIGURES, "accuracy": accuracy.FIGURES, "extensions": extensions.FIGURES}
FIGURES = {name: item for figures in THEMES.values() for name, item in figures.items()}
HEADLINE = "data_collapse"


def run(_: None, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    results = Results(Path(inputs[0]).parents[1])
    save_each(lambda name, figure: FIGURES[name].make(figure, results=results), outputs)
