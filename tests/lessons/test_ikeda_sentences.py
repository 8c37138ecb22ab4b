"""What lesson 1 says of its results, in the notebook's order."""

import itertools
import math

import nbformat
import numpy as np
import pytest
from in_process import run_lesson
from pytest import approx
from scipy import optimize, stats
from scipy.special import ndtr, ndtri

from reliability_lib import course, distribution, failure_probability, ikeda
from reliability_lib.course import ledger
from reliability_lib.lessons import _footbridge
from reliability_lib.lessons.ikeda import claims, explorers, figures, inputs
from reliability_lib.teaching.style import STRENGTH

HINOKI = "hinoki cypress, tensile strength 573"


@pytest.fixture(scope="module")
def lesson():
    return run_lesson("ikeda")


def needed(v_L, v_S, beta):
    """The central safety factor for two normal variables, by finding a root."""
    return optimize.brentq(lambda z: (z - 1) / math.hypot(v_L, z * v_S) - beta, 1, 1000)


def fails(factor, v_L, v_S, family="normal"):
    """The probability of failure, by the library's numerical integral."""
    return failure_probability(distribution(family, factor, v_S), distribution(family, 1, v_L))


def needed_lognormal(v_L, v_S, beta):
    return optimize.brentq(lambda z: -ndtri(fails(z, v_L, v_S, "lognormal")) - beta, 1, 9)


def across(factor, stress):
    """The diameter in mm of a round bar whose mean strength is `factor` times 150 kN."""
    return optimize.brentq(lambda d: stress * math.pi * d * d / 4 - factor * 150e3, 1, 500)


@pytest.fixture(scope="module")
def says():
    """Assert that each of some phrases stands in the notebook's prose."""
    cells = nbformat.read(course.find("ikeda").path, 4).cells
    prose = " ".join(" ".join(c.source for c in cells if c.cell_type == "markdown").split())

    def check(*phrases):
        assert [phrase for phrase in phrases if phrase not in prose] == []

    return check


def test_the_hanger_is_the_one_in_the_drawing_and_its_materials_are_ikedas(lesson, says):
    assert lesson.names["mean_load"] == _footbridge.MEAN_LOAD
    says(f"{_footbridge.SPACING * _footbridge.WIDTH / 2:g} m²", f"{_footbridge.PRESSURE} kN/m²")
    rows = {row["id"]: row for row in inputs.statistics()}
    assert inputs.mean_stresses() == {"steel": round(29.3 * 9.807), "timber": round(5.73 * 9.807)}
    says("yields at {steel} N/mm² on average".format(**inputs.mean_stresses()))
    says("hinoki breaks at {timber} N/mm²".format(**inputs.mean_stresses()))
    assert lesson.names["timber"].cov == round(inputs.cov(rows["t5-1"]), 2)
    assert round(1 / ndtr(-lesson.names["beta"]), -3) == 75_000
    says(f"100,000, which is $C = {-ndtri(1e-5):.3f}$. He writes {ledger.published('1-C')}")


def test_one_timber_hanger_in_20_fails_and_one_steel_hanger_in_5000(lesson):
    for material, v_S, one_in in (("steel", 0.1, 5000), ("timber", 0.28, 20)):
        mu = fails(2, 0.2, v_S)
        count = np.sum(lesson.names["loads"] > lesson.names["strengths"][material])
        assert count == approx(1e6 * mu, abs=4 * math.sqrt(1e6 * mu))
        assert 1 / mu == approx(one_in, rel=0.1)
        assert f"{material}: μ = {mu:.1e}, or {1e6 * mu:,.0f} in a million" in lesson.text
        assert f"{material}: C = {-ndtri(mu):.2f} and μ = {mu:.1e}" in lesson.text


def test_the_bands_of_load_add_up_to_the_integral(lesson, says):
    band, weaker = ndtr(1.5) - ndtr(0.5), ndtr(-120 / 84)
    says(f"{100 * weaker:.1f} % of them", f"on {100 * band:.1f} %")
    says(f"about {100 * band * weaker:.1f} %")
    assert f"180 ± 15 | {band:.4f} | {weaker:.4f} | {band * weaker:.4f}" in lesson.text
    assert lesson.names["in_band"] @ lesson.names["weaker"] == approx(fails(2, 0.2, 0.28), 0.03)


def test_the_timbers_overlap_is_over_three_times_mu():
    x = np.linspace(-200, 700, 9001)
    shared = np.minimum(stats.norm.pdf(x, 150, 30), stats.norm.pdf(x, 300, 84))
    assert 3 < np.trapezoid(shared, x) / fails(2, 0.2, 0.28) < 4


