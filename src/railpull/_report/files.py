"""Writes files so that a failure loses nothing and no cell becomes a formula."""

import contextlib
import csv
import io
import os
import stat
from collections.abc import Iterable
from pathlib import Path

from railpull._model.errors import InputError

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """The file has either its old content or all of the new, whatever happens."""
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".railpull-{os.urandom(6).hex()}.tmp")
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"Cannot write {path}: it is not a file. Give a file name.")
        with scratch.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            scratch.chmod(stat.S_IMODE(target.stat().st_mode))
        scratch.replace(target)
    except OSError as error:
        remedy = (
            "Create the folder first."
            if isinstance(error, FileNotFoundError)
            else "Close it in other programs, or choose another place."
        )
        raise InputError(f"Cannot write {path}: {error.strerror or error}. {remedy}") from error
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()


def guarded(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    """CSV with the mark that tells Excel it is UTF-8. Text is quoted, and numbers are not."""
    out = io.StringIO()
    writer = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([guarded(c) if isinstance(c, str) else c for c in row] for row in rows)
    return out.getvalue().encode("utf-8-sig")


def refuse_to_overwrite(
    outputs: Iterable[str | os.PathLike[str]],
    inputs: Iterable[str | os.PathLike[str] | None],
    remedy: str = "",
) -> None:
    read = [Path(path) for path in inputs if path and os.path.exists(path)]  # noqa: PTH110
    for output in outputs:
        if os.path.exists(output) and any(path.samefile(output) for path in read):  # noqa: PTH110
            other = f", or {remedy}" if remedy else ""
            raise InputError(
                f"{output} is also read, and would be lost. Choose another name{other}."
            )
