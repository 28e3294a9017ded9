"""The audit rejects each kind of broken shift."""

import pytest

from railpull import Car, InputError, InvalidPlanError, Order, OrderLine, Rules, Track, Yard
from railpull._model.steps import StepDraft
from railpull._model.work import BlockPlace
from railpull._planning.job import make_job
from railpull._switching.audit import audit

YARD = Yard(
    [
        Track("S", [Car("A", "1", length=10), Car("A", "2", length=10), Car("B", "3", length=10)]),
        Track("H", [Car("A", "4", length=10, hold=True)]),
        Track("Way", [], capacity=1),
        Track("Short", [], length=15),
        Track("Wash", [], storage=False, temporary=False, accepts="type=B"),
        Track("Shed", [Car("C", "5", length=10)], storage=False, via="Way", area="Gate"),
    ]
)


def audited(lines, steps, blocks=(), **rules):
    """A line is (car, to) or (car, to, rank). `S+2` picks two cars, and `S-2` sets them."""
    order = [
        line
        if isinstance(line, OrderLine)
        else OrderLine(car=line[0], to=line[1], rank=line[2] if line[2:] else None)
        for line in lines
    ]
    drafts = [
        StepDraft("pick" if "+" in word else "set", word[:-2], "head", int(word[-1]))
        for word in steps.split()
    ]
    return audit(make_job(YARD, Order.of(order), rules=Rules(**rules)), blocks, "by hand", drafts)


@pytest.mark.parametrize(
    ("lines", "steps", "says"),
    [
        ([("1", "Way"), ("2", "Way")], "S+2 Way-2", "room for 1"),
        ([("1", "Short"), ("2", "Short")], "S+2 Short-2", "too short"),
        ([("1", "Way"), ("2", "Shed")], "S+1 Way-1 S+1 Shed-1", "Step 4 has no way to Shed"),
        ([("2", "Shed")], "S+1 Wash-1 S+1 Shed-1 Wash+1 S-1", "sets a car on Wash"),
        ([("2", "Shed")], "S+1 Far-1 S+1 Shed-1 Far+1 S-1", "sets a car on Far"),
        ([("1", "Wash")], "S+1 Wash-1", "accepts only type=B"),
        ([("4", "Shed")], "H+1 Shed-1", "Held car 4"),
        ([("1", "Shed")], "S+1 H-1", "do not bring H"),
        ([("1", "Shed")], "", "do not bring S"),
        ([("1", "Shed")], "Shed+1 S+1 Shed-2", "do not leave track Shed"),
        ([("2", "Shed")], "S+2 Shed-1 H-1", "do not leave track"),
        ([("3", "S", 1)], "", "do not leave track S"),
        ([("1", "Shed", 2), ("2", "Shed", 1)], "S+2 Shed-2", "order of their ranks"),
        ([("1", "Shed", 0), ("2", "Shed")], "S+2 Shed-2", "order of their ranks"),
    ],
)
def test_a_broken_shift_is_rejected(lines, steps, says):
    with pytest.raises(InvalidPlanError, match=says):
        audited(lines, steps)


def test_a_sound_shift_gives_its_figures():
    plan = audited(
        [("2", "Shed|Way"), ("5", "S"), ("4", "Short")], "H+1 Short-1 Shed+1 S+2 Shed-1 S-2"
    )
    assert (plan.kind, len(plan.cars), plan.hauled, plan.visits) == ("shift", 3, 7, 2)


def test_cars_may_wait_outside_only_on_a_spare_track_that_is_given():
    steps = "S+1 Far-1 S+1 Shed-1 Far+1 S-1"
    assert len(audited([("2", "Shed")], steps, spare_track="Far").steps) == 6


def test_cars_of_one_type_may_fill_ranks_in_any_way_that_keeps_them_in_order():
    def lines(*ranks):
        first, second, named = ranks
        by_type = [OrderLine("A", 1, "Shed", rank=rank) for rank in (first, second)]
        return [*by_type, ("3", "Shed", named)]

    blocks, between = [BlockPlace("S", 1, 2)], "S+2 Short-1 S+1 Short+1 Shed-3"
    assert audited(lines(1, 3, 2), between, blocks).kind == "shift"
    with pytest.raises(InvalidPlanError, match="order of their ranks"):
        audited(lines(1, 2, 3), between, blocks)


@pytest.mark.parametrize(
    ("line", "block", "says"),
    [
        (OrderLine("C", 1, "Way"), BlockPlace("Shed", 1, 1), "not in storage"),
        (OrderLine("A", 1, "S|Way"), BlockPlace("S", 1, 1), "on a destination of the order"),
    ],
)
def test_no_car_is_taken_by_type_from_a_shed_or_a_destination(line, block, says):
    with pytest.raises(InvalidPlanError, match=says):
        audited([line], f"{block.track}+1 Way-1", [block])


def test_a_line_cannot_have_destinations_both_inside_and_outside():
    with pytest.raises(InputError, match="Hall is no open track"):
        audited([("1", "Shed|Hall")], "")


@pytest.mark.parametrize(
    ("to", "says"),
    [
        ("Shed 2", "Did you mean Shed"),
        ("Wsah", "Did you mean Wash"),
        ("Track 7", "mean 7"),
        ("Old", "closed"),
        ("Way, Wash", "mean Way|Wash"),
        ("Track Way", "mean Way"),
        ("Shd*", "matches no open track"),
    ],
)
def test_a_slip_in_a_destination_gets_a_warning(to, says):
    yard = Yard([*YARD.tracks, Track("7", [])], closed=[Track("Old", [])])
    (warning,) = make_job(yard, Order.by_destination({to: {"A": 1}})).warnings
    assert says in warning.message and "leave the yard" in warning.message
    assert make_job(yard, Order.by_destination({"Hall 7": {"A": 1}})).warnings == ()
