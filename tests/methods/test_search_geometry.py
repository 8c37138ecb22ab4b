"""Each part of FORM's search, against geometry.

The parts cover for one another, so a broken one seldom changes β on a tidy problem. It makes the
search slower, or blind on an untidy one.
"""

import math

import numpy as np
import pytest
from references import standard
from scipy import stats

from reliability_lib import ConvergenceError
from reliability_lib.methods.form import iteration, nonsmooth, search
from reliability_lib.methods.form.iteration import STEP, Found
from reliability_lib.probability.limit_state import LimitState

either_side = pytest.mark.parametrize("side", [1, -1])


def state(g, names="xy"):
    return LimitState(g, standard(*names))


def rays(degrees):
    return np.column_stack([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])


def smooth(g):
    return iteration.descend(state(g), np.zeros(2), STEP, 100)


def corner(*u, settled=True):
    return Found([np.array(u, float)], [0.0], np.array(u) / math.hypot(*u), None, settled)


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


@pytest.mark.parametrize("h", [STEP, 0.1])
@pytest.mark.parametrize("share", [0.99, 1.01])
def test_a_kink_is_a_turn_of_the_gradient_by_a_tenth_and_two_steps(h, share):
    turn = share * (0.1 + 2 * h)
    here = iteration.tangent(state(lambda x, y: 3 - x + turn / 2 * abs(y)), np.array([3.0, 0]), h)
    assert here.kinked(h) == (share > 1)


@pytest.mark.parametrize(
    ("g", "reason"),
    [
        (lambda x, y: 5 + 0 * x, "gradient of g is zero"),
        (lambda x, y: 1 - np.sqrt(x), "undefined or infinite"),
        (lambda x, y: 38 - x, "beyond 37.5"),
    ],
)
def test_the_descent_says_why_it_stops(g, reason):
    with pytest.raises(ConvergenceError, match=reason):
        smooth(g)


def test_the_descent_crosses_a_plane_in_steps_of_at_most_eight():
    found = smooth(lambda x, y: 37 - 0.6 * x - 0.8 * y)
    assert np.linalg.norm(found.path, axis=1) == pytest.approx([0, 8, 16, 24, 32, 37, 37])
    assert found.values == pytest.approx([37, 29, 21, 13, 5, 0, 0], abs=1e-6)


def test_the_descent_leaves_a_saddle_by_itself():
    found = smooth(lambda x, y: 5 - y - 0.5 * x * x)
    assert np.abs(found.u) == pytest.approx([math.sqrt(8), 1]) and len(found.path) < 15


def test_a_step_that_overshoots_is_halved_until_it_helps():
    g = state(lambda x: np.arctan(3 * (1 - x)), "x")
    here = iteration.tangent(g, u := np.zeros(1), STEP)
    assert here.step == pytest.approx([math.atan(3) / 0.3])  # 4.16, and 2.08 is still too far
    moved, there = iteration._advance(g, u, here, STEP)
    assert abs(moved[0] - 1) < 0.6 and there.value == pytest.approx(math.atan(3 - 3 * moved[0]))


@pytest.mark.parametrize("n", [1, 2, 5])
def test_the_rays_are_unit_vectors_in_opposite_pairs_with_the_axes_and_the_diagonal(n):
    every = search._rays(n)
    assert len(every) == (4 if n == 1 else 26 * n + 2)
    assert np.allclose(np.linalg.norm(every, axis=1), 1)
    for ray in (*np.eye(n), np.ones(n) / math.sqrt(n), *-every):
        assert (every @ ray).max() == pytest.approx(1)


@pytest.mark.parametrize("kappa", [0, 0.4, -0.1])
def test_a_ray_is_clear_to_just_short_of_a_more_curved_paraboloid(kappa):
    point, directions = smooth(lambda x, y: 3 - x + kappa / 2 * y * y), rays([0, 15, 35, 60, 130])
    erring = kappa - abs(kappa) / 2
    for (c, s), clear in zip(directions, search._clear(point, directions), strict=True):
        roots = np.roots([erring / 2 * s * s, -c, 3])
        ahead = [r.real for r in roots if not r.imag and r.real > 0 and r.real < 1e4]
        if ahead:
            assert clear == pytest.approx(0.9999 * min(ahead) - 0.001, rel=1e-5)
        else:
            assert clear > 1e3


@either_side
@pytest.mark.parametrize(
    ("radius", "first"), [(0.2, 0.5), (1.2, 1.5), (7.2, 7.5), (7.7, 8), (8.5, 10), (37, 37.5)]
)
def test_the_first_sphere_that_meets_failure(side, radius, first):
    g = state(lambda x, y: side * (radius - np.hypot(x, y)) / 100)
    assert search._first_radius(g, side, "") == first


