"""The portal frame and the parabola, against closed forms and second methods."""

import math

import mpmath
import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats
from scipy.special import ndtr

from reliability_lib import distribution, form
from reliability_lib.methods import systems
from reliability_lib.models.beyond_form import paraboloid, portal

H, V = distribution("gumbel_max", 45, 0.35), distribution("gumbel_max", 50, 0.2)
NORMAL = distribution("normal", 60, 0.25), distribution("normal", 50, 0.3)


def close(value, rel=1e-7):
    return approx(value, rel=rel, abs=0)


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
