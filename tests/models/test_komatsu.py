"""Lesson 4's mathematics against closed forms, SciPy's distributions and general searches."""

import math

import numpy as np
import pytest
from komatsu_reference import K, gumbel, gumbel_at, index, lognormal
from pytest import approx
from scipy import integrate, optimize, stats

from reliability_lib import ConvergenceError, distribution, komatsu
from reliability_lib.models.komatsu import Member, Stock

MEMBERS = (
    Member("a", 1, 0.2, 1.1, 0.08),
    Member("a", 3, 0.7, 1.1, 0.08),
    Member("b", 2, 0.4, 1.5, 0.2),
    Member("c", 2, 0.5, 1.2, 0.12),
)
WEIGHTS = np.array([1, 3, 2, 2]) / 8
NOMINAL = np.array([1.5, 1.9, 1.4, 2.2])


def by_search(nominal, v_G=0.08, v_Q=0.25):
    """The index of each of `MEMBERS`, by the reference model."""
    pairs = zip(nominal, MEMBERS, strict=True)
    return np.array([index(R, m.live_share, m.v_R, v_G, v_Q, m.bias) for R, m in pairs])


def design_point(strength, load):
    """The force at which R = S is nearest to the origin of standard space, and that distance."""

    def distance(x):
        return np.hypot(stats.norm.ppf(strength.cdf(x)), stats.norm.isf(load.sf(x)))

    found = optimize.minimize_scalar(distance, bracket=(1.2, 1.5))
    return found.x, found.fun


@pytest.mark.parametrize(("variable", "x"), [(gumbel(100, 0.25), 200), (lognormal(3, 0.3), 1.2)])
def test_the_equivalent_normal_matches_density_and_probability(variable, x):
    normal = stats.norm(*komatsu.equivalent_normal(variable, x))
    assert (normal.pdf(x), normal.cdf(x)) == approx((variable.pdf(x), variable.cdf(x)), rel=1e-9)


def test_one_step_is_exact_for_normal_variables():
    R, S = stats.norm(10, 0.8), stats.norm(6, 0.6)
    assert komatsu.hand_iteration(R, S, 1) == approx(np.array([[10, 6, 0], [7.44, 7.44, 4]]))
    assert komatsu.hand_iteration(R, S, 0).shape == (1, 3)


def test_the_iteration_and_the_factors_find_the_nearest_point():
    R, S = lognormal(3, 0.2), gumbel(1, 0.3)
    point, beta = design_point(R, S)
    assert komatsu.hand_iteration(R, S, 12)[-1] == approx([point, point, beta], rel=1e-6)
    expected = R.ppf(0.05) / point, point / S.ppf(0.95)
    assert komatsu.partial_factors(R, S) == approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("beta", "v_R", "v_S"), [(4.26, 0.15, 0.2), (3, 0.4, 0.05), (2, 0.05, 0.6)]
)
def test_the_tie_has_its_index(beta, v_R, v_S):
    strength, load = komatsu.tie(beta, v_R, v_S)
    assert (strength.family, strength.cov) == ("lognormal", v_R)
    assert (load.family, load.mean(), load.cov) == ("gumbel_max", 1, v_S)
    u = np.linspace(-1, 8, 9001)
    scores = stats.norm.ppf(lognormal(strength.mean(), v_R).cdf(gumbel_at(u, v_S)))
    assert np.hypot(u, scores).min() == approx(beta, rel=1e-5)


def test_the_ends_of_the_range_of_beta_are_allowed():
    assert komatsu.tie(0, 0.1, 0.2)[0].median() == approx(gumbel(1, 0.2).median())
    assert komatsu.tie(10, 1e-9, 0.2)[0].mean() == approx(gumbel_at(10, 0.2))
    dead_only = Stock([Member("a", 1, 0, 1, 1e-9)], v_G=0.1)
    assert [*dead_only.required(0), *dead_only.required(10)] == approx([1, 2])


