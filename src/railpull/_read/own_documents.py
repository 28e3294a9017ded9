"""Knows railpull's own plans, which list tracks and cars too, and are easily opened by mistake."""

from collections.abc import Iterable

from railpull._model.errors import InputError
from railpull._read.cells.grid import Book

_HEADERS = ({"block", "track", "end", "position", "cost"}, {"picked_in_step", "set_in_step"})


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
