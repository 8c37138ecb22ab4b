import math

import numpy as np
import pytest
from references import SYSTEMS, normal, normal_mean, search_once, standard
from scipy import stats
from scipy.special import ndtr

from reliability_lib import (
    ConvergenceError,
    crude_sampling,
    distribution,
    failure_probability,
    importance_sampling,
)
from reliability_lib.methods.sampling import proportion

both = pytest.mark.parametrize("sample", [crude_sampling, importance_sampling])
PAIR = {"R": distribution("weibull", 1.6, 0.15), "S": distribution("gumbel_max", 1, 0.25)}


def margin(R, S):
    return R - S


@pytest.mark.slow
@both
def test_the_interval_covers_the_truth_as_often_as_it_claims(sample):
    truth = failure_probability(PAIR["R"], PAIR["S"])
    hits = sum(truth in sample(margin, PAIR, 2000, seed=s, confidence=0.9) for s in range(300))
    assert 255 <= hits <= 288  # 270 expected, with a standard deviation of 5.2


@both
def test_a_seed_fixes_the_answer_however_g_is_written(sample):
    first = sample(margin, PAIR, 500, seed=4)
    assert sample(lambda R, S: math.log(R / S), PAIR, 500, seed=4).failures == first.failures
    assert sample(lambda R, S: R - np.max(S), PAIR, 500, seed=4).failures == first.failures
    assert sample(margin, PAIR, 500, seed=5) != first


def test_importance_sampling_reaches_the_far_tail():
    estimate = importance_sampling(lambda x: 10 - x, {"x": stats.norm()}, 250_000)
    assert estimate.pf == pytest.approx(stats.norm.sf(10), rel=0.02, abs=0)


def test_no_failures_still_bound_the_probability():
    estimate = crude_sampling(lambda x: 10 - x, {"x": stats.norm()}, 1000)
    assert (estimate.pf, estimate.low) == (0, 0)
    assert estimate.high == pytest.approx(1 - 0.025 ** (1 / 1000))


def test_an_undefined_g_and_too_few_samples_are_refused():
    with pytest.raises(ValueError, match="undefined at"):
        crude_sampling(lambda x: np.sqrt(x + 1), {"x": stats.norm()})
    with pytest.raises(ConvergenceError, match="raise samples"):
        importance_sampling(margin, PAIR, 5)
    with pytest.raises(ValueError, match="samples must be a whole number of at least 1"):
        crude_sampling(margin, PAIR, 0)


def test_a_proportion_has_the_exact_binomial_interval():
    for failures in (0, 3, 40):
        estimate = proportion(failures, 40, 0.9)
        exact = stats.binomtest(failures, 40).proportion_ci(0.9)
        assert (estimate.pf, estimate.low, estimate.high) == pytest.approx((failures / 40, *exact))
    estimate = proportion(3, 40)
    assert str(estimate) == "7.50e-02 (95 % interval 1.57e-02 to 2.04e-01)"
    assert estimate.low in estimate and estimate.high in estimate
    assert 0.01 not in estimate and 0.21 not in estimate
    with pytest.raises(ValueError, match="failures must be a whole number from 0 to 40"):
        proportion(41, 40)


def test_crude_sampling_counts_the_seeded_draws_across_blocks():
    draws = np.random.default_rng(0).standard_normal(250_000)
    estimate = crude_sampling(lambda x: 1 - x, standard("x"), 250_000)
    assert (estimate.failures, estimate.samples) == ((draws > 1).sum(), 250_000)
    usual = crude_sampling(lambda x: 1 - x, standard("x"))
    assert (usual.failures, usual.confidence) == ((draws[:100_000] > 1).sum(), 0.95)


def test_one_plane_gives_the_textbook_estimate_and_interval():
    x = 3 + np.random.default_rng(0).standard_normal(20_000)
    terms = (x > 3) * stats.norm.pdf(x) / stats.norm.pdf(x - 3)
    estimate = importance_sampling(lambda x: 3 - x, standard("x"))
    interval = stats.norm.interval(0.95, terms.mean(), stats.sem(terms))
    assert (estimate.pf, estimate.low, estimate.high) == pytest.approx((terms.mean(), *interval))
    assert estimate.failures == (x > 3).sum()


def test_where_the_medians_fail_it_is_crude_sampling():
    problem = (lambda x: x - 1, standard("x"), 1000)
    assert importance_sampling(*problem).pf == pytest.approx(crude_sampling(*problem).pf)
    with pytest.raises(ConvergenceError, match="1000 of 1000 samples failed"):
        importance_sampling(lambda x: x - 9, standard("x"), 1000)


@pytest.mark.parametrize("name", SYSTEMS)
def test_importance_sampling_counts_every_mode(name):
    g, variables, exact = SYSTEMS[name]
    estimate = importance_sampling(g, variables, confidence=0.999)
    assert exact in estimate
    assert estimate.high / estimate.low < 1.3


@pytest.mark.slow
@pytest.mark.parametrize("name", SYSTEMS)
def test_importance_sampling_covers_the_truth_in_90_of_100_seeds(name, monkeypatch):
    search_once(monkeypatch, "sampling")
    g, variables, exact = SYSTEMS[name]
    assert sum(exact in importance_sampling(g, variables, seed=s) for s in range(100)) >= 90


@pytest.mark.slow
def test_importance_sampling_covers_the_truth_where_the_design_point_is_at_a_jump(monkeypatch):
    def g(a, b, c):  # otbenchmark's RP77, in standard space
        return np.where(c <= 1, 6 + a / 2 - b - c, 4 + c - b)

    search_once(monkeypatch, "sampling")
    exact = stats.norm.expect(lambda c: ndtr((c - 6) / 1.25**0.5), ub=1, epsabs=0)
    exact += stats.norm.expect(lambda c: ndtr(-4 - c), lb=1, epsabs=0)
    variables = standard(*"abc")
    hits = sum(exact in importance_sampling(g, variables, seed=s) for s in range(1000))
    assert 930 <= hits <= 970  # 950 expected, with a standard deviation of 6.9


