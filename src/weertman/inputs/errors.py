"""Errors that say which key they are about."""

from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def naming(key: str) -> Iterator[None]:
    """Put the key at the head of any ValueError that is raised within."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{key}: {str(error).removeprefix(f'{key}: ')}") from None
