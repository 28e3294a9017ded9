"""The audit rejects each kind of broken plan."""

import pytest
from hypothesis import given
from oracle import ruled_cases

from railpull import Car, Costs, InfeasibleError, InvalidPlanError, Rules, Track, Yard, solve
from railpull._model.work import BlockPlace
from railpull._planning.job import make_job
from railpull._switching.audit import audit

YARD = Yard(
    [
        Track("1", [Car("A"), Car("A", hold=True), Car("B"), Car("B", immovable=True), Car("A")]),
        Track("2", [Car("A", unit="U"), Car("A", unit="U"), Car("A")]),
    ]
)


@pytest.mark.parametrize(
    ("spans", "rules", "says"),
    [
        ([("9", 1, 1)], {}, "Track 9 is closed or not in the yard"),
        ([("1", 1, 1)], {"close": "1"}, "Track 1 is closed"),
        ([("1", 5, 6)], {}, "no cars 5 to 6"),
        ([("2", 3, 3, "rear")], {}, "cannot be worked from the rear"),
        ([("1", 2, 2)], {}, "Held car 1/2"),
        ([("1", 5, 5)], {}, "Immovable car 1/4"),
        ([("2", 1, 1)], {}, "Unit U on track 2 would be split"),
        ([("2", 3, 3)], {"lead_cars": 1}, "too long for the lead"),
        ([("1", 3, 3)], {}, r"Car 1/3 \(B\) was not ordered"),
        ([("1", 1, 1), ("1", 1, 1)], {}, "in two blocks"),
        ([("2", 1, 2)], {}, "1 ordered, 2 in the plan"),
        ([], {}, "1 ordered, 0 in the plan"),
        ([("1", 1, 1)], {"take": "2/3"}, "Named car 2/3 on track 2 is left behind"),
    ],
)
def test_a_broken_plan_is_rejected(spans, rules, says):
    job = make_job(YARD, {"A": 1}, rules=Rules(**rules))
    with pytest.raises(InvalidPlanError, match=says):
        audit(job, [BlockPlace(*span) for span in spans], "picked")


def short_lead():
    yard = Yard.from_types([list("00000AA"), ["B"]])
    return solve(yard, {"A": 2, "B": 1}, rules=Rules(lead_cars=3), costs=Costs(1, 2, depth=0.5))


def test_moves_under_a_short_lead_set_cars_aside_and_bring_them_back():
    plan = short_lead()
    assert [(m.source, m.cars, m.sent, m.rest) for m in plan.moves] == [
        ("track", (1, 2, 3), 0, "aside"),
        ("track", (4, 5, 6), 1, "aside"),
        ("track", (7,), 1, "track"),
        ("aside", (4, 5), 0, "track"),
        ("aside", (1, 2, 3), 0, "track"),
        ("track", (1,), 1, "track"),
    ]
    assert (plan.cost, plan.cars_moved) == (2 + 5 * 0.5 + 2 * 2 + 1, 13)


@given(ruled_cases(most=24))
def test_the_moves_pull_the_blocks_one_at_a_time(case):
    yard, order, options = case
    try:
        plan = solve(yard, order, **options)
    except InfeasibleError:
        return
    at_an_end = [block.ahead == 0 for block in plan.blocks]
    assert at_an_end == sorted(at_an_end)
    assert sorted(c.id for c in plan.cars) == sorted(c.id for b in plan.blocks for c in b.cars)
    for number, block in enumerate(plan.blocks, 1):
        assert sum(m.block == number and m.source == "track" for m in plan.moves) <= block.draws
