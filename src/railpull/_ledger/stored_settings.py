"""The settings that a ledger keeps, by their keys in a settings file."""

from dataclasses import replace
from typing import Any, get_args

from railpull._ledger.entry import Change
from railpull._ledger.opening import usual_preference
from railpull._ledger.state import State
from railpull._model.errors import InputError
from railpull._model.messages import Option
from railpull._model.names import format_number, suggestion
from railpull._model.settings import STANDING_KEYS
from railpull._model.validation import PREFERENCES, Method, amount, one_of
from railpull._planning.job import refuse_one_track_for_two_jobs, with_free_names
from railpull._read.settings import Flags, as_settings, checked_flags, rules_of


def flags_of(state: State) -> dict[str, Any]:
    """The stored settings, over a ledger's own default."""
    return {"prefer": usual_preference(state.yard), **state.settings}


def set_settings(state: State, changes: Flags) -> Change:
    """None takes a setting away."""
    changes = {key.replace("_", "-"): value for key, value in changes.items()}
    for key in changes:
        if key not in STANDING_KEYS:
            near = suggestion(key, STANDING_KEYS) or f" It keeps: {', '.join(STANDING_KEYS)}."
            raise InputError(f"A ledger keeps no setting called {key}.{near}")
    if not changes:
        raise InputError("No setting is given. Name one, such as lead_cars=20.")
    wanted = {k: v for k, v in {**state.settings, **changes}.items() if v is not None}
    settings = _checked(wanted)
    if outside := [key.replace("-", "_") for key in changes if key.endswith("-track")]:
        refuse_one_track_for_two_jobs(with_free_names(rules_of(settings), state.yard, outside))
    summary = f"Settings: {', '.join(worded_setting(key, settings.get(key)) for key in changes)}."
    details = {"settings": {key: settings.get(key) for key in changes}}
    return Change(replace(state, settings=settings), "settings", summary, details)


def worded_setting(key: str, value: object) -> str:
    if value is None:
        return f"{key} unset"
    if isinstance(value, bool):
        return f"{key} {'yes' if value else 'no'}"
    return f"{key} {format_number(value) if isinstance(value, float) else value}"


def _checked(wanted: Flags) -> dict[str, Any]:
    """A wrong value would otherwise stop every plan from now on."""
    settings = checked_flags(wanted, "The settings")
    as_settings(settings)
    one_of(settings.get("method", "auto"), get_args(Method), Option("method"))
    one_of(settings.get("prefer", "shallow"), PREFERENCES, Option("prefer"))
    amount(settings.get("time-limit", 0), Option("time-limit"))
    return settings
