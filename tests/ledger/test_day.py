"""The manual's day, worked as it is written."""

import datetime
import re
import shlex
import shutil
from pathlib import Path

from click.testing import CliRunner

import railpull
from railpull._cli.app import app

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/day.md").read_text("utf-8")


def lines(language):
    return "".join(re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)).splitlines()


def test_the_day_goes_as_the_manual_says(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    screen = ""
    for line in lines("sh"):
        result = CliRunner().invoke(app, shlex.split(line)[1:], catch_exceptions=False)
        assert (result.exit_code, "Warning" in result.output) == (0, False), line + result.output
        screen += result.output
    assert [line for line in lines("text") if line not in screen] == []

    ledger = railpull.Ledger("backup.db")
    morning, evening = ({car.id: car for car in ledger.yard(n).cars} for n in (1, 6))
    planned = {car.id for car in ledger.plan(4).cars}
    train = {car.id for car in railpull.read_train("examples/train.csv").cars}
    assert len(planned) == 30 and "31 81 5377 108-0" not in planned
    assert evening.keys() == morning.keys() - (planned - {"31 54 5377 914-4"}) | train
    assert evening["31 54 5377 914-4"].reason == "brake stuck"
    assert {evening[number].since for number in train} == {datetime.date(2026, 3, 2)}
    assert railpull.read_yard("evening.xlsx") == ledger.yard()
