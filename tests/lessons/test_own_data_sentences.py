"""What lesson 6 says of its laboratories, its stay and its summary, against other routes."""

import math

import nbformat
import numpy as np
import pytest
from in_process import run_lesson
from pytest import approx
from reading import deals
from scipy import optimize, special, stats

from reliability_lib import own_data
from reliability_lib.lessons.own_data import LESSON, exercises, explorers, inputs, report
from reliability_lib.models.own_data import REFERENCE, Sample, Study
from reliability_lib.models.own_data.predictive import predictive
from reliability_lib.models.sugiyama import PAIRS
from reliability_lib.teaching import page

pytestmark = pytest.mark.slow
STUDY = inputs.bundled()
PROSE = " ".join(" ".join(c.source.split()) for c in nbformat.read(LESSON.path, 4).cells)


@pytest.fixture(scope="module")
def run():
    return run_lesson("own_data")


@pytest.fixture
def summary(monkeypatch):
    def rows(study, target=1e-5, years=50):
        shown = {}
        monkeypatch.setattr(page, "table", lambda _, rows, **__: shown.update(rows))
        report.summary(study, target, 0.05, 0.02, years, 0)
        return shown

    return rows


def says(*phrases):
    assert [phrase for phrase in phrases if phrase not in PROSE] == []


def thickness(area):
    return 2 * math.sqrt(area / math.pi)


def test_the_ten_laboratories(run):
    m, s = run.names["tests"].mean(axis=1), run.names["tests"].std(axis=1, ddof=1)
    quoted, right, t = m - 3.09 * s, stats.norm.ppf(0.001, 200, 18), stats.t.isf(0.001, 9)
    factors, cautious = m / quoted, m[0] - t * 1.1**0.5 * s[0]
    assert (factors.argmin(), factors.argmax(), s.argmin(), s.argmax()) == (0, 1, 0, 1)
    assert m[0] > 200 and round(stats.norm.cdf(quoted[0], 200, 18) / 0.001) == 10
    says(
        f"200/{right:.1f} = {200 / right:.2f}",
        f"from {factors.min():.2f} to {factors.max():.2f}",
        f"$m = {m[0]:.1f}$ and $s = {s[0]:.1f}$",
        f"is {t:.2f} and the square root is {1.1**0.5:.3f}, so $k = {t * 1.1**0.5:.2f}$",
        f"falls from {quoted[0]:.0f} to",
        f"= {cautious:.0f}$ N/mm²",
        f"from {thickness(1e5 / quoted[0]):.1f} to {thickness(1e5 / cautious):.1f} mm",
        f"only $k = {stats.t.isf(0.05, 9) * 1.1**0.5:.2f}$",
    )
    assert round(1000 * stats.t.sf(3.09 / 1.1**0.5, 9)) == 8 and run.names["truth"].max() > 0.1
    assert run.names["enough"] == approx(2.911, abs=0.02)  # the tabulated tolerance factor
    assert run.names["confidence_k"](10, 0.05, 0.95) == approx(2.911, abs=0.001)


@pytest.mark.parametrize("n", [3, 10, 30])
def test_the_k_for_a_known_scatter_keeps_the_promise(n):
    means = np.random.default_rng(0).normal(200, 18, (200_000, n)).mean(axis=1)
    k = 3.09 * math.sqrt(1 + 1 / n)
    assert stats.norm.cdf(means - k * 18, 200, 18).mean() == approx(0.001, rel=0.03)
    says(r"$k = 3.09\sqrt{1 + 1/n}$", f"only {3.09 * 1.1**0.5:.2f} instead of 4.51")


def test_the_stay_in_newtons_is_the_one_that_the_summary_sizes_from_psi_and_mph(run):
    names, storm = run.names, 78 * 1609.344 / 3600
    c = 6 / (4 * 3 / 5) * 2 * (10 / 2 * 3) * 1.225 / 2
    assert names["pulls"].max() == approx(c * storm**2)
    assert names["strengths"].mean() == approx(28760 * 4.4482216 / 25.4**2)
    assert run.results["stay_diameter"] == approx(thickness(names["area"]), rel=1e-6)
    says(
        f"= {c:.1f}\\ ",
        f"at {storm:.1f} m/s, would have pulled with {c * storm**2 / 1000:.0f} kN",
        f"COV of only {stats.variation(names['speeds'], ddof=1):.2f}",
        f"Make the stay {math.ceil(thickness(names['area']))} mm thick",
        f"costs {100 * (names['area'] / names['first_area'] - 1):.0f} % more metal",
    )
    assert 4 < STUDY.load.cov / STUDY.strength.cov < 5


