"""Ikeda's claims, recomputed. General statements are tried on variations of the paper's example."""

import numpy as np
from scipy.integrate import cumulative_simpson, trapezoid
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from ... import data
from ...course.ledger import Tabulated
from ...methods.integral import failure_probability
from ...models import ikeda
from ...probability.distributions import distribution
from .inputs import cov, sound_steel, statistics, strengths

# Section 6's example: the two COVs, the target probability, and the index as it is printed.
V_L, V_S, TARGET, C = 0.2, 0.1, 1e-5, 4.2


def _eq_4(factor: float, family: str = "normal") -> float:
    """The failure integral (eq. 4) for this central safety factor, at the example's COVs."""
    return failure_probability(distribution(family, factor, V_S), distribution(family, 1, V_L))


def _skewed_eq_4(factor: float, k_L: float, k_S: float) -> float:
    """The failure integral for skewed variables, each with its Gram-Charlier density (eq. 8)."""
    x, sigma_S = np.linspace(-1, 4, 5001), factor * V_S
    load = ikeda.gram_charlier_curve((x - 1) / V_L, k_L) / V_L
    strength = ikeda.gram_charlier_curve((x - factor) / sigma_S, k_S) / sigma_S
    return float(trapezoid(load * cumulative_simpson(strength, x=x, initial=0), x))


def _formulas() -> dict[str, float]:
    """Each of the paper's closed forms, divided by the failure integral. All should be 1."""
    load, strength = distribution("normal", 1, V_L), distribution("normal", 2, V_S)
    nearly_fixed = distribution("normal", 1.4, 1e-6)
    # The series of eq. 12 stops before its term in k_L·k_S. Adding up the effect of one skewness at
    # a time leaves that term out of the integral too.
    skewed = _skewed_eq_4(1.8, 0.5, 0) + _skewed_eq_4(1.8, 0, 0.19) - _skewed_eq_4(1.8, 0, 0)
    return {
        "1-eq9": strength.cdf(1.4) / failure_probability(strength, nearly_fixed),
        "1-eq10": load.sf(1.4) / failure_probability(nearly_fixed, load),
        "1-eq11": ndtr(-ikeda.reliability_index(2, V_L, V_S)) / _eq_4(2),
        "1-eq12": ikeda.gram_charlier_probability(1.8, V_L, V_S, 0.5, 0.19) / skewed,
        "1-eq13": ndtr(-ikeda.reliability_index(2, V_L, V_S, "lognormal")) / _eq_4(2, "lognormal"),
    }


def _example() -> dict[str, float]:
    """The numbers of section 6's example, and the general claims that are tried on it."""
    factor = ikeda.central_safety_factor(V_L, V_S, C)
    load, strength = distribution("normal", 1, V_L), distribution("normal", factor, V_S)
    # The allowable strength is the largest mean load that a mean strength of 1 may carry.
    allowable = brentq(lambda mean: _eq_4(1 / mean) - ndtr(-C), 0.3, 0.6, xtol=1e-10)
    spreads = []
    for family in ("normal", "lognormal"):
        mu = [ndtr(-ikeda.reliability_index(factor, V_L, v, family)) for v in strengths().values()]
        spreads.append(max(mu) / min(mu))
    return {
        "1-equal-factors": min(spreads),
        "1-product": ikeda.freudenthal_probability(strength, load).probability / _eq_4(factor),
        "1-C": -ndtri(TARGET),
        "1-V_L": C * V_L,
        "1-V_S": C * V_S,
        "1-zeta0": factor,
        "1-zeta-d": 1 / allowable / ikeda.design_safety_factor(factor, 1, 1),
    }


def _summaries() -> dict[str, float]:
    """The ranges of scatter that the text quotes from its tables."""
    groups = {
        "yield-v": [cov(row) for row in sound_steel(1)],
        "yield-delta": [ikeda.lognormal_parameters(1, cov(row))[1] for row in sound_steel(1)],
        "tensile-v": [cov(row) for row in statistics(2)],
        "weld-v": [cov(row) for row in statistics(4) if row["property"] == "tensile strength"],
    }
    values = {
        f"1-{name}-{end.__name__}": end(v) for name, v in groups.items() for end in (min, max)
    }
    return values | {"1-timber": min(map(cov, statistics(5))) / max(map(cov, statistics(1, 2, 4)))}


def _tables() -> dict[str, Tabulated]:
    """Each printed COV, and table 3's parameters, from the printed means and deviations."""
    cells = {f"1-{row['id']}": Tabulated(cov(row), row["cov"]) for row in statistics()}
    by_size = {row["samples"]: row for row in statistics(1)}
    for i, column in enumerate(data.table("ikeda_lognormal"), 1):
        row = by_size[column["samples"]]
        x0, sigma = ikeda.lognormal_parameters(float(row["mean"]), float(row["deviation"]))
        cells[f"1-t3-x0-{i}"] = Tabulated(x0, column["x0"])
        cells[f"1-t3-sigma-{i}"] = Tabulated(sigma, column["sigma"])
    return cells


def recompute() -> dict[str, float | Tabulated]:
    """Our value for each claim, by its id in the ledger."""
    return {**_example(), **_formulas(), **_summaries(), **_tables()}
