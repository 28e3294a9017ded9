"""A yard's standing settings, in a TOML file whose keys are the names of the flags."""

import datetime
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from railpull._model.errors import InputError, screenful
from railpull._model.frozen import FrozenDict
from railpull._model.messages import Option
from railpull._model.names import suggestion
from railpull._model.rules import Costs, Rules
from railpull._model.validation import LANGUAGES, one_of
from railpull._read.cells.source import Readable, load
from railpull._read.tables.headers import parse_columns

_LISTS = "column hold-words close only hold immovable take want output report left"
_NUMBERS = "head-cost block-cost depth-cost lead-length time-limit gamma step-minutes hour-cost"
_COUNTS = "lead-cars port track-count cars-per-track order-size seed instances processes"
_COUNTS += " max-wait days work-days"
_SWITCHES = "partial json overwrite open"
_TEXTS = "sheet order-sheet encoding count-from date-order tracks cost-unit prefer method"
_TEXTS += " host folder yard cluster today collect-track spare-track arrival-track language"
_TEXTS += " currency data train-sheet"

KEYS: dict[str, type] = {
    key: kind
    for keys, kind in (
        (_LISTS, list),
        (_NUMBERS, float),
        (_COUNTS, int),
        (_SWITCHES, bool),
        (_TEXTS, str),
    )
    for key in keys.split()
}
# The keys that shape a plan and name no file.
PLANNING_KEYS = (
    *("column", "sheet", "order-sheet", "encoding", "count-from", "date-order", "close", "only"),
    "hold-words",
    *("head-cost", "block-cost", "depth-cost", "cost-unit", "hold", "immovable", "take", "want"),
    *("lead-cars", "lead-length", "partial", "prefer", "method", "time-limit"),
    *("max-wait", "today", "collect-track", "spare-track", "arrival-track", "step-minutes"),
    "language",
)
# The keys that a ledger keeps. Marks and closed tracks it keeps in the yard itself.
STANDING_KEYS = (
    *("head-cost", "block-cost", "depth-cost", "cost-unit", "lead-cars", "lead-length", "partial"),
    *("max-wait", "collect-track", "spare-track", "arrival-track", "step-minutes"),
    *("method", "prefer", "time-limit", "language"),
)
_FILES = ("tracks", "yard", "folder", "data")
_EXPECTED = {
    list: 'text in quotes, or a list such as ["a", "b"]',
    float: "a number",
    int: "a whole number",
    bool: "true or false",
    str: "text in quotes",
}


Flags = Mapping[str, Any]  # values by the name of their flag, such as "head-cost"


@dataclass(frozen=True)
class Settings:
    """Keyword arguments, for `read_yard(path, **reading)` and `solve(yard, order, **solving)`.

    `writing` is for `write_plan(plan, path, **writing)`.
    """

    reading: Mapping[str, Any]
    solving: Mapping[str, Any]
    writing: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "reading", FrozenDict(self.reading))
        object.__setattr__(self, "solving", FrozenDict(self.solving))
        object.__setattr__(self, "writing", FrozenDict(self.writing))


def read_settings(file: Readable) -> Settings:
    """The settings in a TOML file, as `--settings` takes it."""
    return as_settings(read_flags(file))


def as_settings(flags: Flags) -> Settings:
    prices = _given(flags, "head-cost block-cost depth-cost")
    costs = {key.removesuffix("_cost"): price for key, price in prices.items()}
    solving = {"costs": Costs(**costs, unit=flags.get("cost-unit", "")), "rules": rules_of(flags)}
    solving |= _given(flags, "prefer method time-limit")
    one_of(flags.get("language", "en"), LANGUAGES, Option("language"))
    return Settings(reading_of(flags), solving, _given(flags, "language"))


def reading_of(flags: Flags) -> dict[str, Any]:
    reading = _given(flags, "sheet encoding count-from date-order tracks close only hold-words")
    return {**reading, "columns": parse_columns(flags.get("column"))}


def rules_of(flags: Flags) -> Rules:
    keys = "hold immovable take lead-cars lead-length partial max-wait today"
    return Rules(**_given(flags, f"{keys} collect-track spare-track arrival-track step-minutes"))


def _given(flags: Flags, keys: str) -> dict[str, Any]:
    return {key.replace("-", "_"): flags[key] for key in keys.split() if key in flags}


def read_flags(file: Readable) -> dict[str, Any]:
    """The checked values by flag name. Paths count from the folder of the settings file."""
    source = load(file)
    try:
        marked = source.data.startswith((b"\xff\xfe", b"\xfe\xff"))
        table = tomllib.loads(source.data.decode("utf-16" if marked else "utf-8-sig"))
    except UnicodeDecodeError:
        raise InputError(f"{source.name} is not UTF-8. Save it with that encoding.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{source.name} is not valid TOML: {error}. Write lines such as block-cost = 25 or "
            "sheet = 'Monday'."
        ) from None
    flags = checked_flags(table, source.name)
    folder = Path(source.name).parent
    return flags | {key: str(folder / flags[key]) for key in _FILES if key in flags}


def checked_flags(table: Flags, file: str) -> dict[str, Any]:
    flags: dict[str, Any] = {}
    faults = []
    for written, value in table.items():
        key = written.lower().replace("_", "-").removeprefix("--")
        if key not in KEYS:
            near = suggestion(key, KEYS) or " The keys are the flags' names: see --help."
            faults.append(f"{file}: {written} is not a setting.{near}")
        elif key in flags:
            faults.append(f"{file}: {key} is set twice. Keep one.")
        elif (checked := _checked(key, value)) is None:
            faults.append(f"{file}: {written} is {value!r}. Give {_EXPECTED[KEYS[key]]}.")
        else:
            flags[key] = checked
    if faults:
        raise InputError(screenful(faults))
    return flags


def _checked(key: str, value: Any) -> Any:
    kind = KEYS[key]
    if isinstance(value, dict) and key in ("column", "want"):
        return _checked(key, [f"{name}={entry}" for name, entry in value.items()])
    if key == "today" and type(value) is datetime.date:  # TOML has dates of its own
        return value.isoformat()
    if kind is list:
        entries = value if isinstance(value, list) else [value]
        return list(map(str, entries)) if all(type(e) in (str, int) for e in entries) else None
    if kind is not bool and type(value) is int:
        return str(value) if kind is str else value
    return value if type(value) is kind else None
