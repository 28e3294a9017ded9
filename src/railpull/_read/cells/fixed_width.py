"""A printed report, whose columns are lined up with spaces."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Set
from itertools import groupby, islice, pairwise

from railpull._model.errors import InputError
from railpull._model.yard import Notice
from railpull._read.cells import limits
from railpull._read.cells.grid import Book, Grid, Row, place_of
from railpull._read.cells.source import Source, open_text
from railpull._read.vocabulary import header_key, mentions, role_name, role_of

_WORD = re.compile(r"\S+")
_PIECE = re.compile(r"\S+(?: \S+)*")
_RULE = re.compile(r"[-=_*+ ]*")
_NUMBERS = re.compile(r"(?<!\s)\s*+\d+")
_SENTENCE = re.compile(r" *+[^\s\d]++(?: [^\s\d]++){4,}+")
FILLER = "\0"  # after a character that is printed twice as wide
_WIDEST, _SAMPLE_LINES = 1_000, 2_000
_OUT_OF_LINE = (
    ": it does not keep to the columns of the report. Line it up under the headers, or remove it."
)


def report_header(sample: str, expected: Set[str]) -> tuple[int, int]:
    """The index of the line that is most like a report's header, and how many words show that."""
    best = 0, 0
    for at, line in enumerate(islice(re.split(r"\r\n|\r|\n", sample), 200)):
        words = line.split() if len(line) < _WIDEST and "\t" not in line else []
        words = [word for word in words if not any(mark in word for mark in ",;|")]
        roles = {found[0] for word in words if (found := role_of(word))}
        known = len(roles) + sum(
            header_key(word) in expected and not role_of(word) for word in words
        )
        is_title = sum(any(map(str.isdigit, word)) for word in words) > 0
        if known > best[1] and "quantity" not in roles and not is_title:
            best = at, known
    return best


def open_report(source: Source, encoding: str, header: int, warnings: list[Notice]) -> Book | None:
    """Opens a report, or returns None if the lines under the header are not lined up."""
    height = max(source.data.count(b"\n"), source.data.count(b"\r")) + 1
    if height - 1 > limits.PARSED_ROWS:
        raise limits.too_many_rows(source.name, limits.PARSED_ROWS)

    def lines() -> Iterator[str]:
        return map(as_printed, open_text(source, encoding))

    top = list(islice(lines(), header + _SAMPLE_LINES))
    titles = {_wording(line) for line in top[:header]}
    body = [line[:_WIDEST] for line in top[header + 1 :] if _wording(line) not in titles]
    body = [line for line in body if line != top[header] and not _is_remark(line)]
    starts = _starts(top[header], body)
    astray = sum(_crosses(line, starts) for line in body)
    if len(starts) < 2 or 2 * astray > len(body):
        return None
    spans = tuple(slice(*ends) for ends in pairwise([*starts, None]))
    place = place_of(source.name)

    roles = [role_name(top[header][span].replace(FILLER, "")) for span in spans]

    def rows() -> Iterator[tuple[int, Row]]:
        for number, line in enumerate(lines(), 1):
            is_words = number <= header or _is_prose(line, titles) or _is_heading(line, roles)
            if _RULE.fullmatch(line):
                yield number, []
            elif number == header + 1 or not (is_words or _crosses(line, starts)):
                yield number, [line[span].replace(FILLER, "").strip() for span in spans]
            elif is_words or _is_remark(line):
                yield number, [line.replace(FILLER, "").strip()]
            else:
                raise InputError(place + f", row {number}" + _OUT_OF_LINE)

    grid = Grid(place, rows, height)
    return Book(
        source.name, "fixed-width", {"": grid.itself}, encoding, None, tuple(warnings), spans
    )


def as_printed(line: str) -> str:
    line = line.lstrip("\f").rstrip("\r\n\f\x1a ").expandtabs()
    if line.isascii():
        return line
    return "".join(c + FILLER * (unicodedata.east_asian_width(c) in "WF") for c in line)


def _wording(line: str) -> str:
    """A title without its page number, date or time."""
    return _NUMBERS.sub("0", line.strip())


def _is_prose(line: str, titles: Set[str]) -> bool:
    """Whether the line is a title or a sentence, whose spaces may fall between the columns."""
    if _SENTENCE.fullmatch(line):
        return True
    return len(titles) > ("" in titles) and _wording(line) in titles


def _is_heading(line: str, roles: list[str]) -> bool:
    """Whether the line names a track, in a report that has no column for the track."""
    words = line.replace(FILLER, "").split()
    if "track" in roles or not words or "  " in line.strip() or re.search(r"\d{4}", line):
        return False
    return role_name(words[0]) == "track" or (roles[0] == "position" and words[0].isalpha())


def _is_remark(line: str) -> bool:
    """Whether a line may run across the columns: a rule, a heading, a total or a note."""
    words = line.replace(FILLER, "").split()
    if _RULE.fullmatch(line) or mentions("total", line) or mentions("page", line):
        return True
    is_heading = role_name(words[0]) in ("track", "yard") if words else True
    has_number = bool(re.search(r"\d{4}", line))
    return not has_number and (
        len(_PIECE.findall(line)) < 2 or (is_heading and line[0] != " " and ":" in line)
    )


def _crosses(line: str, starts: list[int]) -> bool:
    return any(" " not in line[at - 1 : at + 1] for at in starts[1:] if at < len(line))


def _starts(header: str, body: list[str]) -> list[int]:
    """Where each column begins: in the widest gutter between two words of the header."""
    inked = Counter(at for line in body for at, mark in enumerate(line) if mark != " ")
    words = [found.span() for found in _WORD.finditer(header)]
    starts, first = [0], words[0][0]
    for at, ((_, end), (start, stop)) in enumerate(pairwise(words), 1):
        if start - end == 1:  # as in CAR NUMBER, which is one header
            left, right = header[first:end], header[start:stop]
            reach = words[at + 1][0] if at + 1 < len(words) else _WIDEST
            sides = range(starts[-1], end), range(start, reach)
            is_gutter = 10 * inked[end] <= len(body) and all(any(map(inked.get, s)) for s in sides)
            if not (is_gutter and _are_two(left, right)):
                continue
        starts.append(_widest_gutter(range(end, start), inked)[-1] + 1)
        first = start
    return starts


def _are_two(left: str, right: str) -> bool:
    if role_name(left) == "track" and role_of(right):
        return True
    return not role_of(f"{left} {right}") and bool(role_of(left) or role_of(right))


def _widest_gutter(columns: range, inked: Counter[int]) -> list[int]:
    least = min(inked[column] for column in columns)
    runs = [list(run) for ink, run in groupby(columns, inked.__getitem__) if ink == least]
    return max(reversed(runs), key=len)
