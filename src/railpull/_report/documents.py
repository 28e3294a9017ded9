"""The documents of a pull or a parking, chosen by the ending of the file name."""

import os
from collections.abc import Sequence
from pathlib import Path

from railpull._files import write_atomically
from railpull._model.errors import InputError
from railpull._model.validation import as_names
from railpull._model.work import Parking, Plan, Work
from railpull._report.heading import PLAIN, SheetHeader
from railpull._report.language import known_language
from railpull._report.sentences import HeuristicPlans
from railpull._saved.write import json_text, parking_document, plan_document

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
    """Writes a pull or a parking as .html (the crew sheet), .svg (the yard), .xlsx, .csv or .json.

    `language` is that of the crew's words: en, de, fr, nl, pl, ru or zh. `print_column` names
    columns of the yard list, which are then shown beside each car.
    """
    if not isinstance(plan, Plan | Parking):
        raise InputError(f"Give a Plan or a Parking, not {type(plan).__name__}: see solve, park.")
    imprint = SheetHeader(known_language(language), print_column=as_names(print_column))
    write_atomically(path, document(plan, kind_of(path), imprint=imprint))


def kind_of(path: str | os.PathLike[str]) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the name of the file to write, not {type(path).__name__}.")
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in MEDIA_TYPES:
        endings = ", ".join(f".{known}" for known in MEDIA_TYPES)
        hint = " For a PDF, print the .html from a browser." * (kind == "pdf")
        raise InputError(f"Cannot write {path}: its name must end in one of {endings}.{hint}")
    return kind


def document(
    work: Work, kind: str, rivals: HeuristicPlans | None = None, *, imprint: SheetHeader = PLAIN
) -> bytes:
    """Only the workbook and the JSON of a pull tell of its `rivals`.

    The libraries behind each kind are slow to load, so each is loaded only when asked for.
    """
    if kind == "json":
        saved = parking_document(work) if isinstance(work, Parking) else plan_document(work, rivals)
        if imprint.language != PLAIN.language:  # so that a ledger can print the sheet again
            saved["settings"]["language"] = imprint.language
        return json_text(saved).encode(errors="replace")
    if kind == "html":
        from railpull._report.crew_sheet import crew_sheet

        return crew_sheet(work, imprint).encode()
    if kind == "svg":
        from railpull._report.picture import yard_picture

        return yard_picture(work, imprint).encode()
    if kind == "csv":
        from railpull._report.car_table import cars_csv

        return cars_csv(work)
    from railpull._report.workbook import workbook

    return workbook(work, rivals or {}, imprint)
