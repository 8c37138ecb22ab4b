"""The failure integral P(load > strength), for independent strength and load.

Write the load as x(u), a function of a standard normal u. Then

    P = ∫ φ(u) F_strength(x(u)) du,

which is Ikeda's eq. 4 and Komatsu's eq. 3 with u as the variable of integration. However long the
load's tail is, φ(u) then confines the integrand to a few dozen units of u.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from .. import checks
from ..arrays import Array
from ..errors import ConvergenceError
from ..probability.distributions import Distribution
from ..probability.limit_state import Frozen, Random, variable

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
# Both tolerances are relative, and leave room under the 1e-6 that is promised.
_TOLERANCE = 1e-9  # for the adaptive rule
_GRID_TOLERANCE = 1e-7  # for the even grid of `failure_curve`
_MOST_PANELS = 20_000  # an integrand that keeps this many unsettled is taken for noise


def _phi(u: Array) -> Array:
    return np.exp(-0.5 * u * u) / math.sqrt(2 * math.pi)


def _adaptive(integrand: Callable[[Array], Array], edges: Array) -> float:
    """Integrate from the first of `edges` to the last, by Gauss-Legendre on each panel between.

    A panel is halved again and again, until its two halves agree with the whole.
    """

    def gauss(left: Array, right: Array) -> Array:
        half = (right - left) / 2
        return half * (integrand((left + half)[:, None] + half[:, None] * _NODES) @ _WEIGHTS)

    left, right = edges[:-1], edges[1:]
    whole, settled = gauss(left, right), 0.0
    while 0 < left.size < _MOST_PANELS and np.isfinite(whole).all():
        middle = (left + right) / 2
        left, right = np.concatenate([left, middle]), np.concatenate([middle, right])
        halves = gauss(left, right)
        error = np.abs(halves.reshape(2, -1).sum(axis=0) - whole)
        done = np.tile(error <= _TOLERANCE / 10 * (settled + halves.sum()), 2)
        settled += halves[done].sum()
        left, right, whole = left[~done], right[~done], halves[~done]
    if left.size:
        raise ConvergenceError(
            "the failure integral did not converge: a distribution returns NaN or noise in its tail"
        )
    return float(settled)


def _trusted_reach(load: Random, reach: int) -> int:
    """Return the highest whole u, up to `reach`, as far as which the load's quantiles are right.

    Some SciPy families find the upper tail from 1 - q, which is noise below about 1e-12.
    """
    if not isinstance(load, Frozen) or math.isfinite(load.support()[1]):
        return reach
    u = np.arange(1.0, reach + 1)
    wrong = np.flatnonzero(~(np.abs(load.to_normal(load.from_normal(u)) - u) < 1e-6))
    return int(wrong[0]) if wrong.size else reach


def _integrate(strength: Random, load: Random, scale: float = 1.0) -> float:
    """Return P(load > scale × strength) for two random variables.

    A short range of u is tried first, and a long one if the tail that was left out could matter.
    """
    for reach in (13, 37):  # Φ(-13) is 6e-39; Φ(-37) is near the smallest float
        top = _trusted_reach(load, reach)
        # Panels end at each whole u of either variable, so a narrow one cannot be stepped over.
        grid = np.arange(-reach, reach + 1.0)
        marks = scale * strength.from_normal(grid)
        edges = np.concatenate([grid, load.to_normal(marks[np.isfinite(marks)])])
        edges = np.unique(np.clip(edges[~np.isnan(edges)], -reach, top))
        total = _adaptive(lambda u: _phi(u) * strength.cdf(load.from_normal(u) / scale), edges)
        if ndtr(-top) <= 100 * _TOLERANCE * total:
            break
        if top < reach:
            return _with_far_tail(total, strength, load, scale, top)
    return min(total, 1.0)


def _with_far_tail(total: float, strength: Random, load: Random, scale: float, top: int) -> float:
    """Return `total` plus the part beyond u = `top`, which is found from the load's density."""
    start = float(load.from_normal(top))
    width = start - float(load.from_normal(top - 1))
    edges = start + width * np.expm1(np.arange(0, 100, 0.1))  # ever wider, to cover a heavy tail
    marks = scale * strength.from_normal(np.arange(-13.0, 14))
    edges = np.union1d(edges, marks[(marks > start) & (marks < edges[-1])])
    return total + _adaptive(lambda x: load.pdf(x) * strength.cdf(x / scale), edges)


