"""The chance that Konishi and Shinozuka's beam fails under a random moving load (eqs. 17 to 33).

The beam collapses if one load is heavy enough. It fails by rotation if the plastic rotations of
many passes add up to more than a hinge's capacity θ_f. The paper measures the rotation of one pass
by K = 3EIθ/l, and calls the sum over n passes S_n and its limit M.

`increment` describes K, `rotation_probability` adds it up, and `failure_modes` combines the two
hinges with collapse. Each can keep or correct the faults of the text, as a `Reading` says.
`simulate` checks them by following each beam's own history. The mechanics and the units are in
`beam`. The loads are independent, and the span's hinge stays at C except in `spreading_increment`.
"""

from __future__ import annotations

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
_NO_TOP = 1e30  # stands for the heaviest load, in a reading that does not stop at collapse
_NEVER = 1e-280  # a hinge that turns on a smaller share of the passes is taken never to turn
_BAND = 256  # the number of terms that are summed in eq. 32, which trades accuracy against time
_MOST_YIELDS = 200_000  # plastic passes of one simulated beam; the time taken grows with them
_LOG_UNDERFLOW = -700  # a probability whose logarithm is much below this is 0 as a float
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(96)


@dataclass(frozen=True)
class Reading:
    """A choice of which faults to keep from the text we have of Konishi and Shinozuka's paper.

    Three are ready made. `konishi.CORRECTED` keeps none of the faults, and `konishi.AS_PRINTED`
    keeps them all. `konishi.SLIPS_FIXED` keeps only `mean_residual`, which is the paper's method
    and not a slip.

    Parameters
    ----------
    tenfold : bool, optional
        Make every rotation at the span's hinge ten times too large: eqs. 17 and 21 read 74.6269
        for 7.46.
    short_limit : bool, optional
        Break a hinge at two thirds of its capacity θ_f: the limit reads 2EIθ_f/l for 3EIθ_f/l.
    eq6_collapse : bool, optional
        Take the collapse load from eq. 6, which is too high, and not from the weakest mechanism.
    double_count : bool, optional
        Let a load above the collapse load add rotation, as well as collapse the beam.
    variance_as_deviation : bool, optional
        In the normal terms, take r times the variance of one step for the standard deviation of a
        sum of r steps (eq. 31). It should be the square root of that.
    mean_residual : bool, optional
        Let every load meet the same mean residual moment at the fixed end (eq. 19), and not the one
        that the earlier loads have left.

    Examples
    --------
    Here eq. 6 alone makes collapse seem millions of times rarer than it is.

    >>> from reliability_lib import distribution, konishi
    >>> from reliability_lib.models.konishi.beam import Beam
    >>> beam, load = Beam(2), distribution("lognormal", mean=3.8, cov=0.05)
    >>> for reading in (konishi.CORRECTED, konishi.Reading(eq6_collapse=True)):
    ...     modes = konishi.failure_modes(beam, load, 100_000, 0.3, reading=reading)
    ...     print(f"{modes.collapse:.1e}")
    7.0e-02
    1.5e-08
    """

    tenfold: bool = False
    short_limit: bool = False
    eq6_collapse: bool = False
    double_count: bool = False
    variance_as_deviation: bool = False
    mean_residual: bool = False

    def collapse_load(self, beam: Beam) -> float:
        """Return the load that collapses `beam` in this reading, in M_p/l."""
        return beam.eq6_load if self.eq6_collapse else beam.collapse_load

    def limit(self, capacity: float) -> float:
        """Return M, the sum of K = 3EIθ/l at which a hinge has used up its rotation `capacity`."""
        return checks.positive("capacity", capacity) * (2 if self.short_limit else STIFFNESS)


AS_PRINTED = Reading(
    tenfold=True,
    short_limit=True,
    eq6_collapse=True,
    double_count=True,
    variance_as_deviation=True,
    mean_residual=True,
)
SLIPS_FIXED = Reading(mean_residual=True)
CORRECTED = Reading()


