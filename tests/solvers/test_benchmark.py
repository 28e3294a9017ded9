"""The solver benchmark runs, and notices when optima differ."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

SCRIPT = Path(__file__).parents[2] / "benchmarks" / "solvers.py"


def test_the_benchmark_compares_with_the_papers_model():
    command = [sys.executable, SCRIPT, "default/10@90", "--yards", "2", "--peers", "highs"]
    command += ["--time-limit", "600"]
    said = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    assert re.search(r"\| default/10@90 \| [\d.]+ \| [\d.,]+× \|", said)
    assert "All proved optima agree." in said


def test_only_a_cost_below_a_proved_one_is_a_disagreement(monkeypatch):
    monkeypatch.syspath_prepend(SCRIPT.parent)
    script = runpy.run_path(str(SCRIPT.with_name("contest.py")))
    ours = [script["Run"](0, 0, 5, True)] * 5
    outcomes = [(5, True), (6, True), (6, False), (4, False), (None, False)]
    theirs = [script["Run"](0, 0, *outcome) for outcome in outcomes]
    assert script["disagreements"](ours, theirs) == [1, 3]
