"""What was released keeps working: names, arguments, flags, routes, keys and saved files."""

import json
import re
import shutil
from pathlib import Path

import pytest
from releases.surface import TODAY, guard, run, run_json, serving, surface

import railpull

HERE = Path(__file__).parent
RELEASES = [path.parent for path in sorted(HERE.glob("*/surface.txt"))]
UNPROVED = ("status", "lower_bound", "rules_of_thumb")
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
each_ledger = pytest.mark.parametrize(
    "release", [path for path in RELEASES if (path / "yard.db").exists()], ids=lambda p: p.name
)


def load(path):
    return json.loads(path.read_text("utf-8"))


def losses(old, new, path=""):
    """Lists the values of the old document that the new one lacks or has changed."""
    if isinstance(old, dict) and isinstance(new, dict):
        pairs = [(key, value, new.get(key, "<missing>")) for key, value in old.items()]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        pairs = [(at, *pair) for at, pair in enumerate(zip(old, new, strict=True))]
    else:
        return [] if old == new else [f"{path}: {old!r} is now {new!r}"]
    return [loss for key, was, now in pairs for loss in losses(was, now, f"{path}/{key}")]


def saved_again(work, folder, **writing):
    railpull.write_plan(work, folder / "again.json", **writing)
    return load(folder / "again.json")


def settings_of(release):
    return railpull.read_settings(release / "settings.toml")


def without(document, *keys):
    return {key: value for key, value in document.items() if key not in keys}


def requirement(fact):
    """Splits a fact that begins with "requires" into its subject and what a caller must give."""
    if operands := re.fullmatch(r"(.*) (\d+) operands", fact):
        return operands[1], set(range(int(operands[2])))
    subject, _, names = fact.partition("(")
    return subject, set(re.findall(r"\w+", names))


def lost_facts(pinned, facts):
    """What was required may become optional. All other facts must hold as they were pinned."""
    required = dict(requirement(fact) for fact in facts if fact.startswith("requires "))
    without_defaults = {re.sub(r"=.*\)", ")", fact) for fact in facts}

    def holds(fact):
        if not fact.startswith("requires "):
            return fact in without_defaults
        subject, names = requirement(fact)
        return subject in required and required[subject] <= names

    return sorted(fact for fact in pinned - facts if not holds(fact))


@pytest.mark.parametrize(
    ("strict", "lenient"),
    [
        ("requires f(a, b)", "requires f(a)"),
        ("requires railpull plan 2 operands", "requires railpull plan 1 operands"),
        ("argument f(a) 0", "argument f(a=()) 0"),
    ],
)
def test_an_interface_may_become_more_lenient_but_not_stricter(strict, lenient):
    assert (lost_facts({strict}, {lenient}), lost_facts({lenient}, {strict})) == ([], [lenient])


def test_nothing_that_was_released_is_lost():
    texts = [(release / "surface.txt").read_text("utf-8") for release in RELEASES]
    lost = lost_facts({fact for text in texts for fact in text.splitlines()}, surface())
    assert not lost, "\n".join(lost)


@each_release
def test_a_saved_plan_opens_whole(release, tmp_path):
    plan = railpull.read_plan(release / "plan.json", railpull.read_yard(release / "yard.csv"))
    # An audit proves nothing and chooses nothing. The first release guessed the unit of length.
    saved = without(load(release / "plan.json"), *UNPROVED, "length_unit")
    del saved["settings"]["prefer"]
    if "overdue" in saved:
        del saved["overdue"]["extra_cost"]
    assert losses(saved, saved_again(plan, tmp_path, **settings_of(release).writing)) == []


@each_release
def test_a_settings_file_gives_the_plan_that_it_gave(release, tmp_path):
    settings = settings_of(release)
    yard = railpull.read_yard(release / "yard.csv", **settings.reading)
    plan = railpull.solve(yard, railpull.read_order(release / "order.csv"), **settings.solving)
    saved = without(load(release / "plan.json"), "method", "rules_of_thumb", "length_unit")
    assert losses(saved, saved_again(plan, tmp_path, **settings.writing)) == []


@each_ledger
def test_a_saved_parking_opens_whole(release, tmp_path):
    settings = settings_of(release)
    yard = railpull.read_yard(release / "yard.csv", **settings.reading)
    parking = railpull.read_parking(release / "parking.json", yard)
    saved = without(load(release / "parking.json"), *UNPROVED)
    assert losses(saved, saved_again(parking, tmp_path, **settings.writing)) == []


@each_ledger
@pytest.mark.parametrize("work", ["plan.json", "parking.json"])
def test_saved_work_is_recorded_in_the_ledger_as_it_was(release, work, tmp_path):
    ledger = shutil.copy(release / "yard.db", tmp_path)
    run("apply", ledger, release / work, f"--today={TODAY}")
    expected = load(release / "contents.json")[f"after {work}"]
    assert losses(expected, run_json("show", ledger)["tracks"]) == []


@each_ledger
def test_a_ledger_opens_whole_and_its_open_sheet_can_be_finished(release, tmp_path):
    ledger, expected = shutil.copy(release / "yard.db", tmp_path), load(release / "contents.json")
    assert losses(expected["log"], run_json("ledger", "log", ledger)) == []
    assert losses(expected["settings"], run_json("ledger", "settings", ledger)) == []
    assert losses(expected["tracks"], run_json("show", ledger)["tracks"]) == []
    sheet = railpull.Ledger(ledger).plan(len(expected["log"]["entries"]))
    assert losses(expected["steps"], saved_again(sheet, tmp_path)["steps"]) == []

    with serving(tmp_path) as client:
        yard = "/api/yards/" + client.get("/api/yards").json()["yards"][0]["id"]
        assert [sheet["sheet"] for sheet in client.get(yard).json()["sheets"]] == [1]
        client.post(f"{yard}/sheets/1/done", json=guard(client, yard)).raise_for_status()
    assert losses(expected["after the sheet"], run_json("show", ledger)["tracks"]) == []
