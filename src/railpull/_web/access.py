"""Who may use the ledgers: no other website, and off loopback only those who have the token."""

import ipaddress
import secrets
from urllib.parse import urlsplit

from fastapi import Request

from railpull._model.errors import RailpullError

# A proxy adds one of these, or passes on the login that it has asked for.
_SIGNS_OF_A_PROXY = ("forwarded", "x-forwarded-", "x-real-ip", "via", "authorization")


class NoTokenError(RailpullError):
    """The request lacks the token."""


class OtherSiteError(RailpullError):
    """A browser sent the request for a page that is not ours."""


class NotLocalError(RailpullError):
    """Only the person at the server's own machine may do this."""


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


def is_local(request: Request) -> bool:
    """Tells whether the client sits at the server's own machine.

    A proxy connects from there too. It shows by its headers, or by another address than ours.
    """
    headers, (address, port) = request.headers, request.scope.get("server") or ("", None)
    if request.client is None or any(name.startswith(_SIGNS_OF_A_PROXY) for name in headers):
        return False
    try:
        host = urlsplit(f"//{headers.get('host', '')}")
        pages = {
            urlsplit(headers[name]).netloc for name in ("origin", "referer") if name in headers
        }
        is_near = request.client.host == address
        is_near = is_near or ipaddress.ip_address(request.client.host).is_loopback
        return is_near and (host.port or 80) == port and pages <= {host.netloc}
    except ValueError:
        return False
