"""Sugiyama, Fujino and Ito: fractiles as design values, and the best safety factor.

In this paper R is the strength and S the *load*, and they are independent. A design value is a
fractile: the strength falls below R_d with probability e_R, and the load exceeds S_d with
probability e_S. A design with the safety factor γ has R_d = γ·S_d (eq. 1). Nobody knows which
family of distributions R or S follows, so four are tried for each, which makes 16 pairs. Their
curves of the failure probability P_F against γ are called the fan.

The best γ is chosen by cost. C_I is the initial cost of a structure, C_F the cost of its failure,
and C_T = C_I + P_F·C_F the total cost. `loss` states how each depends on P_F.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

from .. import checks
from ..arrays import Array
from ..methods.integral import failure_curve, required_scale
from ..probability.distributions import Distribution, distribution

# The paper's name for each family, and the name that `distribution` takes.
STRENGTHS = {"N": "normal", "LN": "lognormal", "EXT1S": "gumbel_min", "EXT3": "weibull"}
LOADS = {"N": "normal", "LN": "lognormal", "EXT1L": "gumbel_max", "EXT2": "frechet"}
PAIRS = tuple(itertools.product(STRENGTHS, LOADS))
GAMMAS = np.linspace(1, 2.6, 161)  # the factors over which the fan is usually drawn
OUTLAY = 0.08  # the share of the initial cost that buys a tenfold gain in safety

# The search for the best factor halves or doubles a window of factors until the least loss is well
# inside it. Each window overlaps half of the next, so a least loss near one's end is near the
# middle of another.
_FIRST_WINDOW = np.geomspace(0.8, 3.2, 49)
_WELL_INSIDE = range(6, 43)  # the places in a window that leave room to interpolate and to draw
_MOST_WINDOWS = 13  # enough to reach a factor of about 13,000

_SMALLEST_PF = 1e-290  # below this the failure integral loses its digits


def fractiles(side: str, cov: float, tail: ArrayLike) -> Array:
    """The design value over the mean, with a row for each of the four families (fig. 2).

    If `side` is "strength", `tail` is the probability below the value and the rows follow
    `STRENGTHS`. If it is "load", `tail` is the probability above it and the rows follow `LOADS`.
    """
    tail = checks.numbers("tail", tail, 0, 1)
    if checks.one_of("side", side, ("strength", "load")) == "strength":
        return np.array([distribution(f, 1, cov).ppf(tail) for f in STRENGTHS.values()])
    return np.array([distribution(f, 1, cov).isf(tail) for f in LOADS.values()])


def fractile_spread(side: str, cov: float, tail: float) -> float:
    """How much a design value depends on the family of distributions that is assumed.

    Four families are given the same mean and coefficient of variation. For a strength they are
    the normal, lognormal, Gumbel (smallest) and Weibull. For a load they are the normal,
    lognormal, Gumbel (largest) and Fréchet.

    Parameters
    ----------
    side : {"strength", "load"}
        Which kind of variable it is.
    cov : float
        Its coefficient of variation, in (0, 1000).
    tail : float
        The probability of a strength below the design value, or of a load above it, in (0, 1).

    Returns
    -------
    float
        The largest of the four design values less the smallest, as a fraction of their average.

    Raises
    ------
    ValueError
        If an argument is outside its range, or one family's design value is not positive.

    Examples
    --------
    The families nearly agree on a strength's 10 % fractile, but not on its 1 % fractile.

    >>> from reliability_lib import sugiyama
    >>> print(f"{sugiyama.fractile_spread('strength', cov=0.2, tail=0.1):.0%}")
    4%
    >>> print(f"{sugiyama.fractile_spread('strength', cov=0.2, tail=0.01):.0%}")
    49%
    """
    values = fractiles(side, cov, tail)
    if values.min() <= 0:
        raise ValueError(f"tail {tail:g} is too far out for cov {cov:g}: a fractile is negative")
    return float(np.ptp(values) / values.mean())


@dataclass(frozen=True)
class Format:
    """A design rule that puts a safety factor between two fractiles, when the families are unknown.

    The design strength R_d and the design load S_d are fractiles, and a design with the factor γ
    has R_d = γ·S_d (eq. 1 of Sugiyama, Fujino and Ito). The methods work out what that rule
    achieves under each pair of families that might be true. Strength and load are independent.

    Parameters
    ----------
    v_R, v_S : float
        The coefficients of variation of the strength and of the load, in (0, 1000).
    e_R : float
        The probability of a strength below R_d, in (0, 1).
    e_S : float
        The probability of a load above S_d, in (0, 1).
    strengths : tuple of str, optional
        The families that the strength might follow. The default is all of "N" (normal), "LN"
        (lognormal), "EXT1S" (Gumbel, smallest) and "EXT3" (Weibull). Keyword only.
    loads : tuple of str, optional
        The families that the load might follow. The default is all of "N", "LN", "EXT1L" (Gumbel,
        largest) and "EXT2" (Fréchet). Keyword only.

    Raises
    ------
    ValueError
        If an argument is outside its range, or one family's design value is not positive.

    Examples
    --------
    One factor gives failure probabilities that are orders of magnitude apart.

    >>> from reliability_lib import sugiyama
    >>> rule = sugiyama.Format(v_R=0.1, v_S=0.2, e_R=0.1, e_S=0.1)
    >>> pf = rule.fan(1.8)
    >>> for i in (pf.argmin(), pf.argmax()):
    ...     print(rule.pairs[i], f"{pf[i]:.0e}")
    ('LN', 'N') 4e-08
    ('EXT1S', 'EXT2') 1e-03

    So one target needs a different factor under each pair. The best factor is a compromise.

    >>> for pair in [("LN", "N"), ("LN", "EXT2")]:
    ...     print(pair, f"{rule.required_factor(pair, 1e-4):.1f}")
    ('LN', 'N') 1.4
    ('LN', 'EXT2') 2.4
    >>> print(f"{rule.best_factor(1e-4, sugiyama.tied_cost_ratio(1e-4)):.1f}")
    2.0
    """

    v_R: float
    v_S: float
    e_R: float
    e_S: float
    strengths: tuple[str, ...] = field(default=tuple(STRENGTHS), kw_only=True, repr=False)
    loads: tuple[str, ...] = field(default=tuple(LOADS), kw_only=True, repr=False)

    def __post_init__(self) -> None:
        for side, v, e, known in (
            ("strength", "v_R", "e_R", list(STRENGTHS)),
            ("load", "v_S", "e_S", list(LOADS)),
        ):
            names = getattr(self, f"{side}s")
            if not isinstance(names, tuple) or not names:
                raise ValueError(f"{side}s must be a tuple of families' names, not {names!r}")
            rows = [known.index(checks.one_of(f"{side}s", name, known)) for name in names]
            cov = checks.positive(v, getattr(self, v))
            tail = checks.probability(e, getattr(self, e))
            if fractiles(side, cov, tail)[rows].min() <= 0:
                raise ValueError(
                    f"with {v} = {cov:g} and {e} = {tail:g} one family's design {side} is "
                    f"negative, and it must be in (0, inf): lower {v}, or move {e} towards 0.5"
                )

    @property
    def pairs(self) -> tuple[tuple[str, str], ...]:
        """Every (strength's family, load's family), with the load's changing fastest."""
        return tuple(itertools.product(self.strengths, self.loads))

    def variables(self, pair: tuple[str, str], gamma: float = 1) -> tuple[Distribution, ...]:
        """The strength and the load of one design, in units of the mean load.

        Parameters
        ----------
        pair : tuple of str
            The strength's family and the load's, such as `("LN", "EXT1L")`.
        gamma : float, optional
            The safety factor between the design values. Above 0.

        Returns
        -------
        strength, load : Distribution
            The two variables. The load has a mean of 1.
        """
        strength = STRENGTHS[checks.one_of("pair[0]", pair[0], STRENGTHS)]
        load = distribution(LOADS[checks.one_of("pair[1]", pair[1], LOADS)], 1, self.v_S)
        mean = load.isf(self.e_S) / distribution(strength, 1, self.v_R).ppf(self.e_R)
        return distribution(strength, checks.positive("gamma", gamma) * mean, self.v_R), load

    def fan(self, gamma: ArrayLike) -> Array:
        """The failure probability under every pair of families (the paper's fig. 3).

        Parameters
        ----------
        gamma : float or array_like
            The safety factors between the design values. Each is above 0.

        Returns
        -------
        ndarray
            A row for each of `pairs`, in the shape of `gamma`.
        """
        gamma = checks.numbers("gamma", gamma, 0)
        designs = map(self.variables, self.pairs)
        return np.array([failure_curve(strength, load, gamma) for strength, load in designs])

    def required_factor(self, pair: tuple[str, str], target: float) -> float:
        """The safety factor that meets a target if one pair of families is true.

        Parameters
        ----------
        pair : tuple of str
            The strength's family and the load's, such as `("LN", "EXT1L")`.
        target : float
            The target failure probability, in (0, 1).

        Returns
        -------
        float
            The factor between the design values.

        Raises
        ------
        ValueError
            If no factor reaches the target, as when a negative strength is likelier than it.
        """
        strength, load = self.variables(pair)
        return required_scale(strength, load, target)

    def best_factor(self, target: float, cost_ratio: float) -> float:
        """The safety factor with the least `expected_loss` over all the pairs of families.

        Parameters
        ----------
        target : float
            The target failure probability, in (0, 1).
        cost_ratio : float
            The cost of a failure over the initial cost, for a design on the target. Above 0.
            `tied_cost_ratio` gives the ratio for which that design is the cheapest.

        Returns
        -------
        float
            The factor between the design values.

        Raises
        ------
        ValueError
            If the best factor lies outside the search, which covers about 0.0002 to 13,000, or if
            one pair's failure probability there is under 1e-290 and so cannot be computed.
        """
        return optimal_factor(*self.fan_near_best(target, cost_ratio), target, cost_ratio)

    def fan_near_best(self, target: float, cost_ratio: float) -> tuple[Array, Array]:
        """A range of safety factors around the best one, and the `fan` over that range.

        If the best factor is beyond the search of `best_factor`, the last range tried is returned.

        Parameters
        ----------
        target : float
            The target failure probability, in (0, 1).
        cost_ratio : float
            The cost of a failure over the initial cost, for a design on the target. Above 0.

        Returns
        -------
        gammas : ndarray
            Increasing factors, the last four times the first. The array is read-only.
        fan : ndarray
            The failure probabilities, with a row for each of `pairs` and a column for each factor.
            The array is read-only.
        """
        shift = 0
        for _ in range(_MOST_WINDOWS):
            gammas, fan = _window(self, shift)
            least = int(np.argmin(expected_loss(fan, target, cost_ratio)))
            if least in _WELL_INSIDE:
                break
            shift += 1 if least > _WELL_INSIDE[-1] else -1
        return gammas, fan


