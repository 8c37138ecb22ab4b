"""What lesson 8 says of its results, in the notebook's order."""

import math
from dataclasses import replace
from functools import cache, partial

import nbformat
import numpy as np
import pytest
from in_process import run_lesson
from pytest import approx
from scipy import integrate, stats
from scipy.optimize import minimize
from scipy.special import ndtr, ndtri

from reliability_lib import data, distribution, form
from reliability_lib.course import ledger, parameters
from reliability_lib.lessons.eurocode import LESSON, claims, inputs, listings
from reliability_lib.models.eurocode import Situations, calibration, load_combination

STUDY = inputs.situations()
W = STUDY.weights
DEFAULTS = (1.35, 1.5, 3.8)
CORNERS = [(1, 1, 4.7), (1.6, 1, 3), (1, 2.6, 3), (1.6, 2.6, 4.7)]
CORNERS += [(*DEFAULTS, "eq8.13"), (*DEFAULTS, "eq8.14")]


@cache
def names_at(gamma_G, gamma_Q, beta, rule="eq8.12"):
    return run_lesson("eurocode", gamma_G=gamma_G, gamma_Q=gamma_Q, beta=beta, rule=rule).names


@pytest.fixture
def usual():
    return names_at(*DEFAULTS)


@pytest.fixture(params=[DEFAULTS, *(pytest.param(c, marks=pytest.mark.slow) for c in CORNERS)])
def anywhere(request):
    return names_at(*request.param)


def test_the_beam_by_hand(usual):
    n = usual
    assert (n["w_d"], n["w_d"] * 64 / 8, n["W_code"]) == approx((29.7, 237.6, 237.6e6 / 355e3))
    stated = n["steel"].gamma_M, n["steel"].bias, n["steel"].r_k, n["office"].q_k, n["steel"].g_k
    assert stated == (1, 1.15, 0.83, 1.35, 1) and n["xi"] == 0.85
    assert inputs.PSI == {"wind": 0.6, "snow": 0.5, "imposed": 0.7}
    assert [n["design_load"](12, 9, rule) for rule in inputs.RULES] == approx([29.7, 27.27, 27.27])


def test_the_beam_in_kilonewtons_has_the_index_of_the_studys_scaled_member(anywhere):
    n, a_Q = anywhere, 9 / 1.35 / (12 + 9 / 1.35)
    scaled = Situations([inputs.situation("steel bending", "imposed", a_Q, 0.75)])
    for rule, W in n["needed"].items():
        z = scaled.design(n["gamma_G"], n["gamma_Q"], rule=rule)
        assert scaled.indices(z) == approx([n["beam_index"](W)], abs=1e-6)
    assert n["beam_index"](n["W_target"]) == approx(n["beta"]) and round(a_Q, 2) == 0.36


def test_a_million_lives(usual):
    strengths, moments = usual["strengths"], usual["moments"]
    assert (strengths.mean(), moments.mean()) == approx((329, 149), abs=0.5)
    low, high = stats.poisson(1e6 * usual["beam"].pf).interval(0.9999)
    assert low <= (moments > strengths).sum() <= high < 25


def test_the_story_of_a_failure(usual):
    x, beam = usual["beam"].design_point, usual["beam"]
    assert usual["strength_and_moment"](**x) == approx((298, 298), abs=0.5)
    assert (x["theta_R"] / 1.15, x["R"] / (355 / 0.83)) == approx((0.95, 0.95), abs=0.005)
    assert (round(x["theta_R"], 3), round(x["R"]), round(x["theta_E"], 2)) == (1.095, 407, 1.2)
    permanent, imposed = x["G"] + x["P"], x["theta_Q"] * x["Q"]
    assert (permanent, x["Q"], imposed) == approx((12.1, 16.9, 18.9), abs=0.05)
    raised = x["theta_E"] * np.array([permanent, imposed])
    assert (round(raised[0], 1), round(raised[1])) == (14.5, 23)
    by_code = [usual["design_load"](*w, "eq8.12") - sum(w) for w in ((12, 0), (0, 9))]
    assert by_code == approx([4.2, 4.5]) and 0.8 < (raised[1] - 9) / (raised.sum() - 21) < 0.9
    assert round(beam.beta, 2) == 4.33


