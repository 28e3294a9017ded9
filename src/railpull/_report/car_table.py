"""One row for each car that leaves or is parked, with its steps: the CSV of a plan."""

from collections.abc import Iterator, Sequence
from typing import Any

from railpull._files import csv_bytes
from railpull._model.work import Parking, Plan, Work
from railpull._model.yard import Place
from railpull._report import sentences
from railpull._report.language import rows
from railpull._report.switch_list import delivered, step_numbers


def cars_csv(work: Work) -> bytes:
    return csv_bytes(parked_cars(work) if isinstance(work, Parking) else pulled_cars(work))


def pulled_cars(plan: Plan) -> Iterator[Sequence[Any]]:
    """A block's cost stands once, so that the column adds up. Programs count on the first ten."""
    yield (
        *("block", "track", "end", "position", "car", "type", "length", "cost", "marks", "caution"),
        *("to", "picked_in_step", "set_in_step", "remark"),
    )
    picked_in, set_in = step_numbers(plan, "pick"), step_numbers(plan, "set")
    goes_to = {listed.place: to for to, cars in delivered(plan).items() for listed in cars}
    cautions = {row.line.number: "; ".join(map(str, row.cautions)) for row in rows(plan)}
    for number, block in enumerate(plan.blocks, 1):
        track = plan.yard.track(block.track)
        for at, car in enumerate(block.cars, block.first):
            place, first = Place(track.name, at), at == block.first
            yield (
                *(number, block.track, block.end, at, track.label(at), car.type, car.length),
                block.cost if first else None,
                sentences.marks(car),
                cautions[picked_in[place]] if first else "",
                *(goes_to[place], picked_in[place], set_in[place], car.remark),
            )


def parked_cars(parking: Parking) -> Iterator[Sequence[Any]]:
    """In the order of the train. `track` and `position` are where each car ends up."""
    yield (
        *("in_train", "track", "position", "car", "type", "length", "marks"),
        *("picked_in_step", "set_in_step", "remark"),
    )
    picked_in, set_in = step_numbers(parking, "pick"), step_numbers(parking, "set")
    ends_at = {
        listed.place: Place(track, position)
        for track, cars in delivered(parking).items()
        for position, listed in enumerate(cars, 1)
    }
    for at, car in enumerate(parking.train.cars, 1):
        place = Place(parking.train.name, at)
        yield (
            *(at, *ends_at[place], car.id, car.type, car.length, sentences.marks(car)),
            *(picked_in[place], set_in[place], car.remark),
        )
