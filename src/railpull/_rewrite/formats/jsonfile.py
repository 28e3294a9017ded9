"""JSON, which keeps its other keys, their order and its indentation."""

import json
import re
from typing import Any

from railpull._read.cells.grid import text
from railpull._read.cells.jsonfile import parse_json, tables
from railpull._read.cells.source import Source
from railpull._rewrite.edit import Edit
from railpull._rewrite.formats.rows import new_rows, value_of
from railpull._rewrite.listing import Listing

_INDENT = re.compile(r"\n([ \t]+)")


def edited_json(source: Source, listing: Listing, edit: Edit) -> bytes:
    encoding = listing.inventory.book.encoding
    assert encoding
    document = parse_json(source, encoding)
    _edit_table(tables(document)[listing.sheet], listing, edit)
    indent = _INDENT.search(source.data[:4096].decode(encoding, "ignore"))
    written = json.dumps(document, indent=indent[1] if indent else 2, ensure_ascii=False)
    return (written + "\n").encode("utf-8", "backslashreplace")


def _edit_table(node: Any, listing: Listing, edit: Edit) -> None:
    rows, kind = listing.rows, listing.inventory.grid.kind
    new = [(row, [value_of(rows, c) for c in row.contents]) for row in new_rows(rows, edit)]
    if kind == "sheet":
        node[:] = [values for _, values in new]
        return
    _, header = new.pop(0)
    if kind == "lists":
        node.update({track: [] for track in node})
        keys = {text(track): track for track in node}
        for _, (track, car) in new:
            node.setdefault(keys.get(text(track), str(track)), []).append(car)
    else:
        node[:] = [
            _record(
                {} if row.added else node[row.number - 1], dict(zip(header, values, strict=True))
            )
            for row, values in new
        ]


def _record(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    return {key: new[key] for key in (*old, *new) if key in old or new[key] not in (None, "")}
