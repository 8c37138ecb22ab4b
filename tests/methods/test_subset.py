import itertools
import math

import numpy as np
import pytest
from references import SYSTEMS, normal, search_once, standard
from scipy import optimize, stats
from scipy.special import ndtr

from reliability_lib import ConvergenceError, Estimate, crude_sampling, subset_sampling

XY = standard("x", "y")
ONE_SCALE = {name: system for name, system in SYSTEMS.items() if "units" not in name}
ONE_SCALE["plane at 1e-9"] = (lambda x, y: 6 - 0.6 * x - 0.8 * y, XY, ndtr(-6))


@pytest.mark.parametrize("name", ONE_SCALE)
def test_against_exact_values(name):
    g, variables, exact = ONE_SCALE[name]
    estimate = subset_sampling(g, variables, confidence=0.999)
    assert isinstance(estimate, Estimate) and exact in estimate
    assert estimate.high / estimate.low < 3


@pytest.mark.slow
@pytest.mark.parametrize("name", ONE_SCALE)
def test_the_interval_covers_the_truth_in_85_of_100_seeds(name, monkeypatch):
    search_once(monkeypatch, "subset")
    g, variables, exact = ONE_SCALE[name]
    assert sum(exact in subset_sampling(g, variables, seed=s) for s in range(100)) >= 85


def test_the_interval_is_as_wide_as_the_scatter_between_seeds():
    runs = [subset_sampling(lambda x: 3.5 - x, standard("x"), 2000, seed=s) for s in range(80)]
    scatter = np.std([math.log(run.pf) for run in runs])
    claimed = np.mean([math.log(run.high / run.low) for run in runs]) / (2 * 1.96)
    assert claimed == pytest.approx(scatter, rel=0.2)
    assert np.mean([run.pf for run in runs]) == pytest.approx(ndtr(-3.5), rel=0.07)


def test_the_interval_is_students_on_the_logarithm_for_some_number_of_independent_lines():
    narrow, wide = (subset_sampling(lambda x, y: 3 - x, XY, 300, confidence=c) for c in (0.8, 0.99))
    near, far = math.log(narrow.high / narrow.pf), math.log(wide.high / wide.pf)
    freedom = optimize.brentq(
        lambda f: stats.t.isf(0.005, f) / stats.t.isf(0.1, f) - far / near, 1, 300
    )
    assert near == pytest.approx(stats.t.isf(0.1, freedom) * math.sqrt(1 / (freedom + 1) - 1 / 300))
    assert wide.pf / wide.low == pytest.approx(wide.high / wide.pf)


def test_each_level_is_the_tail_beyond_the_last_threshold_and_its_chains_keep_moving():
    levels = subset_sampling(lambda x, y: 6 - x, XY).levels
    assert len(levels) > 8
    for before, level in itertools.pairwise(levels):
        tail = stats.truncnorm(6 - before.threshold, np.inf)
        assert stats.kstest(level.u["x"], tail.cdf).statistic < 0.04
        assert level.u["y"].std() == pytest.approx(1, abs=0.15)
        assert 1 / 3 < np.unique(level.g).size / level.g.size < 2 / 3


def test_the_levels_can_be_drawn():
    estimate = subset_sampling(lambda x, k: k - x, {"x": normal(10, 2), "k": 17})
    levels = estimate.levels
    thresholds = [*(7 - 2 * stats.norm.isf([0.1, 0.01, 0.001])), 0]
    assert [level.threshold for level in levels] == pytest.approx(thresholds, abs=0.06)
    assert estimate.pf == pytest.approx(math.prod(level.share for level in levels))
    assert (estimate.samples, estimate.failures) == (20_000 + 3 * 18_000, (levels[-1].g < 0).sum())
    for above, level in zip([math.inf, *(one.threshold for one in levels)], levels, strict=False):
        assert np.allclose([level.x["x"], level.g], [10 + 2 * level.u["x"], 7 - 2 * level.u["x"]])
        assert level.g.size == 20_000 and level.g.max() < above
        assert level.share == (level.g < level.threshold).mean()


def test_a_seed_fixes_the_answer():
    first, again, other = (subset_sampling(lambda x, y: 3 - x, XY, 1005, seed=s) for s in (0, 0, 1))
    assert first == again != other
    assert first == subset_sampling(lambda x, y: 3 - float(x), XY, 1005)


def test_a_common_failure_is_crude_sampling():
    ours, crude = (m(lambda x, y: 1 - x, XY, 500) for m in (subset_sampling, crude_sampling))
    assert (ours.pf, ours.low, ours.high) == (crude.pf, crude.low, crude.high)


def test_a_g_that_moves_in_steps():
    assert ndtr(-3.5) in subset_sampling(lambda x, y: 6 - np.floor(2 * x), XY, confidence=0.999)


def test_a_hundred_variables():
    variables = standard(*map(str, range(100)))
    estimate = subset_sampling(lambda **x: 30 - sum(x.values()), variables, 2000, confidence=0.999)
    assert ndtr(-3) in estimate


@pytest.mark.parametrize(
    ("g", "samples", "reason"),
    [
        (lambda x, y: np.maximum(2 - x, 0.5), 1000, "stopped at g = 0.5.*flat"),
        (lambda x, y: np.exp(x), 100, "never negative"),
        (lambda x, y: 6 - x, 100, "too few for an interval"),
        (
            lambda x, y: np.minimum(5 - x, 1000 * (4.8 - y)),
            5000,
            "missed the design point at β = 4.8",
        ),
        (
            lambda x, y: np.minimum(5 - x, 1000 * np.maximum(3 + x, 3 - y)),
            5000,
            "missed the design point at β = 4.2",
        ),
    ],
)
def test_it_raises_where_it_cannot_vouch(g, samples, reason):
    with pytest.raises(ConvergenceError, match=reason):
        subset_sampling(g, XY, samples)


@pytest.mark.parametrize(
    ("rise", "rarer"),
    [
        (lambda x, beta: 0, 1),
        (lambda x, beta: 7.5 / beta * x * x, 4),  # 1 + βκ is 16
        (lambda x, beta: abs(x), 10),
    ],
    ids=["flat", "curved", "a corner"],
)
def test_a_mode_that_the_levels_miss_is_let_pass_only_if_it_is_slight(rise, rarer):
    """The second mode is in far larger units, and is about `rarer` times rarer than its Φ(-β)."""

    def estimate(share):
        beta = stats.norm.isf(rarer * share * ndtr(-5))

        def g(x, y):
            return np.minimum(5 + x, 1000 * (beta - y + rise(x, beta)))

        return subset_sampling(g, XY, 5000, confidence=0.999)

    assert ndtr(-5) in estimate(0.06)
    with pytest.raises(ConvergenceError, match="missed the design point"):
        estimate(0.16)


@pytest.mark.parametrize("option", [{"samples": 99}, {"seed": -1}, {"confidence": 1}])
def test_impossible_options_are_named(option):
    with pytest.raises(ValueError, match=f"{next(iter(option))} must be"):
        subset_sampling(lambda x, y: 3 - x, XY, **option)
