"""What `check` does with a saved parking."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from railpull._cli import inputs
from railpull._cli.console import note, print_json, print_screen
from railpull._cli.park import has_limits
from railpull._ledger.signature import is_ledger
from railpull._model.errors import InfeasibleError
from railpull._model.messages import Message, Option
from railpull._model.names import name_key
from railpull._model.parking import Parking
from railpull._model.yard import Track, Yard
from railpull._planning.checking_parking import audit_saved_parking
from railpull._planning.parking import park
from railpull._planning.rereading import read_as_planned
from railpull._read.cells.source import load
from railpull._read.saved_parking import SavedParking, parse_parking
from railpull._read.settings import Flags, reading_of, rules_of
from railpull._report.as_json import parking_document
from railpull._report.imprint import Imprint


def check_parking(
    yard_file: str,
    document: Any,
    name: str,
    flags: Flags,
    imprint: Imprint,
    output: Sequence[str],
    *,
    json: bool,
) -> None:
    saved = parse_parking(document, name)
    yard = _yard(yard_file, saved, flags)
    # The saved marks are not applied again, since their cars may have gone.
    rules = rules_of({**saved.flags, "hold": (), "immovable": (), **flags})
    parking = audit_saved_parking(saved, yard, rules)
    best = None
    if has_limits(yard) or not has_limits(parking.yard):
        best = _best(parking, saved)
    else:
        said = "A parking keeps the room of its own tracks only. Give {flag} to compare it."
        note(Message(said, flag=Option("tracks")))
    if best and best.status == "optimal" and len(parking.set_outs) <= len(best.set_outs):
        parking = replace(parking, status="optimal")
    inputs.write_documents(parking, output, imprint)
    if json:
        print_json({**parking_document(parking), "best": best and parking_document(best)})
        return
    from railpull._report.terminal import parking_check_screen

    print_screen(lambda columns: parking_check_screen(parking, best, imprint.say, columns))


def _yard(file: str, saved: SavedParking, flags: Flags) -> Yard:
    """A plain list lacks the empty tracks, and those that the parking uses are known from it."""
    if is_ledger(file):
        return inputs.yard_of(file, flags)
    yard = read_as_planned(load(file), saved.flags, reading_of(flags))[0].yard
    inputs.describe(yard)
    if "tracks" in flags:
        return yard
    known = {name_key(track.name) for track in (*yard.tracks, *yard.closed)}
    empty = [
        Track(name, ())
        for name, then in saved.tracks.items()
        if then.cars_on_track == 0 and name_key(name) not in known
    ]
    return replace(yard, tracks=(*yard.tracks, *empty))


def _best(parking: Parking, saved: SavedParking) -> Parking | None:
    """None if the search gives up in a nearly full yard."""
    try:
        return park(parking.yard, saved.train, rules=parking.rules)
    except InfeasibleError:
        return None
