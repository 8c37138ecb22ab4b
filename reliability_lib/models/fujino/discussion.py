"""Fujino's discussion, and Komatsu and Nakayama's closure: design against random vibration.

Here S is the *strength*, with COV δ_S, and x a stationary Gaussian stress with standard
deviation σ_x and n upward zero crossings in unit time. Every level is in units of σ_x, so a
design is one number: m, the mean strength over σ_x. The plane (s, x*) is standard normal space.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import chdtrc, erf, log_ndtr, ndtr, ndtri, ndtri_exp

from ... import checks
from ...arrays import Array

# "small_lognormal" is D.12', the lognormal as Fujino approximates it for δ_S under 0.2.
# "bounded" is the normal cut off at `bound` standard deviations on either side of its mean.
FAMILIES = ("normal", "lognormal", "small_lognormal", "bounded")
BOUND = 3.0  # illustrative: the closure mentions bounds, and gives none
DELTAS = (0.05, 0.10, 0.15, 0.20)


def chi_square_bound(beta: float, dimensions: int) -> float:
    """The probability outside a sphere of radius β: no failure region at that distance has more."""
    radius = checks.non_negative("beta", beta)
    return float(chdtrc(checks.whole("dimensions", dimensions, 1), radius**2))


def crossing_rate(level: ArrayLike, n: float) -> Any:
    """D.7, Rice's formula: the mean number of upward crossings of `level` in unit time."""
    return checks.positive("n", n) * np.exp(-(checks.numbers("level", level) ** 2) / 2)


def level_at(x_star: ArrayLike, n: float) -> Any:
    """D.8 inverted: the level crossed at the rate Φ(-x*). It is 0 if none is crossed so often."""
    log_share = log_ndtr(-checks.numbers("x_star", x_star)) - math.log(checks.positive("n", n))
    return np.sqrt(np.maximum(-2 * log_share, 0))


def strength_at(s: ArrayLike, delta_S: float, family: str = "normal", bound: float = BOUND) -> Any:
    """D.9 inverted: the strength over its mean, `s` standard deviations up in normal space.

    For the bounded family, δ_S is the COV before the tails are cut off.
    """
    s, delta_S = checks.numbers("s", s), checks.positive("delta_S", delta_S)
    if checks.one_of("family", family, FAMILIES) == "normal":
        return 1 + delta_S * s
    if family == "bounded":
        bound = checks.positive("bound", bound)
        tail = ndtr(-bound) + erf(bound / math.sqrt(2)) * ndtr(-np.abs(s))
        return 1 + delta_S * np.copysign(np.minimum(-ndtri(tail), bound), s)
    if family == "small_lognormal":
        return np.exp(delta_S * s)
    spread = math.sqrt(math.log1p(delta_S**2))
    return np.exp(spread * s - spread**2 / 2)


def _smallest(function: Callable[[Array], Array], low: float, high: float) -> float:
    """Where `function` is least, by a grid that closes in. A grid is not fooled by a second dip."""
    for _ in range(4):
        grid = np.linspace(low, high, 129)
        i = int(np.argmin(function(grid)))
        low, high = grid[max(i - 1, 0)], grid[min(i + 1, grid.size - 1)]
    return float(grid[i])


@dataclass(frozen=True)
class Design:
    """A structure whose mean strength is `m` times σ_x."""

    m: float
    delta_S: float
    n: float
    family: str = "normal"
    bound: float = BOUND

    def __post_init__(self) -> None:
        for name in ("m", "delta_S", "n", "bound"):
            checks.positive(name, getattr(self, name))
        checks.one_of("family", self.family, FAMILIES)

    def boundary(self, s: ArrayLike) -> Any:
        """a.5: the x* of the failure boundary at `s`; -inf where the rate reaches 1."""
        level = self.m * np.maximum(strength_at(s, self.delta_S, self.family, self.bound), 0)
        x_star = -ndtri_exp(np.minimum(math.log(self.n) - level**2 / 2, 0))
        return np.where(level > 0, x_star, -np.inf)[()]

    def design_point(self) -> tuple[float, float]:
        """(s, x*) of the boundary's nearest point to the origin."""
        farthest = float(self.boundary(0))
        if farthest <= 0:
            raise ValueError(
                f"m = {self.m:.3g} is too small for n = {self.n:g}: the crossing rate at the "
                "median strength must be in (0, 0.5) to stand for a probability of failure"
            )
        s = _smallest(lambda s: np.hypot(s, np.maximum(self.boundary(s), 0)), -farthest, 0)
        return s, max(float(self.boundary(s)), 0)

    @property
    def beta(self) -> float:
        return math.hypot(*self.design_point())