@lru_cache(maxsize=64)
def _window(inputs: Format, shift: int) -> tuple[Array, Array]:
    """The factors of `_FIRST_WINDOW`, doubled `shift` times, and their fan.

    Both are read-only, because the cache hands the same arrays to every caller.
    """
    gammas = 2.0**shift * _FIRST_WINDOW
    fan = inputs.fan(gammas)
    gammas.flags.writeable = fan.flags.writeable = False
    return gammas, fan


def _extra_costs(pf: ArrayLike, target: float, cost_ratio: float) -> tuple[Array, Array]:
    """How far the initial cost and the risk P_F·C_F at `pf` exceed their values at the target.

    Both are in units of the initial cost at the target, and they have opposite signs.
    """
    target = checks.probability("target", target)
    cost_ratio = checks.positive("cost_ratio", cost_ratio)
    # At 0 and 1 the cost laws are infinite. Clipped, they are still far above any minimum.
    pf = np.clip(checks.numbers("pf", pf, 0, 1, closed=True), 1e-300, 1 - 1e-16)
    risk = cost_ratio * (pf * np.sqrt(np.log10(target) / np.log10(pf)) - target)
    return -OUTLAY * np.log10(pf / target), risk


def total_cost(pf: ArrayLike, target: float, cost_ratio: float) -> Array:
    """The initial cost plus the risk, C_I + P_F·C_F, of a design with failure probability `pf`.

    It is in units of the initial cost at the target. The arguments are those of `loss`.
    """
    outlay, risk = _extra_costs(pf, target, cost_ratio)
    return 1 + cost_ratio * target + outlay + risk


