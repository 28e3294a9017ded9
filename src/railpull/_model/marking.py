"""Applies the rules that pick out tracks and cars: closing, holding and naming."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from railpull._model.errors import InfeasibleError, InputError
from railpull._model.messages import Message, Option
from railpull._model.names import (
    MOST_SUGGESTIONS,
    car_key,
    first_few,
    matching,
    name_key,
    suggestion,
)
from railpull._model.rules import Rules
from railpull._model.yard import Notice, Place, Track, Yard, places


def closed_names(
    names: Iterable[str], close: Sequence[str], only: Sequence[str]
) -> tuple[set[str], list[Notice]]:
    """The tracks that `close` and `only` leave out, and a warning for each idle pattern."""
    names = list(names)
    keys = {name_key(name) for name in names}
    shut = {key for pattern in close for key in matching(pattern, keys)}
    if only:
        kept = {key for pattern in only for key in matching(pattern, keys)}
        if not kept:
            said = "{option} matches no track. The tracks: {tracks}."
            raise InputError(
                Message(said, option=Option("only", first_few(only)), tracks=first_few(names))
            )
        shut |= keys - kept
    # An empty track is absent from most lists, so a standing pattern may well match nothing.
    idle = [
        Notice(
            "idle pattern",
            Message("{option} matches no track.", option=Option(key, pattern))
            + (suggestion(pattern, names) if at < MOST_SUGGESTIONS else ""),
        )
        for key, patterns in (("close", close), ("only", only))
        for at, pattern in enumerate(p for p in patterns if not matching(p, keys))
    ]
    return {name for name in names if name_key(name) in shut}, idle


class UnknownCarError(InputError):
    """No car has that number or place. `facts["car"]` is what was given."""


class CarFinder:
    """Finds cars by number in any spelling, or as TRACK/POSITION, in a yard and a train."""

    def __init__(self, yard: Yard, train: Track | None = None) -> None:
        tracks = (*([train] if train else []), *yard.all_tracks)
        self._tracks = {name_key(track.name): track for track in reversed(tracks)}
        self._numbers: dict[str, tuple[Track, int]] = {}
        for track, position, car in places(tracks):
            if car.id:
                self._numbers.setdefault(car_key(car.id), (track, position))

    def find(self, reference: str) -> tuple[Track, int] | None:
        name, slash, position = reference.rpartition("/")
        track = self._tracks.get(name_key(name)) if slash else None
        if track and position.isdecimal() and len(position) < 8:
            return (track, int(position)) if 1 <= int(position) <= len(track.cars) else None
        return self._numbers.get(car_key(reference))

    def knows(self, reference: str) -> bool:
        """Tells whether a car, or both ends of a stretch, can be found."""
        return all(self.find(end.strip()) for end in reference.split(".."))

    def by_number(self, number: str) -> Place | None:
        found = self._numbers.get(car_key(number))
        return found and Place(found[0].name, found[1])

    def places(self, references: Iterable[str], option: Option | None = None) -> list[Place]:
        """Returns where the cars stand. FIRST..LAST is the stretch between two cars of a track.

        Raises UnknownCarError, which names the `option` in which the cars were given.
        """
        return [place for one in references for place in self._stretch(one, option)]

    def _stretch(self, reference: str, option: Option | None) -> list[Place]:
        ends = [end.strip() for end in reference.split("..")]
        if len(ends) != 2 or not all(ends):
            return [self._place(reference, option)]
        first, last = (self._place(end, option) for end in ends)
        if first.track != last.track:
            raise InputError(
                f"{reference} is no stretch: car {ends[0]} stands on track {first.track}, and car "
                f"{ends[1]} on track {last.track}. Name two cars of one track."
            )
        way = 1 if first <= last else -1
        return [Place(first.track, at) for at in range(first.position, last.position + way, way)]

    def _place(self, reference: str, option: Option | None) -> Place:
        if found := self.find(reference):
            return Place(found[0].name, found[1])
        remedy = "Correct it in {option}." if option else "Give its number, or TRACK/POSITION."
        said = Message("Car {car} is not in the yard. " + remedy, car=reference, option=option)
        raise UnknownCarError(said + self.suggestion(reference))

    def suggestion(self, reference: str) -> str:
        """Returns a sentence on the cars that end with these digits, or else are a slip away."""
        numbers = {key: track.cars[at - 1].id for key, (track, at) in self._numbers.items()}
        given = car_key(reference)
        digits = "".join(filter(str.isalnum, reference))
        if ending := [n for key, n in numbers.items() if len(digits) > 2 and key.endswith(digits)]:
            return f" These numbers end so: {first_few(ending)}."
        near = [number for key, number in numbers.items() if _is_a_slip(given, key)]
        return f" Did you mean {' or '.join(near[:3])}?" if near else ""


def _is_a_slip(one: str, other: str) -> bool:
    """Tells whether one character is wrong, missing or extra, or two neighbours are swapped."""
    while one and one[:1] == other[:1]:
        one, other = one[1:], other[1:]
    is_swapped = one[:2] == other[:2][::-1] and one[2:] == other[2:]
    return is_swapped or one[1:] in (other, other[1:]) or one == other[1:]


def marked(yard: Yard, rules: Rules, named: Sequence[str] = ()) -> Yard:
    """The yard with its tracks closed and its cars flagged as the rules and the order say."""
    if rules.close or rules.only:
        names = [track.name for track in yard.all_tracks]
        shut, idle = closed_names(names, rules.close, rules.only)
        yard = replace(
            yard,
            tracks=tuple(track for track in yard.tracks if track.name not in shut),
            closed=(*yard.closed, *(track for track in yard.tracks if track.name in shut)),
            warnings=tuple(dict.fromkeys((*yard.warnings, *idle))),
        )
    flags = {"hold": rules.hold, "immovable": rules.immovable, "take": (*rules.take, *named)}
    return _flagged(yard, flags) if any(flags.values()) else yard


def _flagged(yard: Yard, flags: dict[str, tuple[str, ...]]) -> Yard:
    finder = CarFinder(yard)
    cars = {track.name: list(track.cars) for track in yard.tracks}
    for flag, references in flags.items():
        try:
            found = finder.places(references)
        except UnknownCarError as error:
            car = str(error.facts["car"])
            raise UnknownCarError(_not_in_the_yard(car, flag) + finder.suggestion(car)) from None
        for place in found:
            if row := cars.get(place.track):
                row[place.position - 1] = replace(row[place.position - 1], **{flag: True})  # type: ignore[arg-type]
            elif flag == "take":
                track = next(track for track in yard.closed if track.name == place.track)
                raise InfeasibleError(
                    f"Named car {track.label(place.position)} stands on closed track "
                    f"{track.name}. Open the track, or do not name the car."
                )
    return replace(yard, tracks=tuple(replace(t, cars=tuple(cars[t.name])) for t in yard.tracks))


def _not_in_the_yard(car: str, mark: str) -> Message:
    said = "Car {car} is given in {option}, but is not in the yard list. Correct it or remove it."
    if mark == "take":
        said = "Car {car} is ordered, but is not in the yard list. Correct the number, or remove "
        said += "it from the order or from {option}."
    return Message(said, car=car, mark=mark, option=Option(mark))
