"""What a study runs on: the paper's generated yards, or the user's own."""

import math
from dataclasses import asdict, dataclass, field, replace
from pathlib import PurePath

from railpull._generate.scenarios import CARS_PER_TRACK, ORDER_SIZE, TRACKS
from railpull._model.errors import InputError
from railpull._model.messages import Command, Message, Option
from railpull._model.names import counted, first_few, format_number
from railpull._model.rules import Costs, Rules
from railpull._model.settings import TIME_LIMIT
from railpull._model.validation import amount, instance, whole, wrong
from railpull._model.yard import Car, Track, Yard, places
from railpull._planning.job import make_job
from railpull._study.wording import DAYS_A_WEEK, Rates

_INSTANCES, _MOST_INSTANCES = 100, 100_000


@dataclass(frozen=True, kw_only=True)
class Setting:
    """What `make_setting` returns. Without a `yard`, each instance generates its own.

    `rules` holds only the limits of the lead. The other rules have been applied to the yard.
    """

    instances: int
    seed: int
    order_size: int
    costs: Costs
    rules: Rules
    rates: Rates
    time_limit: float | None
    yard: Yard | None
    cars: int
    tracks: int
    largest_order: int
    notes: tuple[str, ...] = field(default=(), compare=False)

    @property
    def scenario(self) -> str:
        """Names the scenario that the others are compared with."""
        return "default" if self.yard is None else "own"

    @property
    def is_the_papers(self) -> bool:
        """Says whether the paper's figures may stand beside the results."""
        prices = self.costs.head, self.costs.block, self.costs.depth
        same_problem = prices == (1, 2, 0) and self.rules == Rules()
        return self.yard is None and self.order_size == ORDER_SIZE and same_problem

    @property
    def source(self) -> str:
        """Names the yard in a sentence."""
        if self.yard is None:
            return "a generated yard"
        return PurePath(self.yard.reading.file).name if self.yard.reading else "your yard"

    @property
    def size(self) -> str:
        return f"{counted(self.cars, 'car')} on {counted(self.tracks, 'track')}"

    def sample(self) -> str:
        """Returns a sentence that tells a manager what was tried."""
        if self.yard is None:
            return f"This rests on {counted(self.instances, 'generated yard')} of {self.size}."
        orders = counted(self.instances, "order")
        return f"This rests on {orders}, drawn from {self.source} ({self.size})."

    def terms(self) -> dict[str, float | None]:
        """Returns the numbers that it takes to repeat the study, by their names in a sentence."""
        return {
            "order size": self.order_size,
            "head cost": self.costs.head,
            "block cost": self.costs.block,
            "depth cost": self.costs.depth or None,
            "cars on the lead": self.rules.lead_cars,
            "lead length": self.rules.lead_length,
        }

    def facts(self) -> dict[str, object]:
        """Returns the setting's keys in the JSON."""
        sample = {"instances": self.instances, "seed": self.seed, "order_size": self.order_size}
        return {**sample, **asdict(self.rates)}

    def options(self) -> str:
        terms = self.terms().items()
        given = [f"{name} {format_number(value)}" for name, value in terms if value is not None]
        return f"Settings: {', '.join(given)}, seed {self.seed}."


def make_setting(
    yard: Yard | None = None,
    *,
    instances: int | None = None,
    seed: int = 0,
    order_size: int | None = None,
    work_days: int | None = None,
    costs: Costs | None = None,
    rules: Rules | None = None,
    time_limit: float | None = TIME_LIMIT,
    hour_cost: float | None = None,
    currency: str = "",
    keep_empty_tracks: bool = False,
) -> Setting:
    instances = _INSTANCES if instances is None else instances
    instances = at_most(_MOST_INSTANCES, instances, Option("instances"))
    if time_limit not in (None, math.inf):
        amount(time_limit, Option("time-limit"))
    costs = Costs() if costs is None else instance(costs, Costs, "costs")
    rules = Rules() if rules is None else instance(rules, Rules, "rules")
    if not costs.block:
        said = "A study compares the costs of blocks. Give a {option} above 0."
        raise InputError(Message(said, option=Option("block-cost")))
    notes: list[str] = []
    if yard is None:
        if rules.lead_length is not None:
            said = "Generated cars have no lengths. Leave out {option}, or give a yard."
            raise InputError(Message(said, option=Option("lead-length")))
        cars = largest = TRACKS * CARS_PER_TRACK
        tracks = TRACKS
    else:
        yard, notes = _prepared(yard, rules)
        if not keep_empty_tracks:
            yard = replace(yard, tracks=tuple(track for track in yard.tracks if track.cars))
        cars, tracks, largest = len(yard.cars), len(yard.tracks), len(orderable(yard))
    return Setting(
        instances=instances,
        seed=seed,
        order_size=_order_size(order_size, largest),
        costs=costs,
        rules=Rules(lead_cars=rules.lead_cars, lead_length=rules.lead_length),
        rates=_rates(rules, work_days, hour_cost, currency),
        time_limit=time_limit,
        yard=yard,
        cars=cars,
        tracks=tracks,
        largest_order=largest,
        notes=tuple(notes),
    )