def _scaled(strength: Random | float, load: Random | float, scale: float) -> float:
    """Return P(load > scale × strength), where either or both may be a fixed number."""
    if isinstance(strength, float):
        limit = scale * strength
        return float(load > limit if isinstance(load, float) else load.sf(limit))
    if isinstance(load, float):
        return float(strength.cdf(load / scale))
    return _integrate(strength, load, scale)


def failure_probability(strength: Any, load: Any) -> float:
    """Return the probability that the load exceeds the strength, by numerical integration.

    The relative error is under 1e-6. A probability below about 1e-290 loses digits, and a still
    smaller one comes out as 0.

    Parameters
    ----------
    strength, load : distribution or float
        Two independent variables in the same unit. Each is a continuous distribution, ours or
        SciPy's, or a fixed number.

    Returns
    -------
    float
        P(load > strength).

    Raises
    ------
    ValueError
        If an argument is neither a continuous distribution nor a finite number.
    ConvergenceError
        If a distribution returns NaN or noise, so that the integral does not converge.

    Examples
    --------
    For two normal variables the closed form is Φ(-β). Here β is (300 - 150) / √(30² + 40²) = 3.

    >>> from scipy import stats
    >>> from reliability_lib import distribution, failure_probability
    >>> R = distribution("normal", mean=300, cov=0.1)
    >>> print(f"{failure_probability(R, stats.norm(150, 40)):.3e} = {stats.norm.cdf(-3):.3e}")
    1.350e-03 = 1.350e-03

    A fixed load three standard deviations below the mean strength is just as dangerous.

    >>> print(f"{failure_probability(R, 210):.3e}")
    1.350e-03
    """
    return _scaled(variable("strength", strength), variable("load", load), 1.0)


def _trapezoid(strength: Distribution, load: Distribution, scales: Array, high: float) -> Array:
    """Return the probability for all `scales` at once, from one even grid of u up to `high`.

    A scale that the grid cannot settle gets NaN. On a smooth bell-shaped integrand the trapezoid
    rule doubles its digits when the step is halved. The grid follows the narrower variable, along
    which the other changes slowly.
    """
    along_load = load.cov <= strength.cov

    def integrand(u: Array, scale: Array) -> Array:
        if along_load:
            return _phi(u) * strength.cdf(load.from_normal(u) / scale[:, None])
        return _phi(u) * load.sf(strength.from_normal(-u) * scale[:, None])

    # The factor beside φ(u) rises with u, so under 1e-10 of the integral lies below `low`.
    step, low = 0.5, -6.5
    result = np.full(scales.size, np.nan)
    total = step * integrand(np.arange(low, high + step, step), scales).sum(axis=1)
    waiting = np.arange(scales.size)
    for _ in range(4):
        between = integrand(np.arange(low + step / 2, high, step), scales[waiting])
        step /= 2
        total, coarse = total / 2 + step * between.sum(axis=1), total
        done = np.abs(total - coarse) <= _GRID_TOLERANCE * total
        good = done & (ndtr(-high) <= _GRID_TOLERANCE * total)  # the tail left out is negligible
        result[waiting[good]] = np.minimum(total[good], 1)
        waiting, total = waiting[~done], total[~done]
        if not waiting.size:
            break
    return result


