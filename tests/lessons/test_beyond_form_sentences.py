"""What lesson 7's prose says of its results, at the defaults and elsewhere."""

import re
from functools import cache
from unittest import mock

import numpy as np
import pytest
from in_process import run_lesson
from pytest import approx
from scipy import stats
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from reliability_lib import ConvergenceError, crude_sampling, form, sorm, subset_sampling
from reliability_lib.lessons.beyond_form import explorers, inputs, trial
from reliability_lib.models.beyond_form import paraboloid, portal

slow = pytest.mark.slow
STANDARD = {"a": stats.norm(), "b": stats.norm()}
ELSEWHERE = [
    {"beta": 2, "v_H": 0.15, "v_V": 0.15, "rho": 0.9},
    {"beta": 5, "v_H": 0.5, "v_V": 0.15, "rho": -0.5},
    {"beta": 5, "v_H": 0.15, "v_V": 0.15, "rho": 0.9},
    {"beta": 5, "v_H": 0.5, "v_V": 0.5, "rho": 0.9},
    {"beta": 2, "v_H": 0.15, "v_V": 0.5, "rho": -0.5},
]


@cache
def lesson(**values):
    with mock.patch.object(trial, "table"), mock.patch.object(trial, "compare"):
        return run_lesson("beyond_form", **values)


@slow
@pytest.mark.parametrize("values", [{}, *ELSEWHERE], ids=str)
def test_what_is_said_without_a_condition(values):
    run = lesson(**values)
    n = run.names
    assert not re.search(r"\b(nan|inf)\b", run.text)
    assert n["betas"].min() > n["beta"] - 1e-4 and n["exact"] > ndtr(-n["beta"])
    assert n["kappa"] < 0 and n["modes"]["combined"].pf < n["alone"]
    assert n["low"] * (1 - 1e-9) <= n["straight"] <= n["high"] * (1 + 1e-9)
    assert n["straight"] < n["exact"] * (1 + 1e-5)
    assert abs(n["rho_z"] - n["rho"]) < 0.05
    assert (n["correlated"] > n["exact"]) == (n["rho"] > 0)
    assert n["by_us"].mean() == approx(1, abs=0.3)
    estimates, errors = n["runs"]["All three"].T
    assert np.mean(abs(estimates - n["exact"]) < 1.96 * errors) > 0.9
    found = n["importance_sampling"](n["g_full"], n["full"], correlation=n["together"])
    assert found.pf == approx(n["everything"], rel=0.1)
    assert -ndtri(n["full_model"](n["required"])) == approx(n["beta"])
    lighter = inputs.SECTIONS[inputs.SECTIONS.index(n["chosen"]) - 1]
    assert lighter.modulus * 300 < n["required"] * 1e6 <= n["chosen"].modulus * 300
    assert n["check"].pf == approx(n["full_model"](n["moment_of"](n["chosen"])), rel=0.1)
    cholesky, symmetric = n["roots"].values()
    assert cholesky.beta == approx(symmetric.beta, abs=1e-4)
    a, b = (np.sqrt(1 + n["rho_z"]) + sign * np.sqrt(1 - n["rho_z"]) for sign in (1, -1))
    scores = np.array([[a, b], [b, a]]) / 2 @ [*symmetric.alpha.values()] * symmetric.beta
    assert scores == approx([n[x].to_normal(symmetric.design_point[x]) for x in "HV"], abs=1e-3)


