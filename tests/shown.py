"""Gives the text of any document of some work, so that one test can look at them all."""

import html
import re

from files import sheets_of

from railpull._report.documents import document
from railpull._report.heading import SheetHeader
from railpull._report.screens import work_screen

KINDS = ("screen", "html", "svg", "xlsx", "csv")


def text_of(work, kind, **said):
    header = SheetHeader(**said)
    if kind == "screen":
        parts = ["".join(part.text for part in line) for line in work_screen(work, {}, header, 200)]
    elif kind == "xlsx":
        rows = (
            row
            for sheet in sheets_of(document(work, kind, header=header)).values()
            for row in sheet
        )
        parts = [str(cell.value) for row in rows for cell in row if cell.value is not None]
    else:
        parts = [document(work, kind, header=header).decode()]
        if kind != "csv":
            parts = map(html.unescape, re.split(r"(?s)<style>.*?</style>|<[^>]*>", parts[0]))
    return " ".join(" ".join(parts).split())
