"""The settings that a ledger keeps, by their keys in a settings file."""

import datetime
from dataclasses import replace
from typing import Any

from railpull._ledger.entry import Change
from railpull._ledger.state import State
from railpull._model.conditions import parse_conditions
from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.names import first_few, suggestion
from railpull._model.settings import SETTINGS, STANDING_KEYS
from railpull._model.yard import places
from railpull._planning.job import refuse_one_track_for_two_jobs, with_free_names
from railpull._read.columns import Columns, cell_text, printed_columns
from railpull._read.settings import Flags, as_settings, checked_flags, rules_of


def change_settings(state: State, changes: Flags) -> Change:
    """Does `set_settings`, but refuses a length for the lead that no plan could be made under."""
    change = set_settings(state, changes)
    unmeasured = [t.label(at) for t, at, car in places(state.yard.tracks) if car.length is None]
    if change.details["settings"].get("lead-length") and unmeasured:
        said = "{option} needs the length of every car, and there is none for {cars}. Give them "
        said += "their lengths first, or limit the lead with {other}."
        options = {"option": Option("lead-length"), "other": Option("lead-cars")}
        raise InputError(Message(said, cars=first_few(unmeasured), **options))
    return change


def set_settings(state: State, changes: Flags) -> Change:
    """Stores the settings that are given. A value of None takes a setting away."""
    changes = {key.replace("_", "-"): value for key, value in changes.items()}
    for key in changes:
        if key not in STANDING_KEYS:
            near = suggestion(key, STANDING_KEYS) or f" It keeps: {', '.join(STANDING_KEYS)}."
            raise InputError(f"A ledger keeps no setting called {key}.{near}")
    if not changes:
        raise InputError("No setting is given. Name one, such as lead_cars=20.")
    wanted = {k: v for k, v in {**state.settings, **changes}.items() if v is not None}
    settings = _checked(wanted)
    _refuse_unknown_columns(state, {key: settings[key] for key in changes if key in settings})
    if outside := [key.replace("-", "_") for key in changes if key.endswith("-track")]:
        refuse_one_track_for_two_jobs(with_free_names(rules_of(settings), state.yard, outside))
    values = (worded_setting(f"“{SETTINGS[key].label}”", settings.get(key)) for key in changes)
    summary = f"Settings: {', '.join(values)}."
    details = {"settings": {key: settings.get(key) for key in changes}}
    return Change(replace(state, settings=settings), "settings", summary, details)


def worded_setting(name: str, value: object) -> str:
    if value is None:
        return f"{name} unset"
    return f"{name} {' and '.join(value) if isinstance(value, list) else cell_text(value)}"


def _checked(wanted: Flags) -> dict[str, Any]:
    """Returns the settings in their normal form. A wrong one would stop every later plan."""
    lists = {key: list(value) for key, value in wanted.items() if isinstance(value, tuple)}
    settings = checked_flags({**wanted, **lists}, "The settings")
    for key, value in settings.items():
        SETTINGS[key].checked(value)
    as_settings(settings)  # which checks them against each other
    return {key: value for key, value in settings.items() if value != []}


def _refuse_unknown_columns(state: State, settings: Flags) -> None:
    yard = state.yard_as_read("")
    columns = Columns(yard, datetime.date.today())
    for key in ("where", "first"):
        columns.select(parse_conditions(settings.get(key, ()), Option(key)))
    printed_columns(yard, settings.get("print-column", ()))
