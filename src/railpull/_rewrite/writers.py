"""Chooses how the new list is written: in its own file, or as values in one of another format."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import PurePath
from typing import NamedTuple

from railpull._model.errors import InputError
from railpull._read.cells.grid import Book, Row
from railpull._read.tables.car_rows import Entry
from railpull._read.yard import Inventory
from railpull._rewrite.edit import Edit
from railpull._rewrite.formats import values
from railpull._rewrite.formats.delimited import Delimited
from railpull._rewrite.formats.fixed_width import FixedWidth
from railpull._rewrite.formats.jsonfile import edited_json
from railpull._rewrite.formats.lines import edited_lines
from railpull._rewrite.formats.plain_table import plain_rows
from railpull._rewrite.listing import ListFile, Listing

_TEXT, _WORKBOOK = (".csv", ".txt", ".tsv"), (".xlsx", ".xlsm")
# The formats that are edited in place, each with the endings that such a file may have.
_ENDINGS = {"csv": _TEXT, "fixed-width": (".txt", ".prn"), "json": (".json",), "xlsx": _WORKBOOK}
_NOT_WRITTEN = {"xls": "xls", "ods": "ods", "html": "a web table", "xml": "Excel 2003 XML"}
_ONLY_VALUES = "it has the values of {file}, but not its formulas, comments, formatting or hiding."


class SheetEdit(NamedTuple):
    listing: Listing
    edit: Edit


class Draft(NamedTuple):
    data: bytes
    losses: list[str]
    in_place: bool = True  # so that its cells stand as in the old file
    keeps_sheets: bool = True  # under their names
    keeps_totals: bool = True
    calculated_rows: frozenset[int | None] = frozenset()  # with formulas, by their old numbers


def own_ending(inventory: Inventory) -> str:
    """The ending of the form that keeps the most of the file."""
    book = inventory.book
    endings, own = _ENDINGS.get(book.format, (".xlsx",)), PurePath(book.file).suffix.lower()
    return own if own in endings and book.format != "csv" else endings[0]


def drafts(old: ListFile, edits: Sequence[SheetEdit], name: str) -> Iterator[Draft]:
    """The ways to write a file of this name, with the one that keeps the most first."""
    inventory = old.inventory
    book, ending = inventory.book, PurePath(name).suffix.lower()
    if _is_in_place(book, ending):
        yield from _in_place(old, edits, ending)
    elif ending not in (*_TEXT, ".xlsx"):
        endings = " or ".join(dict.fromkeys((own_ending(inventory), ".csv", ".xlsx")))
        kind = _NOT_WRITTEN.get(book.format)
        why = f"{kind} is only read, so " if kind else ""
        said = f"Cannot write {name}: {why}the name of the new list must end in {endings}."
        raise InputError(said + _advice(inventory))
    if ending == ".xlsx":
        yield _values_as_workbook(inventory, edits)
    elif ending in _TEXT and book.format != "csv":
        yield _values_as_csv(inventory, edits)


def plain_draft(
    inventory: Inventory, wanted: Mapping[str, list[Entry]], name: str
) -> Iterator[Draft]:
    """The last resort, if too little is left to show the layout, or a CSV cannot hold it."""
    ending, rows = PurePath(name).suffix.lower(), plain_rows(inventory, wanted)
    if inventory.layout != "table" and ending in (*_TEXT, ".xlsx"):
        data = values.as_workbook({"Yard": rows}) if ending == ".xlsx" else values.as_csv(rows)
        lost = f"it has a row for each car, and nothing else of {inventory.book.file}."
        yield Draft(data, [lost], in_place=False, keeps_sheets=False, keeps_totals=False)


def _is_in_place(book: Book, ending: str) -> bool:
    """Programs give their text files many endings, such as .rpt or .dat, or none."""
    is_own = ending == PurePath(book.file).suffix.lower() and ending not in (*_WORKBOOK, ".json")
    is_text = book.format in ("csv", "fixed-width")
    return ending in _ENDINGS.get(book.format, ()) or (is_text and is_own)


def _in_place(old: ListFile, edits: Sequence[SheetEdit], ending: str) -> Iterator[Draft]:
    book, source, first = old.inventory.book, old.source, edits[0]
    by_sheet = {listing.sheet: edit for listing, edit in edits}
    if book.format == "xlsx":
        from railpull._rewrite.xlsx.workbook import UNUSUAL, edited_workbook

        try:
            new = edited_workbook(source.data, by_sheet, macros=ending == ".xlsm")
        except UNUSUAL:
            return
        yield Draft(new.data, new.losses, calculated_rows=new.calculated_rows)
    elif book.format == "json":
        yield Draft(edited_json(source, first.listing, first.edit), [])
    else:
        form = Delimited(book.separator) if book.separator else FixedWidth(book.spans)
        yield Draft(edited_lines(book, source, first.listing.rows, first.edit, form), [])


def _values_as_workbook(inventory: Inventory, edits: Sequence[SheetEdit]) -> Draft:
    book = inventory.book
    if book.format in ("csv", "fixed-width", "json"):
        data = values.as_workbook({"Yard": _values(edits[0])})
        return Draft(data, [*_other_sheets(inventory)], in_place=False, keeps_sheets=False)
    edited = {own.listing.sheet: own for own in edits}
    sheets = {
        name: _values(edited[name])
        if name in edited
        else values.edited_values(dict(grid().rows()), Edit())
        for name, grid in book.sheets.items()
    }
    lost = _ONLY_VALUES.format(file=book.file) + _advice(inventory)
    return Draft(values.as_workbook(sheets), [lost], in_place=False)


def _values_as_csv(inventory: Inventory, edits: Sequence[SheetEdit]) -> Draft:
    losses = [*_other_sheets(inventory)]
    if inventory.book.format not in ("fixed-width", "json"):
        remedy = _advice(inventory) or f" Write {own_ending(inventory)} to keep them."
        losses.append(_ONLY_VALUES.format(file=inventory.book.file) + remedy)
    return Draft(values.as_csv(_values(edits[0])), losses, in_place=False)


def _values(own: SheetEdit) -> Iterator[Row]:
    listing = own.listing
    firsts = {entry.table.start: entry for entry in listing.entries}.values()
    read = {
        cell.column for e in firsts for role in e.table.columns for cell in listing.cells(e, role)
    }
    return values.edited_values(listing.rows, own.edit, read)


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
