"""A yard reads back equal from any supported form and layout."""

import datetime
import json
from itertools import zip_longest

import pytest
from files import (
    as_csv,
    as_html,
    as_json,
    as_ods,
    as_report,
    as_xls,
    as_xlsx,
    as_xml_2003,
    number,
)
from hypothesis import given, settings
from hypothesis import strategies as st

from railpull import Car, Track, Yard, read_yard

LANGUAGES = [
    ("track position car type length since hold", "yes", "no", "S-", "cp1252"),
    ("Gleis-Nr Reihung Wagennummer Gattung LüP Eingang gesperrt", "ja", "nein", "Süd ", "cp1252"),
    ("voie rang wagon série longueur arrivée bloqué", "oui", "non", "Dépôt ", "cp1252"),
    ("spoor positie wagennummer type lengte aankomst geblokkeerd", "ja", "nee", "K", "cp1252"),
    ("tor Lp. wagon seria długość przyjazd blokada", "tak", "nie", "Łódź ", "cp1250"),
    ("путь позиция вагон род длина прибытие запрет", "да", "нет", "Парк ", "cp1251"),
    ("股道 序号 车号 车型 长度 扣车日期 锁定", "是", "否", "存", "gb18030"),
]
TYPES = ["Eanos", "Zas", "C70E", "NX17BK", "Rs"]


def random_yard(rng, prefix):
    serials = iter(range(1000))
    return Yard(
        Track(
            f"{prefix}{name}",
            [
                Car(
                    rng.choice(["Eanos", "Zas", "C70E", "Tank car", "12", ""]),
                    number(next(serials)),
                    length=rng.choice([15.74, 12.0, None]),
                    since=datetime.date(2026, 1, 1) + datetime.timedelta(rng.randrange(300)),
                    hold=rng.random() < 0.2,
                )
                for _ in range(rng.randint(1, 5))
            ],
        )
        for name in sorted(rng.sample(range(1, 14), rng.randint(1, 4)))
    )


def laid_out(rng, header, rows):
    """The rows as a person might keep them."""
    if rng.random() < 0.4:
        rows = rng.sample(rows, len(rows))
    elif rng.random() < 0.5:
        names = [None, *(row[0] for row in rows)]
        rows = [["" if row[0] == names[at] else row[0], *row[1:]] for at, row in enumerate(rows)]
    title = [["Yard list", "", "21.12.2026"], []] * (rng.random() < 0.5)
    cut = rng.randint(0, len(rows))
    between = rng.choice([[], [[]], [header], [*title, header]])
    total = [["Total", "", "", len(rows)]] * (rng.random() < 0.3)
    margin = [""] * rng.choice([0, 0, 2])
    return [margin + row for row in [*title, header, *rows[:cut], *between, *rows[cut:], *total]]


@given(st.randoms(use_true_random=True), st.sampled_from(["csv"] * 4 + ["json", "book"]))
def test_a_yard_reads_back_equal(rng, form):
    headers, yes, no, prefix, code_page = rng.choice(LANGUAGES)
    yard = random_yard(rng, prefix)
    position = rng.choice([int, float, "{}.".format, "W-{:03}".format, lambda at: 10 * at + 90])
    date = rng.choice([str, lambda day: day, "{:%d.%m.%Y}".format, "{:%d %b %y}".format])
    decimal, empty = rng.choice(".,"), rng.choice(["", "NULL", "n/a", "-"])
    header = [rng.choice([str, str.upper, " {} ".format])(word) for word in headers.split()]
    rows = [
        [
            *(track.name, position(at), car.id, car.type or empty),
            str(car.length or empty).replace(".", decimal),
            date(car.since),
            rng.choice([yes, "x", 1] if car.hold else [no, empty, 0]),
        ]
        for track in yard.tracks
        for at, car in enumerate(track.cars, 1)
    ]
    if form == "json":
        data = as_json([header, *rng.sample(rows, len(rows))])
    elif form == "book":
        data = rng.choice([as_xlsx, as_xls, as_ods, as_html, as_xml_2003])(
            laid_out(rng, header, rows)
        )
    else:
        encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", code_page])
        line_end = rng.choice(["\n", "\r\n", "\r"])
        data = as_csv(laid_out(rng, header, rows), rng.choice(",;\t|"), encoding, line_end)
    assert read_yard(data).tracks == yard.tracks


def cells_of(track):
    return [[at, car.id, car.type] for at, car in enumerate(track.cars, 1)]


def under_headings(rng, yard, words):
    repeated, rows = rng.random() < 0.5, []
    label = rng.choice([f"{words[0]} {{}}", f"{words[0]}: {{}} (450 m)", "{}"])
    for track in yard.tracks:
        rows += [[label.format(track.name)], *[words[1:]] * repeated, *cells_of(track)]
        rows += [[]] * rng.randrange(2)
    return [*[words[1:]] * (not repeated), *rows]


def in_columns(rng, yard, words):
    names = [f"{words[0]} {track.name}" for track in yard.tracks]
    if rng.random() < 0.5:
        columns = [[f"{car.id} {car.type}" for car in track.cars] for track in yard.tracks]
        return [names, *map(list, zip_longest(*columns, fillvalue=""))]
    across = zip_longest(*map(cells_of, yard.tracks), fillvalue=[""] * 3)
    top = [cell for name in names for cell in (name, "", "")]
    return [top, words[1:] * len(names), *([c for car in cars for c in car] for cars in across)]


def in_rows(rng, yard, words):
    if rng.random() < 0.5:
        rows = [[t.name, *(f"{car.type} {car.id}" for car in t.cars)] for t in yard.tracks]
        return [[words[0], *range(1, 6)], *rows]
    rows = [[t.name, *(cell for car in t.cars for cell in (car.id, car.type))] for t in yard.tracks]
    return [[words[0], *(f"{word} {at}" for at in range(1, 6) for word in words[2:])], *rows]


def as_table(rng, yard, words):
    return [words, *([t.name, *cells] for t in yard.tracks for cells in cells_of(t))]


def as_sheets(rng, yard, words):
    return as_xlsx([], **{track.name: [words[1:], *cells_of(track)] for track in yard.tracks})


def as_nested(rng, yard, words):
    cars = {
        t.name: [dict(zip(words[1:], c, strict=True)) for c in cells_of(t)] for t in yard.tracks
    }
    records = [{rng.choice([words[0], "name"]): name, "cars": own} for name, own in cars.items()]
    return json.dumps(rng.choice([cars, records, {"day": 1, "tracks": records}])).encode()


@pytest.mark.parametrize(
    "layout", [under_headings, in_columns, in_rows, as_table, as_sheets, as_nested]
)
@settings(max_examples=settings().max_examples // 5)
@given(st.randoms(use_true_random=True))
def test_each_layout_reads_back_equal(layout, rng):
    headers, _, _, prefix, _ = rng.choice(LANGUAGES)
    serials = iter(range(1000))
    yard = Yard(
        Track(
            f"{prefix}{name}",
            [Car(rng.choice(TYPES), number(next(serials))) for _ in range(rng.randint(1, 5))],
        )
        for name in sorted(rng.sample(range(1, 14), rng.randint(2, 4)))
    )
    data = layout(rng, yard, headers.replace("-Nr", "").split()[:4])
    if not isinstance(data, bytes):
        forms = [as_csv] * 6 + [as_html, as_xml_2003, as_xlsx, as_xls, as_ods]
        printable = layout in (as_table, under_headings) and prefix != "存"
        data = rng.choice(forms + [as_report] * 6 * printable)(data)
    assert read_yard(data) == yard
