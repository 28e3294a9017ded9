"""The figures and the documents of a report on a period."""

import datetime
import json
import random
import re
from pathlib import Path

import pytest
from click.testing import CliRunner
from files import sheets_of

from railpull import Car, InputError, Ledger, Order, Rules, Track, Yard, park, solve
from railpull._cli.app import app
from railpull._ledger import recording
from railpull._ledger.entry import noted
from railpull._ledger.log import Log
from railpull._report.period_report import report_document, report_json

ODD = "=1+<script>"


def day(number):
    return datetime.date(2020, 3, 1) + datetime.timedelta(number - 1)


def car(number, owner, since=None):
    return Car(number[0], number, length=10, since=since, other=(("Owner", owner),))


def pull(ledger, order, on):
    ledger.record(solve(ledger.yard(), order, rules=Rules(step_minutes=4)), today=day(on))


@pytest.fixture
def ledger(tmp_path):
    """A1 leaves on the 3rd and is back on the 6th. C4 is there from the 4th to the 8th."""
    ledger = Ledger(tmp_path / "North.db")
    cars = [car("A1", "Agri", day(-9)), car("B2", ODD, day(0)), car("B3", "agri")]
    tracks = [Track("1", cars, capacity=4), Track("Shed", [], capacity=1, storage=False)]
    ledger.import_list(Yard(tracks), today=day(1))
    pull(ledger, Order.by_destination({"Hall": {"A": 1}}), on=3)
    ledger.add(car("C4", "Chem"), "1", today=day(4))
    ledger.record(park(ledger.yard(), [car("A1", "Agri")]), today=day(6))
    pull(ledger, {"C": 1}, on=8)
    pull(ledger, Order.by_destination({"Shed": {"A": 1}}), on=8)
    return ledger


def test_each_stay_has_its_days(ledger):
    stays = ledger.report(today=day(10)).stays
    assert [(s.car.id, s.day_in, s.left, s.to, s.days, s.car_days) for s in stays] == [
        ("B3", None, None, "", None, 10),
        ("A1", day(-9), day(3), "Hall", 12, 2),
        ("B2", day(0), None, "", 10, 10),
        ("C4", day(4), day(8), "collecting track", 4, 4),
        ("A1", day(6), None, "", 4, 5),
    ]


def test_the_first_list_is_the_starting_stock_and_a_shift_takes_no_car_away(ledger):
    saved = report_json(ledger.report(today=day(10)))
    sums = {"from": "2020-03-01", "at_start": 3, "came": 2, "gone": 2, "at_end": 3, "car_days": 31}
    assert saved.items() >= {**sums, "mean_stay": 8, "longest_wait": 10}.items()
    assert [row["cars"] for row in saved["by_day"]] == [3, 3, 2, 3, 3, 4, 4, 3, 3, 3]
    assert [row["percent"] for row in saved["by_day"]][4:7] == [60, 80, 80]
    assert [(row["type"], row["gone"]) for row in saved["by_type"]] == [
        ("B", 0),
        ("A", 1),
        ("C", 1),
    ]
    assert [tuple(row.values()) for row in saved["work"]] == [
        *(("pull", 2, 2, 5, 20), ("shift", 1, 1, 2, 8), ("arrival", 1, 1, 2, 10))
    ]
    assert [row["steps"] for row in saved["by_day"]] == [0, 0, 2, 0, 0, 2, 0, 5, 0, 0]


def test_an_earlier_period_knows_nothing_of_later_days(ledger):
    report = ledger.report(day(4), day(5))
    assert [(stay.car.id, stay.left, stay.to) for stay in report.stays] == [
        *(("B3", None, ""), ("B2", None, ""), ("C4", None, ""))
    ]
    assert (report.came, report.gone, report.work) == (1, 0, ())


def test_the_default_is_thirty_days_and_no_day_is_yet_to_come(ledger):
    assert ledger.report(today=day(35)).first == day(6)
    assert ledger.report(day(2), day(99), today=day(10)).last == day(10)


def test_undone_work_does_not_count_and_redone_work_counts_once(ledger):
    pull(ledger, {"B": 2}, on=9)
    gone = [ledger.report(today=day(10)).gone]
    for change in (ledger.undo, ledger.redo):
        change()
        gone.append(ledger.report(today=day(10)).gone)
    assert gone == [4, 2, 4]


def test_a_column_is_summed_in_any_case_and_an_unknown_one_is_refused(ledger):
    rows = report_json(ledger.report(by="owner", today=day(10)))["by"]
    assert [(r["value"].lower(), r["came"], r["gone"], r["car_days"]) for r in rows] == [
        *(("agri", 1, 1, 17), (ODD, 0, 0, 10), ("chem", 1, 1, 4))
    ]
    with pytest.raises(InputError, match=r"no column \"Ownr\".*Owner"):
        ledger.report(by="Ownr")


def test_a_car_is_followed_through_a_change_of_its_number(ledger):
    ledger.edit("A1", id="A9")
    assert [s.came for s in ledger.report(today=day(10)).stays if s.car.id == "A9"] == [day(6)]