def test_the_two_other_rules_differ_only_on_heavy_floors(usual):
    def loads(share):
        return [usual["design_load"](1 - share, share, rule) for rule in inputs.RULES]

    assert all(loads(x)[1] > loads(x)[2] for x in np.linspace(0.01, 0.31, 31))
    assert all(loads(x)[1] == loads(x)[2] for x in np.linspace(0.315, 1, 31))
    assert round(100 * (1 - loads(9 / 21)[1] / loads(9 / 21)[0])) == 8
    assert round(100 * usual["Q_k"] / (usual["G_k"] + usual["P_k"] + usual["Q_k"])) == 43


def test_the_two_averages_of_two_members():
    chances = 1e6 * stats.norm.sf([3, 4.6])
    assert [*chances.round(), chances.mean().round()] == [1350, 2, 676]
    assert round(stats.norm.isf(676e-6), 1) == 3.2


def test_the_answer_depends_on_the_rule(usual):
    every = np.array(list(usual["by_rule"].values()))
    means, below = every @ W, (every < 3.8) @ W
    assert means.round(1).tolist() == [3.7, 3.4, 3.4]
    assert below[0] == approx(0.5, abs=0.01) and below[1:].min() >= 0.8
    assert (ndtr(-every) @ W > ndtr(-3.8)).all()
    assert np.ptp(every, axis=1) == approx(2, abs=0.1)
    for indices in every:  # the weakest tenth are light, and under snow or wind
        weak = indices < np.quantile(indices, 0.1)
        assert (STUDY.a_Q[weak] > 0.45).mean() > 0.8 and (STUDY.load[weak] < 2).mean() > 0.9
    moves = np.abs([W @ usual["doubted"][times] - means[0] for times in (0.5, 1.5)])
    assert moves == approx(1, abs=0.2) and moves.min() > 2 * np.ptp(means)


def test_gamma_G_spends_its_material_on_the_members_that_were_safe(usual):
    added = W * (STUDY.design(1.55, 1.5) / usual["sizes"] - 1)
    assert added[usual["indices"] > 3.8].sum() > added.sum() / 2


def test_the_table_of_the_three_loads():
    cells = nbformat.read(LESSON.path, 4).cells
    text = next(cell.source for cell in cells if "| Load | COV of $Q$" in cell.source)
    for x in inputs.LOADS.values():
        assert f"| {x.name} | {x.v_Q:.2f} | {x.v_model:.2f} | {x.q_k / x.bias:.2f} |" in text


def test_once_calibrated_the_three_rules_are_alike():
    least = []
    for rule in inputs.RULES:
        design = partial(STUDY.design, rule=rule)
        best = calibration.least_miss(STUDY, design, [1.35, 1.5], 3.8)
        least.append(W @ (STUDY.indices(design(*best)) - 3.8) ** 2)
    assert np.ptp(least) < 0.002


def test_fifty_independent_years():
    year = stats.norm.sf(4.7)
    life = stats.binom.sf(0, 50, year)
    assert (round(1e6 * year, 1), round(1e6 * life)) == (1.3, 65)
    assert round(stats.norm.isf(life), 2) == 3.83


def test_the_sections(usual):
    assert [row[3] for row in usual["designs"]] == ["IPE 330", "IPE 300", "IPE 300"]
    exactly, built = np.array([(row[2], row[5]) for row in usual["designs"]], float).T
    assert exactly.min() > 3.8 and built - exactly == approx([0.8, 0.1, 0.1], abs=0.01)


def test_the_smaller_section_relies_on_the_formulas_bias(usual):
    unbiased = usual["variables"] | {"theta_R": distribution("lognormal", 1, 0.05)}
    small, large = (
        form(usual["g"], {"W": inputs.SECTIONS[name], **unbiased}).beta
        for name in ("IPE 300", "IPE 330")
    )
    assert round(small, 1) == 3.4 and large > 3.8


def test_each_plastic_modulus_and_sag_against_its_section_cut_into_strips():
    sag = {}
    for row in data.table("ipe_sections"):
        name, (h, b, web, flange, r) = f"IPE {row['depth']}", map(float, row.values())
        y = (np.arange(200_000) + 0.5) * h / 400_000
        into_fillet = np.clip(y - (h / 2 - flange - r), 0, r)
        width = np.where(y > h / 2 - flange, b, web + 2 * (r - np.sqrt(r**2 - into_fillet**2)))
        assert inputs.SECTIONS[name] == approx(h * (width * y).mean() / 1000, rel=1e-4)
        sag[name] = round(5 * 21 * 8000**4 / (384 * 210e3 * h * (width * y**2).mean()))
    assert list(inputs.SECTIONS.values()) == sorted(inputs.SECTIONS.values())
    assert (sag["IPE 300"], sag["IPE 330"]) == (64, 45)


