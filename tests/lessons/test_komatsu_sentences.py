"""Each test is a sentence of lesson 4, tried at the defaults and elsewhere."""

import itertools
import re
from dataclasses import replace
from functools import cache

import nbformat
import numpy as np
import pytest
from in_process import run_lesson
from komatsu_reference import gumbel, index, lognormal
from pytest import approx
from scipy import optimize, stats

from reliability_lib import data, komatsu
from reliability_lib.course import ledger
from reliability_lib.lessons.komatsu import LESSON, explorers, inputs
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


@cache
def prose():
    cells = nbformat.read(LESSON.path, 4).cells
    return " ".join(" ".join(c.source for c in cells if c.cell_type == "markdown").split())


def says(*phrases):
    return [phrase for phrase in phrases if phrase not in prose()] == []


# Each girder's nominal dead and live moments, and the strength of each mm of flange, in kN·m.
GIRDERS = {"short": (300, 900, 325 * 0.3 * 0.7), "long": (18000, 8400, 325 * 0.8 * 3)}


def test_both_levels_on_the_old_girders(run):
    _, v_R, v_S, v_G = map(run.names.get, NAMES)
    for name, (G_0, Q_0, _) in GIRDERS.items():
        share = Q_0 / (G_0 + Q_0)
        assert run.names["level_II"][name].beta == approx(index(1.7, share, v_R, v_G, v_S), 1e-4)
        exact = Stock.across([share], v_R, v_G, v_S).exact_probabilities(1.7)[0]
        assert run.names["exact"][name] == approx(exact, rel=0.005, abs=0)


def test_the_simulation_agrees_with_the_integral(run):
    counts = map(int, re.findall(r"two million lives: (\d+)", run.text))
    for count, pf in zip(counts, run.names["exact"].values(), strict=True):
        low, high = stats.poisson(2e6 * pf).interval(1 - 1e-6)
        assert low <= count <= high


def test_what_is_said_of_the_old_girders():
    names = at(DEFAULTS).names
    short, long = names["exact"].values()
    assert round(2e6 * short) == 12 and stats.poisson(2e6 * long).pmf(0) > 0.5
    assert round(short / long) == 30 and says("a dozen short", "30 times as likely")
    found = names["level_II"]["long"]
    assert found.pf / long == approx(0.75, abs=0.02)
    assert says(f"only {found.beta - stats.norm.isf(long):.2f} in", "live share is 0.32")
    alpha = names["level_II"]["short"].alpha
    assert alpha["Q"] ** 2 == approx(2 / 3, abs=0.02) and alpha["G"] ** 2 < 0.01
    assert says(f"(${alpha['Q']:.3f}^2$)")


def test_a_steadier_live_load_can_leave_the_long_girder_the_less_safe():
    short, long = (index(1.7, Q / (G + Q), 0.25, 0.08, 0.1) for G, Q, _ in GIRDERS.values())
    assert long < short and says("with `v_R = 0.25` and `v_S = 0.1`")


def test_the_worked_step_of_form():
    R = lognormal(2040 / lognormal(1, 0.15).ppf(0.05), 0.15)
    Q = gumbel(900 / gumbel(1, 0.2).ppf(0.95), 0.2)
    normals = []
    for name, X, x in (("R", R, 2040), ("G", stats.norm(300, 24), 300), ("Q", Q, 900)):
        u = stats.norm.ppf(X.cdf(x))
        sigma = 0.02 / np.diff(stats.norm.ppf(X.cdf([x - 0.01, x + 0.01])))[0]  # dx/du
        normals.append((x - u * sigma, sigma))
        row = f"| ${name}$ | {x:,} | {u:.4g} | {stats.norm.pdf(u):.4f} | {X.pdf(x):.3g} |"
        assert says(f"{row} {sigma:.0f} | {x - u * sigma:,.0f} |".replace("-", "−"))
    mu, sigma = np.transpose(normals)
    on_plane = {"type": "eq", "fun": lambda u: (mu + sigma * u) @ [1, -1, -1]}
    u = optimize.minimize(lambda u: u @ u, [-1, 0, 1], constraints=on_plane, tol=1e-12).x
    beta, (R_next, G_next, Q_next) = np.linalg.norm(u), mu + sigma * u
    assert says(
        "({:.3f}, {:.3f}, {:.3f})".format(*u / beta).replace("-", "−"),
        f"/{np.linalg.norm(sigma):.0f} \\approx {beta:.2f}",
        f"\\approx {round(R_next, -1):.0f}$, and likewise $G^*$ = {G_next:.0f}",
        f"$Q^*$ = {Q_next:,.0f}",
    )
    assert at(DEFAULTS).names["steps"][0][1] == f"{beta:.3f}"


