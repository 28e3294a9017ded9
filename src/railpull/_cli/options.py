"""The flags and arguments of the commands."""

from collections.abc import Sequence
from typing import Any

import click

QUOTING = "Put a car number or a name that has spaces in double quotes."


def without_single_quotes(arguments: Sequence[str]) -> list[str]:
    """cmd.exe also cuts 'Hall 1' in two. A lone apostrophe, as in 's-Hertogenbosch, stays."""
    mended, rest = [], list(arguments)
    while rest:
        flag, equals, value = rest[0].partition("=") if rest[0].startswith("--") else ("", "", "")
        words = [value if equals else rest[0], *rest[1:]]
        if size := _quoted(words):
            mended.append(flag * bool(equals) + equals + " ".join(words[:size])[1:-1])
        else:
            mended.append(rest[0])
        del rest[: size or 1]
    return mended


def _quoted(words: list[str]) -> int:
    """How many of the first words stand in one pair of quotes."""
    if not words[0].startswith("'"):
        return 0
    for size, word in enumerate([words[0][1:], *words[1:]], 1):
        if size > 1 and word.startswith("-"):
            break
        if word.endswith("'"):
            return size
    return 0


class Shared(click.Option):
    """An option that reaches its command in `flags`, and stands in a section of the help page."""

    section = ""


def _section(title: str, *options: tuple[str, Any, str | None, str]) -> list[Shared]:
    """Each option is its flag, its type, the name of its value, and its help."""
    made = []
    for flag, kind, value, text in options:
        form: dict[str, Any] = (
            {"multiple": True} if kind is list else {"type": kind, "default": None}
        )
        made.append(Shared([flag], metavar=value, help=text, **form))
        made[-1].section = title
    return made


def option(flag: str, kind: type, value: str, text: str, default: object = None) -> click.Option:
    """An option of one command. Its first flag is its key in a settings file."""
    flags = flag.split()
    names = [*flags, flags[0].removeprefix("--").replace("-", "_")]
    if kind is list:
        return click.Option(names, multiple=True, metavar=value, help=f"{text} Repeatable.")
    return click.Option(
        names, type=kind, metavar=value, help=text, default=default, show_default=True
    )


def switch(flag: str, text: str) -> click.Option:
    return click.Option([flag], is_flag=True, help=text)


def argument(name: str, *, required: bool = True) -> click.Argument:
    return click.Argument([name], required=required)


JSON = switch("--json", "Print JSON instead.")
DOCUMENTS = option("--output -o", list, "FILE", "Also write .html, .svg, .xlsx, .csv or .json.")
SETTINGS = option("--settings", str, "FILE", "A TOML file of flags. A flag given here wins.")
ORDER = _section(
    "Order",
    (
        "--want",
        list,
        "TYPE=N[:TO]",
        'Order cars: Eanos=9, "Eanos|Ea*=5", "Res=2:Hall 1". Repeatable.',
    ),
    ("--order-sheet", str, "NAME", "The sheet of the order file."),
)
TRAIN = _section("Train", ("--train-sheet", str, "NAME", "The sheet of ARRIVALS."))
READING = _section(
    "Reading the yard list",
    ("--column", list, "ROLE=HEADER", "Name a column; A+B joins two. Repeatable."),
    ("--sheet", str, "NAME", "The sheet or JSON key that holds the yard."),
    ("--encoding", str, "NAME", "The encoding of a text file, such as cp1250."),
    ("--count-from", str, "head|rear", "The end from which the list counts. Default: head."),
    ("--date-order", str, "ORDER", "day-first or month-first, for dates like 03/04/2026."),
    ("--hold-words", list, "WORD", "A cell with this word holds its car. Repeatable."),
    ("--tracks", str, "FILE", "The tracks' capacity, length, ends, extra_cost or closed."),
    ("--close", list, "TRACK", "Leave out a track; * and ? match. Repeatable."),
    ("--only", list, "TRACK", "Use only these tracks. Repeatable."),
)
COSTS = _section(
    "Costs",
    ("--head-cost", float, "COST", "Of a block at the end of a track. Default: 1."),
    ("--block-cost", float, "COST", "Of any other block, and each further draw. Default: 2."),
    ("--depth-cost", float, "COST", "Of each car ahead of a block. Default: 0."),
    ("--cost-unit", str, "WORD", "Shown after costs, such as min or EUR."),
)
MARKS = _section(
    "Rules",
    ("--hold", list, "CAR", "Never send this car. It may be moved. Repeatable."),
    ("--immovable", list, "CAR", "Never move this car. Repeatable."),
    ("--take", list, "CAR", "Send this very car. Repeatable."),
)
RULES = MARKS + _section(
    "Rules",
    ("--lead-cars", int, "N", "The most cars in one draw."),
    ("--lead-length", float, "LENGTH", "The longest draw, in metres or the list's feet."),
    ("--partial/--no-partial", bool, None, "If cars are short, send as many as possible."),
)
SEARCH = _section(
    "Search",
    ("--method", str, "NAME", "auto (default), sweep, branch, mip, presorted, naive, lbh or wlbh."),
    ("--prefer", str, "WHAT", "Among the cheapest plans: shallow (default), oldest or none."),
    ("--time-limit", float, "SECONDS", "Then take the best plan so far. Default: 60."),
)
WAITING = _section(
    "Waiting",
    ("--max-wait", int, "DAYS", "Cars that have waited longer are overdue, and go first."),
    ("--today", str, "DATE", "The day to count from, as 2026-03-31. Default: today."),
)
CREW = _section(
    "Switch list",
    ("--collect-track", str, "NAME", "Where ordered cars go. Default: collecting track."),
    ("--spare-track", str, "NAME", "Where cars wait that are in the way. Default: spare track."),
    ("--step-minutes", float, "MINUTES", "Of one step, for the estimate of time. Default: 5."),
)
ARRIVAL = _section(
    "Switch list",
    ("--arrival-track", str, "NAME", "Where the train stands. Default: arrival track."),
) + [option for option in CREW if option.name == "step_minutes"]
LANGUAGE = _section(
    "Switch list",
    ("--language", str, "CODE", "Of the crew's words: en (default), de, fr, nl, pl, ru or zh."),
)
PLANNING = [*ORDER, *READING, *COSTS, *RULES, *WAITING, *CREW, *LANGUAGE, *SEARCH]
