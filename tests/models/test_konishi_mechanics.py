"""The beam against statics, linear programming and a chain of bars; the chain against the beam."""

import math

import numpy as np
import pytest
from konishi_reference import E_A, E_C, SLOPE, B, limits
from scipy import optimize

from reliability_lib.models.konishi import bar_chain
from reliability_lib.models.konishi import beam as mechanics
from reliability_lib.models.konishi.beam import Beam


def by_statics(x, w, load, position, residual=0):
    """The simply supported moment, plus the end moment that takes the slope at A back to zero."""
    s = np.linspace(0, 1, 4001)

    def free(x):
        return load * np.minimum(x * (1 - position), position * (1 - x)) + w * x * (1 - x) / 2

    return free(x) + (residual - 3 * np.trapezoid(free(s) * (1 - s), s)) * (1 - x)


def test_moments_against_the_unit_load_method():
    x = np.linspace(0, 1, 11)
    close = {"abs": 1e-6}
    assert mechanics.dead_moment(x) == pytest.approx(by_statics(x, 1, 0, 0), **close)
    assert mechanics.influence_A(x) == pytest.approx([by_statics(0, 0, 1, p) for p in x], **close)
    under = [by_statics(p, 0, 1, p) for p in x]
    assert mechanics.influence_under(x) == pytest.approx(under, **close)
    assert Beam(3).moment(x, 4, 0.3, 0.1) == pytest.approx(by_statics(x, 3, 4, 0.3, 0.1), **close)
    assert Beam().moment(x, 4, 0.7) == pytest.approx(by_statics(x, 0, 4, 0.7), **close)
    ours = mechanics.E_A, mechanics.E_C, mechanics.LEVER, mechanics.K_C_SLOPE
    assert ours == pytest.approx((E_A, E_C, B, SLOPE))


@pytest.mark.parametrize("w", [0, 2, 7.5])
def test_the_limits_by_linear_programming(w):
    x = np.linspace(0, 1, 201)

    def largest(live):
        """The largest load for which some moment at A keeps every section within M_p."""
        rows = np.column_stack([live.ravel(), np.resize(1 - x, live.size)])
        dead = np.resize(w * x * (1 - x) / 2, live.size)
        return -optimize.linprog(
            [-1, 0], np.vstack([rows, -rows]), np.r_[1 - dead, 1 + dead], bounds=(None, None)
        ).fun

    beam, p = Beam(w), x[1:-1, None]
    free = np.minimum(x * (1 - p), p * (1 - x))
    elastic = free - p * (1 - p) * (2 - p) / 2 * (1 - x)
    assert beam.collapse_load == pytest.approx(min(map(largest, free[110:124:2])), rel=1e-4)
    assert beam.mechanism_load(0.5) == pytest.approx(largest(free[99]))
    assert beam.eq6_load == pytest.approx(2 + 2 * math.sqrt(3) + 1 - w / 2)
    envelope = np.array([elastic.max(axis=0), elastic.min(axis=0)])
    assert beam.melan_load() == pytest.approx(largest(envelope), rel=1e-4)
    assert (beam.spare_A, beam.shakedown_load, beam.collapse_load) == pytest.approx(limits(w))
    assert by_statics(0, w, beam.elastic_limit, mechanics.X_A) == pytest.approx(-1, abs=1e-6)


def test_each_limit_belongs_to_the_regime_below_it():
    beam, names = Beam(2), ["elastic", "shakedown", "growing rotation", "collapse"]
    ends = beam.elastic_limit, beam.shakedown_load, beam.collapse_load
    assert [beam.regime(W) for W in ends] == names[:3]
    assert [beam.regime(W + 1e-9) for W in ends] == names[1:]


def test_a_pass_leaves_each_hinge_that_turned_exactly_at_yield():
    beam, loads = Beam(2), np.array([3, 4.2, 4.5, 4.8])
    at_A, at_C, after = beam.cross(loads, 0.08)
    assert list(at_A > 0) == [0, 0, 1, 1] and list(at_C > 0) == [0, 0, 0, 1]
    assert at_A[:2].tolist() == [0, 0] and at_C[:3].tolist() == [0, 0, 0]
    assert after == pytest.approx(0.08 + 3 * (at_A - B * at_C))
    assert E_A * loads[2:] + 2 / 8 - 0.08 - 3 * at_A[2:] == pytest.approx(1)
    assert E_C * 4.8 + 2 * 9 / 128 + B * after[3] == pytest.approx(1)
    highest = beam.cross(np.linspace(4, 4.8, 2001), 0)[2].max()
    assert beam.largest_residual == pytest.approx(highest, abs=1e-4)


