"""Files that a client sends: what each is, how it is to be read, and how it was read."""

import contextlib
import csv
import datetime
import io
import tempfile
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from railpull._ledger.backups import Restored
from railpull._ledger.detect import SQLITE, is_signed
from railpull._ledger.importing import Import
from railpull._ledger.ledger import Ledger
from railpull._ledger.lists import READING_KEYS
from railpull._model.errors import InputError
from railpull._model.messages import Option
from railpull._model.settings import PLANNING_KEYS, settings_for
from railpull._model.validation import as_day
from railpull._model.yard import CAR_FIELDS, Reading, Track, Yard
from railpull._planning.proposing import Snapshot
from railpull._read.arrivals import read_arrivals
from railpull._read.cells.formats import grids_to_try, open_book
from railpull._read.cells.grid import text
from railpull._read.cells.source import Source
from railpull._read.columns import cell_text
from railpull._read.order import is_order
from railpull._read.preview import Preview, preview
from railpull._read.settings import Flags, checked_flags, reading_of
from railpull._read.tracks import read_track_list
from railpull._read.yard import ReadOptions
from railpull._saved.read import saved_document
from railpull._web.schemas import File, Upload
from railpull._web.wording import in_page_words

_OF_AN_IMPORT = ("since", "afresh", "part")
_OF_A_TRAIN = tuple(setting.key for setting in settings_for("train"))
_NO_PREVIEW = Preview([], "", [], None, [], {}, [])
_MOST_ROWS = 5_000  # that are turned into text


def request_flags(settings: Flags, also: Collection[str] = ()) -> Flags:
    """Returns the settings that are not null, checked. None of them may name a file."""
    own = checked_flags({k: v for k, v in settings.items() if v is not None}, "settings")
    for key in own.keys() - {*PLANNING_KEYS, *also}:
        raise InputError(f"settings: {key} has no meaning in a request. Send files as content.")
    return own


def flags_of(upload: Upload) -> Flags:
    settings = {k: v for k, v in (upload.settings or {}).items() if k not in _OF_AN_IMPORT}
    return request_flags(settings, _OF_A_TRAIN)


def list_in(upload: Upload) -> Source:
    """Refuses railpull's own files. A saved plan names tracks and cars, and passes for a yard."""
    source = upload.file.source()
    if is_backup(source):
        raise InputError(
            f"{source.name} is a backup or another database, not a list of cars. Nothing was "
            "changed. To make a yard of a backup, drop it on the first screen."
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


def import_in(upload: Upload, today: datetime.date, tracks: File | None = None) -> Import:
    settings, flags = upload.settings or {}, flags_of(upload)
    return Import(
        list_in(upload),
        reading={key: flags[key] for key in READING_KEYS if flags.get(key)},
        tracks=tracks.source() if tracks else None,
        since=as_day(settings["since"], Option("since")) if settings.get("since") else None,
        today=today,
        afresh=settings.get("afresh") is True,
        part=settings.get("part") is True,
    )


def train_in(upload: Upload, snapshot: Snapshot) -> Yard:
    """The request has only one file, so its "sheet" is the train's."""
    flags = dict(flags_of(upload))
    if "sheet" in flags:
        flags.setdefault("train-sheet", flags.pop("sheet"))
    return read_arrivals(list_in(upload), flags, snapshot.yard, snapshot.reading)


def is_backup(source: Source) -> bool:
    """Any database counts, so that restoring it can say whether it is damaged or foreign."""
    return is_signed(source.data) or source.data.startswith(SQLITE)


def restore_from(file: File, ledger: Ledger) -> Restored:
    with _scratch_file() as path:
        path.write_bytes(file.source().data)
        return ledger._restore_upload(path, file.name)


def yard_in_backup(file: File) -> Yard:
    with _scratch_file() as path:
        restore_from(file, ledger := Ledger(path, _name=file.name))
        return ledger.yard()


def backup_of(ledger: Ledger) -> bytes:
    with _scratch_file() as path:
        ledger.backup(path)
        return path.read_bytes()


@contextlib.contextmanager
def _scratch_file() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder, "backup.db")


def first_look(upload: Upload) -> dict[str, Any]:
    """Returns the sheets and first rows of a file, and the `kind` that its columns suggest."""
    if is_backup(upload.file.source()):
        said = f"{upload.file.name} is a backup or another database, not a list."
        return {**vars(_NO_PREVIEW), "kind": "backup", "readable": False, "message": said}
    source, options = list_in(upload), ReadOptions(**reading_of(flags_of(upload)))
    try:
        top = preview(source, options.sheet, options.encoding, options.wanted())
    except InputError as error:
        said = in_page_words(error.message)
        return {**vars(_NO_PREVIEW), "kind": None, "readable": False, "message": said}
    return {**vars(top), "kind": _kind(source, top), "readable": True, "message": ""}


def _kind(source: Source, top: Preview) -> str | None:
    if "track" not in top.columns:
        return None
    with contextlib.suppress(InputError):
        if is_order(source):
            return "order"
    if "type" in top.columns:
        return "yard"
    try:
        read_track_list(source, [])
    except InputError:
        return None
    return "tracks"


def cells_as_text(upload: Upload) -> str:
    """Returns the sheet that was asked for, or else the one that is most like a list of cars."""
    source, options = list_in(upload), ReadOptions(**reading_of(flags_of(upload)))
    sheet = options.sheet or preview(source, None, options.encoding, options.wanted()).sheet
    book = open_book(source, options.encoding, options.wanted().words())
    grid = next(iter(grids_to_try(book, sheet if sheet in book.sheets else options.sheet).values()))
    rows = [list(map(text, row)) for _, row in islice(grid.rows(), _MOST_ROWS + 1)]
    if len(rows) > _MOST_ROWS:
        raise InputError(f"{source.name} has over {_MOST_ROWS:,} rows. Correct the file itself.")
    return _with_tabs(rows)


def train_as_text(train: Track, length_unit: str) -> str:
    """Returns rows with a header, which read back as the same train."""
    fields = [f for f in CAR_FIELDS if any(getattr(car, f.name) != f.default for car in train.cars)]
    own = list(dict.fromkeys(header for car in train.cars for header, _ in car.other))
    length = f"length ({length_unit})" if length_unit else "length"
    rows = [[length if field.name == "length" else field.column for field in fields] + own]
    for car in train.cars:
        cells = [cell_text(getattr(car, field.name) or "") for field in fields]
        rows.append(cells + [dict(car.other).get(header, "") for header in own])
    return _with_tabs(rows)


def _with_tabs(rows: Iterable[list[str]]) -> str:
    written = io.StringIO()
    csv.writer(written, delimiter="\t", lineterminator="\n").writerows(rows)
    return written.getvalue()


def reading_view(reading: Reading, *, is_train: bool = False) -> dict[str, Any]:
    """A train is shown car by car, so its order needs no note."""
    notes = []
    if kinds := Counter(row.kind for row in reading.left_out).most_common():
        skipped = ", ".join(f"{kind} ({count:,})" for kind, count in kinds)
        notes.append(f"The file's other rows: {skipped}.")
    if "position" not in reading.columns and not is_train:
        order = "the reverse order" if reading.count_from == "rear" else "the order"
        notes.append(f"There is no position column, so the cars stand in {order} of the rows.")
    rows = [f"Row {row.row}, {row.kind}: {row.message}" for row in reading.left_out[:500]]
    return {"notes": notes, "rows": rows}
