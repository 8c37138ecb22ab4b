"""Sugiyama, Fujino and Ito: fractiles as design values, and the best safety factor.

In this paper R is the strength and S the *load*. A design value is a fractile: the strength
falls below R_d with probability e_R, and the load exceeds S_d with probability e_S. The design
just meets eq. 1, R_d = γ·S_d. Nobody knows the families, so all 16 pairs are tried.
"""

import itertools
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline

from . import checks
from .checks import Array
from .distributions import Distribution, distribution
from .integral import failure_curve, required_scale

STRENGTHS = {"N": "normal", "LN": "lognormal", "EXT1S": "gumbel_min", "EXT3": "weibull"}
LOADS = {"N": "normal", "LN": "lognormal", "EXT1L": "gumbel_max", "EXT2": "frechet"}
PAIRS = tuple(itertools.product(STRENGTHS, LOADS))
GAMMAS = np.linspace(1, 2.6, 161)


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
    """A design format: the two COVs, and the tail probabilities of the two design values."""

    v_R: float
    v_S: float
    e_R: float
    e_S: float

    def __post_init__(self) -> None:
        for side, v, e in (("strength", "v_R", "e_R"), ("load", "v_S", "e_S")):
            cov = checks.positive(v, getattr(self, v))
            tail = checks.probability(e, getattr(self, e))
            if fractiles(side, cov, tail).min() <= 0:
                raise ValueError(
                    f"with {v} = {cov:g} and {e} = {tail:g} one family's design {side} is "
                    f"negative, and it must be in (0, inf): lower {v}, or move {e} towards 0.5"
                )

    def variables(self, pair: tuple[str, str], gamma: float = 1) -> tuple[Distribution, ...]:
        """The strength and the load of a design with factor `gamma`. The mean load is 1."""
        strength = STRENGTHS[checks.one_of("pair[0]", pair[0], STRENGTHS)]
        load = distribution(LOADS[checks.one_of("pair[1]", pair[1], LOADS)], 1, self.v_S)
        mean = load.isf(self.e_S) / distribution(strength, 1, self.v_R).ppf(self.e_R)
        return distribution(strength, checks.positive("gamma", gamma) * mean, self.v_R), load

    def fan(self, gamma: ArrayLike) -> Array:
        """Fig. 3: P_F at each `gamma`, one row for each of the 16 `PAIRS`."""
        gamma = checks.numbers("gamma", gamma, 0)
        designs = map(self.variables, PAIRS)
        return np.array([failure_curve(strength, load, gamma) for strength, load in designs])

    def required_factor(self, pair: tuple[str, str], target: float) -> float:
        """The γ that brings one pair of families to P_F = `target`."""
        strength, load = self.variables(pair)
        return required_scale(strength, load, target)


def loss(pf: ArrayLike, target: float, cost_ratio: float) -> Array:
    """The cost of achieving `pf` when `target` was best, in units of the initial cost C_I.

    `cost_ratio` is C_F/C_I at the target. A design that is too weak loses the extra risk, with
    no credit for being cheap; one that is too strong loses the extra total cost.
    """
    target = checks.probability("target", target)
    cost_ratio = checks.positive("cost_ratio", cost_ratio)
    # At 0 and 1 the cost laws are infinite. Clipped, they are still far above any minimum.
    pf = np.clip(checks.numbers("pf", pf, 0, 1, closed=True), 1e-300, 1 - 1e-16)
    extra_risk = cost_ratio * (pf * np.sqrt(np.log10(target) / np.log10(pf)) - target)
    extra_outlay = -0.08 * np.log10(pf / target)
    return np.where(pf > target, extra_risk, extra_outlay + extra_risk)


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
    near = slice(max(i - 3, 0), i + 4)
    log_fan = CubicSpline(gammas[near], np.log(np.maximum(fan[:, near], 1e-300)), axis=1)
    fine = np.linspace(gammas[i - 1], gammas[i + 1], 201)
    losses = expected_loss(np.exp(np.minimum(log_fan(fine), 0)), target, cost_ratio)
    return float(fine[np.argmin(losses)])
