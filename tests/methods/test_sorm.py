import math
import pickle

import numpy as np
import pytest
from references import normal_mean, standard
from scipy import stats
from scipy.special import ndtr

from reliability_lib import ConvergenceError, distribution, failure_probability, sorm

XY = standard("x", "y")
MEMBER = {"R": distribution("weibull", 300, 0.1), "S": distribution("gumbel_max", 120, 0.25)}


@pytest.mark.parametrize("sign", [1, -1])
def test_a_turned_paraboloid_has_its_own_curvatures_and_breitungs_value(sign):
    turn = stats.ortho_group.rvs(3, random_state=1)

    def g(x, y, z, k):
        a, b, c = turn @ np.array([x, y, z])
        return sign * 50 * (k - c + 0.2 * a**2 - 0.05 * b**2)

    result = sorm(g, standard(*"xyz") | {"k": 3})
    tail = ndtr(-3) / math.sqrt((1 + 3 * 0.4) * (1 - 3 * 0.1))
    assert result.curvatures == pytest.approx(sorted([-0.1 * sign, 0.4 * sign]), abs=1e-5)
    assert (result.pf if sign > 0 else 1 - result.pf) == pytest.approx(tail, rel=1e-4)
    assert (result.beta, result.form.beta) == pytest.approx((stats.norm.isf(result.pf), 3 * sign))
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize(("beta", "error"), [(2.5, 0.05), (5, 0.02), (10, 0.01)])
def test_it_approaches_the_exact_value_as_beta_grows(beta, error):
    exact = normal_mean(lambda t: ndtr(-beta - 0.2 * t * t))
    assert sorm(lambda x, y: beta - y + 0.2 * x * x, XY).pf / exact == pytest.approx(1, abs=error)


def test_one_variable_has_no_curvature():
    result = sorm(lambda x: 20 - np.exp(x), standard("x"))
    assert result.curvatures == () and result.beta == pytest.approx(math.log(20))


@pytest.mark.parametrize("digits", [6, 8, 9, 17])
def test_it_mends_most_of_forms_error_even_if_g_is_rounded(digits):
    result = sorm(lambda R, S: float(f"{R:.{digits}g}") - float(f"{S:.{digits}g}"), MEMBER)
    exact = failure_probability(*MEMBER.values())
    assert abs(result.pf - exact) < abs(result.form.pf - exact) / 4


def test_a_slight_second_mode_is_let_pass():
    assert 0.04 < ndtr(-3.85) / ndtr(-3) < 0.05 < ndtr(-3.8) / ndtr(-3)
    assert sorm(lambda x, y: min(3 - x, 3.85 - y), XY).beta == pytest.approx(3)


@pytest.mark.parametrize(
    ("g", "reason"),
    [
        (lambda x, y: min(3 - x, 3.8 - y), "there is another at 3.800"),
        (lambda x, y: 9 - x * x - y * y, "as tightly as a sphere"),
        (lambda x, y: 3 - y - 0.16 * x * x, "no paraboloid, or β is too small"),
        (lambda x, y: 2 - y + 256 * x**4, "no paraboloid"),
        (lambda x, y: 0.2 - y + x * x, "β is too small"),
        (lambda x, y: 3 - y + abs(x), "a corner"),
        (lambda x, y: min(abs(x - 2.5) - 0.01, 4.5 - y), "a thin band"),
        (lambda x, y: max(2 - x, 2.5 - y), "a corner"),
    ],
)
def test_it_raises_where_its_formula_does_not_hold(g, reason):
    with pytest.raises(ConvergenceError, match=reason):
        sorm(g, XY)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("beta", "kappa", "quartic", "holds"),
    [
        (3, -0.28, 0, True),
        (3, -0.3, 0, False),
        (1, 1, 0, True),
        (0.3, 1, 0, False),
        (3, 0, 0.04, True),
        (3, 0, 0.08, False),
    ],
)
def test_it_answers_just_where_its_formula_is_within_a_quarter(beta, kappa, quartic, holds, sign):
    def height(y):
        return beta + kappa / 2 * y**2 + quartic * y**4

    def g(x, y):
        return sign * (height(y) - x)

    formula = ndtr(-beta) / math.sqrt(1 + beta * kappa)
    ratio = formula / normal_mean(lambda y: ndtr(-height(y)))
    assert (0.8 < ratio < 1.25) == holds
    if holds:
        assert ndtr(-sign * sorm(g, XY).beta) == pytest.approx(formula, rel=1e-3)
    else:
        with pytest.raises(ConvergenceError, match="times what soundings"):
            sorm(g, XY)


def test_it_refuses_a_formula_that_is_too_low_as_well():
    def height(y):  # sharply curved at the design point, and flat on both sides of it
        return 3 + 0.1 * np.tanh(10 * y**2)

    assert ndtr(-3) / math.sqrt(1 + 3 * 2) / normal_mean(lambda y: ndtr(-height(y))) < 0.5
    with pytest.raises(ConvergenceError, match=r"gives 0\.\d+ times what soundings"):
        sorm(lambda x, y: height(y) - x, XY)


def test_many_slight_curvatures_add_up_to_a_refusal():
    """Breitung's formula gives six times the exact tail of this gamma variable."""
    variables = dict.fromkeys(map(str, range(20)), distribution("weibull", 1, 1))
    with pytest.raises(ConvergenceError, match="times what soundings"):
        sorm(lambda **x: 45 - sum(x.values()), variables)