@pytest.mark.parametrize(("side", "word"), [(1, "negative"), (-1, "positive")])
def test_no_sphere_meets_failure(side, word):
    with pytest.raises(ConvergenceError, match=f"never {word}"):
        search._first_radius(state(lambda x, y: side * (40 - x)), side, "")


@either_side
@pytest.mark.parametrize(("names", "wider"), [("xy", 1.25), ("abcdefghi", 3 / 1.7)])
def test_strays_are_looked_for_a_little_beyond_the_horizon(side, names, wider):
    reach = wider * stats.norm.isf(stats.norm.sf(3) / 1000)

    def strays(radius):
        g = state(lambda **u: side * (radius - np.hypot.reduce(np.abs([*u.values()]))), names)
        return search._strays(g, side, None, 3)

    assert strays(1.001 * reach).shape == (0, len(names))
    radii = np.linalg.norm(strays(0.999 * reach), axis=1)
    assert len(radii) == len(search._rays(len(names))) and np.allclose(radii, reach)


@either_side
def test_strays_lie_just_across_the_other_mode_and_come_nearest_first(side):
    g = state(lambda x, y: side * np.minimum(3 - x, 50 * (3.5 - y)))
    first = iteration.descend(g, np.zeros(2), STEP, 100)
    strays = search._strays(g, side, first, 3)
    assert strays[0] == pytest.approx([0, 3.5], abs=0.02) and len(strays) > 5
    assert ((strays[:, 1] > 3.5) & (strays[:, 1] < 3.5 * 1.008) & (strays[:, 0] < 3.02)).all()
    assert (np.diff(np.linalg.norm(strays, axis=1)) > -1e-12).all()


def test_an_island_halfway_to_the_horizon_is_met():
    middle = (3 + 1.25 * stats.norm.isf(stats.norm.sf(3) / 1000)) / 2
    g = state(lambda x, y: np.hypot(x, y - middle) - 0.05)
    assert len(search._strays(g, 1, None, 3)) >= 1


@either_side
def test_each_point_gets_its_own_modes_plane_or_else_its_ray(side):
    def g(x, y):
        modes = np.minimum(9 * (3 - 0.6 * x - 0.8 * y), (2 + x) / 7)
        return side * np.where(y < -3, np.nan, modes)

    points = np.array([[5.0, 0], [-2, 1.5], [3, -4]])
    normals, distances = search._planes(state(g), side, points, 0.01)
    assert np.allclose(np.abs(normals), [[0.6, 0.8], [1, 0], [0.6, 0.8]])
    assert ((normals * points).sum(axis=1) > 0).all()
    assert distances == pytest.approx([3, 2, 5])


@either_side
def test_a_nearer_point_is_the_target_or_lies_on_the_way_to_it(side):
    g, u = state(lambda x, y: side * (3 - x) / 100), np.array([3.0, 4])

    def nearer(*target):
        return search._nearer(g, side, u, np.array(target, float), 0.01)

    assert nearer(3, 1).tolist() == [3, 1]
    assert nearer(3.005, 1).tolist() == [3.005, 1]
    assert nearer(3.01, 1) == pytest.approx([3, 3 / 3.01], abs=2e-4)
    assert nearer(2.99, 1) == pytest.approx([3, 3 / 2.99], abs=2e-4)
    assert nearer(3, -12) == pytest.approx([3, 0], abs=2e-4)  # a quarter of the way
    assert nearer(3, 5) is None


@pytest.mark.parametrize(
    ("u", "target", "leads"),
    [
        ((3, 1), (3, 0.29), True),
        ((3, 1), (3, 0.31), False),
        ((3, 1), (2.96, 0), True),
        ((3, 1), (2.94, 0), False),
        ((2.9, 0), (3, 0.01), False),
    ],
)
def test_a_step_leads_to_a_known_point_unless_it_promises_a_nearer_one(u, target, leads):
    u, target = np.array(u), np.array(target)
    assert search._leads_to(smooth(lambda x, y: 3 - x), u, target) == leads
    assert not search._leads_to(corner(3, 0), u, target)


@either_side
def test_a_slide_ends_at_the_design_point_or_at_a_known_one(side):
    g, u = state(lambda x, y: side * (3 - x + 0.1 * y * y)), np.array([3.4, 2])
    found = search._slide(g, side, u, rays([-20])[0], STEP, 100, [])
    assert found.smooth and found.settled and len(found.path) < 8
    assert (*found.u, found.beta) == pytest.approx((3, 0, 3 * side), abs=1e-6)
    assert found.values == pytest.approx(np.zeros(len(found.path)), abs=1e-3)
    assert search._slide(g, side, u, rays([-20])[0], STEP, 100, [found]) is None


@either_side
def test_a_slide_that_is_cut_short_is_put_back_on_the_surface_and_marked(side):
    g = state(lambda x, y: side * (3 - x))
    for x in (2.9, 3.1):
        found = search._slide(g, side, np.array([x, x]), rays([0])[0], STEP, 0, [])
        assert (*found.u, found.beta) == pytest.approx((3, 3, side * math.sqrt(18)), abs=1e-4)
        assert not found.smooth and not found.settled


