"""The situations, their sweep and their calibration, against the general methods."""

import math
from dataclasses import replace

import numpy as np
import pytest
from eurocode_reference import limit_state
from pytest import approx
from scipy import optimize, stats
from scipy.special import ndtr

from reliability_lib import ConvergenceError, distribution, form, sorm
from reliability_lib.lessons.eurocode import inputs
from reliability_lib.models.eurocode import (
    VARIABLES,
    Load,
    Mode,
    Situation,
    Situations,
    calibration,
)

TIE = Mode("tie", 3, 1.1, 0.07, 0.09, 0.85, 1.2, 0.06, 0.97)
WALL = Mode("wall", 1, 0.9, 0.2, 0.15, 0.75, 1.5, 0.12, 1.02)
GALE = Load("gale", 0.25, 0.95, 0.25, 0.15, 1.1, 1)
CROWD = Load("crowd", 0.75, 1.05, 0.12, 0.3, 1.4, 5)
SMALL = Situations(
    [
        Situation(mode, load, a_Q, a_G, 0.11, 0.13)
        for mode in (TIE, WALL)
        for load in (GALE, CROWD)
        for a_Q, a_G in ((0.15, 0.6), (0.7, 0.9))
    ]
)
Z = SMALL.design(1.3, 1.6)


def test_the_variables_are_those_of_the_table():
    found = {k: (x.family, x.mean(), x.cov) for k, x in SMALL.members[0].variables().items()}
    assert tuple(found) == VARIABLES
    assert list(found.values()) == [
        ("lognormal", 1.1, 0.07),
        ("lognormal", 1, 0.09),
        ("lognormal", 1, 0.11),
        ("normal", 1, 0.06),
        ("normal", 1, 0.13),
        ("lognormal", 0.95, 0.25),
        ("gumbel_max", 1, 0.15),
    ]


def test_the_design_by_hand():
    assert Z[0] == approx(1.2 / 0.85 * (0.85 * 1.3 * (0.6 * 0.97 + 0.4) + 0.15 * 1.6 * 1.1))
    apart = SMALL.design(1.3, {"crowd": 2, "gale": 1.6}, {"wall": 1.1, "tie": 1.2})
    assert apart[:2] == approx(Z[:2])
    assert apart[-1] == approx(1.1 / 0.75 * (0.3 * 1.3 * (0.9 * 1.02 + 0.1) + 0.7 * 2 * 1.4))
    assert SMALL.design(1.3, 1.6, 3) == approx(Z * np.repeat([2.5, 2], 4))


def test_the_weights_and_the_measures_by_hand():
    weights = np.repeat([3, 9, 1, 3], 2) / 32
    indices = np.arange(8) / 4 + 2
    assert SMALL.weights == approx(weights) and len(SMALL) == 8
    assert SMALL.objective(indices, 3) == approx(weights @ (indices - 3) ** 2)
    assert SMALL.mean_probability(indices) == approx(weights @ stats.norm.sf(indices))
    gaps = np.log10(stats.norm.sf(indices) / stats.norm.sf(3))
    assert SMALL.scatter(indices, 3) == approx(weights @ gaps**2)
    assert SMALL.by_mode_and_load(np.arange(8)).tolist() == [[0.5, 2.5], [4.5, 6.5]]


def test_form_and_sorm_agree_with_the_general_methods():
    found = SMALL.analyse(Z)
    for i, member in enumerate(SMALL.members):
        second = sorm(limit_state(member, Z[i]), member.variables())
        assert found.beta[i] == approx(second.form.beta, abs=1e-8)
        assert found.alpha[:, i] == approx(list(second.form.alpha.values()), abs=1e-5)
        assert found.second_order()[i] == approx(second.beta, abs=5e-5)
    step = (SMALL.indices(Z * math.exp(1e-4)) - SMALL.indices(Z * math.exp(-1e-4))) / 2e-4
    assert found.rise == approx(step, rel=1e-5)


@pytest.mark.parametrize(("a_Q", "a_G", "z"), [(0, 1, 2), (1, 0, 3), (0.5, 0, 0.6)])
def test_the_ends_of_the_shares_and_a_member_that_is_too_small(a_Q, a_G, z):
    member = Situation(TIE, GALE, a_Q, a_G, 0.1, 0.1)
    expected = form(limit_state(member, z), member.variables()).beta
    assert Situations([member]).indices([z]) == approx([expected], abs=1e-8)


@pytest.mark.parametrize(("years", "share_of_life"), [(1, [0.02, 0.1]), (120, [2.4, 2.4])])
def test_another_period_shifts_the_gumbel_but_never_below_one_interval(years, share_of_life):
    found = SMALL.analyse(Z, years).beta
    for i, share in zip((1, 3), share_of_life, strict=True):
        member = SMALL.members[i]
        sigma = member.load.v_Q
        mean = 1 + sigma * math.sqrt(6) / math.pi * math.log(share)
        variables = member.variables() | {"Q": distribution("gumbel_max", mean, sigma / mean)}
        assert found[i] == approx(form(limit_state(member, Z[i]), variables).beta, abs=1e-8)


@pytest.mark.parametrize(("z", "load_leads"), [(1.065, False), (1.07, True)])
def test_of_two_design_points_the_nearer_is_taken(z, load_leads):
    member = Situation(replace(TIE, v_model=0.01, v_R=0.01, v_G=0.01), GALE, 0.01, 0.5, 0.01, 0.01)
    expected = form(limit_state(member, z), member.variables())
    found = Situations([member]).analyse([z])
    assert expected.others and (found.alpha[5, 0] > 0.4) == load_leads
    assert found.beta[0] == approx(expected.beta, abs=1e-7)


