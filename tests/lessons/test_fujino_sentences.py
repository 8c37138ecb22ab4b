"""What lesson 3 says of its results, where it says so and at other inputs."""

import itertools
import math

import numpy as np
import pytest
from in_process import run_lesson
from pytest import approx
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


def test_ignoring_the_scatter_tilts_the_curve_down():
    assert rising([-fujino.design_with_pair(0, 2.7, d, 1).beta for d in fujino.DELTAS])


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
    assert allowable_m(600, 1e-3, 0.2, "bounded", 4) > 1.3 * bounded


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
    assert abs(fujino.best_pair(3, 5)[0] + 1.5) > 0.3  # a pair is tied to its n
    for n in (1, 5):
        normal, lognormal = (
            np.hypot(*fujino.crossings(4.5, n, f).T).max() - 4.5 for f in ("normal", "lognormal")
        )
        assert lognormal < normal / 4


def test_the_envelope_saves_crossings_at_light_damping():
    light, heavier = (
        2 * fujino.crossing_rate(3, 1) / first_passage.envelope_rate(3, 1, d) for d in (0.01, 0.05)
    )
    assert light > 2 and 1 < heavier < 1.2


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
    assert f"{fujino.best_pair(4, 1)[0]:.2f}" not in run.text  # exercise 5 asks for it
    assert names["counted"] == approx(math.exp(-2), rel=0.02)
    well, lightly = (names["failed"][damping][-1] for damping in (0.3, 0.05))
    each = mean_probability(4.2, 0.15, 100)
    assert well == approx(each, rel=0.12)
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
