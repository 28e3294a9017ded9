"""The command that serves the dispatcher's page."""

from typing import Annotated

import typer

from railpull._cli.command import command
from railpull._cli.console import note
from railpull._cli.options import COSTS, ORDER, READING, RULES, SEARCH
from railpull._read.settings import Flags


@command(ORDER, READING, COSTS, RULES, SEARCH)
def serve(
    flags: Flags,
    yard: Annotated[
        str | None, typer.Argument(metavar="[YARD]", help="A yard list to open the page with.")
    ] = None,
    port: Annotated[int, typer.Option(metavar="N", help="0 takes any free port.")] = 8420,
    host: Annotated[str, typer.Option(metavar="ADDRESS", help="Where to listen.")] = "127.0.0.1",
) -> None:
    """Serve the dispatcher's page and its JSON API."""
    from railpull._web.app import create_app
    from railpull._web.defaults import Defaults
    from railpull._web.server import listen, run

    defaults = Defaults.checked(yard, flags)
    listener = listen(host, port)
    if not listener.loopback:
        note(
            "Warning: there is no login. Anyone who can reach this address can use the page, "
            "and read the yard list that it was started with."
        )
    print(f"railpull is at {listener.url} (Ctrl-C stops it)", flush=True)
    run(create_app(defaults, listener.host_names), listener)
