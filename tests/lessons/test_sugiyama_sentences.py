"""What lesson 2 and its ledger say about their results."""

import itertools
from pathlib import Path

import numpy as np
import pytest
from in_process import run_lesson, run_notebook
from pytest import approx
from scipy import optimize

from reliability_lib import sugiyama
from reliability_lib.course import ledger
from reliability_lib.lessons.sugiyama import LESSON, inference, listings
from reliability_lib.models.sugiyama import PAIRS, Format, tied_cost_ratio

SIDES = ("strength", "load")
COVS = [(0.1, 0.2), (0.05, 0.25), (0.2, 0.1), (0.3, 0.6)]


@pytest.mark.parametrize(("cov", "widest"), [(0.1, 0.023), (0.2, 0.055), (0.3, 0.096)])
def test_the_families_agree_best_from_6_to_15_percent_and_part_again(cov, widest):
    tails = np.arange(4, 51) / 100
    spreads = np.array([[sugiyama.fractile_spread(s, cov, t) for t in tails] for s in SIDES])
    assert all(0.06 <= tail <= 0.15 for tail in tails[spreads.argmin(axis=1)])
    assert spreads[:, tails >= 0.1].max() == approx(widest, abs=5e-4)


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


def test_the_last_prediction():
    inputs = Format(0.1, 0.2, 0.1, 0.1)
    before, after = (inputs.best_factor(p, tied_cost_ratio(p)) for p in (1e-4, 1e-5))
    assert after - before == approx(0.7, abs=0.05)
    assert sugiyama.expected_loss(inputs.fan(inputs.best_factor(1e-4, 1e5)), 1e-4, 1e5) < 0


def test_the_default_guess_is_a_trap_and_an_untied_pair_is_told_so():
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
        lambda gamma: np.mean([run.names["loss"](pf) for pf in inputs.fan(gamma)]), bounds=(1, 8)
    )
    assert run.results["optimal_gamma_tied"] == approx(search.x, rel=5e-4)
    assert f"expected loss of {search.fun:.1%}" in run.text
    assert f"{sum(inputs.fan(search.x) > 1.02 * p['target'])} of the 16 pairs miss" in run.text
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
