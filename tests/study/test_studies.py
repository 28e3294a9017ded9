"""The four studies on generated yards, and on small yards whose answers are evident."""

import json
from dataclasses import replace
from statistics import fmean

import pytest

from railpull import Car, Costs, InputError, Rules, Track, Yard, solve
from railpull._generate.scenarios import generate
from railpull._study.experiments import trials
from railpull._study.pool import Pool
from railpull._study.report.export import json_text
from railpull._study.run import run_study


def study(name, yard=None, **options):
    yard = Yard.from_types(yard) if isinstance(yard, list) else yard
    results = run_study(name, yard, Pool(1), **{"instances": 8, **options})
    return json.loads(json_text(results))


def words(found):
    return " ".join(found["conclusions"] + found["statistics"])


@pytest.fixture(scope="module")
def generated():
    return study("all", instances=3, seed=5)["studies"]


def test_table_1_is_the_mean_and_maximum_over_the_generated_yards(generated):
    assert [row["scenario"] for row in generated["heuristics"]["rows"]] == ["default", "random"]
    for row in generated["heuristics"]["rows"]:
        drawn = [generate(row["scenario"], seed=5, instance=at) for at in range(3)]
        cases = [(Yard.from_types(tracks), order) for tracks, order in drawn]
        plans = [solve(*case) for case in cases]
        assert row["cost"] == pytest.approx(fmean(plan.cost for plan in plans))
        assert row["blocks"] == pytest.approx(fmean(len(plan.blocks) for plan in plans))
        for rule, mean in row["gap_percent"].items():
            paid = [solve(*case, method=rule).cost for case in cases]
            gaps = [100 * cost / plan.cost - 100 for cost, plan in zip(paid, plans, strict=True)]
            assert (mean, row["max"]["gap_percent"][rule]) == pytest.approx(
                (fmean(gaps), max(gaps))
            )
            assert fmean(row["ci95"]["gap_percent"][rule]) == pytest.approx(mean)


def test_studies_share_their_cars_and_orders(generated):
    usual = generated["heuristics"]["rows"][0]["cost"]
    by_size = {row["order_size"]: row["cost"] for row in generated["order-size"]["rows"]}
    assert list(by_size) == [15, 30, 60]
    assert by_size[30] == generated["presorting"]["rows"][0]["cost"] == usual
    assert study("heuristics", instances=3, seed=5)["rows"] == generated["heuristics"]["rows"]


def test_layout_has_every_track_count_at_every_ratio(generated):
    rows = generated["layout"]["rows"]
    cost = {(row["tracks"], row["ratio"]): row["cost"] for row in rows}
    assert set(cost) == {(t, r) for t in (5, 10, 15, 30, 50, 75) for r in (1, 1.5, 2, 3, 4, 5)}
    for row in rows:
        least = min(mean for (_, ratio), mean in cost.items() if ratio == row["ratio"])
        assert row["above_best"] == pytest.approx(row["cost"] - least)
    # With no discount at the head, cutting the same tracks in two can only split blocks.
    assert cost[5, 1] <= cost[10, 1] <= cost[30, 1]


def test_the_papers_figures_stand_only_beside_the_papers_setting(generated):
    assert generated["heuristics"]["rows"][0]["paper"]["cost"] == 6.75
    for other in ({"costs": Costs(1, 3)}, {"order_size": 10}, {"rules": Rules(lead_cars=9)}):
        assert study("heuristics", instances=1, **other)["rows"][0]["paper"] == {}


def test_the_own_yard_is_priced_at_its_own_costs():
    found = study("heuristics", [["", "A", "", "A"], ["A", "A"]], costs=Costs(10, 35, unit="min"))
    row = found["rows"][0]
    assert (row["scenario"], row["cost"], row["paper"]) == ("own", 10, {})
    assert row["saving"] == {"naive": 60, "lbh": 0, "wlbh": 0}
    assert "60.0 ± 0.0 min against Naive" in words(found)


@pytest.mark.parametrize(
    ("yard", "size", "verdict"),
    [
        ([["", "A"] * 6], 3, "Presorting lowers the mean cost of the optimum by 5.00"),
        ([["A"] * 3, ["A"] * 3], 3, "does not change the mean cost of the optimum"),
        ([[*"AB"], [*"AA"], [*"BB"], [*"BA"]], 2, "Presorting raises the mean cost of the optimum"),
    ],
)
def test_the_verdict_on_presorting_follows_the_data(yard, size, verdict):
    assert verdict in words(study("presorting", yard, order_size=size, instances=40))