def tied_cost_ratio(target: float) -> float:
    """The cost of failure that makes a target failure probability the cheapest choice.

    Sugiyama, Fujino and Ito define the target as the probability with the least total cost, which
    is the initial cost C_I plus the risk P_F·C_F. Under their cost laws (see `loss`) that holds
    for only one ratio, so the target and the ratio are tied::

        C_F / C_I = 0.08 / ln(10) / (target * (1 - 0.5 / ln(target)))

    Parameters
    ----------
    target : float
        The target failure probability, in (0, 1).

    Returns
    -------
    float
        The cost of a failure over the initial cost, for a design on the target.

    Raises
    ------
    ValueError
        If `target` is outside its range.

    Examples
    --------
    A target ten times lower implies a failure that costs about ten times more.

    >>> from reliability_lib import sugiyama
    >>> for target in (1e-3, 1e-4):
    ...     print(f"{sugiyama.tied_cost_ratio(target):.0f}")
    32
    330
    """
    target = checks.probability("target", target)
    return OUTLAY / math.log(10) / (target * (1 - 0.5 / math.log(target)))


def tied_target(cost_ratio: float) -> float:
    """The target that is cheapest for this C_F/C_I. It is the inverse of `tied_cost_ratio`."""
    cost_ratio = checks.number("cost_ratio", cost_ratio, 1e-6, 1e100)
    return _root(lambda p: math.log(tied_cost_ratio(p) / cost_ratio))


