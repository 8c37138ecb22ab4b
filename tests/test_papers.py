"""The papers' mathematics against second routes, and its refusals."""

import numpy as np
import pytest
from references import exact_failure_probability
from scipy import integrate, optimize, stats

from reliability_lib import distribution, form, fujino, ikeda, komatsu, konishi, sugiyama
from reliability_lib.beam import Beam


@pytest.mark.parametrize("w", [0, 2, 5])
def test_collapse_and_shakedown_by_linear_programming(w):
    x = np.linspace(0, 1, 201)

    def largest(live, dead):
        """The largest load for which some moment at A keeps every section within M_p."""
        rows = np.column_stack([live.ravel(), np.resize(1 - x, live.size)])
        dead = np.resize(dead, live.size)
        return -optimize.linprog(
            [-1, 0], np.vstack([rows, -rows]), np.r_[1 - dead, 1 + dead], bounds=(None, None)
        ).fun

    p = x[1:-1, None]
    free, dead = np.minimum(x * (1 - p), p * (1 - x)), w * x * (1 - x) / 2
    elastic = free - p * (1 - p) * (2 - p) / 2 * (1 - x)
    collapse = min(largest(row, dead) for row in free)
    assert Beam(w).collapse_load == pytest.approx(collapse, rel=1e-4)
    shakedown = largest(np.array([elastic.max(axis=0), elastic.min(axis=0)]), dead)
    assert Beam(w).melan_load() == pytest.approx(shakedown, rel=1e-4)
    assert Beam(w).shakedown_load == pytest.approx(shakedown, rel=0.01)  # eq. 8 fixes its hinge


def test_skipping_elastic_passes_keeps_the_distribution():
    """Beside every pass in turn, from statics alone, with no dead load."""
    load, rng, x = (
        stats.lognorm(0.1, scale=4.4),
        np.random.default_rng(3),
        np.linspace(0, 1, 10_001),
    )
    hogging, sagging = x * (1 - x) * (2 - x) / 2, x**2 * (1 - x) * (3 - x) / 2
    lever = 1 - x[sagging.argmax()]
    at_A, residual = np.zeros((2, 4000))
    for _ in range(300):
        W = load.ppf(rng.random(4000) * load.cdf(3 + 2 * np.sqrt(2)))
        holding_A = np.maximum(residual, W * hogging.max() - 1)
        at_A += (holding_A - residual) / 3
        residual = np.minimum(holding_A, (1 - W * sagging.max()) / lever)
    fleet = konishi.simulate(Beam(0), load, 300, 4000)
    assert stats.ks_2samp(at_A, fleet.rotation_A).pvalue > 0.001
    assert stats.ks_2samp(residual, fleet.residual).pvalue > 0.001


def test_a_stock_agrees_with_form():
    stock = komatsu.Stock([komatsu.Member("a", 1, 0.4, 1.2, 0.1)])
    variables = {"R": distribution("lognormal", 1.2 * 1.7, 0.1), "G": stock.dead, "Q": stock.live}
    beta = form(lambda R, G, Q: R - 0.6 * G - 0.4 * Q, variables).beta
    assert stock.indices([1.7]) == pytest.approx([beta])
    assert stock.required(beta) == pytest.approx([1.7])


def test_fujinos_index_agrees_with_form():
    variables = {"S": distribution("normal", 4, 0.15), "x": stats.rayleigh()}  # D.7 with n = 1
    assert fujino.Design(4, 0.15, 1).beta == pytest.approx(form(lambda S, x: S - x, variables).beta)


@pytest.mark.parametrize("family", ["normal", "lognormal"])
@pytest.mark.parametrize(
    ("v_L", "v_S", "beta"), [(0.2, 0.1, 4.2), (0.5, 0.05, 2), (0.02, 0.2, 4.5)]
)
def test_ikedas_factor_achieves_its_target(family, v_L, v_S, beta):
    factor = ikeda.central_safety_factor(v_L, v_S, beta, family)
    pf = exact_failure_probability(distribution(family, factor, v_S), distribution(family, 1, v_L))
    assert pf == pytest.approx(stats.norm.sf(beta), rel=1e-6)
    assert ikeda.reliability_index(factor, v_L, v_S, family) == pytest.approx(beta)


