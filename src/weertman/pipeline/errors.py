"""Errors that say which part of the config they are about."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..results.files import PipelineError


class NoCrystalError(ValueError):
    """A point of a sweep whose crystal could not be computed. The message is the reason."""


@contextmanager
def within(place: str) -> Iterator[None]:
    """Turn a ValueError into a whole sentence for the user, which names this part of the config."""
    try:
        yield
    except ValueError as error:
        message = str(error)
        if not message.endswith((".", "?")):
            message += "."
        raise PipelineError(message, place) from None
