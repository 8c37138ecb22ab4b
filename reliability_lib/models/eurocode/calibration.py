"""Two ways to choose a code's factors: the Eurocode study's, and Komatsu's eqs. 15 and 16.

A `rule` takes the free factors and returns the size z of every situation.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
from scipy.optimize import least_squares, minimize
from scipy.special import log_ndtr, logsumexp, softmax

from ... import checks
from ...arrays import Array
from ...errors import ConvergenceError
from .situations import Situations

Rule = Callable[..., Array]
_REACH = math.log(20)  # no factor is sought farther than this from its start
# SORM's β is converged to about 1e-6, so SciPy's usual step of 1e-8 would measure only its noise.
_LOG_STEP = 1e-3


def _central_differences(function: Callable[[Array], Array], logs: Array) -> Array:
    """The derivatives of `function`, with a column for the logarithm of each factor."""
    steps = _LOG_STEP * np.eye(logs.size)
    rises = [function(logs + step) - function(logs - step) for step in steps]
    return np.column_stack(rises) / (2 * _LOG_STEP)


def _linearised(situations: Situations, rule: Rule) -> Callable[..., tuple[Array, Array]]:
    """From the factors' logarithms to every β and its derivatives, for the cost of one sweep."""

    def log_size(logs: Array) -> Array:
        return np.log(rule(*np.exp(logs)))

    @lru_cache(maxsize=1)
    def at(*logs: float) -> tuple[Array, Array]:
        sweep = situations.analyse(rule(*np.exp(logs)))
        slopes = _central_differences(log_size, np.array(logs))
        return sweep.beta, sweep.rise[:, None] * slopes

    return at


def _start(start: Sequence[float]) -> Array:
    factors = checks.numbers("start", start, 0)
    if factors.ndim != 1 or not factors.size:
        raise ValueError(f"start must be a list with a value for each free factor, not {start!r}")
    return np.log(factors)


def _factors(settled: bool, logs: Array, first: Array) -> Array:
    if not settled or np.abs(logs - first).max() > 0.99 * _REACH:
        raise ConvergenceError(
            "the calibration found no best factors within 20 times their start; it stopped at "
            + ", ".join(f"{factor:.3g}" for factor in np.exp(logs))
        )
    return np.exp(logs)


def least_miss(
    situations: Situations, rule: Rule, start: Sequence[float], beta: float, *, sorm: bool = False
) -> Array:
    """The factors that minimise `situations.objective`, with FORM's indices or with SORM's."""
    beta, first = checks.number("beta", beta, 1, 7, closed=True), _start(start)
    at, roots = _linearised(situations, rule), np.sqrt(situations.weights)

    def misses(logs: Array) -> Array:
        if sorm:
            return roots * (situations.analyse(rule(*np.exp(logs))).second_order() - beta)
        return roots * (at(*logs)[0] - beta)

    def slopes(logs: Array) -> Array:
        if sorm:
            return _central_differences(misses, logs)
        return roots[:, None] * at(*logs)[1]

    best = least_squares(misses, first, slopes, (first - _REACH, first + _REACH), ftol=1e-12)
    return _factors(best.success, best.x, first)


def least_scatter(situations: Situations, rule: Rule, start: Sequence[float], beta: float) -> Array:
    """The factors that minimise eq. 16 while eq. 15 holds the mean probability at Φ(-beta)."""
    first, weights = _start(start), situations.weights
    near = np.log(least_miss(situations, rule, start, beta))
    at = _linearised(situations, rule)

    def gaps(logs: Array) -> tuple[Array, Array]:
        """Each ln(P_f / target), and its derivatives."""
        indices, slopes = at(*logs)
        log_pf = log_ndtr(-indices)
        fall = np.exp(-(indices**2) / 2 - log_pf) / math.sqrt(2 * math.pi)
        return log_pf - log_ndtr(-beta), -fall[:, None] * slopes

    def eq16(logs: Array) -> tuple[float, Array]:
        gap, slopes = gaps(logs)
        return weights @ gap**2 / size, 2 * (weights * gap) @ slopes / size

    eq15 = {
        "type": "eq",
        "fun": lambda logs: logsumexp(gaps(logs)[0], b=weights),
        "jac": lambda logs: softmax(gaps(logs)[0] + np.log(weights)) @ gaps(logs)[1],
    }
    size = weights @ (gaps(near)[1] ** 2).mean(axis=1)  # SLSQP likes a curvature near 1
    best = minimize(
        eq16,
        near,
        jac=True,
        method="SLSQP",
        bounds=[(log - _REACH, log + _REACH) for log in first],
        constraints=eq15,
        options={"ftol": 1e-11},
    )
    return _factors(best.success, best.x, first)
