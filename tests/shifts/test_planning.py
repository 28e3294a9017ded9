"""Shifts as a program plans them, through `solve`."""

import os
import random

import pytest

import railpull
from railpull import Car, InfeasibleError, InputError, Order, Rules, Track, Yard
from railpull._model.order import OrderLine
from railpull._planning.pull import fewer_steps_by_set_outs
from railpull._switching.shift import search


def cars(text, **facts):
    """Makes cars from words such as "A1", whose letter is the type."""
    return [Car(word[0], word, **facts) for word in text.split()]


def depot(*more, store="A1 B1 A2 A3 B2", shed="", **of_shed):
    return Yard(
        [
            Track("Store", cars(store)),
            Track("Siding", []),
            Track("Shed", cars(shed), storage=False, **of_shed),
            *more,
        ]
    )


def by_car(**goes_to):
    """Each value is a destination, or a destination and a rank."""
    goals = {car: (to, None) if isinstance(to, str) else to for car, to in goes_to.items()}
    return Order.of([OrderLine("", 1, to, car=car, rank=rank) for car, (to, rank) in goals.items()])


def by_type(*lines):
    return Order.of([OrderLine(*line) for line in lines])


def rows_after(yard, order, **rules):
    plan = railpull.solve(yard, order, rules=Rules(**rules))
    return {t.name: " ".join(car.id for car in t.cars) for t in yard.after(plan).tracks if t.cars}


def refusal(yard, order, error=InfeasibleError, **rules):
    with pytest.raises(error) as caught:
        railpull.solve(yard, order, rules=Rules(**rules))
    return str(caught.value)


def test_named_cars_end_by_rank_in_front_of_those_that_stay():
    order = by_car(A1=("Shed", 2), A3=("Shed", 1), B2="Shed")
    assert rows_after(depot(shed="C1"), order) == {"Store": "B1 A2", "Shed": "B2 A3 A1 C1"}


def test_cars_by_type_are_the_cheapest_and_never_from_a_destination():
    plan = railpull.solve(depot(shed="A9"), by_type(("A", 2, "Shed")))
    assert sorted(car.id for car in plan.cars) == ["A2", "A3"]
    assert (plan.cost, len(plan.steps), plan.steps_bound, plan.status) == (2, 3, 3, "optimal")


def test_named_cars_and_types_mix_and_cars_may_leave_the_yard():
    lines = [OrderLine("A", 1, "Shed"), OrderLine("", 1, "Main line", car="A9")]
    after = rows_after(depot(shed="A9 C1"), Order.of(lines))
    assert after == {"Store": "B1 A2 A3 B2", "Shed": "A1 C1"}


def test_a_plan_is_not_called_optimal_above_its_bound():
    yard = Yard([Track("1", cars("A1 A2 A3 A4")), Track("2", [], capacity=2), Track("3", [])])
    order = by_car(A1=("1", 4), A2=("1", 3), A3=("1", 2), A4=("1", 1))
    plan = railpull.solve(yard, order, rules=Rules(lead_cars=2))
    assert len(plan.steps) > plan.steps_bound
    assert plan.status == "feasible"


def test_a_choice_of_tracks_is_filled_as_room_allows():
    yard = depot(Track("Shed 2", [], capacity=2, storage=False), capacity=1)
    after = rows_after(yard, by_type(("A", 3, "Shed*")))
    assert (after["Shed"], after["Shed 2"]) == ("A1", "A2 A3")


def test_only_accepted_cars_are_chosen_by_type():
    yard = depot(accepts="car=A3")
    assert rows_after(yard, by_type(("A", 1, "Shed")))["Shed"] == "A3"
    assert "2 not accepted on Shed" in refusal(yard, by_type(("A", 2, "Shed")))
    assert "Shed accepts only car=A3" in refusal(yard, by_car(A1="Shed"))


def test_a_held_car_goes_only_to_storage():
    assert rows_after(depot(), by_car(A1="Shed|Siding"), hold="A1")["Siding"] == "A1"
    assert "A1 is held" in refusal(depot(), by_car(A1="Shed"), hold="A1")


