"""Audits a saved parking against the yard as it stands now."""

from dataclasses import replace

from railpull._model.errors import InvalidPlanError, screenful
from railpull._model.names import name_key
from railpull._model.rules import Rules
from railpull._model.work import Parking
from railpull._model.yard import Track, Yard
from railpull._planning.parking import cars_already_there, on_arrival_track, under_rules
from railpull._read.cells.source import Readable, load
from railpull._read.settings import rules_of
from railpull._saved.old import SavedParking, SavedTrack, parse_parking, saved_document
from railpull._switching.audit import audit_parking


def read_parking(file: Readable, yard: Yard, *, rules: Rules | None = None) -> Parking:
    """A saved parking, audited against the yard under its own rules, unless others are given.

    Raises InvalidPlanError if it no longer fits the yard.
    """
    source = load(file)
    return audit_saved_parking(parse_parking(saved_document(source), source.name), yard, rules)


def audit_saved_parking(saved: SavedParking, yard: Yard, rules: Rules | None = None) -> Parking:
    if rules is None:  # the saved marks are not applied again: their cars may have gone since
        rules = replace(rules_of(saved.flags), hold=(), immovable=())
    yard, rules = under_rules(yard, rules)
    then = {name_key(name): track for name, track in saved.tracks.items()}
    yard = replace(yard, tracks=tuple(_limited(t, then.get(name_key(t.name))) for t in yard.tracks))
    train = on_arrival_track(saved.train, yard, rules)
    # Cars with no numbers look alike, so only their count shows that the train is parked already.
    counts = [] if any(car.id for car in train.cars) else _changed_counts(yard, then)
    spelling = {name_key(track.name): track.name for track in yard.tracks}
    drafts = [d._replace(track=spelling.get(name_key(d.track), d.track)) for d in saved.steps]
    try:
        if faults := cars_already_there(train, yard) + counts:
            raise InvalidPlanError(screenful(faults))
        return audit_parking(yard, train, rules, drafts)
    except InvalidPlanError as error:
        remedy = "\nUnless this train is parked already, make a new parking for it."
        raise InvalidPlanError(
            "The parking no longer fits the yard.\n" + error.message + remedy
        ) from None


def _limited(track: Track, then: SavedTrack | None) -> Track:
    """A track for which the yard gives no limit has the one that the parking was made with."""
    if then is None or track.capacity is not None or track.length is not None:
        return track
    return replace(track, capacity=then.capacity, length=then.length)


def _changed_counts(yard: Yard, then: dict[str, SavedTrack]) -> list[str]:
    return [
        f"Track {track.name} had {saved.cars_on_track} cars, and now has {len(track.cars)}."
        for track in yard.tracks
        if (saved := then.get(name_key(track.name)))
        and saved.cars_on_track not in (None, len(track.cars))
    ]
