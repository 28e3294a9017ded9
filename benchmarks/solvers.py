"""Prints the solver tables of docs/performance.md, as Markdown. `contest` says how it measures.

python benchmarks/solvers.py                     every table
python benchmarks/solvers.py gurobi              that table alone, in about seven minutes
python benchmarks/solvers.py default/30 x3c/60 --yards 5 --peers highs
"""

import argparse
import os
import statistics
import sys
from collections.abc import Callable
from typing import NamedTuple

from contest import Entrant, Ours, Result, Setting, contest, faults_in
from peers import ALL_PEERS, PEERS

Results = dict[Entrant, Result]
_SLOW_PEERS = ("highs", "scip", "cp-sat", "highs-by-line")
_SPEEDS = {"numpy": "NumPy", "compiled": "fast"}


class Column(NamedTuple):
    title: str
    entrants: tuple[Entrant, ...]
    cell: Callable[..., str]  # of their results


class Table(NamedTuple):
    families: list[str]
    yards: int
    columns: list[Column]


def figure(number: float) -> str:
    return f"{number:,.0f}" if number >= 10 else f"{number:.1f}"


def unproved(*results: Result) -> str:
    return "" if all(run.proved for result in results for run in result.runs) else "†"


def milliseconds(title: str, entrant: Entrant, summary: Callable[..., float]) -> Column:
    def cell(result: Result) -> str:
        return figure(1000 * summary([run.seconds for run in result.runs])) + unproved(result)

    return Column(title, (entrant,), cell)


def ratio(title: str, slower: Entrant, *faster: Entrant) -> Column:
    """Of the total times, on the yards that both have run. Of several, the least ratio counts."""

    def of(theirs: Result, ours: Result) -> float:
        pairs = list(zip(theirs.runs, ours.runs, strict=False))
        return sum(a.seconds for a, _ in pairs) / max(sum(b.seconds for _, b in pairs), 1e-6)

    def cell(theirs: Result, *ours: Result) -> str:
        return f"{figure(min(of(theirs, one) for one in ours))}×{unproved(theirs, *ours)}"

    return Column(title, (slower, *faster), cell)


def steps(title: str, entrant: Entrant) -> Column:
    def cell(result: Result) -> str:
        return f"{statistics.mean(run.steps for run in result.runs):.1f}"

    return Column(title, (entrant,), cell)


def megabytes(title: str, entrant: Entrant) -> Column:
    return Column(title, (entrant,), lambda result: f"{result.peak_megabytes:.0f}")


def at_both_speeds(prefer: str) -> list[Column]:
    return [
        milliseconds(f"{name}, {title} ms", Ours(speed, prefer), summary)
        for speed, name in _SPEEDS.items()
        for title, summary in (("median", statistics.median), ("worst", max))
    ]


def against(peers: list[str]) -> list[Column]:
    ours = Ours("numpy")
    return [milliseconds("NumPy, ms", ours, statistics.mean), *(ratio(p, p, ours) for p in peers)]