def test_the_way_to_a_shed_is_cleared_and_restored():
    yard = depot(Track("Gate", cars("C1 C2")), via="Gate")
    assert rows_after(yard, by_car(A1="Shed"))["Gate"] == "C1 C2"
    assert "only while Gate is empty" in refusal(yard, by_car(A1="Shed"), immovable="C2")
    assert "only while Gate is empty" in refusal(yard, by_car(A1="Shed"), close="Gate")


def test_a_way_that_is_no_track_is_refused():
    said = refusal(depot(via="Siding|Sidding"), by_car(A1="Shed"), InputError)
    assert "via Sidding, which is no track" in said


def test_a_price_on_visits_saves_a_visit():
    sheds = [Track(name, cars(car), area="Works") for name, car in [("X", "C1"), ("Y", "C2")]]
    yard = Yard([Track("1", cars("A1")), Track("2", []), Track("3", []), *sheds])
    order = by_car(C1="1", C2="2", A1="Y")
    assert railpull.solve(yard, order, rules=Rules(area_cost=5)).visits == 1


def test_a_car_behind_an_immovable_one_leaves_by_the_rear():
    through = Track("Through", cars("C1 C2 C3 C4"), ends="both")
    order = by_car(C3="Shed")
    assert "must leave by the rear" in refusal(depot(through), order, immovable="C2")
    yard = depot(through, Track("Loop", [], ends="both"))
    assert rows_after(yard, order, immovable="C2")["Shed"] == "C3"


def test_by_type_the_rear_is_left_alone_where_no_track_leads_round():
    yard = depot(Track("Through", cars("D1 C1 D2 C2"), ends="both"), store="")
    order = by_type(("C", 1, "Shed"))
    assert rows_after(yard, order)["Shed"] == "C1"
    assert rows_after(yard, order, spare_track="Spur", immovable="D2")["Shed"] == "C2"
    assert "must leave by the rear" in refusal(yard, order, immovable="D1")


def test_a_lack_of_room_is_told_in_cars_and_in_length():
    order = by_type(("A", 3, "Shed"))
    assert "track Shed lacks room for 2 cars" in refusal(depot(shed="C1", capacity=2), order)
    yard = Yard([Track("Store", cars("A1 A2 A3", length=14.5)), Track("Shed", [], length=40)])
    assert "track Shed lacks 3.5 m of length" in refusal(yard, order)


def test_room_that_is_enough_only_in_sum_is_told_by_track():
    sheds = [Track(f"Shed {number}", [], length=25) for number in (1, 2)]
    yard = Yard([Track("Store", cars("A1 A2 A3", length=15)), *sheds])
    said = refusal(yard, by_type(("A", 3, "Shed*")))
    assert "Shed 2 has room for 25 m" in said and "does not hold cars A1, A2, A3" in said


def test_a_track_of_limited_length_needs_the_lengths_of_its_cars():
    assert "length of track Shed" in refusal(depot(length=40), by_car(A1="Shed"), InputError)


def test_a_car_of_unknown_length_never_waits_on_a_track_of_limited_length():
    yard = Yard([Track("1", cars("A1 A2")), Track("2", [], length=99), Track("3", [])])
    plan = railpull.solve(yard, by_car(A2="3"), rules=Rules(lead_cars=1, spare_track="Spur"))
    assert "2" not in {step.track for step in plan.steps}


def test_the_car_that_blocks_is_named():
    said = refusal(depot(), by_car(A2="Shed"), immovable="B1")
    assert "immovable car B1 on track Store blocks car A2" in said


def test_a_unit_is_never_parted():
    yard = depot(Track("Units", cars("C1 C2", unit="U")))
    assert "C1, C2 are coupled" in refusal(yard, by_car(C1="Shed", C2="Siding"))
    assert "too long for the lead" in refusal(yard, by_car(C1="Shed", C2="Shed"), lead_cars=1)


def test_the_spare_track_is_used_only_if_it_is_named():
    yard = Yard([Track("Store", cars("A1 A2")), Track("Shed", [], temporary=False)])
    assert "spare_track" in refusal(yard, by_car(A2="Shed"), lead_cars=1)
    after = rows_after(yard, by_car(A2="Shed"), lead_cars=1, spare_track="Spur")
    assert after == {"Store": "A1", "Shed": "A2"}