def test_the_steel_hangers_index_and_its_product(says):
    mu, u = fails(2, 0.2, 0.1), np.arange(150, 300)
    says(f"= {math.hypot(30, 30):.1f}$ kN", f"= {-ndtri(mu):.2f}$ standard deviations")
    products = stats.norm.sf(u, 150, 30) * stats.norm.cdf(u, 300, 30)
    says(f"$u = {u[products.argmax()]}$ kN", f"${math.sqrt(products.max()):.4f}^2$")
    says(rf"${1e5 * products.max():.1f} \times 10^{{-5}}$")
    assert round(mu / products.max()) == 5


def test_an_almost_fixed_load_puts_the_threshold_just_below_it():
    strength, load = stats.norm(2.25, 0.225), stats.norm(1, 0.005)
    u = ikeda.freudenthal_probability(strength, load).threshold
    assert 0.98 < u < 1 and load.sf(u) > 0.9
    assert strength.cdf(u) > 0.7 * failure_probability(strength, load)


def test_the_worked_factor_and_the_wall(says):
    factor, denominator = needed(0.2, 0.1, 4.2), 1 - 0.42**2
    says(f"root is {factor * denominator - 1:.3f} and the denominator is {denominator:.3f}")
    says(f"= {factor:.2f}$. Ikeda read {ledger.published('1-zeta0')}")
    says(f"1/0.28 = {-ndtri(fails(1e6, 0.2, 0.28)):.2f}")
    assert 2.8 < needed(0.2, 0.2, 4.2) / factor < 3
    assert fails(1e6, 0.2, 0.24) > ndtr(-4.2)
    says(rf"\times 0.9/1.2 = {factor * 0.9 / 1.2:.2f}")


def test_one_chart_serves_every_target_for_normals_but_not_for_lognormals():
    alike = [(0.84 / C, 0.42 / C, C) for C in (2, 4.2)]
    assert needed(*alike[0]) == approx(needed(*alike[1]))
    assert needed_lognormal(*alike[0]) != approx(needed_lognormal(*alike[1]), rel=0.03)


def test_the_timbers_lognormal_factor_step_by_step(says):
    factor = needed_lognormal(0.2, 0.28, 4.2)
    load, strength = distribution("lognormal", 1, 0.2), distribution("lognormal", factor, 0.28)
    squares = [math.log(x.ppf(ndtr(1)) / x.median()) ** 2 for x in (load, strength)]
    says(*(f"= {square:.4f}$" for square in squares), f"sum is {math.sqrt(sum(squares)):.5f}")
    says(f"= {strength.median() / load.median():.3f}$", f"/1.04}} = {factor:.2f}$")


def test_what_the_lognormal_changes(says):
    for v_L, share in itertools.product((0.05, 0.1, 0.2, 0.3), (0.1, 0.25, 0.5)):
        assert needed_lognormal(v_L, share * v_L, 4.2) > needed(v_L, share * v_L, 4.2)
    assert distribution("lognormal", 1, 0.2).sf(1.8) > 10 * ndtr(-4)
    beyond = [r for r in inputs.statistics(1, 2, 4, 5) if 4.2 * inputs.cov(r) >= 1]
    assert beyond == inputs.statistics(5)
    timber, steel = (1 / fails(2, 0.2, v_S, "lognormal") for v_S in (0.28, 0.1))
    says(f"in {timber:.0f} fails, and one steel hanger in {round(steel, -2):,.0f}")
    for family in ("normal", "lognormal"):
        figure, _ = explorers.chart.still(material=HINOKI, family=family)
        (blue,) = (line for line in figure.axes[0].lines if line.get_color() == STRENGTH)
        assert (blue.get_xdata().min() < 0) == (family == "normal")


def test_the_sizes_of_the_hanger(lesson, says):
    factor, timber = needed(0.2, 0.1, 4.2), needed_lognormal(0.2, 0.28, 4.2)
    normal, lognormal = across(factor, 287), across(needed_lognormal(0.2, 0.1, 4.2), 287)
    assert lesson.results["diameter_normal_mm"] == approx(normal)
    assert lesson.results["diameter_lognormal_mm"] == approx(lognormal)
    says(f"= {math.pi * normal**2 / 4:.0f}$ mm², or a bar {normal:.1f} mm")
    says(f"at least {across(timber, 56):.0f} mm across")
    assert f"lognormal | {timber:.2f} | {across(timber, 56):.1f}" in lesson.text
    assert 2 < timber / 2 < 2.2


