"""JSON that has a list of cars inside each track."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from railpull._model.names import car_key, name_key, some
from railpull._model.reading import Notice
from railpull._read.cells import limits
from railpull._read.cells.grid import Book, Grid, content, place_of
from railpull._read.layouts.layout import TRACK, Layout, MadeRow, made_layout, without_track
from railpull._read.tables.headers import Wanted, tables_of
from railpull._read.values.track_labels import labelled, looks_like_track, names_a_time
from railpull._read.vocabulary import may_name_track, means, mentions, role_name

Path = tuple[str | int, ...]

_OF_A_TRACK = ("ends", "extra_cost", "capacity", "length", "usable_length")


class _Track(NamedTuple):
    holder: Path  # of the list or map that holds all the tracks
    names: tuple[str, ...]  # of what it stands in, such as a yard, and then its own
    path: Path  # of its list of cars
    cars: list[Any]
    facts: dict[str, Any]  # its own fields, if it has any
    is_record: bool  # or else a key of a map, which could as well be a day


def nested_layouts(book: Book, wanted: Wanted) -> dict[str, Layout]:
    """By the dotted key of each list or map of tracks."""
    holders: dict[Path, list[_Track]] = {}
    for track in _tracks(book.document, (), None, (), wanted):
        holders.setdefault(track.holder, []).append(track)
    keys = {".".join(map(str, holder)): tracks for holder, tracks in holders.items()}
    return {
        key: _layout(book, key, tracks, wanted)
        for key, tracks in keys.items()
        if any(track.cars for track in tracks) and _are_tracks(key, tracks)
    }


def _tracks(
    node: Any, path: Path, holder: Path | None, names: tuple[str, ...], wanted: Wanted
) -> Iterator[_Track]:
    if isinstance(node, list):
        for at, item in enumerate(node):
            if isinstance(item, dict) and any(type(v) in (list, dict) for v in item.values()):
                within = (*names, _own_name(item, wanted))
                yield from _tracks(
                    item, (*path, at), path if holder is None else holder, within, wanted
                )
        return
    if not isinstance(node, dict):
        return
    lists = {key: cars for key, cars in node.items() if _are_cars(key, cars, wanted)}
    own = [key for key in lists if _means_cars(key)]
    in_list = bool(path) and isinstance(path[-1], int)
    if path and (own or (in_list and any(lists.values()))):
        key = (own or [key for key in lists if lists[key]])[0]
        name = (
            names[-1]
            if in_list
            else _own_name(node, wanted) or labelled(str(path[-1])) or str(path[-1])
        )
        if name and _agree(name, lists[key]):
            outer = names[:-1] if in_list else names
            held_by = path[:-1] if holder is None else holder
            yield _Track(held_by, (*outer, name), (*path, key), lists[key], node, in_list)
        return
    for key, inner in node.items():
        if key not in lists:
            yield from _tracks(inner, (*path, key), holder, names, wanted)
        elif not own and _agree(name := labelled(key) or key, inner):
            held_by = path if holder is None else holder
            yield _Track(held_by, (*names, name), (*path, key), inner, {}, False)


def _means_cars(key: str) -> bool:
    return role_name(key) in ("cars", "car", "quantity")


def _are_cars(key: str, cars: Any, wanted: Wanted) -> bool:
    if not isinstance(cars, list):
        return False
    if not all(isinstance(car, dict) for car in cars):
        return _means_cars(key) and not any(isinstance(car, dict | list) for car in cars)
    fields = {field: value for car in cars for field, value in car.items()}
    for field, value in fields.items():
        if (_means_cars(field) and isinstance(value, list)) or role_name(field) == "quantity":
            return False  # these are tracks, or the lines of an order
    return not cars or bool(tables_of(list(fields), without_track(wanted)))


def _own_name(record: dict[str, Any], wanted: Wanted) -> str:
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


def _agree(name: str, cars: list[Any]) -> bool:
    """Cars that name other tracks than this are a list of their own."""
    fields = {field for car in cars if isinstance(car, dict) for field in car}
    own = [field for field in fields if role_name(field) == "track"]
    named = {name_key(content(car.get(field))) for field in own for car in cars}
    return named <= {name_key(name)}


def _are_tracks(key: str, tracks: list[_Track]) -> bool:
    """The keys of a map might as well be days, or "start" and "goal"."""
    if any(names_a_time(track.names[-1]) for track in tracks):
        return False
    if any(track.is_record for track in tracks) or means("tracks", key.rpartition(".")[2]):
        return True
    cars = [car for track in tracks for car in track.cars if isinstance(car, dict)]
    fields = {field for car in cars for field in car}
    if any(may_name_track(field) and role_name(field) != "track" for field in fields):
        return False
    if all(looks_like_track(track.names[-1]) for track in tracks):
        return True
    numbers = [
        car_key(content(car.get(f))) for f in fields if role_name(f) == "car" for car in cars
    ]
    is_other = any(mentions("gone", track.names[-1]) for track in tracks)
    return len(tracks) > 1 and not is_other and 2 * len(set(numbers)) > len(numbers) - (not numbers)


def _layout(book: Book, key: str, tracks: list[_Track], wanted: Wanted) -> Layout:
    place = place_of(book.file, key, "key")
    records = [[car if isinstance(car, dict) else {"type": car} for car in t.cars] for t in tracks]
    fields = list(
        {f: None for cars in records for car in cars for f in car if role_name(f) != "track"}
    )
    count = sum(map(len, records))
    if count > limits.CARS or count * len(fields) > limits.CELLS:
        raise limits.too_many_cars(place)
    shared = len({track.names[-1] for track in tracks}) < len(tracks)
    names = [" ".join(filter(None, t.names)) if shared else t.names[-1] for t in tracks]
    columns = [None, *range(1, len(fields) + 1)]
    made = [MadeRow([TRACK, *fields], key, 0, ())]
    for name, track, cars in zip(names, tracks, records, strict=True):
        for at, car in enumerate(cars):
            cells = [name, *map(car.get, fields)]
            made.append(MadeRow(cells, key, len(made), columns, (*track.path, at)))

    def naming(row: MadeRow) -> str:
        return f"track {row.cells[0]}, car {int(row.path[-1]) + 1}" if row.path else "the records"

    base = Grid(place, lambda: iter(()), 0, "lists", key)
    layout = made_layout("nested", base, made, wanted, naming)
    warnings = tuple(_doubts(place, names, tracks))
    return layout._replace(warnings=warnings, track_list=_track_list(base, names, tracks))


def _doubts(place: str, names: list[str], tracks: list[_Track]) -> Iterator[Notice]:
    if len(set(names)) < len(names):
        yield Notice("similar tracks", place + ": tracks of the same name are read as one.")
    keyed = [track.names[-1] for track in tracks if not track.is_record]
    if odd := [name for name in keyed if not looks_like_track(name)]:
        yield Notice(
            "keys as tracks", place + f": each key is read as a track, and so is {some(odd)}."
        )


def _track_list(base: Grid, names: list[str], tracks: list[_Track]) -> Grid | None:
    fields = list(
        {key: None for track in tracks for key in track.facts if role_name(key) in _OF_A_TRACK}
    )
    rows = [
        [name, *map(track.facts.get, fields)] for name, track in zip(names, tracks, strict=True)
    ]
    listing = replace(base, rows=lambda: enumerate([[TRACK, *fields], *rows]), kind="records")
    return listing if fields else None
