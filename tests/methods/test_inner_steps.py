"""Inner steps of the numerical methods, each against a closed form or a plain second method."""

import math

import numpy as np
import pytest
from references import standard
from scipy import stats
from scipy.integrate import quad
from scipy.special import ndtr

from reliability_lib import distribution, required_scale
from reliability_lib.methods import systems
from reliability_lib.methods.form import search
from reliability_lib.models.konishi import either_hinge, rotation_sum
from reliability_lib.models.konishi.beam import E_A, K_C_SLOPE, LEVER, Beam
from reliability_lib.models.own_data import predictive, screening
from reliability_lib.probability.limit_state import LimitState


def test_the_transforms_of_a_density_in_cells_against_quadrature():
    edges, left, right = np.array([0.2, 1, 2.5]), np.array([0.3, -1]), np.array([1.1, -4])
    density = rotation_sum._Density(edges, left, right)

    def mean(z):
        def term(x, i):
            return np.exp(np.interp(x, edges[i : i + 2], [left[i], right[i]]) + z * x)

        return sum(quad(term, *edges[i : i + 2], (i,), complex_func=True)[0] for i in (0, 1))

    s, t = np.array([-3, 0.7]), np.array([[0.5, 4], [1, 9]])
    assert np.exp(density.log_mgf(s)) == pytest.approx([mean(x) / mean(0) for x in s])
    wanted = [[mean(x + 1j * y) / mean(x) for y in row] for x, row in zip(s, t, strict=True)]
    assert np.allclose(density.characteristic(s, t), wanted)


def test_sums_of_exponential_steps_have_the_gamma_tail_from_1e_minus_90_to_1():
    edges, r = np.linspace(0, 400, 33), np.arange(10.0, 500)
    found = rotation_sum._exceeds(rotation_sum._Density(edges, -edges[:-1], -edges[1:]), r, 250)
    assert found == pytest.approx(stats.gamma.sf(250, r), rel=2e-3, abs=0)
    assert 1 - found[r < 370] == pytest.approx(stats.gamma.cdf(250, r[r < 370]), rel=2e-3, abs=0)


@pytest.mark.parametrize(
    ("low", "high", "scores"), [(-50, 50, (-9, 9)), (3, 50, (3, 12)), (-50, -2, (-11, -2))]
)
def test_the_likely_range_runs_nine_deviations_on_from_its_likeliest_point(low, high, scores):
    found = rotation_sum.likely_range(distribution("normal", 100, 0.01), 100 + low, 100 + high)
    assert found - 100 == pytest.approx(scores)


def test_repeated_squaring_is_the_power_of_the_matrix():
    one_pass = np.array([[0.9, 0.09, 0.01], [0, 0.8, 0.2], [0, 0, 1]])
    passes = np.array([1, 2, 7, 12])
    wanted = [np.linalg.matrix_power(one_pass, n)[0, -1] for n in passes]
    assert either_hinge._broken_within(one_pass - np.eye(3), passes) == pytest.approx(wanted)
    rare = np.array([[-1e-40, 1e-40], [0, 0]])
    assert either_hinge._broken_within(rare, passes) == pytest.approx(1e-40 * passes, abs=0)


@pytest.mark.parametrize("limit", [0.3, 1.5])
def test_a_panel_ends_wherever_one_more_of_the_heaviest_loads_is_needed(limit):
    beam = Beam()
    heaviest = beam.shakedown_load + 0.03
    step, light = 0.03 * K_C_SLOPE, (limit - beam.largest_residual) / LEVER
    breaks = min(limit - step, (limit + beam.spare_A - E_A * heaviest) / LEVER)
    ends = either_hinge._panels(beam, limit, heaviest, 4)
    assert (ends[0], ends[-1]) == pytest.approx((0, min(limit, light + step)))
    kinks = np.arange(breaks, 0, -step)
    for kink in (*kinks, min(light, limit)):
        assert np.abs(ends - kink).min() < 1e-11
    assert ((ends > kinks[1] - 1e-9) & (ends < kinks[0] - 1e-9)).sum() == 4
    assert np.diff(ends).max() < 0.6 * step


def test_the_integral_of_three_modes_is_cut_where_its_integrand_turns(monkeypatch):
    cuts = []
    monkeypatch.setattr(systems, "_integral", lambda *arguments: cuts.extend(arguments[3]) or 0)
    matrix = np.array([[1, 0.2, 0.6], [0.2, 1, -0.28], [0.6, -0.28, 1]])
    systems._all_three(np.array([2, 2.5, 3]), matrix)
    z = np.array(cuts)
    a, b = (2 - 0.6 * z) / 0.8, (2.5 + 0.28 * z) / 0.96
    assert np.abs([a, b, a - b, a + b, z]).min(axis=1) == pytest.approx(np.zeros(5), abs=1e-12)


@pytest.mark.parametrize(("size", "most"), [(14, 2), (15, 3), (19, 3), (20, 4), (40, 5)])
def test_a_fifth_of_the_values_and_no_more_than_five_can_be_set_aside_together(size, most):
    def found(count):
        clean = 100 + stats.norm.ppf(np.linspace(0.05, 0.95, size - count))
        return screening.outliers(np.append(np.full(count, 1e6), clean))

    assert found(most) == list(range(most)) and found(most + 1) == []


@pytest.mark.parametrize("way", [1, -1])
def test_the_searches_for_a_factor_reach_as_far_as_they_should(way):
    load = distribution("lognormal", 1, 0.2)
    far = distribution("lognormal", math.exp(-127.5 * way), 0.2)
    assert math.log(required_scale(far, load, 0.5)) == pytest.approx(127.5 * way)
    wide = predictive.Predictive("lognormal", math.inf, 0.0, 20 / math.sqrt(2))
    factor = predictive.required_factor(wide, wide, ndtr(-3 * way))
    assert math.log(factor) == pytest.approx(60 * way, rel=2e-3)


def test_a_slide_moves_at_most_eight_deviations_at_a_time():
    g = LimitState(lambda x, y: 3 - x, standard("x", "y"))
    found = search._slide(g, 1, np.array([3.0, 20]), np.array([1.0, 0]), 5e-4, 100, [])
    assert [u[1] for u in found.path] == pytest.approx([20, 12, 4, 0], abs=1e-3)
