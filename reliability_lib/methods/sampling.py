"""Seeded Monte Carlo estimates of P(g < 0): the independent check on integrals and on FORM."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.special import betaincinv, log_ndtr, ndtri, softmax

from .. import checks
from ..arrays import Array
from ..errors import ConvergenceError
from ..probability.limit_state import LimitState
from ..probability.nataf import Correlation
from .form.iteration import Found
from .form.search import survey

_BLOCK = 100_000  # points held in memory at once


@dataclass(frozen=True)
class Estimate:
    """A probability `pf` with its confidence interval. `p in estimate` tests the interval."""

    pf: float
    low: float
    high: float
    confidence: float
    samples: int
    failures: int

    def __contains__(self, probability: float) -> bool:
        return self.low <= probability <= self.high

    def __str__(self) -> str:
        interval = f"{100 * self.confidence:g} % interval {self.low:.2e} to {self.high:.2e}"
        return f"{self.pf:.2e} ({interval})"


def proportion(failures: int, samples: int, confidence: float = 0.95) -> Estimate:
    """Failures out of samples, with the Clopper-Pearson interval, which holds even for none."""
    samples = checks.whole("samples", samples, 1)
    failures = checks.whole("failures", failures, 0, samples)
    tail = (1 - checks.probability("confidence", confidence)) / 2
    low = betaincinv(failures, samples - failures + 1, tail) if failures else 0
    high = betaincinv(failures + 1, samples - failures, 1 - tail) if failures < samples else 1
    return Estimate(failures / samples, float(low), float(high), confidence, samples, failures)


def _blocks(samples: int, dimensions: int, seed: int) -> Iterator[Array]:
    generator = np.random.default_rng(checks.whole("seed", seed))
    for start in range(0, samples, _BLOCK):
        yield generator.standard_normal((min(_BLOCK, samples - start), dimensions))


def crude_sampling(
    g: Callable[..., Any],
    variables: Mapping[str, Any],
    samples: int = 100_000,
    *,
    seed: int = 0,
    confidence: float = 0.95,
    correlation: Correlation | None = None,
) -> Estimate:
    """Draw the variables `samples` times and count how often g < 0."""
    state, samples = LimitState(g, variables, correlation), checks.whole("samples", samples, 1)
    failures = zeros = 0
    for points in _blocks(samples, len(state.random), seed):
        values = state.sampled(points)
        failures, zeros = failures + int((values < 0).sum()), zeros + int((values == 0).sum())
    if zeros and not failures:
        raise ValueError(
            f"g must be a margin, negative where the structure fails, but it is 0 at {zeros} "
            "samples and never below. Is it a flag of 0 or 1, or cut off at 0?"
        )
    return proportion(failures, samples, confidence)


class _Cloud(NamedTuple):
    """A normal density to draw from: as wide as the standard one, except along `axes`."""

    centre: Array
    axes: Array
    widths: Array

    def place(self, offsets: Array) -> Array:
        return self.centre + offsets + (offsets @ self.axes * (self.widths - 1)) @ self.axes.T

    def log_ratio(self, points: Array) -> Array:
        """The log of this density over the standard normal's."""
        widened = ((points - self.centre) @ self.axes) ** 2 @ (1 - self.widths**-2) / 2
        shifted = points @ self.centre - self.centre @ self.centre / 2
        return shifted + widened - np.log(self.widths).sum()


def _cloud(point: Found) -> _Cloud:
    """Where the surface wraps round the origin, failure spreads along it, and so must the cloud."""
    if point.tangent is None:
        return _Cloud(point.u, np.empty((point.u.size, 0)), np.empty(0))
    bends = point.tangent.bends
    wide = bends < 0.6  # below 0.5, a cloud of the usual width gives weights of infinite variance
    widths = np.maximum(bends[wide], 0.2) ** -0.5
    return _Cloud(point.u, point.tangent.directions[:, wide], widths)