def test_both_stays_fail_as_often_as_the_lesson_says_by_simulated_records(run):
    names, generator = run.names, np.random.default_rng(0)
    logs, pulls = np.log(names["strengths"]), names["pulls"]
    record = generator.gumbel(size=(300_000, 33))
    t = generator.standard_t(19, len(record)) * math.sqrt(1 + 1 / 20)
    strength = np.exp(logs.mean() + logs.std(ddof=1) * t)

    def chance(area, years=1):
        T = (area * strength - pulls.mean()) / pulls.std(ddof=1)
        return stats.gumbel_r.sf(record.mean(1) + record.std(1, ddof=1) * T, math.log(years)).mean()

    assert round(chance(names["first_area"]) / 1e-5) == 5
    assert chance(names["area"]) == approx(1e-5, rel=0.05)
    lifetime = run.results["recommended_lifetime_probability"]
    assert lifetime == approx(chance(names["area"], 50), rel=0.05)
    assert 0.98 < lifetime / (1 - (1 - 1e-5) ** 50) < 1


def test_what_the_size_rests_on(run):
    ours = run.names["ours"]
    assert ours.gamma_R < 1 < 2 < ours.gamma_S
    assert ours.characteristic_strength < ours.design_strength < run.names["strengths"].mean()
    assert own_data.straightness(STUDY.load, "frechet") > own_data.straightness(
        STUDY.load, "gumbel_max"
    )
    heavier = STUDY.predictive_factor(("LN", "EXT2"), 1e-5) / ours.central
    as_exact = STUDY.central_factor(("LN", "EXT2"), 1e-5) / ours.central
    says(
        f"asks for {thickness(as_exact * run.names['area']):.0f} mm with the fit taken as exact",
        f"A Fréchet pull asks for {thickness(heavier * run.names['area']):.0f} mm.",
        f"for {thickness(heavier * run.names['area']):.0f} mm by the predictive rule",
    )
    low, high = STUDY.true_range(REFERENCE, ours.central, 0)
    assert 500 < high / low < 2500


def simulated_area(strengths, record, pull):
    """The area for 1e-5 if `record` is Gumbel. `pull` turns a force into the record's terms."""
    generator, logs = np.random.default_rng(0), np.log(strengths)
    z = generator.gumbel(size=(200_000, record.size))
    m, s = z.mean(axis=1), z.std(axis=1, ddof=1)
    t = generator.standard_t(logs.size - 1, len(z)) * math.sqrt(1 + 1 / logs.size)
    strength = np.exp(logs.mean() + logs.std(ddof=1) * t)

    def chance(area):
        T = (pull(area * strength) - record.mean()) / record.std(ddof=1)
        return stats.gumbel_r.sf(m + s * T).mean()

    return optimize.brentq(lambda area: math.log(chance(area) / 1e-5), 200, 2000, xtol=0.1)


def test_the_stay_for_gumbel_speeds_and_for_the_last_twenty_years(run):
    strengths, speeds, pulls = (run.names[name] for name in ("strengths", "speeds", "pulls"))
    by_speeds = simulated_area(strengths, speeds, lambda force: np.sqrt(force / 45.9375))
    recent = simulated_area(strengths, pulls[13:], lambda force: force)
    assert run.names["by_speeds"] == approx(by_speeds, rel=0.015)
    assert by_speeds - run.names["area"] > run.names["area"] - run.names["first_area"]
    says(
        f"to the pulls, asks for {thickness(by_speeds):.0f} mm. A Fréchet",
        f"twenty alone ask for {thickness(recent):.0f} mm",
    )


def test_the_curves_that_level_off_have_a_gumbel_strength_and_meet_the_wall():
    level = [p for p in PAIRS if STUDY.probability(p, 1e4) > STUDY.probability(p, 1e3) / 2 > 1e-10]
    assert level == [pair for pair in PAIRS if pair[0] == "EXT1S"]
    assert "no factor reaches" in explorers.ALL[0].still(strength="EXT1S", exponent=-7)[1]


def above_given_every_value(x, level):
    """Bayes' rule for a Gumbel sample, with the mode integrated in closed form."""
    rate = np.geomspace(0.1, 10, 300) / x.std()
    log_H = special.logsumexp(-np.outer(rate, x), axis=1)
    weights = special.softmax((x.size - 1) * np.log(rate) - rate * x.sum() - x.size * log_H)
    return -np.expm1(-x.size * np.log1p(np.exp(-np.outer(level, rate) - log_H))) @ weights


