"""The commands, in the order of the help page."""

import importlib
from collections.abc import Callable, Iterator, MutableMapping
from functools import partial

import click

from railpull import __version__
from railpull._cli.plan import compare, park, plan, show


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        """Some work on a ledger is under `railpull ledger`, and some is not."""
        if args[0] not in list(self.commands) and not ctx.resilient_parsing:
            group, words = (app, "railpull") if ctx.parent else (_ledger(), "railpull ledger")
            if args[0] in list(group.commands):
                ctx.fail(f"No such command {args[0]!r}. Did you mean: {words} {args[0]}")
        return super().resolve_command(ctx, args)


class _OnDemand(MutableMapping[str, click.Command]):
    """Commands that are loaded when they are asked for, so that none slows down another."""

    def __init__(self, **loaders: Callable[[], click.Command]) -> None:
        self._loaders = loaders

    def __getitem__(self, name: str) -> click.Command:
        return self._loaders[name]()

    def __setitem__(self, name: str, command: click.Command) -> None:
        self._loaders[name] = lambda: command

    def __delitem__(self, name: str) -> None:
        del self._loaders[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._loaders)

    def __len__(self) -> int:
        return len(self._loaders)


def _loaded(module: str, name: str) -> click.Command:
    command: click.Command = getattr(importlib.import_module(f"railpull._cli.{module}"), name)
    return command


def _ledger() -> click.Group:
    from railpull._cli import ledger, ledger_edits, report

    return _Commands(
        "ledger",
        help="Keep a yard from day to day, in one file.\n\n"
        "Every command takes it in place of a list.",
        commands=[
            *(ledger.import_, *ledger_edits.EDITS, ledger.settings, ledger.log, ledger.undo),
            *(ledger.redo, ledger.owed, report.report, ledger.reprint, ledger.export),
            *(ledger.backup, ledger.restore),
        ],
    )


@click.group(
    "railpull",
    cls=_Commands,
    commands=_OnDemand(
        plan=lambda: plan,
        show=lambda: show,
        compare=lambda: compare,
        check=partial(_loaded, "check", "check"),
        apply=partial(_loaded, "check", "apply"),
        park=lambda: park,
        ledger=_ledger,
        **{name: partial(_loaded, name, name) for name in ("serve", "generate", "study")},
    ),
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="railpull %(version)s")
def app() -> None:
    """Find the cheapest way to pull a workshop's order of freight cars from a flat yard.

    To try it: railpull generate example, and then railpull plan yard.csv order.csv
    """
