"""Where derivatives fail FORM: at a corner of g, as in a parallel system, and where g is noisy."""

import math

import numpy as np

from ...arrays import Array
from ...errors import ConvergenceError
from ...probability.limit_state import LimitState
from .iteration import STEP, Found, tangent


def creep(g: LimitState, side: float, u: Array, rounds: int = 20, seed: int = 0) -> Array:
    """Into a corner, by the sign of g alone, with a swarm that follows its nearest members.

    The swarm takes its shape from their moves, so it shrinks across a ridge and runs along it.
    """
    rng, best, n = np.random.default_rng(seed), u, u.size
    shape = 0.25 * np.eye(n)
    for _ in range(rounds):
        root = np.linalg.cholesky(shape + 1e-14 * np.eye(n))
        swarm = u + rng.standard_normal((40 + 20 * n, n)) @ root.T
        swarm = np.vstack([best, swarm[side * g(swarm, True) < 0]])
        leaders = swarm[np.argsort((swarm**2).sum(axis=1))[: 4 + 2 * n]]
        shape = 0.6 * shape + 0.4 * (leaders - u).T @ (leaders - u) / len(leaders)
        u, best = leaders.mean(axis=0), leaders[0]
        if np.trace(shape) < 1e-10:
            break
    return best


def settle(g: LimitState, side: float, point: Found) -> Found:
    """`point`, settled if it is a true corner and two swarms agree on its distance to 0.001."""
    ends = [creep(g, side, point.u, 150, seed) for seed in (1, 2)]
    u, other = sorted(ends, key=lambda end: end @ end)
    u = g.crossing(side, 0.99 * u[None], u[None], 16)[0]
    far, near, value, beyond, farther = g(np.outer([0.99, 0.9999, 1, 1.0001, 1.01], u), True)
    continuous = abs(near - beyond) < 0.05 * abs(far - farther)
    try:
        kinked = tangent(g, u, STEP).kinked(STEP)
    except ConvergenceError:
        return point
    distance = math.hypot(*u)
    if not (continuous and kinked and math.hypot(*other) - distance < 1e-3):
        return point
    return Found([*point.path, u], [*point.values, float(value)], side * u / distance, None)


def quiet_step(g: LimitState, u: Array) -> float | None:
    """A step wide enough to see past g's jitter near u, as when it is rounded; None if it has none.

    Fourth differences along a line remove what is smooth, and leave about 7 times the jitter.
    One of middling size is taken, since a kink makes a few of them large.
    """
    n = u.size
    along = np.outer([0.0031, 0.00537, 0.0083], np.arange(24))  # one may fall in with the rounding
    lines = g(u + np.outer(along, np.full(n, n**-0.5)), True).reshape(along.shape)
    ahead, behind = g(u + 0.25 * np.vstack([np.eye(n), -np.eye(n)]), True).reshape(2, n)
    with np.errstate(all="ignore"):
        jitter = np.sort(np.abs(np.diff(lines, 4)))[:, 12].max() / 7
        noise = jitter / math.hypot(*(ahead - behind) / 0.5)  # in standard deviations
    return float(2 * noise ** (1 / 3)) if 3e-10 < noise < 5e-3 else None
