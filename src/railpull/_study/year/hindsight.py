"""What each policy would have made of a ledger's orders and arrivals, beside what was done."""

import datetime
import math
from collections import Counter
from collections.abc import Iterator, Mapping
from statistics import fmean

from railpull._model.names import counted
from railpull._study.estimates import Estimate, change
from railpull._study.results import Bar, Chart, Finding, StudyRow, StudyTable, table
from railpull._study.wording import figure, rounded
from railpull._study.year.history import History
from railpull._study.year.policies import Policy
from railpull._study.year.setting import YearSetting
from railpull._study.year.tally import WAITS, Tally

_ENOUGH_DAYS = 10  # with any work. Fewer can be all alike by chance, and then look certain.
_VERDICT = {
    "more": "On your own orders and arrivals, {doing} would have saved about {amount}.",
    "less": "On your own orders and arrivals, {doing} would have taken about {amount} more.",
    "same": "On your own orders and arrivals, {doing} would have taken just as long.",
    "unclear": "The ledger cannot yet decide whether {doing} would have saved time.",
}
_EASED = (
    "The real work had to respect coupled units, immovable cars, named cars or conditions. The "
    "policies did not, so they look somewhat better than they would have been."
)
_METHOD = (
    "Each policy starts from the yard before the first recorded work. It sends the same numbers "
    "of each type to the same destinations, under that day's costs, lead and holds, and parks the "
    "same trains. Cars that came or went with no recorded work do so at no cost.",
    "This is one history. The intervals treat its days as independent, and are rough.",
)


def finding(
    setting: YearSetting, history: History, replays: Mapping[Policy, Tally], advised: Policy
) -> Finding:
    real = _as_recorded(history)
    recorded = _row(setting, history, "recorded", real, real)
    rows = {p: _row(setting, history, p.name, tally, real) for p, tally in replays.items()}
    labelled = {"Really done": recorded, **{p.way.label: row for p, row in rows.items()}}
    return Finding(
        name="replay",
        title="How does that compare with what was really done?",
        rows=list(labelled.values()),
        conclusions=list(_conclusions(setting, history, advised, recorded, rows)),
        charts=_charts(setting, history, labelled),
        tables=[_table(setting, list(labelled.values()))],
        statistics=list(_METHOD),
        proved=not any(tally.unproved for tally in replays.values()),
    )


def _as_recorded(history: History) -> Tally:
    tally = Tally()
    for pull in history.pulls:
        tally.add_pull(pull.cost, pull.steps, pull.cars, pull.day)
    for train in history.trains:
        tally.add_parking(train.steps, train.set_outs)
    tally.close(history.standing, history.days[-1])
    return tally


def _row(setting: YearSetting, history: History, name: str, tally: Tally, real: Tally) -> StudyRow:
    steps = {"pulling": sum(tally.pulling_steps), "parking": sum(tally.parking_steps)}
    steps["total"] = sum(steps.values())
    return {
        "policy": name,
        "cost": fmean(tally.costs),
        "overdue_percent": tally.standing.percent_over(setting.max_wait),
        "steps": steps,
        "hours": {work: setting.rates.hours(count) for work, count in steps.items()},
        "hours_saved": _hours_saved(setting, history, tally, real),
        "waiting_days": {name: measure(tally.left) for name, measure in WAITS.items()},
        "standing_days": {name: measure(tally.standing) for name, measure in WAITS.items()},
    }


def _hours_saved(setting: YearSetting, history: History, tally: Tally, real: Tally) -> Estimate:
    daily = change(_steps_by_day(history, tally), _steps_by_day(history, real))
    days = len(history.days)
    margin = daily.margin if days >= _ENOUGH_DAYS else math.nan
    return Estimate(setting.rates.hours(days * daily.mean), setting.rates.hours(days * margin))


def _steps_by_day(history: History, tally: Tally) -> list[int]:
    days = [pull.day for pull in history.pulls] + [train.day for train in history.trains]
    steps = Counter[datetime.date]()
    for day, count in zip(days, tally.pulling_steps + tally.parking_steps, strict=True):
        steps[day] += count
    return [steps[day] for day in history.days]


def _conclusions(
    setting: YearSetting,
    history: History,
    advised: Policy,
    recorded: StudyRow,
    rows: Mapping[Policy, StudyRow],
) -> Iterator[str]:
    row = rows[advised]
    rates, saved = setting.rates, row["hours_saved"]
    yield _VERDICT[saved.verdict].format(doing=advised.way.doing, amount=rates.amount(saved.mean))
    work = f"{counted(len(history.pulls), 'pull')} and {counted(len(history.trains), 'arrival')}"
    yield (
        f"The {work} from {history.days[0]} to {history.days[-1]} took about "
        f"{rates.amount(recorded['hours']['total'])}. That policy would have taken "
        f"{rates.amount(row['hours']['total'])}."
    )
    really, instead = (rounded(found["overdue_percent"]) for found in (recorded, row))
    if really != instead:
        yield (
            f"It would have left {instead}% of the cars standing for more than "
            f"{counted(setting.max_wait, 'day')}, instead of {really}%."
        )
    quickest = max(rows, key=lambda policy: rows[policy]["hours_saved"].mean)
    if saved.sign <= 0 < rows[quickest]["hours_saved"].sign:
        yield (
            f"By {quickest.way.doing} you would have saved about "
            f"{rates.amount(rows[quickest]['hours_saved'].mean)}, and left "
            f"{rounded(rows[quickest]['overdue_percent'])}% of the cars overdue."
        )
    if history.eased:
        yield _EASED
    if history.shifts:
        yield f"The steps of {counted(history.shifts, 'shift')} are in none of these figures."


def _charts(setting: YearSetting, history: History, rows: Mapping[str, StudyRow]) -> list[Chart]:
    work, overdue = [], []
    for label, row in rows.items():
        hours = row["hours"]
        work.append(Bar(label, Estimate(hours["total"], math.nan), parking=hours["parking"]))
        overdue.append(Bar(label, Estimate(row["overdue_percent"], math.nan)))
    first, last = history.days[0], history.days[-1]
    late = f"Cars that have stood for more than {counted(setting.max_wait, 'day')} after that work"
    return [
        Chart("Work on the recorded orders and arrivals", f"hours from {first} to {last}", work),
        Chart(late, f"% of the cars in the yard on {last}", overdue, unit="%"),
    ]


def _table(setting: YearSetting, rows: list[StudyRow]) -> StudyTable:
    header = ["policy", "mean cost", "pull steps", "park steps", "hours saved"]
    body = [
        [row["policy"], figure(row["cost"])]
        + [f"{row['steps'][work]:,}" for work in ("pulling", "parking")]
        + ["" if row is rows[0] else figure(row["hours_saved"])]
        + [figure(row["waiting_days"]["mean"]), figure(row["overdue_percent"], "%")]
        for row in rows
    ]
    return table([*header, "mean wait", f"over {setting.max_wait}"], body)
