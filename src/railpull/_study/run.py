"""Runs a study by its name."""

from typing import Any

from railpull._ledger.ledger import Ledger
from railpull._model.validation import one_of
from railpull._model.yard import Yard
from railpull._study.experiments.conduct import EXPERIMENTS, conduct_experiments
from railpull._study.results import Results
from railpull._study.setting import make_setting
from railpull._study.workforce import Workforce
from railpull._study.year.conduct import conduct_year
from railpull._study.year.history import history_of
from railpull._study.year.setting import make_year_setting

STUDIES = (*EXPERIMENTS, "all", "year")


def run_study(
    name: str,
    yard: Yard | None,
    workforce: Workforce,
    *,
    ledger: Ledger | None = None,
    days: int | None = None,
    **options: Any,
) -> Results:
    """`options` are those of `make_setting`. The days and the ledger's history are for "year"."""
    one_of(name, STUDIES, "The study")
    if name != "year":
        return conduct_experiments(name, make_setting(yard, **options), workforce)
    history = history_of(ledger) if ledger else None
    return conduct_year(make_year_setting(yard, history, days=days, **options), workforce)