@slow
def test_the_worked_numbers():
    n = lesson().names
    assert 100 / n["exact"] == approx(170_000, abs=5000) and -ndtri(n["exact"]) < 3.3
    u, c = np.array([3.8, 0.5]), n["nearest"][0]
    weight = stats.norm.pdf(u).prod() / stats.norm.pdf(u - c).prod()
    assert c == approx([3.5, 0], abs=1e-3) and n["g_u"](u[None]) < 0
    assert n["H"].isf(ndtr(-3.8)) == approx(155, abs=0.5)
    assert weight == approx(0.00077, abs=5e-6) and 1 / weight == approx(1300, abs=50)
    assert [x.share for x in n["stepped"].levels] == approx([0.1, 0.1, 0.1, 0.55], rel=0.2)
    assert n["exact"] > 1000 * inputs.frame(5, 0.35, 0.2).probability()
    assert (n["betas"][2], n["kappa"]) == (approx(3.55, abs=0.005), approx(-0.165, abs=5e-4))
    assert n["alone"] / n["modes"]["combined"].pf == approx(1.6, abs=0.05)
    assert n["between"][0, 2] == approx(0.91, abs=0.005)
    assert [n["low"], n["high"], n["exact"]] == approx([5.18e-4, 5.18e-4, 5.73e-4], abs=5e-7)
    assert n["correlated"] / n["exact"] == approx(2, abs=0.1)
    for rho, times in ((0.5, 3.4), (-0.5, 0.73)):
        assert n["frame"].probability(rho) / n["exact"] == approx(times, rel=0.01)
    cholesky, symmetric = n["roots"].values()
    assert cholesky.alpha["u_1"] - symmetric.alpha["H"] > 0.05


@slow
def test_what_is_said_of_the_size():
    n = lesson().names
    whole = portal.moment_for_probability(ndtr(-3.5), n["H"], n["V"])
    assert (whole - n["M"], n["required"] - whole) == approx((9, 27), abs=0.5)
    chosen, by_form = n["chosen"], n["lightest"](n["M"])
    assert (chosen.name, chosen.width, by_form.name) == ("IPE 300", 150, "IPE 270")
    assert 281 < n["required"] * 1e6 / chosen.modulus <= 282
    assert -ndtri(n["full_model"](n["moment_of"](by_form))) < 3
    five = n["five"] | {"M": n["distribution"]("lognormal", n["required"], 0.07)}
    counted = crude_sampling(n["g_full"], five, 2_000_000, correlation=n["together"])
    assert counted.pf == approx(ndtr(-3.5), rel=0.2)


@slow
def test_what_the_size_rests_on():
    n = lesson().names
    H, V, lightest = n["H"], n["V"], n["lightest"]

    def moment(index, target=3.5):
        return brentq(lambda m: index(m) - target, 120, 250, xtol=0.01)

    assert lightest(moment(lambda m: -ndtri(n["full_model"](m)), 3.8)).name == "IPE 330"
    z, weights = np.polynomial.hermite_e.hermegauss(30)

    def apart(m):
        each = n["in_effect"](m).from_normal(z)
        return -ndtri(np.average(1 - H.cdf(each) * V.cdf(0.8 * each), weights=weights))

    assert (moment(apart), n["required"]) == approx((163, 177), abs=0.5)
    assert lightest(moment(apart)).name == "IPE 300"

    def by_form(m):
        three = n["loads"] | {"M": n["in_effect"](m)}
        return min(
            form(
                lambda M, H, V, name=name: M - portal.needed(H, V, [name]),
                three,
                correlation=n["together"],
            ).beta
            for name in portal.MECHANISMS
        )

    first = moment(by_form)
    assert (first, n["required"] - first) == approx((172, 5), abs=0.5)
    s275 = 275 * np.exp(0.07 * np.array([1.5, 2])) - 20  # the JCSS formula for the mean
    assert s275 == approx([285, 296], abs=0.5)
    assert 290 < n["M"] * 1e6 / lightest(n["M"]).modulus < 291
    normals = np.random.default_rng(0).standard_normal((3, 400_000))
    factors = (n["distribution"]("lognormal", 1, v) for v in (0.07, 0.05, 0.10))
    steel, resistance, effect = (x.from_normal(u) for x, u in zip(factors, normals, strict=True))
    ratio = steel * resistance / effect
    assert (ratio.mean(), stats.variation(ratio)) == approx((1.01, 0.13), abs=0.003)


def test_the_combined_mechanism_misses_the_target_by_itself():
    frame = inputs.frame(3.5, 0.35, 0.2)
    push = np.linspace(0, 400, 8001)
    pf = np.trapezoid(frame.H.pdf(push) * frame.V.sf((6 * frame.M - 4 * push) / 5), push)
    assert -ndtri(pf) == approx(3.42, abs=0.005)
    assert ndtr(-3.55 - 0.05) / ndtr(-3.55) == approx(np.exp(-3.55 * 0.05), rel=0.02)


