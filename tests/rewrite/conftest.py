from dataclasses import replace

import pytest

from railpull import Rules, Track, apply_plan, park, read_yard, solve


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


@pytest.fixture
def parked(tmp_path):
    """Parks the cars on the one track that has room, and gives the next list."""

    def apply(data, track, cars, ending="csv", **reading):
        (source := tmp_path / "yard").write_bytes(data)
        yard = read_yard(source, **reading)
        tracks = {track: Track(track, ())} | {own.name: own for own in yard.tracks}
        rooms = [
            replace(t, capacity=None if t.name == track else len(t.cars)) for t in tracks.values()
        ]
        parking = park(replace(yard, tracks=rooms), cars, rules=Rules(today="2026-03-31"))
        warnings = apply_plan(source, parking, tmp_path / f"next.{ending}")
        apply.said = " ".join(warning.message for warning in warnings)
        return (tmp_path / f"next.{ending}").read_bytes()

    return apply