def test_a_saved_notebook_needs_no_rule_and_a_wrong_one_is_refused(monkeypatch):
    monkeypatch.setattr(parameters, "chosen", {})
    saved = {"gamma_G": 1.35, "gamma_Q": 1.5, "beta": 3.8}
    parameters.check(LESSON.notebook, saved)
    assert parameters.chosen[LESSON.notebook] == saved
    parameters.check(LESSON.notebook, saved | {"rule": inputs.by_load(STUDY)})  # a solution's name
    assert parameters.chosen[LESSON.notebook]["rule"] == "eq8.12"
    with pytest.raises(ValueError, match="rule must be one of eq8.12"):
        parameters.check(LESSON.notebook, saved | {"rule": 8.13})


@pytest.mark.slow
def test_the_lesson_runs_where_sorm_has_no_answer():
    run = run_lesson("eurocode", gamma_G=1, gamma_Q=1, rule="eq8.13")
    assert run.results["mean_beta_sorm"] is None and "SORM does not hold" in run.text


def test_the_study_is_as_described():
    assert (len(STUDY), len(STUDY.modes), len(STUDY.loads)) == (810, 9, 3)
    weights = {name: W[STUDY.load == i].sum() for i, name in enumerate(STUDY.loads)}
    assert weights == approx({"imposed": 0.5, "wind": 0.4, "snow": 0.1})
    assert np.unique(STUDY.a_G) == approx([0.6, 0.8, 1])
    assert {(m.v_E, m.v_P) for m in STUDY.members} == {(0.1, 0.1)}
    for name, mode in inputs.MODES.items():
        fractile = inputs.situation(name, "wind", 0, 0).variables()["R"].cdf(mode.r_k)
        assert fractile < 0.001 if name[:5] in ("steel", "alumi") else fractile == approx(0.05)


def test_sorm_matches_sampling(anywhere):
    n = anywhere
    assert n["curved"].beta == approx(-ndtri(n["sampled"].pf), abs=0.02)


def test_todays_code_is_right_on_average_and_least_safe_under_snow(usual):
    indices, means = usual["indices"], STUDY.by_mode_and_load(usual["indices"])
    assert abs(usual["mean_beta"] - 3.8) < 0.1 and ndtr(-indices.min()) > 2000 * ndtr(
        -indices.max()
    )
    assert (means.argmin(1) == 1).all() and (means.argmax(1) == 2).all()  # snow; imposed
    curves = indices.reshape(27, 3, 10)
    assert np.ptp(curves, axis=1).max() < 0.2 and np.ptp(curves, axis=1).mean() < 0.05
    assert (curves[..., -1] < curves[..., 0]).mean() > 0.9


def test_both_factors_lift_every_point_and_only_gamma_Q_draws_them_together(usual):
    moved = [STUDY.indices(STUDY.design(*pair)) for pair in ((1.45, 1.5), (1.35, 1.6))]
    assert (np.array(moved) > usual["indices"]).all()
    by_G, by_Q, today = (STUDY.objective(b, W @ b) for b in (*moved, usual["indices"]))
    assert by_Q < today < by_G


def test_curvature_matters_less_than_the_models(anywhere):
    n = anywhere
    drop = n["indices"] - n["second_order"]
    assert W @ drop > 0 and drop.max() < 0.1
    assert 0.5 < W @ n["of_models"] < 0.6
    assert W @ (n["doubted"][0.5] - n["indices"]) > 10 * W @ drop
    assert n["doubted"][1] == approx(n["indices"], abs=1e-6)


def test_scaling_the_doubt_touches_the_three_model_covs_alone():
    before, after = (s.members[400].variables() for s in (STUDY, inputs.with_model_doubt(2)))
    for name, variable in before.items():
        assert after[name].mean() == variable.mean()
        assert after[name].cov == variable.cov * (2 if name.startswith("theta") else 1)


def test_komatsus_criterion_needs_larger_factors_than_the_studys(anywhere):
    n, beta = anywhere, anywhere["beta"]
    centred, lifted = (STUDY.indices(n["design"](*n[name])) for name in ("best", "komatsu"))
    for indices in (centred, lifted):
        assert 2 < STUDY.scatter(indices, beta) / STUDY.objective(indices, beta) < 5.25
    assert STUDY.mean_probability(centred) > 1.5 * ndtr(-beta)
    assert STUDY.mean_probability(lifted) == approx(ndtr(-beta))
    assert (n["komatsu"] > n["best"]).all()
    assert (1e6 * stats.norm.sf([3.3, 3.8, 4.3])).round().tolist() == [483, 72, 9]


