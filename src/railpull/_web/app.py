"""Puts the application together: routes, page, limits, and errors as answers."""

import mimetypes
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.middleware.trustedhost import TrustedHostMiddleware
from fastapi.staticfiles import StaticFiles

from railpull import __version__
from railpull._model.errors import InfeasibleError, InputError, RailpullError, screenful
from railpull._model.messages import as_flag, worded
from railpull._read.cells import limits
from railpull._web.defaults import Defaults
from railpull._web.routes import as_json, router

_MOST_BYTES = limits.FILE_BYTES * 4 // 3 + 2**22  # one whole file in base64, and the rest

_PAGE_HEADERS = {
    # The printed list brings its own style sheet, inside the page.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "base-uri 'none'; frame-ancestors 'self'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",  # so that an update of railpull reaches the browser
}


class _Page(StaticFiles):
    def file_response(self, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(*arguments, **options)
        response.headers.update(_PAGE_HEADERS)
        return response


def create_app(defaults: Defaults, host_names: Sequence[str]) -> FastAPI:
    app = FastAPI(
        title="railpull",
        version=__version__,
        description="Plans the pull of freight cars from a flat yard. Requests are independent.",
        docs_url=None,  # these two pages would load their scripts from the internet
        redoc_url=None,
        max_body_size=_MOST_BYTES,
        exception_handlers={RailpullError: _refusal, RequestValidationError: _malformed},
    )
    app.state.defaults = defaults
    app.add_middleware(TrustedHostMiddleware, allowed_hosts=host_names)
    app.include_router(router)
    mimetypes.add_type("text/javascript", ".js")  # Windows may call it plain text
    app.mount("/", _Page(directory=Path(__file__).with_name("static"), html=True))
    return app


async def _refusal(_: Request, error: Exception) -> Response:
    assert isinstance(error, RailpullError)
    message = worded(error.message, as_flag)
    if isinstance(error, InputError):
        return as_json({"error": "input", "message": message}, 422)
    if isinstance(error, InfeasibleError):
        short = [line._asdict() for line in error.shortages]
        return as_json({"error": "infeasible", "message": message, "shortages": short}, 409)
    return as_json({"error": "invalid_plan", "message": message}, 409)


async def _malformed(request: Request, error: RequestValidationError) -> Response:
    """Names the field, and does not echo its value, which may be a whole file."""
    faults = [f"{'.'.join(map(str, e['loc']))[:100]}: {e['msg']}." for e in error.errors()]
    return await _refusal(request, InputError(f"{screenful(faults)}\nSee /openapi.json."))
