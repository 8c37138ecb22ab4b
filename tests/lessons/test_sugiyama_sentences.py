"""What lesson 2 and its ledger say about their results."""

import itertools
from pathlib import Path

import numpy as np
import pytest
from in_process import run_lesson, run_notebook
from pytest import approx
from scipy import optimize, stats
from sugiyama_reference import (
    USUAL,
    chances,
    designs,
    diameter,
    families,
    paper_costs,
    paper_loss,
)

from reliability_lib import sugiyama
from reliability_lib.course import ledger
from reliability_lib.lessons.sugiyama import LESSON, inference, listings, sizing
from reliability_lib.lessons.sugiyama.inputs import simulated_tests
from reliability_lib.models.sugiyama import PAIRS, Format, tied_cost_ratio
from reliability_lib.probability._streams import frozen_stream

SIDES = ("strength", "load")
COVS = [(0.1, 0.2), (0.05, 0.25), (0.2, 0.1), (0.3, 0.6)]


@pytest.fixture(autouse=True)
def tables_as_text(monkeypatch):
    monkeypatch.setattr(listings.page, "display", lambda bundle, **_: print(bundle["text/plain"]))


def ranges(side, cov, tails):
    values = [(d.ppf if side == "strength" else d.isf)(tails) for d in families(side, cov)]
    return 100 * np.ptp(values, axis=0) / np.mean(values, axis=0)


@pytest.mark.parametrize(
    ("cov", "closest", "widest"), [(0.1, [12, 9], 2.3), (0.2, [13, 8], 5.5), (0.3, [15, 7], 9.6)]
)
def test_where_each_side_agrees_best_and_how_far_it_parts_again(cov, closest, widest, capsys):
    tails = np.arange(40, 501) / 1000
    spreads = np.array([ranges(side, cov, tails) for side in SIDES])
    assert np.round(100 * tails[spreads.argmin(axis=1)]).tolist() == closest
    assert spreads[:, tails >= 0.1].max() == approx(widest, abs=0.05)
    listings.closest_agreement()
    printed = capsys.readouterr().out
    for side, tail in zip(SIDES, closest, strict=True):
        cells = (f"{x:.1f}%" for x in ranges(side, cov, [0.01, 0.05, 0.1, 0.2, 0.4]))
        assert " | ".join([side, f"{cov}", *cells, f"{tail}%"]) in printed


def test_the_range_grows_quickly_on_the_rare_side_and_the_gumbel_turns_negative():
    assert ranges("strength", 0.2, [0.15, 0.06]) == approx([2.2, 9.5], abs=0.05)
    assert 0.0009 < families("strength", 0.2)[2].cdf(0) < 0.001
    rare = [ranges("strength", cov, 0.01) for cov in (0.05, 0.1, 0.2, 0.3)]
    assert rare == sorted(rare)


def test_the_simulated_tests_fit_all_four_families():
    tests, four = simulated_tests() / 287, families("strength", 0.1)
    assert len(tests) == 30 and all(stats.kstest(tests, d.cdf).pvalue > 0.4 for d in four)
    assert np.ptp([d.logpdf(tests).sum() for d in four]) < 1


def test_thirty_tests_usually_fit_all_four_and_pick_the_true_one_half_the_time():
    four, stream, below, found = families("strength", 0.1), frozen_stream(0), np.arange(30) / 30, []
    for i, truth in enumerate(four):
        sets = np.sort(truth.ppf(stream.random_sample((4000, 30))))
        shares = np.array([d.cdf(sets) for d in four])
        gaps = np.maximum(shares - below, below + 1 / 30 - shares).max(axis=(0, 2))
        assert 0.80 < np.mean(gaps < stats.kstwo.isf(0.05, 30)) < 0.87
        found.append(np.argmax([d.logpdf(sets).sum(axis=1) for d in four], axis=0) == i)
    assert np.mean(found) == approx(0.5, abs=0.05)


