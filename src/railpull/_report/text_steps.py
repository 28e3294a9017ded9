"""The steps on a terminal, in the columns of the crew sheet."""

from collections.abc import Iterator

from railpull._report.lines import Work
from railpull._report.rows import Caution, Row, headers, rows
from railpull._report.text_blocks import Screen, Table, line
from railpull._report.text_width import wrapped
from railpull._report.wording import Wording


def steps_table(work: Work, say: Wording, columns: int) -> Screen:
    steps = rows(work, say)
    number, track, cars, behind, on_engine = headers(say)
    titles = [f">{number}", f"~{track}", cars, f"~{behind}", f">{on_engine}"]
    table = Table(titles, map(_cells, steps), columns)
    indent = " " * (table.widths[0] + 2)
    yield line(_hyphened(say("signs")))
    yield from table.head()
    for index, row in enumerate(steps):
        if row.turn:
            yield line(f"{indent}<> {row.turn}", "bold")
        yield from table.row(index)
        for caution in row.cautions:
            for at, text in enumerate(_wrapped(caution, columns - len(indent) - 2)):
                yield line(f"{indent}{' ' if at else '!'} {text}")


def _cells(row: Row) -> tuple[object, ...]:
    """A car's type may go to the next line, but its number is never broken."""
    number, track, work, behind, on_engine = row.cells()
    words = [row.behind, *behind.removeprefix(row.behind).split()]
    return number, track, _hyphened(work), words, on_engine


def _hyphened(text: str) -> str:
    """The code pages of Windows have no minus sign."""
    return text.replace("\N{MINUS SIGN}", "-")


def _wrapped(caution: Caution, columns: int) -> Iterator[str]:
    (before, after), cars = caution.words, caution.cars
    end, *words = after.split(" ")
    parts = [*before.split(), *(f"{car}," for car in cars[:-1]), cars[-1] + end, *words]
    return wrapped(parts, " ", columns)
