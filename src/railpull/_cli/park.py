"""The command that parks an arriving train."""

from collections.abc import Sequence

from railpull._cli import inputs
from railpull._cli.command import command
from railpull._cli.console import note, print_json, print_lines, warn
from railpull._cli.options import (
    ARRIVAL,
    DOCUMENTS,
    JSON,
    LANGUAGE,
    READING,
    RULES,
    TRAIN,
    WAITING,
    argument,
)
from railpull._model.messages import Message, Option
from railpull._model.yard import Yard
from railpull._read.settings import Flags, rules_of
from railpull._saved.write import parking_document

_RULES = [rule for rule in RULES if rule.name in ("immovable", "lead_cars", "lead_length")]


@command(
    argument("yard"),
    argument("arrivals"),
    DOCUMENTS,
    JSON,
    *TRAIN,
    *READING,
    *_RULES,
    *WAITING,
    *ARRIVAL,
    *LANGUAGE,
)
def park(flags: Flags, yard: str, arrivals: str, output: Sequence[str], json: bool) -> None:
    """Park an arriving train in the fewest set-outs, and print its switch list.

    ARRIVALS lists the train's cars, first the one that the engine couples to. --tracks gives the
    capacity and length of each track, and names the empty ones.
    """
    from railpull._planning.parking import park

    inputs.check_outputs(output, yard, arrivals, flags.get("tracks"))
    standing, imprint = inputs.yard_of(yard, flags), inputs.imprint_of(flags)
    train = inputs.train_of(arrivals, yard, flags)
    parking = park(standing, train, rules=rules_of(flags))
    warn(notice for notice in parking.yard.warnings if notice not in standing.warnings)
    if not has_limits(parking.yard):
        said = "Warning: no track has a capacity or a length, so any train fits on one. See {flag}."
        note(Message(said, flag=Option("tracks")))
    if parking.status != "optimal":
        note("Warning: a parking with fewer set-outs may exist.")
    inputs.write_documents(parking, output, imprint)
    if json:
        print_json(parking_document(parking))
        return
    from railpull._report.screens import parking_screen

    print_lines(lambda columns: parking_screen(parking, imprint.say, columns))


def has_limits(yard: Yard) -> bool:
    return any(track.capacity is not None or track.length is not None for track in yard.tracks)
