"""The exact chance that the rotations of r plastic passes add up to more than a limit.

Each plastic pass adds an independent step K to a hinge's rotation. The chance that r steps exceed
the limit is the P_r of Konishi and Shinozuka's eqs. 30 and 32, and `Step.sum_exceeds` returns it.

With m(z) = E[exp(zK)] for one step, the transform of the sum is m(z)^r (eq. 27). The paper
approximates the step so as to invert that by hand; here it is inverted numerically, along a line
z = s + it. The real part s is called the tilt, since it weights the density by exp(sK). The line
runs through the saddle point, where nothing cancels, so a tiny P_r is as accurate as a large one.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from scipy.special import exprel, ndtr, ndtri_exp

from ...arrays import Array
from ...errors import ConvergenceError
from ...probability.limit_state import Random

# These three sizes trade accuracy against time.
_CELLS = 32  # the pieces into which a step's density is cut
_FREQUENCIES = 96  # the points along the path of integration
_KNOTS = 24  # the values of r at which P_r is worked out, and not interpolated
# Points dt apart on the path confuse sums that are 2π/dt apart. We keep that distance at this many
# standard deviations of the tilted sum.
_PERIOD = 16
_LOG_NEVER = -230  # a P_r below 1e-100 is taken as 0
_LOG_ALWAYS = -35  # a P_r within 1e-15 of 1 is taken as 1
# The tilts among which the saddle point is sought, in units of 1 / (the range of a step).
_TILTS = np.geomspace(1e-6, 1e9, 160)
_FAR = 9  # a standard normal variable goes further than this, either way, with a chance under 1e-18


def share_above(load: Random, threshold: ArrayLike, top: float) -> Any:
    """Return the chance that `load` exceeds `threshold`, given that it is below `top`."""
    if (below_top := load.logcdf(top)) == -np.inf:
        raise ValueError(f"load must sometimes be below the collapse load, {top:.3f}")
    return np.maximum(-np.expm1(load.logcdf(threshold) - below_top), 0)


def likely_range(load: Random, low: float, high: float) -> Array:
    """Narrow the range of loads from `low` to `high` to the part that matters, and return its ends.

    What is cut off holds under 1e-18 of the probability that `load` has in the whole range.
    """
    a, b = load.to_normal([low, high])
    scores = np.clip([min(b, 0) - _FAR, max(a, 0) + _FAR], -1e3, 1e3)  # a or b may be infinite
    return np.clip(load.from_normal(scores), low, high)


def _log_sum(terms: Array) -> Array:
    """Return ln Σ exp(terms) along the last axis, without overflow."""
    largest = terms.max(axis=-1)
    return largest + np.log(np.exp(terms - largest[..., None]).sum(axis=-1))


@dataclass(frozen=True, eq=False)
class _Density:
    """A step's density, up to a constant factor, as an exponential curve in each of some cells.

    The cells lie between `edges`. The logarithm of the density runs in a straight line from `left`
    to `right` across each, so the transforms have closed forms.
    """

    edges: Array
    left: Array
    right: Array

    def _tilted(self, s: Array) -> tuple[Array, Array]:
        """Return `left` and `right` for the density times exp(sK), with a row for each s."""
        return self.left + s[:, None] * self.edges[:-1], self.right + s[:, None] * self.edges[1:]

    def log_mgf(self, s: Array) -> Array:
        """Return ln E[exp(sK)], the logarithm of the moment-generating function, for each s."""
        left, right = self._tilted(np.append(s, 0))
        areas = np.diff(self.edges) * exprel(-abs(right - left))
        sums = _log_sum(np.maximum(left, right) + np.log(areas))
        return sums[:-1] - sums[-1]

    def characteristic(self, s: Array, t: Array) -> Any:
        """Return E[exp((s + it)K)] / E[exp(sK)], where `t` has a row for each s."""
        left, right = self._tilted(s)
        peak, widths = np.maximum(left, right), np.diff(self.edges)
        scale = _log_sum(peak + np.log(widths * exprel(-abs(right - left))))[:, None]
        a, b = np.exp(left - scale)[:, None], np.exp(right - scale)[:, None]
        waves = np.exp(1j * t[..., None] * self.edges)
        slopes = ((right - left) / widths)[:, None] + 1j * t[..., None]
        return ((b * waves[..., 1:] - a * waves[..., :-1]) / slopes).sum(axis=-1)


def _log_tails(density: _Density, s: Array, r: Array, limit: float) -> Array:
    """Return the logarithm of one tail of the sum of r steps, for each of `r`.

    The tail is P(sum > limit) if the tilts `s` are positive, and P(sum < limit) if they are
    negative. It is the size of (1/π) ∫ Re[m(z)^r exp(-z·limit) / z] dt along z = s + it, from t = 0
    upwards, for any tilt. We take the tilt that makes the integrand smallest at t = 0, which is the
    nearest to the saddle point, and integrate by the midpoint rule.
    """
    height = r[:, None] * density.log_mgf(s) - s * limit - np.log(abs(s))
    at = np.arange(r.size), height.argmin(axis=1)
    deviation = np.sqrt(np.gradient(np.gradient(height, s, axis=1), s, axis=1)[at])
    saddle, dt = s[at[1]], 2 * math.pi / (_PERIOD * deviation)
    t = dt[:, None] * (np.arange(_FREQUENCIES) + 0.5)
    powers = density.characteristic(saddle, t) ** r[:, None]
    area = dt * (powers * np.exp(-1j * t * limit) / (1 + 1j * t / saddle[:, None])).real.sum(axis=1)
    if not (area > 0).all():
        raise ConvergenceError("the load's density is too irregular for the exact sum")
    return height[at] + np.log(area / math.pi)


def _exceeds(density: _Density, r: Array, limit: float) -> Array:
    """Return the chance that r steps add up to over `limit`, where no single step exceeds it.

    The chance is worked out at a few values of r, and Φ⁻¹ of it is interpolated between them.
    """
    s = _TILTS / np.ptp(density.edges)
    up, down = density.log_mgf(s), density.log_mgf(-s)
    # P_r is 0 before `first` and 1 after `last`, by Chernoff's bound: each tail is at most
    # m(s)^r exp(-s·limit). It is also 0 while r of the largest steps do not clearly pass the limit.
    first = math.floor(max(np.max((s * limit + _LOG_NEVER) / up), 1)) + 1
    first = max(first, math.floor(limit / density.edges[-1] * (1 + 1e-8)) + 1)
    last = math.floor(np.min((_LOG_ALWAYS - s * limit) / down))
    chances, doubtful = (r >= first).astype(float), (first <= r) & (r <= last)
    if not doubtful.any():
        return chances
    knots = first - 1 + np.unique(np.geomspace(1, last - first + 1, _KNOTS).round())
    # Work out the smaller tail, which is the upper one if the mean sum is short of the limit. The
    # mean step is the slope of ln m(s) at 0.
    short = knots * (up[0] - down[0]) / (2 * s[0]) < limit
    scores = np.append(
        ndtri_exp(_log_tails(density, s, knots[short], limit)),
        -ndtri_exp(_log_tails(density, -s, knots[~short], limit)),
    )
    if knots.size > 1:
        scores = CubicSpline(np.sqrt(knots), scores)(np.sqrt(r[doubtful]))
    chances[doubtful] = ndtr(scores)
    return chances


@dataclass(frozen=True, eq=False)
class Step:
    """The distribution of the step K that one plastic pass adds to a hinge's sum.

    The pass has a random `load`, given that it lies between the first and the last of `loads`. K is
    `sizes` at those loads, rising from 0, and is linear between them.
    """

    load: Random
    loads: Array
    sizes: Array

    def _density(self, high: float) -> _Density:
        """Return K's density for loads up to `high`, fitted at two Gauss points in each cell."""
        lightest, heaviest = likely_range(self.load, self.loads[0], high)
        W = np.geomspace(lightest, heaviest, _CELLS + 1)
        edges, widths = np.interp(W, self.loads, self.sizes), np.diff(W)
        a, b = self.load.logpdf((W[:-1] + W[1:] + np.outer([-1, 1], widths) / math.sqrt(3)) / 2)
        centre, rise = (a + b) / 2 + np.log(widths / np.diff(edges)), (b - a) * math.sqrt(3) / 2
        return _Density(edges, centre - rise, centre + rise)

    def sum_exceeds(self, r: Array, limit: float) -> Array:
        """Return the chance that r independent steps add up to more than `limit`, for each of `r`.

        Either one step is over the limit alone, or none is but their sum is.
        """
        low, top = self.loads[[0, -1]]
        enough = float(np.interp(limit, self.sizes, self.loads))  # the load whose step is the limit
        alone = share_above(self.load, enough, top) / share_above(self.load, low, top)
        if alone == 1:
            return np.ones_like(r)
        log_none = r * math.log1p(-alone)
        return -np.expm1(log_none) + np.exp(log_none) * _exceeds(self._density(enough), r, limit)
