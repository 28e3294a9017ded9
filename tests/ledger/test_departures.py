"""Work that the crew did otherwise than the sheet said, and what stays owed."""

import json

import pytest
from ledgers import car, found, said, standing, yard_of

import railpull
from railpull import InputError, InvalidPlanError, Order, Rules
from railpull._ledger.importing import Import
from railpull._model.order import OrderLine, combined
from railpull._planning.proposing import propose, with_owed


def planned(ledger, order, **rules):
    return railpull.solve(ledger.yard(), order, rules=Rules(**rules))


def numbers(entry):
    groups = ("came", "gone", "stayed", "moved")
    return {key: [car["id"] for car in entry.details[key]] for key in groups if entry.details[key]}


def owed(ledger):
    return [(line.name, line.quantity, line.to) for line in ledger.owed().lines]


def test_work_and_its_departures_are_one_entry(ledger):
    plan = planned(ledger, {"B": 2})
    entry = ledger.record(plan, left="B5", took="B2", put="A1:S")
    assert standing(ledger.yard()) == {"N": "A3", "S": "A1 B5 C6"}
    assert numbers(entry) == {"gone": ["B2", "B4"], "stayed": ["B5"], "moved": ["A1"]}
    assert "Not as on the sheet: B2 to collecting track, A1 to S." in entry.summary
    assert (entry.number, owed(ledger), entry.warnings) == (2, [], ())


@pytest.mark.parametrize(
    ("departures", "words"),
    [
        ({"took": "Z9"}, "Z9 is not in the yard"),
        ({"took": ["A1", "A1"]}, "named twice"),
        ({"left": "B4", "took": "B4"}, "both in left and in took"),
        ({"put": "A1:W"}, "no track called W"),
    ],
)
def test_a_record_that_cannot_be_true_changes_nothing(ledger, path, departures, words):
    before = path.read_bytes()
    with pytest.raises(InputError, match=words):
        ledger.record(planned(ledger, {"B": 2}), **departures)
    assert path.read_bytes() == before


def test_a_broken_rule_is_recorded_with_a_warning(ledger):
    ledger.hold("A3", "bogie")
    ledger.set_track("N", capacity=3)
    entry = ledger.record(planned(ledger, {"C": 1}), took="A3:Hall", put="B4..B5:N")
    assert "held cars were sent: A3 (bogie)" in said(entry)
    assert "now has 4 cars, and room for 3" in said(entry)
    assert [(car["id"], car["to"]) for car in entry.details["gone"]] == [
        ("A3", "Hall"),
        ("C6", "collecting track"),
    ]


def test_a_shift_keeps_its_cars_and_is_recorded_once(ledger):
    ledger.set_track("Shed", storage=False)
    shift = planned(ledger, Order.by_destination({"Shed": {"B": 2}}))
    entry = ledger.record(shift, left="B5")
    assert standing(ledger.yard()) == {"N": "A1 B2 A3", "S": "B5 C6", "Shed": "B4"}
    assert (entry.kind, owed(ledger)) == ("shift", [("B", 1, "Shed")])
    ledger.move("B4", "S")
    with pytest.raises(InvalidPlanError, match="This shift is already recorded"):
        ledger.record(shift, despite_changes=True)
    assert ledger.plan(entry.number).steps == shift.steps


def test_a_car_that_a_parking_left_is_not_in_the_yard(ledger):
    ledger.set_track("N", capacity=3)
    parking = railpull.park(ledger.yard(), [car("D7"), car("D8"), car("D9")])
    entry = ledger.record(parking, left="D8", put="D9:N")
    assert standing(ledger.yard()) == {"N": "D9 A1 B2 A3", "S": "D7 B4 B5 C6"}
    assert numbers(entry) == {"came": ["D7", "D9"], "stayed": ["D8"]}


@pytest.mark.parametrize("from_a_list", [False, True])
def test_despite_changes_work_is_recorded_by_number(ledger, from_a_list):
    yard = yard_of(N="A1 B2 A3", S="B4 B5 C6") if from_a_list else ledger.yard()
    plan = railpull.solve(yard, {"B": 2})
    ledger.move("A1..B2", "S")
    ledger.hold("B5", "brake")
    with pytest.raises(InvalidPlanError, match="record it with despite_changes=True"):
        ledger.record(plan)
    entry = ledger.record(plan, despite_changes=True)
    assert standing(ledger.yard()) == {"N": "A3", "S": "A1 B2 C6"}
    assert "held cars were sent: B5" in said(entry)
    assert [step.places for step in ledger.plan(entry.number).steps] == [
        s.places for s in plan.steps
    ]
    with pytest.raises(InvalidPlanError, match="already recorded"):
        ledger.record(plan, despite_changes=True)