def test_the_hangers_worked_numbers():
    steels, loads = families("strength", 0.1), families("load", 0.2)
    assert [round(287 * steels[i].ppf(1e-4)) for i in (1, 2)] == [197, 94]
    assert [287 * d.ppf(0.1) for d in steels] == approx([250] * 4, abs=1.5)
    assert [150 * d.isf(0.1) for d in loads] == approx([188] * 4, abs=2.5)
    trial = diameter(designs(0.1, 0.2, 0.1, 1.8))
    assert np.ptp(trial) < 1 and trial.mean() == approx(41.5, abs=0.1)
    pf = chances(0.1, 0.2, designs(0.1, 0.2, 0.1, 1.8)).diagonal()
    assert pf.max() / pf.min() == approx(30_000, rel=0.05)
    assert pf.reshape(4, 4)[:, 3].min() > 0.6 * pf.max()


def test_the_worked_tie_and_the_two_worked_regrets():
    def total(log_p):
        return sum(paper_costs(10**log_p, 1e-4, 330))

    assert optimize.minimize_scalar(total, bounds=(-6, -2)).x == approx(-4, abs=2e-3)
    h = 1e-6
    (outlay, risk), (more, less) = (paper_costs(1e-4 * np.exp(-x), 1e-4, 330) for x in (0, h))
    assert ((more - outlay) / h, (1 - less / risk) / h) == approx((0.0347, 1.054), rel=2e-3)
    step = paper_costs(0.99e-4, 1e-4, 330)[0] - 1
    assert round(100 * step, 3) == 0.035 and round(step / 0.01 / 1e-4, -1) == 350
    p = np.array([1e-5, 1e-4, 1e-3])
    assert 100 * paper_costs(p, 1e-4, 330)[1] == approx([0.3, 3.3, 38], rel=0.02)
    assert np.round(100 * paper_loss(p, 1e-4, 330)).tolist() == [5, 0, 35]


def test_the_factors_that_single_pairs_need():
    usual, strict = (
        np.array([USUAL.required_factor(pair, p) for pair in PAIRS]) for p in (1e-4, 1e-5)
    )
    assert (round(usual.min(), 1), round(usual.max(), 1)) == (1.4, 2.7)
    more = strict / usual
    assert (more.min(), more.max()) == approx((1.09, 2.13), abs=0.005)
    assert (PAIRS[more.argmin()], PAIRS[more.argmax()]) == (("LN", "N"), ("EXT1S", "N"))
    missed = [pair for pair, pf in zip(PAIRS, USUAL.fan(2), strict=True) if pf > 1e-4]
    assert missed == [pair for pair in PAIRS if {"EXT1S", "EXT2"} & set(pair)]
    assert np.ptp(np.log(USUAL.fan(2.72))) > np.ptp(np.log(USUAL.fan(2)))


def compare(v_R, v_S, tail):
    """At the best factor: the loss knowing the pair, the designers' bars, and their losses."""
    costs = 1e-4, tied_cost_ratio(1e-4)
    bars = designs(v_R, v_S, tail, Format(v_R, v_S, tail, tail).best_factor(*costs))
    losses = 100 * paper_loss(chances(v_R, v_S, bars), *costs)
    return losses.diagonal().mean(), bars, losses.mean(axis=0)


def least_loss(v_R, v_S, bars):
    """The least expected loss of one bar, whichever pair it was sized for."""
    tried = np.geomspace(bars.min() / 2, 2 * bars.max(), 150)
    return 100 * paper_loss(chances(v_R, v_S, tried), 1e-4, tied_cost_ratio(1e-4)).mean(0).min()


@pytest.mark.slow
def test_a_rarer_fractile_pays_only_the_designer_who_knows_the_pair():
    text = run_lesson("sugiyama").text
    rows = {tail: compare(0.1, 0.2, tail) for tail in (0.1, 0.05, 0.01, 0.001, 1e-4)}
    assert [round(row[0], 1) for row in rows.values()] == [10.3, 8.9, 5.2, 1.2, 2.9]
    assert round(least_loss(0.1, 0.2, rows[0.1][1]), 1) == 9.9
    assert [round(rows[tail][2].max()) for tail in (0.1, 0.05, 0.001)] == [10, 10, 89]
    rare = diameter(rows[0.001][1])
    assert (round(rare.min()), round(rare.max())) == (37, 53)
    assert (PAIRS[rare.argmin()], PAIRS[rare.argmax()]) == (("LN", "N"), ("EXT1S", "EXT2"))
    for knowing, bars, losses in list(rows.values())[:4]:
        d = diameter(bars)
        assert (
            f"{knowing:.1f}% | {d.min():.1f} to {d.max():.1f} | "
            f"{losses.min():.1f}% to {losses.max():.1f}%"
        ) in text
    assert rows[0.1][0] > rows[0.1][2].max() and "0.1% | 0.92 | 1.2%" in text


