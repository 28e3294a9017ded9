"""The flags and arguments of the commands."""

from collections.abc import Sequence
from typing import Any

import click

from railpull._model.settings import PARKING_KEYS, SETTINGS, Section, Setting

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


class Typed(click.Option):
    """An option that means something else here than in a settings file, so only typing sets it."""


def _help(setting: Setting, text: str | None, default: object) -> str:
    words = [text or setting.help]
    if setting.choices:
        *others, last = setting.choices
        words.append(f"{', '.join(others)} or {last}.")
    if default not in (None, "") and setting.kind is not bool:
        words.append(f"Default: {default}.")
    if setting.kind is list:
        words.append("Repeatable.")
    return " ".join(words)


def _shared(setting: Setting) -> Shared:
    key, kind = setting.key, setting.kind
    form: dict[str, Any] = {"multiple": True} if kind is list else {"type": kind, "default": None}
    name = f"--{key}/--no-{key}" if kind is bool else f"--{key}"
    text = _help(setting, None, setting.default)
    made = Shared([name], metavar=setting.value_name or None, help=text, **form)
    made.section = _TITLES[setting.section]
    return made


def flag(
    key: str,
    *aliases: str,
    help: str | None = None,
    default: object = None,
    from_files: bool = True,
) -> click.Option:
    """Returns a setting as an option of one command, which gets it as an argument of its own."""
    setting = SETTINGS[key]
    form: dict[str, Any] = {"type": setting.kind, "default": default}
    if setting.kind in (list, bool):
        form = {"multiple": True} if setting.kind is list else {"is_flag": True}
    return (click.Option if from_files else Typed)(
        [f"--{key}", *aliases, key.replace("-", "_")],
        metavar=setting.value_name or None,
        help=_help(setting, help, default),
        **form,
    )


def option(flag: str, kind: type, value: str, text: str, default: object = None) -> click.Option:
    """Returns an option that is no setting."""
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


_TITLES = {
    "order": "Order",
    "train": "Train",
    "reading": "Reading the yard list",
    "costs": "Costs",
    "rules": "Rules",
    "waiting": "Waiting",
    "crew": "Switch list",
    "sheet": "Switch list",
    "search": "Search",
}
_SHARED = {key: _shared(one) for key, one in SETTINGS.items() if one.section != "command"}


def shared(*keys: str) -> list[Shared]:
    """Returns the options of these settings, in the order of the table."""
    return [made for key, made in _SHARED.items() if key in keys]


def _keys_in(*sections: Section) -> list[str]:
    return [key for key, setting in SETTINGS.items() if setting.section in sections]


JSON = flag("json")
SETTINGS_FILE = option("--settings", str, "FILE", "A TOML file of flags. A flag given here wins.")
READING, COSTS = shared(*_keys_in("reading")), shared(*_keys_in("costs"))
RULES, WAITING = shared(*_keys_in("rules")), shared(*_keys_in("waiting"))
SEARCH, LANGUAGE = shared(*_keys_in("search")), shared(*_keys_in("sheet"))
MARKS, ARRIVAL = shared("hold", "immovable", "take"), shared("arrival-track", "step-minutes")
CREW = shared(*(key for key in _keys_in("crew") if key != "arrival-track"))
PLANNING = [
    *shared(*_keys_in("order")),
    *READING,
    *COSTS,
    *RULES,
    *WAITING,
    *CREW,
    *LANGUAGE,
    *SEARCH,
]
PARKING = shared(*_keys_in("train", "reading", "sheet"), *PARKING_KEYS)
