"""Knows railpull's own plans, which list tracks and cars too, and are easily opened by mistake."""

from collections.abc import Iterable, Iterator
from itertools import islice

from railpull._model.errors import InputError
from railpull._read.cells.formats import grids_to_try, open_book
from railpull._read.cells.grid import Book, Grid
from railpull._read.cells.source import Source

_HEADERS = ({"block", "track", "end", "position", "cost"}, {"picked_in_step", "set_in_step"})
_PARKED = {"in_train", "set_in_step"}
_CREW_SHEET = b'<meta name="generator" content="railpull">'
_SAVED_FORM = "To check or record that work, give the .json file that was saved of it."


def refuse_saved_plan(book: Book, needed: str) -> None:
    document = book.document
    if isinstance(document, dict) and "format" in document and {"blocks", "steps"} & {*document}:
        kind = "parking" if document.get("kind") == "parking" else "plan"
        raise InputError(
            f"{book.file} is a saved {kind}, not {needed}. Give {needed} here. "
            f"The commands check and apply take the {kind} after the yard list."
        )


def refuse_switch_list(book: Book, header: Iterable[str]) -> None:
    if any(own <= {*header} for own in _HEADERS):
        raise InputError(
            f"{book.file} is a switch list, which has only the cars that move. Give the yard list."
        )


def refuse_crew_sheet(source: Source) -> None:
    if _CREW_SHEET in source.data[:1000]:
        raise InputError(f"{source.name} is a crew sheet, which is only for print. {_SAVED_FORM}")


def refuse_parked_cars(book: Book, grids: Iterable[Grid]) -> None:
    """Refuses the table of a parking, whose cars would pass for the cars to pull."""
    if any(header >= _PARKED for header in _first_rows(grids)):
        raise InputError(f"{book.file} lists the cars of a parking, not of a pull. {_SAVED_FORM}")


def is_switch_list(source: Source) -> bool:
    grids = grids_to_try(open_book(source), None).values()
    return any(own <= header for header in _first_rows(grids) for own in _HEADERS)


def _first_rows(grids: Iterable[Grid]) -> Iterator[set[str]]:
    return (set(map(str, row)) for grid in grids for _, row in islice(grid.rows(), 1))