def test_knowing_the_pair_does_worse_than_a_guess_because_of_the_frechet():
    *others, frechet = (round(150 * d.isf(0.1)) for d in families("load", 0.2))
    assert (frechet, min(others), max(others)) == (186, 188, 190)
    losses = 100 * paper_loss(chances(0.1, 0.2, designs(0.1, 0.2, 0.1, 2)), 1e-4, 330)
    knowing, guessing = losses.diagonal(), losses.mean(axis=0)
    assert np.round([knowing.mean(), guessing.min(), guessing.max()], 1).tolist() == [10.3, 9.9, 10]
    by_load = (knowing - losses.mean(axis=1)).reshape(4, 4).sum(axis=0)
    assert by_load[3] > 0.9 * by_load.sum()


def test_the_designers_build_nearly_the_same_bar_only_with_moderate_scatter():
    bars = (diameter(designs(*covs, 0.1, 1)) for covs in ((0.05, 0.1), (0.1, 0.2), (0.3, 0.6)))
    small, moderate, large = (d.max() / d.min() for d in bars)
    assert small < moderate < 1.02 and large > 1.1


def test_a_factor_retuned_for_the_designers_still_costs_the_worst_over_30_percent():
    factors, bars = np.arange(100, 111) / 100, designs(0.1, 0.2, 0.001, 1)
    pf = chances(0.1, 0.2, np.outer(factors, bars).ravel())
    losses = 100 * paper_loss(pf, 1e-4, tied_cost_ratio(1e-4)).mean(axis=0).reshape(-1, 16)
    best = losses.mean(axis=1).argmin()
    assert (factors[best], round(losses[best].max())) == (1.05, 32)


@pytest.mark.parametrize("assumed", [0, 5, 11])
def test_a_code_that_prescribes_one_pair_does_as_well_at_any_fractile(assumed):
    for tail in (0.1, 0.001):
        bars = designs(0.1, 0.2, tail, 1)[assumed] * np.geomspace(0.4, 2.5, 120)
        losses = paper_loss(chances(0.1, 0.2, bars), 1e-4, 330).mean(axis=0)
        assert round(100 * losses.min(), 1) == 9.9


@pytest.mark.slow
@pytest.mark.parametrize("covs", [(0.05, 0.25), (0.1, 0.4), (0.15, 0.15), (0.2, 0.1)])
def test_the_same_holds_at_other_covs(covs, capsys):
    usual, rare = compare(*covs, 0.1), compare(*covs, 0.01)
    least = least_loss(*covs, usual[1])
    assert rare[0] < usual[0] and rare[2].mean() > usual[2].mean()
    assert usual[2].max() < least + 0.5 and rare[2].max() > least + 10
    listings.designers_elsewhere()
    printed = capsys.readouterr().out
    for tail, (knowing, _, losses) in (("10%", usual), ("1%", rare)):
        cells = f"{knowing:.1f}% | {losses.min():.1f}% to {losses.max():.1f}% | {least:.1f}%"
        assert f"{covs[0]} | {covs[1]} | {tail} | {cells}" in printed


def bar_of_least_regret(v_R, v_S, target, kept=slice(None)):
    ratios = np.geomspace(1.2, 12, 1500)
    pf = np.maximum(chances(v_R, v_S, ratios), 1e-300)
    losses = paper_loss(pf, target, tied_cost_ratio(target))
    return diameter(ratios[losses[kept].mean(axis=0).argmin()])


