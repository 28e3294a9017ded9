import json

import pytest
from files import as_csv, as_json, as_ods, as_xlsx, rows_of, sheets_of, types_of
from hypothesis import given, settings
from hypothesis import strategies as st

from railpull import InputError, InvalidPlanError, apply_plan, read_yard, solve


def test_all_other_rows_and_columns_stay_as_they_were(applied):
    before = (
        "sep=;\r\nGleise Süd\r\n\r\nGleis;Reihung;Gattung;Notiz\r\n1;W-01;B;=A1\r\n1;W-02;A;\r\n"
        '1;W-03;B;"a;\nb"\r\nX;7;"A"; zu\r\nX;7;A;\r\nSumme;;5;'
    )
    after = before.replace("1;W-02;A;\r\n1;W-03", "1;W-02")
    assert applied(before.encode("cp1252"), {"A": 1}, close=["X"]) == after.encode("cp1252")
    assert "totals" in applied.warnings[0].message


@pytest.mark.parametrize(
    ("before", "after", "reading"),
    [
        ("track,pos,type 1,1,A ,2,B 2,1,B", "track,pos,type 1,1,B 2,1,B", {}),
        ("track,pos,type 1,1,B 1,2,A 1,3,C", "track,pos,type 1,1,B 1,2,C", {"count_from": "rear"}),
        (
            "track,car,type,track,car,type 1,71,A,2,73,B 1,71,A,2,74,B 1,72,B,,,",
            "track,car,type,track,car,type 1,72,B,2,73,B ,,,2,74,B ,,,,,",
            {},
        ),
        ("yard,track,type North,1,B South,1,A", "yard,track,type North,1,B", {}),
        ("track,type 1,B 1, 1,A", "track,type 1,B 1,", {}),
        ("track,type 1, ,A ,B 2, ,B", "track,type 1, ,B 2, ,B", {}),
        ("track,pos,type 1,103,C 1,101,A 1,102,B", "track,pos,type 1,102,C 1,101,B", {}),
        (
            "track,pos,car,type 1,1,71,A 1,2,72,B 1,3,,",
            "track,pos,car,type 1,1,72,B 1,2,, 1,3,,",
            {},
        ),
        (
            "track,pos,type,hold,take,track,pos,type,take,hold 1,1,A,,,1,2,B,,x",
            "track,pos,type,hold,take,track,pos,type,take,hold 1,1,B,x,,,,,,",
            {},
        ),
        (
            "track,type,note,track,type,note 1,A,x,2,C,y 1,B,z,2,C,",
            "track,type,note,track,type,note 1,B,z,2,C,y ,,,2,C,",
            {},
        ),
    ],
)
def test_each_layout_closes_up(applied, before, after, reading):
    assert (
        applied(before.replace(" ", "\n").encode(), {"A": 1}, **reading).decode().split()
        == after.split()
    )


@pytest.mark.parametrize(
    ("before", "says"),
    [
        ("track,type,unit 1,B,7 1,A, 1,B,7", "two units called 7 now touch"),
        ("track,type,since 1,A,03.25.2026 1,B,03.04.2026", "Give date_order"),
        ("track,type, 1,A,legend 1,B,", '"legend" went with row 2'),
    ],
)
def test_what_changes_besides_gets_a_warning(applied, before, says):
    applied(before.replace(" ", "\n").encode(), {"A": 1})
    assert says in applied.warnings[0].message


def test_a_value_that_every_car_has_is_no_note(applied):
    applied(b"track,type,\n1,A,x\n1,B,y\n1,B,z\n", {"A": 1})
    assert applied.said == ""


def test_a_car_takes_all_its_keys_into_a_new_slot(applied):
    slots = [{"car": "71", "type": "A"}, {"car": "72", "type": "B", "hold": True}, {"car": None}]
    before = [{"track": 1, "pos": at, **slot} for at, slot in enumerate(slots, 1)]
    after = json.loads(applied(json.dumps(before).encode(), {"A": 1}, "json"))
    assert after[0] == {**before[1], "pos": 1}


def test_a_workbook_keeps_its_other_sheets(applied):
    data = as_xlsx(rows_of({"1": "AB"}), Notes=[["Call", 5]])
    sheets = sheets_of(applied(data, {"A": 1}, "xlsx"))
    values = {name: [[cell.value for cell in row] for row in rows] for name, rows in sheets.items()}
    assert values["Notes"] == [["Call", 5]]
    assert values["Yard"][1:] == [["1", 1, rows_of({"1": "AB"})[2][2], "B"]]


def test_json_keeps_its_other_keys(applied):
    before = {"day": 3, "stock": {"1": ["A", "B"], "2": ["A"], "3": []}}
    after = json.loads(applied(json.dumps(before).encode(), {"A": 2}, "json"))
    assert after == {"day": 3, "stock": {"1": ["B"], "2": [], "3": []}}


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize("form", [as_csv, as_json, as_xlsx, as_ods])
@settings(max_examples=max(settings().max_examples // 25, 2))
@given(rows=st.lists(st.text("ABC", min_size=1, max_size=5), min_size=1, max_size=4))
def test_just_the_pulled_cars_are_gone(tmp_path_factory, rows, form, ending):
    folder = tmp_path_factory.mktemp("apply")
    (folder / "yard").write_bytes(form(rows_of(dict(enumerate(["D", *rows], 1)))))
    yard = read_yard(folder / "yard")
    plan = solve(yard, {"A|B": sum(car.type in "AB" for car in yard.cars) // 2})
    apply_plan(folder / "yard", plan, folder / f"next.{ending}")
    assert list(read_yard(folder / f"next.{ending}").cars) == [
        c for c in yard.cars if c not in plan.cars
    ]


def test_the_input_is_replaced_only_on_request_and_only_once(tmp_path):
    (path := tmp_path / "yard.csv").write_bytes(as_csv(rows_of({"1": "AAB"})))
    plan = solve(read_yard(path), {"A": 1})
    with pytest.raises(InputError, match="overwrite=True"):
        apply_plan(path, plan, tmp_path / "." / "yard.csv")
    apply_plan(path, plan, path, overwrite=True)
    with pytest.raises(InvalidPlanError, match="no longer matches"):
        apply_plan(path, plan, path, overwrite=True)
    assert types_of(read_yard(path)) == {"1": ["A", "B"]}


def test_a_list_that_would_be_misread_is_not_written(applied):
    # With track 1 named only once, the car with no track would seem to stand on it.
    with pytest.raises(InputError, match="would be misread"):
        applied(b"track,car,type\n1,71,A\n1,72,B\n,73,C\n", {"A": 1})
