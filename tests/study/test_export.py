import base64
import csv
import io
import json
import re
from xml.etree import ElementTree

import pytest
from matplotlib.image import imread

from railpull import Costs, Yard
from railpull._study.export import exported
from railpull._study.run import run_study
from railpull._study.setting import make_setting

UNIT = r"<b>$\x$ 元"


@pytest.fixture(scope="module")
def results():
    yard = Yard.from_types([[*"AABAC"], [*"BBAAB"], [*"CABBA"]])
    setting = make_setting(yard, instances=6, costs=Costs(2, 7, unit=UNIT))
    return run_study("all", setting, processes=1)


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
    assert all(finding.title in shown for finding in results.findings)
    assert UNIT in shown


def test_the_report_is_one_file_with_every_chart_and_conclusion(results):
    page = exported(results, ".html").decode()
    sources = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert [source.split(",")[0] for source in sources] == ["data:image/svg+xml;base64"] * 4
    assert all("cost" in texts(base64.b64decode(source.split(",")[1])) for source in sources)
    assert page.count("<li>") == sum(len(finding.conclusions) for finding in results.findings)
    assert "<b>" not in page
    assert "&lt;b&gt;" in page


def test_a_single_free_order_of_a_single_car_can_still_be_drawn():
    setting = make_setting(Yard.from_types([["A"]]), instances=1, costs=Costs(0, 1))
    image = imread(io.BytesIO(exported(run_study("all", setting), ".png")))
    assert image.std() > 0
