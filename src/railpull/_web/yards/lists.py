"""A file that was dropped on the page: what it is, and how it is to be read."""

import datetime
from collections import Counter
from typing import Any

from railpull._ledger.detect import is_signed
from railpull._ledger.importing import Import
from railpull._ledger.lists import READING_KEYS
from railpull._model.errors import InputError
from railpull._model.messages import Option
from railpull._model.validation import as_day
from railpull._model.yard import Reading
from railpull._read.cells.source import Source
from railpull._read.settings import Flags
from railpull._saved.read import saved_document
from railpull._web.schemas import File
from railpull._web.unpacking import request_flags
from railpull._web.yards import bodies

_OF_AN_IMPORT = ("since", "afresh")


def checked(settings: Flags | None) -> Flags:
    return request_flags({k: v for k, v in (settings or {}).items() if k not in _OF_AN_IMPORT})


def import_of(body: bodies.Listed, today: datetime.date, tracks: File | None = None) -> Import:
    settings, flags = body.settings or {}, checked(body.settings)
    return Import(
        no_saved_work(body.file.source()),
        reading={key: flags[key] for key in READING_KEYS if flags.get(key)},
        tracks=tracks.source() if tracks else None,
        since=as_day(settings["since"], Option("since")) if settings.get("since") else None,
        today=today,
        afresh=settings.get("afresh") is True,
    )


def no_saved_work(source: Source) -> Source:
    """A saved plan names tracks and cars too, and would pass for a small yard."""
    if is_signed(source.data):
        raise InputError(
            f"{source.name} is a ledger, not a list of cars. To open it as a yard, copy it into "
            "the server's data folder, and reload this page."
        )
    try:
        document = saved_document(source)
    except InputError:  # its reader will say what is wrong with it
        return source
    if document and "format" in document and not {"blocks", "steps"}.isdisjoint(document):
        raise InputError(
            f"{source.name} is a saved switch list, not a list of cars. Nothing was changed. "
            "Earlier switch lists are under History."
        )
    return source


def reading_view(reading: Reading) -> dict[str, Any]:
    kinds = Counter(row.kind for row in reading.left_out).most_common()
    skipped = ", ".join(f"{kind} ({count:,})" for kind, count in kinds)
    notes = [
        f"The file's other rows: {skipped}." * bool(kinds),
        "There is no position column, so the cars stand in the order of the rows."
        * ("position" not in reading.columns),
    ]
    return {
        "notes": list(filter(None, notes)),
        "rows": [f"Row {r.row}, {r.kind}: {r.message}" for r in reading.left_out[:500]],
    }
