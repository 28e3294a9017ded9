"""The commands that keep a ledger: its lists, its settings and its log."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from railpull._cli import inputs
from railpull._cli.command import command
from railpull._cli.console import note, print_json, say, warn
from railpull._cli.options import (
    ARRIVAL,
    COSTS,
    CREW,
    JSON,
    LANGUAGE,
    READING,
    RULES,
    SEARCH,
    WAITING,
    argument,
    option,
    switch,
)
from railpull._files import refuse_to_overwrite, write_atomically
from railpull._model.errors import InputError
from railpull._model.settings import STANDING_KEYS
from railpull._model.work import Plan
from railpull._read.settings import Flags, reading_of

if TYPE_CHECKING:
    from railpull._ledger.desk import Desk
    from railpull._ledger.entry import Entry

LEDGER = argument("ledger")
_STANDING = [
    flag
    for flag in dict.fromkeys((*COSTS, *RULES, *WAITING, *CREW, *ARRIVAL, *LANGUAGE, *SEARCH))
    if flag.name.replace("_", "-") in STANDING_KEYS
]
_TODAY = [flag for flag in WAITING if flag.name == "today"]


def desk(file: str) -> "Desk":
    from railpull._ledger.desk import Desk

    return Desk(file)


def report(entry: "Entry") -> None:
    warn(entry.warnings)
    say(str(entry))


def record(flags: Flags, ledger: str, plan: str, output: str | None, left: Sequence[str]) -> None:
    """`apply` on a ledger. The yard is also exported if there is an `output`."""
    from railpull._ledger.export import ending_of

    if output is not None:
        ending_of(output)
        refuse_to_overwrite([output], [ledger, plan, flags.get("tracks")])
    entry = desk(ledger).record_under(flags, plan, left)
    report(entry)
    if entry.details.get("left_over") and isinstance(pull := desk(ledger).plan(entry.number), Plan):
        from railpull._cli.ledger_screens import lacking
        from railpull._ledger.owed import left_over

        say(lacking(left_over(pull, entry)))
    if output is not None:
        warn(desk(ledger).export(output))
        note(f"Wrote {output}.")


@command(
    LEDGER,
    click.Argument(["file"], metavar="LIST"),
    option("--since", str, "DATE", "The day of arrival of all cars that have no date."),
    switch("--afresh", "Forget how the last list was read."),
    switch("--dry-run", "Only say what would change."),
    JSON,
    *READING,
    *_STANDING,
    *_TODAY,
)
def import_(
    flags: Flags, ledger: str, file: str, since: str | None, afresh: bool, dry_run: bool, json: bool
) -> None:
    """Start a ledger from a yard list, or take in a newer list.

    Marks, dates and tracks that the list does not speak of stay. The ledger remembers how the list
    was read, and keeps the costs and rules that are given here.
    """
    from dataclasses import replace

    from railpull._cli.ledger_screens import difference_lines
    from railpull._ledger.entry import entry_document
    from railpull._ledger.importing import import_of

    given = import_of(file, reading_of(flags), since, flags.get("today"), afresh)
    given = replace(given, settings={key: flags[key] for key in STANDING_KEYS if key in flags})
    if dry_run:
        change = desk(ledger).preview(given)
        headline, warnings = f"Would record: {change.summary}", change.warnings
        document = {"kind": change.kind, "summary": change.summary, **change.details}
    else:
        entry = desk(ledger).take_in(given)
        headline, warnings, document = str(entry), entry.warnings, entry_document(entry)
    as_before = [notice for notice in warnings if notice.kind == "as before"]
    for line in (document["read"], *(notice.message for notice in as_before)):
        note(line)
    warn(notice for notice in warnings if notice not in as_before)
    if json:
        print_json(document)
    else:
        say(*([] if document["first"] else difference_lines(document, most=5)), headline)


@command(LEDGER, option("--unset", list, "KEY", "Take a setting away."), JSON, *_STANDING)
def settings(flags: Flags, ledger: str, unset: Sequence[str], json: bool) -> None:
    """Show or change the settings that a ledger keeps.

    They apply to every command on the ledger. A settings file or a flag wins over them.
    """
    from railpull._cli.ledger_screens import settings_lines

    if changes := {**dict.fromkeys(key.removeprefix("--") for key in unset), **flags}:
        entry = desk(ledger).set_settings(**changes)
        if not json:
            report(entry)
            return
    snapshot = desk(ledger).snapshot()
    if json:
        print_json({"settings": snapshot.stored, "reading": snapshot.reading})
    else:
        say(*settings_lines(snapshot))


@command(
    LEDGER,
    option("--last", int, "N", "Only the last N entries."),
    option("--entry", int, "N", "Only this entry, with all its cars."),
    option("--car", str, "CAR", "Only the entries about this car number."),
    JSON,
    settings=False,
)
def log(ledger: str, last: int | None, entry: int | None, car: str | None, json: bool) -> None:
    """List what has happened, the oldest entry first."""
    from railpull._cli.ledger_screens import difference_lines, log_lines
    from railpull._ledger.entry import entry_document, is_about
    from railpull._model.messages import Option
    from railpull._model.validation import whole

    count = None if last is None else whole(last, Option("last"), positive=True)
    if entry is not None:
        entries: Sequence[Entry] = [desk(ledger).entry(entry)]
    else:
        entries = desk(ledger).latest(count) if count and not car else desk(ledger).log()
    entries = [one for one in entries if car is None or is_about(one, car)][-(count or 0) :]
    if json:
        print_json({"entries": list(map(entry_document, entries))})
    elif not entries:
        note(f"No entry is about car {car}.")
    else:
        say(*log_lines(entries), *(difference_lines(entries[0].details) if entry else ()))


@command(LEDGER, settings=False)
def undo(ledger: str) -> None:
    """Take the last change back, with a new entry. Repeat it to go further back."""
    report(desk(ledger).undo())


@command(
    LEDGER,
    click.Argument(["entry"], type=int),
    option("--output -o", list, "FILE", "Write .html, .svg, .xlsx, .csv or .json."),
    option("--language", str, "CODE", "Of the crew's words. Default: as it was."),
    settings=False,
)
def reprint(ledger: str, entry: int, output: Sequence[str], language: str | None) -> None:
    """Write the documents of a recorded pull or arrival again.

    ENTRY is its number in the log.
    """
    from railpull._report.documents import kind_of

    if not output:
        raise InputError("Name the document, as in -o sheet.html.")
    inputs.check_outputs(output, ledger)
    for file in output:
        write_atomically(file, desk(ledger).reprint(entry, kind_of(file), language))
        note(f"Wrote {file}.")


@command(
    LEDGER,
    click.Option(["--output", "-o"], required=True, metavar="LIST", help=".csv, .xlsx or .json."),
    option("--entry", int, "N", "The yard as it stood after this entry."),
    option("--tracks-output", str, "FILE", "Also write the list of tracks, for --tracks."),
    settings=False,
)
def export(ledger: str, output: str, entry: int | None, tracks_output: str | None) -> None:
    """Write the yard as a list, which reads back as the same yard."""
    warn(desk(ledger).export(output, entry, tracks_output=tracks_output))
    for file in filter(None, (output, tracks_output)):
        note(f"Wrote {file}.")


@command(LEDGER, argument("copy"), settings=False)
def backup(ledger: str, copy: str) -> None:
    """Check the whole ledger, and copy it.

    It is safe while others work on the ledger. A damaged ledger never replaces COPY.
    """
    desk(ledger).backup(copy)
    say(f"Wrote {copy}, as of entry {desk(copy).revision()}.")
