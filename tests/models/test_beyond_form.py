"""Systems, the portal frame and the parabola, against closed forms and second methods."""

import math

import mpmath
import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats
from scipy.integrate import quad
from scipy.special import ndtr

from reliability_lib import ConvergenceError, distribution, form
from reliability_lib.methods import systems
from reliability_lib.models.beyond_form import paraboloid, portal

H, V = distribution("gumbel_max", 45, 0.35), distribution("gumbel_max", 50, 0.2)
NORMAL = distribution("normal", 60, 0.25), distribution("normal", 50, 0.3)


def close(value, rel=1e-7):
    return approx(value, rel=rel, abs=0)


def matrix(r12, r13, r23):
    return np.array([[1, r12, r13], [r12, 1, r23], [r13, r23, 1]])


def by_rays(betas, angles):
    """The series and the parallel probability of flat modes in a plane, summed over rays.

    A ray from the origin fails in series beyond the first line that it meets, and in parallel
    beyond the last.
    """
    turn = (np.arange(40_000) + 0.5) * 2 * np.pi / 40_000
    towards = np.cos(turn[:, None] - angles)
    reach = np.where(towards > 0, betas / towards, np.inf)
    return [np.mean(np.exp(-(r**2) / 2)) for r in (reach.min(axis=1), reach.max(axis=1))]


@pytest.mark.parametrize(
    ("a", "b", "rho"), [(3, 3.5, 0.6), (6, 5, -0.5), (-1, 0.5, -0.3), (2, 2, 0.999), (-2, -1, 0.4)]
)
def test_a_pair_keeps_its_digits_in_the_tail(a, b, rho):
    def given(z):
        return stats.norm.pdf(z) * ndtr((rho * z - b) / math.sqrt(1 - rho**2))

    expected = quad(given, a, a + 12, epsabs=0, epsrel=1e-10, points=[a + 0.2])[0]
    assert systems.both(a, b, rho) == close(expected)


def test_a_pair_in_closed_form():
    assert systems.both(0, 0, 0.3) == close(0.25 + math.asin(0.3) / (2 * math.pi))
    assert systems.both(2, 3, 0) == close(ndtr(-2) * ndtr(-3))
    assert systems.both(2, 3, 1) == close(ndtr(-3))
    assert systems.both(2, 3, -1) == 0
    assert systems.both(-2, 1, -1) == close(ndtr(2) - ndtr(1))


def test_three_modes_in_closed_form():
    orthant = 1 / 8 + sum(map(math.asin, (0.5, -0.2, 0.3))) / (4 * math.pi)
    assert systems.parallel([0, 0, 0], matrix(0.5, -0.2, 0.3)) == close(orthant)
    assert systems.series([0, 0, 0], matrix(0.5, -0.2, 0.3)) == close(1 - orthant)
    each = ndtr(-np.array([3, -1, 2]))
    assert systems.parallel([3, -1, 2], np.eye(3)) == close(each.prod())
    assert systems.series([3, -1, 2], np.eye(3)) == close(1 - (1 - each).prod())
    assert systems.series([3, 1, 2], np.ones((3, 3))) == close(ndtr(-1))
    assert systems.parallel([3, 1, 2], np.ones((3, 3))) == close(ndtr(-3))
    assert systems.series([3], [[1]]) == systems.parallel([3], [[1]]) == close(ndtr(-3))
    assert systems.parallel([-50, -45, -40], np.eye(3)) == approx(1)
    assert systems.parallel([50, 45, 40], np.eye(3)) == 0


@pytest.mark.parametrize("seed", range(12))
def test_three_lines_in_a_plane_and_their_bounds(seed):
    random = np.random.default_rng(seed)
    betas, angles = random.uniform(0.5, 3.5, 3), random.uniform(0, 1.2 if seed % 2 else 6, 3)
    between = np.cos(angles[:, None] - angles)
    series, parallel = by_rays(betas, angles)
    assert systems.series(betas, between) == close(series, 1e-5)
    assert systems.parallel(betas, between) == approx(parallel, rel=1e-4, abs=1e-30)
    simple, narrow = systems.simple_bounds(betas), systems.ditlevsen_bounds(betas, between)
    rising = np.array([simple.low, narrow.low, series, narrow.high, simple.high])
    assert (np.diff(rising) > -1e-5 * series).all()


