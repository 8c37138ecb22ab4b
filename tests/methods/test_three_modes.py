"""Three modes that are all but fully correlated, where the integrand turns sharply."""

import numpy as np
import pytest
from scipy.special import ndtr

from reliability_lib.methods import systems


@pytest.mark.parametrize(
    ("betas", "shared"),
    [
        ([2, 2.5, 3], [0.6, -0.28, 0.9]),
        ([2, 2.001, 2.002], [0.999999, 0.99999, 0.9999999]),
        ([-3.01, 1, 3], [-0.9999, 0.5, 0.99999]),
        ([-3.01, 1, 3], [-0.99999, 0.5, 0.999999]),
        ([-2.01, 2, 2.5], [-0.9999999, 0.999999, 0.7]),
    ],
)
def test_modes_that_share_one_variable_against_an_integral_over_it(betas, shared):
    """Each mode's Z is `shared` × T plus a part of its own, so given T they are independent."""
    betas, shared, t = np.array(betas), np.array(shared), np.linspace(-8, 8, 100_001)[:, None]
    fails = ndtr((shared * t - betas) / np.sqrt(1 - shared**2)).prod(axis=1)
    exact = np.average(fails, weights=np.exp(-(t[:, 0] ** 2) / 2))
    correlation = np.outer(shared, shared) + np.diag(1 - shared**2)
    assert systems.parallel(betas, correlation) == pytest.approx(exact, rel=1e-6, abs=0)
