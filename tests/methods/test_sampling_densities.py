"""Where the samplers put their points. A misplaced cloud or chain leaves the mean unbiased."""

import math
from unittest import mock

import numpy as np
import pytest
from references import standard
from scipy import stats
from scipy.special import ndtr

from reliability_lib import ConvergenceError, subset_sampling
from reliability_lib.methods import sampling, sorm, subset
from reliability_lib.methods.form.search import survey
from reliability_lib.probability.limit_state import LimitState

XY = standard("x", "y")


def covariance(cloud):
    spread = cloud.place(np.eye(cloud.centre.size)) - cloud.centre
    return spread.T @ spread


def test_a_cloud_is_the_normal_density_that_it_draws_from():
    axes = stats.ortho_group.rvs(3, random_state=0)[:, :2]
    cloud = sampling._Cloud(np.array([1.0, -2, 3]), axes, np.array([1.5, 3]))
    wanted = np.eye(3) + axes @ np.diag([1.25, 8]) @ axes.T
    assert np.allclose(covariance(cloud), wanted)
    points = np.random.default_rng(0).normal(0, 2, (5, 3))
    own = stats.multivariate_normal(cloud.centre, wanted).logpdf(points)
    assert cloud.log_ratio(points) == pytest.approx(own - stats.norm.logpdf(points).sum(axis=1))


@pytest.mark.parametrize(("bend", "variance"), [(2, 1), (0.62, 1), (0.58, 1 / 0.58), (0.25, 4)])
def test_a_cloud_spreads_as_failure_does_along_a_surface_that_wraps_round(bend, variance):
    g = LimitState(lambda x, y: 3 - x + (bend - 1) / 6 * y * y, XY)
    (cloud,), shares = sampling._mixture(g)
    assert (*cloud.centre, *shares) == pytest.approx((3, 0, 1), abs=1e-6)
    assert np.allclose(covariance(cloud), np.diag([1, variance]), atol=1e-5)


def test_modes_share_the_samples_by_the_root_of_their_probabilities():
    clouds, shares = sampling._mixture(LimitState(lambda x, y: np.minimum(3 - x, 4 + y), XY))
    assert np.allclose([cloud.centre for cloud in clouds], [[3, 0], [0, -4]], atol=1e-6)
    assert (shares.sum(), (shares[0] / shares[1]) ** 2) == pytest.approx((1, ndtr(-3) / ndtr(-4)))


@pytest.mark.parametrize(
    ("g", "own", "wide"),
    [
        (lambda x, y: 3 - x - 0.15 * y * y, [1, 5], 9 / 2),
        (lambda x, y: np.maximum(2 - x, 3 - y), [1, 1], 13 / 2),
        (lambda x, y: np.maximum(0.5 - x, 1 - y), [1, 1], 1),
    ],
    ids=["nearly a sphere", "a corner", "a near corner"],
)
def test_three_tenths_go_all_round_where_a_point_tells_little(g, own, wide):
    (near, everywhere), shares = sampling._mixture(LimitState(g, XY))
    assert shares == pytest.approx([0.7, 0.3]) and not everywhere.centre.any()
    assert np.allclose(covariance(near), np.diag(own), atol=1e-5)
    assert np.allclose(covariance(everywhere), wide * np.eye(2), atol=0.01)


@pytest.mark.parametrize("stride", [0.05, 1])
def test_the_chains_keep_the_tails_distribution_and_tune_their_stride(stride):
    rng, g = np.random.default_rng(0), LimitState(lambda x, y: 2 - x, XY)
    tail = stats.truncnorm(2, np.inf)
    u = np.column_stack([tail.rvs(4000, random_state=rng), rng.standard_normal(4000)])
    for _ in range(3):
        points, values, stride = subset._grow(g, u, g(u), 0.0, stride, rng)
        before, u = points[-8000:-4000], points[-4000:]
    assert len(points) == 40_000 and np.allclose(values, 2 - points[:, 0])
    assert stats.kstest(u[:, 0], tail.cdf).pvalue > 0.001 < stats.kstest(u[:, 1], "norm").pvalue
    assert (before != u).any(axis=1).mean() == pytest.approx(0.4, abs=0.03)


def test_the_interval_is_students_t_on_the_lines_of_descent(monkeypatch):
    assert subset._families(np.array([4, 4, 4, 0, 7, 7])) == pytest.approx(36 / 14)
    assert [subset._families(np.array(x, int)) for x in ([], [3])] == [0, 1]
    monkeypatch.setattr(subset, "_families", lambda _: 6.0)
    estimate = subset_sampling(lambda x, y: 2 - x, XY, 200, confidence=0.9)
    spread = math.exp(stats.t.isf(0.05, 5) * math.sqrt(1 / 6 - 1 / 200))
    assert (estimate.low * spread, estimate.high / spread) == pytest.approx((estimate.pf,) * 2)


@pytest.mark.parametrize(
    ("g", "expected"),
    [
        (lambda x, y: 3 - x + 0.5 * y * y, ndtr(-3) / 2),
        (lambda x, y: 3 - x - 0.05 * y * y, ndtr(-3)),
        (lambda x, y: np.maximum(3 - x + y, 3 - x - y), ndtr(-3) / 10),
    ],
)
def test_a_mode_with_a_tenth_of_the_probability_needs_three_lines_of_descent(g, expected):
    def check(x, lines, share):
        failed = np.tile([x, 0.0], (lines, 1))
        subset._check_modes(LimitState(g, XY), failed, np.arange(lines), expected / share)

    check(2.51, 3, 0.11)
    check(2.49, 3, 0.09)
    for missed in ((2.49, 3, 0.11), (2.51, 2, 0.11)):
        with pytest.raises(ConvergenceError, match="missed the design point at β = 3.00"):
            check(*missed)


def test_the_soundings_are_a_latin_hypercube():
    nodes = sorm._nodes(3)
    assert np.allclose(np.sort(ndtr(nodes), axis=0).T, np.linspace(1 / 48, 47 / 48, 24))
    assert np.abs(np.corrcoef(nodes.T) - np.eye(3)).max() < 0.5


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("kappa", [-0.1, 0.5])
def test_soundings_of_a_parabola_give_its_integral(side, kappa):
    g = LimitState(lambda x, y: side * (3 - x + kappa / 2 * y * y), XY)
    point, bends = survey(g).points[0], np.array([1 + 3 * kappa])
    exact = stats.norm.expect(lambda y: ndtr(-3 - kappa / 2 * y * y)) / ndtr(-3)
    found = sorm._by_soundings(g, point, bends, np.array([[0.0, 1]]))
    assert math.exp(found) == pytest.approx(exact, rel=0.012)


@pytest.mark.parametrize("failures", [9, 10, 30, 31])
def test_an_interval_needs_ten_samples_that_fail_and_ten_that_do_not(failures):
    draws = np.sort(np.random.default_rng(0).standard_normal(40))
    level = draws[failures - 1 : failures + 1].mean()

    def estimate():
        return sampling.importance_sampling(lambda x: x - level, standard("x"), 40)

    with mock.patch.object(LimitState, "side", return_value=-1):  # so the draws stay where they are
        if 10 <= failures <= 30:
            assert estimate().pf == pytest.approx(failures / 40)
        else:
            with pytest.raises(ConvergenceError, match=f"{failures} of 40 samples failed"):
                estimate()
