"""What lesson 3 says of its results, where it says so and at other inputs."""

import itertools
import math

import numpy as np
import pytest
from in_process import run_lesson
from pytest import approx
from scipy import stats
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from reliability_lib import fujino
from reliability_lib.course import ledger
from reliability_lib.lessons.fujino import claims, listings
from reliability_lib.lessons.fujino.listings import FAMILIES
from reliability_lib.models.fujino import first_passage
from reliability_lib.models.fujino.first_passage import (
    allowable_m,
    mean_probability,
    mean_rate_probability,
)


def rising(values):
    return bool((np.diff(values) > 0).all())


def normal_mean(function, m, delta):
    return stats.norm(m, m * delta).expect(function, lb=m * (1 - 8 * delta), ub=m * (1 + 8 * delta))


def second_moment(wall):
    """Of the tube, in mm⁴, as a sum of thin rings."""
    radii = 175 - wall * (np.arange(1000) + 0.5) / 1000
    return math.pi * (radii**3).mean() * wall


@pytest.fixture(scope="module")
def lesson():
    return run_lesson("fujino")


@pytest.mark.parametrize("wall", [6, 8, 10])
def test_the_mast_as_drawn_has_a_period_near_one_second(wall):
    stiffness = 3 * 205e9 * second_moment(wall) * 1e-12 / 15**3
    tube = 7850 * math.pi * (350 - wall) * wall * 1e-6 * 15
    assert 2 * math.pi * math.sqrt((400 + 33 / 140 * tube) / stiffness) == approx(1, abs=0.15)


@pytest.mark.slow
def test_the_first_mast_and_the_four_hundred(lesson):
    names = lesson.names
    stress, strengths, crossings = names["stress"], names["strengths"], names["crossings"]
    assert names["sigma_x"] == round(55e6 * 175 / second_moment(6)) == 100
    assert stress.std() == approx(100, rel=0.01)
    assert 8 < np.argmax(np.abs(stress[0]) > strengths[0]) / 32 / 60 < 9 and strengths[0] < 360
    assert crossings.sum() > 400 and round(5 * (crossings == 0).mean()) == 4
    assert 0.45 < crossings[strengths < np.quantile(strengths, 0.1)].sum() / crossings.sum() < 0.5
    assert names["fallen"][-1] == approx((crossings > 0).mean())
    assert names["upward"].sum() / 400 == approx(600 * stats.rayleigh.sf(2.5), rel=0.03)


@pytest.mark.slow
def test_the_distance_for_the_wall_of_8_mm(lesson):
    loads, nearest = lesson.names["loads"], lesson.names["nearest"]
    assert [5 * round(x / 5) for x in (loads.mean(), loads.std())] == [275, 30]
    assert stats.skewtest(loads).pvalue < 0.01  # it is not really normal
    assert round(stats.norm(400, 40).cdf(loads).mean(), 3) == 0.008
    assert [nearest.beta, *nearest.design_point.values()] == approx([2.5, 320, 320])
    worst = stats.chi2.sf(2.5**2, 2)
    assert (round(worst, 3), round(nearest.pf, 4), round(worst / nearest.pf)) == (0.044, 0.0062, 7)


@pytest.mark.slow
def test_the_two_averages_for_the_wall_of_6_mm(lesson):
    def crossings(level):
        return 1200 * stats.rayleigh.sf(level)

    assert [crossings(4), -math.expm1(-crossings(4))] == approx([0.40, 0.33], abs=0.005)
    by_rate = -math.expm1(-normal_mean(crossings, 4, 0.1))
    each = normal_mean(lambda S: -np.expm1(-crossings(S)), 4, 0.1)
    assert [by_rate, each] == approx([0.68, 0.41], abs=0.005)
    assert f"rate:        {by_rate:.2f}\nBy the mean probability: {each:.2f}" in lesson.text
    assert round(lesson.names["fallen"][-1], 2) == 0.21


@pytest.mark.slow
def test_clumps_matter_about_as_much_as_drawing_the_strength_once(lesson):
    assert round(100 * stats.rayleigh.isf(normal_mean(stats.rayleigh.sf, 4, 0.1))) == 373
    failed = (np.abs(lesson.names["stress"]).max(axis=1) > 373).sum()
    assert failed == 137 and failed / 400 == approx(mean_probability(4, 0.1, 600), rel=0.2)