@pytest.mark.parametrize(("w", "loads"), [(0, [5.7, 5.3, 5.8]), (5, [2.2, 3.3, 3.25])])
def test_travel_and_the_chain_of_bars_agree(w, loads):
    kinks, residual = bar_chain.cross(w, loads), 0
    assert kinks.x == pytest.approx(np.arange(200) / 200)
    for load, at_A, in_span in zip(loads, kinks.at_A, kinks.in_span, strict=True):
        one = Beam(w).travel(load, residual) if residual else Beam(w).travel(load)
        residual = one.residual[-1]
        assert not one.collapsed and one.positions == pytest.approx(kinks.x)
        turned = one.rotation_A[-1], one.rotation_span[-1]
        assert turned == pytest.approx((at_A, in_span), abs=6e-5)
    assert residual == pytest.approx(-3 * kinks.turns.sum(axis=0) @ (1 - kinks.x), abs=1e-4)


def test_the_spread_rotation_against_its_integral():
    """While the span yields at x, the residual moment is what holds that section at M_p."""
    x = np.linspace(0.45, 0.75, 30_001)
    residual = np.minimum((1 - 5.7 * x**2 * (1 - x) * (3 - x) / 2) / (1 - x), 5.7 * E_A - 1)
    turns = -np.diff(residual) / 3 / (1 - x[1:])
    from_A, from_B = turns[turns > 0].sum(), -turns[turns < 0].sum()
    assert bar_chain.cross(0, 5.7).in_span == pytest.approx([from_A], rel=0.005)
    back = bar_chain.cross(0, [5.7, 5.7], from_B=True).in_span
    assert back == pytest.approx([0, from_B], rel=0.01)  # a new beam's span holds until A yields


def test_rows_of_loads_cross_a_beam_each():
    both = bar_chain.cross(1, [[5.2, 5.25], [0, 5.3]], bars=40)
    assert both.turns[1] == pytest.approx(bar_chain.cross(1, [0, 5.3], bars=40).turns)


@pytest.mark.parametrize("w", [0, 7.5])
def test_both_models_collapse_at_the_collapse_load(w):
    beam = Beam(w)
    assert bar_chain.cross(w, beam.collapse_load).in_span > 0
    with pytest.raises(ValueError, match=f"{1.001 * beam.collapse_load:g} collapses"):
        bar_chain.cross(w, [[1], [1.001 * beam.collapse_load]])
    fall = beam.travel(1.001 * beam.collapse_load)
    assert fall.collapsed and fall.positions[-1] == pytest.approx(0.57, abs=0.016)


@pytest.mark.parametrize(("w", "load"), [(7.5, 4.74), (7.5, 7), (5, 7), (1.5, 7)])
def test_no_section_passes_the_plastic_moment_before_the_beam_falls(w, load):
    fall, x = Beam(w).travel(load, steps=2000), np.linspace(0, 1, 2001)
    moments = by_statics(x, w, load, fall.positions[-1], fall.residual[-1])
    assert fall.collapsed and moments[0] == pytest.approx(-1) and 0.997 < moments.max() < 1
    assert x[moments.argmax()] == pytest.approx(Beam(w).span_hinge(fall.positions[-1]), abs=2e-3)


def test_the_ends_of_the_ranges_are_allowed():
    assert Beam(1).travel(0, steps=2).residual.tolist() == [0, 0]
    assert Beam(2).span_hinge([0, 1]).tolist() == [0, 1]
    assert bar_chain.cross(8, 0, bars=2).turns.shape == (1, 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Beam(8), r"dead_load must be a number in \[0, 8\)"),
        (lambda: Beam(9), r"dead_load must be a number in \[0, 8\]"),
        (lambda: mechanics.influence_A(1.5), r"x must be a number in \[0, 1\]"),
        (lambda: mechanics.influence_under(-0.5), r"x must be a number in \[0, 1\]"),
        (lambda: mechanics.dead_moment(1.5), r"x must be a number in \[0, 1\]"),
        (lambda: Beam().mechanism_load(1), r"x must be a number in \(0, 1\)"),
        (lambda: Beam().span_hinge(2), r"position must be a number in \[0, 1\]"),
        (lambda: Beam().regime(-1), "load must be"),
        (lambda: Beam().moment(0.5, -1, 0.5), "load must be"),
        (lambda: Beam(1).moment(-1, 1, 0.5), r"x must be a number in \[0, 1\]"),
        (lambda: Beam().cross(math.nan, 0), "load must be"),
        (lambda: Beam().travel(4, steps=1), "steps must be a whole number from 2 to 100000,"),
        (lambda: bar_chain.cross(9, 1), r"dead_load must be a number in \[0, 8\]"),
        (lambda: bar_chain.cross(0, -0.5), "loads must be"),
        (lambda: bar_chain.cross(0, []), "loads must"),
        (lambda: bar_chain.cross(0, 1, bars=1), "bars must be a whole number from 2 to 1000,"),
    ],
)
def test_impossible_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
