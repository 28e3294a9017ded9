"""A yard's standing settings, in a TOML file whose keys are the names of the flags."""

import datetime
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from railpull._model.errors import InputError, screenful
from railpull._model.frozen import FrozenDict
from railpull._model.names import suggestion
from railpull._model.rules import Costs, Rules
from railpull._model.settings import SETTINGS, Target, settings_for
from railpull._read.cells.source import Readable, load
from railpull._read.tables.headers import parse_columns

KEYS = {key: setting.kind for key, setting in SETTINGS.items()}
_QUOTED = re.compile(r"""'[^']*'|"([^"]*)"|#.*""")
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
    """Sorts flags into the library's arguments. Raises InputError for a bad value."""
    costs = Costs(**arguments_of(flags, "costs"))
    solving = {"costs": costs, "rules": rules_of(flags), **arguments_of(flags, "solving")}
    writing = {
        setting.argument: setting.checked(flags[setting.key])
        for setting in settings_for("writing")
        if setting.key in flags
    }
    return Settings(reading_of(flags), solving, writing)


def reading_of(flags: Flags) -> dict[str, Any]:
    reading = arguments_of(flags, "reading")
    columns = parse_columns(reading.pop("column", None))
    return {**reading, "columns": columns}


def rules_of(flags: Flags) -> Rules:
    return Rules(**arguments_of(flags, "rules"))


def value_of(flags: Flags, key: str) -> Any:
    """Returns the value of a flag, or else its default."""
    return flags.get(key, SETTINGS[key].default)


def arguments_of(flags: Flags, target: Target) -> dict[str, Any]:
    """Returns those of the flags that are for this target, by the library's names for them."""
    return {one.argument: flags[one.key] for one in settings_for(target) if one.key in flags}


def read_flags(file: Readable) -> dict[str, Any]:
    """The checked values by flag name. Paths count from the folder of the settings file."""
    source = load(file)
    try:
        is_utf_16 = source.data.startswith((b"\xff\xfe", b"\xfe\xff"))
        text = source.data.decode("utf-16" if is_utf_16 else "utf-8-sig")
        _refuse_backslashes(text, source.name)
        table = tomllib.loads(text)
    except UnicodeDecodeError:
        raise InputError(f"{source.name} is not UTF-8. Save it with that encoding.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{source.name} is not valid TOML: {error}. Write lines such as block-cost = 25 or "
            "sheet = 'Monday'."
        ) from None
    flags = checked_flags(table, source.name)
    folder = Path(source.name).parent
    return flags | {key: str(folder / flags[key]) for key in flags if SETTINGS[key].is_path}


def _refuse_backslashes(text: str, file: str) -> None:
    """Refuses a path of Windows in double quotes, where TOML would read \\t as a tab."""
    for number, line in enumerate(text.splitlines(), 1):
        key, _, value = line.partition("=")
        setting = SETTINGS.get(_key_of(key.strip().strip("\"'")))
        if not (setting and (setting.is_path or setting.value_name == "FILE")):
            continue
        for found in _QUOTED.finditer(value):
            if (path := found[1]) and "\\" in path.replace("\\\\", ""):
                raise InputError(
                    f'{file}, line {number}: the backslashes in "{path}" do not stand for '
                    f"themselves between double quotes. Write it in single quotes, as '{path}', "
                    "or with forward slashes."
                )


def _key_of(written: str) -> str:
    return written.lower().replace("_", "-").removeprefix("--")


def checked_flags(table: Flags, file: str) -> dict[str, Any]:
    flags: dict[str, Any] = {}
    faults = []
    for written, value in table.items():
        key = _key_of(written)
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
        entries = value if isinstance(value, list | tuple) else [value]
        return list(map(str, entries)) if all(type(e) in (str, int) for e in entries) else None
    if kind is not bool and type(value) is int:
        return str(value) if kind is str else value
    return value if type(value) is kind else None
