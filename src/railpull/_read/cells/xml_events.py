"""XML as a stream of events, in little memory, and with no entity of any kind resolved."""

import functools
from collections.abc import Iterable
from typing import NoReturn
from xml.parsers import expat

from railpull._model.errors import InputError

Attributes = dict[str, str]


class XmlReader:
    """A subclass takes the events that it needs. Tags and attributes come without their prefix."""

    def __init__(self, file: str) -> None:
        self.file = file

    def start(self, tag: str, attributes: Attributes) -> None:
        pass

    def end(self, tag: str) -> None:
        pass

    def text(self, text: str) -> None:
        pass

    def read(self, pieces: Iterable[bytes | str]) -> None:
        """Raises ExpatError if they are not XML."""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = lambda tag, attributes: self.start(
            _local(tag), attributes and {_local(key): value for key, value in attributes.items()}
        )
        parser.EndElementHandler = lambda tag: self.end(_local(tag))
        parser.CharacterDataHandler = self.text
        parser.EntityDeclHandler = self._refuse
        for piece in pieces:
            parser.Parse(piece)
        parser.Parse(b"", True)

    def _refuse(self, *_: object) -> NoReturn:
        raise InputError(f"{self.file} declares XML entities. Save the list as xlsx or CSV.")


def count(attributes: Attributes, key: str, default: int = 1) -> int:
    value = attributes.get(key, "").strip()
    return int(value) if value.isdecimal() and len(value) < 12 else default


@functools.lru_cache(1024)
def _local(name: str) -> str:
    return name.rpartition(":")[2]
