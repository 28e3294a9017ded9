"""An arriving train as it comes from the page: a file, pasted rows, or lines that were typed."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from railpull._model.messages import Message
from railpull._model.names import name_key, some
from railpull._model.reading import Notice
from railpull._model.yard import Yard
from railpull._read.arrivals import read_train
from railpull._read.cells.source import Source
from railpull._read.settings import reading_of
from railpull._web.yards import bodies
from railpull._web.yards.lists import checked, no_saved_work

_CHOICES = ("columns", "sheet", "encoding", "date_order", "hold_words")
_NUMBER_AND_TYPE = re.compile(r"((?:[A-Z]{2,4} ?)?\d[\d -]{2,}\d)[ ,;]+([^\W\d][^\t,;]*)")


def train_of(body: bodies.Listed) -> Yard:
    reading = reading_of(checked(body.settings))
    if not reading["columns"] and (rows := _typed_rows(body.file.text or "")):
        source = Source(body.file.name, rows.encode("utf-8-sig", errors="replace"))
        train = read_train(source, columns={"car": "#1", "type": "#2"})
        return replace(train, warnings=tuple(n for n in train.warnings if n.kind != "no header"))
    choices = {key: reading[key] for key in _CHOICES if key in reading}
    return read_train(no_saved_work(body.file.source()), **choices)


def _typed_rows(text: str) -> str:
    """Lines such as "4711 Eanos", with a tab between the two. Nothing, unless all are like that."""
    lines = [_NUMBER_AND_TYPE.fullmatch(line.strip()) for line in text.splitlines() if line.strip()]
    return "\n".join(f"{line[1]}\t{line[2]}" for line in lines if line) if all(lines) else ""


def new_types(train: Yard, known: Iterable[str]) -> Iterator[Notice]:
    """A slip in typing would otherwise become a type."""
    keys = set(map(name_key, known))
    types = dict.fromkeys(car.type for car in train.cars if car.type)
    if new := [f"“{kind}”" for kind in types if name_key(kind) not in keys]:
        said = "This yard has never had a car of type {types}. Check the spelling."
        yield Notice("new type", Message(said, types=some(new)))
