"""Lesson 2's mathematics against SciPy's distributions, mpmath and direct searches."""

import math

import mpmath as mp
import numpy as np
import pytest
from pytest import approx
from references import exact_failure_probability
from scipy import stats
from sugiyama_reference import USUAL, families, paper_costs, paper_loss

from reliability_lib import sugiyama
from reliability_lib.models.sugiyama import GAMMAS, PAIRS, Format


@pytest.mark.parametrize(("side", "cov"), [("strength", 0.2), ("load", 0.35)])
def test_fractiles_and_their_spread(side, cov):
    tails = np.array([0.01, 0.1, 0.5])
    exact = np.array([(d.ppf if side == "strength" else d.isf)(tails) for d in families(side, cov)])
    assert sugiyama.fractiles(side, cov, tails) == approx(exact)
    low = exact[:, 0]
    assert sugiyama.fractile_spread(side, cov, 0.01) == approx((max(low) - min(low)) / low.mean())


def test_every_pair_has_its_families_and_its_design_values_a_factor_apart():
    inputs = Format(0.15, 0.3, 0.05, 0.02)
    strengths = dict(zip(("N", "LN", "EXT1S", "EXT3"), families("strength", 0.15), strict=True))
    loads = dict(zip(("N", "LN", "EXT1L", "EXT2"), families("load", 0.3), strict=True))
    assert list(PAIRS) == [(r, s) for r in strengths for s in loads]
    for r, s in PAIRS:
        strength, load = inputs.variables((r, s), 1.4)
        assert load.isf(1e-3) == approx(loads[s].isf(1e-3))
        assert strength.ppf(1e-3) / strength.mean() == approx(strengths[r].ppf(1e-3))
        assert strength.ppf(0.05) / load.isf(0.02) == approx(1.4)
    strength, load = inputs.variables(("LN", "N"))
    assert strength.ppf(0.05) == approx(load.isf(0.02))


def test_the_fan_and_the_required_factor():
    inputs = Format(0.15, 0.3, 0.05, 0.02)
    pf = inputs.fan(0.9)
    mean = 0.9 * stats.norm(1, 0.3).isf(0.02) / stats.norm(1, 0.15).ppf(0.05)
    assert pf[0] == approx(stats.norm.sf((mean - 1) / math.hypot(0.15 * mean, 0.3)), rel=1e-6)
    exact = exact_failure_probability(*inputs.variables(PAIRS[11], 0.9))
    assert pf[11] == approx(exact, rel=1e-6)
    assert inputs.required_factor(PAIRS[11], exact) == approx(0.9)


def test_a_shorter_list_of_families_keeps_its_rows_and_may_go_further_out():
    fewer = Format(0.1, 0.2, 0.1, 0.1, strengths=("EXT3", "N"), loads=("LN",))
    assert fewer.pairs == (("EXT3", "LN"), ("N", "LN"))
    assert fewer.fan(1.5) == approx(USUAL.fan(1.5)[[13, 1]])
    assert Format(0.4, 0.2, 1e-6, 0.1, strengths=("LN", "EXT3")).fan(1).min() > 0


def test_the_released_format_and_grid_of_factors():
    assert repr(USUAL) == "Format(v_R=0.1, v_S=0.2, e_R=0.1, e_S=0.1)"
    with pytest.raises(TypeError):
        Format(0.1, 0.2, 0.1, 0.1, ("N",))
    assert list(GAMMAS) == approx([1 + i / 100 for i in range(161)])


@pytest.mark.parametrize(("target", "ratio"), [(1e-4, 50), (1e-2, 700), (1e-7, 0.5)])
def test_the_costs_and_both_branches_of_the_loss(target, ratio):
    p = target * np.array([1e-3, 0.5, 1, 1.5, 30])
    assert sugiyama.total_cost(p, target, ratio) == approx(sum(paper_costs(p, target, ratio)))
    assert sugiyama.loss(p, target, ratio) == approx(paper_loss(p, target, ratio))
    rows = np.array([p, p / 7])
    average = (paper_loss(p, target, ratio) + paper_loss(p / 7, target, ratio)) / 2
    assert sugiyama.expected_loss(rows, target, ratio) == approx(average)


def test_certain_survival_and_certain_failure_have_large_finite_losses():
    nearly = np.array([1e-290, 1 - 1e-15])
    assert sugiyama.loss(nearly, 1e-4, 50) == approx(paper_loss(nearly, 1e-4, 50))
    certain = sugiyama.loss([0, 1], 1e-4, 50)
    assert np.isfinite(certain).all() and (certain > paper_loss(nearly, 1e-4, 50)).all()


@pytest.mark.parametrize("target", [1e-9, 1e-4, 1e-3, 0.1])
def test_the_tie_makes_the_total_cost_flat_at_the_target(target):
    ratio = sugiyama.tied_cost_ratio(target)

    def cost(x):
        return -0.08 * (x - mp.log10(target)) + 10**x * ratio * mp.sqrt(mp.log10(target) / x)

    assert float(mp.diff(cost, mp.log10(target))) == approx(0, abs=1e-12)
    assert sugiyama.tied_target(ratio) == approx(target, rel=1e-9, abs=0)
    assert sugiyama.cheapest_probability(target, ratio) == approx(target, rel=1e-9, abs=0)


