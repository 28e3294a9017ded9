"""The pictures of a pull or a parking: the whole yard as SVG, and the worked tracks for a sheet."""

from collections.abc import Iterator
from itertools import accumulate

from railpull._model.work import Plan, Work
from railpull._model.yard import Track
from railpull._report import sentences
from railpull._report.heading import SheetHeader
from railpull._report.language import Wording, headers, rows
from railpull._report.picture_layout import LETTER, Picture, Room, Shown, laid_out
from railpull._report.scene import Scene, scene_of
from railpull._report.templating import render
from railpull._report.text import width

_PAPER = Room(700, 14)  # at this width, the letters are printed in 8 points
_SCREEN = Room(1130, 20)


def worked_tracks(work: Work, imprint: SheetHeader) -> Picture:
    scene = scene_of(work)
    shown = [Shown(track, _last_to_show(track, scene)) for track in scene.worked]
    return laid_out(scene, shown, imprint, _PAPER)


def yard_picture(work: Work, imprint: SheetHeader) -> str:
    """The steps, and below them all open tracks."""
    scene, say = scene_of(work), imprint.say
    shown = [Shown(track, len(track.cars)) for track in scene.yard.tracks]
    picture = laid_out(scene, shown, imprint, _SCREEN)
    steps = list(_steps(work, say))
    columns = zip(*(cells for cells in steps if cells[0]), strict=True)
    widths = [round(16 + LETTER * max(map(width, cells))) for cells in columns]
    headline = f"{imprint.title(work)}. {say.summary(work)}"
    shortfall = sentences.shortfall(work, say) if isinstance(work, Plan) else ""
    when = say("tracks_after" if scene.is_after else "tracks_before")
    texts = [shortfall, say.counting(work.yard), *(row[1] for row in steps if not row[0])]
    longest = max(1.3 * width(headline), *map(width, texts))
    return render(
        "yard.svg",
        picture=picture,
        width=round(max(picture.width, sum(widths), widths[0] + LETTER * longest)),
        headline=headline,
        shortfall=shortfall,
        steps=steps,
        columns=list(accumulate(widths, initial=0)),
        when=when,
        counting=say.counting(work.yard),
    )


def _steps(work: Work, say: Wording) -> Iterator[tuple[str, ...]]:
    """A change of ends has two cells, of which the second runs over the other columns."""
    yield headers(say)
    for row in rows(work, say):
        if row.turn:
            yield "", row.turn
        yield row.cells()


def _last_to_show(track: Track, scene: Scene) -> int:
    """The car behind the last one that moves, since the crew uncouples from it."""
    deepest = max(place.position for place in scene.steps if place.track == track.name)
    return min(deepest + 1, len(track.cars))
