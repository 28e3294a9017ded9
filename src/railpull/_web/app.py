"""Puts the application together: routes, page, limits, and errors as answers."""

import mimetypes
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fastapi import Depends, FastAPI, Response
from fastapi.exceptions import RequestValidationError
from fastapi.middleware.trustedhost import TrustedHostMiddleware
from fastapi.staticfiles import StaticFiles

from railpull import __version__
from railpull._model.errors import RailpullError
from railpull._read.cells import limits
from railpull._web import (
    backup_routes,
    edit_routes,
    history_routes,
    list_routes,
    schemas,
    search_routes,
    stateless,
    work_routes,
    yard_routes,
)
from railpull._web.access import admit
from railpull._web.answers import malformed, refusal
from railpull._web.defaults import Defaults
from railpull._web.dependencies import Site
from railpull._web.yard_store import Proposals, YardFolder

_MOST_BYTES = limits.FILE_BYTES * 4 // 3 + 2**22  # one whole file in base64, and the rest

_PAGE_HEADERS = {
    # The printed list brings its own style sheet, and the report its charts.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data:; base-uri 'none'; frame-ancestors 'self'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",  # the address may hold the token
    "Cache-Control": "no-cache",  # so that an update of railpull reaches the browser
}
# Windows takes these from its registry, where they may be plain text.
_MEDIA_TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}
_YARD_ROUTES = (
    work_routes,
    yard_routes,
    list_routes,
    edit_routes,
    search_routes,
    history_routes,
    backup_routes,
)
_YARD_ERRORS: dict[int | str, dict[str, Any]] = {
    status: {"model": schemas.Error, "description": meaning}
    for status, meaning in {
        401: "The token is missing or wrong.",
        403: "The request came from another website, or may come only from this machine.",
        404: "There is no such yard.",
        409: "The yard has changed since that revision, or the work does not fit it.",
        422: "Bad input.",
        423: "Another program holds the ledger, or another file.",
    }.items()
}


class _Page(StaticFiles):
    def file_response(self, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(*arguments, **options)
        response.headers.update(_PAGE_HEADERS)
        return response


def create_app(
    defaults: Defaults,
    host_names: Sequence[str],
    folder: YardFolder | None = None,
    token: str | None = None,
) -> FastAPI:
    """With no `folder` there are only the routes that store nothing. A `token` guards the rest."""
    app = FastAPI(
        title="railpull",
        version=__version__,
        description="Plans the work of a flat yard. Only the routes under /api/yards store it.",
        servers=[{"url": "."}],  # relative, so it holds behind a proxy with a path prefix
        docs_url=None,  # these two pages would load their scripts from the internet
        redoc_url=None,
        max_body_size=_MOST_BYTES,
        exception_handlers={RailpullError: refusal, RequestValidationError: malformed},
    )
    app.state.defaults, app.state.token, app.state.stopping = defaults, token, threading.Event()
    app.add_middleware(TrustedHostMiddleware, allowed_hosts=host_names)
    app.include_router(stateless.router)
    if folder:
        app.state.site = Site(folder, defaults, Proposals())
        for part in _YARD_ROUTES:
            app.include_router(part.router, dependencies=[Depends(admit)], responses=_YARD_ERRORS)
    for ending, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, ending)
    app.mount("/", _Page(directory=Path(__file__).with_name("static"), html=True))
    return app
