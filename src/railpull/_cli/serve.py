"""The command that serves the dispatcher's page."""

from railpull._cli.command import command
from railpull._cli.console import note
from railpull._cli.options import PLANNING, argument, option
from railpull._read.settings import Flags


@command(
    argument("yard", required=False),
    option("--port", int, "N", "0 takes any free port.", 8420),
    option("--host", str, "ADDRESS", "Where to listen.", "127.0.0.1"),
    *PLANNING,
    stored=False,  # they may change while it serves
)
def serve(flags: Flags, yard: str | None, port: int, host: str) -> None:
    """Serve the dispatcher's page and its JSON API.

    The page opens with YARD and the flags given here. --time-limit caps every solve, and is 20
    seconds unless it is given.
    """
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