def _between(load: Random, low: float, high: float) -> tuple[Array, Array]:
    """Return loads and weights that average a function of the load between `low` and `high`.

    They are Gauss's rule in the logarithm of the load, weighted by its density.
    """
    a, b = likely_range(load, low, high)
    loads = a * (b / a) ** ((1 + _NODES) / 2)
    log_density = np.maximum(load.logpdf(loads), -1e300)  # finite, even if no load is in range
    weights = _WEIGHTS * loads * np.exp(log_density - log_density.max())
    return loads, weights / weights.sum()


def mean_residual(beam: Beam, load: Any, reading: Reading = CORRECTED) -> float:
    """Return the residual moment at A that one pass leaves in a new beam, on average (eq. 19).

    The average is over the loads that yield the beam without collapsing it.
    """
    load, top = random_variable("load", load), reading.collapse_load(beam)
    low, peak = beam.elastic_limit, beam.shakedown_load
    yielding = share_above(load, low, top)
    upper = share_above(load, peak, top) / yielding if yielding else 0
    mean = 0.0
    # The residual moment rises up to the shakedown load (eq. 14) and then falls (eq. 15), so the
    # two sides of that peak are integrated apart.
    for share, ends in ((1 - upper, (low, peak)), (upper, (peak, top))):
        loads, weights = _between(load, *ends)
        mean += share * (weights @ beam.cross(loads, 0)[2])
    return float(mean)


@dataclass(frozen=True)
class Increment:
    """What one pass of a random load adds to the rotation of a hinge.

    Konishi and Shinozuka measure a rotation θ by K = 3EIθ/l, which is 3θ in our units. Most passes
    are elastic and add nothing. `konishi.increment` and `konishi.spreading_increment` make one of
    these from a beam and a load.

    Attributes
    ----------
    q : float
        The probability that a pass turns the hinge.
    mean, variance : float
        The mean and the variance of K, for a pass that turns it.
    step : Step or None
        The whole distribution of that K. The exact terms of `konishi.rotation_probability` need it,
        and the paper's gamma and normal terms do not.

    Examples
    --------
    The mean rotation at C after 100,000 passes is the number of plastic passes times their mean.

    >>> from reliability_lib import distribution, konishi
    >>> from reliability_lib.models.konishi.beam import Beam
    >>> beam, load = Beam(2), distribution("lognormal", mean=3.8, cov=0.05)
    >>> K = konishi.increment(beam, load, "C")
    >>> print(f"{100_000 * K.q:.1f} passes of {K.mean / 3:.3f} each")
    2.9 passes of 0.029 each
    """

    q: float
    mean: float
    variance: float
    step: Step | None = field(default=None, compare=False, repr=False)


def _increment(load: Random, loads: Array, sizes: Array) -> Increment:
    """Return the `Increment` whose K is `sizes` at `loads`, and linear between them.

    The first of `loads` is where the hinge starts to turn. Loads above the last are left out.
    """
    W, weights = _between(load, loads[0], loads[-1])
    K = np.interp(W, loads, sizes)
    mean, q = float(weights @ K), float(share_above(load, loads[0], loads[-1]))
    step = Step(load, loads, sizes) if loads.max() < _NO_TOP else None
    return Increment(q, mean, float(weights @ (K - mean) ** 2), step)


