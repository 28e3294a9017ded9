"""What the workshop still lacks after a recorded pull, by destination."""

from collections import Counter
from collections.abc import Collection

from railpull._ledger.entry import Entry
from railpull._model.order import Order
from railpull._model.work import Plan, job_of
from railpull._model.yard import Place
from railpull._report.switch_list import delivered


def left_over(plan: Plan, pull: Entry) -> Order:
    return unmet(plan, {Place(car["track"], car["position"]) for car in pull.details["stayed"]})


def unmet(plan: Plan, stayed: Collection[Place]) -> Order:
    """The cars that stayed, and those that a partial plan lacked. A named car is named again."""
    job, arrived = job_of(plan), delivered(plan)
    parts = {}
    for share in job.shares:
        to = share.to
        lacking, named = Counter(dict(enumerate(share.quantities))), []
        for car, place in arrived.get(to, ()):
            lacking[job.line_of[car.type]] -= place not in stayed
            if place in stayed and car.take and car.id:
                named.append(car.id)
        quantities = {job.lines[at].name: count for at, count in lacking.items() if count > 0}
        if quantities:
            parts["" if to == job.rules.collect_track else to] = Order(quantities, named)
    return Order.by_destination(parts)
