"""A yard as a list that reads back as the same yard."""

import datetime
import os
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from pathlib import PurePath
from typing import Any, NamedTuple

from railpull._files import FilePath, csv_bytes, refuse_to_overwrite
from railpull._ledger.state import cars_by_place
from railpull._model.errors import InputError
from railpull._model.fields import Field
from railpull._model.messages import Command, Message, Option
from railpull._model.names import first_few
from railpull._model.yard import CAR_FIELDS, TRACK_FIELDS, Car, Notice, Place, Track, Yard
from railpull._read.cells.source import Source
from railpull._read.columns import own_headers
from railpull._read.tables.headers import YARD_ROLES
from railpull._read.vocabulary import role_name
from railpull._read.yard import ReadOptions, read_inventory
from railpull._saved.write import json_text

_POSITION = "position (1 = head)"
_ENDINGS = (".csv", ".xlsx", ".json")

Rows = list[list[Any]]


class Export(NamedTuple):
    data: bytes
    warnings: tuple[Notice, ...] = ()


def is_export(yard: Yard) -> bool:
    return yard.reading is not None and yard.reading.columns.get("position") == _POSITION


def export_files(
    yard: Yard,
    path: FilePath,
    ledger: FilePath,
    tracks_path: FilePath | None = None,
    only: Collection[Place] | None = None,
) -> tuple[dict[str, bytes], tuple[Notice, ...]]:
    """Returns the content of each file to write, and warnings of what those cannot hold."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the name of the file to write, not {type(path).__name__}.")
    name = os.fspath(path)
    export = exported(yard, name, only, tracks_apart=tracks_path is not None)
    files = {name: export.data}
    if tracks_path is not None:
        if os.path.realpath(tracks_path) == os.path.realpath(path):
            raise InputError(f"The cars and the tracks would both go to {name}. Give two names.")
        files[os.fspath(tracks_path)] = _written({"tracks": _tracks(yard)}, os.fspath(tracks_path))
    refuse_to_overwrite(files, [ledger])
    misread = _misreadings(yard, Source(name, export.data)) if only is None else ()
    return files, (*export.warnings, *misread)


def exported(
    yard: Yard, name: str, only: Collection[Place] | None = None, *, tracks_apart: bool = False
) -> Export:
    """Returns the yard, or `only` these cars, in the form that the ending of `name` stands for.

    `tracks_apart` says that the tracks get a file of their own.
    """
    tables, warnings = {"cars": _cars(yard, only)}, []
    if only is None and _has_track_facts(yard):
        if ending_of(name) != ".csv":
            tables["tracks"] = _tracks(yard)
        elif not tracks_apart:
            warnings.append(_tracks_are_lost(name))
    return Export(_written(tables, name), tuple(warnings))


def ending_of(name: str) -> str:
    if (ending := PurePath(name).suffix.lower()) not in _ENDINGS:
        raise InputError(f"Cannot write {name}: its name must end in one of {', '.join(_ENDINGS)}.")
    return ending


def _written(tables: dict[str, Rows], name: str) -> bytes:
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


def _cars(yard: Yard, only: Collection[Place] | None) -> Rows:
    standing = cars_by_place(yard)
    # A set has no order of its own, so its cars are written as they stand.
    order = [p for p in standing if p in only] if isinstance(only, set | frozenset) else only
    cars = standing if order is None else {place: standing[place] for place in order}
    others = {place: _own_cells(car.other) for place, car in cars.items()}
    listed = _own_cells((header, "") for header in own_headers(yard))
    headers = list(dict.fromkeys(name for cells in (listed, *others.values()) for name in cells))
    rows: Rows = [["track", _POSITION, *_headers(CAR_FIELDS, yard), *headers]]
    for place, car in cars.items():
        known = car if car.id or car.type else replace(car, id="unknown")  # or it is an empty slot
        cells = (others[place].get(header, "") for header in headers)
        rows.append([*place, *_cells(known, CAR_FIELDS), *cells])
    return rows


def _own_cells(other: Iterable[tuple[str, str]]) -> dict[str, str]:
    """A header is changed if it stands twice, or would now be taken for one of the roles."""
    cells, seen = {}, Counter[str]()
    for header, cell in other:
        seen[header] += 1
        name = header if seen[header] == 1 else f"{header} {seen[header]}"
        cells[f"{name} as listed" if role_name(name) in (*YARD_ROLES, "mark") else name] = cell
    return cells


def _tracks(yard: Yard) -> Rows:
    rows = [
        [track.name, *_cells(track, TRACK_FIELDS), closed]
        for tracks, closed in ((yard.tracks, ""), (yard.closed, "yes"))
        for track in tracks
    ]
    return [["track", *_headers(TRACK_FIELDS, yard), "closed"], *rows]


def _headers(fields: Iterable[Field], yard: Yard) -> list[str]:
    length = f"length ({yard.length_unit})" if yard.length_unit else "length"
    return [length if one.name == "length" else one.column.replace("_", " ") for one in fields]


def _cells(thing: Car | Track, fields: Iterable[Field]) -> Iterator[object]:
    for one in fields:
        value = getattr(thing, one.name)
        if one.kind is bool:
            value = "" if value == one.default else "yes" if value else "no"
        yield value


def _has_track_facts(yard: Yard) -> bool:
    return bool(yard.closed) or any(not t.cars or t != Track(t.name, t.cars) for t in yard.tracks)


def _tracks_are_lost(name: str) -> Notice:
    said = (
        "{file} cannot say which tracks are empty or closed, nor their room and their rules. "
        "Export to .xlsx or .json, or write them to a file of their own with {option}."
    )
    return Notice("export", Message(said, file=name, option=Option("tracks-output")))


def _misreadings(yard: Yard, export: Source) -> Iterator[Notice]:
    """Only warns, since the file may be all that can be saved of a damaged ledger."""
    try:
        again = read_inventory(export, ReadOptions(close=[t.name for t in yard.closed])).yard
    except InputError as error:
        yield Notice("export", f"{export.name} does not read back as it is. " + error.message)
        return
    rows = {track.name: track.cars for track in again.all_tracks}
    if others := [t.name for t in yard.all_tracks if rows.get(t.name, ()) != t.cars]:
        said = f"{export.name} reads back with other values on track {first_few(others)}. "
        yield Notice(
            "export", said + Message("For an exact copy, use {it}.", it=Command("ledger backup"))
        )
