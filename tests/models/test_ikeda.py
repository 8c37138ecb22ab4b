"""`reliability_lib.ikeda` against closed forms, SciPy's distributions and plain quadrature."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats
from scipy.special import log_ndtr

from reliability_lib import distribution, ikeda


def scipy_twin(family, mean, cov):
    if family == "normal":
        return stats.norm(mean, mean * cov)
    return stats.lognorm(math.sqrt(math.log(1 + cov**2)), scale=mean / math.sqrt(1 + cov**2))


def failure_integral(strength, load):
    """P(load > strength), by the trapezoid rule over the load's normal score."""
    t = np.linspace(-8, 8, 1601)
    x = np.where(t > 0, load.isf(stats.norm.sf(t)), load.ppf(stats.norm.cdf(t)))
    return integrate.trapezoid(stats.norm.pdf(t) * strength.cdf(x), t)


@pytest.mark.parametrize("family", ["normal", "lognormal"])
@pytest.mark.parametrize(("v_L", "v_S", "beta"), [(0.2, 0.1, 4.2), (0.05, 0.3, 2), (0.9, 0.02, 3)])
def test_the_factor_achieves_its_target(family, v_L, v_S, beta):
    factor = ikeda.central_safety_factor(v_L, v_S, beta, family)
    mu = failure_integral(scipy_twin(family, factor, v_S), scipy_twin(family, 1, v_L))
    assert mu == approx(stats.norm.sf(beta), rel=1e-6)
    assert ikeda.reliability_index(factor, v_L, v_S, family) == approx(beta)


def test_the_family_is_normal_unless_named():
    assert ikeda.reliability_index([0.5, 1, 2], 0.3, 0.2) == approx([-0.5 / 0.1**0.5, 0, 2])
    assert ikeda.central_safety_factor(0.3, 0.2, 2) == approx(2)


def test_with_one_variable_fixed_the_factor_is_a_fractile_of_the_other():
    assert ikeda.central_safety_factor(0.2, 0, 3) == approx(1 + 3 * 0.2)
    assert ikeda.central_safety_factor(0, 0.2, 3) == approx(1 / (1 - 3 * 0.2))


def test_an_even_chance_needs_equal_medians():
    assert ikeda.central_safety_factor(0.3, 0.1, 0) == 1
    factor = ikeda.central_safety_factor(0.3, 0.1, 0, "lognormal")
    load = scipy_twin("lognormal", 1, 0.3)
    assert scipy_twin("lognormal", factor, 0.1).median() == approx(load.median())


def test_the_chart_is_the_larger_root_of_the_squared_formula_for_the_index():
    V_L, V_S = np.array([0, 0.84, 8]), np.array([0, 0.42, 0.999])
    roots = [[np.roots([1 - s * s, -2, 1 - x * x]).real.max() for s in V_S] for x in V_L]
    assert ikeda.chart_factor(V_L[:, None], V_S) == approx(np.array(roots))


def test_the_design_factor_is_nominal_strength_over_nominal_load():
    mean_strength, mean_load, strength, load = 300, 400, 240, 560
    found = ikeda.design_safety_factor(
        mean_strength / mean_load, load / mean_load, strength / mean_strength
    )
    assert found == approx(strength / load)


@pytest.mark.parametrize(
    ("strength", "load", "threshold", "probability"),
    [
        (stats.norm(5, 0.5), stats.norm(2, 0.5), 3.5, stats.norm.sf(3) ** 2),
        (stats.norm(5.1, 0.5), stats.norm(2.1 + 1e-13, 0.5), 3.6, stats.norm.sf(3) ** 2),
        (stats.norm(1, 1), stats.norm(-1.3, 1), -0.15, stats.norm.sf(1.15) ** 2),
        (stats.norm(0, 1), stats.norm(4.4, 1), 2.2, stats.norm.cdf(2.2) ** 2),
        (stats.norm(40.6, 1), stats.norm(0, 1), 20.3, stats.norm.sf(20.3) ** 2),
        (stats.uniform(0.5, 1), stats.uniform(0, 1), 0.75, 1 / 16),
        (stats.uniform(0.999, 1), stats.uniform(0, 1), 0.9995, 0.0005**2),
        (stats.expon(), stats.expon(scale=2), math.log(3), 2 / 3**1.5),
    ],
)
def test_freudenthals_product_where_it_has_a_closed_form(strength, load, threshold, probability):
    found = ikeda.freudenthal_probability(strength, load)
    assert found.threshold == approx(threshold, abs=1e-6)
    assert found.probability == approx(probability, rel=1e-9, abs=0)


def test_freudenthals_product_does_not_depend_on_where_zero_is():
    found = ikeda.freudenthal_probability(stats.norm(1e9 + 5.3, 1), stats.norm(1e9, 1))
    assert found.probability == approx(stats.norm.sf(2.65) ** 2, rel=1e-5)


def test_freudenthals_product_where_the_ranges_do_not_meet():
    low, high = stats.uniform(0, 1), stats.uniform(2, 1)
    assert ikeda.freudenthal_probability(high, low).probability == 0
    assert ikeda.freudenthal_probability(low, high).probability == 1


