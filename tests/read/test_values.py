import datetime

import pytest
from files import as_csv

from railpull import InfeasibleError, InputError, Rules, read_yard, solve
from railpull._model.yard import CAR_FIELDS


def column(header, *values, **options):
    rows = [["track", "type", header], *(["1", "A", value] for value in values)]
    return read_yard(as_csv(rows), **options)


@pytest.mark.parametrize(
    "spellings",
    [
        ("31 80 537 7 614-8", "318053776148"),
        ("21 RIV 80 DB 577 1 151-5", "2180 5771 151-5"),
        ("CN 020035", "cn20035"),
        ('="318053776148"', "318053776148.0"),
    ],
)
def test_a_car_listed_twice_names_both_rows(spellings):
    with pytest.raises(InputError, match=r"rows 2 and 3: car .* is listed twice"):
        read_yard(as_csv([["track", "type", "car"], *zip("11", "AB", spellings, strict=True)]))


def test_numbers_are_kept_as_typed_and_found_in_any_spelling():
    yard = column("car", "31 80 537 7 614-8", "CN 020035")
    plan = solve(yard, {"A": 1}, rules=Rules(hold="318053776148", take="CN20035"))
    assert [car.id for car in plan.cars] == ["CN 020035"]
    assert yard.warnings == ()


def test_a_mark_goes_with_its_number():
    yard = read_yard(b"Track,Road,Number,Kind\n1,CN,20035,A\n1,UP,20035,A\n")
    assert [car.id for car in yard.cars] == ["CN 20035", "UP 20035"]


def test_a_wrong_check_digit_is_a_warning():
    (warning,) = column("car", "31 51 537 6 204-3").warnings
    assert (warning.kind, warning.row) == ("check digit", 2)


@pytest.mark.parametrize("rounded", ["3.18054E+11", "3,18E+11", "318054000000"])
def test_a_rounded_number_is_an_error(rounded):
    with pytest.raises(InputError, match="rounded by a spreadsheet"):
        column("car", rounded)


@pytest.mark.parametrize(
    ("header", "value", "length", "unit"),
    [
        ("LüP", "15,74", 15.74, ""),
        ("Länge (m)", "15.74 m", 15.74, "m"),
        ("LüP [mm]", "15.740", 15.74, "m"),
        ("length", "15 740 mm", 15.74, "m"),
        ("length_ft", "52.5", 52.5, "ft"),
        ("length", "60'", 60, "ft"),
        ("length", "40", 40, ""),
        ("length", "59' 6\"", 59.5, "ft"),
        ("length", "59 ft 3 in", 59.25, "ft"),
        ("length", "59′-4 1/2″", 59.375, "ft"),
        ("length (ft)", "59-06", 59.5, "ft"),
        ("length", "15740", 15740, ""),
    ],
)
def test_lengths(header, value, length, unit):
    yard = column(header, value)
    assert (yard.cars[0].length, yard.length_unit) == (length, unit)


@pytest.mark.parametrize(
    "value",
    "2026-03-04T07:30:00Z|2026/3/4|2026年3月4日|20260304|04.03.2026 07:30|4.3.26|46085|4 Mar 2026"
    "|March 4, 2026|04-Mar-26|Mittwoch, 4. März 2026|4 марта 2026".split("|"),
)
def test_dates(value):
    assert column("since", value).cars[0].since == datetime.date(2026, 3, 4)


def test_the_column_decides_between_day_and_month():
    assert column("since", "03/04/2026", "13/04/2026").cars[0].since.month == 4
    assert column("since", "03/04/2026", "04/13/2026").cars[0].since.month == 3
    assert column("since", "03/04/2026", date_order="month-first").cars[0].since.month == 3


