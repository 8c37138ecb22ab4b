"""The claims of the discussion and of the closure, recomputed at their own inputs."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri
from scipy.stats import norm

from ... import first_passage, fujino
from ...distributions import distribution
from ...first_order import form
from ...integral import failure_probability

XI, ETA_STAR = -1.5, 2.7  # the pair that Fujino goes on with


def a2_root(beta: float, delta_S: float, n: float) -> float:
    """x* of the design point from a.2, with x*² under its first root and +φ for the derivative."""

    def a2(x: float) -> float:
        root, tail = math.sqrt(beta**2 - x**2), ndtr(-x)
        return root * (1 - delta_S * root) * norm.pdf(x) + 2 * delta_S * x * tail * math.log(
            tail / n
        )

    return brentq(a2, 0.1, beta)


def _distance() -> dict[str, float]:
    load, strength = distribution("normal", 1, 0.2), distribution("normal", 2, 0.1)
    nearest = form(lambda X1, X2: X2 - X1, {"X1": load, "X2": strength})
    outside = math.exp(-(3.0**2) / 2)  # a failure region that is all of the plane beyond β = 3
    return {
        "3-D4": (strength.mean() - load.mean())
        / math.hypot(strength.std(), load.std())
        / nearest.beta,
        "3-D5": nearest.pf / failure_probability(strength, load),
        "3-bound": fujino.chi_square_bound(3, 2) / outside,
        "3-bound-argument": fujino.chi_square_bound(math.sqrt(3), 2) / outside,
    }


def _discussion() -> dict[str, float]:
    meeting = fujino.crossings(3, 1).mean(axis=0)
    values = {"3-xi": meeting[0], "3-eta-star": meeting[1]}
    for n in (1, 2):
        betas = [fujino.design_with_pair(XI, ETA_STAR, delta, n).beta for delta in fujino.DELTAS]
        values[f"3-xc-{n}"] = fujino.level_at(ETA_STAR, n)
        values[f"3-flat-{n}"] = max(betas, key=lambda beta: abs(beta - 3))
    approximate, exact = (fujino.strength_at(XI, 0.2, f) for f in ("small_lognormal", "lognormal"))
    return values | {
        "3-D8": -ndtri(fujino.crossing_rate(fujino.level_at(ETA_STAR, 1), 1)) / ETA_STAR,
        "3-log-spread": 0.2 / distribution("lognormal", 1, 0.2).scale,
        "3-D12-lognormal": approximate / exact,
    }


def _closure() -> dict[str, float]:
    regions = {beta: fujino.crossings(beta, 1) for beta in (3, 4, 4.5)}
    gaps = [np.hypot(*points.T).max() - beta for beta, points in regions.items()]
    sizes = [math.hypot(*np.ptp(points, axis=0)) for points in regions.values()]
    design, x_star = fujino.design_for_beta(3, 0.1, 1), a2_root(3, 0.1, 1)
    a4 = fujino.level_at(x_star, 1) / (1 - 0.1 * math.sqrt(3**2 - x_star**2))
    level = first_passage.required_level(1000, 1e-3)
    m = first_passage.allowable_m(1000, 1e-3, 0.1)
    rates = {f"3-rate-{beta:g}": ndtr(-beta) for beta in regions}
    return rates | {
        "3-region-leaves": min(np.diff(gaps)),
        "3-region-grows": min(np.diff(sizes)),
        "3-curved": np.abs(np.diff(design.boundary([-3, -1.5, 0]), 2)[0]),
        "3-a2": x_star / design.design_point()[1],
        "3-a4": a4 / design.m,
        "3-A3": -math.expm1(-2 * 1000 * fujino.crossing_rate(level, 1)) / 1e-3,
        "3-A5": m * first_passage.equivalent_strength(m, 0.1) / level,
        "3-A6": first_passage.mean_probability(m, 0.1, 1000) / 1e-3,
    }


def recompute() -> dict[str, float]:
    return _distance() | _discussion() | _closure()
