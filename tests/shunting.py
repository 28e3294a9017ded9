"""Steps, judged with none of railpull's code: a replay, the plain procedure, and the fewest steps.

A car is its track and position, and `goes_to` has the destination of each car that leaves.
"""

import math
from collections import Counter, deque
from itertools import groupby, takewhile


def car_at(tracks, place):
    return tracks[place[0]].cars[place[1] - 1]


def fits(tracks, cars, rules):
    length = sum(car_at(tracks, car).length or 0 for car in cars)
    return (
        len(cars) <= (rules.lead_cars or math.inf)
        and length <= (rules.lead_length or math.inf) + 1e-9
    )


def coupled(tracks, one, other):
    neighbours = one[0] == other[0] and abs(one[1] - other[1]) == 1
    return neighbours and "" != car_at(tracks, one).unit == car_at(tracks, other).unit


def standing(tracks):
    return {name: [(name, at + 1) for at in range(len(t.cars))] for name, t in tracks.items()}


def worked(tracks, steps, rules):
    """The cars on each track after the steps, and each track that each car was ever set on."""
    rows, engine, set_on = standing(tracks), [], set()
    for step in steps:
        assert step.end == "head" or tracks[step.track].ends == "both"
        row = deque(rows.get(step.track, [])[:: 1 if step.end == "head" else -1])
        for _ in range(step.count):
            source, target = (row.popleft, engine.append)
            if step.action == "set":
                source, target = engine.pop, row.appendleft
                set_on.add((engine[-1], step.track))
            target(car := source())
            assert not car_at(tracks, car).immovable
        assert fits(tracks, engine, rules)
        assert not (engine and row and coupled(tracks, engine[-1], row[0]))
        rows[step.track] = list(row)[:: 1 if step.end == "head" else -1]
    assert not engine
    return rows, set_on


def plain_steps(plan, goes_to):
    """How many steps it takes to draw each track once, and deal each piece from its far end."""
    tracks, total = {track.name: track for track in plan.yard.tracks}, 0
    limited = plan.rules.lead_cars or plan.rules.lead_length
    for end in ("head", "rear"):
        kept_on_engine = set()
        for name, row in standing(tracks).items():
            row = row if end == "head" else row[::-1]
            blocks = [b for b in plan.blocks if (b.track, b.end) == (name, end)]
            cut = row[: max((b.ahead + len(b.cars) for b in blocks), default=0)]
            while cut:
                size = max(
                    n
                    for n in range(1, len(cut) + 1)
                    if fits(tracks, cut[:n], plan.rules)
                    and not (n < len(cut) and coupled(tracks, cut[n - 1], cut[n]))
                )
                runs, cut = [to for to, _ in groupby(map(goes_to.get, cut[:size]))], cut[size:]
                if runs[0] and not limited:
                    kept_on_engine.add(runs.pop(0))
                total += 1 + len(runs) + 2 * (bool(cut) and None in runs)
        total += len(kept_on_engine)
    return total


def fewest_steps(plan, goes_to):
    """By breadth-first search over all steps at the head. A car that stays may wait on its own
    track or on the spare track."""
    tracks = {track.name: track for track in plan.yard.tracks}
    depth = {name: max(at for other, at in goes_to if other == name) for name, _ in goes_to}
    names = [*depth, None]
    start = (*(tuple((name, at + 1) for at in range(depth[name])) for name in depth), ())
    goal = ((), tuple(tuple(car for car in row if car not in goes_to) for row in start))

    def may_part(front, back):
        return not (front and back and coupled(tracks, front[-1], back[0]))

    def after_one_step(engine, rows):
        for at, row in enumerate(rows):
            for n in range(1, len(row) + 1):
                if fits(tracks, engine + row[:n], plan.rules) and may_part(row[:n], row[n:]):
                    yield engine + row[:n], (*rows[:at], row[n:], *rows[at + 1 :])
        for n in range(len(engine)):
            front, back = engine[:n], engine[n:]
            if len({goes_to.get(car) for car in back}) > 1 or not may_part(front, back):
                continue
            if back[0] in goes_to:
                yield front, rows
                continue
            for at, name in enumerate(names):
                if name is None or all(car[0] == name for car in back):
                    yield front, (*rows[:at], back + rows[at], *rows[at + 1 :])

    def loads(cars):
        return math.ceil(cars / plan.rules.lead_cars)

    def at_least(engine, rows):
        """Each car above the right end of a row must be picked, and each that it lacks be set."""
        waiting, steps = Counter(goes_to.get(car) for car in sum(rows, engine)), 0
        for row, final in zip(rows, goal[1], strict=True):
            pairs = zip(row[::-1], final[::-1], strict=False)
            right = len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))
            steps += loads(len(row) - right) + loads(len(final) - right)
        return steps + sum(loads(cars) for to, cars in waiting.items() if to)

    level, seen, steps = {((), start)}, set(), 0
    while level and goal not in level:  # only lists that are shorter than the plan's are followed
        seen |= level
        steps += 1
        level = {state for old in level for state in after_one_step(*old)} - seen
        level = {state for state in level if steps + at_least(*state) < len(plan.steps)}
    return steps if level else len(plan.steps)


def destinations_of(plan):
    sets = [step for step in plan.steps if step.action == "set"]
    inside = {plan.rules.spare_track, *(track.name for track in plan.yard.tracks)}
    return {place: s.track for s in sets if s.track not in inside for place in s.places}
