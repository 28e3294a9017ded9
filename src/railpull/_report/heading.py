"""What a document says of itself, beside the work that it shows."""

import datetime
from collections.abc import Sequence
from pathlib import PurePath
from typing import Literal, NamedTuple

from railpull._model.work import Parking, Work
from railpull._model.yard import Yard
from railpull._report.language import Wording

Void = Literal["cancelled", "undone", "finished", "overtaken"]


class SheetHeader(NamedTuple):
    """With the same header and a `made`, the same work gives the same sheet on any day.

    `number` is that of a sheet in a ledger. `yard` is its name, by default that of its file.
    `made` is printed as it is, and is by default now. `types` is the `order` of the `legend`.
    `print_column` names columns of the yard list to show beside each car. `void` says why the
    sheet must no longer be worked, if that is so.
    """

    language: str = "en"
    number: int | None = None
    yard: str = ""
    made: datetime.datetime | None = None
    types: Sequence[str] = ()
    print_column: Sequence[str] = ()
    void: Void | None = None

    @property
    def say(self) -> Wording:
        return Wording(self.language)

    def title(self, work: Work) -> str:
        kind = "parking" if isinstance(work, Parking) else "pull"
        return self.say(kind if self.number is None else f"numbered_{kind}", number=self.number)

    def yard_name(self, yard: Yard) -> str:
        if self.yard or not (reading := yard.reading):
            return self.yard
        return PurePath(reading.file).name + f", {reading.sheet}" * (len(reading.sheets) > 1)

    def time(self) -> str:
        return f"{self.made or datetime.datetime.now():%Y-%m-%d %H:%M}"


PLAIN = SheetHeader()
