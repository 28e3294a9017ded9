"""The tables of a web page, one under another, with each heading between them as a row."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from lxml import etree

from railpull._model.errors import InputError
from railpull._read.cells import limits
from railpull._read.cells.grid import Book, place_of
from railpull._read.cells.parsing import SheetBuilder, count

_UNSEEN = ("script", "style", "title", "template", "xml", "select", "button", "comment")
_BREAKS = ("br", "p", "div", "li", "h1", "h2", "h3", "h4", "h5", "h6", "caption", "table", "body")
_STRUCK = re.compile(r"text-decoration[^;:]{0,9}:[^;]{0,40}line-through", re.IGNORECASE)
_HIDDEN = re.compile(r"display ?: ?none", re.IGNORECASE)
_CLASS = re.compile(r"\.([\w-]{1,60})\s{0,20}\{([^{}]{0,2000})\}")
_PAGE_END = re.compile(r"</(?:html|body)\s*>", re.IGNORECASE)  # older parsers stop there
_PARENTS = {"td": ("tr", "table"), "th": ("tr", "table"), "tr": ("tbody", "thead", "table")}
_WIDEST = 1_000


class _Element(NamedTuple):
    """An open tag, with how the text in it is shown."""

    tag: str
    struck: bool = False
    hidden: bool = False
    unseen: bool = False


def open_web_table(file: str, page: str, encoding: str) -> Book:
    if page.count("<tr") + page.count("<TR") > limits.PARSED_ROWS:
        raise limits.too_many_rows(file, limits.PARSED_ROWS)
    reader = _PageReader(file)
    parser = etree.HTMLParser(target=reader, encoding="utf-8", no_network=True)
    try:
        parser.feed(_PAGE_END.sub("", page).encode("utf-8", "replace"))
        parser.close()
    except etree.LxmlError as error:
        raise InputError(f"{file} is a damaged web page ({error}). Export it again.") from None
    if not reader.has_table:
        raise InputError(f"{file} is a web page with no table. Save the list as CSV or xlsx.")
    grid = reader.sheet.grid(place_of(file))
    return Book(file, "html", {"": grid.itself}, encoding)


class _PageReader:
    """Takes the events of lxml's parser. A new cell or row ends the tags that it left open."""

    def __init__(self, file: str) -> None:
        self.sheet, self.has_table = SheetBuilder(file), False
        self._styles: dict[str, str] = {}  # by class
        self._open = [_Element("")]
        self._number, self._column = 0, 0
        self._taken: dict[int, int] = {}  # the last row that a cell from above takes, by column
        self._cell: dict[str, str] | None = None
        self._texts: list[str] = []
        self._css: list[str] = []
        self._struck = self._is_hidden = False  # of the cell

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        classes = attributes.get("class", "").split()
        style = ";".join([attributes.get("style", ""), *(self._styles.get(c, "") for c in classes)])
        _, struck, hidden, unseen = self._parent(tag)
        struck = struck or tag in ("s", "strike", "del") or bool(style and _STRUCK.search(style))
        hidden = hidden or "hidden" in attributes or bool(style and _HIDDEN.search(style))
        self._open.append(_Element(tag, struck, hidden, unseen or tag in _UNSEEN))
        if tag == "tr":
            self._end_cell()
            self._number, self._column, self.has_table = self._number + 1, 0, True
            if hidden:
                self.sheet.hidden_rows.add(self._number)
        elif tag in ("td", "th"):
            self._end_cell()
            self._cell, self._is_hidden = dict(attributes), hidden
        elif tag in _BREAKS:
            self._break()

    def _parent(self, tag: str) -> _Element:
        if self._open[-1].tag in (parents := _PARENTS.get(tag, ())) or not parents:
            return self._open[-1]
        return next((one for one in reversed(self._open) if one.tag in parents), self._open[-1])

    def data(self, text: str) -> None:
        _, struck, hidden, unseen = self._open[-1]
        if unseen:
            self._css.append(text)
        elif self._is_hidden or not hidden:  # a hidden part of a cell is a sort key or a tip
            self._texts.append(text)
            self._struck |= struck and not text.isspace()

    def end(self, tag: str) -> None:
        if tag in ("td", "th"):
            self._end_cell()
        elif tag in _BREAKS:
            self._break()
        elif tag in _UNSEEN:
            self._styles.update(_CLASS.findall("".join(self._css)) if tag == "style" else ())
            self._css = []
        if tag == "table":
            self._taken = {}
        if len(self._open) > 1:
            self._open.pop()

    def close(self) -> None:
        self._end_cell()

    def _break(self) -> None:
        if self._cell is None:
            self._end_cell()
        else:
            self._texts.append(" ")

    def _end_cell(self) -> None:
        """Words outside any cell get a row of their own."""
        cell, text, struck = self._cell, " ".join("".join(self._texts).split()), self._struck
        self._cell, self._texts, self._struck = None, [], False
        if cell is None:
            self._number += bool(text)
            self.sheet.put(self._number, 0, text)
            return
        self._number = self._number or 1
        while self._taken.get(self._column, 0) >= self._number:
            self._column += 1
        rows, columns = count(cell, "rowspan"), min(count(cell, "colspan") or 1, _WIDEST)
        self.sheet.put(self._number, self._column, text, struck)
        self.sheet.merge(self._number, self._column, rows)
        if rows > 1 and self._column < _WIDEST:
            spanned = range(self._column, self._column + columns)
            self._taken |= dict.fromkeys(spanned, self._number + rows - 1)
        self._column += columns
