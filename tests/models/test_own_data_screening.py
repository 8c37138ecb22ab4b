"""The screening's statistics against SciPy, its thresholds, and its false alarms."""

import numpy as np
import pytest
from scipy import stats

from reliability_lib import distribution
from reliability_lib.models.own_data import screening
from reliability_lib.models.own_data.predictive import predictive

CLEAN = np.random.default_rng(0).gumbel(30, 3, 30)


def test_outliers_are_found_at_both_ends_and_do_not_hide_each_other():
    assert screening.outliers(CLEAN) == []
    assert screening.outliers(np.append(CLEAN, 300)) == [30]
    assert screening.outliers(np.append([3], CLEAN)) == [0]
    assert screening.outliers(np.append(CLEAN, [3000] * 5)) == [30, 31, 32, 33, 34]
    assert screening.outliers(np.append(CLEAN, [3000] * 6)) == []  # then it is a second population
    assert screening.outliers(np.array([30, 31, 32, 29, 3e4])) == [4]


@pytest.mark.parametrize(
    ("count", "power", "chance"), [(1, 1, 0.005), (2, 1, 0.005), (1, -1, 0.001)]
)
def test_an_outlier_begins_at_the_stated_chance(count, power, chance):
    edge = predictive("frechet", CLEAN).isf(chance / count / (30 + count))
    found = [
        screening.outliers(np.append(CLEAN, [x * edge] * count) ** power) for x in (0.99, 1.01)
    ]
    assert found == [[], list(range(30, 30 + count))]


def test_coarsely_rounded_values_are_no_outliers():
    values = [100.0] * 30 + [101]
    assert screening.outliers(np.array([*values, 126])) == []
    assert screening.outliers(np.array([*values, 127])) == [31]
    assert screening.outliers(np.array([5.0] * 9 + [9])) == []


def test_moving_the_scatter_means_five_per_cent_of_the_cov():
    for extra in np.linspace(38, 48, 21):
        values = np.append(CLEAN, extra)
        moved = 1 - stats.variation(CLEAN, ddof=1) / stats.variation(values, ddof=1)
        assert screening.moves_the_scatter(values, [30]) == (moved > 0.05)


@pytest.mark.parametrize("n", [8, 25, 200])
def test_a_trend_is_spearmans_correlation_when_strong_and_beyond_chance(n):
    generator, verdicts = np.random.default_rng(1), set()
    for rise in np.linspace(-1, 1, 60) * (3 + 300 / n**1.5):
        values = generator.normal(np.linspace(0, rise, n))
        r, p = stats.spearmanr(np.arange(n), values)
        verdicts.add(doubted := abs(r) > 0.4 and p < 0.001)
        assert screening.trend(values) == (pytest.approx(r) if doubted else None)
    assert verdicts == {True, False}


@pytest.mark.parametrize("n", [20, 200])
def test_dependence_is_the_rank_von_neumann_ratio(n):
    generator, verdicts = np.random.default_rng(2), set()
    for wave in np.linspace(0, 4, 60):
        values = generator.normal(wave * np.sin(np.linspace(0, 7, n)))
        ranks = values.argsort().argsort()
        r = 1 - 6 * (np.diff(ranks) ** 2).sum() / (n**3 - n)
        chance = stats.beta(n / 2, n / 2, -1, 2).sf(r)
        verdicts.add(doubted := r > 0.4 and chance < 0.001)
        assert screening.dependence(values) == (pytest.approx(r) if doubted else None)
    assert verdicts == {True, False}


def test_fewer_than_eight_values_may_be_in_order_by_chance():
    for test in (screening.trend, screening.dependence):
        assert test(np.arange(7.0)) is None and test(np.arange(8.0)) > 0.9


def test_a_sorted_sample_is_told_from_a_curve():
    assert screening.is_sorted(np.array([1, 2, 2, 3])) and screening.is_sorted(np.array([3, 2, 2]))
    assert not screening.is_sorted(np.array([1, 2, 1.5]))
    curve = np.sqrt(np.arange(1.0, 60))
    assert screening.is_ramp(curve) and screening.is_ramp(curve[::-1])
    assert screening.is_ramp(np.linspace(1, 4, 10)) and not screening.is_ramp(np.linspace(1, 4, 9))
    assert not screening.is_ramp(np.linspace(1, 3.9, 50))  # it does not start near zero
    for seed in range(30):
        values = np.sort(np.random.default_rng(seed).weibull(1.5, 80))
        assert not screening.is_ramp(values) and not screening.is_ramp(values.round(1))


@pytest.mark.parametrize(("unevenness", "smooth"), [(0.40, True), (0.42, False)])
def test_a_curve_begins_at_a_chance_of_one_in_a_thousand(unevenness, smooth):
    gaps = np.resize([1 + unevenness, 1 - unevenness], 101)  # the edge is 0.5 − 3.09/√1200
    assert screening.is_ramp(np.cumsum([1, *gaps])) is smooth


@pytest.mark.slow
@pytest.mark.parametrize(("family", "cov"), [("frechet", 1), ("lognormal", 1), ("weibull", 0.1)])
def test_clean_samples_seldom_trip_it(family, cov):
    tests = screening.outliers, screening.trend, screening.dependence
    samples = distribution(family, 1, cov).rvs((1000, 30), 0)
    assert np.mean([any(test(values) for test in tests) for values in samples]) < 0.02
