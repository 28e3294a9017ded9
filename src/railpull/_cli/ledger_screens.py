"""A ledger's log, differences and settings as lines of text."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from railpull._ledger.desk import Snapshot
from railpull._ledger.entry import CAR_GROUPS, Entry, shown
from railpull._ledger.lists import as_options
from railpull._ledger.stored_settings import worded_setting
from railpull._model.names import counted
from railpull._model.order import Order

_MARKS = {"hold": "held", "immovable": "immovable"}


def log_lines(entries: Sequence[Entry]) -> Iterator[str]:
    digits = len(str(entries[-1].number))
    for entry in entries:
        day = f"On {entry.day}: " * (entry.day != entry.time.date())
        undone = "(taken back) " * entry.undone
        yield f"{entry.number:>{digits}}  {entry.time:%Y-%m-%d %H:%M}  {undone}{day}{entry.summary}"


def difference_lines(details: Mapping[str, Any], most: int | None = None) -> Iterator[str]:
    for key, title in CAR_GROUPS.items():
        if cars := details.get(key):
            yield f"{title} ({len(cars):,}):"
            yield from (f"  {_described(car, key)}" for car in cars[:most])
            if most and len(cars) > most:
                yield f"  ... and {len(cars) - most:,} more"


def lacking(order: Order) -> str:
    """What to add to the next order."""
    rest, lines = Counter(order.quantities), []
    for to, part in order.destinations.items():
        rest -= Counter(part.quantities)
        lines += [(kind, count, f" for {to}") for kind, count in part.quantities.items()]
    lines += [(kind, count, "") for kind, count in rest.items()]
    words = (f"{counted(count, 'car')} of type {kind}{to}" for kind, count, to in lines)
    return f"The order still lacks {', '.join(words)}."


def settings_lines(snapshot: Snapshot) -> Iterator[str]:
    yield from (worded_setting(key, value) for key, value in snapshot.stored.items())
    if not snapshot.stored:
        yield "No settings are stored."
    if snapshot.reading:
        yield "Lists are read with " + as_options(snapshot.reading)


def _described(car: Mapping[str, Any], group: str) -> str:
    text = f"{car['id'] or 'no number'} ({car['type'] or 'type unknown'}), {_place(car)}"
    if group == "moved":
        return f"{text}, from {_place(car['was'])}"
    changes = [
        f"{'number' if key == 'id' else key} {shown(car.get(key))}, was {shown(old)}"
        for key, old in car.get("was", {}).items()
    ]
    if "was" not in car:
        changes = [word for mark, word in _MARKS.items() if car.get(mark)]
        changes += [car["reason"]] if car.get("reason") else []
    return f"{text}: {'; '.join(changes)}" if changes else text


def _place(car: Mapping[str, Any]) -> str:
    return f"{car['track']}/{car['position']}"
