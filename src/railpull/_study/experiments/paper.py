"""The paper's names, and the figures that it prints. Those stand beside results, and enter none.

Jaehn, Otto and Seifried, "Shunting operations at flat yards: Retrieving freight railcars from
storage tracks", working paper, May 2016.
"""

from typing import Any

RULES = {"naive": "Naive", "lbh": "LBH", "wlbh": "WLBH"}
INSTANCES = 100


def _line(cost: float, blocks: float, naive: int, lbh: int, wlbh: int) -> dict[str, Any]:
    gaps = {"naive": naive, "lbh": lbh, "wlbh": wlbh}
    return {"cost": cost, "blocks": blocks, "gap_percent": gaps}


TABLE_1 = {
    "default": {**_line(6.75, 5.02, 129, 45, 30), "max": _line(12, 8, 400, 200, 200)},
    "random": {**_line(5.03, 3.67, 372, 64, 51), "max": _line(11, 7, 867, 200, 167)},
}

# Section 5.3, with the default scenario from Table 1.
PRESORTING = {
    "default": {"cost": 6.75, "quartiles": {"max": 12}, "gap_percent": {"wlbh": 30}},
    "sorted": {"gap_percent": {"wlbh": 16}},
}

# Section 5.4, by the ratio of block to head cost. For the lowest it only says "long tracks".
BEST_TRACKS: dict[float, int | str] = {1: "few", 1.5: 50, 2: 75, 3: 75, 4: 75, 5: 75}


def name_of_least(proved: bool) -> str:
    return "optimum" if proved else "best plan found"


def place(scenario: str) -> str:
    return "your yard" if scenario == "own" else f"the {scenario} scenario"


def label(scenario: str) -> str:
    return "your yard" if scenario == "own" else scenario
