"""With a sheet for each day, apply edits the one that was planned."""

import pytest
from files import as_xlsx, rows_of, types_of

from railpull import apply_plan, read_yard, solve

ROWS = rows_of({"1": "ABA", "2": "CB"})


@pytest.fixture
def days(tmp_path):
    (path := tmp_path / "yard.xlsx").write_bytes(as_xlsx(ROWS, Monday=ROWS))
    return path


def test_a_plan_carries_its_sheet(days):
    apply_plan(days, solve(read_yard(days, sheet="Yard"), {"A": 2}), days, overwrite=True)
    assert types_of(read_yard(days, sheet="Yard"))["1"] == ["B"]
    assert types_of(read_yard(days, sheet="Monday"))["1"] == ["A", "B", "A"]
