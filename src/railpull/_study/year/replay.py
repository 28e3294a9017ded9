"""Works through a ledger's history under one policy, or counts it as it really went."""

from collections.abc import Sequence
from dataclasses import replace

from railpull._model.names import name_key
from railpull._model.outcome import with_cars
from railpull._model.rules import Rules
from railpull._model.yard import Car, Yard
from railpull._study.year.history import History, Pull, Train
from railpull._study.year.policies import Policy
from railpull._study.year.tally import Tally


def as_recorded(history: History) -> Tally:
    tally = Tally()
    for pull in history.pulls:
        tally.add_pull(pull.cost, pull.steps, pull.cars, pull.day)
    for train in history.trains:
        tally.add_parking(train.steps, train.set_outs)
    tally.close(history.standing, history.days[-1])
    return tally


def replayed(history: History, policy: Policy, time_limit: float | None) -> Tally:
    yard, tally = history.yard, Tally()
    for event in history.events:
        if isinstance(event, Pull):
            rules = policy.rules_on(event.day, _for_cars_in(yard, event.rules))
            plan = policy.pull(yard, event.order, event.costs, rules, time_limit)
            tally.add_solve(plan, policy)
            tally.add_plan(plan, event.day)
            yard = yard.after(plan)
        elif isinstance(event, Train):
            arrival = policy.park(yard, event.cars, policy.rules_on(event.day, event.rules))
            tally.add_arrival(arrival)
            yard = yard.after(arrival.parking)
        else:  # no work was recorded for these cars, so none is counted
            yard = _without(yard, event.gone)
            if event.came:
                yard = yard.after(policy.park(yard, event.came, Rules()).parking)
    tally.close(yard.cars, history.days[-1])
    return tally


def _for_cars_in(yard: Yard, rules: Rules) -> Rules:
    """The policy may have sent a car before it came to be held."""
    present = {car.id for car in yard.cars}
    return replace(rules, hold=tuple(number for number in rules.hold if number in present))


def _without(yard: Yard, gone: Sequence[Car]) -> Yard:
    """For a car that the policy has sent already, its like with the nearest date goes."""
    staying = {car.id: car for car in yard.cars}
    for sent in [car for car in gone if not staying.pop(car.id, None)]:
        alike = [car for car in staying.values() if name_key(car.type) == name_key(sent.type)]
        del staying[min(alike, key=lambda car: abs(_day(car) - _day(sent))).id]
    rows = {track.name: [car for car in track.cars if car.id in staying] for track in yard.tracks}
    return with_cars(yard, rows)


def _day(car: Car) -> int:
    return car.since.toordinal() if car.since else 0
