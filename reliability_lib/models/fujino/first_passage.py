"""The closure's side of the third paper: the chance that a vibration ever exceeds the strength.

Levels are in units of σ_x and m is the mean strength, as in `fujino`. Time is counted in
`cycles`, nτ. The paper under discussion is not at hand, so `equivalent_strength` (its λ) is
rebuilt from the closure's description: the fixed strength with the same mean crossing rate.
The strength is independent of the stress, and each structure's crossings are a Poisson process.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import expm
from scipy.optimize import brentq

from ... import checks
from ...arrays import Array
from .discussion import BOUND, crossing_rate, strength_at

_SCORES = np.linspace(-16, 8, 4801)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()
LARGEST_M = 100
STEPS_PER_CYCLE = 32


def required_level(cycles: ArrayLike, pf: float) -> Any:
    """A.3: the fixed strength that ±x exceeds within `cycles` with probability `pf`."""
    share = -math.log1p(-checks.probability("pf", pf)) / (2 * checks.numbers("cycles", cycles, 0))
    if (share >= 1).any():
        raise ValueError(f"cycles must be in ({-math.log1p(-pf) / 2:.3g}, inf) for pf = {pf:g}")
    return np.sqrt(-2 * np.log(share))


def _shares(m: ArrayLike, strengths: Array) -> Array:
    """The share of cycles that cross each possible strength. All cross a negative one."""
    m = checks.numbers("m", m, 0, LARGEST_M, closed=True)
    return np.exp(-(np.multiply.outer(m, np.maximum(strengths, 0)) ** 2) / 2)


def _by_rate(shares: Array, cycles: ArrayLike) -> Any:
    return -np.expm1(-2 * checks.numbers("cycles", cycles, 0) * (shares @ _WEIGHTS))


def _by_probability(shares: Array, cycles: ArrayLike) -> Any:
    crossings = 2 * checks.numbers("cycles", cycles, 0)[..., None] * shares
    return np.minimum(-np.expm1(-crossings) @ _WEIGHTS, 1)


_AVERAGES = {"rate": _by_rate, "probability": _by_probability}


def mean_share(m: ArrayLike, delta_S: float, family: str = "normal", bound: float = BOUND) -> Any:
    """D.7 over n, averaged over the strength: upward crossings a cycle, to within 1e-57."""
    return _shares(m, strength_at(_SCORES, delta_S, family, bound)) @ _WEIGHTS


def equivalent_strength(
    m: float, delta_S: float, family: str = "normal", bound: float = BOUND
) -> float:
    """λ = S_c over the mean strength, where a fixed S_c is crossed at the mean rate."""
    share = mean_share(checks.positive("m", m), delta_S, family, bound)
    if share < 1e-45:
        raise ValueError(f"m = {m:g} is too large: under 1e-45 of the cycles cross the strength")
    return math.sqrt(-2 * math.log(min(share, 1))) / m


def allowable_m(
    cycles: float,
    pf: float,
    delta_S: float,
    family: str = "normal",
    bound: float = BOUND,
    average: str = "rate",
) -> float:
    """A.5 solved for m. The allowable r.m.s. stress of A.6 is the mean strength over it.

    With `average="probability"`, it is the m at which `mean_probability` is `pf`.
    """
    required_level(checks.positive("cycles", cycles), pf)  # refuses a pf that any strength meets
    formula = _AVERAGES[checks.one_of("average", average, _AVERAGES)]
    strengths = strength_at(_SCORES, delta_S, family, bound)

    def probability(m: float) -> float:
        return float(formula(_shares(m, strengths), cycles))

    if (floor := probability(LARGEST_M)) > pf:
        raise ValueError(
            f"pf must be in ({floor:.2g}, 1) for delta_S = {delta_S:g} and {cycles:g} cycles, not "
            f"{pf:g}: the weakest structures keep the mean {average} up, even at m = {LARGEST_M}"
        )
    return brentq(lambda m: math.log(max(probability(m) / pf, 1e-300)), 0, LARGEST_M)


def mean_rate_probability(
    m: float, delta_S: float, cycles: ArrayLike, family: str = "normal", bound: float = BOUND
) -> Any:
    """A.1 with λ: average the crossing rate over the strength, then turn it into a probability."""
    return _by_rate(_shares(m, strength_at(_SCORES, delta_S, family, bound)), cycles)


def mean_probability(
    m: float, delta_S: float, cycles: ArrayLike, family: str = "normal", bound: float = BOUND
) -> Any:
    """Find each structure's own probability, then average: a structure draws its strength once."""
    return _by_probability(_shares(m, strength_at(_SCORES, delta_S, family, bound)), cycles)


def bandwidth(damping: float) -> float:
    """q of an oscillator under white noise: its envelope's r.m.s. slope over that of the stress."""
    damping = checks.number("damping", damping, 0, 1)
    mean_frequency = 2 / math.pi * math.acos(damping) / math.sqrt(1 - damping**2)  # over ω_0
    return math.sqrt(1 - mean_frequency**2)


def envelope_rate(level: ArrayLike, n: float, damping: float) -> Any:
    """Rice's formula for the envelope, whose height is Rayleigh and whose slope is normal.

    The closure gives no formula. Ours is for the modulus of the analytic signal of an oscillator.
    """
    level = checks.numbers("level", level, 0, closed=True)
    return math.sqrt(2 * math.pi) * bandwidth(damping) * level * crossing_rate(level, n)


def oscillate(
    structures: int, cycles: int, damping: float = 0.05, seed: int | np.random.RandomState = 0
) -> Any:
    """x/σ_x of linear oscillators under white noise: a row each, `STEPS_PER_CYCLE` values a cycle.

    Each step is exact, and each history starts in the stationary state.
    """
    steps = STEPS_PER_CYCLE * checks.whole("cycles", cycles, 1, 100_000)
    structures = checks.whole("structures", structures, 1, 100_000_000 // steps)
    damping = checks.number("damping", damping, 0, 1)
    generator: Any = seed
    if not isinstance(seed, np.random.RandomState):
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
