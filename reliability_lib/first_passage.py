"""The closure's side of the third paper: the chance that a vibration ever exceeds the strength.

Levels are in units of σ_x and m is the mean strength, as in `fujino`. Time is counted in
`cycles`, nτ. The paper under discussion is not at hand, so `equivalent_strength` (its λ) is
rebuilt from the closure's description: the fixed strength with the same mean crossing rate.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import expm
from scipy.optimize import brentq

from . import checks
from .checks import Array
from .fujino import strength_at

_SCORES = np.linspace(-16, 8, 1201)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()
_LARGEST_M = 100
STEPS_PER_CYCLE = 32


def required_level(cycles: ArrayLike, pf: float) -> Any:
    """A.3: the fixed strength that ±x exceeds within `cycles` with probability `pf`."""
    share = -math.log1p(-checks.probability("pf", pf)) / (2 * checks.numbers("cycles", cycles, 0))
    if (share >= 1).any():
        raise ValueError(f"cycles must be in ({-math.log1p(-pf) / 2:.3g}, inf) for pf = {pf:g}")
    return np.sqrt(-2 * np.log(share))


def _shares(m: float, delta_S: float, family: str) -> Array:
    """The share of cycles that cross each possible strength. All cross a negative one."""
    m = checks.number("m", m, 0, _LARGEST_M, closed=True)
    return np.exp(-((m * np.maximum(strength_at(_SCORES, delta_S, family), 0)) ** 2) / 2)


def equivalent_strength(m: float, delta_S: float, family: str = "normal") -> float:
    """λ = S_c over the mean strength, where a fixed S_c is crossed at the mean rate."""
    share = _WEIGHTS @ _shares(checks.positive("m", m), delta_S, family)
    if share < 1e-45:
        raise ValueError(f"m = {m:g} is too large: under 1e-45 of the cycles cross the strength")
    return math.sqrt(-2 * math.log(share)) / m


def allowable_m(cycles: float, pf: float, delta_S: float, family: str = "normal") -> float:
    """A.5 solved for m. The allowable r.m.s. stress of A.6 is the mean strength over it."""
    share = math.exp(-(required_level(cycles, pf) ** 2) / 2)

    def excess(m: float) -> float:
        return _WEIGHTS @ _shares(m, delta_S, family) / share - 1

    if excess(_LARGEST_M) > 0:
        floor = float(mean_rate_probability(_LARGEST_M, delta_S, cycles, family))
        raise ValueError(
            f"pf must be in ({floor:.2g}, 1) for delta_S = {delta_S:g} and {cycles:g} cycles, not "
            f"{pf:g}: the weakest structures keep the mean rate up, even at m = {_LARGEST_M}"
        )
    return brentq(excess, 0, _LARGEST_M)


def mean_rate_probability(
    m: float, delta_S: float, cycles: ArrayLike, family: str = "normal"
) -> Any:
    """A.1 with λ: average the crossing rate over the strength, then turn it into a probability."""
    cycles = checks.numbers("cycles", cycles, 0)
    return -np.expm1(-2 * cycles * (_WEIGHTS @ _shares(m, delta_S, family)))


def mean_probability(m: float, delta_S: float, cycles: ArrayLike, family: str = "normal") -> Any:
    """Find each structure's own probability, then average: a structure draws its strength once."""
    crossings = np.multiply.outer(
        2 * checks.numbers("cycles", cycles, 0), _shares(m, delta_S, family)
    )
    return np.minimum(-np.expm1(-crossings) @ _WEIGHTS, 1)


def oscillate(structures: int, cycles: int, damping: float = 0.05, seed: int = 0) -> Any:
    """x/σ_x of linear oscillators under white noise: a row each, `STEPS_PER_CYCLE` values a cycle.

    Each step is exact, and each history starts in the stationary state.
    """
    steps = STEPS_PER_CYCLE * checks.whole("cycles", cycles, 1, 100_000)
    structures = checks.whole("structures", structures, 1, 100_000_000 // steps)
    damping = checks.number("damping", damping, 0, 1)
    generator = np.random.default_rng(checks.whole("seed", seed))
    # The state is (x/σ_x, ẋ/σ_ẋ). The kick restores exactly the variance that the step damps.
    step = expm(np.array([[0, 1], [-1, -2 * damping]]) * 2 * math.pi / STEPS_PER_CYCLE)
    kick = np.linalg.cholesky(np.eye(2) - step @ step.T)
    state = generator.standard_normal((2, structures))
    history = np.empty((steps, structures), dtype=np.float32)
    for i in range(steps):
        state = step @ state + kick @ generator.standard_normal((2, structures))
        history[i] = state[0]
    return history.T


def running_peaks(histories: Array) -> Array:
    """The largest |x| of each history up to the end of each cycle."""
    by_cycle = histories.T.reshape(-1, STEPS_PER_CYCLE, len(histories))
    return np.maximum.accumulate(np.maximum(by_cycle.max(axis=1), -by_cycle.min(axis=1))).T
