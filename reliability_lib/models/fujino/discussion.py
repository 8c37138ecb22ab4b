"""Fujino's design against random vibration by the reliability index β.

S is the *strength*, with the coefficient of variation (COV) δ_S. The stress x is stationary and
Gaussian, with zero mean, the standard deviation σ_x, and n upward zero crossings in unit time.
The lesson also calls x the response. Every level is in units of σ_x, so a design is one number: m,
the mean strength over σ_x.

Fujino maps the strength to a standard normal variable s, and a level of stress to another, x*, by
taking the rate at which the level is crossed for its probability. β is the distance from the origin
of the plane (s, x*) to the failure boundary.
"""

from __future__ import annotations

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

FAMILIES = ("normal", "lognormal", "small_lognormal", "bounded")  # `Design` describes each
BOUND = 3.0  # in standard deviations; illustrative, since the reply mentions bounds but no values
DELTAS = (0.05, 0.10, 0.15, 0.20)  # COVs that span Fujino's range for real materials
_NO_STRENGTH = 1e-9  # a strength below this share of the mean counts as zero, to allow for rounding


def chi_square_bound(beta: float, dimensions: int) -> float:
    """Return the largest probability of failure that a reliability index allows.

    Whatever its shape, a failure region at the distance β from the origin of standard normal space
    lies outside the sphere of that radius. The bound is the probability outside the sphere, which
    is the chi-square tail at β². It loosens quickly as the variables multiply.

    Parameters
    ----------
    beta : float
        The distance from the origin to the nearest failure point, at least 0.
    dimensions : int
        The number of independent standard normal variables, at least 1.

    Returns
    -------
    float
        The upper bound on the probability of failure.

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Examples
    --------
    With two variables the bound is exp(-β²/2). At β = 3 that is eight times a plane's Φ(-3).

    >>> import math
    >>> from reliability_lib import fujino
    >>> print(f"{fujino.chi_square_bound(3, 2):.4f} = {math.exp(-4.5):.4f}")
    0.0111 = 0.0111
    """
    radius = checks.non_negative("beta", beta)
    return float(chdtrc(checks.whole("dimensions", dimensions, 1), radius**2))


def crossing_rate(level: ArrayLike, n: float) -> Any:
    """Return how often a random stress rises through a level, by Rice's formula.

    The stress is stationary and Gaussian, with zero mean. The rate is `n * exp(-level**2 / 2)`
    (Fujino's D.7).

    Parameters
    ----------
    level : array_like
        The level, in standard deviations of the stress.
    n : float
        The stress's upward zero crossings in unit time, above 0. For an oscillator it is one over
        the period.

    Returns
    -------
    float or ndarray
        The mean number of upward crossings in unit time, with the shape of `level`.

    Raises
    ------
    ValueError
        If a level is not a finite number, or `n` is not positive.

    Examples
    --------
    A mast with a period of 0.5 s rises through three standard deviations once in 45 s.

    >>> from reliability_lib import fujino
    >>> print(f"{1 / fujino.crossing_rate(3, n=2):.0f}")
    45
    """
    return checks.positive("n", n) * np.exp(-(checks.numbers("level", level) ** 2) / 2)


def level_at(x_star: ArrayLike, n: float) -> Any:
    """Return the level of stress, over σ_x, whose standard normal value is `x_star`.

    That is the level which is crossed Φ(-x*) times in unit time (the inverse of D.8). It is 0 if
    Φ(-x*) exceeds `n`, since no level is crossed more often than zero is.
    """
    log_share = log_ndtr(-checks.numbers("x_star", x_star)) - math.log(checks.positive("n", n))
    return np.sqrt(np.maximum(-2 * log_share, 0))


