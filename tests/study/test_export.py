import base64
import csv
import html
import io
import json
import re
from xml.etree import ElementTree

import pytest
from matplotlib.image import imread

from railpull import Costs, Yard
from railpull._study.pool import Pool
from railpull._study.report.export import exported
from railpull._study.run import run_study

UNIT = r"<b>$\x$ 元"


@pytest.fixture(scope="module")
def results():
    yard = Yard.from_types([[*"AABAC"], [*"BBAAB"], [*"CABBA"]])
    options = {"costs": Costs(2, 7, unit=UNIT), "hour_cost": 90, "currency": UNIT}
    return run_study("all", yard, Pool(1), instances=6, **options)


def texts(svg):
    return "\n".join(ElementTree.fromstring(svg).itertext())


def test_the_csv_has_the_numbers_of_the_json(results):
    studies = json.loads(exported(results, ".json"))["studies"]
    rows = [(name, row) for name, study in studies.items() for row in study["rows"]]
    lines = csv.DictReader(io.StringIO(exported(results, ".csv").decode("utf-8-sig")))
    for line, (name, row) in zip(lines, rows, strict=True):
        numbers = [float(line[key]) for key in ("cost", "cost_low", "cost_high")]
        assert (line["study"], numbers) == (name, [row["cost"], *row["ci95"]["cost"]])


def test_the_picture_has_a_panel_for_each_study_and_keeps_the_users_text(results):
    shown = texts(exported(results, ".svg"))
    assert all(chart.title in shown for chart in results.charts)
    assert UNIT in shown


def test_the_report_is_one_file_and_keeps_the_users_text(results):
    page = exported(results, ".html").decode()
    sources = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert [source.split(",")[0] for source in sources] == ["data:image/svg+xml;base64"] * 8
    shown = [texts(base64.b64decode(source.split(",")[1])) for source in sources]
    assert all("hours a year" in chart for chart in shown[:4])
    assert all("cost" in figure for figure in shown[4:])
    assert "<b>" not in page
    assert "&lt;b&gt;" in page


@pytest.mark.parametrize("name", ["all", "year"])
def test_a_report_has_plain_sentences_then_charts_then_statistics(name):
    yard = Yard.from_types([[*"AABAC"], [*"BBAAB"]])
    results = run_study(name, yard, Pool(1), instances=2, days=4)
    page = html.unescape(exported(results, ".html").decode())
    advice, charts, statistics = page.split("<h2>")
    assert all(said in advice for finding in results.findings for said in finding.conclusions)
    assert not re.search("±|seed|WLBH|<img|<table", advice)
    assert (charts.count("<img"), "<table" in charts) == (len(results.charts), False)
    assert "±" in statistics


@pytest.mark.parametrize("name", ["all", "year"])
def test_a_single_free_order_of_a_single_car_can_still_be_drawn(name):
    options = {"instances": 1, "days": 1, "costs": Costs(0, 1)}
    results = run_study(name, Yard.from_types([["A"]]), Pool(1), **options)
    assert imread(io.BytesIO(exported(results, ".png"))).std() > 0
