"""Writes files so that a failure loses nothing and no cell becomes a formula."""

import contextlib
import csv
import datetime
import errno
import io
import os
import stat
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import count
from pathlib import Path
from typing import TypeVar

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_REMEDIES: dict[int | None, str] = {
    errno.ENOENT: "Create the folder first.",
    errno.ENOSPC: "The disk is full: free some space, or choose another drive.",
    errno.EDQUOT: "Your share of the disk is full: free some space, or choose another drive.",
    errno.EROFS: "Choose another drive.",
}

FilePath = str | os.PathLike[str]
_AnyPath = TypeVar("_AnyPath", bound=FilePath)


def guarded(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    """CSV with the mark that tells Excel it is UTF-8. Text is quoted, and numbers are not."""
    out = io.StringIO()
    writer = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([guarded(c) if isinstance(c, str) else c for c in row] for row in rows)
    return out.getvalue().encode("utf-8-sig")


def write_atomically(path: FilePath, data: bytes) -> None:
    """The file has either its old content or all of the new. It keeps its owner and its rights."""
    write_all({path: data})


def write_all(files: Mapping[_AnyPath, bytes]) -> None:
    """Writes every file. If one cannot be written, all stay as they were."""
    with staged(files):
        pass


@contextlib.contextmanager
def staged(files: Mapping[_AnyPath, bytes]) -> Iterator[None]:
    """Checks and prepares all files on entry, and puts them in place if the body succeeds.

    The last step only renames. It can still fail if another program opens a file meanwhile, and
    then the files that were already replaced get their old content back.
    """
    for path in files:
        refuse_unwritable(path)
    with contextlib.ExitStack() as stack:
        writes = [stack.enter_context(_prepared(path, data)) for path, data in files.items()]
        undos = [stack.enter_context(_prepared_undo(path)) for path in list(files)[:-1]]
        yield
        for done, write in enumerate(writes):
            try:
                write()
            except BaseException:
                for undo in undos[:done]:
                    with contextlib.suppress(InputError, OSError):
                        undo()
                raise


@contextlib.contextmanager
def _prepared(path: FilePath, data: bytes) -> Iterator[Callable[[], None]]:
    """Writes the data beside the file, and gives the function that puts them in its place."""
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".railpull-{os.urandom(6).hex()}.tmp")

    def put_in_place() -> None:
        with _explained(path):
            if keeps_owner:
                scratch.replace(target)
            else:
                _write_in_place(target, data)

    try:
        with _explained(path):
            _create(scratch, data)
            keeps_owner = not target.exists() or _take_over_rights(scratch, target.stat())
        yield put_in_place
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()


def _prepared_undo(path: FilePath) -> contextlib.AbstractContextManager[Callable[[], None]]:
    """Gives the function that makes the file again what it is now."""
    target = Path(os.path.realpath(path))
    with _explained(path):
        if target.exists():
            return _prepared(path, target.read_bytes())
    return contextlib.nullcontext(target.unlink)


def replace_keeping_copy(path: FilePath, data: bytes) -> Path:
    """Returns the copy of the old file, which is named as yard.before-2026-03-31_1405.xlsx."""
    old, now = Path(path), datetime.datetime.now()
    marks = (f"before-{now:%Y-%m-%d_%H%M}" + (f"_{n}" if n > 1 else "") for n in count(1))
    refuse_unwritable(path, is_copied=True)
    with _explained(path):
        content, status = old.read_bytes(), old.stat()
        for copy in (old.with_name(f"{old.stem}.{mark}{old.suffix}") for mark in marks):
            with contextlib.suppress(FileExistsError):
                _create(copy, content)
                break
        with contextlib.suppress(OSError):  # some network drives keep neither
            _take_over_rights(copy, status)
            os.utime(copy, (status.st_atime, status.st_mtime))
    try:
        with _prepared(path, data) as put_in_place:
            put_in_place()
    except InputError:
        with contextlib.suppress(OSError):
            if old.read_bytes() == content:
                copy.unlink()
        raise
    return copy


def refuse_unwritable(path: FilePath, *, is_copied: bool = False) -> None:
    """Renaming another file over it would work all the same, so the system does not refuse.

    Unix lets root write to a read-only file. So does railpull, but only if a copy of it is kept.
    """
    with _explained(path):
        if not (target := Path(path)).exists():
            return
        if not target.is_file():
            raise InputError(f"Cannot write {path}: it is not a file. Give a file name.")
        if not os.access(target, os.W_OK) or (is_read_only(target) and not is_copied):
            why = "it is read-only" if is_read_only(target) else "you have no right to change it"
            raise InputError(f"Cannot write {path}: {why}. Choose another name, or ask its owner.")
        target.open("ab").close()  # Windows refuses this while Excel has the file open


def is_read_only(path: Path) -> bool:
    return not path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH)


def same_file(one: FilePath, other: FilePath) -> bool:
    try:
        first, second = Path(one).stat(), Path(other).stat()
    except (OSError, ValueError):
        return False
    if first.st_ino and second.st_ino:
        return os.path.samestat(first, second)
    # Some network drives give every file the number 0, and ignore the case of names.
    return os.path.realpath(one).casefold() == os.path.realpath(other).casefold()


def refuse_to_overwrite(
    outputs: Iterable[FilePath], inputs: Iterable[FilePath | None], remedy: Option | None = None
) -> None:
    """`remedy` is the option that would allow it."""
    read = list(filter(None, inputs))
    for output in outputs:
        if any(same_file(path, output) for path in read):
            said = "{file} is also read, and would be lost. Choose another name"
            said += ", or give {option}." if remedy else "."
            raise InputError(Message(said, file=os.fspath(output), option=remedy or ""))


@contextlib.contextmanager
def _explained(path: FilePath) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        remedy = _REMEDIES.get(error.errno, "Close it in other programs, or choose another place.")
        raise InputError(f"Cannot write {path}: {error.strerror or error}. {remedy}") from error


def _create(path: Path, data: bytes) -> None:
    file = path.open("xb")
    try:
        with file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
    except BaseException:
        path.unlink()
        raise


def _take_over_rights(path: Path, old: os.stat_result) -> bool:
    """False if the file cannot be given to the owner of the old one."""
    own = path.stat()
    if hasattr(os, "chown") and (own.st_uid, own.st_gid) != (old.st_uid, old.st_gid):
        with contextlib.suppress(OSError):  # any user may still choose one of their own groups
            os.chown(path, -1, old.st_gid)
            os.chown(path, old.st_uid, -1)
    path.chmod(stat.S_IMODE(old.st_mode))
    own = path.stat()
    return (own.st_uid, own.st_gid) == (old.st_uid, old.st_gid)


def _write_in_place(path: Path, data: bytes) -> None:
    """The only way to leave a file with another user. If it fails, the old content is put back."""
    old = path.read_bytes()

    def write(content: bytes) -> None:
        with path.open("r+b") as file:
            file.write(content)
            file.truncate()
            file.flush()
            os.fsync(file.fileno())

    try:
        write(data)
    except BaseException:
        write(old)
        raise
