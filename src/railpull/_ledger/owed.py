"""What orders still lack. It is owed until it is cleared, or a plan for it is recorded."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from railpull._ledger.entry import Change
from railpull._ledger.state import Debt, State
from railpull._model.errors import InputError
from railpull._model.marking import CarFinder
from railpull._model.names import car_key, first_few, matching_values, name_key
from railpull._model.order import Order, OrderLine, line_record
from railpull._model.yard import Notice, Yard
from railpull._report.sentences import line_in_words


def owed_lines(state: State) -> tuple[OrderLine, ...]:
    """Returns the debts as lines of an order, the oldest first. Like ones are added up."""
    return Order.of(debt.line for debt in state.owed).lines


def after_work(
    debts: Sequence[Debt], ordered: Sequence[OrderLine], lacking: Sequence[OrderLine], entry: int
) -> tuple[Debt, ...]:
    """Returns the debts once an order has been worked, and has left some lines unfilled.

    The order's owed lines take the place of their debts, and so does any line that names an owed
    car. If such a debt was cleared or paid after the order was planned, it does not come back.
    """
    included = Counter[object]()
    for line in (line for line in ordered if line._owed):
        included[_key(line)] += line.quantity
    named = {_key(line) for line in (*ordered, *lacking) if line.car}
    kept = [debt for debt in _less(debts, included) if _key(debt.line) not in named]
    return (*kept, *_less((Debt(line, entry) for line in lacking), included))


def still_possible(lines: Sequence[OrderLine], yard: Yard) -> list[OrderLine]:
    """Returns the lines without those for named cars that went elsewhere, out of the yard."""
    finder = CarFinder(yard)
    return [line for line in lines if not line.car or finder.find(line.car)]


def _less(debts: Iterable[Debt], amounts: Counter[object]) -> list[Debt]:
    """Takes the amounts off the debts, the oldest first. `amounts` keeps what is left over."""
    rest = []
    for line, entry in debts:
        taken = min(line.quantity, amounts[_key(line)])
        amounts[_key(line)] -= taken
        if taken < line.quantity:
            rest.append(Debt(replace(line, quantity=line.quantity - taken), entry))
    return rest


def _key(line: OrderLine) -> object:
    if line.car:
        return car_key(line.car)
    return name_key(line.type), name_key(line.to), line.rank, line.where


def clear(state: State) -> Change:
    if not (lines := owed_lines(state)):
        raise InputError("Nothing is owed, so there is nothing to clear.")
    summary = f"Cleared what was owed: {first_few(list(map(line_in_words, lines)))}."
    details = {"cleared": list(map(line_record, lines))}
    return Change(replace(state, owed=()), "owed", summary, details)


def following_named_cars(change: Change) -> Change:
    """Keeps the debts true when a car that is owed by name is renumbered, delivered or gone.

    A debt that names no car of the yard would make every plan that includes it fail.
    """
    if change.kind == "undo" or not any(debt.line.car for debt in change.state.owed):
        return change
    changed = (car for car in change.details.get("changed", ()) if car.get("was", {}).get("id"))
    numbers = {car_key(car["was"]["id"]): car["id"] for car in changed}
    finder, debts, lost, delivered = CarFinder(change.state.yard), [], [], []
    for line, entry in change.state.owed:
        number = numbers.get(car_key(line.car), line.car)
        if not line.car:
            debts.append(Debt(line, entry))
        elif not (found := finder.find(number)):
            lost.append(line.car)
        elif line.to and matching_values(line.to, [found[0].name]):
            delivered.append(line.car)
        else:
            debts.append(Debt(replace(line, car=number), entry))
    ended = (lost, "which the yard does not have now"), (delivered, "now on the track ordered")
    notices = (
        Notice("owed", f"what is owed no longer includes {first_few(cars)}, {why}.")
        for cars, why in ended
        if cars
    )
    state = replace(change.state, owed=tuple(debts))
    return replace(change, state=state, warnings=(*change.warnings, *notices))
