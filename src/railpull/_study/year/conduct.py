"""Has each year lived through under each policy, and hands the tallies to the findings."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from railpull._study.results import Results
from railpull._study.workforce import Workforce
from railpull._study.year import best_policy, hindsight, limits
from railpull._study.year.policies import Policy, policies
from railpull._study.year.replay import replayed
from railpull._study.year.setting import YearSetting
from railpull._study.year.simulation import simulated
from railpull._study.year.tally import Tally


class Run(NamedTuple):
    """With no `year`, it is the ledger's history that is run."""

    policy: Policy
    year: int | None


@dataclass(frozen=True)
class Runs:
    """The tasks of the study."""

    setting: YearSetting
    runs: list[Run]

    @property
    def count(self) -> int:
        return len(self.runs)

    def run(self, number: int) -> Tally:
        policy, year = self.runs[number]
        if year is not None:
            return simulated(self.setting, year, policy)
        assert self.setting.history
        return replayed(self.setting.history, policy, self.setting.time_limit)


def conduct_year(setting: YearSetting, workforce: Workforce) -> Results:
    seven = policies(setting.max_wait)
    simulate = dict.fromkeys([*seven, *limits.policies_for(setting)])
    runs = [Run(policy, year) for year in range(setting.instances) for policy in simulate]
    runs += [Run(policy, None) for policy in seven if setting.history]
    tallies = workforce.results(Runs(setting, runs))
    years: defaultdict[Policy, list[Tally]] = defaultdict(list)
    replays: dict[Policy, Tally] = {}
    for run, tally in zip(runs, tallies, strict=True):
        if run.year is None:
            replays[run.policy] = tally
        else:
            years[run.policy].append(tally)
    best = best_policy.finding(setting, {policy: years[policy] for policy in seven})
    findings = [best, limits.finding(setting, years)]
    if setting.history:
        advised = next(
            policy for policy, row in zip(seven, best.rows, strict=True) if row["advised"]
        )
        findings.append(hindsight.finding(setting, setting.history, replays, advised))
    return Results(
        name="year",
        setting=setting,
        findings=findings,
        solves=sum(tally.solves for tally in tallies),
        unproved=sum(tally.unproved for tally in tallies),
        caveats=_caveats(tallies),
    )


def _caveats(tallies: list[Tally]) -> list[str]:
    if not (overfull := sum(tally.overfull for tally in tallies)):
        return []
    trains = sum(len(tally.set_outs) for tally in tallies)
    return [
        f"{overfull:,} of {trains:,} trains did not fit, and were put on the emptiest track beyond "
        "its limit. Parking would really take longer. Check the capacities and lengths."
    ]
