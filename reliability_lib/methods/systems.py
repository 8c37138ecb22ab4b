"""Systems of linear modes. Mode i fails when a standard normal Z_i exceeds its index β_i.

A mode with FORM's unit vector α_i has Z_i = α_i·u, so two modes have the correlation α_i·α_j.
A series system fails when any mode does, and a parallel system when all of them do.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import quad
from scipy.special import log_ndtr, ndtr

from .. import checks
from ..arrays import Array
from ..errors import ConvergenceError

_FAR = 38  # beyond this many standard deviations, the normal density underflows
_TURN = 8  # a normal probability has done all its rising within this of an index of zero
_ROUNDING = 1e-9  # what a matrix of products α_i·α_j may be out by


class Bounds(NamedTuple):
    """Bounds on the failure probability of a series system, as a named tuple.

    Attributes
    ----------
    low, high : float
        The probability is at least `low` and at most `high`.

    Examples
    --------
    >>> from reliability_lib.methods import systems
    >>> low, high = systems.simple_bounds([3, 3])
    >>> print(f"{high / low:.0f}")
    2
    """

    low: float
    high: float


class Systems(NamedTuple):
    """The failure probabilities of the same modes in series and in parallel, as a named tuple.

    Attributes
    ----------
    series : float
        The probability that any mode fails.
    parallel : float
        The probability that every mode fails.

    Examples
    --------
    Two independent modes that each fail half the time are like two tosses of a coin.

    >>> from reliability_lib.methods import systems
    >>> coins = systems.like_modes(beta=0, rho=0, count=2)
    >>> print(f"{coins.series:.2f}, {coins.parallel:.2f}")
    0.75, 0.25
    """

    series: float
    parallel: float


def _indices(betas: ArrayLike) -> Array:
    indices = checks.numbers("betas", betas)
    if indices.ndim != 1 or not indices.size:
        raise ValueError(f"betas must be a list with an index for each mode, not {betas!r}")
    return indices


def _modes(betas: ArrayLike, correlation: ArrayLike) -> tuple[Array, Array]:
    """Check the modes' indices and correlations, and return them with the likeliest first."""
    indices, matrix = _indices(betas), checks.numbers("correlation", correlation)
    if matrix.shape != (indices.size, indices.size):
        raise ValueError(
            f"correlation must have a row and a column for each of {indices.size} modes"
        )
    if max(np.abs(matrix - matrix.T).max(), np.abs(matrix.diagonal() - 1).max()) > _ROUNDING:
        raise ValueError("correlation must be symmetric, with ones on its diagonal")
    if np.linalg.eigvalsh(matrix)[0] < -_ROUNDING:
        raise ValueError("the correlations contradict one another: no modes can have them all")
    order = np.argsort(indices, kind="stable")
    return indices[order], matrix[np.ix_(order, order)].clip(-1, 1)


def _integral(
    f: Callable[[float], float], low: float, high: float, breaks: Iterable[float]
) -> float:
    """Integrate f from `low` to `high`, cutting the range at those `breaks` that lie in it."""
    if low == high:  # SciPy before 1.17 would call f there, where it may be undefined
        return 0.0
    points = sorted({x for x in breaks if low < x < high}) or None
    value, error, *_ = quad(f, low, high, points=points, epsabs=0, limit=200, full_output=True)
    if error > 1e-6 * value + 1e-250:  # near underflow, no relative accuracy can be had
        raise ConvergenceError("the modes' joint probability could not be integrated")
    return value


@lru_cache(maxsize=256)
def _both(a: float, b: float, rho: float) -> float:
    """Return the probability that two modes fail, for indices a and b that are already checked.

    Its derivative by ρ is the joint normal density at (a, b), which is integrated from ρ = -1. With
    ρ = -cos 2t the integrand is bounded. No term is negative, so a tiny result keeps its digits.
    """
    if rho == 1:
        return float(ndtr(-max(a, b)))

    def slope(t: float) -> float:
        return math.exp(-(((a + b) / math.sin(t)) ** 2 + ((a - b) / math.cos(t)) ** 2) / 8)

    opposed = max(float(ndtr(-max(a, b)) - ndtr(min(a, b))), 0.0)  # the value at ρ = -1
    return opposed + _integral(slope, 0, math.acos(-rho) / 2, ()) / math.pi


