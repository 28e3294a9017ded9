"""The words of a switch list in one language. They are data, in whole phrases: see words/."""

import functools
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from railpull._model.messages import Option
from railpull._model.names import format_number
from railpull._model.rules import ARRIVAL_TRACK, COLLECT_TRACK, SPARE_TRACK
from railpull._model.validation import LANGUAGES, one_of
from railpull._model.work import Plan, Work, outcome_of
from railpull._model.yard import Car, Place, Yard
from railpull._report.switch_list import Listed, Note, StepLine, cut, lines

_DEFAULT_TRACKS = {
    COLLECT_TRACK: "collect_track",
    SPARE_TRACK: "spare_track",
    ARRIVAL_TRACK: "arrival_track",
}


class Wording:
    """`say("made", time=now)` returns the phrase of that key, with its slots filled."""

    def __init__(self, language: str = "en") -> None:
        self.language = known_language(language)

    def __call__(self, key: str, /, **slots: object) -> str:
        return str(phrase_book(self.language)[key].format(**slots))

    def counted(self, key: str, count: int) -> str:
        forms = phrase_book(self.language)[key]
        return str(forms[_plural_form(self.language, count)].format(count=count))

    def summary(self, work: Work) -> str:
        """Returns words such as "30 cars in 9 steps, about 45 min"."""
        cars = self.counted("cars", len(outcome_of(work).destinations))
        steps = self.counted("steps", len(work.steps))
        return self("summary", cars=cars, steps=steps, minutes=whole_minutes(work.minutes))

    def shift_figures(self, work: Work) -> list[str]:
        """Returns the sentences that measure a shift. Other work has none."""
        if not isinstance(work, Plan) or work.kind != "shift" or not work.steps:
            return []
        visits = [self("visits", count=work.visits)] if work.visits else []
        return [self("hauled", count=work.hauled), *visits, self.steps_proof(work)]

    def steps_proof(self, plan: Plan) -> str:
        if len(plan.steps) == plan.steps_bound:
            return self("fewest_steps")
        return self("steps_bound", count=plan.steps_bound) if plan.steps_bound else self("no_bound")

    def estimate(self, work: Work) -> str:
        return self("estimate", minutes=self.number(work.rules.step_minutes))

    def lead(self, work: Work) -> str:
        """Returns the sentence on the limits of the lead, or nothing if it has none."""
        limits = self.lead_limits(work)
        return limits and self("lead", limits=limits)

    def lead_limits(self, work: Work) -> str:
        cars, length = work.rules.lead_cars, work.rules.lead_length
        limits = [self.counted("cars", cars)] if cars else []
        limits += [self.length(length, work.yard.length_unit)] if length else []
        return self("comma").join(limits)

    def counting(self, yard: Yard) -> str:
        if yard.reading and yard.reading.count_from == "rear":
            return f"{self('positions')} {self('counted_from_rear')}"
        return self("positions")

    def total(self, cars: Sequence[Car], yard: Yard) -> str:
        """Returns the count of the cars, and their length if that of each is known."""
        lengths = [car.length or 0 for car in cars]
        known = [self.length(sum(lengths), yard.length_unit)] if cars and all(lengths) else []
        return self("comma").join([self.counted("cars", len(cars)), *known])

    def number(self, number: float) -> str:
        return format_number(round(number, 2)).replace(".", self("decimal_mark"))

    def length(self, length: float, unit: str) -> str:
        number = self.number(length)
        return self(unit, length=number) if unit in ("m", "ft") else f"{number} {unit}".strip()

    def track(self, name: str) -> str:
        """A track keeps its name, unless that is one of railpull's own."""
        return self(_DEFAULT_TRACKS[name]) if name in _DEFAULT_TRACKS else name

    def label(self, listed: Listed) -> str:
        car, place = listed
        return car.id or str(place._replace(track=self.track(place.track)))

    def note(self, note: Note, cars: str | None = None) -> str:
        """Returns a note as one sentence. If given, `cars` replaces the list of its cars."""
        before, after = self.around_cars(note)
        return before + (cars or ", ".join(map(self.label, note.cars))) + after

    def around_cars(self, note: Note) -> tuple[str, str]:
        """Returns the words of a note before the list of its cars, and after it."""
        key = f"{note.kind}_because" if note.text and note.kind != "remark" else note.kind
        before, after = phrase_book(self.language)[key].split("{cars}")
        return before.format(text=note.text), after.format(text=note.text)


