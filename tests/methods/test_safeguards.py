"""Fast paths that a fallback would hide, and guards that a sound problem never trips."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr

from reliability_lib import ConvergenceError, distribution, failure_curve, komatsu, sugiyama
from reliability_lib.methods import integral, systems
from reliability_lib.models.eurocode import calibration
from reliability_lib.models.fujino import discussion
from reliability_lib.probability.limit_state import Frozen
from reliability_lib.probability.vectorise import Evaluator


@pytest.mark.parametrize(("v_R", "v_S"), [(0.1, 0.2), (0.2, 0.1)])
def test_the_even_grid_settles_a_curve_by_itself_as_far_as_it_reaches(v_R, v_S, monkeypatch):
    strength, load = distribution("lognormal", 1, v_R), distribution("lognormal", 1, v_S)
    betas = np.array([-6, -2, 0, 3, 10, 11.5, 30])
    shift = load.location - strength.location
    scales = np.exp(shift + betas * math.hypot(strength.scale, load.scale))
    near = integral._trapezoid(strength, load, scales, 12)
    assert near[:5] == pytest.approx(ndtr(-betas[:5]), rel=1e-8, abs=0) and np.isnan(near[5:]).all()
    monkeypatch.delattr(integral, "_scaled")
    assert failure_curve(strength, load, scales) == pytest.approx(ndtr(-betas), rel=1e-8, abs=0)


def test_the_adaptive_rule_follows_a_cusp_and_refuses_noise():
    area = integral._adaptive(lambda x: np.sqrt(np.abs(x - 0.3)), np.array([0.0, 1]))
    assert area == pytest.approx((0.3**1.5 + 0.7**1.5) / 1.5, rel=1e-9)
    with pytest.raises(ConvergenceError, match="NaN or noise"):
        integral._adaptive(lambda x: np.random.default_rng(0).random(x.shape), np.array([0.0, 1]))


class CoarseTail:
    """A standard normal whose quantiles are 0.1 % out beyond 5.5."""

    def __getattr__(self, name):
        return getattr(stats.norm(), name)

    def isf(self, q):
        return (x := stats.norm.isf(q)) * np.where(x > 5.5, 1.001, 1)


@pytest.mark.parametrize("width", [1, 1e-4])
def test_beyond_its_last_good_quantile_a_load_is_integrated_by_its_density(width):
    load = Frozen(CoarseTail())
    assert integral._trusted_reach(load, 13) == 5
    assert integral._trusted_reach(Frozen(stats.norm()), 13) == 13
    found = integral._integrate(distribution("normal", 3.5, width / 7), load, 2)
    assert found == pytest.approx(ndtr(-7 / math.hypot(1, width)), rel=1e-7, abs=0)


@pytest.mark.parametrize(("count", "calls"), [(3, [1, 1, 1]), (4, [4, 1, 1]), (50, [50, 1, 1])])
def test_a_batch_of_four_or_more_is_one_call_and_two_spot_checks(count, calls):
    sizes = []

    def g(x, k):
        sizes.append(np.size(x))
        return k * x

    evaluate, x = Evaluator(g, ["x"], {"k": 2}), np.arange(1.0, count + 1)[None]
    evaluate.try_arrays([x])
    sizes.clear()
    assert evaluate(x).tolist() == (2 * x[0]).tolist() and sizes == calls


@pytest.mark.parametrize(
    ("success", "moved", "refused"),
    [(True, 0.98, False), (True, 0.9995, True), (True, -1, True), (False, 0, True)],
)
def test_a_calibration_that_fails_or_ends_on_its_bound_is_refused(
    success, moved, refused, monkeypatch
):
    def minimize(_, start, bounds, **options):
        assert np.allclose(bounds, start[:, None] + [-1, 1])
        return SimpleNamespace(success=success, x=start + moved, message="")

    monkeypatch.setattr(komatsu, "minimize", minimize)
    stock, first = komatsu.Stock.across([0.5], 0.1), np.log([1.5, 3])
    logs = first + [0, moved * math.log(20)]
    if refused:
        with pytest.raises(ConvergenceError, match="no least scatter"):
            stock.calibrate(1e-4, 1.2, 1.2)
        with pytest.raises(ConvergenceError, match="within 20 times their start"):
            calibration._factors(success, logs, first)
    else:
        start = stock.required(stats.norm.isf(1e-4))[0] / 1.2
        assert stock.calibrate(1e-4, 1.2, 1.2) == pytest.approx({"member": start * math.exp(moved)})
        assert calibration._factors(success, logs, first) == pytest.approx([1.5, 3 * 20**moved])


@pytest.mark.parametrize(("error", "refused"), [(0.9e-6, False), (1.1e-6, True)])
def test_a_joint_probability_is_refused_beyond_an_error_of_a_millionth(error, refused, monkeypatch):
    monkeypatch.setattr(systems, "quad", lambda *_, **__: (1e-20, error * 1e-20, {}))
    if refused:
        with pytest.raises(ConvergenceError, match="could not be integrated"):
            systems._integral(math.exp, 0, 1, ())
    else:
        assert systems._integral(math.exp, 0, 1, ()) == 1e-20


@pytest.mark.parametrize("least", [0, 0.003, 0.3141, 0.4999, 0.997, 1])
def test_the_closing_grid_finds_a_least_value_anywhere_in_its_range(least):
    assert discussion._smallest(lambda x: np.abs(x - least), 0, 1) == pytest.approx(least, abs=2e-8)


@pytest.mark.parametrize("best", [1.13, 1.27, 1.5, 1.86])
def test_the_best_factor_is_placed_to_a_hundredth_of_a_step_even_beside_an_end(best):
    gammas = np.linspace(1, 2, 11)
    fan = (
        1e-4 * np.exp(-1.5 * (gammas**3 - best**3))[None]
    )  # one pair, which meets the target there
    found = sugiyama.optimal_factor(gammas, fan, 1e-4, sugiyama.tied_cost_ratio(1e-4))
    assert found == pytest.approx(best, abs=0.0006)
