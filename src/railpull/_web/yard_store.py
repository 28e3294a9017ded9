"""What a server keeps: its ledgers, and the work that it has proposed on them.

A client knows each ledger by an id, and never names a file.
"""

import hashlib
import itertools
import re
import secrets
import threading
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from railpull._ledger.detect import ConflictError
from railpull._ledger.ledger import Ledger
from railpull._model.errors import InputError
from railpull._model.messages import Message, Option
from railpull._model.names import name_key
from railpull._model.work import Work

MOST_YARDS = 100
MOST_BYTES = 200 * 2**20

_MOST_PROPOSALS = 500
_MOST_CARS = 500_000  # each proposal keeps its yard in memory
_UNSAFE = re.compile(r"[^\w ()+,-]+")
_DEVICE = re.compile(r"CON|PRN|AUX|NUL|(COM|LPT)\w", re.IGNORECASE)  # no files on Windows
_LONGEST_NAME = 50  # in any script, it stays within the 255 bytes of a file name


class UnknownYardError(InputError):
    """No ledger has that id."""


class StoredYard(NamedTuple):
    id: str
    name: str
    path: Path
    ledger: Ledger


class YardFolder:
    """The folder of the ledgers. One that the server was started with is `served` where it is."""

    def __init__(self, path: Path, served: Path | None = None) -> None:
        self.path = path.absolute()
        self.served = _stored(served.resolve(), "served") if served else None
        self._known: dict[str, StoredYard] = {}
        self._requests: dict[str, str] = {}  # that made the yards. A backup has none in its log.
        self._changing = threading.Lock()

    def all(self) -> list[StoredYard]:
        """The folder is looked at anew, so a backup that is copied into it shows at once."""
        own = self.served and self.served.path
        files = (f for f in sorted(self.path.glob("*.db")) if f.is_file() and f.resolve() != own)
        found = [_stored(file) for file in files if file.stat().st_size]
        found = [self.served, *found] if self.served else found
        self._known = {yard.id: self._known.get(yard.id, yard) for yard in found}
        return list(self._known.values())

    def get(self, yard_id: str) -> StoredYard:
        yard = self._known.get(yard_id)
        if yard is None or not yard.path.exists():
            yard = next((yard for yard in self.all() if yard.id == yard_id), None)
        if yard is None:
            raise UnknownYardError("This yard is not on the server any more. Choose another.")
        return yard

    def named(self, name: str) -> StoredYard | None:
        key = name_key(file_name(name))
        return next((yard for yard in self.all() if name_key(yard.name) == key), None)

    def create(self, name: str, request: str, fill: Callable[[Ledger], object]) -> StoredYard:
        """Makes a yard, unless this `request` has made it already. `fill` writes the ledger."""
        if not file_name(name):
            raise InputError(Message("{name} needs a letter or a digit.", name=Option("name")))
        with self._changing:
            if taken := self.named(name):
                if self._requests.get(taken.id) == request or taken.ledger._answered(request):
                    return taken
                said = "There is a yard called {yard} already. Open it, or give another {name}."
                raise InputError(Message(said, yard=taken.name, name=Option("name")))
            if len([*self.path.glob("*.db"), *self.path.glob("removed/*.db")]) >= MOST_YARDS:
                raise InputError(
                    f"The server keeps {MOST_YARDS} yards at most, the removed ones included. "
                    "Delete some files from its data folder."
                )
            _make(self.path)
            yard = _stored(self.path / f"{file_name(name)}.db")
            fill(yard.ledger)
            self._requests[yard.id] = request
            return yard

    def remove(self, yard: StoredYard) -> None:
        """The file is only put aside."""
        if yard is self.served:
            raise InputError("The server was started with this yard. Start it without, instead.")
        with self._changing:
            _make(aside := self.path / "removed")
            names = (aside / f"{yard.name} {n}.db" for n in itertools.count(1))
            try:
                yard.path.rename(next(name for name in names if not name.exists()))
            except OSError as error:
                said = f"{yard.name} cannot be removed: {error.strerror}. Try again in a moment."
                raise InputError(said) from None


def refuse_if_full(yard: StoredYard) -> None:
    if yard.path.stat().st_size >= MOST_BYTES:
        raise InputError(
            f"The history of {yard.name} has reached the limit of {MOST_BYTES // 2**20} MB. "
            "Export the yard, and start a new one from that list."
        )


def file_name(name: str) -> str:
    """Returns a yard's name without the signs that mean something to a file system."""
    words = _UNSAFE.sub(" ", unicodedata.normalize("NFKC", name)).split()
    safe = " ".join(words)[:_LONGEST_NAME].strip()
    return f"{safe} yard" if _DEVICE.fullmatch(safe) else safe


def _stored(path: Path, where: str = "folder") -> StoredYard:
    digest = hashlib.sha256(f"{where} {path.name}".encode(errors="replace"))
    return StoredYard(digest.hexdigest()[:12], path.stem, path, Ledger(path, _name=path.stem))


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"The server's data folder cannot be made: {error.strerror}. "
            "Start the server with another one."
        ) from None


class Proposed(NamedTuple):
    """Work that was shown to a client, and the state of the ledger in which it was planned."""

    yard_id: str
    revision: int
    mark: str
    work: Work

    @property
    def cars(self) -> int:
        return sum(len(track.cars) for track in self.work.yard.all_tracks)


class Proposals:
    """Remembers the latest proposals, so that what is printed is what was seen."""

    def __init__(self) -> None:
        self._by_key: dict[str, Proposed] = {}
        self._cars = 0
        self._lock = threading.Lock()

    def add(self, proposed: Proposed) -> str:
        key = secrets.token_hex(8)
        with self._lock:
            while len(self._by_key) >= _MOST_PROPOSALS or self._cars > _MOST_CARS:
                self._cars -= self._by_key.pop(next(iter(self._by_key))).cars
            self._by_key[key] = proposed
            self._cars += proposed.cars
        return key

    def get(self, key: str, yard_id: str, revision: int) -> Proposed:
        found = self._by_key.get(key)
        if found is None or (found.yard_id, found.revision) != (yard_id, revision):
            raise ConflictError("That plan is out of date. Look at the new one, and print again.")
        return found
