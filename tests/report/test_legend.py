from railpull import Yard
from railpull._report.legend import legend


def looks(kinds, order=()):
    keys = legend(Yard.from_types([kinds]), order)
    return {kind: (key.code, key.tint) for kind, key in keys.items()}


def test_no_two_types_share_a_code():
    kinds = ["Eanos", "Eaos", "Ea", "?", "敞车", "敞", "+++", *(f"Type {n}" for n in range(200))]
    assert len({code for code, _ in looks(kinds).values()} - {"?"}) == len(kinds)


def test_a_type_keeps_its_looks_when_another_becomes_commoner():
    assert looks(["Eanos"] * 3 + ["Eaos"] * 2) == looks(["Eanos"] * 2 + ["Eaos"] * 3)


def test_a_tint_does_not_depend_on_the_other_types():
    assert looks(["Res"])["Res"][1] == looks(["Res", *["Rs", "Eanos"] * 50])["Res"][1]


def test_remembered_types_keep_distinct_looks_whatever_comes_and_goes():
    order = ["Eaos", "Eanos", "Res"]
    before, after = looks(order, order), looks(["Eamos"] * 99 + ["Eanos"], [*order, "Eamos"])
    assert before.items() <= after.items()
    assert len({tint for _, tint in after.values()}) == 4