def test_bayes_rule_on_every_load(run):
    x, logs = STUDY.load.relative, np.log(STUDY.strength.relative)
    t = np.linspace(-12, 12, 401)
    bars = np.exp(logs.mean() + logs.std(ddof=1) * math.sqrt(1.05) * t)

    def chance(central):
        return np.trapezoid(stats.t.pdf(t, 19) * above_given_every_value(x, central * bars), t)

    central = optimize.brentq(lambda z: chance(z) - 1e-5, 3, 8)
    assert run.names["on_all"] == approx(central, abs=0.002)

    def scales(values):
        return values.std(ddof=1) * 6**0.5 / math.pi, stats.gumbel_r.fit(values)[1]

    by_moments, likeliest = scales(x)
    fitted, sigma = stats.gumbel_r(*stats.gumbel_r.fit(x)), math.log1p(STUDY.strength.cov**2) ** 0.5
    known = np.exp(sigma * t - sigma**2 / 2)
    as_exact = optimize.brentq(
        lambda z: np.trapezoid(stats.norm.pdf(t) * fitted.sf(z * known), t) - 1e-5, 3, 8
    )
    assert as_exact < central < run.results["central_safety_factor"]
    says(
        f"second rule's {central:.2f} is below",
        f"asks for only {as_exact:.2f} if",
        f"scale at {by_moments:.2f} of",
        f"peaks at {likeliest:.2f}",
    )
    assert abs(np.subtract(*scales(x[:-1]))) < (by_moments - likeliest) / 3  # without the storm


def test_both_rules_keep_their_promise_and_neither_is_always_the_larger():
    records, levels = np.random.default_rng(0).gumbel(size=(1500, 33)), np.linspace(1, 12, 23)
    logs = (np.log(above_given_every_value(x, levels)) for x in records)
    every = np.array([np.interp(-math.log(0.01), -log, levels) for log in logs])
    ours = np.array([predictive("gumbel_max", x).isf(0.01) for x in records])
    assert [stats.gumbel_r.sf(x).mean() for x in (every, ours)] == approx([0.01, 0.01], rel=0.08)
    assert 0.2 < (ours > every).mean() < 0.8 and every.std() < ours.std()


def test_the_promise_is_exact_only_against_a_constant(run):
    sigma_R, sigma_S = np.sqrt(np.log1p([0.15**2, 0.2**2]))
    u = np.linspace(-8, 8, 801)

    def true_chance(s):
        def gap(margin):
            weak = stats.t.sf((margin - sigma_S * u) / (s * 1.1**0.5), 9)
            return np.trapezoid(stats.norm.pdf(u) * weak, u) - 1e-5

        return stats.norm.sf(optimize.brentq(gap, 0, 9) / math.hypot(sigma_R * 1.1**0.5, sigma_S))

    s = sigma_R * np.linspace(0.02, 2.4, 60)
    density = stats.chi.pdf(s, 9, scale=sigma_R / 3)
    average = np.trapezoid(density * [true_chance(one) for one in s], s) / 1e-5
    found = run.names["average_over_target"]
    assert found(0.15, 0.2) == approx(average, rel=0.01) and average < 0.5
    assert found(0.15, 1e-4) == approx(1, rel=0.01) and found(0.09, 0.385) < 1


def test_the_summary_describes_the_recommended_member_in_psi_and_mph(summary, run):
    rows, results = summary(STUDY), run.results
    central = results["predictive_central_factor"]
    pressures = STUDY.load.values
    scale = pressures.std(ddof=1) * 6**0.5 / math.pi
    fifty_year = stats.gumbel_r.isf(0.02, pressures.mean() - np.euler_gamma * scale, scale)
    assert rows["Characteristic load, e_S = 0.02"].startswith(f"{fifty_year**0.5:.1f} mph")
    assert rows["Recommended: predictive factor"] == f"ζ₀ = {central:.2f}"
    gamma = results["safety_factor"] * central / results["central_safety_factor"]
    gamma_R, gamma_S = (results[f"recommended_{x}_partial_factor"] for x in ("strength", "load"))
    assert gamma_R * gamma_S == approx(gamma)
    assert f"γ_R = {gamma_R:.2f} divides" in rows["Its partial factors"]
    assert f"γ_S = {gamma_S:.2f} multiplies the square" in rows["Its partial factors"]
    speed, strength = results["recommended_design_load"], results["recommended_design_strength"]
    assert speed**2 / pressures.mean() == approx(central * strength / STUDY.strength.mean)
    pair = f"{round(strength, -2):,.0f} psi meets a wind of {speed:.0f} mph. Use these two only as"
    assert pair in rows["Its likeliest failure"] and strength > STUDY.strength.values.min()
    area, c = run.names["area"], 45.9375 * (1609.344 / 3600) ** 2 / 4.4482216
    assert results["recommended_area_per_force"] * c == approx(area / 25.4**2, rel=1e-6)
    steps = f"{c:.3f} pounds", f"{area / 25.4**2:.3f} in²", f"{area:.0f} mm²"
    assert all(step in rows["Its size"] for step in (*steps, f"{thickness(area):.1f} mm"))
    assert rows["Reference families"].endswith("fitted to the squared speeds")


