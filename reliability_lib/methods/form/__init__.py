"""FORM, the first-order reliability method: the nearest point of the surface g = 0.

The variables are mapped to independent standard normal ones, u, whose origin is at the medians
(`probability/limit_state.py`). The point of the surface that is nearest to the origin is the
design point. Its distance is the reliability index β, and Φ(-β) estimates the probability of
failure. `search.survey` finds it in these steps:

1. Iterate from the origin to a first design point (`iteration.py`). For a smooth g with one mode
   of failure, that is the answer.
2. Look for other modes, along rays from the origin (`_rays.py`). A point where a ray crosses the
   surface, and that the first design point does not explain, is a "stray". The rays also give a
   start when step 1 fails. If there are no strays, go to step 4.
3. Slide along the surface from a stray to the design point of its mode (`_slide.py`). Repeat from
   the most promising stray that is still unexplained, until none is left (`search.py`). A slide
   stalls at a corner of g, where derivatives are of no use, so there a random swarm of points
   takes over (`nonsmooth.creep`).
4. If the nearest point is not smooth, g may only be noisy. Measure the noise and, if there is
   some, start again with a wider finite-difference step (`nonsmooth.quiet_step`).
5. If the nearest point is still placed only roughly, check that it is a true corner and place it
   exactly (`nonsmooth.settle`). If it is not one, as at a jump of g, `form` raises an error.

`result.py` has the classes that the user gets back, and `_thresholds.py` names and explains the
tolerances and limits. SORM, importance sampling and subset simulation use the same survey.

These words have one meaning throughout the folder:

- `h` is the finite-difference step, and `n` is the number of random variables.
- `side` is 1 if the medians are safe, and -1 if they fail. A point is "across" the surface if
  side × g < 0, so the same code serves both cases.
- The "horizon" is the distance beyond which a design point is too improbable to be listed.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.special import ndtr

from ... import checks
from ...errors import ConvergenceError
from ...probability.limit_state import LimitState
from ...probability.nataf import Correlation
from ._thresholds import NOT_FLAT
from .iteration import Found
from .result import FormResult, Iteration, _ReadOnly  # stored pickles look for all three here
from .search import Survey, survey


def form(
    g: Callable[..., Any],
    variables: Mapping[str, Any],
    *,
    max_iterations: int = 100,
    correlation: Correlation | None = None,
    step: float | None = None,
) -> FormResult:
    """Find the reliability index of the event g < 0, by the first-order reliability method.

    The index β is the distance from the origin of standard normal space to the nearest point of
    the surface g = 0, which is the design point. `form` also searches for other modes of failure,
    so it finds the nearest whatever the units of each mode, and lists the others that matter.

    Parameters
    ----------
    g : callable
        The limit state. It takes the variables as keywords and returns a margin, in any units,
        that is negative where the structure fails. True or False is refused.
    variables : mapping
        For each argument of `g`, by name: a distribution from `distribution`, a continuous one
        from `scipy.stats`, or a fixed number. At least one must be random.
    max_iterations : int, default 100
        The most steps that may be taken from any one start. At least 1.
    correlation : mapping, optional
        The correlations of pairs of random variables, such as `{("R", "S"): 0.5}`, each strictly
        between -1 and 1. They are those of the variables themselves, and are applied through the
        Nataf model. Pairs that are not named have none. `FormResult` says what `alpha` then means.
    step : float, optional
        The step of the finite differences, in standard deviations, from 1e-5 to 0.5. Left out, it
        is 0.0005, and is widened if `g` proves noisy, as when it is rounded.

    Returns
    -------
    FormResult
        `beta`, `pf`, the `design_point`, `alpha`, and any `others`. Printing it says when `pf` is
        a poor guide.

    Raises
    ------
    ValueError
        If an argument is impossible, or `g` does not return a finite number at the medians. A
        correlation that the two families cannot reach is refused with their range, and so are
        correlations whose matrix is not positive definite.
    ConvergenceError
        If `g` does not change sign in any direction tried, out to 37.5 standard deviations; or if
        the nearest point cannot be placed, because `g` jumps there or is too noisy, or because
        `max_iterations` is too few. The message gives the reason.

    Notes
    -----
    **Writing g.** Write it for single numbers. For speed it is given arrays, but only as long as
    those give the same values as single calls do. So `np.min([a, b])` and `if` statements are
    safe, though slower. Write a series system with `min` or `np.minimum`, and a parallel one with
    `max` or `np.maximum`.

    The check of arrays and the search call `g` far from the answer, at 30 standard deviations or
    more, where it may be undefined or raise an error. It is evaluated at hundreds or thousands of
    points, so the method suits a formula and not a finite-element model. To count the points, add
    up `np.size` of one of its arguments.

    **Limits.** `pf` is exact only if the surface is a plane in standard normal space. Check it
    with `sorm` or `importance_sampling`. The search looks along about 26 rays for each variable,
    and cannot see a small region of failure between them. A parallel system hidden behind another
    mode, in many variables, is such a region.

    Examples
    --------
    For a normal strength and load, β is the mean margin over its standard deviation, which here is
    200/50.

    >>> from reliability_lib import distribution, form
    >>> R = distribution("normal", mean=300, cov=0.1)
    >>> S = distribution("normal", mean=100, cov=0.4)
    >>> result = form(lambda R, S: R - S, {"R": R, "S": S})
    >>> print(f"β = {result.beta:.3f}, pf = {result.pf:.1e}")
    β = 4.000, pf = 3.2e-05
    >>> print(f"{result.alpha['R']:.2f}, {result.alpha['S']:.2f}, {result.design_point['R']:.0f}")
    -0.60, 0.80, 228

    A strength that rises with its load is safer. The variance of the margin falls from 2500 to
    1300.

    >>> result = form(lambda R, S: R - S, {"R": R, "S": S}, correlation={("R", "S"): 0.5})
    >>> print(f"{result.beta:.2f}, {200 / 1300**0.5:.2f}")
    5.55, 5.55
    """
    return nearest(LimitState(g, variables, correlation), step, max_iterations)[0]


def nearest(g: LimitState, step: float | None, max_iterations: int) -> tuple[FormResult, Survey]:
    """The result of `form` for g, and the survey of design points from which it was made."""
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


def _result(
    g: LimitState, point: Found, others: tuple[FormResult, ...] = (), *, complete: bool = True
) -> FormResult:
    """A design point as the user sees it: by the variables' names, and in their own units."""
    names, fixed, zeros = [*g.random, *g.fixed], [*g.fixed.values()], [0.0] * len(g.fixed)

    def named(row: list[float]) -> Mapping[str, float]:
        return _ReadOnly(zip(names, row, strict=True))

    path = np.array(point.path) + 0.0  # adding zero turns -0.0 into 0.0
    steps = tuple(
        Iteration(named(u + zeros), named(x + fixed), value)
        for u, x, value in zip(path.tolist(), g.physical(path).tolist(), point.values, strict=True)
    )
    beta = point.beta
    return FormResult(
        beta=beta,
        pf=float(ndtr(-beta)),
        design_point=steps[-1].x,
        alpha=named((point.alpha + 0.0).tolist() + zeros),
        iterations=steps,
        others=others,
        smooth=point.smooth,
        complete=complete,
        flat=_is_flat(point),
    )


def _is_flat(point: Found) -> bool:
    """Whether curvature changes pf but little. It divides pf by the root of the bends' product."""
    if point.tangent is None:  # a corner has no curvature, and is reported as not smooth instead
        return True
    return 1 / NOT_FLAT**2 < math.prod(point.tangent.bends.tolist()) < NOT_FLAT**2
