"""Holds the search and its bound against exhaustive search, which shares no code with them."""

import math
import os
import random
from collections import deque
from dataclasses import replace
from itertools import pairwise

import pytest

from railpull._switching.shift import task as reasons
from railpull._switching.shift.search import find_steps
from railpull._switching.shift.task import ShiftCar, ShiftTrack, Task
from railpull._switching.trips import Lead

EXAMPLES = int(os.environ.get("RAILPULL_EXAMPLES", 100))
NO_LEAD = Lead(math.inf, math.inf)


class Rulebook:
    """The rules, car by car.

    A state has the rows, the engine, the ends worked so far, and whether the engine has been empty
    since it last worked a track of the yard.
    """

    def __init__(self, task):
        self.task = task
        self.names = [track.name for track in task.tracks]
        self.cars = {car.name: car for track in task.tracks for car in track.cars}
        self.origin = {car.name: track.name for track in task.tracks for car in track.cars}
        self.start = (tuple(tuple(car.name for car in t.cars) for t in task.tracks), (), (), True)
        self.coupled = {
            frozenset((one.name, other.name))
            for track in task.tracks
            for one, other in pairwise(track.cars)
            if one.unit and one.unit == other.unit
        }

    def length(self, names):
        return sum(self.cars[name].length for name in names)

    def homes(self, name):
        return self.cars[name].to or (self.origin[name],)

    def after(self, state, at, end, change):
        """Returns the state after the engine takes `change` more cars, or None if it may not."""
        (rows, engine, ends, ran_light), track = state, self.task.tracks[at]
        if end == "rear" and not track.two_ended:
            return None
        if not track.outside:
            if ends[-1:] != (end,) and ends and (not ran_light or len(ends) == 2):
                return None
            ends, ran_light = ends if ends[-1:] == (end,) else (*ends, end), False
        if track.via and all(rows[self.names.index(way)] for way in track.via):
            return None
        line, kept = engine + rows[at][:: 1 if end == "head" else -1], len(engine) + change
        if not change or not 0 <= kept <= len(line):
            return None
        taken, left = line[:kept], line[kept:]
        if frozenset(taken[-1:] + left[:1]) in self.coupled:
            return None
        if any(self.cars[name].immovable for name in taken):
            return None
        if not self.task.lead.holds(len(taken), self.length(taken)):
            return None
        if len(left) > max(track.capacity, len(track.cars)):
            return None
        if self.length(left) > max(track.length, self.length(self.start[0][at])) + 1e-6:
            return None
        if not track.temporary and any(track.name not in self.homes(n) for n in engine[kept:]):
            return None
        rows = (*rows[:at], left[:: 1 if end == "head" else -1], *rows[at + 1 :])
        return rows, taken, ends, ran_light or not taken

    def is_goal(self, state):
        for track, row in zip(self.task.tracks, state[0], strict=True):
            staying = tuple(car.name for car in track.cars if not car.to)
            front = [self.cars[name] for name in row[: len(row) - len(staying)]]
            if row[len(front) :] != staying or any(track.name not in car.to for car in front):
                return False
            if any(one.rank > other.rank for one, other in pairwise(front)):
                return False
        return not state[1]

    def accepts(self, drafts):
        state = self.start
        for draft in drafts:
            change = draft.size if draft.action == "pick" else -draft.size
            state = state and self.after(state, self.names.index(draft.track), draft.end, change)
        return bool(state) and self.is_goal(state)

    def fewest_steps(self):
        steps, queue = {self.start: 0}, deque([self.start])
        while queue:
            state = queue.popleft()
            if self.is_goal(state):
                return steps[state]
            for at, row in enumerate(state[0]):
                for end in ("head", "rear"):
                    for change in range(-len(state[1]), len(row) + 1):
                        following = self.after(state, at, end, change)
                        if following and following not in steps:
                            steps[following] = steps[state] + 1
                            queue.append(following)
        return None


