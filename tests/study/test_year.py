"""A simulated year: what happens on each day, and what the study makes of it."""

import datetime
from collections import Counter
from dataclasses import replace
from statistics import fmean

import pytest

import railpull
from railpull import Car, InputError, Rules, Track, Yard
from railpull._planning.solving import solve_job
from railpull._study.year import best_policy
from railpull._study.year.policies import park_by_type, policies
from railpull._study.year.setting import FIRST_DAY, make_year_setting
from railpull._study.year.simulation import days_of, first_yard, simulated
from railpull._study.year.tally import Tally, Waits, mean_figures

POLICIES = {policy.name: policy for policy in policies(max_wait=4)}
each_policy = pytest.mark.parametrize("policy", POLICIES.values(), ids=POLICIES)
ONE_TRACK = Yard([Track("1", [Car("A")] * 10, capacity=10)])
MAY = datetime.date(2026, 5, 1)


def mixed_yard():
    def cars(types):
        return [Car(kind.upper(), length=10 + ord(kind) % 7, hold=kind.islower()) for kind in types]

    rows = ["AABBaCC", "BBBAAC", "CbAAAB", ""]
    return Yard(Track(at, cars(row), capacity=8, length=130) for at, row in enumerate(rows))


def sent(plan):
    return [car for block in plan.blocks for car in block.cars]


def by_policy(found):
    return {row["policy"]: row for row in found.rows}


@each_policy
@pytest.mark.parametrize("own", [False, True], ids=["generated", "own"])
def test_cars_are_conserved_on_every_day(policy, own):
    yard, rules = (mixed_yard(), Rules(lead_cars=3)) if own else (None, None)
    count = 30 if own else 8  # either is long enough for cars to become overdue
    setting = make_year_setting(yard, days=count, order_size=5 if own else 30, rules=rules)
    days = list(days_of(setting, 0, policy))
    yard = days[0].plan.yard
    assert (len(days), yard) == (count, first_yard(setting, 0))
    for day in days:
        before, gone, came, after = (
            Counter(map(id, cars))  # cars have no numbers, so only the very object will do
            for cars in (yard.cars, sent(day.plan), day.arrival.parking.train.cars, day.yard.cars)
        )
        assert gone.total() == came.total() == setting.order_size
        assert gone <= before and after == before - gone + came
        assert set(after.values()) == {1}
        assert not any(car.hold for car in sent(day.plan))
        assert all(len(track.cars) <= track.capacity for track in day.yard.tracks)
        yard = day.yard


def test_all_policies_meet_the_same_orders_and_trains_and_other_years_do_not():
    setting = make_year_setting(days=5)

    def met(year, policy):
        return [
            (day.plan.order, day.arrival.parking.train) for day in days_of(setting, year, policy)
        ]

    first = met(0, POLICIES["naive"])
    assert all(met(0, policy) == first for policy in POLICIES.values())
    assert met(1, POLICIES["naive"]) != first


def test_fifo_leaves_no_older_car_of_a_type_that_it_sends():
    setting = make_year_setting(mixed_yard(), days=15, order_size=4)
    for day in days_of(setting, 0, POLICIES["fifo"]):
        free = [car for car in day.yard.cars if not car.hold]
        for gone in sent(day.plan):
            assert all(car.since >= gone.since for car in free if car.type == gone.type)


def test_sorting_puts_each_run_in_front_of_its_like_and_a_new_type_on_the_emptiest_track():
    rows = {"1": "BAA", "2": "AB", "3": "C", "4": "AAA"}
    yard = Yard(Track(name, map(Car, row), capacity=4) for name, row in rows.items())
    after = yard.after(park_by_type(yard, list(map(Car, "AABD")), Rules()))
    rows = ["".join(car.type for car in track.cars) for track in after.tracks]
    assert rows == ["BBAA", "AAAB", "DC", "AAA"]
    assert park_by_type(after, list(map(Car, "AAAA")), Rules()) is None


