"""FORM's iteration, search and handling of corners, on surfaces whose geometry is known.

The parts cover for one another, so a broken one seldom changes the nearest β of a tidy problem.
These tests therefore also look at the other design points, at the paths, and at the parts that
can be called on their own.
"""

import math

import numpy as np
import pytest
from references import standard
from scipy import stats

from reliability_lib import ConvergenceError, form
from reliability_lib.methods.form import iteration, nonsmooth
from reliability_lib.methods.form.iteration import STEP, Found
from reliability_lib.probability.limit_state import LimitState

XY = standard("x", "y")
either_side = pytest.mark.parametrize("side", [1, -1])


def state(g):
    return LimitState(g, XY)


def descend(g, start=(0.0, 0.0)):
    return iteration.descend(state(g), np.array(start), STEP, 100)


def rough_point(*u):
    alpha = np.array(u) / math.hypot(*u)
    return Found([np.array(u, float)], [0.0], alpha, tangent=None, settled=False)


def plane(beta, degrees, x, y):
    """The margin of a plane at a distance `beta`, in the direction of `degrees`."""
    return beta - math.cos(math.radians(degrees)) * x - math.sin(math.radians(degrees)) * y


def design_points(result):
    return np.array([[*point.design_point.values()] for point in (result, *result.others)])


def assert_same_points(found, exact, within):
    """The two hold the same points, in any order."""
    gaps = np.linalg.norm(found[:, None] - np.array(exact), axis=2)
    assert len(found) == len(exact) and gaps.min(axis=0).max() < within, found


# The iteration


def ellipse(x, y):
    return 7 * (1 - ((x - 0.5) / 3) ** 2 - ((y - 0.2) / 5) ** 2 - 0.02 * x * y)


def test_the_tangent_has_the_derivatives_and_newtons_step_on_the_lagrangian():
    u = np.array([3.2, 0.9])
    hessian = -7 * np.array([[2 / 9, 0.02], [0.02, 2 / 25]])
    gradient = hessian @ u + 7 * np.array([1 / 9, 0.4 / 25])
    slope, multiplier = np.linalg.norm(gradient), -(u @ gradient) / (gradient @ gradient)
    curved = np.eye(2) + multiplier * hessian
    system = np.block([[curved, gradient[:, None]], [gradient, 0]])
    step = np.linalg.solve(system, [*-u, -ellipse(*u)])[:2]
    along = np.array([-gradient[1], gradient[0]]) / slope
    here = iteration.tangent(state(ellipse), u, 0.01)
    assert (here.value, here.slope) == pytest.approx((ellipse(*u), slope))
    assert np.allclose([*here.hessian, here.alpha], [*hessian / slope, -gradient / slope])
    assert here.bends == pytest.approx([along @ curved @ along, 1])
    assert here.step == pytest.approx(step)


def test_the_last_step_lands_on_the_surface_to_second_order():
    def g(x, y):
        return 3 - x + 0.4 * y * y

    u = np.array([3.001, 0.02])
    end, alpha = iteration.tangent(state(g), u, 0.01).landing(u, 0.01)
    assert abs(g(*end)) < 1e-7
    assert alpha == pytest.approx(np.array([1, -0.8 * end[1]]), abs=1e-5)
    assert np.linalg.norm(alpha) == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize(("step", "curvature"), [(None, 100), (0.05, 3), (0.3, 2)])
def test_a_sharp_curve_is_smooth_but_a_crease_is_not(step, curvature):
    curve = form(lambda x, y: 3 - x + curvature / 2 * y * y, XY, step=step)
    crease = form(lambda x, y: 3 - x + (0.1 + 2 * (step or 0)) * abs(y), XY, step=step)
    assert (curve.beta, crease.beta) == pytest.approx((3, 3), abs=1e-3)
    assert curve.smooth and not crease.smooth


