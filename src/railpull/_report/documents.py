"""The documents of any work, chosen by the ending of the file name."""

import os
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from railpull._files import write_atomically
from railpull._model.errors import InputError
from railpull._model.validation import as_names
from railpull._model.work import Parking, Plan, Work
from railpull._report.heading import PLAIN, SheetHeader
from railpull._report.language import known_language
from railpull._report.sentences import HeuristicPlans
from railpull._saved.write import document_of, json_text

MEDIA_TYPES = {
    "html": "text/html; charset=utf-8",
    "svg": "image/svg+xml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
}


def write_plan(
    plan: Plan | Parking,
    path: str | os.PathLike[str],
    *,
    language: str = "en",
    print_column: Sequence[str] = (),
) -> None:
    """Writes a plan or a parking as .html (the crew sheet), .svg (the yard), .xlsx, .csv or .json.

    `language` is that of the crew's words: en, de, fr, nl, pl, ru or zh. `print_column` names
    columns of the yard list, which are then shown beside each car.
    """
    if not isinstance(plan, Plan | Parking):
        raise InputError(f"Give a Plan or a Parking, not {type(plan).__name__}: see solve, park.")
    header = SheetHeader(known_language(language), print_column=as_names(print_column))
    write_atomically(path, document(plan, kind_of(path), header=header))


def kind_of(path: str | os.PathLike[str], kinds: Collection[str] = MEDIA_TYPES) -> str:
    """Returns the ending of a file name, which must be one of the `kinds`."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the name of the file to write, not {type(path).__name__}.")
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in kinds:
        endings = ", ".join(f".{known}" for known in kinds)
        hint = " For a PDF, print the .html from a browser." if kind == "pdf" else ""
        raise InputError(f"Cannot write {path}: its name must end in one of {endings}.{hint}")
    return kind


def document(
    work: Work, kind: str, rivals: HeuristicPlans | None = None, header: SheetHeader = PLAIN
) -> bytes:
    """Returns one kind of document. Only the workbook and the JSON tell of a pull's `rivals`.

    The libraries behind each kind are slow to load, so each is loaded only when asked for.
    """
    if kind == "json":
        # These settings are saved so that a ledger can print the same sheet again.
        writing = {"language": header.language, "print_column": header.print_column}
        return saved_json(document_of(work, rivals, writing), header)
    if kind == "html":
        from railpull._report.crew_sheet import crew_sheet

        return crew_sheet(work, header).encode()
    if kind == "svg":
        from railpull._report.picture import yard_picture

        return yard_picture(work, header).encode()
    from railpull._report.workbook import cars_csv, workbook

    return cars_csv(work, header) if kind == "csv" else workbook(work, rivals or {}, header)


def saved_json(saved: Mapping[str, Any], header: SheetHeader) -> bytes:
    """Returns saved work as JSON. That of a void sheet begins by saying so."""
    void = {"void": header.void} if header.void else {}
    return json_text({**void, **saved}).encode(errors="replace")
