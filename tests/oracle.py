"""Exhaustive search over small yards, written from the rules and from nothing in railpull."""

import datetime
import itertools
import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import cache

from hypothesis import assume
from hypothesis import strategies as st

from railpull import Car, Costs, Order, Rules, Track, Yard
from railpull._model.order import OrderLine

PARTS = 3 * 10**40  # every cost below is a whole number of these, which keeps sums exact
COSTS = st.sampled_from(
    [(1, 2), (1, 1), (0, 1), (0, 0), (1, 5), (0.1, 0.3), (450, 1300.5), (1 / 3, 1), (2, 3)]
)


@st.composite
def plain_cases(draw, most=12):
    """Tracks with runs of like cars, an order that they can meet, and costs."""
    run = st.tuples(st.sampled_from("AAABBC0"), st.integers(1, 4))
    row = [
        kind for kind, count in draw(st.lists(run, min_size=2, max_size=most)) for _ in range(count)
    ]
    row = row[:most]
    cuts = sorted(draw(st.sets(st.integers(0, len(row)), max_size=most // 3)))
    tracks = [row[a:b] for a, b in itertools.pairwise([0, *cuts, len(row)])]
    supply = Counter(kind for kind in row if kind != "0")
    order = {kind: draw(st.integers(0, count)) for kind, count in sorted(supply.items())}
    return Yard.from_types(tracks), order, Costs(*draw(COSTS))


@st.composite
def ruled_cases(draw, most=10):
    """A small yard under any mix of the rules. The order may be impossible."""
    rng = draw(st.randoms(use_true_random=True))
    odds = {rule: rng.choice([0, 0, 0.15]) for rule in ("hold", "immovable", "take")}
    unit_odds = rng.choice([0, 0.2, 0.5])
    tracks = []
    for name in range(count := rng.randint(1, max(3, most // 8))):
        cars, kind, unit = [], "A", ""
        for at in range(rng.randint(most // count // 2, most // count)):
            kind = rng.choice([kind, kind, *"AABBC0"])
            unit = rng.choice([unit or "U", "V"]) if rng.random() < unit_odds else ""
            since = datetime.date(2026, 1, 1) + datetime.timedelta(rng.randint(0, 40))
            flags = {rule: rng.random() < chance for rule, chance in odds.items()}
            length = rng.choice([10.1, 14.5, 27])
            cars.append(
                Car(kind, f"T {name}{at:03}", length=length, since=since, unit=unit, **flags)
            )
        ends, extra = rng.choice(["head", "both"]), rng.choice([0, 0, 0, 0.5, 3])
        tracks.append(Track(f"S-{name}", cars, ends=ends, extra_cost=extra))
    yard = Yard(tracks)
    supply = Counter(car.type for car in yard.cars)
    order = {kind: rng.randint(0, (supply[kind] + 1) // 2) for kind in "ABC"}
    if rng.random() < 0.2:
        order["B|C"] = order.pop("B") + order.pop("C")
    rules = Rules(
        lead_cars=rng.choice([None, None, 2, 3]),
        lead_length=rng.choice([None, None, None, 25, 44.5]),
        partial=rng.random() < 0.3,
        max_wait=rng.choice([None, None, None, 10, 30]) if yard.cars else None,
        today=datetime.date(2026, 2, 10),
    )
    costs = Costs(*draw(COSTS), depth=rng.choice([0, 0, 0.25, 1]))
    prefer = rng.choice(["shallow", "oldest", "none"])
    return yard, order, {"costs": costs, "rules": rules, "prefer": prefer}


@st.composite
def addressed_cases(draw, most=10, overlap=True):
    """As `ruled_cases`, with owners, destinations, a price on set-outs, and lines that overlap."""
    yard, _, options = draw(ruled_cases(most))
    rng = draw(st.randoms(use_true_random=True))

    def owned(car):
        return replace(car, other=(("Owner", rng.choice("XXY")),))

    yard = Yard([replace(track, cars=list(map(owned, track.cars))) for track in yard.tracks])
    assume(yard.cars)
    choices = [("A", "Owner=X"), ("A", "Owner=Y"), ("B|C", ())]
    if overlap:
        choices += [("A", ()), ("A|B", ()), ("A|B|C", "Owner=X"), ("B", ())]
    halls = rng.choice([["Hall"], ["Hall", "Paint"], ["Hall", "Paint", "Wash"]])
    lines = [
        OrderLine(kind, rng.randint(1, max(1, len(yard.cars) // 5)), rng.choice(halls), where=where)
        for kind, where in rng.choices(choices, k=rng.randint(2, 4))
    ]
    named = [car for car in yard.cars if car.take]
    for car in named:  # each has room in a line, so that none comes on top of the order
        fitting = [line for line in lines if _fits(car, line)]
        assume(fitting)
        lines.append(replace(rng.choice(fitting), quantity=1))
        if rng.random() < 0.5:
            lines.append(OrderLine(car=car.id, to=lines[-1].to))
    rules = replace(
        options["rules"],
        partial=rng.random() < 0.6,  # or most of these orders could not be met
        first=rng.choice([(), (), ("Owner=Y",)]),
        where=rng.choice([(), (), (), ("Owner=X",)]),
    )
    costs = options["costs"]
    set_out = rng.choice([0, costs.block, costs.head, min(costs.block, 1e-7)])
    return (
        yard,
        Order.of(lines),
        {**options, "rules": rules, "costs": replace(costs, set_out=set_out)},
    )


@st.composite
def extreme_cases(draw, most=10):
    """As `ruled_cases`, with costs of very different sizes, many digits, or nearly in a ratio."""
    yard, order, options = draw(ruled_cases(most))
    rng = draw(st.randoms(use_true_random=True))

    def cost():
        size = 10.0 ** rng.choice([-12, -7, -3, 0, 0, 0, 4, 9, 11])
        digits = rng.choice([1, 2, 3, 1.0000001, 1.99999999999, math.pi, rng.uniform(1, 9)])
        return float(f"{digits * size:.15g}")

    extras = [0, 0, 9999999999, cost(), cost()]
    tracks = [replace(track, extra_cost=rng.choice(extras)) for track in yard.tracks]
    head, block = sorted(rng.choice([(1, 2), (cost(), cost())]))
    costs = Costs(head, block, depth=rng.choice([0, 1e-7, cost()]))
    return Yard(tracks), order, {**options, "costs": costs}


def rank(plan, prefer):
    """What exhaustive search minimises: cars missing, urgent cars left, cost, the tie-break."""
    cars = [car for block in plan.blocks for car in block.cars]
    cost = sum(
        _tariff(block.ahead, block.draws, plan.yard.track(block.track), plan.costs)
        + _set_outs(block.cars, plan.order.lines, plan.costs)
        for block in plan.blocks
    )
    assert math.isclose(plan.cost, cost / PARTS, rel_tol=1e-12)
    tie = _tie(prefer, sum(block.ahead for block in plan.blocks), cars)
    return -len(cars), -_urgent(cars, plan.rules), Fraction(cost, PARTS), tie


def exhaustive(yard, order, costs, rules=Rules(), prefer="shallow"):  # noqa: B008
    """The best rank over all sets of cars, or None if no set will do."""
    lines = order.lines if isinstance(order, Order) else _with_room_for_named_cars(yard, order)
    wanted, ranked = sum(line.quantity for line in lines if not line.car), []
    for choice in itertools.product(
        *(_choices(track, lines, costs, rules) for track in yard.tracks)
    ):
        cars = [car for units, _ in choice for unit in units for car in unit]
        if len(cars) <= wanted if rules.partial else len(cars) == wanted:
            cost, ahead = (sum(price[part] for _, price in choice) for part in (0, 1))
            tie = _tie(prefer, ahead, cars)
            found = -len(cars), -_urgent(cars, rules), Fraction(cost, PARTS), tie
            ranked.append((found, [unit for units, _ in choice for unit in units]))
    ranked.sort(key=lambda pair: pair[0])
    room = [0 if line.car else line.quantity for line in lines]
    return next((found for found, units in ranked if _can_serve(units, lines, room, rules)), None)


def _with_room_for_named_cars(yard, quantities):
    line = {kind: name for name in quantities for kind in name.split("|")}
    named = Counter(line.get(car.type, car.type) for car in yard.cars if car.take)
    return [OrderLine(name, count) for name, count in (Counter(quantities) | named).items()]


def _can_serve(units, lines, room, rules):
    """Tries every way to give each car a line, with all cars of a unit going to one place."""
    if not units:
        return True
    options = [
        [
            at
            for at, line in enumerate(lines)
            if _fits(car, line)
            and line.to in _destinations(car, lines)
            and (car.take or _meets(car, rules.where))
        ]
        for car in units[0]
    ]
    for choice in itertools.product(*options):
        left = [count - choice.count(at) for at, count in enumerate(room)]
        is_together = len({lines[at].to for at in choice}) == 1
        if is_together and min(left) >= 0 and _can_serve(units[1:], lines, left, rules):
            return True
    return False


def _fits(car, line):
    return car.type in line.type.split("|") and _meets(car, line.where)


def _meets(car, conditions):
    return all(tuple(str(condition).split("=")) in car.other for condition in conditions)


def _destinations(car, lines):
    named_for = {line.to for line in lines if line.car and line.car == car.id}
    return named_for or {line.to for line in lines if _fits(car, line)}


def _set_outs(cars, lines, costs):
    if not costs.set_out:
        return 0
    pairs = itertools.pairwise(_destinations(car, lines) for car in cars)
    return _in_parts(costs.set_out) * sum(not these & those for these, those in pairs)


def _urgent(cars, rules):
    def is_overdue(car):
        return rules.max_wait is not None and (rules.today - car.since).days > rules.max_wait

    return sum(is_overdue(car) or bool(rules.first and _meets(car, rules.first)) for car in cars)


def _tie(prefer, ahead, cars):
    if prefer == "oldest":
        return sum(car.since.toordinal() for car in cars)
    return ahead if prefer == "shallow" else 0


def _choices(track, lines, costs, rules):
    """Each set of a track's cars that can be sent, by unit, with its least cost and cars ahead."""
    size = len(track.cars)
    ways = [{} for _ in range(size + 1)]
    ways[0][()] = (0, 0)
    for at in range(size):
        steps = [] if track.cars[at].take else [(at + 1, (0, 0), ())]
        for stop in range(at + 1, size + 1):
            ends = [(track.cars, at, stop)]
            if track.ends == "both":
                ends.append((track.cars[::-1], size - stop, size - at))
            for end in ends:
                if price := _price(*end, track, costs, rules):
                    cost = price[0] + _set_outs(track.cars[at:stop], lines, costs)
                    steps.append((stop, (cost, price[1]), tuple(range(at, stop))))
        for taken, (cost, ahead) in ways[at].items():
            for stop, price, more in steps:
                total = cost + price[0], ahead + price[1]
                ways[stop][taken + more] = min(total, ways[stop].get(taken + more, total))
    return [(_in_units(track.cars, taken), price) for taken, price in ways[size].items()]


def _in_units(cars, taken):
    units = []
    for at in taken:
        if not (at and cars[at].unit and cars[at].unit == cars[at - 1].unit):
            units.append([])
        units[-1].append(cars[at])
    return units


def _price(cars, ahead, stop, track, costs, rules):
    def may_part(at):
        return not (0 < at < len(cars) and cars[at].unit and cars[at].unit == cars[at - 1].unit)

    def fits(piece):
        length = sum(car.length or 0 for car in piece)
        return len(piece) <= (rules.lead_cars or 99) and length <= (rules.lead_length or 999) + 1e-9

    draws = [0]
    for end in range(1, stop + 1):
        starts = [at for at in range(end) if may_part(at) and fits(cars[at:end])]
        draws.append(min((draws[at] + 1 for at in starts), default=math.inf))
    if draws[stop] == math.inf or not (may_part(ahead) and may_part(stop)):
        return None
    if any(car.immovable for car in cars[:stop]) or any(car.hold for car in cars[ahead:stop]):
        return None
    return _tariff(ahead, draws[stop], track, costs), ahead


def _tariff(ahead, draws, track, costs):
    prices = costs.head, costs.block, costs.depth, track.extra_cost
    head, block, depth, extra = map(_in_parts, prices)
    return (block if ahead else head) + depth * ahead + extra + block * (draws - 1)


@cache
def _in_parts(cost):
    return int((Fraction(1, 3) if cost == 1 / 3 else Fraction(repr(cost))) * PARTS)


def plain_sweep(problem):
    """The least totals by the sweep with no shortcut: every car, every state, in order.

    Unlike the search above it starts from railpull's prices, and so reaches larger yards.
    """
    ends, cars = range(len(problem.reach)), len(problem.line)
    best, inside = {tuple(problem.demand): (0,) * len(problem.objectives)}, [{} for _ in ends]

    def merge(target, source, part, *at):
        price = [prices[part].item(*at) for prices in problem.objectives]
        for state, paid in source.items():
            total = tuple(map(sum, zip(paid, price, strict=True)))
            target[state] = min(target.get(state, total), total)

    for car, lines in enumerate(problem.lines_by_car()):
        after = {} if problem.named[car] else dict(best)
        for end in ends:
            ready, still_open, inside[end] = {}, inside[end], {}
            if not lines or not problem.reach[end, car]:
                continue
            if problem.linked[car]:
                merge(ready, still_open, 3, car)
            if not problem.coupled[car]:
                merge(ready, best, 0, end, car)
            for line in lines:
                taken = {
                    (*state[:line], state[line] - 1, *state[line + 1 :]): paid
                    for state, paid in ready.items()
                    if state[line]
                }
                merge(inside[end], taken, 2, car)
            if car + 1 == cars or not problem.coupled[car + 1]:
                merge(after, inside[end], 1, end, car)
        best = after
    return best.get((0,) * len(problem.demand))
