"""Periods, characteristic values and load combination, against SciPy and simulation."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats
from scipy.special import ndtr, ndtri, ndtri_exp

from reliability_lib import distribution
from reliability_lib.models.eurocode import load_combination
from reliability_lib.models.eurocode.load_combination import TwoLoads

THETA = distribution("lognormal", 0.9, 0.25)
BOTH = TwoLoads(0.4, 0.26, 0.14, 10)


def gumbel(mean, sigma, intervals=1):
    """One interval's maximum, for a life whose maximum has this mean and deviation."""
    scale = sigma * math.sqrt(6) / math.pi
    return stats.gumbel_r(mean - scale * (np.euler_gamma + math.log(intervals)), scale)


@pytest.mark.parametrize("beta", [2, 4.7, 8])
def test_independent_years_and_identical_years(beta):
    years = np.array([1, 50, 1000])
    independent = ndtri_exp(years * np.log1p(-ndtr(-beta)))
    assert load_combination.index_over(years, beta) == approx(independent, abs=1e-9)
    assert load_combination.index_over(years, beta, 1) == approx(beta, abs=1e-9)


@pytest.mark.parametrize("lasting", [1e-4, 0.3, 0.5, 0.8, 0.9999])
def test_a_lasting_share_against_quadrature(lasting):
    def fails(u):
        each = ndtr(-(4 - math.sqrt(lasting) * u) / math.sqrt(1 - lasting))
        return math.exp(-u * u / 2) / math.sqrt(2 * math.pi) * (1 - (1 - each) ** 50)

    expected = integrate.quad(fails, -9, 9, points=[0, 3.9, 4, 4.1], epsabs=1e-13)[0]
    assert load_combination.index_over(50, 4, lasting) == approx(-ndtri(expected), abs=1e-7)


@pytest.mark.parametrize(
    ("cov", "intervals", "fractile"), [(0.2, 50, 0.98), (0.1, 1, 0.9), (1, 2, 0.999)]
)
def test_the_characteristic_value_is_the_products_fractile(cov, intervals, fractile):
    value = load_combination.characteristic(THETA, cov, intervals, fractile)
    theta = np.linspace(0.1, 6, 3001)
    below = np.trapezoid(THETA.pdf(theta) * gumbel(1, cov, intervals).cdf(value / theta), theta)
    assert below == approx(fractile, abs=1e-8)


def test_the_combination_factor_is_a_ratio_of_fractiles():
    expected = gumbel(1, 0.2, 7).ppf(ndtr(1.1)) / gumbel(1, 0.2).ppf(ndtr(2.7))
    assert load_combination.combination_factor(0.2, 7, 2.7, 1.1) == approx(expected)
    assert [load_combination.combination_factor(0.2, 1, x, x) for x in (0, 8)] == approx([1, 1])
    assert load_combination.combination_factor(0.9, 50, 2.7, 0) == 0


def test_the_parts_are_the_intervals_fractiles():
    first, second = BOTH.parts(1, -0.5)
    assert first == approx(0.4 * gumbel(1, 0.26, 10).ppf(ndtr(1)))
    assert second == approx(0.6 * gumbel(1, 0.14, 10).ppf(ndtr(-0.5)))


@pytest.mark.parametrize("share", [0.25, 0.45])  # a different load leads in each
def test_the_three_rules_against_simulated_lives(share):
    random, shape = np.random.default_rng(3), (60_000, 10)
    first = share * gumbel(1, 0.26, 10).rvs(shape, random)
    second = (1 - share) * gumbel(1, 0.14, 10).rvs(shape, random)
    total, lives = first + second, np.arange(shape[0])
    counted = {
        "exact": (total.max(1) > 1.05).mean(),
        "both maxima": (first.max(1) + second.max(1) > 1.05).mean(),
        "Turkstra": max((total[lives, x.argmax(1)] > 1.05).mean() for x in (first, second)),
    }
    both = TwoLoads(share, 0.26, 0.14, 10)
    for rule, expected in counted.items():
        assert both.exceedance(1.05, rule) == approx(expected, abs=4 * math.sqrt(expected / 6e4))
    assert both.exceedance(-5) == approx(1) and both.exceedance(1.05) > counted["Turkstra"]


@pytest.mark.parametrize("index", [0, 2.66, 6])
def test_the_design_value_against_a_convolution(index):
    first, second = gumbel(0.4, 0.4 * 0.26, 10), gumbel(0.6, 0.6 * 0.14, 10)
    level, x = BOTH.design_value(index), np.linspace(-0.5, 4, 4001)
    once = np.trapezoid(first.pdf(x) * second.sf(level - x), x)
    assert -math.expm1(10 * math.log1p(-once)) == approx(ndtr(-index), rel=1e-6, abs=0)
    psi = BOTH.needed_factor(index)
    a, b = 0.4 * gumbel(1, 0.26).isf(ndtr(-index)), 0.6 * gumbel(1, 0.14).isf(ndtr(-index))
    assert max(a + psi * b, psi * a + b) == approx(level)


def test_in_one_interval_the_rules_are_the_same():
    one = TwoLoads(0.5, 0.3, 0.2, 1)
    values = [one.design_value(3, rule) for rule in ("Turkstra", "both maxima")]
    assert values == approx([one.design_value(3)] * 2)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (load_combination.index_over, (0.99, 4), "periods"),
        (load_combination.index_over, (1001, 4), "periods"),
        (load_combination.index_over, (2, 1.99), "beta"),
        (load_combination.index_over, (2, 8.01), "beta"),
        (load_combination.index_over, (2, 4, 1.01), "lasting"),
        (load_combination.index_over, (2, 4, -0.01), "lasting"),
        (load_combination.characteristic, (THETA, 0.2, 0.99, 0.98), "intervals"),
        (load_combination.characteristic, (THETA, 0.099, 50, 0.98), "cov"),
        (load_combination.characteristic, (THETA, 1.01, 50, 0.98), "cov"),
        (load_combination.characteristic, (THETA, 0.2, 50, 0.89), "fractile"),
        (load_combination.characteristic, (THETA, 0.2, 50, 1), "fractile"),
        (
            load_combination.characteristic,
            (distribution("normal", 1, 0.1), 0.2, 50, 0.98),
            "lognormal",
        ),
        (
            load_combination.characteristic,
            (distribution("lognormal", 1, 0.51), 0.2, 50, 0.98),
            "at most",
        ),
        (load_combination.characteristic, (THETA, 1, 1000, 0.9), "negative"),
        (load_combination.combination_factor, (0, 5, 2, 1), "cov"),
        (load_combination.combination_factor, (0.2, 0.99, 2, 1), "intervals"),
        (load_combination.combination_factor, (0.2, 5, 8.01, 1), "leading"),
        (load_combination.combination_factor, (0.2, 5, 2, 2.01), "other"),
        (load_combination.combination_factor, (0.2, 5, 2, -0.01), "other"),
        (TwoLoads, (1, 0.2, 0.2, 5), "share"),
        (TwoLoads, (0.5, 1, 0.2, 5), "v_1"),
        (TwoLoads, (0.5, 0.2, 1, 5), "v_2"),
        (TwoLoads, (0.5, 0.2, 0.2, 0), "intervals"),
        (TwoLoads, (0.5, 0.2, 0.2, 1001), "intervals"),
        (BOTH.parts, (0, math.nan), "u_2"),
        (BOTH.exceedance, (1, "worst"), "rule"),
        (BOTH.exceedance, (math.nan,), "level"),
        (BOTH.design_value, (6.01,), "index"),
        (BOTH.design_value, (-0.01,), "index"),
    ],
)
def test_refusals(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