_AGAINST_GUROBI = [
    milliseconds("Gurobi, ms", "gurobi", statistics.mean),
    *(milliseconds(f"{name}, ms", Ours(at), statistics.mean) for at, name in _SPEEDS.items()),
    *(ratio(name, "gurobi", Ours(speed)) for speed, name in _SPEEDS.items()),
    *(
        ratio(f"{name}, tie-break", "gurobi", Ours(speed, "shallow"), Ours(speed, "oldest"))
        for speed, name in _SPEEDS.items()
    ),
]
TABLES = {
    "gurobi": Table(
        [
            *("default/30", "random/30", "sorted/30", "random/40", "mixed/30", "mixed/40"),
            *("types/12/40", "types/25/40", "types/50/40", "runs/25/40"),
        ],
        100,
        _AGAINST_GUROBI,
    ),
    "large": Table(["types/25/60", "default/120", "random/120"], 20, _AGAINST_GUROBI),
    "peers": Table(["default/30", "random/30", "sorted/30", "mixed/30"], 10, against(list(PEERS))),
    "growth": Table(
        [f"{name}@{cars}" for name in ("default/30", "mixed/30") for cars in (750, 7500, 75000)],
        5,
        [*at_both_speeds("shallow"), megabytes("NumPy, peak MB", Ours("numpy", "shallow"))],
    ),
    "hard": Table(
        ["default/300", "random/300", "x3c/60", "x3c/90", "types/25/120", "types/50/120"],
        5,
        [
            *at_both_speeds("none"),
            *(ratio(f"HiGHS over {name}", "highs", Ours(at)) for at, name in _SPEEDS.items()),
            milliseconds("fast, shallow, worst ms", Ours("compiled", "shallow"), max),
        ],
    ),
    "set-outs": Table(
        ["halls/default/30", "halls/random/30", "halls/mixed/30"],
        50,
        [
            steps("steps at price 0", Ours("numpy", "shallow")),
            steps("steps at price 1", Ours("numpy", "shallow", set_out=1)),
            ratio(
                "time at 1 over 0", Ours("numpy", "shallow", set_out=1), Ours("numpy", "shallow")
            ),
        ],
    ),
    "columns": Table(
        ["owners/30"],
        100,
        [
            milliseconds("by types, ms", Ours("numpy", as_types=True), statistics.mean),
            *(
                ratio(f"{name}, {prefer}", Ours(at, prefer), Ours(at, prefer, as_types=True))
                for prefer in ("none", "shallow")
                for at, name in _SPEEDS.items()
            ),
        ],
    ),
    "overlap": Table(
        ["overlap/3/30", "overlap/6/30", "overlap/20/30", "any/default/25", "any/mixed/25"],
        10,
        [
            milliseconds("HiGHS, ms", "highs-by-line", statistics.mean),
            milliseconds("railpull, ms", Ours("numpy"), statistics.mean),
            ratio("no tie-break", "highs-by-line", Ours("numpy")),
            ratio("tie-break", "highs-by-line", Ours("numpy", "shallow"), Ours("numpy", "oldest")),
        ],
    ),
    "rules": Table(
        ["rules/30"],
        20,
        [
            *at_both_speeds("none"),
            ratio("mip over NumPy", Ours("numpy", method="mip"), Ours("numpy")),
        ],
    ),
}


def print_table(table: Table, options: argparse.Namespace) -> list[str]:
    """Prints each row as it is measured. Returns the faults."""
    setting, count = Setting(options.seed, options.time_limit), options.yards or table.yards
    columns = [
        column
        for column in table.columns
        if all(isinstance(entrant, Ours) or entrant in options.peers for entrant in column.entrants)
    ]
    yards = {
        entrant: min(count, options.slow_yards) if entrant in _SLOW_PEERS else count
        for column in columns
        for entrant in column.entrants
    }
    print(f"\n{count} yards of each family:\n")
    print(f"| family | {' | '.join(column.title for column in columns)} |")
    print("|---|" + "--:|" * len(columns))
    faults, notes = [], set()
    for family in table.families:
        results = contest(family, yards, setting, notes)
        cells = [_cell(column, results) for column in columns]
        print(f"| {' | '.join([family, *cells])} |", flush=True)
        faults += faults_in(family, results, setting)
    print("", *sorted(notes), sep="\n")
    return faults


def _cell(column: Column, results: Results) -> str:
    if not results.keys() >= set(column.entrants):
        return "–"
    return column.cell(*(results[entrant] for entrant in column.entrants))


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("what", nargs="*", default=list(TABLES), help=f"{', '.join(TABLES)}, or KIND/SIZE")
    add("--yards", type=int, help="yards in each family")
    add("--slow-yards", type=int, default=10, help="the most for HiGHS, SCIP and CP-SAT")
    add("--peers", nargs="*", choices=list(ALL_PEERS), default=list(ALL_PEERS))
    add("--time-limit", type=float, default=10.0, help="seconds for each solve")
    add("--seed", type=int, default=0)
    options = parser.parse_args()
    sys.stdout.reconfigure(encoding="utf-8")
    # The solvers' processes inherit these.
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

    tables = [TABLES[what] for what in options.what if what in TABLES]
    if families := [what for what in options.what if what not in TABLES]:
        columns = (
            _AGAINST_GUROBI
            if options.peers == ["gurobi"]
            else against([peer for peer in options.peers if peer in PEERS])
        )
        tables.append(Table(families, 20, columns))
    print(f"One thread each, {options.time_limit:g} s a solve at most, seed {options.seed}.")
    print("A ratio is a peer's total time over ours, on the same yards. Other times are means.")
    print("† At least one yard ran into the time limit unproved.")
    faults = [fault for table in tables for fault in print_table(table, options)]
    print(*faults or ["All proved optima agree."], sep="\n")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
