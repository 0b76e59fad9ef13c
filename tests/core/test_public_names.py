"""Programs, commands and configs that were written against a release still find all that it had."""

import json
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from public_names import surface

import weertman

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


def test_no_two_classes_of_the_package_share_a_name():
    names = Counter()
    for path in Path(weertman.__file__).parent.rglob("*.py"):
        names.update(re.findall(r"^class ([A-Z]\w*)", path.read_text(encoding="utf-8"), re.MULTILINE))
    assert len(names) > 100
    assert [name for name, count in names.items() if count > 1] == []


def test_the_names_that_load_on_demand_are_those_of_an_ordinary_package():
    code = "import weertman; print('solve' in dir(weertman), weertman.potentials.Cubic is weertman.Cubic)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["True", "True"]
    assert not hasattr(weertman, "no_such_name")
