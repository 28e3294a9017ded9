"""Times a simulated day beside its own solve, and a long simulation beside a short one.

    python benchmarks/year.py
    python benchmarks/year.py --days 100

Times are CPU time. A solve runs from the yard and the order to the audited plan. The rest of a day
is drawing the order and the train, parking with its audit, `Yard.after` twice, and the tally.
"""

import argparse
import time
from statistics import fmean

from railpull._study.year.policies import Policy, policies
from railpull._study.year.setting import make_year_setting
from railpull._study.year.simulation import simulated


class Timed:
    """A policy that adds up the time of its solves."""

    def __init__(self, policy: Policy) -> None:
        self._policy, self.seconds = policy, 0.0

    def __getattr__(self, name: str):
        return getattr(self._policy, name)

    def pull(self, *arguments):
        start = time.process_time()
        plan = self._policy.pull(*arguments)
        self.seconds += time.process_time() - start
        return plan


def seconds_of(days: int, year: int, policy) -> float:
    start = time.process_time()
    simulated(make_year_setting(days=days), year, policy)
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--days", type=int, default=365)
    days = parser.parse_args().days
    seven = {policy.name: policy for policy in policies(max_wait=90)}
    seconds_of(10, 0, seven["oldest"])  # loads what the solvers import late
    print("| policy | ms a day | ms a solve | day / solve |\n|---|--:|--:|--:|")
    for name, policy in seven.items():
        timed = Timed(policy)
        whole = seconds_of(days, 0, timed)
        ms = f"{1000 * whole / days:.2f} | {1000 * timed.seconds / days:.2f}"
        print(f"| {name} | {ms} | {whole / timed.seconds:.2f} |", flush=True)
    # Short years before and after the long one, so that a drift of the machine's speed cancels.
    short = [seconds_of(days, year, seven["max-wait"]) for year in range(3)]
    long = seconds_of(10 * days, 0, seven["max-wait"])
    short += [seconds_of(days, year, seven["max-wait"]) for year in range(3, 6)]
    print(
        f"\n{10 * days:,} days of max-wait take {long / fmean(short):.1f} times as long as {days}."
    )


if __name__ == "__main__":
    main()