def cheapest_probability(target: float, cost_ratio: float) -> float:
    """The failure probability at which the initial cost plus the risk is least.

    The costs follow the laws that `loss` states. The answer is `target` itself only if
    `cost_ratio` is the one that `tied_cost_ratio` gives.

    Parameters
    ----------
    target : float
        The failure probability of the design whose costs are known, in (0, 1).
    cost_ratio : float
        The cost of that design's failure over its initial cost, in (1e-6, 1e100).

    Returns
    -------
    float
        The failure probability of the cheapest design.

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Examples
    --------
    If a failure costs only 50 times as much as the structure, a target of 1e-4 is too strict.

    >>> from reliability_lib import sugiyama
    >>> print(f"{sugiyama.cheapest_probability(1e-4, cost_ratio=50):.0e}")
    6e-04
    >>> print(f"{sugiyama.cheapest_probability(1e-4, sugiyama.tied_cost_ratio(1e-4)):.0e}")
    1e-04
    """
    target = checks.probability("target", target)
    cost_ratio = checks.number("cost_ratio", cost_ratio, 1e-6, 1e100)
    return _root(
        lambda p: math.log(tied_cost_ratio(p) / cost_ratio * math.sqrt(math.log(p, target)))
    )


def _root(gap: Callable[[float], float]) -> float:
    """The probability at which `gap` is zero, found on a log scale."""
    return math.exp(brentq(lambda x: gap(math.exp(x)), -300, -1e-15))


