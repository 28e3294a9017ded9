"""Figure 10: the same cars on more or fewer tracks, at several ratios of block to head cost."""

import math
from dataclasses import replace
from itertools import groupby
from statistics import fmean

from railpull._generate.scenarios import TRACKS
from railpull._model.names import counted, format_number
from railpull._model.rules import Costs
from railpull._study.estimates import change, estimate
from railpull._study.experiments import paper
from railpull._study.experiments.trials import Case, Samples, all_proved, costs_of, hours_of
from railpull._study.results import Bar, Chart, Finding, StudyRow, StudyTable, table
from railpull._study.setting import Setting
from railpull._study.wording import HOURS, figure, listed

TRACK_COUNTS = (5, 10, 15, 30, 50, 75)
RATIOS = (1, 1.5, 2, 3, 4, 5)

_AGAINST_TODAY = {
    "more": "With the cars on {best} instead of today's {today}, pulls would take about {amount} a "
    "year less. Weigh that against the cost of rebuilding.",
    "same": "Keep today's layout: no other was quicker.",
    "unclear": "Keep today's layout: the data cannot decide whether {best} would be quicker.",
}
_PAPER = (
    "Section 5.4 of the paper favours long tracks at low ratios, 50 tracks at 1.5, and 75 from 2."
)


def cases(setting: Setting) -> list[Case]:
    return [
        Case(setting.scenario, setting.order_size, costs, tracks)
        for costs in _costs(setting.costs)
        for tracks in _track_counts(setting)
    ]


def finding(setting: Setting, samples: Samples) -> Finding:
    groups = [
        _rows(setting, {case: samples[case] for case in group})
        for _, group in groupby(samples, lambda case: case.costs)
    ]
    mine = next(rows for rows in groups if rows[0]["ratio"] == _ratio(setting.costs))
    hours = {
        case.tracks: hours_of(setting, sample)
        for case, sample in samples.items()
        if case.costs == setting.costs
    }
    quickest = min(mine, key=lambda row: (round(fmean(hours[row["tracks"]]), 9), not row["today"]))
    for row in mine:
        row["hours_per_year"] = estimate(hours[row["tracks"]])
        row["extra_hours"] = change(hours[quickest["tracks"]], hours[row["tracks"]])
    return Finding(
        name="layout",
        title="How many tracks should the cars stand on?",
        rows=[row for rows in groups for row in rows],
        conclusions=_conclusions(setting, mine, quickest),
        charts=[_chart(mine, quickest)],
        tables=[_grid(groups), _winners(groups)],
        statistics=[_cheapest(groups), *([_PAPER] if setting.is_the_papers else [])],
        proved=all_proved(samples.values()),
    )


def ratio_name(row: StudyRow) -> str:
    return format_number(round(row["ratio"], 3)) if row["head_cost"] else "free head"


def _track_counts(setting: Setting) -> list[int]:
    """Returns the paper's counts. Another yard gets today's count and the same multiples of it."""
    if setting.yard is None:
        return list(TRACK_COUNTS)
    scaled = (round(setting.tracks * count / TRACKS) for count in TRACK_COUNTS)
    return sorted({setting.tracks, *(min(max(1, count), setting.cars) for count in scaled)})


def _costs(given: Costs) -> list[Costs]:
    """Returns the given costs, and the paper's ratios at the given head cost if there is one."""
    head = given.head or given.block / 2
    others = [ratio for ratio in RATIOS if not math.isclose(ratio, _ratio(given))]
    scaled = [replace(given, head=head, block=head * ratio) for ratio in others]
    return sorted([given, *scaled], key=_ratio)


def _ratio(costs: Costs) -> float:
    return round(costs.block / costs.head, 9) if costs.head else math.inf


def _rows(setting: Setting, samples: Samples) -> list[StudyRow]:
    """Returns the layouts at one ratio. Each is compared, order by order, with the cheapest."""
    costs = {case: costs_of(sample) for case, sample in samples.items()}
    best = min(costs, key=lambda case: round(math.fsum(costs[case]), 9))
    ratio = _ratio(best.costs)
    theirs = {"best_tracks": paper.BEST_TRACKS[ratio]} if setting.is_the_papers else {}
    return [
        {
            "ratio": ratio,
            "head_cost": case.costs.head,
            "block_cost": case.costs.block,
            "tracks": case.tracks,
            "cars_per_track": setting.cars / (case.tracks or 1),
            "today": case.tracks == setting.tracks,
            "cost": estimate(costs[case]),
            "best": case == best,
            "above_best": change(costs[best], costs[case]),
            "paper": theirs,
        }
        for case in samples
    ]


