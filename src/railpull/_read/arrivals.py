"""Reads the list of an arriving train, with the reader of yard lists."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import median
from typing import Any

from railpull._model.conditions import parse_joined
from railpull._model.errors import InputError
from railpull._model.messages import Message, Option, with_options
from railpull._model.names import european_digits, first_few, format_number, name_key
from railpull._model.validation import one_of
from railpull._model.yard import Notice, Yard
from railpull._read.cells.formats import grids_to_try, open_book
from railpull._read.cells.source import Readable, Source, load
from railpull._read.columns import own_headers
from railpull._read.layouts.train import train_layout
from railpull._read.own_documents import refuse_saved_plan
from railpull._read.rereading import may_be_in, merged
from railpull._read.tables.car_rows import ListEntry
from railpull._read.tables.headers import columns_present, parse_columns
from railpull._read.tables.notices import Notices
from railpull._read.values.car_numbers import wrong_check_digit
from railpull._read.values.dates import DATE_ORDERS
from railpull._read.values.typos import lookalike_types
from railpull._read.vocabulary import means, mentions, role_name
from railpull._read.yard import ReadOptions, read_layout

_ENGINE_CLASS = re.compile(r"(?:BR|SD|GP|SW|ES|ET|EU|SM)[ -]?\d\d|AC[46]\d00|C4\d-[89]")  # as SD70M
_ENGINES = (
    "these are taken for engines or end-of-train devices, and are left out: {engines}. "
    "To park them too, give {option}."
)
_DESTINATION = (
    "{file}: the column {title} names tracks of the yard ({tracks}), but is not used. A train is "
    "parked where it takes the fewest steps."
)
_WORDY_NUMBER = (
    '{file}: "{car}" is read as a car of type {type}, though it is no number. '
    "If it is not a car, delete its row."
)
_ODD_LENGTHS = (
    "{file}: the lengths have no unit, and a typical one is {own}, against {usual} in the yard. "
    'If they are in another unit, name it in their header, as in "length (dm)" or "length (ft)".'
)
_MISSING_COLUMN = (
    "{file}: track {track} accepts cars by {column}, and the train has no such column. "
    "If one of {others} is meant, call it {column}."
)


def read_train(
    file: Readable,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
    hold_words: Sequence[str] = (),
    count_from: str = "head",
    train: str | None = None,
    keep_engines: bool = False,
    yard: Yard | None = None,
) -> Yard:
    """Reads a train as a yard of one track. The car that the engine couples to comes first.

    The file is of any kind that `read_yard` takes, and needs a column for the type or the number.
    It needs no header if its rows were pasted from a spreadsheet, or typed as in "4711 Eanos".

    `count_from="rear"` is for a list that begins at the far end. `train` picks one of several
    trains by its name. Engines are left out, unless `keep_engines`. If the `yard` is given, the
    warnings also say where the train's types or columns do not agree with it.
    """
    options = ReadOptions(columns, sheet, encoding, count_from, date_order, hold_words=hold_words)
    one_of(count_from, ("head", "rear"), Option("train-count-from"))
    if date_order is not None:
        one_of(date_order, DATE_ORDERS, Option("date-order"))
    try:
        read = _read(load(file), options, train, keep_engines)
    except InputError as error:
        raise InputError(with_options(error.message, _of_the_train)) from None
    assert read.reading
    name = read.reading.file
    warnings = [*read.warnings, *_doubts(read, yard, name), *_wordy_numbers(read, name)]
    if yard:
        warnings += (*_odd_lengths(read, yard, name), *_missing_columns(read, yard, name))
    reworded = (n._replace(message=with_options(n.message, _of_the_train)) for n in warnings)
    return replace(read, warnings=tuple(reworded))


def _of_the_train(option: Option) -> Option:
    return option._replace(key="train-sheet") if option.key == "sheet" else option


def _read(source: Source, options: ReadOptions, train: str | None, keep_engines: bool) -> Yard:
    book = open_book(source, options.encoding, options.wanted().words())
    refuse_saved_plan(book, "the list of a train")
    layout = train_layout(book, options.sheet, options.wanted(), train)
    options = replace(options, columns=layout.wanted.chosen if options.columns else None)
    try:
        read = read_layout(book, layout, options, None if keep_engines else _without_engines).yard
    except InputError as error:
        names_tracks = "track" in map(role_name, layout.tables[0].header[1:])
        if names_tracks and error.facts.get("role") == "position":
            raise InputError(
                f"{book.file} names tracks, and its positions are not those of one train. "
                "Give a list of only the arriving cars, each with a position of its own."
            ) from None
        raise
    assert read.reading
    untyped = any(notice.kind == "no type" for notice in layout.warnings)
    added = ("track", "type") if untyped else ("track",)
    own = {role: title for role, title in read.reading.columns.items() if role not in added}
    return replace(read, reading=replace(read.reading, columns=own))


def read_arrivals(
    file: Readable,
    flags: Mapping[str, Any],
    yard: Yard | None = None,
    remembered: Mapping[str, Any] | None = None,
) -> Yard:
    """Reads a train by the settings of a command or of the page.

    A train's list often comes from the same system as the yard's. So the settings by which a
    ledger has `remembered` to read that one hold too, as far as they fit.
    """
    source = load(file)
    settings = merged(source, remembered or {}, flags)
    train = read_train(
        source,
        columns=parse_columns(settings.get("column")),
        sheet=flags.get("train-sheet"),
        encoding=_encoding(source, settings),
        date_order=settings.get("date-order"),
        hold_words=settings.get("hold-words", ()),
        count_from=flags.get("train-count-from", "head"),
        train=flags.get("train"),
        keep_engines=flags.get("keep-engines", False),
        yard=yard,
    )
    # Most trains have no held car, so a hold word that matches nothing is no news.
    return replace(train, warnings=tuple(n for n in train.warnings if n.kind != "idle word"))


def flags_for_yard(
    flags: Mapping[str, Any], train_file: Readable, yard_list: Readable | None
) -> dict[str, Any]:
    """Returns the flags without the columns that only the train has. A ledger has no `yard_list`.

    A column that neither file has stays among them, so that reading the yard reports it.
    """
    chosen = parse_columns(flags.get("column"))

    def present(file: Readable, sheet: str | None, key: str) -> dict[str, str]:
        source = load(file)
        book = open_book(source, _encoding(source, flags), chosen.values())
        return columns_present(grids_to_try(book, sheet, key).values(), chosen)

    if not chosen:
        return dict(flags)
    in_train = present(train_file, flags.get("train-sheet"), "train-sheet")
    in_yard = {} if yard_list is None else present(yard_list, flags.get("sheet"), "sheet")
    kept = [f"{r}={name}" for r, name in chosen.items() if r in in_yard or r not in in_train]
    others = {key: value for key, value in flags.items() if key != "column"}
    return others | {"column": kept} if kept else others


def _encoding(source: Source, flags: Mapping[str, Any]) -> str | None:
    """Returns the encoding that was named, unless it can only be meant for the other file."""
    encoding: str | None = flags.get("encoding")
    return encoding if encoding and may_be_in(source.data, encoding) else None


def _without_engines(entries: list[ListEntry], notices: Notices) -> list[ListEntry]:
    engines = list(filter(_is_engine, entries))
    if not engines:
        return entries
    names = [f"{entry.type} {entry.car}".strip() for entry in engines]
    for entry, name in zip(engines, names, strict=True):
        notices.leave_out("engine", entry.row, name)
    said = Message(_ENGINES, engines=first_few(names), option=Option("keep-engines", True))
    notices.warn("engine", engines[0].row, said, explains=True)
    cars = [entry for entry in entries if not _is_engine(entry)]
    return cars if any(entry.shows_a_car() for entry in cars) else []


def _is_engine(entry: ListEntry) -> bool:
    """European numbers from 90 to 98 are those of engines. 99 is for machines that are hauled."""
    digits = european_digits(entry.car or "-")
    if digits and "90" <= digits[:2] <= "98" and not wrong_check_digit(entry.car):
        return True
    if _ENGINE_CLASS.match(entry.type) or means("engine", entry.get("remark")):
        return True
    return any(mentions("engine", cell) for cell in (entry.type, entry.position))


def _doubts(train: Yard, yard: Yard | None, file: str) -> Iterator[Notice]:
    columns: dict[str, dict[str, None]] = {}
    for title, cell in (pair for car in train.cars for pair in car.other):
        columns.setdefault(title, {})[cell] = None
    tracks = {name_key(track.name) for track in yard.all_tracks} if yard else set()
    for title, cells in columns.items():
        if role_name(title) == "track" and len(cells) > 1:  # as when the yard list was given
            said = "{file}: its cars stand on several tracks ({tracks}), but are read as one train."
            yield Notice("several tracks", Message(said, file=file, tracks=first_few([*cells])))
        named = [cell for cell in cells if name_key(cell) in tracks]
        if named and role_name(title) == "to":
            message = Message(_DESTINATION, file=file, title=title, tracks=first_few(named))
            yield Notice("column not used", message)
    own = dict.fromkeys(car.type for car in train.cars)
    known = {car.type for track in yard.all_tracks for car in track.cars} if yard else set()
    told = dict(lookalike_types(own, ()))
    for kind, doubt in lookalike_types(own, known):
        if kind not in told:
            yield Notice("look-alike letters", Message("{file}: {doubt}", file=file, doubt=doubt))


def _wordy_numbers(train: Yard, file: str) -> Iterator[Notice]:
    """Warns of a row such as "Made by | Dispatch" among cars that have real numbers."""
    numbers = [car for car in train.cars if any(map(str.isdigit, car.id))]
    for car in train.cars if 2 * len(numbers) > len(train.cars) else ():
        if car.type and car.id and not any(map(str.isdigit, car.id)):
            yield Notice("no number", Message(_WORDY_NUMBER, file=file, car=car.id, type=car.type))


def _odd_lengths(train: Yard, yard: Yard, file: str) -> Iterator[Notice]:
    """Warns of lengths with no unit that are far from the yard's. A metre is more than 3 feet."""
    own, usual = ([car.length for car in it.cars if car.length] for it in (train, yard))
    if own and usual and not train.length_unit and not 0.4 < median(own) / median(usual) < 2.5:
        typical = f"{format_number(median(usual))} {yard.length_unit}".strip()
        said = Message(_ODD_LENGTHS, file=file, own=format_number(median(own)), usual=typical)
        yield Notice("odd lengths", said)


def _missing_columns(train: Yard, yard: Yard, file: str) -> Iterator[Notice]:
    """Warns if the train may have a column that a track accepts by, but under another header."""
    in_train, in_yard = ({name_key(h): h for h in own_headers(it)} for it in (train, yard))
    others = [header for key, header in in_train.items() if key not in in_yard]
    missing = {
        in_yard[key]: track.name
        for track in reversed(yard.tracks if others else ())
        for condition in parse_joined(track.accepts, "accepts")
        if (key := name_key(condition.column)) in in_yard and key not in in_train
    }
    for column, name in missing.items():
        facts = {"file": file, "track": name, "column": column, "others": first_few(others)}
        yield Notice("column not used", Message(_MISSING_COLUMN, **facts))
