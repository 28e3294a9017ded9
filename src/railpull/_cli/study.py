"""The command that runs the paper's studies."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated

import typer

from railpull._cli import inputs, options
from railpull._cli.command import command
from railpull._cli.console import console, note, print_screen
from railpull._cli.options import COSTS, READING, RULES, SEARCH
from railpull._model.checks import one_of
from railpull._model.errors import InputError
from railpull._read.settings import Flags, as_settings
from railpull._report.files import refuse_to_overwrite, write_atomically

_NAMES = "heuristics, order-size, presorting, layout or all."
# A study draws its own orders, and chooses the methods that it compares.
_RULES = [option for option in RULES if option.name not in ("take", "partial")]
_LIMIT = [option for option in SEARCH if option.name == "time_limit"]
_NEED_A_YARD = [
    option.name.replace("_", "-") for option in (*READING, *_RULES) if option.name != "lead_cars"
]


@command(READING, COSTS, _RULES, _LIMIT)
def study(
    flags: Flags,
    name: Annotated[str, typer.Argument(metavar="NAME", help=_NAMES)],
    yard: Annotated[
        str | None, typer.Option(metavar="FILE", help="Study this yard instead of generated ones.")
    ] = None,
    instances: Annotated[int, typer.Option(metavar="N", help="Yards or orders to draw.")] = 100,
    order_size: Annotated[
        int | None, typer.Option(metavar="N", help="Cars in an order. Default: 30.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Another seed, another sample.")] = 0,
    processes: Annotated[
        int | None, typer.Option(metavar="N", help="Worker processes. Default: one for each core.")
    ] = None,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    output: Annotated[
        list[str] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Also write .html (report), .png, .svg, .csv or .json. Repeatable.",
        ),
    ] = None,
    json: options.Json = False,
) -> None:
    """Measure what optimising, presorting or another layout is worth."""
    from railpull._study.export import exported, json_text
    from railpull._study.run import run_study
    from railpull._study.screen import study_screen
    from railpull._study.setting import make_setting

    _check_outputs(output or [], yard, flags.get("tracks"))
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
        for file in output or []:
            write_atomically(file, exported(results, Path(file).suffix.lower()))
            note(f"Wrote {file}.")
    finally:  # a file that cannot be written does not cost the results of a long run
        if json:
            sys.stdout.write(json_text(results))
        else:
            print_screen(lambda columns: study_screen(results, columns))


def _check_outputs(outputs: list[str], *read: str | None) -> None:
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
