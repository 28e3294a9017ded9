"""How far into a track the engine gets, and in how many draws."""

import math
from collections.abc import Sequence

from railpull._model.rules import Rules
from railpull._model.yard import Car


def draws_needed(cars: Sequence[Car], rules: Rules) -> list[int]:
    """For each car, the draws of a cut that ends with it; 0 from where no cut can pass."""
    most_cars, most_length = rules.lead_cars or math.inf, rules.lead_length or math.inf
    needed: list[int] = []
    draws, on_lead, lead_used = 1, 0, 0.0
    size, length = 0, 0.0
    for at, car in enumerate(cars, 1):
        size, length = size + 1, length + (car.length or 0)
        if car.immovable or size > most_cars or round(length, 6) > most_length:
            break
        if car.unit and at < len(cars) and cars[at].unit == car.unit:
            continue
        on_lead, lead_used = on_lead + size, lead_used + length
        if on_lead > most_cars or round(lead_used, 6) > most_length:
            draws, on_lead, lead_used = draws + 1, size, length
        needed += [draws] * size
        size, length = 0, 0.0
    return needed + [0] * (len(cars) - len(needed))
