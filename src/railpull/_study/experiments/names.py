"""What the statistics call the paper's rules, scenarios and optimum."""

RULES = {"naive": "Naive", "lbh": "LBH", "wlbh": "WLBH"}


def name_of_least(proved: bool) -> str:
    return "optimum" if proved else "best plan found"


def place(scenario: str) -> str:
    return "your yard" if scenario == "own" else f"the {scenario} scenario"


def label(scenario: str) -> str:
    return "your yard" if scenario == "own" else scenario