def test_what_drawing_the_strength_once_saves():
    def saving(delta):
        def by_rate(m):
            return -math.expm1(-1200 * normal_mean(stats.rayleigh.sf, m, delta)) - 1e-3

        def by_probability(m):
            return normal_mean(lambda S: -np.expm1(-1200 * stats.rayleigh.sf(S)), m, delta) - 1e-3

        return 1 - brentq(by_probability, 6, 9, xtol=1e-3) / brentq(by_rate, 6, 9, xtol=1e-3)

    assert 0 < saving(0.1) < 0.01 and round(saving(0.15), 2) == 0.09


def storm_index(m, delta):
    s = np.linspace(-4.9, 0, 20_001)
    expected = 1200 * stats.rayleigh.sf(m * (1 + delta * s))
    return np.hypot(s, ndtri(np.minimum(expected, 0.5))).min()


def test_the_point_worked_for_a_whole_storm():
    expected = 1200 * stats.rayleigh.sf(6.1 * 0.8)
    assert (round(expected, 4), round(stats.norm.isf(expected), 2)) == (0.0081, 2.40)
    assert -math.expm1(-expected) == approx(expected, rel=0.005)
    assert round(storm_index(6.1, 0.1), 2) == round(stats.norm.isf(1e-3), 2) == 3.09


def test_counting_in_storms_does_not_rescue_the_pair():
    def indices(xi, eta_star):
        level = stats.rayleigh.isf(stats.norm.sf(eta_star) / 1200)
        return np.array([storm_index(level / (1 + xi * d), d) for d in fujino.DELTAS])

    *pair, miss = fujino.best_pair(3.09, 1200)
    assert np.round(pair, 1) == approx([-2.6, 2.0]) and round(miss, 2) == 0.17
    assert miss > 2 * fujino.best_pair(3, 1)[2]
    assert np.abs(indices(*pair) - 3.09).max() == approx(miss, abs=1e-3)
    for step in itertools.product((-0.05, 0.05), (-0.05, 0, 0.05)):
        assert np.abs(indices(*np.add(pair, step)) - 3.09).max() > miss
    assert round(indices(-1.5, 2.7)[-1], 2) == 2.24
    storm, second = (fujino.best_pair(*case, "lognormal")[2] for case in ((3.09, 1200), (4.8, 1)))
    assert 1 < storm / second < 1.25


def test_the_numbers_worked_by_hand():
    rate = stats.rayleigh.sf(3.6)
    assert (round(rate, 5), round(stats.norm.isf(rate), 2)) == (0.00153, 2.96)
    assert round(fujino.Design(4, 0.1, 1).beta, 2) == 3.11
    x_c = stats.rayleigh.isf(ndtr(-2.7))
    assert (round(ndtr(-2.7), 5), round(x_c, 2), round(340 / x_c)) == (0.00347, 3.37, 101)
    mean = normal_mean(stats.rayleigh.sf, 6.2, 0.1)
    level = stats.rayleigh.isf(mean)
    assert (f"{mean:.1e}", round(level, 2), round(level / 6.2, 3)) == ("7.9e-07", 5.30, 0.855)
    assert round(stats.rayleigh.isf(normal_mean(stats.rayleigh.sf, 6, 0.1)), 2) == 5.17


@pytest.mark.parametrize(("level", "n"), [(2.8, 1), (3.6, 1), (4, 1), (3.6, 2), (3.6, 5)])
def test_the_crossings_expected_in_a_second_are_nearly_the_probability_of_one(level, n):
    share = stats.rayleigh.sf(level)  # of the swings, of which a second holds n
    assert stats.poisson(n * share).sf(0) == approx(fujino.crossing_rate(level, n), rel=0.01)


