"""The commands, in the order of the help page."""

from typing import Annotated

import typer

from railpull import __version__
from railpull._cli.generate import generate
from railpull._cli.nextday import apply, check
from railpull._cli.plan import compare, plan, show
from railpull._cli.serve import serve
from railpull._cli.study import study

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"railpull {__version__}")
        raise typer.Exit


@app.callback(context_settings={"help_option_names": ["-h", "--help"]})
def _railpull(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Find the cheapest way to pull a workshop's order of freight cars from a flat yard."""


for function in (plan, show, compare, check, apply, serve, generate, study):
    app.command()(function)
