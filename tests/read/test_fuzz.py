"""Whatever is done to a file, reading it gives a result or a clean error."""

import json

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
    rows_of,
    with_part,
)
from hypothesis import given
from hypothesis import strategies as st

from railpull import InputError, Order, Yard, read_order, read_train, read_yard

ROWS = rows_of({"1": "AB", "2": "BAC"})
NESTED = {"tracks": [{"name": 1, "capacity": 4, "cars": [{"type": "A"}, {"type": "B"}]}]}
FORMS = (as_csv, as_json, as_xlsx, as_xls, as_html, as_xml_2003, as_report)
FILES = [*(form(ROWS) for form in FORMS), json.dumps(NESTED).encode()]
XLSX, ODS = as_xlsx([*ROWS, ["=A1", "#REF!"]]), as_ods(ROWS)
PARTS = [(XLSX, f"xl/{part}.xml") for part in ("worksheets/sheet1", "styles", "workbook")]
PARTS += [(ODS, "content.xml")]
CELLS = "track,type,car,pos,hold,Yard,unit,qty,cars,Type 2,Track 1,Track 2,Track:,Engines,Departed"
CELLS = [*CELLS.split(","), *'1 2 3 A B S-1 Total x #REF! #1 " ft'.split(), number(1), *[""] * 9]
PIECES = [*"track type car pos 1 2 A Total \" ' , , ; \t | [ ] { } : sep= ß".split(" "), "\n", "\r"]


def damaged(rng, data):
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        at, other = rng.randint(0, len(data)), rng.randint(0, len(data))
        new = rng.choice([rng.randbytes(rng.randint(0, 3)), data[other : other + 30], b"99999"])
        data[at : at + rng.choice([0, 1, 3, len(new)])] = new
    return bytes(data)


def damaged_file(rng):
    return damaged(rng, rng.choice(FILES))


def damaged_part(rng):
    return with_part(*rng.choice(PARTS), lambda part: damaged(rng, part))


def jumbled_text(rng):
    return f"track,type\n{''.join(rng.choices(PIECES, k=rng.randrange(30)))}".encode()


def jumbled_rows(rng):
    cells = rng.sample(CELLS, 9)
    return [rng.choices(cells, k=rng.randrange(5)) for _ in range(rng.randrange(7))]


def jumbled_cells(rng):
    if rng.random() < 0.1:
        return as_xlsx(jumbled_rows(rng), A=jumbled_rows(rng), B=[["type"], *jumbled_rows(rng)])
    rows = [rng.choice([[], ["type"], ROWS[0], ["track", "type"]]), *jumbled_rows(rng)]
    return rng.choice([as_csv, as_csv, as_html, lambda rows: as_report([*rows, [""] * 4])])(rows)


def jumbled_json(rng):
    def node(depth):
        kind = rng.randrange(3) if depth else 0
        inner = [node(depth - 1) for _ in range(rng.randrange(4) * bool(kind))]
        keys = rng.sample(["name", "cars", "type", "track", "1", "tracks", "ends", ""], len(inner))
        return (rng.choice([*CELLS, 1, None]), inner, dict(zip(keys, inner, strict=True)))[kind]

    return json.dumps([node(4)] if rng.random() < 0.5 else {"1": node(4), "2": node(3)}).encode()


def by_numbers(data):
    return read_yard(data, columns={"track": "#1", "type": "#2"}, hold_words=["x"])


READERS = [(read_yard, Yard), (read_order, Order), (read_train, Yard), (by_numbers, Yard)]


@pytest.mark.parametrize(
    "make", [damaged_file, damaged_part, jumbled_text, jumbled_cells, jumbled_json]
)
@given(st.randoms(use_true_random=True))
def test_any_bytes_give_a_result_or_a_clean_error(make, rng):
    data = make(rng)
    for read, result in READERS:
        try:
            assert isinstance(read(data), result)
        except InputError as error:
            assert "the file" in str(error)