def test_a_girders_own_factors_give_it_the_target(run):
    beta, v_R, v_S, v_G = map(run.names.get, NAMES)
    for name, (G_0, Q_0, _) in GIRDERS.items():
        m, dead, live = run.names["own_factors"][name]
        total = G_0 + Q_0
        nominal = m * (dead * G_0 + live * Q_0) / total
        assert index(nominal, Q_0 / total, v_R, v_G, v_S) == approx(beta, abs=1e-4)


def test_what_is_said_of_the_girders_own_factors():
    short, long = at(DEFAULTS).names["own_factors"].values()
    assert says(f"{900 * short[2]:.0f}/900 = {short[2]:.2f}", f"is only {long[2]:.2f}")
    assert short[1] < 1.03 and long[0] > short[0]


def worst_misses(run):
    """Each rule's worst miss in β, by the reference model."""
    beta, v_R, v_S, v_G = map(run.names.get, NAMES)
    shares = run.names["shares"]
    return [
        np.abs(np.vectorize(index)(nominal, shares, v_R, v_G, v_S) - beta).max()
        for nominal in run.names["supplied"].values()
    ]


def test_each_rule_misses_less_than_the_last_and_no_line_does_better(run):
    one, line, bent = worst_misses(run)
    assert bent < line < one
    bridges, beta, closer = run.names["bridges"], run.names["beta"], 0.99 * line
    low, high = (bridges.required(beta + x) for x in (-closer, closer))
    supply = np.transpose([1 - bridges.live_shares, bridges.live_shares])
    assert not optimize.linprog([0, 0], np.vstack([-supply, supply]), [*-low, *high]).success


def test_what_is_said_of_the_rules():
    run = at(DEFAULTS)
    one, line, bent = worst_misses(run)
    assert line / one == approx(0.5, abs=0.05) and says(f"from {line:.2f} to {bent:.2f}")
    bottom = run.names["shares"][run.names["bridges"].required(4.26).argmin()]
    assert bottom == approx(0.4, abs=0.051)
    (dead_1, live_1), (dead_2, live_2) = run.names["rules"]["two combinations"]
    assert dead_1 > live_1 and dead_2 < live_2
    for dead, live in np.round(run.names["rules"]["two combinations"], 2):
        total = round(300 * dead + 900 * live, -1)
        assert says(f"{dead:.2f} \\times 300 + {live:.2f} \\times 900 \\approx {total:.0f}")


def test_the_flanges_come_as_near_the_target_as_their_rule_does(run):
    beta, v_R, v_S, v_G = map(run.names.get, NAMES)
    for name, (G_0, Q_0, per_mm) in GIRDERS.items():
        t, total = run.results[f"flange_{name}_mm"], G_0 + Q_0
        achieved = index(per_mm * t / total, Q_0 / total, v_R, v_G, v_S)
        assert abs(achieved - beta) < 1.1 * worst_misses(run)[2]
        assert f"{name} | two combinations | {np.ceil(t):.0f} |" in run.text


