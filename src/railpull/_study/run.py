"""Runs studies: gathers their cases, has each solved once, and hands the samples back to them."""

from collections.abc import Callable
from contextlib import closing

from railpull._model.names import counted
from railpull._model.validation import one_of, whole
from railpull._study.cluster import on_cluster
from railpull._study.experiments import heuristics, layout, order_size, presorting
from railpull._study.findings import Results
from railpull._study.setting import Setting
from railpull._study.trials import Case, Outcome, Samples, Trial
from railpull._study.workers import cores, in_processes

STUDIES = {
    "heuristics": (heuristics.cases, heuristics.finding),
    "order-size": (order_size.cases, order_size.finding),
    "presorting": (presorting.cases, presorting.finding),
    "layout": (layout.cases, layout.finding),
}


def run_study(
    name: str,
    setting: Setting,
    *,
    processes: int | None = None,
    cluster: str | None = None,
    progress: Callable[[int], None] | None = None,
) -> Results:
    """One of `STUDIES`, or "all". `progress` is told how many instances are done."""
    one_of(name, [*STUDIES, "all"], "The study")
    count = cores() if processes is None else whole(processes, "--processes", positive=True)
    chosen = list(STUDIES.values()) if name == "all" else [STUDIES[name]]
    wanted = dict.fromkeys(case for cases, _ in chosen for case in cases(setting))
    trial = Trial(setting, tuple(wanted))
    done: dict[int, list[Outcome]] = {}
    work = in_processes(trial, count) if cluster is None else on_cluster(trial, cluster)
    with closing(work):
        for instance, outcomes in work:
            done[instance] = outcomes
            if progress:
                progress(len(done))
    samples: dict[Case, list[Outcome]] = {
        case: [done[instance][at] for instance in range(setting.instances)]
        for at, case in enumerate(trial.cases)
    }
    findings = [
        finding(setting, {case: samples[case] for case in cases(setting)})
        for cases, finding in chosen
    ]
    solves = len(samples) * setting.instances
    unproved = sum(not outcome.proved for sample in samples.values() for outcome in sample)
    notes = [*setting.notes, *_caveats(samples, solves, unproved)]
    return Results(setting, findings, solves, unproved, notes)


def _caveats(samples: Samples, solves: int, unproved: int) -> list[str]:
    caveats = []
    if unproved:
        caveats.append(
            f"{unproved:,} of {counted(solves, 'solve')} hit the time limit without a proof. "
            "Their best plans are used, so costs may be too high and gaps too low, and another "
            "run may differ. Raise --time-limit."
        )
    outcomes = (outcome for sample in samples.values() for outcome in sample)
    if free := sum(1 for outcome in outcomes if outcome.by_rule and not outcome.cost):
        caveats.append(
            f"In {counted(free, 'solve')} the order cost nothing, so no gap in percent exists. "
            "The gaps leave these out; the savings count them."
        )
    return caveats