def test_the_best_pair_and_its_valley(usual):
    assert usual["best"][0] < 1.35 and usual["best"][1] > 1.5
    least = (usual["misses"](usual["best"]) ** 2).sum()
    assert all((usual["misses"](x) ** 2).sum() < 1.1 * least for x in ((1.16, 1.85), (1.27, 1.66)))
    assert 0.25 < 1 - least / usual["objective"] < 0.3
    assert round(usual["best"][0], 4) == 1.2156


def test_every_new_code_keeps_the_mean_probability_and_scatters_no_more(anywhere):
    n = anywhere
    for indices in n["codes"].values():
        assert STUDY.mean_probability(indices) == approx(ndtr(-n["inherited"]))
        limit = STUDY.scatter(n["indices"], n["inherited"])
        assert STUDY.scatter(indices, n["inherited"]) <= limit + 1e-6


def scatters(n):
    return [STUDY.scatter(b, n["inherited"]) for b in n["codes"].values()]


def test_four_load_factors_beat_nine_material_factors(usual):
    old, _, loads, modes = scatters(usual)
    assert loads < modes / 2 < old / 2
    assert usual["codes"]["a γ_Q for each load"].min() > usual["indices"].min() + 0.5
    assert round(100 * (1 - W @ (usual["resized"]["a γ_Q for each load"] / usual["sizes"]))) == 4


def test_each_factor_found_is_listed_under_its_name(usual, monkeypatch):
    rows = []
    monkeypatch.setattr(listings.page, "table", lambda _, body, folded: rows.extend(body))
    listings.factors(*usual["found"].values())
    shown = {(trial, name): float(value) for trial, name, value in rows}
    designs = (
        STUDY.design(shown[1, "γ_G"], shown[1, "γ_Q"]),
        STUDY.design(shown[2, "γ_G"], {x: shown[2, f"γ_Q, {x}"] for x in STUDY.loads}),
        STUDY.design(1.35, 1.5, {x: shown[3, f"γ_M, {x}"] for x in STUDY.modes}),
    )
    for z, name in zip(designs, usual["found"], strict=True):
        assert z == approx(usual["resized"][name], rel=0.006)


@pytest.mark.slow
@pytest.mark.parametrize("old", [CORNERS[0], CORNERS[-1]])
def test_from_factors_of_one_or_from_rule_8_14_the_nine_material_factors_do_better(old):
    *_, loads, modes = scatters(names_at(*old))
    assert modes < loads


def test_snow_needs_most_and_the_sliders_reach_the_challenge():
    rule = inputs.by_load(STUDY)
    best = calibration.least_miss(STUDY, rule, [1.35, 1.5, 1.5, 1.5], 3.8)
    gamma_G, wind, snow, imposed = best
    assert snow > wind > imposed and round(gamma_G, 2) == 1.19
    assert STUDY.objective(STUDY.indices(rule(1.19, 1.94, 2.36, 1.6)), 3.8) < 0.074
    assert STUDY.objective(STUDY.indices(rule(1.19, 1.94, 2.1, 1.6)), 3.8) > 0.074
    assert STUDY.indices(rule(*best)).min() > STUDY.indices(STUDY.design(1.35, 1.5)).min() + 0.8


def test_the_conversion_is_a_lower_bound_and_errs_more_for_an_unsafe_member():
    errors = []
    for year in (3.7, 4.7, 5.7):
        lives = [load_combination.index_over(50, year, rho) for rho in (0, 0.25, 0.5, 0.9, 1)]
        assert (np.diff(lives) > 0).all() and lives[-1] == approx(year)
        assert lives[2] - lives[0] < 0.15 * (year - lives[0])
        errors.append(lives[3] - lives[0])
    assert errors == approx([0.56, 0.32, 0.19], abs=0.005)


@pytest.mark.parametrize("rho", [0.5, 0.8, 0.99])
def test_the_integral_for_dependent_years_is_the_librarys(rho):
    def fails(u):
        return stats.norm.pdf(u) * (1 - ndtr((4.7 - rho**0.5 * u) / (1 - rho) ** 0.5) ** 50)

    chance = integrate.quad(fails, -10, 10, points=[3, 4, 5], epsabs=1e-13)[0]
    assert load_combination.index_over(50, 4.7, rho) == approx(-ndtri(chance), abs=1e-4)


