"""Carries out an edit in a CSV file, a printed report or JSON, and keeps the rest of the text."""

import codecs
import json
import re
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import pairwise
from operator import getitem
from typing import Any

from railpull._files import guarded
from railpull._model.errors import InputError
from railpull._model.names import name_key
from railpull._read.cells.fixed_width import FILLER, as_printed
from railpull._read.cells.grid import text
from railpull._read.cells.jsonfile import parse_json, tables
from railpull._read.cells.source import Source, open_text
from railpull._read.values.track_labels import labelled
from railpull._report.text import width
from railpull._rewrite.edit import SheetEdit, Written
from railpull._rewrite.listing import Listing
from railpull._rewrite.values import NewRow, new_rows, value_of

_INDENT = re.compile(r"\n([ \t]+)")

_RowsWithValues = list[tuple[NewRow, list[Any]]]


def edited_lines(source: Source, listing: Listing, edit: SheetEdit) -> bytes:
    """Lines that do not change stay as they were, byte for byte."""
    book = listing.inventory.book
    assert book.encoding
    form = _Delimited(book.separator) if book.separator else _FixedWidth(book.spans)
    lines = open_text(source, book.encoding).readlines()
    starts = [*listing.rows, len(lines) + 1]
    old = {start: "".join(lines[start - 1 : stop - 1]) for start, stop in pairwise(starts)}
    cells = {number: form.split(line.rstrip("\r\n")) for number, line in old.items()}
    out = lines[: starts[0] - 1]
    usual_end = lines[0][len(lines[0].rstrip("\r\n")) :] or "\n"
    for row in new_rows(cells, edit):
        line = old[row.number]
        if row.changed:
            bare = line.rstrip("\r\n")
            contents = [c if isinstance(c, Written) else value_of(cells, c) for c in row.contents]
            line = form.join(contents, bare) + line[len(bare) :]
        if out and not out[-1].endswith(("\r", "\n")):
            out.append(usual_end)
        out.append(line)
    return _encoded("".join(out), book.encoding, source)


def _encoded(content: str, encoding: str, source: Source) -> bytes:
    """Uses the source's encoding and order of bytes."""
    if encoding == "utf-16" and source.data.startswith(codecs.BOM_UTF16_BE):
        return codecs.BOM_UTF16_BE + content.encode("utf-16-be")
    try:
        return content.encode(encoding)
    except UnicodeEncodeError as error:
        raise InputError(
            f'{source.name} is in {encoding}, which has no "{content[error.start]}". '
            "Save it as CSV UTF-8, or write the new list as .xlsx."
        ) from None


class _Delimited:
    """Splits and joins the lines of a CSV file. Cells move with their quotes."""

    def __init__(self, separator: str) -> None:
        self._separator = separator
        self._field = re.compile(rf'(?: *"(?:[^"]|"")*")?[^{re.escape(separator)}]*')

    def split(self, line: str) -> list[str]:
        fields, at = [], 0
        while at <= len(line) and (found := self._field.match(line, at)):
            fields.append(found[0])
            at = found.end() + 1
        return fields

    def join(self, cells: Sequence[str | Written], like: str) -> str:
        return self._separator.join(c if isinstance(c, str) else self._quoted(c) for c in cells)

    def _quoted(self, written: Written) -> str:
        cell = guarded(text(written.value))
        is_plain = self._separator not in cell and '"' not in cell
        return cell if is_plain else '"' + cell.replace('"', '""') + '"'


class _FixedWidth:
    """Splits and joins the lines of a printed report. `spans` says where each column stands."""

    def __init__(self, spans: Sequence[slice]) -> None:
        self._spans = spans

    def split(self, line: str) -> list[str]:
        printed = as_printed(line)
        return [printed[span].replace(FILLER, "").rstrip() for span in self._spans]

    def join(self, cells: Sequence[str | Written], like: str) -> str:
        """Lines the cells up with `like`, the old line that the new one replaces or follows."""
        line = ""
        for span, cell, old in zip(self._spans, cells, self.split(like), strict=False):
            line += " " * (span.start - width(line))
            line += cell if isinstance(cell, str) else _lined_up(text(cell.value), old)
        return line.rstrip()