def test_of_two_versions_of_a_point_the_nearer_is_kept_and_a_rough_one_must_be_clearly_so():
    def kept(old, new):
        found = [old]
        added = search._keep(new, found)
        assert added == any(point is new for point in found)
        return ["old" if point is old else "new" for point in found]

    def plane(beta, degrees):
        c, s = rays([degrees])[0]
        return smooth(lambda x, y: beta - c * x - s * y)

    old = plane(3, 0)
    assert kept(old, plane(3, 1.8)) == ["old"]  # 0.094 apart
    assert kept(old, plane(3, 2)) == ["new", "old"]  # 0.105 apart
    assert kept(old, plane(2.999, 0)) == ["new"]
    assert kept(old, corner(3, 0.99)) == ["old"]
    assert kept(old, corner(3, 1.01)) == ["new", "old"]
    assert kept(old, corner(2.9985, 0, settled=False)) == ["old"]
    assert kept(old, corner(2.9975, 0, settled=False)) == ["new"]


@either_side
def test_a_swarm_creeps_into_a_corner_and_settles_it(side):
    g, start = state(lambda x, y: side * np.maximum(2 - x, 3 * (2.5 - y))), np.array([3.0, 3])
    assert nonsmooth.creep(g, side, start) == pytest.approx([2, 2.5], abs=0.01)
    assert nonsmooth.creep(g, side, start, 150) == pytest.approx([2, 2.5], abs=1e-5)
    found = nonsmooth.settle(g, side, corner(3, 3, settled=False))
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
    point = corner(3, 3, settled=False)
    assert nonsmooth.settle(state(g), 1, point) is point


@pytest.mark.parametrize("n", [1, 4])
def test_the_quiet_step_is_twice_the_cube_root_of_the_noise(n):
    rng = np.random.default_rng(0)

    def step(noise):
        def g(points, probing):
            return 40 * (3 - points.sum(axis=1) / n**0.5 + rng.normal(0, noise, len(points)))

        return nonsmooth.quiet_step(g, np.ones(n))

    for noise in (1e-8, 1e-4):
        middling = np.median([step(noise) for _ in range(30)])
        assert middling == pytest.approx(2.15 * noise ** (1 / 3), rel=0.07)
    assert step(1e-11) is None and step(0.03) is None


@pytest.mark.parametrize(("gain", "taken"), [(0.0008, False), (0.0012, True)])
def test_a_nearer_point_must_gain_a_tenth_of_the_step(gain, taken):
    g = state(lambda x, y: 5 - gain - np.hypot(x, y))
    moved = search._nearer(g, 1, np.array([3.0, 4]), np.array([6.0, 0]), 0.01)
    assert (moved is not None) == taken


@pytest.mark.parametrize(("apart", "settled"), [(0.0009, True), (0.0011, False)])
def test_two_swarms_of_different_seeds_must_agree_on_a_corner(apart, settled, monkeypatch):
    seeds = set()

    def creep(g, side, u, rounds, seed):
        seeds.add(seed)
        return np.array([3.0, 4]) * (1 + 1e-9 + (len(seeds) == 1) * apart / 5)

    monkeypatch.setattr(nonsmooth, "creep", creep)
    g = state(lambda x, y: np.maximum(3 - x, 4 - y))
    assert (
        nonsmooth.settle(g, 1, corner(4, 5, settled=False)).settled == settled and len(seeds) == 2
    )


@pytest.mark.parametrize("names", ["abcde", "abcdefg"])
def test_the_search_gives_up_after_eight_fruitless_slides_and_two_a_variable(names, monkeypatch):
    slides = []
    monkeypatch.setattr(search, "_slide", lambda *arguments: slides.append(arguments))
    g = state(lambda a, **u: np.minimum(3 - a, 99 * (4 - np.hypot.reduce([*u.values()]))), names)
    result = search.survey(g)
    assert len(slides) == 9 + 2 * len(names) and result.complete and len(result.points) == 1


@either_side
@pytest.mark.parametrize(("slope", "spoilt"), [(0.4, False), (0.3, True)])
def test_a_gentler_mode_that_takes_over_beside_the_point_is_noticed(side, slope, spoilt):
    def g(x, y):  # at 4 steps short of the surface, g is (1 + 3 × slope)/4 of the plane's value
        return side * np.minimum(3 - x, 1.001 * STEP + slope * (3 - STEP - x))

    def descend():
        return iteration.descend(state(g), np.array([3.0, 0]), STEP, 100)

    if spoilt:
        with pytest.raises(ConvergenceError, match="kink beside"):
            descend()
    else:
        assert descend().beta == pytest.approx(3 * side)
