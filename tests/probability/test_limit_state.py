import copy
import math

import numpy as np
import pytest
from references import normal, standard
from scipy import stats
from scipy.special import ndtr

from reliability_lib import crude_sampling, distribution, failure_probability, form
from reliability_lib.probability.limit_state import LimitState, random_variable, variable

XYZ = standard(*"xyz")
newer = pytest.mark.skipif(
    not hasattr(stats, "Binomial"), reason="this SciPy lacks the distribution classes of 1.16"
)


def in_place(x, y, z):
    x -= 2
    x *= -1
    return x


def branching(x, y, z):
    return 2 - x if y > 0 else 2 + x


@pytest.mark.parametrize(
    "g",
    [
        lambda x, y, z: np.min([2 - x, 2 - y]),
        lambda x, y, z: 2 - x - np.mean([y, z]),
        lambda x, y, z: 3 - np.linalg.norm([x, y]) + 0 * z,
        lambda x, y, z: np.minimum(1e-3 * (2 - x), 1.5 - np.mean([y, z])),  # hidden by the first
        lambda x, y, z: np.minimum(1e-3 * (2 - x), 4 - np.sum([y, z])),
        lambda x, y, z: 2 - x if np.all(y > -2) else 1 - x,
        lambda x, y, z: 2 - np.sort([x, y])[-1],
        lambda x, y, z: 2 - np.dot(x, y) + 0 * z,
        lambda x, y, z: 2 - math.exp(x),
        lambda x, y, z: np.array([2 - x]),
        in_place,
        branching,
    ],
)
def test_g_means_what_it_means_for_single_numbers(g):
    points = np.random.default_rng(0).standard_normal((500, 3))
    alone = np.ravel([g(*point) for point in points.tolist()])
    assert LimitState(g, XYZ)(points) == pytest.approx(alone)


def test_arrays_are_given_up_when_a_later_batch_disagrees():
    state = LimitState(lambda x: x - (np.size(x) == 50), standard("x"))
    points = np.linspace(-1, 1, 50)[:, None]
    assert state(points[:9]) == pytest.approx(points[:9, 0])
    assert state(points) == pytest.approx(points[:, 0])


@pytest.mark.parametrize("lowest", [-math.inf, -6])
def test_arrays_are_used_where_they_can_be(lowest):
    sizes = []

    def g(x, y, z):
        sizes.append(np.size(x))
        if np.any(x < lowest):
            raise ValueError("x is too low")
        return 2 - x

    crude_sampling(g, XYZ, 5000)
    assert len(sizes) < 20 and max(sizes) == 5000


def test_undefined_points_are_nan_but_a_mistake_in_g_is_raised():
    points = np.array([[4.0], [-4], [0]])
    values = LimitState(lambda x: x**0.5 + 4 / x, standard("x"))(points)
    assert values == pytest.approx([3, math.nan, math.nan], nan_ok=True)
    with pytest.raises(KeyError):
        crude_sampling(lambda x: {}[float(x)], standard("x"))
    with pytest.raises(TypeError, match="unexpected keyword"):
        form(lambda y: y, standard("x"))


def test_a_point_that_g_refuses_is_nan_only_while_probing():
    def g(x):
        assert x > 0
        return x

    state, points = LimitState(g, standard("x")), np.array([[2.0], [-2]])
    released_call = (points, True)
    for values in (state(points, probing=True), state(*released_call)):
        assert values == pytest.approx([2, math.nan], nan_ok=True)
    with pytest.raises(AssertionError):
        state(points)


def test_a_large_batch_costs_few_calls_and_a_small_one_no_more_than_its_points():
    calls = []
    state = LimitState(lambda x, k: calls.append(x) or k * x, standard("x") | {"k": 2})
    state(np.ones((1, 1)))  # the first call also tries g on arrays
    for count in (1, 2, 3, 4, 50):
        calls.clear()
        points = np.arange(1.0, count + 1)[:, None]
        assert state(points) == pytest.approx(2 * points[:, 0]) and len(calls) <= min(count, 5)


def test_points_get_their_names_and_units():
    state = LimitState(lambda a, k, b: a + k - b, {"a": normal(5, 2), "k": 1, "b": stats.expon()})
    assert state.where(np.array([1.0, 0])) == pytest.approx({"a": 7, "k": 1, "b": math.log(2)})
    assert state.side() == 1 and LimitState(lambda x: x - 1, standard("x")).side() == -1


@pytest.mark.parametrize("g", [lambda x: 2.3 - x, lambda x: 2.3 - float(x)])
def test_a_crossing_is_just_across_the_surface(g):
    found = LimitState(g, standard("x")).crossing(1, np.ones((2, 1)), np.array([[3.0], [5]]), 8)
    assert (found > 2.3).all() and (found[:, 0] < 2.3 + np.array([2, 4]) / 256).all()


def test_scipys_variables_map_to_normal_space_and_back_and_can_be_copied():
    x = copy.deepcopy(random_variable("x", stats.expon()))
    u = np.array([-9.0, 0, 9])
    assert x.from_normal(u) == pytest.approx(-stats.norm.logsf(u), rel=1e-9, abs=0)
    assert x.to_normal(x.from_normal(u)) == pytest.approx(u)


@newer
def test_scipys_newer_classes_are_variables_too():
    x = stats.Normal(mu=3, sigma=1)
    assert form(lambda x: x, {"x": x}).beta == pytest.approx(3)
    assert failure_probability(x, stats.Normal()) == pytest.approx(ndtr(-3 / math.sqrt(2)))
    assert failure_probability(0.75, stats.Uniform(a=0, b=1)) == pytest.approx(0.25)
    pair = form(lambda a, b: a + b, {"a": x, "b": x}, correlation={("a", "b"): 0.5})
    assert pair.beta == pytest.approx(6 / math.sqrt(3))
    for bad in (stats.Binomial(n=5, p=0.5), stats.Normal(mu=[0, 1]), stats.Normal):
        with pytest.raises(ValueError, match="x must be"):
            variable("x", bad)


def test_a_number_is_fixed_unless_a_distribution_is_needed():
    ours = distribution("normal", 1, 0.1)
    assert variable("x", 3) == 3.0 and random_variable("x", ours) is ours
    with pytest.raises(ValueError, match="x must be a continuous distribution, not the number 3"):
        random_variable("x", 3)
