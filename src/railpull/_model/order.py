"""The workshop's order, which is a list of lines."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from railpull._model.conditions import Condition, parse_joined
from railpull._model.errors import InputError
from railpull._model.frozen import FrozenDict
from railpull._model.names import name_key
from railpull._model.validation import Names, as_names, as_tuple, whole
from railpull._model.yard import Notice

ANY_TYPE = "*"


@dataclass(frozen=True)
class OrderLine:
    """Says which cars may serve a part of the order, how many are wanted, and where they go.

    A line names one `car`, or asks for cars of a `type` or pattern of types that meet the
    conditions in `where`, such as "Owner=Agri". `to` is blank for the collecting track. On its
    destination, a lower `rank` ends nearer the head.
    """

    type: str = ""
    quantity: int = 1
    to: str = ""
    _: KW_ONLY
    car: str = ""
    rank: int | None = None
    where: tuple[Condition, ...] = ()
    # The line comes from what a ledger owes, and recording the plan settles that debt.
    _owed: bool = field(default=False, repr=False)

    if TYPE_CHECKING:

        def __init__(
            self,
            type: object = "",
            quantity: int = 1,
            to: str = "",
            *,
            car: str = "",
            rank: int | None = None,
            where: Iterable[Condition | str] | str = (),
            _owed: bool = False,
        ) -> None: ...

    def __post_init__(self) -> None:
        checked = vars(self)
        checked.update(type=_text(self.type), to=_text(self.to), car=_text(self.car))
        if self.where != ():
            checked["where"] = _conditions(self.where)
        if not (self.type or self.car):
            if not self.where:
                raise InputError("An order line has a quantity but no type. Name the type.")
            checked["type"] = ANY_TYPE
        checked["quantity"] = whole(self.quantity, f"The quantity of {self.car or self.type}")
        if self.rank is not None:
            checked["rank"] = whole(self.rank, f"The rank of {self.car or self.type}")
        if self.car and self.quantity != 1:
            raise InputError(f"A line names car {self.car}, so its quantity must be 1.")

    @property
    def name(self) -> str:
        """What the line asks for, as in "Zacns (Owner=Agri, Clean=Y)"."""
        if self.car:
            return self.car
        return f"{self.type} ({', '.join(map(str, self.where))})" if self.where else self.type


def _text(value: object) -> str:
    return "" if value is None else str(value).strip()


def _conditions(given: Any) -> tuple[Condition, ...]:
    texts = [given] if isinstance(given, str | Condition) else given or ()
    lists = (
        [it] if isinstance(it, Condition) else parse_joined(str(it), "An order line")
        for it in texts
    )
    return tuple(condition for conditions in lists for condition in conditions)


@dataclass(frozen=True)
class Order:
    """What a workshop wants. `lines` has all of it, and the other attributes sum the lines up.

    `quantities` are by type or pattern of types, and `named` are the cars that must be sent.
    `destinations` says which part of all this goes to which track. The rest goes to the
    collecting track. For ranks and conditions, build the order with `Order.of`.
    """

    quantities: Mapping[str, int]
    named: tuple[str, ...] = ()
    _: KW_ONLY
    destinations: Mapping[str, "Order"] = field(default_factory=FrozenDict)
    warnings: tuple[Notice, ...] = field(default=(), compare=False, repr=False)
    _lines: tuple[OrderLine, ...] = field(default=(), compare=False, repr=False)
    # The lines that the sums cannot show. Orders that differ in them are not equal.
    _special: frozenset[OrderLine] = field(default=frozenset(), init=False, repr=False)

    if TYPE_CHECKING:

        def __init__(
            self,
            quantities: Mapping[Any, int],
            named: Names = (),
            *,
            destinations: Mapping[str, "Order | Mapping[Any, int]"] = ...,
            warnings: Iterable[Notice] = (),
            _lines: Iterable[OrderLine] = (),
        ) -> None: ...

    def __post_init__(self) -> None:
        if not hasattr(self.quantities, "items"):
            raise InputError(f"The order is {self.quantities!r}. Give a map of type to quantity.")
        lines, given = tuple(self._lines), _Sums(self.quantities, self.named, self.destinations)
        if not (lines and _sums(lines) == given):  # `dataclasses.replace` may have changed a sum
            if any(map(_is_special, lines)):
                raise InputError("This order has ranks or conditions. Change it with Order.of.")
            lines = _lines_of(given)
        special = frozenset(filter(_is_special, lines))
        vars(self).update(_sums(lines)._asdict(), _lines=lines, _special=special)
        vars(self).update(warnings=tuple(self.warnings))

    @property
    def lines(self) -> tuple[OrderLine, ...]:
        return self._lines

    @classmethod
    def of(cls, lines: Iterable[OrderLine], *, warnings: Iterable[Notice] = ()) -> "Order":
        """Makes an order of its lines. Those that differ only in their quantity are added up."""
        lines = _added_up(as_tuple(lines, OrderLine, "Order.of takes OrderLine objects."))
        quantities, named, destinations = _sums(lines)
        return cls(quantities, named, destinations=destinations, warnings=warnings, _lines=lines)

    @classmethod
    def by_destination(cls, parts: Mapping[str, "Order | Mapping[Any, int]"]) -> "Order":
        """Makes one order of what each track is to get. "" stands for the collecting track."""
        return cls.of(_addressed_lines(parts))


def as_order(order: Order | Mapping[Any, int]) -> Order:
    return order if isinstance(order, Order) else Order(order)


def combined(orders: Iterable[Order]) -> Order:
    """Returns all that these orders ask for, added up."""
    orders = list(orders)
    warnings = (warning for order in orders for warning in order.warnings)
    return Order.of((line for order in orders for line in order.lines), warnings=warnings)


def needs_lines(order: Order) -> bool:
    """Tells whether the order says more than its sums can."""
    return bool(order._special)


def line_record(line: OrderLine) -> dict[str, Any]:
    """Returns the line as JSON, without those optional values that are not set."""
    optional = {
        "car": line.car or None,
        "rank": line.rank,
        "where": list(map(list, line.where)) or None,
        "owed": line._owed or None,
    }
    record = {"type": line.type, "quantity": line.quantity, "to": line.to}
    return record | {key: value for key, value in optional.items() if value is not None}


def line_of(record: Mapping[str, Any]) -> OrderLine:
    return OrderLine(
        record.get("type", ""),
        record.get("quantity", 1),
        record.get("to", ""),
        car=record.get("car", ""),
        rank=record.get("rank"),
        where=[Condition(*parts) for parts in record.get("where", ())],
        _owed=bool(record.get("owed")),
    )


class _Sums(NamedTuple):
    quantities: Mapping[str, int]
    named: tuple[str, ...]
    destinations: Mapping[str, Order]


def _sums(lines: Sequence[OrderLine]) -> _Sums:
    quantities: dict[str, int] = {}
    parts: dict[str, list[OrderLine]] = {}
    for line in lines:
        if not line.car:
            quantities[line.type] = quantities.get(line.type, 0) + line.quantity
        if line.to:
            parts.setdefault(line.to, []).append(line)
    named = tuple(dict.fromkeys(line.car for line in lines if line.car))
    orders = {to: Order.of(replace(line, to="") for line in part) for to, part in parts.items()}
    return _Sums(FrozenDict(quantities), named, FrozenDict(orders))


def _is_special(line: OrderLine) -> bool:
    return bool(line.where) or line.rank is not None or line._owed


def _added_up(lines: Iterable[OrderLine]) -> tuple[OrderLine, ...]:
    """Joins like lines. A type or a destination keeps the spelling that came first."""
    types: dict[str, str] = {}
    tracks: dict[str, str] = {}
    joined: dict[object, OrderLine] = {}
    for line in lines:
        kind = types.setdefault(name_key(line.type), line.type)
        to = tracks.setdefault(name_key(line.to), line.to)
        key = (line.car or kind, bool(line.car), to, line.rank, line.where, line._owed)
        if key in joined and not line.car:
            line = replace(line, quantity=joined[key].quantity + line.quantity)
        is_spelt_so = (kind, to) == (line.type, line.to)
        joined[key] = line if is_spelt_so else replace(line, type=kind, to=to)
    return tuple(joined.values())


def _lines_of(sums: _Sums) -> tuple[OrderLine, ...]:
    """Splits the sums into lines. What no destination claims goes to the collecting track."""
    totals = _added_up(OrderLine(kind, quantity) for kind, quantity in sums.quantities.items())
    named, addressed = as_names(sums.named), _addressed_lines(sums.destinations)
    if not (named or addressed):
        return totals
    if any(not line.to for line in addressed):
        raise InputError("A destination has no name. Name its track.")
    _refuse_parts_above_the_whole(totals, named, addressed)
    lines = [line for total in totals for line in _split(total, addressed)]
    for car in named:
        lines += [line for line in addressed if line.car == car] or [OrderLine(car=car)]
    return _added_up(lines)


def _split(total: OrderLine, addressed: Sequence[OrderLine]) -> list[OrderLine]:
    key = name_key(total.type)
    own = [
        replace(it, type=total.type) for it in addressed if not it.car and name_key(it.type) == key
    ]
    rest = total.quantity - sum(line.quantity for line in own)
    return [replace(total, quantity=rest), *own] if rest or not own else own


def _refuse_parts_above_the_whole(
    totals: Sequence[OrderLine], named: Sequence[str], addressed: Sequence[OrderLine]
) -> None:
    rest = {name_key(total.type): total.quantity for total in totals}
    for line in addressed:
        if not line.car:
            rest[name_key(line.type)] = rest.get(name_key(line.type), 0) - line.quantity
        if line.car not in named if line.car else rest[name_key(line.type)] < 0:
            raise InputError(
                f"The destinations get more of {line.name} than the order has. "
                "Build the order with Order.by_destination."
            )


def _addressed_lines(parts: Mapping[str, Any]) -> list[OrderLine]:
    if not isinstance(parts, Mapping):
        raise InputError(f"The destinations are {parts!r}. Give a map of track to order.")
    orders = [(to, as_order(part)) for to, part in parts.items()]
    if any(order.destinations for _, order in orders):
        raise InputError("The order for one destination has destinations itself. Remove those.")
    return [replace(line, to=to or "") for to, order in orders for line in order.lines]
