"""What was released keeps working: names, arguments, flags, routes, keys and saved files."""

import json
import runpy
from pathlib import Path

import pytest

import railpull
from railpull._report.documents import document

HERE = Path(__file__).parent
RELEASES = [path.parent for path in sorted(HERE.glob("*/surface.txt"))]
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


@pytest.fixture(scope="module")
def surface():
    return runpy.run_path(HERE / "surface.py")["surface"]()


@each_release
def test_nothing_that_was_released_is_lost(release, surface):
    assert sorted({*(release / "surface.txt").read_text("utf-8").splitlines()} - surface) == []


def within(old, new):
    if isinstance(old, dict):
        return all(within(value, new[key]) for key, value in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(within, old, new))
    return old == new


@each_release
def test_a_saved_plan_opens_whole(release):
    saved = json.loads((release / "plan.json").read_text("utf-8"))
    plan = railpull.read_plan(release / "plan.json", railpull.read_yard(release / "yard.csv"))
    for unproved in ("status", "lower_bound", "rules_of_thumb"):
        del saved[unproved]
    del saved["settings"]["prefer"]  # an audit chooses nothing
    del saved["length_unit"]  # the list names none, and metres were a guess
    assert within(saved, json.loads(document(plan, "json")))


@each_release
def test_a_settings_file_gives_the_plan_that_it_gave(release):
    settings = railpull.read_settings(release / "settings.toml")
    yard = railpull.read_yard(release / "yard.csv", **settings.reading)
    plan = railpull.solve(yard, railpull.read_order(release / "order.csv"), **settings.solving)
    saved = json.loads((release / "plan.json").read_text("utf-8"))
    del saved["method"], saved["rules_of_thumb"], saved["length_unit"]
    assert within(saved, json.loads(document(plan, "json")))
