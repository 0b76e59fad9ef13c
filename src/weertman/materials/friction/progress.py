"""The count of force calls, on a terminal."""

from collections.abc import Iterator
from contextlib import contextmanager

from .setting import Surroundings

_QUIET_SECONDS = 2  # a cheap potential may be done by then
_FORM = "{desc}: {n} so far [{elapsed}, {rate_fmt}]"


def cost_words(setting: Surroundings, calls: int) -> str:
    return f"about {calls} force calls on up to {setting.count:,} atoms"


@contextmanager
def counting(setting: Surroundings, calls: int, *, is_cheap: bool) -> Iterator[None]:
    """For a potential that may be slow, the count shows before the first call, even in a file or a pipe."""
    from tqdm import tqdm

    look = {"delay": _QUIET_SECONDS, "disable": None, "leave": False} if is_cheap else {"mininterval": 1.0}
    with tqdm(desc=cost_words(setting, calls), unit=" calls", bar_format=_FORM, **look) as bar:
        setting.on_call = bar.update
        yield