def test_freudenthals_threshold_lies_midway_between_equal_normals():
    product = ikeda.freudenthal_probability(stats.norm(5, 0.5), stats.norm(2, 0.5))
    assert (product.threshold, product.probability) == pytest.approx((3.5, stats.norm.sf(3) ** 2))


def test_eq_12_is_the_area_under_eq_8_with_the_skewness_of_the_difference():
    load, strength = stats.gamma(25, scale=0.04), stats.gamma(100, scale=0.015)
    margin = load.rvs(2_000_000, 1) - strength.rvs(2_000_000, 2)
    skewness = ikeda.margin_skewness(1.5, 0.2, 0.1, 0.4, 0.2)
    assert skewness == pytest.approx(stats.skew(margin), abs=0.006)
    area = integrate.quad(ikeda.gram_charlier_curve, 2, 40, args=(skewness,))[0]
    assert ikeda.gram_charlier_probability(1.5, 0.2, 0.1, 0.4, 0.2) == pytest.approx(area)


def test_table_3s_parameters_give_back_the_moments():
    median, sigma = ikeda.lognormal_parameters(30, 4)
    twin = stats.lognorm(sigma * np.log(10), scale=median)
    assert (twin.mean(), twin.std()) == pytest.approx((30, 4))


def test_sugiyamas_designs_meet_eq_1_and_the_fan_is_their_integral():
    inputs = sugiyama.Format(0.15, 0.3, 0.05, 0.02)
    for pair, pf in list(zip(sugiyama.PAIRS, inputs.fan(1.4), strict=True))[::5]:
        strength, load = inputs.variables(pair, 1.4)
        assert strength.ppf(0.05) / load.isf(0.02) == pytest.approx(1.4)
        assert pf == pytest.approx(exact_failure_probability(strength, load), rel=1e-6)
        assert inputs.required_factor(pair, pf) == pytest.approx(1.4)


def test_sugiyamas_optimum_against_a_fine_search():
    inputs, fine = sugiyama.Format(0.1, 0.2, 0.1, 0.1), np.linspace(1.5, 1.9, 2001)
    pf = inputs.fan(fine)
    risk = 50 * (pf * np.sqrt(-4 / np.log10(pf)) - 1e-4)
    losses = np.where(pf > 1e-4, risk, risk + 0.08 * (-4 - np.log10(pf))).mean(axis=0)
    best = sugiyama.optimal_factor(sugiyama.GAMMAS, inputs.fan(sugiyama.GAMMAS), 1e-4, 50)
    assert best == pytest.approx(fine[losses.argmin()], abs=5e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ikeda.central_safety_factor(0.2, 0.25, 4), "no finite safety factor"),
        (lambda: ikeda.central_safety_factor(-0.2, 0.1, 4), "v_L must be"),
        (lambda: ikeda.reliability_index(2, 0, 0), "both 0"),
        (lambda: ikeda.gram_charlier_probability(2, 0.2, 0.1, 0, 1.63), "density is negative"),
        (lambda: sugiyama.Format(0.4, 0.2, 1e-3, 0.1), "design strength is negative"),
        (lambda: sugiyama.Format(0.1, 0.2, 10, 0.1), "e_R must be"),
        (lambda: sugiyama.loss([0.1, float("nan")], 1e-4, 50), "pf must be"),
        (lambda: fujino.design_for_beta(5, 0.2, 1), "no design is strong enough"),
        (lambda: komatsu.Member("a", 1, 1.5, 1, 0.1), "live_share must be"),
        (lambda: Beam(8), "dead_load must be"),
        (lambda: konishi.simulate(Beam(0), distribution("normal", 4, 0.1), 2.5), "passes must be"),
    ],
)
def test_impossible_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