@pytest.mark.slow
def test_the_hangers_diameters():
    run, ratios = run_lesson("sugiyama"), np.geomspace(1.8, 7, 200)
    rows = run.text.split("the bar that")[1].splitlines()[1:8]
    printed = np.array([row.split(" | ")[1:] for row in rows], float).T
    logs = -np.log(np.maximum(chances(0.1, 0.2, ratios), 1e-300))
    lists = slice(None), [s != "EXT2" for _, s in PAIRS], [r != "EXT1S" for r, _ in PAIRS]
    for column, target in zip(printed, (1e-4, 1.33e-5), strict=True):
        each = diameter(np.array([np.interp(-np.log(target), row, ratios) for row in logs]))
        meeting = each[0], each[5], each[[0, 1, 4, 5]].max(), each.max()
        regretting = (bar_of_least_regret(0.1, 0.2, target, kept) for kept in lists)
        assert column == approx([*meeting, *regretting], abs=0.07)
    assert run.results["hanger_diameter_mm"] == approx(printed[0, 4], abs=0.05)
    assert np.ceil([printed[0, 4], *printed[1, 2:5]]).tolist() == [44, 42, 66, 50]
    first = run_lesson("ikeda").results
    assert printed[1, :2] == approx(
        [first["diameter_normal_mm"], first["diameter_lognormal_mm"]], abs=0.06
    )
    assert printed[1, 2] == 41.4 and "Beware" not in run.text


def test_how_safe_the_44_mm_bar_is():
    ratio = 287 * np.pi * 22**2 / 150e3
    pf = chances(0.1, 0.2, np.array([ratio]))
    assert round(ratio, 1) == 2.9 and np.sum(pf > 1e-4) == 7
    assert f"{pf.min():.0e} {pf.max():.0e}" == "3e-10 5e-04"


@pytest.mark.parametrize("case", [(0.1, 0.2, 1e-4), (0.02, 0.05, 1e-3), (0.08, 0.5, 1e-3)])
def test_the_bar_of_least_regret_does_not_depend_on_the_fractiles(case):
    v_R, v_S, target = case
    found = [sizing.least_regret(Format(v_R, v_S, e, e), target) for e in (0.1, 0.001)]
    assert found == approx([bar_of_least_regret(*case)] * 2, abs=0.07)


def test_a_negative_strength_is_flagged_in_the_column_that_it_touches(capsys):
    listings.diameters(Format(0.13, 0.2, 0.1, 0.1), (1e-4, 1.33e-5))
    printed = capsys.readouterr().out
    assert printed.count("Beware") == 1 and "column for 1.3×10⁻⁵. Beware: with EXT1S" in printed
    assert families("strength", 0.15)[2].cdf(0) > 1e-4


@pytest.mark.parametrize(("side", "cov"), list(itertools.product(SIDES, (0.1, 0.2))))
def test_any_two_families_cross_twice_and_once_between_4_and_19_percent(side, cov):
    tails = np.linspace(1e-4, 1 - 1e-4, 999)
    for one, other in itertools.combinations(sugiyama.fractiles(side, cov, tails), 2):
        crossings = tails[1:][np.diff(np.sign(one - other)) != 0]
        assert len(crossings) >= 2 and 0.04 < crossings[0] < 0.19


@pytest.mark.parametrize(
    ("v_R", "target", "names"),
    [(0.1, 1e-4, []), (0.2, 1e-4, ["EXT1S"]), (0.3, 1e-4, ["N", "EXT1S"])],
)
def test_a_family_that_no_factor_brings_to_the_target_is_named(v_R, target, names):
    inputs = Format(v_R, 0.2, 0.1, 0.1)
    assert {PAIRS[i][0] for i in np.flatnonzero(inputs.fan(1e6) > target)} == set(names)
    warning = listings.out_of_reach(inputs, target)
    assert f"with {' and '.join(names)} a negative" in warning if names else not warning


@pytest.mark.parametrize("covs", COVS)
def test_the_fan_opens_and_a_frechet_load_hides_the_strengths_family(covs):
    logs = np.log10(Format(*covs, 0.1, 0.1).fan([1, 1.3, 1.8, 2.6]))
    widths = np.ptp(logs, axis=0)
    assert widths[0] < 0.5 and all(np.diff(widths) > 0)
    by_load = np.ptp(logs.reshape(4, 4, -1), axis=0)
    assert all(by_load[3, 1:] < by_load[0, 1:])


