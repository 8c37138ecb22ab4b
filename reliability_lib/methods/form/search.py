"""The search for every design point that matters, whatever the scale of each mode of failure.

From the medians, the iteration follows whichever mode has the smallest g, and that is a matter
of units. The sign of g is not. So look along many rays for failure that the first design point
does not account for, and slide along the surface from there. The slide takes its derivatives
just across the surface, where the mode that has failed is the one that min() shows.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from ...arrays import Array
from ...errors import ConvergenceError
from ...probability.limit_state import LimitState
from .iteration import REACH, STEP, Found, descend, tangent
from .nonsmooth import creep, quiet_step, settle

MATTERS = 1e-3  # a design point matters if its Φ(-β) is at least this share of the nearest's


class Survey(NamedTuple):
    """Design points, nearest first. It is not `complete` if there were too many to list."""

    points: list[Found]
    complete: bool


@lru_cache(maxsize=8)
def _rays(n: int) -> Array:
    """Unit vectors: each axis, the diagonal and a fixed scatter, and the opposite of each."""
    scatter = np.random.default_rng(0).standard_normal((12 * n if n > 1 else 0, n))
    rays = np.vstack([np.eye(n), np.ones(n), scatter])
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)
    return np.vstack([rays, -rays])


def _horizon(beta: float) -> float:
    """The distance beyond which a design point does not matter beside one at `beta`."""
    return -float(ndtri_exp(log_ndtr(-beta) + math.log(MATTERS)))


def _clear(point: Found, rays: Array) -> Array:
    """How far each ray should get before it meets the surface of `point`, erring a little short.

    The surface is taken as a paraboloid, curved somewhat more towards the origin than it is.
    """
    assert point.tangent is not None
    beta, curving = max(abs(point.beta), 1e-3), point.tangent.bends - 1
    rise = (rays.dot(point.tangent.directions) ** 2).dot(curving - np.abs(curving) / 2)
    ahead = rays.dot(point.u) / beta
    square = ahead**2 - 2 * rise
    closing = (square > 0) * (ahead + np.sqrt(np.abs(square)))
    return 2 * beta * (1 - 1e-4) / np.maximum(closing, 1e-9) - 1e-3


def _first_radius(g: LimitState, side: float, reason: str) -> float:
    """The radius of the smallest sphere, among those tried, on which g changes sign."""
    for radius in (*np.arange(0.5, 8, 0.5), *np.arange(8, REACH, 2), REACH):
        if (side * g(radius * _rays(len(g.random)), True) < 0).any():
            return float(radius)
    raise ConvergenceError(
        f"FORM found no design point: from the medians, {reason}; and g is never "
        f"{'negative' if side > 0 else 'positive'} in any direction tried, out to {REACH} "
        "standard deviations."
    )


def _strays(g: LimitState, side: float, first: Found | None, near: float) -> Array:
    """Points of the surface that `first` does not account for, nearest first."""
    n = len(g.random)
    rays = np.concatenate([_rays(n), [-side * first.alpha]]) if first else _rays(n)
    # With more variables the best ray points less squarely at a mode, and must go farther.
    reach = min(_horizon(near) * max(1.25, math.sqrt(n) / 1.7), REACH)
    far = np.minimum(np.maximum(_clear(first, rays), 0.0) if first else [REACH] * len(rays), reach)
    close = np.minimum(near, far)
    radii = np.array([close, (close + far) / 2, far])  # failure may be an island, not a shore
    across = side * g((radii[:, :, None] * rays).reshape(-1, n), True).reshape(3, -1) < 0
    if not np.count_nonzero(across):
        return np.empty((0, n))
    outer = (radii[across.argmax(axis=0), np.arange(len(rays)), None] * rays)[across.any(axis=0)]
    points = g.crossing(side, np.zeros_like(outer), outer, 8)
    return points[np.argsort((points**2).sum(axis=1))[: 2_000_000 // n**2 + 1]]


def _planes(g: LimitState, side: float, points: Array, h: float) -> tuple[Array, Array]:
    """Each point's tangent plane: its unit normal and its distance. Failing that, the ray's."""
    n, radii = points.shape[1], np.sqrt((points**2).sum(axis=1))
    rays = points / radii[:, None]
    points = points + 3 * h * rays
    around = points[:, None] + h * np.eye(n + 1, n, -1)
    values = side * g(around.reshape(-1, n), True).reshape(-1, n + 1)
    with np.errstate(all="ignore"):
        falls = (values[:, :1] - values[:, 1:]) / -values[:, :1]
        length = np.sqrt((falls**2).sum(axis=1))
        normals = falls / length[:, None]
        distances = np.abs((normals * points).sum(axis=1) - h / length)
    good = np.isfinite(distances)
    return np.where(good[:, None], normals, rays), np.where(good, distances, radii)


def _nearer(g: LimitState, side: float, u: Array, target: Array, h: float) -> Array | None:
    """A point of the surface that is nearer than u, in a direction between u's and `target`'s."""
    radius = math.hypot(*u)
    before, beyond = side * g(np.outer([1 - h / radius, 1 + h / radius], target), True)
    if before > 0 > beyond and math.hypot(*target) < radius + h:
        return target
    trials = u + 0.5 ** np.arange(8)[:, None] * (target - u)
    trials *= (radius - h / 10) / np.linalg.norm(trials, axis=1, keepdims=True)
    trials = trials[side * g(trials, True) < 0][:3]
    if not trials.size:
        return None
    return min(g.crossing(side, np.zeros_like(trials), trials, 16), key=lambda v: v @ v)


def _leads_to(known: Found, u: Array, target: Array) -> bool:
    """Whether the step from u to `target` has nothing to offer but the `known` point."""
    square = known.u @ known.u
    close = 0.3 if target @ target >= square else 0.05
    return bool(known.smooth and u @ u >= square and math.dist(known.u, target) < close)


def _slide(
    g: LimitState, side: float, u: Array, normal: Array, h: float, limit: int, known: list[Found]
) -> Found | None:
    """Along the surface from u to a design point or a corner; None if it leads to a known one."""
    path = [u]
    for _ in range(limit):
        u = path[-1]
        across = u + 3 * h * normal
        try:
            here = tangent(g, across, h)
        except ConvergenceError:
            break
        target, alpha = here.landing(across, h)
        normal, length = side * here.alpha, math.dist(target, u)
        if any(_leads_to(p, u, target) for p in known):
            return None
        if length < 10 * h and here.bends[0] < -max(0.01, h):  # a saddle
            target, length = u + 0.5 * here.directions[:, 0], 0.5
        on_a_ring = abs(here.bends[0]) < 0.01  # along which the point may drift for ever
        if length < (h / 5 if on_a_ring else max(4 * h**2, 1e-7)):
            if side * here.value >= 0 or here.kinked(h):
                break
            path[-1] = target
            return Found(path, g(np.array(path)).tolist(), alpha, here)
        if length < 10 * h:
            path.append(target)
        elif (moved := _nearer(g, side, u, u + (target - u) * min(1, 8 / length), h)) is not None:
            path.append(moved)
        else:
            break
    u = path[-1] = g.crossing(side, 0.95 * path[-1][None], 1.05 * path[-1][None], 16)[0]
    return Found(path, g(np.array(path), True).tolist(), side * u / math.hypot(*u), None, False)


def _survey(g: LimitState, side: float, h: float, limit: int) -> Survey:
    n = len(g.random)
    try:
        first = descend(g, np.zeros(n), h, limit)
        if side * first.beta < -1e-6:
            raise ConvergenceError("it ended on the far side of a region")
        found, near = [first], abs(first.beta)
    except ConvergenceError as error:
        found, near = [], _first_radius(g, side, str(error))
    known = first if found and first.smooth else None
    strays = _strays(g, side, known, near)
    if not strays.size:
        return Survey(found, True)

    (normals, planes), radii = _planes(g, side, strays, h), np.sqrt((strays**2).sum(axis=1))
    rays = strays / radii[:, None]
    waiting, fruitless, begun = np.ones(len(strays), bool), 0, False
    if known:  # a plane almost like the first, with its nearest point behind it, only leads back
        waiting = (side * normals @ known.alpha < 0.95) | (planes < _clear(known, normals))
    while True:
        nearest = min((abs(p.beta) for p in found), default=math.inf)
        horizon = _horizon(min(nearest, REACH))
        points = sorted((p for p in found if abs(p.beta) <= horizon), key=_rank)
        waiting &= planes < horizon + 1
        if radii[0] < nearest - 10 * h and not begun:  # it is nearer than all that is known
            i = 0
        elif not waiting.any() or fruitless > 8 + 2 * n:
            return Survey(points, True)
        elif len(points) >= min(8 + 4 * n, 60):
            return Survey(points, False)
        else:
            i = int(np.where(waiting, planes, np.inf).argmin())
        point = _slide(g, side, strays[i], normals[i], h, limit, found)
        if point and not point.smooth:
            u = creep(g, side, point.u)
            point = _slide(g, side, u, side * point.alpha, h, limit, found)
        waiting[i], begun = False, True
        if point and point.smooth:
            waiting &= radii < _clear(point, rays)
        elif point:  # corners share their faces, so they are told apart by direction
            waiting &= (side * rays @ point.alpha < 0.85) | (radii < nearest)
        if not (point and _keep(point, found)):
            fruitless += 1
            alike = rays @ rays[i] if point and not point.smooth else normals @ normals[i]
            waiting &= (alike < 0.97) | (radii < nearest)


def _rank(point: Found) -> float:
    """Its distance; but a rough point does not displace a settled one that is all but as near."""
    return abs(point.beta) + (0 if point.settled else 0.002)


def _keep(point: Found, found: list[Found]) -> bool:
    """Add `point` to `found`, unless a better version of it is there already."""
    same = [math.dist(p.u, point.u) < (0.1 if p.smooth and point.smooth else 1) for p in found]
    if any(twin and _rank(p) <= _rank(point) + 1e-6 for p, twin in zip(found, same, strict=True)):
        return False
    found[:] = [point, *(p for p, twin in zip(found, same, strict=True) if not twin)]
    return True


def survey(g: LimitState, step: float | None = None, max_iterations: int = 100) -> Survey:
    """Search with this `step`; if none is given, with the usual one, and a wider one if need be."""
    side = g.side()
    result = _survey(g, side, step or STEP, max_iterations)
    first = result.points[0]
    if step is None and not first.smooth and (step := quiet_step(g, first.u)):
        result = _survey(g, side, step, max_iterations)
    if not result.points[0].settled:
        result.points[0] = settle(g, side, result.points[0])
    return result
