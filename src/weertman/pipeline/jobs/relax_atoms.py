"""The job that puts real atoms around the core of one character: their own core, and their Peierls stress."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from itertools import count
from typing import Any, NamedTuple

from ...materials.atoms.probe import Probe
from ...materials.friction import peierls, shape
from ...materials.friction.progress import cost_words
from ...materials.friction.setting import Surroundings
from ...results.files import write_table
from ...results.variables import Traits
from ...results.words import character_name
from ...solution import Status
from ..errors import within
from ..studies.atomic_work import AtomicWork
from ..studies.crystal_store import stored
from ..studies.crystal_work import CrystalWork
from .archive import Row, point_failure
from .progress import PROGRESS

Watch = Callable[[Surroundings, int], AbstractContextManager[None]]  # of so many force calls, by estimate

_BETWEEN_LINES = 50  # force calls, in the log


class AtomicTask(NamedTuple):
    crystal: CrystalWork
    path: str  # where that is stored
    work: AtomicWork


def run(task: AtomicTask, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    crystal, path, work = task
    with within(f"material {crystal.material}"), crystal.probe() as probe:
        probe.handling = stored(path).plane.bulk.handling
        write_table(outputs[0], measured(work, probe, _logged))


@contextmanager
def _logged(setting: Surroundings, expected: int) -> Iterator[None]:
    print(f"This takes {cost_words(setting, expected)}.")
    PROGRESS.tell(expected_calls=expected, is_last=True)
    calls = count(1)

    def on_call() -> None:
        done = next(calls)
        PROGRESS.tell(calls=done, expected_calls=max(expected, done))
        if done % _BETWEEN_LINES == 0:
            print(f"{done} force calls")

    setting.on_call = on_call
    yield


def measured(work: AtomicWork, probe: Probe, watch: Watch) -> dict[str, Any]:
    """The summary's variables, the atoms' slip, and the warnings. A failure is a status."""
    stages = [stage for trait, stage in _STAGES.items() if trait in work.wanted]
    found: Row = {}
    try:
        setting = Surroundings(work.model, probe)
    except Exception as error:
        for prefix, _, _ in stages:
            found |= _failure(prefix, error)
    else:
        with watch(setting, sum(calls for _, _, calls in stages)):
            for prefix, measure, _ in stages:
                try:
                    found |= measure(setting)
                except Exception as error:
                    found |= _failure(prefix, error)
    messages = dict.fromkeys(found[f"{prefix}_message"] for prefix, _, _ in stages)
    return {
        "found": found,
        "warnings": [f"{character_name(work.model.character)}: {one}" for one in messages if one],
    }


def _failure(prefix: str, error: Exception) -> Row:
    return {f"{prefix}_status": Status.FAILED, f"{prefix}_message": point_failure(error)}


def _relaxed(setting: Surroundings) -> Row:
    core = shape.relaxed_shape(setting)
    return {
        "atomic_quartile_width": core.quartile_width,
        "atomic_partial_distance": core.partial_distance,
        "atomic_status": Status.CONVERGED if core.is_planar else "not planar",
        "atomic_message": "" if core.is_planar else shape.NOT_PLANAR,
        "x": core.x.tolist(),
        "slip": core.slip.tolist(),
    }


def _friction(setting: Surroundings) -> Row:
    friction = peierls.friction_of(setting)
    return {
        "peierls_stress": friction.forward,
        "reverse_peierls_stress": friction.backward,
        "peierls_stress_uncertainty": friction.uncertainty,
        "peierls_status": friction.status,
        "peierls_message": friction.message,
    }


# The start of each stage's variables, what measures them, and its force calls.
_STAGES = {
    Traits.RELAXED: ("atomic", _relaxed, shape.CALLS),
    Traits.PEIERLS: ("peierls", _friction, peierls.CALLS),
}
