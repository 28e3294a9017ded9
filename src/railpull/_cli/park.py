"""The command that parks an arriving train."""

from collections.abc import Sequence

from railpull._cli import inputs
from railpull._cli.command import command
from railpull._cli.console import note, print_json, warn
from railpull._cli.options import ARRIVAL, DOCUMENTS, JSON, READING, RULES, WAITING, argument
from railpull._model.errors import InputError
from railpull._read.settings import Flags, rules_of
from railpull._report.as_json import json_text, parking_document
from railpull._report.documents import kind_of
from railpull._report.files import write_atomically

_RULES = [rule for rule in RULES if rule.name in ("immovable", "lead_cars", "lead_length")]


@command(
    argument("yard"), argument("arrivals"), DOCUMENTS, JSON, *READING, *_RULES, *WAITING, *ARRIVAL
)
def park(flags: Flags, yard: str, arrivals: str, output: Sequence[str], json: bool) -> None:
    """Park an arriving train in the fewest set-outs, and print its switch list.

    ARRIVALS lists the train's cars, first the one that the engine couples to. --tracks gives the
    capacity and length of each track, and names the empty ones.
    """
    from railpull._planning.parking import park
    from railpull._read.arrivals import read_train

    inputs.check_outputs(output, yard, arrivals, flags.get("tracks"))
    standing = inputs.yard_of(yard, flags)
    train = read_train(arrivals, date_order=flags.get("date-order"))
    warn(train.warnings)
    parking = park(standing, train, rules=rules_of(flags))
    if all(track.capacity is None and track.length is None for track in parking.yard.tracks):
        note(
            "Warning: no track has a capacity or a length, so any train fits on one. See --tracks."
        )
    if parking.status != "optimal":
        note("Warning: a parking with fewer set-outs may exist.")
    for file in output:
        if kind_of(file) != "json":
            raise InputError(f"Cannot write {file}: its name must end in .json.")
        write_atomically(file, json_text(parking_document(parking)).encode(errors="replace"))
        note(f"Wrote {file}.")
    if json:
        print_json(parking_document(parking))
    else:
        print(f"{parking}.")
