"""A limit state and its variables, seen from the space of independent standard normals."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from .. import checks
from ..arrays import Array
from .distributions import Distribution, from_normals
from .marginals import Frozen, Random, random_variable, variable
from .nataf import Correlation, mixing
from .vectorise import Evaluator, margin

__all__ = ["Frozen", "LimitState", "Random", "random_variable", "variable"]


@lru_cache(maxsize=8)
def _trial_points(n: int) -> Array:
    """Far along each axis and in a few other directions, so that every mode of g comes to light."""
    return np.vstack(
        [30 * np.eye(n), -25 * np.eye(n), np.random.default_rng(0).normal(0, 4, (3, n))]
    )


class LimitState:
    """A function g of named variables, seen from the space of independent standard normals."""

    def __init__(
        self,
        g: Callable[..., Any],
        variables: Mapping[str, Any],
        correlation: Correlation | None = None,
    ) -> None:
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
        self._mixing = None if correlation is None else mixing(self.random, correlation)
        ours = [v for v in self.random.values() if isinstance(v, Distribution)]
        self._convert = from_normals(ours) if len(ours) == len(self.random) else None
        self._evaluate = Evaluator(g, list(self.random), self.fixed)

    def physical(self, points: Array) -> Array:
        """Rows of standard normal values, as rows of the random variables' own values."""
        z = points.T if self._mixing is None else self._mixing @ points.T
        if self._convert:
            return self._convert(z).T
        return np.array(
            [v.from_normal(row) for v, row in zip(self.random.values(), z, strict=True)]
        ).T

    def named(self, row: list[float]) -> dict[str, float]:
        return dict(zip(self.random, row, strict=True), **self.fixed)

    def where(self, u: Array) -> dict[str, float]:
        """One point of standard space, in the variables' own names and units."""
        return self.named(self.physical(u[None])[0].tolist())

    def side(self) -> float:
        """1 if the variables' medians are safe, and -1 if they fail."""
        at_origin = margin(self.g(**self.where(np.zeros(len(self.random)))))
        return -1.0 if checks.number("g at the variables' medians", at_origin) < 0 else 1.0

    @np.errstate(all="ignore")
    def __call__(self, points: Array, probing: bool = False) -> Array:
        """g at each row of `points`; NaN where g is undefined or, if `probing`, raises."""
        evaluate = self._evaluate
        if evaluate.arrays is None:  # a g that checks its arguments may refuse the far points
            trials = (shrink * _trial_points(len(self.random)) for shrink in (1, 0.05))
            evaluate.try_arrays(self.physical(u).T for u in trials)
        return evaluate(self.physical(points).T, probing)

    def sampled(self, points: Array) -> Array:
        """The same, for a simulation, in which no point may be left out."""
        values = self(points)
        if np.isnan(values).any():
            where = self.where(points[np.isnan(values).argmax()])
            raise ValueError(f"g must be a number at every sample, but it is undefined at {where}")
        return values

    def crossing(self, side: float, inner: Array, outer: Array, halvings: int) -> Array:
        """Where g = 0 between each row of `inner` and of `outer`, at which side × g < 0.

        It uses only the sign of g, and each point that it returns is just across the surface.
        """
        bits = 4 if self._evaluate.arrays and len(outer) < 30 else 1  # fewer calls, but larger
        parts = np.arange(1, 2**bits)[:, None] / 2**bits
        span = outer - inner
        for _ in range(0, halvings, bits):
            points = inner[:, None] + parts * span[:, None]
            across = side * self(points.reshape(-1, span.shape[1]), True) < 0
            short = np.logical_and.accumulate(~across.reshape(len(span), -1), axis=1).sum(axis=1)
            span = span / 2**bits
            inner = inner + short[:, None] * span
        return inner + span
