"""Each test is a sentence of lesson 4, tried at the defaults and elsewhere."""

import itertools
from functools import cache

import numpy as np
import pytest
from in_process import run_lesson
from komatsu_reference import gumbel
from pytest import approx
from scipy import stats

from reliability_lib import data, komatsu
from reliability_lib.course import ledger
from reliability_lib.lessons.komatsu import LESSON, inputs
from reliability_lib.models.komatsu import Stock

SHARES = np.linspace(0.1, 0.9, 17)
NAMES = ("beta", "v_R", "v_S", "v_G")
DEFAULTS = tuple(LESSON.defaults[name] for name in NAMES)
CORNERS = itertools.product(*((LESSON.parameters[n].low, LESSON.parameters[n].high) for n in NAMES))
ELSEWHERE = [(3, 0.04, 0.35, 0.05), (5.2, 0.25, 0.1, 0.15), *CORNERS]


@cache
def at(values):
    return run_lesson("komatsu", **dict(zip(NAMES, values, strict=True)))


@pytest.fixture(
    scope="module",
    params=[DEFAULTS, *(pytest.param(x, marks=pytest.mark.slow) for x in ELSEWHERE)],
    ids=str,
)
def run(request):
    return at(request.param)


def test_level_twos_error_is_a_small_step_in_beta(run):
    second, third = np.vstack(list(inputs.level_two_trials(*map(run.names.get, NAMES)).values())).T
    assert np.exp(np.abs(np.log(second / third)).max()) < 3
    assert np.abs(np.log(second / third)).argmax() > 0  # the tie is never the worst
    assert np.abs(stats.norm.isf(second) - stats.norm.isf(third)).max() < 0.35
    assert second[0] == approx(run.results["pf_level_II"], abs=0, rel=1e-5)
    assert third[0] == approx(run.results["pf_level_III"], abs=0, rel=1e-4)
    ratios = second[10:] / third[10:]
    assert f"families | {ratios.min():.2f} | {ratios.max():.2f} |" in run.text


def test_the_need_sags(run):
    for material in (run.names["uniform"], run.names["ours"]):
        assert np.diff(material.required(run.names["beta"]), 2).min() > 0


@pytest.mark.parametrize("values", [DEFAULTS, (4.26, 0.15, 0.4, 0.02), (2, 0.35, 0.55, 0.25)])
def test_independence_deepens_a_sag_that_loads_in_step_have_too(values):
    beta, v_R, v_S, v_G = values
    angle, share = np.linspace(0, np.pi / 2, 401), np.array([[0.1], [0.5], [0.9]])
    u, live = beta * np.sin(angle), gumbel(1, v_S)  # both loads have this normal score
    load = (1 - share) * (1 + v_G * u) + share * live.isf(stats.norm.sf(u)) / live.isf(0.05)
    strength = np.exp(np.sqrt(np.log1p(v_R**2)) * (stats.norm.isf(0.05) - beta * np.cos(angle)))
    independent = Stock.across(share.ravel(), v_R, v_G, v_S).required(beta)
    assert 0.01 < np.diff((load / strength).max(axis=1), 2) < np.diff(independent, 2)


def test_the_struts_hold_the_mean_and_the_plates_the_scatter():
    stock, target = inputs.stock(0.08, 0.2), inputs.target(0.08, 0.2)
    start, best = dict.fromkeys(stock.groups, 1.25), inputs.calibrated((), 0.08, 0.2)
    moved = {g: stock.design(start | {g: best[g]}, 1.15, 1.6) for g in stock.groups}
    assert min(moved, key=lambda g: stock.mean_probability(moved[g])) == "struts"
    assert min(moved, key=lambda g: stock.scatter(moved[g], target)) == "plates"


def test_limit_states_cannot_lose_over_both_materials(run):
    misses = {k: run.names["miss"](v) for k, v in run.names["achieved"].items()}
    assert misses["Limit state"] <= min(misses.values()) + 1e-6
    ours = run.names["ours"]
    alone = ours.indices(ours.fit(run.names["beta"], single=True)[0])
    assert run.names["achieved"]["Allowable stress"][1] == approx(alone, abs=0.01)


def test_the_calibrations_sentences(run):
    stock, gamma_m, codes, scatter = map(run.names.get, ("stock", "gamma_m", "codes", "scatter"))
    parts = np.sort(stock.weights * stats.norm.sf(stock.indices(run.names["old"])))
    assert np.ptp(np.log10(stats.norm.sf(stock.indices(run.names["old"])))) > 3
    assert parts[-7:].sum() > 0.75 * parts.sum()
    assert min(gamma_m, key=gamma_m.get) == "plates"
    for code in codes.values():
        assert stock.mean_probability(code) == approx(run.names["inherited"], rel=1e-6, abs=0)
    for measure in (scatter, stock.material):
        four, three, two, one = map(measure, list(codes.values())[:4])
        assert abs(three - four) < 0.1 * four and abs(three - four) < 0.25 * (one - four)
        assert four < one and two < one
    suits = scatter(codes["no load factors, and four γ_m"]) > scatter(run.names["new"])
    assert ("divide the scatter" in run.text, "do not suit" in run.text) == (suits, not suits)


