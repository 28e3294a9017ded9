import csv
import datetime
import io
import json
import os
import xml.etree.ElementTree as ET

import pytest
from files import number, sheets_of

from railpull import (
    Car,
    Costs,
    InputError,
    Rules,
    Track,
    Yard,
    park,
    read_settings,
    solve,
    write_plan,
)
from railpull._files import write_atomically
from railpull._report.documents import MEDIA_TYPES, document

TAG, FORMULA = "<script>x</script>&\x07", "=1+1"


@pytest.fixture
def plan():
    cars = [
        Car("Zas", "HELD 1", hold=True, length=10),
        Car(FORMULA, number(1), length=15.5),
        Car(FORMULA, "+007", length=15.5),
        Car("Zas", "FIXED 1", immovable=True),
    ]
    return solve(Yard([Track(TAG, cars)]), {FORMULA: 2}, costs=Costs(10, 25, unit="<min>"))


def test_the_printed_list_is_complete_and_self_contained(plan, page_of):
    page = page_of(document(plan, "html"))
    for words in ("2 cars in 3 steps", "count from the head", "2 cars, 31 m"):
        assert words in page.text
    assert (page.tags.count("input"), page.links) == (3, [])
    assert "script" not in page.tags
    assert "<script>x</script>&" in page.text


def test_the_picture_is_valid_xml_with_names_as_text(plan):
    picture = ET.fromstring(document(plan, "svg"))
    assert not [element for element in picture.iter() if element.tag.endswith("script")]
    assert "<script>x</script>&" in "".join(picture.itertext())


def test_a_long_track_wraps_in_the_picture():
    plan = solve(Yard.from_types([["A", "B"] * 1500]), {"A": 1})
    assert int(ET.fromstring(document(plan, "svg")).get("width")) < 1200


def test_no_cell_of_the_workbook_is_a_formula_and_numbers_stay_text(plan):
    cells = [c for rows in sheets_of(document(plan, "xlsx")).values() for r in rows for c in r]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {FORMULA, number(1), "+007"} <= {cell.value for cell in cells}


def test_text_that_looks_like_the_workbooks_own_markup_stays_text():
    plan = solve(Yard.from_types([["<r>&</r>"]]), {"<r>&</r>": 1})
    assert sheets_of(document(plan, "xlsx"))["Consist"][1][2].value == "<r>&</r>"


def test_no_cell_of_the_csv_is_a_formula(plan):
    rows = csv.DictReader(io.StringIO(document(plan, "csv").decode("utf-8-sig")))
    assert [(r["car"], r["type"]) for r in rows] == [(number(1), "'=1+1"), ("'+007", "'=1+1")]


@pytest.mark.parametrize("kind", MEDIA_TYPES)
def test_held_and_immovable_cars_are_marked_in_every_output(plan, kind, tmp_path):
    write_plan(plan, path := tmp_path / f"plan.{kind.upper()}")
    if kind == "xlsx":
        text = " ".join(str(c.value) for row in sheets_of(path.read_bytes())["Moves"] for c in row)
    else:
        text = path.read_text("utf-8")
    for words in ("held 1", "fixed 1", "immovable"):
        assert words in text.lower()


def test_the_saved_plan_has_format_1(plan):
    saved = json.loads(document(plan, "json"))
    assert (
        saved.items() >= {"format": 1, "status": "optimal", "cost": 25, "lower_bound": 25}.items()
    )
    (block,) = saved["blocks"]
    assert block.items() >= {"track": TAG, "end": "head", "first": 2, "last": 3, "cost": 25}.items()
    assert block["cars"][0] == {"id": number(1), "type": FORMULA, "position": 2}


def test_write_plan_takes_a_parking_and_a_language(tmp_path):
    settings = read_settings(b'language = "fr"')
    parking = park(Yard.from_types([["A"]]), [Car("B")])
    write_plan(parking, tmp_path / "sheet.html", **settings.writing)
    assert "voie de réception" in (tmp_path / "sheet.html").read_text("utf-8")


def test_write_plan_refuses_what_it_cannot_write(plan, tmp_path):
    with pytest.raises(InputError, match="Give a Plan or a Parking, not Yard"):
        write_plan(plan.yard, tmp_path / "plan.html")
    with pytest.raises(InputError, match=r"language.*Choose from: en"):
        write_plan(plan, tmp_path / "plan.json", language="German")
    with pytest.raises(InputError, match="name of the file"):
        write_plan(plan, None)
    assert list(tmp_path.iterdir()) == []


def test_the_workbook_lists_every_overdue_car_that_stays():
    yard = Yard([Track("1", [Car("A", since=datetime.date(2026, 1, 1))] * 14)])
    plan = solve(yard, {"A": 1}, rules=Rules(max_wait=9, today="2026-02-01"))
    rows = sheets_of(document(plan, "xlsx"))["Overdue"][1:]
    assert [(row[3].value, row[4].value) for row in rows] == [(at, 31) for at in range(2, 15)]


def test_an_unknown_ending_lists_the_known_ones(plan, tmp_path):
    with pytest.raises(InputError, match=r"\.html, \.svg.*print the \.html"):
        write_plan(plan, tmp_path / "plan.pdf")


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "yard.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(path, b"new")
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])
