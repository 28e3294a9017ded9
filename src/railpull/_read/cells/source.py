"""A file's name and bytes, from a path or from memory."""

import io
import os
from pathlib import Path
from typing import BinaryIO, NamedTuple

from railpull._files import refuse_forbidden_name, refuse_if_held
from railpull._model.errors import InputError
from railpull._read.cells import limits


class Source(NamedTuple):
    name: str
    data: bytes


Readable = str | os.PathLike[str] | bytes | BinaryIO | Source


def load(file: Readable) -> Source:
    if isinstance(file, Source):
        source = file
    elif isinstance(file, bytes):
        source = Source("the file", file)
    elif isinstance(file, str | os.PathLike):
        source = Source(os.fspath(file), _read(Path(file)))
    elif hasattr(file, "read"):
        data = file.read(limits.FILE_BYTES + 1)
        name = str(getattr(file, "name", "the file"))
        source = Source(name, data.encode() if isinstance(data, str) else data)
    else:
        raise InputError(f"Give a path, bytes or an open file, not {type(file).__name__}.")
    if len(source.data) > limits.FILE_BYTES:
        raise limits.too_large(source.name, "the file is too large", "50 MB")
    return source


def open_text(source: Source, encoding: str) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(source.data), encoding, newline="")


def _read(path: Path) -> bytes:
    refuse_forbidden_name(path)
    try:
        with path.open("rb") as file:
            return file.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and folder.") from None
    except (OSError, ValueError) as error:
        if isinstance(error, PermissionError):
            refuse_if_held(path)
        why = "it is a folder" if path.is_dir() else getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read: {why}. Give a file that you can open.") from None
