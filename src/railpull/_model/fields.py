"""What a field of a car or a track is, and its form as JSON. The tables are in `yard.py`."""

import datetime
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple


class Field(NamedTuple):
    """One attribute of a car or a track.

    `kind` is str, int, float, bool or date. A dispatcher may correct a field that is `editable`.
    `role` is the name of its column in a list, where that differs from the attribute's.
    """

    name: str
    kind: type
    default: Any
    label: str
    help: str = ""
    editable: bool = False
    choices: tuple[str, ...] = ()
    role: str = ""

    @property
    def column(self) -> str:
        return self.role or self.name


def record_of(thing: object, fields: Iterable[Field]) -> dict[str, Any]:
    """Returns the values that differ from their defaults, as JSON values."""
    return {
        field.name: value.isoformat()[:10] if field.kind is datetime.date else value
        for field in fields
        if (value := getattr(thing, field.name)) != field.default
    }


def values_of(record: Mapping[str, Any], fields: Iterable[Field]) -> dict[str, Any]:
    """Reads what `record_of` wrote. Keys that are no fields are passed over."""
    return {
        field.name: datetime.date.fromisoformat(value) if field.kind is datetime.date else value
        for field in fields
        if (value := record.get(field.name)) is not None
    }
