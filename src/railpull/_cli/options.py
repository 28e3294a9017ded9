"""The options that commands share. Each is None unless a flag or the settings file gives it."""

import inspect
from typing import Annotated, Any

import typer

Group = list[inspect.Parameter]

YardFile = Annotated[
    str, typer.Argument(metavar="YARD", help="The yard list: CSV, xlsx, xls, ods or JSON.")
]
OrderFile = Annotated[
    str | None, typer.Argument(metavar="[ORDER]", help="Types and quantities, or car numbers.")
]
PlanFile = Annotated[
    str, typer.Argument(metavar="PLAN", help="A saved plan, or a list of car numbers.")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON instead.")]
Documents = Annotated[
    list[str] | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Also write .html (switch list), .svg, .xlsx, .csv or .json. Repeatable.",
    ),
]


def _group(panel: str, *options: tuple[str, Any, str | None, str]) -> Group:
    return [
        inspect.Parameter(
            flag.partition("/")[0].removeprefix("--").replace("-", "_"),
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[
                kind | None, typer.Option(flag, metavar=value, help=text, rich_help_panel=panel)
            ],
        )
        for flag, kind, value, text in options
    ]


SETTINGS = _group(
    "Options",
    ("--settings", str, "FILE", "A TOML file whose keys are these flags. A flag wins over it."),
)
ORDER = _group(
    "Order",
    ("--want", list[str], "TYPE=N", "Order N cars: Eanos=9, 'Eanos|Eaos=5', 'C70*=5'. Repeatable."),
    ("--order-sheet", str, "NAME", "The sheet of the order file."),
)
READING = _group(
    "Reading the yard list",
    ("--column", list[str], "ROLE=HEADER", "Name a column; A+B joins two. Repeatable."),
    ("--sheet", str, "NAME", "The sheet or JSON key that holds the yard."),
    ("--encoding", str, "NAME", "The encoding of a text file, such as cp1250."),
    ("--count-from", str, "head|rear", "The end from which the list counts. Default: head."),
    ("--date-order", str, "ORDER", "day-first or month-first, for dates like 03/04/2026."),
    ("--tracks", str, "FILE", "A list of tracks with their ends and extra_cost."),
    ("--close", list[str], "TRACK", "Leave out a track; * and ? match. Repeatable."),
    ("--only", list[str], "TRACK", "Use only these tracks. Repeatable."),
)
COSTS = _group(
    "Costs",
    ("--head-cost", float, "COST", "Of a block at the end of a track. Default: 1."),
    ("--block-cost", float, "COST", "Of any other block, and each further draw. Default: 2."),
    ("--depth-cost", float, "COST", "Of each car ahead of a block. Default: 0."),
    ("--cost-unit", str, "WORD", "Shown after costs, such as min or EUR."),
)
MARKS = _group(
    "Rules",
    ("--hold", list[str], "CAR", "Never send this car. It may be moved. Repeatable."),
    ("--immovable", list[str], "CAR", "Never move this car. Repeatable."),
    ("--take", list[str], "CAR", "Send this very car. Repeatable."),
)
RULES = MARKS + _group(
    "Rules",
    ("--lead-cars", int, "N", "The most cars in one draw."),
    ("--lead-length", float, "LENGTH", "The longest draw, in metres or the list's feet."),
    ("--partial/--no-partial", bool, None, "If cars are short, send as many as possible."),
)
SEARCH = _group(
    "Search",
    ("--method", str, "NAME", "auto (default), sweep, mip, presorted, naive, lbh or wlbh."),
    ("--prefer", str, "WHAT", "Among the cheapest plans: shallow (default), oldest or none."),
    ("--time-limit", float, "SECONDS", "Then take the best plan so far. Default: 60."),
)
