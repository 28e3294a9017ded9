"""Gathers the cases of the paper's studies, has each solved once, and hands the samples back."""

from railpull._model.names import counted
from railpull._study.experiments import heuristics, layout, order_size, presorting
from railpull._study.experiments.trials import Outcome, Trial
from railpull._study.results import Results
from railpull._study.setting import Setting
from railpull._study.workforce import Workforce

EXPERIMENTS = {
    "heuristics": (heuristics.cases, heuristics.finding),
    "order-size": (order_size.cases, order_size.finding),
    "presorting": (presorting.cases, presorting.finding),
    "layout": (layout.cases, layout.finding),
}


def conduct_experiments(name: str, setting: Setting, workforce: Workforce) -> Results:
    """One of `EXPERIMENTS`, or "all"."""
    chosen = list(EXPERIMENTS.values()) if name == "all" else [EXPERIMENTS[name]]
    wanted = tuple(dict.fromkeys(case for cases, _ in chosen for case in cases(setting)))
    by_instance = workforce.results(Trial(setting, wanted))
    samples = {case: [outcomes[at] for outcomes in by_instance] for at, case in enumerate(wanted)}
    outcomes = [outcome for sample in samples.values() for outcome in sample]
    return Results(
        name=name,
        setting=setting,
        findings=[
            finding(setting, {case: samples[case] for case in cases(setting)})
            for cases, finding in chosen
        ],
        solves=len(outcomes),
        unproved=sum(not outcome.proved for outcome in outcomes),
        caveats=_caveats(outcomes),
    )


def _caveats(outcomes: list[Outcome]) -> list[str]:
    if free := sum(1 for outcome in outcomes if outcome.cost_by_rule and not outcome.cost):
        return [
            f"In {counted(free, 'solve')} the order cost nothing, so no gap in percent exists. "
            "The gaps leave these out; the savings count them."
        ]
    return []
