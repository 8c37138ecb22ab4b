"""The exact sum of the steps of rotation, against closed forms."""

import numpy as np
import pytest
from scipy import stats

from reliability_lib import distribution
from reliability_lib.models.konishi.rotation_sum import Step, likely_range
from reliability_lib.probability.marginals import random_variable


def test_sums_of_exponential_steps_have_the_gamma_distribution_far_into_both_tails():
    step = Step(random_variable("load", stats.expon(1)), np.array([1, 401.0]), np.array([0, 400.0]))
    r = np.arange(60.0, 500)  # the tail runs from 1e-47 to 1
    found = step.sum_exceeds(r, 250)
    assert found == pytest.approx(stats.gamma.sf(250, r), rel=2e-3, abs=0)
    assert 1 - found[r < 370] == pytest.approx(stats.gamma.cdf(250, r[r < 370]), rel=2e-3, abs=0)


@pytest.mark.parametrize(("low", "high"), [(-50, 50), (3, 50), (-50, -2)])
def test_the_likely_range_is_short_but_leaves_out_under_1e_minus_18(low, high):
    start, end = likely_range(distribution("normal", 100, 0.01), 100 + low, 100 + high) - 100
    within = stats.truncnorm(low, high)
    assert low <= start < end <= high and end - start < 20
    assert within.cdf(start) + within.sf(end) < 1e-18
