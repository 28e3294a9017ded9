"""A ledger's recorded orders and arrivals, under each policy and as they really went."""

import datetime
import random
from collections import Counter

import pytest

import railpull
from railpull import Car, Costs, Ledger, Order, Rules, Track, Yard
from railpull._study.year.history import history_of
from railpull._study.year.setting import make_year_setting

FIRST = datetime.date(2026, 3, 1)


def ledger_of(folder, *rows, numbered=True):
    tracks = [
        Track(
            name, [Car(kind, f"T{name} {at}" if numbered else "") for at, kind in enumerate(row, 1)]
        )
        for name, row in enumerate(rows, 1)
    ]
    ledger = Ledger(folder / "yard.db")
    ledger.import_list(Yard(tracks), since=FIRST, today=FIRST)
    return ledger


def pull(ledger, order, day=1, **options):
    plan = railpull.solve(ledger.yard(), order, **options)
    ledger.record(plan, today=FIRST + datetime.timedelta(day))
    return plan


def park(ledger, train, day=1):
    parking = railpull.park(ledger.yard(), train)
    ledger.record(parking, today=FIRST + datetime.timedelta(day))
    return parking


def studied(ledger):
    found = railpull.study("year", ledger, days=2, instances=1)
    return {row["policy"]: row for row in found.replay}, str(found)


@pytest.mark.parametrize("numbered", [True, False])
def test_the_policy_that_was_followed_does_just_what_was_done(tmp_path, numbered):
    rng = random.Random(1)
    ledger = ledger_of(tmp_path, *(rng.choices("ABC", k=12) for _ in range(3)), numbered=numbered)
    plans, parkings = [], []
    for day in range(1, 21):
        order = Counter(car.type for car in rng.sample(ledger.yard().cars, 6))
        options = {"method": "naive", "costs": Costs(3, 7), "rules": Rules(lead_cars=5)}
        plans.append(pull(ledger, order, day, **options))
        train = [Car(rng.choice("ABC"), f"D{day} {at}" if numbered else "") for at in range(1, 7)]
        parkings.append(park(ledger, train, day))
    rows, said = studied(ledger)
    assert rows["recorded"]["steps_pulling"] == sum(len(plan.steps) for plan in plans)
    assert rows["recorded"]["steps_parking"] == sum(len(parking.steps) for parking in parkings)
    assert rows["naive"] == {**rows["recorded"], "policy": "naive"}
    saved = (rows["recorded"]["steps_total"] - rows["max-wait"]["steps_total"]) / 12
    assert rows["max-wait"]["hours_saved"] == pytest.approx(saved)
    assert f"would have saved about {saved:.2g} hours" in said


def test_the_simulated_years_have_the_recorded_order_size_and_work_days(tmp_path):
    ledger = ledger_of(tmp_path, "A" * 40)
    for day in (1, 2, 3, 8, 9, 10, 15):
        pull(ledger, {"A": 1}, day)
        pull(ledger, {"A": 2}, day)
    setting = make_year_setting(ledger.yard(), history_of(ledger))
    assert (setting.order_size, setting.rates.work_days) == (3, 3)
    setting = make_year_setting(ledger.yard(), history_of(ledger), order_size=2, work_days=5)
    assert (setting.order_size, setting.rates.work_days) == (2, 5)


def test_a_few_days_decide_nothing(tmp_path):
    ledger = ledger_of(tmp_path, "BABA", "AA")
    for day in (1, 2):
        pull(ledger, {"A": 1}, day, method="naive")
    assert "cannot yet decide" in studied(ledger)[1]


def test_undone_work_is_not_replayed(tmp_path):
    ledger = ledger_of(tmp_path, "AB")
    pull(ledger, {"B": 1})
    ledger.undo()
    assert studied(ledger)[0] == {}
    pull(ledger, {"A": 1})
    assert studied(ledger)[0]["optimal"]["steps_pulling"] == 2


