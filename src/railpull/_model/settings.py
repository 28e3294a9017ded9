"""The one table of settings.

The flags, the settings file, saved work, the ledger and the page's form are all made from it.
"""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple, get_args

from railpull._model.conditions import checked_conditions
from railpull._model.messages import Option
from railpull._model.validation import (
    LANGUAGES,
    PREFERENCES,
    Method,
    amount,
    as_day,
    as_names,
    instance,
    one_of,
    track_name,
    whole,
    wrong,
)

Section = Literal[
    "order", "train", "reading", "costs", "rules", "waiting", "crew", "sheet", "search", "command"
]
Target = Literal["reading", "train", "costs", "rules", "solving", "writing", "nothing"]
Kept = Literal["nowhere", "work", "ledger"]


class Setting(NamedTuple):
    """One setting, under the `key` that is its flag and its name in every file.

    `target` says which group of the library's arguments receives it. `kept` says how long it
    lasts: saved work keeps it, or a ledger keeps it as well. Work that is saved with another
    value than the default has at least this `format`, so that older releases refuse it.
    """

    key: str
    kind: type
    value_name: str
    help: str
    label: str = ""
    default: Any = None
    section: Section = "command"
    target: Target = "nothing"
    kept: Kept = "nowhere"
    format: int = 1
    choices: tuple[str, ...] = ()
    positive: bool = False
    is_path: bool = False
    parse: Callable[[Any, Option], Any] | None = None

    @property
    def argument(self) -> str:
        """The name of the library's argument. `Costs` leaves out the word "cost"."""
        words = self.key.split("-")
        return "_".join(word for word in words if not (self.target == "costs" and word == "cost"))

    def checked(self, value: Any) -> Any:
        """Returns the value in its normal form, or raises InputError."""
        option = Option(self.key)
        if self.parse:
            return self.parse(value, option)
        if self.kind is list:
            return as_names(value)
        if self.kind in (int, float):
            return (whole if self.kind is int else amount)(value, option, positive=self.positive)
        if self.kind is bool:
            if isinstance(value, str):  # "no" would count as true
                raise wrong(value, option, "Give True or False.")
            return value
        if self.choices:
            one_of(value, self.choices, option)
        return instance(value, str, option)


def _section(section: Section, target: Target, kept: Kept, *rows: Setting) -> list[Setting]:
    return [row._replace(section=section, target=target, kept=kept) for row in rows]