def test_the_rules_for_two_lognormal_variables():
    delta, rho_z = np.sqrt(np.log(2)), 0.585
    u = np.random.default_rng(0).standard_normal((2, 1_000_000))
    scores = np.array([u[0], rho_z * u[0] + np.sqrt(1 - rho_z**2) * u[1]])
    X, Y = np.exp(np.log(5) - delta**2 / 2 + delta * scores)
    assert (X.mean(), X.std(), np.corrcoef(X, Y)[0, 1]) == approx((5, 5, 0.5), rel=0.02)
    assert (np.var(X + Y), np.var(X - Y)) == approx((50 + 25, 50 - 25), rel=0.04)


def test_the_falling_points_give_nothing_away_at_first_and_leap_in_run_11():
    assert "holds the truth" in explorers.falling.still(batches=5)[1]
    sentence = explorers.falling.still(batches=100, run=11)[1]
    estimate, heaviest = re.search(r"estimate is (\S+) .* carries (\d+)", sentence).groups()
    assert float(estimate) > 1 and int(heaviest) > 50


@slow
def test_more_levels_add_error():
    def error(beta):
        frame = inputs.frame(beta, 0.35, 0.2)
        found = [lesson().names["subset"](margin_of(frame), 1000) for _ in range(100)]
        return np.std(np.log(found))

    def margin_of(frame):
        return lambda u: frame.margin(frame.H.from_normal(u[:, 0]), frame.V.from_normal(u[:, 1]))

    assert error(5) > 1.2 * error(3.5)


@slow
def test_breitungs_formula_overshoots_on_the_twenty_loads():
    problem = trial.problems()["20 loads"]
    with pytest.raises(ConvergenceError, match="formula gives"):
        sorm(problem.g, problem.variables)
    assert sorm(problem.g, problem.variables, strict=False).pf / problem.exact == approx(6, abs=0.5)


def test_what_is_said_of_a_bend_either_way():
    towards, away, tight = paraboloid.probability(3.5, [-0.25, 0.25, -0.28]) / ndtr(-3.5)
    by_sorm = (1 - 3.5 * 0.28) ** -0.5 / tight
    assert [1 / towards, 1 / away, by_sorm] == approx([0.45, 1.40, 2.75], abs=0.005)
    assert by_sorm > tight


def test_correlation_feeds_the_combined_mechanism_alone():
    frame = inputs.frame(3.5, 0.35, 0.2)
    for name in portal.MECHANISMS:
        apart, joint = (
            portal.collapse_probability(frame.M, frame.H, frame.V, rho, [name]) for rho in (0, 0.3)
        )
        assert joint > 2 * apart if name == "combined" else joint == approx(apart, rel=1e-3)


def test_the_comparison_shows_each_methods_error_and_calls(monkeypatch):
    def solve(g, variables):
        g(a=np.zeros(12))
        return mock.Mock(pf=0.07)

    monkeypatch.setattr(trial.page, "table", shown := mock.Mock())
    trial.compare({"mine": (solve, None, "always")}, trial.Problem(lambda a: a, {}, 0.1), seed=1)
    assert shown.call_args.args[1] == [("mine", "−30 % (12)", "always")]


@slow
@pytest.mark.parametrize("seed", [1, 2])
def test_what_is_said_of_the_lessons_values(seed):
    run = lesson() if seed == 1 else lesson(seed=seed)
    n = run.names
    assert np.ptp(n["betas"]) < 0.1
    measured, expected = re.search(r"50,000 \| \S+ \| 0 \| (\S+) \| (\S+)", run.text).groups()
    assert float(measured) == approx(float(expected), rel=0.25)
    ratio, error = n["runs"]["Nearest point"].T / n["exact"]
    assert np.median(ratio) < 0.7 and np.mean(abs(ratio - 1) < 1.96 * error) < 0.4
    assert ratio.max() > 3
    cloud = n["cloud"](n["nearest"], 20_000)
    assert n["frame"].fails(cloud).mean() == approx(0.5, abs=0.05)
    assert np.mean(cloud[:, 1] > n["betas"][1]) < 1e-3
    assert n["straight"] - n["level_II"].pf > 0.8 * (n["exact"] - n["level_II"].pf)
    assert n["high"] / n["low"] < 1.001 and n["exact"] > 1.05 * n["high"]
    assert n["everything"] / n["exact"] > 2 * n["exact"] / n["level_II"].pf
    for line in re.findall(r"\| ([+-]0\.\d\d) \| (\S+) \| (\S+) \| (\S+)\n", run.text):
        product, apart, estimate, joint = map(float, line)
        assert (joint < apart) == (product > 0) and estimate == approx(joint, abs=0.1)
    assert "| -0.32 |" in run.text and "Refused: " in run.text


