"""FORM: the nearest point to the origin on the surface g = 0, in standard normal space.

Each step is the classical one (Komatsu's eqs. 6 to 8: go to the nearest point of the tangent
plane), corrected for the curvature of the surface and shortened until it does some good. The
curvature also tells a true nearest point from a saddle.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from types import MappingProxyType
from typing import Any

import numpy as np
from scipy.special import ndtr

from . import checks
from .checks import Array, ConvergenceError
from .variables import LimitState

_H = 5e-4  # the finite-difference step, in standard deviations
_TOLERANCE = 1e-6  # on the length of the last step
_REACH = 37.5  # beyond this, Φ(-β) is no longer a float


@dataclass(frozen=True)
class Iteration:
    """A point on the way: in standard space (`u`), in physical space (`x`), and g there."""

    u: Mapping[str, float]
    x: Mapping[str, float]
    g: float


@dataclass(frozen=True)
class FormResult:
    """`beta` is negative when the origin fails, and `pf` is Φ(-beta).

    `design_point` is in the variables' own units. `alpha` is the unit vector towards failure,
    negative for a strength and positive for a load; the design point in standard space is
    beta × alpha. `iterations` is the path that ended there.
    """

    beta: float
    pf: float
    design_point: Mapping[str, float]
    alpha: Mapping[str, float]
    iterations: tuple[Iteration, ...] = field(repr=False)


@dataclass(frozen=True)
class _Found:
    path: list[Array]
    values: list[float]
    alpha: Array

    @property
    def beta(self) -> float:
        return float(self.alpha @ self.path[-1])


@lru_cache(maxsize=8)
def _stencil(n: int) -> tuple[Array, Any, Any]:
    """Offsets for the derivatives: the point, ± each axis, and each pair of axes together."""
    axes, (i, j) = np.eye(n), np.triu_indices(n, 1)
    return _H * np.vstack([np.zeros(n), axes, -axes, axes[i] + axes[j]]), i, j


def _derivatives(g: LimitState, u: Array) -> tuple[float, Array, Array]:
    """g, its gradient and its matrix of second derivatives at u."""
    n = u.size
    offsets, i, j = _stencil(n)
    values = g(u + offsets)
    if not np.isfinite(values).all():
        raise ConvergenceError("g is undefined or infinite beside the point")
    rise = values[1:] - values[0]
    up, down, both = rise[:n], rise[n : 2 * n], rise[2 * n :]
    hessian = np.diag(up + down)
    hessian[i, j] = hessian[j, i] = both - up[i] - up[j]
    return float(values[0]), (up - down) / (2 * _H), hessian / _H**2


def _shorten(g: LimitState, u: Array, step: Array, alpha: Array, gap: float, slope: float) -> Array:
    """The longest part of `step` that improves a blend of nearness and |g|."""
    weight = 2 * max(math.hypot(*u), math.hypot(*(u + step))) + 1
    merit = u @ u / 2 + weight * abs(gap)
    for _ in range(30):
        trial = u + step
        for _ in range(2):  # if the surface has curved away, step back on to it and look again
            miss = g(trial[None])[0] / slope
            if trial @ trial / 2 + weight * abs(miss) < merit:
                return trial
            if not abs(miss) < math.hypot(*step):
                break
            trial = trial + miss * alpha
        step = step / 2
    raise ConvergenceError("no step improves the point; g may have a kink, a jump or noise there")


def _descend(g: LimitState, u: Array, max_iterations: int) -> _Found:
    """From u to a point of g = 0 that is nearer to the origin than its neighbours."""
    path, values, identity = [], [], np.eye(u.size)
    for _ in range(max_iterations):
        value, gradient, hessian = _derivatives(g, u)
        path.append(u)
        values.append(value)
        slope = math.hypot(*gradient)
        if slope <= 1e-12 * abs(value):
            raise ConvergenceError("the gradient of g is zero")
        alpha, gap = -gradient / slope, value / slope  # gap: the distance to the tangent plane

        # How distance from the origin curves along the surface. On a plane all bends are 1.
        along = identity - np.outer(alpha, alpha)
        curved = identity + (alpha @ u) * (hessian / slope)
        bends, directions = np.linalg.eigh(along @ curved @ along + identity - along)
        pull = along @ (u + gap * (curved @ alpha)) @ directions
        step = gap * alpha - directions @ (pull / np.maximum(np.abs(bends), 1e-3))
        length = math.hypot(*step)

        if length > 1e-4:
            u = _shorten(g, u, step * min(1, 8 / length), alpha, gap, slope)
        elif bends[0] < -1e-3:  # a saddle: the surface comes closer on either side
            u = u + 0.1 * directions[:, 0]
        elif length > _TOLERANCE:
            u = u + step
        else:
            u = u + step
            before, value, beyond = g(u + np.outer([-1e-4, 0, 1e-4], alpha))
            if not before > 0 > beyond:
                raise ConvergenceError("g touches zero without changing sign")
            return _Found([*path, u], [*values, float(value)], alpha)
        if math.hypot(*u) > _REACH:
            raise ConvergenceError(f"the search went beyond {_REACH} standard deviations")
    raise ConvergenceError(f"it was still moving after max_iterations = {max_iterations} steps")


@lru_cache(maxsize=8)
def _rays(n: int) -> Array:
    """Unit vectors: ± each axis first, then a fixed scatter of other directions."""
    scatter = np.random.default_rng(0).standard_normal((16 * n, n))
    rays = np.vstack([np.eye(n), -np.eye(n), np.ones(n), -np.ones(n), scatter])
    return rays / np.linalg.norm(rays, axis=1, keepdims=True)


def _crossings(g: LimitState, side: float, points: Array) -> list[Array]:
    """For those `points` across the surface, where the line from the origin meets it."""
    points = points[side * g(points) < 0]
    if not points.size:
        return []
    inside, outside = np.zeros(len(points)), np.ones(len(points))
    for _ in range(20):
        middle = (inside + outside) / 2
        across = side * g(middle[:, None] * points) < 0
        inside, outside = np.where(across, inside, middle), np.where(across, middle, outside)
    return sorted(outside[:, None] * points, key=lambda u: u @ u)


def _restart(g: LimitState, starts: list[Array], max_iterations: int) -> _Found:
    """The best of the searches from the nearest few `starts`."""
    found, reason = [], ""
    for start in starts[:4]:
        try:
            found.append(_descend(g, start, max_iterations))
        except ConvergenceError as error:
            reason = str(error)
    best = min(found, key=lambda f: abs(f.beta), default=None)
    if best is None or abs(best.beta) > math.hypot(*starts[0]) + 1e-4:
        where = g.named(g.physical(starts[0][None])[0].tolist())
        raise ConvergenceError(
            f"FORM did not converge: {reason or 'it moved away from a nearer point'}. "
            f"g changes sign at {where}, so try crude_sampling, or a smooth g."
        )
    return best


def _search(g: LimitState, side: float, max_iterations: int) -> _Found:
    """Start from the origin; failing that, from the nearest change of sign in any direction."""
    n = len(g.random)
    try:
        found = _descend(g, np.zeros(n), max_iterations)
        if side * found.beta >= -_TOLERANCE:
            return found
        reason = "it ended on the far side of a region"
    except ConvergenceError as error:
        reason = str(error)
    for radius in (*np.arange(0.5, 8, 0.5), *np.arange(8, _REACH, 2), _REACH):
        if starts := _crossings(g, side, radius * _rays(n)):
            return _restart(g, starts, max_iterations)
    raise ConvergenceError(
        f"FORM found no design point: from the medians, {reason}; and g is never "
        f"{'negative' if side > 0 else 'positive'} in any direction tried, out to {_REACH} "
        "standard deviations."
    )


def form(
    g: Callable[..., Any], variables: Mapping[str, Any], *, max_iterations: int = 100
) -> FormResult:
    """The reliability index of the event g < 0, for independent `variables`.

    `variables` maps names to distributions or fixed numbers, and `g` takes them as keywords,
    one float each. Raises ConvergenceError, with the reason, rather than return a doubtful point.
    FORM is a local method: it looks along each axis for a nearer failure region, but it can
    miss one that lies elsewhere. Check a limit state with several modes by sampling.
    """
    max_iterations = checks.whole("max_iterations", max_iterations, 1)
    state = LimitState(g, variables)
    n = len(state.random)
    medians = state.named(state.physical(np.zeros((1, n)))[0].tolist())
    at_origin = checks.number("g at the variables' medians", g(**medians))
    side = -1.0 if at_origin < 0 else 1.0

    found = _search(state, side, max_iterations)
    while abs(found.beta) > 1e-2:  # any point across the surface inside this sphere is nearer
        probes = np.vstack([_rays(n)[: 2 * n + 2], -side * found.alpha])
        if not (starts := _crossings(state, side, (abs(found.beta) - 1e-3) * probes)):
            break
        found = _restart(state, starts, max_iterations)

    def standard(row: Array) -> Mapping[str, float]:
        return MappingProxyType(state.named((row + 0.0).tolist()) | dict.fromkeys(state.fixed, 0.0))

    physical = state.physical(np.array(found.path)).tolist()
    iterations = tuple(
        Iteration(standard(u), MappingProxyType(state.named(x)), value)
        for u, x, value in zip(found.path, physical, found.values, strict=True)
    )
    pf = float(ndtr(-found.beta))
    return FormResult(found.beta, pf, iterations[-1].x, standard(found.alpha), iterations)