def increment(beam: Beam, load: Any, hinge: str, reading: Reading = CORRECTED) -> Increment:
    """Return the distribution of what one pass adds to the rotation of a hinge.

    Once the load is heavy enough to turn the hinge, K = 3EIθ/l rises with it in a straight line
    (Konishi and Shinozuka's eqs. 21 and 31). A load above the collapse load is left out, unless the
    reading has `double_count`.

    Parameters
    ----------
    beam : Beam
        The beam, with its dead load.
    load : distribution
        The moving load, in M_p/l: a continuous distribution, ours or SciPy's. Each pass draws its
        own load, independently of the others.
    hinge : {"A", "C"}
        The hinge at the fixed end, or the one in the span. At C, K depends on the present load
        alone. At A it depends on the earlier loads too, and in every reading a mean residual moment
        stands in for them (eq. 19). That can overstate the rotation at A a thousandfold.
    reading : Reading, optional
        The faults of the paper's text to keep. By default, none.

    Returns
    -------
    Increment
        The probability that a pass turns the hinge, and the distribution of K if it does.

    Raises
    ------
    ValueError
        If `load` is not a continuous distribution or is never below the collapse load, or if
        `hinge` is neither "A" nor "C".

    Examples
    --------
    C turns when the load lies between the shakedown and collapse loads.

    >>> from reliability_lib import distribution, konishi
    >>> from reliability_lib.models.konishi.beam import Beam
    >>> beam, load = Beam(2), distribution("lognormal", mean=3.8, cov=0.05)
    >>> between = load.sf(beam.shakedown_load) - load.sf(beam.collapse_load)
    >>> print(f"{konishi.increment(beam, load, 'C').q:.2e} = {between:.2e}")
    2.92e-05 = 2.92e-05
    """
    load = random_variable("load", load)
    if checks.one_of("hinge", hinge, ("A", "C")) == "A":
        slope, threshold = E_A, (beam.spare_A + mean_residual(beam, load, reading)) / E_A
    else:
        slope, threshold = K_C_SLOPE * (10 if reading.tenfold else 1), beam.shakedown_load
    loads = np.array([threshold, _NO_TOP if reading.double_count else reading.collapse_load(beam)])
    return _increment(load, loads, slope * (loads - threshold))


