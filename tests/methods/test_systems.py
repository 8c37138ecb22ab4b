"""Series and parallel systems of linear modes, against closed forms and second methods."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.integrate import quad
from scipy.special import ndtr

from reliability_lib import ConvergenceError
from reliability_lib.methods import systems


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


@pytest.mark.parametrize(
    ("betas", "shared"),
    [
        ([2, 2.5, 3], [0.6, -0.28, 0.9]),
        ([2, 2.001, 2.002], [0.999999, 0.99999, 0.9999999]),
        ([-3.01, 1, 3], [-0.9999, 0.5, 0.99999]),
        ([-3.01, 1, 3], [-0.99999, 0.5, 0.999999]),
        ([-2.01, 2, 2.5], [-0.9999999, 0.999999, 0.7]),
    ],
)
def test_modes_that_share_one_variable_against_an_integral_over_it(betas, shared):
    """Each mode's Z is `shared` × T plus a part of its own, so given T they are independent."""
    betas, shared, t = np.array(betas), np.array(shared), np.linspace(-8, 8, 100_001)[:, None]
    fails = ndtr((shared * t - betas) / np.sqrt(1 - shared**2)).prod(axis=1)
    exact = np.average(fails, weights=np.exp(-(t[:, 0] ** 2) / 2))
    correlation = np.outer(shared, shared) + np.diag(1 - shared**2)
    assert systems.parallel(betas, correlation) == pytest.approx(exact, rel=1e-6, abs=0)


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
    ],
)
def test_refusals(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
