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
from railpull import Car, InputError, InvalidPlanError, Ledger, Order, Rules
from railpull._model.order import OrderLine

TRACKS, SHED, OUTSIDE = ("N", "S", "W"), "Shed", "collecting track"
DAY = datetime.date(2026, 3, 2)

kinds = st.lists(st.sampled_from("ABC"), min_size=1, max_size=4)
tracks = st.sampled_from(TRACKS)


def some(data, things, most=2):
    return (
        data.draw(st.lists(st.sampled_from(things), max_size=most, unique=True)) if things else []
    )


class Numbered(RuleBasedStateMachine):
    """`rows` has the cars on each track, and `owed` the debts by type and destination.

    `history` has both after each entry, and `undone` the entries that a redo would bring back.
    """

    MODEL = ("rows", "owed", "history", "in_force", "undone", "recorded")

    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.ledger = Ledger(Path(self.folder.name, "yard.db"))
        self.serial, self.marks, self.backed_up = itertools.count(1), set(), None
        self.rows, self.owed, self.history = {}, Counter(), []
        self.in_force, self.undone, self.recorded = [], [], {}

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

    def logged(self, entry):
        self.history.append(copy.deepcopy((self.rows, self.owed)))
        number, mark = self.ledger._revision()
        assert entry.number == number == len(self.history) and mark not in self.marks
        self.marks.add(mark)

    def entered(self, entry):
        self.logged(entry)
        self.in_force.append(entry.number)
        self.undone = []

    def take_in(self, names=None):
        """The list knows neither dates nor marks."""
        cars = [f"{name},{c.id},{c.type}" for name in names or self.rows for c in self.rows[name]]
        data, part = listed("track,car,type", *cars), names is not None
        self.entered(self.ledger.import_list(data, today=self.today, part=part))

    @initialize(data=st.data(), rows=st.tuples(kinds, kinds, kinds), wanted=kinds)
    def first_day(self, data, rows, wanted):
        self.rows = {n: list(map(self.new_car, row)) for n, row in zip(TRACKS, rows, strict=True)}
        self.rows[SHED] = []
        yard = railpull.Yard(railpull.Track(n, r, storage=n != SHED) for n, r in self.rows.items())
        self.entered(self.ledger.import_list(yard, today=self.today))
        self.pull_or_shift(data, wanted, "", with_owed=False)

    @rule(data=st.data(), came=kinds)
    def newer_list(self, data, came):
        cars = [car for row in self.rows.values() for car in row if data.draw(st.integers(0, 4))]
        self.rows = {name: [] for name in self.rows}
        for car in data.draw(st.permutations([*cars, *map(self.new_car, came)])):
            self.rows[data.draw(tracks)].append(car)
        self.take_in()

    @rule(data=st.data(), track=tracks, came=kinds)
    def list_of_one_track(self, data, track, came):
        seen = [self.rows[name][at] for name, at in some(data, self.places(), 4)]
        self.rows = {name: [car for car in r if car not in seen] for name, r in self.rows.items()}
        self.rows[track] = [*seen, *map(self.new_car, came)]
        self.take_in([track])

    def destinations(self, plan):
        """Works the steps on lists of places, and returns the new track of each car with one."""
        rows, engine = {name: [p for p in self.places() if p[0] == name] for name in self.rows}, []
        for step in plan.steps:
            row = rows.setdefault(step.track, [])
            if step.action == "pick":
                engine += row[: step.count]
                del row[: step.count]
            else:
                row[:0] = engine[-step.count :]
                del engine[-step.count :]
        return {place: name for name, row in rows.items() for place in row if place[0] != name}

    @rule(data=st.data(), wanted=kinds, to=st.sampled_from(["", "", SHED]), with_owed=st.booleans())
    def pull_or_shift(self, data, wanted, to, with_owed):
        lines = [OrderLine(kind, 1, to) for kind in wanted]
        order = Order.of([*lines, *(self.ledger.owed().lines if with_owed else ())])
        try:
            plan = railpull.solve(self.ledger.yard(), order, rules=Rules(partial=True))
        except railpull.InfeasibleError:  # no car can be sent at all
            return
        went = self.destinations(plan)
        assert not any(self.rows[name][at].hold for name, at in went)
        left = some(data, sorted(went))
        took = some(data, [place for place in self.places() if place not in went], 1)
        put = some(data, [place for place in self.places() if place not in (*left, *took)])
        onto = data.draw(tracks)
        departures = {
            "left": [self.named(*place) for place in left],
            "took": [f"{self.named(*place)}:{OUTSIDE}" for place in took],
            "put": [([self.named(*place) for place in put], onto)] if put else [],
        }
        rest = {place: name for place, name in went.items() if place not in (*left, *put)}
        went = dict.fromkeys(put, onto) | dict.fromkeys(took, OUTSIDE) | rest
        cars = {place: self.rows[place[0]][place[1]] for place in self.places()}
        is_overtaken = self.may_overtake(data)
        if is_overtaken:
            now = {car.id: (n, at) for n, row in self.rows.items() for at, car in enumerate(row)}
            went = {now[cars[place].id]: name for place, name in went.items()}
            cars = {place: self.rows[place[0]][place[1]] for place in self.places()}
        entry = self.ledger.record(plan, **departures, despite_changes=is_overtaken)
        self.rows = {
            name: [cars[place] for place in went if went[place] == name]
            + [car for place, car in cars.items() if place[0] == name and place not in went]
            for name in self.rows
        }
        ordered = Counter()
        for line in order.lines:
            ordered[line.type, line.to] += line.quantity
        got = Counter((cars[p].type, "" if name == OUTSIDE else name) for p, name in went.items())
        self.owed = (Counter() if with_owed else self.owed) + (ordered - got)
        assert len(entry.details["stayed"]) == len(left)
        assert len(entry.details["gone"]) == list(went.values()).count(OUTSIDE)
        self.recorded[entry.number] = plan
        self.entered(entry)

    @precondition(lambda self: self.owed)
    @rule(data=st.data())
    def send_what_is_owed(self, data):
        self.pull_or_shift(data, [], "", with_owed=True)

    def may_overtake(self, data):
        """Perhaps moves a block of cars while the sheet is out."""
        if is_overtaken := self.has_cars() and data.draw(st.booleans()):
            self.move(data, data.draw(tracks))
        return is_overtaken

    @precondition(lambda self: self.owed)
    @rule()
    def clear_owed(self):
        self.owed = Counter()
        self.entered(self.ledger.clear_owed())

    @rule(data=st.data(), train=kinds)
    def arrival(self, data, train):
        cars = list(map(self.new_car, train))
        parking = railpull.park(self.ledger.yard(), [replace(car, since=None) for car in cars])
        left = some(data, range(len(cars)), 1)
        names = [cars[at].id or f"arrival track/{at + 1}" for at in left]
        entry = self.ledger.record(parking, names, today=self.today)
        (set_out,) = parking.set_outs
        self.rows[set_out.track][:0] = [car for at, car in enumerate(cars) if at not in left]
        self.recorded[entry.number] = parking
        self.entered(entry)

    @precondition(lambda self: self.recorded.keys() & self.in_force)
    @rule(data=st.data())
    def same_work_again(self, data):
        number = data.draw(st.sampled_from(sorted(self.recorded.keys() & self.in_force)))
        with pytest.raises(InvalidPlanError, match="already recorded"):
            self.ledger.record(self.recorded[number], despite_changes=True)

    @precondition(lambda self: self.recorded)
    @rule(data=st.data())
    def reprint(self, data):
        number = data.draw(st.sampled_from(sorted(self.recorded)))
        again, planned = self.ledger.plan(number), self.recorded[number]
        assert (again.steps, again.status) == (planned.steps, planned.status)
        assert self.ledger._stored_work(number).header.void in ("finished", "undone")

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
        last = data.draw(st.integers(at, len(self.rows[name]) - 1))
        named, block = (
            f"{self.named(name, at)}..{self.named(name, last)}",
            self.rows[name][at : last + 1],
        )
        del self.rows[name][at : last + 1]
        to = data.draw(st.integers(0, len(self.rows[track])))
        self.rows[track][to:to] = block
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
        self.undone.append(taken_back := self.in_force.pop())
        self.rows, self.owed = copy.deepcopy(self.history[taken_back - 2])
        self.logged(entry := self.ledger.undo())
        assert entry.details["undoes"] == taken_back

    @rule()
    def redo(self):
        if not self.undone:
            with pytest.raises(InputError, match="nothing to redo"):
                self.ledger.redo()
            return
        first = self.undone.pop()
        self.rows, self.owed = copy.deepcopy(self.history[first - 1])
        self.logged(entry := self.ledger.redo())
        self.in_force.append(entry.number)
        if first in self.recorded:
            self.recorded[entry.number] = self.recorded[first]

    def model(self, values):
        """Returns a copy, in which only the plans are the same objects."""
        return {k: (copy.copy if k == "recorded" else copy.deepcopy)(values[k]) for k in self.MODEL}

    @rule()
    def back_up_or_restore(self):
        file = Path(self.folder.name, "backup.db")
        if self.backed_up:
            self.ledger.restore(file)
            vars(self).update(self.backed_up, backed_up=None)
        else:
            self.ledger.backup(file)
            self.backed_up = self.model(vars(self))

    @rule(data=st.data())
    def look_back(self, data):
        number = data.draw(st.integers(1, len(self.history)))
        assert rows_in(self.ledger.yard(number)) == self.history[number - 1][0]

    @precondition(has_cars)
    @rule(ending=st.sampled_from(["csv", "xlsx", "json"]))
    def export(self, ending):
        self.ledger.export(path := Path(self.folder.name, f"list.{ending}"))
        assert {name: [] for name in self.rows} | rows_in(railpull.read_yard(path)) == self.rows

    @invariant()
    def the_yard_and_the_log_are_the_models(self):
        assert rows_in(self.ledger.yard()) == self.rows
        assert {(it.type, it.to): it.quantity for it in self.ledger.owed().lines} == self.owed
        log = self.ledger.log()
        assert len(log) == len(self.history)
        in_force = [entry for entry in log if entry.kind != "undo" and not entry.undone]
        assert [entry.number for entry in in_force] == self.in_force
        came, gone = (
            sum(len(e.details.get(key, ())) for e in in_force) for key in ("came", "gone")
        )
        assert came - gone == len(self.places())


class Unnumbered(Numbered):
    """Nobody can tell like cars apart once they are shuffled, so lists show no change."""

    def new_car(self, kind):
        return Car(kind, since=self.today)

    @precondition(Numbered.has_cars)
    @rule()
    def newer_list(self):
        self.take_in()

    @precondition(lambda self: self.rows["N"])
    @rule()
    def list_of_one_track(self):
        self.take_in(["N"])

    def may_overtake(self, data):
        return False


def rows_in(yard):
    return {track.name: list(track.cars) for track in yard.tracks}


TestNumbered, TestUnnumbered = Numbered.TestCase, Unnumbered.TestCase
TestNumbered.settings = TestUnnumbered.settings = settings(
    max_examples=settings().max_examples // 10, stateful_step_count=30
)
