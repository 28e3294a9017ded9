"""Parks arriving cars by type, as many yards do. The study shows what that costs."""

from collections.abc import Sequence
from itertools import groupby

from railpull._model.rules import Rules
from railpull._model.work import Parking
from railpull._model.yard import Car, Yard
from railpull._planning.parking import ParkingJob, audited_parking, make_parking_job
from railpull._solvers.parking.set_outs import SetOut
from railpull._solvers.parking.sizes import Size, total


def park_by_type(yard: Yard, train: Sequence[Car], rules: Rules) -> Parking | None:
    """None if that leaves a car with no room. The train must have no coupled units."""
    job = make_parking_job(yard, train, rules)
    tracks = _track_of_each_car(job)
    return None if tracks is None else audited_parking(job, _set_outs(job, tracks))


def _track_of_each_car(job: ParkingJob) -> list[int] | None:
    """Each run of like cars goes in front of its like, or else to the emptiest track."""
    rooms = list(job.rooms)
    heads = [track.cars[0].type if track.cars else None for track in job.tracks]
    chosen: list[int] = []
    for kind, cars in groupby(job.train.cars, lambda car: car.type):
        stop = len(chosen) + len(list(cars))
        while run := job.units[len(chosen) : stop]:
            whole, taken = total(run), set(chosen)
            ranks = [
                (not room.holds(whole), heads[track] != kind, track in taken, track)
                for track, room in enumerate(rooms)
                if room.holds(run[0])
            ]
            if not ranks:
                return None
            *_, track = min(ranks)
            fitting = _leading(run, rooms[track])
            rooms[track], heads[track] = rooms[track].less(total(fitting)), kind
            chosen += [track] * len(fitting)
    return chosen


def _set_outs(job: ParkingJob, tracks: list[int]) -> list[SetOut]:
    set_outs, at = [], 0
    for track, cars in groupby(tracks):
        stop = at + len(list(cars))
        while at < stop:
            set_outs.append(SetOut(track, len(_leading(job.units[at:stop], job.lead))))
            at += set_outs[-1].units
    return set_outs


def _leading(cars: list[Size], room: Size) -> list[Size]:
    """As many of the first cars as the room holds."""
    for count, car in enumerate(cars):
        if not room.holds(car):
            return cars[:count]
        room = room.less(car)
    return cars