def test_what_is_said_of_the_sizes():
    run = at(DEFAULTS)
    short, long = (np.ceil(run.results[f"flange_{name}_mm"]) for name in GIRDERS)
    old_short, old_long = (np.ceil(1.7 * (G + Q) / per_mm) for G, Q, per_mm in GIRDERS.values())
    assert says(
        f"**{short:.0f} mm** thick", f"**{long:.0f} mm** on", f"{old_long - long:.0f} mm more"
    )
    assert old_short - short == 1
    for t, (G, Q, per_mm) in zip((short, long), GIRDERS.values(), strict=True):
        girder = Stock.across([Q / (G + Q)], 0.15, 0.08, 0.2)
        assert 4.26 < stats.norm.isf(girder.exact_probabilities(t * per_mm / (G + Q))[0]) < 4.29


def flanges_by_form(beta):
    def excess(t, G, Q, per_mm):
        return index(t * per_mm / (G + Q), Q / (G + Q), 0.15, 0.08, 0.2) - beta

    return [optimize.brentq(excess, 25, 60, girder) for girder in GIRDERS.values()]


def test_the_flanges_for_the_inherited_target():
    beta = round(stats.norm.isf(at(DEFAULTS).names["P_ft"]), 2)
    run = at((beta, *DEFAULTS[1:]))
    short, long = (np.ceil(run.results[f"flange_{name}_mm"]) for name in GIRDERS)
    assert says(f"inherited {beta} give {short:.0f} and {long:.0f} mm")
    assert list(np.ceil(flanges_by_form(beta))) == [short, long]
    assert np.greater(flanges_by_form(4.75), (short, long)).all()


def test_the_explorers_axis_stretches_to_fit():
    start, moved = (
        explorers.factors.still(**values)[0].axes[0].get_ylim()[1]
        for values in ({}, {"gamma_G": 1.5, "v_R": 0.05})
    )
    assert start < index(1.2 * 1.5, 0.2, 0.05, 0.08, 0.2) < moved


def test_a_stricter_target_finds_the_old_short_girder_too_weak():
    run = at((4.75, *DEFAULTS[1:]))
    short, long = (run.results[f"flange_{name}_mm"] for name in GIRDERS)
    assert says(
        f"{short:.1f} and {long:.1f} mm, which round up to {np.ceil(short):.0f} and",
        f"and {np.ceil(long):.0f}. Sizing",
        "by FORM gives {:.1f} and {:.1f} mm".format(*flanges_by_form(4.75)),
    )
    old = [index(1.7, Q / (G + Q), 0.15, 0.08, 0.2) for G, Q, _ in GIRDERS.values()]
    assert 4.26 < old[0] < 4.75 < old[1]


def test_the_two_combinations_fall_short_under_dead_load_alone():
    dead = max(dead for dead, _ in at(DEFAULTS).names["rules"]["two combinations"])
    assert says(f"alone, $\\beta$ is {index(dead, 1e-4, 0.15, 0.08, 0.2):.1f}.")


def test_the_girders_calibration_keeps_the_mean_and_no_neighbour_scatters_less(run):
    bridges, target, (dead, live) = map(run.names.get, ("bridges", "P_ft", "new_factors"))
    _, v_R, v_S, v_G = map(run.names.get, NAMES)
    shares = bridges.live_shares
    for nominal in (1.7, dead * (1 - shares) + live * shares):
        pf = stats.norm.sf(np.vectorize(index)(nominal, shares, v_R, v_G, v_S))
        assert pf.mean() == approx(target, rel=0.01, abs=0)

    def scatter(ratio):
        def excess(factor):
            return np.log(bridges.mean_probability(bridges.design(factor, 1, ratio)) / target)

        factor = optimize.brentq(excess, 0.9 * dead, 1.1 * dead)
        return bridges.scatter(bridges.design(factor, 1, ratio), target)

    lower, least, higher = (scatter(x * live / dead) for x in (0.98, 1, 1.02))
    assert least < min(lower, higher) and least < bridges.scatter(1.7, target) + 1e-9
    assert f"from {bridges.scatter(1.7, target):.2f} to {least:.2f}." in run.text