def test_a_policy_cannot_send_a_car_that_was_held_on_the_day(tmp_path):
    ledger = ledger_of(tmp_path, "ABAB", "AB")
    ledger.hold("T1 1")
    pull(ledger, {"A": 1}, rules=Rules(hold="T2 1"))
    ledger.release("T1 1")
    assert {row["cost"] for row in studied(ledger)[0].values()} == {2}


def test_a_policy_brings_the_cars_to_the_same_destinations(tmp_path):
    ledger = ledger_of(tmp_path, "ABCA")
    plan = pull(ledger, Order.by_destination({"Hall": {"A": 1}, "Paint": {"B": 1}, "": {"C": 1}}))
    assert studied(ledger)[0]["optimal"]["steps_pulling"] == len(plan.steps) == 4


def test_cars_that_a_policy_has_sent_or_kept_may_be_held_removed_or_come_back(tmp_path):
    ledger = ledger_of(tmp_path, "BAAAB", "AA")
    pull(ledger, {"A": 2}, method="naive")  # the cheapest pull takes those of track 2 instead
    ledger.hold("T2 1")
    ledger.remove("T2 2")
    park(ledger, [Car("A", "T1 2")], 2)
    ledger.add(Car("C", "NEW 1"), "1", today=FIRST)
    pull(ledger, {"A": 2, "C": 1}, 3)
    rows, _ = studied(ledger)
    assert len(rows) == 8
    assert {row["steps_parking"] for row in rows.values()} == {2}  # the added car cost nothing


def test_a_newer_list_is_followed_without_counting_its_changes(tmp_path):
    ledger = ledger_of(tmp_path, "AAB")
    pull(ledger, {"A": 1})
    newer = Yard(
        [Track("1", [Car("B", "T1 3"), Car("D", "NEW 2")]), Track("9", [Car("C", "NEW 1")])]
    )
    ledger.import_list(newer, today=FIRST + datetime.timedelta(2))
    pull(ledger, {"C": 1, "B": 1}, 5)
    rows, _ = studied(ledger)
    assert {row["steps_parking"] for row in rows.values()} == {0}
    assert {row["standing_days_longest"] for row in rows.values()} == {3}  # only NEW 2 is left


def test_a_car_that_comes_back_from_a_shed_can_be_pulled_by_every_policy(tmp_path):
    shed = Track("Shed", [Car("B", "S 1")], storage=False)
    ledger = Ledger(tmp_path / "yard.db")
    ledger.import_list(Yard([Track("1", [Car("A", "T 1"), Car("A", "T 2")]), shed]), today=FIRST)
    pull(ledger, {"A": 1})
    ledger.move("S 1", "1")
    pull(ledger, {"B": 1}, 2)
    assert history_of(ledger).yard.cars[-1].type == "A"
    assert {row["steps_pulling"] for row in studied(ledger)[0].values()} == {4}


def test_a_bad_week_is_replayed_from_what_really_left(tmp_path):
    ledger = ledger_of(tmp_path, "AABB", ["A", "", "B"], "BB")
    ledger.set_track("Shed", storage=False)
    ledger.hold("T2 1")
    ledger.record(railpull.solve(ledger.yard(), {"A": 1}), took=["T2 1:Hall"], today=FIRST)
    pull(ledger, Order.by_destination({"Shed": {"B": 1}}))
    pull(ledger, Order({}, ["T2 2"]))
    pull(ledger, Order.by_destination({"Paint": {"B": 2}}))
    ledger.undo()
    ledger.redo()
    ledger.set_track("Paint")  # which was outside the yard when cars were sent there
    pull(ledger, {"A": 1})
    history = history_of(ledger)
    assert history.shifts == 1
    assert [[(it.type, it.quantity, it.to) for it in p.order.lines] for p in history.pulls] == [
        [("A", 1, ""), ("A", 1, "Hall")],
        [("B", 2, "Paint")],
        [("A", 1, "")],
    ]
    assert studied(ledger)[0]["optimal"]["steps_pulling"] >= 3 * 2
