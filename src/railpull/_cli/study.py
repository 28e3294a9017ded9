"""The command that runs the paper's studies."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from railpull._cli import inputs
from railpull._cli.command import command
from railpull._cli.console import console, note, print_screen
from railpull._cli.options import (
    COSTS,
    JSON,
    READING,
    RULES,
    SEARCH,
    argument,
    option,
)
from railpull._model.errors import InputError
from railpull._model.validation import one_of
from railpull._read.settings import Flags, as_settings
from railpull._report.files import refuse_to_overwrite, write_atomically

# A study draws its own orders, and chooses the methods that it compares.
_RULES = [rule for rule in RULES if rule.name not in ("take", "partial")]
_LIMIT = [flag for flag in SEARCH if flag.name == "time_limit"]
_NEED_A_YARD = [
    flag.name.replace("_", "-") for flag in (*READING, *_RULES) if flag.name != "lead_cars"
]


@command(
    argument("name"),
    option("--yard", str, "FILE", "Study this yard instead of generated ones."),
    option("--instances", int, "N", "Yards or orders to draw.", 100),
    option("--order-size", int, "N", "Cars in an order. Default: 30."),
    option("--seed", int, "N", "Another seed, another sample.", 0),
    option("--processes", int, "N", "Worker processes. Default: one for each core."),
    option("--cluster", str, "ADDRESS", "Run on this Dask scheduler's workers."),
    # In a settings file, `output` is for plans.
    option("--report --output -o", list, "FILE", "Also write .html, .png, .svg, .csv or .json."),
    JSON,
    *READING,
    *COSTS,
    *_RULES,
    *_LIMIT,
)
def study(
    flags: Flags,
    name: str,
    yard: str | None,
    instances: int,
    order_size: int | None,
    seed: int,
    processes: int | None,
    cluster: str | None,
    report: Sequence[str],
    json: bool,
) -> None:
    """Measure what optimising, presorting or a layout is worth.

    NAME is heuristics, order-size, presorting, layout or all.
    """
    from railpull._study.export import exported, json_text
    from railpull._study.run import run_study
    from railpull._study.screen import study_screen
    from railpull._study.setting import make_setting

    _check_outputs(report, yard, flags.get("tracks"))
    if yard is None and (idle := [flag for flag in flags if flag in _NEED_A_YARD]):
        note(f"Warning: without --yard, a study takes no notice of --{', --'.join(idle)}.")
        flags = {flag: value for flag, value in flags.items() if flag not in idle}
    setting = make_setting(
        None if yard is None else inputs.yard_of(yard, flags),
        instances=instances,
        seed=seed,
        order_size=order_size,
        costs=as_settings(flags).solving["costs"],
        rules=as_settings(flags).solving["rules"],
        time_limit=flags.get("time-limit", 60),
    )
    with _progress_bar(setting.instances, "orders" if yard else "yards") as progress:
        results = run_study(name, setting, processes=processes, cluster=cluster, progress=progress)
    for line in results.notes:
        note(f"Warning: {line}")
    try:
        for file in report:
            write_atomically(file, exported(results, Path(file).suffix.lower()))
            note(f"Wrote {file}.")
    finally:  # a file that cannot be written does not cost the results of a long run
        if json:
            sys.stdout.write(json_text(results))
        else:
            print_screen(lambda columns: study_screen(results, columns))


def _check_outputs(outputs: Sequence[str], *read: str | None) -> None:
    from railpull._study.export import SUFFIXES

    for file in outputs:
        one_of(Path(file).suffix.lower(), SUFFIXES, f"The ending of {file}")
        if not os.path.isdir(Path(file).parent):  # noqa: PTH112 (Path.is_dir can raise)
            raise InputError(f"Cannot write {file}: its folder does not exist. Create it first.")
    refuse_to_overwrite(outputs, read)


@contextlib.contextmanager
def _progress_bar(total: int, what: str) -> Iterator[Callable[[int], None]]:
    from rich import progress

    out = console(stderr=True)
    with progress.Progress(
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        what,
        progress.TimeRemainingColumn(),
        "left (Ctrl-C stops)",
        console=out,
        transient=True,
        disable=not out.is_terminal,
    ) as bar:
        task = bar.add_task("", total=total)
        yield lambda done: bar.update(task, completed=done)
