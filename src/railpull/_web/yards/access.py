"""Who may use the ledgers: no other website, and off loopback only those who have the token."""

import secrets
from urllib.parse import urlsplit

from fastapi import Request

from railpull._model.errors import RailpullError


class NoTokenError(RailpullError):
    """The request lacks the token."""


class OtherSiteError(RailpullError):
    """A browser sent the request for a page that is not ours."""


async def admit(request: Request) -> None:
    if _is_from_another_site(request):
        raise OtherSiteError("Another website may not use this server. Open its own page.")
    token: str | None = request.app.state.token
    # It has a header of its own, since a proxy with a login takes up Authorization.
    given = request.headers.get("x-railpull-token", "")
    if token and not secrets.compare_digest(given.encode(), token.encode()):
        raise NoTokenError("This server needs its token. It printed one when it was started.")


def _is_from_another_site(request: Request) -> bool:
    """Browsers send Sec-Fetch-Site only to secure addresses, so the origin is looked at too.

    Behind a proxy our own origin differs from the Host. The page then shows itself by a header,
    which a browser sends for another site only if the server agrees. This one never does.
    """
    headers = request.headers
    if headers.get("sec-fetch-site", "none") not in ("none", "same-origin"):
        return True
    if "origin" not in headers or headers.get("x-requested-with") == "railpull":
        return False
    try:
        return urlsplit(headers["origin"]).netloc != headers.get("host")
    except ValueError:
        return True
