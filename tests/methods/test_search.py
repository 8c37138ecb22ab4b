import math

import numpy as np
import pytest
from references import normal, standard
from scipy.special import ndtr

from reliability_lib import FAMILIES, distribution, form

XY = standard("x", "y")


def betas(result):
    return [point.beta for point in (result, *result.others)]


def series_system(seed, spread, curved):
    """2 to 4 planes or paraboloids in 2 to 10 variables, whose scales are `spread` apart."""
    rng = np.random.default_rng(seed)
    n, modes = rng.integers(2, 11), rng.integers(2, 5)
    alphas, sideways = rng.standard_normal((2, modes, n))
    if seed % 2:  # modes that share their loads point much the same way
        alphas = np.abs(alphas)
    alphas /= np.linalg.norm(alphas, axis=1, keepdims=True)
    sideways -= (sideways * alphas).sum(axis=1, keepdims=True) * alphas
    sideways /= np.linalg.norm(sideways, axis=1, keepdims=True)
    distances = rng.uniform(2, 5, modes)
    bends = curved * rng.uniform(-0.4, 2, modes) / distances
    scales = spread ** np.append([0, 1], rng.random(modes - 2))

    def g(**x):
        u = np.array(list(x.values())).T
        return (scales * (distances - u @ alphas.T + bends * (u @ sideways.T) ** 2)).min(axis=-1)

    return g, standard(*(f"x{i}" for i in range(n))), distances.min()


@pytest.mark.parametrize("count", [20, pytest.param(300, marks=pytest.mark.slow)])
@pytest.mark.parametrize(("spread", "curved"), [(1e3, False), (1e3, True), (1e7, False)])
def test_the_nearest_mode_is_found_whatever_its_scale(spread, curved, count):
    for seed in range(count):
        g, variables, exact = series_system(seed, spread, curved)
        assert form(g, variables).beta == pytest.approx(exact, abs=1e-5), seed


@pytest.mark.parametrize("count", [8, pytest.param(100, marks=pytest.mark.slow)])
def test_a_system_of_any_families_has_the_index_of_its_weakest_mode(count):
    modes = [
        lambda a, b, c, d, e: a * b - c,
        lambda a, b, c, d, e: a + e - c - d**2,
        lambda a, b, c, d, e: e - 0.9 * d * c,
    ]
    for seed in range(count):
        rng = np.random.default_rng(seed)
        means = {"a": rng.uniform(2, 3), "b": 1, "c": 1, "d": 1, "e": rng.uniform(2, 3)}
        variables = {
            name: distribution(str(rng.choice(FAMILIES)), mean, rng.uniform(0.05, 0.15))
            for name, mean in means.items()
        }
        scales = 1000 ** rng.random(3)

        def g(scales=scales, **x):
            return np.min([k * mode(**x) for k, mode in zip(scales, modes, strict=True)], axis=0)

        weakest = min(form(mode, variables).beta for mode in modes)
        assert form(g, variables).beta == pytest.approx(weakest, abs=1e-5), seed


@pytest.mark.parametrize(("load", "unit"), [(1.58, 1), (1.58, 1000), (1.4, 1e-3)])
def test_a_member_with_two_modes_in_different_units(load, unit):
    variables = {"R": normal(3, 0.3), "S": normal(load, load / 10), "M": normal(500, 40)}
    variables |= dict.fromkeys(["Q1", "Q2"], normal(160, 32))
    result = form(lambda R, S, M, Q1, Q2: min(unit * (R - S), M - Q1 - Q2), variables)
    bending, other = 180 / math.hypot(40, 32, 32), (3 - load) / math.hypot(0.3, load / 10)
    assert betas(result) == pytest.approx([bending, other][: 2 if load == 1.58 else 1])
    assert result.alpha["M"] == pytest.approx(-40 / math.hypot(40, 32, 32))