def test_no_one_gap_fits_all(usual):
    assert [round(year - life, 9) for year, life in inputs.targets().values()] == [0.9] * 3
    yearly = STUDY.interval == 1
    year, life = STUDY.analyse(usual["sizes"], years=1).beta[yearly], usual["indices"][yearly]
    gap = year - life
    assert (gap.min(), gap.max()) == approx((0.16, 1.10), abs=0.005)
    assert STUDY.a_Q[yearly][gap.argmin()] == 0.1 and year[life >= 3.8].min() < 4.2


def test_the_fixed_pair(usual):
    def achieved(ratio, pair=(0.8, 0.7)):  # σ_R is 1, and the design values are equal
        return 3.8 * (pair[0] + pair[1] * ratio) / np.hypot(1, ratio)

    ratios = np.geomspace(0.16, 7.6, 99)
    assert (achieved(ratios).min(), achieved(ratios).max()) == approx((3.03, 4.04), abs=0.005)
    assert achieved(0.35) < 3.8 < achieved(0.45) and achieved(1.85) < 3.8 < achieved(1.75)
    assert ((achieved(ratios, (0.5, 0.9)) > achieved(ratios)) == (ratios > 1.5)).all()
    every = np.geomspace(1e-4, 1e4, 99)
    safe = [achieved(every, pair).min() >= 3.8 for pair in ((1, 1), (0.99, 1), (1, 0.99))]
    assert safe == [True, False, False]
    stated = {"alpha_R": 0.8, "alpha_E": 0.7, "alpha_minor": 0.4, "ratio_low": 0.16}
    assert stated.items() | {("ratio_high", 7.6)} <= inputs.CONSTANTS.items()
    alpha_R = np.hypot(*usual["alpha"][:2])
    assert (alpha_R.min(), alpha_R.max(), W @ alpha_R) == approx((0.21, 0.9, 0.52), abs=0.005)
    assert W @ np.sqrt(1 - alpha_R**2) == approx(0.81, abs=0.005)
    assert W @ (alpha_R < math.sqrt(0.5)) > 0.7


def test_turkstra_is_a_little_low_and_both_maxima_a_tenth_high():
    both = load_combination.TwoLoads(share=0.4, v_1=0.26, v_2=0.14, intervals=10)
    Q_1, Q_2 = both.parts(*np.random.default_rng(1).standard_normal((2, 200_000, 10)))
    total, lives, chance = Q_1 + Q_2, np.arange(200_000), ndtr(0.7 * 3.8)
    simulated = {
        "both maxima": np.quantile(Q_1.max(axis=1) + Q_2.max(axis=1), chance),
        "exact": np.quantile(total.max(axis=1), chance),
        "Turkstra": max(np.quantile(total[lives, Q.argmax(axis=1)], chance) for Q in (Q_1, Q_2)),
    }
    values = {rule: both.design_value(0.7 * 3.8, rule) for rule in simulated}
    assert simulated == approx(values, rel=0.01)
    assert round(values["Turkstra"] / values["exact"], 2) == 0.99
    assert values["both maxima"] / values["exact"] == approx(1.1, abs=0.01)
    together = load_combination.TwoLoads(share=0.4, v_1=0.26, v_2=0.14, intervals=1)
    assert [round(x.needed_factor(0.7 * 3.8), 2) for x in (both, together)] == [0.51, 0.68]


def test_psi_0_from_its_formula():
    for load, stated in zip(inputs.LOADS.values(), (0.58, 0.47, 0.4), strict=True):
        scale = load.v_Q * math.sqrt(6) / math.pi
        life = stats.gumbel_r(1 - np.euler_gamma * scale, scale)
        derived = life.ppf(ndtr(0.28 * 3.8) ** 10) / life.ppf(ndtr(0.7 * 3.8))
        assert round(derived, 2) == stated
        assert load_combination.combination_factor(load.v_Q, 10, 2.66, 1.064) == approx(derived)


