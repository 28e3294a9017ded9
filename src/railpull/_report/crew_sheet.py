"""The crew sheet: the switch list as one HTML file, for paper and for a phone."""

import re
from typing import NamedTuple

from markupsafe import Markup

from railpull._model.work import Parking, Plan, Work
from railpull._report import sentences
from railpull._report.heading import SheetHeader
from railpull._report.language import StepRow, Wording, remarks, rows
from railpull._report.picture import worked_tracks
from railpull._report.switch_list import Listed, delivered
from railpull._report.templating import render
from railpull._report.text import width

# The lines of text up to which the steps fit a page in large print, and in normal print.
_ROOMY, _NORMAL = 20, 34
_TRACK_COLUMN, _CAUTION_COLUMN = 30, 100  # letters in a line


class Delivery(NamedTuple):
    """The cars that one track gets. `total` has their count and, if it is known, their length."""

    track: str
    total: str
    cars: list[Listed]


def crew_sheet(work: Work, imprint: SheetHeader) -> str:
    say, title, made = imprint.say, imprint.title(work), imprint.time()
    steps = rows(work, say)
    deliveries = [
        Delivery(say.track(track), say.total([listed.car for listed in cars], work.yard), cars)
        for track, cars in delivered(work).items()
    ]
    return render(
        "crew_sheet.html",
        say=say,
        work=work,
        is_parking=isinstance(work, Parking),
        title=title,
        made=made,
        yard_name=imprint.yard_name(work.yard),
        footer=_css_string(f"{title} · {made}"),
        page_number=_page_number(say),
        shortfall=sentences.shortfall(work, say) if isinstance(work, Plan) else "",
        rows=steps,
        density=_density(steps),
        deliveries=deliveries,
        has_lengths=any(listed.car.length for _, _, cars in deliveries for listed in cars),
        remarks=remarks,
        picture=worked_tracks(work, imprint),
    )


def _density(steps: list[StepRow]) -> str:
    """A short list gets large print, and one with many remarks small print."""
    lines = sum(
        -(-width(row.track) // _TRACK_COLUMN)
        + bool(row.turn)
        + -(-sum(width(str(caution)) + 3 for caution in row.cautions) // _CAUTION_COLUMN)
        for row in steps
    )
    return "roomy" if lines <= _ROOMY else "normal" if lines <= _NORMAL else "dense"


def _page_number(say: Wording) -> Markup:
    """As the value of the CSS property `content`."""
    parts = re.split(r"\{(pages?)\}", say("page", page="{page}", pages="{pages}"))
    return Markup(" ").join(
        Markup("counter({})").format(part) if at % 2 else _css_string(part)
        for at, part in enumerate(parts)
    )


def _css_string(text: str) -> Markup:
    """The escapes of HTML mean nothing in a style sheet."""
    return Markup('"{}"').format(re.sub(r"[^\w :.-]", lambda it: f"\\{ord(it[0]):06x} ", text))
