"""The replay rejects each kind of broken switch list, and no plan gets past it."""

import json

import pytest

from railpull import Car, InvalidPlanError, Order, Rules, Track, Yard, read_plan, solve
from railpull._model.steps import StepDraft
from railpull._model.work import BlockPlace, job_of
from railpull._report.documents import document
from railpull._switching import audit

YARD = Yard(
    [
        Track("1", [Car("0"), Car("0", "X"), Car("A"), Car("0", immovable=True)]),
        Track("2", [Car("B"), Car("0", unit="U"), Car("0", unit="U")], ends="both"),
        Track("3", map(Car, "00000"), ends="both"),
    ]
)
ORDER = Order.by_destination({"Hall": {"A": 1}, "Wash": {"B": 1}})
PLAN = solve(YARD, ORDER, rules=Rules(lead_cars=4, spare_track="spare"))
GOOD = "1+3 Hall-1 1-2 2+1 Wash-1"


def steps_of(text):
    """`2+1` picks one car from track 2, and `2-1r` sets one at its rear."""
    drafts = []
    for word in text.split():
        track, _, size = word.replace("+", "-").rstrip("r").rpartition("-")
        end = "rear" if word.endswith("r") else "head"
        drafts.append(StepDraft("pick" if "+" in word else "set", track, end, int(size)))
    return drafts


def audited(plan, drafts):
    blocks = [BlockPlace(b.track, b.first, b.last, b.end) for b in plan.blocks]
    return audit.audit(job_of(plan), blocks, "by hand", drafts)


@pytest.mark.parametrize(
    ("steps", "says"),
    [
        ("1+4", "Step 1 moves an immovable car"),
        ("2+2", "Step 1 splits a coupled unit"),
        ("2+3 spare-1", "Step 2 splits a coupled unit"),
        ("3+5", "more than the lead holds"),
        ("1+3 3+2", "Step 2 draws more than the lead"),
        ("1+1r", "works 1 from the rear"),
        ("2+1 Wash-1r", "works Wash from the rear"),
        ("3+1r 3-1", "changes ends with cars on the engine"),
        ("3+1 3-1 3+1r 3-1r 3+1", "changes ends a second time"),
        ("spare+1", "do not stand where the engine couples"),
        ("1+3 spare-3", "leave a car on spare that does not belong there"),
        ("1+3 1-3", "do not bring 1 the cars|do not leave track 1"),
        ("1+1 Hall-1", "leave a car on Hall that does not belong there"),
        ("1+1 Hall-1 Hall+1 1-1", "Step 2 sets a car on Hall that does not belong there"),
        ("1+3 Hall-1", "left on the engine"),
        ("1+3 Hall-1 spare-2 2+1 Wash-1", "leave a car on spare"),
        ("1+3 Hall-1 spare-1 1-1 spare+1 1-1 2+1 Wash-1", "do not leave track 1 as"),
        ("1+3 Hall-1 1-2", "do not bring 2 the cars"),
        ("1+3 Wash-1 1-2 2+1 Hall-1", "do not bring Wash the cars"),
    ],
)
def test_a_broken_switch_list_is_rejected(steps, says):
    audited(PLAN, steps_of(GOOD))
    with pytest.raises(InvalidPlanError, match=says):
        audited(PLAN, steps_of(steps))


@pytest.mark.parametrize(
    ("change", "says"),
    [({"size": -1}, "do not stand where"), ({"action": "kick"}, "neither picks")],
)
def test_a_step_must_be_one_that_an_engine_can_work(change, says):
    first, *others = steps_of(GOOD)
    with pytest.raises(InvalidPlanError, match=says):
        audited(PLAN, [first._replace(**change), *others])


def test_a_named_car_must_reach_its_own_destination():
    order = Order.by_destination({"Hall": Order({}, "3/1"), "Wash": {"0": 1}})
    plan = solve(YARD, order)
    with pytest.raises(InvalidPlanError, match="do not bring"):
        audited(plan, steps_of("3+2 Hall-1 Wash-1"))


def test_no_plan_is_given_out_with_steps_that_fail_the_replay(monkeypatch):
    right = audit.switch_list
    monkeypatch.setattr(audit, "switch_list", lambda job, blocks: right(job, blocks)[:-1])
    with pytest.raises(InvalidPlanError, match="left on the engine"):
        solve(YARD, ORDER)


def test_saved_steps_are_kept_as_long_as_they_can_be_worked():
    saved = json.loads(document(PLAN, "json"))
    detour = [{"action": action, "track": "3", "count": 4} for action in ("pick", "set")]
    saved = json.dumps({**saved, "steps": detour + saved["steps"]}).encode()
    assert read_plan(saved, YARD).steps[2:] == PLAN.steps
    assert len(read_plan(saved, YARD, rules=Rules(lead_cars=3)).steps) == len(PLAN.steps)
