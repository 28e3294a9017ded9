"""Reads a yard list in the way in which it was read before, for a plan or for a ledger."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option, joined
from railpull._model.names import first_few
from railpull._model.yard import Notice
from railpull._read.cells.decoding import decodes
from railpull._read.cells.formats import open_book, sheets_to_try
from railpull._read.cells.source import Source
from railpull._read.layouts.choice import LayoutFinder
from railpull._read.settings import Flags, reading_of
from railpull._read.tables.headers import parse_columns
from railpull._read.yard import Inventory, ReadOptions, read_inventory

_OF_SHEETS = ("several sheets", "sheets as tracks")  # kinds of notice
_NEWER_SHEET = (
    "{file}: the last list came from the sheet {sheet}, but there is also {others} now. "
    "Give {new} if that is the newer list, or else {old}."
)


def read_as_planned(
    source: Source, planned: Flags, given: Mapping[str, Any]
) -> tuple[Inventory, ReadOptions]:
    """Reads a list by a plan's settings. `given` are arguments of `read_yard`, and they win.

    The file may be another than the plan's. So a sheet, header or encoding that it does not have is
    passed over. A sheet that it does have is never passed over, whatever stands on it.
    """
    own = reading_of(merged(source, planned, {}))
    notices = []
    while True:
        columns = own.get("columns", {}) | parse_columns(given.get("columns"))
        options = ReadOptions(**{**own, **given, "columns": columns})
        try:
            inventory = read_inventory(source, options)
        except InputError as error:
            if "sheet" in own.keys() - given.keys() and (others := _instead(source, options)):
                sheet = own.pop("sheet")
                if len(others) > 1:
                    notices.append(_other_sheet(source, sheet))
            elif own.get("columns") and "column" in error.options:
                notices.append(_other_columns(source, own.pop("columns")))
            else:
                raise
        else:
            yard = replace(inventory.yard, warnings=(*notices, *inventory.yard.warnings))
            return inventory._replace(yard=yard), options


def read_as_before(
    source: Source, before: Flags, given: Flags, sheets: Sequence[str] | None = None
) -> Inventory:
    """Reads a newer list by the settings of the last one. The flags that are `given` win.

    `sheets` are those that the last file had, if they are known. A remark about other sheets is
    not repeated while they stay the same. If the sheet is only remembered, and the workbook has
    gained another like it, the list is refused: it would be yesterday's.
    """
    flags = merged(source, before, given)
    used = {
        key: before[key] for key in before if key in flags and (key not in given or key == "column")
    }
    said = Message("It was read as the last list was, with {options}.", options=as_options(used))
    try:
        inventory = read_inventory(source, ReadOptions(**reading_of(flags)))
    except InputError as error:
        if not used:
            raise
        remedy = Message(" For a new layout, give {option}.", option=Option("afresh", True))
        raise InputError(error.message + "\n" + said + remedy) from error
    warnings = [Notice("as before", said)] if used else []
    if "sheet" in used and (newer := _sheets_like(inventory, flags, sheets or ())):
        message = Message(
            _NEWER_SHEET,
            file=source.name,
            sheet=inventory.grid.sheet,
            others=first_few(newer),
            new=Option("sheet", newer[-1]),
            old=Option("sheet", inventory.grid.sheet),
        )
        if sheets is not None:
            raise InputError(message)
        warnings.append(Notice("newer sheet", message))
    is_known = sheets is not None and {*sheets} == {*filter(None, inventory.book.sheets)}
    warnings += [n for n in inventory.yard.warnings if not (is_known and n.kind in _OF_SHEETS)]
    return inventory._replace(yard=replace(inventory.yard, warnings=tuple(warnings)))


def merged(source: Source, before: Flags, given: Flags) -> dict[str, Any]:
    """Lays the given flags over remembered ones, but for an encoding that cannot be the file's."""
    columns = parse_columns([*before.get("column", ()), *given.get("column", ())])
    flags = {**before, **given, "column": [f"{role}={name}" for role, name in columns.items()]}
    if (
        before.get("encoding")
        and "encoding" not in given
        and not may_be_in(source.data, before["encoding"])
    ):
        del flags["encoding"]
    return {key: value for key, value in flags.items() if value}


def as_options(flags: Flags) -> Message:
    options = [
        Option(key, value)
        for key, values in flags.items()
        for value in (values if isinstance(values, list | tuple) else [values])
    ]
    return joined(" ", (Message("{option}", option=option) for option in options))


def _sheets_like(inventory: Inventory, flags: Flags, known: Sequence[str]) -> list[str]:
    """Returns the new sheets that read as a yard list too."""
    book, found = inventory.book, []
    wanted = ReadOptions(**reading_of(flags)).wanted()
    for name in book.sheets:
        if name not in (inventory.grid.sheet, *known, *book.hidden):
            with contextlib.suppress(InputError):
                if next(LayoutFinder(book, name, wanted).layouts(), None):
                    found.append(name)
    return found


def may_be_in(data: bytes, encoding: str) -> bool:
    """Whether a file may be in this encoding. What makes sense as UTF-8 is hardly anything else."""
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        return False  # the file says itself what it is in
    return decodes(data, encoding) and (b"\0" in data or not decodes(data, "utf-8"))


def _instead(source: Source, options: ReadOptions) -> list[str]:
    """The file's sheets, if the one in the options is not among them."""
    book = open_book(source, options.encoding, options.wanted().words())
    try:
        sheets_to_try(book, options.sheet)
    except InputError:
        return list(book.sheets)
    return []


def _other_sheet(source: Source, sheet: str) -> Notice:
    said = "{file} has no sheet {sheet}, from which the plan was made. Choose one with {option}."
    return Notice("plan", Message(said, file=source.name, sheet=sheet, option=Option("sheet")))


def _other_columns(source: Source, columns: Mapping[str, str]) -> Notice:
    named = ", ".join(f"{role}={header}" for role, header in columns.items())
    said = "{file} lacks columns that were named for the plan ({named}). Its own headers are used."
    return Notice("plan", Message(said, file=source.name, named=named))
