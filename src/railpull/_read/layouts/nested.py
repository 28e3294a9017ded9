"""JSON that has a list of cars inside each track."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from railpull._model.names import car_key, european_digits, first_few, name_key
from railpull._model.yard import TRACK_FIELDS, Notice
from railpull._read.cells import limits
from railpull._read.cells.grid import Book, Grid, content, place_of
from railpull._read.layouts.layout import TRACK, DerivedRow, Layout, derived_layout, without_track
from railpull._read.tables.headers import NoHeader, WantedColumns, tables_of
from railpull._read.values.track_labels import labelled, looks_like_track, names_a_time
from railpull._read.vocabulary import may_name_track, means, mentions, role_name

JsonPath = tuple[str | int, ...]

_OF_A_TRACK = ("usable_length", *(field.column for field in TRACK_FIELDS))


class _NestedTrack(NamedTuple):
    holder: JsonPath  # of the list or map that holds all the tracks
    names: tuple[str, ...]  # of what it stands in, such as a yard, and then its own
    path: JsonPath  # of its list of cars
    cars: list[Any]
    facts: dict[str, Any]  # its own fields, if it has any
    is_record: bool  # or else a key of a map, which could as well be a day


def nested_layouts(book: Book, wanted: WantedColumns) -> dict[str, Layout | NoHeader]:
    """Returns, by its dotted key, the layout of each list or map of tracks, or why it has none."""
    holders: dict[str, list[_NestedTrack]] = {}
    for track in _tracks(book.document, (), None, (), wanted):
        holders.setdefault(".".join(map(str, track.holder)), []).append(track)
    found: dict[str, Layout | NoHeader] = {}
    for key, tracks in holders.items():
        if any(track.cars for track in tracks) and _are_tracks(key, tracks):
            try:
                found[key] = _layout(book, key, tracks, wanted)
            except NoHeader as miss:
                found[key] = miss
    return found


def _tracks(
    node: Any,
    path: JsonPath,
    holder: JsonPath | None,
    names: tuple[str, ...],
    wanted: WantedColumns,
) -> Iterator[_NestedTrack]:
    """`names` are those of the records in lists that lead here, and `holder` is the first list."""
    if isinstance(node, dict):
        yield from _tracks_in_map(node, path, holder, names, wanted)
    elif isinstance(node, list):
        holder = path if holder is None else holder
        for at, item in enumerate(node):
            if isinstance(item, dict) and any(type(v) in (list, dict) for v in item.values()):
                within = (*names, _own_name(item, wanted))
                yield from _tracks_in_map(item, (*path, at), holder, within, wanted)


def _tracks_in_map(
    node: dict[str, Any],
    path: JsonPath,
    holder: JsonPath | None,
    names: tuple[str, ...],
    wanted: WantedColumns,
) -> Iterator[_NestedTrack]:
    """The map is one track if it has a list called cars. Otherwise each list in it may be one."""
    lists = {key: cars for key, cars in node.items() if _are_cars(key, cars, wanted)}
    called_cars = list(filter(_means_cars, lists))
    in_list = bool(path) and isinstance(path[-1], int)
    if path and (keys := called_cars or [key for key in lists if in_list and lists[key]]):
        if not in_list:
            names += (_own_name(node, wanted) or labelled(str(path[-1])) or str(path[-1]),)
        held_by = path[:-1] if holder is None else holder
        yield _NestedTrack(held_by, names, (*path, keys[0]), lists[keys[0]], node, in_list)
        return
    for key, inner in node.items():
        if key not in lists:
            yield from _tracks(inner, (*path, key), holder, names, wanted)
        elif not called_cars:
            held_by, name = path if holder is None else holder, labelled(key) or key
            yield _NestedTrack(held_by, (*names, name), (*path, key), inner, {}, False)


def _means_cars(key: str) -> bool:
    return role_name(key) in ("cars", "car", "quantity")


def _are_cars(key: str, cars: Any, wanted: WantedColumns) -> bool:
    if not isinstance(cars, list) or any(isinstance(car, list) for car in cars):
        return False
    fields = {field: v for car in cars if isinstance(car, dict) for field, v in car.items()}
    for field, value in fields.items():
        if (_means_cars(field) and isinstance(value, list)) or role_name(field) == "quantity":
            return False  # these are tracks, or the lines of an order
    if _means_cars(key) or not cars or (fields and looks_like_track(key)):
        return True
    return bool(fields and tables_of(list(fields), without_track(wanted)))


def _own_name(record: dict[str, Any], wanted: WantedColumns) -> str:
    fields = {key: content(v) for key, v in record.items() if not isinstance(v, dict | list)}
    chosen = wanted.chosen.get("track", "").casefold().split("+")
    if named := [fields[key] for part in chosen for key in fields if key.casefold() == part]:
        return " ".join(named)
    for fits in (
        lambda key: role_name(key) == "track",
        lambda key: key.casefold() == "name",
        lambda key: role_name(key) == "yard" or may_name_track(key),
        lambda key: means("name", key),
    ):
        if found := [name for key, name in fields.items() if name and fits(key)]:
            return found[0]
    return ""


def _record(car: Any) -> dict[str, Any]:
    """Turns a bare value into a record. It is a type, unless it is plainly a car's number."""
    if isinstance(car, dict):
        return car
    return {"car" if european_digits(content(car) or "-") else "type": car}


