"""`railpull generate` and `railpull study`, as a user runs them."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from railpull._cli.app import app
from railpull._generate.example import example_files


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(line, exit_code=0):
    result = CliRunner().invoke(app, line, catch_exceptions=False)
    assert result.exit_code == exit_code, result.output
    return result


@pytest.mark.parametrize("kind", ["default", "random", "sorted"])
def test_a_generated_yard_can_be_planned(kind):
    run(f"generate {kind} --tracks 4 --cars-per-track 9 --order-size 7 --seed 2 -o new/folder")
    assert len(Path("new/folder/yard.csv").read_text().splitlines()) == 1 + 36
    plan = json.loads(run("plan new/folder/yard.csv new/folder/order.csv --json").stdout)
    assert sum(len(block["cars"]) for block in plan["blocks"]) == 7


@pytest.mark.parametrize("rule", ["naive", "lbh", "wlbh"])
def test_compare_shows_a_generated_worst_case_at_its_guarantee(rule):
    run(f"generate worst-{rule} --order-size 14")
    compared = json.loads(run("compare yard.csv order.csv --json").stdout)
    row = next(row for row in compared["rules_of_thumb"] if row["method"] == rule)
    assert row["cost"] / compared["best"]["cost"] == row["worst_case_ratio"]


def test_generate_replaces_files_only_when_told_to():
    Path("order.csv").write_text("mine")
    assert "--overwrite" in run("generate example", 2).stderr
    assert [path.read_text() for path in Path().iterdir()] == ["mine"]
    assert "no notice of --seed" in run("generate example --overwrite --seed 1").stderr
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == example_files()


def test_a_study_begins_with_the_yard_that_generate_writes_for_its_seed():
    run("generate --seed 9")
    studied = json.loads(run("study heuristics --seed 9 --instances 1 --json").stdout)
    planned = json.loads(run("plan yard.csv order.csv --json").stdout)
    assert studied["rows"][0]["cost"] == planned["cost"]


def test_a_study_of_the_own_yard_prints_its_findings_and_writes_its_files():
    Path("yard.csv").write_text("track,type\n1,A\n1,B\n2,B\n2,A\n2,A\n3,C\n")
    Path("yard.toml").write_text('block-cost = 7\ncost-unit = "[red]"\nclose = "3"\n')
    options = "--settings yard.toml --instances 3 --processes 1 -o a.csv -o a.JSON"
    result = run(f"study all --yard yard.csv {options}")
    shown = " ".join(result.stdout.split())
    saved = json.loads(Path("a.JSON").read_text())
    assert "yard.csv (5 cars on 2 tracks)" in shown
    assert "head cost 1, block cost 7" in shown
    assert "[red]" in shown
    assert all(
        line in shown for found in saved["studies"].values() for line in found["conclusions"]
    )
    assert "Wrote a.csv" in result.stderr


def test_a_year_has_a_row_for_each_policy_and_names_flags_in_its_warnings():
    result = run("study year --days 4 --instances 1 --max-wait 2 --processes 1 --json -o year.csv")
    found = json.loads(result.stdout)
    names = ["naive", "wlbh", "fifo", "optimal", "oldest", "max-wait", "sorted"]
    assert [row["policy"] for row in found["rows"]] == names
    assert [row["max_wait"] for row in found["limits"]["rows"]] == [0, 1, 2, None]
    assert len(Path("year.csv").read_text().splitlines()) == 1 + 7 + 4
    assert "raise --days to 180" in result.stderr
    assert "raise --days to 180" in " ".join(found["notes"])


def test_a_ledger_gives_its_settings_and_its_history():
    Path("yard.csv").write_text("track,type\n1,A\n1,B\n2,B\n2,A\n2,A\n")
    run("ledger import yard.db yard.csv --max-wait 3 --since 2026-01-01")
    study = "study year --yard yard.db --days 6 --instances 2 --processes 1"
    assert "replay" not in json.loads(run(f"{study} --json").stdout)
    run("plan yard.db --want A=1 -o plan.json")
    run("apply yard.db plan.json")
    found = json.loads(run(f"{study} --json").stdout)
    assert (found["max_wait"], found["order_size"]) == (3, 1)
    assert found["replay"]["rows"][0]["policy"] == "recorded"
    assert "Really done" in run(study).stdout


def test_settings_for_a_real_yard_do_not_stop_a_study_of_generated_ones():
    Path("yard.toml").write_text('lead-length = 300\nclose = "S-3"\n')
    result = run("study heuristics --instances 1 --settings yard.toml")
    assert "no notice of --close, --lead-length" in result.stderr
    assert "6.75" in result.stdout


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("generate tidy", "default, random, sorted"),
        ("generate --gamma 1.5", "from 0 to 1"),
        ("generate --track-count 0", "--track-count"),
        ("generate --tracks 9999", "limit of 200,000"),
        ("generate --order-size 751", "Order fewer"),
        ("generate worst-naive --order-size 999999", "limit"),
        ("generate -o new.csv", "Give a folder"),
        ("generate -o mine.csv/below", "Choose another"),
        ("study everything", "heuristics, order-size"),
        ("study all --processes 0", "--processes"),
        ("study all --hour-cost -5", "--hour-cost is -5"),
        ("study year --days 0", "--days is 0"),
        ("study year --days 99999", "limit of 36,500"),
        ("study year --work-days 8", "--work-days is 8"),
        ("study year --max-wait -1", "--max-wait is -1"),
        ("study year --order-size 751", "--order-size is 751"),
        ("study all -o chart.pdf", ".png"),
        ("study all -o nowhere/chart.png", "Create it first"),
        ("study all --yard mine.csv -o mine.csv", "would be lost"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(line, message):
    Path("mine.csv").write_text("track,type\n1,A\n")
    result = run(line, 2)
    assert message in result.stderr
    assert (result.stdout, [path.name for path in Path().iterdir()]) == ("", ["mine.csv"])


@pytest.mark.skipif(os.name == "nt", reason="needs process groups")
def test_ctrl_c_stops_a_study_and_its_workers_without_a_traceback():
    with subprocess.Popen(
        [sys.executable, "-m", "railpull", "study", "all", "--instances=9999", "--processes=2"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env={**os.environ, "FORCE_COLOR": "1", "TERM": "xterm"},  # as on a terminal
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as study:
        try:
            shown = b""
            while b"/9999" not in shown.replace(b"0/9999", b""):
                more = study.stderr.read1()
                assert more, shown
                shown += more
            os.killpg(study.pid, signal.SIGINT)
            # The pipes close only when the workers, which share them, have ended too.
            out, errors = study.communicate(timeout=600)
        finally:
            study.kill()
    assert (study.returncode, out) == (130, b"")
    assert b"Traceback" not in errors
    assert b"Warning" not in errors