def loss(pf: ArrayLike, target: float, cost_ratio: float) -> Array:
    """What it costs to miss a target failure probability, on either side.

    A design that is too weak loses its extra risk P_F·C_F, with no credit for being cheap. One
    that is too strong loses its extra initial cost C_I, less the risk that it saves. Sugiyama,
    Fujino and Ito take each tenfold gain in safety to add 8 % to the initial cost, and a weaker
    structure to do somewhat more damage when it fails. In units of C_I at the target::

        C_I = 1 - 0.08 * log10(pf / target)
        C_F = cost_ratio * sqrt(log10(target) / log10(pf))

    Parameters
    ----------
    pf : float or array_like
        The failure probability that the design achieves, in [0, 1]. The cost laws are infinite at
        0 and 1, so those give a large finite loss.
    target : float
        The target failure probability, in (0, 1).
    cost_ratio : float
        The cost of a failure over the initial cost, C_F/C_I, for a design on the target. Above 0.

    Returns
    -------
    float or ndarray
        The loss, as a fraction of the initial cost at the target, in the shape of `pf`. If
        `cost_ratio` is above `tied_cost_ratio(target)`, a design somewhat safer than the target is
        cheaper in all, and has a negative loss.

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Examples
    --------
    Ten times too weak costs far more than ten times too strong.

    >>> from reliability_lib import sugiyama
    >>> for pf in (1e-5, 1e-3):
    ...     print(f"{sugiyama.loss(pf, target=1e-4, cost_ratio=330):.2f}")
    0.05
    0.35
    """
    outlay, risk = _extra_costs(pf, target, cost_ratio)
    return np.maximum(outlay, 0) + risk


def expected_loss(fan: ArrayLike, target: float, cost_ratio: float) -> Array:
    """The `loss` averaged over the pairs of families, each taken as equally likely.

    This is eq. 2 of Sugiyama, Fujino and Ito. `Format.best_factor` finds its minimum.

    Parameters
    ----------
    fan : array_like
        Failure probabilities in [0, 1], with a row for each pair, as `Format.fan` returns them.
    target : float
        The target failure probability, in (0, 1).
    cost_ratio : float
        The cost of a failure over the initial cost, C_F/C_I, for a design on the target. Above 0.

    Returns
    -------
    float or ndarray
        The mean loss for each column of `fan`, as a fraction of the initial cost at the target.

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Examples
    --------
    Too low a factor adds risk, and too high a factor wastes material.

    >>> from reliability_lib import sugiyama
    >>> fan = sugiyama.Format(v_R=0.1, v_S=0.2, e_R=0.1, e_S=0.1).fan([1.5, 2, 3])
    >>> print(*(f"{loss:.2f}" for loss in sugiyama.expected_loss(fan, 1e-4, cost_ratio=330)))
    0.51 0.10 0.25
    """
    return loss(fan, target, cost_ratio).mean(axis=0)


def optimal_factor(gammas: Array, fan: Array, target: float, cost_ratio: float) -> float:
    """The γ of least `expected_loss`, given the `fan` at a grid of increasing `gammas`.

    The loss has a kink wherever a pair meets the target, but ln P_F is smooth. So it is ln P_F
    that is interpolated, to a hundredth of the grid's step. `ValueError` is raised if the least
    loss is at an end of the grid, or if a probability there is too small to compute.
    """
    i = int(np.argmin(expected_loss(fan, target, cost_ratio)))
    if i in (0, len(gammas) - 1):
        raise ValueError(
            f"for target {target:g} and cost_ratio {cost_ratio:g} the best factor is "
            f"{'below' if i == 0 else 'above'} the range searched, "
            f"γ from {gammas[0]:g} to {gammas[-1]:g}"
        )
    if fan[:, i].min() < _SMALLEST_PF:
        raise ValueError(
            f"for target {target:g} and cost_ratio {cost_ratio:g} the loss is least near "
            f"γ = {gammas[i]:.3g}, where one pair's P_F is too small to compute"
        )
    near = slice(max(i - 3, 0), i + 4)
    log_fan = CubicSpline(gammas[near], np.log(np.maximum(fan[:, near], 1e-300)), axis=1)
    fine = np.linspace(gammas[i - 1], gammas[i + 1], 201)
    losses = expected_loss(np.exp(np.minimum(log_fan(fine), 0)), target, cost_ratio)
    return float(fine[np.argmin(losses)])