def both(first: float, second: float, rho: float) -> float:
    """Return the probability that two linear modes both fail.

    A mode fails when a standard normal variable exceeds its index, so this is a corner of the
    bivariate normal distribution. It keeps its relative accuracy far into the tail.

    Parameters
    ----------
    first, second : float
        The reliability indices of the two modes.
    rho : float
        Their correlation, from -1 to 1. It is the scalar product of FORM's two unit vectors α.

    Returns
    -------
    float
        The joint probability.

    Raises
    ------
    ValueError
        If an index is not finite, or `rho` is out of its range.
    ConvergenceError
        If the probability cannot be integrated to a relative error of 1e-6.

    Examples
    --------
    Independent modes give the product Φ(-2) Φ(-3), and fully correlated ones give Φ(-3).

    >>> from reliability_lib.methods import systems
    >>> for rho in (0, 0.5, 1):
    ...     print(f"{systems.both(2, 3, rho):.2e}")
    3.07e-05
    4.60e-04
    1.35e-03
    """
    rho = checks.number("rho", rho, -1, 1, closed=True)
    return _both(checks.number("first", first), checks.number("second", second), rho)


def _all_three(betas: Array, matrix: Array) -> float:
    """Return the probability that three modes all fail, by integrating over the last one's Z.

    Given that Z = z, the other two are a pair with the indices a - pz and b - qz, and with a
    correlation that does not depend on z.
    """
    shared = matrix[2, :2]
    own = np.sqrt(np.maximum(1 - shared**2, 1e-18))
    rho = float(np.clip((matrix[0, 1] - shared.prod()) / own.prod(), -1, 1))
    # Three modes of only two variables leave a correlation of exactly ±1, but for rounding.
    rho = round(rho) if 1 - abs(rho) < _ROUNDING else rho
    (a, b), (p, q) = (betas[:2] / own).tolist(), (shared / own).tolist()

    def given(z: float) -> float:
        return math.exp(-z * z / 2) * _both(a - p * z, b - q * z, rho)

    # The integrand can turn sharply where either new index is zero, or the two are equal in size.
    # Each turn gets intervals of its own width on both sides, or quad could step over it.
    lines = (a, p), (b, q), (a - b, p - q), (a + b, p + q)
    turns = [(top + edge) / under for top, under in lines if under for edge in (-_TURN, 0, _TURN)]
    return _integral(given, min(betas[2], _FAR), _FAR, [*turns, 0]) / math.sqrt(2 * math.pi)


def parallel(betas: ArrayLike, correlation: ArrayLike) -> float:
    """Return the exact probability that all of up to three linear modes fail.

    It is exact only if each mode is a plane in standard normal space. FORM's planes for curved
    modes are fitted far from where they all fail, and can give several times too little. For
    those, use `importance_sampling` on the largest of the margins.

    Parameters
    ----------
    betas : array_like
        The reliability index of each mode, for one to three modes.
    correlation : array_like
        The matrix of the modes' correlations, with a row and a column for each. For modes with
        FORM's unit vectors α, each entry is the scalar product of two of them. It must be symmetric
        and positive semi-definite, with ones on its diagonal.

    Returns
    -------
    float
        The failure probability of the parallel system.

    Raises
    ------
    ValueError
        If there are over three modes, or the indices or the matrix are impossible.
    ConvergenceError
        If a joint probability cannot be integrated to a relative error of 1e-6.

    Examples
    --------
    Three modes of index 0, with a correlation of 1/2 between each two, all fail one time in four.

    >>> from reliability_lib.methods import systems
    >>> correlation = [[1, 0.5, 0.5], [0.5, 1, 0.5], [0.5, 0.5, 1]]
    >>> print(f"{systems.parallel([0, 0, 0], correlation):.4f}")
    0.2500
    """
    betas, matrix = _modes(betas, correlation)
    if betas.size > 3:
        raise ValueError(
            f"an exact value needs at most 3 modes, not {betas.size}: use bounds, or sampling"
        )
    if betas.size == 3:
        return _all_three(betas, matrix)
    return both(betas[0], betas[-1], matrix[0, -1])


def series(betas: ArrayLike, correlation: ArrayLike) -> float:
    """Return the exact probability that any of up to three linear modes fails.

    It is found by inclusion and exclusion. For more modes, use `ditlevsen_bounds`, `like_modes` or
    sampling.

    Parameters
    ----------
    betas : array_like
        The reliability index of each mode, for one to three modes.
    correlation : array_like
        The matrix of the modes' correlations, with a row and a column for each. For modes with
        FORM's unit vectors α, each entry is the scalar product of two of them. It must be symmetric
        and positive semi-definite, with ones on its diagonal.

    Returns
    -------
    float
        The failure probability of the series system.

    Raises
    ------
    ValueError
        If there are over three modes, or the indices or the matrix are impossible.
    ConvergenceError
        If a joint probability cannot be integrated to a relative error of 1e-6.

    Examples
    --------
    Two modes of index 3 fail about twice as often as one, unless they are strongly correlated.

    >>> from reliability_lib.methods import systems
    >>> for rho in (0, 0.9, 1):
    ...     print(f"{systems.series([3, 3], [[1, rho], [rho, 1]]):.2e}")
    2.70e-03
    2.09e-03
    1.35e-03
    """
    betas, matrix = _modes(betas, correlation)
    total = 0.0
    for size in range(betas.size, 0, -1):
        for group in map(list, itertools.combinations(range(betas.size), size)):
            total -= (-1) ** size * parallel(betas[group], matrix[np.ix_(group, group)])
    return min(total, 1.0)