def at_most(limit: int, count: object, option: Option) -> int:
    if (checked := whole(count, option, positive=True)) > limit:
        raise wrong(count, option, f"That is above the limit of {limit:,}.")
    return checked


def _order_size(given: int | None, largest: int) -> int:
    if given is None:
        return min(ORDER_SIZE, max(1, largest // 2))
    if (size := whole(given, Option("order-size"), positive=True)) > largest:
        remedy = f"But only {counted(largest, 'car')} can be ordered: give a smaller size."
        raise wrong(given, Option("order-size"), remedy)
    return size


def _rates(rules: Rules, work_days: int | None, hour_cost: float | None, currency: str) -> Rates:
    if hour_cost is not None:
        hour_cost = amount(hour_cost, Option("hour-cost"), positive=True)
    work_days = DAYS_A_WEEK if work_days is None else work_days
    work_days = at_most(DAYS_A_WEEK, work_days, Option("work-days"))
    return Rates(
        rules.step_minutes, work_days, hour_cost, instance(currency, str, Option("currency"))
    )


def _prepared(yard: Yard, rules: Rules) -> tuple[Yard, list[str]]:
    """Returns a yard that can meet every order however its cars stand, and notes on the changes.

    Scenarios are compared on the same orders, so no rule may make a car's supply depend on its
    place. Named cars belong to one order, not to the yard.
    """
    marked = make_job(yard, {}, rules=replace(rules, max_wait=None, where=(), first=())).yard
    yard = replace(marked, tracks=storage_tracks(marked), closed=())
    _refuse_cars_longer_than(rules.lead_length, yard)
    cars = yard.cars
    changes = {
        "Tracks that are not storage are left out": len(marked.cars) - len(cars),
        "Immovable cars count as held, and shield no others": sum(car.immovable for car in cars),
        "Coupled units are taken as single cars": sum(bool(car.unit) for car in cars),
        "Named cars are taken as ordinary ones": sum(car.take for car in cars),
    }
    notes = [f"{change} ({counted(count, 'car')})." for change, count in changes.items() if count]
    if rules.where or rules.first or any(track.accepts for track in marked.tracks):
        notes.append("Conditions on the list's own columns do not apply in a study.")
    tracks = [replace(track, cars=tuple(map(_without_marks, track.cars))) for track in yard.tracks]
    yard = replace(yard, tracks=tuple(tracks))
    if not orderable(yard):
        raise InputError(
            Message(
                "The yard has no car to draw an order from: each is held, of unknown type or on a "
                "track that is closed or not storage. Check what was read with `{show}`.",
                show=Command("show"),
            )
        )
    return yard, notes


def storage_tracks(yard: Yard) -> tuple[Track, ...]:
    """Returns the open tracks that a study works on. Each accepts any car."""
    return tuple(replace(track, accepts="") for track in yard.tracks if track.storage)


def can_be_ordered(car: Car) -> bool:
    return bool(car.type.strip()) and not car.hold


def orderable(yard: Yard) -> list[str]:
    """Returns the type of each car that may be sent."""
    return [car.type for car in yard.cars if can_be_ordered(car)]


def _without_marks(car: Car) -> Car:
    hold = car.hold or car.immovable
    return Car(car.type, car.id, length=car.length, since=car.since, hold=hold)


def _refuse_cars_longer_than(lead: float | None, yard: Yard) -> None:
    if lead is None:
        return
    long = [track.label(at) for track, at, car in places(yard.tracks) if (car.length or 0) > lead]
    if long:
        raise InputError(
            Message(
                "A study needs every car to fit the lead of {lead}, and these do not: {cars}. "
                "Raise {lead_length}, or leave their tracks out with {close}.",
                lead=format_number(lead),
                cars=first_few(long),
                lead_length=Option("lead-length"),
                close=Option("close"),
            )
        )