@pytest.mark.parametrize(
    ("g", "reason"),
    [
        (lambda x, y: 5 + 0 * x, "gradient of g is zero"),
        (lambda x, y: 1 + np.sqrt(x), "undefined or infinite"),
        (lambda x, y: 38 - x, "beyond 37.5"),
        (lambda x, y: (x - 2.1) ** 2, "touches zero"),
    ],
)
@either_side
def test_with_no_design_point_the_error_says_why(g, reason, side):
    never = "negative" if side > 0 else "positive"
    with pytest.raises(ConvergenceError, match=f"{reason}.*g is never {never}"):
        form(lambda x, y: side * g(x, y), XY)


def test_the_path_to_a_distant_plane_runs_straight_from_the_medians():
    result = form(lambda x, y: 37 - 0.6 * x - 0.8 * y, XY)
    path = np.array([[*point.u.values()] for point in result.iterations])
    distances = np.linalg.norm(path, axis=1)
    assert (distances[0], distances[-1]) == pytest.approx((0, 37)) and len(path) < 10
    assert path == pytest.approx(np.outer(distances, [0.6, 0.8]), abs=1e-4)
    assert [point.g for point in result.iterations] == pytest.approx(37 - distances, abs=1e-4)


@pytest.mark.parametrize(
    ("g", "exact"),
    [
        (lambda x, y: 5 - y - 0.5 * x * x, (math.sqrt(8), 1)),
        (lambda x, y: np.arctan(3 * (1 - x)), (1, 0)),
        (lambda x, y: np.sqrt(4 - x) - 0.5, (3.75, 0)),
        (lambda x, y: 3 - y + 20 * (x - 0.5) ** 2, (0.49587, 3.00034)),
    ],
    ids=["a saddle", "a whole step overshoots", "g is undefined beyond", "a narrow valley"],
)
def test_the_iteration_needs_no_help_from_the_search(g, exact):
    found = descend(g)
    assert np.abs(found.u) == pytest.approx(exact, abs=1e-5) and len(found.path) < 20


@either_side
def test_a_gentler_mode_that_takes_over_beside_the_point_is_noticed(side):
    def taking_over_at(gap):
        return lambda x, y: side * np.minimum(3 - x, gap + 0.01 * (3 - x))

    assert descend(taking_over_at(0.01), start=(3.0, 0)).beta == pytest.approx(3 * side)
    with pytest.raises(ConvergenceError, match="kink beside"):
        descend(taking_over_at(STEP), start=(3.0, 0))


# The search


@either_side
@pytest.mark.parametrize("beta", [0.2, 1.2, 7.7, 8.5, 21, 37])
def test_failure_is_found_at_any_distance_when_g_is_level_at_the_medians(side, beta):
    result = form(lambda x, y: side * np.minimum(0.1, beta - 0.6 * x - 0.8 * y), XY)
    assert result.beta == pytest.approx(side * beta)
    assert result.alpha == pytest.approx({"x": 0.6 * side, "y": 0.8 * side}, abs=1e-5)


@pytest.mark.parametrize("distance", [1.5, 3.1, 5.5])
def test_an_island_is_found_when_g_is_level_at_the_medians(distance):
    result = form(lambda x, y: np.minimum(0.1, np.hypot(x, y + distance) - 0.3), XY)
    assert result.beta == pytest.approx(distance - 0.3)


@either_side
def test_the_far_side_of_a_band_is_not_taken_for_the_near_one(side):
    result = form(lambda x: side * (np.cos(x + 0.35) + 0.5), standard("x"))
    betas = [side * point.beta for point in (result, *result.others)]
    assert betas == pytest.approx([2 * math.pi / 3 - 0.35, 2 * math.pi / 3 + 0.35])


@either_side
@pytest.mark.parametrize("degrees", [25, 60, 115, 180, 250, 335])
@pytest.mark.parametrize("beta", [2.9, 3.2])
def test_a_hidden_plane_is_found_in_any_direction(side, degrees, beta):
    result = form(lambda x, y: side * np.minimum(3 - x, 1e4 * plane(beta, degrees, x, y)), XY)
    hidden = beta * np.array([math.cos(math.radians(degrees)), math.sin(math.radians(degrees))])
    assert_same_points(design_points(result), [(3, 0), hidden], within=1e-5)
    assert result.beta == pytest.approx(side * min(3, beta)) and result.complete


