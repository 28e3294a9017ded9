"""In each layout and format, the list after a day's work reads as the yard after it."""

import json
from collections import Counter
from dataclasses import replace
from itertools import count, zip_longest

import pytest
from files import as_csv, as_ods, as_xlsx, number, types_of
from hypothesis import given, settings
from hypothesis import strategies as st

from railpull import Car, InputError, Track, apply_plan, park, read_yard, solve

TYPES = ["Eanos", "Falns", "Res"]
TITLE = ["Stock of the south works"]
OWN = ["position", "car", "type", "hold"]


def cells(at, car):
    return [at, car.id, car.type, "yes" if car.hold else ""]


def listed(cars):
    return [cells(at, car) for at, car in enumerate(cars, 1)]


def table(tracks):
    return [TITLE, ["track", *OWN], *([t, *row] for t in tracks for row in listed(tracks[t]))]


def named_once(tracks):
    title, header, *rows = table(tracks)
    return [title, header, *([track if at == 1 else "", at, *rest] for track, at, *rest in rows)]


def form(tracks):
    """Each track has seven numbered slots."""
    rows = [[t, *r] for t in tracks for r in listed(tracks[t] + [Car("")] * (7 - len(tracks[t])))]
    return [TITLE, ["track", *OWN], *rows]


def two_row_header(tracks):
    header = [["track", "position", "car", "car", ""], ["", "", "number", "type", "hold"]]
    return [TITLE, *header, *table(tracks)[2:]]


def five_cells(tracks):
    def split(track, at, car, *rest):
        return [track, at, car[:2], car[2:4], car[4:8], car[8:11], car[11:], *rest]

    header = ["track", "position", "car", "", "", "", "", "type", "hold"]
    return [TITLE, header, *(split(*row) for row in table(tracks)[2:])]


def repeated_rows(tracks):
    title, header, *rows = table(tracks)
    return [title, header, *(row for row in rows for _ in range(1 if row[2][-2] == "2" else 2))]


def headings(tracks):
    return [TITLE, OWN, *(row for t in tracks for row in ([f"Track {t}"], *listed(tracks[t])))]


def headings_over_headers(tracks):
    return [TITLE, *(row for t in tracks for row in ([f"Track {t}"], OWN, *listed(tracks[t]), []))]


def columns(tracks):
    cars = ([f"{car.id} {car.type}" for car in cars] for cars in tracks.values())
    return [TITLE, [f"Track {t}" for t in tracks], *zip_longest(*cars, fillvalue="")]


def column_groups(tracks):
    rows = zip_longest(*tracks.values(), fillvalue=Car(""))
    return [
        TITLE,
        [cell for t in tracks for cell in (f"Track {t}", "", "")],
        OWN[1:] * len(tracks),
        *([cell for car in row for cell in cells(0, car)[1:]] for row in rows),
    ]


def rows(tracks):
    cars = ([t, *(f"{car.id} {car.type}" for car in tracks[t])] for t in tracks)
    return [TITLE, ["track", 1, 2, 3, 4, 5], *cars]


def as_report(rows):
    lines = ["".join(f"{cell!s:16}" for cell in row).rstrip() for row in rows]
    return "\r\n".join(lines).encode()


def as_web_table(rows):
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>" for row in rows)
    return f"<html><table>{body}</table></html>".encode()


def as_xml_2003(rows):
    cell = '<Cell><Data ss:Type="String">{}</Data></Cell>'.format
    body = "".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in rows)
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">'
        f'<Worksheet ss:Name="Yard"><Table>{body}</Table></Worksheet></Workbook>'
    ).encode()


def sheets(tracks):
    return as_xlsx([TITLE], **{f"Track {t}": [OWN, *listed(cars)] for t, cars in tracks.items()})


def records(cars):
    return [dict(zip(OWN, row, strict=True)) for row in listed(cars)]


def nested_list(tracks):
    own = [{"name": t, "cars": records(cars)} for t, cars in tracks.items()]
    return json.dumps({"title": TITLE[0], "tracks": own}).encode()


def nested_map(tracks):
    own = {t: records(cars) for t, cars in tracks.items()}
    return json.dumps({"title": TITLE[0], "tracks": own}).encode()


def written(layout, write, ending):
    name = f"{layout.__name__}-{write.__name__}"
    return pytest.param(lambda tracks: write(layout(tracks)), ending, id=name)