@pytest.mark.parametrize("sign", [1, -1])
def test_others_are_listed_in_order_down_to_a_thousandth(sign):
    assert ndtr(-4.65) > ndtr(-3) / 1000 > ndtr(-4.75)
    result = form(lambda x, y: sign * min(4.75 - x, 9 * (3 + x), 4.65 - y, 70 * (3.5 + y)), XY)
    assert betas(result) == pytest.approx([sign * 3, sign * 3.5, sign * 4.65])
    assert result.others[0].alpha == pytest.approx({"x": 0, "y": -sign}, abs=1e-6)
    assert result.others[0].pf == pytest.approx(ndtr(-sign * 3.5))
    assert f"other design points, which pf leaves out: β = {sign * 3.5:.3f}, " in str(result)
    assert result.complete and "and more" not in str(result)


def test_one_mode_has_no_others_and_says_nothing_of_them():
    result = form(lambda x, y: 3 - y - 0.1 * x**2 - 0.01 * x**3, XY)
    assert result.others == () and "other" not in repr(result)


def test_a_mode_behind_a_narrow_one_is_listed():
    result = form(lambda x, y: min(3 - y + 20 * x**2, 3.5 - 0.8 * y - 0.6 * x), XY)
    assert betas(result) == pytest.approx([3, 3.5])


def test_a_hidden_mode_with_a_saddle_gives_both_its_points():
    result = form(lambda x, y: min(4 + y, 1000 * (5 - y - 0.5 * x**2)), XY)
    assert betas(result) == pytest.approx([3, 3, 4])


def test_a_list_that_is_cut_short_says_so():
    angles = np.arange(20) * np.pi / 10
    result = form(lambda x, y: (4 - x * np.cos(angles) - y * np.sin(angles)).min(), XY)
    assert 4 < len(betas(result)) < 20 and betas(result) == pytest.approx([4] * len(betas(result)))
    assert not result.complete and "and more" in str(result)


def test_a_hidden_corner_is_found_and_marked():
    def g(x, y, limit):
        return min(50 * max(2 - x, 3 * (2.5 - y)), limit + x)

    result = form(g, XY | {"limit": 3.3})
    assert betas(result) == pytest.approx([math.hypot(2, 2.5), 3.3], abs=1e-3)
    assert result.alpha["x"] / result.alpha["y"] == pytest.approx(0.8, abs=1e-3)
    assert not result.smooth
    result = form(g, XY | {"limit": 3})
    assert betas(result) == pytest.approx([3, math.hypot(2, 2.5)], abs=0.02)
    assert result.smooth and not result.others[0].smooth
    assert "about 3.2" in str(result) and "a corner" in str(result.others[0])


@pytest.mark.parametrize("sign", [1, -1])
def test_a_corner_that_the_iteration_settles_on_comes_with_a_warning(sign):
    result = form(lambda x, y: sign * max(2 - x, 2.5 - y), XY)
    assert betas(result) == pytest.approx([sign * math.hypot(2, 2.5)], abs=1e-3)
    assert not result.smooth and "pf may be far out" in str(result)


def test_a_parallel_system_of_five_in_eight_variables():
    result = form(
        lambda **x: np.max([k * (1.5 - x[str(k)]) for k in range(1, 6)], axis=0),
        standard(*"12345678"),
    )
    assert result.beta == pytest.approx(1.5 * math.sqrt(5), abs=1e-3) and not result.smooth


def test_g_may_refuse_points_that_are_only_looked_at():
    def g(x, y):
        assert x > -3.5
        return 3 - x

    assert form(g, XY).beta == pytest.approx(3)


@pytest.mark.parametrize("deviation", [0.1, 1, 3])
def test_a_ring_of_design_points_has_its_distance_and_a_warning(deviation):
    result = form(lambda R, x, y: R - np.hypot(x, y), XY | {"R": normal(5, deviation)})
    assert result.beta == pytest.approx(5 / math.hypot(1, deviation), abs=1e-5)
    assert result.smooth and not result.flat


@pytest.mark.parametrize(("bend", "flat"), [(0.1, False), (0.12, True), (8.9, True), (9.1, False)])
def test_curvature_that_changes_pf_threefold_is_warned_of(bend, flat):
    result = form(lambda x, y: 3 - y + (bend - 1) / 6 * x**2, XY)
    assert result.flat == flat == ("strongly curved" not in str(result))