def failure_curve(strength: Any, load: Any, scales: ArrayLike) -> Array:
    """Return the failure probability for each of many factors on the strength.

    It is as accurate as `failure_probability`. For two of our own distributions it is much faster
    than a loop, because one grid serves every factor.

    Parameters
    ----------
    strength, load : distribution or float
        Two independent variables in the same unit. Each is a continuous distribution, ours or
        SciPy's, or a fixed number.
    scales : array_like
        Positive factors. Each multiplies the whole strength, so its COV stays the same.

    Returns
    -------
    ndarray
        P(load > scale × strength), in the shape of `scales`.

    Raises
    ------
    ValueError
        If a factor is not positive, or a variable is neither a continuous distribution nor a
        finite number.
    ConvergenceError
        If a distribution returns NaN or noise, so that the integral does not converge.

    Examples
    --------
    Where both means are 1, each scale is a central safety factor.

    >>> from reliability_lib import distribution, failure_curve
    >>> R = distribution("lognormal", mean=1, cov=0.1)
    >>> S = distribution("gumbel_max", mean=1, cov=0.25)
    >>> for factor, pf in zip([1.5, 2, 3], failure_curve(R, S, [1.5, 2, 3])):
    ...     print(f"{factor:.1f}: {pf:.1e}")
    1.5: 5.4e-02
    2.0: 5.3e-03
    3.0: 5.5e-05
    """
    strength, load = variable("strength", strength), variable("load", load)
    factors = checks.numbers("scales", scales, 0)
    flat = factors.ravel()
    curve = np.full(flat.size, np.nan)
    if isinstance(strength, Distribution) and isinstance(load, Distribution):
        for high in (12, 39):  # a short grid first, then one that ends where φ(u) underflows
            if (waiting := np.isnan(curve)).any():
                curve[waiting] = _trapezoid(strength, load, flat[waiting], high)
    for i in np.flatnonzero(np.isnan(curve)):
        curve[i] = _scaled(strength, load, float(flat[i]))
    return curve.reshape(factors.shape)


def required_scale(strength: Any, load: Any, target: float) -> float:
    """Return the factor on the strength that brings the failure probability to a target.

    Parameters
    ----------
    strength, load : distribution or float
        Two independent variables in the same unit. Each is a continuous distribution, ours or
        SciPy's, or a fixed number. At least one must be random.
    target : float
        The failure probability wanted, strictly between 0 and 1.

    Returns
    -------
    float
        The factor at which P(load > factor × strength) equals `target`. It is sought between
        exp(-128) and exp(128).

    Raises
    ------
    ValueError
        If an argument is impossible, or no factor reaches the target, in which case the message
        gives the range that can be reached. A normal strength, for one, is negative with a
        probability that no factor lessens.
    ConvergenceError
        If a distribution returns NaN or noise, so that the integral does not converge.

    Examples
    --------
    For two lognormals of one mean and one COV v, the closed form is exp(β √(2 ln(1 + v²))).

    >>> from math import exp, log, sqrt
    >>> from scipy import stats
    >>> from reliability_lib import distribution, required_scale
    >>> R = S = distribution("lognormal", mean=1, cov=0.2)
    >>> factor = required_scale(R, S, target=stats.norm.cdf(-3))
    >>> print(f"{factor:.3f} = {exp(3 * sqrt(2 * log(1.04))):.3f}")
    2.317 = 2.317
    """
    target = checks.probability("target", target)
    strength, load = variable("strength", strength), variable("load", load)
    if isinstance(strength, float) and isinstance(load, float):
        raise ValueError("strength and load are both fixed, so no factor gives a probability")

    def pf(log_scale: float) -> float:
        return float(failure_curve(strength, load, math.exp(log_scale)))

    def gap(log_scale: float) -> float:  # in β, which is far straighter than the probability
        return ndtri(min(max(pf(log_scale), 1e-300), 1 - 1e-16)) - ndtri(target)

    # Double the factor's logarithm until the target is passed, and then close in on it.
    direction = 1 if gap(0.0) > 0 else -1
    near = 0.0
    for far in direction * 2.0 ** np.arange(-1, 8):
        if direction * gap(far) <= 0:
            return math.exp(brentq(gap, near, far, xtol=1e-12))
        near = far
    raise ValueError(
        f"target must be in ({pf(128):.3g}, {pf(-128):.3g}) for this strength and load, not "
        f"{target:.3g}: no factor reaches it. A family that allows a negative strength or load "
        "sets such a limit."
    )
