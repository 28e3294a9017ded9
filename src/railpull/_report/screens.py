"""Work on the terminal. The verdict comes last, where it stays in sight."""

from collections.abc import Iterator, Mapping
from itertools import groupby

from railpull._model.messages import as_flag, worded
from railpull._model.names import format_number
from railpull._model.work import Plan, Work
from railpull._model.yard import Place
from railpull._report import sentences
from railpull._report.heading import SheetHeader
from railpull._report.language import ENGLISH, Caution, StepRow, Wording, headers, rows
from railpull._report.switch_list import step_numbers
from railpull._report.text import BLANK, Screen, TextTable, facts, line, wrapped
from railpull._report.text_picture import draw_work

_MOST_STAYING = 10


def steps_table(work: Work, say: Wording, columns: int) -> Screen:
    steps = rows(work, say)
    number, track, cars, behind, on_engine = headers(say)
    titles = [f">{number}", f"~{track}", cars, f"~{behind}", f">{on_engine}"]
    if is_shift := work.kind == "shift":
        titles.append(f"~{say('bound_for')}")
    table = TextTable(titles, (_cells(row)[: len(titles)] for row in steps), columns)
    indent = " " * (table.widths[0] + 2)
    yield line(_hyphened(say("signs")))
    if is_shift:
        yield line(say("bound_for_means"))
    yield from table.head()
    for index, row in enumerate(steps):
        if row.turn:
            yield line(f"{indent}<> {row.turn}", "bold")
        yield from table.row(index)
        for caution in row.cautions:
            for at, text in enumerate(_wrapped(caution, columns - len(indent) - 2)):
                yield line(f"{indent}{' ' if at else '!'} {text}")


def _cells(row: StepRow) -> tuple[object, ...]:
    """A car's type may go to the next line, but its number is never broken."""
    number, track, work, behind, on_engine = row.cells()
    words = [row.behind, *behind.removeprefix(row.behind).split()]
    return number, track, _hyphened(work), words, on_engine, row.goals()


def _hyphened(text: str) -> str:
    """The code pages of Windows have no minus sign."""
    return text.replace("\N{MINUS SIGN}", "-")


def _wrapped(caution: Caution, columns: int) -> Iterator[str]:
    (before, after), cars = caution.words, caution.cars
    end, *words = after.split(" ")
    parts = [*before.split(), *(f"{car}," for car in cars[:-1]), cars[-1] + end, *words]
    return wrapped(parts, " ", columns)


def work_screen(
    work: Work,
    rivals: sentences.HeuristicPlans,
    header: SheetHeader,
    columns: int,
    *,
    parted: Plan | None = None,
) -> Screen:
    """Shows new work. A pull may have `rivals`, which are the plans of the rules of thumb.

    `parted` is the plan for the same order with a price on set-outs. It is told if it is shorter.
    """
    if work.steps:
        yield from draw_work(work, columns)
        yield from (line(ENGLISH.counting(work.yard)), BLANK, line(header.title(work), "bold"))
        yield from (*steps_table(work, header.say, columns), BLANK)
    yield from _tables(work, header, columns)
    yield from (
        *facts([*sentences.work_facts(work), *_savings(work, rivals, parted)], columns),
        BLANK,
    )
    if missing := sentences.shortfall(work):
        yield line(missing, "bold")
    yield from (line(sentences.summary(work), "bold"), line(sentences.proved(work)))


def check_screen(work: Work, best: Work | None, header: SheetHeader, columns: int) -> Screen:
    """Shows work that was found valid, beside the `best` for the same order or train."""
    if work.steps:
        yield from (*steps_table(work, header.say, columns), BLANK)
    yield from _tables(work, header, columns)
    yield from (*facts(sentences.work_facts(work), columns), BLANK, line(sentences.summary(work)))
    valid, *more = sentences.verdict(work, best)
    yield from (line(valid, "bold"), *map(line, more))


def _tables(work: Work, header: SheetHeader, columns: int) -> Screen:
    if cars := header.car_table(work):
        (to, car, *others), *body = cars
        titles = [f"~{to}", car, *(f"~{title}" for title in others)]
        yield from (*TextTable(titles, body, columns), BLANK)
    if isinstance(work, Plan):
        if work.blocks and sentences.is_priced(work):
            yield from (*_blocks(work, columns), BLANK)
        yield from _staying(work, columns)