def test_work_that_is_dated_before_its_car_came_gives_no_negative_stay(ledger):
    ledger.add(car("D5", ""), "1", today=day(9))
    pull(ledger, {"D": 1}, on=7)
    (stay,) = (stay for stay in ledger.report(today=day(10)).stays if stay.car.id == "D5")
    assert (stay.days, stay.car_days) == (0, 0)


@pytest.mark.parametrize("seed", range(3))
def test_any_period_has_the_cars_that_stood_there_each_evening(tmp_path, seed):
    random_, ledger, evenings = random.Random(seed), Ledger(tmp_path / "yard.db"), []
    ledger.import_list(Yard.from_types([[*"ABAB"]]), today=day(1))
    for today in range(1, 13):
        kind = random_.choice("AB")
        ledger.add(Car(kind, random_.choice(["", f"N{today}"])), "1", today=day(today))
        if random_.random() < 0.5:
            ledger.edit("1/1", type=random_.choice("AB"), id=random_.choice(["", f"M{today}"]))
        if random_.random() < 0.6:
            pull(ledger, {ledger.yard().cars[-1].type: 1}, on=today)
        evenings.append(len(ledger.yard().cars))
    for first in range(1, 13, 2):
        last = random_.randint(first, 12)
        report = ledger.report(day(first), day(last))
        assert [row.cars for row in report.by_day] == evenings[first - 1 : last]
        assert (report.came, report.total.car_days) == (
            last - first + 1,
            sum(evenings[first - 1 : last]),
        )


def test_older_entries_are_not_read(ledger, monkeypatch):
    read, entries = [], Log.entries
    monkeypatch.setattr(Log, "entries", lambda *args: read.extend(found := entries(*args)) or found)
    ledger.report(day(7), day(10))
    assert {entry.day for entry in read} == {day(8)}


def test_a_yard_is_as_full_as_its_tighter_limit_and_has_no_percent_without_one(ledger):
    ledger.set_track(["1", "Shed"], length=20)
    assert ledger.report(day(10), day(10)).by_day[0].percent == 75
    ledger.set_track("2")
    assert ledger.report(day(10), day(10)).by_day[0].percent is None


@pytest.mark.parametrize(
    ("period", "said"),
    [
        (("March", None), "first day of the report is 'March'. Write a date like"),
        ((day(5), day(4)), "Give an earlier first day"),
        ((day(-9), day(0)), "begins on 2020-03-01"),
        ((day(11), day(12)), "ends on 2020-03-10"),
    ],
)
def test_a_period_that_cannot_be_reported_is_refused(ledger, period, said):
    with pytest.raises(InputError, match=said):
        ledger.report(*period, today=day(10))


def test_the_workbook_has_real_numbers_and_dates_and_a_row_for_each_stay(ledger):
    sheets = sheets_of(report_document(ledger.report(by="Owner", today=day(10)), "xlsx"))
    header, *rows = ([cell.value for cell in row] for row in sheets["Stays"])
    first = dict(zip(header, rows[1], strict=True))
    assert (first["Day in"].date(), first["Day out"].date()) == (day(-9), day(3))
    assert (first["Days"], first["Destination"], first["Owner"], len(rows)) == (
        12,
        "Hall",
        "Agri",
        5,
    )
    assert [cell.data_type for cell in sheets["By day"][1]] == ["d", *"nnnnnn"]
    cells = [cell for rows in sheets.values() for row in rows for cell in row if cell.value == ODD]
    assert [cell.data_type for cell in cells] == ["s", "s"]


def test_the_page_has_charts_and_keeps_text_as_text(ledger, page_of, tmp_path):
    ledger.report(day(1), day(100), by="Owner").write(tmp_path / "spring.html")
    page = page_of((tmp_path / "spring.html").read_bytes())
    assert [link[:18] for link in page.links] == ["data:image/svg+xml"] * 5
    assert ("script" in page.tags, ODD in page.text) == (False, True)
    assert "North, 2020-03-01 to 2020-06-08" in page.text


def test_the_command_prints_the_report_and_writes_all_files_or_none(ledger, tmp_path, monkeypatch):
    def run(line):
        return CliRunner().invoke(app, f"ledger report North.db --to 2020-03-10 {line}".split())

    monkeypatch.chdir(tmp_path)
    screen = " ".join(run("--by Owner -o a.xlsx -o a.json").stdout.split())
    assert re.search("By Owner .* Chem 1 1 0 4 4.0 - .* Cars 2 came and 2 left", screen)
    assert json.loads(run("--by Owner --json").stdout) == json.loads(Path("a.json").read_text())
    refused = run("-o b.xlsx -o b.csv")
    assert (refused.exit_code, Path("b.xlsx").exists()) == (2, False)
    assert "must end in one of .html, .xlsx, .json" in refused.stderr


def test_a_car_that_left_has_its_columns_though_version_1_did_not_log_them(ledger, monkeypatch):
    monkeypatch.setattr(recording, "noted_as_gone", lambda car, place, to: noted(car, place))
    pull(ledger, {"B": 2}, on=9)
    rows = ledger.report(day(9), day(9), by="Owner").by
    assert {row.value.lower(): row.gone for row in rows} == {"agri": 1, ODD: 1}
