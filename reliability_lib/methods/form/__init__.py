"""FORM: the nearest point to the origin on the surface g = 0, in standard normal space.

The iteration is in `descent`, and the search for other modes of failure is in `search`.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NoReturn

import numpy as np
from scipy.special import ndtr

from ... import checks
from ...errors import ConvergenceError
from ...probability.limit_state import LimitState
from ...probability.nataf import Correlation
from .iteration import Found
from .search import Survey, survey


class _ReadOnly(dict[str, float]):
    """A dict that cannot be changed but, unlike MappingProxyType, can be copied and pickled."""

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("a result cannot be changed; make a dict of it first")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return _ReadOnly, (dict(self),)


@dataclass(frozen=True)
class Iteration:
    """A point on the way: in standard space (`u`), in physical space (`x`), and g there."""

    u: Mapping[str, float]
    x: Mapping[str, float]
    g: float


@dataclass(frozen=True, repr=False)
class FormResult:
    """`beta` is negative when the origin fails, and `pf` is Φ(-beta).

    `design_point` is in the variables' own units. `alpha` is the unit vector towards failure,
    negative for a strength and positive for a load; the design point in standard space is
    beta × alpha. `iterations` is the path that ended there.

    With a correlation, `alpha` belongs to the independent normal variables that lie closest to
    the correlated ones. Each carries some of its partners, so alpha² is no longer one variable's
    share, and a strength that rises with its load can have a positive alpha.

    `others` holds a result for each farther design point whose probability is at least a
    thousandth of `pf`, nearest first. `pf` leaves them out. `complete` is False if there were too
    many to list. A point that is not `smooth` lies at a corner or a jump of g, as in a parallel
    system, where Φ(-beta) is a poor guide; among `others` it may be placed only roughly. It is
    not `flat` if the curvature there would change `pf` more than threefold.
    """

    beta: float
    pf: float
    design_point: Mapping[str, float]
    alpha: Mapping[str, float]
    iterations: tuple[Iteration, ...] = field(repr=False)
    others: tuple["FormResult", ...] = ()
    smooth: bool = True
    complete: bool = True
    flat: bool = True

    def __repr__(self) -> str:
        text = (
            f"FormResult(beta={self.beta!r}, pf={self.pf!r}, "
            f"design_point={self.design_point!r}, alpha={self.alpha!r})"
        )
        if not self.smooth:
            text += "\nThis is a corner or a jump of g, so pf may be far out: check by sampling."
        if not self.flat:
            text += (
                "\nThe surface is strongly curved here, so pf may be far out: check by sampling."
            )
        if self.others:
            betas = [f"{p.beta:.3f}" if p.smooth else f"about {p.beta:.1f}" for p in self.others]
            text += (
                f"\nThere are other design points, which pf leaves out: β = {', '.join(betas)}"
                f"{'' if self.complete else ' and more'}. See .others, and check by sampling."
            )
        return text


def _result(g: LimitState, found: Found, **more: Any) -> FormResult:
    names, fixed, zeros = [*g.random, *g.fixed], [*g.fixed.values()], [0.0] * len(g.fixed)

    def named(row: list[float]) -> Mapping[str, float]:
        return _ReadOnly(zip(names, row, strict=True))

    path = np.array(found.path) + 0.0  # which turns -0.0 into 0.0
    steps = tuple(
        Iteration(named(u + zeros), named(x + fixed), value)
        for u, x, value in zip(path.tolist(), g.physical(path).tolist(), found.values, strict=True)
    )
    beta = found.beta
    if found.tangent:  # Breitung's factor is 1 over the root of this product
        more["flat"] = 1 / 9 < math.prod(found.tangent.bends.tolist()) < 9
    alpha = named((found.alpha + 0.0).tolist() + zeros)
    return FormResult(
        beta, float(ndtr(-beta)), steps[-1].x, alpha, steps, smooth=found.smooth, **more
    )


def nearest(g: LimitState, step: float | None, max_iterations: int) -> tuple[FormResult, Survey]:
    """FORM's result, and the survey behind it."""
    max_iterations = checks.whole("max_iterations", max_iterations, 1)
    if step is not None:
        step = checks.number("step", step, 1e-5, 0.5, closed=True)
    found = survey(g, step, max_iterations)
    first, *rest = found.points
    if not first.settled:
        raise ConvergenceError(
            "FORM did not converge: g has a jump, noise or a corner where it comes nearest, or "
            f"max_iterations = {max_iterations} is too few. g changes sign at {g.where(first.u)}, "
            "so try importance_sampling, a wider step, or a smooth g."
        )
    others = tuple(_result(g, point) for point in rest)
    return _result(g, first, others=others, complete=found.complete), found


def form(
    g: Callable[..., Any],
    variables: Mapping[str, Any],
    *,
    max_iterations: int = 100,
    correlation: Correlation | None = None,
    step: float | None = None,
) -> FormResult:
    """The reliability index of the event g < 0.

    `variables` maps names to distributions or fixed numbers, and `g` takes them as keywords:
    arrays if it means the same by them, and otherwise one float each. They are independent, but
    for a `correlation` such as {("R", "S"): 0.5}. `step` is that of the finite differences, in
    standard deviations; left out, it is widened if g proves noisy.

    Raises ConvergenceError, with the reason, rather than return a doubtful point. The search for
    other modes looks along a few dozen rays for each variable, and can miss a small region.
    """
    return nearest(LimitState(g, variables, correlation), step, max_iterations)[0]
