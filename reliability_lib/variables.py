"""One face for whatever a caller passes as a variable: ours, SciPy's, or a plain number."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from . import checks
from .checks import Array
from .distributions import Distribution, normal_score

_METHODS = ("pdf", "cdf", "sf", "logcdf", "logsf", "ppf", "isf", "support")


class Frozen:
    """A frozen continuous `scipy.stats` distribution, with the maps to and from normal space."""

    def __init__(self, frozen: Any) -> None:
        self._frozen = frozen

    def __getattr__(self, name: str) -> Any:
        method = getattr(self._frozen, name)

        def quietly(*args: Any) -> Any:  # SciPy warns of harmless overflow far into a tail
            with np.errstate(all="ignore"), warnings.catch_warnings():
                warnings.simplefilter("ignore", RuntimeWarning)
                return method(*args)

        return quietly

    def from_normal(self, u: ArrayLike) -> Any:
        u = np.asarray(u, dtype=float)
        x, upper = np.empty(u.shape), u > 0
        x[upper], x[~upper] = self.isf(ndtr(-u[upper])), self.ppf(ndtr(u[~upper]))
        return x[()]

    def to_normal(self, x: ArrayLike) -> Any:
        return normal_score(self, x)


Random = Distribution | Frozen


def variable(name: str, value: Any) -> Random | float:
    """`value` as a random variable, or as a float if it is a fixed number."""
    if isinstance(value, Random):
        return value
    if all(hasattr(value, method) for method in _METHODS):
        try:
            ends = np.asarray(value.support(), dtype=float)
        except TypeError:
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
    """The same as `variable`, where a fixed number will not do."""
    checked = variable(name, value)
    if isinstance(checked, float):
        raise ValueError(f"{name} must be a continuous distribution, not the number {value!r}")
    return checked


class LimitState:
    """A function g of named independent variables, seen from standard normal space."""

    def __init__(self, g: Callable[..., Any], variables: Mapping[str, Any]) -> None:
        if not callable(g):
            raise ValueError(f"g must be a function of the variables, not {g!r}")
        if not isinstance(variables, Mapping):
            raise ValueError(f"variables must map names to distributions, not {variables!r}")
        checked = {name: variable(f"variable {name!r}", v) for name, v in variables.items()}
        self.g = g
        self.random = {name: v for name, v in checked.items() if not isinstance(v, float)}
        self.fixed = {name: v for name, v in checked.items() if isinstance(v, float)}
        if not self.random:
            raise ValueError("variables must hold at least one distribution")

    def physical(self, points: Array) -> Array:
        """Rows of standard normal values, as rows of the random variables' own values."""
        x = np.empty_like(points)
        for i, marginal in enumerate(self.random.values()):
            x[:, i] = marginal.from_normal(points[:, i])
        return x

    def named(self, row: list[float]) -> dict[str, float]:
        return dict(zip(self.random, row, strict=True), **self.fixed)

    def __call__(self, points: Array) -> Array:
        """g at each row of `points`, one call a row; NaN where g is undefined."""
        values = []
        with np.errstate(all="ignore"):
            for row in self.physical(points).tolist():
                try:
                    value = self.g(**self.named(row))
                except (ArithmeticError, ValueError):  # such as the root of a negative number
                    value = np.nan
                values.append(np.nan if isinstance(value, complex) else float(value))
        return np.array(values)
