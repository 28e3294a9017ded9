"""What a pull costs, and the rules of the day."""

from dataclasses import KW_ONLY, dataclass

from railpull._model.errors import InputError
from railpull._model.order import as_names
from railpull._model.validation import amount, whole

PREFERENCES = ("shallow", "oldest", "none")


@dataclass(frozen=True)
class Costs:
    """The price of a block at the end of a track, of any other block, and of each car ahead.

    `unit` is the word that reports print after a cost.
    """

    head: float = 1
    block: float = 2
    _: KW_ONLY
    depth: float = 0
    unit: str = ""

    def __post_init__(self) -> None:
        for name in ("head", "block", "depth"):
            object.__setattr__(self, name, amount(getattr(self, name), f"The {name} cost"))
        if self.head > self.block:
            raise InputError(
                f"The head cost ({self.head}) is above the block cost ({self.block}). "
                "Lower --head-cost or raise --block-cost."
            )


@dataclass(frozen=True, kw_only=True)
class Rules:
    """Rules on top of those that the cars and tracks carry themselves.

    Cars are given by number or as TRACK/POSITION, tracks by name or pattern.
    """

    hold: tuple[str, ...] = ()
    immovable: tuple[str, ...] = ()
    take: tuple[str, ...] = ()
    close: tuple[str, ...] = ()
    only: tuple[str, ...] = ()
    lead_cars: int | None = None
    lead_length: float | None = None
    partial: bool = False

    def __post_init__(self) -> None:
        for name in ("hold", "immovable", "take", "close", "only"):
            object.__setattr__(self, name, as_names(getattr(self, name)))
        if self.lead_cars is not None:
            cars = whole(self.lead_cars, "--lead-cars", positive=True)
            object.__setattr__(self, "lead_cars", cars)
        if self.lead_length is not None:
            length = amount(self.lead_length, "--lead-length", positive=True)
            object.__setattr__(self, "lead_length", length)
