"""A calibration gives no factors unless its optimiser has found a true least value."""

import numpy as np
import pytest
from scipy.optimize import OptimizeResult

from reliability_lib import ConvergenceError, komatsu


def stock(*weights_and_biases):
    members = [komatsu.Member("steel", w, 0.5, bias, 0.1) for w, bias in weights_and_biases]
    return komatsu.Stock(members)


def test_a_weak_member_of_no_weight_changes_nothing_or_is_refused():
    """The search starts from the weakest member's factor, and goes only so far from it."""
    alone = stock((1, 1)).calibrate(1e-4, 1.2, 1.2)
    assert stock((1, 1), (1e-12, 0.4)).calibrate(1e-4, 1.2, 1.2) == pytest.approx(alone)
    with pytest.raises(ConvergenceError, match="no least scatter"):
        stock((1, 1), (1e-12, 0.2)).calibrate(1e-4, 1.2, 1.2)


@pytest.mark.parametrize("end", [0, 1], ids=["lower", "upper"])
def test_an_optimiser_that_claims_success_on_its_bound_is_not_believed(end, monkeypatch):
    def stop_on_the_bound(*_, bounds, **options):
        return OptimizeResult(success=True, x=np.array(bounds)[:, end], message="")

    monkeypatch.setattr(komatsu, "minimize", stop_on_the_bound)
    with pytest.raises(ConvergenceError, match="no least scatter"):
        stock((1, 1)).calibrate(1e-4, 1.2, 1.2)