def test_the_side_that_scatters_more_is_the_one_whose_family_matters():
    for v_R, v_S in ((0.2, 0.1), (0.05, 0.25)):
        logs = np.log10(Format(v_R, v_S, 0.1, 0.1).fan(1.8)).reshape(4, 4)
        assert (np.ptp(logs, axis=0).mean() > np.ptp(logs, axis=1).mean()) == (v_R > v_S)
    assert np.ptp(np.log10(Format(0.2, 0.1, 0.1, 0.1).fan(1.8)).reshape(4, 4), axis=1).max() < 1


@pytest.mark.parametrize("target", [1e-3, 1e-4, 1e-5])
def test_a_tied_design_risks_3_percent_and_the_target_follows_the_cost(target):
    ratio = tied_cost_ratio(target)
    assert round(100 * target * ratio) == 3
    assert target / sugiyama.tied_target(10 * ratio) == approx(10, rel=0.03)


@pytest.mark.parametrize("target", [1e-9, 1e-4, 0.1])
def test_when_tied_too_weak_is_worse_than_too_strong_and_neither_pays(target):
    times, ratio = np.geomspace(1.01, 0.9 / target, 30), tied_cost_ratio(target)
    weak, strong = (sugiyama.loss(target * t, target, ratio) for t in (times, 1 / times))
    assert all(weak > strong) and all(strong > 0)
    assert sugiyama.loss(target / 1.05, target, 1.2 * ratio) < 0


@pytest.mark.parametrize("covs", COVS)
def test_a_more_cautious_strength_needs_a_smaller_factor(covs):
    usual, cautious = (Format(*covs, e_R, 0.1).best_factor(1e-3, 32) for e_R in (0.1, 0.05))
    assert cautious < usual


@pytest.mark.parametrize("covs", COVS[:3])
def test_too_low_a_ratio_gives_too_small_a_factor(covs):
    low, tied, high = (Format(*covs, 0.1, 0.1).best_factor(1e-3, ratio) for ratio in (5, 32, 200))
    assert low < tied < high


def test_a_stricter_target_adds_0_7_and_too_high_a_ratio_makes_the_loss_negative():
    inputs = Format(0.1, 0.2, 0.1, 0.1)
    before, after = (inputs.best_factor(p, tied_cost_ratio(p)) for p in (1e-4, 1e-5))
    assert after - before == approx(0.7, abs=0.05)
    assert round(100 * paper_loss(inputs.fan(after), 1e-5, tied_cost_ratio(1e-5)).mean(), 1) == 21.9
    assert sugiyama.expected_loss(inputs.fan(inputs.best_factor(1e-4, 1e5)), 1e-4, 1e5) < 0


def test_the_default_guess_is_not_tied_and_an_untied_pair_is_told_so():
    assert "not tied" in listings.tie_sentence(*map(LESSON.defaults.get, ("target", "cost_ratio")))
    assert " are tied" in listings.tie_sentence(1e-3, 32)
    low, high = listings.tie_sentence(1e-4, 50), listings.tie_sentence(1e-4, 350)
    assert "least at P_F = 5.9×10⁻⁴, and the target's own ratio is 330." in low
    assert "negative" in high and "negative" not in low


def test_fig_3_has_four_fits_and_one_meets_all_seven_numbers():
    guesses = inference.fig3_candidates()
    fits = [c for c in guesses if c.fits]
    assert (len(guesses), len(fits)) == (180, 4)
    assert fits[1].inputs == Format(*map(LESSON.defaults.get, ("v_R", "v_S", "e_R", "e_S")))
    assert [inference.agrees(inference.fig3_ranges(c.inputs)) for c in fits] == [0, 0, 1, 0]
    assert inference.fig3_inputs() == fits[2].inputs == Format(0.05, 0.25, 0.1, 0.1)
    for fit in fits:
        for pair, factor in zip((("LN", "N"), ("EXT3", "LN")), fit.factors, strict=True):
            assert fit.inputs.fan(factor)[PAIRS.index(pair)] == approx(1e-4, rel=1e-5)


