"""Reads a yard list again in the way in which it was read for a plan."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.yard import Notice
from railpull._read.cells.decoding import decodes
from railpull._read.cells.formats import open_book, sheets_to_try
from railpull._read.cells.source import Source
from railpull._read.settings import Flags, reading_of
from railpull._read.tables.headers import parse_columns
from railpull._read.yard import Inventory, ReadOptions, read_inventory


def read_as_planned(
    source: Source, planned: Flags, given: Mapping[str, Any]
) -> tuple[Inventory, ReadOptions]:
    """`planned` are the plan's settings. `given` are arguments of `read_yard`, and they win.

    The file may be another than the plan's. So a sheet, header or encoding that it does not have
    is passed over. A sheet that it does have is never passed over, whatever stands on it.
    """
    own = reading_of(planned)
    if "encoding" in own and not may_be_in(source.data, own["encoding"]):
        del own["encoding"]
    notices = []
    while True:
        columns = own.get("columns", {}) | parse_columns(given.get("columns"))
        options = ReadOptions(**{**own, **given, "columns": columns})
        try:
            inventory = read_inventory(source, options)
        except InputError as error:
            if "sheet" in own.keys() - given.keys() and (others := _instead(source, options)):
                sheet = own.pop("sheet")
                notices += [_other_sheet(source, sheet)] * (len(others) > 1)
            elif own.get("columns") and "column" in error.options:
                notices.append(_other_columns(source, own.pop("columns")))
            else:
                raise
        else:
            yard = replace(inventory.yard, warnings=(*notices, *inventory.yard.warnings))
            return inventory._replace(yard=yard), options


def may_be_in(data: bytes, encoding: str) -> bool:
    """Bytes beyond ASCII that make sense as UTF-8 are hardly ever anything else."""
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
