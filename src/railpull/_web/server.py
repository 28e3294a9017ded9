"""Binds the address and runs the application."""

import ipaddress
import socket
from typing import NamedTuple

import uvicorn
from fastapi import FastAPI

from railpull._model.errors import InputError


class Listener(NamedTuple):
    socket: socket.socket
    url: str
    loopback: bool
    host_names: list[str]  # those that a request may give in its Host header


def listen(host: str, port: int) -> Listener:
    """Binds before uvicorn starts, so that the printed address is real and errors are plain."""
    if not 0 <= port <= 65535:
        raise InputError(f"--port is {port}. Give a number from 0 to 65535.")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        bound = socket.create_server((host, port), family=family)
    except (OSError, ValueError, TypeError) as error:
        why = getattr(error, "strerror", None) or error
        raise InputError(
            f"Cannot listen on {host}, port {port}: {why}. Choose another --port or --host."
        ) from None
    # Without this, each answer on a kept connection waits 40 ms for an acknowledgement.
    bound.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    address, port = bound.getsockname()[:2]
    loopback = ipaddress.ip_address(address).is_loopback
    name = f"[{address}]" if ":" in address else address
    # Another site could point its own name at 127.0.0.1, and so read this server from a browser.
    names = [name, "localhost", "127.0.0.1", "[::1]"] if loopback else ["*"]
    return Listener(bound, f"http://{name}:{port}/", loopback, names)


def run(app: FastAPI, listener: Listener) -> None:
    config = uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=1)
    uvicorn.Server(config).run([listener.socket])
