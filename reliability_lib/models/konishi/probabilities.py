"""Konishi and Shinozuka: the chance that a beam fails under a random moving load.

The mechanics and the units are in `beam`. This module has the probabilities, eqs. 17 to 33,
under any `Reading` of the text, and a simulation that follows each beam's own history. The loads
are independent, and the span's hinge stays at C except in `spreading_increment`.
"""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import gammaincc, ndtr, ndtri_exp
from scipy.stats import binom

from ... import checks
from ...arrays import Array
from ...probability.limit_state import Frozen, Random, random_variable
from . import bar_chain, either_hinge
from .beam import E_A, K_C_SLOPE, LEVER, STIFFNESS, Beam
from .rotation_sum import Step, likely_range, share_above

MOST_PASSES = 10**9
TERMS = ("gamma", "normal", "exact")
_NO_TOP = 1e30  # a load that never comes
_MOST_YIELDS = 200_000  # for one simulated beam
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(96)


@dataclass(frozen=True)
class Reading:
    """Which faults of the text to keep. `AS_PRINTED` keeps them all, `CORRECTED` none.

    `SLIPS_FIXED` is the paper's method without its slips: only the mean residual stays.
    """

    tenfold: bool = False  # eqs. 17 and 21 have ten times 1/0.3660²
    short_limit: bool = False  # the limit M lacks the 3/2 that S_n has
    eq6_collapse: bool = False  # W* is eq. 6, not the lowest mechanism
    double_count: bool = False  # loads above W* add rotation as well as collapse
    variance_as_deviation: bool = False  # eq. 31, and r·σ_K for √r·σ_K
    mean_residual: bool = False  # eq. 19 stands in for the history at A

    def collapse_load(self, beam: Beam) -> float:
        return beam.eq6_load if self.eq6_collapse else beam.collapse_load

    def limit(self, capacity: float) -> float:
        """M, the value of S_n at which a hinge has used up its rotation capacity."""
        return checks.positive("capacity", capacity) * (2 if self.short_limit else STIFFNESS)


AS_PRINTED = Reading(True, True, True, True, True, True)
SLIPS_FIXED = Reading(mean_residual=True)
CORRECTED = Reading()


def _between(load: Random, low: float, high: float) -> tuple[Array, Array]:
    """Loads and weights that average a function over f(W) between `low` and `high`."""
    a, b = likely_range(load, low, high)
    loads = a * (b / a) ** ((1 + _NODES) / 2)
    log_density = np.maximum(load.logpdf(loads), -1e300)
    weights = _WEIGHTS * loads * np.exp(log_density - log_density.max())
    return loads, weights / weights.sum()


def mean_residual(beam: Beam, load: Any, reading: Reading = CORRECTED) -> float:
    """Eq. 19: the residual moment at A, averaged over the loads that would yield a new beam."""
    load, top = random_variable("load", load), reading.collapse_load(beam)
    low, peak = beam.elastic_limit, beam.shakedown_load
    yielding = share_above(load, low, top)
    upper = share_above(load, peak, top) / yielding if yielding else 0
    mean = 0.0
    for share, ends in ((1 - upper, (low, peak)), (upper, (peak, top))):  # eq. 14, then eq. 15
        loads, weights = _between(load, *ends)
        mean += share * (weights @ beam.cross(loads, 0)[2])
    return float(mean)


@dataclass(frozen=True)
class Increment:
    """K of eq. 21: the chance `q` that a pass adds to S_n, and K's mean and variance if it does.

    The paper's terms need no more. The exact ones need K's whole law, which is `step`.
    """

    q: float
    mean: float
    variance: float
    step: Step | None = field(default=None, compare=False, repr=False)


def _increment(load: Random, loads: Array, sizes: Array) -> Increment:
    """The increment that rises from 0 through `sizes` as the load rises through `loads`."""
    W, weights = _between(load, loads[0], loads[-1])
    K = np.interp(W, loads, sizes)
    mean, q = float(weights @ K), float(share_above(load, loads[0], loads[-1]))
    step = Step(load, loads, sizes) if loads.max() < _NO_TOP else None
    return Increment(q, mean, float(weights @ (K - mean) ** 2), step)


