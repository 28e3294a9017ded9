"""The pictures of a pull or a parking: the whole yard as SVG, and the worked tracks for a sheet."""

from itertools import accumulate

from railpull._model.plan import Plan
from railpull._model.yard import Track
from railpull._report import verdicts
from railpull._report.imprint import Imprint
from railpull._report.lines import Work
from railpull._report.picture_layout import LETTER, Picture, Room, Shown, laid_out
from railpull._report.rows import headers, rows
from railpull._report.scene import Scene, scene_of
from railpull._report.templating import render
from railpull._report.text_width import width
from railpull._report.wording import Wording

_PAPER = Room(700, 14)  # at this width, the letters are printed in 8 points
_SCREEN = Room(1130, 60)


def worked_tracks(work: Work, imprint: Imprint) -> Picture:
    scene = scene_of(work)
    shown = [Shown(track, _last_to_show(track, scene)) for track in scene.worked]
    return laid_out(scene, shown, imprint, _PAPER)


def yard_picture(work: Work, imprint: Imprint) -> str:
    """The steps, and below them all open tracks."""
    scene, say = scene_of(work), imprint.say
    shown = [Shown(track, len(track.cars)) for track in scene.yard.tracks]
    picture = laid_out(scene, shown, imprint, _SCREEN)
    steps = _steps(work, say)
    widths = [round(16 + LETTER * max(map(width, cells))) for cells in zip(*steps, strict=True)]
    headline = f"{imprint.title(work)}. {say.summary(work)}"
    captions = [
        verdicts.shortfall(work, say) if isinstance(work, Plan) else "",
        f"{say('tracks_after' if scene.is_after else 'tracks_before')}. {say.counting(work.yard)}",
    ]
    texts = [1.3 * LETTER * width(headline), *(LETTER * width(text) for text in captions)]
    return render(
        "yard.svg",
        picture=picture,
        width=round(max(picture.width, sum(widths), *texts)),
        headline=headline,
        captions=list(filter(None, captions)),
        steps=steps,
        columns=list(accumulate(widths, initial=0)),
    )


def _steps(work: Work, say: Wording) -> list[tuple[str, ...]]:
    cells = [row.cells() for row in rows(work, say)]
    return [headers(say), *cells] if cells else []


def _last_to_show(track: Track, scene: Scene) -> int:
    """The car behind the last one that moves, since the crew uncouples from it."""
    deepest = max(place.position for place in scene.steps if place.track == track.name)
    return min(deepest + 1, len(track.cars))