def test_what_is_said_of_the_defaults():
    run = at(DEFAULTS)
    assert "alone: allowable stress." in run.text
    assert run.names["cost"]["load factors, and four γ_m"] < 1
    assert "β = 4.85" in run.text and "β = 5.72" in run.text


def test_an_uncertain_dead_load_makes_the_new_code_less_even_than_the_old():
    stock, target = inputs.stock(0.3, 0.2), inputs.target(0.3, 0.2)
    new = stock.design(inputs.calibrated((), 0.3, 0.2), 1.15, 1.6)
    assert stock.scatter(new, target) > stock.scatter(1.7, target)


def test_the_first_step_can_err_either_way():
    high, low = (komatsu.hand_iteration(*komatsu.tie(4.26, v, 0.2), 1)[1, 2] for v in (0.05, 0.3))
    assert low < 4.26 < high


def test_a_factor_is_below_one_when_the_nominal_lies_beyond_the_design_point():
    strength, load = komatsu.tie(4, 0.02, 0.2)
    point = komatsu.hand_iteration(strength, load, 8)[-1, 0]
    assert komatsu.partial_factors(strength, load)[0] < 1 and strength.cdf(point) > 0.05


def test_eq14s_error_stays_within_its_stated_bounds():
    covs, products = np.linspace(0.01, 0.4, 40), (-0.4, -1, -3, -5.6)
    errors = np.abs([[komatsu.eq14_error(V, x) for x in products] for V in covs])
    assert errors[:10].max() < 0.005 and 0.06 < errors.max() < 0.07


def misses(beta, v_R, v_G, v_S):
    """The root mean square miss in β with one factor and with two, and the two's γ_Q/γ_G."""
    stock = Stock.across(SHARES[::2], v_R, v_G, v_S)
    factors = stock.fit(beta, single=True), stock.fit(beta)
    one, two = (np.sqrt(np.mean((stock.indices(stock.design(1, *f)) - beta) ** 2)) for f in factors)
    return one, two, factors[1][1] / factors[1][0]


def test_the_explorers_two_cases():
    one, two, ratio = misses(4.26, 0.25, 0.08, 0.2)
    assert one == approx(two, abs=0.01) and ratio == approx(1, abs=0.03)
    one, two, ratio = misses(4.26, 0.05, 0.08, 0.4)
    assert one > 4 * two and ratio > 1.9


@pytest.mark.slow
@pytest.mark.parametrize(("beta", "v_G"), [(4.26, 0.08), (1, 0.01), (1, 0.3), (7, 0.01), (7, 0.3)])
def test_the_dead_load_leads_on_the_left_and_scatter_masks_the_difference(beta, v_G):
    sweep = np.linspace(0.02, 0.6, 9)
    found = np.array([[misses(beta, v_R, v_G, v) for v in sweep] for v_R in (0.04, 0.15, 0.4)])
    assert (np.diff((found[..., 2] > 1).astype(int)) >= 0).all()
    assert ((found[1:, :, 0] < found[0, :, 0]).mean(axis=1) > 0.5).all()


def test_a_years_index_lies_between_the_lifes_and_the_independent_one():
    """The largest of 120 Gumbel years is the same Gumbel, moved up by its scale times ln 120."""
    stock = Stock.across([0.5], 0.1, 0.08, 0.15)
    nominal = stock.required(4.846)[0]
    shift = stock.live.scale * np.log(120)
    u = np.linspace(-9, 9, 361)
    R = nominal * stock.members[0].bias / np.hypot(1, 0.1) * np.exp(np.sqrt(np.log1p(0.01)) * u)
    spare = 2 * R[:, None] - (1 + 0.08 * u)
    weights = stats.norm.pdf(u) * (u[1] - u[0])
    life, year = (weights @ stock.live.sf(spare + x) @ weights for x in (0, shift))
    assert life / 120 < year < life


def test_what_is_said_of_the_printed_numbers():
    first, *others = (float(row["value"]) for row in data.table("komatsu_bs5400_calibration"))
    assert (round(first * min(others), 2), round(first * max(others), 2)) == (1.06, 1.37)
    assert round(1e-6 / ledger.published("4-target"), 1) == 1.6


def test_the_ledgers_note_on_level_two():
    tie, mixes, pairs = inputs.level_two_trials(4.26, 0.15, 0.2, 0.08).values()
    note = next(claim.note for claim in ledger.claims() if claim.id == "4-level-II")
    for rows, words in (
        (tie, "the ratio is"),
        (mixes, "falls to"),
        (pairs[-1:], "Fréchet load to"),
    ):
        assert f"{words} {(rows[:, 0] / rows[:, 1]).min():.2f}" in note
    assert np.abs(np.diff(stats.norm.isf(np.vstack([tie, mixes, pairs])))).max() < 0.2
