"""What a document says of itself, beside the work that it shows."""

import datetime
from collections.abc import Sequence
from pathlib import PurePath
from typing import Literal, NamedTuple

from railpull._model.work import Work
from railpull._model.yard import Car, Place, Yard
from railpull._read.columns import printed_columns, shown_cell
from railpull._report.language import Wording
from railpull._report.switch_list import delivered, yard_and_train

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
        key = work.kind if self.number is None else f"numbered_{work.kind}"
        return self.say(key, number=self.number)

    def void_notice(self) -> str:
        """Returns the sentences that tell a crew not to work a void sheet, or else nothing."""
        return self.say(f"void_{self.void}") if self.void else ""

    def yard_name(self, yard: Yard) -> str:
        if self.yard or not (reading := yard.reading):
            return self.yard
        name = PurePath(reading.file).name
        return f"{name}, {reading.sheet}" if len(reading.sheets) > 1 else name

    def time(self) -> str:
        return f"{self.made or datetime.datetime.now():%Y-%m-%d %H:%M}"

    def columns(self, work: Work) -> "ExtraColumns":
        """Finds the columns to print in the yard list or the train. Each must exist."""
        if not self.print_column:
            return ExtraColumns([])
        return ExtraColumns(printed_columns(yard_and_train(work), self.print_column))

    def car_table(self, work: Work) -> list[tuple[str, ...]]:
        """Returns titles and a row for each delivered car, if there are columns to print."""
        say, extra = self.say, self.columns(work)
        if not (extra.headers and work.steps):
            return []
        return [(say("to"), say("car"), say("type"), *extra.headers)] + [
            (say.track(track), say.label(listed), listed.car.type, *extra.cells(*listed))
            for track, cars in delivered(work).items()
            for listed in cars
        ]


class ExtraColumns(NamedTuple):
    """The columns of the yard list that are shown beside each car."""

    headers: list[str]

    def cells(self, car: Car, place: Place) -> list[str]:
        return [shown_cell(car, place, header) for header in self.headers]


PLAIN = SheetHeader()
