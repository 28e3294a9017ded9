"""Backups: a copy to save, the folder of the daily copies, and the way back from one."""

import datetime
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Request, Response
from pydantic import Field

from railpull._ledger.backups import Restored
from railpull._ledger.ledger import Ledger
from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._web import uploads
from railpull._web.access import NotLocalError, is_local
from railpull._web.answers import as_download, as_json
from railpull._web.dependencies import TheYard
from railpull._web.schemas import File, Key, Number, Strict
from railpull._web.views import View
from railpull._web.wording import in_page_words, warnings_of

router = APIRouter(prefix="/api/yards/{yard}", tags=["backups"])


class Guarded(Strict):
    """These may be left out, since a ledger that is damaged has no revision."""

    revision: Number | None = None
    mark: Key | None = None
    request: Key | None = None


class Folder(Strict):
    folder: Annotated[str, Field(max_length=1000)] | None = Field(description="null stops them.")


class Restore(Guarded):
    day: datetime.date | None = Field(None, description="Of a copy in the backup folder.")
    file: File | None = Field(None, description="Or a backup that was saved.")


@router.get("/backup", response_class=Response)
def backup(opened: TheYard) -> Response:
    """A checked copy of the whole ledger."""
    return as_download(uploads.backup_of(opened.ledger), "backup", "db")


@router.get("/backups")
def backups(opened: TheYard, request: Request) -> Response:
    """The folder of the daily copies, their days, and what went wrong with the last."""
    return as_json(_backups_view(opened.ledger, request))


def _backups_view(ledger: Ledger, request: Request) -> View:
    folder, copies, failure = ledger._backups()
    return {
        "folder": folder and str(folder),
        "days": [day.isoformat() for day, _ in reversed(copies)],
        "failure": in_page_words(failure),
        "may_set_folder": is_local(request),
    }


@router.post("/backups/folder")
def set_folder(body: Folder, opened: TheYard, request: Request) -> Response:
    """Choose the folder of the daily copies. Only a client on the server's own machine may."""
    if not is_local(request):
        raise NotLocalError(
            "A backup folder can be set only at the machine on which railpull runs. "
            "Open the page there, at the address that railpull has printed."
        )
    if body.folder and not (body.folder.startswith("~/") or Path(body.folder).is_absolute()):
        said = "{option} needs a whole path, from its drive or its first slash on."
        raise InputError(Message(said, option=Option("backup-folder")))
    warnings = warnings_of(opened.ledger.set_backup_folder(body.folder))
    view = _backups_view(opened.ledger, request)
    summary = f"Backups go to {view['folder']}." if view["folder"] else "No backups are made."
    return as_json({**view, "summary": summary, "warnings": warnings})


@router.post("/backups/restore")
def restore(body: Restore, opened: TheYard) -> Response:
    """Put a backup in the ledger's place. The old file is kept beside it."""
    if body.revision is not None or body.mark is not None:
        opened.ledger._guarded(body.revision, None, body.mark)._check()
    last, old_file, warnings = _restored(body, opened.ledger)
    summary = f"Restored the yard as it stood on {last.time:%Y-%m-%d at %H:%M}."
    if old_file:
        summary += f" What it had until now is kept on the server, as {old_file.name}."
    return as_json({"summary": summary, "warnings": warnings_of(warnings)})


def _restored(body: Restore, ledger: Ledger) -> Restored:
    if body.file and not body.day:
        return uploads.restore_from(body.file, ledger)
    if body.file or not body.day:
        raise InputError("Give either the day of a backup, or a backup as a file.")
    if (copy := dict(ledger._backups().copies).get(body.day)) is None:
        raise InputError(f"The backup folder has no copy of {body.day}. Choose another day.")
    return ledger.restore(copy)
