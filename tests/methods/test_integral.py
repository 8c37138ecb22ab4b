import itertools
import math

import numpy as np
import pytest
from references import exact_failure_probability, scipy_twin
from scipy import integrate, stats
from scipy.special import ndtr

from reliability_lib import (
    FAMILIES,
    ConvergenceError,
    Distribution,
    distribution,
    failure_curve,
    failure_probability,
    required_scale,
)

PAIRS = list(itertools.product(FAMILIES, FAMILIES))
# The quick tests take six pairs, with each family once on each side.
every_pair = pytest.mark.parametrize(
    "families",
    [
        pytest.param(p, marks=[] if i % 7 == 1 or i == 30 else pytest.mark.slow)
        for i, p in enumerate(PAIRS)
    ],
)


def close(value, rel=1e-6):
    return pytest.approx(value, rel=rel, abs=0)


def random_problem(families, seed):
    """A pair with COVs from 0.0005 to 0.5, at a probability from 0.5 down to 1e-25."""
    rng = np.random.default_rng([seed, PAIRS.index(families)])
    while True:
        v_R, v_S = 10 ** rng.uniform(-3.3, -0.3, 2)
        load = distribution(families[1], 1, v_S)
        try:
            mean = required_scale(
                distribution(families[0], 1, v_R), load, 10 ** -rng.uniform(0.3, 25)
            )
        except ValueError:
            continue
        return distribution(families[0], mean, v_R), load


@pytest.mark.slow
@pytest.mark.parametrize("families", PAIRS)
def test_against_mpmath_on_random_problems(families):
    strength, load = random_problem(families, 0)
    exact = exact_failure_probability(strength, load)
    assert failure_probability(strength, load) == close(exact)
    assert failure_probability(scipy_twin(strength), scipy_twin(load)) == close(exact)


@every_pair
def test_the_fast_curve_agrees_and_falls_and_ignores_units(families):
    scales = np.array([0.7, 0.9, 1, 1.05, 1.5])
    for seed in range(1, 5):
        strength, load = random_problem(families, seed)
        curve = failure_curve(strength, load, scales)
        assert (np.diff(curve) <= 1e-9 * curve[1:]).all()
        for scale, pf in zip(scales, curve, strict=True):
            stronger = distribution(strength.family, 9.81e6 * scale * strength.mean(), strength.cov)
            same_load = distribution(load.family, 9.81e6, load.cov)
            assert failure_probability(stronger, same_load) == pytest.approx(pf, 1e-6, 1e-280)


@pytest.mark.parametrize("beta", [0, 3, 10.4, 30])
@pytest.mark.parametrize("ratio", [1e-4, 1 / 300, 1, 300, 1e4])
def test_two_normals_of_any_widths(beta, ratio):
    strength = stats.norm(beta * math.hypot(1, ratio), ratio)
    assert failure_probability(strength, stats.norm()) == close(ndtr(-beta))


@pytest.mark.parametrize(
    ("strength", "load", "exact"),
    [
        (stats.uniform(1, 2), stats.uniform(0, 2), 1 / 8),
        (stats.uniform(2, 1), stats.uniform(0, 1), 0),
        (stats.uniform(0, 1), stats.uniform(2, 1), 1),
        (stats.expon(scale=1e20), stats.expon(), 1e-20),
        (stats.cauchy(1e6), stats.cauchy(), math.atan(2e-6) / math.pi),
        (stats.uniform(0, 1), stats.beta(0.3, 0.2), 0.6),
        (stats.uniform(0, 1), stats.triang(0.2), 0.4),
        (stats.powerlaw(0.5, 0.3), stats.uniform(0, 1), 0.7**1.5 / 1.5),
        pytest.param(
            stats.norm(14, 1),
            stats.foldnorm(0),
            2 * ndtr(-14 / math.sqrt(2)),
            marks=pytest.mark.slow,
        ),
        (stats.norm(9, 1e-6), stats.rice(0), math.exp(-40.5)),
        (3, stats.norm(), ndtr(-3)),
        (stats.norm(10), 0, ndtr(-10)),
        (2, 3.0, 1),
        (2, 2, 0),
    ],
)
def test_closed_forms_with_bounds_heavy_tails_and_fixed_values(strength, load, exact):
    assert failure_probability(strength, load) == close(exact)


def test_required_scale_inverts_the_lognormal_closed_form():
    strength, load = distribution("lognormal", 1, 0.2), distribution("lognormal", 50, 0.2)
    exact = 50 * math.exp(4 * math.sqrt(2 * math.log(1.04)))
    assert required_scale(strength, load, ndtr(-4)) == close(exact)