def test_eq14s_error_in_closed_form():
    exact = lognormal(1, 0.3).ppf(stats.norm.cdf(-2.5))
    assert komatsu.eq14_error(0.3, -2.5) == approx((1 / math.exp(-0.75)) / (1 / exact) - 1)


def test_a_stocks_indices_and_summaries():
    stock, betas = Stock(MEMBERS), by_search(NOMINAL)
    pf = stats.norm.sf(betas)
    assert stock.groups == ("a", "b", "c")
    assert stock.indices(NOMINAL) == approx(betas, rel=1e-8)
    assert stock.indices(1.9)[1] == stock.indices([1.9])[1] == approx(betas[1])
    assert stock.mean_probability(NOMINAL) == approx(WEIGHTS @ pf, rel=1e-6)
    assert stock.scatter(NOMINAL, 1e-4) == approx(WEIGHTS @ (np.log10(pf) + 4) ** 2)
    assert stock.material(NOMINAL) == approx((1.5 + 5.7 + 2.8 + 4.4) / 8)
    assert by_search(Stock(MEMBERS, 0.2, 0.5).required(3.3), 0.2, 0.5) == approx([3.3] * 4)


def test_a_member_weaker_than_its_load_has_a_negative_index():
    member = Stock([Member("a", 1, 0, 1, 1e-9)], v_G=0.1)
    assert member.indices(0.7) == approx([-3])


def test_across_takes_the_nominal_strength_as_a_fractile():
    shares = [0, 0.3, 1]
    for stock, covs in [
        (Stock.across(shares, 0.1), (0.08, 0.25)),
        (Stock.across(shares, 0.1, 0.2, 0.4), (0.2, 0.4)),
    ]:
        assert stock.indices(2) == approx([index(2, s, 0.1, *covs) for s in shares])
        assert stock.weights == approx([1 / 3] * 3)


def test_a_design_is_the_factored_load_times_the_resistance_factor():
    assert Stock(MEMBERS).design(1.1, 1.2, 1.7) == approx([1.43, 1.705, 1.54, 1.595])
    assert Stock(MEMBERS).design({"a": 1, "b": 2, "c": 3}, 1, 2) == approx([1.2, 1.7, 2.8, 4.5])


@pytest.mark.parametrize(("nominal", "v_R"), [(2.2, 0.1), (9, 0.2), (0.7, 0.1)])
def test_level_three_by_integrating_in_another_order(nominal, v_R):
    """Over strength and dead load, with the live load's tail in closed form."""
    u = np.linspace(-12, 12, 601)
    R = 1.2 * nominal / math.hypot(1, v_R) * np.exp(math.sqrt(math.log1p(v_R**2)) * u)[:, None]
    tail = gumbel(1, 0.3).sf((R - 0.6 * (1 + 0.1 * u)) / 0.4 * gumbel_at(K, 0.3))
    expected = integrate.simpson(
        integrate.simpson(tail * stats.norm.pdf(u), x=u) * stats.norm.pdf(u), x=u
    )
    stock = Stock([Member("a", 1, 0.4, 1.2, v_R)], 0.1, 0.3)
    assert stock.exact_probabilities(nominal) == approx([expected], rel=1e-6, abs=0)


def test_two_factors_fit_two_members_exactly():
    gamma_G, gamma_Q = Stock.across([0.2, 0.9], 0.1).fit(4)
    found = [index(gamma_G * (1 - s) + gamma_Q * s, s, 0.1, 0.08, 0.25) for s in (0.2, 0.9)]
    assert found == approx([4, 4])


def test_one_factor_minimises_the_weighted_miss():
    stock = Stock(MEMBERS)
    best = optimize.minimize_scalar(lambda x: WEIGHTS @ (stock.indices(x) - 4) ** 2, (1.4, 1.7))
    assert stock.fit(4, single=True) == approx((best.x, best.x), rel=1e-4)


