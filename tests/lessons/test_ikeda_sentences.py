"""What lesson 1 says of its results, in the notebook's order."""

import itertools
import math

import numpy as np
import pytest
from in_process import run_lesson
from pytest import approx
from scipy import optimize, stats
from scipy.special import ndtr, ndtri

from reliability_lib import distribution, failure_probability, ikeda
from reliability_lib.course import ledger
from reliability_lib.lessons.ikeda import claims, figures, inputs


@pytest.fixture(scope="module")
def lesson():
    return run_lesson("ikeda")


def needed(v_L, v_S, beta):
    """The central safety factor for two normal variables, by finding a root."""
    return optimize.brentq(lambda z: (z - 1) / math.hypot(v_L, z * v_S) - beta, 1, 1000)


def test_the_count_of_broken_members_sides_with_ikeda(lesson):
    share, mu, product = lesson.names["broken"].mean(), lesson.names["mu"], lesson.names["product"]
    assert mu == approx(ndtr(-2)) and share == approx(mu, abs=3e-4) and product < share / 3


def test_the_shared_area_is_seven_times_mu(lesson):
    x = lesson.names["x"]
    shared = np.minimum(stats.norm.pdf(x, 1, 0.2), stats.norm.pdf(x, 1.5, 0.15))
    assert round(np.trapezoid(shared, x) / ndtr(-2)) == 7


@pytest.mark.parametrize("family", ["normal", "lognormal"])
def test_the_product_never_exceeds_mu(family):
    for factor, v_L, v_S in itertools.product((0.8, 1.2, 3), (0.02, 0.6), (0.05, 0.4)):
        pair = distribution(family, factor, v_S), distribution(family, 1, v_L)
        mu = ndtr(-ikeda.reliability_index(factor, v_L, v_S, family))
        assert 0 < ikeda.freudenthal_probability(*pair).probability <= mu


def test_the_shortfall_climbs_at_the_papers_covs_but_not_at_all_covs():
    paper, equal = (figures.shortfall(0.2, v).axes[1].lines[0].get_ydata() for v in (0.1, 0.2))
    assert (np.diff(paper) > 0).all() and paper[0] < 2 and round(paper[-1]) == 7
    assert figures.shortfall(0.2, 0.1).axes[1].lines[0].get_xdata()[[0, -1]] == approx([1, 3], 0.02)
    assert equal.max() == approx(3.4, abs=0.05) and equal[-1] < equal.max() - 0.5


def test_the_definitions_meet_as_the_load_stops_scattering():
    strength, ratios = distribution("normal", 2.25, 0.1), []
    for load in (distribution("normal", 1, v) for v in (0.2, 0.05, 0.005)):
        product = ikeda.freudenthal_probability(strength, load).probability
        ratios.append(failure_probability(strength, load) / product)
    assert ratios[0] > ratios[1] > ratios[2] and ratios[2] < 1.4


def test_one_factor_on_three_materials(lesson):
    normal, lognormal = (
        {
            name: failure_probability(distribution(family, 2, v), distribution(family, 1, 0.2))
            for name, v in lesson.names["materials"].items()
        }
        for family in ("normal", "lognormal")
    )
    for name in normal:
        assert f"{name} | {normal[name]:.1e} | {lognormal[name]:.1e}" in lesson.text
    assert normal["timber"] / normal["steel"] > 1000
    assert lognormal["timber"] / lognormal["steel"] == approx(80, abs=5)
    assert max(lognormal, key=lognormal.get) == "timber"
    assert lognormal["steel"] > normal["steel"] and lognormal["timber"] < normal["timber"]


def test_a_negative_correlation_is_the_unsafe_one(lesson):
    found, t = [], np.linspace(-8, 8, 801)
    for rho in (-0.5, 0, 0.5):  # eq. 4, with the strength's distribution given the load
        fails = stats.norm.cdf(1 + 0.2 * t, 2 + 0.2 * rho * t, 0.2 * math.sqrt(1 - rho**2))
        found.append(np.trapezoid(stats.norm.pdf(t) * fails, t))
        assert f"{rho}: μ = {found[-1]:.1e}" in lesson.text
    assert found[0] > found[1] > found[2]


def test_the_series_holds_on_a_weak_member_and_fails_on_a_safe_one(lesson):
    series, gamma = lesson.names["series"], lesson.names["shifted_gamma"]
    measured = {row["skewness"] for row in inputs.statistics(1, 4)}
    assert {"-0.48", "0.19", "0.34", "1.63"} <= measured
    strengths = inputs.statistics(1, 2, 4, 5)
    assert sum(abs(float(row["skewness"] or 0)) > 0.1 for row in strengths) > len(strengths) / 2
    for k_S in (-0.48, 0.19):
        assert series(1.5, k_S) == approx(gamma(1.5, k_S), rel=0.01)
    assert gamma(2.5, -0.48) > 4 * series(2.5, -0.48) > 0
    for k_S in (0.19, 1.63):
        assert series(2.5, k_S) < 0
        with pytest.raises(ValueError, match="no probability"):
            ikeda.gram_charlier_probability(2.5, 0.2, 0.1, 0, k_S)


@pytest.mark.parametrize("v_S", [0.05, 0.25, 0.6])
def test_no_factor_takes_the_index_past_the_wall(v_S):
    indices = ikeda.reliability_index(np.geomspace(1, 1e7, 50), 0.2, v_S)
    assert (indices < 1 / v_S).all() and indices[-1] == approx(1 / v_S)


