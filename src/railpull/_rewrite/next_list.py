"""The yard list after a pull."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import NamedTuple

from railpull._model.errors import InputError
from railpull._model.outcome import pulled_places
from railpull._model.work import Plan
from railpull._model.yard import Notice, Yard
from railpull._read.cells.source import Source
from railpull._read.tables.car_rows import Entry
from railpull._read.yard import Inventory, ReadOptions
from railpull._rewrite.closing_up import Closer
from railpull._rewrite.listing import ListFile, listings
from railpull._rewrite.read_back import read_back
from railpull._rewrite.writers import Draft, SheetEdit, drafts, plain_draft


class NextList(NamedTuple):
    data: bytes
    warnings: list[Notice]
    in_place: bool  # it is the old file with its cells edited, and no new one with its values


def next_list(
    inventory: Inventory,
    source: Source,
    options: ReadOptions,
    plan: Plan,
    name: str,
    left: Iterable[str] = (),
) -> NextList:
    """The plan must have passed the audit on this inventory. `name` picks the form by its end."""
    gone = pulled_places(plan, left)
    staying = {
        track: [car for at, car in enumerate(cars, 1) if (track, at) not in gone]
        for track, cars in inventory.lineup.cars.items()
    }
    after = inventory.yard.after(plan, left=left)
    if result := rearranged(ListFile(source, options, inventory), staying, after, name):
        return result
    remedy = "Give every car in the yard list its track, position and type."
    if inventory.layout != "table":
        remedy = "Write it as .csv or .xlsx, with a row for each car."
    raise InputError(
        f"{name} was not written: without the pulled cars, it would be misread. {remedy}"
    )


def rearranged(
    old: ListFile, wanted: Mapping[str, list[Entry]], after: Yard, name: str
) -> NextList | None:
    """The list with these cars on these tracks, head first. None unless it reads as `after`."""
    closers = [Closer(listing, wanted) for listing in listings(old.inventory)]
    edits = [SheetEdit(closer.listing, closer.edit) for closer in closers]
    for draft in chain(drafts(old, edits, name), plain_draft(old.inventory, wanted, name)):
        changes = read_back(old, draft, name, after)
        if changes is not None:
            doubts = [doubt for closer in closers for doubt in closer.doubts()]
            notes = [*changes, *draft.losses, *_totals(old.inventory, draft)]
            warnings = [*notices(name, notes), *notices(name, doubts, "cells")]
            return NextList(draft.data, warnings, draft.in_place)
    return None


def notices(name: str, notes: Iterable[str], kind: str = "next list") -> list[Notice]:
    return [Notice(kind, f"{name}: " + note) for note in notes]


def _totals(inventory: Inventory, draft: Draft) -> Iterator[str]:
    reading = inventory.yard.reading
    rows = {row.row for row in reading.left_out if row.kind == "total"} if reading else set()
    if draft.keeps_totals and rows - draft.calculated_rows:
        yield "its totals are copied as they were, and no longer fit the cars."
