"""Lesson 6 at its extremes: many outliers at once, and a factor that is very far from 1."""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr

from reliability_lib.models.own_data import predictive, screening


@pytest.mark.parametrize(("size", "most"), [(14, 2), (15, 3), (19, 3), (20, 4), (40, 5)])
def test_a_fifth_of_the_values_and_no_more_than_five_can_be_set_aside_together(size, most):
    def found(count):
        clean = 100 + stats.norm.ppf(np.linspace(0.05, 0.95, size - count))
        return screening.outliers(np.append(np.full(count, 1e6), clean))

    assert found(most) == list(range(most)) and found(most + 1) == []


@pytest.mark.parametrize("beta", [3, -3])
def test_the_required_factor_of_two_very_wide_lognormals_has_its_closed_form(beta):
    wide = predictive.Predictive("lognormal", math.inf, 0.0, 20 / math.sqrt(2))
    factor = predictive.required_factor(wide, wide, ndtr(-beta))
    assert math.log(factor) == pytest.approx(20 * beta, rel=2e-3)
