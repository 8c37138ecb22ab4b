"""The next value of a variable, when all that is known of it is a sample.

In each family X, or ln X, is a fixed shape that has been shifted and stretched. Measure the next
value from the sample's mean m, in the sample's standard deviations s:

    T = (X - m) / s.

The unknown shift and stretch cancel, so the distribution of T depends on the shape and on the
sample's size alone. Read with m and s as measured, it is the *predictive* distribution: Bayes'
rule gives the same, from m and s and a prior that is flat in the shift and in ln(stretch).
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri, softmax, stdtr, stdtrit

from ... import checks
from ...arrays import Array
from ...probability._streams import frozen_stream
from ...probability.distributions import FAMILIES, distribution

SMALLEST = 1e-15  # a probability below this is beyond the tables of T
_SHAPES = {"lognormal": "normal", "weibull": "gumbel_min", "frechet": "gumbel_max"}  # of ln X
_SCORES = np.linspace(-9, 9, 451)
_SIMULATED = 60_000  # values behind a Gumbel table
_LARGEST_SIZE = 2000  # a larger Gumbel sample counts as this many, which errs on the safe side
_LARGEST_DRAW = 400


def fractile_factor(size: float, tail: float, scatter_known: bool = False) -> float:
    """k: the next value of a normal variable is below m - k·s with probability `tail`.

    With `scatter_known`, s is the true standard deviation. `size` may be infinite.
    """
    tail = checks.probability("tail", tail)
    if size == math.inf:
        return float(-ndtri(tail))
    n = checks.whole("size", size, 1 if scatter_known else 2)
    return float(-(ndtri(tail) if scatter_known else stdtrit(n - 1, tail)) * math.sqrt(1 + 1 / n))


def _standard(shape: str, u: Any) -> Any:
    """The shape with mean 0 and standard deviation 1, at the normal scores `u`."""
    return distribution(shape, 1, 1).from_normal(u) - 1


def _gumbel_tails(n: int, t: Array) -> tuple[Array, Array]:
    """P(T < t) and P(T > t) for the Gumbel of largest values, which has no formula.

    Write a standard sample as m + s·a, where its pattern a has mean 0 and deviation 1. With
    H = Σ exp(-s·a), integrating over m leaves P(T < t | s, a) = (1 + exp(-s·t)/H)⁻ⁿ, and gives
    ln s a density in proportion to sⁿ⁻¹ H⁻ⁿ. Only the patterns are simulated, so the rare samples
    of tiny s, which decide the far tail, are integrated and not waited for.
    """
    count = _SIMULATED // n
    ranks = frozen_stream(0).permutation(count * n).reshape(count, n)
    z = -np.log(-np.log((ranks + 0.5) / ranks.size))
    patterns = (z - z.mean(axis=1, keepdims=True)) / z.std(axis=1, ddof=1, keepdims=True)
    width = 1 / math.sqrt(n)
    s = (
        math.pi
        / math.sqrt(6)
        * np.exp(np.arange(-50 / (n - 1) - 7 * width, 6 * width, 0.6 * width))
    )
    log_H = np.log([np.exp(-one * patterns).sum(axis=1) for one in s])
    weights = softmax((n - 1) * np.log(s)[:, None] - n * log_H, axis=0) + 1e-300
    # At each s, ln H varies little among the patterns: two points with its moments stand for it.
    middle = np.average(log_H, axis=1, weights=weights)
    spread = np.sqrt(np.average((log_H - middle[:, None]) ** 2, axis=1, weights=weights))
    two = np.array([middle - spread, middle + spread])
    log_below = -n * np.logaddexp(0, -t[:, None, None] * s - two)
    share = weights.mean(axis=1)
    return np.exp(log_below).mean(axis=1) @ share, -np.expm1(log_below).mean(axis=1) @ share


@lru_cache(maxsize=1024)
def _table(shape: str, size: float) -> tuple[Array, Array]:
    """Normal scores u, and asinh of the T that is as rare, which is close to linear in u."""
    if size == math.inf:
        return _SCORES, np.arcsinh(_standard(shape, _SCORES))
    if shape == "gumbel_min":
        u, y = _table("gumbel_max", size)
        return -u[::-1], -y[::-1]
    y = np.linspace(-1, 1, 601) * (5 + 45 / (size - 1))
    if shape == "normal":
        below = stdtr(size - 1, np.sinh(y) / math.sqrt(1 + 1 / size))
        above = below[::-1]
    else:
        below, above = _gumbel_tails(min(int(size), _LARGEST_SIZE), np.sinh(y))
    u = np.where(below < above, 1, -1) * ndtri(np.minimum(below, above))
    return u[abs(u) < 30], y[abs(u) < 30]


@dataclass(frozen=True)
class Predictive:
    """The next value after `size` values of `family`. Make one with `predictive`.

    `mean` and `deviation` are the sample's; for the lognormal, Weibull and Fréchet they are those
    of its logarithms. With an infinite `size` they are the truth.
    """

    family: str
    size: float
    mean: Any
    deviation: Any

    @property
    def _shape(self) -> str:
        return _SHAPES.get(self.family, self.family)

    def from_normal(self, u: ArrayLike) -> Any:
        """The value that is as rare as the standard normal `u`."""
        t = np.sinh(np.interp(np.asarray(u, float), *_table(self._shape, self.size)))
        y = self.mean + self.deviation * t
        return np.exp(np.clip(y, -500, 500)) if self.family in _SHAPES else y

    def to_normal(self, x: ArrayLike) -> Any:
        y = np.log(np.maximum(x, 1e-300)) if self.family in _SHAPES else np.asarray(x)
        scores, table = _table(self._shape, self.size)
        return np.interp(np.arcsinh((y - self.mean) / self.deviation), table, scores)

    def cdf(self, x: ArrayLike) -> Any:
        return ndtr(self.to_normal(x))

    def sf(self, x: ArrayLike) -> Any:
        return ndtr(-self.to_normal(x))

    def ppf(self, q: ArrayLike) -> Any:
        return self.from_normal(ndtri(checks.numbers("probability q", q, SMALLEST, 1)))

    def isf(self, q: ArrayLike) -> Any:
        return self.from_normal(-ndtri(checks.numbers("probability q", q, SMALLEST, 1)))

    def posterior(self, count: int, seed: Any = 0) -> "Predictive":
        """`count` populations that the sample may have come from, one to a row.

        Each turns a simulated standard sample into one with the measured mean and deviation. At
        most 400 values are drawn, and the errors of their moments shrunk by √(400/size).
        """
        drawn = int(min(self.size, _LARGEST_DRAW))
        u = np.random.default_rng(seed).standard_normal((checks.whole("count", count, 1), drawn))
        z, shrink = _standard(self._shape, u), math.sqrt(drawn / self.size)
        deviation = self.deviation / z.std(axis=1, ddof=1, keepdims=True) ** shrink
        mean = self.mean - deviation * shrink * z.mean(axis=1, keepdims=True)
        return replace(self, size=math.inf, mean=mean, deviation=deviation)


def predictive(family: str, values: ArrayLike) -> Predictive:
    """The distribution of the next value, given these independent `values` of `family`."""
    logarithmic = checks.one_of("family", family, FAMILIES) in _SHAPES
    x = checks.numbers("values", values, 0 if logarithmic else -math.inf).ravel()
    if x.size < 3 or x.min() == x.max():
        raise ValueError("a prediction needs at least 3 values, and not all the same")
    y = np.log(x) if logarithmic else x
    return Predictive(family, x.size, float(y.mean()), float(y.std(ddof=1)))


def failure(strength: Predictive, load: Predictive, factor: ArrayLike = 1) -> Any:
    """P(load > factor × strength), to about 0.5 %. A column of factors or populations gives a row.

    It is the sum of F_strength·ΔF_load, on a grid that holds the fine steps of both variables.
    """
    factor = checks.numbers("factor", factor, 0)
    both = np.broadcast_arrays(factor * strength.from_normal(_SCORES), load.from_normal(_SCORES))
    x = np.sort(np.concatenate(both, axis=-1))
    below, above = strength.cdf(x / factor), load.sf(x)
    inside = np.sqrt(below[..., 1:] * below[..., :-1]) * -np.diff(above)
    return np.clip(inside.sum(axis=-1) + below[..., -1] * above[..., -1], 0, 1)


def required_factor(strength: Predictive, load: Predictive, target: float) -> float:
    """The factor on the strength that brings `failure` to `target`."""
    target = checks.number("target", target, SMALLEST, 1)

    def gap(log_factor: float) -> float:
        return math.log(max(failure(strength, load, math.exp(log_factor)), 1e-300) / target)

    even = math.log(abs(load.from_normal(0) / strength.from_normal(0)))
    direction, near = (1 if gap(even) > 0 else -1), even
    for far in even + direction * 2.0 ** np.arange(7):
        if direction * gap(far) <= 0:
            return math.exp(brentq(gap, near, far, xtol=1e-7))
        near = far
    why = "these few values leave the tails too uncertain"
    if strength.family not in _SHAPES and strength.cdf(0) >= target:
        why = f"the next strength is negative with probability {strength.cdf(0):.1e}"
    raise ValueError(f"no factor reaches the target {target:g}: {why}")
