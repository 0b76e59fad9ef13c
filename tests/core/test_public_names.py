"""Programs, commands and configs that were written against a release still find all that it had."""

import json
from pathlib import Path

import pytest
from public_names import surface

RELEASES = sorted((Path(__file__).parents[1] / "released").glob("*.json"))
TODAY = surface()


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_text(encoding="utf-8"))


def test_every_name_key_and_flag_is_still_there(release):
    for owner, names in release["names"].items():
        assert set(names) <= set(TODAY["names"][owner]), owner


def test_every_call_still_takes_its_arguments(release):
    for name, released in release["calls"].items():
        today = TODAY["calls"][name]
        positional = [parameter for parameter in released if "POSITIONAL" in parameter]
        assert today[: len(positional)] == positional, name
        still_required = {one.rsplit(" ", 1)[0] + " required" for one in today}  # one may gain a default
        assert set(released) <= set(today) | still_required, name
        assert [new for new in set(today) - set(released) if new.endswith("required")] == [], name