def increment(beam: Beam, load: Any, hinge: str, reading: Reading = CORRECTED) -> Increment:
    """Eqs. 21 and 31 for hinge "A" (with eq. 19's mean residual) or hinge "C"."""
    load = random_variable("load", load)
    if checks.one_of("hinge", hinge, ("A", "C")) == "A":
        slope, threshold = E_A, (beam.spare_A + mean_residual(beam, load, reading)) / E_A
    else:
        slope, threshold = K_C_SLOPE * (10 if reading.tenfold else 1), beam.shakedown_load
    loads = np.array([threshold, _NO_TOP if reading.double_count else reading.collapse_load(beam)])
    return _increment(load, loads, slope * (loads - threshold))


def spreading_increment(beam: Beam, load: Any) -> Increment:
    """K for a span that yields wherever it must: all its rotation in a pass of `bar_chain`.

    A yields first and wipes out the past, so this K too depends on the present load alone.
    """
    loads = np.linspace(beam.melan_load(), beam.collapse_load, 17)
    rough, fine = (bar_chain.cross(beam.dead_load, loads[1:, None], bars=n) for n in (150, 300))
    turns = (2 * fine.in_span - rough.in_span)[:, 0]  # what bars of no length would give
    return _increment(random_variable("load", load), loads, STIFFNESS * np.append(0, turns))


def _passes(passes: ArrayLike) -> Array:
    n = checks.numbers("passes", passes, 1, MOST_PASSES, closed=True)
    if (n % 1).any():
        raise ValueError(f"passes must be whole numbers from 1 to {MOST_PASSES}, not {passes!r}")
    return n


def rotation_probability(
    K: Increment,
    passes: ArrayLike,
    capacity: float,
    terms: str = "normal",
    reading: Reading = CORRECTED,
) -> Any:
    """Eq. 32: the chance that a hinge has turned more than `capacity`, θ_f, within `passes`.

    `terms` is "gamma" (eq. 29), "normal" (eq. 31) or "exact" (eq. 27, inverted in `compound`).
    """
    n, terms = _passes(passes)[..., None], checks.one_of("terms", terms, TERMS)
    limit = reading.limit(capacity)
    if terms == "exact" and K.step is None:
        raise ValueError(
            "exact terms need K's whole law, up to the collapse load: "
            "make K with `increment`, in a reading without double_count"
        )
    if K.q < 1e-280 or K.variance == 0:
        return np.zeros(n.shape[:-1])[()]
    # Only r near nq counts. Where that is a wide band, every few terms stand for their neighbours.
    spread = np.sqrt(n * K.q * (1 - K.q))
    stride = np.ceil((24 * spread + 100) / 256)
    r = np.maximum(np.floor(n * K.q - 12 * spread - 20), 1) + stride * np.arange(256)
    if terms == "exact" and K.step:
        exceeds = K.step.sum_exceeds(r, limit)
    elif terms == "gamma":
        exceeds = gammaincc(r, limit / K.mean)
    else:
        deviation = r * K.variance if reading.variance_as_deviation else np.sqrt(r * K.variance)
        exceeds = ndtr((r * K.mean - limit) / deviation)
    return np.minimum((stride * binom.pmf(r, n, K.q) * exceeds).sum(axis=-1), 1)[()]


@dataclass(frozen=True)
class Modes:
    """Chances of failing by `rotation` (at the worse hinge), by `collapse`, and by `either`."""

    rotation: Any
    collapse: Any
    either: Any


def _rotation(
    beam: Beam, load: Random, n: Array, capacity: float, terms: str, reading: Reading
) -> Any:
    """The chance that either hinge uses up its capacity."""

    def at(hinge: str, capacity: float) -> Any:
        K = increment(beam, load, hinge, reading)
        return rotation_probability(K, n, capacity, terms, reading)

    if reading.mean_residual:
        return np.maximum(at("A", capacity), at("C", capacity))
    # Exactly, S_A = LEVER × S_C + residual. So A holds while S_C is below this:
    limit = reading.limit(capacity)
    safe = (limit - beam.largest_residual) / LEVER
    if safe >= limit:
        return at("C", capacity)
    if safe <= 0:  # one load short of the shakedown limit is enough
        at_A = binom.sf(0, n, share_above(load, (beam.spare_A + limit) / E_A, beam.collapse_load))
        return at_A if reading == CORRECTED else np.maximum(at_A, at("C", capacity))
    bound = at("C", capacity * safe / limit)
    if terms == "exact" and reading == CORRECTED and np.any(bound):
        return np.minimum(either_hinge.probability(beam, load, n, limit), bound)
    return bound


