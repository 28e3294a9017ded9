"""The command that runs the studies."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from railpull._cli import inputs
from railpull._cli.command import command
from railpull._cli.console import console, note, print_lines
from railpull._cli.options import (
    COSTS,
    JSON,
    READING,
    argument,
    flag,
    shared,
)
from railpull._files import refuse_to_overwrite, write_atomically
from railpull._ledger.detect import is_ledger
from railpull._ledger.ledger import Ledger
from railpull._model.errors import InputError
from railpull._model.settings import TIME_LIMIT
from railpull._model.validation import one_of
from railpull._read.settings import Flags, as_settings

# A study draws its own orders, and chooses the methods that it compares.
_RULES_OF_A_YARD = shared("hold", "immovable", "lead-length")
_NEED_A_YARD = {"today", *(option.opts[0][2:] for option in (*READING, *_RULES_OF_A_YARD))}


@command(
    argument("name"),
    flag("yard"),
    flag("instances", help="Yards or orders to draw. Default: 100, or 8 years."),
    flag("days", help="Days of a simulated year. Default: 365."),
    flag("hour-cost"),
    flag("currency"),
    flag("order-size", help="Cars in an order. Default: 30."),
    flag("work-days", help="Days a week with an order. Default: 7."),
    flag("seed", default=0),
    flag("processes", help="Worker processes. Default: one for each core."),
    flag("cluster"),
    flag("report", "--output", "-o"),  # in a settings file, `output` is for plans
    JSON,
    *READING,
    *COSTS,
    *_RULES_OF_A_YARD,
    *shared("lead-cars", "max-wait", "today", "step-minutes", "time-limit"),
)
def study(
    flags: Flags,
    name: str,
    yard: str | None,
    instances: int | None,
    days: int | None,
    hour_cost: float | None,
    currency: str | None,
    order_size: int | None,
    work_days: int | None,
    seed: int,
    processes: int | None,
    cluster: str | None,
    report: Sequence[str],
    json: bool,
) -> None:
    """Find out what a year costs, and what planning, sorting or a layout saves.

    NAME is year, or one of the paper's studies: heuristics, order-size, presorting, layout, or
    all four. In a year, --max-wait is 90 days unless it is given.
    """
    from railpull._study.pool import Pool
    from railpull._study.report.export import exported, json_text
    from railpull._study.report.screen import study_screen
    from railpull._study.run import STUDIES, run_study

    one_of(name, STUDIES, "The study")
    _check_outputs(report, yard, flags.get("tracks"))
    if yard is None and (idle := [key for key in flags if key in _NEED_A_YARD]):
        note(f"Warning: without --yard, a study takes no notice of --{', --'.join(idle)}.")
        flags = {key: value for key, value in flags.items() if key not in idle}
    if days is not None and name != "year":
        note(f"Warning: the study {name} takes no notice of --days.")
    solving = as_settings(flags).solving
    own_yard = None if yard is None else inputs.yard_of(yard, flags)
    with _progress_bar() as progress:
        results = run_study(
            name,
            own_yard,
            Pool(processes, cluster, progress),
            ledger=Ledger(yard) if yard and is_ledger(yard) else None,
            days=days,
            instances=instances,
            seed=seed,
            order_size=order_size,
            work_days=work_days,
            costs=solving["costs"],
            rules=solving["rules"],
            time_limit=flags.get("time-limit", TIME_LIMIT),
            hour_cost=hour_cost,
            currency=currency or "",
        )
    for line in results.notes:
        note("Warning: " + line)
    try:
        for file in report:
            write_atomically(file, exported(results, Path(file).suffix.lower()))
            note(f"Wrote {file}.")
    finally:  # a file that cannot be written does not cost the results of a long run
        if json:
            sys.stdout.write(json_text(results))
        else:
            print_lines(lambda columns: study_screen(results, columns))


def _check_outputs(outputs: Sequence[str], *read: str | None) -> None:
    from railpull._study.report.export import SUFFIXES

    for file in outputs:
        one_of(Path(file).suffix.lower(), SUFFIXES, f"The ending of {file}")
        if not os.path.isdir(Path(file).parent):  # noqa: PTH112 (Path.is_dir can raise)
            raise InputError(f"Cannot write {file}: its folder does not exist. Create it first.")
    refuse_to_overwrite(outputs, read)


@contextlib.contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    from rich import progress

    out = console(stderr=True)
    with progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        "runs,",
        progress.TimeRemainingColumn(),
        "left (Ctrl-C stops)",
        console=out,
        transient=True,
        disable=not out.is_terminal,
    ) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, count: bar.update(task, completed=done, total=count)