def within_reach(beta: float, delta_S: float, family: str = "normal", bound: float = BOUND) -> bool:
    """Whether every strength within the circle of radius `beta` is positive, beyond rounding."""
    return bool(strength_at(-beta, delta_S, family, bound) > 1e-9)


def design_for_beta(
    beta: float, delta_S: float, n: float, family: str = "normal", bound: float = BOUND
) -> Design:
    """Fig. D.2: the weakest design whose boundary stays outside the circle of radius `beta`."""
    beta = checks.positive("beta", beta)
    if not within_reach(beta, delta_S, family, bound):
        raise ValueError(
            f"beta × delta_S must be in (0, 1), not {beta * delta_S:.3g}: the circle takes in "
            "negative values of a normal strength, so no design is strong enough"
        )

    def needed(angle: Array) -> Array:  # a.4, at a point of the circle
        strength = strength_at(-beta * np.cos(angle), delta_S, family, bound)
        return level_at(beta * np.sin(angle), n) / strength

    worst = _smallest(lambda angle: -needed(angle), 0, math.pi / 2)
    if (m := float(needed(np.array(worst)))) == 0:
        raise ValueError(f"beta = {beta:g} is too low for n = {n:g}: Φ(-beta) must be in (0, n)")
    return Design(m, delta_S, n, family, bound)


def a2_root(beta: float, delta_S: float, n: float) -> float:
    """x* of the design point from a.2, with x*² under its first root and +φ for the derivative."""
    design_for_beta(beta, delta_S, n)  # a.2 has a root just where there is a design

    def a2(x: float) -> float:
        r, tail = math.sqrt(beta**2 - x**2), ndtr(-x)
        density = math.exp(-(x**2) / 2) / math.sqrt(2 * math.pi)
        return r * (1 - delta_S * r) * density + 2 * delta_S * x * tail * math.log(tail / n)

    return brentq(a2, 0, beta)


def design_with_pair(
    xi: float, eta_star: float, delta_S: float, n: float, family: str = "normal"
) -> Design:
    """D.12 to D.14: the design that makes the characteristic strength and response equal."""
    strength = float(strength_at(checks.number("xi", xi), delta_S, family))
    level = float(level_at(checks.number("eta_star", eta_star), n))
    if strength <= 0:
        raise ValueError(f"xi must be in ({-1 / delta_S:.3g}, inf) for a positive S_c, not {xi:g}")
    if level == 0:
        raise ValueError(f"eta_star = {eta_star:g} is too low: Φ(-eta_star) must be in (0, n)")
    return Design(level / strength, delta_S, n, family)


def crossings(beta: float, n: float, family: str = "normal") -> Array:
    """Figs. A.2 and A.3: (s, x*) where each two of the boundaries for `DELTAS` meet."""
    designs = [design_for_beta(beta, delta, n, family) for delta in DELTAS]

    def meeting(one: Design, other: Design) -> tuple[float, float]:
        def gap(s: float) -> float:  # at a crossing, both strengths equal the same level
            first, second = (d.m * strength_at(s, d.delta_S, family) for d in (one, other))
            return first - second

        s = brentq(gap, -beta, 0)
        return s, float(one.boundary(s))

    return np.array([meeting(a, b) for i, a in enumerate(designs) for b in designs[i + 1 :]])


def best_pair(beta: float, n: float, family: str = "normal") -> tuple[float, float, float]:
    """The (ξ, η*) whose worst miss of `beta` over `DELTAS` is least, and that miss.

    The papers choose the pair by eye. A pair misses by no more than e if, for every δ_S, its x_c
    lies between the S_c of the designs for β − e and β + e. So we shrink e until only one x_c does.
    """
    xi = np.linspace(-checks.positive("beta", beta), 0, 4001)
    strengths = np.array([strength_at(xi, delta, family) for delta in DELTAS])

    def characteristic(index: float) -> Array:  # S_c/σ_x: a row for each δ_S, a column for each ξ
        rows = [
            design_for_beta(index, delta, n, family).m * row
            for delta, row in zip(DELTAS, strengths, strict=True)
            if index <= beta or within_reach(index, delta, family)
        ]
        return np.array(rows)

    def room(miss: float) -> Array:
        return characteristic(beta + miss).min(axis=0) - characteristic(beta - miss).max(axis=0)

    widest = 0.01
    while room(widest).max() < 0:
        widest *= 2
    miss = brentq(lambda e: room(e).max(), 0, widest, xtol=1e-9)
    i = room(miss).argmax()
    x_c = characteristic(beta - miss)[:, i].max()
    return float(xi[i]), float(-ndtri(crossing_rate(x_c, n))), miss
