"""What Snakemake and its local jobs tell `weertman run`: lines of JSON in their standard error."""

import json
import os
import sys
from contextlib import suppress
from dataclasses import dataclass

FOLLOWED = "WEERTMAN_FOLLOWED"  # set in the environment of a Snakemake whose events are read
_MARK = "\N{INFORMATION SEPARATOR TWO}"  # which starts a record, as in RFC 7464


@dataclass(frozen=True)
class Event:
    def send(self) -> None:
        """One write, so that the lines of several processes do not mix."""
        record = json.dumps([type(self).__name__, vars(self)])
        with suppress(BrokenPipeError):  # `weertman run` was killed, and this process is about to be ended
            os.write(sys.stderr.fileno(), f"{_MARK}{record}\n".encode())


def split(line: str) -> tuple[str, Event | None]:
    """The text of a line, and the event that ends it, if one does."""
    text, _, record = line.partition(_MARK)
    kinds = {kind.__name__: kind for kind in Event.__subclasses__()}
    try:
        name, fields = json.loads(record)
        return text, kinds[name](**fields)
    except (ValueError, KeyError, TypeError):
        return line, None


@dataclass(frozen=True)
class Planned(Event):
    """The work of the run. It grows as each crystal is computed."""

    points: int
    has_atoms: bool


@dataclass(frozen=True)
class Advanced(Event):
    """How far one job has come. The job is known by its log, and a long run in time counts by its share."""

    log: str
    points: float = 0
    faults: int = 0
    calls: int = 0  # of the potential, on the atoms around a core
    expected_calls: int = 0


@dataclass(frozen=True)
class Steps(Event):
    """Snakemake's count of its jobs."""

    done: int
    total: int


@dataclass(frozen=True)
class Failed(Event):
    log: str


@dataclass(frozen=True)
class Idle(Event):
    """The run has no job: all is up to date, or it only touches files."""

    has_touched: bool


@dataclass(frozen=True)
class Interrupted(Event):
    """Ctrl-C has reached Snakemake."""
