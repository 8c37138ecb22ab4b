"""Checks of arguments.

Each takes the argument's name and its value, and returns the value as a plain type. If the value
will not do, it raises a ValueError that gives the name, the range allowed and the value.
"""

import math
from collections.abc import Collection
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array


def _interval(low: float, high: float, closed: bool) -> str:
    left = "[" if closed and math.isfinite(low) else "("
    right = "]" if closed and math.isfinite(high) else ")"
    return f"{left}{low:g}, {high:g}{right}"


def number(
    name: str, value: Any, low: float = -math.inf, high: float = math.inf, *, closed: bool = False
) -> float:
    """Return `value` as a finite float from `low` to `high`. The ends count only if `closed`."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, float | Real) and not isinstance(value, bool):
        x = float(value)
        if math.isfinite(x) and (low <= x <= high if closed else low < x < high):
            return x
        value = x
    raise ValueError(f"{name} must be a number in {_interval(low, high, closed)}, not {value!r}")


def numbers(
    name: str,
    values: ArrayLike,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    closed: bool = False,
) -> Array:
    """Return `values` as an array of floats, of any shape, each of which passes `number`."""
    array = np.asarray(values)
    if array.dtype.kind not in "fiu":
        raise ValueError(f"{name} must be numbers in {_interval(low, high, closed)}: {values!r}")
    if array.size:
        number(name, array.min(), low, high, closed=closed)
        number(name, array.max(), low, high, closed=closed)
    return array.astype(float, copy=False)


def positive(name: str, value: Any) -> float:
    return number(name, value, 0)


def non_negative(name: str, value: Any) -> float:
    return number(name, value, 0, closed=True)


def probability(name: str, value: Any) -> float:
    """Return `value` as a float strictly between 0 and 1."""
    return number(name, value, 0, 1)


def whole(name: str, value: Any, low: int = 0, high: float = math.inf) -> int:
    """Return `value` as an int from `low` to `high` inclusive. A float such as 1e5 will do."""
    counts = isinstance(value, Real) and not isinstance(value, bool)
    if not (counts and low <= value <= high and value < math.inf and value == int(value)):
        span = f"from {low} to {high:.0f}" if math.isfinite(high) else f"of at least {low}"
        raise ValueError(f"{name} must be a whole number {span}, not {value!r}")
    return int(value)


def _true_or_false(name: str, value: Any) -> None:
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be True or False, not {value!r}")


def one_of(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}; not {value!r}")
    return value
