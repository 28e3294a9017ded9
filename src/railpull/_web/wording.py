"""What the page calls each option, on its forms and in messages alike."""

import datetime
from collections.abc import Iterable, Mapping
from typing import Any

from railpull._model.fields import Field
from railpull._model.messages import Command, Option, as_typed, worded
from railpull._model.settings import SETTINGS, STANDING_KEYS, Setting
from railpull._model.yard import CAR_FIELDS, TRACK_FIELDS, Notice
from railpull._report.sentences import RULE_NAMES, folded

_CLOSED = Field("closed", bool, False, "Closed", "No plan uses it or its cars.", editable=True)

CAR_FORM = tuple(field for field in CAR_FIELDS if field.editable)
TRACK_FORM = tuple(field for field in (*TRACK_FIELDS, _CLOSED) if field.editable)

COLUMNS = {  # by role
    "track": "Track",
    "position": "Position",
    **{field.column: field.label for field in CAR_FIELDS},
    "quantity": "Quantity",
    "to": "Destination",
    "rank": "Rank",
}
_CHECKBOXES = {
    "afresh": "Forget how the last list was read",
    "part": "The list has only some of the tracks",
    "train-count-from": "Listed from the far end",
}
LABELS = {
    **{key: setting.label for key, setting in SETTINGS.items() if setting.label},
    **_CHECKBOXES,
    "name": "Name of the yard",
    "since": "Date for cars that have none",
    "train": "Name of the train",
    "took": "Another car went",
    "put": "Cars stand elsewhere",
    "despite-changes": "The crew worked it all the same",
}
_CONTROLS = {  # that do what these commands do
    "ledger backup": "“Save a backup” under Backups",
    "ledger date": "“Give … a date” under Yard",
    "ledger export": "“Export the yard”",
    "ledger log": "“History”",
    "ledger restore": "“Restore a backup” under Backups",
}
_GROUPS = {  # by section, in the order of the form
    "crew": "The crew",
    "rules": "Rules",
    "waiting": "Which cars go first",
    "sheet": "The sheet",
    "costs": "Costs",
    "search": "The search",
}
_CHOICES = {
    "en": "English",
    "de": "Deutsch",
    "fr": "Français",
    "nl": "Nederlands",
    "pl": "Polski",
    "ru": "Русский",
    "zh": "中文",
    "auto": "Automatic",
    **{rule: f"Rule of thumb: {name}" for rule, name in RULE_NAMES.items()},
    "shallow": "Fewest cars in the way",
    "oldest": "Oldest cars",
    "none": "Any",
    "head": "The head only",
    "both": "Both ends",
}
_KINDS = {
    str: "text",
    int: "count",
    float: "number",
    bool: "flag",
    list: "list",
    datetime.date: "date",
}
_PLACEHOLDERS = ("", "HEADER", "NAME", "DATE")  # they only stand for what is to be typed


def forms(time_limit: float) -> dict[str, list[dict[str, Any]]]:
    """Returns the fields of the page's forms. `time_limit` is the server's."""
    kept = [SETTINGS[key] for key in STANDING_KEYS]
    settings: dict[str, Any] = {
        setting.key: _input(setting.key, setting) | {"group": title}
        for section, title in _GROUPS.items()
        for setting in kept
        if setting.section == section
    }
    # The defaults of these two are not the library's.
    settings["time-limit"]["default"] = time_limit
    settings["prefer"]["default"] = None
    settings["prefer"]["choices"].insert(0, (None, "Oldest cars, if they have dates"))
    return {
        "settings": list(settings.values()),
        "car": [_input(field.name, field) for field in CAR_FORM],
        "track": [_input(field.name, field) for field in TRACK_FORM],
    }


def _input(key: str, declared: Setting | Field) -> dict[str, Any]:
    return {
        "key": key,
        "kind": "choice" if declared.choices else _KINDS[declared.kind],
        "default": declared.default,
        "label": declared.label,
        "help": "" if declared.choices else declared.help,
        "choices": [(value, _CHOICES.get(value, value)) for value in declared.choices],
        "length": key.endswith("length"),
    }


def in_page_words(text: str, labels: Mapping[str, str] = LABELS) -> str:
    """Returns a message as a sentence of its own, which names the page's fields and buttons."""
    said = worded(text, lambda option: _as_field(option, labels), _as_control)
    first = said.split(" ", 1)[0]
    return said[:1].upper() + said[1:] if first.isalpha() and first.islower() else said


def warnings_of(notices: Iterable[Notice]) -> list[str]:
    return list(map(in_page_words, folded(notices)))


def _as_field(option: Option, labels: Mapping[str, str]) -> str:
    """Returns the label of the field, with what to enter there and where to find it."""
    key, value = option
    if key == "left":
        return "the unticked cars"
    if key == "took" and value:
        return "its track under “It went to”"
    label = labels.get(key, key.replace("-", " ").capitalize())
    if key == "column" and value is not None:
        role, _, value = str(value).partition("=")
        label = COLUMNS.get(role, label)
    is_bare = value is None or value is True or value in _PLACEHOLDERS or key in _CHECKBOXES
    field = f"“{label}”" if is_bare else f"“{label}: {value}”"
    if key == "column":
        return f"the field {field}"
    if key == "close":
        return f"{field} (or click the track's name in Yard)"
    return f"{field} in Settings" if key in STANDING_KEYS and key != "partial" else field


def _as_control(command: Command) -> str:
    return _CONTROLS.get(command.words, as_typed(command))
