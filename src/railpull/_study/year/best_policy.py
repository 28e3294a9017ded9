"""Which policy to run the yard by, what it saves, and how long cars wait under it."""

from collections.abc import Iterator, Mapping

from railpull._model.names import counted
from railpull._study.estimates import change
from railpull._study.results import Bar, Chart, Finding, StudyRow, StudyTable, table
from railpull._study.wording import HOURS, figure, listed, rounded
from railpull._study.year.policies import Policy
from railpull._study.year.setting import YearSetting
from railpull._study.year.tally import NEARLY_KEPT, Tally, all_proved, mean_figures, yearly_hours

PolicyRows = Mapping[Policy, StudyRow]

_AS_FEW_OVERDUE = 1  # percentage points
_SORTING = {
    "more": "Do not sort arriving cars by type: that takes about {amount} a year more.",
    "less": "Sorting arriving cars by type saves about {amount} a year.",
    "same": "Sorting arriving cars by type makes no difference.",
    "unclear": "The data cannot decide whether sorting arriving cars by type pays.",
}
_GLOSSARY = (
    "The advice is max-wait, unless another policy clearly takes fewer hours and leaves hardly "
    "more cars overdue. Extra hours are counted against the advised policy.",
    "The waits of the cars that left hide those that never leave, so read both tables together. "
    "Each figure is a mean over the years, the longest wait too.",
)


def finding(setting: YearSetting, years: Mapping[Policy, list[Tally]]) -> Finding:
    rows = {
        policy: {"policy": policy.name, **mean_figures(setting, tallies, setting.max_wait)}
        for policy, tallies in years.items()
    }
    hours = {policy: yearly_hours(setting, tallies) for policy, tallies in years.items()}
    advised = _advised(rows, hours)
    for policy, row in rows.items():
        row |= {"advised": policy == advised, "extra_hours": change(hours[advised], hours[policy])}
    sorting = change(hours[_named("oldest", rows)], hours[_named("sorted", rows)])
    return Finding(
        name="year",
        title="How should the yard be run?",
        rows=list(rows.values()),
        conclusions=[
            *_advice(setting, rows, advised),
            *_savings(setting, rows, advised),
            *_waiting(setting, rows, advised),
            _SORTING[sorting.verdict].format(amount=setting.rates.amount(sorting.mean)),
        ],
        charts=_charts(setting, rows),
        tables=[_work_table(rows), *_waiting_tables(setting, rows)],
        statistics=[_names(rows), *_GLOSSARY],
        proved=all_proved(years.values()),
    )


def _named(name: str, rows: PolicyRows) -> Policy:
    return next(policy for policy in rows if policy.name == name)


def _overdue(row: StudyRow) -> float:
    return float(row["overdue_percent"].mean)


def _keeping_the_limit(rows: PolicyRows) -> list[Policy]:
    """Returns the policies that leave hardly more cars overdue than max-wait does."""
    most = _overdue(rows[_named("max-wait", rows)]) + _AS_FEW_OVERDUE
    return [policy for policy, row in rows.items() if _overdue(row) <= most]


def _advised(rows: PolicyRows, hours: Mapping[Policy, list[float]]) -> Policy:
    """Returns max-wait, unless another policy keeps the limit too and is clearly quicker."""
    guard = _named("max-wait", rows)
    quicker = [p for p in _keeping_the_limit(rows) if change(hours[guard], hours[p]).sign < 0]
    return min(quicker, key=lambda policy: round(sum(hours[policy]), 9), default=guard)


def _advice(setting: YearSetting, rows: PolicyRows, advised: Policy) -> Iterator[str]:
    if setting.can_decide:
        yield advised.advice
        rivals = [p for p in _keeping_the_limit(rows) if p.is_exact and not p.sorts_arrivals]
        if level := [p.way.doing for p in rivals if rows[p]["extra_hours"].verdict == "unclear"]:
            yield f"The data cannot decide whether {listed(level, 'or')} would do as well."
    else:
        yield "This study is too small to decide between the policies."
        yield f"The figures that follow are for {advised.way.doing}."
    total, parking = (rows[advised]["hours_per_year"][work].mean for work in ("total", "parking"))
    yield (
        f"Pulling and parking then take about {setting.rates.amount(total)} a year, "
        f"of which parking takes {rounded(parking)}."
    )