ROW_FOR_EACH_CAR = (
    *(table, named_once, form, two_row_header, five_cells, repeated_rows),
    *(headings, headings_over_headers),
)
TAKE_PARKINGS = [
    *(written(layout, as_csv, "csv") for layout in ROW_FOR_EACH_CAR),
    *(written(layout, as_xlsx, "xlsx") for layout in ROW_FOR_EACH_CAR),
    *(written(layout, as_report, "txt") for layout in (table, named_once, headings)),
    *(written(table, write, "xlsx") for write in (as_ods, as_web_table, as_xml_2003)),
    written(headings, as_web_table, "csv"),
    (nested_list, "json"),
    (nested_map, "json"),
]
OTHERS = [
    *(written(layout, as_csv, "csv") for layout in (columns, column_groups, rows)),
    *(written(layout, as_xlsx, "xlsx") for layout in (columns, column_groups, rows)),
    (sheets, "xlsx"),
]
kinds = st.lists(st.sampled_from(TYPES), min_size=1, max_size=5)
yards = st.lists(kinds, min_size=2, max_size=4)
few = settings(max_examples=max(settings().max_examples // 25, 1))


def tracks_of(kinds):
    """One car is held, so the yard never runs empty."""
    serials = count(1)
    tracks = {
        f"S-{at}": [Car(kind, number(next(serials))) for kind in row]
        for at, row in enumerate(kinds, 1)
    }
    tracks["S-1"][-1] = Car("Zas", tracks["S-1"][-1].id, hold=True)
    return tracks


def standing(yard):
    return {
        track.name: [("".join(filter(str.isdigit, c.id)), c.type, c.hold) for c in track.cars]
        for track in yard.tracks
        if track.cars
    }


def pull(yard, random):
    free = [car.type for car in yard.cars if car.type in TYPES]
    plan = solve(yard, Counter(random.sample(free, random.randint(0, len(free)))))
    return plan, [car.id for car in plan.cars if random.random() < 0.2]


def run_days(folder, data, ending, days):
    """Each of the days gives a plan for the yard, and the cars that are left."""
    (path := folder / "yard").write_bytes(data)
    yard = read_yard(path)
    for at, day in enumerate(days):
        plan, left = day(yard)
        said = apply_plan(path, plan, path := folder / f"day{at}.{ending}", left=left)
        yard = read_yard(path)
        assert standing(yard) == standing(plan.yard.after(plan, left=left))
        assert not [notice for notice in said if "nothing else" in notice.message]


@pytest.mark.parametrize(("write", "ending"), OTHERS)
@few
@given(kinds=yards, random=st.randoms(use_true_random=False))
def test_pulls_take_away_their_cars(tmp_path_factory, write, ending, kinds, random):
    days = [lambda yard: pull(yard, random)] * 2
    run_days(tmp_path_factory.mktemp("days"), write(tracks_of(kinds)), ending, days)


@pytest.mark.parametrize(("write", "ending"), TAKE_PARKINGS)
@few
@given(kinds=yards, random=st.randoms(use_true_random=False))
def test_pulls_and_parkings_follow_each_other(tmp_path_factory, write, ending, kinds, random):
    tracks = tracks_of(kinds)

    def arrive(yard):
        cars = {track.name: track.cars for track in yard.tracks}
        rooms = [Track(t, cars.get(t, ()), capacity=len(cars.get(t, ())) + 3) for t in tracks]
        train = [Car(random.choice(TYPES), number(100 + n)) for n in range(random.randint(1, 6))]
        return park(replace(yard, tracks=rooms), train), ()

    days = [lambda yard: pull(yard, random), arrive, lambda yard: pull(yard, random)]
    run_days(tmp_path_factory.mktemp("days"), write(tracks), ending, days)


TRACKS = tracks_of([["Eanos", "Res", "Res"], ["Eanos"]])


@pytest.mark.parametrize("layout", [headings, headings_over_headers, table, repeated_rows])
@pytest.mark.parametrize(("write", "ending"), [(as_csv, "csv"), (as_report, "txt")])
def test_a_text_file_is_as_if_the_cars_had_never_been_there(applied, layout, write, ending):
    tracks = tracks_of([["Res", "Res", "Eanos", "Res"], ["Res"]])
    after = {**tracks, "S-1": tracks["S-1"][:2] + tracks["S-1"][3:]}
    new = applied(write(layout(tracks)), {"Eanos": 1}, ending)
    assert new.splitlines() == write(layout(after)).splitlines()


def test_nested_json_keeps_an_emptied_track_and_its_other_keys(applied):
    after = {"S-1": TRACKS["S-1"][1:], "S-2": []}
    new = applied(nested_list(TRACKS), {"Eanos": 2}, "json")
    assert json.loads(new) == json.loads(nested_list(after))


def test_sheets_that_a_csv_cannot_hold_become_one_table(applied):
    new = applied(sheets(TRACKS), {"Res": 1}, "csv")
    assert types_of(read_yard(new)) == {"S-1": ["Eanos", "Zas"], "S-2": ["Eanos"]}
    assert "the new list is a plain table" in applied.said


def test_a_list_is_never_replaced_by_one_that_has_only_its_values(tmp_path):
    before = b",1,2,3\nS-1,Eanos,Res\nS-2,Res,Eanos\n"
    (path := tmp_path / "yard.csv").write_bytes(before)
    plan = solve(read_yard(path), {"Eanos": 2, "Res": 1})
    with pytest.raises(InputError, match="under another name"):
        apply_plan(path, plan, path, overwrite=True)
    assert (path.read_bytes(), len(list(tmp_path.iterdir()))) == (before, 1)
    apply_plan(path, plan, tmp_path / "next.csv")
    assert [car.type for car in read_yard(tmp_path / "next.csv").cars] == ["Res"]


@pytest.mark.parametrize("write", [as_ods, as_web_table, as_xml_2003])
def test_a_format_that_is_only_read_is_refused_with_a_remedy_that_works(applied, write):
    with pytest.raises(InputError, match=r"only read, so .* must end in \.xlsx or \.csv"):
        applied(write(table(TRACKS)), {"Res": 1}, "xls")
    assert len(read_yard(applied(write(table(TRACKS)), {"Res": 1}, "xlsx")).cars) == 3
    assert "not its formulas" in applied.said


@pytest.mark.parametrize("data", [as_csv(columns(TRACKS)), sheets({**TRACKS, "S-3": []})])
def test_a_parking_that_a_layout_cannot_take_points_to_the_ledger(parked, data):
    with pytest.raises(InputError, match="railpull ledger import"):
        parked(data, "S-3", [Car("Res", number(9))], "xlsx")
