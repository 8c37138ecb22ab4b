"""Seeded Monte Carlo estimates of P(g < 0): the independent check on integrals and on FORM."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import betaincinv, ndtri

from . import checks
from .checks import Array, ConvergenceError
from .first_order import form
from .variables import LimitState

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


def _fails(g: LimitState, points: Array) -> Any:
    """g < 0 at each point: in one call if g takes arrays, otherwise one call a point."""
    try:
        with np.errstate(all="ignore"):
            values = np.asarray(g.g(**g.named(list(g.physical(points).T))), dtype=float)
    except (TypeError, ValueError):
        values = np.empty(0)
    # A g written for scalars may take arrays and mean something else by them.
    if values.shape != (len(points),) or not np.allclose(values[:5], g(points[:5]), 1e-9, 0):
        values = g(points)
    if np.isnan(values).any():
        where = g.named(g.physical(points[np.isnan(values)])[0].tolist())
        raise ValueError(f"g must be a number at every sample, but it is undefined at {where}")
    return values < 0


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
) -> Estimate:
    """Draw the variables `samples` times and count how often g < 0."""
    state, samples = LimitState(g, variables), checks.whole("samples", samples, 1)
    failures = sum(int(_fails(state, u).sum()) for u in _blocks(samples, len(state.random), seed))
    return proportion(failures, samples, confidence)


def importance_sampling(
    g: Callable[..., Any],
    variables: Mapping[str, Any],
    samples: int = 20_000,
    *,
    seed: int = 0,
    confidence: float = 0.95,
) -> Estimate:
    """Draw around FORM's design point, and weight each failure by how rare it really is.

    The interval is the normal one. It cannot allow for a failure region far from that point.
    """
    state, samples = LimitState(g, variables), checks.whole("samples", samples, 2)
    z = ndtri((1 + checks.probability("confidence", confidence)) / 2)
    design = form(g, variables)
    beta = max(design.beta, 0)  # if the origin fails, failure is common and needs no help
    centre = beta * np.array([design.alpha[name] for name in state.random])
    total = squares = 0.0
    failures = 0
    for offsets in _blocks(samples, centre.size, seed):
        weights = np.exp(-offsets[_fails(state, centre + offsets)] @ centre)
        total, squares = total + weights.sum(), squares + weights @ weights
        failures += weights.size
    if not 10 <= failures <= samples - 10:
        raise ConvergenceError(
            f"{failures} of {samples} samples failed, and an interval needs 10 that fail and "
            "10 that do not: raise samples, or use crude_sampling"
        )
    mean = total / samples
    margin = z * math.sqrt(max(squares / samples - mean**2, 0) / (samples - 1))
    pf, low, high = np.clip(math.exp(-(beta**2) / 2) * (mean + margin * np.array([0, -1, 1])), 0, 1)
    return Estimate(float(pf), float(low), float(high), confidence, samples, failures)
