"""The parts of an xlsx file. Those that are not changed are written back byte for byte."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote

from lxml import etree

Element = Any  # of lxml, which keeps the namespace prefixes that Excel insists on


class PackageEditor:
    def __init__(self, data: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._names = {_key(name): name for name in self._archive.namelist()}
        self._parsed: dict[str, tuple[Element, int]] = {}
        self._replaced: dict[str, bytes | None] = {}
        self.workbook = next(self.related("", "officeDocument"), "xl/workbook.xml")

    def read(self, part: str) -> bytes:
        return self._archive.read(self._names[_key(part)])

    def xml(self, part: str) -> Element:
        """Returns the root of a part. Changes to it are saved."""
        if _key(part) not in self._parsed:
            root = _parsed(self.read(part))
            self._parsed[_key(part)] = root, hash(_serialised(root))
        return self._parsed[_key(part)][0]

    def write(self, part: str, data: bytes) -> None:
        self._replaced[_key(part)] = data

    def parts(self, folder: str) -> list[str]:
        """Returns the parts in any folder of this name."""
        return [name for name in self._names if name.split("/")[-2:-1] == [folder.lower()]]

    def related(self, part: str, kind: str) -> Iterator[str]:
        return (target for link, target in self._links(part) if _kind(link) == kind)

    def sheets(self) -> dict[str, str]:
        """Returns the part of each worksheet, by its name."""
        links = self._links(self.workbook)
        parts = {link.get("Id"): target for link, target in links if "sheet" in _kind(link).lower()}
        return {
            sheet.get("name"): parts[value]
            for sheet in self.xml(self.workbook).iterfind("{*}sheets/{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id") and value in parts
        }

    def remove(self, owner: str, kind: str) -> None:
        for link, target in self._links(owner):
            if _kind(link) == kind:
                remove(link)
                self._replaced[target] = None
                for entry in list(self.xml("[Content_Types].xml")):
                    if _key(entry.get("PartName", "")) == target:
                        remove(entry)

    def saved(self) -> bytes:
        for part, (root, before) in self._parsed.items():
            if hash(data := _serialised(root)) != before:
                self._replaced.setdefault(part, data)
        out = io.BytesIO()
        with zipfile.ZipFile(out, "w") as archive:
            for part, name in self._names.items():
                content = self._replaced[part] if part in self._replaced else self.read(part)
                if content is not None:
                    entry = zipfile.ZipInfo(name, self._archive.getinfo(name).date_time)
                    archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
        return out.getvalue()

    def _links(self, part: str) -> list[tuple[Element, str]]:
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        links = self.xml(listing).iter("{*}Relationship") if _key(listing) in self._names else ()
        targets = [(link, _key(posixpath.join(folder, link.get("Target", "")))) for link in links]
        return [(link, target) for link, target in targets if target in self._names]


def name_of(element: Element) -> str:
    """Returns the element's tag without its namespace."""
    return str(element.tag).rpartition("}")[2]


def new_child(parent: Element, name: str, **attributes: str) -> Element:
    return etree.SubElement(parent, parent.tag.removesuffix(name_of(parent)) + name, attributes)


def remove(element: Element) -> None:
    element.getparent().remove(element)


def _kind(link: Element) -> str:
    return str(link.get("Type", "")).rpartition("/")[2]


def _key(name: str) -> str:
    return posixpath.normpath(unquote(name).replace("\\", "/")).lstrip("/").lower()


def _parsed(data: bytes) -> Element:
    """Drops comments, which lxml would count among the styles and the other children."""
    parser = etree.XMLParser(
        remove_comments=True,
        remove_pis=True,
        resolve_entities=False,
        no_network=True,
        huge_tree=True,
    )
    return etree.fromstring(data, parser)


def _serialised(root: Element) -> bytes:
    return bytes(etree.tostring(root, encoding="UTF-8", xml_declaration=True, standalone=True))
