"""A yard reads back equal from any supported form, and no bytes at all can crash the reader."""

import datetime

import pytest
from files import as_csv, as_json, as_ods, as_xls, as_xlsx, number, rows_of
from hypothesis import given
from hypothesis import strategies as st

from railpull import Car, InputError, Order, Track, Yard, read_order, read_yard

LANGUAGES = [
    ("track position car type length since hold", "yes", "no", "S-", "cp1252"),
    ("Gleis-Nr Reihung Wagennummer Gattung LüP Eingang gesperrt", "ja", "nein", "Süd ", "cp1252"),
    ("voie rang wagon série longueur arrivée bloqué", "oui", "non", "Dépôt ", "cp1252"),
    ("spoor positie wagennummer type lengte aankomst geblokkeerd", "ja", "nee", "K", "cp1252"),
    ("tor Lp. wagon seria długość przyjazd blokada", "tak", "nie", "Łódź ", "cp1250"),
    ("путь позиция вагон род длина прибытие запрет", "да", "нет", "Парк ", "cp1251"),
    ("股道 序号 车号 车型 长度 扣车日期 锁定", "是", "否", "存", "gb18030"),
]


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
        data = rng.choice([as_xlsx, as_xls, as_ods])(laid_out(rng, header, rows))
    else:
        encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", code_page])
        line_end = rng.choice(["\n", "\r\n", "\r"])
        data = as_csv(laid_out(rng, header, rows), rng.choice(",;\t|"), encoding, line_end)
    assert read_yard(data) == yard


SAMPLES = [form(rows_of({"1": "AB", "2": "BAC"})) for form in (as_csv, as_json, as_xlsx)]
PIECES = [*"track type car pos 1 2 A Total \" ' , , ; \t | [ ] { } : sep= ß".split(" "), "\n", "\r"]


@st.composite
def damaged(draw):
    data = bytearray(SAMPLES[draw(st.integers(0, 2))])
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(data)))
        data[at : at + draw(st.integers(0, 3))] = draw(st.binary(max_size=3))
    return bytes(data)


@pytest.mark.parametrize(("read", "result"), [(read_yard, Yard), (read_order, Order)])
@given(
    st.binary(max_size=200)
    | damaged()
    | st.lists(st.sampled_from(PIECES)).map(lambda words: f"track,type\n{''.join(words)}".encode())
)
def test_any_bytes_give_a_result_or_a_clean_error(read, result, data):
    try:
        assert isinstance(read(data), result)
    except InputError as error:
        assert "the file" in str(error)
