"""Sugiyama, Fujino and Ito: fractiles as design values, and the best safety factor.

In this paper R is the strength and S the *load*. A design value is a fractile: the strength
falls below R_d with probability e_R, and the load exceeds S_d with probability e_S. The design
just meets eq. 1, R_d = γ·S_d. Nobody knows the families, so all 16 pairs are tried.
R and S are independent.
"""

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

STRENGTHS = {"N": "normal", "LN": "lognormal", "EXT1S": "gumbel_min", "EXT3": "weibull"}
LOADS = {"N": "normal", "LN": "lognormal", "EXT1L": "gumbel_max", "EXT2": "frechet"}
PAIRS = tuple(itertools.product(STRENGTHS, LOADS))
GAMMAS = np.linspace(1, 2.6, 161)
OUTLAY = 0.08  # the share of the initial cost that buys a tenfold gain in safety


def fractiles(side: str, cov: float, tail: ArrayLike) -> Array:
    """Fig. 2: fractile over mean, one row for each family of the "strength" or of the "load"."""
    tail = checks.numbers("tail", tail, 0, 1)
    if checks.one_of("side", side, ("strength", "load")) == "strength":
        return np.array([distribution(f, 1, cov).ppf(tail) for f in STRENGTHS.values()])
    return np.array([distribution(f, 1, cov).isf(tail) for f in LOADS.values()])


def fractile_spread(side: str, cov: float, tail: float) -> float:
    """How much the four families disagree: the range of their fractiles over their average."""
    values = fractiles(side, cov, tail)
    if values.min() <= 0:
        raise ValueError(f"tail {tail:g} is too far out for cov {cov:g}: a fractile is negative")
    return float(np.ptp(values) / values.mean())


