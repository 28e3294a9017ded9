"""What a crew did otherwise changes the outcome of a pull, a parking and a shift alike."""

import datetime
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from railpull import Car, InputError, Order, OrderLine, Rules, Track, Yard, park, solve
from railpull._model.departures import Departures
from railpull._model.work import outcome_of
from railpull._planning.aftermath import lacking, warnings_on

DAY = datetime.date(2026, 3, 2)


def yard_of(**tracks):
    """The car `A1` has the type A. A track is given as its cars, or as a pair with its facts."""
    built = []
    for name, given_ in tracks.items():
        cars, facts = (given_, {}) if isinstance(given_, str) else given_
        built.append(Track(name, [Car(word[0], word) for word in cars.split()], **facts))
    return Yard(built)


def rows(yard):
    return {track.name: " ".join(car.id for car in track.cars) for track in yard.all_tracks}


YARD = yard_of(S="B1 B2 A3 A4", T="B5 B6 B7 A8", Shed=("C9", {"storage": False}))
PULL = solve(YARD, Order.by_destination({"Hall": {"A": 2}}))
SHIFT = solve(YARD, Order.by_destination({"Shed": {"A": 2}}))
PARKING = park(YARD, [Car("D", "D10"), Car("D", "D11")])


def owed(work, *left, **others):
    outcome = outcome_of(work, Departures.of(left, **others))
    return [(line.car or line.type, line.quantity, line.to) for line in lacking(work, outcome)]


def test_another_car_went_and_those_in_the_way_stand_elsewhere():
    after = YARD.after(PULL, left="A4", took="A8", put="B1..B2:T")
    assert rows(after) == {"S": "A4", "T": "B1 B2 B5 B6 B7", "Shed": "C9"}
    outcome = outcome_of(PULL, Departures.of("A4", "A8", "B1..B2:T"))
    assert [outcome.car(place).id for place in outcome.moved] == ["B1", "B2"]
    assert {outcome.car(place).id for place in outcome.gone["Hall"]} == {"A3", "A8"}


def test_a_car_that_a_shift_left_stays_in_its_old_order():
    assert rows(YARD.after(SHIFT)) == {"S": "B1 B2", "T": "B5 B6 B7 A8", "Shed": "A3 A4 C9"}
    after = YARD.after(SHIFT, left="A3", took="A8")
    assert rows(after) == {"S": "B1 B2 A3", "T": "B5 B6 B7", "Shed": "A8 A4 C9"}


def test_a_car_that_a_parking_left_is_not_in_the_yard():
    assert rows(YARD.after(PARKING, left="D10", put="D11:T"))["T"] == "D11 B5 B6 B7 A8"
    assert len(YARD.after(PARKING, left="D10").cars) == len(YARD.cars) + 1


def test_a_car_whose_neighbours_changed_has_not_moved():
    outcome = outcome_of(PULL, Departures.of(put="B5,B7:T"))
    assert [outcome.car(place).id for place in outcome.moved] == ["B5", "B7"]
    assert outcome_of(PULL, Departures.of(put="B5..B6:T")).moved == {}


@pytest.mark.parametrize(
    ("departures", "says"),
    [
        ({"took": "A9"}, "Car A9 is not in the yard"),
        ({"took": ["A8", "A8"]}, "named twice"),
        ({"left": "A3", "took": "A3:Wash"}, "both in left and in took"),
        ({"took": "A8", "put": "A8:S"}, "both in took and in put"),
        ({"took": "A3"}, "sends car A3 anyway"),
        ({"left": "B1"}, "not one that the plan sends"),
        ({"put": "B1"}, "a colon and their track"),
        ({"put": "B1:U"}, "no track called U"),
        ({"put": "B1..B5:S"}, "no stretch"),
        ({"put": {"S": "B5"}}, "Give a list"),
    ],
)
def test_a_record_that_cannot_be_true_is_refused(departures, says):
    with pytest.raises(InputError, match=says):
        YARD.after(PULL, **departures)


def test_a_unit_cannot_be_parted_by_a_departure():
    pair = [Car("B", "B1", unit="U"), Car("B", "B2", unit="U")]
    yard = Yard([Track("S", [Car("A", "A3")]), Track("T", [*pair, Car("B", "B4")])])
    plan = solve(yard, {"A": 1})
    for departures in ({"took": "B1"}, {"put": "B1,B4,B2:S"}):
        with pytest.raises(InputError, match="coupled to"):
            yard.after(plan, **departures)
    assert rows(yard.after(plan, put="B1..B2:S")) == {"S": "B1 B2", "T": "B4"}


def test_a_shift_with_two_destinations_must_be_told_where_an_odd_car_went():
    plan = solve(YARD, Order.by_destination({"Shed": {"A": 1}, "Hall": {"A": 1}}))
    with pytest.raises(InputError, match="not clear where car B5 went"):
        YARD.after(plan, took="B5")


