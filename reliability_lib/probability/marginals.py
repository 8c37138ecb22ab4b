"""Checking what a caller passes as a variable: our distribution, SciPy's, or a plain number.

SciPy's distributions are wrapped, so that every random variable has the same methods.
"""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from .. import checks
from .distributions import Distribution, normal_score

# An object that has all these methods is taken for a continuous distribution.
_METHODS = ("pdf", "cdf", "sf", "logcdf", "logsf", "ppf", "isf", "support")
# What SciPy's newer classes, such as stats.Normal, call the same things.
_NEWER = {
    "sf": "ccdf",
    "logsf": "logccdf",
    "ppf": "icdf",
    "isf": "iccdf",
    "std": "standard_deviation",
    "var": "variance",
}


def _spelling(value: Any, method: str) -> str:
    """Return the name by which `value` knows `method`: the usual one, or SciPy's newer one."""
    return method if hasattr(value, method) else _NEWER.get(method, method)


class Frozen:
    """A continuous `scipy.stats` distribution, wrapped to have the methods of a `Distribution`."""

    def __init__(self, frozen: Any) -> None:
        self._frozen = frozen

    def __reduce__(self) -> tuple[Any, ...]:
        return Frozen, (self._frozen,)

    def __getattr__(self, name: str) -> Any:
        method = getattr(self._frozen, _spelling(self._frozen, name))

        def quietly(*args: Any) -> Any:  # SciPy warns of harmless overflow far into a tail
            with np.errstate(all="ignore"), warnings.catch_warnings():
                warnings.simplefilter("ignore", RuntimeWarning)
                return method(*args)

        return quietly

    def from_normal(self, u: ArrayLike) -> Any:
        """Return F⁻¹(Φ(u)), working from the nearer tail so that no digits are lost to 1 - Φ."""
        u = np.asarray(u, dtype=float)
        x, upper = np.empty(u.shape), u > 0
        x[upper], x[~upper] = self.isf(ndtr(-u[upper])), self.ppf(ndtr(u[~upper]))
        return x[()]

    def to_normal(self, x: ArrayLike) -> Any:
        return normal_score(self, x)


Random = Distribution | Frozen


def variable(name: str, value: Any) -> Random | float:
    """Return `value` as a random variable, or as a float if it is a fixed number.

    Anything else raises a ValueError, which calls the argument by `name`.
    """
    if isinstance(value, Random):
        return value
    discrete = any(kind.__name__ == "DiscreteDistribution" for kind in type(value).__mro__)
    if not discrete and all(hasattr(value, _spelling(value, method)) for method in _METHODS):
        try:
            ends = np.asarray(value.support(), dtype=float)
        except TypeError:  # a family without its parameters, such as stats.gamma
            ends = np.array([])
        if ends.shape != (2,) or np.isnan(ends).any():
            raise ValueError(f"{name} must be one frozen distribution with valid parameters")
        return Frozen(value)
    try:
        return checks.number(name, value)
    except ValueError:
        raise ValueError(
            f"{name} must be a continuous distribution or a finite number, not {value!r}"
        ) from None


def random_variable(name: str, value: Any) -> Random:
    """Return `value` as a random variable. Unlike `variable`, refuse a fixed number."""
    checked = variable(name, value)
    if isinstance(checked, float):
        raise ValueError(f"{name} must be a continuous distribution, not the number {value!r}")
    return checked