def test_a_target_that_no_factor_reaches_is_refused_with_the_floor():
    with pytest.raises(ValueError, match=r"target must be in \(0.000429, "):
        required_scale(distribution("normal", 1, 0.3), distribution("normal", 1, 0.1), 1e-5)


@pytest.mark.parametrize(
    "bad",
    [math.nan, "3", None, stats.poisson(3), stats.norm(0, -1), stats.gamma, stats.norm([0, 1])],
)
def test_what_is_not_a_variable_is_named(bad):
    with pytest.raises(ValueError, match="load must be"):
        failure_probability(stats.norm(), bad)


@every_pair
def test_against_scipys_quadrature_of_its_own_families(families):
    strength, load = distribution(families[0], 2.5, 0.1), distribution(families[1], 1, 0.2)
    R, S, x = scipy_twin(strength), scipy_twin(load), np.linspace(0.02, 40, 8001)
    with np.errstate(over="ignore"):
        exact = integrate.simpson(R.cdf(x) * S.pdf(x), x=x)
    assert failure_probability(strength, load) == close(exact, 1e-5)


def test_a_curve_scales_fixed_values_and_scipys_variables_and_keeps_its_shape():
    scales = np.array([[1.0, 2], [3, 4]])
    assert failure_curve(2, stats.norm(), scales) == close(ndtr(-2 * scales))
    assert failure_curve(stats.norm(5), 2, scales) == close(ndtr(2 / scales - 5))
    assert failure_curve(stats.expon(), stats.expon(), scales) == close(1 / (1 + scales))
    far = failure_curve(stats.norm(4.5, 1e-6), stats.rice(0), [2])
    assert far == close([math.exp(-40.5)])
    assert required_scale(2, stats.norm(), ndtr(-0.1)) == close(0.05)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: failure_curve(2, stats.norm(), [1, 0]), "scales must be"),
        (lambda: required_scale(2, stats.norm(), 1), "target must be"),
        (lambda: required_scale(2, 1, 0.1), "both fixed"),
    ],
)
def test_impossible_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("size", [math.nan, 1], ids=["nan", "noise"])
def test_a_distribution_that_returns_nan_or_noise_gives_no_answer(size):
    broken = stats.norm(3)
    broken.cdf = lambda x: size * np.random.default_rng(0).random(np.shape(x))
    with pytest.raises(ConvergenceError, match="did not converge"):
        failure_probability(broken, stats.norm())


class Counted(Distribution):
    """A distribution that counts the calls of its `cdf` and `sf`."""

    calls = 0

    def cdf(self, x):
        self.calls += 1
        return super().cdf(x)

    def sf(self, x):
        self.calls += 1
        return super().sf(x)


@pytest.mark.parametrize(("v_R", "v_S"), [(0.1, 0.2), (0.2, 0.1), (0.002, 0.2), (0.2, 0.002)])
def test_a_curve_is_exact_far_into_both_tails_without_an_integral_for_each_factor(v_R, v_S):
    strength, load = Counted("lognormal", 1, v_R), Counted("lognormal", 1, v_S)
    betas = np.linspace(-6, 30, 145)
    shift = load.location - strength.location
    scales = np.exp(shift + betas * math.hypot(strength.scale, load.scale))
    assert failure_curve(strength, load, scales) == close(ndtr(-betas))
    assert 0 < strength.calls + load.calls < scales.size / 10


class CoarseTail:
    """A standard normal whose quantiles are 0.1 % out beyond 5.5."""

    def __getattr__(self, name):
        return getattr(stats.norm(), name)

    def isf(self, q):
        return (x := stats.norm.isf(q)) * np.where(x > 5.5, 1.001, 1)


@pytest.mark.parametrize("width", [1, 1e-4])
def test_a_load_whose_far_quantiles_are_wrong_is_still_integrated_exactly(width):
    found = failure_curve(distribution("normal", 3.5, width / 7), CoarseTail(), [2])
    assert found == close([ndtr(-7 / math.hypot(1, width))])


@pytest.mark.parametrize("log_factor", [127.5, -127.5])
def test_a_factor_is_found_however_unlike_the_units_are(log_factor):
    strength = distribution("lognormal", math.exp(-log_factor), 0.2)
    found = required_scale(strength, distribution("lognormal", 1, 0.2), 0.5)
    assert found == close(math.exp(log_factor))
