from collections import Counter
from itertools import chain, groupby

import pytest

from railpull._generate.scenarios import SCENARIOS, generate, type_shares


def row(scenario="default", **options):
    return list(chain(*generate(scenario, **options)[0]))


def runs(cars):
    return len(list(groupby(cars)))


def test_the_shares_meet_what_the_paper_says_of_them():
    shares = type_shares()
    facts = len(shares), sum(shares), shares[0], sum(shares[:5]), sum(shares[10:])
    assert facts == pytest.approx((50, 1, 0.3, 0.9, 0.04), abs=1e-3)


def test_scenarios_share_their_cars_and_their_order():
    assert len({tuple(sorted(row(scenario, seed=4))) for scenario in SCENARIOS}) == 1
    assert len({str(generate(scenario, seed=4)[1]) for scenario in SCENARIOS}) == 1


def test_the_seed_decides_the_yard():
    assert generate(seed=1) == generate(seed=1) != generate(seed=2)


def test_the_yard_has_the_size_asked_for_and_can_meet_its_order():
    tracks, order = generate(tracks=4, cars_per_track=7, order_size=20)
    assert list(map(len, tracks)) == [7] * 4
    assert sum(order.values()) == 20
    assert Counter(order) <= Counter(chain(*tracks))


def test_gamma_moves_a_yard_from_random_to_sorted():
    assert runs(row(gamma=0)) == pytest.approx(runs(row("random")), rel=0.1)
    assert runs(row(gamma=1)) == runs(row("sorted")) == len(set(row()))
    assert runs(row(gamma=1)) < runs(row()) < runs(row(gamma=0.5)) < runs(row(gamma=0))