def test_a_row_is_the_mean_of_the_days_after_the_first_ones():
    options = {"days": 12, "instances": 2, "rules": Rules(max_wait=4, step_minutes=3)}
    found = railpull.study("year", mixed_yard(), order_size=3, hour_cost=80, **options)
    setting = make_year_setting(mixed_yard(), order_size=3, **options)
    years = [list(days_of(setting, year, POLICIES["wlbh"]))[6:] for year in range(2)]
    days = [day for year in years for day in year]
    pulling = 365 * fmean(len(day.plan.steps) for day in days)
    parking = 365 * fmean(len(day.arrival.parking.steps) for day in days)
    ends = [(year[-1].date, car) for year in years for car in year[-1].yard.cars if not car.hold]
    expected = {
        "cost": fmean(day.plan.cost for day in days),
        "steps_per_year_pulling": pulling,
        "hours_per_year_parking": parking / 20,
        "money_per_year": 80 * (pulling + parking) / 20,
        "waiting_days_mean": fmean((d.date - car.since).days for d in days for car in sent(d.plan)),
        "overdue_percent": 100 * fmean((date - car.since).days > 4 for date, car in ends),
    }
    assert {key: by_policy(found)["wlbh"][key] for key in expected} == pytest.approx(expected)


def test_days_with_no_work_lower_the_hours_and_lengthen_the_waits():
    def wait_and_hours(work_days):
        setting = make_year_setting(ONE_TRACK, order_size=2, days=70, work_days=work_days)
        row = mean_figures(setting, [simulated(setting, 0, POLICIES["fifo"])], limit=90)
        return row["waiting_days"]["mean"].mean, row["hours_per_year"]["total"].mean

    wait, hours = wait_and_hours(7)
    assert (wait, wait_and_hours(1)) == (5, (35, pytest.approx(hours / 7)))


def test_the_first_ninety_days_of_a_year_do_not_count():
    setting = make_year_setting()
    assert (setting.days, setting.warm_up, setting.instances, setting.max_wait) == (365, 90, 8, 90)


def one_track(limit, **options):
    """Two cars leave a day. Only those behind the head ever get old."""
    options = {"days": 2 * limit + 2, "instances": 2, **options}
    return railpull.study("year", ONE_TRACK, order_size=2, rules=Rules(max_wait=limit), **options)


@pytest.fixture(scope="module")
def limit_of_12():
    return one_track(limit=12)


def test_the_quickest_policy_is_not_advised_if_it_leaves_cars_standing(limit_of_12):
    found = limit_of_12
    rows = by_policy(found)
    assert (rows["optimal"]["overdue_percent"], rows["fifo"]["waiting_days_longest"]) == (80, 5)
    assert rows["optimal"]["extra_hours"] < 0
    assert [name for name, row in rows.items() if row["advised"]] == ["max-wait"]
    assert "send first the cars that have waited over 12 days" in found.conclusions[0]
    assert "but 80% of the cars in the yard would then stand for over 12 days" in str(found)


@pytest.mark.parametrize(
    ("steps", "waited", "advised"),
    [((6, 6), 4, "optimal"), ((6, 6), 5, "max-wait"), ((2, 10), 4, "max-wait")],
    ids=["quicker", "but overdue", "not clearly quicker"],
)
def test_another_policy_is_advised_only_if_it_is_clearly_quicker_and_keeps_the_limit(
    steps, waited, advised
):
    def year(steps, waited):
        return Tally([1], [steps], [2], [1], left=Waits([1]), standing=Waits([waited]))

    years = {policy: [year(9, 1), year(9, 1)] for policy in POLICIES.values()}
    years[POLICIES["optimal"]] = [year(count, waited) for count in steps]
    found = best_policy.finding(make_year_setting(instances=2, rules=Rules(max_wait=4)), years)
    assert found.conclusions[0] == POLICIES[advised].advice
    assert ("cannot decide whether planning" in found.conclusions[1]) == (steps == (2, 10))


