"""The page's scripts import no circle, and keep their words where a translator finds them."""

import graphlib
import re
from pathlib import Path

import railpull

STATIC = Path(railpull.__file__).with_name("_web") / "static"
SCRIPTS = {path.name: path.read_text(encoding="utf-8") for path in STATIC.glob("*.js")}
TEXTS = "\n".join(path.read_text(encoding="utf-8") for path in STATIC.glob("texts/*.js"))


def test_no_script_imports_itself_by_way_of_others():
    imports = {name: re.findall(r'"\./(\w+\.js)"', code) for name, code in SCRIPTS.items()}
    assert list(graphlib.TopologicalSorter(imports).static_order())[-1] == "main.js"


def test_the_texts_that_are_used_are_those_that_are_defined():
    groups = re.findall(r"^export const (\w+) = \{(.*?)\};$", TEXTS, re.MULTILINE | re.DOTALL)
    defined = {
        (group, name)
        for group, body in groups
        for name in re.findall(r"^  (\w+)[:,]", body, re.MULTILINE)
    }
    code = "\n".join(SCRIPTS.values())
    looked_up = set(re.findall(r"\bT\.(\w+)\[", code))
    used = set(re.findall(r"\bT\.(\w+)\.(\w+)", code))
    assert {text for text in used ^ defined if text[0] not in looked_up} == set()


def test_no_sentence_or_label_stands_outside_the_texts():
    keys = re.compile(r'(?:key [!=]== |Arrow)"?\w+"?')
    for name, code in SCRIPTS.items():
        bare = keys.sub("", re.sub(r"/\*.*?\*/|// [^\n]*", "", code, flags=re.DOTALL))
        found = re.findall(r'["`][A-Z][a-z]+(?:[ .…][^"`\n]*)?["`]', bare)
        assert set(found) <= {'"Files"'}, name
