import pytest

from railpull import apply_plan, read_yard, solve


@pytest.fixture
def applied(tmp_path):
    """Plans the order on a list, and gives the next one. `warnings` has what was said of it."""

    def apply(data, order, ending="csv", left=(), **reading):
        (source := tmp_path / "yard").write_bytes(data)
        plan = solve(read_yard(source, **reading), order)
        apply.warnings = apply_plan(source, plan, tmp_path / f"next.{ending}", left=left)
        apply.said = " ".join(warning.message for warning in apply.warnings)
        return (tmp_path / f"next.{ending}").read_bytes()

    return apply
