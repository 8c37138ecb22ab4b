"""Loads in time: reference periods, characteristic values, and two variable loads together.

A structure's life is divided into equal intervals. A variable load takes an independent Gumbel
value in each, so its largest value in the life is Gumbel too, with the same scale.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from ... import checks
from ...arrays import Array
from ...probability.distributions import Distribution, distribution

# The nodes and the weights of the trapezoid rule, for a mean over a standard normal variable.
_STEP = 0.04
_U = np.arange(-300, 301) * _STEP
_WEIGHTS = _STEP * np.exp(-(_U**2) / 2) / math.sqrt(2 * math.pi)


def _index_of_all(log_safe: Array) -> Array:
    """The reliability index, from the chance of survival given each value of a normal variable.

    `log_safe` holds the logarithms of those chances, with the nodes `_U` along its last axis.
    """
    fails = -np.expm1(log_safe) @ _WEIGHTS
    survives = np.exp(log_safe) @ _WEIGHTS
    # The smaller of the two probabilities is the one that keeps its digits.
    return np.sign(fails - survives) * ndtri(np.minimum(fails, survives))


def index_over(periods: ArrayLike, beta: float, lasting: float = 0) -> Array:
    """Convert the reliability index for one period into the index for several.

    The margin is normal. A share of its variance, such as the strength's, is drawn once and lasts.
    The rest, such as the wind's, is drawn afresh in each period. If nothing lasts, the periods are
    independent, and the chance of surviving n of them is Φ(β)ⁿ. If everything lasts, the index does
    not change.

    Parameters
    ----------
    periods : array_like
        The number of periods, such as years, from 1 to 1000.
    beta : float
        The reliability index for one period, from 2 to 8.
    lasting : float, optional
        The share of the margin's variance that is drawn once, from 0 to 1.

    Returns
    -------
    float or ndarray
        The index for surviving all the periods, in the shape of `periods`.

    Raises
    ------
    ValueError
        If an argument is out of its range.

    Examples
    --------
    With independent years, EN 1990's 4.7 for one year is about its 3.8 for fifty.

    >>> from scipy.special import ndtr, ndtri
    >>> from reliability_lib.models.eurocode.load_combination import index_over
    >>> print(f"{index_over(50, 4.7):.3f}, {ndtri(ndtr(4.7) ** 50):.3f}")
    3.826, 3.826

    A member whose uncertainty is mostly in its strength loses less.

    >>> print(f"{index_over(50, 4.7, lasting=0.9):.2f}")
    4.15
    """
    periods = checks.numbers("periods", periods, 1, 1000, closed=True)
    beta = checks.number("beta", beta, 2, 8, closed=True)
    lasting = checks.number("lasting", lasting, 0, 1, closed=True)
    # Integrate over the part of the margin with the smaller variance, the lasting or the fresh. The
    # chance of survival changes smoothly with that one, where with the other it is almost a step.
    if lasting <= 0.5:
        each = log_ndtr((beta - math.sqrt(lasting) * _U) / math.sqrt(1 - lasting))
        return _index_of_all(periods[..., None] * each)
    worst = ndtri_exp(log_ndtr(_U) / periods[..., None])  # the worst of the periods' fresh parts
    return _index_of_all(log_ndtr((beta - math.sqrt(1 - lasting) * worst) / math.sqrt(lasting)))


def _gumbel(u: ArrayLike, cov: float, intervals: float = 1) -> Array:
    """The value of one interval's load that is as rare as the standard normal `u`.

    The life has this many `intervals`, and its largest load has a mean of 1 and this `cov`.
    """
    life = distribution("gumbel_max", 1, cov)
    return life.from_normal(np.asarray(u)) - life.scale * math.log(intervals)


def characteristic(model: Distribution, cov: float, intervals: float, fractile: float) -> float:
    """A variable load's characteristic value: the `fractile` of Θ·Q in one interval.

    `model` is the distribution of the model uncertainty Θ. The life has this many `intervals`, and
    the largest Q in it has a mean of 1 and this `cov`. For the wind that is exceeded in one year
    out of 50, `intervals` is 50 and `fractile` is 0.98.
    """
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
    """Find the combination factor ψ₀ of a variable load.

    ψ₀ is the load's design value when it accompanies another load, over its design value when it
    leads. When it leads, it is the largest of the whole life, which is Gumbel. When it accompanies,
    it is the largest of one interval, and at a less extreme fractile. With F the distribution
    function of the life's maximum, and N intervals::

        ψ₀ = F⁻¹(Φ(other)ᴺ) / F⁻¹(Φ(leading))

    The load's model uncertainty is left out.

    Parameters
    ----------
    cov : float
        The COV of the load's largest value in the life. It is positive.
    intervals : float
        The number of independent intervals in the life, at least 1.
    leading : float
        The load's α·β when it leads, from 0 to 8. EN 1990 takes 0.7·β.
    other : float
        Its α·β when it accompanies, from 0 to `leading`. EN 1990 takes 0.28·β.

    Returns
    -------
    float
        The factor ψ₀. It is 0 if the accompanying value would be negative.

    Raises
    ------
    ValueError
        If an argument is out of its range.

    Examples
    --------
    >>> from scipy.special import ndtr
    >>> from reliability_lib import distribution
    >>> from reliability_lib.models.eurocode.load_combination import combination_factor
    >>> psi_0 = combination_factor(0.18, intervals=5, leading=0.7 * 3.8, other=0.28 * 3.8)
    >>> life = distribution("gumbel_max", 1, 0.18)
    >>> by_hand = life.ppf(ndtr(0.28 * 3.8) ** 5) / life.ppf(ndtr(0.7 * 3.8))
    >>> print(f"{psi_0:.2f}, {by_hand:.2f}")
    0.56, 0.56
    """
    cov = checks.positive("cov", cov)
    intervals = checks.number("intervals", intervals, 1, closed=True)
    leading = checks.number("leading", leading, 0, 8, closed=True)
    other = checks.number("other", other, 0, leading, closed=True)
    return max(0.0, float(_gumbel(other, cov, intervals) / _gumbel(leading, cov)))


@dataclass(frozen=True)
class TwoLoads:
    """The combined effect of two variable loads over a structure's life.

    The effect is `share·Q₁ + (1 − share)·Q₂`. The life is divided into equal intervals. The slower
    load Q₁ is constant through each, and Q₂ counts by its largest value in each. The loads and the
    intervals are independent, which is the model of Ferry Borges and Castanheta. Each load's
    largest value in the life is Gumbel, with a mean of 1.

    There are three rules for the largest effect in the life:

    - "exact" takes the largest sum of any interval.
    - "both maxima" adds the two loads' largest values, whenever they come. It can only be too high.
    - "Turkstra" adds one load's largest value to the other's value at that time, and takes the
      worse of the two choices. It can only be too low.

    Parameters
    ----------
    share : float
        The slower load's share of the effect, in (0, 1).
    v_1, v_2 : float
        The COV of each load's largest value in the life, in (0, 1).
    intervals : int
        The number of intervals in the life, from 1 to 1000.

    Raises
    ------
    ValueError
        If an argument, here or of a method, is out of its range.

    Examples
    --------
    A floor load that changes ten times in a life acts with the wind. Turkstra's rule is a little
    low, and adding both maxima is about a tenth too high.

    >>> from reliability_lib.models.eurocode.load_combination import TwoLoads
    >>> both = TwoLoads(share=0.4, v_1=0.26, v_2=0.14, intervals=10)
    >>> for rule in ("Turkstra", "exact", "both maxima"):
    ...     print(f"{rule}: {both.design_value(0.7 * 3.8, rule):.2f}")
    Turkstra: 1.32
    exact: 1.33
    both maxima: 1.47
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
        """Turn standard normal values into the two loads' effects in one interval.

        Parameters
        ----------
        u_1, u_2 : array_like
            Standard normal values, for the slower load and for the other.

        Returns
        -------
        first, second : ndarray
            `share·Q₁` and `(1 − share)·Q₂`, as rare as `u_1` and `u_2`. Their sum is the effect.
        """
        return (
            self.share * _gumbel(checks.numbers("u_1", u_1), self.v_1, self.intervals),
            (1 - self.share) * _gumbel(checks.numbers("u_2", u_2), self.v_2, self.intervals),
        )

    def _laws(self) -> list[Distribution]:
        """The distribution of each load's largest effect in the life, the narrower first."""
        pairs = (self.share, self.v_1), (1 - self.share, self.v_2)
        return sorted((distribution("gumbel_max", *pair) for pair in pairs), key=Distribution.std)

    def exceedance(self, level: ArrayLike, rule: str = "exact") -> Array:
        """Find the probability that the effect passes a level at some time in the life.

        Parameters
        ----------
        level : array_like
            Levels of the effect.
        rule : {"exact", "Turkstra", "both maxima"}, optional
            How the two loads are combined, as the class describes.

        Returns
        -------
        float or ndarray
            The probability for each level.
        """
        checks.one_of("rule", rule, ("exact", "Turkstra", "both maxima"))
        narrow, wide = self._laws()
        count, rest = self.intervals, checks.numbers("level", level)[..., None]

        def beyond(of_narrow: float, of_wide: float) -> Array:
            """The chance that two maxima, over these shares of the life, add up to over `level`."""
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
        """Find the level that the effect passes in the life with the probability Φ(−index).

        Parameters
        ----------
        index : float
            The load effect's α·β, from 0 to 6. EN 1990 takes 0.7·β.
        rule : {"exact", "Turkstra", "both maxima"}, optional
            How the two loads are combined, as the class describes.

        Returns
        -------
        float
            The design value of the effect.
        """
        index = checks.number("index", index, 0, 6, closed=True)
        top = sum(float(law.from_normal(index + 1)) for law in self._laws())
        target = ndtr(-index)
        return brentq(lambda level: self.exceedance(level, rule) - target, -10, top, xtol=1e-10)

    def needed_factor(self, index: float) -> float:
        """Find the combination factor ψ₀ with which a code would give the exact design value.

        A code adds one load's design value to ψ₀ times the other's, and takes the worse of the two
        choices. Here the same ψ₀ serves both loads.

        Parameters
        ----------
        index : float
            The load effect's α·β, from 0 to 6.

        Returns
        -------
        float
            The factor ψ₀.
        """
        exact = self.design_value(index)
        minor, major = sorted(float(law.from_normal(index)) for law in self._laws())
        return (exact - major) / minor
