"""What the server was started with. Beside the ledgers, it reads only these files."""

from dataclasses import dataclass, field
from pathlib import Path, PurePath

from railpull._model.messages import Option
from railpull._model.validation import amount
from railpull._read.cells.source import Source, load
from railpull._read.order import parse_wants
from railpull._read.settings import Flags, as_settings

_TIME_LIMIT = 20


@dataclass(frozen=True)
class Defaults:
    yard_path: str | None = None
    tracks_path: str | None = None
    flags: Flags = field(default_factory=dict)
    time_limit: float = _TIME_LIMIT

    @classmethod
    def checked(cls, yard: str | None, flags: Flags) -> "Defaults":
        """Fails at the start, rather than at the first request."""
        as_settings(flags)
        parse_wants(flags.get("want", ()))
        limit = amount(flags.get("time-limit", _TIME_LIMIT), Option("time-limit"))
        others = {key: value for key, value in flags.items() if key != "tracks"}
        defaults = cls(yard, flags.get("tracks"), others, limit)
        defaults.yard()
        defaults.tracks()
        return defaults

    def yard(self) -> Source | None:
        """Reads the list anew each time, since the yard system keeps writing it."""
        return _named_briefly(self.yard_path)

    def yard_saved(self) -> float:
        """Returns when the list was last written, in whole seconds, or 0 while it is missing."""
        try:
            return int(Path(self.yard_path or "").stat().st_mtime)
        except OSError:
            return 0

    def tracks(self) -> Source | None:
        return _named_briefly(self.tracks_path)


def _named_briefly(path: str | None) -> Source | None:
    return None if path is None else Source(PurePath(path).name, load(path).data)
