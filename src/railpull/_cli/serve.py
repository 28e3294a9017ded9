"""The command that serves the dispatcher's page."""

import hashlib
from pathlib import Path
from typing import TYPE_CHECKING

from railpull import __version__
from railpull._cli.command import command
from railpull._cli.console import note
from railpull._cli.options import ARRIVAL, PLANNING, argument, flag
from railpull._files import refuse_forbidden_name
from railpull._ledger.detect import is_ledger
from railpull._model.errors import InputError
from railpull._read.settings import Flags

if TYPE_CHECKING:
    from railpull._web.defaults import Defaults
    from railpull._web.yard_store import YardFolder

_OF_A_LIST = ("hold", "immovable", "close", "only", "tracks")


@command(
    argument("yard", required=False),
    flag("data", help="The folder of the ledgers. Default: your user data folder."),
    flag("open"),
    flag("port", help="0 takes any free port. Default: 8420, or the next free one."),
    flag("host", default="127.0.0.1"),
    *dict.fromkeys([*PLANNING, *ARRIVAL]),
    stored=False,  # they may change while it serves
)
def serve(
    flags: Flags, yard: str | None, data: str | None, open: bool, port: int | None, host: str
) -> None:
    """Serve the dispatcher's page and its JSON API.

    The page keeps one ledger for each yard. YARD is a ledger to open, or a list to start one from.
    Costs and rules that are given here win over those of every yard. --time-limit caps every
    solve, and is 20 seconds unless it is given. If the same server runs already, this only says
    where, and --open opens its page.
    """
    from railpull._web import server
    from railpull._web.app import create_app

    defaults, folder = _what_to_serve(flags, yard, data)
    identity = _identity(folder.path, yard, flags)
    ports = server.USUAL_PORTS if port is None else [port]
    listener = server.listen_or_find(host, ports, identity if open or port is None else None)
    if isinstance(listener, server.Running):
        print(f"railpull is already running at {listener.url}", flush=True)
        if open:
            server.open_browser(listener.url, wait=True)
        return

    token = server.token_for(listener)
    url = f"{listener.url}?token={token}" if token else listener.url
    if not listener.loopback:
        note(
            "Warning: anyone on the network can plan here, and read a list that the server was "
            "started with. The ledgers need the token in the address. Nothing is encrypted."
        )
    print(f"railpull is at {url} (Ctrl-C stops it)", flush=True)
    print(f"Its ledgers are in {folder.path}", flush=True)
    app = create_app(defaults, listener.host_names, folder, token)
    if open:
        server.open_browser(url)
    server.run(app, listener, identity)


def _what_to_serve(
    flags: Flags, yard: str | None, data: str | None
) -> tuple["Defaults", "YardFolder"]:
    """Checks the files and the folder, so that a fault shows at the start and not on the page."""
    import platformdirs

    from railpull._web.defaults import Defaults
    from railpull._web.yard_store import YardFolder

    if data:
        refuse_forbidden_name(data)
    ledger = Path(yard) if yard and is_ledger(yard) else None
    defaults = Defaults.checked(None if ledger else yard, flags)
    folder = YardFolder(Path(data or platformdirs.user_data_dir("railpull", False)), ledger)
    if folder.path.is_file():
        raise InputError(f"{data} is a file, not a folder. To open a ledger, give it as YARD.")
    if folder.served:
        folder.served.ledger.yard()  # a damaged one is refused now
    is_kept = ledger or (yard and folder.named(Path(yard).stem))
    if is_kept and (idle := [key for key in _OF_A_LIST if key in flags]):
        note(f"The page shows the marks and tracks in the yard's ledger, not those of --{idle[0]}.")
    return defaults, folder


def _identity(folder: Path, yard: str | None, flags: Flags) -> str:
    """Two servers have the same identity if they would show the same page."""
    facts = (__version__, folder.resolve(), yard and Path(yard).resolve(), sorted(flags.items()))
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:16]