@pytest.mark.parametrize(("target", "ratio"), [(1e-4, 50), (0.1, 1e6), (1e-9, 0.1)])
def test_the_cheapest_probability_against_a_search(target, ratio):
    p = np.geomspace(1e-9, 0.9, 40_001)
    cheapest = p[sum(paper_costs(p, target, ratio)).argmin()]
    assert sugiyama.cheapest_probability(target, ratio) == approx(cheapest, rel=1e-3, abs=0)


@pytest.mark.parametrize(
    ("inputs", "target", "ratio", "near"),
    [
        (USUAL, 1e-4, 50, 1.70),
        (USUAL, 1e-6, 3e4, 3.9),
        (Format(0.05, 0.3, 0.01, 1e-3), 1e-2, 3, 0.75),
    ],
)
def test_the_best_factor_against_a_fine_search(inputs, target, ratio, near):
    best = inputs.best_factor(target, ratio)
    assert best == approx(near, rel=0.1)
    fine = best * np.linspace(0.98, 1.02, 101)
    losses = paper_loss(inputs.fan(fine), target, ratio).mean(axis=0)
    assert fine[losses.argmin()] == approx(best, rel=5e-4)
    gammas, fan = inputs.fan_near_best(target, ratio)
    assert gammas[-1] / gammas[0] == approx(4)
    assert 1.1 * gammas[0] < best < gammas[-1] / 1.1
    assert fan[:, 5] == approx(inputs.fan(gammas[5]), rel=1e-6, abs=0)
    for kept in (gammas, fan):
        with pytest.raises(ValueError, match="read-only"):
            kept[0] = 0


def test_the_search_finds_one_pairs_target_wherever_it_lies():
    one = Format(0.1, 0.2, 0.1, 0.1, strengths=("LN",), loads=("EXT2",))
    for gamma in np.geomspace(0.75, 7, 90):
        target = float(one.fan(gamma)[0])
        ratio = 0.01 / target  # under the tied ratio, so that the least loss is at the target
        assert one.best_factor(target, ratio) == approx(gamma, rel=5e-4)
        gammas, _ = one.fan_near_best(target, ratio)
        assert 1.1 * gammas[0] < gamma < gammas[-1] / 1.1


@pytest.mark.parametrize("meets", [1.1137, 1.4863, 1.8909])
def test_the_optimum_of_one_curve_is_where_it_meets_the_target(meets):
    gammas = np.linspace(1, 2, 11)
    curve = 1e-4 * np.exp(-5 * (gammas - meets) - (gammas - meets) ** 3)
    assert sugiyama.optimal_factor(gammas, curve[None], 1e-4, 300) == approx(meets, abs=1e-3)


def optimum(*curves, target=1e-4):
    return sugiyama.optimal_factor(np.arange(1.0, 4), np.array(curves), target, 300)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sugiyama.fractiles("wind", 0.1, 0.1), "side must be one of strength, load"),
        (lambda: sugiyama.fractiles("load", 0.1, 1), r"tail must be a number in \(0, 1\)"),
        (lambda: sugiyama.fractile_spread("strength", 0.4, 0.02), "a fractile is negative"),
        (lambda: Format(0.4, 0.2, 0.02, 0.1), "design strength is negative"),
        (lambda: Format(0.1, 0.8, 0.1, 0.9), "design load is negative"),
        (lambda: Format(0.1, 0.2, 0.1, 0.1, loads=()), "loads must be a tuple"),
        (lambda: Format(0.1, 0.2, 0.1, 0.1, loads="N"), "loads must be a tuple"),
        (lambda: Format(0.1, 0.2, 0.1, 0.1, strengths=("EXT2",)), "strengths must be one of"),
        (lambda: Format(0, 0.2, 0.1, 0.1), "v_R must be"),
        (lambda: Format(0.1, 0.2, 10, 0.1), "e_R must be"),
        (lambda: USUAL.variables(("EXT2", "N")), r"pair\[0\] must be"),
        (lambda: USUAL.variables(("N", "EXT3")), r"pair\[1\] must be"),
        (lambda: USUAL.variables(("N", "N"), 0), "gamma must be"),
        (lambda: USUAL.fan([1, 0]), r"gamma must be a number in \(0, inf\)"),
        (lambda: USUAL.required_factor(("EXT1S", "N"), 1e-6), "no factor reaches it"),
        (lambda: sugiyama.loss([0.1, math.nan], 1e-4, 50), r"pf must be a number in \[0, 1\]"),
        (lambda: sugiyama.loss(0.1, 1, 50), "target must be"),
        (lambda: sugiyama.total_cost(0.1, 1e-4, 0), "cost_ratio must be"),
        (lambda: sugiyama.tied_cost_ratio(1), "target must be"),
        (lambda: sugiyama.tied_target(0), r"cost_ratio must be a number in \(1e-06, 1e\+100\)"),
        (lambda: sugiyama.cheapest_probability(0, 50), "target must be"),
        (lambda: sugiyama.cheapest_probability(0.1, 0), r"ratio must be .* \(1e-06, 1e\+100\)"),
        (lambda: optimum([1e-5, 1e-6, 1e-7]), "below the range searched, γ from 1 to 3"),
        (lambda: optimum([1e-1, 1e-2, 1e-3]), "above the range searched"),
        (lambda: optimum([0.1, 1e-4, 1e-7], [0, 0, 0]), "near γ = 2, where .* too small"),
        (lambda: Format(0.38, 0.2, 0.1, 0.1).best_factor(1e-9, 3e7), r"above .* to 13\d{3}\b"),
    ],
)
def test_impossible_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
