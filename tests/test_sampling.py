import math

import numpy as np
import pytest
from scipy import stats

from reliability_lib import (
    ConvergenceError,
    crude_sampling,
    distribution,
    failure_probability,
    importance_sampling,
)

both = pytest.mark.parametrize("sample", [crude_sampling, importance_sampling])
PAIR = {"R": distribution("weibull", 1.6, 0.15), "S": distribution("gumbel_max", 1, 0.25)}


def margin(R, S):
    return R - S


@both
def test_the_interval_covers_the_truth_as_often_as_it_claims(sample):
    truth = failure_probability(PAIR["R"], PAIR["S"])
    hits = sum(truth in sample(margin, PAIR, 2000, seed=s, confidence=0.9) for s in range(300))
    assert 255 <= hits <= 288  # 270 expected, with a standard deviation of 5.2


@both
def test_a_seed_fixes_the_answer_however_g_is_written(sample):
    first = sample(margin, PAIR, 500, seed=4)
    assert sample(lambda R, S: math.log(R / S), PAIR, 500, seed=4).failures == first.failures
    assert sample(lambda R, S: R - np.max(S), PAIR, 500, seed=4).failures == first.failures
    assert sample(margin, PAIR, 500, seed=5) != first


def test_importance_sampling_reaches_the_far_tail():
    estimate = importance_sampling(lambda x: 10 - x, {"x": stats.norm()}, 250_000)
    assert estimate.pf == pytest.approx(stats.norm.sf(10), rel=0.02, abs=0)


def test_no_failures_still_bound_the_probability():
    estimate = crude_sampling(lambda x: 10 - x, {"x": stats.norm()}, 1000)
    assert (estimate.pf, estimate.low) == (0, 0)
    assert estimate.high == pytest.approx(1 - 0.025 ** (1 / 1000))


def test_an_undefined_g_and_too_few_samples_are_refused():
    with pytest.raises(ValueError, match="undefined at"):
        crude_sampling(lambda x: np.sqrt(x + 1), {"x": stats.norm()})
    with pytest.raises(ConvergenceError, match="raise samples"):
        importance_sampling(margin, PAIR, 5)
    with pytest.raises(ValueError, match="samples must be a whole number of at least 1"):
        crude_sampling(margin, PAIR, 0)
