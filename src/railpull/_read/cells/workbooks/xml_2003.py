"""The XML Spreadsheet of Excel 2003, which many programs export under the name of an xls."""

import datetime
from dataclasses import replace
from typing import Any
from xml.parsers.expat import ExpatError

from railpull._model.errors import InputError
from railpull._read.cells import limits
from railpull._read.cells.grid import UNSAVED_FORMULA, Book, is_error
from railpull._read.cells.parsing import Attributes, SheetBuilder, XmlReader, book_of, count
from railpull._read.cells.workbooks.number_formats import shown


def open_xml_2003(file: str, document: str, encoding: str) -> Book:
    if document.count("</Row>") + document.count("</ss:Row>") > limits.PARSED_ROWS:
        raise limits.too_many_rows(file, limits.PARSED_ROWS)
    reader = _WorkbookReader(file)
    try:
        reader.read([document.lstrip()])
    except (ExpatError, ValueError) as error:
        raise InputError(f"{file} is not valid XML: {error}. Export it again.") from None
    return replace(book_of(file, "xml", reader.sheets, reader.hidden), encoding=encoding)


class _WorkbookReader(XmlReader):
    def __init__(self, file: str) -> None:
        super().__init__(file)
        self.sheets: dict[str, SheetBuilder] = {}
        self.hidden: set[str] = set()
        self._name = self._style = self._row_style = ""
        self._struck_styles: set[str] = set()
        self._formats: dict[str, str] = {}
        self._sheet = SheetBuilder(file)
        self._number, self._column, self._last_number = 0, -1, 0
        self._cell: Attributes = {}
        self._kind: str | None = None  # of the cell's data, once it has some
        self._texts: list[str] = []
        self._taking = self._in_comment = self._struck = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "Cell":
            self._column = max(count(attributes, "Index", self._column + 2) - 1, 0)
            self._cell, self._kind, self._texts, self._struck = attributes, None, [], False
        elif tag == "Data" and not self._in_comment:
            self._kind, self._taking = attributes.get("Type", "String"), True
        elif tag == "Row":
            self._number, self._column = count(attributes, "Index", self._last_number + 1) or 1, -1
            self._last_number = self._number + count(attributes, "Span", 0)
            self._row_style = attributes.get("StyleID", "")
            if attributes.get("Hidden") == "1":
                self._sheet.hidden_rows.add(self._number)
        elif tag == "S":
            self._struck |= self._taking
        elif tag == "Comment":
            self._in_comment = True
        else:
            self._start_outside_rows(tag, attributes)

    def _start_outside_rows(self, tag: str, attributes: Attributes) -> None:
        if tag == "Worksheet":
            self._name, self._last_number = attributes.get("Name", ""), 0
            self._sheet = self.sheets[self._name] = SheetBuilder(self.file, self._sheet.cells)
        elif tag == "Visible":
            self._texts, self._taking = [], True
        elif tag == "Style":
            self._style = attributes.get("ID", "")
        elif tag == "Font" and attributes.get("StrikeThrough") == "1":
            self._struck_styles.add(self._style)
        elif tag == "NumberFormat":
            code = attributes.get("Format", "")
            self._formats[self._style] = "0.00" if code == "Fixed" else code

    def text(self, text: str) -> None:
        if self._taking:
            self._texts.append(text)

    def end(self, tag: str) -> None:
        if tag in ("Data", "Visible", "Comment"):
            self._taking = False
            self._in_comment &= tag != "Comment"
            if tag == "Visible" and "Hidden" in "".join(self._texts):
                self.hidden.add(self._name)
        elif tag == "Cell":
            style = self._cell.get("StyleID", self._row_style)
            struck = self._struck or style in self._struck_styles
            self._sheet.put(self._number, self._column, self._value(style), struck)
            self._sheet.merge(self._number, self._column, count(self._cell, "MergeDown", 0) + 1)
            self._column += count(self._cell, "MergeAcross", 0)

    def _value(self, style: str) -> Any:
        text = "".join(self._texts)
        if self._kind is None:
            return UNSAVED_FORMULA if "Formula" in self._cell else ""
        if self._kind == "Error":
            return text if is_error(text) else "#ERROR!"
        try:
            if self._kind == "Number":
                return shown(float(text), self._formats.get(style, ""))
            return datetime.datetime.fromisoformat(text) if self._kind == "DateTime" else text
        except ValueError:
            return text