@pytest.mark.parametrize(
    ("header", "values", "rule", "says"),
    [
        ("since", ["03/04/2026"], {"prefer": "oldest"}, "row 2: .*date_order="),
        ("since", ["13/04/2026", "04/13/2026"], {"prefer": "oldest"}, "mix the order"),
        ("since", ["31.02.2026"], {"prefer": "oldest"}, "row 2: .* not a date"),
        ("length", ["long"], {"rules": Rules(lead_length=99)}, "row 2: .* not a length"),
        ("length", ["15", ""], {"rules": Rules(lead_length=99)}, "none for 1/2"),
    ],
)
def test_a_bad_value_is_an_error_only_once_a_rule_needs_it(header, values, rule, says):
    yard = column(header, *values)
    assert solve(yard, {"A": 1}).cost == 1
    with pytest.raises(InputError, match=says):
        solve(yard, {"A": 1}, **rule)


def test_a_flag_must_be_yes_or_no():
    with pytest.raises(InputError, match=r'row 3: "customs" under Hold is neither.*columns='):
        column("Hold", "x", "customs")
    assert not column("Hold", "customs", columns={"hold": ""}).cars[0].hold


@pytest.mark.parametrize("header", ["bad order", "Schadwagen"])
def test_a_damaged_car_is_not_held(header):
    assert not column(header, "yes").cars[0].hold


def test_units_come_from_either_header():
    assert [car.unit for car in column("kernel", "u1", "U1", "0", "").cars] == ["U1", "U1", "", ""]


def test_a_list_of_tracks_gives_ends_and_extra_costs():
    data = b"track,type\nS-1,A\nS-2,A\nT,A\n"
    yard = read_yard(data, tracks=b"Track;Ends;Extra cost\ns-*;both;0,5\nU;head;\n")
    assert [(t.ends, t.extra_cost) for t in yard.tracks] == [("both", 0.5)] * 2 + [("head", 0)] * 2
    ends = [t.ends for t in read_yard(data, tracks=b"track,ends\nT,head\n*,both\n").tracks]
    assert ends == ["both", "both", "head"]
    for listing, says in (
        (b"track,extra_cost\nT,2,5\n", "row 2: it has more cells"),
        (b"track,ends\nT,rear\n", 'row 2: ends is "rear"'),
        (b"track,extra_cost\nT,-1\n", "row 2: the extra cost"),
        (b"track,ends\nT,head\nT,both\n", "row 3: track T is listed again"),
        (b"track,name\nT,x\n", "ends, extra_cost, capacity, .* or closed"),
    ):
        with pytest.raises(InputError, match=says):
            read_yard(data, tracks=listing)


@pytest.mark.parametrize(
    "header",
    [
        "reason,remark",
        "Sperrgrund,Bemerkung",
        "motif,remarque",
        "reden,opmerking",
        "powód,uwagi",
        "причина,примечание",
        "原因,备注",
    ],
)
def test_a_car_keeps_its_reason_its_remarks_and_its_other_cells(header):
    text = f"track,type,hold,{header},note,Owner,Load\n1,A,x,bogie,do not kick,leaks,DB,\n"
    (car,) = read_yard(text.encode()).cars
    assert (car.reason, car.remark) == ("bogie", "do not kick; leaks")
    assert car.other == (("Owner", "DB"),)


def test_only_the_first_of_many_unknown_names_get_a_suggestion():
    yard = read_yard(b"track,type\nNorth,Eanos\n", close=[f"North{at}" for at in range(99)])
    assert sum("Did you mean North?" in warning.message for warning in yard.warnings) == 20
    with pytest.raises(InfeasibleError) as caught:
        solve(yard, {f"Eanos{at}": 1 for at in range(99)})
    assert sum("Did you mean Eanos?" in line.reason for line in caught.value.shortages) == 20


def test_every_field_of_a_car_is_read_under_its_own_name():
    cells = {str: "x 1", float: "15.5", bool: "yes", datetime.date: "2026-01-02"}
    values = {str: "x 1", float: 15.5, bool: True, datetime.date: datetime.date(2026, 1, 2)}
    rows = zip(
        ("track", "1"), *((field.column, cells[field.kind]) for field in CAR_FIELDS), strict=True
    )
    (car,) = read_yard(as_csv(rows)).cars
    assert all(getattr(car, field.name) == values[field.kind] for field in CAR_FIELDS)