@dataclass(frozen=True)
class Format:
    """A design format: the two COVs, and the tail probabilities of the two design values.

    `strengths` and `loads` name the families that might be true: by default, the paper's eight.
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
        return tuple(itertools.product(self.strengths, self.loads))

    def variables(self, pair: tuple[str, str], gamma: float = 1) -> tuple[Distribution, ...]:
        """The strength and the load of a design with factor `gamma`. The mean load is 1."""
        strength = STRENGTHS[checks.one_of("pair[0]", pair[0], STRENGTHS)]
        load = distribution(LOADS[checks.one_of("pair[1]", pair[1], LOADS)], 1, self.v_S)
        mean = load.isf(self.e_S) / distribution(strength, 1, self.v_R).ppf(self.e_R)
        return distribution(strength, checks.positive("gamma", gamma) * mean, self.v_R), load

    def fan(self, gamma: ArrayLike) -> Array:
        """Fig. 3: P_F at each `gamma`, one row for each of the `pairs`."""
        gamma = checks.numbers("gamma", gamma, 0)
        designs = map(self.variables, self.pairs)
        return np.array([failure_curve(strength, load, gamma) for strength, load in designs])

    def required_factor(self, pair: tuple[str, str], target: float) -> float:
        """The γ that brings one pair of families to P_F = `target`."""
        strength, load = self.variables(pair)
        return required_scale(strength, load, target)

    def best_factor(self, target: float, cost_ratio: float) -> float:
        """The γ of least expected loss, wherever it lies up to about 10,000."""
        return optimal_factor(*self.fan_near_best(target, cost_ratio), target, cost_ratio)

    def fan_near_best(self, target: float, cost_ratio: float) -> tuple[Array, Array]:
        """Factors over a fourfold range, and their fan: the range is moved until the least loss
        lies well inside it, or the search gives up."""
        shift = 0
        for _ in range(13):
            gammas, fan = _window(self, shift)
            least = np.argmin(expected_loss(fan, target, cost_ratio))
            if 6 <= least <= 42:
                break
            shift += 1 if least > 42 else -1
        return gammas, fan


@lru_cache(maxsize=64)
def _window(inputs: Format, shift: int) -> tuple[Array, Array]:
    gammas = 2.0**shift * np.geomspace(0.8, 3.2, 49)
    fan = inputs.fan(gammas)
    gammas.flags.writeable = fan.flags.writeable = False
    return gammas, fan


def _extra_costs(pf: ArrayLike, target: float, cost_ratio: float) -> tuple[Array, Array]:
    """How far C_I and P_F·C_F at `pf` exceed their values at the target."""
    target = checks.probability("target", target)
    cost_ratio = checks.positive("cost_ratio", cost_ratio)
    # At 0 and 1 the cost laws are infinite. Clipped, they are still far above any minimum.
    pf = np.clip(checks.numbers("pf", pf, 0, 1, closed=True), 1e-300, 1 - 1e-16)
    risk = cost_ratio * (pf * np.sqrt(np.log10(target) / np.log10(pf)) - target)
    return -OUTLAY * np.log10(pf / target), risk


def total_cost(pf: ArrayLike, target: float, cost_ratio: float) -> Array:
    """C_T = C_I + P_F·C_F of a design that achieves `pf`, over C_I at the target."""
    outlay, risk = _extra_costs(pf, target, cost_ratio)
    return 1 + cost_ratio * target + outlay + risk


def tied_cost_ratio(target: float) -> float:
    """The C_F/C_I for which `target` is what the paper defines it to be: the least of C_T."""
    target = checks.probability("target", target)
    return OUTLAY / math.log(10) / (target * (1 - 0.5 / math.log(target)))


def tied_target(cost_ratio: float) -> float:
    """The target that belongs to `cost_ratio`: the inverse of `tied_cost_ratio`."""
    cost_ratio = checks.number("cost_ratio", cost_ratio, 1e-6, 1e100)
    return _root(lambda p: math.log(tied_cost_ratio(p) / cost_ratio))


def cheapest_probability(target: float, cost_ratio: float) -> float:
    """The P_F at which `total_cost` is least. It is `target` only if the two are tied."""
    target = checks.probability("target", target)
    cost_ratio = checks.number("cost_ratio", cost_ratio, 1e-6, 1e100)
    return _root(
        lambda p: math.log(tied_cost_ratio(p) / cost_ratio * math.sqrt(math.log(p, target)))
    )


def _root(gap: Callable[[float], float]) -> float:
    """The probability at which `gap` is zero, found on a log scale."""
    return math.exp(brentq(lambda x: gap(math.exp(x)), -300, -1e-15))


def loss(pf: ArrayLike, target: float, cost_ratio: float) -> Array:
    """The cost of achieving `pf` when `target` was best, in units of the initial cost C_I.

    `cost_ratio` is C_F/C_I at the target. A design that is too weak loses the extra risk, with
    no credit for being cheap; one that is too strong loses the extra total cost. Above
    `tied_cost_ratio` the target is not best, and a design somewhat safer has a negative loss.
    """
    outlay, risk = _extra_costs(pf, target, cost_ratio)
    return np.maximum(outlay, 0) + risk


def expected_loss(fan: ArrayLike, target: float, cost_ratio: float) -> Array:
    """Eq. 2: the loss averaged over the pairs, which are the rows of `fan`."""
    return loss(fan, target, cost_ratio).mean(axis=0)


def optimal_factor(gammas: Array, fan: Array, target: float, cost_ratio: float) -> float:
    """The γ of least expected loss, from the `fan` at increasing `gammas`.

    The loss has a kink wherever a pair meets the target, but ln P_F is smooth. So it is ln P_F
    that is interpolated, to a hundredth of the grid's step.
    """
    i = int(np.argmin(expected_loss(fan, target, cost_ratio)))
    if i in (0, len(gammas) - 1):
        raise ValueError(
            f"for target {target:g} and cost_ratio {cost_ratio:g} the best factor is "
            f"{'below' if i == 0 else 'above'} the range searched, "
            f"γ from {gammas[0]:g} to {gammas[-1]:g}"
        )
    if fan[:, i].min() < 1e-290:
        raise ValueError(
            f"for target {target:g} and cost_ratio {cost_ratio:g} the loss is least near "
            f"γ = {gammas[i]:.3g}, where one pair's P_F is too small to compute"
        )
    near = slice(max(i - 3, 0), i + 4)
    log_fan = CubicSpline(gammas[near], np.log(np.maximum(fan[:, near], 1e-300)), axis=1)
    fine = np.linspace(gammas[i - 1], gammas[i + 1], 201)
    losses = expected_loss(np.exp(np.minimum(log_fan(fine), 0)), target, cost_ratio)
    return float(fine[np.argmin(losses)])