def test_solves_that_hit_the_time_limit_are_reported(monkeypatch):
    def cut_short(*arguments):
        return replace(solve_job(*arguments), status="feasible")

    assert all(row["proved"] for row in one_track(limit=2, days=2).rows)
    monkeypatch.setattr("railpull._study.year.policies.solve_job", cut_short)
    found = one_track(limit=2, days=2)
    assert not any(row["proved"] for row in found.rows)
    assert any("24 of 24 solves hit the time limit" in warning for warning in found.warnings)


def test_a_limit_below_the_mean_wait_is_said_to_be_out_of_reach():
    found = one_track(limit=2, days=10)
    assert "A limit of 2 days cannot be kept: 40%" in str(found)
    assert "tends to 5 days under any policy" in str(found)


def test_the_curve_ends_at_the_rows_with_the_users_limit_and_with_none(limit_of_12):
    found = limit_of_12
    assert [row["max_wait"] for row in found.limits] == [2, 4, 6, 8, 12, None]
    hours = [row["hours_per_year_total"] for row in found.limits]
    rows = by_policy(found)
    assert hours[-2:] == [rows[name]["hours_per_year_total"] for name in ("max-wait", "oldest")]
    assert hours == sorted(hours, reverse=True) and hours[0] > hours[-1]


@pytest.mark.parametrize("small", [{"instances": 1}, {"days": 6}])
def test_a_small_study_gives_no_advice(small):
    assert "too small to decide" in one_track(limit=4, **small).conclusions[0]


def test_a_limit_that_no_car_had_time_to_reach_is_not_called_free():
    assert "A limit of" not in str(one_track(limit=90, days=6))


def test_cars_have_waited_until_the_lists_last_date_or_until_today():
    cars = [Car("A", since=MAY), Car("A", since=MAY - datetime.timedelta(9)), Car("A")]

    def waited(**rules):
        yard = make_year_setting(Yard([Track("1", cars)]), rules=Rules(**rules)).yard
        return [(FIRST_DAY - car.since).days for car in yard.cars]

    assert waited() == [0, 9, 0]
    assert waited(today="2026-05-03") == [2, 11, 0]
    assert waited(today="2026-04-30") == [0, 8, 0]


def test_dates_that_cannot_be_read_are_not_taken_for_missing():
    yard = railpull.read_yard(b"track,type,since\n1,A,2026-05-01\n1,A,2026-13-45\n")
    with pytest.raises(InputError, match="2026-13-45"):
        make_year_setting(yard)


def test_tracks_with_no_limits_get_one_and_empty_tracks_stay():
    setting = make_year_setting(Yard.from_types([["A"] * 7, ["B"] * 2, []]))
    assert [track.capacity for track in setting.yard.tracks] == [7, 7, 7]
    assert any("taken to hold 7 cars" in note for note in setting.notes)
    given = Yard([Track("1", [Car("A")], capacity=3), Track("2", [])])
    assert [track.capacity for track in make_year_setting(given).yard.tracks] == [3, None]


def test_a_train_that_does_not_fit_is_parked_all_the_same_and_reported():
    yard = Yard([Track("1", [Car("A")] * 6, capacity=4)])
    found = railpull.study("year", yard, days=4, instances=1)
    assert any("did not fit" in warning for warning in found.warnings)
    assert not any("did not fit" in warning for warning in one_track(limit=2, days=4).warnings)


def test_a_study_leaves_out_sheds_and_conditions_and_says_so():
    cars = [Car("A", other=(("Owner", "Agri"),))] * 10
    shed = Track("Shed", [Car("B")], storage=False, via="1")
    yard = Yard([Track("1", cars, capacity=10, accepts="Owner=Agri"), shed])
    rules = Rules(max_wait=2, where="Owner=Chem")
    found = railpull.study("year", yard, order_size=2, days=6, instances=2, rules=rules)
    assert found.rows == one_track(limit=2).rows
    assert found.warnings[0] == "Tracks that are not storage are left out (1 car)."
    assert "Conditions" in found.warnings[1]
