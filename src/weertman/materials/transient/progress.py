"""The progress of a long run, on a terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_QUIET_SECONDS = 2  # a quicker run needs no bar
_FORM = "{desc} {percentage:3.0f}%|{bar}| [{elapsed}]"


@contextmanager
def progress_bar(stress: float) -> Iterator[Callable[[float], None]]:
    """A function that takes the share of the work that is done."""
    from tqdm import tqdm

    name = f"{stress / 1e6:g} MPa"
    with tqdm(desc=name, total=1.0, bar_format=_FORM, leave=False, delay=_QUIET_SECONDS, disable=None) as bar:
        yield lambda share: bar.update(share - bar.n)