@slow
@pytest.mark.parametrize("values", [{}, {"seed": 2}, ELSEWHERE[0]], ids=str)
def test_subset_simulation_loses_the_mode_that_is_on_another_scale(values):
    alike, unlike = map(float, re.findall(r"median estimate is (\S+)", lesson(**values).text))
    assert alike == approx(1, abs=0.25) and unlike == approx(0.5, abs=0.15)


def test_the_library_refuses_the_mast_in_mixed_units():
    with pytest.raises(ConvergenceError, match="one scale"):
        subset_sampling(lambda a, b: np.minimum(4.5 - a, 1000 * (4.5 + a)), STANDARD, 4000)


def test_the_levels_are_drawn_where_a_small_run_is_refused():
    sentence = explorers.levels.still(level=7, beta=5, v_H=0.23, v_V=0.16)[1]
    assert "points fail, so it is the last" in sentence


def test_a_small_share_keeps_its_digits():
    across = np.linspace(-12, 12, 2001)
    exact = np.trapezoid(stats.norm.pdf(across) * ndtr(across**2 / 4 - 5), across)
    assert f"gives {ndtr(-5) / exact:.4f} times" in explorers.curvature.still(kappa=-0.5, beta=5)[1]


def test_a_run_without_failures_shows_three_over_N():
    found = crude_sampling(lambda a, b: 9 - a, STANDARD, 1000, confidence=0.9)  # 5 % on each side
    assert found.pf == 0 and found.high == approx(3 / 1000, rel=0.01)


def test_sorm_refuses_several_modes_and_a_surface_like_the_circle():
    for g in (inputs.four_branches, lambda a, b: 3 - a - 0.333 * b**2 / 2):
        with pytest.raises(ConvergenceError):
            sorm(g, STANDARD)


def test_the_four_branches_have_opposite_design_points_and_the_published_probability():
    first = form(inputs.four_branches, STANDARD)
    assert [-x for x in first.others[0].alpha.values()] == approx([*first.alpha.values()], abs=1e-3)
    assert subset_sampling(inputs.four_branches, STANDARD).pf == approx(2.2228e-3, rel=0.2)


def test_the_trial_counts_points_errors_and_refusals():
    def solve(g, variables, samples, seed):
        g(a=np.zeros(samples))
        if seed % 2:
            raise ConvergenceError
        return mock.Mock(pf=0.12 if seed < 15 else 0.08)

    method = trial.Method(solve, 1234, "")
    outcome = trial.measure(method, trial.Problem(lambda a: a, {}, 0.1), seed=1)
    assert outcome.errors == approx([0.2] * 3 + [-0.2] * 2) and outcome[1:] == (5, 1234)


@pytest.mark.parametrize(
    ("samples", "answers", "text"),
    [
        (1, [0.12, 0.08] * 4 + [None] * 2, "±20 % (1,200; 2 refused)"),
        (1, [0] * 6 + [1] * 4, "no failure in 6 of 10 runs (1,200)"),
        (1, [0, 0.2] * 5, "±100 % (1,200)"),
        (None, [0.07], "−30 % (1,200)"),
        (None, [1e-4], "1,000 times too low (1,200)"),
        (None, [None], "refuses"),
    ],
)
def test_the_closing_table_puts_each_outcome_in_words(monkeypatch, samples, answers, text):
    """The exact probability is 0.1, and a run whose answer is None is refused."""
    answers, rows = iter(answers), []

    def solve(g, variables, **_):
        g(a=np.zeros(1234))
        if (pf := next(answers)) is None:
            raise ConvergenceError
        return mock.Mock(pf=pf)

    monkeypatch.setattr(trial, "METHODS", {"method": trial.Method(solve, samples, "always")})
    monkeypatch.setattr(trial, "problems", lambda: {"case": trial.Problem(lambda a: a, {}, 0.1)})
    monkeypatch.setattr(trial.page, "table", lambda _, body: rows.extend(body))
    trial.table(seed=1)
    assert rows[-1] == ("method", text, "always")


