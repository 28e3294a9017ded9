"""What every command has: shared options, the settings file, and errors as exit codes."""

import inspect
from collections.abc import Callable
from typing import Any

import typer

from railpull._cli.console import note
from railpull._cli.options import SETTINGS, Group
from railpull._model.errors import InputError, RailpullError
from railpull._model.names import some
from railpull._read.settings import read_flags

Command = Callable[..., None]

_RESTRICTIONS = ("hold", "immovable", "close")


def command(*groups: Group) -> Callable[[Command], Command]:
    """Adds the groups' options to a function, which gets those that are set as `flags`.

    Its own options are filled from the settings file too, so they must have plain types.
    """
    shared = [parameter for group in groups for parameter in group]

    def decorate(function: Command) -> Command:
        own = inspect.signature(function).parameters

        def run(context: typer.Context, settings: str | None, **values: Any) -> None:
            try:
                if settings is not None:
                    _fill_in(values, read_flags(settings), context)
                given = {
                    option.name.replace("_", "-"): values.pop(option.name) for option in shared
                }
                if "flags" in own:
                    values["flags"] = {k: v for k, v in given.items() if v is not None and v != []}
                function(**values)
            except RailpullError as error:
                note(f"Error: {error}" if isinstance(error, InputError) else str(error))
                raise typer.Exit(2 if isinstance(error, InputError) else 1) from None

        keyword = inspect.Parameter.KEYWORD_ONLY
        parameters = [
            inspect.Parameter("context", keyword, annotation=typer.Context),
            *(p.replace(kind=keyword) for p in own.values() if p.name != "flags"),
            *SETTINGS,
            *shared,
        ]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        run.__name__, run.__doc__ = function.__name__, function.__doc__
        return run

    return decorate


def _fill_in(values: dict[str, Any], settings: dict[str, Any], context: typer.Context) -> None:
    for option in context.command.params:
        key = option.opts[0].removeprefix("--")
        if option.name not in values or key == option.opts[0] or key not in settings:
            continue
        source, standing = context.get_parameter_source(option.name), settings[key]
        if source is None or source.name == "DEFAULT":
            values[option.name] = standing
        elif key == "column":  # the later choice for a role wins
            values[option.name] = [*standing, *values[option.name]]
        elif key in _RESTRICTIONS and (lifted := sorted({*standing} - {*values[option.name]})):
            note(f"Warning: --{key} replaces the list in the settings, which has {some(lifted)}.")
