"""Times a simulated day beside its own solve, and a long simulation beside a short one.

    python benchmarks/year.py
    python benchmarks/year.py --days 100

Times are CPU time. A solve runs from the yard and the order to the audited plan. The rest of a day
is drawing the order and the train, parking with its audit, `Yard.after` twice, and the tally.
"""

import argparse
import time
from itertools import chain

from railpull._study.year.policies import Policy, policies
from railpull._study.year.setting import make_year_setting
from railpull._study.year.simulation import days_of, simulated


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


def seconds_of(days: int, policy) -> float:
    start = time.process_time()
    simulated(make_year_setting(days=days), 0, policy)
    return time.process_time() - start


def growth(days: int, policy: Policy) -> float:
    """One long run over the mean of ten short ones. They take turns day by day, to cancel noise."""
    long = days_of(make_year_setting(days=10 * days), 0, policy)
    short = chain(*(days_of(make_year_setting(days=days), year, policy) for year in range(10)))
    seconds = [0.0, 0.0]
    for _ in range(10 * days):
        for at, run in enumerate((long, short)):
            start = time.process_time()
            next(run)
            seconds[at] += time.process_time() - start
    return seconds[0] / (seconds[1] / 10)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--days", type=int, default=365)
    days = parser.parse_args().days
    seven = {policy.name: policy for policy in policies(max_wait=90)}
    seconds_of(10, seven["oldest"])  # loads what the solvers import late
    print("| policy | ms a day | ms a solve | day / solve |\n|---|--:|--:|--:|")
    for name, policy in seven.items():
        timed = Timed(policy)
        whole = seconds_of(days, timed)
        ms = f"{1000 * whole / days:.2f} | {1000 * timed.seconds / days:.2f}"
        print(f"| {name} | {ms} | {whole / timed.seconds:.2f} |", flush=True)
    ratio = growth(days, seven["max-wait"])
    print(f"\n{10 * days:,} days of max-wait take {ratio:.1f} times as long as {days}.")


if __name__ == "__main__":
    main()
