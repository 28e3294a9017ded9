"""A pull or a parking on the terminal. The verdict comes last, where it stays in sight."""

from collections.abc import Mapping
from itertools import groupby

from railpull._model.names import plain
from railpull._model.parking import Parking
from railpull._model.plan import Plan
from railpull._model.yard import Place
from railpull._report import phrases, verdicts
from railpull._report.lines import Work, step_numbers
from railpull._report.text_blocks import BLANK, Screen, Table, facts, line
from railpull._report.text_picture import draw_work
from railpull._report.text_steps import steps_table
from railpull._report.wording import ENGLISH, Wording

_MOST_STAYING = 10


def plan_screen(plan: Plan, rivals: verdicts.Rivals, say: Wording, columns: int) -> Screen:
    if plan.blocks:
        yield from _switch_list(plan, say, columns)
        yield from (*_blocks(plan, columns), BLANK)
    yield from _staying(plan, columns)
    savings = [(f"  {verdicts.RULE_NAMES[n]}", verdicts.saving(plan, p)) for n, p in rivals.items()]
    thumb = [("Rules of thumb", ""), *savings] if savings and plan.blocks else []
    yield from (*facts([*phrases.plan_facts(plan), *thumb], columns), BLANK)
    if plan.shortfall:
        yield line(verdicts.shortfall(plan), "bold")
    yield from (line(verdicts.summary(plan), "bold"), line(verdicts.proved(plan)))


def parking_screen(parking: Parking, say: Wording, columns: int) -> Screen:
    yield from _switch_list(parking, say, columns)
    yield from (*facts(phrases.parking_facts(parking), columns), BLANK)
    yield from (line(verdicts.summary(parking), "bold"), line(verdicts.proved(parking)))


def check_screen(plan: Plan, best: Plan, say: Wording, columns: int) -> Screen:
    if plan.blocks:
        yield from (*steps_table(plan, say, columns), BLANK, *_blocks(plan, columns), BLANK)
    yield from (*_staying(plan, columns), *facts(phrases.plan_facts(plan), columns), BLANK)
    yield line(verdicts.summary(plan))
    yield line(f"The plan is valid, and costs {verdicts.price(plan.cost, plan.costs)}.", "bold")
    if plan.shortfall:
        yield line(verdicts.shortfall(plan))
    yield from map(line, verdicts.beside_the_best(plan, best))


def parking_check_screen(
    parking: Parking, best: Parking | None, say: Wording, columns: int
) -> Screen:
    yield from (*steps_table(parking, say, columns), BLANK)
    yield from (*facts(phrases.parking_facts(parking), columns), BLANK)
    yield from (line(verdicts.summary(parking)), line("The parking is valid.", "bold"))
    yield line(verdicts.proved(parking))
    if best and len(best.set_outs) < len(parking.set_outs):
        yield line(f"The best parking: {verdicts.headline(best)}")


def compare_screen(
    best: Plan, rivals: verdicts.Rivals, limits: Mapping[str, float | None], columns: int
) -> Screen:
    """`limits` are the most that each rule of thumb can cost, as a multiple of the optimum."""
    name = "optimum" if best.status == "optimal" else "best found"
    rows = [[f"{name} ({best.method})", *_figures(best)]]
    for rule, plan in rivals.items():
        label, limit = f"{verdicts.RULE_NAMES[rule]} ({rule})", limits[rule]
        if plan is None:
            rows.append([label, "", "", "", "", "no plan"])
            continue
        alike = best.cost and verdicts.sends_as_many(plan, best)
        gap = f"{plan.cost / best.cost - 1:+.0%}" if alike else "-"
        rows.append([label, *_figures(plan), gap, f"{limit - 1:+,.0%}" if limit else "none"])
    cost = f">Cost {best.costs.unit}".strip()
    headers = ["~Method", ">Cars", ">Steps", ">Min", ">Blocks", cost, ">Gap", ">Worst case"]
    yield from (*Table(headers, rows, columns), BLANK)
    yield line(f"Min: the time, estimated at {plain(best.rules.step_minutes)} min a step.")
    yield line("Gap: in cost, to a plan that sends as many cars, and as many overdue ones.")
    yield line("Worst case: the gap that the rule is guaranteed not to exceed, in any yard.")
    if None in limits.values():
        yield line("There is no guarantee under these costs and rules.")
    yield line(verdicts.headline(best), "bold")


def _figures(plan: Plan) -> list[str]:
    counts = verdicts.cars_sent(plan), len(plan.steps), round(plan.minutes), len(plan.blocks)
    return [*map(str, counts), plain(plan.cost)]


def _switch_list(work: Work, say: Wording, columns: int) -> Screen:
    yield from draw_work(work, columns)
    yield from (line(ENGLISH.counting(work.yard)), BLANK)
    yield line(say("parking" if isinstance(work, Parking) else "pull"), "bold")
    yield from (*steps_table(work, say, columns), BLANK)


def _blocks(plan: Plan, columns: int) -> Table:
    """What the cost is made of. A block's step is the first that picks up a car of it."""
    picked_in, rows = step_numbers(plan, "pick"), []
    for block in plan.blocks:
        step = min(picked_in[Place(block.track, at)] for at in (block.first, block.last))
        runs = groupby(car.type for car in block.cars)
        cars = ", ".join(f"{len(list(run))} {kind}" for kind, run in runs)
        positions = f"{block.first}-{block.last}" if block.last > block.first else block.first
        rows.append((step, block.track, block.end, positions, block.ahead, cars, plain(block.cost)))
    cost = f">Cost {plan.costs.unit}".strip()
    headers = [">Step", "~Track", "End", "Positions", ">Ahead", "~Block", cost]
    return Table(headers, sorted(rows, key=lambda row: (row[0], row[4])), columns)


def _staying(plan: Plan, columns: int) -> Screen:
    staying = plan.overdue.staying if plan.overdue else ()
    if not staying:
        return
    rows = [
        (car.id, car.type, f"{place.track}/{place.position}", days, why)
        for car, place, days, why in staying[:_MOST_STAYING]
    ]
    yield line("Overdue cars that stay", "bold")
    yield from Table(["Car", "~Type", "~Place", ">Days", "~It is"], rows, columns)
    if rest := staying[_MOST_STAYING:]:
        yield line(f"... and {len(rest):,} more: {verdicts.reasons(rest)}.")
        yield line("The workbook and the JSON list them all.")
    yield BLANK