def strength_at(s: ArrayLike, delta_S: float, family: str = "normal", bound: float = BOUND) -> Any:
    """Return the strength, over its mean, whose standard normal value is `s` (the inverse of D.9).

    The other arguments are those of `Design`.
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
    """Return where `function` is least between `low` and `high`, to about 1e-8 of that range.

    Each grid covers the two cells beside the lowest point of the last. The first covers the whole
    range, so a second, shallower dip does not trap the search as it could a local optimiser.
    """
    for _ in range(4):
        grid = np.linspace(low, high, 129)
        i = int(np.argmin(function(grid)))
        low, high = grid[max(i - 1, 0)], grid[min(i + 1, grid.size - 1)]
    return float(grid[i])


@dataclass(frozen=True)
class Design:
    """A structure of uncertain strength under a random stress, with its reliability index.

    The stress is stationary and Gaussian, with zero mean and the standard deviation σ_x. Fujino
    maps the strength to a standard normal variable s. He maps a level of stress to another, `x*`,
    by taking its rate of upward crossings for a probability, `Φ(-x*)`. The index is the distance
    from the origin to the failure boundary in that plane.

    A rate has units, so the index depends on the unit of time in which `n` is counted. It is not a
    measure of the probability of failure within a lifetime: for that, see
    `first_passage.mean_probability`.

    Parameters
    ----------
    m : float
        The mean strength over σ_x, above 0.
    delta_S : float
        The strength's coefficient of variation, above 0.
    n : float
        The stress's upward zero crossings in unit time, above 0.
    family : {"normal", "lognormal", "small_lognormal", "bounded"}, optional
        The strength's distribution. "small_lognormal" is Fujino's approximation to the lognormal
        for a `delta_S` under 0.2, `m * exp(delta_S * s)` (D.12'). "bounded" is the normal with both
        tails cut off; its `delta_S` is that before the cut.
    bound : float, optional
        Where a bounded strength is cut off, in standard deviations from its mean, above 0.

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Examples
    --------
    With `n` = 1 the crossing rate is the tail of a Rayleigh variable, so FORM finds the same index.

    >>> from scipy import stats
    >>> from reliability_lib import form, fujino
    >>> design = fujino.Design(m=4, delta_S=0.1, n=1)
    >>> general = form(lambda S, x: S - x, {"S": stats.norm(4, 0.4), "x": stats.rayleigh()})
    >>> print(f"{design.beta:.2f} = {general.beta:.2f}")
    3.11 = 3.11
    >>> s, x_star = design.design_point()
    >>> print(f"{s:.1f}, {x_star:.2f}, on the boundary at {design.boundary(s):.2f}")
    -1.3, 2.84, on the boundary at 2.84
    """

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
        """Return the failure boundary, on which the stress equals the strength (eq. a.5).

        Parameters
        ----------
        s : array_like
            The strength, as a standard normal value.

        Returns
        -------
        float or ndarray
            The `x*` above which the structure fails. It is -inf where the strength is not positive,
            or is crossed at least once in unit time.
        """
        level = self.m * np.maximum(strength_at(s, self.delta_S, self.family, self.bound), 0)
        x_star = -ndtri_exp(np.minimum(math.log(self.n) - level**2 / 2, 0))
        return np.where(level > 0, x_star, -np.inf)[()]

    def design_point(self) -> tuple[float, float]:
        """Return the point of the failure boundary that is nearest to the origin.

        Returns
        -------
        s, x_star : float
            The strength and the stress there, as standard normal values.

        Raises
        ------
        ValueError
            If the median strength is crossed 0.5 times or more in unit time, so that the origin
            itself fails.
        """
        farthest = float(self.boundary(0))  # the nearest point is no farther than that at s = 0
        if farthest <= 0:
            raise ValueError(
                f"m = {self.m:.3g} is too small for n = {self.n:g}: the crossing rate at the "
                "median strength must be in (0, 0.5) to stand for a probability of failure"
            )
        s = _smallest(lambda s: np.hypot(s, np.maximum(self.boundary(s), 0)), -farthest, 0)
        return s, max(float(self.boundary(s)), 0)

    @property
    def beta(self) -> float:
        """The reliability index: the distance from the origin to the design point."""
        return math.hypot(*self.design_point())


def within_reach(beta: float, delta_S: float, family: str = "normal", bound: float = BOUND) -> bool:
    """Return whether some mean strength is enough to achieve the index `beta`.

    None is if the strength `beta` standard deviations below the median is zero or negative. For a
    normal strength, that is when β·δ_S is 1 or more.
    """
    return bool(strength_at(-beta, delta_S, family, bound) > _NO_STRENGTH)


def design_for_beta(
    beta: float, delta_S: float, n: float, family: str = "normal", bound: float = BOUND
) -> Design:
    """Return the weakest design against random vibration that achieves a reliability index.

    Its failure boundary just touches the circle of radius `beta` in standard normal space, as in
    Fujino's fig. D.2. `fujino.Design` says what that index means, and what it does not.

    Parameters
    ----------
    beta : float
        The target reliability index, above 0.
    delta_S : float
        The strength's coefficient of variation, above 0.
    n : float
        The stress's upward zero crossings in unit time, above 0.
    family : {"normal", "lognormal", "small_lognormal", "bounded"}, optional
        The strength's distribution, as `fujino.Design` describes.
    bound : float, optional
        Where a bounded strength is cut off, in standard deviations from its mean, above 0.

    Returns
    -------
    Design
        Its `m` is the mean strength needed, in standard deviations of the stress.

    Raises
    ------
    ValueError
        If an argument is outside its range. If no design is strong enough, as for a normal strength
        with `beta * delta_S` of 1 or more. If Φ(-β) is `n` or more, so that any strength would do.

    Examples
    --------
    >>> from reliability_lib import fujino
    >>> design = fujino.design_for_beta(3, delta_S=0.1, n=1)
    >>> print(f"m = {design.m:.1f}, β = {design.beta:.2f}")
    m = 3.9, β = 3.00

    With no scatter, the strength needed is the level that is crossed at the rate Φ(-3) = 0.00135.

    >>> m = fujino.design_for_beta(3, delta_S=1e-9, n=1).m
    >>> print(f"{fujino.crossing_rate(m, 1):.5f}")
    0.00135
    """
    beta = checks.positive("beta", beta)
    if not within_reach(beta, delta_S, family, bound):
        raise ValueError(
            f"beta × delta_S must be in (0, 1), not {beta * delta_S:.3g}: the circle takes in "
            "negative values of a normal strength, so no design is strong enough"
        )

    def needed(angle: Array) -> Array:
        """The m whose boundary passes through the circle at `angle` from the -s axis (a.4)."""
        strength = strength_at(-beta * np.cos(angle), delta_S, family, bound)
        return level_at(beta * np.sin(angle), n) / strength

    worst = _smallest(lambda angle: -needed(angle), 0, math.pi / 2)
    if (m := float(needed(np.array(worst)))) == 0:
        raise ValueError(f"beta = {beta:g} is too low for n = {n:g}: Φ(-beta) must be in (0, n)")
    return Design(m, delta_S, n, family, bound)


def a2_root(beta: float, delta_S: float, n: float) -> float:
    """Return the stress's coordinate of the design point, from Komatsu and Nakayama's eq. a.2.

    The equation holds where the failure boundary of a normal strength touches the circle of radius
    β. With x for that coordinate, and φ and Φ for the normal density and distribution, it is::

        r (1 - δ_S r) φ(x) + 2 δ_S x Φ(-x) ln(Φ(-x) / n) = 0,    where r = √(β² - x²)

    This is our reading. The text we have lacks one square, and the sign of its first term is
    unclear.

    Parameters
    ----------
    beta : float
        The target reliability index, above 0 and below `1 / delta_S`.
    delta_S : float
        The strength's coefficient of variation, above 0.
    n : float
        The stress's upward zero crossings in unit time, above Φ(-β).

    Returns
    -------
    float
        The design point's `x*`, a standard normal value between 0 and `beta`.

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Examples
    --------
    The root agrees with a direct search for the boundary's nearest point.

    >>> from reliability_lib import fujino
    >>> s, x_star = fujino.design_for_beta(3, 0.1, 1).design_point()
    >>> print(f"{fujino.a2_root(3, 0.1, 1):.3f} = {x_star:.3f}")
    2.753 = 2.753
    """
    design_for_beta(beta, delta_S, n)  # raises if there is no design, and so no root

    def a2(x: float) -> float:
        r, tail = math.sqrt(beta**2 - x**2), ndtr(-x)
        density = math.exp(-(x**2) / 2) / math.sqrt(2 * math.pi)
        return r * (1 - delta_S * r) * density + 2 * delta_S * x * tail * math.log(tail / n)

    return brentq(a2, 0, beta)


def design_with_pair(
    xi: float, eta_star: float, delta_S: float, n: float, family: str = "normal"
) -> Design:
    """Return the design that Fujino's rule of two characteristic values gives.

    The pair `(xi, eta_star)` is a point of standard normal space. It stands for a characteristic
    strength S_c and a characteristic stress x_c, and the rule makes the two equal (D.12 to D.14).
    That puts the failure boundary through the point. One pair gives nearly the same index for many
    materials, but only for the index and the `n` that it was chosen for.

    Parameters
    ----------
    xi : float
        The characteristic strength, as a standard normal value. It is usually negative. For a
        normal strength it must be above `-1 / delta_S`.
    eta_star : float
        The characteristic stress, as a standard normal value: x_c is crossed `Φ(-eta_star)` times
        in unit time. That rate must be below `n`.
    delta_S : float
        The strength's coefficient of variation, above 0.
    n : float
        The stress's upward zero crossings in unit time, above 0.
    family : {"normal", "lognormal", "small_lognormal", "bounded"}, optional
        The strength's distribution, as `fujino.Design` describes. A bounded one is cut off at 3
        standard deviations.

    Returns
    -------
    Design
        Its `m` is the mean strength over the stress's standard deviation, and its `beta` is the
        index achieved.

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Examples
    --------
    Fujino's own pair keeps the index near 3 while the strength's scatter grows fourfold.

    >>> from reliability_lib import fujino
    >>> for delta_S in (0.05, 0.10, 0.20):
    ...     print(f"{fujino.design_with_pair(-1.5, 2.7, delta_S, n=1).beta:.2f}")
    2.94
    3.08
    2.93
    """
    strength = float(strength_at(checks.number("xi", xi), delta_S, family))
    level = float(level_at(checks.number("eta_star", eta_star), n))
    if strength <= 0:
        raise ValueError(f"xi must be in ({-1 / delta_S:.3g}, inf) for a positive S_c, not {xi:g}")
    if level == 0:
        raise ValueError(f"eta_star = {eta_star:g} is too low: Φ(-eta_star) must be in (0, n)")
    return Design(level / strength, delta_S, n, family)


def crossings(beta: float, n: float, family: str = "normal") -> Array:
    """Return the points where the failure boundaries of four materials meet each other.

    The materials' strengths have the coefficients of variation 0.05, 0.10, 0.15 and 0.20, and each
    is designed for the index `beta`. The closer together the points lie, the better one pair of
    characteristic values can serve all four (Komatsu and Nakayama's figs. A.2 and A.3).

    Parameters
    ----------
    beta : float
        The target reliability index, above 0. For a normal strength it must be below 5.
    n : float
        The stress's upward zero crossings in unit time, above Φ(-β).
    family : {"normal", "lognormal", "small_lognormal", "bounded"}, optional
        The strength's distribution, as `fujino.Design` describes.

    Returns
    -------
    ndarray, shape (6, 2)
        A row `(s, x*)` of standard normal values for each two materials: the first with the second,
        third and fourth, then the second with the third, and so on.

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Examples
    --------
    At β = 3 the points gather near Fujino's pair, (-1.5, 2.7).

    >>> from reliability_lib import fujino
    >>> s, x_star = fujino.crossings(3, n=1).mean(axis=0)
    >>> print(f"{s:.2f}, {x_star:.2f}")
    -1.51, 2.63
    """
    designs = [design_for_beta(beta, delta, n, family) for delta in DELTAS]

    def meeting(one: Design, other: Design) -> tuple[float, float]:
        def gap(s: float) -> float:  # at a crossing, both strengths equal the same level
            first, second = (d.m * strength_at(s, d.delta_S, family) for d in (one, other))
            return first - second

        s = brentq(gap, -beta, 0)
        return s, float(one.boundary(s))

    return np.array([meeting(a, b) for i, a in enumerate(designs) for b in designs[i + 1 :]])


def best_pair(beta: float, n: float, family: str = "normal") -> tuple[float, float, float]:
    """Return the pair of characteristic values that keeps four materials nearest to an index.

    The materials' strengths have the coefficients of variation 0.05, 0.10, 0.15 and 0.20. Each is
    designed by `fujino.design_with_pair`, and the best pair is the one whose worst miss of `beta`
    is least. The search is ours: the papers choose the pair by eye.

    Parameters
    ----------
    beta : float
        The target reliability index, above 0. For a normal strength it must be below 5.
    n : float
        The stress's upward zero crossings in unit time, above Φ(-β).
    family : {"normal", "lognormal", "small_lognormal", "bounded"}, optional
        The strength's distribution, as `fujino.Design` describes.

    Returns
    -------
    xi, eta_star : float
        The characteristic strength and stress, as standard normal values. `xi` is the best of a
        grid from `-beta` to 0, in steps of `beta / 4000`.
    miss : float
        The largest difference between `beta` and the index that a material achieves.

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Examples
    --------
    At β = 3 the best pair is almost Fujino's (-1.5, 2.7).

    >>> from reliability_lib import fujino
    >>> xi, eta_star, miss = fujino.best_pair(3, n=1)
    >>> print(f"({xi:.2f}, {eta_star:.2f}) misses by {miss:.2f}")
    (-1.52, 2.68) misses by 0.07
    """
    xi = np.linspace(-checks.positive("beta", beta), 0, 4001)
    strengths = np.array([strength_at(xi, delta, family) for delta in DELTAS])

    # A pair misses by no more than e if, for every δ_S, its x_c lies between the S_c of the designs
    # for β - e and β + e. The least miss is the e at which just one pair is left that does so.
    def characteristic(index: float) -> Array:
        """S_c/σ_x of the designs for `index`: a row for each δ_S, and a column for each ξ.

        A δ_S that cannot reach an index above the target sets no upper limit, and has no row.
        """
        rows = [
            design_for_beta(index, delta, n, family).m * row
            for delta, row in zip(DELTAS, strengths, strict=True)
            if index <= beta or within_reach(index, delta, family)
        ]
        return np.array(rows)

    def room(miss: float) -> Array:
        """For each ξ, the width of the range of x_c that keeps within `miss`; negative if none."""
        return characteristic(beta + miss).min(axis=0) - characteristic(beta - miss).max(axis=0)

    widest = 0.01
    while room(widest).max() < 0:
        widest *= 2
    miss = brentq(lambda e: room(e).max(), 0, widest, xtol=1e-9)
    i = room(miss).argmax()
    x_c = characteristic(beta - miss)[:, i].max()
    return float(xi[i]), float(-ndtri(crossing_rate(x_c, n))), miss