def test_bounds_by_hand():
    assert systems.simple_bounds([3, 2]) == close((ndtr(-2), ndtr(-2) + ndtr(-3)))
    assert systems.simple_bounds([-1, -2]) == close((ndtr(2), 1))
    p, q, r = ndtr(-np.array([1, 1.5, 2]))
    expected = p + q + r - p * q - p * r - q * r, p + q + r - p * q - p * r
    assert systems.ditlevsen_bounds([2, 1, 1.5], np.eye(3)) == close(expected)
    assert systems.ditlevsen_bounds([2] * 5, np.ones((5, 5))) == close((r, r))
    assert systems.ditlevsen_bounds([0] * 4, np.eye(4)) == close((0.75, 1))


def test_like_modes():
    p = ndtr(-3)
    assert systems.like_modes(3, 0, 7) == close((1 - (1 - p) ** 7, p**7))
    # With ρ = 1/2 each mode is Xᵢ − X₀, so all n fail when X₀ is the least of n + 1 like variables.
    for n in (1, 9, 10_000):
        assert systems.like_modes(0, 0.5, n) == close((n / (n + 1), 1 / (n + 1)))
    for rho in (0.3, 0.999):
        three = [4] * 3, matrix(rho, rho, rho)
        expected = systems.series(*three), systems.parallel(*three)
        assert systems.like_modes(4, rho, 3) == close(expected)


def test_an_integral_that_did_not_converge_is_refused(monkeypatch):
    monkeypatch.setattr(systems, "quad", lambda *_, **__: (1e-3, 2e-9))
    with pytest.raises(ConvergenceError, match="could not be integrated"):
        systems.both(1.234, 2.345, 0.1)


def test_the_mechanisms_agree_with_the_static_theorem():
    """The least M for which some moments at the five sections balance the loads."""
    balance = [[-1, 1, 0, -1, 1, 0], [0, -1, 2, -1, 0, 0]]
    within = np.column_stack([np.vstack([np.eye(5), -np.eye(5)]), -np.ones(10)])
    for push, weight in ((100, 10), (10, 100), (70, 60)):
        least = optimize.linprog(
            [0] * 5 + [1], within, [0] * 10, balance, [4 * push, 5 * weight], (None, None)
        )
        assert portal.needed(push, weight) == approx(least.fun)
    assert portal.needed([70], [60], ["sway", "beam"]) == approx([75])


@pytest.mark.parametrize("rho", [-0.8, 0, 0.5, 0.95])
def test_normal_loads_make_three_linear_modes(rho):
    work = np.array([[4, 0], [0, 5], [4, 5]])
    covariance = work @ (15**2 * np.array([[1, rho], [rho, 1]])) @ work.T
    sigma = np.sqrt(covariance.diagonal())
    betas = (np.array([4, 4, 6]) * 130 - work @ [60, 50]) / sigma
    expected = systems.series(betas, covariance / np.outer(sigma, sigma))
    assert portal.collapse_probability(130, *NORMAL, rho) == close(expected)
    assert portal.collapse_curve(130, *NORMAL, [0.2, rho])[1] == close(expected)
    for name, beta in zip(portal.MECHANISMS, betas, strict=True):
        assert portal.collapse_probability(130, *NORMAL, rho, [name]) == close(ndtr(-beta))


def test_a_normal_moment_adds_its_variance_to_the_margin():
    found = portal.collapse_probability(distribution("normal", 130, 0.1), *NORMAL, 0, ["combined"])
    assert found == close(ndtr(-(780 - 490) / math.hypot(78, 60, 75)))