def test_calibration_strengthens_the_girders_that_carry_mostly_traffic():
    names = at(DEFAULTS).names
    old, new = (names["chances"](names[x]) for x in ("old_factors", "new_factors"))
    assert (new < old)[names["shares"] > 0.62].all() and (new > old)[old < names["P_ft"] / 2].all()


def test_the_invented_formulas_supply_half_of_the_gain():
    stock = inputs.stock(0.08, 0.2)
    members = [replace(m, bias=1 / lognormal(1, m.v_R).ppf(0.05)) for m in stock.members]
    alike = Stock(members, 0.08, 0.2)
    target = alike.mean_probability(1.7)
    new = alike.design(alike.calibrate(target, 1.15, 1.6), 1.15, 1.6)
    before, after, steel = (
        alike.scatter(1.7, target),
        alike.scatter(new, target),
        alike.material(new) / 1.7,
    )
    assert says(f"from {before:.2f} to {after:.2f}", f"use {100 * steel:.0f} % of the old")
    assert 1 - steel == approx(
        (1 - at(DEFAULTS).names["cost"]["load factors, and four γ_m"]) / 2, 0.1
    )


def test_the_depths_of_the_two_sags():
    shares, angle = np.linspace(0.2, 0.8, 13), np.linspace(0, np.pi / 2, 401)[:, None]
    u, live = 4.26 * np.sin(angle), gumbel(1, 0.2)
    load = (1 - shares) * (1 + 0.08 * u) + shares * live.isf(stats.norm.sf(u)) / live.isf(0.05)
    strength = np.exp(np.sqrt(np.log1p(0.15**2)) * (stats.norm.isf(0.05) - 4.26 * np.cos(angle)))
    needs = (load / strength).max(axis=0), Stock.across(shares, 0.15, 0.08, 0.2).required(4.26)
    in_step, independent = ((np.linspace(y[0], y[-1], 13) - y).max() for y in needs)
    assert says(f"dips {in_step:.2f} below", f"and {independent:.2f} for independent")


def test_the_groups_nominal_strengths_drive_their_factors():
    run = at(DEFAULTS)
    stock, gamma_m = run.names["stock"], run.names["gamma_m"]
    alike = [replace(m, bias=1 / lognormal(1, m.v_R).ppf(0.05)) for m in stock.members]
    again = Stock(alike, 0.08, 0.2).calibrate(run.names["inherited"], 1.15, 1.6)
    groups = {m.group: m for m in stock.members}
    for name, m in groups.items():
        weaker = 100 * lognormal(m.bias, m.v_R).cdf(1)
        assert f"| {weaker:.2g} % | {gamma_m[name]:.2f} | {again[name]:.2f}" in run.text
    assert sorted(again, key=again.get) == sorted(groups, key=lambda name: groups[name].v_R)
    assert np.ptp(list(again.values())) < 0.4 * np.ptp(list(gamma_m.values()))
    assert gamma_m["plates"] < 1 and says(f"the struts {gamma_m['struts']:.2f}?")
    assert 7.5 < np.ptp(np.log10(stats.norm.sf(stock.indices(1.7)))) < 8


def test_the_folded_answers_say_when_the_iteration_converges_and_that_the_mean_stays():
    assert ["converged" in explorers.steps.still(v_R=0.05, step=n)[1] for n in (2, 3)] == [0, 1]
    for moved in ({}, {"plates": 1}):
        assert "is 4.5 times" in explorers.calibration.still(**moved)[1]


def test_two_combinations_beat_one_line_in_the_mean_square_too(run):
    for material, cov in zip(
        map(run.names.get, ("uniform", "ours")), run.names["covs"], strict=True
    ):
        line = material.indices(material.design(1, *material.fit(run.names["beta"])))
        assert run.names["miss"](run.names["two_lines"](material, cov)) < run.names["miss"](line)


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
