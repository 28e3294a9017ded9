"""The documents of a plan, chosen by the ending of the file name."""

import os
from pathlib import Path

from railpull._model.errors import InputError
from railpull._model.plan import Plan
from railpull._report.as_json import json_text, plan_document
from railpull._report.files import write_atomically
from railpull._report.verdicts import Rivals

MEDIA_TYPES = {
    "html": "text/html; charset=utf-8",
    "svg": "image/svg+xml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
}


def write_plan(plan: Plan, path: str | os.PathLike[str]) -> None:
    """Writes the plan as .html (the switch list), .svg (the yard), .xlsx, .csv or .json."""
    write_atomically(path, document(plan, kind_of(path)))


def kind_of(path: str | os.PathLike[str]) -> str:
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in MEDIA_TYPES:
        endings = ", ".join(f".{known}" for known in MEDIA_TYPES)
        hint = " For a PDF, print the .html from a browser." * (kind == "pdf")
        raise InputError(f"Cannot write {path}: its name must end in one of {endings}.{hint}")
    return kind


def document(plan: Plan, kind: str, rivals: Rivals | None = None) -> bytes:
    """The libraries behind each kind are slow to load, so each is loaded only when asked for."""
    if kind == "json":
        return json_text(plan_document(plan, rivals)).encode(errors="replace")
    if kind == "html":
        from railpull._report.crew_sheet import switch_list_page

        return switch_list_page(plan, rivals).encode()
    if kind == "svg":
        from railpull._report.picture import yard_picture

        return yard_picture(plan).encode()
    from railpull._report.spreadsheets import plan_csv, plan_workbook

    return plan_csv(plan) if kind == "csv" else plan_workbook(plan, rivals)
