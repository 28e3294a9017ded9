"""The workshop's order."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any

from railpull._model.errors import InputError
from railpull._model.frozen import FrozenDict
from railpull._model.names import name_key
from railpull._model.rules import Names
from railpull._model.validation import as_names, whole
from railpull._model.yard import Notice


@dataclass(frozen=True)
class Order:
    """Quantities by type or pattern of types, and the numbers of cars that must be sent.

    `destinations` says which part of all this goes to which track: see `Order.by_destination`.
    The rest goes to the collecting track.
    """

    quantities: Mapping[str, int]
    named: tuple[str, ...] = ()
    _: KW_ONLY
    destinations: Mapping[str, "Order"] = field(default_factory=FrozenDict)
    warnings: tuple[Notice, ...] = field(default=(), compare=False, repr=False)

    if TYPE_CHECKING:

        def __init__(
            self,
            quantities: Mapping[Any, int],
            named: Names = (),
            *,
            destinations: Mapping[str, "Order | Mapping[Any, int]"] = ...,
            warnings: Iterable[Notice] = (),
        ) -> None: ...

    def __post_init__(self) -> None:
        if not hasattr(self.quantities, "items"):
            raise InputError(f"The order is {self.quantities!r}. Give a map of type to quantity.")
        object.__setattr__(self, "quantities", FrozenDict(add_up(self.quantities.items())))
        object.__setattr__(self, "named", as_names(self.named))
        object.__setattr__(self, "destinations", FrozenDict(_parts(self.destinations)))
        object.__setattr__(self, "warnings", tuple(self.warnings))
        if self.destinations:
            _refuse_parts_above_the_whole(self)

    @classmethod
    def by_destination(cls, parts: Mapping[str, "Order | Mapping[Any, int]"]) -> "Order":
        """One order from what each track is to get. "" stands for the collecting track."""
        return combined(
            Order(part.quantities, part.named, destinations={to: part} if to else {})
            for to, part in _parts(parts, blank=True).items()
        )


def as_order(order: Order | Mapping[Any, int]) -> Order:
    return order if isinstance(order, Order) else Order(order)


def combined(orders: Iterable[Order]) -> Order:
    """All that these orders ask for, added up."""
    orders = list(orders)
    return Order(
        add_up(line for order in orders for line in order.quantities.items()),
        dict.fromkeys(car for order in orders for car in order.named),
        destinations=_merged(part for order in orders for part in order.destinations.items()),
        warnings=(warning for order in orders for warning in order.warnings),
    )


def add_up(lines: Iterable[tuple[Any, object]]) -> dict[str, int]:
    """One quantity for each type, under the spelling that came first."""
    spelling: dict[str, str] = {}
    totals: dict[str, int] = {}
    for kind, quantity in lines:
        name = str(kind).strip()
        if not name:
            raise InputError("An order line has a quantity but no type. Name the type.")
        name = spelling.setdefault(name_key(name), name)
        totals[name] = totals.get(name, 0) + whole(quantity, f"The quantity of {name}")
    return totals


def _parts(parts: Mapping[str, Any], *, blank: bool = False) -> dict[str, Order]:
    if not isinstance(parts, Mapping):
        raise InputError(f"The destinations are {parts!r}. Give a map of track to order.")
    orders = _merged((str(to or "").strip(), as_order(part)) for to, part in parts.items())
    if "" in orders and not blank:
        raise InputError("A destination has no name. Name its track.")
    if any(order.destinations for order in orders.values()):
        raise InputError("The order for one destination has destinations itself. Remove those.")
    return orders


def _merged(parts: Iterable[tuple[str, Order]]) -> dict[str, Order]:
    """One part for each destination, under the spelling that came first."""
    spelling: dict[str, str] = {}
    alike: dict[str, list[Order]] = {}
    for to, part in parts:
        alike.setdefault(spelling.setdefault(name_key(to), to), []).append(part)
    return {to: orders[0] if len(orders) == 1 else combined(orders) for to, orders in alike.items()}


def _refuse_parts_above_the_whole(order: Order) -> None:
    parts = combined(order.destinations.values())
    ordered = {name_key(kind): quantity for kind, quantity in order.quantities.items()}
    excess = [kind for kind, n in parts.quantities.items() if n > ordered.get(name_key(kind), 0)]
    if excess := excess + [car for car in parts.named if car not in order.named]:
        raise InputError(
            f"The destinations get more of {excess[0]} than the order has. "
            "Build the order with Order.by_destination."
        )