def failure_modes(
    beam: Beam,
    load: Any,
    passes: ArrayLike,
    capacity: float,
    terms: str | None = None,
    reading: Reading = CORRECTED,
) -> Modes:
    """Eqs. 32 and 33, with 1 - (1 - p')ⁿ for np' and a union for P + P', which can exceed 1.

    `terms` is "exact" by default for the corrected reading, and "normal" for the others. Where
    the capacity is so small that A can break first, only the former gives more than a bound.
    """
    load, n = random_variable("load", load), _passes(passes)
    if terms is None:
        terms = "exact" if reading == CORRECTED else "normal"
    rotation = _rotation(beam, load, n, capacity, checks.one_of("terms", terms, TERMS), reading)
    collapse = -np.expm1(n * load.logcdf(reading.collapse_load(beam))) + 0.0
    return Modes(rotation, collapse, rotation + collapse - rotation * collapse)


@dataclass(frozen=True)
class Fleet:
    """Simulated beams, one entry each. A pass number is inf if it did not come.

    The rotations are those of a beam that no load has collapsed, as in eq. 32.
    """

    rotation_A: Array
    rotation_C: Array
    residual: Array
    rotation_pass: Array
    collapse_pass: Array

    def modes(self, passes: ArrayLike) -> Modes:
        """The share of the beams that have failed within `passes`."""
        firsts = self.rotation_pass, self.collapse_pass
        return Modes(
            *(
                np.searchsorted(np.sort(first), _passes(passes), side="right") / first.size
                for first in (*firsts, np.minimum(*firsts))
            )
        )


def simulate(
    beam: Beam,
    load: Any,
    passes: int,
    beams: int = 10_000,
    *,
    capacity: float | None = None,
    seed: int = 0,
) -> Fleet:
    """Eqs. 13 to 15 pass by pass, with each beam's own residual moment and no averaging.

    An elastic pass changes nothing, so each beam jumps to its next plastic one: the wait is
    geometric, and the load comes from the tail. A beam stops when it exceeds `capacity`.
    """
    load, top = random_variable("load", load), beam.collapse_load
    passes = checks.whole("passes", passes, 1, MOST_PASSES)
    beams = checks.whole("beams", beams, 1, 10**7)
    limit = math.inf if capacity is None else checks.positive("capacity", capacity)
    generator = np.random.default_rng(checks.whole("seed", seed))
    K = increment(beam, load, "C")
    if passes * K.q > _MOST_YIELDS and STIFFNESS * limit > _MOST_YIELDS * K.mean:
        raise ValueError(
            f"passes must be in [1, {_MOST_YIELDS / K.q:.0f}] for this load, which yields the "
            f"span on {K.q:.1%} of them: lower passes, or give a capacity at which a beam stops"
        )

    def wait(log_quiet: Any, size: int) -> Array:
        """Passes until the first event, when a pass is quiet with probability exp(log_quiet)."""
        rate = np.maximum(-log_quiet, 1e-300)
        return np.floor(generator.standard_exponential(size) / rate) + 1

    log_top = load.logcdf(top)
    if isinstance(load, Frozen) and log_top < -700:  # SciPy has no quantiles out there
        raise ValueError(f"load must sometimes be below the collapse load, {top:.3f}")
    collapse_pass = wait(log_top, beams)
    collapse_pass[collapse_pass > passes] = np.inf
    at_A, at_C, residual, now = np.zeros((4, beams))
    rotation_pass = np.full(beams, np.inf)
    live: NDArray[np.intp] = np.arange(beams)
    while live.size:
        log_quiet = load.logcdf((beam.spare_A + residual[live]) / E_A) - log_top  # eq. 7
        now[live] += wait(log_quiet, live.size)
        in_time = now[live] <= passes
        live, share = live[in_time], -np.expm1(log_quiet[in_time])
        log_rank = log_top + np.log1p(-share * generator.random(live.size))
        loads = np.minimum(load.from_normal(ndtri_exp(log_rank)), top)
        turn_A, turn_C, residual[live] = beam.cross(loads, residual[live])
        at_A[live] += turn_A
        at_C[live] += turn_C
        broken = np.maximum(at_A[live], at_C[live]) > limit
        rotation_pass[live[broken]] = now[live[broken]]
        live = live[~broken]
    return Fleet(at_A, at_C, residual, rotation_pass, collapse_pass)