@pytest.mark.parametrize(("degrees", "beta"), [(1.8, 2.999), (4, 2.99), (10, 2.99)])
def test_a_nearer_plane_is_found_though_almost_parallel_to_the_first(degrees, beta):
    result = form(lambda x, y: np.minimum(3 - x, 1e4 * plane(beta, degrees, x, y)), XY)
    assert result.beta == pytest.approx(beta)


@pytest.mark.parametrize("curvature", [-0.25, 0, 0.4, 5])
def test_a_plane_is_found_beside_a_curved_first_mode(curvature):
    def g(x, y):
        return np.minimum(3 - x + curvature / 2 * y * y, 1e4 * plane(3.05, 60, x, y))

    exact = [(3, 0), (3.05 / 2, 3.05 * math.sqrt(3) / 2)]
    assert_same_points(design_points(form(g, XY)), exact, within=1e-5)


@pytest.mark.parametrize("n", [2, 5, 9, 16])
def test_a_mode_that_only_just_matters_is_found_in_many_variables(n):
    beta = stats.norm.isf(1.1e-3 * stats.norm.sf(3))
    alpha = np.random.default_rng(n).standard_normal(n)
    alpha[0] = 0
    alpha /= np.linalg.norm(alpha)

    def g(**x):
        u = np.array([*x.values()])
        return np.minimum(3 - u[0], 100 * (beta - alpha @ u))

    result = form(g, standard(*(f"x{i}" for i in range(n))))
    assert_same_points(design_points(result), [3 * np.eye(n)[0], beta * alpha], within=1e-4)


