"""The probability that a random vibration ever exceeds the strength, and design by it.

This is the side of Komatsu and Nakayama, whose reply to Fujino is called the closure. As in
`discussion`, levels are in units of the stress's standard deviation σ_x, and m is the mean
strength. Time is counted in `cycles`: the upward zero crossings in unit time, times the duration.
The formulas take the strength as independent of the stress, and a structure's crossings as
independent of each other. `oscillate` simulates the stress without the second assumption.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import expm
from scipy.optimize import brentq

from ... import checks
from ...arrays import Array
from .discussion import BOUND, crossing_rate, strength_at

# An average over the strength is a weighted sum over these standard normal values. They reach far
# into the lower tail, because the weakest structures bring most of the crossings.
_SCORES = np.linspace(-16, 8, 4801)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()
# The sum leaves out 1e-57 of the probability, so a mean share is trusted only well above that.
_LEAST_SHARE = 1e-45
LARGEST_M = 100  # the strongest design that is accepted or searched for
STEPS_PER_CYCLE = 32  # the values that a simulated history holds for each cycle
_MOST_VALUES = 100_000_000  # in all the histories of one simulation, which then take 400 MB


def required_level(cycles: ArrayLike, pf: float) -> Any:
    """Return the fixed strength, over σ_x, that fails within `cycles` with probability `pf`.

    The stress may exceed it in either direction (A.3).
    """
    share = -math.log1p(-checks.probability("pf", pf)) / (2 * checks.numbers("cycles", cycles, 0))
    if (share >= 1).any():
        raise ValueError(f"cycles must be in ({-math.log1p(-pf) / 2:.3g}, inf) for pf = {pf:g}")
    return np.sqrt(-2 * np.log(share))


def _shares(m: ArrayLike, strengths: Array) -> Array:
    """Return the share of the cycles that cross each of `strengths`, for each `m`.

    The strengths are over their mean. Every cycle counts as crossing a negative one.
    """
    m = checks.numbers("m", m, 0, LARGEST_M, closed=True)
    return np.exp(-(np.multiply.outer(m, np.maximum(strengths, 0)) ** 2) / 2)


def _by_rate(shares: Array, cycles: ArrayLike) -> Any:
    """Average `shares` over the strength, and then find the probability of a crossing."""
    return -np.expm1(-2 * checks.numbers("cycles", cycles, 0) * (shares @ _WEIGHTS))


def _by_probability(shares: Array, cycles: ArrayLike) -> Any:
    """Find the probability of a crossing for each of `shares`, and then average it."""
    crossings = 2 * checks.numbers("cycles", cycles, 0)[..., None] * shares
    return np.minimum(-np.expm1(-crossings) @ _WEIGHTS, 1)


_AVERAGES = {"rate": _by_rate, "probability": _by_probability}


def mean_share(m: ArrayLike, delta_S: float, family: str = "normal", bound: float = BOUND) -> Any:
    """Return the upward crossings of the strength in one cycle, averaged over the strength.

    Strengths that are rarer than 1e-57 in the lower tail are left out.
    """
    return _shares(m, strength_at(_SCORES, delta_S, family, bound)) @ _WEIGHTS


def equivalent_strength(
    m: float, delta_S: float, family: str = "normal", bound: float = BOUND
) -> float:
    """Return Komatsu and Nakayama's λ: the fixed strength that stands in for a scattered one.

    A stationary Gaussian stress crosses that fixed strength at the same mean rate as it crosses the
    scattered one. Their table of λ is not at hand, so it is rebuilt from this description.

    Parameters
    ----------
    m : float
        The mean strength over the stress's standard deviation, above 0 and at most 100.
    delta_S : float
        The strength's coefficient of variation, above 0.
    family : {"normal", "lognormal", "small_lognormal", "bounded"}, optional
        The strength's distribution, as `fujino.Design` describes.
    bound : float, optional
        Where a bounded strength is cut off, in standard deviations from its mean, above 0.

    Returns
    -------
    float
        λ, the fixed strength over the mean strength.

    Raises
    ------
    ValueError
        If an argument is outside its range, or `m` is so large that under 1e-45 of the cycles cross
        the strength.

    Examples
    --------
    For a normal strength there is a closed form, in w = 1 + (m·δ_S)².

    >>> import math
    >>> from reliability_lib.models.fujino import first_passage
    >>> w = 1 + (6 * 0.15) ** 2
    >>> by_hand = math.sqrt(6**2 / w + math.log(w)) / 6
    >>> print(f"{first_passage.equivalent_strength(6, 0.15):.4f} = {by_hand:.4f}")
    0.7543 = 0.7543
    """
    share = mean_share(checks.positive("m", m), delta_S, family, bound)
    if share < _LEAST_SHARE:
        raise ValueError(
            f"m = {m:g} is too large: under {_LEAST_SHARE:g} of the cycles cross the strength"
        )
    return math.sqrt(-2 * math.log(min(share, 1))) / m


def allowable_m(
    cycles: float,
    pf: float,
    delta_S: float,
    family: str = "normal",
    bound: float = BOUND,
    average: str = "rate",
) -> float:
    """Return the mean strength that keeps the probability of first passage to a target.

    A structure fails when a stationary Gaussian stress first exceeds its strength, in either
    direction. Crossings are taken as independent. The allowable standard deviation of the stress is
    the mean strength divided by the result (Komatsu and Nakayama's A.5 and A.6).

    Parameters
    ----------
    cycles : float
        The duration, as a number of upward zero crossings of the stress. It must be above
        `-ln(1 - pf) / 2`, or any strength would do.
    pf : float
        The allowed probability of failure within `cycles`, above 0 and below 1.
    delta_S : float
        The strength's coefficient of variation, above 0.
    family : {"normal", "lognormal", "small_lognormal", "bounded"}, optional
        The strength's distribution, as `fujino.Design` describes.
    bound : float, optional
        Where a bounded strength is cut off, in standard deviations from its mean, above 0.
    average : {"rate", "probability"}, optional
        What is averaged over the strength. "rate" is Komatsu and Nakayama's method, as in
        `mean_rate_probability`; it errs on the safe side, and grossly so for a widely scattered
        normal strength. "probability" is as in `mean_probability`.

    Returns
    -------
    float
        m, the mean strength over the stress's standard deviation.

    Raises
    ------
    ValueError
        If an argument is outside its range, or no m up to 100 meets the target.

    Examples
    --------
    The two averages nearly agree while the scatter is small, and part when it is large.

    >>> from reliability_lib.models.fujino import first_passage
    >>> for delta_S in (0.1, 0.2):
    ...     by_rate = first_passage.allowable_m(600, 1e-3, delta_S)
    ...     by_probability = first_passage.allowable_m(600, 1e-3, delta_S, average="probability")
    ...     print(f"{by_rate:.1f} and {by_probability:.2f}")
    6.2 and 6.15
    33.8 and 10.44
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
    """Return the probability of first passage, from the crossing rate averaged over the strength.

    This is Komatsu and Nakayama's method (A.1). The stress is stationary and Gaussian, and crosses
    the strength in either direction as a Poisson process with that mean rate. The result is never
    below `mean_probability`, because a weak structure adds many crossings but can fail only once.

    Parameters
    ----------
    m : float
        The mean strength over the stress's standard deviation, from 0 to 100.
    delta_S : float
        The strength's coefficient of variation, above 0.
    cycles : array_like
        The duration, as a number of upward zero crossings of the stress, above 0.
    family : {"normal", "lognormal", "small_lognormal", "bounded"}, optional
        The strength's distribution, as `fujino.Design` describes.
    bound : float, optional
        Where a bounded strength is cut off, in standard deviations from its mean, above 0.

    Returns
    -------
    float or ndarray
        The probability of failure within each of `cycles`.

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Examples
    --------
    For a normal strength the mean rate has a closed form, in w = 1 + (m·δ_S)².

    >>> import math
    >>> from reliability_lib.models.fujino import first_passage
    >>> w = 1 + (4.2 * 0.15) ** 2
    >>> rate = math.exp(-(4.2**2) / (2 * w)) / math.sqrt(w)
    >>> pf = first_passage.mean_rate_probability(4.2, 0.15, cycles=100)
    >>> print(f"{pf:.4f} = {1 - math.exp(-2 * 100 * rate):.4f}")
    0.2639 = 0.2639
    """
    return _by_rate(_shares(m, strength_at(_SCORES, delta_S, family, bound)), cycles)


def mean_probability(
    m: float, delta_S: float, cycles: ArrayLike, family: str = "normal", bound: float = BOUND
) -> Any:
    """Return the probability of first passage of a structure that draws its strength once.

    The probability is found for each possible strength, and then averaged. The stress is stationary
    and Gaussian, and its crossings in either direction are taken as independent. With light damping
    they come in clumps, and the result is too high. It leaves out the chance that the stress is
    beyond the strength from the start, which matters in the first few cycles.

    Parameters
    ----------
    m : float
        The mean strength over the stress's standard deviation, from 0 to 100.
    delta_S : float
        The strength's coefficient of variation, above 0.
    cycles : array_like
        The duration, as a number of upward zero crossings of the stress, above 0.
    family : {"normal", "lognormal", "small_lognormal", "bounded"}, optional
        The strength's distribution, as `fujino.Design` describes.
    bound : float, optional
        Where a bounded strength is cut off, in standard deviations from its mean, above 0.

    Returns
    -------
    float or ndarray
        The probability of failure within each of `cycles`.

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Examples
    --------
    Here, averaging the rate instead would nearly double the answer.

    >>> from reliability_lib.models.fujino import first_passage
    >>> print(f"{first_passage.mean_probability(4.2, 0.15, cycles=100):.2f}")
    0.14
    >>> print(f"{first_passage.mean_rate_probability(4.2, 0.15, cycles=100):.2f}")
    0.26
    """
    return _by_probability(_shares(m, strength_at(_SCORES, delta_S, family, bound)), cycles)


def bandwidth(damping: float) -> float:
    """Return the bandwidth q of a linear oscillator that is shaken by white noise.

    q is the r.m.s. slope of the stress's envelope over that of the stress itself. The smaller it
    is, the more slowly the swings grow and fade, and the more their crossings come in clumps.

    Parameters
    ----------
    damping : float
        The oscillator's damping ratio, above 0 and below 1.

    Returns
    -------
    float
        q, between 0 and 1.

    Raises
    ------
    ValueError
        If `damping` is outside its range.

    Examples
    --------
    For a small damping ratio ζ, q is close to 2√(ζ/π).

    >>> import math
    >>> from reliability_lib.models.fujino import first_passage
    >>> print(f"{first_passage.bandwidth(0.01):.3f}, near {2 * math.sqrt(0.01 / math.pi):.3f}")
    0.112, near 0.113
    """
    damping = checks.number("damping", damping, 0, 1)
    # The mean frequency of the stress's spectrum, over the oscillator's natural frequency.
    mean_frequency = 2 / math.pi * math.acos(damping) / math.sqrt(1 - damping**2)
    return math.sqrt(1 - mean_frequency**2)


def envelope_rate(level: ArrayLike, n: float, damping: float) -> Any:
    """Return how often the envelope of an oscillator's random stress rises through a level.

    The envelope is the modulus of the analytic signal. Its height is Rayleigh and its slope is
    normal, so Rice's formula gives `√(2π) * q * level` times the stress's own crossing rate, where
    q is the `bandwidth`. The formula is ours: Komatsu and Nakayama's is not at hand. The envelope
    can rise and fall between two peaks of the stress, so not every one of its crossings is a
    failure.

    Parameters
    ----------
    level : array_like
        The level, in standard deviations of the stress, at least 0.
    n : float
        The stress's upward zero crossings in unit time, above 0.
    damping : float
        The oscillator's damping ratio, above 0 and below 1.

    Returns
    -------
    float or ndarray
        The mean number of upward crossings in unit time, with the shape of `level`.

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Examples
    --------
    With 1 % damping, the stress crosses ±3σ more than twice for each crossing by its envelope.

    >>> from reliability_lib import fujino
    >>> from reliability_lib.models.fujino import first_passage
    >>> clump = 2 * fujino.crossing_rate(3, 1) / first_passage.envelope_rate(3, 1, damping=0.01)
    >>> print(f"{clump:.2f}")
    2.37
    """
    level = checks.numbers("level", level, 0, closed=True)
    return math.sqrt(2 * math.pi) * bandwidth(damping) * level * crossing_rate(level, n)


def oscillate(
    structures: int, cycles: int, damping: float = 0.05, seed: int | np.random.RandomState = 0
) -> Any:
    """Simulate the stress in linear oscillators that are shaken by white noise.

    Each history starts in the stationary state, and the time steps add no error. The stress is
    recorded 32 times a cycle, so a peak that falls between two steps comes out slightly low.

    Parameters
    ----------
    structures : int
        The number of independent oscillators, at least 1. `structures * cycles` may be at most
        3,125,000.
    cycles : int
        The length of each history, in natural periods, from 1 to 100,000.
    damping : float, optional
        The damping ratio, above 0 and below 1.
    seed : int or numpy.random.RandomState, optional
        A seed of at least 0, or a stream of random numbers to draw from.

    Returns
    -------
    ndarray of float32, shape (structures, 32 * cycles)
        The stress over its standard deviation, with a row for each oscillator.

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Examples
    --------
    By Rice's formula, a share exp(-1/2) = 0.61 of the cycles rise through one standard deviation.

    >>> from reliability_lib.models.fujino import first_passage
    >>> x = first_passage.oscillate(structures=1000, cycles=20, damping=0.3)
    >>> x.shape
    (1000, 640)
    >>> upward = (x[:, :-1] < 1) & (x[:, 1:] >= 1)
    >>> print(f"{upward.sum() / (1000 * 20):.1f}")
    0.6
    """
    steps = STEPS_PER_CYCLE * checks.whole("cycles", cycles, 1, 100_000)
    structures = checks.whole("structures", structures, 1, _MOST_VALUES // steps)
    damping = checks.number("damping", damping, 0, 1)
    generator: Any = seed
    if not isinstance(seed, np.random.RandomState):
        generator = np.random.default_rng(checks.whole("seed", seed))
    # The state is the stress and its speed, each over its standard deviation. `step` is one step of
    # free vibration, and the random `kick` restores exactly the variance that the step damps.
    step = expm(np.array([[0, 1], [-1, -2 * damping]]) * 2 * math.pi / STEPS_PER_CYCLE)
    kick = np.linalg.cholesky(np.eye(2) - step @ step.T)
    state = generator.standard_normal((2, structures))
    history = np.empty((steps, structures), dtype=np.float32)
    for i in range(steps):
        state = step @ state + kick @ generator.standard_normal((2, structures))
        history[i] = state[0]
    return history.T


def running_peaks(histories: Array) -> Array:
    """Return the largest absolute stress of each history up to the end of each cycle.

    A structure has failed by a given cycle if its running peak there exceeds its strength.

    Parameters
    ----------
    histories : ndarray, shape (structures, 32 * cycles)
        A row of stresses for each structure, as `oscillate` returns them.

    Returns
    -------
    ndarray, shape (structures, cycles)
        The running peaks, in the unit of `histories`.

    Raises
    ------
    ValueError
        If the rows do not hold a whole number of cycles.

    Examples
    --------
    Three cycles have the amplitudes 1, 3 and 2.

    >>> import numpy as np
    >>> from reliability_lib.models.fujino import first_passage
    >>> wave = np.cos(2 * np.pi * np.arange(32) / 32)
    >>> history = np.concatenate([wave, 3 * wave, 2 * wave])
    >>> first_passage.running_peaks(np.array([history])).tolist()
    [[1.0, 3.0, 3.0]]
    """
    by_cycle = histories.T.reshape(-1, STEPS_PER_CYCLE, len(histories))
    return np.maximum.accumulate(np.maximum(by_cycle.max(axis=1), -by_cycle.min(axis=1))).T
