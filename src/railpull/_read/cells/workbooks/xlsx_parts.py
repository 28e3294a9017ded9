"""The parts of an xlsx that hold for all its sheets: where each is, and what the styles mean."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property

from railpull._read.cells import limits
from railpull._read.cells.workbooks.number_formats import adds_to_numbers, is_date_format
from railpull._read.cells.xml_events import Attributes, XmlReader

_DATES = {str(code) for code in (*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59))}
_STRIKE = re.compile(rb'<(?:\w+:)?strike(?: val="(?:1|true)")? ?/?>')
_STRING_END = re.compile(rb"</(?:\w+:)?si>|<(?:\w+:)?si/>")
_PROMISED = re.compile(rb'uniqueCount="(\d{8,})"')


class Package:
    """`sheets` has the name of each sheet's part."""

    def __init__(self, file: str, archive: zipfile.ZipFile) -> None:
        self.archive, self.file = archive, file
        self._parts = {name.replace("\\", "/").casefold(): name for name in archive.namelist()}
        main = next(iter(self._targets("", "officeDocument").values()), "xl/workbook.xml")
        self._folder = posixpath.dirname(main)
        targets = self._targets(main)
        self.sheets = {
            sheet.get("name", ""): self._parts.get(
                targets.get(sheet.get("id", ""), "").casefold(), ""
            )
            for sheet in self._elements(main, "sheet")
        }
        self.styles = Styles(file)
        if part := self._parts.get(f"{self._folder}/styles.xml".casefold().lstrip("/")):
            self.styles.read(self.pieces(part))
        self._strings = self._parts.get(f"{self._folder}/sharedstrings.xml".casefold().lstrip("/"))
        start = next(self.pieces(self._strings), b"")[:999] if self._strings else b""
        if any(int(count) > limits.CELLS for count in _PROMISED.findall(start)):
            raise limits.too_many_cells(file)  # calamine would make room for them all

    def pieces(self, part: str) -> Iterator[bytes]:
        with self.archive.open(part) as stream:
            yield from iter(lambda: stream.read(2**20), b"")

    @cached_property
    def struck_strings(self) -> set[bytes]:
        """The numbers of the shared texts of which some part is struck through."""
        if not self._strings or not any(b"strike" in piece for piece in self.pieces(self._strings)):
            return set()
        struck, count, rest = set(), 0, b""
        for piece in self.pieces(self._strings):
            *strings, rest = _STRING_END.split(rest[-(2**20) :] + piece)
            struck |= {b"%d" % at for at, text in enumerate(strings, count) if _STRIKE.search(text)}
            count += len(strings)
        return struck

    def _targets(self, part: str, kind: str = "") -> dict[str, str]:
        folder, name = posixpath.split(part)
        links = self._elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        return {
            link.get("Id", ""): posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
            for link in links
            if link.get("Type", "").endswith(kind)
            and (target := link.get("Target", "").replace("\\", "/"))
        }

    def _elements(self, part: str, tag: str) -> list[Attributes]:
        finder = _Finder(self.file, tag)
        if own := self._parts.get(part.casefold()):
            finder.read(self.pieces(own))
        return finder.found


class _Finder(XmlReader):
    def __init__(self, file: str, tag: str) -> None:
        super().__init__(file)
        self.found: list[Attributes] = []
        self._tag = tag

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == self._tag:
            self.found.append(attributes)


class Styles(XmlReader):
    """The styles that matter, each by its number as a sheet writes it."""

    def __init__(self, file: str) -> None:
        super().__init__(file)
        self.struck: set[bytes] = set()
        self.dates: set[bytes] = set()
        self.formats: dict[bytes, str] = {}
        self._codes = {"2": "0.00"}
        self._fonts: list[bool] = []  # whether each is struck
        self._within, self._count = "", 0

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in ("numFmts", "fonts", "cellXfs", "cellStyleXfs", "dxfs", "extLst"):
            self._within = tag
        elif (self._within, tag) == ("numFmts", "numFmt"):
            self._codes[attributes.get("numFmtId", "")] = attributes.get("formatCode", "")
        elif (self._within, tag) == ("fonts", "font"):
            self._fonts.append(False)
        elif (self._within, tag) == ("fonts", "strike") and self._fonts:
            self._fonts[-1] = attributes.get("val", "1") in ("1", "true")
        elif (self._within, tag) == ("cellXfs", "xf"):
            self._style(b"%d" % self._count, attributes)
            self._count += 1

    def _style(self, number: bytes, attributes: Attributes) -> None:
        font, form = attributes.get("fontId", ""), attributes.get("numFmtId", "")
        if font.isdecimal() and any(self._fonts[int(font) : int(font) + 1]):
            self.struck.add(number)
        code = self._codes.get(form)
        if is_date_format(code) if code else form in _DATES:
            self.dates.add(number)
        elif code and adds_to_numbers(code):
            self.formats[number] = code