@pytest.mark.parametrize("centre", [3, 4.4])
@pytest.mark.parametrize(
    "direction", [(0, -1, 0), (0, 0, 1), -np.ones(3) / math.sqrt(3), (-0.6, -0.8, 0)]
)
def test_a_small_island_on_an_axis_the_diagonal_or_the_opposite_side_is_found(direction, centre):
    a, b, c = centre * np.array(direction)

    def g(x, y, z):
        island = (x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2 - 0.3**2
        return np.minimum(3 - 0.6 * x - 0.8 * y, 1e4 * island)

    exact = [(1.8, 2.4, 0), (centre - 0.3) * np.array(direction)]
    assert_same_points(design_points(form(g, standard(*"xyz"))), exact, within=1e-5)


@either_side
def test_every_face_of_a_box_is_listed_once_and_in_order(side):
    betas, units = 3 + 0.1 * np.arange(8), 10.0 ** np.array([3, 0, 5, 1, 7, 2, 6, 4])
    faces = np.vstack([np.eye(4), -np.eye(4)])

    def g(**x):
        return side * (units * (betas - np.array([*x.values()]).T @ faces.T)).min(axis=-1)

    result = form(g, standard(*"abcd"))
    assert design_points(result) == pytest.approx(betas[:, None] * faces, abs=1e-5)
    assert result.complete


@either_side
def test_the_path_to_a_hidden_mode_runs_along_its_surface_and_comes_ever_nearer(side):
    def hidden(x, y):
        return plane(3, 110, x, y) + 0.2 * plane(0, 20, x, y) ** 2

    result = form(lambda x, y: side * np.minimum(4 + y, 1e3 * hidden(x, y)), XY)
    path = np.array([[*point.u.values()] for point in result.iterations])
    assert result.beta == pytest.approx(3 * side, abs=1e-9) and len(path) < 8
    assert np.abs(hidden(*path.T)).max() < 0.03
    assert (np.diff(np.linalg.norm(path, axis=1)) < 1e-6).all()
    values = [point.g for point in result.iterations]
    assert values == pytest.approx(side * 1e3 * hidden(*path.T), abs=1e-6)


@either_side
def test_each_trough_of_a_wavy_hidden_mode_is_listed(side):
    def height(x):
        return 3.3 + 0.5 * np.sin(3 * x)

    x = np.linspace(-4, 4, 80_001)
    distance = np.hypot(x, height(x))
    lowest = x[1:-1][np.diff(np.sign(np.diff(distance))) > 0]
    exact = [(0, -3), *zip(lowest, height(lowest), strict=True)]
    result = form(lambda x, y: side * np.minimum(3 + y, 1e3 * (height(x) - y)), XY)
    assert_same_points(design_points(result), exact, within=1e-3)


def test_a_hidden_ring_has_its_distance():
    def g(x, y, z):
        return np.minimum(4 + z, 1e3 * (5 - z - np.hypot(x, y)))

    result = form(g, standard(*"xyz"))
    assert result.beta == pytest.approx(5 / math.sqrt(2)) and result.smooth and not result.flat


# Corners and noise


@either_side
def test_each_corner_of_a_two_out_of_three_system_is_listed_once(side):
    def g(x, y, z):
        return side * np.sort([2 - x, 2.1 - y, 2.2 - z], axis=0)[1]

    result = form(g, standard(*"xyz"))
    exact = [(2, 2.1, 0), (2, 0, 2.2), (0, 2.1, 2.2)]
    assert_same_points(design_points(result), exact, within=0.3)
    assert result.beta == pytest.approx(side * 2.9, abs=1e-3)
    assert not any(point.smooth for point in (result, *result.others))


@either_side
def test_a_jump_that_is_not_the_nearest_is_listed_as_a_rough_point(side):
    result = form(lambda x, y: side * np.where(y > 3.5, -1, 3 - x), XY)
    (jump,) = result.others
    assert (result.beta, jump.beta) == pytest.approx((3 * side, 3.5 * side), abs=1e-3)
    assert jump.design_point["y"] == pytest.approx(3.5, abs=1e-4) and not jump.smooth
    assert jump.alpha["y"] == pytest.approx(side, abs=1e-3)


@either_side
def test_a_swarm_creeps_into_a_corner_and_settles_it(side):
    g, start = state(lambda x, y: side * np.maximum(2 - x, 3 * (2.5 - y))), np.array([3.0, 3])
    assert nonsmooth.creep(g, side, start) == pytest.approx([2, 2.5], abs=0.01)
    assert nonsmooth.creep(g, side, start, 150) == pytest.approx([2, 2.5], abs=1e-5)
    found = nonsmooth.settle(g, side, rough_point(3, 3))
    assert found.settled and not found.smooth
    assert (*found.u, found.beta) == pytest.approx((2, 2.5, side * math.hypot(2, 2.5)), abs=1e-5)
    assert found.values[-1] == pytest.approx(g(found.u[None])[0], rel=1e-6)


@pytest.mark.parametrize(
    "g",
    [
        lambda x, y: 2.9 - x,
        lambda x, y: np.where((x > 2) & (y > 2), -1, 1),
        lambda x, y: np.maximum(2 - x, 2 - y) - 0.01 * ((x > 2) & (y > 2)),
    ],
    ids=["smooth", "a jump", "a small jump"],
)
def test_only_a_true_corner_is_settled(g):
    point = rough_point(3, 3)
    assert nonsmooth.settle(state(g), 1, point) is point


def test_a_corner_is_not_settled_if_two_swarms_end_at_different_distances(monkeypatch):
    def creep(g, side, u, rounds, seed):
        return np.array([3.0, 4]) + ends.setdefault(seed, next(offsets))

    monkeypatch.setattr(nonsmooth, "creep", creep)
    g = state(lambda x, y: np.maximum(3 - x, 4 - y))
    for apart, settled in ((1e-5, True), (0.01, False)):
        ends, offsets = {}, iter([apart, 1e-9])
        assert nonsmooth.settle(g, 1, rough_point(4, 5)).settled == settled


@pytest.mark.parametrize("n", [1, 4])
def test_the_quiet_step_is_twice_the_cube_root_of_the_noise_whatever_the_units(n):
    rng = np.random.default_rng(0)

    def step(noise):
        def g(points, probing):
            return 40 * (3 - points.sum(axis=1) / n**0.5 + rng.normal(0, noise, len(points)))

        return nonsmooth.quiet_step(g, np.ones(n))

    for noise in (1e-8, 1e-4):
        middling = np.median([step(noise) for _ in range(30)])
        assert middling == pytest.approx(2 * noise ** (1 / 3), rel=0.15)
    assert step(1e-11) is None and step(0.03) is None
