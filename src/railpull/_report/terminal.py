"""Plans and yards on the terminal. Users' text goes in as `Text`, so it is never markup."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from railpull._model.names import harmless, plain
from railpull._model.plan import Plan
from railpull._model.yard import Yard
from railpull._report import phrases, verdicts
from railpull._report.instructions import instructions
from railpull._report.text_picture import draw_yard
from railpull._report.text_width import wrapped

Screen = Iterator[RenderableType]


def plan_screen(plan: Plan, rivals: verdicts.Rivals, columns: int) -> Screen:
    """The verdict comes last, where it stays in sight."""
    if plan.blocks:
        yield from draw_yard(plan.yard, columns, plan)
        yield from ("", _line("Switch list", "bold"), _line(phrases.counting(plan.yard)))
        yield from _moves(plan, columns)
        yield from ("", blocks_table(plan), "")
    savings = [(f"  {verdicts.RULE_NAMES[n]}", verdicts.saving(plan, p)) for n, p in rivals.items()]
    thumb = [("Rules of thumb", ""), *savings] if savings and plan.blocks else []
    yield from (*_facts([*phrases.plan_facts(plan), *thumb], columns), "")
    if plan.shortfall:
        yield _line(verdicts.shortfall(plan), "bold")
    yield from (_line(verdicts.summary(plan), "bold"), _line(verdicts.proved(plan)))


def check_screen(plan: Plan, best: Plan, columns: int) -> Screen:
    yield from (blocks_table(plan), "", *_facts(phrases.plan_facts(plan), columns), "")
    yield _line(f"The plan is valid, and costs {verdicts.price(plan.cost, plan.costs)}.", "bold")
    if plan.shortfall:
        yield _line(verdicts.shortfall(plan))
    if plan.status == "optimal":
        yield _line("That is optimal: no plan for this order costs less.")
        return
    yield _line(f"The best plan: {verdicts.headline(best)}")
    if len(best.cars) == len(plan.cars) and best.cost < plan.cost:
        yield _line(
            f"It would save {verdicts.price(plan.cost - best.cost, plan.costs)}{_gap(plan, best)}."
        )


def _gap(plan: Plan, best: Plan) -> str:
    return f": this plan costs {plan.cost / best.cost - 1:.0%} more" if best.cost else ""


def compare_screen(
    best: Plan, rivals: verdicts.Rivals, limits: Mapping[str, float | None]
) -> Screen:
    """`limits` are the most that each rule of thumb can cost, as a multiple of the optimum."""
    unit = best.costs.unit
    table = _table("Method", ">Cars", ">Blocks", f">Cost {unit}".strip(), ">Gap", ">Worst case")
    name = "optimum" if best.status == "optimal" else "best found"
    _add(
        table, f"{name} ({best.method})", len(best.cars), len(best.blocks), plain(best.cost), "", ""
    )
    for rule, plan in rivals.items():
        label, limit = f"{verdicts.RULE_NAMES[rule]} ({rule})", limits[rule]
        if plan is None:
            _add(table, label, "", "", "no plan", "", "")
            continue
        alike = best.cost and len(plan.cars) == len(best.cars)
        gap = f"{plan.cost / best.cost - 1:+.0%}" if alike else "-"
        worst = f"{limit - 1:+,.0%}" if limit else "none"
        _add(table, label, len(plan.cars), len(plan.blocks), plain(plan.cost), gap, worst)
    yield from (table, "")
    yield _line("Worst case: the gap that the rule is guaranteed not to exceed, in any yard.")
    if None in limits.values():
        yield _line("There is no guarantee under these costs and rules.")
    yield _line(verdicts.headline(best), "bold")


def yard_screen(yard: Yard, columns: int) -> Screen:
    yield from (*_facts(phrases.reading_facts(yard), columns), "")
    yield from draw_yard(yard, columns)
    if yard.reading and yard.reading.left_out:
        table = _table(">Row", "Left out as", "Content")
        for notice in yard.reading.left_out:
            _add(table, notice.row, notice.kind, notice.message)
        yield from ("", table)


def blocks_table(plan: Plan) -> Table:
    cost = f">Cost {plan.costs.unit}".strip()
    table = _table(">Block", "Track", "End", "Positions", ">Ahead", "Cars", cost)
    for number, block in enumerate(plan.blocks, 1):
        runs = groupby(car.type for car in block.cars)
        cars = ", ".join(f"{len(list(run))} {kind}" for kind, run in runs)
        positions = f"{block.first}-{block.last}" if block.last > block.first else block.first
        _add(table, number, block.track, block.end, positions, block.ahead, cars, plain(block.cost))
    return table


def _moves(plan: Plan, columns: int) -> Screen:
    for step in instructions(plan):
        yield _line(f"{step.number:>2}. {step.place} (block {step.move.block})", "bold")
        for action in step.actions:
            mark = "" if action.text in ("to", "behind") else ":"
            parts = [f"{action.verb} {action.text}{mark}", action.cars]
            for at, line in enumerate(wrapped(parts, " ", columns - 4)):
                yield _line("    " + "  " * at + line)
        if step.caution:
            yield _line(f"    ! {step.caution}")


def _line(text: object, style: str = "") -> Text:
    return Text(harmless(str(text)), style)


def _table(*headers: str) -> Table:
    """A header that begins with > is for numbers."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for header in headers:
        side = "right" if header.startswith(">") else "left"
        table.add_column(_line(header.removeprefix(">")), justify=side, overflow="fold")  # type: ignore[arg-type]
    return table


def _add(table: Table, *cells: object) -> None:
    table.add_row(*map(_line, cells))


def _facts(facts: Sequence[tuple[str, str]], columns: int) -> Screen:
    indent = max(len(label) for label, _ in facts) + 2
    for label, text in facts:
        lines = wrapped(text.split(", "), ", ", columns - indent)
        parts = [p for line in lines for p in wrapped(line.split(" "), " ", columns - indent)]
        for at, line in enumerate(parts):
            yield _line((label * (at == 0)).ljust(indent * bool(line)) + line)
