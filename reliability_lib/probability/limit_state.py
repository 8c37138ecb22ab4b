"""A limit state as a function of independent standard normal variables.

FORM, SORM and the samplers all work in that space. `LimitState` maps their points to the
variables' own names and units, and calls the user's g there.
"""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from .. import checks
from ..arrays import Array
from ._faults import Undefined, place
from .distributions import Distribution, from_normals
from .marginals import Frozen, Random, random_variable, variable
from .nataf import Correlation, mixing
from .vectorise import Evaluator

__all__ = ["Frozen", "LimitState", "Random", "random_variable", "variable"]

# A g that checks its arguments may refuse the trial points. They are then tried again at this
# share of their distance, which is within 1.5 standard deviations along each axis.
_NEARER_TRIAL = 0.05
# A g that must not be called far out is tried on arrays only when a batch is as large as a
# simulation's, and then at the batch's own first few points.
_LARGE_BATCH, _OWN_TRIALS = 500, 10
# With fewer lines than this to search, a call of g costs more than its points do. `crossing` then
# makes several halvings in each call, if g takes arrays.
_FEW_LINES = 30
_HALVINGS_AT_ONCE = 4


@lru_cache(maxsize=8)
def _trial_points(n: int) -> Array:
    """The points at which g is first tried on arrays.

    They lie far along each axis and in a few other directions, so that each mode of a system is
    likely to govern at one of them.
    """
    return np.vstack(
        [30 * np.eye(n), -25 * np.eye(n), np.random.default_rng(0).normal(0, 4, (3, n))]
    )


class LimitState:
    """The user's g, as a function of points in the space of independent standard normals.

    The arguments are those of `form`. `random` holds the distributions by name, and `fixed` the
    plain numbers. A point has a coordinate for each of `random`, in that order.

    It also keeps what is learnt of g on the way, for the result or the error to report:

    - `evaluator.calls` is the number of points at which g has been called;
    - `at_medians` is g at the origin, once `side` has been called;
    - `undefined` is the point nearest the origin at which g gave no number, if any;
    - `pole` is the nearest point at which FORM's search saw g pass through infinity, if any;
    - `noise` is how far noise in g moves its surface, in standard deviations, if FORM found some.
    """

    def __init__(
        self,
        g: Callable[..., Any],
        variables: Mapping[str, Any],
        correlation: Correlation | None = None,
        *,
        search: bool = True,
    ) -> None:
        checks._true_or_false("search", search)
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
        self.mixing = None if correlation is None else mixing(self.random, correlation)
        ours = [v for v in self.random.values() if isinstance(v, Distribution)]
        # Our own families can be converted all together, which is faster than one at a time.
        self._convert = from_normals(ours) if len(ours) == len(self.random) else None
        self.evaluator = Evaluator(g, list(self.random), self.fixed, self.random)
        self.search = bool(search)
        self.undefined: Undefined | None = None
        self.pole: Array | None = None
        self.noise = self.at_medians = 0.0

    def physical(self, points: Array) -> Array:
        """Rows of standard normal values, as rows of the random variables' own values."""
        z = points.T if self.mixing is None else self.mixing @ points.T
        if self._convert:
            return self._convert(z).T
        return np.array(
            [v.from_normal(row) for v, row in zip(self.random.values(), z, strict=True)]
        ).T

    def named(self, row: list[float]) -> dict[str, float]:
        """A row of the random variables' values, and the fixed numbers, as keywords for g."""
        return dict(zip(self.random, row, strict=True), **self.fixed)

    def where(self, u: Array) -> dict[str, float]:
        """One point of standard space, in the variables' own names and units."""
        return self.named(self.physical(u[None])[0].tolist())

    def side(self) -> float:
        """1 if the variables' medians are safe, and -1 if they fail."""
        value = self.evaluator(self.physical(np.zeros((1, len(self.random)))).T, strict=True)[0]
        self.at_medians = checks.number("g at the variables' medians", value)
        return -1.0 if self.at_medians < 0 else 1.0

    @np.errstate(all="ignore")
    def __call__(self, points: Array, probing: bool = False) -> Array:
        """g at each row of `points`, with NaN where it is undefined.

        Pass `probing=True` for points that a search only looks at. They may be far from any
        answer, so NaN then also stands for a g that refuses them, as by a failed assertion.
        """
        evaluate, x = self.evaluator, self.physical(points).T
        if evaluate.arrays is None and self.search:
            trials = (share * _trial_points(len(self.random)) for share in (1, _NEARER_TRIAL))
            evaluate.try_arrays(self.physical(u).T for u in trials)
        elif evaluate.arrays is None and len(points) >= _LARGE_BATCH:
            evaluate.try_arrays([x[:, :_OWN_TRIALS]])
        values = evaluate(x, probing)
        if math.isnan(values.dot(values)):  # the quickest way to ask whether any is NaN
            self._keep_nearest_undefined(points, x, values)
        return values

    def _keep_nearest_undefined(self, points: Array, x: Array, values: Array) -> None:
        rows = np.flatnonzero(np.isnan(values))
        errors = {i: self.evaluator.errors.get(tuple(x[:, i].tolist())) for i in rows}
        i = min([i for i in rows if errors[i]] or rows, key=lambda i: points[i].dot(points[i]))
        if self.undefined is None or math.hypot(*points[i]) < math.hypot(*self.undefined.u):
            self.undefined = Undefined(points[i].copy(), errors[i])

    def sampled(self, points: Array) -> Array:
        """g at each row of a simulation. No sample may be left out, so NaN raises ValueError."""
        self.undefined = None
        values = self(points)
        if fault := self.undefined:
            where = place(self.where(fault.u), self.random)
            raise ValueError(
                f"g must be a number at every sample, but it {fault.what} at {where}"
            ) from fault.error
        return values

    def crossing(self, side: float, inner: Array, outer: Array, halvings: int) -> Array:
        """Where g changes sign on the line from each row of `inner` to the same row of `outer`.

        Each row of `outer` should be across the surface, which means that side × g < 0. The lines
        are bisected at least `halvings` times, by the sign of g alone, and each point that is
        returned is just across the surface.
        """
        bits = _HALVINGS_AT_ONCE if self.evaluator.arrays and len(outer) < _FEW_LINES else 1
        parts = np.arange(1, 2**bits)[:, None] / 2**bits
        span = outer - inner
        for _ in range(0, halvings, bits):
            points = inner[:, None] + parts * span[:, None]
            across = side * self(points.reshape(-1, span.shape[1]), probing=True) < 0
            # On each line, count the points that come before the first one across.
            short = np.logical_and.accumulate(~across.reshape(len(span), -1), axis=1).sum(axis=1)
            span = span / 2**bits
            inner = inner + short[:, None] * span
        return inner + span
