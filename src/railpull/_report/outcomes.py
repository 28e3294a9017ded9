"""What happened, in words."""

from collections.abc import Iterable

from railpull._model.names import counted
from railpull._model.order import OrderLine
from railpull._model.outcome import Outcome


def changes(outcome: Outcome) -> str:
    """Returns words such as "9 cars pulled, 741 in the yard"."""
    gone = [place for row in outcome.gone.values() for place in row]
    left_the_yard = sum(not outcome.is_arriving(place) for place in gone)
    counts = {"parked": len(outcome.came), "pulled": left_the_yard, "moved": len(outcome.moved)}
    said = [f"{counted(count, 'car')} {verb}" for verb, count in counts.items() if count]
    before = sum(len(track.cars) for track in outcome.yard.all_tracks)
    standing = before + len(outcome.came) - left_the_yard
    return ", ".join([*(said or ["no car moved"]), f"{standing:,} in the yard"])


def still_lacking(lines: Iterable[OrderLine]) -> str:
    return f"The order still lacks {', '.join(map(line_in_words, lines))}."


def line_in_words(line: OrderLine) -> str:
    cars = f"car {line.car}" if line.car else f"{counted(line.quantity, 'car')} of type {line.name}"
    return f"{cars} for {line.to}" if line.to else cars
