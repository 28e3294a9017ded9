import math
import random
import statistics

import pytest

from railpull._study.estimates import Estimate, change, estimate, spreads, t_quantile
from railpull._study.wording import figure


@pytest.mark.parametrize(
    ("degrees", "tabled"), [(1, 12.706), (2, 4.303), (9, 2.262), (99, 1.984), (99_999, 1.960)]
)
def test_quantiles_match_the_tables(degrees, tabled):
    assert t_quantile(degrees) == pytest.approx(tabled, abs=1e-3)


def test_intervals_hold_the_true_mean_and_variance_about_95_times_in_100():
    rng = random.Random(0)
    dice = [rng.choices(range(1, 7), k=100) for _ in range(1000)]
    for samples, truth in ((dice, 3.5), (map(spreads, dice), 35 / 12)):
        hits = sum(abs(found.mean - truth) <= found.margin for found in map(estimate, samples))
        assert 930 <= hits <= 970


def test_spreads_average_to_the_sample_variance():
    values = [4, 7, 7, 12]
    assert estimate(spreads(values)).mean == pytest.approx(statistics.variance(values))


def test_pairing_finds_a_small_change_among_very_different_yards():
    assert change([1, 50, 900], [2, 51, 901]) == Estimate(1, 0)
    assert change([2, 51, 901], [1, 50, 900]).sign == -1
    assert change([1, 2, 3], [3, 1, 3]).sign == 0


def test_one_value_gives_no_interval_and_no_verdict():
    alone = estimate([5])
    assert (alone.mean, math.isnan(alone.margin), alone.sign) == (5, True, 0)


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (Estimate(6.754, 0.351), "", "6.75 ± 0.35"),
        (Estimate(1300.4, 12.6), "EUR", "1,300 ± 13 EUR"),
        (Estimate(0.00123, 0.0004), "", "0.0012 ± 0.0004"),
        (Estimate(-0.001, 0.5), "", "0.00 ± 0.50"),
        (Estimate(math.nan, math.nan), "%", "n/a"),
        (100, "%", "100%"),
        (10, "", "10"),
    ],
)
def test_numbers_are_written_to_about_three_digits(value, unit, text):
    assert figure(value, unit) == text