@pytest.mark.slow
def test_the_size_and_what_it_rests_on(lesson):
    walls, wall_for = lesson.names["walls"], lesson.names["wall_for"]
    assert [math.ceil(wall) for wall in walls.values()] == [6, 10, 10, 10]
    assert "350 × 10 mm" in lesson.text
    m = {name: 400 * second_moment(wall) / 175 / 55e6 for name, wall in walls.items()}
    pf = {
        name: normal_mean(lambda S: -np.expm1(-1200 * stats.rayleigh.sf(S)), value, 0.1)
        for name, value in m.items()
    }
    assert pf["mean probability"] == approx(1e-3, rel=1e-3)
    assert pf["the closure's λ"] < 1e-3 < pf["β for the storm"] < 1.3e-3
    assert round(pf["Fujino's example pair"], 2) == 0.44
    assert lesson.names["fallen"][-1] / pf["Fujino's example pair"] == approx(0.5, abs=0.05)
    assert m["the closure's λ"] / m["β for the storm"] < 1.02
    assert lesson.results["wall_needed_mm"] == walls["mean probability"]
    scattered = [allowable_m(600, 1e-3, 0.2, f, 3, "probability") for f in ("normal", "lognormal")]
    assert [round(wall_for(value), 1) for value in scattered] == [17.3, 12.3]
    with pytest.raises(ValueError, match="wider tube"):
        wall_for(33.8)


def test_one_pair_serves_a_range_of_periods_but_not_all():
    def indices(n):
        return [fujino.design_with_pair(-1.5, 2.7, d, n).beta for d in np.linspace(0.05, 0.2, 16)]

    within = [indices(n) for n in np.geomspace(0.2, 2, 7)]
    assert np.round([np.min(within), np.max(within), min(indices(10))], 2) == approx(
        [2.85, 3.09, 2.67]
    )


def test_the_least_miss_grows_fourfold_or_doubles():
    normal, lognormal = (
        [fujino.best_pair(beta, 1, family)[2] for beta in (3, 4.5, 4.8)]
        for family in ("normal", "lognormal")
    )
    assert (round(normal[2] / normal[0]), round(lognormal[2] / lognormal[0])) == (4, 2)
    assert (round(lognormal[1], 3), round(normal[0], 3)) == (0.068, 0.069)
    assert (round(normal[2], 2), round(lognormal[2], 3)) == (0.30, 0.075)


def test_the_closed_form_treats_a_negative_strength_as_positive():
    def mean(m):
        s = np.linspace(-9, 9, 20_001)
        return np.trapezoid(stats.rayleigh.sf(np.abs(m * (1 + 0.2 * s))) * stats.norm.pdf(s), s)

    m = brentq(lambda m: 1200 * mean(m) + math.log1p(-1e-3), 10, 50)
    w = 1 + (0.2 * m) ** 2
    assert round(m, 1) == 30.6 and mean(m) / (math.exp(-(m**2) / 2 / w) / w**0.5) == approx(1)


def test_two_errors_of_the_storms_index_cancel():
    def distance(m):
        s = np.linspace(-4.9, 0, 20_001)
        pf = -np.expm1(-1200 * stats.rayleigh.sf(m * (1 + 0.2 * s)))
        return np.hypot(s, ndtri(np.minimum(pf, 0.5))).min()

    flat = brentq(lambda m: distance(m) + ndtri(1e-3), 8, 12)
    both = fujino.design_for_beta(-ndtri(1e-3), 0.2, 1200).m
    neither = allowable_m(600, 1e-3, 0.2, average="probability")
    assert np.round([flat, both, neither], 2) == approx([10.31, 10.43, 10.44])
    assert [both / flat, neither / flat] == approx([1.012, 1.012], abs=5e-4)


@pytest.mark.parametrize("beta", [1, 3, 6])
def test_the_bound_loosens_as_the_variables_multiply(beta):
    assert rising([ndtr(-beta), *(fujino.chi_square_bound(beta, k) for k in (2, 5, 10))])


@pytest.mark.parametrize(("beta", "n"), [(3, 1), (1, 0.2), (1, 100), (6, 0.2), (6, 100)])
def test_scatter_swings_the_design_point_towards_the_strengths_axis(beta, n):
    deltas = [d for d in fujino.DELTAS if beta * d < 1]
    assert rising([-fujino.design_for_beta(beta, d, n).design_point()[0] for d in deltas])


@pytest.mark.parametrize("n", [1, 2])
def test_fujinos_pair_stays_within_015_and_the_ledger_finds_the_extreme(n):
    betas = [fujino.design_with_pair(-1.5, 2.7, d, n).beta for d in np.linspace(0.05, 0.2, 31)]
    farthest = max(betas, key=lambda beta: abs(beta - 3))
    assert abs(farthest - 3) < 0.15
    recomputed = {finding.claim.id: finding.computed for finding in ledger.check(3)}
    assert recomputed[f"3-flat-{n}"] == approx(farthest, abs=1e-3)