# fmt: off
_ROWS = [
    *_section(
        "order", "nothing", "work",
        Setting("want", list, "TYPE=N[:TO]", 'Order cars: Eanos=9, "Ea*|Res=5", "Res=2:Hall 1".'),
        Setting("order-sheet", str, "NAME", "The sheet of the order file.", "Sheet"),
        Setting("ignore-column", list, "HEADER", "This column of the order asks nothing.",
                "Columns to ignore"),
    ),
    *_section(
        "train", "train", "nowhere",
        Setting("train-sheet", str, "NAME", "The sheet of ARRIVALS.", "Sheet"),
        Setting("train-count-from", str, "END", "The end at which ARRIVALS begins:",
                "The train is listed from", "head", choices=("head", "rear")),
        Setting("train", str, "NAME", "The train to park, if ARRIVALS lists several.", "Train"),
        Setting("keep-engines", bool, "", "Park the train's engines too.",
                "Park engines too", False),
    ),
    *_section(
        "reading", "reading", "work",
        Setting("column", list, "ROLE=HEADER", "Name a column; A+B joins two.", "Columns"),
        Setting("sheet", str, "NAME", "The sheet or JSON key that holds the yard.", "Sheet"),
        Setting("encoding", str, "NAME", "The encoding of a text file, such as cp1250.",
                "Encoding"),
        Setting("count-from", str, "head|rear", "The end from which the list counts.",
                "Positions count from", "head"),
        Setting("date-order", str, "ORDER", "day-first or month-first, for dates like 03/04/2026.",
                "Dates like 03/04/2026"),
        Setting("hold-words", list, "WORD", "A cell with this word holds its car.",
                "Words that hold a car"),
        Setting("close", list, "TRACK", "Leave out a track; * and ? match.", "Tracks to leave out"),
        Setting("only", list, "TRACK", "Use only these tracks.", "Use only these tracks"),
    ),
    *_section(
        "reading", "reading", "nowhere",
        Setting("tracks", str, "FILE", "The list of tracks, with their room and their rules.",
                "Tracks", is_path=True),
    ),
    *_section(
        "costs", "costs", "ledger",
        Setting("head-cost", float, "COST", "Of a block at the end of a track.",
                "Cost of a block at the head", 1),
        Setting("block-cost", float, "COST", "Of any other block, and each further draw.",
                "Cost of any other block", 2),
        Setting("depth-cost", float, "COST", "Of each car ahead of a block.",
                "Cost of each car ahead", 0),
        Setting("set-out-cost", float, "COST", "Of two neighbours with no common destination.",
                "Cost of parting neighbours", 0, format=2),
        Setting("cost-unit", str, "WORD", "Shown after costs, such as min or EUR.",
                "Unit of cost", ""),
    ),
    *_section(
        "rules", "rules", "work",
        Setting("hold", list, "CAR", "Never send this car. It may be moved.", "Held cars"),
        Setting("immovable", list, "CAR", "Never move this car.", "Immovable cars"),
        Setting("take", list, "CAR", "Send this very car.", "Named cars"),
    ),
    *_section(
        "rules", "rules", "ledger",
        Setting("where", list, "CONDITION", 'Choose only such cars, as in "Clean=Y" or "Tons<10".',
                "Choose only cars where", format=2, parse=checked_conditions),
        Setting("lead-cars", int, "N", "The most cars in one draw.",
                "Most cars on the lead", positive=True),
        Setting("lead-length", float, "LENGTH", "The longest draw, in metres or the list's feet.",
                "Length of the lead", positive=True),
        Setting("area-cost", float, "STEPS", "What a visit to an area counts in a shift.",
                "Steps for a visit to an area", 2, format=2),
        Setting("partial", bool, "", "If cars are short, send as many as possible.",
                "Send as many as possible", False),
    ),
    *_section(
        "waiting", "rules", "ledger",
        Setting("max-wait", int, "DAYS", "Cars that have waited longer are overdue, and go first.",
                "Longest wait in days"),
        Setting("first", list, "CONDITION", 'Such cars go first too, as in "Inspection<today+30".',
                "Send first the cars where", format=2, parse=checked_conditions),
    ),
    *_section(
        "waiting", "rules", "work",
        Setting("today", str, "DATE", "The day to count from, as 2026-03-31. Default: today.",
                "Today", parse=as_day),
    ),
    *_section(
        "crew", "rules", "ledger",
        Setting("collect-track", str, "NAME", "Where ordered cars go.",
                "Collecting track", "collecting track", parse=track_name),
        Setting("spare-track", str, "NAME", "Where cars wait that are in the way.",
                "Spare track", "spare track", parse=track_name),
        Setting("arrival-track", str, "NAME", "Where a train stands.",
                "Arrival track", "arrival track", parse=track_name),
        # A real depot works about 30 steps in 150 minutes.
        Setting("step-minutes", float, "MINUTES", "Of one step, for the estimate of time.",
                "Minutes for a step", 5, positive=True),
    ),
    *_section(
        "sheet", "writing", "ledger",
        Setting("language", str, "CODE", "Of the crew's words:",
                "Language of the sheet", "en", choices=LANGUAGES),
        Setting("print-column", list, "HEADER", "Show this column of the list beside each car.",
                "Columns to print", format=2),
    ),
    *_section(
        "search", "solving", "ledger",
        Setting("method", str, "NAME", "How to search:", "Method", "auto",
                choices=get_args(Method)),
        Setting("prefer", str, "WHAT", "Among the cheapest plans (on a ledger with dates, oldest):",
                "Among the cheapest plans", "shallow", choices=PREFERENCES),
        Setting("time-limit", float, "SECONDS", "Then take the best plan so far.",
                "Seconds to search", 60),
    ),
    # Each of these belongs to one command or a few, and shapes no work.
    Setting("output", list, "FILE", "Also write .html, .svg, .xlsx, .csv or .json."),
    Setting("json", bool, "", "Print JSON instead."),
    Setting("overwrite", bool, "", "Replace YARD, and keep a dated copy of it beside the new one."),
    Setting("left", list, "CAR", "This car stayed where it was.", "Cars that stayed"),
    Setting("took", list, "CAR[:TO]", "This car went, though the sheet did not send it.",
            "Cars that went instead"),
    Setting("put", list, "CARS:TRACK", "These cars, as A,B, now stand at the head of that track.",
            "Cars that stand elsewhere"),
    Setting("despite-changes", bool, "", "Record it by car number, though others have moved since.",
            "Record it though the yard has changed"),
    Setting("owed", bool, "", "Add what the ledger still owes to the order.", "Add what is owed"),
    Setting("backup-folder", str, "DIR", "Keep a daily copy of the ledger there.",
            "Backup folder", is_path=True),
    Setting("data", str, "DIR", "The folder of the ledgers.", is_path=True),
    Setting("open", bool, "", "Open the page in the browser."),
    Setting("port", int, "N", "0 takes any free port."),
    Setting("host", str, "ADDRESS", "Where to listen."),
    Setting("folder", str, "FOLDER", "Where to write.", is_path=True),
    Setting("track-count", int, "N", "Tracks."),
    Setting("cars-per-track", int, "N", "Cars on each track."),
    Setting("order-size", int, "N", "Cars in an order."),
    Setting("gamma", float, "P", "The chance that a car's type repeats."),
    Setting("seed", int, "N", "Another seed, another sample."),
    Setting("yard", str, "FILE", "Study this list or ledger, not generated yards.", is_path=True),
    Setting("instances", int, "N", "Yards or orders to draw."),
    Setting("days", int, "N", "Days of a simulated year."),
    Setting("work-days", int, "N", "Days a week with an order."),
    Setting("hour-cost", float, "MONEY", "Of an hour of engine and crew, for savings in money."),
    Setting("currency", str, "WORD", "Shown after sums of money, such as EUR."),
    Setting("processes", int, "N", "Worker processes."),
    Setting("cluster", str, "ADDRESS", "Run on this Dask scheduler's workers."),
    Setting("report", list, "FILE", "Also write .html, .png, .svg, .csv or .json."),
]
# fmt: on

SETTINGS = {setting.key: setting for setting in _ROWS}
PLANNING_KEYS = tuple(key for key, setting in SETTINGS.items() if setting.kept != "nowhere")
STANDING_KEYS = tuple(key for key, setting in SETTINGS.items() if setting.kept == "ledger")
PARKING_KEYS = (
    *("immovable", "lead-cars", "lead-length", "max-wait", "today"),
    *("arrival-track", "step-minutes"),
)
TIME_LIMIT: float = SETTINGS["time-limit"].default


def default(key: str) -> Any:
    return SETTINGS[key].default


def settings_for(target: Target) -> list[Setting]:
    return [setting for setting in _ROWS if setting.target == target]
