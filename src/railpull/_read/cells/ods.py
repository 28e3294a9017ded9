"""The merged cells of an ods file, which calamine does not report."""

import io
import re
import zipfile
from xml.etree import ElementTree

Merge = tuple[tuple[int, int], tuple[int, int]]  # the first and the last row and column

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_SPANS_ROWS = re.compile(rb'rows-spanned="(?!1")')


def merged_cells(data: bytes) -> dict[str, list[Merge]]:
    """By sheet, those that span several rows."""
    merges: dict[str, list[Merge]] = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        content = archive.read("content.xml")
    if not _SPANS_ROWS.search(content):
        return merges
    top, found = 0, list[Merge]()
    for _, element in ElementTree.iterparse(io.BytesIO(content)):
        if element.tag == f"{_TABLE}table":
            merges[element.get(f"{_TABLE}name", "")], top, found = found, 0, []
        elif element.tag == f"{_TABLE}table-row":
            left = 0
            for cell in element:
                if (rows := _count(cell, "rows-spanned")) > 1:
                    found.append(((top, left), (top + rows - 1, left)))
                left += _count(cell, "columns-repeated")
            top += _count(element, "rows-repeated")
            element.clear()
    return merges


def _count(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))
