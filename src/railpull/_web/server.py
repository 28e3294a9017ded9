"""Binds the address and runs the application."""

import contextlib
import http.client
import ipaddress
import logging
import os
import re
import secrets
import socket
import threading
import webbrowser
from collections.abc import Sequence
from types import FrameType
from typing import NamedTuple

import uvicorn
from fastapi import FastAPI

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.validation import wrong

# They are tried in this order, so that a second start finds the first. 0 is any free port.
USUAL_PORTS = (*range(8420, 8430), 0)

_IDENTITY_HEADER = "X-Railpull-Server"
_PATIENCE = 3  # seconds to wait for the answer of a program that has the port


class Listener(NamedTuple):
    socket: socket.socket
    url: str
    loopback: bool
    host_names: list[str]  # those that a request may give in its Host header


class Running(NamedTuple):
    """The same server has been started before."""

    url: str


def listen_or_find(host: str, ports: Sequence[int], identity: str | None) -> Listener | Running:
    """Takes the first free port, unless a server with this identity has an earlier one.

    A server that needs a token is never looked for, since any program could pose as it.
    """
    has_no_token = host in ("127.0.0.1", "localhost") and not os.environ.get("RAILPULL_TOKEN")
    refusals = []
    for port in ports:
        if not 0 <= port <= 65535:
            raise wrong(port, Option("port"), "Give a number from 0 to 65535.")
        try:
            return listen(host, port)
        except InputError as refusal:
            refusals.append(refusal)
        if identity and has_no_token and _identity_at(port) == identity:
            return Running(f"http://127.0.0.1:{port}/")
    raise refusals[0]


def _identity_at(port: int) -> str | None:
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, _PATIENCE)) as connection:
        try:
            connection.request("HEAD", "/")
            return connection.getresponse().getheader(_IDENTITY_HEADER)
        except (OSError, http.client.HTTPException):
            return None


def listen(host: str, port: int) -> Listener:
    """Binds before uvicorn starts, so that the printed address is real and errors are plain."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        bound = socket.create_server((host, port), family=family)
    except (OSError, ValueError, TypeError) as error:
        why = getattr(error, "strerror", None) or error
        said = "Cannot listen on {address}: {why}. Choose another {port} or {host}."
        options = {"port": Option("port"), "host": Option("host")}
        raise InputError(
            Message(said, address=f"{host}, port {port}", why=why, **options)
        ) from None
    # Without this, each answer on a kept connection waits 40 ms for an acknowledgement.
    bound.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    address, port = bound.getsockname()[:2]
    loopback = ipaddress.ip_address(address).is_loopback
    name = f"[{address}]" if ":" in address else address
    # Another site could point its own name at 127.0.0.1, and so read this server from a browser.
    names = [name, "localhost", "127.0.0.1", "[::1]"] if loopback else ["*"]
    if ipaddress.ip_address(address).is_unspecified:  # 0.0.0.0 is no address to open
        name = socket.gethostname()
    return Listener(bound, f"http://{name}:{port}/", loopback, names)


def token_for(listener: Listener) -> str | None:
    """RAILPULL_TOKEN keeps one token from start to start, and also asks for it on loopback."""
    if given := os.environ.get("RAILPULL_TOKEN"):
        if not re.fullmatch(r"[\w.~-]+", given, re.ASCII):
            raise InputError("RAILPULL_TOKEN has odd characters. Use only A to Z and digits.")
        return given
    return None if listener.loopback else secrets.token_hex(24)


def open_browser(url: str, *, wait: bool = False) -> None:
    """Some browsers return only when they are closed, so a server must not wait for one."""
    if wait:
        webbrowser.open(url)
    else:
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()


def run(app: FastAPI, listener: Listener, identity: str) -> None:
    stopping: threading.Event = app.state.stopping

    class Server(uvicorn.Server):
        def handle_exit(self, sig: int, frame: FrameType | None) -> None:
            stopping.set()
            super().handle_exit(sig, frame)

    config = uvicorn.Config(
        app,
        log_level="warning",
        timeout_graceful_shutdown=1,
        headers=[(_IDENTITY_HEADER, identity)],
    )
    # A request that is cut short by Ctrl-C is no fault, and needs no traceback.
    logging.getLogger("uvicorn.error").addFilter(lambda _: not stopping.is_set())
    Server(config).run([listener.socket])
