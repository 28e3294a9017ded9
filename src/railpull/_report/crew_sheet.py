"""The crew sheet: the switch list as one HTML file, for paper and for a phone."""

import math
import re
from typing import NamedTuple

from markupsafe import Markup

from railpull._model.work import Work, outcome_of
from railpull._report import sentences
from railpull._report.heading import SheetHeader
from railpull._report.language import StepRow, Wording, remarks, rows
from railpull._report.picture import worked_tracks
from railpull._report.switch_list import Listed, delivered
from railpull._report.templating import render
from railpull._report.text import width

# The lines of text up to which the steps fit a page in large print, and in normal print.
_ROOMY, _NORMAL = 20, 34
_TRACK_COLUMN, _GOAL_COLUMN, _CAUTION_COLUMN = 30, 26, 100  # letters in a line


class Delivery(NamedTuple):
    """The cars that one track gets. `total` has their count and, if it is known, their length.

    `behind` tells of the cars that stand behind them on a track of the yard.
    """

    track: str
    total: str
    cars: list[Listed]
    behind: str


def crew_sheet(work: Work, header: SheetHeader) -> str:
    say, title, made = header.say, header.title(work), header.time()
    if header.void:
        title = f"{say('void')} · {title}"
    steps, outcome = rows(work, say), outcome_of(work)
    return render(
        "crew_sheet.html",
        say=say,
        work=work,
        title=title,
        made=made,
        void=header.void_notice(),
        yard_name=header.yard_name(work.yard),
        footer=_css_string(f"{title} · {made}"),
        page_number=_page_number(say),
        shortfall=sentences.shortfall(work, say),
        rows=steps,
        density=_density(steps),
        sections=_sections(work, say),
        extra=header.columns(work),
        has_lengths=any(outcome.car(place).length for place in outcome.destinations),
        remarks=remarks,
        pictures=worked_tracks(work, header),
    )


def _sections(work: Work, say: Wording) -> dict[str, list[Delivery]]:
    """Returns the lists of cars by the key of their heading."""
    outcome = outcome_of(work)
    gone, placed = [], []
    for track, cars in delivered(work).items():
        total = say.total([listed.car for listed in cars], work.yard)
        if track in outcome.gone:
            gone.append(Delivery(say.track(track), total, cars, ""))
            continue
        behind = ""
        if rest := outcome.row(track)[len(cars) :]:
            first = say.label(Listed(outcome.car(rest[0]), rest[0]))
            behind = say("behind_them", cars=say.counted("cars", len(rest)), first=first)
        placed.append(Delivery(track, total, cars, behind))
    if work.kind == "shift":
        return {"leaving": gone, "moved": placed}
    return {"outgoing": gone} if work.kind == "pull" else {"parked": placed}


def _density(steps: list[StepRow]) -> str:
    """A short list gets large print, and one with many remarks small print."""
    lines = sum(
        _height(row)
        + bool(row.turn)
        + _lines([f"!  {caution}" for caution in row.cautions], _CAUTION_COLUMN)
        for row in steps
    )
    return "roomy" if lines <= _ROOMY else "normal" if lines <= _NORMAL else "dense"


def _height(row: StepRow) -> int:
    """Returns the lines of a step. The tracks of a shift's cars leave less room for the others."""
    if not row.bound_for:
        return _lines([row.track], _TRACK_COLUMN)
    car = [row.behind, row.behind_type]
    return max(_lines(row.goals(), _GOAL_COLUMN), _lines([row.track, *car], _TRACK_COLUMN))


def _lines(texts: list[str], letters: int) -> int:
    return math.ceil(sum(map(width, texts)) / letters)


def _page_number(say: Wording) -> Markup:
    """Returns "Page 1 of 2" as a value for the CSS property `content`."""
    parts = re.split(r"\{(pages?)\}", say("page", page="{page}", pages="{pages}"))
    return Markup(" ").join(
        Markup("counter({})").format(part) if at % 2 else _css_string(part)
        for at, part in enumerate(parts)
    )


def _css_string(text: str) -> Markup:
    """Quotes text for a style sheet, in which the escapes of HTML mean nothing."""
    return Markup('"{}"').format(re.sub(r"[^\w :.-]", lambda it: f"\\{ord(it[0]):06x} ", text))
