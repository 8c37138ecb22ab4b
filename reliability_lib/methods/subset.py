"""Subset simulation: a rare event as a chain of common ones.

    P(g < 0) = P(g < b₁) P(g < b₂ | g < b₁) ... P(g < 0 | g < bₘ)

Each threshold b keeps the lowest tenth of a level's points. Markov chains that start from those,
and never rise above b, make the next level.

The points are not independent, but those of the first level are. So the interval comes from how
unevenly the final failures descend from them, which allows for dependence both along the chains
and between the levels.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.special import ndtr, stdtrit

from .. import checks
from ..arrays import Array
from ..errors import ConvergenceError
from ..probability.limit_state import LimitState
from ..probability.nataf import Correlation
from .form.search import survey
from .sampling import Estimate, proportion

_CHAIN = 10  # one point in this many is kept, and grows into this many
_LEVELS = 30
_FAMILIES = 5  # the fewest independent lines of descent that can speak for a region
_SEARCHED = 30  # with more variables, looking for design points would cost more than the samples


@dataclass(frozen=True, eq=False)
class Level:
    """A level's points, by name, in standard space (`u`) and in their own units (`x`).

    `g` holds the value at each, and `share` of them lie below `threshold`, which is 0 at the last.
    """

    threshold: float
    share: float
    u: Mapping[str, Array] = field(repr=False)
    x: Mapping[str, Array] = field(repr=False)
    g: Array = field(repr=False)


@dataclass(frozen=True)
class SubsetEstimate(Estimate):
    """`pf` is the product of the `levels`' shares.

    `samples` counts the points tried at all levels, and `failures` those that fail at the last.
    """

    levels: tuple[Level, ...] = field(default=(), repr=False, compare=False)


def _grow(
    g: LimitState, u: Array, values: Array, below: float, stride: float, rng: np.random.Generator
) -> tuple[Array, Array, float]:
    """A chain from each row of u, all in step; and the stride that they ended with."""
    chains, heights = [u], [values]
    for _ in range(_CHAIN - 1):
        # This move leaves the standard normal density as it is, so only g can refuse it.
        trial = math.sqrt(1 - stride**2) * u + stride * rng.standard_normal(u.shape)
        tried = g.sampled(trial)
        accepted = tried < below
        u, values = np.where(accepted[:, None], trial, u), np.where(accepted, tried, values)
        chains.append(u)
        heights.append(values)
        stride = min(stride * math.exp(accepted.mean() - 0.4), 1)  # aim to accept 4 in 10
    return np.vstack(chains), np.concatenate(heights), stride


def _families(ancestors: Any) -> float:
    """How many equal, independent lines of descent these points are worth."""
    sizes = np.bincount(ancestors)
    return float(ancestors.size**2 / max(sizes @ sizes, 1))


def _check_modes(g: LimitState, failed: Array, ancestors: Any, pf: float) -> None:
    """The levels follow the size of g, which can lead them away from the likeliest failure."""
    if len(g.random) > _SEARCHED:
        return
    try:
        points = survey(g).points
    except (ConvergenceError, ArithmeticError, ValueError):  # no design point to compare with
        return
    for point in points:
        # Failure is rarer than Φ(-β) behind a curved surface; behind a corner, say ten times.
        rarer = math.sqrt(np.maximum(point.tangent.bends, 1).prod()) if point.tangent else 10
        expected = ndtr(-point.beta) / rarer
        reached = ancestors[failed @ point.alpha > point.beta - 0.5]
        if point.beta > 0 and expected > 0.1 * pf and _families(reached) < _FAMILIES / 2:
            raise ConvergenceError(
                f"the levels all but missed the design point at β = {point.beta:.2f}, "
                f"{g.where(point.u)}. Put the modes of g on one scale, raise samples, or use "
                "importance_sampling."
            )


def subset_sampling(
    g: Callable[..., Any],
    variables: Mapping[str, Any],
    samples: int = 20_000,
    *,
    seed: int = 0,
    confidence: float = 0.95,
    correlation: Correlation | None = None,
) -> SubsetEstimate:
    """P(g < 0) with about `samples` points at each level, and a level for each factor of ten.

    It needs no design point and no smoothness, but g must fall as failure comes closer. Raises
    ConvergenceError if g is flat, if the failures descend from too few points for an interval, or
    if the levels pass by a design point that matters, which is looked for in up to 30 variables.
    """
    state = LimitState(g, variables, correlation)
    samples = checks.whole("samples", samples, 100)
    confidence = checks.probability("confidence", confidence)
    rng = np.random.default_rng(checks.whole("seed", seed))
    u = rng.standard_normal((samples, len(state.random)))
    values, ancestors = state.sampled(u), np.arange(samples)
    levels: list[Level] = []
    pf, stride, tried = 1.0, 0.6, samples
    while True:
        threshold = max(float(np.partition(values, samples // _CHAIN)[samples // _CHAIN]), 0.0)
        kept = np.flatnonzero(values < threshold)
        if not kept.size or len(levels) == _LEVELS:
            raise ConvergenceError(
                f"the levels stopped at g = {threshold:.3g}, with a probability of {pf:.1e}: "
                "g is flat there, or never negative"
            )
        named = (dict(zip(state.random, a.T, strict=True)) for a in (u, state.physical(u)))
        levels.append(Level(threshold, kept.size / values.size, next(named), next(named), values))
        pf *= levels[-1].share
        if threshold == 0:
            break
        starts = np.resize(rng.permutation(kept), samples // _CHAIN)  # ties may leave too few
        u, values, stride = _grow(state, u[starts], values[starts], threshold, stride, rng)
        ancestors, tried = np.tile(ancestors[starts], _CHAIN), tried + len(u) - len(starts)

    families = _families(ancestors[kept])
    if len(levels) == 1:  # this is crude sampling, which has an exact interval
        crude = proportion(kept.size, samples, confidence)
        return SubsetEstimate(pf, crude.low, crude.high, confidence, tried, kept.size, (*levels,))
    if families < _FAMILIES:
        raise ConvergenceError(
            f"the failures descend from about {families:.0f} of the first {samples} points, too "
            "few for an interval: raise samples"
        )
    _check_modes(state, u[kept], ancestors[kept], pf)
    cov = math.sqrt(1 / families - 1 / samples)
    spread = math.exp(stdtrit(families - 1, (1 + confidence) / 2) * cov)
    low, high = pf / spread, min(pf * spread, 1.0)
    return SubsetEstimate(pf, low, high, confidence, tried, kept.size, (*levels,))