def _savings(
    work: Work, rivals: sentences.HeuristicPlans, parted: Plan | None
) -> Iterator[tuple[str, str]]:
    if not (isinstance(work, Plan) and work.steps):
        return
    if rivals:
        yield "Rules of thumb", ""
    for rule, plan in rivals.items():
        yield f"  {sentences.RULE_NAMES[rule]}", sentences.saving(work, plan)
    if parted and len(parted.steps) < len(work.steps):
        yield "Fewer steps", worded(sentences.set_out_advice(work, parted), as_flag)


def compare_screen(
    best: Plan, rivals: sentences.HeuristicPlans, limits: Mapping[str, float | None], columns: int
) -> Screen:
    """`limits` are the most that each rule of thumb can cost, as a multiple of the optimum."""
    name = "optimum" if best.status == "optimal" else "best found"
    rows = [[f"{name} ({best.method})", *_figures(best)]]
    for rule, plan in rivals.items():
        label, limit = f"{sentences.RULE_NAMES[rule]} ({rule})", limits[rule]
        if plan is None:
            rows.append([label, "", "", "", "", "no plan"])
            continue
        alike = best.cost and sentences.sends_as_many(plan, best)
        gap = f"{plan.cost / best.cost - 1:+.0%}" if alike else "-"
        rows.append([label, *_figures(plan), gap, f"{limit - 1:+,.0%}" if limit else "none"])
    cost = f">Cost {best.costs.unit}".strip()
    headers = ["~Method", ">Cars", ">Steps", ">Min", ">Blocks", cost, ">Gap", ">Worst case"]
    yield from (*TextTable(headers, rows, columns), BLANK)
    yield line(f"Min: the time, estimated at {format_number(best.rules.step_minutes)} min a step.")
    yield line("Gap: in cost, to a plan that sends as many cars, and as many overdue ones.")
    yield line("Worst case: the gap that the rule is guaranteed not to exceed, in any yard.")
    if None in limits.values():
        yield line("There is no guarantee under these costs and rules.")
    yield line(sentences.headline(best), "bold")


def _figures(plan: Plan) -> list[str]:
    counts = len(plan.cars), len(plan.steps), round(plan.minutes), len(plan.blocks)
    return [*map(str, counts), format_number(plan.cost)]


def _blocks(plan: Plan, columns: int) -> TextTable:
    """Shows what the cost is made of. A block's step is the first that picks up a car of it."""
    picked_in, rows = step_numbers(plan, "pick"), []
    for block in plan.blocks:
        step = min(picked_in.get(Place(block.track, at), 0) for at in (block.first, block.last))
        runs = groupby(car.type for car in block.cars)
        cars = ", ".join(f"{len(list(run))} {kind}" for kind, run in runs)
        positions = f"{block.first}-{block.last}" if block.last > block.first else block.first
        rows.append(
            (
                step or "",
                block.track,
                block.end,
                positions,
                block.ahead,
                cars,
                format_number(block.cost),
            )
        )
    cost = f">Cost {plan.costs.unit}".strip()
    headers = [">Step", "~Track", "End", "Positions", ">Ahead", "~Block", cost]
    return TextTable(headers, sorted(rows, key=lambda row: (row[0] or 0, row[4])), columns)


def _staying(plan: Plan, columns: int) -> Screen:
    staying = plan.overdue.staying if plan.overdue else ()
    if not staying:
        return
    rows = [
        (car.id, car.type, place, days if car.since else "", why)
        for car, place, days, why in staying[:_MOST_STAYING]
    ]
    yield line(sentences.staying_title(plan), "bold")
    yield from TextTable(["Car", "~Type", "~Place", ">Days", "~It is"], rows, columns)
    if rest := staying[_MOST_STAYING:]:
        yield line(f"... and {len(rest):,} more: {sentences.reasons(rest)}.")
        yield line("The workbook and the JSON list them all.")
    yield BLANK
