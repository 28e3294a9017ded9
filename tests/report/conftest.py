from html.parser import HTMLParser

import pytest


class Page(HTMLParser):
    """The tags and the text of an HTML file, and the cells of each row of its first table."""

    def __init__(self, data):
        super().__init__()
        self.tags, self.links, self.rows, self.text, self.style = [], [], [], "", ""
        self._cell = None
        self.feed(data.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]
        if tag == "tr" and self.tags.count("table") == 1:
            self.rows.append([])
        if tag == "td" and self.tags.count("table") == 1:
            self._cell = ""

    def handle_endtag(self, tag):
        if tag == "td" and self._cell is not None:
            self.rows[-1].append(" ".join(self._cell.split()))
            self._cell = None

    def handle_data(self, data):
        if self.tags[-1:] == ["style"]:
            self.style += data
        else:
            self.text += data
        if self._cell is not None:
            self._cell += data

    @property
    def steps(self):
        return [row[1:] for row in self.rows if len(row) == 7]


@pytest.fixture
def page_of():
    return Page
