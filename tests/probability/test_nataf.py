import math

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr

from reliability_lib import (
    FAMILIES,
    crude_sampling,
    distribution,
    form,
    importance_sampling,
    sorm,
    subset_sampling,
)
from reliability_lib.probability.limit_state import LimitState, variable
from reliability_lib.probability.nataf import normal_correlation

WIDE = {"R": distribution("lognormal", 5, 1), "S": distribution("lognormal", 1, 1)}
NORMALS = dict.fromkeys("abc", distribution("normal", 1, 0.1))


def lognormal_beta(rho):
    """ln R - ln S is normal, and the logarithms have covariance ln(1 + ρ v_R v_S)."""
    return math.log(5) / math.sqrt(2 * math.log(2) - 2 * math.log1p(rho))


@pytest.mark.parametrize("rho", [-0.49, 0, 0.5, 0.95])
@pytest.mark.parametrize("method", [form, sorm])
def test_two_lognormals_have_their_closed_form(method, rho):
    result = method(lambda R, S: R - S, WIDE, correlation={("S", "R"): rho})
    assert result.beta == pytest.approx(lognormal_beta(rho), abs=1e-5)


@pytest.mark.parametrize("sample", [crude_sampling, importance_sampling, subset_sampling])
def test_every_sampler_takes_it(sample):
    estimate = sample(lambda R, S: R - S, WIDE, correlation={("R", "S"): 0.5}, confidence=0.999)
    assert ndtr(-lognormal_beta(0.5)) in estimate and ndtr(-lognormal_beta(0)) not in estimate


@pytest.mark.parametrize("uniform", [stats.uniform(), variable("u", stats.uniform())])
def test_two_uniforms_have_theirs(uniform):
    pair = dict.fromkeys("ab", uniform)
    matrix = normal_correlation(pair, {("a", "b"): 0.6, ("b", "a"): 0.6})
    rho = 2 * math.sin(0.6 * math.pi / 6)
    assert matrix == pytest.approx(np.array([[1, rho], [rho, 1]]))


def test_the_matrix_takes_scipys_distributions_beside_ours_and_names_what_it_cannot_take():
    mixed = WIDE | {"S": stats.lognorm(math.sqrt(math.log(2)))}  # whose COV is 1
    assert normal_correlation(mixed, {("R", "S"): 0.5})[0, 1] == pytest.approx(math.log2(1.5))
    for wrong in (2.0, "normal", stats.poisson(3)):
        with pytest.raises(ValueError, match="variable 'S' must be a continuous distribution"):
            normal_correlation(WIDE | {"S": wrong}, {("R", "S"): 0.5})


def test_samples_of_every_family_have_the_correlation_asked_for():
    variables = {family: distribution(family, 1, 0.2) for family in FAMILIES}
    asked = (-0.6) ** np.abs(np.subtract.outer(range(6), range(6)))
    pairs = {(FAMILIES[i], FAMILIES[j]): asked[i, j] for i in range(6) for j in range(i)}
    state = LimitState(lambda **x: 1, variables, pairs)
    x = state.physical(np.random.default_rng(0).standard_normal((200_000, 6)))
    assert np.corrcoef(x.T) == pytest.approx(asked, abs=0.008)
    assert x.std(axis=0) == pytest.approx([0.2] * 6, rel=0.02)


def test_alpha_ignores_the_order_of_the_variables_and_may_change_sign():
    variables = {"R": distribution("normal", 10, 0.01), "S": distribution("normal", 5, 0.2)}
    results = [
        form(lambda R, S: R - S, dict(order), correlation={("R", "S"): 0.8})
        for order in (variables.items(), reversed(variables.items()))
    ]
    # The root of [[1, 0.8], [0.8, 1]] is [[2, 1], [1, 2]] / √5, and g falls along (-0.1, 1).
    length = math.hypot(0.8, 1.9)
    for result in results:
        assert result.beta == pytest.approx(5 / math.sqrt(1.01 - 0.16))
        assert result.alpha == pytest.approx({"R": 0.8 / length, "S": 1.9 / length})
        assert result.design_point["R"] == pytest.approx(result.design_point["S"])


@pytest.mark.parametrize(
    ("variables", "correlation", "message"),
    [
        (WIDE, {("R", "S"): -0.51}, r"must be in \(-0.5, 1\), not -0.51: .* cannot reach"),
        (WIDE | NORMALS, {("R", "a"): 0.84}, r"must be in \(-0.8326, 0.8326\)"),
        (WIDE, {("R", "S"): 1}, r"must be a number in \(-1, 1\)"),
        (WIDE, {("R", "S"): -1}, r"must be a number in \(-1, 1\)"),
        (WIDE, {("R", "S"): 0.5, ("S", "R"): 0.4}, "given twice"),
        (WIDE, {("R", "R"): 0.5}, "two different random variables, from R, S"),
        (WIDE | {"k": 2}, {("R", "k"): 0.5}, "two different random variables"),
        (WIDE, {"RS": 0.5}, "must be a pair"),
        (WIDE, np.eye(2), "must map pairs"),
        (NORMALS, {("a", "b"): 0.8, ("b", "c"): 0.8}, "contradict.*not positive definite"),
        (
            dict.fromkeys("abc", WIDE["S"]),
            dict.fromkeys([("a", "b"), ("b", "c"), ("a", "c")], -0.4),
            "Nataf model cannot.*not positive definite",
        ),
        (WIDE | {"c": stats.cauchy()}, {("R", "c"): 0.1}, "'c' cannot be given a correlation"),
        (WIDE | {"c": stats.t(2)}, {("R", "c"): 0.1}, "'c' cannot be given a correlation"),
    ],
)
def test_an_impossible_correlation_is_refused_with_the_reason(variables, correlation, message):
    with pytest.raises(ValueError, match=message):
        form(lambda **x: 1, variables, correlation=correlation)
