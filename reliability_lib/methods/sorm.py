"""SORM: FORM's probability, corrected for the curvature of the surface at the design point.

Breitung's formula takes the surface as a paraboloid with principal curvatures κ:

    P ≈ Φ(-β) / √((1 + βκ₁)(1 + βκ₂) ...)

It becomes exact as β grows, for one design point on a smooth surface.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from ..arrays import Array
from ..errors import ConvergenceError
from ..probability.limit_state import LimitState
from ..probability.nataf import Correlation
from .form import FormResult, nearest
from .form.iteration import Found
from .form.nonsmooth import quiet_step

_OTHERS = 0.05  # the share of the probability that other design points may hold
_MISFIT = 1.25  # the factor by which the formula may differ from soundings of the real surface


@dataclass(frozen=True)
class SormResult:
    """`pf` is Breitung's, and `beta` is -Φ⁻¹(pf). `form` is the result that they correct.

    There is one of `curvatures` for each random variable but one, in rising order. A positive
    one bends the surface into the failure region, and makes `pf` smaller than FORM's.
    """

    beta: float
    pf: float
    curvatures: tuple[float, ...]
    form: FormResult = field(repr=False)


def _principal(point: Found) -> tuple[Array, Array]:
    """The curvatures at the design point, and a row for the direction of each."""
    assert point.tangent is not None
    plane = np.linalg.svd(point.alpha[None])[2][1:]  # unit vectors at right angles to alpha
    curvatures, turn = np.linalg.eigh(plane @ point.tangent.hessian @ plane.T)
    return curvatures, turn.T @ plane


@lru_cache(maxsize=8)
def _nodes(n: int) -> Array:
    """24 standard normal points in n dimensions, evenly spread in each: a Latin hypercube."""
    quantiles = np.tile(ndtri((np.arange(24) + 0.5) / 24), (n, 1))
    return np.random.default_rng(0).permuted(quantiles, axis=1).T


def _by_soundings(g: LimitState, point: Found, bends: Array, axes: Array) -> float:
    """The log of the correction again, from how far off the real surface is along parallel lines.

    The lines are spread as the formula expects failure to be, so where it holds, all agree.
    """
    beta, side = abs(point.beta), math.copysign(1, point.beta)
    nodes, outwards = _nodes(bends.size), side * point.alpha
    offsets = nodes / np.sqrt(bends)
    inner = offsets @ axes + (beta - 4) * outwards
    surface = g.crossing(side, inner, inner + 8 * outwards, 12)
    heights = surface @ outwards
    beyond = side * g(surface + 1.5 / max(beta, 1) * outwards, True)
    if ((beyond > 0) & (heights < beta + 3.99)).mean() > 0.25:
        raise ConvergenceError(
            "SORM does not hold: g changes sign again just beyond the surface, so the region there "
            "is a thin band or a small island. Use importance_sampling."
        )
    terms = log_ndtr(-heights) - log_ndtr(-beta) + (nodes**2 - offsets**2).sum(axis=1) / 2
    return float(np.logaddexp.reduce(terms) - math.log(len(terms)) - np.log(bends).sum() / 2)


def sorm(
    g: Callable[..., Any],
    variables: Mapping[str, Any],
    *,
    max_iterations: int = 100,
    correlation: Correlation | None = None,
    step: float | None = None,
) -> SormResult:
    """The second-order probability of g < 0. The arguments are those of `form`.

    Raises ConvergenceError where the formula does not hold: if other design points have over 5 %
    of the probability, if the surface curves round the origin as tightly as a sphere, or if
    soundings of the real surface give a correction more than 25 % away.
    """
    state = LimitState(g, variables, correlation)
    first, found = nearest(state, step, max_iterations)
    if step is None and (step := quiet_step(state, found.points[0].u)):
        first, found = nearest(state, step, max_iterations)  # curvature feels noise before β does
    point, beta = found.points[0], first.beta
    if not point.smooth:
        raise ConvergenceError(
            "SORM does not hold: the design point is at a corner of g, which has no curvature. "
            "Use importance_sampling."
        )
    curvatures, axes = _principal(point)
    bends = 1 + beta * curvatures
    if (bends < 0.01).any():
        raise ConvergenceError(
            f"SORM does not hold: 1 + βκ is {bends.min():.2g}, so the surface curves round the "
            "origin as tightly as a sphere, and no one point stands for it. Use subset_sampling."
        )
    correction = -float(np.log(bends).sum()) / 2
    log_tail = float(log_ndtr(-abs(beta))) + correction  # of the side away from the origin
    if sum(ndtr(-abs(other.beta)) for other in first.others) > _OTHERS * math.exp(log_tail):
        raise ConvergenceError(
            f"SORM does not hold: beside the design point at β = {beta:.3f} there is another at "
            f"{first.others[0].beta:.3f}. Take each mode by itself, or use importance_sampling."
        )
    misfit = correction - _by_soundings(state, point, bends, axes) if bends.size else 0.0
    if not (abs(misfit) < math.log(_MISFIT) and log_tail < 0):
        raise ConvergenceError(
            f"SORM does not hold: its formula gives {math.exp(misfit):.2g} times what soundings "
            "of the surface do. The surface is no paraboloid, or β is too small for its "
            "curvature. Use importance_sampling."
        )
    index = -math.copysign(1, beta) * float(ndtri_exp(log_tail))
    return SormResult(index, float(ndtr(-index)), tuple(curvatures.tolist()), first)