def _own_track(car: Any) -> str:
    fields = car.items() if isinstance(car, dict) else ()
    return next((content(value) for key, value in fields if role_name(key) == "track"), "")


def _are_tracks(key: str, tracks: list[_NestedTrack]) -> bool:
    """Whether these lists are tracks. The keys of a map may also be days, or "start" and "goal"."""
    names = [track.names[-1] for track in tracks]
    if any(map(names_a_time, names)):
        return False
    if any(track.is_record for track in tracks) or means("tracks", key.rpartition(".")[2]):
        return True
    if any(map(_is_whole_list, tracks)):
        return False
    if all(map(looks_like_track, names)):
        return True
    cars = [car for track in tracks for car in track.cars if isinstance(car, dict)]
    fields = {field for car in cars for field in car if role_name(field) == "car"}
    numbers = [car_key(content(car.get(field))) for field in fields for car in cars]
    mostly_distinct = not numbers or 2 * len(set(numbers)) > len(numbers)
    return len(tracks) > 1 and mostly_distinct and not any(mentions("gone", n) for n in names)


def _is_whole_list(track: _NestedTrack) -> bool:
    """Whether its cars name tracks of their own."""
    if {name_key(_own_track(car)) for car in track.cars} - {"", name_key(track.names[-1])}:
        return True
    fields = {field for car in track.cars if isinstance(car, dict) for field in car}
    return any(may_name_track(field) and role_name(field) != "track" for field in fields)


def _layout(book: Book, key: str, tracks: list[_NestedTrack], wanted: WantedColumns) -> Layout:
    place = place_of(book.file, key, "key")
    records = [list(map(_record, track.cars)) for track in tracks]
    fields = list(
        {f: None for cars in records for car in cars for f in car if role_name(f) != "track"}
    )
    count = sum(map(len, records))
    if count > limits.CARS or count * len(fields) > limits.CELLS:
        raise limits.too_many_cars(place)
    shared = len({track.names[-1] for track in tracks}) < len(tracks)
    names = [" ".join(filter(None, t.names)) if shared else t.names[-1] for t in tracks]
    columns = [None, *range(1, len(fields) + 1)]
    made = [DerivedRow([TRACK, *fields], key, 0, ())]
    for name, track, cars in zip(names, tracks, records, strict=True):
        for at, car in enumerate(cars):
            own = _own_track(car)
            is_elsewhere = own and name_key(own) != name_key(track.names[-1])  # as in a yard's list
            cells = [f"{name} {own}".strip() if is_elsewhere else name, *map(car.get, fields)]
            made.append(DerivedRow(cells, key, len(made), columns, (*track.path, at)))

    def naming(row: DerivedRow) -> str:
        return (
            f"track {row.cells[0] or '?'}, car {int(row.path[-1]) + 1}"
            if row.path
            else "the records"
        )

    base = Grid(place, lambda: iter(()), 0, "lists", key)
    layout = derived_layout("nested", base, made, wanted, naming)
    warnings = tuple(_doubts(place, names, tracks))
    return layout._replace(warnings=warnings, track_list=_track_list(base, names, tracks))


def _doubts(place: str, names: list[str], tracks: list[_NestedTrack]) -> Iterator[Notice]:
    if len(set(names)) < len(names):
        yield Notice("similar tracks", place + ": tracks of the same name are read as one.")
    keyed = [track.names[-1] for track in tracks if not track.is_record]
    if odd := [name for name in keyed if not looks_like_track(name)]:
        yield Notice(
            "keys as tracks", place + f": each key is read as a track, and so is {first_few(odd)}."
        )


def _track_list(base: Grid, names: list[str], tracks: list[_NestedTrack]) -> Grid | None:
    fields = list(
        {
            key: None
            for track in tracks
            for key in track.facts
            if role_name(key, "tracks") in _OF_A_TRACK
        }
    )
    rows = [
        [name, *map(track.facts.get, fields)] for name, track in zip(names, tracks, strict=True)
    ]
    listing = replace(base, rows=lambda: enumerate([[TRACK, *fields], *rows]), kind="records")
    return listing if fields else None
