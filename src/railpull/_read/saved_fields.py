"""The JSON of a saved plan or parking, read field by field with errors that name the place."""

import re
from typing import Any, NamedTuple

from railpull._model.errors import InputError
from railpull._model.plan import PLAN_FORMAT
from railpull._model.steps import Draft
from railpull._read.cells.decoding import find_encoding
from railpull._read.cells.jsonfile import parse_json
from railpull._read.cells.source import Source, open_text
from railpull._read.settings import PLANNING_KEYS, Flags, checked_flags

_TYPES = {
    str: "text",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: "a map",
}
_MADE_BY = {"plan": "railpull plan", "parking": "railpull park"}


def saved_document(source: Source) -> Any:
    """None if the file is no JSON object."""
    if source.data.startswith((b"PK", b"\xd0\xcf")):
        return None
    encoding = find_encoding(source, None, set())[0]
    if not re.match(r"\s*\{", open_text(source, encoding).read(4096)):
        return None
    return parse_json(source, encoding)


def is_parking(document: Any) -> bool:
    return isinstance(document, dict) and document.get("kind") == "parking"


class SavedFields(NamedTuple):
    """One map in the file, and the words that say which."""

    node: Any
    file: str
    kind: str
    where: str = ""

    @classmethod
    def of(cls, document: Any, file: str, kind: str) -> "SavedFields":
        """The top of a file, which holds that kind of thing: a "plan" or a "parking"."""
        top = cls(document, file, kind)
        if (version := top.get("format", int)) != PLAN_FORMAT:
            raise InputError(
                f"{file} is a {kind} of format {version}, not {PLAN_FORMAT}. Update railpull."
            )
        return top

    def get(self, key: str, expected: type, default: Any = ...) -> Any:
        value = self.node.get(key) if isinstance(self.node, dict) else None
        if value is None and default is not ...:
            return default
        if expected is int and type(value) is float and value.is_integer():
            return int(value)
        if type(value) is not expected and (expected, type(value)) != (float, int):
            raise InputError(
                f'{self.file}: "{key}"{self.where} is missing or is not {_TYPES[expected]}. '
                f"Save the {self.kind} again with {_MADE_BY[self.kind]} -o {self.kind}.json."
            )
        return value

    def names(self) -> list[str]:
        return list(self.node)

    def part(self, key: str) -> "SavedFields":
        return self._replace(node=self.get(key, dict, {}))

    def parts(self, key: str, noun: str, default: Any = ...) -> list["SavedFields"]:
        return [
            self._replace(node=node, where=f" of {noun} {number}{self.where}")
            for number, node in enumerate(self.get(key, list, default), 1)
        ]

    def flags(self) -> Flags:
        """The saved settings. They may name no file."""
        flags = checked_flags(self.get("settings", dict, {}), self.file)
        return {key: flags[key] for key in PLANNING_KEYS if key in flags}

    def steps(self) -> list[Draft]:
        """Whether these can be worked is for the replay to say."""
        return [
            Draft(
                step.get("action", str),
                step.get("track", str),
                step.get("end", str, "head"),
                step.get("count", int),
            )
            for step in self.parts("steps", "step", [])
        ]