def test_the_factors_at_other_parameters():
    run, factor = run_lesson("ikeda", v_L=0.4, v_S=0.25, beta=3), needed(0.4, 0.25, 3)
    assert run.results["central_safety_factor"] == approx(factor)
    assert run.results["target_probability"] == approx(run.names["achieved"]) == ndtr(-3)
    strength = distribution("lognormal", run.results["lognormal_safety_factor"], 0.25)
    assert failure_probability(strength, distribution("lognormal", 1, 0.4)) == approx(ndtr(-3))
    nominal = stats.norm(factor, 0.25 * factor).ppf(ndtr(-1)) / stats.norm(1, 0.4).isf(ndtr(-1))
    assert f"1 σ | {nominal:.2f}" in run.text
    assert (
        f"0.350 | {needed(0.4, 309 / 1235, 3):.2f} to {needed(0.4, 160 / 573, 3):.2f}; 2 beyond"
        in run.text
    )
    assert f"oak, tensile strength 1235 | 0.250 | {needed(0.4, 309 / 1235, 3):.2f} |" in run.text
    assert "red pine, tensile strength 574 | 0.350 | none |" in run.text


def test_in_the_printed_unit_timber_is_over_ten_times_as_strong_as_steel():
    steel, timber = ([float(row["mean"]) for row in inputs.statistics(t)] for t in (2, 5))
    assert min(timber) > 10 * max(steel)


def test_sound_steels_need_alike_and_timbers_are_beyond_the_wall(lesson):
    covs = [inputs.cov(row) for row in inputs.sound_steel(1, 2)]
    low, high = needed(0.2, min(covs), 4.2), needed(0.2, max(covs), 4.2)
    assert high / low < 7 / 6 and 2 * max(covs) < 0.2
    assert f"sound steel | 15 | 0.042 to 0.092 | {low:.2f} to {high:.2f} |" in lesson.text
    assert "timber | 4 | 0.250 to 0.350 | 4 beyond the wall |" in lesson.text


def test_what_sizes_and_calculation_add(lesson):
    rows = {row["id"]: row for row in inputs.statistics()}
    assert (rows["t1-4"]["remark"], rows["t6-2"]["remark"]) == ("reinforcing bars", "diameter")
    material, sizes, calculation = (needed(0.2, v, 4.2) for v in lesson.names["so_far"])
    assert sizes / material == approx(1.03, abs=0.005)
    assert 1.28 < calculation / sizes < 1.3
    exact = math.sqrt(math.prod(1 + v**2 for v in lesson.names["sources"].values()) - 1)
    assert lesson.names["so_far"][-1] == approx(exact, rel=0.005)


def test_both_of_the_examples_roundings_are_unsafe():
    exact, printed = -ndtri(1e-5), ledger.published("1-zeta0")
    assert round(exact, 1) == 4.3
    assert printed < needed(0.2, 0.1, ledger.published("1-C")) < needed(0.2, 0.1, exact)
    assert 1 - printed / needed(0.2, 0.1, exact) == approx(0.02, abs=0.005)


def test_what_is_said_of_the_tables():
    found = {finding.claim.id: finding for finding in ledger.check(1)}
    odd = [
        found[f"1-{row['id']}"].verdict
        for row in inputs.statistics()
        if round(inputs.cov(row), len(row["cov"]) - 2) != float(row["cov"])
    ]
    assert odd == [ledger.REPRODUCED] * 4
    sigmas = [found[f"1-t3-sigma-{i}"] for i in range(1, 5)]
    assert [f.verdict for f in sigmas].count(ledger.NOT_REPRODUCIBLE) == 3
    assert all(f.computed == approx(float(f.claim.published), rel=0.01) for f in sigmas)
    outside = [v for v in map(inputs.cov, inputs.statistics(2)) if not 0.045 <= v <= 0.105]
    assert outside == approx([0.042], abs=5e-4)


def test_table_3_stands_beside_table_1(lesson):
    spread = math.log(1 + (1.99 / 29.3) ** 2)
    median, sigma = 29.3 / math.exp(spread / 2), math.sqrt(spread) * math.log10(math.e)
    assert f"SS 41 | 29.24 | {median:.2f} | 0.0297 | {sigma:.4f}" in lesson.text


@pytest.mark.parametrize(
    ("function", "claim_id"),
    [
        ("design_safety_factor", "1-zeta-d"),
        ("chart_factor", "1-zeta-d"),
        ("margin_skewness", "1-eq12"),
        ("gram_charlier_probability", "1-eq12"),
        ("reliability_index", "1-eq11"),
        ("reliability_index", "1-eq13"),
    ],
)
def test_a_wrong_formula_fails_its_claim(monkeypatch, function, claim_id):
    right = getattr(ikeda, function)
    monkeypatch.setattr(ikeda, function, lambda *arguments: 1.001 * right(*arguments))
    (claim,) = (claim for claim in ledger.claims() if claim.id == claim_id)
    assert claim.judge(claims.recompute()[claim_id]) != claim.verdict


def test_a_design_factor_can_be_below_one():
    assert ikeda.design_safety_factor(needed(0.2, 0.1, 1.5), 1 + 1.5 * 0.2, 1 - 1.5 * 0.1) < 1
