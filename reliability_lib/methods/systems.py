"""Systems of linear modes. Mode i fails when a standard normal Z_i exceeds its index β_i.

A mode with FORM's unit vector α_i has Z_i = α_i·u, so two modes have the correlation α_i·α_j.
A series system fails when any mode does, and a parallel system when all of them do.
"""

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

_FAR = 38  # no float holds the normal density beyond this
_ROUNDING = 1e-9  # what a matrix of products α_i·α_j may be out by


class Bounds(NamedTuple):
    low: float
    high: float


class Systems(NamedTuple):
    series: float
    parallel: float


def _indices(betas: ArrayLike) -> Array:
    indices = checks.numbers("betas", betas)
    if indices.ndim != 1 or not indices.size:
        raise ValueError(f"betas must be a list with an index for each mode, not {betas!r}")
    return indices


def _modes(betas: ArrayLike, correlation: ArrayLike) -> tuple[Array, Array]:
    """The modes, checked, and with the likeliest first."""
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
    f: Callable[[float], float], low: float, high: float, bends: Iterable[float]
) -> float:
    if low == high:  # SciPy before 1.17 would call f there, where it may be undefined
        return 0.0
    points = sorted({x for x in bends if low < x < high}) or None
    value, error, *_ = quad(f, low, high, points=points, epsabs=0, limit=200, full_output=True)
    if error > 1e-6 * value + 1e-250:
        raise ConvergenceError("the modes' joint probability could not be integrated")
    return value


@lru_cache(maxsize=256)
def _both(a: float, b: float, rho: float) -> float:
    """The probability's slope in ρ is the joint density at (a, b). Integrate that from ρ = -1.

    With ρ = -cos 2t the integrand is bounded, and no term is negative, so a tail keeps its digits.
    """
    if rho == 1:
        return float(ndtr(-max(a, b)))

    def slope(t: float) -> float:
        return math.exp(-(((a + b) / math.sin(t)) ** 2 + ((a - b) / math.cos(t)) ** 2) / 8)

    opposed = max(float(ndtr(-max(a, b)) - ndtr(min(a, b))), 0.0)
    return opposed + _integral(slope, 0, math.acos(-rho) / 2, ()) / math.pi


def both(first: float, second: float, rho: float) -> float:
    """The probability that two modes both fail, from their indices and their correlation."""
    rho = checks.number("rho", rho, -1, 1, closed=True)
    return _both(checks.number("first", first), checks.number("second", second), rho)


def _all_three(betas: Array, matrix: Array) -> float:
    """Fix the last mode's Z. The other two are then a pair, with new indices and correlation."""
    shared = matrix[2, :2]
    own = np.sqrt(np.maximum(1 - shared**2, 1e-18))
    rho = float(np.clip((matrix[0, 1] - shared.prod()) / own.prod(), -1, 1))
    rho = round(rho) if 1 - abs(rho) < _ROUNDING else rho  # three modes of two variables
    (a, b), (p, q) = (betas[:2] / own).tolist(), (shared / own).tolist()

    def given(z: float) -> float:
        return math.exp(-z * z / 2) * _both(a - p * z, b - q * z, rho)

    # The integrand can turn sharply where either new index is zero, or the two are equal in size.
    turns = [
        top / under for top, under in ((a, p), (b, q), (a - b, p - q), (a + b, p + q)) if under
    ]
    return _integral(given, min(betas[2], _FAR), _FAR, [*turns, 0]) / math.sqrt(2 * math.pi)


def parallel(betas: ArrayLike, correlation: ArrayLike) -> float:
    """The exact probability that all of up to three modes fail."""
    betas, matrix = _modes(betas, correlation)
    if betas.size > 3:
        raise ValueError(
            f"an exact value needs at most 3 modes, not {betas.size}: use bounds, or sampling"
        )
    if betas.size == 3:
        return _all_three(betas, matrix)
    return both(betas[0], betas[-1], matrix[0, -1])


def series(betas: ArrayLike, correlation: ArrayLike) -> float:
    """The exact probability that any of up to three modes fails, by inclusion and exclusion."""
    betas, matrix = _modes(betas, correlation)
    total = 0.0
    for size in range(betas.size, 0, -1):
        for group in map(list, itertools.combinations(range(betas.size), size)):
            total -= (-1) ** size * parallel(betas[group], matrix[np.ix_(group, group)])
    return min(total, 1.0)


def like_modes(beta: float, rho: float, count: int) -> Systems:
    """Exact values for any number of modes with one index, and one correlation between each two.

    Each Z is √ρ·T plus a part of its own. Given the shared T, the modes are independent.
    """
    beta, count = checks.number("beta", beta), checks.whole("count", count, 1, 10_000)
    rho = checks.number("rho", rho, 0, 0.999, closed=True)
    own = math.sqrt(1 - rho)
    shared = np.arange(-_FAR, _FAR, own / (8 + 2 * math.log(count)))
    weights, index = np.exp(-(shared**2) / 2), (beta - math.sqrt(rho) * shared) / own
    any_fails, all_fail = -np.expm1(count * log_ndtr(index)), np.exp(count * log_ndtr(-index))
    return Systems(*(float(np.average(p, weights=weights)) for p in (any_fails, all_fail)))


def simple_bounds(betas: ArrayLike) -> Bounds:
    """For a series system, whatever the correlations: the likeliest mode, and the sum of all."""
    each = ndtr(-_indices(betas))
    return Bounds(float(each.max()), min(float(each.sum()), 1.0))


def ditlevsen_bounds(betas: ArrayLike, correlation: ArrayLike) -> Bounds:
    """For a series system, from the modes in pairs. They are taken with the likeliest first.

    Each mode adds what it does not share with the earlier ones. It shares at least its largest
    overlap with one of them, and at most the sum of its overlaps.
    """
    betas, matrix = _modes(betas, correlation)
    indices, low, high = betas.tolist(), 0.0, 0.0
    for i, (alone, row) in enumerate(zip(ndtr(-betas).tolist(), matrix.tolist(), strict=True)):
        overlaps = [_both(indices[i], indices[j], row[j]) for j in range(i)]
        low += max(alone - sum(overlaps), 0)
        high += alone - max(overlaps, default=0)
    return Bounds(min(low, 1.0), min(high, 1.0))
