"""FORM's basic iteration: from a start, to a point of g = 0 nearer the origin than its neighbours.

Each step is the classical one (Komatsu's eqs. 6 to 8: go to the nearest point of the tangent
plane), corrected for the curvature of the surface and shortened until it does some good. The
curvature also tells a true nearest point from a saddle. All of it is in standard normal space.
"""

import math
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg.lapack import dsyevd  # eigh, without its cost on each call

from ...arrays import Array
from ...errors import ConvergenceError
from ...probability.limit_state import LimitState

STEP = 5e-4  # the usual finite-difference step h, in standard deviations
REACH = 37.5  # beyond this, Φ(-β) is no longer a float
_ACROSS = np.array([[-4.0], [0.0], [4.0]])


def _length(vector: Array) -> float:
    return math.hypot(*vector.tolist())


class Tangent(NamedTuple):
    """The surface as it looks from one point."""

    value: float  # g at the point
    slope: float  # the length of its gradient
    alpha: Array  # the unit vector towards failure
    hessian: Array  # its second derivatives, over the slope
    bends: Array  # 1 + β × curvature, rising: how distance curves along the surface. 1 on a plane.
    directions: Array  # a column for each bend
    step: Array  # to where the design point seems to be

    def kinked(self, h: float) -> bool:
        """Whether the gradient changes within h more than any smooth g's would."""
        return bool(max(map(abs, self.hessian.ravel().tolist())) * h > 0.1 + 2 * h)

    def landing(self, u: Array, h: float) -> tuple[Array, Array]:
        """Where a short last step from u ends, and alpha there, both to second order."""
        turn = self.hessian.dot(self.step)
        bulge, alpha = min(max(self.step.dot(turn) / 2, -h), h), self.alpha - turn
        return u + self.step + bulge * self.alpha, alpha / _length(alpha)


class Found(NamedTuple):
    """A design point, with the path to it. At a corner or a jump of g it has no `tangent`."""

    path: list[Array]
    values: list[float]
    alpha: Array
    tangent: Tangent | None
    settled: bool = True  # if not, the iteration stalled, and the point is placed only roughly

    @property
    def u(self) -> Array:
        return self.path[-1]

    @property
    def beta(self) -> float:
        return float(self.alpha.dot(self.u))

    @property
    def smooth(self) -> bool:
        return self.tangent is not None


@lru_cache(maxsize=8)
def _stencil(n: int, h: float) -> tuple[Array, Array, Any]:
    """Offsets for the derivatives: the point, ± each axis, and each pair of axes together.

    With them come the identity matrix, and a table of the row that holds each pair.
    """
    axes, (i, j), pairs = np.eye(n), np.triu_indices(n, 1), np.zeros((n, n), int)
    pairs[i, j] = pairs[j, i] = 1 + 2 * n + np.arange(i.size)
    offsets = np.vstack([np.zeros(n), axes, -axes, axes[i] + axes[j]])
    return np.asfortranarray(h * offsets), axes, pairs


def tangent(g: LimitState, u: Array, h: float) -> Tangent:
    """The derivatives of g at u, and Newton's step from there."""
    n = u.size
    offsets, identity, pairs = _stencil(n, h)
    values = g(u + offsets)
    if not all(map(math.isfinite, values.tolist())):
        raise ConvergenceError("g is undefined or infinite beside the point")
    value = float(values[0])
    rise = values - value
    up, down = rise[1 : n + 1], rise[n + 1 : 2 * n + 1]
    gradient = (up - down) / (2 * h)
    slope = _length(gradient)
    if slope <= 1e-12 * abs(value):
        raise ConvergenceError("the gradient of g is zero")
    hessian = rise[pairs] - (up[:, None] + up)
    hessian.flat[:: n + 1] = up + down
    hessian = hessian / slope / h**2
    alpha, gap = gradient / -slope, value / slope  # gap: the distance to the tangent plane

    along = identity - alpha[:, None] * alpha  # projects on to that plane
    curving = alpha.dot(u) * along.dot(hessian)
    bends, directions, failed = dsyevd(identity + curving.dot(along), lower=True)
    if failed:
        raise ConvergenceError("the curvature of g is undefined beside the point")
    straight = gap * alpha  # the step to the plane; then slide along it
    pull = (along.dot(u) + curving.dot(straight)).dot(directions)
    step = straight - directions.dot(pull / np.maximum(np.abs(bends), 1e-3))
    return Tangent(value, slope, alpha, hessian, bends, directions, step)


def _advance(g: LimitState, u: Array, here: Tangent, h: float) -> tuple[Array, Tangent]:
    """Take the longest part of the step that improves a blend of nearness and |g|."""
    length = _length(here.step)
    step = here.step if length <= 8 else here.step * (8 / length)
    trial = u + step
    weight = 2 * max(_length(u), _length(trial)) + 1

    def merit(point: Array, value: float) -> float:
        return _length(point) ** 2 / 2 + weight * abs(value / here.slope)

    now = merit(u, here.value)
    with suppress(ConvergenceError):  # the whole step nearly always does
        if merit(trial, (there := tangent(g, trial, h)).value) < now:
            return trial, there
    for _ in range(30):
        trial = u + step
        for _ in range(2):  # if the surface has curved away, step back on to it and look again
            value = float(g(trial[None])[0])
            if merit(trial, value) < now:
                return trial, tangent(g, trial, h)
            if not abs(value) < here.slope * _length(step):
                break
            trial = trial + value / here.slope * here.alpha
        step = step / 2
    raise ConvergenceError("no step improves the point; g may have a kink, a jump or noise there")


def descend(g: LimitState, u: Array, h: float, max_iterations: int) -> Found:
    """Iterate from u until the step is well within h, and u lies along alpha."""
    path, values, here = [], [], tangent(g, u, h)
    for _ in range(max_iterations):
        path.append(u)
        values.append(here.value)
        if _length(here.step) > h / 5:
            u, here = _advance(g, u, here, h)
        elif here.bends[0] < -max(1e-3, h):  # a saddle: the surface comes closer on either side
            u = u + 0.1 * here.directions[:, 0]
            here = tangent(g, u, h)
        elif u.dot(u) - u.dot(here.alpha) ** 2 > h**2:  # so sharp a bend that this step counts
            u = u + here.step
            here = tangent(g, u, h)
        else:
            u, alpha = here.landing(u, h)
            before, value, beyond = g(u + h * _ACROSS * alpha).tolist()
            if not before > 0 > beyond:
                raise ConvergenceError("g touches zero without changing sign")
            near, far = (before, -beyond) if alpha.dot(u) > 0 else (-beyond, before)
            if near < far / 2:  # a mode in smaller units takes over, and spoils the derivatives
                raise ConvergenceError("g has a kink beside the point")
            return Found([*path, u], [*values, value], alpha, None if here.kinked(h) else here)
        if _length(u) > REACH:
            raise ConvergenceError(f"the search went beyond {REACH} standard deviations")
    raise ConvergenceError(f"it was still moving after max_iterations = {max_iterations} steps")
