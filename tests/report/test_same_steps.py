"""The screen, the sheet, the workbook, the CSV and the picture show the steps of the JSON."""

import csv
import io
import json
import re
import xml.etree.ElementTree as ET

import pytest
from files import number, sheets_of
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import ruled_cases

from railpull import Car, InfeasibleError, Order, Rules, Track, Yard, park, solve
from railpull._model.validation import LANGUAGES
from railpull._report.documents import document
from railpull._report.heading import SheetHeader
from railpull._report.language import ENGLISH
from railpull._report.screens import steps_table, work_screen

SVG = "{http://www.w3.org/2000/svg}"
SIGNS = {"pick": "+", "set": "−"}


def cars(kinds, start):
    return [Car(kind, number(at)) for at, kind in enumerate(kinds, start)]


YARD = Yard(
    [
        Track("T1", cars("XXXXABXA", 10), capacity=10),
        Track("T2", cars("CXXXXXXB", 20), capacity=11, ends="both"),
    ]
)
ORDER = Order.by_destination({"Hall": {"A": 2}, "Paint": {"B": 2}, "": {"C": 1}})
WORKS = {
    "pull": lambda: solve(YARD, ORDER),
    "short lead": lambda: solve(YARD, ORDER, rules=Rules(lead_cars=3)),
    "parking": lambda: park(YARD, cars("AABBC", 30), rules=Rules(lead_cars=2)),
}


@pytest.fixture(params=WORKS)
def work(request):
    return WORKS[request.param]()


@pytest.fixture
def saved(work):
    return json.loads(document(work, "json"))["steps"]


@pytest.fixture
def expected(saved):
    """Number, track, sign, count, last car on the engine and cars on it, by a replay of its own."""
    engine, rows = [], []
    for at, step in enumerate(saved, 1):
        count = step["count"]
        engine = engine + step["cars"] if step["action"] == "pick" else engine[:-count]
        track = step["track"] + " (rear)" * (step["end"] == "rear")
        last = engine[-1] if engine else "the engine"
        rows.append(f"{at} {track} {SIGNS[step['action']]} {count} {last} {len(engine)}")
    return rows


def bare(text):
    """Without the words beside the sign, and the type beside the car."""
    return " ".join(re.sub(r"pick up|set out|\([A-Z]\)", "", text).split())


def test_the_screen(work, expected):
    shown = [bare(line[0].text.replace(" - ", " − ")) for line in steps_table(work, ENGLISH, 100)]
    assert [line for line in shown if line[0].isdigit()] == expected


def test_the_sheet(work, expected, page_of):
    steps = page_of(document(work, "html")).steps
    assert [bare(" ".join([*s[:2], s[2][0], s[2][1:], *s[3:]])) for s in steps] == expected


def test_the_workbook(work, expected, saved):
    rows = [[cell.value for cell in row] for row in sheets_of(document(work, "xlsx"))["Moves"][1:]]
    steps = [row for row in rows if row[0]]
    assert [bare(" ".join(map(str, row[:6]))) for row in steps] == expected
    assert [set(row[7].split(" … ")) for row in steps] == [
        {step["cars"][0], step["cars"][-1]} for step in saved
    ]


def test_the_csv(work, saved):
    rows = list(csv.DictReader(io.StringIO(document(work, "csv").decode("utf-8-sig"))))
    assert len(rows) == 5
    for row in rows:
        pick, set_ = (saved[int(row[key]) - 1] for key in ("picked_in_step", "set_in_step"))
        assert (pick["action"], set_["action"]) == ("pick", "set")
        assert row["car"] in set(pick["cars"]) & set(set_["cars"])
        assert set_["track"] == row.get("to", row["track"])


def test_the_picture(work, expected, saved):
    picture = ET.fromstring(document(work, "svg"))
    texts = [bare("".join(text.itertext())) for text in picture.findall(f"{SVG}text")]
    assert [text for text in texts if text[0].isdigit()] == expected
    for track in ("T1", "T2"):
        (line,) = (g for g in picture.findall(f"{SVG}g") if g.find(f"{SVG}text").text == track)
        marked = [saved[int(text.text) - 1] for text in line.findall("*[@class='step']")]
        assert {step["track"] for step in marked} == {track}


@settings(max_examples=max(30, settings().max_examples // 5))
@given(ruled_cases(most=24), st.sampled_from(LANGUAGES))
def test_every_mix_of_rules_gives_every_document(case, language):
    yard, order, options = case
    try:
        plan = solve(yard, order, **options)
    except InfeasibleError:
        return
    header = SheetHeader(language)
    made = {kind: document(plan, kind, header=header) for kind in ("html", "svg", "csv", "xlsx")}
    assert made["html"].count(b'type="checkbox"') == len(plan.steps)
    assert made["svg"].count(b"<g><title>") == len(plan.yard.cars)
    assert len(made["csv"].splitlines()) == 1 + len(plan.cars)
    assert sum(bool(row[0].value) for row in sheets_of(made["xlsx"])["Moves"][1:]) == len(
        plan.steps
    )
    assert list(work_screen(plan, {}, header, 80))[-2][0].text.startswith(f"{len(plan.cars)} car")