def like_modes(beta: float, rho: float, count: int) -> Systems:
    """Return the exact failure probabilities of any number of linear modes that are all alike.

    Parameters
    ----------
    beta : float
        The reliability index of every mode.
    rho : float
        The correlation between each two modes, from 0 to 0.999.
    count : int
        The number of modes, from 1 to 10,000.

    Returns
    -------
    Systems
        The probability that any mode fails, as `series`, and that all do, as `parallel`.

    Raises
    ------
    ValueError
        If an argument is out of its range.

    Examples
    --------
    A chain of 100 independent links fails with the probability 1 - Φ(3)¹⁰⁰. Correlation helps it.

    >>> from scipy import stats
    >>> from reliability_lib.methods import systems
    >>> print(f"{systems.like_modes(3, 0, 100).series:.3f} = {1 - stats.norm.cdf(3) ** 100:.3f}")
    0.126 = 0.126
    >>> print(f"{systems.like_modes(3, 0.9, 100).series:.3f}")
    0.011
    """
    beta, count = checks.number("beta", beta), checks.whole("count", count, 1, 10_000)
    rho = checks.number("rho", rho, 0, 0.999, closed=True)
    # Each Z is √ρ·T plus a part of its own. Given the shared T the modes are independent, so
    # average over a grid of T. It is finer where a high ρ or many modes make the change steep.
    own = math.sqrt(1 - rho)
    shared = np.arange(-_FAR, _FAR, own / (8 + 2 * math.log(count)))
    weights, index = np.exp(-(shared**2) / 2), (beta - math.sqrt(rho) * shared) / own
    any_fails, all_fail = -np.expm1(count * log_ndtr(index)), np.exp(count * log_ndtr(-index))
    return Systems(*(float(np.average(p, weights=weights)) for p in (any_fails, all_fail)))


def simple_bounds(betas: ArrayLike) -> Bounds:
    """Return bounds on the failure probability of a series system, whatever its correlations.

    Parameters
    ----------
    betas : array_like
        The reliability index of each mode, for one mode or more.

    Returns
    -------
    Bounds
        `low` is the probability of the likeliest mode. `high` is the sum over all the modes, or 1
        if that is less.

    Raises
    ------
    ValueError
        If `betas` is not a list of finite numbers, or is empty.

    Examples
    --------
    The bounds are close when one mode is much likelier than the rest.

    >>> from reliability_lib.methods import systems
    >>> bounds = systems.simple_bounds([3, 4, 5])
    >>> print(f"{bounds.low:.2e} to {bounds.high:.2e}")
    1.35e-03 to 1.38e-03
    """
    each = ndtr(-_indices(betas))
    return Bounds(float(each.max()), min(float(each.sum()), 1.0))


def ditlevsen_bounds(betas: ArrayLike, correlation: ArrayLike) -> Bounds:
    """Return Ditlevsen's narrow bounds on the failure probability of a series system.

    The modes are linear, and are taken with the likeliest first. Each adds the probability that it
    does not share with the earlier ones. It shares at least its largest overlap with one of them,
    and at most the sum of its overlaps. The bounds widen as the modes grow many and correlated.

    Parameters
    ----------
    betas : array_like
        The reliability index of each mode, for one mode or more.
    correlation : array_like
        The matrix of the modes' correlations, with a row and a column for each. For modes with
        FORM's unit vectors α, each entry is the scalar product of two of them. It must be symmetric
        and positive semi-definite, with ones on its diagonal.

    Returns
    -------
    Bounds
        The `low` and the `high` bound. For one or two modes, both are the exact value.

    Raises
    ------
    ValueError
        If the indices or the matrix are impossible.
    ConvergenceError
        If a joint probability cannot be integrated to a relative error of 1e-6.

    Examples
    --------
    >>> from reliability_lib.methods import systems
    >>> betas, correlation = [3, 3.2, 3.4], [[1, 0.8, 0.6], [0.8, 1, 0.7], [0.6, 0.7, 1]]
    >>> low, high = systems.ditlevsen_bounds(betas, correlation)
    >>> print(f"{low:.2e} < {systems.series(betas, correlation):.2e} < {high:.2e}")
    2.01e-03 < 2.04e-03 < 2.06e-03
    """
    betas, matrix = _modes(betas, correlation)
    indices, low, high = betas.tolist(), 0.0, 0.0
    for i, (alone, row) in enumerate(zip(ndtr(-betas).tolist(), matrix.tolist(), strict=True)):
        overlaps = [_both(indices[i], indices[j], row[j]) for j in range(i)]
        low += max(alone - sum(overlaps), 0)
        high += alone - max(overlaps, default=0)
    return Bounds(min(low, 1.0), min(high, 1.0))