@pytest.mark.parametrize("eta_star", [2.7, 3.2, 5])
def test_ignoring_the_scatter_tilts_the_curve_down(eta_star):
    assert rising([-fujino.design_with_pair(0, eta_star, d, 1).beta for d in fujino.DELTAS])


def test_five_crossings_an_hour_and_the_index_for_ten_minutes():
    for delta in fujino.DELTAS:
        rate = first_passage.mean_share(fujino.design_for_beta(3, delta, 1).m, delta)
        assert rate == approx(ndtr(-3), rel=0.05) and round(3600 * rate) == 5
    assert round(-ndtri(-math.log1p(-1e-3) / 1200), 1) == 4.8


@pytest.mark.parametrize(("delta", "bound"), [(0.1, 3), (0.01, 1), (0.3, 1), (0.3, 5)])
def test_lambda_falls_as_m_grows(delta, bound):
    for family in FAMILIES:
        assert rising(
            [first_passage.equivalent_strength(m, delta, family, bound) for m in (10, 8, 6, 4)]
        )


@pytest.mark.parametrize(("cycles", "pf"), [(600, 1e-3), (2, 0.1), (1e9, 1e-9)])
def test_with_little_scatter_the_families_nearly_agree(cycles, pf):
    designs = [allowable_m(cycles, pf, 0.02, family) for family in FAMILIES]
    assert max(designs) / min(designs) < 1.01


def test_the_normal_design_is_an_artefact_and_the_bounded_one_rests_on_its_bound():
    normal, bounded = (allowable_m(600, 1e-3, 0.2, f) for f in ("normal", "bounded"))
    assert (round(normal, 1), round(bounded, 1)) == (33.8, 9.4)
    assert round(ndtr(-5) * 1e7) == 3
    assert ndtr(-5) / (1e-3 / 1200) == approx(1 / 3, rel=0.05)
    # Strengths under a tenth of the mean bring nearly all of the crossings.
    s = np.linspace(-4.5, 5, 2001)
    others = np.trapezoid(np.exp(-((normal * (1 + 0.2 * s)) ** 2 + s**2) / 2), s) / 2.5
    assert others < 0.01 * 1e-3 / 1200
    assert ndtr(-3) - ndtr(-4) == approx(1e-3, rel=0.35)
    assert allowable_m(600, 1e-3, 0.2, "bounded", 4) > 1.4 * bounded
    wider = allowable_m(600, 1e-3, 0.2, "bounded", 4)
    inner, whole = (first_passage.mean_share(wider, 0.2, "bounded", k) for k in (3, 4))
    assert inner < 0.01 * whole  # the structures that were added bring nearly all the crossings


def test_a_bounded_strength_has_a_design_where_a_normal_one_has_none(monkeypatch):
    shown = []
    monkeypatch.setattr(listings.page, "publish", lambda _, plain, **__: shown.append(plain))
    found = listings.designs({"A.5": lambda d, f: allowable_m(3600, 1e-4, d, f)}, [0.2, 0.2])
    listings.lambdas(0.1, 3)
    assert found["A.5", 0.2, "normal"] is None
    assert mean_rate_probability(found["A.5", 0.2, "bounded"], 0.2, 3600, "bounded") == approx(1e-4)
    assert shown[0].splitlines()[1:] == ["0.2 | A.5 | – | 11.49 | 9.88"]
    assert shown[1].startswith("A dash")
    assert f"\n4 | {math.sqrt(16 / 1.16 + math.log(1.16)) / 4:.3f} | " in shown[2]


def test_the_best_pair_and_the_lognormals_relief():
    assert fujino.best_pair(3, 1)[:2] == approx((-1.5, 2.7), abs=0.03)
    miss = fujino.best_pair(4.5, 1)[2]
    assert round(miss, 2) == 0.24
    assert round(ndtr(miss - 4.5) / ndtr(-4.5)) == 3
    assert fujino.best_pair(4.5, 1, "lognormal")[2] < miss / 3
    for n in (1, 5):
        normal, lognormal = (
            np.hypot(*fujino.crossings(4.5, n, f).T).max() - 4.5 for f in ("normal", "lognormal")
        )
        assert lognormal < normal / 4
        assert n != 1 or round(normal / lognormal) == 5


