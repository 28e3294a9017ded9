"""The ledgers that a server keeps. A client knows each by an id, and never names a file."""

import hashlib
import itertools
import re
import threading
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from railpull._ledger.desk import Desk
from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.names import name_key

MOST_YARDS = 100
MOST_BYTES = 200 * 2**20

_UNSAFE = re.compile(r"[^\w ()+,-]+")
_DEVICE = re.compile(r"CON|PRN|AUX|NUL|(COM|LPT)\w", re.IGNORECASE)  # no files on Windows
_LONGEST_NAME = 50  # in any script, it stays within the 255 bytes of a file name


class UnknownYardError(InputError):
    """No ledger has that id."""


class Kept(NamedTuple):
    id: str
    name: str
    path: Path
    desk: Desk


class YardFolder:
    """`served` is a ledger that the server was started with. It stays where it is."""

    def __init__(self, path: Path, served: Path | None = None) -> None:
        self.path = path.absolute()
        self.served = _kept(served.resolve(), "served") if served else None
        self._known: dict[str, Kept] = {}
        self._changing = threading.Lock()

    def all(self) -> list[Kept]:
        """The folder is looked at anew, so a backup that is copied into it shows at once."""
        own = self.served and self.served.path
        files = (f for f in sorted(self.path.glob("*.db")) if f.is_file() and f.resolve() != own)
        found = [_kept(file) for file in files if file.stat().st_size]
        found = [self.served, *found] if self.served else found
        self._known = {kept.id: self._known.get(kept.id, kept) for kept in found}
        return list(self._known.values())

    def get(self, yard_id: str) -> Kept:
        kept = self._known.get(yard_id)
        if kept is None or not kept.path.exists():
            kept = next((kept for kept in self.all() if kept.id == yard_id), None)
        if kept is None:
            raise UnknownYardError("This yard is not on the server any more. Choose another.")
        return kept

    def named(self, name: str) -> Kept | None:
        key = name_key(file_name(name))
        return next((kept for kept in self.all() if name_key(kept.name) == key), None)

    def create(self, name: str, request: str, fill: Callable[[Desk], object]) -> Kept:
        """`fill` writes the first entries. Its first write has the key `request`."""
        if not file_name(name):
            raise InputError(Message("{name} needs a letter or a digit.", name=Option("name")))
        with self._changing:
            if taken := self.named(name):
                if taken.desk.answered(request):
                    return taken
                said = "There is a yard called {yard} already. Open it, or give another {name}."
                raise InputError(Message(said, yard=taken.name, name=Option("name")))
            if len([*self.path.glob("*.db"), *self.path.glob("removed/*.db")]) >= MOST_YARDS:
                raise InputError(
                    f"The server keeps {MOST_YARDS} yards at most, the removed ones included. "
                    "Delete some files from its data folder."
                )
            _make(self.path)
            kept = _kept(self.path / f"{file_name(name)}.db")
            fill(kept.desk)
            return kept

    def remove(self, kept: Kept) -> None:
        """The file is only put aside."""
        if kept is self.served:
            raise InputError("The server was started with this yard. Start it without, instead.")
        with self._changing:
            _make(aside := self.path / "removed")
            names = (aside / f"{kept.name} {n}.db" for n in itertools.count(1))
            try:
                kept.path.rename(next(name for name in names if not name.exists()))
            except OSError as error:
                said = f"{kept.name} cannot be removed: {error.strerror}. Try again in a moment."
                raise InputError(said) from None


def refuse_if_full(kept: Kept) -> None:
    if kept.path.stat().st_size >= MOST_BYTES:
        raise InputError(
            f"The history of {kept.name} has reached the limit of {MOST_BYTES // 2**20} MB. "
            "Export the yard, and start a new one from that list."
        )


def file_name(name: str) -> str:
    """A yard's name, with nothing in it that a file system gives a meaning."""
    words = _UNSAFE.sub(" ", unicodedata.normalize("NFKC", name)).split()
    safe = " ".join(words)[:_LONGEST_NAME].strip()
    return f"{safe} yard" if _DEVICE.fullmatch(safe) else safe


def _kept(path: Path, where: str = "folder") -> Kept:
    digest = hashlib.sha256(f"{where} {path.name}".encode(errors="replace"))
    return Kept(digest.hexdigest()[:12], path.stem, path, Desk(path, path.stem))


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"The server's data folder cannot be made: {error.strerror}. "
            "Start the server with another one."
        ) from None
