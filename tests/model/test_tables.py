"""No setting, and no field of a car or a track, is lost on its way through files and the ledger.

The values are made from the tables, so a new row is tested without a change here.
"""

import dataclasses
import datetime
import json
from pathlib import Path

import pytest
from click.testing import CliRunner

import railpull
from railpull import Car, Costs, Ledger, Order, Rules, Track, Yard
from railpull._cli.app import app
from railpull._model.settings import SETTINGS, STANDING_KEYS, settings_for
from railpull._model.yard import CAR_FIELDS, TRACK_FIELDS
from railpull._read.columns import cell_text
from railpull._saved.read import saved_work
from railpull._saved.write import document_of

BY_KIND = {str: "Word", int: 17, float: 1.5, bool: True, datetime.date: datetime.date(2026, 3, 2)}
SPECIAL = {
    **{"where": ["type=A"], "first": ["type=A"], "print-column": ["length"], "today": "2026-03-09"},
    **{"hold": ["X 2"], "immovable": ["X 2"], "take": ["X 1"], "lead-length": 90.5},
    **{"collect-track": "Out", "spare-track": "Aside", "arrival-track": "In"},
    **{"method": "sweep", "prefer": "none"},
}
OF_WORK = [one for target in ("costs", "rules", "writing") for one in settings_for(target)]


def sample(row):
    """A value other than the default."""
    if row.choices:
        return next(choice for choice in row.choices if choice != row.default)
    return not row.default if row.kind is bool else BY_KIND[row.kind]


def value_for(setting):
    return SPECIAL.get(setting.key) or sample(setting)


def typed(key, value):
    if isinstance(value, bool):
        return [f"--{key}" if value else f"--no-{key}"]
    return [f"--{key}={one}" for one in (value if isinstance(value, list) else [value])]


def run(*words):
    result = CliRunner().invoke(app, words, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.fixture(autouse=True)
def yard_list(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = "track,car,type,length,since\n1,X 1,A,10,2026-03-01\n1,X 2,A,10,2026-03-01\n"
    Path("yard.csv").write_text(rows)
    Path("train.csv").write_text("car,type,length\nX 3,A,10\n")


def public_fields(kind):
    return {field.name for field in dataclasses.fields(kind) if not field.name.startswith("_")}


def test_each_attribute_has_its_row():
    assert public_fields(Car) == {field.name for field in CAR_FIELDS} | {"other"}
    assert public_fields(Track) == {field.name for field in TRACK_FIELDS} | {"name", "cars"}
    assert public_fields(Costs) == {one.argument for one in settings_for("costs")}
    rules = {one.argument for one in settings_for("rules")}
    assert public_fields(Rules) == rules | {"close", "only"}


def test_the_classes_have_the_defaults_of_the_tables():
    for blank, fields in ((Car(""), CAR_FIELDS), (Track("1", []), TRACK_FIELDS)):
        assert [getattr(blank, field.name) for field in fields] == [f.default for f in fields]
    for blank, target in ((Costs(), "costs"), (Rules(), "rules")):
        for one in settings_for(target):
            assert getattr(blank, one.argument) == (() if one.kind is list else one.default)


@pytest.mark.parametrize("setting", OF_WORK, ids=lambda setting: setting.key)
def test_a_setting_reaches_saved_work_from_a_flag_a_file_and_a_ledger(setting):
    key, value = setting.key, value_for(setting)
    work = ["park", "train.csv"] if key == "arrival-track" else ["plan", "--want=A=1"]
    more = ["--max-wait=5"] if key == "today" else []  # without which the day does not matter
    Path("yard.toml").write_text(f"{key} = {json.dumps(value)}\n")
    ways = [["yard.csv", *typed(key, value)], ["yard.csv", "--settings=yard.toml"]]
    if key in STANDING_KEYS:
        run("ledger", "import", "yard.db", "yard.csv", *typed(key, value))
        ways.append(["yard.db"])
    for yard, *flags in ways:
        run(work[0], yard, work[1], *flags, *more, "-o", "work.json")
        saved = saved_work("work.json")
        assert (saved.flags[key], saved.document["format"]) == (value, setting.format)
        if setting.target != "writing":
            assert json.loads(run("check", yard, "work.json", "--json"))["settings"][key] == value


def test_a_ledger_keeps_each_of_its_settings():
    values = {key: value_for(SETTINGS[key]) for key in STANDING_KEYS}
    run("ledger", "import", "yard.db", "yard.csv")
    run("ledger", "settings", "yard.db", *(w for pair in values.items() for w in typed(*pair)))
    assert json.loads(run("ledger", "settings", "yard.db", "--json"))["settings"] == values


def test_a_setting_at_its_default_leaves_the_format_alone():
    saved = json.loads(run("plan", "yard.csv", "--want=A=1", "--set-out-cost=0", "--json"))
    assert (saved["format"], "set-out-cost" in saved["settings"]) == (1, False)


CAR = Car(
    **{field.name: sample(field) for field in CAR_FIELDS} | {"id": "X 7"}, other=(("O", "o"),)
)
FACTS = {field.name: sample(field) for field in TRACK_FIELDS} | {"via": "1", "accepts": "type=A"}
FACTS["length"] = 150.5


def whole(car):
    return dataclasses.astuple(car)


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
def test_a_car_and_a_track_come_back_from_a_ledger_and_its_export(ending):
    yard = Yard([Track("1", []), Track("2", [CAR], **FACTS)])
    ledger = Ledger("yard.db")
    ledger.import_list(yard)
    ledger.export(f"cars.{ending}", tracks_output=f"tracks.{ending}")
    for again in (ledger.yard(), railpull.read_yard(f"cars.{ending}", tracks=f"tracks.{ending}")):
        assert again.track("2") == yard.track("2")
        assert whole(again.cars[0]) == whole(CAR)


def test_a_saved_parking_keeps_each_field_of_its_cars():
    car, yard = dataclasses.replace(CAR, immovable=False), Yard([Track("1", [])])
    saved = json.dumps(document_of(railpull.park(yard, [car]))).encode()
    assert whole(railpull.read_parking(saved, yard).train.cars[0]) == whole(car)


def test_a_saved_shift_keeps_each_field_of_its_tracks():
    bare = Yard([Track("1", [Car("A", "X 1", length=10)])])
    yard = Yard([*bare.tracks, Track("2", [], **FACTS)])
    shift = railpull.solve(yard, Order.by_destination({"2": {"A": 1}}))
    again = railpull.read_plan(json.dumps(document_of(shift)).encode(), bare)
    assert again.yard.track("2") == yard.track("2")


def test_the_ledgers_commands_have_a_flag_for_each_field_that_can_be_corrected():
    run("ledger", "import", "yard.db", "yard.csv")
    facts = (f"--{name.replace('_', '-')}={cell_text(value)}" for name, value in FACTS.items())
    run("ledger", "track", "yard.db", "2", *facts)
    values = {f.name: getattr(CAR, f.name) for f in CAR_FIELDS if f.editable and f.name != "id"}
    edits = (
        word for name, value in values.items() for word in typed(name.replace("_", "-"), value)
    )
    run("ledger", "edit", "yard.db", "X 1", *edits)
    yard = Ledger("yard.db").yard()
    assert yard.track("2") == Track("2", [], **FACTS)
    assert yard.cars[0] == Car(id="X 1", **values)
