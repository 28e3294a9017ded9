"""Cars, tracks and the yard, with what a reader understood of the file that they came from."""

import datetime
import functools
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from railpull._model.conditions import parse_joined
from railpull._model.errors import InputError, screenful
from railpull._model.fields import Field, record_of, values_of
from railpull._model.frozen import FrozenDict
from railpull._model.messages import Message, Option
from railpull._model.names import counted, first_few, name_key
from railpull._model.validation import Ends, Names, amount, as_tuple, instance, one_of, whole, wrong


class Notice(NamedTuple):
    """Something worth knowing about the input. Notices of one `kind` have the same cause."""

    kind: str
    message: str
    row: int | None = None


@dataclass(frozen=True)
class Reading:
    """Where a yard came from, which column had which role, and the rows that are not cars.

    `settings` are those that read the file in the same way again, by their keys in a settings file.
    For a ledger, `entry` is the number of the entry after which the yard stood so.
    """

    file: str
    format: str
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    other_columns: tuple[str, ...] = ()
    count_from: str = "head"
    left_out: tuple[Notice, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    entry: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "settings", FrozenDict(self.settings))
        object.__setattr__(self, "columns", FrozenDict(self.columns))


class Place(NamedTuple):
    """Where a car stands. The position counts from 1 at the head."""

    track: str
    position: int

    def __str__(self) -> str:
        return f"{self.track}/{self.position}"


@dataclass(frozen=True, slots=True)
class Car:
    """A freight car. `type` is empty when it is unknown, and `id` when the car has no number.

    `reason` says why it is held or immovable, and `remark` is what a crew should know of it.
    `other` has the cells of the yard list that have no role, each with its header.
    """

    type: str
    id: str = ""
    _: KW_ONLY
    length: float | None = None
    since: datetime.date | None = None
    hold: bool = False
    immovable: bool = False
    take: bool = False
    unit: str = ""
    reason: str = ""
    remark: str = ""
    other: tuple[tuple[str, str], ...] = field(default=(), compare=False, repr=False)

    def __post_init__(self) -> None:
        if not (isinstance(self.type, str) and isinstance(self.id, str)):
            raise InputError(f"Give a car's type and id as text, not {self.type!r}, {self.id!r}.")
        marks: tuple[type, ...] = type(self.hold), type(self.immovable), type(self.take)
        if str in marks:  # "no" would count as true
            raise InputError(f"Give the marks of car {self.id} as True or False, not as text.")
        if not (isinstance(self.reason, str) and isinstance(self.remark, str)):
            raise InputError(f"Give the reason and the remark of car {self.id} as text.")
        if self.length is not None and not (type(self.length) is float and 0 < self.length < 1e9):
            length = amount(self.length, f"The length of car {self.id}", positive=True)
            object.__setattr__(self, "length", float(length))
        if self.since is not None and not isinstance(self.since, datetime.date):
            raise InputError(f"Give `since` of car {self.id} as a date, not {self.since!r}.")


# fmt: off
CAR_FIELDS = (
    Field("id", str, "", "Car number", "As it is painted on the car.", editable=True, role="car"),
    Field("type", str, "", "Type", "As orders name it.", editable=True),
    Field("length", float, None, "Length", "In the unit of the other cars.", editable=True),
    Field("since", datetime.date, None, "Arrival date", "The day of its arrival.", editable=True),
    Field("hold", bool, False, "Held"),
    Field("immovable", bool, False, "Immovable"),
    Field("take", bool, False, "Named"),
    Field("reason", str, "", "Reason for a hold"),
    Field("unit", str, "", "Coupled unit", "The coupled unit that it is part of."),
    Field("remark", str, "", "Remark", "What a crew should know of it.", editable=True),
)
TRACK_FIELDS = (
    Field("ends", str, "head", "Ends", "Where an engine can reach it.", True, ("head", "both")),
    Field("extra_cost", float, 0, "Extra cost", "What it costs to work it at all.", True),
    Field("capacity", int, None, "Capacity", "The most cars that it holds.", True),
    Field("length", float, None, "Length", "Its usable length.", True),
    Field("storage", bool, True, "Storage", "It gives cars by type, and takes arrivals.", True),
    Field("temporary", bool, True, "Cars may wait here", "Cars may wait on it in a shift.", True),
    Field("via", str, "", "Reached via", "One of these tracks, as A|B, must be empty.", True),
    Field("area", str, "", "Area", "A name for tracks that lie far off or behind a gate.", True),
    Field("accepts", str, "", "Accepts", 'Conditions on its cars, joined by "and".', True),
)
# fmt: on


