"""Parking: the fewest set-outs, within the room of each track, and audited."""

import datetime
import json
from functools import cache
from itertools import groupby

import pytest
from hypothesis import given
from hypothesis import strategies as st
from shunting import worked

from railpull import (
    Car,
    InfeasibleError,
    InputError,
    InvalidPlanError,
    Rules,
    Track,
    Yard,
    park,
    read_parking,
    read_train,
)
from railpull._model.steps import StepDraft
from railpull._planning import parking as planning
from railpull._saved.write import document_of
from railpull._solvers import parking
from railpull._switching.audit import audit_parking


def cars(count, **fields):
    return [Car("A", **fields)] * count


def lines(parking):
    return [(step.track, step.count) for step in parking.steps]


def saved(parking):
    return json.dumps(document_of(parking)).encode()


@st.composite
def tight_yards(draw):
    rng = draw(st.randoms(use_true_random=True))
    unit_odds, unit, train = rng.choice([0, 0.5, 0.8]), "", []
    for at in range(rng.randint(1, 9)):
        unit = rng.choice([unit or "U", "V"]) if rng.random() < unit_odds else ""
        train.append(
            Car(rng.choice("AAB"), f"T {at}", length=rng.choice([10.1, 14.5, 27]), unit=unit)
        )
    tracks = [
        Track(
            name,
            cars(rng.randint(0, 2), length=10.1, immovable=rng.random() < 0.1),
            capacity=rng.choice([None, 1, 3, 4, 5]),
            length=rng.choice([None, 30.3, 45, 60]),
            accepts=rng.choice(["", "", "", "type=A", "type!=A", "length<20"]),
            storage=rng.random() < 0.9,
        )
        for name in "1234"
    ]
    rules = Rules(lead_cars=rng.choice([None, None, 3]), lead_length=rng.choice([None, None, 55]))
    return Yard(tracks), train, rules


def holds(row, most_cars, most_length):
    too_many = most_cars is not None and len(row) > most_cars
    return not too_many and sum(car.length for car in row) <= (most_length or 999) + 1e-9


def fewest(yard, train, rules):
    """Every way to cut the train, and every track for each piece."""
    tracks = [t for t in yard.tracks if t.storage and not any(car.immovable for car in t.cars)]
    accepts = {
        "": lambda car: True,
        "type=A": lambda car: car.type == "A",
        "type!=A": lambda car: car.type != "A",
        "length<20": lambda car: car.length < 20,
    }

    @cache
    def best(start, rows):
        counts = [0] * (start == len(train))
        for stop in range(start + 1, len(train) + 1):
            piece = tuple(train[start:stop])
            splits = stop < len(train) and "" != train[stop].unit == piece[-1].unit
            for at, track in enumerate(tracks):
                fits = holds(rows[at] + piece, track.capacity, track.length)
                fits = fits and all(map(accepts[track.accepts], piece))
                if fits and not splits and holds(piece, rules.lead_cars, rules.lead_length):
                    counts.append(1 + best(stop, (*rows[:at], rows[at] + piece, *rows[at + 1 :])))
        return min(counts, default=99)

    return best(0, tuple(track.cars for track in tracks))


@given(tight_yards())
def test_the_set_outs_are_the_fewest_that_exhaustive_search_finds(case):
    yard, train, rules = case
    try:
        parking = park(yard, train, rules=rules)
    except InfeasibleError:
        assert fewest(*case) >= 99
        return
    assert (len(parking.set_outs), parking.status) == (fewest(*case), "optimal")
    tracks = {track.name: track for track in (*yard.tracks, parking.train)}
    rows, _ = worked(tracks, parking.steps, rules)
    for track in yard.after(parking).tracks:
        met = [tracks[name].cars[at - 1].id for name, at in rows[track.name]]
        assert [car.id for car in track.cars] == met
    assert read_parking(saved(parking), yard).steps == parking.steps


def test_a_track_gets_two_set_outs_when_nothing_else_fits():
    yard = Yard([Track("1", [], capacity=6), Track("2", [], capacity=1)])
    train = [*cars(3, unit="U"), Car("B"), *cars(3, unit="V")]
    assert lines(park(yard, train)) == [("arrival track", 7), ("1", 3), ("2", 1), ("1", 3)]


def test_the_emptiest_track_is_taken_unless_it_buries_overdue_cars():
    old = datetime.date(2026, 1, 1)
    yard = Yard([Track("1", cars(3)), Track("2", cars(1, since=old)), Track("3", cars(2))])
    assert lines(park(yard, cars(2)))[1] == ("2", 2)
    assert lines(park(yard, cars(2), rules=Rules(max_wait=9, today="2026-02-01")))[1] == ("3", 2)
    assert lines(park(yard, cars(2), rules=Rules(close=["2", "3"])))[1] == ("1", 2)


def test_a_train_that_does_not_fit_says_how_much_of_it_would():
    yard = Yard([Track("1", cars(1), capacity=4), Track("2", [], capacity=1)])
    with pytest.raises(InfeasibleError, match="first 3 of its 6 cars would fit") as refusal:
        park(yard, [*cars(3), *cars(2, unit="U"), Car("A")])
    assert refusal.value.facts["cars"] == 6


