"""The six families of the papers, matched by mean and coefficient of variation (COV).

There are only three shapes. X itself is normal, Gumbel (smallest) or Gumbel (largest); or ln X
is, which gives the lognormal, the Weibull and the Fréchet. They are written out here, and not
frozen from `scipy.stats`, because a slider cannot wait for SciPy's overhead on each call.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp, zeta

from .. import checks


@dataclass(frozen=True)
class _Shape:
    """A standard variable Z: log density, distribution function and its log, and z(u).

    z(u) is the value of Z with the same probability below it as the standard normal u.
    """

    logpdf: Callable[[Any], Any]
    cdf: Callable[[Any], Any]
    logcdf: Callable[[Any], Any]
    from_normal: Callable[[Any], Any]


def _smallest_logcdf(z: Any) -> Any:
    """ln(1 - exp(-exp(z))), to full precision in both tails."""
    t = np.exp(z)
    return np.where(z < -37, z, np.where(z < 0, np.log(-np.expm1(-t)), np.log1p(-np.exp(-t))))


def _largest_from_normal(u: Any) -> Any:
    """-ln(-ln Φ(u)). Far up the tail, -ln Φ(u) is Φ(-u) and would underflow."""
    below = log_ndtr(u)
    if not np.count_nonzero(below >= -1e-300):
        return -np.log(-below)
    return np.where(u > 9, -log_ndtr(-u), -np.log(-log_ndtr(np.minimum(u, 9))))


_NORMAL = _Shape(lambda z: -0.5 * (z * z + math.log(2 * math.pi)), ndtr, log_ndtr, lambda u: u)
_LARGEST = _Shape(
    lambda z: -z - np.exp(-z),
    lambda z: np.exp(-np.exp(-z)),
    lambda z: -np.exp(-z),
    _largest_from_normal,
)
_SMALLEST = _Shape(
    lambda z: z - np.exp(z),
    lambda z: -np.expm1(-np.exp(z)),
    _smallest_logcdf,
    lambda u: -_largest_from_normal(-u),
)

# family: (the shape of Z, the shape of -Z, whether Z describes ln X)
_FAMILIES = {
    "normal": (_NORMAL, _NORMAL, False),
    "lognormal": (_NORMAL, _NORMAL, True),
    "gumbel_min": (_SMALLEST, _LARGEST, False),
    "gumbel_max": (_LARGEST, _SMALLEST, False),
    "weibull": (_SMALLEST, _LARGEST, True),
    "frechet": (_LARGEST, _SMALLEST, True),
}
FAMILIES = tuple(_FAMILIES)

_ORDERS = np.arange(2, 14)
_SERIES = zeta(_ORDERS) * (2.0**_ORDERS - 2) / _ORDERS


@lru_cache(maxsize=512)
def _extreme_scale(cov: float, sign: int) -> float:
    """The scale s of ln X, 1/shape, for a Weibull (sign +1) or a Fréchet (sign -1).

    It solves 1 + cov² = Γ(1 ± 2s) / Γ(1 ± s)², by a series where the gammas would cancel.
    """

    def excess(s: float) -> float:
        if s < 0.01:
            spread = float(_SERIES @ (-sign * s) ** _ORDERS)
        else:
            spread = math.lgamma(1 + 2 * sign * s) - 2 * math.lgamma(1 + sign * s)
        return spread - math.log1p(cov * cov)

    return brentq(excess, 0, min(2 * cov, 50 if sign > 0 else 0.5 - 1e-12), xtol=1e-300, rtol=1e-15)


class Distribution:
    """A random variable with SciPy's method names. Make one with `distribution`.

    X, or ln X for the lognormal, Weibull and Fréchet, equals `location + scale * Z`.
    """

    def __init__(self, family: str, mean: float, cov: float) -> None:
        self.family = checks.one_of("family", family, FAMILIES)
        self._mean = mean = checks.positive("mean", mean)
        self.cov = cov = checks.number("cov", cov, 0, 1000)
        self._shape, self._mirror, self._logarithmic = _FAMILIES[family]
        sign = 1 if self._shape is _SMALLEST else -1
        if family == "normal":
            self.location, self.scale = mean, mean * cov
        elif family == "lognormal":
            self.scale = math.sqrt(math.log1p(cov * cov))
            self.location = math.log(mean) - self.scale**2 / 2
        elif self._logarithmic:
            self.scale = _extreme_scale(cov, sign)
            self.location = math.log(mean) - math.lgamma(1 + sign * self.scale)
        else:
            self.scale = mean * cov * math.sqrt(6) / math.pi
            self.location = mean + sign * np.euler_gamma * self.scale

    def __repr__(self) -> str:
        return f"distribution({self.family!r}, mean={self._mean:g}, cov={self.cov:g})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Distribution, (self.family, self._mean, self.cov)

    def mean(self) -> float:
        return self._mean

    def std(self) -> float:
        return self._mean * self.cov

    def var(self) -> float:
        return self.std() ** 2

    def median(self) -> float:
        return float(self.from_normal(0.0))

    def support(self) -> tuple[float, float]:
        return (0.0 if self._logarithmic else -math.inf), math.inf

    def _at(self, function: Callable[[Any], Any], x: ArrayLike, sign: int = 1) -> Any:
        """`function` of ±z, where z is x standardised."""
        x = np.asarray(x, dtype=float)
        if np.isnan(x).any():
            raise ValueError("x must be a number in [-inf, inf], not nan")
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            y = np.log(np.maximum(x, 0)) if self._logarithmic else x
            return function((y - self.location) / (sign * self.scale))[()]

    def logpdf(self, x: ArrayLike) -> Any:
        def log_density(z: Any) -> Any:
            stretch = self.location + self.scale * z if self._logarithmic else 0
            inside = self._shape.logpdf(z) - math.log(self.scale) - stretch
            return np.where(np.isfinite(z), inside, -np.inf)

        return self._at(log_density, x)

    def pdf(self, x: ArrayLike) -> Any:
        return np.exp(self.logpdf(x))

    def cdf(self, x: ArrayLike) -> Any:
        return self._at(self._shape.cdf, x)

    def sf(self, x: ArrayLike) -> Any:
        return self._at(self._mirror.cdf, x, -1)

    def logcdf(self, x: ArrayLike) -> Any:
        return self._at(self._shape.logcdf, x)

    def logsf(self, x: ArrayLike) -> Any:
        return self._at(self._mirror.logcdf, x, -1)

    def ppf(self, q: ArrayLike) -> Any:
        """The value with probability `q` below it."""
        return self.from_normal(ndtri(checks.numbers("probability q", q, 0, 1)))

    def isf(self, q: ArrayLike) -> Any:
        """The value with probability `q` above it."""
        return self.from_normal(-ndtri(checks.numbers("probability q", q, 0, 1)))

    def rvs(self, size: Any = None, random_state: Any = None) -> Any:
        return self.from_normal(np.random.default_rng(random_state).standard_normal(size))

    def from_normal(self, u: Any) -> Any:
        """F⁻¹(Φ(u)): the value that is as rare as the standard normal `u`."""
        y = self.location + self.scale * self._shape.from_normal(u)
        return np.exp(np.minimum(y, 709)) if self._logarithmic else y

    def to_normal(self, x: ArrayLike) -> Any:
        """Φ⁻¹(F(x)), the inverse of `from_normal`."""
        return normal_score(self, x)


def _runs(flags: list[bool]) -> list[slice]:
    """The stretches in which `flags` is true. NumPy takes a slice much faster than a list."""
    edges = [i for i, (a, b) in enumerate(pairwise([False, *flags, False])) if a != b]
    return list(map(slice, edges[::2], edges[1::2]))


def from_normals(variables: Sequence[Distribution]) -> Callable[[Any], Any]:
    """`from_normal` for all these variables in one go, on an array with a row for each."""
    location = np.array([[v.location] for v in variables])
    scale = np.array([[-v.scale if v._shape is _SMALLEST else v.scale] for v in variables])
    smallest, largest = (_runs([v._shape is s for v in variables]) for s in (_SMALLEST, _LARGEST))
    logarithmic = _runs([v._logarithmic for v in variables])

    def convert(u: Any) -> Any:
        y = np.array(u, dtype=float, order="C")
        for rows in smallest:
            y[rows] = _largest_from_normal(-y[rows])
        for rows in largest:
            y[rows] = _largest_from_normal(y[rows])
        y *= scale
        y += location
        for rows in logarithmic:
            y[rows] = np.exp(np.minimum(y[rows], 709.0))
        return y

    return convert


def normal_score(variable: Any, x: ArrayLike) -> Any:
    """Φ⁻¹(F(x)) from the nearer tail, where no digits are lost to 1 - F."""
    below, above = variable.logcdf(x), variable.logsf(x)
    return np.where(below < above, 1, -1) * ndtri_exp(np.minimum(below, above))


def distribution(family: str, mean: float, cov: float) -> Distribution:
    """The member of `family` with this mean and this COV (standard deviation over mean).

    The families are normal, lognormal, gumbel_min, gumbel_max, weibull and frechet. The last
    two have two parameters: they start at zero.
    """
    return Distribution(family, mean, cov)
