"""The predictive distribution, against Student's t and against simulated laboratories."""

import math
import runpy

import numpy as np
import pytest
from scipy import stats

from reliability_lib import FAMILIES, distribution, failure_probability
from reliability_lib.models.own_data.predictive import (
    Predictive,
    failure,
    fractile_factor,
    predictive,
    required_factor,
)
from reliability_lib.models.sugiyama import PAIRS
from reliability_lib.paths import ROOT

WIDE = Predictive("normal", 5, 1, 0.3)  # so few values that the next may well be negative


def student(n, mean, s):
    return stats.t(n - 1, mean, s * math.sqrt(1 + 1 / n))


def test_the_fractile_factor_has_its_closed_forms():
    assert fractile_factor(2, 0.25) == pytest.approx(math.sqrt(1.5))  # Cauchy's quartile is 1
    known = fractile_factor(1, stats.norm.cdf(-2), scatter_known=True)
    assert known == pytest.approx(2 * math.sqrt(2))
    assert fractile_factor(math.inf, stats.norm.cdf(-2)) == pytest.approx(2)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fractile_factor(1, 0.05), "size"),
        (lambda: fractile_factor(0, 0.05, scatter_known=True), "size"),
        (lambda: fractile_factor(5, 1), "tail"),
        (lambda: predictive("normal", [1, 2]), "at least 3"),
        (lambda: predictive("normal", [2, 2, 2]), "not all the same"),
        (lambda: predictive("weibull", [0, 1, 2]), "values"),
        (lambda: predictive("beta", [1, 2, 3]), "family"),
        (lambda: WIDE.ppf(1e-16), "probability"),
        (lambda: WIDE.isf(1), "probability"),
        (lambda: WIDE.ppf(1), "probability"),
        (lambda: WIDE.posterior(0), "count"),
        (lambda: failure(WIDE, WIDE, 0), "factor"),
        (lambda: required_factor(WIDE, WIDE, 1), "target must"),
        (lambda: required_factor(WIDE, WIDE, 1e-5), "negative with probability 1.9e-02"),
        (lambda: required_factor(Predictive("weibull", 3, 0, 1), WIDE, 1e-9), "too uncertain"),
    ],
)
def test_refusals_name_their_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize("n", [3, 10, 3000])
def test_the_normal_and_the_lognormal_predict_by_students_t(n):
    y = np.random.default_rng(0).normal(0, 0.1, n)
    exact, tails = student(n, y.mean(), y.std(ddof=1)), np.array([1e-12, 1e-5, 0.3])
    normal, lognormal = predictive("normal", y), predictive("lognormal", np.exp(y))
    assert normal.cdf(exact.ppf(tails)) == pytest.approx(tails, rel=0.004, abs=0)
    assert exact.sf(normal.isf(tails)) == pytest.approx(tails, rel=0.004, abs=0)
    assert exact.cdf(np.log(lognormal.ppf(tails[1:]))) == pytest.approx(tails[1:], rel=0.004)
    assert lognormal.sf(np.exp(exact.isf(0.01))) == pytest.approx(0.01, rel=0.004)
    assert lognormal.cdf(-1) < 1e-7


@pytest.mark.parametrize(("n", "far"), [(3, 0.01), (5, 0.003), (20, 1e-4)])
def test_laboratories_that_predict_a_gumbel_keep_their_promise(n, far):
    z = np.random.default_rng(1).gumbel(size=(60_000, n))
    m, s = z.mean(axis=1), z.std(axis=1, ddof=1)
    largest, smallest = (Predictive(family, n, 0, 1) for family in ("gumbel_max", "gumbel_min"))
    for tail, error in ((0.5, 0.01), (0.05, 0.025), (far, 0.08)):
        above = stats.gumbel_r.sf(m + s * largest.isf(tail)).mean()
        assert above == pytest.approx(tail, rel=error)
        assert smallest.ppf(tail) == pytest.approx(-largest.isf(tail))
    assert stats.gumbel_r.cdf(m + s * largest.ppf(0.02)).mean() == pytest.approx(0.02, rel=0.05)


def test_the_far_tail_of_few_values_falls_as_a_power():
    few = Predictive("gumbel_max", 5, 0, 1)  # s is below ε with a chance in proportion to ε⁴
    assert few.isf(1e-14) / few.isf(1e-10) == pytest.approx(10, rel=0.01)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_very_large_sample_predicts_its_own_population(family):
    truth = distribution(family, 5, 0.1)
    ours = predictive(family, truth.ppf((np.arange(20_000) + 0.5) / 20_000))
    assert [ours.ppf(1e-3), ours.isf(1e-3)] == pytest.approx(truth.ppf([1e-3, 0.999]), rel=0.004)


@pytest.mark.parametrize(("n", "count"), [(5, 20_000), (1600, 1500)])
def test_the_normal_posterior_is_chi_squared_and_students_t(n, count):
    drawn = Predictive("normal", n, 10, 2).posterior(count)
    variances, means = (n - 1) * (2 / drawn.deviation.ravel()) ** 2, drawn.mean.ravel()
    assert stats.kstest(variances, stats.chi2(n - 1).cdf).pvalue > 0.001
    assert stats.kstest(means, stats.t(n - 1, 10, 2 / n**0.5).cdf).pvalue > 0.001


@pytest.mark.parametrize("family", ["frechet", "weibull"])
def test_the_posterior_averages_to_the_predictive(family):
    ours = Predictive(family, 5, 0.3, 0.2)
    for q in (0.1, 0.5, 0.9):
        assert ours.posterior(10_000).cdf(ours.ppf(q)).mean() == pytest.approx(q, abs=0.008)


@pytest.mark.parametrize(
    ("s_R", "s_S", "factor"), [(0.05, 0.3, 3), (0.1, 1e-4, 2), (0.1, 0.1, 0.8), (0.1, 0.1, 1.05)]
)
def test_the_failure_sum_and_its_inverse_match_the_integral(s_R, s_S, factor):
    R, S = Predictive("normal", 10, 1, s_R), Predictive("normal", 20, 1, s_S)
    exact = failure_probability(student(10, factor, factor * s_R), student(20, 1, s_S))
    assert failure(R, S, factor) == pytest.approx(exact, rel=0.005)
    assert failure(R, S, [[factor], [1]]) == pytest.approx([exact, failure(R, S)], rel=0.005)
    in_other_units = Predictive("normal", 20, 1e40, 1e40 * s_S)
    assert required_factor(R, in_other_units, exact) == pytest.approx(1e40 * factor, rel=0.002)


@pytest.fixture(scope="module")
def simulations():
    return runpy.run_path(ROOT / "benchmarks" / "samples.py")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sizes", "exact_fit", "stated"),
    [((20, 33), True, 5), ((20, 33), False, 0.9), ((10, 10), True, 40), ((10, 10), False, 0.8)],
)
def test_the_mean_true_probabilities_that_the_lesson_states(simulations, sizes, exact_fit, stated):
    mean, error, _ = simulations["reference_mean"](sizes, 1e-5, exact_fit)
    assert mean == pytest.approx(stated, rel=0.125) and error < 0.06 * stated  # stated to 1 digit


@pytest.mark.slow
@pytest.mark.parametrize("pair", PAIRS, ids="-".join)
def test_ten_values_a_side_keep_every_pair_within_its_target(simulations, pair):
    mean, _, made = simulations["mean_true"](pair, (0.06, 0.3), (10, 10), 1e-3, 300)
    assert made > 0.95 and 0.2 < mean < 1.5