def test_what_the_ledger_finds_and_its_notes(usual):
    findings = {f.claim.id: f.verdict for f in ledger.check(8)}
    missed = {name for name, verdict in findings.items() if not verdict.startswith("reproduced")}
    assert missed == {"8-gamma_G", "8-deviation", "8-apart-deviation", "8-RC3"} | {
        "8-mean-eq8.13",
        "8-eq8.13-mean",
        "8-eq8.13-apart-wind",
        "8-eq8.13-apart-mean",
    }
    assert sum(f.claim.kind == "table" for f in ledger.check(8)) == 27
    exact = {k: replace(inputs.LOADS[k], q_k=x) for k, x in claims.characteristic_loads().items()}
    exact["imposed"] = inputs.LOADS["imposed"]
    other = Situations([replace(m, load=exact[m.load.name]) for m in STUDY.members])
    assert round(W @ other.indices(other.design(1.35, 1.5)), 3) == 3.742
    apart = STUDY.indices(inputs.by_load(STUDY)(1.194, 1.937, 2.351, 1.602))
    weighted = [STUDY.objective(b, W @ b) ** 0.5 for b in (usual["indices"], apart)]
    assert weighted == approx([0.43, 0.27], abs=0.005)


def test_the_notes_on_what_differs_under_rule_8_13():
    def indices(xi, gamma_G, *each):
        gamma_Q = dict(zip(STUDY.loads, each, strict=True))
        return STUDY.indices(STUDY.design(gamma_G, gamma_Q, rule="eq8.13", xi=xi))

    assert round(W @ indices(0.85, 1.35, 1.5, 1.5, 1.5), 4) == 3.4454
    lower = {k: replace(x, q_k=x.q_k - 2 * 0.00037) for k, x in inputs.LOADS.items()}
    lower["imposed"] = inputs.LOADS["imposed"]
    other = Situations([replace(m, load=lower[m.load.name]) for m in STUDY.members])
    assert round(W @ other.indices(other.design(1.35, 1.5, rule="eq8.13")), 4) == 3.4448
    assert round(W @ indices(0.89, 1.33, 1.78, 1.78, 1.78), 3) == 3.809
    assert round(W @ indices(0.81, 1.33, 2.05, 2.52, 1.69), 3) == 3.814
    assert round(W @ indices(0.885, 1.325, 1.775, 1.775, 1.775), 3) == 3.787
    assert W @ indices(0.8866, 1.3239, 1.7742, 1.7742, 1.7742) < 3.8  # each 0.005 under the best
    assert round(W @ indices(0.815, 1.335, 2.055, 2.525, 1.695), 3) == 3.834
    ours, printed = (
        STUDY.objective(indices(0.8111, 1.3298, wind, 2.5168, 1.6856), 3.8)
        for wind in (2.056, 2.05)
    )
    assert round(printed - ours, 5) == 2e-5


def test_the_sources_stopping_rule_gives_its_printed_pair():
    found = minimize(
        lambda x: STUDY.objective(STUDY.indices(STUDY.design(*x)), 3.8),
        [1.35, 1.5],
        method="SLSQP",
        bounds=[(0.01, 1.5), (1, 3.5)],
        options={"ftol": 1e-6, "eps": 1e-4},
    )
    assert found.x.round(3).tolist() == [1.215, 1.75] and round(found.x[0], 4) == 1.2154


@pytest.mark.parametrize("name, gap", [("wind", 1.0), ("snow", 0.1)])
def test_a_simulated_q_k_has_three_standard_errors_and_hardly_moves_gamma_G(name, gap):
    load, q_k = inputs.LOADS[name], claims.characteristic_loads()[name]
    life = distribution("gumbel_max", 1, load.v_Q)
    theta = distribution("lognormal", load.bias, load.v_model)
    year = stats.gumbel_r(life.location - life.scale * math.log(50), life.scale)
    t = np.linspace(0.1, 6, 2000)
    density = integrate.trapezoid(theta.pdf(t) * year.pdf(q_k / t) / t, t)
    error = math.sqrt(0.98 * 0.02 / 1e7) / density
    claim = next(c for c in ledger.claims_beyond() if c.id == f"8-q_k-{name}")
    assert float(claim.tolerance) == round(3 * error, 4) and round(error, 5) == 0.00037
    assert round(abs(load.q_k - q_k) / error, 1) == gap

    loads = inputs.LOADS | {name: replace(load, q_k=load.q_k + error)}
    other = Situations([replace(m, load=loads[m.load.name]) for m in STUDY.members])
    best = [calibration.least_miss(s, s.design, [1.35, 1.5], 3.8)[0] for s in (STUDY, other)]
    assert 0 < best[0] - best[1] < 3e-5
