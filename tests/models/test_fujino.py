"""Lesson 3's mathematics against closed forms, SciPy's distributions, FORM and simulation."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, signal, stats
from scipy.special import ndtr

from reliability_lib import form, fujino
from reliability_lib.models.fujino import Design, first_passage


def strength_law(family, delta, bound=3):
    if family == "normal":
        return stats.norm(1, delta)
    if family == "bounded":
        return stats.truncnorm(-bound, bound, 1, delta)
    if family == "small_lognormal":
        return stats.lognorm(delta)
    return stats.lognorm(math.sqrt(math.log(1 + delta**2)), scale=(1 + delta**2) ** -0.5)


def average(function, family, delta, bound=3):
    """The mean of a function of the strength, by Simpson's rule over SciPy's density."""
    law = strength_law(family, delta, bound)
    strength = np.linspace(law.ppf(1e-30), law.isf(1e-12), 8001)
    density = law.pdf(np.clip(strength, strength[0] + 1e-12, strength[-1] - 1e-12))
    return integrate.simpson(function(np.maximum(strength, 0)) * density, x=strength)


def gaussian_share(m, delta):
    """The crossings in a cycle, averaged over a normal strength in closed form."""
    widening = 1 + (m * delta) ** 2
    return math.exp(-(m**2) / (2 * widening)) / math.sqrt(widening)


def test_the_chi_square_bound():
    assert fujino.chi_square_bound(3, 1) == approx(2 * ndtr(-3))
    assert fujino.chi_square_bound(3, 2) == approx(math.exp(-4.5))
    assert fujino.chi_square_bound(0, 4) == 1


@pytest.mark.parametrize(("level", "n"), [(0, 1), (2, 0.5), (-3.5, 7)])
def test_the_crossing_rate_is_rices_integral(level, n):
    speed = np.linspace(0, 60 * n, 2001)
    flux = speed * stats.norm.pdf(speed, scale=2 * math.pi * n) * stats.norm.pdf(level)
    assert fujino.crossing_rate(level, n) == approx(integrate.simpson(flux, x=speed))


@pytest.mark.parametrize(("x_star", "n"), [(2.7, 1), (2.7, 2), (1, 0.2), (0.1, 0.5), (9, 100)])
def test_the_level_for_a_standard_normal_value_is_a_rayleigh_quantile(x_star, n):
    assert fujino.level_at(x_star, n) == approx(stats.rayleigh.isf(ndtr(-x_star) / n))


def test_no_level_is_crossed_more_often_than_zero():
    assert fujino.level_at(0, 0.2) == 0


@pytest.mark.parametrize("family", fujino.FAMILIES)
def test_strengths_are_their_familys_quantiles(family):
    s = np.array([-5, -1.5, 0, 0.4, 3])
    assert fujino.strength_at(s, 0.2, family) == approx(strength_law(family, 0.2).ppf(ndtr(s)))


def test_a_bounded_strength_keeps_its_bounds():
    found = fujino.strength_at([-60, -1, 60], 0.1, "bounded", 1.5)
    assert found == approx([0.85, strength_law("bounded", 0.1, 1.5).ppf(ndtr(-1)), 1.15])
    assert fujino.strength_at([-60, 60], 0.01, "bounded", 50) == approx([0.5, 1.5])


def test_on_the_boundary_the_normal_tail_equals_the_crossing_rate():
    s = np.array([-3, -1, 0, 1])
    rate = 2 * stats.rayleigh.sf(4 * (1 + 0.15 * s))
    assert Design(4, 0.15, 2).boundary(s) == approx(stats.norm.isf(rate))
    assert Design(4, 0.15, 2).boundary(-5) == -np.inf  # crossed more than once a second
    assert Design(4, 0.25, 0.2).boundary([-4, -5]).tolist() == [-np.inf] * 2  # no strength
    assert Design(4, 0.25, 0.2).boundary(-3.5) == approx(stats.norm.isf(0.2 * math.exp(-1 / 8)))


@pytest.mark.parametrize("family", ["normal", "lognormal"])
def test_the_design_point_agrees_with_form(family):
    variables = {
        "S": strength_law(family, 0.15),
        "x": stats.rayleigh(),
    }  # the crossing rate if n = 1
    design = Design(4, 0.15, 1, family)
    assert design.beta == approx(form(lambda S, x: 4 * S - x, variables).beta)


@pytest.mark.parametrize(
    ("m", "delta", "n"), [(1.3, 0.1, 1), (6, 0.3, 100), (90, 0.22, 0.2), (8, 0.3, 0.2)]
)
def test_the_design_point_is_the_nearest_of_a_dense_grid(m, delta, n):
    s = np.linspace(-1 / delta, 0, 20_001)
    x_star = stats.norm.isf(np.minimum(n * stats.rayleigh.sf(m * (1 + delta * s)), 0.5))
    x_star[0] = 0  # no strength is left
    i = np.hypot(s, x_star).argmin()
    assert Design(m, delta, n).design_point() == approx((s[i], x_star[i]), abs=5e-3)


@pytest.mark.parametrize("family", fujino.FAMILIES)
@pytest.mark.parametrize(
    ("beta", "delta", "n"), [(3, 0.1, 1), (1, 0.01, 0.2), (3.2, 0.3, 100), (6, 0.15, 1e9)]
)
def test_a_design_has_the_index_asked_for(beta, delta, n, family):
    design = fujino.design_for_beta(beta, delta, n, family, 2)
    assert design.beta == approx(beta, abs=1e-4)
    assert design.bound == 2


def test_without_scatter_the_design_is_the_level():
    assert fujino.design_for_beta(3, 1e-9, 1).m == approx(stats.rayleigh.isf(ndtr(-3)))


def test_only_a_strength_that_can_be_negative_puts_an_index_out_of_reach():
    assert fujino.within_reach(4.99, 0.2)
    assert not fujino.within_reach(5 - 1e-12, 0.2)
    assert fujino.design_for_beta(6, 0.3, 1, "lognormal").beta == approx(6)
    assert fujino.design_for_beta(6, 0.4, 1, "bounded", 2).beta == approx(6)


@pytest.mark.parametrize(
    ("beta", "delta", "n"), [(3, 0.1, 1), (4.5, 0.2, 2), (1, 0.01, 0.2), (3, 0.3, 100)]
)
def test_the_closures_equation_finds_the_design_point(beta, delta, n):
    direct = fujino.design_for_beta(beta, delta, n).design_point()[1]
    assert fujino.a2_root(beta, delta, n) == approx(direct, abs=1e-4)


def test_a_pairs_design_passes_through_the_pair():
    x_c = stats.rayleigh.isf(ndtr(-2.7) / 2)
    assert fujino.design_with_pair(-1.5, 2.7, 0.2, 2).m == approx(x_c / 0.7)
    assert fujino.design_with_pair(-1.5, 2.7, 0.2, 2, "lognormal").boundary(-1.5) == approx(2.7)


@pytest.mark.parametrize("family", ["normal", "lognormal"])
def test_each_crossing_lies_on_its_two_boundaries(family):
    designs = [fujino.design_for_beta(4, d, 2, family) for d in (0.05, 0.10, 0.15, 0.20)]
    pairs = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]
    for (s, x_star), pair in zip(fujino.crossings(4, 2, family), pairs, strict=True):
        assert [designs[i].boundary(s) for i in pair] == approx([x_star] * 2)


@pytest.mark.parametrize(
    ("beta", "n", "family"), [(3, 1, "normal"), (4.9, 2, "normal"), (4.5, 1, "lognormal")]
)
def test_no_neighbour_betters_the_best_pair(beta, n, family):
    def miss(*pair):
        designs = (fujino.design_with_pair(*pair, d, n, family) for d in fujino.DELTAS)
        return max(abs(design.beta - beta) for design in designs)

    xi, eta_star, least = fujino.best_pair(beta, n, family)
    assert miss(xi, eta_star) == approx(least, abs=2e-3)
    for angle in np.arange(8) * math.pi / 4:
        assert miss(xi + 0.03 * math.cos(angle), eta_star + 0.03 * math.sin(angle)) > least


@pytest.mark.parametrize(("cycles", "pf"), [(600, 1e-3), (0.5, 0.5), (1e9, 1e-9)])
def test_the_required_level_gives_the_poisson_probability(cycles, pf):
    expected = 2 * cycles * stats.rayleigh.sf(first_passage.required_level(cycles, pf))
    assert stats.poisson.sf(0, expected) == approx(pf, rel=1e-9, abs=0)


@pytest.mark.parametrize(("m", "delta"), [(4, 0.1), (0.5, 0.05), (14, 0.01), (14, 0.06)])
def test_the_equivalent_strength_against_the_gaussian_integral(m, delta):
    level = stats.rayleigh.isf(gaussian_share(m, delta))
    assert first_passage.equivalent_strength(m, delta) == approx(level / m)
    assert first_passage.mean_share([m, 0], delta) / [gaussian_share(m, delta), 1] == approx(1)


@pytest.mark.parametrize("family", ["normal", "lognormal", "bounded"])
@pytest.mark.parametrize(("m", "delta", "cycles"), [(5, 0.15, 100), (25, 0.3, 1e6)])
def test_averages_over_the_strength(m, delta, cycles, family):
    def share(strength):
        return stats.rayleigh.sf(m * strength)

    mean = average(share, family, delta, 2.8)
    each = average(lambda S: -np.expm1(-2 * cycles * share(S)), family, delta, 2.8)
    found = (
        first_passage.equivalent_strength(m, delta, family, 2.8),
        first_passage.mean_rate_probability(m, delta, cycles, family, 2.8),
        first_passage.mean_probability(m, delta, cycles, family, 2.8),
    )
    expected = stats.rayleigh.isf(mean) / m, -math.expm1(-2 * cycles * mean), each
    assert found == approx(expected, rel=1e-4, abs=0)


def test_the_default_strength_is_normal_and_probabilities_stay_within_one():
    each = average(lambda S: -np.expm1(-200 * stats.rayleigh.sf(5 * S)), "normal", 0.15)
    assert first_passage.mean_probability(5, 0.15, [100, 1e300]) == approx([each, 1])
    assert first_passage.mean_probability(0, 0.1, 1e9) <= 1
    assert first_passage.mean_rate_probability(5, 0.1, [0.5, 9]) == approx(
        -np.expm1(-np.array([1, 18]) * gaussian_share(5, 0.1))
    )


@pytest.mark.parametrize(("cycles", "pf", "delta"), [(600, 1e-3, 0.1), (0.2, 0.3, 0.01)])
def test_the_closures_design_against_the_gaussian_integral(cycles, pf, delta):
    m = optimize.brentq(lambda m: 2 * cycles * gaussian_share(m, delta) + math.log1p(-pf), 0, 20)
    assert first_passage.allowable_m(cycles, pf, delta) == approx(m)


def test_designs_with_a_bounded_strength():
    m = first_passage.allowable_m(600, 1e-3, 0.2, "bounded", 2)
    mean = average(lambda S: stats.rayleigh.sf(m * S), "bounded", 0.2, 2)
    assert -math.expm1(-1200 * mean) == approx(1e-3, rel=1e-4)
    m = first_passage.allowable_m(600, 1e-3, 0.2, "bounded", average="probability")
    each = average(lambda S: -np.expm1(-1200 * stats.rayleigh.sf(m * S)), "bounded", 0.2)
    assert each == approx(1e-3, rel=1e-4)


@pytest.mark.parametrize("damping", [0.01, 0.3])
def test_the_bandwidth_from_spectral_moments(damping):
    def moment(k):
        def density(w):
            return w**k / ((1 - w**2) ** 2 + (2 * damping * w) ** 2)

        return sum(integrate.quad(density, *ends)[0] for ends in ((0, 1), (1, 2), (2, np.inf)))

    expected = math.sqrt(1 - moment(1) ** 2 / (moment(0) * moment(2)))
    assert first_passage.bandwidth(damping) == approx(expected, rel=1e-5)


def upward(histories, level):
    """The upward crossings of `level` in a cycle, as counted in `histories`."""
    per_step = ((histories[:, :-1] < level) & (histories[:, 1:] >= level)).mean()
    return per_step * first_passage.STEPS_PER_CYCLE


def test_oscillators_have_the_textbook_correlation_and_crossing_rates():
    x = first_passage.oscillate(600, 60)
    assert x.shape == (600, 60 * 32)
    assert [x[:, 0].std(), x.std()] == approx([1, 1], abs=0.06)
    root = math.sqrt(1 - 0.05**2)
    for lag in (8, 16, 64):
        t = 2 * math.pi * lag / 32
        expected = math.exp(-0.05 * t) * (math.cos(root * t) + 0.05 / root * math.sin(root * t))
        assert (x[:, :-lag] * x[:, lag:]).mean() == approx(expected, abs=0.02)
    assert upward(x, 2) == approx(fujino.crossing_rate(2, 1), rel=0.05)
    # An envelope's quickest wiggles fall between the steps, so the count is a little low.
    counted = upward(np.abs(signal.hilbert(x))[:, 160:-160], 2)
    assert 0.9 < 3 * counted / first_passage.envelope_rate(2, 3, 0.05) < 1


def test_the_envelopes_rate_is_rices_integral():
    slope = stats.norm(0, first_passage.bandwidth(0.02) * 2 * math.pi * 3)
    speed = np.linspace(0, 30, 2001)
    rising = integrate.simpson(speed * slope.pdf(speed), x=speed)
    expected = rising * stats.rayleigh.pdf([0, 2.5])
    assert first_passage.envelope_rate([0, 2.5], 3, 0.02) == approx(expected)


def test_oscillators_repeat_by_seed():
    first = first_passage.oscillate(1, 1)
    assert (first == first_passage.oscillate(1, 1, 0.05, 0)).all()
    assert (first != first_passage.oscillate(1, 1, 0.05, 1)).all()


def test_oscillators_draw_from_a_stream_that_is_handed_in():
    stream = np.random.RandomState(4)
    first, second = (first_passage.oscillate(1, 1, seed=stream) for _ in range(2))
    assert (first == first_passage.oscillate(1, 1, seed=np.random.RandomState(4))).all()
    assert (first != second).all()


def test_running_peaks():
    x = np.zeros((2, 96))
    x[0, [31, 32, 70]], x[1, 64] = (1, -3, 2), 5
    assert first_passage.running_peaks(x).tolist() == [[1, 3, 3], [0, 0, 5]]


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (fujino.chi_square_bound, (-1, 2), "beta must"),
        (fujino.chi_square_bound, (3, 0), "dimensions must"),
        (fujino.crossing_rate, (2, 0), "n must"),
        (fujino.crossing_rate, (math.nan, 1), "level must"),
        (fujino.level_at, (2, 0), "n must"),
        (fujino.strength_at, (0, 0), "delta_S must"),
        (fujino.strength_at, (0, 0.1, "gumbel"), "family must"),
        (fujino.strength_at, (0, 0.1, "bounded", 0), "bound must"),
        (Design, (0, 0.1, 1), "m must"),
        (Design, (4, 0, 1), "delta_S must"),
        (Design, (4, 0.1, 0), "n must"),
        (Design, (4, 0.1, 1, "gumbel"), "family must"),
        (Design, (4, 0.1, 1, "bounded", 0), "bound must"),
        (Design(1.1, 0.1, 1).design_point, (), "too small"),
        (fujino.design_for_beta, (0, 0.1, 1), "beta must"),
        (fujino.design_for_beta, (5, 0.25, 1), "not 1.25.*no design is strong enough"),
        (fujino.design_for_beta, (1, 0.1, 0.1), "too low"),
        (fujino.a2_root, (5, 0.2, 1), "no design is strong enough"),
        (fujino.best_pair, (5, 1), "no design is strong enough"),
        (fujino.design_with_pair, (-5, 2, 0.2, 1), r"xi must be in \(-5,"),
        (fujino.design_with_pair, (-1, 0, 0.2, 0.2), "too low"),
        (first_passage.required_level, (0.3, 0.5), r"cycles must be in \(0.347,"),
        (first_passage.required_level, (math.log(2) / 2, 0.5), "cycles must"),
        (first_passage.required_level, (0, 0.5), "cycles must"),
        (first_passage.required_level, (10, 1), "pf must"),
        (first_passage.mean_share, (-0.1, 0.1), "m must"),
        (first_passage.mean_share, (100.5, 0.1), "m must"),
        (first_passage.equivalent_strength, (0, 0.1), "m must"),
        (first_passage.equivalent_strength, (15, 0.01), "too large"),
        (first_passage.allowable_m, (3600, 1e-4, 0.2), r"pf must be in \(0.0029,.*mean rate"),
        (first_passage.allowable_m, (0.1, 0.5, 0.2), "cycles must"),
        (first_passage.allowable_m, (9, 0.1, 0.1, "normal", 3, "both"), "average must"),
        (first_passage.mean_probability, (4, 0.1, 0), "cycles must"),
        (first_passage.mean_rate_probability, (4, 0.1, 0), "cycles must"),
        (first_passage.bandwidth, (0,), "damping must"),
        (first_passage.bandwidth, (1,), "damping must"),
        (first_passage.envelope_rate, (-0.1, 1, 0.05), "level must"),
        (first_passage.oscillate, (0, 1), "structures must"),
        (first_passage.oscillate, (10**6, 10), "structures must .* 1 to 312500,"),
        (first_passage.oscillate, (1, 0), "cycles must .* 1 to 100000,"),
        (first_passage.oscillate, (1, 1, 0), "damping must"),
        (first_passage.oscillate, (1, 1, 1), "damping must"),
        (first_passage.oscillate, (1, 1, 0.1, -1), "seed must"),
    ],
)
def test_impossible_input_is_named(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