def test_freudenthals_product_against_a_fine_search():
    random = np.random.default_rng(1)
    for factor, v_L, v_S in np.exp(random.uniform(np.log([1, 0.02, 0.02]), [1, 0, -0.5], (12, 3))):
        strength, load = distribution("normal", factor, v_S), distribution("normal", 1, v_L)
        u = np.linspace(0, 4, 20_001)
        logs = log_ndtr((1 - u) / v_L) + log_ndtr((u / factor - 1) / v_S)
        found = ikeda.freudenthal_probability(strength, load)
        assert found.threshold == approx(u[logs.argmax()], abs=2e-4)
        assert math.log(found.probability) == approx(logs.max(), abs=1e-4)


@pytest.mark.parametrize("k", [0, -0.48, 1.63])
def test_the_gram_charlier_curve_has_the_moments_that_it_was_given(k):
    t = np.linspace(-12, 12, 481)
    moments = [integrate.trapezoid(t**n * ikeda.gram_charlier_curve(t, k), t) for n in range(5)]
    assert moments == approx([1, 0, 1, k, 3], abs=1e-10)


def test_the_margins_skewness_is_that_of_a_difference_of_gammas():
    load, strength = stats.gamma(25, scale=0.04), stats.gamma(100, scale=0.015)
    raw = [
        sum(
            math.comb(n, i) * load.moment(n - i) * (-1) ** i * strength.moment(i)
            for i in range(n + 1)
        )
        for n in (1, 2, 3)
    ]
    third = raw[2] - 3 * raw[0] * raw[1] + 2 * raw[0] ** 3
    expected = third / (raw[1] - raw[0] ** 2) ** 1.5
    assert ikeda.margin_skewness(1.5, 0.2, 0.1, 0.4, 0.2) == approx(expected)
    assert ikeda.margin_skewness(0.5, 0, 0.1, 0.4, 0.2) == approx(-0.2)


@pytest.mark.parametrize(("factor", "k_L", "k_S"), [(1.6, 0.5, 0), (2, 0, -0.3), (0.7, 0, 0.3)])
def test_the_series_is_the_failure_integral_when_one_variable_is_skewed(factor, k_L, k_S):
    t = np.linspace(-10, 10, 401)
    if k_S:
        fails = stats.norm.sf(factor * (1 + 0.1 * t), 1, 0.2)
    else:
        fails = stats.norm.cdf(1 + 0.2 * t, factor, 0.1 * factor)
    mu = integrate.trapezoid(ikeda.gram_charlier_curve(t, k_L or k_S) * fails, t)
    assert ikeda.gram_charlier_probability(factor, 0.2, 0.1, k_L, k_S) == approx(mu, rel=1e-9)


def test_the_series_may_round_to_0_or_to_1():
    assert ikeda.gram_charlier_probability(3, 0.01, 0.01, 0, 0) == 0
    assert ikeda.gram_charlier_probability(0.5, 0.01, 0.01, 0, 0) == 1


def test_the_lognormal_parameters_give_back_the_moments():
    median, sigma = ikeda.lognormal_parameters(30, 4)
    twin = stats.lognorm(sigma * np.log(10), scale=median)
    assert (twin.mean(), twin.std()) == approx((30, 4))


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (ikeda.freudenthal_probability, (2, stats.norm()), "^strength must be a continuous"),
        (ikeda.freudenthal_probability, (stats.norm(), 2), "^load must be a continuous"),
        (ikeda.reliability_index, (0, 0.2, 0.1), "^factor must be"),
        (ikeda.reliability_index, (2, 0, 0), "both 0"),
        (ikeda.reliability_index, (2, 0.2, -0.1), "^v_S must be"),
        (ikeda.reliability_index, (2, 0.2, 0.1, "gumbel"), "^family must be"),
        (ikeda.chart_factor, (-0.1, 0.5), "^V_L must be"),
        (ikeda.chart_factor, (0.5, -0.1), "^V_S must be"),
        (ikeda.chart_factor, (0.5, [0.5, 1.25]), "not 1.25: no finite safety factor"),
        (ikeda.central_safety_factor, (0.2, 0.25, 4), "no finite safety factor"),
        (ikeda.central_safety_factor, (-0.2, 0.1, 4), "^v_L must be"),
        (ikeda.central_safety_factor, (0.2, 0.1, -1), "^beta must be"),
        (ikeda.central_safety_factor, (0.2, 0.1, 4, "gumbel"), "^family must be"),
        (ikeda.design_safety_factor, (0, 1, 1), "^central must be"),
        (ikeda.design_safety_factor, (2, 0, 1), "^load_bias must be"),
        (ikeda.design_safety_factor, (2, 1, 0), "^strength_bias must be"),
        (ikeda.gram_charlier_curve, (math.nan, 0), "^t must be"),
        (ikeda.gram_charlier_curve, (0, math.inf), "^skewness must be"),
        (ikeda.margin_skewness, (0, 0.2, 0.1, 0, 0), "^factor must be"),
        (ikeda.margin_skewness, (2, 0.2, 0.1, math.nan, 0), "^k_L must be"),
        (ikeda.margin_skewness, (2, 0.2, 0.1, 0, math.nan), "^k_S must be"),
        (ikeda.gram_charlier_probability, (2, 0.2, 0.1, 0, 1.63), "C = 3.54.*density is negative"),
        (ikeda.gram_charlier_probability, (0.4, 0.2, 0.1, 1.63, 0), "density is negative"),
        (ikeda.lognormal_parameters, (0, 1), "^mean must be"),
        (ikeda.lognormal_parameters, (1, 0), "^deviation must be"),
    ],
)
def test_impossible_input_is_named(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