def test_deep_cuts_take_no_more_steps_than_a_plain_pull():
    stores = [
        Track(f"S{t}", [Car("A" if at % 9 == 8 - t else "B", f"{t}-{at}") for at in range(27)])
        for t in range(3)
    ]
    rules = Rules(lead_cars=5)
    pull = railpull.solve(Yard(stores), by_type(("A", 9, "Shed")), rules=rules)
    yard = Yard([*stores, Track("Shed", [], temporary=False), Track("Siding", [])])
    shift = railpull.solve(yard, by_type(("A", 9, "Shed")), rules=rules)
    assert len(shift.steps) <= len(pull.steps)


def random_shift(seed):
    """Returns a yard of middling size, with an order and rules that use all that a shift may."""
    rng = random.Random(seed)

    def rarely(value, otherwise):
        return value if rng.random() < 0.15 else otherwise

    names, tracks = [f"T{number}" for number in range(rng.randint(5, 9))], []
    for name in names:
        row = []
        for at in range(rng.choice([0, 3, 6, 12])):
            unit = "U" if at in (3, 4) and name == "T2" else ""
            row.append(
                Car(rng.choice("AB"), f"{name}C{at}", length=rng.choice([10, 15]), unit=unit)
            )
        is_storage = name > "T1"
        limits = {"capacity": rng.choice([None, 12, 14]), "length": rng.choice([None, 150, 200])}
        rules = {"temporary": rarely(False, True), "accepts": rarely("car!=*C1", "")}
        way = {"via": rarely("T3|T4", ""), "area": rng.choice(["", "Works"])}
        facts = limits | rules | ({} if is_storage else way)
        tracks.append(Track(name, row, storage=is_storage, ends=rarely("both", "head"), **facts))
    yard, places = Yard(tracks), ["T0", "T1", "T0|T1", "T3", "Out"]
    singles = [car.id for car in yard.cars if not car.unit]
    named = rng.sample(singles, min(len(singles), rng.randint(0, 8)))
    lines = [OrderLine("", 1, rng.choice(places), car=car, rank=rarely(1, None)) for car in named]
    for kind in rng.sample(["A", "B", "A"], rng.randint(0, 3)):
        lines.append(OrderLine(kind, rng.randint(1, 2), rng.choice(places), rank=rarely(2, None)))
    others = [car for car in singles if car not in named]
    return (
        yard,
        Order.of([*lines, OrderLine("A", 1, "T0")]),
        Rules(
            lead_cars=rng.choice([None, 4, 8]),
            immovable=rarely(others[-3:-2], ()),
            hold=rarely(singles[:1], ()),
            partial=rarely(True, False),
            spare_track=rarely("Spur", "spare track"),
        ),
    )


@pytest.mark.parametrize("seed", range(int(os.environ.get("RAILPULL_EXAMPLES", 60))))
def test_every_list_passes_the_audit_and_comes_again(seed):
    yard, order, rules = random_shift(seed)
    try:
        plan = railpull.solve(yard, order, rules=rules)  # a failed audit is an InvalidPlanError
    except InfeasibleError as error:
        assert "cannot be" in str(error) or "gave up" in str(error)
    else:
        assert plan.steps_bound <= len(plan.steps)
        assert railpull.solve(yard, order, rules=rules).steps == plan.steps


def test_a_search_that_gives_up_says_that_a_list_may_exist(monkeypatch):
    monkeypatch.setattr(search, "WORK", 1)
    said = refusal(depot(), by_car(A1=("Store", 2), A2=("Store", 1)))
    assert "gave up, though one may exist" in said and "spare_track" in said


def test_a_price_on_set_outs_is_offered_only_where_it_saves_steps():
    yard = Yard([Track(1, cars("A1 B1 A2 B2")), Track(2, cars("A3 A4")), Track(3, cars("B3 B4"))])
    plan = railpull.solve(yard, by_type(("A", 2, "East"), ("B", 2, "West")))
    other = fewer_steps_by_set_outs(plan)
    assert (len(plan.steps), len(other.steps), other.costs.set_out) == (5, 4, 1)
    assert fewer_steps_by_set_outs(other) is None
    assert fewer_steps_by_set_outs(railpull.solve(yard, {"A": 2, "B": 2})) is None


def test_the_search_reports_its_progress():
    said = []
    railpull.solve(depot(), by_car(A2="Shed"), progress=said.append)
    assert said and all("searching for steps" in words for words in said)
