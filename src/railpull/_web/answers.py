"""Answers as JSON, errors among them. Each part of the API names options in its own way."""

import json
from typing import Any

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError

from railpull._ledger.detect import AlreadyRecordedError, ConflictError, LockedError
from railpull._model.errors import InfeasibleError, InputError, RailpullError, screenful
from railpull._model.messages import Message, Option, as_flag, options_in, worded
from railpull._web.yards.access import NoTokenError, OtherSiteError
from railpull._web.yards.fields import in_page_words
from railpull._web.yards.folder import UnknownYardError

_KINDS = (  # the first that fits
    (NoTokenError, "token", 401),
    (OtherSiteError, "other_site", 403),
    (UnknownYardError, "unknown_yard", 404),
    (LockedError, "locked", 423),
    (ConflictError, "conflict", 409),
    (AlreadyRecordedError, "conflict", 409),
    (InputError, "input", 422),
    (InfeasibleError, "infeasible", 409),
    (RailpullError, "invalid_plan", 409),
)


def as_json(content: object, status: int = 200) -> Response:
    """In ASCII, which can carry any text, even the broken text of a bad request."""
    return Response(json.dumps(content), status, media_type="application/json")


async def refusal(request: Request, error: Exception) -> Response:
    assert isinstance(error, RailpullError)
    kind, status = next((kind, status) for cls, kind, status in _KINDS if isinstance(error, cls))
    answer: dict[str, Any] = {"error": kind, "message": worded(error.message, as_flag)}
    if _is_for_the_page(request):
        answer["message"] = in_page_words(error.message)
        answer["fields"] = list(dict.fromkeys(map(_field_name, options_in(error.message))))
    if isinstance(error, InfeasibleError):
        answer["shortages"] = [line._asdict() for line in error.shortages]
    return as_json(answer, status)


async def malformed(request: Request, error: RequestValidationError) -> Response:
    """Names the field, and does not echo its value, which may be a whole file."""
    if _is_for_the_page(request):
        faults = [
            Message("{field}: {fault}.", field=Option(_last_name(e["loc"])), fault=e["msg"])
            for e in error.errors()
        ]
        return await refusal(request, InputError(screenful(faults)))
    lines = [f"{'.'.join(map(str, e['loc']))[:100]}: {e['msg']}." for e in error.errors()]
    return await refusal(request, InputError(f"{screenful(lines)}\nSee /openapi.json."))


def _is_for_the_page(request: Request) -> bool:
    return "/api/yards" in request.scope["path"]


def _field_name(option: Option) -> str:
    if option.key == "column" and option.value:
        return "column " + str(option.value).partition("=")[0]
    return option.key


def _last_name(location: tuple[str | int, ...]) -> str:
    return [part for part in location if isinstance(part, str)][-1][:100]
