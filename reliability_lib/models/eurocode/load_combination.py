"""Loads in time: reference periods, characteristic values, and two variable loads together.

A variable load is a row of independent values, one for each interval, whose maxima are Gumbel.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from ... import checks
from ...arrays import Array
from ...probability.distributions import Distribution, distribution

_STEP = 0.04
_U = np.arange(-300, 301) * _STEP  # the trapezoid rule over a standard normal
_WEIGHTS = _STEP * np.exp(-(_U**2) / 2) / math.sqrt(2 * math.pi)


def _index_of_all(log_safe: Array) -> Array:
    """β, from the log of the chance of survival at each of the nodes `_U` (the last axis)."""
    fails = -np.expm1(log_safe) @ _WEIGHTS
    survives = np.exp(log_safe) @ _WEIGHTS
    return np.sign(fails - survives) * ndtri(np.minimum(fails, survives))  # by the nearer tail


def index_over(periods: ArrayLike, beta: float, lasting: float = 0) -> Array:
    """β over several periods, for a member with the index `beta` in one.

    The margin is normal, and the share `lasting` of its variance is drawn once for all periods.
    """
    periods = checks.numbers("periods", periods, 1, 1000, closed=True)
    beta = checks.number("beta", beta, 2, 8, closed=True)
    lasting = checks.number("lasting", lasting, 0, 1, closed=True)
    if lasting <= 0.5:  # integrate over whichever part is the smaller, since that is smooth
        each = log_ndtr((beta - math.sqrt(lasting) * _U) / math.sqrt(1 - lasting))
        return _index_of_all(periods[..., None] * each)
    worst = ndtri_exp(log_ndtr(_U) / periods[..., None])  # the largest of the periods' own parts
    return _index_of_all(log_ndtr((beta - math.sqrt(1 - lasting) * worst) / math.sqrt(lasting)))


def _gumbel(u: ArrayLike, cov: float, intervals: float = 1) -> Array:
    """The value as rare as `u` in one of the `intervals` of a life whose maximum has mean 1."""
    life = distribution("gumbel_max", 1, cov)
    return life.from_normal(np.asarray(u)) - life.scale * math.log(intervals)


def characteristic(model: Distribution, cov: float, intervals: float, fractile: float) -> float:
    """The `fractile` of Θ·Q in one interval. The life's maximum of Q has mean 1 and this `cov`."""
    intervals = checks.number("intervals", intervals, 1, closed=True)
    fractile = checks.number("fractile", fractile, 0.9, 1 - 1e-9, closed=True)
    life = distribution("gumbel_max", 1, checks.number("cov", cov, 0.1, 1, closed=True))
    if model.family != "lognormal" or model.cov > 0.5:
        raise ValueError(f"model must be lognormal with a COV of at most 0.5, not {model!r}")
    theta = model.from_normal(_U)

    def excess(value: float) -> float:
        return _WEIGHTS @ np.exp(life.logcdf(value / theta) / intervals) - fractile

    if excess(0) >= 0:
        raise ValueError(
            f"with {intervals:g} intervals the load's {fractile:g} fractile is negative"
        )
    return brentq(excess, 0, 1000 * model.mean(), xtol=1e-12)


def combination_factor(cov: float, intervals: float, leading: float, other: float) -> float:
    """ψ₀: a load's design value when it accompanies, over its design value when it leads.

    `leading` and `other` are α·β in the two parts. The leader is the maximum of the life, and the
    companion the maximum of one of its `intervals`. A companion is never taken as negative.
    """
    cov = checks.positive("cov", cov)
    intervals = checks.number("intervals", intervals, 1, closed=True)
    leading = checks.number("leading", leading, 0, 8, closed=True)
    other = checks.number("other", other, 0, leading, closed=True)
    return max(0.0, float(_gumbel(other, cov, intervals) / _gumbel(leading, cov)))


@dataclass(frozen=True)
class TwoLoads:
    """The effect share·Q₁ + (1 − share)·Q₂, where the life's maximum of each load has mean 1.

    Q₁ is constant through each of the life's `intervals`, and Q₂ counts by its largest value in
    that interval. They are independent.
    """

    share: float
    v_1: float
    v_2: float
    intervals: int

    def __post_init__(self) -> None:
        checks.probability("share", self.share)
        checks.number("v_1", self.v_1, 0, 1)
        checks.number("v_2", self.v_2, 0, 1)
        checks.whole("intervals", self.intervals, 1, 1000)

    def parts(self, u_1: ArrayLike, u_2: ArrayLike) -> tuple[Array, Array]:
        """The two effects in one interval, as rare as the standard normals `u_1` and `u_2`."""
        return (
            self.share * _gumbel(checks.numbers("u_1", u_1), self.v_1, self.intervals),
            (1 - self.share) * _gumbel(checks.numbers("u_2", u_2), self.v_2, self.intervals),
        )

    def _laws(self) -> list[Distribution]:
        """The life's maximum of each effect, the narrower first."""
        pairs = (self.share, self.v_1), (1 - self.share, self.v_2)
        return sorted((distribution("gumbel_max", *pair) for pair in pairs), key=Distribution.std)

    def exceedance(self, level: ArrayLike, rule: str = "exact") -> Array:
        """The chance that the effect passes `level` in the life, under one of three rules.

        "exact" takes the largest sum of all intervals, and "both maxima" adds the two largest
        values, whenever they come. "Turkstra" adds one load's largest to the other's value at that
        time, and reports the worse of the two choices.
        """
        checks.one_of("rule", rule, ("exact", "Turkstra", "both maxima"))
        narrow, wide = self._laws()
        count, rest = self.intervals, checks.numbers("level", level)[..., None]

        def beyond(of_narrow: float, of_wide: float) -> Array:
            """For the sum of two maxima, each over that part of the life."""
            value = narrow.from_normal(_U) + narrow.scale * math.log(of_narrow)
            passes = -np.expm1(of_wide * wide.logcdf(rest - value))
            return np.minimum(passes @ _WEIGHTS, 1)

        if rule == "both maxima":
            return beyond(1, 1)
        if rule == "Turkstra":
            return np.maximum(beyond(1, 1 / count), beyond(1 / count, 1))
        with np.errstate(divide="ignore"):
            return -np.expm1(count * np.log1p(-beyond(1 / count, 1 / count)))

    def design_value(self, index: float, rule: str = "exact") -> float:
        """The level that is passed with the probability Φ(-index)."""
        index = checks.number("index", index, 0, 6, closed=True)
        top = sum(float(law.from_normal(index + 1)) for law in self._laws())
        target = ndtr(-index)
        return brentq(lambda level: self.exceedance(level, rule) - target, -10, top, xtol=1e-10)

    def needed_factor(self, index: float) -> float:
        """The one ψ₀ for which the worse of the code's two sums is the exact design value."""
        exact = self.design_value(index)
        minor, major = sorted(float(law.from_normal(index)) for law in self._laws())
        return (exact - major) / minor