def tiny_task(seed, two_ended=0.0, choices=0.0):
    rng = random.Random(seed)
    names = ["A", "B", "C"]
    outside = [ShiftTrack("Out", temporary=False, outside=True)] if rng.random() < 0.3 else []
    places = names + [track.name for track in outside]
    rows = {name: [] for name in names}
    for number in range(rng.randint(3, 5)):
        row, car = rows[rng.choice(names)], ShiftCar(str(number), length=rng.choice([10, 15]))
        if row and rng.random() < 0.15:
            row[-1] = row[-1]._replace(unit=row[-1].unit or car.name)
            car = row[-1]._replace(name=car.name)
        elif rng.random() < 0.65:
            to = rng.sample(places, 2 if rng.random() < choices else 1)
            car = car._replace(to=tuple(to), rank=rng.choice([0, 0, 1, 2]))
        else:
            car = car._replace(immovable=rng.random() < 0.2)
        row.append(car)
    tracks = [
        ShiftTrack(
            name,
            tuple(row),
            capacity=rng.choice([2, 3, 4, math.inf, math.inf]),
            length=rng.choice([30, 45, math.inf, math.inf]),
            two_ended=rng.random() < two_ended,
            temporary=rng.random() < 0.85,
            via=tuple(rng.sample(sorted({*names} - {name}), rng.choice([0] * 8 + [1, 2]))),
            area=rng.choice(["", "", "far"]),
        )
        for name, row in rows.items()
    ]
    if not outside and rng.random() < 0.3:
        outside.append(ShiftTrack("Spare", outside=True))
    lead = Lead(rng.choice([2, 3, math.inf]), rng.choice([30, math.inf, math.inf]))
    return Task((*tracks, *outside), lead)


def outcome(task):
    try:
        return find_steps(task)
    except reasons.NoList as refusal:
        return refusal


@pytest.mark.parametrize("seed", range(EXAMPLES))
def test_a_tiny_yard_gets_the_fewest_steps_or_a_true_refusal(seed):
    task = tiny_task(seed)
    rules, found = Rulebook(task), outcome(task)
    fewest = rules.fewest_steps()
    if fewest is None:
        assert isinstance(found, reasons.NoList)
        assert getattr(found, "exhaustive", True)
    else:
        assert rules.accepts(found.drafts)
        assert found.steps_bound <= fewest == len(found.drafts)


@pytest.mark.parametrize("seed", range(EXAMPLES))
def test_lists_bounds_and_refusals_are_true_with_all_rules_mixed(seed):
    task = replace(tiny_task(seed, two_ended=0.3, choices=0.3), area_cost=2)
    rules, found = Rulebook(task), outcome(task)
    fewest = rules.fewest_steps()
    if isinstance(found, reasons.NotFound):
        assert fewest is None or not found.exhaustive
    elif isinstance(found, reasons.NoList):
        assert fewest is None
    else:
        assert rules.accepts(found.drafts)
        assert found.steps_bound <= fewest


def test_a_tight_puzzle_gets_the_fewest_steps():
    def cars(numbers):
        return tuple(
            ShiftCar(n, ("A",) if n < "5" else ("B", "C"), min(int(n), 5)) for n in numbers
        )

    tracks = (
        ShiftTrack("A", cars("5314"), 4),
        ShiftTrack("B", cars("62"), 2),
        ShiftTrack("C", (), 2),
    )
    task = Task(tracks, Lead(2, math.inf))
    rules, drafts = Rulebook(task), find_steps(task).drafts
    assert rules.accepts(drafts)
    assert len(drafts) == rules.fewest_steps()


def test_cars_that_never_move_add_no_work():
    def reports(standing):
        rng, tracks, said = random.Random(1), [], []
        for name in "ABCDE":
            ordered = [ShiftCar(f"{name}{at}", (rng.choice("ABCDE"),)) for at in range(3)]
            staying = [ShiftCar(f"{name}+{at}") for at in range(standing)]
            tracks.append(ShiftTrack(name, (*ordered, *staying)))
        find_steps(Task(tuple(tracks), NO_LEAD), lambda *report: said.append(report))
        return said

    assert reports(3) == reports(300) != []
