"""The Nataf model: each variable is x(z) for a standard normal z, and the z are correlated.

The correlation of two z is not that of their variables, unless both are normal. Expand each
standardised x(z) in Hermite polynomials, with coefficients a and b. Then, by Mehler's formula,

    ρ_x = a₁b₁ ρ_z + a₂b₂ ρ_z² + a₃b₃ ρ_z³ + ...

which rises with ρ_z and is solved for it.
"""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import hermite_e
from scipy.optimize import brentq
from scipy.special import factorial

from .. import checks
from ..arrays import Array
from .distributions import Distribution
from .marginals import random_variable

Correlation = Mapping[tuple[str, str], float]
_ORDERS = np.arange(1, 96)  # the terms of the series that are kept
# Those terms must give a variable's standard deviation to within this share of it.
_DEVIATION_TOLERANCE = 2e-3


@cache
def _quadrature() -> tuple[Array, Array]:
    """Return Gauss-Hermite nodes z, and the matrix that turns x(z) into Hermite coefficients."""
    z, weights = hermite_e.hermegauss(_ORDERS.size + 1)
    polynomials = hermite_e.hermevander(z, _ORDERS.size)[:, 1:] / np.sqrt(factorial(_ORDERS))
    return z, polynomials.T * weights / weights.sum()


def _coefficients(name: str, value: Any) -> Array:
    """Return the Hermite coefficients of a variable, scaled to a standard deviation of 1."""
    variable, (z, expand) = random_variable(f"variable {name!r}", value), _quadrature()
    if not isinstance(variable, Distribution):  # some of SciPy's quantiles are noise farther out
        z = np.clip(z, -8, 8)
    terms = expand @ (variable.from_normal(z) - variable.from_normal(0.0))
    deviation = float(np.linalg.norm(terms))
    if not abs(deviation / variable.std() - 1) < _DEVIATION_TOLERANCE:
        raise ValueError(
            f"variable {name!r} cannot be given a correlation: its variance is infinite, "
            "or lies too far out in its tail to be integrated"
        )
    return terms / deviation


def _of_normals(pair: tuple[str, str], terms: Array, wanted: float) -> float:
    """Return the correlation of the two z that gives their variables the correlation `wanted`.

    `terms` holds the products a₁b₁, a₂b₂ and so on. `pair` names the variables for a refusal.
    """

    def reached(rho: float) -> float:
        return float(terms @ rho**_ORDERS)

    if not reached(-1.0) < wanted < reached(1.0):
        raise ValueError(
            f"the correlation of {pair} must be in ({reached(-1.0):.4g}, {reached(1.0):.4g}), "
            f"not {wanted:g}: variables of these families and COVs cannot reach it"
        )
    return brentq(lambda rho: reached(rho) - wanted, -1, 1, xtol=1e-14)


def _definite(matrix: Array) -> bool:
    """Tell whether `matrix` is positive definite by more than rounding."""
    return bool(np.linalg.eigvalsh(matrix)[0] > 1e-12)


def normal_correlation(random: Mapping[str, Any], correlation: Correlation) -> Array:
    """Return the correlation matrix of the normal variables that underlie correlated variables.

    In the Nataf model each variable is a function of a standard normal z of its own, and it is the
    z that are correlated. This finds the correlations of the z that give the variables the ones
    asked for. The two are the same only where both variables are normal. `form`, `sorm` and the
    samplers do this for you when they are given a `correlation`.

    Parameters
    ----------
    random : mapping
        From each name to its continuous distribution, ours or SciPy's.
    correlation : mapping
        From pairs of names to the correlation of those variables themselves, strictly between -1
        and 1, as in `{("R", "S"): 0.5}`. A pair that is not named has none.

    Returns
    -------
    ndarray
        The square matrix of the correlations of the z, in the order of `random`.

    Raises
    ------
    ValueError
        If two families cannot reach the correlation asked of them, in which case the message gives
        their range. If the matrix asked for, or that of the z, is not positive definite. If a
        correlated variable has an infinite variance, or too heavy a tail to integrate. If a key is
        not a pair of names, or a pair is given twice with different values.

    Examples
    --------
    For two lognormals of COV v, the closed form is ln(1 + ρv²) / ln(1 + v²).

    >>> from math import log
    >>> from reliability_lib import distribution
    >>> from reliability_lib.probability.nataf import normal_correlation
    >>> loads = dict.fromkeys(["A", "B"], distribution("lognormal", mean=10, cov=1))
    >>> matrix = normal_correlation(loads, {("A", "B"): 0.5})
    >>> print(f"{matrix[0, 1]:.3f} = {log(1.5) / log(2):.3f}")
    0.585 = 0.585
    """
    if not isinstance(correlation, Mapping):
        raise ValueError(
            f"correlation must map pairs of names to numbers, as in {{('R', 'S'): 0.5}}, "
            f"not {correlation!r}"
        )
    names = list(random)
    asked, normal = np.eye(len(names)), np.eye(len(names))
    terms = cache(lambda name: _coefficients(name, random[name]))
    for pair, value in correlation.items():
        if not (isinstance(pair, tuple) and len(pair) == len(set(pair) & set(names)) == 2):
            raise ValueError(
                f"each key of correlation must be a pair of two different random variables, "
                f"from {', '.join(names)}; not {pair!r}"
            )
        rho = checks.number(f"the correlation of {pair}", value, -1, 1)
        if correlation.get((pair[1], pair[0]), rho) != rho:
            raise ValueError(f"the correlation of {pair} is given twice, with different values")
        if rho:
            i, j = map(names.index, pair)
            asked[i, j] = asked[j, i] = rho
            normal[i, j] = normal[j, i] = _of_normals(pair, terms(pair[0]) * terms(pair[1]), rho)
    if not _definite(asked):
        raise ValueError(
            "the correlations contradict one another: their matrix is not positive definite. "
            "A pair that is not named counts as uncorrelated."
        )
    if not _definite(normal):
        raise ValueError(
            "the Nataf model cannot give these families these correlations together: the matrix "
            "of the underlying normal variables is not positive definite"
        )
    return normal


def mixing(random: Mapping[str, Any], correlation: Correlation) -> Array:
    """Return the matrix that turns independent u into the correlated z.

    It is the symmetric square root of their correlation matrix. Unlike Cholesky's factor, it
    does not depend on the order of the variables, and keeps each u as close as can be to its z.
    """
    sizes, axes = np.linalg.eigh(normal_correlation(random, correlation))
    return axes * np.sqrt(sizes) @ axes.T
