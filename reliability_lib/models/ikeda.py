"""Ikeda (1955): what a safety factor says about the probability of failure.

In this paper L is the load and S the *strength*, and v is a coefficient of variation (COV), the
standard deviation over the mean. μ is the probability of failure, C the reliability index (here
`beta`) and ζ0 the central safety factor, mean strength over mean load. Load and strength are
independent throughout. Section 5 and most of section 6 are missing from the text we have, so
`chart_factor`, `central_safety_factor` and `design_safety_factor` are reconstructions.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar
from scipy.special import ndtr

from .. import checks
from ..probability.limit_state import random_variable


@dataclass(frozen=True)
class Product:
    """The result of `freudenthal_probability`.

    Attributes
    ----------
    probability : float
        The largest value of P(load > u) × P(strength < u) over all thresholds u.
    threshold : float
        The u that gives it, in the units of the load and the strength.

    Examples
    --------
    Two normal variables with the same standard deviation have their threshold halfway between
    their means.

    >>> from scipy import stats
    >>> from reliability_lib import ikeda
    >>> product = ikeda.freudenthal_probability(stats.norm(300, 25), stats.norm(200, 25))
    >>> print(f"{product.threshold:.1f}")
    250.0
    >>> print(f"{product.probability:.2e} {stats.norm.sf(2) ** 2:.2e}")
    5.18e-04 5.18e-04
    """

    probability: float
    threshold: float


def freudenthal_probability(strength: Any, load: Any) -> Product:
    """Freudenthal's measure of failure: the chance of a large load times that of a low strength.

    It is P(load > u) × P(strength < u), at the threshold u that makes this product largest
    (Ikeda's eq. 2). The product counts only some of the ways in which the load can exceed the
    strength, so it errs on the unsafe side. For a design, use `failure_probability`.

    Parameters
    ----------
    strength, load : distribution
        Independent variables in the same units, from `distribution` or continuous ones from
        `scipy.stats`.

    Returns
    -------
    Product
        The `probability`, and the `threshold` that gives it.

    Raises
    ------
    ValueError
        If either argument is a fixed number, or is not a continuous distribution.

    Examples
    --------
    For this member the product is about a quarter of the true probability.

    >>> from reliability_lib import distribution, failure_probability, ikeda
    >>> strength, load = distribution("normal", 1.5, 0.1), distribution("normal", 1, 0.2)
    >>> print(f"{ikeda.freudenthal_probability(strength, load).probability:.3f}")
    0.006
    >>> print(f"{failure_probability(strength, load):.3f}")
    0.023
    """
    strength, load = random_variable("strength", strength), random_variable("load", load)
    # Find the best of a grid that covers both variables far into their tails, and then refine it.
    scores = np.linspace(-30, 30, 121)
    grid = np.union1d(strength.from_normal(scores), load.from_normal(scores))
    grid = grid[np.isfinite(grid)]
    i = int(np.argmax(load.logsf(grid) + strength.logcdf(grid)))
    # The two variables can put grid points almost on top of each other, so one neighbour on each
    # side might not bracket the maximum. Two always include a neighbour from the same variable.
    low, high = grid[max(i - 2, 0) : i + 3][[0, -1]]

    def loss(t: float) -> float:
        u = low + t * (high - low)
        return min(-(load.logsf(u) + strength.logcdf(u)), 1e6)  # finite where the product is 0

    best = minimize_scalar(loss, bounds=(0, 1), method="bounded", options={"xatol": 1e-10})
    return Product(math.exp(-best.fun), float(low + best.x * (high - low)))


def _covs(v_L: float, v_S: float) -> tuple[float, float]:
    v_L, v_S = checks.non_negative("v_L", v_L), checks.non_negative("v_S", v_S)
    if v_L == v_S == 0:
        raise ValueError("v_L and v_S are both 0: at least one must be in (0, inf)")
    return v_L, v_S


def _log_spreads(v_L: float, v_S: float) -> tuple[float, float]:
    """The deviation of ln(S/L) for two lognormals, and how far its mean is below ln ζ0."""
    load, strength = math.log1p(v_L**2), math.log1p(v_S**2)
    return math.sqrt(load + strength), (strength - load) / 2


def reliability_index(factor: ArrayLike, v_L: float, v_S: float, family: str = "normal") -> Any:
    """The reliability index that a central safety factor achieves.

    The index is Ikeda's C and today's β, and the probability of failure is exactly Φ(−C). If load
    and strength are both normal (his eq. 11)::

        C = (factor - 1) / sqrt(v_L**2 + (factor * v_S)**2)

    If both are lognormal, C is the mean of ln(strength / load) over its standard deviation
    (his eq. 13). Load and strength are independent.

    Parameters
    ----------
    factor : float or array_like
        The central safety factor ζ0, mean strength over mean load. Above 0.
    v_L, v_S : float
        The coefficients of variation of the load and of the strength. Each is 0 or more, and they
        are not both 0.
    family : {"normal", "lognormal"}, optional
        The family of both variables.

    Returns
    -------
    float or ndarray
        The index, in the shape of `factor`. It is negative if failure is likelier than not.

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Examples
    --------
    The same factor of 2 makes a uniform material far safer than a variable one.

    >>> from reliability_lib import ikeda
    >>> print(f"{ikeda.reliability_index(2, v_L=0.2, v_S=0.07):.2f}")
    4.10
    >>> print(f"{ikeda.reliability_index(2, v_L=0.2, v_S=0.3):.2f}")
    1.58

    The index agrees with the failure integral.

    >>> from scipy.special import ndtr
    >>> from reliability_lib import distribution, failure_probability
    >>> index = ikeda.reliability_index(2, 0.2, 0.3, "lognormal")
    >>> pair = distribution("lognormal", 2, 0.3), distribution("lognormal", 1, 0.2)
    >>> print(f"{ndtr(-index):.3f} {failure_probability(*pair):.3f}")
    0.029 0.029
    """
    factor, (v_L, v_S) = checks.numbers("factor", factor, 0), _covs(v_L, v_S)
    if checks.one_of("family", family, ("normal", "lognormal")) == "normal":
        return (factor - 1) / np.hypot(v_L, factor * v_S)
    spread, shift = _log_spreads(v_L, v_S)
    return (np.log(factor) - shift) / spread


def chart_factor(V_L: ArrayLike, V_S: ArrayLike) -> Any:
    """The central safety factor ζ0 for a normal load and strength, as a design chart gives it.

    The chart's axes are V_L = C·v_L and V_S = C·v_S, where C is the target index. The formula is
    that of `reliability_index` (eq. 11), solved for ζ0. No factor is enough once V_S reaches 1,
    which lesson 1 calls the wall, and `ValueError` is raised.
    """
    V_L = checks.numbers("V_L", V_L, 0, closed=True)
    V_S = checks.numbers("V_S", V_S, 0, closed=True)
    if (V_S >= 1).any():
        raise ValueError(
            f"V_S = beta × v_S must be in [0, 1), not {V_S.max():.3g}: no finite safety factor "
            "is enough, because a normal strength is negative more often than the target allows"
        )
    return (1 + np.sqrt(V_L**2 + V_S**2 - V_L**2 * V_S**2)) / (1 - V_S**2)


def central_safety_factor(v_L: float, v_S: float, beta: float, family: str = "normal") -> float:
    """The ratio of mean strength to mean load that achieves a target reliability index.

    This is Ikeda's ζ0, and the inverse of `reliability_index`. Load and strength are independent.
    The section of the paper that derives it is lost, so the formula is a reconstruction.

    Parameters
    ----------
    v_L, v_S : float
        The coefficients of variation of the load and of the strength. Each is 0 or more, and they
        are not both 0.
    beta : float
        The target index, Ikeda's C, for a probability of failure of Φ(−beta). It is 0 or more.
    family : {"normal", "lognormal"}, optional
        The family of both variables.

    Returns
    -------
    float
        The central safety factor.

    Raises
    ------
    ValueError
        If an argument is outside its range, or if the family is normal and `beta * v_S` is 1 or
        more. No factor is then enough, because the chance of a negative strength alone uses up
        the target.

    Examples
    --------
    This is the paper's example, for which Ikeda read 2.25 from a chart.

    >>> from reliability_lib import ikeda
    >>> factor = ikeda.central_safety_factor(v_L=0.2, v_S=0.1, beta=4.2)
    >>> print(f"{factor:.2f}")
    2.27
    >>> print(f"{ikeda.reliability_index(factor, 0.2, 0.1):.2f}")
    4.20

    A timber with a coefficient of variation of 0.3 has a factor only if it is taken as lognormal.

    >>> print(f"{ikeda.central_safety_factor(0.2, 0.3, 4.2, 'lognormal'):.1f}")
    4.5
    """
    (v_L, v_S), beta = _covs(v_L, v_S), checks.non_negative("beta", beta)
    if checks.one_of("family", family, ("normal", "lognormal")) == "normal":
        return float(chart_factor(beta * v_L, beta * v_S))
    spread, shift = _log_spreads(v_L, v_S)
    return math.exp(beta * spread + shift)


def design_safety_factor(central: float, load_bias: float, strength_bias: float) -> float:
    """The design safety factor ζ_d, which is nominal strength over nominal load.

    `central` is mean strength over mean load. Each bias is a nominal value over its mean.
    """
    ratio = checks.positive("strength_bias", strength_bias) / checks.positive(
        "load_bias", load_bias
    )
    return checks.positive("central", central) * ratio


def gram_charlier_curve(t: ArrayLike, skewness: float) -> Any:
    """The standard normal density, bent to have this `skewness`, at `t` deviations from the mean.

    This is the Gram-Charlier series as far as its term in the skewness (eq. 8). Unless the
    skewness is 0, the curve is negative in one tail, so it is not a true density.
    """
    t, k = checks.numbers("t", t), checks.number("skewness", skewness)
    return np.exp(-t * t / 2) / math.sqrt(2 * math.pi) * (1 + k / 6 * (t**3 - 3 * t))


def margin_skewness(factor: float, v_L: float, v_S: float, k_L: float, k_S: float) -> float:
    """The skewness of load minus strength (the paper's k_X), from their skewnesses k_L and k_S.

    `factor` is mean strength over mean load.
    """
    sigma_L, v_S = _covs(v_L, v_S)
    sigma_S = checks.positive("factor", factor) * v_S
    third = checks.number("k_L", k_L) * sigma_L**3 - checks.number("k_S", k_S) * sigma_S**3
    return third / math.hypot(sigma_L, sigma_S) ** 3


def gram_charlier_probability(
    factor: float, v_L: float, v_S: float, k_L: float, k_S: float
) -> float:
    """An approximate probability of failure when the load and the strength are skewed.

    It is the probability for normal variables, plus the first correction of the Gram-Charlier
    series (Ikeda's eq. 12)::

        Φ(−C) + k_X / 6 * (C**2 - 1) * φ(C)

    C is the `reliability_index` for normal variables, k_X is the skewness of load minus strength,
    and φ is the standard normal density. Load and strength are independent. The series suits a
    mild skewness and a weak member. Further into the tail it can be several times too low, or
    negative.

    Parameters
    ----------
    factor : float
        The central safety factor, mean strength over mean load. Above 0.
    v_L, v_S : float
        The coefficients of variation of the load and of the strength. Each is 0 or more, and they
        are not both 0.
    k_L, k_S : float
        The skewnesses of the load and of the strength, positive for a long upper tail.

    Returns
    -------
    float
        The probability that the load exceeds the strength.

    Raises
    ------
    ValueError
        If an argument is outside its range, or the series gives a value outside [0, 1].

    Examples
    --------
    With no skewness this member has C = 2, and the answer is Φ(−2). A load with a long upper tail
    makes failure likelier.

    >>> from reliability_lib import ikeda
    >>> print(f"{ikeda.gram_charlier_probability(1.5, 0.2, 0.1, k_L=0, k_S=0):.3f}")
    0.023
    >>> print(f"{ikeda.gram_charlier_probability(1.5, 0.2, 0.1, k_L=0.5, k_S=0):.3f}")
    0.030

    On a safer member, even a slight skewness can break the series.

    >>> ikeda.gram_charlier_probability(2.5, 0.2, 0.1, k_L=0, k_S=0.19)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    ValueError: ... it gives no probability: its density is negative in that tail
    """
    C, k_X = float(reliability_index(factor, v_L, v_S)), margin_skewness(factor, v_L, v_S, k_L, k_S)
    mu = float(ndtr(-C) + k_X / 6 * (C * C - 1) * gram_charlier_curve(C, 0))
    if not 0 <= mu <= 1:
        raise ValueError(
            f"with k_L = {k_L:g} and k_S = {k_S:g} the Gram-Charlier series leaves [0, 1] at "
            f"C = {C:.2f}, so it gives no probability: its density is negative in that tail"
        )
    return mu


def lognormal_parameters(mean: float, deviation: float) -> tuple[float, float]:
    """The median of a lognormal variable, and the standard deviation of its logarithm to base 10.

    They are the x0 and σ of Ikeda's table 3. `mean` and `deviation` are the variable's own.
    """
    spread = math.log1p(
        (checks.positive("deviation", deviation) / checks.positive("mean", mean)) ** 2
    )
    return mean * math.exp(-spread / 2), math.sqrt(spread) / math.log(10)
