"""What the Snakefile tells the command, and the report, about its run."""

from dataclasses import dataclass

from ..pipeline.events import Event


@dataclass(frozen=True, kw_only=True)
class RunInfo(Event):
    """A run's studies and its most telling files. Those are relative to `output`."""

    output: str
    paper: bool  # whether it checks the paper's claims
    remarks: list[str]  # on the config
    scaled: list[str]  # the studies whose orders and best boxes are to be told
    expect_failures: dict[str, bool]  # of each study
    to_open: list[str]  # the first of these that exists is the one to open first
    pictures: list[str]  # for the report's first page