def spreading_increment(beam: Beam, load: Any) -> Increment:
    """Return the distribution of what one pass adds to a span that may yield anywhere.

    The span's hinge travels with the load, and K = 3EIθ/l counts the rotation θ of the whole span,
    as `bar_chain.cross` finds it. The loads go from the fixed end to the prop. The fixed end then
    yields first and wipes out the past, so K depends on the present load alone. That is not so in
    the other direction. A load above the collapse load is left out.

    Parameters
    ----------
    beam : Beam
        The beam, with its dead load.
    load : distribution
        The moving load, in M_p/l: a continuous distribution, ours or SciPy's. Each pass draws its
        own load, independently of the others.

    Returns
    -------
    Increment
        The probability that a pass yields the span, and the distribution of K if it does.

    Raises
    ------
    ValueError
        If `load` is not a continuous distribution, or is never below the collapse load.

    Examples
    --------
    A free hinge turns slightly more often than one that is fixed at C, but less far.

    >>> from reliability_lib import distribution, konishi
    >>> from reliability_lib.models.konishi.beam import Beam
    >>> beam, load = Beam(2), distribution("lognormal", mean=3.8, cov=0.05)
    >>> for K in (konishi.increment(beam, load, "C"), konishi.spreading_increment(beam, load)):
    ...     print(f"q = {K.q:.2e}, mean = {K.mean:.3f}")
    q = 2.92e-05, mean = 0.088
    q = 3.15e-05, mean = 0.076
    """
    loads = np.linspace(beam.melan_load(), beam.collapse_load, 17)
    coarse, fine = (bar_chain.cross(beam.dead_load, loads[1:, None], bars=n) for n in (150, 300))
    # The chain's error is in proportion to a bar's length, so this combination cancels it.
    turns = (2 * fine.in_span - coarse.in_span)[:, 0]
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
    """Return the probability that the rotations of many passes add up to break one hinge.

    Of n independent passes, the number r that turn the hinge is binomial. The result is the sum,
    over r, of that binomial probability times the probability that r steps exceed the capacity
    (Konishi and Shinozuka's eq. 32). Values of r over 12 standard deviations from their mean may be
    left out, so a result below about 1e-30 can be too low.

    Parameters
    ----------
    K : Increment
        What one pass adds, from `konishi.increment` or `konishi.spreading_increment`.
    passes : array_like
        The number of passes: whole numbers from 1 to 1e9.
    capacity : float
        The rotation θ_f that breaks a hinge, in M_p·l/EI, above 0.
    terms : {"normal", "gamma", "exact"}, optional
        How the sum of r steps is distributed. "normal" matches its mean and variance (eq. 31), and
        "gamma" takes each step as exponential with the right mean (eq. 29). These two are the
        paper's, and can be far out where failure is rare. "exact" uses K's own distribution.
    reading : Reading, optional
        The faults of the paper's text to keep. Only `short_limit` and `variance_as_deviation` act
        here; the others act when `K` is made.

    Returns
    -------
    float or ndarray
        The probability that the hinge has broken within each number of `passes`.

    Raises
    ------
    ValueError
        If an argument is outside its range, or exact terms are asked of a `K` that has no `step`.
    ConvergenceError
        If the load's density is too irregular for the exact terms.

    Examples
    --------
    For this rare failure, the paper's normal terms are unsafe and its gamma terms are far too high.

    >>> from reliability_lib import distribution, konishi
    >>> from reliability_lib.models.konishi.beam import Beam
    >>> beam, load = Beam(2), distribution("lognormal", mean=3.8, cov=0.05)
    >>> K = konishi.increment(beam, load, "C")
    >>> for terms in ("exact", "normal", "gamma"):
    ...     print(terms, f"{konishi.rotation_probability(K, 10_000, 0.3, terms):.1e}")
    exact 5.5e-07
    normal 1.0e-07
    gamma 3.0e-05
    """
    n, terms = _passes(passes)[..., None], checks.one_of("terms", terms, TERMS)
    limit = reading.limit(capacity)
    if terms == "exact" and K.step is None:
        raise ValueError(
            "exact terms need K's whole law, up to the collapse load: "
            "make K with `increment`, in a reading without double_count"
        )
    if K.q < _NEVER or K.variance == 0:
        return np.zeros(n.shape[:-1])[()]
    # The sum covers 12 standard deviations of r on each side of nq, and some more terms because the
    # binomial is skewed when nq is small. In a wide band, each term stands for `stride` terms.
    spread = np.sqrt(n * K.q * (1 - K.q))
    stride = np.ceil((24 * spread + 100) / _BAND)
    r = np.maximum(np.floor(n * K.q - 12 * spread - 20), 1) + stride * np.arange(_BAND)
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
    """The probabilities that a beam has failed, in each way, within some numbers of passes.

    Each attribute is a float, or an array with the shape of the passes that were asked for.

    Attributes
    ----------
    rotation : float or ndarray
        The probability that a hinge has used up its rotation capacity.
    collapse : float or ndarray
        The probability that some load has exceeded the collapse load.
    either : float or ndarray
        The probability of failure in at least one of the two ways.

    Examples
    --------
    Collapse governs a short life, and rotation catches up in a long one.

    >>> from reliability_lib import distribution, konishi
    >>> from reliability_lib.models.konishi.beam import Beam
    >>> beam, load = Beam(2), distribution("lognormal", mean=3.8, cov=0.05)
    >>> modes = konishi.failure_modes(beam, load, [10_000, 1_000_000], capacity=0.3)
    >>> (modes.rotation > modes.collapse).tolist()
    [False, True]
    """

    rotation: Any
    collapse: Any
    either: Any


