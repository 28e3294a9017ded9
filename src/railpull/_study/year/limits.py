"""What a shorter limit on waiting costs."""

from collections.abc import Iterator, Mapping

from railpull._model.names import counted
from railpull._study.estimates import change
from railpull._study.results import Bar, Chart, Finding, StudyRow, StudyTable, table
from railpull._study.wording import DAYS_A_YEAR, HOURS, figure, rounded
from railpull._study.year.policies import Policy, with_limit
from railpull._study.year.setting import YearSetting
from railpull._study.year.tally import NEARLY_KEPT, Tally, all_proved, mean_figures, yearly_hours

_SHARES = (1 / 6, 1 / 3, 1 / 2, 2 / 3, 1)  # of the user's limit
_PRICE = {
    "more": "A limit of {limit} takes about {amount} a year more than no limit.",
    "less": "A limit of {limit} even saves about {amount} a year.",
    "same": "A limit of {limit} costs nothing.",
    "unclear": "The data cannot decide whether a limit of {limit} costs any time.",
}


def policies_for(setting: YearSetting) -> list[Policy]:
    """Returns a policy for each limit that is tried, the shortest first."""
    return [with_limit(days) for days in sorted({round(setting.max_wait * s) for s in _SHARES})]


def finding(setting: YearSetting, years: Mapping[Policy, list[Tally]]) -> Finding:
    unlimited = next(policy for policy in years if policy.name == "oldest")
    tried = [*policies_for(setting), unlimited]
    rows = [_row(setting, policy, years[policy], years[unlimited]) for policy in tried]
    return Finding(
        name="limits",
        title="What does a limit on waiting cost?",
        rows=rows,
        conclusions=list(_conclusions(setting, rows[:-1])),
        charts=[_chart(rows)],
        tables=[_table(rows)],
        statistics=[
            "A car goes first once it is over the limit and its type is ordered, so some always "
            f"stand a little longer. A limit counts as kept if at most {NEARLY_KEPT}% of "
            "the cars in the yard are over it at the end."
        ],
        proved=all_proved(years[policy] for policy in tried),
    )


def _row(
    setting: YearSetting, policy: Policy, years: list[Tally], unlimited: list[Tally]
) -> StudyRow:
    limit = setting.max_wait if policy.max_wait is None else policy.max_wait
    return {
        "max_wait": policy.max_wait,
        **mean_figures(setting, years, limit),
        "extra_hours": change(yearly_hours(setting, unlimited), yearly_hours(setting, years)),
    }


def _conclusions(setting: YearSetting, rows: list[StudyRow]) -> Iterator[str]:
    """Speaks of the user's limit, of the shortest that is kept, and of the longest that is not."""
    rows = [row for row in rows if setting.can_judge(row["max_wait"])]
    if not rows:
        yield "This study is too short to decide what a limit costs."
        return
    missed = [row for row in rows if _is_missed(row)]
    kept = rows[rows.index(missed[-1]) + 1 :] if missed else rows
    for row in kept[-1:] + kept[:-1][:1]:
        extra, limit = row["extra_hours"], counted(row["max_wait"], "day")
        yield _PRICE[extra.verdict].format(limit=limit, amount=setting.rates.amount(extra.mean))
    if missed:
        row = missed[-1]
        yield (
            f"A limit of {counted(row['max_wait'], 'day')} cannot be kept: "
            f"{rounded(row['overdue_percent'].mean)}% of the cars in the yard still stand longer."
        )
    if missed and missed[-1]["max_wait"] == setting.max_wait:
        stock, a_year = setting.largest_order, setting.order_size * setting.rates.orders_a_year
        wait = counted(round(DAYS_A_YEAR * stock / a_year), "day")
        yield (
            f"With {counted(stock, 'car')} waiting and {a_year:,.0f} leaving a year, the "
            f"mean wait tends to {wait} under any "
            "policy. Only larger orders or fewer cars in the yard shorten it."
        )


def _is_missed(row: StudyRow) -> bool:
    return row["max_wait"] is not None and row["overdue_percent"].mean > NEARLY_KEPT


def _label(row: StudyRow) -> str:
    return "No limit" if row["max_wait"] is None else counted(row["max_wait"], "day")


def _chart(rows: list[StudyRow]) -> Chart:
    return Chart(
        "Work under a shorter limit on waiting",
        HOURS,
        [
            Bar(
                _label(row),
                row["hours_per_year"]["total"],
                flaw="not kept" if _is_missed(row) else "",
            )
            for row in rows
        ],
        along="limit on waiting, in days",
        places=[row["max_wait"] for row in rows[:-1]],
    )


def _table(rows: list[StudyRow]) -> StudyTable:
    body = [
        [
            _label(row),
            figure(row["cost"]),
            figure(row["hours_per_year"]["total"]),
            figure(row["extra_hours"]),
            figure(row["overdue_percent"], "%"),
        ]
        for row in rows
    ]
    body[-1][-2:] = "", ""
    return table(["limit", "cost a day", HOURS, "extra hours", "over the limit"], body)