def test_despite_changes_needs_the_cars_and_their_numbers(new):
    new.import_list(yard_of(N="A B2", S="C3"))
    unnumbered, numbered = planned(new, {"A": 1}), planned(new, {"C": 1})
    new.move("C3", "N")
    with pytest.raises(InputError, match="has no number"):
        new.record(unnumbered, despite_changes=True)
    new.remove("C3")
    with pytest.raises(InputError, match="C3 is no longer in the yard"):
        new.record(numbered, despite_changes=True)
    with pytest.raises(InvalidPlanError, match="as it stood earlier, either"):
        new.record(railpull.solve(yard_of(N="D9"), {"D": 1}), despite_changes=True)


def test_despite_changes_no_car_of_a_train_is_doubled(ledger):
    parking = railpull.park(ledger.yard(), [car("D7"), car("D8")])
    ledger.add(car("D7"), "S")
    with pytest.raises(InputError, match=r"(?s)D7.*name them in left"):
        ledger.record(parking, despite_changes=True)
    ledger.record(parking, left="D7", despite_changes=True)
    assert len(ledger.yard().cars) == 8


def test_the_steps_of_the_sheet_are_recorded_though_the_lead_is_now_shorter(ledger):
    plan = planned(ledger, {"C": 1})
    ledger.set_settings(lead_cars=2)
    entry = ledger.record(plan)
    assert "lead_cars=2 forbids" in said(entry)
    assert entry.details["steps"] == len(ledger.plan(entry.number).steps) == len(plan.steps)


def test_a_debt_outlasts_other_pulls_and_goes_with_a_plan_for_it(ledger):
    ledger.record(planned(ledger, Order.by_destination({"Hall": {"B": 2}})), left="B4..B5")
    ledger.record(planned(ledger, {"B": 1}))
    assert owed(ledger) == [("B", 2, "Hall")]
    plan = planned(ledger, combined([ledger.owed(), Order({"A": 1})]))
    stays = next(car.id for car in plan.cars if car.type == "B")
    ledger.record(plan, left=stays)
    assert owed(ledger) == [("B", 1, "Hall")]
    ledger.record(planned(ledger, ledger.owed()))
    assert owed(ledger) == []
    ledger.undo()
    assert owed(ledger) == [("B", 1, "Hall")]
    ledger.redo()
    assert owed(ledger) == []


def test_a_debt_keeps_its_conditions(ledger):
    ledger.edit("B2", cells={"Owner": "Agri"})
    ledger.record(planned(ledger, Order.of([OrderLine("B", 2, where="Owner=Agri")]), partial=True))
    assert owed(ledger) == [("B (Owner=Agri)", 1, "")]


def test_a_debt_that_was_cleared_does_not_come_back_with_an_older_plan(ledger):
    ledger.record(planned(ledger, {"C": 1}), left="C6")
    plan = planned(ledger, ledger.owed())
    assert "1 car of type C" in ledger.clear_owed().summary
    ledger.record(plan, left="C6")
    assert owed(ledger) == []
    with pytest.raises(InputError, match="Nothing is owed"):
        ledger.clear_owed()


def test_a_named_car_is_owed_by_name_while_it_is_in_the_yard(ledger):
    for to in ("Hall", "Paint"):
        order = Order.of([OrderLine(to=to, car="B4")])
        ledger.record(planned(ledger, order), left="B4", took=f"B2:{to}" if to == "Hall" else ())
        assert owed(ledger) == [("B4", 1, to)]
    ledger.edit("B4", id="B44")
    assert [car.id for car in planned(ledger, ledger.owed()).cars] == ["B44"]
    assert "no longer includes B44" in said(ledger.remove("B44"))
    assert owed(ledger) == []


def test_a_named_car_that_went_elsewhere_is_not_owed(ledger):
    entry = ledger.record(
        planned(ledger, Order.of([OrderLine(to="Hall", car="B4")])), took="B4:Scrap"
    )
    assert (owed(ledger), entry.details["lacking"], entry.warnings) == ([], [], ())


def test_a_car_that_comes_back_has_its_values_but_not_its_hold(new):
    cells = (("Owner", "Agri"), ("Clean", "N"))
    gone = [car(number, length=14.0, hold=True, other=cells) for number in ("A1", "A2", "A3")]
    new.import_list(railpull.Yard([railpull.Track("N", [*gone, car("B4")])]))
    assert new.remove("A1..A3").details["gone"][0]["other"] == json.loads(json.dumps(cells))
    new.record(railpull.park(new.yard(), [railpull.Car("", "a 1", other=(("Clean", "Y"),))]))
    assert "last stay of A2" in said(new.add(railpull.Car("", "A2"), "N"))
    new.import_list(yard_of(N="A3 A2 A1"))
    for number, clean in (("A1", "Y"), ("A2", "N"), ("A3", "N")):
        back = found(new, number)
        assert (back.type, back.length, back.hold) == ("A", 14, False)
        assert dict(back.other) == {"Owner": "Agri", "Clean": clean}


