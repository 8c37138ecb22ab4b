"""The exact chance that r independent steps add up to more than a limit: P_r of Konishi's eq. 30.

The transform of a sum is the r-th power of one step's (eq. 27). The paper approximates the step
so as to invert that by hand; here it is inverted numerically. The path of integration runs
through the saddle point, where nothing cancels, so a tiny P_r is as accurate as a large one.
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

_CELLS, _FREQUENCIES, _KNOTS = 32, 96, 24
_LOG_NEVER, _LOG_ALWAYS = -230, -35  # P_r is 0 below 1e-100, and 1 within rounding
_TILTS = np.geomspace(1e-6, 1e9, 160)  # in units of 1 / (the range of a step)


def share_above(load: Random, threshold: ArrayLike, top: float) -> Any:
    """P(W > threshold), given that W is below `top`."""
    if (below_top := load.logcdf(top)) == -np.inf:
        raise ValueError(f"load must sometimes be below the collapse load, {top:.3f}")
    return np.maximum(-np.expm1(load.logcdf(threshold) - below_top), 0)


def likely_range(load: Random, low: float, high: float) -> Array:
    """The part of the range from `low` to `high` that holds all but 1e-18 of its probability."""
    a, b = load.to_normal([low, high])
    scores = np.clip([min(b, 0) - 9, max(a, 0) + 9], -1e3, 1e3)
    return np.clip(load.from_normal(scores), low, high)


def _log_sum(terms: Array) -> Array:
    largest = terms.max(axis=-1)
    return largest + np.log(np.exp(terms - largest[..., None]).sum(axis=-1))


@dataclass(frozen=True, eq=False)
class _Density:
    """A density whose log is straight across each cell, from `left` to `right`."""

    edges: Array
    left: Array
    right: Array

    def _tilted(self, s: Array) -> tuple[Array, Array]:
        return self.left + s[:, None] * self.edges[:-1], self.right + s[:, None] * self.edges[1:]

    def log_mgf(self, s: Array) -> Array:
        """ln E[exp(sK)]."""
        left, right = self._tilted(np.append(s, 0))
        areas = np.diff(self.edges) * exprel(-abs(right - left))
        sums = _log_sum(np.maximum(left, right) + np.log(areas))
        return sums[:-1] - sums[-1]

    def characteristic(self, s: Array, t: Array) -> Any:
        """E[exp((s + it)K)] / E[exp(sK)], with one row of t for each s."""
        left, right = self._tilted(s)
        peak, widths = np.maximum(left, right), np.diff(self.edges)
        scale = _log_sum(peak + np.log(widths * exprel(-abs(right - left))))[:, None]
        a, b = np.exp(left - scale)[:, None], np.exp(right - scale)[:, None]
        waves = np.exp(1j * t[..., None] * self.edges)
        slopes = ((right - left) / widths)[:, None] + 1j * t[..., None]
        return ((b * waves[..., 1:] - a * waves[..., :-1]) / slopes).sum(axis=-1)


def _log_tails(density: _Density, s: Array, r: Array, limit: float) -> Array:
    """ln P(sum > limit) if the tilts `s` are positive, ln P(sum < limit) if they are negative.

    That is (1/π) ∫ Re[m(z)^r exp(-z·limit) / z] dt along z = s + it, for any of the tilts. The
    one that makes the integrand smallest at t = 0 is the saddle point.
    """
    height = r[:, None] * density.log_mgf(s) - s * limit - np.log(abs(s))
    at = np.arange(r.size), height.argmin(axis=1)
    deviation = np.sqrt(np.gradient(np.gradient(height, s, axis=1), s, axis=1)[at])
    saddle, dt = s[at[1]], 2 * math.pi / (16 * deviation)
    t = dt[:, None] * (np.arange(_FREQUENCIES) + 0.5)
    powers = density.characteristic(saddle, t) ** r[:, None]
    area = dt * (powers * np.exp(-1j * t * limit) / (1 + 1j * t / saddle[:, None])).real.sum(axis=1)
    if not (area > 0).all():
        raise ConvergenceError("the load's density is too irregular for the exact sum")
    return height[at] + np.log(area / math.pi)


def _exceeds(density: _Density, r: Array, limit: float) -> Array:
    """P_r: worked out at some values of r, with its normal score interpolated between them."""
    s = _TILTS / np.ptp(density.edges)
    up, down = density.log_mgf(s), density.log_mgf(-s)
    # Chernoff's bound, P ≤ m(s)^r exp(-s·limit), says for which r the answer is in doubt.
    first = math.floor(max(np.max((s * limit + _LOG_NEVER) / up), 1)) + 1
    first = max(first, math.floor(limit / density.edges[-1] * (1 + 1e-8)) + 1)
    last = math.floor(np.min((_LOG_ALWAYS - s * limit) / down))
    chances, doubtful = (r >= first).astype(float), (first <= r) & (r <= last)
    if not doubtful.any():
        return chances
    knots = first - 1 + np.unique(np.geomspace(1, last - first + 1, _KNOTS).round())
    short = knots * (up[0] - down[0]) / (2 * s[0]) < limit  # the mean sum is short of the limit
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
    """The law of a step K(W), for a random `load` W between the first and the last of `loads`.

    K rises from 0 through `sizes`, in straight lines.
    """

    load: Random
    loads: Array
    sizes: Array

    def _density(self, high: float) -> _Density:
        """K's density for loads up to `high`, through two Gauss points in each cell."""
        lightest, heaviest = likely_range(self.load, self.loads[0], high)
        W = np.geomspace(lightest, heaviest, _CELLS + 1)
        edges, middle, half = np.interp(W, self.loads, self.sizes), W[:-1] + W[1:], np.diff(W)
        a, b = self.load.logpdf((middle + np.outer([-1, 1], half) / math.sqrt(3)) / 2)
        centre, rise = (a + b) / 2 + np.log(half / np.diff(edges)), (b - a) * math.sqrt(3) / 2
        return _Density(edges, centre - rise, centre + rise)

    def sum_exceeds(self, r: Array, limit: float) -> Array:
        """P_r: either one of the r steps is over the limit alone, or none is and their sum is."""
        low, top = self.loads[[0, -1]]
        enough = float(np.interp(limit, self.sizes, self.loads))
        alone = share_above(self.load, enough, top) / share_above(self.load, low, top)
        if alone == 1:
            return np.ones_like(r)
        log_none = r * math.log1p(-alone)
        return -np.expm1(log_none) + np.exp(log_none) * _exceeds(self._density(enough), r, limit)