def over_the_target(diameter, strength, load):
    """A steel bar's probability of failure over the target, with SciPy's distributions."""

    def variable(family, mean, v):
        s, b = math.sqrt(math.log(1 + v**2)), mean * v * math.sqrt(6) / math.pi
        return {
            "normal": stats.norm(mean, v * mean),
            "lognormal": stats.lognorm(s, scale=mean * math.exp(-s * s / 2)),
            "gumbel_max": stats.gumbel_r(mean - np.euler_gamma * b, b),
        }[family]

    x, S = np.linspace(1, 900, 3000), variable(strength, 0.287 * math.pi * diameter**2 / 4, 0.1)
    return np.trapezoid(variable(load, 150, 0.2).pdf(x) * S.cdf(x), x) / ndtr(-4.2)


def test_42_mm_covers_both_families_mixed_and_under_size_but_not_a_gumbel_load(lesson, says):
    two, orders = ("normal", "lognormal"), []
    for load, strength in itertools.product((*two, "gumbel_max"), two):
        d = optimize.brentq(
            lambda d, *pair: over_the_target(d, *pair) - 1, 30, 50, (strength, load)
        )
        assert f"{load} | {strength} | {d:.1f} | {d / 0.9894:.1f}" in lesson.text
        orders.append(d / 0.9894)
    says(f"a steel bar of {math.ceil(max(orders[:4]))} mm")
    thin = over_the_target(41, "normal", "lognormal")
    says(rf"41 mm gives $\mu = {1e5 * thin * ndtr(-4.2):.1f} \times 10^{{-5}}$")
    says(rf"our target is ${1e5 * ndtr(-4.2):.1f} \times 10^{{-5}}$")
    assert over_the_target(0.99 * 42, "normal", "lognormal") < 1 < thin
    assert min(orders[4:]) > 42
    assert [over_the_target(42, s, "gumbel_max") for s in two] == approx([4, 4], abs=0.6)


def test_the_rows_that_we_chose_and_those_that_we_did_not(says):
    rows = {row["id"]: row for row in inputs.statistics()}
    angles, bars, first, second = (rows[name] for name in ("t1-3", "t1-4", "t6-1", "t6-2"))
    says(f"but a COV of {bars['cov']}", f"COVs of {first['cov']} and {second['cov']}")
    says(f"average {second['mean']} of their nominal")
    assert float(bars["mean"]) > float(angles["mean"])
    assert int(second["samples"]) > int(first["samples"])
    assert 0.098 < math.hypot(inputs.cov(bars), 2 * inputs.cov(second)) < 0.1


def test_nearly_all_failures_lie_near_the_touching_point():
    L, S = np.meshgrid(np.linspace(0, 4, 801), np.linspace(0, 4, 801))
    failing = stats.norm.pdf(L, 1, 0.2) * stats.norm.pdf(S, 2.25, 0.225) * (L > S)
    touch = 1 + 1.25 * 0.2**2 / (0.2**2 + 0.225**2)
    assert failing[np.hypot(L - touch, S - touch) < 0.5].sum() > 0.95 * failing.sum()


def test_what_the_steel_bar_rests_on(lesson, says):
    steel, bar = 1.99 / 29.3, 2 * 0.0168 / 0.9894
    error, v_S = math.sqrt(0.1**2 - steel**2 - bar**2), math.hypot(steel, bar, 0.15)
    says(f"0.1^2 = {steel:.3f}^2 + {bar:.3f}^2 + {error:.3f}^2", f"then $v_S = {v_S:.3f}$")
    normal, lognormal = (across(f(0.2, v_S, 4.2), 287) for f in (needed, needed_lognormal))
    says(f"asks for [{math.ceil(normal)} mm]")
    assert f"0.15 | {v_S:.3f} | {normal:.1f} | {lognormal:.1f}" in lesson.text


def test_the_count_of_broken_members_sides_with_ikeda(lesson):
    share = lesson.names["broken"].mean()
    mu, product = lesson.names["by_eq4"], lesson.names["by_eq2"]
    assert mu == approx(ndtr(-2)) and share == approx(mu, abs=3e-4) and product < share / 3


def test_the_shared_area_is_seven_times_mu(lesson):
    x = lesson.names["grid"]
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
    for name, v in lesson.names["materials"].items():
        assert f"{name} | {v:.2f} | {normal[name]:.1e} | {lognormal[name]:.1e}" in lesson.text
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
    assert found[0] > found[1] > found[2] and 9 < found[0] / found[1] < 10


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
    assert run.results["diameter_normal_mm"] == approx(across(factor, 287))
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
    assert needed_lognormal(0.2, max(covs), 4.2) < 7 / 6 * needed_lognormal(0.2, min(covs), 4.2)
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
    differing = {name for name, finding in found.items() if finding.verdict == ledger.DIFFERS}
    assert differing == {"1-C", "1-tensile-v-min"}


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
