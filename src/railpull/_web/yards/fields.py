"""What the page calls each option, on its forms and in messages alike."""

import re
from collections.abc import Iterable

from railpull._ledger.entry import Entry
from railpull._model.messages import Option, worded
from railpull._model.yard import Notice
from railpull._report.sentences import folded

SETTINGS = {
    "lead-cars": "Most cars on the lead",
    "lead-length": "Length of the lead",
    "step-minutes": "Minutes for a step",
    "collect-track": "Collecting track",
    "spare-track": "Spare track",
    "arrival-track": "Arrival track",
    "max-wait": "Longest wait in days",
    "prefer": "Among the cheapest plans",
    "head-cost": "Cost of a block at the head",
    "block-cost": "Cost of any other block",
    "depth-cost": "Cost of each car ahead",
    "cost-unit": "Unit of cost",
    "partial": "Send as many as possible",
    "language": "Language of the sheet",
    "method": "Method",
    "time-limit": "Seconds to search",
}
COLUMNS = {
    "track": "Track",
    "type": "Type",
    "car": "Car number",
    "position": "Position",
    "length": "Length",
    "since": "Arrival date",
    "hold": "Held",
    "immovable": "Immovable",
    "take": "Named",
    "unit": "Coupled unit",
    "reason": "Reason for a hold",
    "remark": "Remark",
    "quantity": "Quantity",
    "to": "Destination",
}
LABELS = {
    **SETTINGS,
    "name": "Name of the yard",
    "sheet": "Sheet",
    "order-sheet": "Sheet",
    "encoding": "Encoding",
    "count-from": "Positions count from",
    "date-order": "Dates like 03/04/2026",
    "hold-words": "Words that hold a car",
    "close": "Tracks to leave out",
    "only": "Use only these tracks",
    "since": "Date for cars that have none",
    "afresh": "Forget how the last list was read",
    "column": "Columns",
    "take": "Named cars",
    "left": "Cars that went",
    "tracks": "Tracks",
}
_COMMANDS = {  # that the ledger's messages name
    "railpull ledger date": f"“{LABELS['since']}”",
    "railpull ledger export": "“Export the yard”",
    "railpull ledger log": "“History”",
}
_KEY = re.compile(rf"(?:^|(?<=, ))(?:{'|'.join(SETTINGS)})(?= )")


def as_field(option: Option) -> str:
    """The label of the field, with what to enter there."""
    key, value = option
    label = LABELS.get(key, key.replace("-", " ").capitalize())
    if key == "column" and value is not None:
        role, _, value = str(value).partition("=")
        label = COLUMNS.get(role, label)
    # A value in capitals, such as DATE, only stands for what is to be typed after a flag.
    shown = value not in (None, True, "", "HEADER", "NAME", "DATE")
    field = f"“{label}: {value}”" if shown else f"“{label}”"
    if key == "column":
        return f"the field {field}"
    if key == "close":
        return f"{field} (or click the track's name in Yard)"
    return f"{field} in Settings" if key in SETTINGS and key != "partial" else field


def in_page_words(text: str) -> str:
    """As a sentence: a notice that follows "Warning:" elsewhere stands by itself here."""
    said = worded(text, as_field)
    for command, field in _COMMANDS.items():
        said = said.replace(command, field)
    first = said.split(" ", 1)[0]
    return said[:1].upper() + said[1:] if first.isalpha() and first.islower() else said


def summary_of(entry: Entry) -> str:
    """The log names settings by their keys."""
    before, mark, settings = entry.summary.rpartition("Settings: ")
    if not mark:
        return entry.summary
    return before + mark + _KEY.sub(lambda key: f"“{SETTINGS[key[0]]}”", settings)


def warnings_of(notices: Iterable[Notice]) -> list[str]:
    return list(map(in_page_words, folded(notices)))