@dataclass(frozen=True)
class Track:
    """A track with its cars, head first.

    It has room for `capacity` cars and for `length` of them, where these are given. One that is
    not `storage`, such as a shed, gives cars only by name and takes no arrivals. One that is not
    `temporary` takes only cars that end there. One of the tracks in `via`, as in "A|B", must be
    empty whenever the engine works this one. Tracks of one `area` lie far off or behind a gate.
    `accepts` has the conditions, joined by " and ", that a car must meet to end on it.
    """

    name: str
    cars: tuple[Car, ...]
    _: KW_ONLY
    ends: Ends = "head"
    extra_cost: float = 0
    capacity: int | None = None
    length: float | None = None
    storage: bool = True
    temporary: bool = True
    via: str = ""
    area: str = ""
    accepts: str = ""
    # Unreadable lengths and dates, by column role. They become errors once a rule needs them.
    _faults: tuple[Notice, ...] = field(default=(), compare=False, repr=False)

    if TYPE_CHECKING:

        def __init__(
            self,
            name: str | int,
            cars: Iterable[Car],
            *,
            ends: Ends = "head",
            extra_cost: float = 0,
            capacity: int | None = None,
            length: float | None = None,
            storage: bool = True,
            temporary: bool = True,
            via: str = "",
            area: str = "",
            accepts: str = "",
            _faults: tuple[Notice, ...] = (),
        ) -> None: ...

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", str(self.name))
        refusal = f"Track {self.name} takes Car objects. Or use Yard.from_types."
        object.__setattr__(self, "cars", as_tuple(self.cars, Car, refusal))
        values = vars(self)
        for one in TRACK_FIELDS:
            if (value := values[one.name]) is not one.default:
                what = f"The {one.name.replace('_', ' ')} of track {self.name}"
                values[one.name] = _checked(one, value, what)
        if self.accepts:
            parse_joined(self.accepts, f"What track {self.name} accepts")
        if self.via and self.storage:
            raise InputError(
                f"Track {self.name} is reached via {self.via}, which is only for a track that is "
                "not storage. Set its storage to no, or leave via blank."
            )

    def __repr__(self) -> str:
        return f"<Track {self.name}: {counted(len(self.cars), 'car')}>"

    def label(self, position: int) -> str:
        """What to call the car at a position: its number, or else TRACK/POSITION."""
        return self.cars[position - 1].id or str(Place(self.name, position))


def _checked(one: Field, value: Any, what: str) -> Any:
    if one.choices:
        one_of(value, one.choices, what)
    if one.kind is str:
        return instance(value, str, what).strip()
    if one.kind is bool:
        return instance(value, bool, what)
    return whole(value, what) if one.kind is int else amount(value, what)


class _Work(Protocol):
    def _yard_after(self, yard: "Yard", left: Names, took: Any, put: Any) -> "Yard": ...


@dataclass(frozen=True)
class Yard:
    """The open tracks in order. `closed` holds those left out, which were not validated."""

    tracks: tuple[Track, ...]
    _: KW_ONLY
    closed: tuple[Track, ...] = ()
    length_unit: str = "m"
    warnings: tuple[Notice, ...] = field(default=(), compare=False, repr=False)
    reading: Reading | None = field(default=None, compare=False, repr=False)

    if TYPE_CHECKING:

        def __init__(
            self,
            tracks: Iterable[Track],
            *,
            closed: Iterable[Track] = (),
            length_unit: str = "m",
            warnings: Iterable[Notice] = (),
            reading: Reading | None = None,
        ) -> None: ...

    def __post_init__(self) -> None:
        refusal = "A Yard takes Track objects. For lists of types use Yard.from_types."
        object.__setattr__(self, "tracks", as_tuple(self.tracks, Track, refusal))
        object.__setattr__(self, "closed", as_tuple(self.closed, Track, refusal))
        object.__setattr__(self, "warnings", tuple(self.warnings))
        names = Counter(name_key(track.name) for track in self.tracks)
        for track in self.tracks:
            if names[name_key(track.name)] > 1:
                raise InputError(f"Two tracks are called {track.name}. Give each its own name.")

    def __str__(self) -> str:
        cars, types = counted(len(self.cars), "car"), counted(len(type_counts(self.tracks)), "type")
        closed = f", {counted(len(self.closed), 'track')} closed" if self.closed else ""
        return f"{cars} of {types} on {counted(len(self.tracks), 'track')}{closed}"

    def __repr__(self) -> str:
        return f"<Yard: {self}>"

    @classmethod
    def from_types(
        cls, tracks: Iterable[Iterable[object]] | Mapping[str, Iterable[object]]
    ) -> "Yard":
        """A yard from lists of types, head first. Unnamed tracks are called "1", "2" and so on."""
        if not isinstance(tracks, Iterable):
            raise InputError(f"The tracks are {tracks!r}. Give a list of types for each track.")
        named = tracks.items() if isinstance(tracks, Mapping) else enumerate(tracks, 1)
        built = []
        for name, types in named:
            if isinstance(types, str) or not isinstance(types, Iterable):
                raise InputError(f"Track {name} is {types!r}. Give a list of types, head first.")
            cars = tuple(Car("" if kind is None else str(kind).strip()) for kind in types)
            built.append(Track(str(name), cars))
        return cls(tuple(built))

    @property
    def cars(self) -> tuple[Car, ...]:
        """The cars on the open tracks."""
        return tuple(car for track in self.tracks for car in track.cars)

    @property
    def all_tracks(self) -> tuple[Track, ...]:
        """The open tracks, and then the closed ones."""
        return (*self.tracks, *self.closed)

    def track(self, name: str) -> Track:
        """The open track of that name."""
        for track in self.tracks:
            if track.name == name:
                return track
        raise InputError(f"The yard has no open track called {name}.")

    def after(self, plan: _Work, left: Names = (), *, took: Any = (), put: Any = ()) -> "Yard":
        """Returns the yard once a plan or a parking has been worked. This yard does not change.

        The other arguments say what the crew did otherwise. The cars in `left` stayed where they
        were. Those in `took`, each "CAR" or "CAR:TO", went though the plan did not send them. Each
        "CARS:TRACK" in `put` names cars that now stand at the head of that track. A car is given
        by number or as TRACK/POSITION, and neighbours as FIRST..LAST.

        Raises InvalidPlanError if the plan does not fit this yard.
        """
        if not hasattr(plan, "_yard_after"):
            raise wrong(plan, "The plan", "Give a Plan or a Parking.")
        return plan._yard_after(self, left, took, put)


