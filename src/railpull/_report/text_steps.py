"""The steps on a terminal, in the columns of the crew sheet."""

from collections.abc import Iterator, Sequence

from railpull._model.names import harmless
from railpull._report.lines import Work
from railpull._report.rows import Caution, headers, rows
from railpull._report.text_blocks import Screen, line
from railpull._report.text_width import width, wrapped
from railpull._report.wording import Wording

_TRACK = 1  # the column that gives way on a narrow screen
_NARROWEST = 16
_GAP = "  "


def steps_table(work: Work, say: Wording, columns: int) -> Screen:
    steps = rows(work, say)
    cells = [headers(say), *(tuple(map(harmless, row.cells())) for row in steps)]
    widths = [max(map(width, column)) for column in zip(*cells, strict=True)]
    room = columns - (sum(widths) - widths[_TRACK]) - len(_GAP) * (len(widths) - 1)
    widths[_TRACK] = min(widths[_TRACK], max(room, _NARROWEST))
    indent = " " * (widths[0] + len(_GAP))
    yield from (line(text, "bold") for text in _in_columns(cells[0], widths))
    for row, own in zip(steps, cells[1:], strict=True):
        if row.turn:
            yield line(f"{indent}<> {row.turn}", "bold")
        yield from map(line, _in_columns(own, widths))
        for caution in row.cautions:
            for at, text in enumerate(_wrapped(caution, columns - len(indent) - 2)):
                yield line(f"{indent}{' ' if at else '!'} {text}")


def _in_columns(cells: Sequence[str], widths: Sequence[int]) -> Iterator[str]:
    """Numbers, which are first and last, stand to the right."""
    number, track, work, behind, on_engine = cells
    first, *others = wrapped(track.split(" "), " ", widths[_TRACK])
    padded = [
        " " * (room - width(cell)) + cell if at in (0, 4) else cell + " " * (room - width(cell))
        for at, (cell, room) in enumerate(
            zip((number, first, work, behind, on_engine), widths, strict=True)
        )
    ]
    yield _GAP.join(padded)
    yield from (" " * widths[0] + _GAP * 2 + rest for rest in others)


def _wrapped(caution: Caution, columns: int) -> Iterator[str]:
    (before, after), cars = caution.words, caution.cars
    end, *words = after.split(" ")
    parts = [*before.split(), *(f"{car}," for car in cars[:-1]), cars[-1] + end, *words]
    return wrapped(parts, " ", columns)
