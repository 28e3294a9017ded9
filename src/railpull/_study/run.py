"""Runs a study by its name: shares out its tasks, and makes findings of their results."""

from collections import defaultdict
from functools import partial
from typing import Any

from railpull._ledger.ledger import Ledger
from railpull._model.names import counted
from railpull._model.validation import one_of
from railpull._model.yard import Yard
from railpull._study.experiments import heuristics, layout, order_size, presorting
from railpull._study.experiments.trials import Solved, solve_instance
from railpull._study.pool import Pool
from railpull._study.results import Results
from railpull._study.setting import Setting, make_setting
from railpull._study.year import best_policy, hindsight, limits
from railpull._study.year.history import history_of
from railpull._study.year.policies import Policy, policies
from railpull._study.year.setting import YearSetting, make_year_setting
from railpull._study.year.simulation import replayed, simulated
from railpull._study.year.tally import Tally

_EXPERIMENTS = {
    "heuristics": (heuristics.cases, heuristics.finding),
    "order-size": (order_size.cases, order_size.finding),
    "presorting": (presorting.cases, presorting.finding),
    "layout": (layout.cases, layout.finding),
}
STUDIES = (*_EXPERIMENTS, "all", "year")


def run_study(
    name: str,
    yard: Yard | None,
    pool: Pool,
    *,
    ledger: Ledger | None = None,
    days: int | None = None,
    **options: Any,
) -> Results:
    """`options` are those of `make_setting`. Only "year" uses the days and the ledger's history."""
    one_of(name, STUDIES, "The study")
    if name != "year":
        return _run_experiments(name, make_setting(yard, **options), pool)
    history = history_of(ledger) if ledger else None
    return _run_year(make_year_setting(yard, history, days=days, **options), pool)


def _run_experiments(name: str, setting: Setting, pool: Pool) -> Results:
    """A case that several experiments share is solved only once."""
    chosen = list(_EXPERIMENTS.values()) if name == "all" else [_EXPERIMENTS[name]]
    wanted = list(dict.fromkeys(case for cases, _ in chosen for case in cases(setting)))
    by_instance = pool.map(partial(solve_instance, setting, wanted), range(setting.instances))
    samples = dict(zip(wanted, map(list, zip(*by_instance, strict=True)), strict=True))
    solves = [solved for of_instance in by_instance for solved in of_instance]
    return Results(
        name=name,
        setting=setting,
        findings=[
            finding(setting, {case: samples[case] for case in cases(setting)})
            for cases, finding in chosen
        ],
        solves=len(solves),
        unproved=sum(not solved.proved for solved in solves),
        caveats=_free_orders(solves),
    )


def _free_orders(solves: list[Solved]) -> list[str]:
    if not (free := sum(1 for solved in solves if solved.cost_by_rule and not solved.cost)):
        return []
    return [
        f"In {counted(free, 'solve')} the order cost nothing, so no gap in percent exists. "
        "The gaps leave these out; the savings count them."
    ]


def _run_year(setting: YearSetting, pool: Pool) -> Results:
    compared = policies(setting.max_wait)
    tried = dict.fromkeys([*compared, *limits.policies_for(setting)])
    runs: list[tuple[Policy, int | None]] = [
        (policy, year) for year in range(setting.instances) for policy in tried
    ]
    if setting.history:
        runs += [(policy, None) for policy in compared]
    tallies = pool.map(partial(_run_policy, setting), runs)
    years, replays = defaultdict[Policy, list[Tally]](list), dict[Policy, Tally]()
    for (policy, year), tally in zip(runs, tallies, strict=True):
        if year is None:
            replays[policy] = tally
        else:
            years[policy].append(tally)
    best = best_policy.finding(setting, {policy: years[policy] for policy in compared})
    findings = [best, limits.finding(setting, years)]
    if setting.history:
        advised = compared[[row["advised"] for row in best.rows].index(True)]
        findings.append(hindsight.finding(setting, setting.history, replays, advised))
    return Results(
        name="year",
        setting=setting,
        findings=findings,
        solves=sum(tally.solves for tally in tallies),
        unproved=sum(tally.unproved for tally in tallies),
        caveats=_overfull_trains(tallies),
    )


def _run_policy(setting: YearSetting, run: tuple[Policy, int | None]) -> Tally:
    """Simulates the year of this number, or with None replays the ledger's history."""
    policy, year = run
    if year is not None:
        return simulated(setting, year, policy)
    assert setting.history
    return replayed(setting.history, policy, setting.time_limit)


def _overfull_trains(tallies: list[Tally]) -> list[str]:
    if not (overfull := sum(tally.overfull for tally in tallies)):
        return []
    trains = sum(len(tally.set_outs) for tally in tallies)
    return [
        f"{overfull:,} of {trains:,} trains did not fit, and were put on the emptiest track beyond "
        "its limit. Parking would really take longer. Check the capacities and lengths."
    ]