def known_language(language: str) -> str:
    one_of(language, LANGUAGES, Option("language"))
    return language


ENGLISH = Wording()


@functools.cache
def phrase_book(language: str) -> Mapping[str, Any]:
    return tomllib.loads((Path(__file__).parent / "words" / f"{language}.toml").read_text("utf-8"))


def whole_minutes(minutes: float) -> int:
    """Rounds an estimate, but never down to no time at all."""
    return max(1, round(minutes)) if minutes else 0


def _plural_form(language: str, count: int) -> int:
    """Returns which form of a noun follows a number, by the plural rules of the Unicode CLDR."""
    few = count % 10 in (2, 3, 4) and count % 100 not in (12, 13, 14)
    match language:
        case "zh":
            return 0
        case "fr":
            return int(count > 1)
        case "pl":
            return 0 if count == 1 else 1 if few else 2
        case "ru":
            return 0 if count % 10 == 1 and count % 100 != 11 else 1 if few else 2
    return int(count != 1)


class Caution(NamedTuple):
    """A note. `words` has the sentence around its `cars`, which are never broken across lines."""

    cars: list[str]
    words: tuple[str, str]

    def __str__(self) -> str:
        before, after = self.words
        return before + ", ".join(self.cars) + after


class StepRow(NamedTuple):
    """A step in words. `behind` names the car behind which to uncouple.

    In a shift, `bound_for` counts the cars that are then on the engine by the track they end on.
    """

    line: StepLine
    turn: str
    track: str
    action: str
    behind: str
    behind_type: str
    cautions: list[Caution]
    bound_for: list[tuple[int, str]]

    def cells(self) -> tuple[str, ...]:
        """Returns the row as plain text, to stand under the `headers`."""
        line = self.line
        work = f"{line.sign} {line.step.count} {self.action}"
        behind = f"{self.behind} ({self.behind_type})" if self.behind_type else self.behind
        return str(line.number), self.track, work, behind, str(len(line.engine))

    def goals(self) -> list[str]:
        return [f"{track} ({count})" for count, track in self.bound_for]


def headers(say: Wording) -> tuple[str, ...]:
    return tuple(map(say, ("step", "track", "count", "uncouple_behind", "on_engine")))


def rows(work: Work, say: Wording = ENGLISH) -> list[StepRow]:
    destinations = outcome_of(work).destinations if work.kind == "shift" else None
    return [_row(line, destinations, say) for line in lines(work)]


def _row(line: StepLine, destinations: Mapping[Place, str] | None, say: Wording) -> StepRow:
    step, last = line.step, line.uncouple_behind
    track = say.track(step.track)
    goals = [] if destinations is None else line.engine_by_goal(destinations)
    return StepRow(
        line,
        turn=say(line.turn) if line.turn else "",
        track=say("at_rear", track=track) if step.end == "rear" else track,
        action=say(step.action),
        behind=_in_the_step(last, line, say) if last else say("engine"),
        behind_type=last.car.type if last else "",
        cautions=[_caution(note, line, say) for note in line.notes],
        bound_for=[(count, say.track(goal)) for count, goal in goals],
    )


def _caution(note: Note, line: StepLine, say: Wording) -> Caution:
    cars = [_in_the_step(listed, line, say) for listed in note.cars]
    return Caution(cars, say.around_cars(note))


def _in_the_step(listed: Listed, line: StepLine, say: Wording) -> str:
    """A car with no number is found by counting, since it no longer stands where it stood."""
    if listed.car.id:
        return listed.car.id
    coupled = line.engine + cut(line.step) if line.step.action == "set" else line.engine
    places = [other.place for other in coupled]
    if listed.place not in places:
        return say.label(listed)
    return say("nth_car", number=places.index(listed.place) + 1)


def remarks(car: Car, say: Wording = ENGLISH) -> str:
    """Returns all that a list of cars says of one, beside its number and type."""
    said = [
        car.hold and say("key_held"),
        car.hold and car.reason,
        car.unit and say("unit", unit=car.unit),
        car.remark,
    ]
    return "; ".join(text for text in said if isinstance(text, str) and text)
