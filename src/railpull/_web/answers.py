"""Answers as JSON or as files, and errors as answers."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError

from railpull._ledger.detect import AlreadyRecordedError, ConflictError, DamagedError, LockedError
from railpull._model.errors import InfeasibleError, InputError, RailpullError, screenful
from railpull._model.messages import Message, Option, as_flag, options_in, worded
from railpull._report.documents import MEDIA_TYPES
from railpull._web.access import NotLocalError, NoTokenError, OtherSiteError
from railpull._web.wording import CAR_FORM, LABELS, TRACK_FORM, in_page_words, warnings_of
from railpull._web.yard_store import UnknownYardError

_KINDS = (  # the first that fits
    (NoTokenError, "token", 401),
    (OtherSiteError, "other_site", 403),
    (NotLocalError, "not_local", 403),
    (UnknownYardError, "unknown_yard", 404),
    (LockedError, "locked", 423),
    (DamagedError, "damaged", 422),
    (ConflictError, "conflict", 409),
    (AlreadyRecordedError, "conflict", 409),
    (InputError, "input", 422),
    (InfeasibleError, "infeasible", 409),
    (RailpullError, "invalid_plan", 409),
)
_CAR_LABELS = {field.name: field.label for field in CAR_FORM}
_OWN_LABELS = {  # of the routes whose forms call a key otherwise than the others do
    "/cars/add": _CAR_LABELS,
    "/cars/edit": _CAR_LABELS,
    "/tracks": {"name": "Name", **{field.name: field.label for field in TRACK_FORM}},
}


def as_json(content: object, status: int = 200) -> Response:
    """The answer is in ASCII, which can carry any text, even the broken text of a bad request."""
    return Response(json.dumps(content), status, media_type="application/json")


def as_download(data: bytes, name: str, kind: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}.{kind}"'}
    return Response(data, 200, headers, MEDIA_TYPES.get(kind, "application/vnd.sqlite3"))


def error_answer(request: Request, error: RailpullError, **more: object) -> Response:
    """The message names the page's fields under /api/yards, and flags elsewhere."""
    kind, status = next((kind, status) for cls, kind, status in _KINDS if isinstance(error, cls))
    answer: dict[str, Any] = {"error": kind, "message": worded(error.message, as_flag)}
    if _is_for_the_page(request):
        answer["message"] = in_page_words(error.message, _labels_for(request))
        answer["fields"] = list(dict.fromkeys(map(_field_name, options_in(error.message))))
        answer["warnings"] = warnings_of(error._warnings)
    if isinstance(error, InfeasibleError):
        answer["shortages"] = [line._asdict() for line in error.shortages]
    return as_json(answer | more, status)


async def refusal(request: Request, error: Exception) -> Response:
    assert isinstance(error, RailpullError)
    return error_answer(request, error)


async def malformed(request: Request, error: RequestValidationError) -> Response:
    """Names the field, and does not echo its value, which may be a whole file."""
    if _is_for_the_page(request):
        faults = [_fault_in_a_field(e["loc"], e["msg"]) for e in error.errors()]
        return error_answer(request, InputError(screenful(faults)))
    lines = [f"{'.'.join(map(str, e['loc']))[:100]}: {e['msg']}." for e in error.errors()]
    return error_answer(request, InputError(f"{screenful(lines)}\nSee /openapi.json."))


def _is_for_the_page(request: Request) -> bool:
    return "/api/yards" in request.scope["path"]


def _labels_for(request: Request) -> Mapping[str, str]:
    own = (labels for end, labels in _OWN_LABELS.items() if request.scope["path"].endswith(end))
    return LABELS | next(own, {})


def _field_name(option: Option) -> str:
    if option.key == "column" and option.value:
        return "column " + str(option.value).partition("=")[0]
    return option.key


def _fault_in_a_field(location: Sequence[str | int], fault: str) -> Message:
    field = Option([part for part in location if isinstance(part, str)][-1][:100])
    if len(location) > 3 and isinstance(at := location[2], int):  # as in body.lines.0.quantity
        return Message("{field} in line {line}: {fault}.", field=field, line=at + 1, fault=fault)
    return Message("{field}: {fault}.", field=field, fault=fault)
