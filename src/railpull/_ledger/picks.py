"""Any list of car numbers passes for a pull, so one given by mistake would empty the yard."""

import contextlib

from railpull._ledger.lists import read_list
from railpull._ledger.log import Log
from railpull._ledger.state import State
from railpull._model.errors import InputError
from railpull._model.names import car_key
from railpull._model.work import Plan
from railpull._read.cells.source import Source
from railpull._read.own_documents import is_switch_list

_IF_MEANT = (
    "If all those cars were really pulled, save them as a plan with railpull check, and apply that."
)


def refuse_a_yard_list(state: State, picks: Source) -> None:
    """A planner may copy a few rows of the yard list, but hardly most of them."""
    listed = 0
    with contextlib.suppress(InputError):
        listed = len(read_list(state, picks, {}, afresh=False)[0].cars)
    if 2 * listed > len(state.yard.cars):
        raise InputError(
            f"{picks.name} is a yard list, not a pull. Nothing was recorded. "
            f"Take in a newer list with railpull ledger import. {_IF_MEANT}"
        )


def refuse_the_last_train(log: Log, picks: Source, pull: Plan) -> None:
    if number := log.last_in_force("arrival"):
        came = {car_key(car["id"]) for car in log.entry(number).details["came"]} - {""}
        if came and came == {car_key(car.id) for car in pull.cars}:
            raise InputError(
                f"{picks.name} lists the train whose arrival is recorded as entry {number}. "
                f"Nothing was changed. {_IF_MEANT}"
            )


def refuse_a_table_of_places(picks: Source, pull: Plan) -> None:
    """A plan's table names a car with no number by its place, where another may stand by now."""
    if not all(car.id for car in pull.cars) and is_switch_list(picks):
        raise InputError(
            f"{picks.name} cannot tell cars with no number from those that took their places. "
            "Nothing was recorded. Give the .json file that was saved of this plan."
        )