def test_what_is_lacking_is_owed_as_whole_lines():
    assert owed(PULL) == owed(PULL, "A4", took="A8") == []
    assert owed(PULL, "A4") == owed(PULL, "A4", took="B5") == [("A", 1, "Hall")]
    assert owed(PULL, "A4", took="A8:Wash") == owed(PULL, put="A4:T") == [("A", 1, "Hall")]
    assert owed(SHIFT, "A3", "A4") == [("A", 2, "Shed")]
    assert owed(solve(YARD, {"A": 5}, rules=Rules(partial=True))) == [("A", 2, "")]


def test_no_car_stands_in_for_a_named_one_or_fails_the_conditions_of_its_line():
    named = solve(YARD, Order.of([OrderLine(car="A3", to="Hall")]))
    assert owed(named, "A3", took="A8") == [("A3", 1, "Hall")]
    on_s = solve(YARD, Order.of([OrderLine("A", where="track=S")]))
    outcome = outcome_of(on_s, Departures.of("A3", "A8"))
    assert lacking(on_s, outcome) == [OrderLine("A", where="track=S")]
    by_rule = solve(YARD, {"A": 1}, rules=Rules(where="track=S"))
    outcome = outcome_of(by_rule, Departures.of("A3", "A8"))
    assert lacking(by_rule, outcome) == [OrderLine("A", where="track=S")]


def test_a_broken_rule_is_recorded_with_a_warning():
    held, fixed = Car("A", "A2", hold=True, reason="brakes"), Car("B", "B3", immovable=True)
    small = Track("U", [], capacity=0, accepts="type=A")
    yard = Yard([Track("S", [Car("A", "A1")]), Track("T", [held, fixed]), small])
    plan = solve(yard, {"A": 1})
    said = warnings_on(plan, outcome_of(plan, Departures.of("A1", "A2", "B3:U")), DAY)
    for words in ("A2 (brakes)", "immovable cars were moved: B3", "room for 0", "accepts only"):
        assert [notice for notice in said if words in notice.message], words
    assert warnings_on(plan, outcome_of(plan), DAY) == []


def test_work_is_carried_over_to_a_changed_yard_by_car_number():
    now = yard_of(S="A4", T="A3 B1 B2 B5", Shed=("", {"storage": False}))
    assert rows(outcome_of(SHIFT, yard_now=now).applied_to(now))["Shed"] == "A3 A4"
    without = yard_of(S="A4", T="", Shed="")
    with pytest.raises(InputError, match="A3 is no longer in the yard"):
        outcome_of(PULL, yard_now=without)
    assert len(outcome_of(PULL, Departures.of("A3"), without).destinations) == 1


def test_a_car_that_stays_in_the_yard_keeps_no_mark_of_the_order():
    plan = solve(YARD, Order.of([OrderLine(car="A3", to="Shed")]), rules=Rules(hold="B1"))
    assert not any(car.take or car.hold for car in YARD.after(plan).cars)


@given(st.randoms(use_true_random=True), st.sampled_from([PULL, SHIFT, PARKING]))
def test_no_car_appears_vanishes_or_doubles(rng, work):
    planned = outcome_of(work)
    sent = [planned.car(place).id for place in planned.destinations]
    left = rng.sample(sent, rng.randint(0, 2))
    others = rng.sample([car.id for car in YARD.cars if car.id not in sent], 4)
    put = [f"{car}:{rng.choice(['S', 'T', 'Shed'])}" for car in others[1:]]
    outcome = outcome_of(work, Departures.of(left, f"{others[0]}:Away", put))
    gone = [outcome.car(place).id for row in outcome.gone.values() for place in row]
    came = [outcome.car(place).id for place in outcome.came]
    after = [car.id for car in outcome.applied_to(YARD).cars]
    assert Counter(after + gone) == Counter([car.id for car in YARD.cars] + came)


def test_a_shifts_named_car_with_no_number_is_not_owed_by_its_type():
    yard = Yard([Track("S", [Car("A")]), Track("Shed", [Car("A")], storage=False)])
    plan = solve(yard, Order.of([OrderLine(car="Shed/1", to="S")]))
    outcome = outcome_of(plan, Departures.of("Shed/1"))
    assert lacking(plan, outcome) == []
    assert "Shed/1 cannot be owed" in warnings_on(plan, outcome, DAY)[0].message


def test_a_closed_track_that_the_plan_sends_cars_to_lies_outside_in_any_spelling():
    yard = Yard(yard_of(S="A1 B2").tracks, closed=[Track("Hall", [])])
    plan = solve(yard, Order.by_destination({"Hall": {"A": 1}}))
    assert rows(yard.after(plan, took="B2:hall")) == {"S": "", "Hall": ""}
