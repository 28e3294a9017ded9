"""The workshop's order."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from railpull._model.errors import InputError
from railpull._model.names import name_key
from railpull._model.reading import Notice
from railpull._model.validation import whole


@dataclass(frozen=True)
class Order:
    """Quantities by type or pattern of types, and the numbers of cars that must be sent."""

    quantities: Mapping[str, int]
    named: tuple[str, ...] = ()
    _: KW_ONLY
    warnings: tuple[Notice, ...] = field(default=(), compare=False, repr=False)

    def __post_init__(self) -> None:
        if not hasattr(self.quantities, "items"):
            raise InputError(f"The order is {self.quantities!r}. Give a map of type to quantity.")
        object.__setattr__(self, "quantities", add_up(self.quantities.items()))
        object.__setattr__(self, "named", as_names(self.named))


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


def as_names(names: object) -> tuple[str, ...]:
    """Takes one name as readily as many, so that a string is not split into letters."""
    if isinstance(names, str) or not isinstance(names, Iterable):
        return () if names is None else (str(names),)
    return tuple(map(str, names))
