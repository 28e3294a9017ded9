"""Results go to standard output; notes, warnings, progress and errors to standard error."""

import contextlib
import os
import shutil
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

import click

from railpull._model.messages import as_flag, worded
from railpull._model.names import strip_controls
from railpull._model.yard import Notice
from railpull._report.sentences import folded
from railpull._report.text import Part, TextLine, fitted
from railpull._saved.write import json_text

if TYPE_CHECKING:
    from rich.console import Console

_ONLY_NOTES = ("columns used", "as before")  # kinds of notice that give no cause for concern
_PATIENCE = 1.0  # seconds before a solve shows its progress


def note(message: str) -> None:
    print(strip_controls(worded(message, as_flag)), file=sys.stderr)


def say(*lines: str) -> None:
    print(*(strip_controls(worded(line, as_flag)) for line in lines), sep="\n")


def warn(notices: Iterable[Notice]) -> None:
    notices = list(dict.fromkeys(notices))
    for notice in (notice for notice in notices if notice.kind in _ONLY_NOTES):
        note(notice.message)
    for line in folded(notice for notice in notices if notice.kind not in _ONLY_NOTES):
        note("Warning: " + line)


def print_json(document: object) -> None:
    sys.stdout.write(json_text(document, ascii_only=sys.stdout.encoding.lower() != "utf-8"))


def console(*, stderr: bool = False) -> "Console":
    from rich.console import Console

    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


def print_lines(screen: Callable[[int], Iterable[TextLine]]) -> None:
    """`screen` is given the width in columns."""
    columns, styled = shutil.get_terminal_size().columns, _shows_styles()
    lines = (
        "".join(_styled(part) if styled else part.text for part in line).rstrip()
        for line in fitted(screen(columns), columns)
    )
    print("\n".join(lines))


def _shows_styles() -> bool:
    """The old console of Windows would print the codes, and Windows Terminal makes itself known."""
    able = "WT_SESSION" in os.environ if os.name == "nt" else os.environ.get("TERM") != "dumb"
    return able and sys.stdout.isatty()


def _styled(part: Part) -> str:
    if not part.style:
        return part.text
    if part.style == "dim":
        return click.style(part.text, dim=True)
    return click.style(part.text, bold=True, reverse=part.style == "reverse" or None)


@contextlib.contextmanager
def progress() -> Iterator[Callable[[str], None] | None]:
    """A callback for the solver's state, which a terminal shows once the solve takes a while."""
    if not sys.stderr.isatty():
        yield None
        return
    state, done = ["solving"], threading.Event()

    def display() -> None:
        if done.wait(_PATIENCE):
            return
        with console(stderr=True).status("") as status:
            ticks = 0
            while not done.wait(0.1 * bool(ticks)):
                status.update(f"{state[0]} ({_PATIENCE + ticks / 10:.0f} s, Ctrl-C stops)")
                ticks += 1

    thread = threading.Thread(target=display, daemon=True)
    thread.start()
    try:
        yield lambda words: state.__setitem__(0, words)
    finally:
        done.set()
        thread.join()
