"""Figure 10: the same cars on more or fewer tracks, at several ratios of block to head cost."""

import math
from dataclasses import replace
from itertools import groupby

from railpull._generate.scenarios import TRACKS
from railpull._model.names import counted, plain
from railpull._model.rules import Costs
from railpull._study import published
from railpull._study.estimates import change, estimate
from railpull._study.experiments import measures
from railpull._study.findings import Finding, Row, Table, figure, listed, table
from railpull._study.setting import Setting
from railpull._study.trials import Case, Samples

TRACK_COUNTS = (5, 10, 15, 30, 50, 75)
RATIOS = (1, 1.5, 2, 3, 4, 5)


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
    return Finding(
        name="layout",
        title="How many tracks should the cars stand on?",
        optimum=measures.name_of_least(samples.values()),
        rows=[row for rows in groups for row in rows],
        tables=[_grid(groups), _winners(groups)],
        conclusions=_conclusions(setting, groups),
        paper="Section 5.4 favours long tracks at low ratios, 50 tracks at 1.5, and 75 from 2.",
    )


def ratio_name(row: Row) -> str:
    return plain(round(row["ratio"], 3)) if row["head_cost"] else "free head"


def _track_counts(setting: Setting) -> list[int]:
    """The paper's counts. For another yard, the same multiples of today's count, and today's."""
    if setting.yard is None:
        return list(TRACK_COUNTS)
    scaled = (round(setting.tracks * count / TRACKS) for count in TRACK_COUNTS)
    return sorted({setting.tracks, *(min(max(1, count), setting.cars) for count in scaled)})


def _costs(given: Costs) -> list[Costs]:
    """The given costs, and the paper's ratios with the given head cost if there is one."""
    head = given.head or given.block / 2
    others = [ratio for ratio in RATIOS if not math.isclose(ratio, _ratio(given))]
    scaled = [replace(given, head=head, block=head * ratio) for ratio in others]
    return sorted([given, *scaled], key=_ratio)


def _ratio(costs: Costs) -> float:
    return round(costs.block / costs.head, 9) if costs.head else math.inf


def _rows(setting: Setting, samples: Samples) -> list[Row]:
    """The layouts at one ratio. Each is compared, order by order, with the cheapest."""
    costs = {case: measures.costs(sample) for case, sample in samples.items()}
    best = min(costs, key=lambda case: round(math.fsum(costs[case]), 9))
    ratio = _ratio(best.costs)
    paper = {"best_tracks": published.BEST_TRACKS[ratio]} if setting.is_the_papers else {}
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
            "paper": paper,
        }
        for case in samples
    ]


def _best(rows: list[Row]) -> Row:
    return next(row for row in rows if row["best"])


def _tracks(row: Row) -> str:
    return f"{row['tracks']}{' (today)' if row['today'] else ''}"


def _grid(groups: list[list[Row]]) -> Table:
    header = ["tracks", *(f"ratio {ratio_name(rows[0])}" for rows in groups)]
    lines = zip(*groups, strict=True)
    return table(header, [[_tracks(at[0]), *(figure(row["cost"]) for row in at)] for at in lines])


def _winners(groups: list[list[Row]]) -> Table:
    body = []
    for rows in groups:
        level = [_tracks(row) for row in rows if not (row["best"] or row["above_best"].sign)]
        paper = str(rows[0]["paper"].get("best_tracks", ""))
        body.append([ratio_name(rows[0]), _tracks(_best(rows)), ", ".join(level), paper])
    return table(["block / head cost", "cheapest tracks", "not clearly dearer", "paper"], body)


def _conclusions(setting: Setting, groups: list[list[Row]]) -> list[str]:
    winners = []
    for tracks, run in groupby(map(_best, groups), lambda row: row["tracks"]):
        ratios = list(map(ratio_name, run))
        winners.append(f"{tracks} at ratio{'s' * (len(ratios) > 1)} {listed(ratios)}")
    found = [f"The number of tracks with the lowest mean cost is {'; '.join(winners)}."]
    if setting.yard is None:
        return found
    rows = next(rows for rows in groups if rows[0]["ratio"] == _ratio(setting.costs))
    today, best = next(row for row in rows if row["today"]), _best(rows)
    now, saving = f"today's {counted(today['tracks'], 'track')}", today["above_best"]
    if saving.sign:
        amount = figure(saving, setting.costs.unit)
        other = counted(best["tracks"], "track")
        found.append(f"At your costs, {other} would save {amount} an order against {now}.")
    else:
        found.append(f"At your costs, no layout is clearly cheaper than {now}.")
    if any(track.ends == "both" or track.extra_cost for track in setting.yard.tracks):
        found.append(
            "Every layout, today's too, is priced with one-ended tracks and no extra cost."
        )
    return found
