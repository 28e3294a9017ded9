"""The commands, in the order of the help page."""

import click

from railpull import __version__
from railpull._cli import ledger, ledger_edits
from railpull._cli.apply import apply
from railpull._cli.check import check
from railpull._cli.generate import generate
from railpull._cli.park import park
from railpull._cli.plan import compare, plan, show
from railpull._cli.serve import serve
from railpull._cli.study import study


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


_ledger = _Commands(
    "ledger",
    help="Keep a yard from day to day, in one file.\n\nEvery command takes it in place of a list.",
    commands=[
        *(ledger.import_, ledger_edits.hold, ledger_edits.release, ledger_edits.add),
        *(ledger_edits.move, ledger_edits.remove, ledger_edits.edit, ledger_edits.date),
        *(ledger_edits.track, ledger.settings, ledger.log, ledger.undo, ledger.reprint),
        *(ledger.export, ledger.backup),
    ],
)


@click.group(
    "railpull",
    cls=_Commands,
    commands=[plan, show, compare, check, apply, park, _ledger, serve, generate, study],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="railpull %(version)s")
def app() -> None:
    """Find the cheapest way to pull a workshop's order of freight cars from a flat yard.

    To try it: railpull generate example, and then railpull plan yard.csv order.csv
    """
