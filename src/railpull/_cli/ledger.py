"""The commands that keep a ledger: its lists, its settings, its log and its backups."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import click

from railpull._cli import inputs
from railpull._cli.command import command
from railpull._cli.console import note, print_json, say, warn
from railpull._cli.options import JSON, READING, argument, flag, option, shared, switch
from railpull._files import refuse_to_overwrite, write_all
from railpull._model.departures import Departures
from railpull._model.errors import InputError
from railpull._model.messages import Command, Message, Option
from railpull._model.order import line_of, line_record
from railpull._model.settings import STANDING_KEYS
from railpull._model.validation import whole
from railpull._read.settings import Flags, reading_of
from railpull._report.sentences import line_in_words, still_lacking

if TYPE_CHECKING:
    from railpull._ledger.entry import Entry
    from railpull._ledger.ledger import Ledger

LEDGER = argument("ledger")
WHERE = (
    flag("where", help='Those cars that meet this, as in "Owner=Agri".', from_files=False),
    flag("today", help='The day that "today" in a condition stands for.', from_files=False),
)


def opened(file: str) -> "Ledger":
    from railpull._ledger.ledger import Ledger

    return Ledger(file)


def announce(entry: "Entry") -> None:
    warn(entry.warnings)
    say(str(entry))


def record(
    flags: Flags,
    ledger: str,
    plan: str,
    output: str | None,
    departures: Departures,
    despite_changes: bool,
) -> None:
    """Does `apply` on a ledger. The yard is also exported if there is an `output`."""
    from railpull._ledger.ledger import day_of
    from railpull._ledger.recording import Done

    if output is not None:
        refuse_to_overwrite([output], [plan, flags.get("tracks")])
    # The day on which it was done has no bearing on which cars were overdue when it was planned.
    given = {key: value for key, value in flags.items() if key not in ("today", "tracks")}
    done = Done(day_of(flags.get("today")), departures, despite_changes, given)
    entry = opened(ledger)._record(plan, done, output)
    announce(entry)
    if lacking := entry.details.get("lacking"):
        remedy = Message(
            " {command} adds what is owed to an order.", command=Command("plan --owed")
        )
        say(still_lacking(map(line_of, lacking)) + remedy)
    if output is not None and all(notice.kind != "not written" for notice in entry.warnings):
        note(f"Wrote {output}.")


@command(
    LEDGER,
    click.Argument(["file"], metavar="LIST"),
    option("--since", str, "DATE", "The day of arrival of all cars that have no date."),
    switch("--part", "The list shows only some tracks. The others stay as they are."),
    switch("--afresh", "Forget how the last list was read."),
    switch("--dry-run", "Only say what would change."),
    JSON,
    *READING,
    *shared(*STANDING_KEYS, "today"),
)
def import_(
    flags: Flags,
    ledger: str,
    file: str,
    since: str | None,
    part: bool,
    afresh: bool,
    dry_run: bool,
    json: bool,
) -> None:
    """Start a ledger from a yard list, or take in a newer list.

    Marks, dates and tracks that the list does not speak of stay. The ledger remembers how the list
    was read, and keeps the costs and rules that are given here.
    """
    from railpull._cli.ledger_screens import difference_lines
    from railpull._ledger.entry import entry_document
    from railpull._ledger.importing import import_of

    standing = {key: flags[key] for key in STANDING_KEYS if key in flags}
    given = import_of(file, reading_of(flags), since, flags.get("today"))
    given = replace(given, settings=standing, afresh=afresh, part=part)
    if dry_run:
        change = opened(ledger)._preview_import(given)
        headline, warnings = f"Would record: {change.summary}", change.warnings
        document = {"kind": change.kind, "summary": change.summary, **change.details}
    else:
        entry = opened(ledger)._import(given)
        headline, warnings, document = str(entry), entry.warnings, entry_document(entry)
    note(document["read"])
    warn(warnings)
    if json:
        print_json(document)
    else:
        say(*([] if document["first"] else difference_lines(document, most=5)), headline)


@command(
    LEDGER,
    option("--unset", list, "KEY", "Take a setting away."),
    flag("backup-folder"),
    JSON,
    *shared(*STANDING_KEYS),
)
def settings(
    flags: Flags, ledger: str, unset: Sequence[str], backup_folder: str | None, json: bool
) -> None:
    """Show or change the settings that a ledger keeps.

    They apply to new work on the ledger. A settings file or a flag wins over them.
    """
    from railpull._cli.ledger_screens import backup_lines, settings_document, settings_lines

    kept = opened(ledger)
    changes = {**dict.fromkeys(key.removeprefix("--").replace("_", "-") for key in unset), **flags}
    sets_folder = changes.pop("backup-folder", False) is None or backup_folder is not None
    if backup_folder is not None and not backup_folder.strip():
        said = "{option} is blank. Name a folder, or stop the backups with {unset}."
        options = {"option": Option("backup-folder"), "unset": Option("unset", "backup-folder")}
        raise InputError(Message(said, **options))
    entry = kept.set_settings(**changes) if changes else None
    warn(entry.warnings if entry else ())
    if sets_folder:
        warn(kept.set_backup_folder(backup_folder))
    if json:
        print_json(settings_document(kept._snapshot(), kept._backups()))
    elif entry or sets_folder:
        say(
            *([str(entry)] if entry else ()),
            *(backup_lines(kept._backups()) if sets_folder else ()),
        )
    else:
        say(*settings_lines(kept._snapshot()), *backup_lines(kept._backups()))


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

    count = None if last is None else whole(last, Option("last"), positive=True)
    if entry is not None:
        entries: Sequence[Entry] = [opened(ledger)._entry(entry)]
    else:
        entries = opened(ledger)._latest(count) if count and not car else opened(ledger).log()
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
    announce(opened(ledger).undo())


@command(LEDGER, settings=False)
def redo(ledger: str) -> None:
    """Take the last undo back, unless another change has been made since."""
    announce(opened(ledger).redo())


@command(LEDGER, switch("--clear", "Record that nothing is owed any more."), JSON, settings=False)
def owed(ledger: str, clear: bool, json: bool) -> None:
    """Show what recorded orders still lack.

    It is owed until a plan that was made with --owed is recorded, or until it is cleared.
    """
    kept = opened(ledger)
    if clear and kept.owed().lines:
        entry = kept.clear_owed()
        warn(entry.warnings)
        (note if json else say)(str(entry))
    lines = kept._snapshot().owed
    if json:
        print_json({"owed": list(map(line_record, lines))})
    else:
        say(*(f"Owed: {line_in_words(line)}." for line in lines) if lines else ["Nothing is owed."])


@command(
    LEDGER,
    click.Argument(["entry"], type=int),
    option("--output -o", list, "FILE", "Write .html, .svg, .xlsx, .csv or .json."),
    option("--language", str, "CODE", "Of the crew's words. Default: as it was."),
    settings=False,
)
def reprint(ledger: str, entry: int, output: Sequence[str], language: str | None) -> None:
    """Write the documents of a sheet or of recorded work again.

    ENTRY is its number in the log. A sheet that must no longer be worked says so.
    """
    from railpull._report.documents import kind_of

    if not output:
        raise InputError("Name the document, as in -o sheet.html.")
    inputs.check_outputs(output, ledger)
    stored = opened(ledger)._stored_work(entry)
    write_all({file: stored.document(kind_of(file), language) for file in output})
    for file in output:
        note(
            f"Wrote {file}" + (f", marked as {stored.header.void}." if stored.header.void else ".")
        )


@command(
    LEDGER,
    click.Option(["--output", "-o"], required=True, metavar="LIST", help=".csv, .xlsx or .json."),
    option("--entry", int, "N", "The yard as it stood after this entry."),
    option("--tracks-output", str, "FILE", "Also write the list of tracks, for --tracks."),
    *WHERE,
    settings=False,
)
def export(
    ledger: str,
    output: str,
    entry: int | None,
    tracks_output: str | None,
    where: Sequence[str],
    today: str | None,
) -> None:
    """Write the yard as a list, which reads back as the same yard. Or write some of its cars."""
    warn(
        opened(ledger).export(output, entry, tracks_output=tracks_output, where=where, today=today)
    )
    for file in filter(None, (output, tracks_output)):
        note(f"Wrote {file}.")


@command(LEDGER, argument("copy"), settings=False)
def backup(ledger: str, copy: str) -> None:
    """Check the whole ledger, and copy it.

    It is safe while others work on the ledger. A damaged ledger never replaces COPY.
    """
    opened(ledger).backup(copy)
    say(f"Wrote {copy}, as of entry {opened(copy)._revision()[0]}.")


@command(LEDGER, argument("backup"), settings=False)
def restore(ledger: str, backup: str) -> None:
    """Check a backup, and put it in the ledger's place.

    LEDGER may be damaged or missing. The old file is kept beside it, under another name.
    """
    last, old_file, warnings = opened(ledger).restore(backup)
    warn(warnings)
    if old_file:
        note(f"The old file is kept as {old_file.name}.")
    when = f"entry {last.number} of {last.time:%Y-%m-%d %H:%M}"
    say(f"Restored {ledger} as of {when}. Record again what has happened since.")
