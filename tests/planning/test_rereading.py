"""A plan carries how its list was read."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner
from files import as_csv, as_xlsx, rows_of, types_of

from railpull import InputError, InvalidPlanError, apply_plan, read_plan, read_yard, solve
from railpull._cli.app import app

ROWS = rows_of({"1": "AB", "2": "BB"})
ODD = [["Wo", "Nr", "Was"], ["Łódź", "71", "A"], ["Łódź", "72", "B"]]
CHOICES = "--column track=Wo --column car=Nr --column type=Was --encoding cp1250"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(line, code=0):
    result = CliRunner().invoke(app, line.split(), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result.stderr


def test_apply_edits_the_sheet_that_was_planned_and_never_another():
    Path("week.xlsx").write_bytes(as_xlsx(ROWS, Monday=ROWS))
    run("plan week.xlsx --sheet Yard --want A=1 -o plan.json")
    run("apply week.xlsx plan.json -o week.xlsx --overwrite")
    assert "no longer matches" in run("apply week.xlsx plan.json -o week.xlsx --overwrite", 1)
    assert types_of(read_yard("week.xlsx", sheet="Monday"))["1"] == ["A", "B"]
    assert types_of(read_yard("week.xlsx", sheet="Yard"))["1"] == ["B"]


def test_the_library_reads_the_list_as_it_was_read_for_the_plan():
    Path("week.xlsx").write_bytes(as_xlsx(ROWS, Monday=ROWS))
    plan = solve(read_yard("week.xlsx", sheet="Yard", count_from="rear"), {"A": 1})
    apply_plan("week.xlsx", plan, "next.xlsx")
    assert types_of(read_yard("next.xlsx", sheet="Yard"))["1"] == ["B"]
    with pytest.raises(InvalidPlanError):
        apply_plan("week.xlsx", plan, "next.xlsx", count_from="head")


def test_columns_encoding_and_date_order_need_not_be_given_again():
    Path("odd.csv").write_bytes(as_csv(ODD, encoding="cp1250"))
    run(f"plan odd.csv {CHOICES} --date-order day-first --want A=1 -o plan.json")
    saved = json.loads(Path("plan.json").read_text("utf-8"))
    assert (saved["format"], saved["settings"]["date-order"]) == (1, "day-first")
    run("check odd.csv plan.json")
    run("apply odd.csv plan.json -o next.csv")
    assert Path("next.csv").read_bytes() == as_csv(ODD[::2], encoding="cp1250")


def test_a_plan_is_checked_against_a_file_with_other_headers_and_another_encoding():
    Path("odd.csv").write_bytes(as_csv(ODD, encoding="cp1250"))
    Path("other.csv").write_bytes(as_csv([["track", "car", "type"], *ODD[1:]]))
    run(f"plan odd.csv {CHOICES} --want A=1 -o plan.json")
    assert "Its own headers are used" in run("check other.csv plan.json")


def test_a_plan_is_checked_against_a_file_that_lacks_its_sheet():
    Path("week.xlsx").write_bytes(as_xlsx(ROWS, Monday=ROWS))
    run("plan week.xlsx --sheet Monday --want A=1 -o plan.json")
    for name, data in {"one.xlsx": as_xlsx(ROWS), "one.csv": as_csv(ROWS)}.items():
        Path(name).write_bytes(data)
        assert "Monday" not in run(f"check {name} plan.json")
    Path("two.xlsx").write_bytes(as_xlsx(ROWS, Tuesday=ROWS))
    assert "no sheet Monday" in run("check two.xlsx plan.json")


def test_a_parking_is_not_read_as_a_pull():
    Path("yard.csv").write_bytes(as_csv(ROWS))
    Path("parking.json").write_text('{"format": 1, "kind": "parking", "train": []}')
    with pytest.raises(InputError, match="read_parking"):
        read_plan("parking.json", read_yard("yard.csv"))
