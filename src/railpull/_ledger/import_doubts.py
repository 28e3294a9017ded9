"""What a newer list does to the yard that the dispatcher may not have meant."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from railpull._ledger.entry import Entry, labels
from railpull._ledger.merging import Difference
from railpull._ledger.state import all_tracks
from railpull._model.messages import Message, Option
from railpull._model.names import car_key, counted, name_key, some
from railpull._model.yard import Yard, places
from railpull._read.values.typos import TypoFinder


def signs_of_age(difference: Difference, recent: Sequence[Entry]) -> Iterator[str]:
    """A pulled car on another track is no sign: some lists show the workshop's tracks too."""
    for entry in (entry for entry in recent if entry.kind != "import"):
        if entry.kind == "pull":
            worked, undone, words = entry.details["gone"], difference.came, "still has"
        else:
            worked, undone, words = entry.details["came"], difference.gone, "lacks"
        tracks = {car_key(car["id"]): car["track"] for car in worked if car["id"]}
        if cars := [
            car["id"]
            for car in undone
            if (track := tracks.get(car_key(car["id"])))
            and (entry.kind == "arrival" or track == car["track"])
        ]:
            yield (
                f"the list {words} cars of the {entry.kind} in entry {entry.number}: "
                f"{some(cars, 3)}. If it is older than that {entry.kind}, undo this import."
            )


def lost_marks(difference: Difference, recent: Sequence[Entry]) -> Iterator[str]:
    """A car that one list forgot comes back as a new car."""
    for entry in (entry for entry in recent if entry.kind == "import"):
        marked = {car_key(car["id"]) for car in entry.details["gone"] if _is_marked(car)}
        back = [car for car in difference.came if car["id"] and car_key(car["id"]) in marked]
        if free := labels([car for car in back if not _is_marked(car)]):
            yield (
                f"cars that were held or immovable when they left in entry {entry.number} are "
                f"back, and free: {some(free)}. Hold them again if they must stay."
            )


def _is_marked(car: Mapping[str, Any]) -> bool:
    return bool(car.get("hold") or car.get("immovable"))


def doubts(old: Yard, new: Yard, difference: Difference) -> Iterator[str]:
    count = sum(len(track.cars) for track in all_tracks(old))
    if count >= 10 and 2 * len(difference.gone) > count:
        yield "more than half of the cars are not in this list. Does it show the whole yard?"
    yield from _renamed_tracks(old, new)
    reordered = [car for car in difference.moved if car["track"] == car["was"]["track"]]
    if count >= 10 and 2 * len(reordered) > count:
        yield Message(
            "most cars stand in another order on their tracks. If this list counts from the other "
            "end, undo the import, and give {option}.",
            option=Option("count-from"),
        )
    if kept := labels(difference.kept):
        yield f"the list has no mark for {some(kept)}. Marks set in the ledger stay until released."
    if lost := labels([car for car in difference.gone if _is_marked(car)]):
        yield f"held or immovable cars have left: {some(lost)}."
    stirred = {car["track"] for car in (*difference.came, *difference.gone) if not car["id"]}
    marked = (
        t.label(at)
        for t, at, car in places(new.tracks)
        if t.name in stirred and not car.id and (car.hold or car.immovable)
    )
    if count and (unsure := list(marked)):
        yield f"cars with no number look alike. Check the marks on {some(unsure)}."
    if not count and (undated := sum(not car.since for car in new.cars)):
        yield (
            f"there is no date for {counted(undated, 'car')}, so their wait is not counted. "
            "Give them one with railpull ledger date."
        )


def _renamed_tracks(old: Yard, new: Yard) -> Iterator[str]:
    """The old name would pass for an empty track, and trains would be parked onto its cars."""
    known = {name_key(track.name) for track in all_tracks(old)}
    empty = TypoFinder(t.name for t in all_tracks(new) if not t.cars and name_key(t.name) in known)
    for track in all_tracks(new):
        if name_key(track.name) not in known and (meant := empty.meant(track.name)):
            yield (
                f"{track.name} is a new track, and {meant} is empty. If they are one track, undo "
                f"this import and correct the list, or remove {meant} from the ledger."
            )