def test_one_index_gives_median_lives_from_five_minutes_to_nineteen_hours():
    def median(delta):
        m = fujino.design_for_beta(3, delta, 1).m
        return brentq(lambda t: mean_probability(m, delta, t) - 0.5, 1, 1e7, rtol=1e-4)

    for delta in fujino.DELTAS:
        m = fujino.design_for_beta(3, delta, 1).m
        wait = 1 / first_passage.mean_share(m, delta)
        assert mean_rate_probability(m, delta, wait / 2 * math.log(2)) == approx(0.5)
        assert wait / 60 == approx(12, abs=1) and round(wait / 120 * math.log(2)) == 4
    assert (round(median(0.05) / 60), int(median(0.2) / 3600)) == (5, 19)


@pytest.mark.parametrize("family", FAMILIES)
def test_the_mean_rate_is_on_the_safe_side_and_the_gap_closes_with_the_scatter(family):
    ratios = [
        mean_rate_probability(4.2, d, 60, family) / mean_probability(4.2, d, 60, family)
        for d in (0.01, 0.05, 0.1, 0.2)
    ]
    assert rising([1, *ratios])


@pytest.mark.parametrize(("cycles", "pf"), [(600, 1e-3), (3600, 1e-4)])
def test_the_index_for_a_whole_storm_is_near_the_design_by_mean_probability(cycles, pf):
    errors = [
        fujino.design_for_beta(-ndtri(pf), delta, 2 * cycles, family).m
        / allowable_m(cycles, pf, delta, family, average="probability")
        - 1
        for delta, family in itertools.product((0.1, 0.2), FAMILIES)
    ]
    limit = 0.02 if cycles == 600 else 0.03
    assert -limit < min(errors) < 0 < max(errors) < limit


def test_the_simulated_claim_would_catch_a_design_for_one_barrier():
    assert claims.simulated_failures(allowable_m(10, 0.1, 0.15), 0.15, 20) > 0.1


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1, 2])
def test_the_notebooks_simulations_bear_out_its_words(seed):
    run = run_lesson("fujino", seed=seed)
    names = run.names
    assert f"{fujino.best_pair(4, 1)[0]:.2f}" not in run.text  # an exercise asks for it
    assert list(names["counted"].values()) == approx([math.exp(-2)] * 3, rel=0.06)
    assert 5 < names["clump_size"][0.01] < 6.5 and round(names["clump_size"][0.05]) == 2
    for damping, size in names["clump_size"].items():
        assert 1 < 2 * math.exp(-4.5) / first_passage.envelope_rate(3, 1, damping) < 0.7 * size
    well, lightly = (names["failed"][damping][-1] for damping in (0.3, 0.05))
    each = mean_probability(4.2, 0.15, 100)
    assert well == approx(each, rel=0.15)
    assert lightly < 0.85 * each
    assert mean_rate_probability(4.2, 0.15, 100) > 1.7 * well


@pytest.mark.slow
@pytest.mark.parametrize(
    "values",
    [
        (1, 0.01, 0.2, 0, 1, 10, 0.1, 1),
        (6, 0.3, 100, -4.5, 6, 1e7, 1e-9, 5),
        (3.3, 0.3, 0.2, -3.3, 1, 10, 1e-9, 1),
        (6, 0.01, 100, -4.5, 6, 1e7, 1e-9, 5),
        (1, 0.22, 0.2, -4.5, 6, 1e7, 0.1, 5),
    ],
)
def test_the_notebook_runs_at_the_ends_of_its_ranges(values):
    names = "beta", "delta_S", "n", "xi", "eta_star", "duration", "target", "bound"
    run = run_lesson("fujino", **dict(zip(names, values, strict=True)))
    assert run.results["m_lognormal"] > first_passage.required_level(
        values[2] * values[5], values[6]
    )
    if run.results["m_for_beta"]:
        assert run.names["distance"] == approx(values[0], abs=1e-3)
    else:
        assert "no design is strong enough" in run.text
