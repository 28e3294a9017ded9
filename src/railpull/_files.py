"""Writes files so that a failure loses nothing, and says why a file cannot be used."""

import contextlib
import csv
import datetime
import errno
import io
import os
import re
import stat
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import count
from pathlib import Path, PureWindowsPath
from typing import TypeVar

from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._windows import Use, copy_access_list, is_held, longest_path

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_REMEDIES: dict[int | None, str] = {
    errno.ENOENT: "Create the folder first.",
    errno.ENOSPC: "The disk is full: free some space, or choose another drive.",
    errno.EDQUOT: "Your share of the disk is full: free some space, or choose another drive.",
    errno.EROFS: "Choose another drive.",
    errno.ENAMETOOLONG: "Choose a shorter name.",
    errno.EACCES: "Choose a folder in which you may write.",
}
_ON_WINDOWS = os.name == "nt"
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CON(IN|OUT)\$|(COM|LPT)[1-9¹²³]) *(\..*)?", re.IGNORECASE)
_FORBIDDEN_CHARACTER = re.compile(r'[<>:"|?*\x00-\x1f]')
_LONGEST_NAME = 255
_RETRY_PAUSES = (0.05, 0.2, 0.5)  # seconds

FilePath = str | os.PathLike[str]
_AnyPath = TypeVar("_AnyPath", bound=FilePath)


class LockedError(InputError):
    """Another program holds the file. It may work a moment later."""


def locked(name: FilePath) -> LockedError:
    return LockedError(
        f"{name} is locked by another program. Nothing was changed. "
        "Try again in a moment, or close the program that has it open."
    )


def refuse_if_held(path: FilePath, use: Use = Use.READ, name: str | None = None) -> None:
    """On Windows, a program that has a file open can keep others from it, as Excel does."""
    if is_held(path, use):
        raise locked(name or path)


def refuse_forbidden_name(path: FilePath, spare: int = 0) -> None:
    """Refuses a name that Windows does not allow, which it would report as some other fault.

    The path must leave room for `spare` more characters, for a file that is written beside it.
    """
    if not _ON_WINDOWS:
        return
    given = PureWindowsPath(path)
    for part in given.parts[1:] if given.anchor else given.parts:
        if found := _FORBIDDEN_CHARACTER.search(part):
            why = f"Windows does not allow the character {found[0]!r} in a name"
        elif found := _DEVICE.fullmatch(part):
            why = f"Windows does not allow the name {found[1]}, which stands for a device"
        elif len(part) > _LONGEST_NAME:
            why = f"the name is too long: Windows allows {_LONGEST_NAME} characters"
        else:
            continue
        raise InputError(f"{path}: {why}. Choose another name.")
    whole, longest = os.path.abspath(path), longest_path()  # noqa: PTH100 (resolve() follows links)
    if longest and len(whole) + spare > longest and not whole.startswith("\\\\?\\"):
        raise InputError(
            f"{path}: the path is too long for Windows, by {len(whole) + spare - longest} "
            "characters. Choose a shorter name, or a folder nearer to the top of the drive."
        )


def guarded(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    """Returns CSV with the mark that tells Excel it is UTF-8. Only text is quoted."""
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
    scratch = target.with_name(_scratch_name())

    def put_in_place() -> None:
        with _explained(path):
            if keeps_rights:
                _rename(scratch, target)
            else:
                _write_in_place(target, data)

    try:
        with _explained(path):
            _create(scratch, data)
            keeps_rights = not target.exists() or _take_over_rights(scratch, target)
        yield put_in_place
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()


def _scratch_name() -> str:
    return f".railpull-{os.urandom(6).hex()}.tmp"


def _rename(scratch: Path, target: Path) -> None:
    """On Windows, a virus scanner holds a new file for a moment, so this tries several times."""
    for pause in _RETRY_PAUSES if _ON_WINDOWS else ():
        with contextlib.suppress(PermissionError):
            scratch.replace(target)
            return
        time.sleep(pause)
    scratch.replace(target)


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
    refuse_forbidden_name(path, spare=len(".before-2026-03-31_1405_99"))
    with _explained(path):
        content, status = old.read_bytes(), old.stat()
        for copy in (old.with_name(f"{old.stem}.{mark}{old.suffix}") for mark in marks):
            with contextlib.suppress(FileExistsError):
                _create(copy, content)
                break
        with contextlib.suppress(OSError):  # some network drives keep neither
            _take_over_rights(copy, old)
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
    """Refuses a file that cannot be replaced, or that is not meant to be.

    The system would let a rename replace a read-only file, and Unix lets root write to one.
    railpull does that only for root, and only if a copy of the file is kept.
    """
    refuse_forbidden_name(path, spare=max(0, len(_scratch_name()) - len(Path(path).name)))
    with _explained(path):
        if not (target := Path(path)).exists():
            return
        if not target.is_file():
            raise InputError(f"Cannot write {path}: it is not a file. Give a file name.")
        if not os.access(target, os.W_OK) or (is_read_only(target) and not is_copied):
            why = "it is read-only" if is_read_only(target) else "you have no right to change it"
            raise InputError(f"Cannot write {path}: {why}. Choose another name, or ask its owner.")
        refuse_if_held(path, Use.REPLACE)
        target.open("ab").close()  # on Windows, os.access knows nothing of rights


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
    """Refuses an output that is also an input. `remedy` is the option that would allow it."""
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
        if isinstance(error, PermissionError):
            refuse_if_held(path, Use.REPLACE)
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


def _take_over_rights(path: Path, old_file: Path) -> bool:
    """Returns False if the file cannot be given the owner or the rights of the old one."""
    own, old = path.stat(), old_file.stat()
    if hasattr(os, "chown") and (own.st_uid, own.st_gid) != (old.st_uid, old.st_gid):
        with contextlib.suppress(OSError):  # any user may still choose one of their own groups
            os.chown(path, -1, old.st_gid)
            os.chown(path, old.st_uid, -1)
    path.chmod(stat.S_IMODE(old.st_mode))
    own = path.stat()
    is_same_owner = (own.st_uid, own.st_gid) == (old.st_uid, old.st_gid)
    return is_same_owner and copy_access_list(old_file, path)


def _write_in_place(path: Path, data: bytes) -> None:
    """Overwrites the file, which keeps its owner. If that fails, the old content is put back."""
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