def _best(rows: list[StudyRow]) -> StudyRow:
    return next(row for row in rows if row["best"])


def _tracks(row: StudyRow) -> str:
    return f"{row['tracks']}{' (today)' if row['today'] else ''}"


def _grid(groups: list[list[StudyRow]]) -> StudyTable:
    header = ["tracks", *(f"ratio {ratio_name(rows[0])}" for rows in groups)]
    lines = zip(*groups, strict=True)
    body = [[_tracks(rows[0]), *(figure(row["cost"]) for row in rows)] for rows in lines]
    return table(header, body, 1, "Cost of an order, by the ratio of block cost to head cost")


def _winners(groups: list[list[StudyRow]]) -> StudyTable:
    body = []
    for rows in groups:
        level = [_tracks(row) for row in rows if not (row["best"] or row["above_best"].sign)]
        theirs = str(rows[0]["paper"].get("best_tracks", ""))
        body.append([ratio_name(rows[0]), _tracks(_best(rows)), ", ".join(level), theirs])
    return table(["block / head cost", "cheapest tracks", "not clearly dearer", "paper"], body)


def _cheapest(groups: list[list[StudyRow]]) -> str:
    winners = [
        f"{tracks} at a ratio of {listed(list(map(ratio_name, run)), 'or')}"
        for tracks, run in groupby(map(_best, groups), lambda row: row["tracks"])
    ]
    return f"The number of tracks with the lowest mean cost is {'; '.join(winners)}."


def _conclusions(setting: Setting, rows: list[StudyRow], quickest: StudyRow) -> list[str]:
    if setting.yard is None:
        return _for_a_new_yard(setting, rows, quickest)
    today = next(row for row in rows if row["today"])
    verdict = "same" if today is quickest else today["extra_hours"].verdict
    sentences = [
        _AGAINST_TODAY[verdict].format(
            best=counted(quickest["tracks"], "track"),
            today=today["tracks"],
            amount=setting.rates.amount(today["extra_hours"].mean),
        )
    ]
    if verdict == "more":
        sentences += _undecided(rows)
    if any(track.ends == "both" or track.extra_cost for track in setting.yard.tracks):
        sentences.append("Every layout, today's too, has one-ended tracks with no extra cost here.")
    return sentences


def _for_a_new_yard(setting: Setting, rows: list[StudyRow], quickest: StudyRow) -> list[str]:
    level = _as_quick(rows)
    if len(level) == len(rows):
        return ["The data cannot decide between the layouts."]
    slowest = max(rows, key=lambda row: (row["extra_hours"].sign, row["extra_hours"].mean))
    return [
        f"If you can choose, spread the cars over {listed(level, 'or')} tracks.",
        f"Against {slowest['tracks']} tracks, {quickest['tracks']} save about "
        f"{setting.rates.amount(slowest['extra_hours'].mean)} a year.",
        *_undecided(rows),
    ]


def _as_quick(rows: list[StudyRow]) -> list[int]:
    """Returns the numbers of tracks that are not clearly slower than the quickest."""
    return [row["tracks"] for row in rows if not row["extra_hours"].sign]


def _undecided(rows: list[StudyRow]) -> list[str]:
    level = _as_quick(rows)
    return [f"The data cannot decide between {listed(level)} tracks."] if len(level) > 1 else []


def _chart(rows: list[StudyRow], quickest: StudyRow) -> Chart:
    rivals = [row for row in rows if row["today"]] or rows
    is_clear = any(row["extra_hours"].sign for row in rivals)
    bars = [
        Bar(
            counted(row["tracks"], "track") + (" (today)" if row["today"] else ""),
            row["hours_per_year"],
            advised=row is quickest if is_clear else row["today"],
        )
        for row in rows
    ]
    return Chart("Pulling the same cars from few or many tracks", HOURS, bars)