def car_record(car: Car) -> dict[str, Any]:
    """Returns the car as JSON, with only the values that are set."""
    record = record_of(car, CAR_FIELDS)
    if car.other:
        record["other"] = [[str(header), str(cell)] for header, cell in car.other]
    return record


def car_of(record: Mapping[str, Any]) -> Car:
    other = tuple(map(tuple, record.get("other", ())))
    return Car(**{"type": "", **values_of(record, CAR_FIELDS)}, other=other)


def track_facts(track: Track) -> dict[str, Any]:
    """Returns all the fields of a track as JSON, without its name and its cars."""
    return {one.name: getattr(track, one.name) for one in TRACK_FIELDS}


def places(tracks: Iterable[Track]) -> Iterator[tuple[Track, int, Car]]:
    """Every car with its track and its position, counted from 1 at the head."""
    for track in tracks:
        for position, car in enumerate(track.cars, 1):
            yield track, position, car


def places_on(track: Track) -> tuple[Place, ...]:
    """The place of each of the track's cars, head first."""
    return _places_on(track.name, len(track.cars))


@functools.lru_cache(maxsize=1024)  # making them anew took a third of an audit
def _places_on(track: str, cars: int) -> tuple[Place, ...]:
    return tuple(Place(track, position) for position in range(1, cars + 1))


def as_spelt(yard: Yard, kinds: Iterable[str]) -> dict[str, str]:
    """Each of these types as the yard's own cars have it, if they do."""
    known = type_counts(yard.all_tracks)
    spellings = {name_key(kind): kind for kind in known}
    return {kind: kind if kind in known else spellings.get(name_key(kind), kind) for kind in kinds}


def type_counts(tracks: Iterable[Track]) -> dict[str, int]:
    """How many cars each known type has, the commonest first."""
    counts = Counter(car.type for track in tracks for car in track.cars if car.type)
    return dict(sorted(counts.items(), key=lambda item: (-item[1], item[0])))


def require_lengths(tracks: Sequence[Track], rule: Option | str) -> None:
    _require_readable(tracks, "length", rule)
    if missing := [track.label(at) for track, at, car in places(tracks) if car.length is None]:
        raise InputError(
            Message(
                "{rule} needs the length of every car, and there is none for {cars}. "
                "Fill in the lengths, or name their column with {column}.",
                rule=rule,
                cars=first_few(missing),
                column=Option("column", "length=HEADER"),
            )
        )


def require_dates(tracks: Sequence[Track], rule: Option | str) -> None:
    _require_readable(tracks, "since", rule)
    has_cars = any(track.cars for track in tracks)
    if has_cars and not any(car.since for track in tracks for car in track.cars):
        raise InputError(
            Message(
                "{rule} needs arrival dates, and the yard list has none. "
                "Name their column with {column}.",
                rule=rule,
                column=Option("column", "since=HEADER"),
            )
        )


def _require_readable(tracks: Sequence[Track], role: str, rule: Option | str) -> None:
    faults = [fault.message for track in tracks for fault in track._faults if fault.kind == role]
    if faults:
        needed = Message("\nThis column is needed for {rule}.", rule=rule)
        raise InputError(screenful(list(dict.fromkeys(faults))) + needed)


def flagged(yard: Yard, flag: str) -> list[str]:
    return [track.label(at) for track, at, car in places(yard.tracks) if getattr(car, flag)]
