"""The yard list after a parking."""

from dataclasses import replace

from railpull._model.errors import InputError
from railpull._model.names import first_few, name_key, natural_key
from railpull._model.rules import today
from railpull._model.work import Parking
from railpull._model.yard import Car, Yard
from railpull._planning.parking import doubtful_dates
from railpull._rewrite.inserting import CarInserter, NoPlaceError
from railpull._rewrite.listing import ListFile, listings
from railpull._rewrite.next_list import NextList, notices, read_again, rearranged
from railpull._rewrite.writers import drafts


def parked_list(old: ListFile, parking: Parking, name: str) -> NextList:
    """The parking must have passed the audit on this list. `name` picks the form by its end."""
    try:
        return _parked_list(old, parking, name)
    except NoPlaceError as error:
        remedy = "\nOr keep the yard in a ledger, which takes any parking: railpull ledger import."
        raise InputError(error.message + remedy) from None


def _parked_list(old: ListFile, parking: Parking, name: str) -> NextList:
    if not all(listing.row_for_each_car for listing in listings(old.inventory)):
        raise NoPlaceError(f"{old.source.name} has no row for each car. Enter the cars by hand.")
    makers = [CarInserter(listing) for listing in listings(old.inventory)]
    fitted, left_out = _fitted(parking, makers)
    arriving: dict[str, list[Car]] = {}
    for step in fitted.set_outs:
        arriving[step.track] = [*step.cars, *arriving.get(step.track, ())]
    ranks = {
        name_key(track): _maker_of(track, makers).insert(track, arriving[track])
        for track in sorted(arriving, key=natural_key)
    }
    after = old.inventory.yard.after(fitted)
    for draft in drafts(old, {m.listing: m.finished() for m in makers}, name):
        try:
            longer = read_again(old, draft, name)
        except InputError:
            continue
        if result := _in_order(longer, ranks, after):
            said = f"it has no column for these values of the arriving cars: {first_few(left_out)}."
            warnings = [*notices(name, [said] * bool(left_out) + draft.losses), *result.warnings]
            warnings += doubtful_dates(parking.train, today(parking.rules), parking.rules.max_wait)
            return NextList(
                result.data, list(dict.fromkeys(warnings)), draft.in_place and result.in_place
            )
    raise NoPlaceError(
        f"{name} was not written: the arriving cars would be misread. Enter them by hand."
    )


def _fitted(parking: Parking, makers: list[CarInserter]) -> tuple[Parking, list[str]]:
    """With its cars as the list can hold them, and what that leaves out."""
    steps, left_out, day = [], list[str](), today(parking.rules)
    for step in parking.set_outs:
        writer = _maker_of(step.track, makers).row_writer(step.track)
        left_out += (title for car in step.cars for title in writer.left_out(car))
        cars = (writer.fitted(replace(car, since=car.since or day)) for car in step.cars)
        steps.append(replace(step, cars=tuple(cars)))
    return replace(parking, steps=tuple(steps)), list(dict.fromkeys(left_out))


def _maker_of(track: str, makers: list[CarInserter]) -> CarInserter:
    """That of the sheet on which the track is listed."""
    for maker in makers:
        if name_key(track) in map(name_key, (*maker.listing.cars, *maker.listing.slots)):
            return maker
    return makers[0]


def _in_order(longer: ListFile, ranks: dict[str, list[int]], after: Yard) -> NextList | None:
    wanted = {}
    for track, cars in longer.inventory.lineup.cars.items():
        if (order := ranks.get(name_key(track))) is not None:
            if len(order) != len(cars):
                return None
            wanted[track] = [cars[rank] for rank in order]
    return rearranged(longer, wanted, after, longer.source.name)
