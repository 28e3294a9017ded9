"""The guide names the controls as the page does."""

import re
from pathlib import Path

import railpull

GUIDE = Path(__file__).parents[2] / "docs" / "guide.md"
TEXTS = Path(railpull.__file__).with_name("_web") / "static" / "texts"
NOT_SPELT_OUT = {"Start railpull.exe", "Pull done", "Shift done"}


def test_each_name_in_bold_begins_a_text_of_the_page():
    texts = "".join(path.read_text(encoding="utf-8") for path in TEXTS.glob("*.js"))
    guide = " ".join(GUIDE.read_text(encoding="utf-8").split())
    names = set(re.findall(r"\*\*(.+?)\*\*", guide)) - NOT_SPELT_OUT
    assert {name for name in names if not re.search(f'["`]{re.escape(name)}', texts)} == set()
    assert names
