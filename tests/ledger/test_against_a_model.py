"""The ledger beside a model of plain lists, through any sequence of a dispatcher's actions."""

import copy
import datetime
import itertools
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from ledgers import listed

import railpull
from railpull import Car, InputError, InvalidPlanError, Ledger

TRACKS = ("N", "S", "W")
DAY = datetime.date(2026, 3, 2)

kinds = st.lists(st.sampled_from("ABC"), min_size=1, max_size=4)
tracks = st.sampled_from(TRACKS)


class Numbered(RuleBasedStateMachine):
    """`rows` has the cars on each track, and `history` the rows after each entry."""

    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.ledger = Ledger(Path(self.folder.name, "yard.db"))
        self.serial = itertools.count(1)
        self.rows, self.history, self.in_force, self.recorded = {}, [], [], {}

    def teardown(self):
        self.folder.cleanup()

    def new_car(self, kind):
        return Car(kind, f"X{next(self.serial)}", since=self.today)

    @property
    def today(self):
        return DAY + datetime.timedelta(len(self.history))

    def places(self):
        return [(name, at) for name, row in self.rows.items() for at in range(len(row))]

    def named(self, name, at):
        return self.rows[name][at].id or f"{name}/{at + 1}"

    def has_cars(self):
        return any(self.rows.values())

    def entered(self, entry):
        self.history.append(copy.deepcopy(self.rows))
        self.in_force.append(entry.number)
        assert entry.number == len(self.history)

    def take_in(self):
        """The list knows neither dates nor marks."""
        cars = [f"{name},{c.id},{c.type}" for name, row in self.rows.items() for c in row]
        data = listed("track,car,type", *cars)
        first = {} if self.history else {"since": self.today}
        self.entered(self.ledger.import_list(data, today=self.today, **first))

    @initialize(rows=st.tuples(kinds, kinds, kinds))
    def first_list(self, rows):
        self.rows = {n: list(map(self.new_car, row)) for n, row in zip(TRACKS, rows, strict=True)}
        self.take_in()

    @rule(data=st.data(), came=kinds)
    def newer_list(self, data, came):
        cars = [car for row in self.rows.values() for car in row if data.draw(st.integers(0, 4))]
        self.rows = {name: [] for name in TRACKS}
        for car in data.draw(st.permutations([*cars, *map(self.new_car, came)])):
            self.rows[data.draw(tracks)].append(car)
        self.take_in()

    @precondition(lambda self: any(not c.hold for row in self.rows.values() for c in row))
    @rule(data=st.data())
    def pull(self, data):
        free = [place for place in self.places() if not self.rows[place[0]][place[1]].hold]
        wanted = data.draw(st.lists(st.sampled_from(free), min_size=1, max_size=4, unique=True))
        order = Counter(self.rows[name][at].type for name, at in wanted)
        plan = railpull.solve(self.ledger.yard(), order)
        sent = [(b.track, at) for b in plan.blocks for at in range(b.first - 1, b.last)]
        left = data.draw(st.lists(st.sampled_from(sent), max_size=2, unique=True))
        assert set(sent) <= set(free)
        entry = self.ledger.record(plan, [self.named(*place) for place in left])
        for name, at in sorted({*sent} - {*left}, reverse=True):
            del self.rows[name][at]
        assert len(entry.details["stayed"]) == len(left)
        self.recorded[entry.number] = plan
        self.entered(entry)

    @rule(train=kinds)
    def arrival(self, train):
        cars = list(map(self.new_car, train))
        parking = railpull.park(self.ledger.yard(), [replace(car, since=None) for car in cars])
        entry = self.ledger.record(parking, today=self.today)
        (set_out,) = parking.set_outs
        self.rows[set_out.track][:0] = cars
        self.recorded[entry.number] = parking
        self.entered(entry)

    @precondition(lambda self: self.recorded.keys() & self.in_force)
    @rule(data=st.data())
    def same_work_again(self, data):
        number = data.draw(st.sampled_from(sorted(self.recorded.keys() & self.in_force)))
        with pytest.raises(InvalidPlanError, match="already recorded"):
            self.ledger.record(self.recorded[number])

    @precondition(lambda self: self.recorded)
    @rule(data=st.data())
    def reprint(self, data):
        number = data.draw(st.sampled_from(sorted(self.recorded)))
        again, planned = self.ledger.plan(number), self.recorded[number]
        assert (again.steps, again.status) == (planned.steps, planned.status)

    @precondition(has_cars)
    @rule(data=st.data())
    def hold_or_release(self, data):
        name, at = data.draw(st.sampled_from(self.places()))
        car, named = self.rows[name][at], self.named(name, at)
        entry = self.ledger.release(named) if car.hold else self.ledger.hold(named, "bogie")
        self.rows[name][at] = replace(car, hold=not car.hold, reason="" if car.hold else "bogie")
        self.entered(entry)

    @rule(data=st.data(), kind=st.sampled_from("ABC"), track=tracks)
    def add(self, data, kind, track):
        at, car = data.draw(st.integers(0, len(self.rows[track]))), self.new_car(kind)
        self.rows[track].insert(at, car)
        self.entered(self.ledger.add(car, track, at + 1))

    @precondition(has_cars)
    @rule(data=st.data(), track=tracks)
    def move(self, data, track):
        name, at = data.draw(st.sampled_from(self.places()))
        named, car = self.named(name, at), self.rows[name].pop(at)
        to = data.draw(st.integers(0, len(self.rows[track])))
        self.rows[track].insert(to, car)
        self.entered(self.ledger.move(named, track, to + 1))

    @precondition(has_cars)
    @rule(data=st.data())
    def remove(self, data):
        name, at = data.draw(st.sampled_from(self.places()))
        entry = self.ledger.remove(self.named(name, at))
        del self.rows[name][at]
        self.entered(entry)

    @rule()
    def undo(self):
        if len(self.in_force) == 1:
            with pytest.raises(InputError, match="nothing to undo"):
                self.ledger.undo()
            return
        taken_back = self.in_force.pop()
        assert self.ledger.undo().details["undoes"] == taken_back
        self.rows = copy.deepcopy(self.history[taken_back - 2])
        self.history.append(copy.deepcopy(self.rows))

    @rule(data=st.data())
    def look_back(self, data):
        number = data.draw(st.integers(1, len(self.history)))
        assert rows_in(self.ledger.yard(number)) == self.history[number - 1]

    @precondition(has_cars)
    @rule(ending=st.sampled_from(["csv", "xlsx", "json"]))
    def export(self, ending):
        self.ledger.export(path := Path(self.folder.name, f"list.{ending}"))
        assert {name: [] for name in TRACKS} | rows_in(railpull.read_yard(path)) == self.rows

    @invariant()
    def the_yard_and_the_log_are_the_models(self):
        assert rows_in(self.ledger.yard()) == self.rows
        log = self.ledger.log()
        assert len(log) == len(self.history)
        assert [e.number for e in log if e.kind != "undo" and not e.undone] == self.in_force


class Unnumbered(Numbered):
    def new_car(self, kind):
        return Car(kind, since=self.today)

    @precondition(Numbered.has_cars)
    @rule()
    def newer_list(self):
        """Nobody can tell like cars apart once they are shuffled, so the list shows no change."""
        self.take_in()


def rows_in(yard):
    return {track.name: list(track.cars) for track in yard.tracks}


TestNumbered, TestUnnumbered = Numbered.TestCase, Unnumbered.TestCase
TestNumbered.settings = TestUnnumbered.settings = settings(
    max_examples=settings().max_examples // 6, stateful_step_count=30
)
