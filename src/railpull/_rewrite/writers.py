"""Chooses how the new list is written: in its own file, or as values in one of another format."""

from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import NamedTuple

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._read.cells.grid import Book, Row
from railpull._read.tables.car_rows import ListEntry
from railpull._read.yard import Inventory
from railpull._rewrite.edit import SheetEdit
from railpull._rewrite.listing import ListFile, Listing
from railpull._rewrite.text_files import edited_json, edited_lines
from railpull._rewrite.values import as_csv, as_workbook, edited_values, plain_rows

_TEXT, _WORKBOOK = (".csv", ".txt", ".tsv"), (".xlsx", ".xlsm")
# The formats that are edited in place, each with the endings that such a file may have.
_ENDINGS = {"csv": _TEXT, "fixed-width": (".txt", ".prn"), "json": (".json",), "xlsx": _WORKBOOK}
_NOT_WRITTEN = {"xls": "xls", "ods": "ods", "html": "a web table", "xml": "Excel 2003 XML"}
_ONLY_VALUES = "it has the values of {file}, but not its formulas, comments, formatting or hiding."
_PLAIN = "the new list is a plain table: it keeps each car's cells, but no layout or other rows."
_NO_TRACKS = (
    "it lacks the list of tracks in {file}, with their room and their rules. From now on, give "
    "that list with {option}."
)


class Draft(NamedTuple):
    data: bytes
    losses: list[str]
    in_place: bool = True  # so that its cells stand as in the old file
    keeps_sheets: bool = True  # under their names
    keeps_totals: bool = True
    calculated_rows: frozenset[int | None] = frozenset()  # with formulas, by their old numbers


def own_ending(inventory: Inventory) -> str:
    """Returns the ending of the format that keeps the most of the file."""
    book = inventory.book
    endings, own = _ENDINGS.get(book.format, (".xlsx",)), PurePath(book.file).suffix.lower()
    return own if own in endings and book.format != "csv" else endings[0]


def drafts(old: ListFile, edits: Mapping[Listing, SheetEdit], name: str) -> Iterator[Draft]:
    """Yields the ways to write a file of this name, first the one that keeps the most."""
    inventory = old.inventory
    book, ending = inventory.book, PurePath(name).suffix.lower()
    if _is_in_place(book, ending):
        yield from _in_place(old, edits, ending)
    elif not can_be_plain(name):
        endings = " or ".join(dict.fromkeys((own_ending(inventory), ".csv", ".xlsx")))
        kind = _NOT_WRITTEN.get(book.format)
        why = f"{kind} is only read, so " if kind else ""
        said = f"Cannot write {name}: {why}the name of the new list must end in {endings}."
        raise InputError(said + _advice(inventory))
    if ending == ".xlsx":
        yield _values_as_workbook(inventory, edits)
    elif ending in _TEXT and book.format != "csv":
        yield _values_as_csv(inventory, edits)


def can_be_plain(name: str) -> bool:
    return PurePath(name).suffix.lower() in (*_TEXT, ".xlsx")


def plain_draft(inventory: Inventory, wanted: Mapping[str, list[ListEntry]], name: str) -> Draft:
    """Returns a new file with a row for each car, under the list's own headers."""
    book, tracks = inventory.book, inventory.track_sheet
    sheets, losses = {"Yard": plain_rows(inventory, wanted)}, [_PLAIN]
    is_workbook = PurePath(name).suffix.lower() == ".xlsx"
    if tracks and is_workbook and book.format != "json":
        sheets["Tracks"] = edited_values(dict(book.sheets[tracks]().rows()), SheetEdit())
    elif tracks is not None:
        losses.append(Message(_NO_TRACKS, file=book.file, option=Option("tracks")))
    data = as_workbook(sheets) if is_workbook else as_csv(sheets["Yard"])
    return Draft(data, losses, in_place=False, keeps_sheets=False, keeps_totals=False)


def _is_in_place(book: Book, ending: str) -> bool:
    """Programs give their text files many endings, such as .rpt or .dat, or none."""
    is_own = ending == PurePath(book.file).suffix.lower() and ending not in (*_WORKBOOK, ".json")
    is_text = book.format in ("csv", "fixed-width")
    return ending in _ENDINGS.get(book.format, ()) or (is_text and is_own)


def _in_place(old: ListFile, edits: Mapping[Listing, SheetEdit], ending: str) -> Iterator[Draft]:
    book, source = old.inventory.book, old.source
    by_sheet = {listing.sheet: edit for listing, edit in edits.items()}
    if book.format == "xlsx":
        from railpull._rewrite.xlsx.workbook import UNUSUAL, edited_workbook

        try:
            new = edited_workbook(source.data, by_sheet, macros=ending == ".xlsm")
        except UNUSUAL:
            return
        yield Draft(new.data, new.losses, calculated_rows=new.calculated_rows)
    else:
        edited = edited_json if book.format == "json" else edited_lines
        yield Draft(edited(source, *_first(edits)), [])


def _values_as_workbook(inventory: Inventory, edits: Mapping[Listing, SheetEdit]) -> Draft:
    book = inventory.book
    if book.format in ("csv", "fixed-width", "json"):
        data = as_workbook({"Yard": _values(*_first(edits))})
        return Draft(data, [*_other_sheets(inventory)], in_place=False, keeps_sheets=False)
    edited = {listing.sheet: _values(listing, edit) for listing, edit in edits.items()}
    sheets = {
        name: edited[name] if name in edited else edited_values(dict(grid().rows()), SheetEdit())
        for name, grid in book.sheets.items()
    }
    lost = _ONLY_VALUES.format(file=book.file) + _advice(inventory)
    return Draft(as_workbook(sheets), [lost], in_place=False)


def _values_as_csv(inventory: Inventory, edits: Mapping[Listing, SheetEdit]) -> Draft:
    losses = [*_other_sheets(inventory)]
    if inventory.book.format not in ("fixed-width", "json"):
        remedy = _advice(inventory) or f" Write {own_ending(inventory)} to keep them."
        losses.append(_ONLY_VALUES.format(file=inventory.book.file) + remedy)
    return Draft(as_csv(_values(*_first(edits))), losses, in_place=False)


def _first(edits: Mapping[Listing, SheetEdit]) -> tuple[Listing, SheetEdit]:
    return next(iter(edits.items()))


def _values(listing: Listing, edit: SheetEdit) -> Iterator[Row]:
    one_of_each_table = {entry.table.start: entry for entry in listing.entries}.values()
    read = {column for entry in one_of_each_table for column in listing.columns_with_role(entry)}
    return edited_values(listing.rows, edit, read)


def _other_sheets(inventory: Inventory) -> Iterator[str]:
    reading = inventory.yard.reading
    if reading and (len(reading.sheets) > 1 or inventory.layout == "nested"):
        kept = reading.sheet or "the cars"
        yield f"it holds only {kept}. Write {own_ending(inventory)} to keep the rest."


def _advice(inventory: Inventory) -> str:
    book = inventory.book
    if book.format not in _NOT_WRITTEN:
        return ""
    return f" To keep everything, save {book.file} as .xlsx, and apply the plan to that."
