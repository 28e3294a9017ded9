"""The studies as a function of the library."""

from dataclasses import dataclass, field
from typing import Any

from railpull._ledger.ledger import Ledger
from railpull._model.rules import Costs, Rules
from railpull._model.settings import TIME_LIMIT
from railpull._model.yard import Yard


@dataclass(frozen=True, kw_only=True)
class Study:
    """What a study found. Rows are flat, as in its CSV file, and ready for a data frame.

    The study of a year has a row for each policy. It also has one in `limits` for each limit on
    waiting, and with a ledger one in `replay` for what was really done and for each policy.
    """

    conclusions: tuple[str, ...]
    warnings: tuple[str, ...]
    rows: list[dict[str, Any]] = field(repr=False)
    limits: list[dict[str, Any]] = field(repr=False)
    replay: list[dict[str, Any]] = field(repr=False)

    def __str__(self) -> str:
        return "\n".join(self.conclusions)


def study(
    name: str,
    yard: Yard | Ledger | None = None,
    *,
    instances: int | None = None,
    days: int | None = None,
    order_size: int | None = None,
    work_days: int | None = None,
    seed: int = 0,
    costs: Costs | None = None,
    rules: Rules | None = None,
    hour_cost: float | None = None,
    currency: str = "",
    time_limit: float | None = TIME_LIMIT,
    processes: int = 1,
    cluster: str | None = None,
) -> Study:
    """Runs year, heuristics, order-size, presorting, layout or all, as `railpull study` does.

    Without a `yard`, yards are generated. A ledger gives its yard, its history, and the costs and
    rules that are not given here. `days` and `rules.max_wait` are for the study of a year. With
    several `processes`, a script must make the call under `if __name__ == "__main__":`.

    Raises InputError for a bad value.
    """
    from railpull._study.pool import Pool
    from railpull._study.report.export import flat_rows
    from railpull._study.run import run_study

    ledger = yard if isinstance(yard, Ledger) else None
    stored = ledger.settings().solving if ledger else {}
    results = run_study(
        name,
        yard.yard() if isinstance(yard, Ledger) else yard,
        Pool(processes, cluster),
        ledger=ledger,
        days=days,
        instances=instances,
        order_size=order_size,
        work_days=work_days,
        seed=seed,
        costs=costs or stored.get("costs"),
        rules=rules or stored.get("rules"),
        hour_cost=hour_cost,
        currency=currency,
        time_limit=time_limit,
    )
    rows = {finding.name: flat_rows(finding) for finding in results.findings}
    limits, replay = rows.pop("limits", []), rows.pop("replay", [])
    return Study(
        conclusions=tuple(said for finding in results.findings for said in finding.conclusions),
        warnings=tuple(results.notes),
        rows=[row for of_study in rows.values() for row in of_study],
        limits=limits,
        replay=replay,
    )