def test_calibration_against_a_search_among_the_codes_that_meet_the_target():
    stock, target = Stock(MEMBERS), 1e-5

    def on_target(ratio):
        def code(level):
            return {"a": level, "b": level * ratio, "c": level}

        def excess(level):
            return math.log(stock.mean_probability(stock.design(code(level), 1.1, 1.5)) / target)

        return code(optimize.brentq(excess, 1, 1.6, xtol=1e-10))

    def scatter(ratio):
        return stock.scatter(stock.design(on_target(ratio), 1.1, 1.5), target)

    best = optimize.minimize_scalar(scatter, bounds=(0.9, 1.3), options={"xatol": 1e-5})
    assert stock.calibrate(target, 1.1, 1.5, ["c", "a"]) == approx(on_target(best.x), rel=2e-5)
    assert stock.calibrate(target, 1.1, 1.5, stock.groups) == approx(on_target(1), rel=1e-8)


@pytest.mark.parametrize("target", [1e-15, 1e-4, 0.1])
def test_with_a_factor_each_every_member_meets_the_target(target):
    stock = Stock(MEMBERS[1:], 0.3, 0.05)
    code = stock.design(stock.calibrate(target, 1.2, 1.4), 1.2, 1.4)
    assert stock.indices(code) == approx([stats.norm.isf(target)] * 3, rel=1e-5)


@pytest.mark.parametrize("method", ["minimize", "least_squares"])
def test_an_optimiser_that_fails_gives_no_factors(monkeypatch, method):
    def fail(_, start, **options):
        return optimize.OptimizeResult(x=start, success=False, message="gave up")

    monkeypatch.setattr(komatsu, method, fail)
    with pytest.raises(ConvergenceError, match="gave up"):
        Stock(MEMBERS).calibrate(1e-5, 1, 1) if method == "minimize" else Stock(MEMBERS).fit(4)


LOAD = distribution("lognormal", 1, 0.2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: komatsu.equivalent_normal(LOAD, -1), "x must be where"),
        (lambda: komatsu.equivalent_normal(3, 1), "variable"),
        (lambda: komatsu.hand_iteration(LOAD, LOAD, -1), "steps must be .* 0 to 1000"),
        (lambda: komatsu.tie(10.1, 0.1, 0.1), r"beta must be .* \[0, 10\]"),
        (lambda: komatsu.tie(3, 1, 0.1), r"v_R must be .* \(0, 1\)"),
        (lambda: komatsu.tie(3, 0.1, 0), r"v_S must be .* \(0, 1\)"),
        (lambda: komatsu.eq14_error(0.1, math.nan), "alpha_beta"),
        (lambda: Member("a", 1, 1.5, 1, 0.1), r"live_share must be .* \[0, 1\]"),
        (lambda: Member("a", 0, 0.5, 1, 0.1), "weight"),
        (lambda: Member("a", 1, 0.5, 0, 0.1), "bias"),
        (lambda: Member("a", 1, 0.5, 1, 0), "v_R"),
        (lambda: Stock([]), "at least one"),
        (lambda: Stock(MEMBERS, v_G=0), "v_G"),
        (lambda: Stock(MEMBERS, v_Q=0), "v_Q"),
        (lambda: Stock(MEMBERS).design({"a": 1}, 1, 1), "gamma_m of b"),
        (lambda: Stock(MEMBERS).design(1, 0, 1), "gamma_G"),
        (lambda: Stock(MEMBERS).design(1, 1, 0), "gamma_Q"),
        (lambda: Stock(MEMBERS).indices(0), r"nominal must be .* \(0, inf\)"),
        (lambda: Stock(MEMBERS).indices([1, 2]), "each of the 4 members"),
        (lambda: Stock(MEMBERS, 0.3).indices(0.01), "load is negative"),
        (lambda: Stock(MEMBERS).required(-1), r"beta must be .* \[0, 10\]"),
        (lambda: Stock(MEMBERS).scatter(2, 1), "target"),
        (lambda: Stock(MEMBERS).calibrate(0.2, 1, 1), r"target must be .* \[1e-15, 0.1\]"),
        (lambda: Stock(MEMBERS).calibrate(0.01, 1, 1, ["d"]), "merged must be one of a, b, c"),
        (lambda: Stock.across([0.5], 0.001).exact_probabilities(2), "too small"),
    ],
)
def test_impossible_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