def test_the_summary_counts_the_pairs_for_the_predictive_factor(summary):
    factors = []
    for pair in (pair for pair in PAIRS if pair[0] != "EXT1S"):  # those four meet the wall
        factors.append(STUDY.predictive_factor(pair, 1e-5))
    met = sum(factor <= STUDY.predictive_factor(REFERENCE, 1e-5) for factor in factors)
    row = summary(STUDY)["If the families are others"]
    assert row.startswith("By the predictive rule, 12 of the 16 pairs ask for ζ₀ from ")
    assert f"{min(factors):.2f} to {max(factors):.2f}." in row and f"{met} of those 12." in row
    assert "for EXT1S strength with any load: the next strength is negative" in row
    assert row.count("No factor") == 1
    modest = summary(STUDY, 0.01, years=1)
    assert "No factor" not in modest["If the families are others"]
    assert "Its failure within its life of 1 year" in modest


@pytest.mark.parametrize("kind", ["load", "wind_speed"])
def test_a_users_files_are_sized_in_their_own_units(summary, tmp_path, kind):
    """The stay's samples, in N/mm² and in N or m/s, give the stay's area from the right c."""
    speeds, c = 0.44704 * STUDY.load.values**0.5, 45.9375
    values = {"load": c * speeds**2, "wind_speed": speeds}[kind]
    np.savetxt(tmp_path / "r.csv", STUDY.strength.values * 0.006894757, "%.6f")
    np.savetxt(tmp_path / "s.csv", values, "%.6f")
    load = inputs.read("load", tmp_path / "s.csv", kind=kind)
    study = Study(inputs.read("strength", tmp_path / "r.csv"), load)
    ours, theirs = (report.recommended_results(x, 1e-5, 0.05, 0.02, 50) for x in (STUDY, study))
    area = theirs["recommended_area_per_force"] * (c if kind == "wind_speed" else 1)
    assert thickness(area) == approx(ours["stay_diameter"]) and "stay_diameter" not in theirs
    rows = summary(study)
    assert "You supply c" in rows["Its size"] and "stay" not in rows["Its size"]
    expected = {"load": "109,000 in the file's units", "wind_speed": "48.8 in the file's units of"}
    assert expected[kind] in rows["Its likeliest failure"]
    assert ("NOT squared" in rows["Load"]) == (kind == "load")


def test_tiny_samples_get_no_recommendation_unless_the_target_is_modest(summary):
    tiny = Study(Sample([31, 35, 40, 28, 37]), Sample([10, 14, 22, 9, 30]))
    rows = summary(tiny)
    assert "10 specimens (there are 5) and at least 10 years" in rows["No design is recommended"]
    says("7 values a side at $10^{-3}$, and for 10 at $10^{-5}$")
    assert not [name for name in rows if name.startswith(("Recommended", "Its", "Not rec"))]
    assert set(report.recommended_results(tiny, 1e-5, 0.05, 0.02, 50).values()) == {None}
    assert {"Recommended: predictive factor", "Fewer than 10 values"} <= set(summary(tiny, 0.05))


def test_a_characteristic_speed_below_zero_is_said_to_be_none(monkeypatch):
    shown, wild = {}, Sample([*np.linspace(1, 2, 999), 5000]).squared()
    monkeypatch.setattr(page, "table", lambda _, rows, **__: shown.update(rows))
    report.summary(Study(STUDY.strength, wild), 1e-5, 0.05, 0.5, 50, 0)
    assert shown["Characteristic load, e_S = 0.5"].startswith("none")
    assert "not positive" in shown["No design is recommended"]


def test_the_brittle_tie_is_decided_by_its_strength_on_every_deal():
    tie = exercises.brittle_tie
    assert {tie.with_givens(**givens).key().strip('"') for givens in deals(tie)} == {"strength"}