def _savings(setting: YearSetting, rows: PolicyRows, advised: Policy) -> Iterator[str]:
    """Compares the advised policy with each that needs no planner, the best of them first."""
    usual = [policy for policy in rows if not policy.is_exact and policy != advised]
    extra = {policy.way.doing: rows[policy]["extra_hours"] for policy in usual}
    unclear = [way for way, hours in extra.items() if hours.verdict == "unclear"]
    for way in sorted(extra.keys() - unclear, key=lambda way: (extra[way].mean, way)):
        yield setting.rates.against(way, extra[way])
    if unclear:
        yield setting.rates.against(listed(unclear, "or"), extra[unclear[0]])


def _waiting(setting: YearSetting, rows: PolicyRows, advised: Policy) -> Iterator[str]:
    waits, limit = rows[advised]["waiting_days"], counted(setting.max_wait, "day")
    mean, most = (counted(round(waits[name].mean), "day") for name in ("mean", "p95"))
    yield f"The cars that leave have waited {mean} on average, and 19 in 20 at most {most}."
    if not setting.can_judge(setting.max_wait):
        return
    if _overdue(rows[advised]) > NEARLY_KEPT:
        late = rounded(_overdue(rows[advised]))
        yield f"Even so, {late}% of the cars in the yard have stood for over {limit} at the end."
        promptest = min(rows, key=lambda policy: _overdue(rows[policy]))
        if _overdue(rows[promptest]) < _overdue(rows[advised]) - _AS_FEW_OVERDUE:
            fewest = rounded(_overdue(rows[promptest]))
            yield f"By {promptest.way.doing} you could bring that down to {fewest}%."
    quickest = min(rows, key=lambda policy: rows[policy]["extra_hours"].mean)
    if quickest not in _keeping_the_limit(rows) and rows[quickest]["extra_hours"].sign:
        amount = setting.rates.amount(rows[quickest]["extra_hours"].mean)
        late = rounded(_overdue(rows[quickest]))
        yield (
            f"By {quickest.way.doing} you could save about {amount} a year, "
            f"but {late}% of the cars in the yard would then stand for over {limit}."
        )


def _charts(setting: YearSetting, rows: PolicyRows) -> list[Chart]:
    work, overdue = [], []
    for policy, row in rows.items():
        hours, advised = row["hours_per_year"], row["advised"] and setting.can_decide
        work.append(Bar(policy.way.label, hours["total"], advised, hours["parking"].mean))
        overdue.append(Bar(policy.way.label, row["overdue_percent"], advised))
    late = f"Cars that have stood for more than {counted(setting.max_wait, 'day')}"
    return [
        Chart("Work under each policy", HOURS, work),
        Chart(late, "% of the cars in the yard at the end", overdue, unit="%"),
    ]


def _work_table(rows: PolicyRows) -> StudyTable:
    header = ["policy", "cost a day", "set-outs a day", "pull hours", "park hours"]
    body = [
        [policy.name, figure(row["cost"]), figure(row["set_outs"])]
        + [figure(row["hours_per_year"][work]) for work in ("pulling", "parking")]
        + ["advised" if row["advised"] else figure(row["extra_hours"])]
        for policy, row in rows.items()
    ]
    return table([*header, "extra hours"], body, 1, "Work in a year")


def _waiting_tables(setting: YearSetting, rows: PolicyRows) -> list[StudyTable]:
    header = ["policy", "mean", "median", "95% within", "longest"]
    left, standing = (
        [[policy.name, *map(figure, row[key].values())] for policy, row in rows.items()]
        for key in ("waiting_days", "standing_days")
    )
    for cells, row in zip(standing, rows.values(), strict=True):
        cells.append(figure(row["overdue_percent"], "%"))
    over = f"over {setting.max_wait}"
    return [
        table(header, left, 1, "Days waited by the cars that left"),
        table([*header, over], standing, 1, "Days waited by the cars in the yard at the end"),
    ]


def _names(rows: PolicyRows) -> str:
    names = [f"{policy.name} is {policy.way.doing}" for policy in rows]
    return f"The policies: {'; '.join(names)}."