def test_gumbel_loads_against_an_integral_over_the_other_load():
    def gumbel(mean, cov):
        scale = mean * cov * math.sqrt(6) / math.pi
        return stats.gumbel_r(mean - np.euler_gamma * scale, scale)

    push, weight, v = gumbel(45, 0.35), gumbel(50, 0.2), np.linspace(0, 112, 5601)
    beside = np.trapezoid(weight.pdf(v) * push.sf(np.minimum(140, (840 - 5 * v) / 4)), v)
    assert portal.collapse_probability(140, H, V) == close(beside + weight.sf(112), 1e-6)


@pytest.mark.parametrize("loads", [(H, V), (V, distribution("gumbel_max", 60, 0.4)), NORMAL])
def test_a_frame_sized_for_an_index_or_for_a_probability_has_it(loads):
    M, variables = portal.moment_for_index(3, *loads), dict(zip("HV", loads, strict=True))
    assert form(lambda H, V: M - portal.needed(H, V), variables).beta == approx(3, abs=1e-5)
    for target in (1e-10, 1e-4, 0.1):
        M = portal.moment_for_probability(target, *loads)
        assert portal.collapse_probability(M, *loads) == close(target)


@pytest.mark.parametrize("name", portal.MECHANISMS)
def test_an_outline_lies_on_its_mechanism_and_spans_the_loads(name):
    push, weight = portal.outline(140, H, V, name).T
    assert portal.needed(push, weight, [name]) == approx(140)
    for load, values, fixed in ((H, push, "sway"), (V, weight, "beam")):
        assert name == fixed or load.to_normal(values.min()) < -6
        assert load.to_normal(values.max()) > (3 if name in (fixed, "combined") else 8)


@pytest.mark.parametrize(("beta", "kappa"), [(0, 2), (3, -0.2), (5, -2), (8, 0.5)])
def test_the_parabola(beta, kappa):
    def across(t):
        return mpmath.npdf(t) * mpmath.ncdf(-beta - kappa * t**2 / 2) / ndtr(-beta)

    expected = 2 * float(mpmath.quad(across, [0, 2, 4, 12])) * ndtr(-beta)
    assert paraboloid.probability(beta, [kappa, 0]) == close([expected, ndtr(-beta)])


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (systems.simple_bounds, ([],), "an index for each mode"),
        (systems.simple_bounds, (3,), "an index for each mode"),
        (systems.simple_bounds, ([math.nan],), "betas must be"),
        (systems.series, ([1, 2], np.eye(3)), "each of 2 modes"),
        (systems.series, ([1, 2], [[1, 0.5], [0.4, 1]]), "symmetric"),
        (systems.series, ([1, 2], [[0.9, 0], [0, 1]]), "ones on its diagonal"),
        (systems.ditlevsen_bounds, ([1] * 3, matrix(0.9, 0.9, 0)), "contradict"),
        (systems.series, ([1] * 4, np.eye(4)), "at most 3 modes, not 4"),
        (systems.both, (1, 2, 1.01), r"rho must be a number in \[-1, 1\]"),
        (systems.both, (math.inf, 2, 0), "first must be"),
        (systems.like_modes, (3, -0.1, 2), r"\[0, 0.999\]"),
        (systems.like_modes, (3, 0.5, 0), "from 1 to 10000"),
        (portal.needed, (1, 1, "sway"), "list of one or more"),
        (portal.needed, (1, 1, []), "list of one or more"),
        (portal.needed, (1, 1, ["roof"]), "one of sway"),
        (portal.needed, (math.nan, 1), "H must be"),
        (portal.collapse_probability, (0, H, V), "M must be"),
        (portal.collapse_probability, (100, H, V, 0.99), r"\[-0.8, 0.95\]"),
        (portal.moment_for_index, (9, H, V), r"\[0, 8\]"),
        (portal.moment_for_probability, (0.5, H, V), r"\[1e-10, 0.1\]"),
        (portal.outline, (-1, H, V, "sway"), "M must be"),
        (paraboloid.probability, (-1, 0), r"\[0, 8\]"),
        (paraboloid.probability, (3, 3), r"\[-2, 2\]"),
    ],
)
def test_refusals(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
