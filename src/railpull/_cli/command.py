"""What every command has: the settings file, help in sections, and errors as exit codes."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any

import click
from click.core import ParameterSource

from railpull._cli.console import note
from railpull._cli.options import QUOTING, SETTINGS_FILE, Shared, Typed
from railpull._ledger.detect import is_ledger
from railpull._ledger.opening import stored_flags
from railpull._model.errors import InputError, RailpullError
from railpull._model.names import first_few
from railpull._read.settings import Flags, read_flags

_RESTRICTIONS = ("hold", "immovable", "close", "where")
_FOR_THE_YARD_LIST = ("sheet", "count-from")
_FOR_ANY_LIST = ("encoding", "date-order", "hold-words")  # also that of a train


def command(
    *parameters: click.Parameter, settings: bool = True, stored: bool = True
) -> Callable[[Callable[..., None]], click.Command]:
    """Makes a command of a function, which gets the shared options that are set as `flags`.

    With `settings` it takes a settings file. With `stored`, if its `yard` is a ledger, the
    ledger's settings lie beneath all others.
    """

    def decorate(function: Callable[..., None]) -> click.Command:
        name, params = function.__name__.rstrip("_"), [*parameters]
        if settings:
            params.append(SETTINGS_FILE)
        made = _Command(name, callback=function, params=params, help=function.__doc__)
        made.stored = stored
        return made

    return decorate


class _Command(click.Command):
    stored = True
    allow_extra_args = True  # so that `parse_args` can say what is likely to be wrong

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if (extra := super().parse_args(ctx, args)) and not ctx.resilient_parsing:
            ctx.fail(f"Got unexpected extra arguments ({' '.join(extra)}). {QUOTING}")
        return extra

    def invoke(self, ctx: click.Context) -> None:
        values = dict(ctx.params)
        try:
            if (yard := values.get("yard")) and self.name != "serve":  # which reads lists later
                _check_use_of_a_ledger(yard, ctx)
            if (settings := values.pop("settings", None)) is not None:
                _fill_in(values, read_flags(settings), ctx)
            shared = [option for option in self.params if isinstance(option, Shared)]
            if given := {_key(option): values.pop(option.name) for option in shared}:
                kept = stored_flags(values["yard"]) if self.stored and values.get("yard") else {}
                values["flags"] = _over(kept, given)
            assert self.callback
            self.callback(**values)
        except RailpullError as error:
            note("Error: " + error.message if isinstance(error, InputError) else error.message)
            ctx.exit(2 if isinstance(error, InputError) else 1)
        except KeyboardInterrupt:
            ctx.exit(130)  # click's own 1 would say that the order cannot be met

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        options: Sequence[click.Parameter] = sorted(
            (option for option in self.get_params(ctx) if isinstance(option, click.Option)),
            key=lambda option: isinstance(option, Shared),
        )
        for title, members in groupby(
            options, lambda option: getattr(option, "section", "Options")
        ):
            with formatter.section(title):
                formatter.write_dl(list(filter(None, (m.get_help_record(ctx) for m in members))))


def _check_use_of_a_ledger(yard: str, ctx: click.Context) -> None:
    """A settings file may well serve both lists and a ledger, so only what was typed counts."""
    if not is_ledger(yard):
        files = (ctx.params.get(name) for name in ("order", "arrivals", "plan"))
        if ledger := next(filter(is_ledger, files), None):
            raise InputError(f"{ledger} is a ledger. Name it first, and {yard} after it.")
        return
    for_lists = [*_FOR_THE_YARD_LIST]
    if "arrivals" not in ctx.params:
        for_lists += _FOR_ANY_LIST if ctx.params.get("order") else (*_FOR_ANY_LIST, "column")
    if idle := [f"--{key}" for key in for_lists if ctx.params.get(key.replace("-", "_"))]:
        note(
            f"Warning: {yard} is a ledger, so {first_few(idle)} is ignored. "
            "Give that to railpull ledger import, with the list."
        )


def _key(option: click.Parameter) -> str:
    return option.opts[0].removeprefix("--")


def _over(stored: Flags, given: Flags) -> dict[str, Any]:
    """Returns the flags that are set, over those of a ledger that this command has."""
    flags = {key: stored[key] for key in given if key in stored}
    for key, value in given.items():
        if value not in (None, (), []):
            _warn_if_lifted(key, flags.get(key, ()), value, "the ledger")
            flags[key] = value
    return flags


def _fill_in(values: dict[str, Any], settings: Flags, ctx: click.Context) -> None:
    """Gives each option that was not typed its value from the settings file."""
    for option in ctx.command.params:
        key, name = _key(option), option.name
        if not isinstance(option, click.Option) or isinstance(option, Typed) or key not in settings:
            continue
        if ctx.get_parameter_source(name) is ParameterSource.DEFAULT:
            values[name] = settings[key]
        elif key == "column":  # the later choice for a role wins
            values[name] = [*settings[key], *values[name]]
        else:
            _warn_if_lifted(key, settings[key], values[name], "the settings")


def _warn_if_lifted(key: str, standing: Any, given: Any, where: str) -> None:
    if key in _RESTRICTIONS and (lifted := sorted({*standing} - {*given})):
        note(f"Warning: --{key} replaces the list in {where}, which has {first_few(lifted)}.")
