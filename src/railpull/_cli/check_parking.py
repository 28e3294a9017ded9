"""What `check` does with a saved parking."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from railpull._cli import inputs
from railpull._cli.console import note, print_json, print_lines
from railpull._cli.park import has_limits
from railpull._ledger.detect import is_ledger
from railpull._model.errors import InfeasibleError
from railpull._model.messages import Message, Option
from railpull._model.work import Parking
from railpull._planning.checking_parking import audit_saved_parking
from railpull._planning.parking import park
from railpull._read.cells.source import load
from railpull._read.settings import Flags, reading_of, rules_of
from railpull._report.heading import SheetHeader
from railpull._rewrite.applying import read_for_parking
from railpull._saved.read import SavedParking, parse_parking
from railpull._saved.write import parking_document


def check_parking(
    yard_file: str,
    document: Any,
    name: str,
    flags: Flags,
    imprint: SheetHeader,
    output: Sequence[str],
    *,
    json: bool,
) -> None:
    saved = parse_parking(document, name)
    parking, knows_all_room = _audited(yard_file, saved, flags)
    best = None
    if knows_all_room or not has_limits(parking.yard):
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
    from railpull._report.screens import parking_check_screen

    print_lines(lambda columns: parking_check_screen(parking, best, imprint.say, columns))


def _audited(file: str, saved: SavedParking, flags: Flags) -> tuple[Parking, bool]:
    """And whether the room of the tracks comes from the yard, rather than from the parking."""
    # The saved marks are not applied again, since their cars may have gone.
    rules = rules_of({**saved.flags, "hold": (), "immovable": (), **flags})
    if is_ledger(file):
        yard = inputs.yard_of(file, flags)
        return audit_saved_parking(saved, yard, rules), has_limits(yard)
    listed, parking = read_for_parking(load(file), saved, reading_of(flags), rules, left=())
    inputs.describe(listed.inventory.yard)
    return parking, has_limits(listed.inventory.yard)


def _best(parking: Parking, saved: SavedParking) -> Parking | None:
    """None if the search gives up in a nearly full yard."""
    try:
        return park(parking.yard, saved.train, rules=parking.rules)
    except InfeasibleError:
        return None
