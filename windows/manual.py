"""Turns the manual into web pages, since a Windows PC has no program that shows Markdown."""

import html
import os
import re
import shutil
from itertools import pairwise
from pathlib import Path
from urllib.parse import urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

GUIDE = "docs/guide.md"

PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>{title}</title>
<style>
body {{ font: 17px/1.5 "Segoe UI", sans-serif; max-width: 52em; margin: 2em auto; padding: 0 1em; }}
img {{ max-width: 100%; border: 1px solid #ccc; }}
pre {{ background: #f4f4f4; padding: 0.8em; overflow-x: auto; }}
table {{ border-collapse: collapse; }}
td, th {{ border: 1px solid #ccc; padding: 0.3em 0.6em; text-align: left; vertical-align: top; }}
</style>
{body}
</html>
"""


def write_manual(root: Path, app: Path) -> None:
    """Puts the dispatcher's guide at the top of `app`, and all other pages in `manual`."""
    places = {
        source: app / "manual" / source.relative_to(root / "docs")
        for source in (root / "docs").rglob("*")
        if source.is_file() and source.suffix not in (".py", ".pyc")
    }
    places |= {page: place.with_suffix(".html") for page, place in places.items() if is_page(page)}
    places[root / "README.md"] = app / "manual" / "index.html"
    places[root / "examples" / "README.md"] = app / "examples" / "README.html"
    places[root / "LICENSE"] = app / "LICENSE.txt"
    places[root / GUIDE] = app / "Guide.html"
    for source, place in places.items():
        place.parent.mkdir(parents=True, exist_ok=True)
        if is_page(source):
            place.write_text(web_page(source, places), "utf-8")
        else:
            shutil.copy(source, place)


def is_page(path: Path) -> bool:
    return path.suffix == ".md"


def web_page(source: Path, places: dict[Path, Path]) -> str:
    markdown = MarkdownIt().enable("table")
    tokens = markdown.parse(source.read_text("utf-8"))
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            token.attrSet("id", anchor(following.content))
        for child in following.children or ():
            redirect(child, source, places)
    body = markdown.renderer.render(tokens, markdown.options, {})
    return PAGE.format(title=html.escape(tokens[1].content), body=body)


def anchor(heading: str) -> str:
    """Returns the name by which the pages of the manual link to this heading."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def redirect(token: Token, source: Path, places: dict[Path, Path]) -> None:
    """Points a link or a picture to the place that its file has in the zip."""
    attribute = "src" if token.type == "image" else "href"
    link = urlsplit(str(token.attrGet(attribute) or ""))
    if link.path and (place := places.get((source.parent / link.path).resolve())):
        path = os.path.relpath(place, places[source].parent)
        token.attrSet(attribute, link._replace(path=path).geturl())