def test_no_answer_is_given_in_silence():
    with pytest.raises(ConvergenceError, match="out of reach"):
        SMALL.indices(Z * 1e30)
    with pytest.raises(ConvergenceError, match="SORM does not hold"):
        SMALL.analyse(Z * 0.5).second_order()
    far_too_small = Situations([Situation(TIE, GALE, 0.5, 1, 0.05, 0.1)])
    with pytest.raises(ConvergenceError, match="did not settle"):
        far_too_small.indices([0.02])


@pytest.mark.slow
@pytest.mark.parametrize("factors", [(1, 1), (1, 3.6), (1.6, 1), (1.6, 3.6), (1.35, 1.5)])
def test_all_810_agree_with_form_at_the_sliders_corners(factors):
    study = inputs.situations()
    z = study.design(*factors)
    pairs = zip(study.members, z, strict=True)
    expected = [form(limit_state(m, size), m.variables()).beta for m, size in pairs]
    assert study.indices(z) == approx(expected, abs=1e-7)


def test_least_miss_against_a_search_without_derivatives():
    def objective(factors):
        return SMALL.objective(SMALL.indices(SMALL.design(*factors)), 3.5)

    found = calibration.least_miss(SMALL, SMALL.design, [1, 1], 3.5)
    options = {"xatol": 1e-5, "fatol": 1e-10}
    best = optimize.minimize(objective, [1.2, 1.6], method="Nelder-Mead", options=options)
    assert found == approx(best.x, abs=1e-4)


def test_one_member_is_calibrated_exactly_by_form_and_by_sorm():
    member = SMALL.members[1]
    one = Situations([member])

    def analysis(beta, **how):
        (z,) = calibration.least_miss(one, lambda z: np.array([z]), [2], beta, **how)
        return sorm(limit_state(member, z), member.variables())

    assert [analysis(beta).form.beta for beta in (1, 7)] == approx([1, 7], abs=1e-5)
    assert analysis(4, sorm=True).beta == approx(4, abs=1e-4)


def test_least_scatter_holds_the_mean_probability_and_no_neighbour_that_does_scatters_less():
    def on_target(gamma_G):
        """The γ_Q with which this γ_G gives the target's mean probability."""

        def excess(gamma_Q):
            indices = SMALL.indices(SMALL.design(gamma_G, gamma_Q))
            return SMALL.mean_probability(indices) - ndtr(-3.5)

        return optimize.brentq(excess, 1, 3)

    gamma_G, gamma_Q = calibration.least_scatter(SMALL, SMALL.design, [1, 1], 3.5)
    assert gamma_Q == approx(on_target(gamma_G), abs=1e-7)
    less, best, more = (
        SMALL.scatter(SMALL.indices(SMALL.design(G, on_target(G))), 3.5)
        for G in gamma_G + np.array([-2e-4, 0, 2e-4])
    )
    assert less > best < more


@pytest.mark.parametrize("method", [calibration.least_miss, calibration.least_scatter])
def test_a_factor_that_runs_away_is_refused(method):
    near = method(SMALL, lambda k: Z * k / 150, [10], 3.5)
    assert near == approx(150 * method(SMALL, lambda k: Z * k, [1], 3.5), rel=1e-4)
    for rule in (lambda k: Z * k / 25, lambda k: Z * (2 + k)):
        with pytest.raises(ConvergenceError, match="within 20 times"):
            method(SMALL, rule, [1], 3.7)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Situations([]), "at least one"),
        (lambda: replace(TIE, r_k=0), "r_k must"),
        (lambda: replace(GALE, interval=-1), "interval must"),
        (lambda: Situation(TIE, GALE, 1.01, 1, 0.1, 0.1), "a_Q must"),
        (lambda: Situation(TIE, GALE, 1, -0.01, 0.1, 0.1), "a_G must"),
        (lambda: Situation(TIE, GALE, 1, 1, 0.1, 0), "v_P must"),
        (lambda: SMALL.design(0, 1), "gamma_G must"),
        (lambda: SMALL.design(1, {"gale": 1}), "gamma_Q of crowd"),
        (lambda: SMALL.design(1, 1, -1), "gamma_M must"),
        (lambda: SMALL.indices(0 * Z), "z must be"),
        (lambda: SMALL.indices(Z[1:]), "each of the 8"),
        (lambda: SMALL.analyse(Z, 0), "years must"),
        (lambda: SMALL.objective(Z * math.nan, 3), "indices must"),
        (lambda: Situations(SMALL.members[:6]).by_mode_and_load(Z[:6]), "every mode"),
        (lambda: calibration.least_miss(SMALL, SMALL.design, [1, 0], 3), "start must"),
        (lambda: calibration.least_miss(SMALL, SMALL.design, [], 3), "start must"),
        (lambda: calibration.least_miss(SMALL, SMALL.design, 1, 3), "start must"),
        (lambda: calibration.least_miss(SMALL, SMALL.design, [1, 1], 7.01), "beta must"),
        (lambda: calibration.least_scatter(SMALL, SMALL.design, [1, 1], 0.99), "beta must"),
        (lambda: inputs.situations("glass"), "mode must"),
        (lambda: inputs.situation("piles", "rain", 0.5, 1), "load must"),
        (lambda: inputs.with_model_doubt(0), "times must"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