def _rotation(
    beam: Beam, load: Random, n: Array, capacity: float, terms: str, reading: Reading
) -> Any:
    """Return the chance that a hinge uses up its capacity, as `failure_modes` describes."""

    def at(hinge: str, capacity: float) -> Any:
        K = increment(beam, load, hinge, reading)
        return rotation_probability(K, n, capacity, terms, reading)

    if reading.mean_residual:
        return np.maximum(at("A", capacity), at("C", capacity))
    # The sums at the hinges are tied by S_A = LEVER × S_C + the residual moment, which is never
    # above `largest_residual`. So A cannot break while S_C is below `safe`.
    limit = reading.limit(capacity)
    safe = (limit - beam.largest_residual) / LEVER
    if safe >= limit:  # C always breaks first
        return at("C", capacity)
    if safe <= 0:  # a single load breaks A, even one too light to turn C
        at_A = binom.sf(0, n, share_above(load, (beam.spare_A + limit) / E_A, beam.collapse_load))
        return at_A if reading == CORRECTED else np.maximum(at_A, at("C", capacity))
    # Either hinge may break first, but not before S_C passes `safe`, so this is an upper bound.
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
    """Return the probabilities that a beam fails by rotation, by collapse, and by either.

    The beam collapses if any one load exceeds its collapse load. It fails by rotation if the
    plastic rotations at the fixed end A, or at the span's hinge C, add up to more than the
    capacity. The probability of rotation, P, is for a beam that meets no collapse load, so with P'
    for collapse the total is P + P' - PP'. Konishi and Shinozuka's eq. 33 has P + P', which can
    exceed 1.

    The beam's strength is taken as known, the span's hinge stays at C, and fatigue is left out.
    With the defaults, P is within 0.5 % down to 1e-10 in tests on lognormal loads across the
    lesson's ranges.

    Parameters
    ----------
    beam : Beam
        The beam, with its dead load.
    load : distribution
        The moving load, in M_p/l: a continuous distribution, ours or SciPy's. Each pass draws its
        own load, independently of the others.
    passes : array_like
        The number of passes: whole numbers from 1 to 1e9.
    capacity : float
        The rotation θ_f that breaks a hinge, in M_p·l/EI, above 0.
    terms : {"exact", "normal", "gamma"}, optional
        How the rotations are summed, as in `konishi.rotation_probability`. The default is "exact"
        for the corrected reading, and "normal" for any other.
    reading : Reading, optional
        The faults of the paper's text to keep. By default, none. With `mean_residual`, P is the
        larger of the two hinges' probabilities. Without it, A can break before C only if the
        capacity is below `beam.largest_residual / 1.902`. Only exact terms in the corrected reading
        then follow both hinges together; otherwise A is taken to turn as far as it could.

    Returns
    -------
    Modes
        The three probabilities, for each number of `passes`.

    Raises
    ------
    ValueError
        If an argument is outside its range, if the load is never below the collapse load, or if
        exact terms are asked of a reading with `double_count`.
    ConvergenceError
        If the load's density is too irregular or too narrow for the exact terms. Use
        `konishi.simulate` then.

    Examples
    --------
    >>> from reliability_lib import distribution, konishi
    >>> from reliability_lib.models.konishi.beam import Beam
    >>> beam, load = Beam(2), distribution("lognormal", mean=3.8, cov=0.05)
    >>> modes = konishi.failure_modes(beam, load, passes=100_000, capacity=0.3)
    >>> print(f"rotation {modes.rotation:.4f}, either {modes.either:.3f}")
    rotation 0.0068, either 0.076

    The beam escapes collapse only if every load is below the collapse load.

    >>> print(f"{modes.collapse:.4f} = {1 - load.cdf(beam.collapse_load) ** 100_000:.4f}")
    0.0698 = 0.0698
    """
    load, n = random_variable("load", load), _passes(passes)
    if terms is None:
        terms = "exact" if reading == CORRECTED else "normal"
    rotation = _rotation(beam, load, n, capacity, checks.one_of("terms", terms, TERMS), reading)
    # This is 1 - (1 - p')ⁿ, where p' is for one pass. Adding 0.0 turns a -0.0 into 0.0.
    collapse = -np.expm1(n * load.logcdf(reading.collapse_load(beam))) + 0.0
    return Modes(rotation, collapse, rotation + collapse - rotation * collapse)


