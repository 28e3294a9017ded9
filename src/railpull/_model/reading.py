"""What a reader understood of a file, as data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from railpull._model.frozen import FrozenDict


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