@slow
@pytest.mark.parametrize("seed", [1, 2])
def test_the_reading_of_the_closing_table(seed):
    cases = trial.problems()
    found = {
        (method, case): trial.measure(trial.METHODS[method], problem, seed)
        for method in trial.METHODS
        for case, problem in cases.items()
    }
    error = {k: np.sqrt(np.mean(np.square(x.errors or np.inf))) for k, x in found.items()}
    assert error["SORM", "curved"] < min(0.05, error["crude", "curved"])
    assert found["SORM", "curved"].calls < found["crude", "curved"].calls / 5
    assert found["SORM", "three modes"].refusals == found["SORM", "corner"].refusals == 1
    assert 100 < 1 / (1 + found["FORM", "20 loads"].errors[0]) < 1000
    assert error["SORM", "20 loads"] > 1
    assert not form(cases["20 loads"].g, cases["20 loads"].variables).others
    for case in ("three modes", "20 loads"):
        assert found["crude", case].errors.count(-1) > 5
    for case in cases:
        effort = {
            m: error[m, case] ** 2 * found[m, case].calls for m in ("importance", "subset", "crude")
        }
        assert min(effort, key=effort.get) == "importance" and error["importance", case] < 0.2
        assert 0.05 < error["subset", case] < 0.35
        assert found["subset", case].calls > found["importance", case].calls


@pytest.mark.parametrize("values", [(2, 0.5, 0.15), (3.5, 0.35, 0.2), (5, 0.15, 0.15)])
def test_the_frame_is_between_level_II_and_the_sum_of_its_mechanisms(values):
    frame = inputs.frame(*values)
    each = [
        portal.collapse_probability(frame.M, frame.H, frame.V, 0, [m]) for m in portal.MECHANISMS
    ]
    assert ndtr(-values[0]) < frame.probability() < sum(each) * (1 + 1e-9)


@slow
def test_plain_form_is_cheap_and_stops_at_the_combined_mechanism():
    n = lesson().names
    problem = trial.Problem(n["g"], n["loads"], n["exact"], n["margins"])
    methods = n["both_ways"] | n["methods"]
    plain, searching, each, *samplers = (
        trial.measure(trial.Method(*fields), problem, seed=1) for fields in methods.values()
    )
    assert plain.calls < 100 and 2 * plain.calls < searching.calls < min(x.calls for x in samplers)
    for outcome, mode in ((plain, "combined"), (searching, "sway")):
        assert (1 + outcome.errors[0]) * n["exact"] == approx(n["modes"][mode].pf, rel=1e-3)
    assert len(n["level_II"].others) == 2
    assert plain.calls < each.calls < min(x.calls for x in samplers) / 20
    assert each.errors == approx([-0.10], abs=0.005)


@slow
@pytest.mark.parametrize("values", [{}, *ELSEWHERE], ids=str)
def test_form_on_each_mode_gives_the_lessons_upper_bound_and_counts_every_call(values):
    n, points = lesson(**values).names, []

    def watched(margin):
        return lambda H, V: points.append(np.size(H)) or margin(H, V)

    modes = {name: watched(margin) for name, margin in n["margins"].items()}
    outcome = trial.measure(trial.EACH_MODE, trial.Problem(None, n["loads"], n["exact"], modes), 1)
    assert outcome.errors == approx([n["high"] / n["exact"] - 1], abs=1e-3)
    assert outcome.calls == sum(points) < 200
    assert np.hypot(*n["alphas"].T) == approx(1)
