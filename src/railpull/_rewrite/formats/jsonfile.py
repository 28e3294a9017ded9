"""JSON, which keeps its other keys, their order and its indentation."""

import json
import re
from collections.abc import Iterator
from functools import reduce
from operator import getitem
from typing import Any

from railpull._model.names import name_key
from railpull._read.cells.grid import text
from railpull._read.cells.jsonfile import parse_json, tables
from railpull._read.cells.source import Source
from railpull._read.values.track_labels import labelled
from railpull._rewrite.edit import Edit
from railpull._rewrite.formats.lines import encoded
from railpull._rewrite.formats.rows import NewRow, new_rows, value_of
from railpull._rewrite.listing import Listing

_INDENT = re.compile(r"\n([ \t]+)")

_Rows = list[tuple[NewRow, list[Any]]]  # each with its values


def edited_json(source: Source, listing: Listing, edit: Edit) -> bytes:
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
    return encoded(written.replace("\n", "\r\n" if "\r\n" in start else "\n"), encoding, source)


def _edit_table(node: Any, listing: Listing, new: _Rows) -> None:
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


def _edit_tracks(document: Any, listing: Listing, new: _Rows) -> None:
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
    """Each under every name that it might have as a track: its key, or a value beside it."""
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
    """With its keys in their old order. It gains only those that have a value."""
    if not row.changed:
        return old
    old = {} if row.new else old
    fields = {**old, **dict(zip(header, values, strict=False))}
    return {key: value for key, value in fields.items() if key in old or value not in (None, "")}