def test_the_tie_leaves_two_fits_to_fig_4():
    fits = [c for c in inference.fig4_candidates(tied=True) if c.fits]
    assert [(c.inputs.v_R, c.inputs.v_S, c.target) for c in fits] == [
        (0.15, 0.15, 1e-3),
        (0.15, 0.1, 1e-3),
    ]
    notes = {claim.id: claim.note for claim in ledger.claims()}
    for i, (claim, e_R) in enumerate(zip(inference.FIG4_CLAIMS, (0.1, 0.05), strict=True)):
        assert f"{fits[0].factors[i]:.3f} and {fits[1].factors[i]:.3f}" in notes[claim]
        direct = Format(0.15, 0.15, e_R, 0.1).best_factor(1e-3, tied_cost_ratio(1e-3))
        assert fits[0].factors[i] == approx(direct, abs=1e-3)


@pytest.mark.slow
def test_no_guess_at_fig_4_with_fig_3s_strength_has_its_optima_far_enough_apart():
    guesses = inference.fig4_candidates(tied=False) + inference.fig4_candidates(tied=True)
    ratios = [c.cost_ratio for c in guesses if c.fits]
    assert max(ratios) > 5 * min(ratios)
    fig3 = {c.inputs.v_R for c in inference.fig3_candidates() if c.fits}
    near = [c for c in guesses if c.inputs.v_R in fig3 and abs(c.factors[0] - 1.65) < 0.025]
    assert near and all(c.factors[1] > 1.525 for c in near)


def test_every_number_that_chose_the_inputs_is_counted_as_a_fit():
    findings = ledger.check(2)
    choosers = {*inference.FIG3_CLAIMS, *inference.fig3_ranges(inference.fig3_inputs())}
    assert {f.claim.id for f in findings if f.standing == ledger.FIT} == choosers
    assert ledger.DIFFERS not in {f.verdict for f in findings}


@pytest.mark.slow
@pytest.mark.parametrize("values", [{}, {"v_R": 0.15, "target": 1e-5, "cost_ratio": 3330}])
def test_the_printed_optimum_and_factors(values):
    run, p = run_lesson("sugiyama", **values), LESSON.defaults | values
    inputs = Format(p["v_R"], p["v_S"], p["e_R"], p["e_S"])
    search = optimize.minimize_scalar(
        lambda gamma: np.mean([run.names["regret"](pf) for pf in inputs.fan(gamma)]), bounds=(1, 8)
    )
    assert run.results["optimal_gamma_tied"] == approx(search.x, rel=5e-4)
    assert f"expected regret of {search.fun:.1%}" in run.text
    ratio = tied_cost_ratio(p["target"])
    near = paper_loss(inputs.fan(search.x * np.array([0.9, 1.1])), p["target"], ratio).mean(axis=0)
    assert "the loss is {:.1%}, and at 1.1 times, {:.1%}".format(*near) in run.text
    assert ("are not tied" in run.text) == (not values)
    assert ("Beware: with EXT1S" in run.text) == bool(values)
    assert (run.results["optimal_gamma"] == approx(search.x, abs=1e-2)) == bool(values)
    rows = run.text.split("γ for P_F")[1].splitlines()[1:5]
    cells = [cell for row in rows for cell in row.split(" | ")[1:]]
    assert cells.count("none") == (4 if values else 0)
    for i, cell in enumerate(cells):
        if cell == "none":
            assert inputs.fan(1e6)[i] > p["target"]
        else:
            below, above = inputs.fan(float(cell) + np.array([-0.005, 0.005]))[i]
            assert below > p["target"] > above
    assert len(cells) == 16


@pytest.mark.slow
@pytest.mark.parametrize("values", [{}, {"v_R": 0.15, "target": 1e-3}])
def test_a_case_that_leaves_parameters_out_has_the_released_notebooks_results(values):
    stored = Path(__file__).parents[1] / "stored" / "1.0" / "notebooks"
    released = run_notebook(stored / f"{LESSON.notebook}.ipynb", values).results
    results = run_lesson("sugiyama", **values).results
    assert "optimal_gamma" in released
    assert {name: results[name] for name in released} == approx(released, rel=3e-4, abs=0)
