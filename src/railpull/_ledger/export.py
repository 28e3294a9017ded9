"""A yard as a list that reads back as the same yard."""

import datetime
import os
from collections import Counter
from collections.abc import Iterator
from pathlib import PurePath
from typing import Any, NamedTuple

from railpull._files import FilePath, csv_bytes, refuse_to_overwrite, write_atomically
from railpull._ledger.state import all_tracks
from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.names import first_few
from railpull._model.yard import Car, Notice, Track, Yard, places
from railpull._read.cells.source import Source
from railpull._read.vocabulary import role_of
from railpull._read.yard import ReadOptions, read_inventory
from railpull._saved.write import json_text

_POSITION = "position (1 = head)"
_ENDINGS = (".csv", ".xlsx", ".json")

Table = list[list[Any]]


class Export(NamedTuple):
    data: bytes
    warnings: tuple[Notice, ...] = ()


def is_export(yard: Yard) -> bool:
    return yard.reading is not None and yard.reading.columns.get("position") == _POSITION


def write_export(
    yard: Yard, path: FilePath, tracks_path: FilePath | None, ledger: FilePath
) -> tuple[Notice, ...]:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the name of the file to write, not {type(path).__name__}.")
    name = os.fspath(path)
    export = exported(yard, name, tracks_apart=tracks_path is not None)
    files = {name: export.data}
    if tracks_path is not None:
        if os.path.realpath(tracks_path) == os.path.realpath(path):
            raise InputError(f"The cars and the tracks would both go to {name}. Give two names.")
        files[os.fspath(tracks_path)] = _written({"tracks": _tracks(yard)}, os.fspath(tracks_path))
    refuse_to_overwrite(files, [ledger])
    for file, data in files.items():
        write_atomically(file, data)
    return (*export.warnings, *_misreadings(yard, Source(name, export.data)))


def exported(yard: Yard, name: str, *, tracks_apart: bool = False) -> Export:
    """`name` picks the form by its ending. `tracks_apart` says that the tracks get a file too."""
    tables = {"cars": _cars(yard)}
    if ending_of(name) != ".csv" and _has_track_facts(yard):
        tables["tracks"] = _tracks(yard)
    lost = _has_track_facts(yard) and "tracks" not in tables and not tracks_apart
    return Export(_written(tables, name), (_tracks_are_lost(name),) if lost else ())


def ending_of(name: str) -> str:
    if (ending := PurePath(name).suffix.lower()) not in _ENDINGS:
        raise InputError(f"Cannot write {name}: its name must end in one of {', '.join(_ENDINGS)}.")
    return ending


def _written(tables: dict[str, Table], name: str) -> bytes:
    if ending_of(name) == ".xlsx":
        from railpull._report.xlsx import workbook_bytes

        return workbook_bytes({key.title(): rows for key, rows in tables.items()}, headed=True)
    plain = {key: [list(map(_plain, row)) for row in rows] for key, rows in tables.items()}
    if ending_of(name) == ".csv":
        return csv_bytes(*plain.values())
    records = {k: [dict(zip(t[0], row, strict=True)) for row in t[1:]] for k, t in plain.items()}
    return json_text(records).encode(errors="replace")


def _plain(cell: object) -> object:
    return cell.isoformat() if isinstance(cell, datetime.date) else cell


def _cars(yard: Yard) -> Table:
    standing = list(places(all_tracks(yard)))
    others = [_other_cells(car) for _, _, car in standing]
    headers = list(dict.fromkeys(header for cells in others for header in cells))
    own = ["track", _POSITION, "car", "type", _length_header(yard), "since"]
    own += ["hold", "immovable", "take", "reason", "unit", "remark"]
    rows: Table = [[*own, *headers]]
    for (track, position, car), cells in zip(standing, others, strict=True):
        marks = ["yes" if mark else "" for mark in (car.hold, car.immovable, car.take)]
        number = car.id or ("" if car.type else "unknown")  # or the row is an empty slot
        rows.append(
            [
                *(track.name, position, number, car.type, car.length, car.since),
                *(*marks, car.reason, car.unit, car.remark),
                *(cells.get(header, "") for header in headers),
            ]
        )
    return rows


def _other_cells(car: Car) -> dict[str, str]:
    """A header is changed if it stands twice, or would now be taken for one of the roles."""
    cells, seen = {}, Counter[str]()
    for header, cell in car.other:
        seen[header] += 1
        name = header if seen[header] == 1 else f"{header} {seen[header]}"
        cells[f"{name} as listed" if role_of(name) else name] = cell
    return cells


def _tracks(yard: Yard) -> Table:
    rows = [
        [track.name, track.ends, track.extra_cost, track.capacity, track.length, closed]
        for tracks, closed in ((yard.tracks, ""), (yard.closed, "yes"))
        for track in tracks
    ]
    return [["track", "ends", "extra cost", "capacity", _length_header(yard), "closed"], *rows]


def _length_header(yard: Yard) -> str:
    return f"length ({yard.length_unit})" if yard.length_unit else "length"


def _has_track_facts(yard: Yard) -> bool:
    return bool(yard.closed) or any(not t.cars or t != Track(t.name, t.cars) for t in yard.tracks)


def _tracks_are_lost(name: str) -> Notice:
    said = (
        "{file} cannot say which tracks are empty or closed, nor their capacity, length, ends and "
        "extra cost. Export to .xlsx or .json, or write them to a file of their own with {option}."
    )
    return Notice("export", Message(said, file=name, option=Option("tracks-output")))


def _misreadings(yard: Yard, export: Source) -> Iterator[Notice]:
    """No reason to withhold the file, which may be all that is saved of a damaged ledger."""
    try:
        again = read_inventory(export, ReadOptions(close=[t.name for t in yard.closed])).yard
    except InputError as error:
        yield Notice("export", f"{export.name} does not read back as it is. " + error.message)
        return
    rows = {track.name: track.cars for track in all_tracks(again)}
    if others := [t.name for t in all_tracks(yard) if rows.get(t.name, ()) != t.cars]:
        said = f"{export.name} reads back with other values on track {first_few(others)}. "
        yield Notice("export", said + "For an exact copy, use railpull ledger backup.")
