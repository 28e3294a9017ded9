"""The yard and order files that `railpull generate` writes."""

from railpull._generate import scenarios
from railpull._generate.constructions import WORST_CASES, Instance
from railpull._generate.example import depot_files, example_files, plain_csv
from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.validation import one_of, whole, wrong

_EXAMPLES = {"example": example_files, "depot": depot_files}
KINDS = (*scenarios.SCENARIOS, *WORST_CASES, *_EXAMPLES)

_MOST_CARS = 200_000  # more could not be read back
_WORST_CASE_SIZE = 26  # admissible for all three, and a usual size


def generated_files(kind: str, **options: float | None) -> dict[str, bytes]:
    """Returns the files by name. `options` are those of `scenarios.generate`, or None."""
    one_of(kind, KINDS, "The kind of yard")
    given = {name: value for name, value in options.items() if value is not None}
    if kind in _EXAMPLES:
        return _EXAMPLES[kind]()
    tracks, order = _worst(kind, given) if kind in WORST_CASES else _drawn(kind, given)
    places = (
        (name, position, car)
        for name, track in enumerate(tracks, 1)
        for position, car in enumerate(track, 1)
    )
    rows = [(name, at, f"GEN {count}", car) for count, (name, at, car) in enumerate(places, 1)]
    return {
        "yard.csv": plain_csv([("track", "position", "car", "type"), *rows]),
        "order.csv": plain_csv([("type", "quantity"), *order.items()]),
    }


def idle_options(kind: str, **options: float | None) -> list[Option]:
    """Returns the given options that make no difference to this kind of yard."""
    used = set(options) if kind == "default" else set(options) - {"gamma"}
    if kind in _EXAMPLES:
        used = set()
    elif kind in WORST_CASES:
        used = {"order_size"}
    return [
        _option(name) for name, value in options.items() if value is not None and name not in used
    ]


def _worst(kind: str, given: dict[str, float]) -> Instance:
    size = whole(given.get("order_size", _WORST_CASE_SIZE), _option("order_size"), positive=True)
    if size > _MOST_CARS // 3:  # no worst case has more than three cars for each one ordered
        raise wrong(size, _option("order_size"), f"That is above the limit of {_MOST_CARS // 3:,}.")
    return WORST_CASES[kind](size)


def _drawn(kind: str, given: dict[str, float]) -> Instance:
    def count(name: str, default: int) -> int:
        return whole(given.get(name, default), _option(name), positive=True)

    tracks = count("tracks", scenarios.TRACKS)
    length = count("cars_per_track", scenarios.CARS_PER_TRACK)
    cars = tracks * length
    if cars > _MOST_CARS:
        raise InputError(
            Message(
                "{tracks:,} tracks of {length:,} cars are {cars:,} cars, above the limit of "
                "{limit:,}. Lower {track_count} or {cars_per_track}.",
                tracks=tracks,
                length=length,
                cars=cars,
                limit=_MOST_CARS,
                track_count=_option("tracks"),
                cars_per_track=_option("cars_per_track"),
            )
        )
    size = count("order_size", min(scenarios.ORDER_SIZE, max(1, cars // 2)))
    if size > cars:
        raise wrong(size, _option("order_size"), f"The yard has {cars:,}. Order fewer cars.")
    gamma = given.get("gamma", scenarios.GAMMA)
    if not 0 <= gamma <= 1:
        raise wrong(gamma, _option("gamma"), "It is a probability: give a number from 0 to 1.")
    seed = int(given.get("seed", 0))
    return scenarios.generate(
        kind, seed=seed, tracks=tracks, cars_per_track=length, order_size=size, gamma=gamma
    )


def _option(name: str) -> Option:
    return Option("track-count" if name == "tracks" else name.replace("_", "-"))
