"""An arriving train as it comes from the page: a file, pasted rows, or lines that were typed."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from railpull._model.errors import InputError
from railpull._model.messages import Message
from railpull._model.names import first_few, name_key
from railpull._model.yard import Notice, Yard
from railpull._read.arrivals import read_train
from railpull._read.cells.source import Source
from railpull._read.settings import reading_of
from railpull._read.values.car_numbers import BARE_NUMBER, is_bare_number
from railpull._read.vocabulary import roles_in
from railpull._web.yards import bodies
from railpull._web.yards.lists import checked, no_saved_work

_CHOICES = ("columns", "sheet", "encoding", "date_order", "hold_words")
_NUMBER_AND_TYPE = re.compile(rf"({BARE_NUMBER.pattern})[ \t,;]+([^\W\d][^\t,;]*)")


def train_of(body: bodies.Listed) -> Yard:
    reading = reading_of(checked(body.settings))
    lines = [] if reading["columns"] else list(map(str.strip, (body.file.text or "").splitlines()))
    typed = {at: _typed_row(line) for at, line in enumerate(lines, 1) if line}
    if typed and all(typed.values()):
        rows = "\n".join(typed.values())
        source = Source(body.file.name, rows.encode("utf-8-sig", errors="replace"))
        train = read_train(source, columns={"car": "#1", "type": "#2"})
        return replace(train, warnings=tuple(n for n in train.warnings if n.kind != "no header"))
    choices = {key: reading[key] for key in _CHOICES if key in reading}
    source = no_saved_work(body.file.source())
    try:
        train = read_train(source, **choices)
    except InputError:
        _refuse_odd_line(lines, typed)
        raise
    if not any(car.id for car in train.cars):
        _refuse_odd_line(lines, typed)
    return train


def _typed_row(line: str) -> str:
    """A line such as "4711 Eanos", with a tab between the two. Nothing for any other."""
    found = _NUMBER_AND_TYPE.fullmatch(line)
    return f"{found[1]}\t{found[2]}" if found and is_bare_number(found[1]) else ""


def _refuse_odd_line(lines: list[str], typed: dict[int, str]) -> None:
    """One that stands among typed lines and is no header. Whole lines would pass for types."""
    odd = {at: lines[at - 1] for at, row in typed.items() if not row}
    if any(typed.values()) and not any("type" in roles_in(line) for line in odd.values()):
        said = "Line {at}, “{line}”, is not a car number and a type, as in “4711 Eanos”. "
        said += "Complete it or remove it."
        raise InputError(Message(said, at=min(odd), line=odd[min(odd)][:60])) from None


def new_types(train: Yard, known: Iterable[str]) -> Iterator[Notice]:
    """A slip in typing would otherwise become a type."""
    keys = set(map(name_key, known))
    types = dict.fromkeys(car.type for car in train.cars if car.type)
    if new := [f"“{kind}”" for kind in types if name_key(kind) not in keys]:
        said = "This yard has never had a car of type {types}. Check the spelling."
        yield Notice("new type", Message(said, types=first_few(new)))
