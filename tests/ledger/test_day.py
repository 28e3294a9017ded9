"""The manual's days, worked as they are written."""

import datetime
import re
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

import railpull
from railpull._cli.app import app

ROOT = Path(__file__).parents[2]


@pytest.fixture
def work_through(tmp_path, monkeypatch):
    """Runs a page's commands. None may warn, and the page's output must be among theirs."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)

    def run(name):
        page, screen = (ROOT / "docs" / name).read_text("utf-8").replace("\\\n", " "), ""

        def lines(language):
            return "".join(re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)).splitlines()

        for line in lines("sh"):
            result = CliRunner().invoke(app, shlex.split(line)[1:], catch_exceptions=False)
            assert not (result.exit_code or "Warning" in result.output), line + result.output
            screen += result.output
        assert [line for line in lines("text") if line not in screen] == []

    return run


def test_the_bad_day_goes_as_the_manual_says(work_through):
    work_through("bad-day.md")
    ledger = railpull.Ledger("yard.db")
    morning, noon = ({t.name: t.cars for t in ledger.yard(n).tracks} for n in (1, 7))
    assert noon["S-16"] == morning["S-17"][:3] + morning["S-16"]
    assert noon["S-8"] == morning["S-8"][1:]
    assert noon["S-25"] == morning["S-1"][:2] + morning["S-25"][:17] + morning["S-25"][20:]
    assert len(ledger.yard().cars) == 750 - 5 - 3 + 30
    assert len(list(Path("backups").iterdir())) >= 1
    ledger.restore("noon.db")
    ledger.undo()
    with pytest.raises(railpull.InvalidPlanError, match="despite_changes"):
        ledger.record("second.json")


def test_the_day_goes_as_the_manual_says(work_through):
    work_through("day.md")
    ledger = railpull.Ledger("backup.db")
    morning, evening = ({car.id: car for car in ledger.yard(n).cars} for n in (1, 6))
    planned = {car.id for car in ledger.plan(4).cars}
    train = {car.id for car in railpull.read_train("examples/train.csv").cars}
    assert len(planned) == 30 and "31 81 5377 108-0" not in planned
    assert evening.keys() == morning.keys() - (planned - {"31 54 5377 914-4"}) | train
    assert evening["31 54 5377 914-4"].reason == "brake stuck"
    assert {evening[number].since for number in train} == {datetime.date(2026, 3, 2)}
    assert railpull.read_yard("evening.xlsx") == ledger.yard()