@dataclass(frozen=True)
class Fleet:
    """Beams that `konishi.simulate` has followed, with one entry for each beam in every array.

    A load above the collapse load is recorded in `collapse_pass` alone. The other arrays are for
    the same beam if it had met no such load.

    Attributes
    ----------
    rotation_A, rotation_C : ndarray
        The total plastic rotation at the fixed end and at the span's hinge, in M_p·l/EI, after the
        last pass or after the pass that broke a hinge.
    residual : ndarray
        The residual moment at the fixed end at that time, in M_p.
    rotation_pass : ndarray
        The number of the pass that broke a hinge, counted from 1, or inf if none did.
    collapse_pass : ndarray
        The number of the first pass that exceeded the collapse load, or inf if none did.

    Examples
    --------
    The share of the beams that have failed is close to the computed probability, 0.076.

    >>> from reliability_lib import distribution, konishi
    >>> from reliability_lib.models.konishi.beam import Beam
    >>> beam, load = Beam(2), distribution("lognormal", mean=3.8, cov=0.05)
    >>> fleet = konishi.simulate(beam, load, 100_000, capacity=0.3)
    >>> print(abs(fleet.modes(100_000).either - 0.076) < 0.015)
    True
    """

    rotation_A: Array
    rotation_C: Array
    residual: Array
    rotation_pass: Array
    collapse_pass: Array

    def modes(self, passes: ArrayLike) -> Modes:
        """Return the shares of the beams that have failed within some numbers of passes.

        Parameters
        ----------
        passes : array_like
            Whole numbers from 1 to 1e9. No failure is known beyond the passes that were simulated,
            so a larger number gives shares that are too low.

        Returns
        -------
        Modes
            The shares that have failed by rotation, by collapse and by either.

        Raises
        ------
        ValueError
            If `passes` is outside its range.
        """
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
    """Simulate many new beams, each under its own sequence of random loads.

    Each beam keeps its own residual moment, and its hinges turn as `Beam.cross` says, so nothing is
    averaged. That checks the sums of `konishi.failure_modes`, but not its mechanics: here too the
    span's hinge stays at C. Elastic passes are skipped without error, so the time taken grows only
    with the number of plastic ones.

    Parameters
    ----------
    beam : Beam
        The beam, with its dead load.
    load : distribution
        The moving load, in M_p/l: a continuous distribution, ours or SciPy's. Each pass draws its
        own load, independently of the others.
    passes : int
        The number of passes over each beam, from 1 to 1e9.
    beams : int, optional
        The number of beams, from 1 to 1e7.
    capacity : float, optional
        The rotation θ_f that breaks a hinge, in M_p·l/EI, above 0. A beam stops when either hinge
        exceeds it. By default no hinge breaks.
    seed : int, optional
        The seed of the random numbers, at least 0.

    Returns
    -------
    Fleet
        Each beam's rotations and residual moment, and when it failed.

    Raises
    ------
    ValueError
        If an argument is outside its range, if the load is never below the collapse load, or if a
        beam would be expected to yield in the span over 200,000 times before it stops.

    Examples
    --------
    The mean rotation at C agrees with the number of plastic passes times their mean rotation.

    >>> from reliability_lib import distribution, konishi
    >>> from reliability_lib.models.konishi.beam import Beam
    >>> beam, load = Beam(2), distribution("lognormal", mean=3.8, cov=0.05)
    >>> fleet = konishi.simulate(beam, load, passes=100_000)
    >>> K = konishi.increment(beam, load, "C")
    >>> print(f"{fleet.rotation_C.mean() / (100_000 * K.q * K.mean / 3):.1f}")
    1.0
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
        """Draw the passes until an event that each pass escapes with the chance exp(log_quiet)."""
        rate = np.maximum(-log_quiet, 1e-300)
        return np.floor(generator.standard_exponential(size) / rate) + 1

    log_top = load.logcdf(top)
    if isinstance(load, Frozen) and log_top < _LOG_UNDERFLOW:  # SciPy has no quantiles there
        raise ValueError(f"load must sometimes be below the collapse load, {top:.3f}")
    collapse_pass = wait(log_top, beams)
    collapse_pass[collapse_pass > passes] = np.inf
    at_A, at_C, residual, now = np.zeros((4, beams))
    rotation_pass = np.full(beams, np.inf)
    live: NDArray[np.intp] = np.arange(beams)
    # An elastic pass changes nothing, so each round takes every live beam to its next plastic pass:
    # the wait is geometric, and the load comes from the tail that yields A (eq. 7).
    while live.size:
        log_quiet = load.logcdf((beam.spare_A + residual[live]) / E_A) - log_top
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