def test_a_search_that_runs_out_of_work_does_not_call_its_parking_optimal(monkeypatch):
    yard = Yard([Track(name, [], capacity=3) for name in "123"])
    train = [*cars(2, unit="U"), *cars(2, unit="V"), *cars(2, unit="W")]
    assert park(yard, train).status == "optimal"
    monkeypatch.setattr(parking, "_WORK_TO_PROVE", 0)
    monkeypatch.setattr(parking, "_WORK_TO_TRY", 0)
    assert park(yard, train).status == "feasible"


def test_a_train_in_feet_is_measured_in_the_yards_metres():
    train = read_train(b"type,length\nA,50 ft\nA,50 ft\n")
    assert park(Yard([Track("1", [], length=31)]), train).train.cars[0].length == 15.24


@pytest.mark.parametrize(
    ("train", "error", "says"),
    [
        ([Car("A", "x 07")], InputError, "already in the yard, on track Shed at position 2"),
        ([Car("A", "Y 1"), Car("A", "Y1")], InputError, "in the train twice"),
        ([], InputError, "no cars"),
        (["A"], InputError, "Car objects"),
        ([Car("A")], InputError, "limited length needs the length of every car"),
        ([Car("A", immovable=True)], InfeasibleError, "immovable"),
        (cars(3, unit="U", length=9), InfeasibleError, "Unit U is too long for the lead"),
    ],
)
def test_a_train_that_cannot_be_parked_is_refused(train, error, says):
    yard = Yard([Track("1", [], length=99)], closed=[Track("Shed", [Car("A"), Car("A", "X 7")])])
    with pytest.raises(error, match=says):
        park(yard, train, rules=Rules(lead_cars=2))


@pytest.mark.parametrize(
    ("track", "steps", "says"),
    [
        ({"capacity": 2}, "in+2 1-2", "puts 3 cars on track 1"),
        ({"length": 29.9}, "in+2 1-2", "too short"),
        ({"length": 99, "cars": cars(1)}, "in+2 1-2", "unknown length"),
        ({"cars": cars(1, immovable=True)}, "in+2 1-2", "immovable car"),
        ({}, "in+1 1-1", "left on in"),
        ({}, "in+2 9-2", "Track 9 is closed or not in the yard"),
        ({}, "1+1 1-1 in+2 1-2", "works only in"),
        ({}, "in+2", "left on the engine"),
    ],
)
def test_the_audit_rejects_a_broken_parking(track, steps, says):
    yard = Yard([Track("1", **{"cars": cars(1, length=10), **track})])
    drafts = [
        StepDraft("pick" if "+" in word else "set", word[:-2], "head", int(word[-1]))
        for word in steps.split()
    ]
    with pytest.raises(InvalidPlanError, match=says):
        audit_parking(yard, Track("in", cars(2, length=10)), Rules(), drafts)


def test_no_parking_is_given_out_that_fails_the_audit(monkeypatch):
    monkeypatch.setattr(planning, "_room", lambda track: planning._limit(None, None))
    with pytest.raises(InvalidPlanError, match="has room for 1"):
        park(Yard([Track("1", [], capacity=1)]), cars(2))


@pytest.mark.parametrize("number", ["", "X 1"])
def test_a_saved_parking_is_not_worked_twice(number):
    yard = Yard([Track("1", [])])
    car = Car("A", number, hold=True, reason="brake", remark="acid", other=(("owner", "X"),))
    parking = park(yard, [car])
    (again,) = read_parking(saved(parking), yard).train.cars
    assert (again, again.other) == (car, car.other)
    with pytest.raises(InvalidPlanError, match="no longer fits"):
        read_parking(saved(parking), yard.after(parking))


def test_an_arriving_unit_stays_apart_from_a_standing_one_of_its_name():
    yard = Yard([Track("1", cars(2, unit="U"))])
    (track,) = yard.after(park(yard, cars(2, unit="U"))).tracks
    assert [unit for unit, _ in groupby(car.unit for car in track.cars)] == ["U (2)", "U"]


def test_arriving_cars_take_the_spelling_that_the_yard_has_for_their_type():
    yard = Yard([Track("N", [Car("Eanos")])])
    after = yard.after(park(yard, [Car("EANOS"), Car("res")]))
    assert [car.type for car in after.cars] == ["Eanos", "res", "Eanos"]


def test_a_car_with_no_length_is_parked_where_none_is_needed():
    yard = Yard([Track("1", [], length=100), Track("2", cars(3), capacity=5)])
    parking = park(yard, cars(2))
    assert lines(parking)[1:] == [("2", 2)]
    assert [notice.kind for notice in parking.yard.warnings] == ["no length"]
    with pytest.raises(InputError, match="needs the length of every car"):
        park(yard, cars(3))


def test_a_car_that_no_track_accepts_is_named():
    yard = Yard([Track("1", [], accepts="type=A")])
    with pytest.raises(InfeasibleError, match=r"No track accepts X 2 \(1: type=A\)"):
        park(yard, [Car("A", "X 1"), Car("B", "X 2")])


@pytest.mark.parametrize(
    ("facts", "says"),
    [({"accepts": "type=B"}, "accepts only"), ({"storage": False}, "not storage")],
)
def test_the_audit_refuses_a_track_that_is_not_for_these_arrivals(facts, says):
    steps = [StepDraft("pick", "in", "head", 1), StepDraft("set", "1", "head", 1)]
    with pytest.raises(InvalidPlanError, match=says):
        audit_parking(Yard([Track("1", [], **facts)]), Track("in", cars(1)), Rules(), steps)
