"""How bad a rule of thumb can be: Properties 3 to 5 of the paper."""

from railpull._model.rules import Costs


def guarantee(rule: str, cars: int, costs: Costs) -> float | None:
    """Returns the most that `rule` can cost for an order of `cars`, as a multiple of the optimum.

    The result is None for a method that is no rule of thumb, an empty order, free blocks at the
    head, or a depth cost. The bounds are for the paper's problem, so the caller must not apply them
    under yard rules that change a block's price or force cars together.
    """
    blocks = {"naive": cars, "lbh": (cars + 2) / 4, "wlbh": (cars + 1) / 3}.get(rule)
    if blocks is None or cars < 1 or costs.head == 0 or costs.depth:
        return None
    # The formulas assume two cars or more. A single car can still be taken from the wrong place.
    return max(blocks, 1) * costs.block / costs.head
