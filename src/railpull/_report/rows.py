"""The lines of a switch list in words, as the terminal, the sheet and the workbook print them."""

from typing import NamedTuple

from railpull._model.yard import Car
from railpull._report.lines import Line, Listed, Note, Work, cut, lines
from railpull._report.wording import ENGLISH, Wording


class Caution(NamedTuple):
    """A note. `words` has the sentence around its `cars`, which are never broken across lines."""

    cars: list[str]
    words: tuple[str, str]

    def __str__(self) -> str:
        before, after = self.words
        return before + ", ".join(self.cars) + after


class Row(NamedTuple):
    """`behind` names the car behind which to uncouple, and `behind_type` is its type."""

    line: Line
    turn: str
    track: str
    action: str
    behind: str
    behind_type: str
    cautions: list[Caution]

    def cells(self) -> tuple[str, ...]:
        """As plain text, under the `headers`."""
        line = self.line
        work = f"{line.sign} {line.step.count} {self.action}"
        behind = f"{self.behind} ({self.behind_type})" if self.behind_type else self.behind
        return str(line.number), self.track, work, behind, str(len(line.engine))


def headers(say: Wording) -> tuple[str, ...]:
    return tuple(map(say, ("step", "track", "count", "uncouple_behind", "on_engine")))


def rows(work: Work, say: Wording = ENGLISH) -> list[Row]:
    return [_row(line, say) for line in lines(work)]


def _row(line: Line, say: Wording) -> Row:
    step, last = line.step, line.uncouple_behind
    track = say.track(step.track)
    return Row(
        line,
        turn=say(line.turn) if line.turn else "",
        track=say("at_rear", track=track) if step.end == "rear" else track,
        action=say(step.action),
        behind=_in_the_step(last, line, say) if last else say("engine"),
        behind_type=last.car.type if last else "",
        cautions=[_caution(note, line, say) for note in line.notes],
    )


def _caution(note: Note, line: Line, say: Wording) -> Caution:
    cars = [_in_the_step(listed, line, say) for listed in note.cars]
    return Caution(cars, say.around_cars(note))


def _in_the_step(listed: Listed, line: Line, say: Wording) -> str:
    """A car with no number is found by counting, since it no longer stands where it stood."""
    if listed.car.id:
        return listed.car.id
    coupled = line.engine + cut(line.step) if line.step.action == "set" else line.engine
    places = [other.place for other in coupled]
    if listed.place not in places:
        return say.label(listed)
    return say("nth_car", number=places.index(listed.place) + 1)


def remarks(car: Car, say: Wording = ENGLISH) -> str:
    """All that a list of cars says of one, beside its number and type."""
    said = [
        car.hold and say("key_held"),
        car.hold and car.reason,
        car.unit and say("unit", unit=car.unit),
        car.remark,
    ]
    return "; ".join(text for text in said if isinstance(text, str) and text)