def test_a_car_that_has_left_is_said_to_have_left(ledger):
    ledger.record(planned(ledger, Order.by_destination({"Hall": {"C": 1}})), today="2026-03-02")
    with pytest.raises(InputError, match="It left on 2026-03-02, for Hall, in entry 2"):
        ledger.hold("c 6")
    with pytest.raises(InputError, match="It left on 2026-03-02"):
        propose(ledger._snapshot(), Order({}, ["C6"]), {})
    ledger.undo()
    ledger.edit("C6", id="C7")
    with pytest.raises(InputError, match=r"C6 is not in the yard\. Give its number"):
        ledger.hold("C6")


@pytest.fixture
def owing(ledger):
    """A1 was ordered for the shed, and stayed."""
    ledger.set_track("Shed", storage=False)
    ledger.record(planned(ledger, Order.of([OrderLine(car="A1", to="Shed")])), left="A1")
    return ledger


@pytest.mark.parametrize(
    ("block", "why"),
    [
        (lambda ledger: ledger.hold("A1"), "is held"),
        (lambda ledger: ledger.hold("A1", immovable=True), "is immovable"),
        (lambda ledger: ledger.set_track("N", closed=True), "stands on closed track N"),
    ],
)
def test_an_owed_car_that_cannot_go_is_left_out_and_stays_owed(owing, block, why):
    block(owing)
    snapshot = owing._snapshot()
    with pytest.raises(railpull.InfeasibleError, match=why):
        with_owed(None, snapshot)
    proposal = propose(snapshot, with_owed(Order({"C": 1}), snapshot), {})
    assert f"car A1 {why}, so it is left out and stays owed." in said(proposal)
    owing.record(proposal.work)
    assert owed(owing) == [("A1", 1, "Shed")]


def test_a_held_car_that_is_owed_for_storage_is_ordered(ledger):
    ledger.record(planned(ledger, Order.of([OrderLine(car="A1", to="S")])), left="A1")
    ledger.hold("A1")
    assert with_owed(None, ledger._snapshot()).named == ("A1",)


def test_an_owed_car_that_is_moved_to_its_destination_is_delivered(owing):
    owing.move("A1", "S")
    assert owed(owing) == [("A1", 1, "Shed")]
    assert "no longer includes A1" in said(owing.move("A1", "Shed"))
    assert owed(owing) == []
    owing.undo()
    assert owed(owing) == [("A1", 1, "Shed")]


def test_the_preview_of_a_list_says_which_debt_would_end(owing):
    preview = owing._preview_import(Import(yard_of(N="B2 A3", S="B4 B5 C6")))
    assert "no longer includes A1" in said(preview)


def test_removing_a_track_for_which_cars_are_owed_warns(owing):
    assert "cars are owed for Shed" in said(owing.remove_track("Shed"))


def test_the_way_to_a_track_must_exist_and_stay(ledger):
    ledger.set_track("Gate")
    with pytest.raises(InputError, match="no track called Nowhere"):
        ledger.set_track("Shed", storage=False, via="Gate|Nowhere")
    ledger.set_track("Shed", storage=False, via="gate")
    with pytest.raises(InputError, match="Shed is reached via gate"):
        ledger.remove_track("Gate")
    ledger.remove_track(["Gate", "Shed"])
    assert list(standing(ledger.yard())) == ["N", "S"]


def test_a_list_from_before_a_shift_gets_a_warning(ledger):
    ledger.record(planned(ledger, Order.of([OrderLine(car="A1", to="S")])))
    entry = ledger.import_list(yard_of(N="A1 B2 A3", S="B4 B5 C6"))
    assert "puts back cars of the shift in entry 2: A1." in said(entry)
    ledger.undo()
    assert not ledger.import_list(yard_of(N="B2 A3", S="A1 B4 B5 C6")).warnings


def test_work_on_a_day_that_is_still_to_come_gets_a_warning(ledger):
    assert "still to come" in said(ledger.record(planned(ledger, {"A": 1}), today="2999-05-01"))


def test_cars_with_no_date_get_one_warning(ledger):
    ledger.edit("A1", since="2026-03-02")
    (warning,) = propose(ledger._snapshot(), Order({"A": 1}), {}).warnings
    assert "5 cars with no date" in warning.message


def test_a_car_that_is_owed_by_name_does_not_pay_a_debt_by_type(ledger):
    ledger.record(planned(ledger, Order({"A": 2}, ["A1"])), left=["A1", "A3"])
    assert [car.id for car in planned(ledger, ledger.owed()).cars] == ["A1", "A3"]