def scatter(estimate):
    """Return the COV of one weighted sample. Crude sampling's is about 1 / √pf."""
    error = (estimate.high - estimate.pf) / stats.norm.ppf((1 + estimate.confidence) / 2)
    return error / estimate.pf * math.sqrt(estimate.samples)


def plane_scatter(beta):
    """Return what `scatter` is for a plane, with samples drawn round its design point."""
    return math.sqrt(math.exp(beta**2) * ndtr(-2 * beta) / ndtr(-beta) ** 2 - 1)


@pytest.mark.parametrize(
    ("first", "second", "loss"),
    [(2, 1, 1.2), (0.5, 1, 1.05), (0.25, 0.45, 1.15), (0.1, 1, 1.3)],
)
def test_a_curved_surface_is_sampled_almost_as_efficiently_as_a_plane(first, second, loss):
    """`first` and `second` are 1 + βκ for the two principal curvatures."""
    turn = stats.ortho_group.rvs(3, random_state=0)

    def height(a, b):
        return 3 + (first - 1) / 6 * a * a + (second - 1) / 6 * b * b

    def g(x, y, z):
        a, b, c = turn @ np.array([x, y, z])
        return height(a, b) - c

    exact = normal_mean(lambda a: normal_mean(lambda b: ndtr(-height(a, b))))
    estimate = importance_sampling(g, standard(*"xyz"), 50_000, confidence=0.999)
    assert exact in estimate
    assert scatter(estimate) < loss * plane_scatter(3)


def test_a_slight_second_mode_takes_few_samples_from_the_first():
    modes = (lambda x, y: np.minimum(3 - x, 4 + y), standard(*"xy"))
    estimate = importance_sampling(*modes, 100_000, confidence=0.999)
    assert 1 - ndtr(3) * ndtr(4) in estimate
    assert scatter(estimate) < 1.1 * plane_scatter(3)


@pytest.mark.parametrize(
    ("g", "exact", "most"),
    [
        (lambda x, y: np.maximum(2 - x, 3 - y), ndtr(-2) * ndtr(-3), 4.8),
        (lambda x, y: np.maximum(0.5 - x, 1 - y), ndtr(-0.5) * ndtr(-1), 2.5),
        (lambda x, y: 25 - x * x - y * y, math.exp(-12.5), 3.6),
    ],
    ids=["a corner", "a corner near the origin", "a circle"],
)
def test_it_stays_efficient_where_a_design_point_says_little(g, exact, most):
    estimate = importance_sampling(g, standard(*"xy"), confidence=0.999)
    assert exact in estimate
    assert scatter(estimate) < most


@pytest.mark.parametrize("failures", [9, 10, 30, 31])
def test_an_interval_needs_ten_samples_that_fail_and_ten_that_do_not(failures):
    sizes = np.sort(np.abs(np.random.default_rng(0).standard_normal(40)))
    level = sizes[failures - 1 : failures + 1].mean()
    problem = (lambda x: abs(x) - level, standard("x"), 40)  # the median fails, so no draw is moved
    if 10 <= failures <= 30:
        assert importance_sampling(*problem).pf == pytest.approx(failures / 40)
    else:
        with pytest.raises(ConvergenceError, match=f"{failures} of 40 samples failed"):
            importance_sampling(*problem)


def test_a_corner_in_the_far_tail_keeps_the_width_of_its_interval():
    corner = (lambda a, b: np.maximum(21 - a, 21 - b), standard(*"ab"))
    estimate = importance_sampling(*corner, 100_000, confidence=0.999)
    assert 0 < estimate.low < ndtr(-21) ** 2 < estimate.high


def test_a_member_with_two_modes_in_different_units():
    variables = {"R": normal(3, 0.3), "S": normal(1.58, 0.158), "M": normal(500, 40)}
    variables |= dict.fromkeys(["Q1", "Q2"], normal(160, 32))
    exact = 1 - ndtr(1.42 / math.hypot(0.3, 0.158)) * ndtr(180 / math.hypot(40, 32, 32))
    assert exact in importance_sampling(lambda R, S, M, Q1, Q2: min(R - S, M - Q1 - Q2), variables)


def test_importance_sampling_refuses_where_a_few_samples_carry_the_weight():
    def slit(x, y):  # a slit of failure beside the origin, too thin for the search to meet
        return np.where((abs(y - 0.3) < 1e-3) & (x > 1) & (x < 2), -1, 4 - x)

    with pytest.raises(ConvergenceError, match="samples carries"):
        importance_sampling(slit, standard("x", "y"), 100_000)


def test_importance_sampling_refuses_more_design_points_than_it_can_list():
    with pytest.raises(ConvergenceError, match="too many to draw around"):
        importance_sampling(
            lambda **x: 5 - np.abs([*x.values()]).max(0), standard(*map(str, range(31)))
        )


@both
@pytest.mark.parametrize("g", [lambda R, S: R > S, lambda R, S: R < S, lambda R, S: bool(R > S)])
def test_true_or_false_is_no_margin(sample, g):
    with pytest.raises(ValueError, match="must be a margin.*not True or False"):
        sample(g, PAIR, 100)


@pytest.mark.parametrize("g", [lambda R, S: 1 * (R > S), lambda R, S: np.maximum(R - S, 0)])
def test_a_g_that_stops_at_zero_is_no_margin(g):
    with pytest.raises(ValueError, match="must be a margin.*never below"):
        crude_sampling(g, PAIR, 1000)
