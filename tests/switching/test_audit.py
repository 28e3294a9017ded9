"""The audit and the replay reject each kind of broken plan."""

import pytest
from hypothesis import given
from oracle import ruled_cases

from railpull import Car, Costs, InfeasibleError, InvalidPlanError, Rules, Track, Yard, solve
from railpull._model.job import make_job
from railpull._model.plan import BlockPlace
from railpull._switching.audit import audit
from railpull._switching.replay import replay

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


def test_a_short_lead_sets_cars_aside_and_brings_them_back():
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


@pytest.mark.parametrize(
    ("spoil", "says"),
    [
        (lambda m: [m[1], m[0], *m[2:]], "do not stand where the engine couples"),
        (lambda m: [*m[:4], m[5]], "do not end in their old order"),
        (lambda m: [*m[:5], m[5]._replace(sent=0)], "not those of the blocks"),
        (lambda m: [m[0]._replace(cars=(1, 2, 3, 4, 5, 6, 7), sent=2, rest="track")], "the lead"),
        (lambda m: [*m[:5], m[5]._replace(end="rear")], "from the rear"),
    ],
)
def test_a_broken_switch_list_is_rejected(spoil, says):
    plan = short_lead()
    assert says in " ".join(replay(plan._job, plan.blocks, spoil(plan.moves)))


def test_the_replay_minds_immovable_cars_and_units():
    plan = solve(YARD, {"A": 1})
    move = plan.moves[0]._replace(sent=0)
    for track, cars, says in (("1", (1, 2, 3, 4), "immovable"), ("2", (1,), "splits")):
        assert says in replay(plan._job, [], [move._replace(track=track, cars=cars)])[0]


@given(ruled_cases(most=24))
def test_every_switch_list_keeps_its_promises(case):
    yard, order, options = case
    try:
        plan = solve(yard, order, **options)
    except InfeasibleError:
        return
    assert replay(plan._job, plan.blocks, plan.moves) == []
    at_an_end = [block.ahead == 0 for block in plan.blocks]
    assert at_an_end == sorted(at_an_end)
    assert sorted(c.id for c in plan.cars) == sorted(c.id for b in plan.blocks for c in b.cars)
    for number, block in enumerate(plan.blocks, 1):
        assert sum(m.block == number and m.source == "track" for m in plan.moves) <= block.draws
