"""Our parts of Snakemake's HTML report: its first page, its headings and its captions."""

import base64
import html
import re
import textwrap
from dataclasses import replace
from pathlib import Path

from .ending import closing_words
from .run_info import RunInfo

_MOST_ROWS = 200  # of a table on the page. The whole of it is a download under its study
# The second rule hides the parts of the docutils document that Snakemake lists beside ours.
_STYLE = """<style>
.items-center:has(.ours) {align-items: flex-start}
ul:has(.ours) > li:not(:has(.ours)) {display: none}
.ours {max-width: 60rem; padding: 1em} .ours p {margin-bottom: .5em}
.ours img {max-width: 48rem; margin: 1em 0}
.ours summary {cursor: pointer; font-weight: bold; margin-top: .5em} .ours details div {overflow: auto}
.ours td, .ours th {padding: 0 .6em; font-size: 80%; white-space: nowrap; text-align: right}
</style>"""


_described: RunInfo | None = None


def describe(info: RunInfo) -> None:
    """Keep the run's description for the page, as Snakemake's template of it gets no word of the workflow."""
    global _described
    _described = info


def category(study: str) -> str:
    """The heading of a study. Snakemake makes a link target of it, and that cannot start with _."""
    return f"\N{ZERO WIDTH SPACE}{study}" if study.startswith("_") else study


def landing_page() -> str:
    """The closing words, the tables, and a figure of each study. It is reStructuredText that holds HTML."""
    info = _described
    assert info is not None
    output = Path(info.output)
    sentences = re.split(r"(?<=\.)\n|\n  (?=\S+: )", closing_words(replace(info, to_open=[])))
    parts = [_STYLE, *(f"<p>{html.escape(sentence)}</p>" for sentence in sentences)]
    if info.paper:
        parts.append(_table("the paper's claims", output / "tables" / "claims.csv"))
    for name in info.expect_failures:
        parts.append(_table(name, output / name / "summary.csv"))
        if name in info.scaled:
            parts.append(_table(f"the orders and best boxes of {name}", output / name / "scaling.csv"))
    for name in info.pictures:
        if (path := output / name).exists():
            data = base64.encodebytes(path.read_bytes()).decode()  # in short lines, as docutils demands
            parts.append(f'<img src="data:image/png;base64,{data}">')
    page = "\n".join(['<div class="ours">', *parts, "</div>"])
    return ".. raw:: html\n\n" + textwrap.indent(page, "   ")


def _table(title: str, path: Path) -> str:
    import pandas as pd

    if not path.exists():
        return ""
    # A potential may be called NA or 0001.
    rows = pd.read_csv(
        path, nrows=_MOST_ROWS + 1, keep_default_na=False, na_values="", dtype={"potential": str}
    )
    if len(rows) > _MOST_ROWS:
        title += f", its first {_MOST_ROWS} rows"
    table = rows[:_MOST_ROWS].to_html(index=False, na_rep="", float_format="{:.6g}".format, border=0)
    return f"<details><summary>The table of {html.escape(title)}</summary><div>{table}</div></details>"
