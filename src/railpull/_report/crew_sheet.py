"""The switch list as one HTML file, for paper and for a phone."""

import datetime
from pathlib import PurePath

from markupsafe import Markup

from railpull._model.moves import consist
from railpull._model.plan import Plan, block_numbers, job_of
from railpull._report import phrases, verdicts
from railpull._report.instructions import instructions
from railpull._report.picture import line_count, yard_picture
from railpull._report.templating import render

_LINES_ON_A_PAGE = 30


def switch_list_page(plan: Plan, rivals: verdicts.Rivals | None = None) -> str:
    yard = plan.yard
    tracks = yard.tracks
    if line_count(tracks) > _LINES_ON_A_PAGE:
        worked = {block.track for block in plan.blocks}
        tracks = tuple(track for track in tracks if track.name in worked)
    numbers = block_numbers(plan)
    return render(
        "switch_list.html",
        plan=plan,
        yard=yard,
        file=PurePath(yard.reading.file).name if yard.reading else "",
        made=datetime.datetime.now().strftime("%Y-%m-%d %H:%M"),
        phrases=phrases,
        verdicts=verdicts,
        savings=[
            f"{verdicts.RULE_NAMES[name]}: {verdicts.saving(plan, other)}"
            for name, other in (rivals or {}).items()
        ],
        warnings=phrases.folded(phrases.job_warnings(job_of(plan))),
        picture=Markup(yard_picture(plan, tracks, titled=False)),  # escaped by its own template
        tracks_drawn=len(tracks),
        steps=instructions(plan),
        consist=[(yard.track(name), at, numbers[name, at]) for name, at in consist(plan.moves)],
    )
