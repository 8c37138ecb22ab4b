"""Ikeda (1955): what a safety factor says about the probability of failure.

In this paper L is the load and S the *strength*; v is a coefficient of variation, μ the
probability of failure, C the reliability index (here `beta`) and ζ0 the central safety factor,
mean strength over mean load. Load and strength are independent throughout. Section 5 and most of
section 6 are missing from the text we have, so `chart_factor`, `central_safety_factor` and
`design_safety_factor` are reconstructions.
"""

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
    """Freudenthal's probability, and the threshold that gives it."""

    probability: float
    threshold: float


def freudenthal_probability(strength: Any, load: Any) -> Product:
    """Eq. 2: the largest value over the threshold u of P(load > u) × P(strength < u)."""
    strength, load = random_variable("strength", strength), random_variable("load", load)
    scores = np.linspace(-30, 30, 121)
    grid = np.union1d(strength.from_normal(scores), load.from_normal(scores))
    grid = grid[np.isfinite(grid)]
    i = int(np.argmax(load.logsf(grid) + strength.logcdf(grid)))
    # Two points to each side, since the nearest may be the other variable's near twin of this one.
    low, high = grid[max(i - 2, 0) : i + 3][[0, -1]]

    def loss(t: float) -> float:
        u = low + t * (high - low)
        return min(-(load.logsf(u) + strength.logcdf(u)), 1e6)

    best = minimize_scalar(loss, bounds=(0, 1), method="bounded", options={"xatol": 1e-10})
    return Product(math.exp(-best.fun), float(low + best.x * (high - low)))


def _covs(v_L: float, v_S: float) -> tuple[float, float]:
    v_L, v_S = checks.non_negative("v_L", v_L), checks.non_negative("v_S", v_S)
    if v_L == v_S == 0:
        raise ValueError("v_L and v_S are both 0: at least one must be in (0, inf)")
    return v_L, v_S


def _log_spreads(v_L: float, v_S: float) -> tuple[float, float]:
    """δ_X of eq. 13, and ln(ratio of the means / ratio of the medians)."""
    load, strength = math.log1p(v_L**2), math.log1p(v_S**2)
    return math.sqrt(load + strength), (strength - load) / 2


def reliability_index(factor: ArrayLike, v_L: float, v_S: float, family: str = "normal") -> Any:
    """C for a central safety factor: eq. 11 if both are normal, eq. 13 if both are lognormal."""
    factor, (v_L, v_S) = checks.numbers("factor", factor, 0), _covs(v_L, v_S)
    if checks.one_of("family", family, ("normal", "lognormal")) == "normal":
        return (factor - 1) / np.hypot(v_L, factor * v_S)
    spread, shift = _log_spreads(v_L, v_S)
    return (np.log(factor) - shift) / spread


def chart_factor(V_L: ArrayLike, V_S: ArrayLike) -> Any:
    """The design chart: eq. 11 solved for ζ0, with V_L = C·v_L and V_S = C·v_S."""
    V_L = checks.numbers("V_L", V_L, 0, closed=True)
    V_S = checks.numbers("V_S", V_S, 0, closed=True)
    if (V_S >= 1).any():
        raise ValueError(
            f"V_S = beta × v_S must be in [0, 1), not {V_S.max():.3g}: no finite safety factor "
            "is enough, because a normal strength is negative more often than the target allows"
        )
    return (1 + np.sqrt(V_L**2 + V_S**2 - V_L**2 * V_S**2)) / (1 - V_S**2)


def central_safety_factor(v_L: float, v_S: float, beta: float, family: str = "normal") -> float:
    """ζ0 that achieves the index `beta`, when load and strength are both of `family`."""
    (v_L, v_S), beta = _covs(v_L, v_S), checks.non_negative("beta", beta)
    if checks.one_of("family", family, ("normal", "lognormal")) == "normal":
        return float(chart_factor(beta * v_L, beta * v_S))
    spread, shift = _log_spreads(v_L, v_S)
    return math.exp(beta * spread + shift)


def design_safety_factor(central: float, load_bias: float, strength_bias: float) -> float:
    """ζ_d, nominal strength over nominal load. Each bias is the nominal value over the mean."""
    ratio = checks.positive("strength_bias", strength_bias) / checks.positive(
        "load_bias", load_bias
    )
    return checks.positive("central", central) * ratio


def gram_charlier_curve(t: ArrayLike, skewness: float) -> Any:
    """Eq. 8 at the standardised value t. Unless the skewness is 0, one tail is negative."""
    t, k = checks.numbers("t", t), checks.number("skewness", skewness)
    return np.exp(-t * t / 2) / math.sqrt(2 * math.pi) * (1 + k / 6 * (t**3 - 3 * t))


def margin_skewness(factor: float, v_L: float, v_S: float, k_L: float, k_S: float) -> float:
    """k_X, the skewness of X = L - S, from the skewness of each."""
    sigma_L, v_S = _covs(v_L, v_S)
    sigma_S = checks.positive("factor", factor) * v_S
    third = checks.number("k_L", k_L) * sigma_L**3 - checks.number("k_S", k_S) * sigma_S**3
    return third / math.hypot(sigma_L, sigma_S) ** 3


def gram_charlier_probability(
    factor: float, v_L: float, v_S: float, k_L: float, k_S: float
) -> float:
    """Eq. 12, as far as its term in k_X. Raises where that is not a probability."""
    C, k_X = float(reliability_index(factor, v_L, v_S)), margin_skewness(factor, v_L, v_S, k_L, k_S)
    mu = float(ndtr(-C) + k_X / 6 * (C * C - 1) * gram_charlier_curve(C, 0))
    if not 0 <= mu <= 1:
        raise ValueError(
            f"with k_L = {k_L:g} and k_S = {k_S:g} the Gram-Charlier series leaves [0, 1] at "
            f"C = {C:.2f}, so it gives no probability: its density is negative in that tail"
        )
    return mu


def lognormal_parameters(mean: float, deviation: float) -> tuple[float, float]:
    """Table 3's x0 (the median) and σ (of log10 x), from a mean and a standard deviation."""
    spread = math.log1p(
        (checks.positive("deviation", deviation) / checks.positive("mean", mean)) ** 2
    )
    return mean * math.exp(-spread / 2), math.sqrt(spread) / math.log(10)