def _lined_up(cell: str, old: str) -> str:
    """A number ends where the old one does, and other text begins where the old does."""
    if cell[:1].isdigit() and old.startswith(" "):
        return cell.rjust(width(old))
    return " " * (len(old) - len(old.lstrip())) + cell


def edited_json(source: Source, listing: Listing, edit: SheetEdit) -> bytes:
    """Keeps the other keys, their order and the indentation."""
    encoding, rows = listing.inventory.book.encoding, listing.rows
    assert encoding
    document = parse_json(source, encoding)
    new = [(row, [value_of(rows, cell) for cell in row.contents]) for row in new_rows(rows, edit)]
    if listing.inventory.layout == "nested":
        _edit_tracks(document, listing, new)
    else:
        _edit_table(tables(document)[listing.sheet], listing, new)
    start = source.data[:4096].decode(encoding, "ignore")
    indent = _INDENT.search(start)
    written = json.dumps(document, indent=indent[1] if indent else 2, ensure_ascii=False) + "\n"
    written = written.encode(encoding, "backslashreplace").decode(encoding)
    return _encoded(written.replace("\n", "\r\n" if "\r\n" in start else "\n"), encoding, source)


def _edit_table(node: Any, listing: Listing, new: _RowsWithValues) -> None:
    kind = listing.inventory.book.sheets[listing.sheet]().kind
    if kind == "sheet":
        node[:] = [values for _, values in new]
        return
    (_, header), *cars = new
    if kind == "lists":
        node.update({track: [] for track in node})
        keys = {text(track): track for track in node}
        for _, (track, car) in cars:
            node.setdefault(keys.get(text(track), str(track)), []).append(car)
    else:
        node[:] = [_record(row, node[row.number - 1], header, values) for row, values in cars]


def _edit_tracks(document: Any, listing: Listing, new: _RowsWithValues) -> None:
    """Each track has its own list of cars, which are records or bare types."""
    (_, header), *cars = new
    lists, old = {}, {}
    for number in list(listing.rows)[1:]:
        origin = listing.inventory.grid.origin(number, 1)
        assert origin
        lists[number] = reduce(getitem, origin.path[:-1], document)
        old[number] = lists[number][origin.path[-1]]
    empty = dict(_empty_lists(document))
    for own in lists.values():
        own.clear()
    for row, values in cars:
        own = lists[row.number]
        if row.new and not row.new.goes_on:
            own = empty.get(name_key(row.new.track), [])  # if there is none, reading back fails
        if isinstance(old[row.number], dict):
            own.append(_record(row, old[row.number], header[1:], values[1:]))
        else:
            own.append(values[header.index("type")])


def _empty_lists(node: Any, names: tuple[str, ...] = ()) -> Iterator[tuple[str, list[Any]]]:
    """Yields each empty list under every name it may have as a track: a key, or a value beside."""
    if node == []:
        yield from ((name_key(labelled(name) or name), node) for name in names)
    elif isinstance(node, list):
        for item in node:
            yield from _empty_lists(item)
    elif isinstance(node, dict):
        beside = [value for value in node.values() if isinstance(value, str | int)]
        for key, inner in node.items():
            yield from _empty_lists(inner, (*map(text, beside), *names[-1:], key))


def _record(row: NewRow, old: dict[str, Any], header: list[str], values: list[Any]) -> Any:
    """Keeps the record's keys in their old order, and adds only those that have a value."""
    if not row.changed:
        return old
    old = {} if row.new else old
    fields = {**old, **dict(zip(header, values, strict=False))}
    return {key: value for key, value in fields.items() if key in old or value not in (None, "")}
