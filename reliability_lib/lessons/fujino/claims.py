"""The claims of Fujino's discussion and of the reply to it, recomputed at their own inputs."""

import math

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar
from scipy.special import ndtr, ndtri
from scipy.stats import norm, poisson, rayleigh

from ...methods.form import form
from ...methods.integral import failure_probability
from ...models import fujino
from ...models.fujino import a2_root, first_passage
from ...probability._streams import frozen_stream
from ...probability.distributions import distribution

XI, ETA_STAR = -1.5, 2.7  # the characteristic values that Fujino chooses for β = 3


def _rice(level: float, n: float) -> float:
    """The upward crossings of `level` in unit time, by integrating over the stress's speed."""
    rising = quad(lambda u: u * math.exp(-(u**2) / 2), 0, math.inf)[0]  # u is ẋ/σ_ẋ
    return 2 * math.pi * n * rising * norm.pdf(0) * norm.pdf(level)


def _farthest(n: float) -> float:
    """The β farthest from 3 that Fujino's pair gives, for any δ_S from 0.05 to 0.20."""

    def achieved(delta_S: float) -> float:
        return fujino.design_with_pair(XI, ETA_STAR, delta_S, n).beta

    peak = minimize_scalar(lambda d: -achieved(d), bounds=(0.05, 0.2), method="bounded").x
    return max(map(achieved, (0.05, peak, 0.2)), key=lambda beta: abs(beta - 3))


def _distance() -> dict[str, float]:
    """The claims on β as a distance, and on the chi-square bound, each as a ratio to a check."""
    load, strength = distribution("normal", 1, 0.2), distribution("normal", 2, 0.1)
    nearest = form(lambda X1, X2: X2 - X1, {"X1": load, "X2": strength})
    outside = math.exp(-(3.0**2) / 2)  # the probability outside the circle of radius 3
    return {
        "3-D4": (strength.mean() - load.mean())
        / math.hypot(strength.std(), load.std())
        / nearest.beta,
        "3-D5": nearest.pf / failure_probability(strength, load),
        "3-bound": fujino.chi_square_bound(3, 2) / outside,
        "3-bound-argument": fujino.chi_square_bound(math.sqrt(3), 2) / outside,
    }


def _discussion() -> dict[str, float]:
    """Fujino's claims on the crossing rate and on his pair of characteristic values."""
    meeting = fujino.crossings(3, 1).mean(axis=0)
    values = {"3-xi": meeting[0], "3-eta-star": meeting[1]}
    for n in (1, 2):
        values[f"3-xc-{n}"] = fujino.level_at(ETA_STAR, n)
        values[f"3-flat-{n}"] = _farthest(n)
    approximate, exact = (fujino.strength_at(XI, 0.2, f) for f in ("small_lognormal", "lognormal"))
    return values | {
        "3-D7": fujino.crossing_rate(3, 2) / _rice(3, 2),
        # With n = 1, the crossing rate is the tail of a Rayleigh variable.
        "3-D8": -ndtri(fujino.crossing_rate(3, 1)) / norm.ppf(rayleigh.cdf(3)),
        "3-log-spread": 0.2 / distribution("lognormal", 1, 0.2).scale,
        "3-D12-lognormal": approximate / exact,
    }


def simulated_failures(m: float, delta_S: float, cycles: int) -> float:
    """The share of 5000 well-damped oscillators that fail, each with a normal strength."""
    stream = frozen_stream(0)
    peaks = np.abs(first_passage.oscillate(5000, cycles, damping=0.3, seed=stream)).max(axis=1)
    return float((peaks > stream.normal(m, m * delta_S, peaks.size)).mean())


def _design() -> dict[str, float]:
    """The reply's claims on design by the probability of first passage, as ratios to checks."""
    level = brentq(lambda x: poisson.sf(0, 2 * 1000 * _rice(x, 1)) - 1e-3, 3, 8)
    m = first_passage.allowable_m(1000, 1e-3, 0.1)
    widening = 1 + (0.1 * m) ** 2  # for a normal strength, the mean rate has a closed form
    mean_rate = math.exp(-(m**2) / (2 * widening)) / math.sqrt(widening)
    return {
        "3-A3": first_passage.required_level(1000, 1e-3) / level,
        "3-A5": poisson.sf(0, 2 * 1000 * mean_rate) / 1e-3,
        "3-A6": simulated_failures(first_passage.allowable_m(20, 0.1, 0.15), 0.15, 20) / 0.1,
    }


def _regions() -> dict[str, float]:
    """The reply's claims on the failure boundaries, and on how they part as β grows."""
    regions = {beta: fujino.crossings(beta, 1) for beta in (3, 4, 4.5)}
    gaps = [np.hypot(*points.T).max() - beta for beta, points in regions.items()]
    sizes = [math.hypot(*np.ptp(points, axis=0)) for points in regions.values()]
    design, x_star = fujino.design_for_beta(3, 0.1, 1), a2_root(3, 0.1, 1)
    a4 = fujino.level_at(x_star, 1) / (1 - 0.1 * math.sqrt(3**2 - x_star**2))
    misses = [fujino.best_pair(beta, 1)[2] for beta in regions]
    rates = {f"3-rate-{beta:g}": ndtr(-beta) for beta in regions}
    return rates | {
        "3-region-leaves": min(np.diff(gaps)),
        "3-region-grows": min(np.diff(sizes)),
        "3-pair-misses": min(np.diff(misses)),
        "3-curved": np.abs(np.diff(design.boundary([-3, -1.5, 0]), 2)[0]),
        "3-a2": x_star / design.design_point()[1],
        "3-a4": a4 / design.m,
    }


def recompute() -> dict[str, float]:
    """Return our value for each claim, by its id in the ledger."""
    return _distance() | _discussion() | _design() | _regions()
