import pytest
from files import as_xlsx, refusal_of, rows_of, types_of, warnings_of

from railpull._read.cells.source import Source
from railpull._read.rereading import read_as_before

OLD, NEW, NOTES = rows_of({"1": "AB"}), rows_of({"1": "B"}), [["call the shop"]]


def workbook(**sheets):
    return Source("days.xlsx", as_xlsx(NOTES, **sheets))


def test_a_remembered_sheet_is_refused_once_there_is_a_newer_one():
    source, before = workbook(Mon=OLD, Tue=NEW), {"sheet": "Mon"}
    assert "Give --sheet Tue if" in refusal_of(read_as_before, source, before, {}, ["Mon"])
    for sheet, types in (("Tue", ["B"]), ("Mon", ["A", "B"])):
        yard = read_as_before(source, before, {"sheet": sheet}, ["Mon"]).yard
        assert (types_of(yard), yard.warnings) == ({"1": types}, ())


def test_it_is_only_doubted_where_the_earlier_sheets_are_not_known():
    yard = read_as_before(workbook(Mon=OLD, Tue=NEW), {"sheet": "Mon"}, {}).yard
    assert "there is also Tue now" in warnings_of(yard)


@pytest.mark.parametrize("other", [{"Tue": NEW}, {"Phones": NOTES}])
def test_a_known_sheet_or_one_with_no_cars_is_no_newer_list(other):
    yard = read_as_before(workbook(Mon=OLD, **other), {"sheet": "Mon"}, {}, ["Mon", "Tue"]).yard
    assert [notice.kind for notice in yard.warnings] == ["as before"]


def test_other_sheets_are_mentioned_only_when_they_change():
    first = read_as_before(workbook(Mon=OLD), {}, {}).yard
    sheets = first.reading.sheets
    assert "There is also" in warnings_of(first)
    assert read_as_before(workbook(Mon=NEW), {}, {}, sheets).yard.warnings == ()
    assert "Tue" in warnings_of(read_as_before(workbook(Mon=OLD, Tue=NEW), {}, {}, sheets).yard)


def test_a_refusal_names_the_remembered_settings():
    source, before = Source("new.csv", b"track,type\n1,A\n"), {"column": ["track=Line"]}
    said = refusal_of(read_as_before, source, before, {})
    assert "with --column track=Line. For a new layout, give --afresh" in said
