"""Numbers that a format turns into names, such as the car 000570 or the track 4.10."""

import datetime
import functools
import re
from typing import Any

from railpull._read.cells.grid import FormattedNumber

_TOKEN = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|_.|\*.|.', re.DOTALL)
_LITERAL = frozenset(" -/()+:'")
_DECIMALS = re.compile(r"0+\.0{2,9}")
_LAST_DAY = 2_958_465  # 9999-12-31


@functools.lru_cache(4096)
def shown(number: float, code: str) -> Any:
    """The number as its format shows it, if that adds to a name. Otherwise the number itself.

    Nothing is ever rounded, and units, currencies and thousands are left out.
    """
    if not 0 <= number < 1e15:
        return number
    if _DECIMALS.fullmatch(code):
        whole, decimals = code.split(".")
        text = f"{number:0{len(code)}.{len(decimals)}f}"
        return if_more_than(number, text) if not number.is_integer() or len(whole) > 1 else number
    if not number.is_integer() or not (pattern := _pattern(code)):
        return number
    digits, pieces = list(str(int(number))), []
    first = min(at for at, token in enumerate(pattern) if token in ("0", "#"))
    for at, token in reversed(list(enumerate(pattern))):
        if token not in ("0", "#"):
            pieces.append(token[1:])
        elif digits:
            pieces.append("".join(digits) if at == first else digits.pop())
        elif token == "0":
            pieces.append("0")
    return if_more_than(number, "".join(reversed(pieces)).strip())


def if_more_than(number: float, text: str) -> Any:
    """The text, if it is the number with more zeros, or with a prefix or dashes."""
    if not (0 <= number < 1e15 and text[-1:].isdecimal()):
        return number
    if not number.is_integer():
        plain, written = repr(number), text.replace(",", ".")
        return (
            FormattedNumber(written)
            if written != plain and written.strip("0") == plain.strip("0")
            else number
        )
    plain, digits = str(int(number)), "".join(filter(str.isdecimal, text))
    is_amount = re.search(r"\d[.,'’]\d|[$€£¥]|^[1-9]\d{0,2}(\s\d{3})+$", text)
    is_same = digits.lstrip("0") == plain.lstrip("0")
    return FormattedNumber(text) if is_same and text != plain and not is_amount else number


def adds_to_numbers(code: str) -> bool:
    return bool(_DECIMALS.fullmatch(code) or (_pattern(code) and code not in ("0", "#")))


def is_date_format(code: str) -> bool:
    tokens = _TOKEN.findall(code[:255].lower())
    return any(token in "dmyhs" or token[:2] in ("[h", "[m", "[s") for token in tokens)


def as_date(number: float, from_1904: bool = False) -> Any:
    """What a date's format makes of the number, or the number if it is no date."""
    if not 0 <= number < _LAST_DAY - 1462:
        return number
    epoch = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30)
    moment = epoch + datetime.timedelta(seconds=round(number * 86_400))
    return moment.time() if number < 1 else moment


@functools.lru_cache(256)
def _pattern(code: str) -> tuple[str, ...]:
    """The digits' places and, after a quote each, the literal texts. Empty for other formats."""
    pattern = []
    for token in _TOKEN.findall(code[:255]):
        if token == ";":
            break
        if token in ("0", "#"):
            pattern.append(token)
        elif token[0] in '"\\' or token in _LITERAL:
            pattern.append('"' + (token.strip('"') if token[0] == '"' else token[-1]))
        elif token[0] not in "[_" or token[:2] in ("[$", "[<", "[>", "[="):
            return ()
    return tuple(pattern) if {"0", "#"} & {*pattern} else ()
