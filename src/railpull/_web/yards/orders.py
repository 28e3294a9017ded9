"""An order as the page holds it: a line for each type and destination, and the named cars."""

from typing import Any

from railpull._model.names import matching_values, name_key
from railpull._model.order import Order, combined
from railpull._model.yard import Yard
from railpull._web.yards import bodies


def order_of(body: bodies.Order) -> Order:
    parts = [(line.to, Order({line.type: line.quantity})) for line in body.lines if line.quantity]
    parts += [(car.to, Order({}, [car.car])) for car in body.named]
    return combined(Order.by_destination({to: part}) if to.strip() else part for to, part in parts)


def order_view(order: Order, yard: Yard) -> dict[str, Any]:
    """Types are spelt as the yard spells them, so that they land on their line of the page."""
    kinds = {car.type for track in yard.all_tracks for car in track.cars}
    lines = []
    for name, quantity in order.quantities.items():
        types = matching_values(name, kinds)
        shares = {
            to: count
            for to, part in order.destinations.items()
            for kind, count in part.quantities.items()
            if name_key(kind) == name_key(name)
        }
        lines += [
            {"type": types[0] if len(types) == 1 else name, "quantity": count, "to": to}
            for to, count in {"": quantity - sum(shares.values()), **shares}.items()
            if count
        ]
    to = {car: to for to, part in order.destinations.items() for car in part.named}
    return {"lines": lines, "named": [{"car": car, "to": to.get(car, "")} for car in order.named]}