def test_another_layout_is_compared_with_todays_at_the_users_ratio():
    found = study("layout", [["A"]] * 10, order_size=5, costs=Costs(3, 7))
    mine = {row["tracks"]: row["cost"] for row in found["rows"] if row["block_cost"] == 7}
    assert mine == {2: 3, 4: 6, 6: 9, 10: 15}
    # One pick and one set, where today's tracks need five picks: four steps of five minutes a day.
    assert "on 2 tracks instead of today's 10, pulls would take about 122 hours" in words(found)


def test_a_layout_that_is_no_quicker_is_not_advised():
    assert "Keep today's layout" in words(study("layout", [["A"] * 10] * 2, order_size=1))


def test_hours_and_money_follow_from_the_steps():
    yard = [["", "A", "", "A"], ["A", "A"]]
    plans = [solve(Yard.from_types(yard), {"A": 2}, method=m) for m in ("naive", "auto")]
    assert [len(plan.steps) for plan in plans] == [5, 2]
    found = study("heuristics", yard, rules=Rules(step_minutes=6), hour_cost=50, currency="EUR")
    assert found["rows"][0]["hours_per_year"] == 73
    assert found["rows"][0]["hours_saved"] == {"naive": 109.5, "lbh": 0, "wlbh": 0}
    assert found["conclusions"][0].startswith("The best rule of thumb is as quick")
    assert "saves about 110 hours (worth 5,480 EUR) a year against taking the first" in words(found)


def test_order_sizes_are_compared_on_the_same_cars_a_year():
    found = study("order-size", [["A"] * 9], order_size=4, rules=Rules(step_minutes=6))
    assert [row["hours_per_year"] for row in found["rows"]] == [146, 73, 36.5]
    assert found["conclusions"][0].startswith("Pull larger orders less often")


def test_a_single_instance_decides_nothing():
    found = study("all", instances=1)["studies"].values()
    assert all("cannot decide" in finding["conclusions"][0] for finding in found)


def test_held_cars_are_neither_ordered_nor_sent_and_other_marks_are_noted():
    cars = [Car("A", hold=True), Car("B", immovable=True), Car("A", unit="U"), Car("A", take=True)]
    found = study("all", Yard([Track("1", cars)]), order_size=2)
    assert found["studies"]["heuristics"]["rows"][0]["cost"] == 2
    assert [note.split()[0] for note in found["notes"]] == ["Immovable", "Coupled", "Named"]


def test_rules_close_tracks_and_limit_the_lead():
    rules = Rules(close="2", lead_cars=1)
    found = study("heuristics", [["A"] * 4, ["B"] * 9], rules=rules, order_size=2)
    assert found["rows"][0]["cost"] == 3


def test_free_orders_have_no_gap():
    found = study("heuristics", [["", "A"], ["A"]], costs=Costs(0, 1))
    assert found["rows"][0]["gap_percent"]["naive"] is None
    assert found["rows"][0]["saving"]["naive"] == 1
    assert "cost nothing" in found["notes"][0]


def test_nothing_is_called_optimal_when_a_solve_hit_its_time_limit(monkeypatch):
    def cut_short(job, **options):
        return replace(solve_job(job, **options), status="feasible")

    solve_job = trials.solve_job
    monkeypatch.setattr(trials, "solve_job", cut_short)
    found = study("all", [[*"AABA"], [*"BBA"]], instances=2)
    assert found["unproved"] == found["solves"]
    assert "hit the time limit" in found["notes"][0]
    assert "optimum" not in json.dumps(found)


@pytest.mark.parametrize(
    ("yard", "options", "message"),
    [
        (None, {"instances": 0}, "instances is 0"),
        (None, {"instances": 10**9}, "limit of 100,000"),
        (None, {"order_size": 751}, "only 750 cars"),
        (None, {"costs": Costs(0, 0)}, "Costs.block above 0"),
        (None, {"time_limit": -1}, "time_limit"),
        (None, {"hour_cost": 0}, "hour_cost is 0"),
        (None, {"rules": Rules(lead_length=50)}, "no lengths"),
        ([["", ""]], {}, "no car to draw an order from"),
        ([["A"]], {"rules": Rules(lead_length=50)}, "length of every car"),
        (Yard([Track("1", [Car("A", length=60)])]), {"rules": Rules(lead_length=50)}, "1/1"),
    ],
)
def test_a_setting_that_cannot_be_studied_is_refused(yard, options, message):
    with pytest.raises(InputError, match=message):
        study("heuristics", yard, **options)


def test_large_orders_are_solved_where_the_sweep_goes_from_small_tables_to_large():
    # In the twelfth yard a line that was given its full axis in a small round of the sweep's
    # schedule is still short of cars in the large round that follows.
    found = study("order-size", instances=12)
    assert (found["solves"], found["unproved"]) == (36, 0)