def _mixture(g: LimitState) -> tuple[list[_Cloud], Array]:
    """A cloud round each design point, and the share of the samples that each is to have."""
    n = len(g.random)
    if g.side() < 0:  # failure is common, and needs no help
        return [_Cloud(np.zeros(n), np.empty((n, 0)), np.empty(0))], np.ones(1)
    points, complete = survey(g)
    if not complete:
        raise ConvergenceError(
            f"g has more than {len(points)} design points that matter, too many to draw around: "
            "use subset_sampling"
        )
    # By the root of each probability, so that a mode that FORM underrates still gets its points.
    shares = softmax(log_ndtr([-point.beta for point in points]) / 2)
    clouds = [_cloud(point) for point in points]
    if all(point.tangent and point.tangent.bends[0] > 0.2 for point in points):
        return clouds, shares
    # A corner, or a surface like a sphere, is poorly told by points: add a wide cloud all round.
    width = max(points[0].beta / math.sqrt(n), 1.0)
    everywhere = _Cloud(np.zeros(n), np.eye(n), np.full(n, width))
    return [*clouds, everywhere], np.append(0.7 * shares, 0.3)


def importance_sampling(
    g: Callable[..., Any],
    variables: Mapping[str, Any],
    samples: int = 20_000,
    *,
    seed: int = 0,
    confidence: float = 0.95,
    correlation: Correlation | None = None,
) -> Estimate:
    """Draw around every design point, and weight each failure by how rare it really is.

    The interval is the normal one. Raises ConvergenceError if too few samples carry the weight
    for it to hold. It cannot allow for a region that both the search and the samples miss.
    """
    state, samples = LimitState(g, variables, correlation), checks.whole("samples", samples, 2)
    z = ndtri((1 + checks.probability("confidence", confidence)) / 2)
    choose = np.random.default_rng([checks.whole("seed", seed), 1])
    clouds, shares = _mixture(state)

    def log_weights(points: Array) -> Array:
        ratios = np.array([cloud.log_ratio(points) for cloud in clouds]) + np.log(shares)[:, None]
        return -np.logaddexp.reduce(ratios)

    # Against underflow, weights are counted in a design point's, not in the wide cloud's centre's.
    centres = [cloud.centre for cloud in clouds if cloud.centre.any()] or [clouds[0].centre]
    unit = log_weights(np.array(centres)).max()
    total = squares = heaviest = 0.0
    failures = 0
    for offsets in _blocks(samples, len(state.random), seed):
        parts = np.split(offsets, choose.multinomial(len(offsets), shares).cumsum()[:-1])
        points = np.vstack([cloud.place(part) for cloud, part in zip(clouds, parts, strict=True)])
        weights = np.exp(log_weights(points[state.sampled(points) < 0]) - unit)
        total, squares = total + weights.sum(), squares + weights @ weights
        failures, heaviest = failures + weights.size, max(heaviest, weights.max(initial=0))
    if not 10 <= failures <= samples - 10:
        raise ConvergenceError(
            f"{failures} of {samples} samples failed, and an interval needs 10 that fail and "
            "10 that do not: raise samples, or use crude_sampling or subset_sampling"
        )
    # Beyond a flat surface no weight is over 1, so one far above it has met something else.
    if (heaviest > 10 and heaviest > 0.2 * total) or (samples > 1000 and total**2 < 20 * squares):
        raise ConvergenceError(
            f"one of {samples} samples carries {heaviest / total:.0%} of the estimate, so the "
            "design points do not describe where g fails: raise samples, or use subset_sampling"
        )
    mean = total / samples
    margin = z * math.sqrt(max(squares / samples - mean**2, 0) / (samples - 1))
    pf, low, high = np.clip(math.exp(unit) * (mean + margin * np.array([0, -1, 1])), 0, 1)
    return Estimate(float(pf), float(low), float(high), confidence, samples, failures)
