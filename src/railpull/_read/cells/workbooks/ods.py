"""An ods. It keeps the text of each cell as it is shown, and repeats rows and cells by count."""

import datetime
import zipfile
from collections.abc import Iterator
from typing import Any

from railpull._read.cells import limits
from railpull._read.cells.grid import UNSAVED_FORMULA, Book, is_error
from railpull._read.cells.parsing import Attributes, SheetBuilder, XmlReader, book_of, count
from railpull._read.cells.workbooks.number_formats import if_more_than

_CELLS = ("table-cell", "covered-table-cell")
_ASIDES = ("annotation", "frame", "custom-shape", "shapes")  # text in them is not the cell's
_ROW_END = b"</table:table-row>"
_WIDEST = 16_384  # as in any spreadsheet program


def open_ods(file: str, archive: zipfile.ZipFile) -> Book:
    def pieces() -> Iterator[bytes]:
        with archive.open("content.xml") as stream:
            yield from iter(lambda: stream.read(2**20), b"")

    rows, cells, tail = 0, 0, b""
    for piece in pieces():  # counting is many times quicker than parsing
        rows += (tail + piece).count(_ROW_END)
        tail = piece[1 - len(_ROW_END) :]
        cells += piece.count(b"<table:table-cell")
        if rows > limits.PARSED_ROWS:
            raise limits.too_many_rows(file, limits.PARSED_ROWS)
        if cells > limits.CELLS:
            raise limits.too_many_cells(file)
    reader = _ContentReader(file)
    reader.read(pieces())
    return book_of(file, "ods", reader.sheets, reader.hidden)


class _ContentReader(XmlReader):
    def __init__(self, file: str) -> None:
        super().__init__(file)
        self.sheets: dict[str, SheetBuilder] = {}
        self.hidden: set[str] = set()
        self._style = ""  # the one that is being defined
        self._struck_styles: set[str] = set()
        self._hidden_styles: set[str] = set()
        self._sheet = SheetBuilder(file)
        self._column_styles: list[str] = []
        self._row: Attributes = {}
        self._number, self._column, self._asides = 1, 0, 0
        self._cell: Attributes = {}
        self._texts: list[str] | None = None  # until the cell shows a paragraph
        self._struck = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if self._asides or tag in _ASIDES:
            self._asides += tag in _ASIDES
        elif tag in _CELLS:
            self._cell, self._texts = attributes, None
            self._struck = bool(self._struck_styles) and self._cell_style() in self._struck_styles
        elif tag in ("p", "s", "tab", "line-break"):
            self._texts = [] if self._texts is None else self._texts
            self._texts.append("\n" if tag in ("p", "line-break") else " ")
        elif tag == "span":
            self._struck |= attributes.get("style-name") in self._struck_styles
        elif tag == "table-row":
            self._row, self._column = attributes, 0
        else:
            self._start_outside_rows(tag, attributes)

    def _start_outside_rows(self, tag: str, attributes: Attributes) -> None:
        if tag == "table":
            name = attributes.get("name", "")
            self._sheet = self.sheets[name] = SheetBuilder(self.file, self._sheet.cells)
            self._number, self._column_styles = 1, []
            if attributes.get("style-name") in self._hidden_styles:
                self.hidden.add(name)
        elif tag == "table-column":
            times = min(
                count(attributes, "number-columns-repeated"), _WIDEST - len(self._column_styles)
            )
            self._column_styles += [attributes.get("default-cell-style-name", "")] * times
        elif tag == "style":
            self._style = attributes.get("name", "")
        elif (
            tag == "text-properties" and attributes.get("text-line-through-style", "none") != "none"
        ):
            self._struck_styles.add(self._style)
        elif tag == "table-properties" and attributes.get("display") == "false":
            self._hidden_styles.add(self._style)

    def text(self, text: str) -> None:
        if self._texts is not None and not self._asides:
            self._texts.append(text)

    def end(self, tag: str) -> None:
        if self._asides:
            self._asides -= tag in _ASIDES
        elif tag in _CELLS:
            self._end_cell(covered=tag != "table-cell")
        elif tag == "table-row":
            self._number += count(self._row, "number-rows-repeated")

    def _cell_style(self) -> str:
        of_column = "".join(self._column_styles[self._column : self._column + 1])
        return self._cell.get("style-name") or self._row.get("default-cell-style-name") or of_column

    def _end_cell(self, covered: bool) -> None:
        cell, first = self._cell, self._column
        self._column += count(cell, "number-columns-repeated")
        value, self._texts = "" if covered else _value(cell, self._texts), None
        if value == "":
            return
        rows = count(self._row, "number-rows-repeated")
        if rows > limits.SHEET_ROWS:
            raise limits.too_many_rows(self.file, limits.SHEET_ROWS)
        if self._column > _WIDEST or rows * self._column > limits.CELLS:
            raise limits.too_many_cells(self.file)
        for number in range(self._number, self._number + rows):
            for column in range(first, self._column):
                self._sheet.put(number, column, value, self._struck)
            if self._row.get("visibility", "visible") != "visible":
                self._sheet.hidden_rows.add(number)
        self._sheet.merge(self._number, first, count(cell, "number-rows-spanned"))


def _value(cell: Attributes, texts: list[str] | None) -> Any:
    text = "".join(texts or ()).strip()
    if is_error(text) and text.strip("#"):  # ### only says that the column is too narrow
        return text
    if "value" in cell:
        return if_more_than(float(cell["value"]), text)
    if "boolean-value" in cell:
        return cell["boolean-value"] == "true"
    if "date-value" in cell:
        try:
            return datetime.datetime.fromisoformat(cell["date-value"])
        except ValueError:
            return text
    if "formula" in cell and "value-type" not in cell and texts is None:
        return UNSAVED_FORMULA
    return cell.get("string-value") or text or cell.get("time-value", "")
