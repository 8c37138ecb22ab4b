"""SORM: FORM's probability, corrected for the curvature of the surface at the design point.

Breitung's formula takes the surface as a paraboloid with principal curvatures κ:

    P ≈ Φ(-β) / √((1 + βκ₁)(1 + βκ₂) ...)

It becomes exact as β grows, for one design point on a smooth surface. To check that it holds,
the real surface is sounded: its distance is measured along some lines parallel to the direction
of the design point, which gives a second value of the correction.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from .. import checks
from ..arrays import Array
from ..errors import ConvergenceError
from ..probability.limit_state import LimitState
from ..probability.nataf import Correlation
from ._display import card
from .form import FormResult, nearest
from .form._guard import NOT_SEARCHED, guarded, remedy, warn_of_pole
from .form.iteration import Found
from .form.nonsmooth import quiet_step

# When the formula is refused. Stricter values would give fewer answers, and more accurate ones.
_OTHERS = 0.05  # the most that other design points may add, as a share of the probability
_MISFIT = 1.25  # the factor by which the formula may differ from the soundings
_LEAST_BEND = 0.01  # a bend is 1 + βκ, and the formula goes to infinity as one goes to 0

# The soundings. More lines or more halvings would be more precise, and cost more calls of g.
_LINES = 24
_DEPTH = 4  # each line runs this many standard deviations to either side of the tangent plane
_HALVINGS = 12  # which place the surface on a line to 0.002 standard deviations
# The formula takes all that lies beyond the surface to be one region. About three quarters of its
# probability is within this distance over β, so g is tried there. If it has changed sign again on
# more than this share of the lines, the region is too thin.
_BAND_WIDTH, _BAND_SHARE = 1.5, 0.25


@dataclass(frozen=True, repr=False)
class SormResult:
    """The result of `sorm`. It cannot be changed.

    Attributes
    ----------
    beta : float
        The index that matches `pf`, which is -Φ⁻¹(pf). It is not a distance, as FORM's is.
    pf : float
        The failure probability by Breitung's formula.
    curvatures : tuple of float
        The principal curvatures of the surface at the design point, in standard normal space and
        in rising order. There is one fewer than there are random variables. A positive one bends
        the surface into the failure region, and makes `pf` smaller than FORM's.
    form : FormResult
        The first-order result that is corrected, with the design point and `alpha`.
    calls : int
        The number of points at which g was called, FORM's among them.
    doubts : tuple of str
        A sentence for each reason why `pf` may be wrong. Printing the result shows them.

    Examples
    --------
    This parabola lies 3 from the origin, and has a curvature of 0.4. So Breitung's formula divides
    FORM's probability by √(1 + 3 × 0.4).

    >>> from scipy import stats
    >>> from reliability_lib import sorm
    >>> result = sorm(lambda x, y: 3 - y + 0.2 * x**2, {"x": stats.norm(), "y": stats.norm()})
    >>> print(f"{result.form.beta:.2f}, {result.curvatures[0]:.2f}, {result.beta:.2f}")
    3.00, 0.40, 3.12
    >>> print(f"{result.form.pf / result.pf:.3f} = {2.2**0.5:.3f}")
    1.483 = 1.483
    """

    beta: float
    pf: float
    curvatures: tuple[float, ...]
    form: FormResult
    _: KW_ONLY
    calls: int = field(default=0, compare=False)
    doubts: tuple[str, ...] = ()

    def __repr__(self) -> str:
        text = f"SormResult(beta={self.beta!r}, pf={self.pf!r}, curvatures={self.curvatures!r})"
        return "\n".join([text, *self.doubts])

    def _repr_html_(self) -> str:
        headline = (
            f"SORM: β = {self.beta:.3f} and pf = {self.pf:.2e}, from {self.calls:,} points of g. "
            f"FORM gives β = {self.form.beta:.3f}."
        )
        return card(headline, self.form._table(), self.doubts)


def _principal(point: Found) -> tuple[Array, Array]:
    """Return the principal curvatures at the design point, and a row for each one's direction."""
    assert point.tangent is not None
    plane = np.linalg.svd(point.alpha[None])[2][1:]  # unit vectors at right angles to alpha
    curvatures, turn = np.linalg.eigh(plane @ point.tangent.hessian @ plane.T)
    return curvatures, turn.T @ plane


@lru_cache(maxsize=8)
def _nodes(n: int) -> Array:
    """Return a row of n standard normal values for each line, as a Latin hypercube."""
    quantiles = np.tile(ndtri((np.arange(_LINES) + 0.5) / _LINES), (n, 1))
    return np.random.default_rng(0).permuted(quantiles, axis=1).T


def _by_soundings(g: LimitState, point: Found, bends: Array, axes: Array) -> float | None:
    """Return the log of the correction to FORM's probability, as soundings of the surface give it.

    It is None if the region beyond the surface is too thin to have one.

    `bends` holds 1 + βκ for each principal direction, and `axes` has those directions as rows. The
    lines are spread as the formula expects failure to be, so where it holds they all give about the
    same value, and a few are enough.
    """
    beta, side = abs(point.beta), math.copysign(1, point.beta)
    nodes, outwards = _nodes(bends.size), side * point.alpha
    offsets = nodes / np.sqrt(bends)
    inner = offsets @ axes + (beta - _DEPTH) * outwards
    surface = g.crossing(side, inner, inner + 2 * _DEPTH * outwards, _HALVINGS)
    heights = surface @ outwards
    met = heights < beta + (_DEPTH - 0.01)  # a line that never meets the surface gives its far end
    beyond = side * g(surface + _BAND_WIDTH / max(beta, 1) * outwards, probing=True)
    if ((beyond > 0) & met).mean() > _BAND_SHARE:
        return None
    # Average the lines' tails over FORM's, each weighted by the true density over the lines' own.
    terms = log_ndtr(-heights) - log_ndtr(-beta) + (nodes**2 - offsets**2).sum(axis=1) / 2
    return float(np.logaddexp.reduce(terms) - math.log(len(terms)) - np.log(bends).sum() / 2)


def sorm(
    g: Callable[..., Any],
    variables: Mapping[str, Any],
    *,
    max_iterations: int = 100,
    correlation: Correlation | None = None,
    step: float | None = None,
    search: bool = True,
    start: Mapping[str, float] | None = None,
    max_calls: int | None = None,
    strict: bool = True,
) -> SormResult:
    """Return FORM's probability that g < 0, corrected for the curvature of the surface.

    The second-order reliability method (SORM) takes the surface g = 0 as a paraboloid, with the
    principal curvatures κ that it has at the design point. Breitung's formula is then::

        pf = Φ(-β) / √((1 + βκ₁)(1 + βκ₂) ...)

    It becomes exact as β grows, for one design point on a smooth surface. The answer is checked
    by sounding the real surface along 24 lines, which is a rough check and no bound on the error.
    A region of failure that `form` misses is missed here too.

    Parameters
    ----------
    g : callable
        The limit state. It takes the variables as keywords, and returns a margin that is negative
        where the structure fails. Write it for single numbers, as for `form`.
    variables : mapping
        From each name to a continuous distribution, ours or SciPy's, or to a fixed number. At least
        one must be random.
    max_iterations : int, optional
        The most steps that FORM may take towards a design point, at least 1.
    correlation : mapping, optional
        The correlations of pairs of variables, as in `{("R", "S"): 0.5}`, which are applied through
        the Nataf model. A pair that is not named has none.
    step : float, optional
        The step of the finite differences, in standard deviations, from 1e-5 to 0.5. Left out, it
        is 0.0005, and is widened if g proves noisy, as when it is rounded.
    search : bool, optional
        If False, find the design point by plain FORM, and call g only near it. Other modes are then
        not looked for, and the surface is not sounded.
    start : mapping, optional
        With `search=False`, where FORM starts, in the variables' own units.
    max_calls : int, optional
        The most points at which g may be called.
    strict : bool, optional
        If False, return the textbook's value wherever the formula has one, even if it does not
        hold. The result's `doubts` then say why it would have been refused.

    Returns
    -------
    SormResult
        The corrected `pf` and `beta`, the `curvatures`, and the `form` result that they correct.

    Raises
    ------
    ConvergenceError
        Wherever `form` does, and where the formula has no value: at a corner of g, or where it
        gives no probability. If `strict`, also where it does not hold:

        - the region beyond the design point is a thin band;
        - other design points would add over 5 % to the probability;
        - some 1 + βκ is under 0.01, so that the surface curves round the origin like a sphere;
        - the formula and the soundings differ by a factor of over 1.25.
    ValueError
        If an argument is impossible, or g returns True or False.

    Examples
    --------
    With one strength and one load, the integral shows how much of FORM's error is mended.

    >>> from reliability_lib import distribution, failure_probability, sorm
    >>> R = distribution("weibull", mean=300, cov=0.1)
    >>> S = distribution("gumbel_max", mean=120, cov=0.25)
    >>> result, exact = sorm(lambda R, S: R - S, {"R": R, "S": S}), failure_probability(R, S)
    >>> print(f"FORM {result.form.pf / exact:.2f}, SORM {result.pf / exact:.2f} of the exact value")
    FORM 0.75, SORM 1.00 of the exact value

    A textbook's example can be reproduced even where the formula is refused. Here g turns positive
    again just beyond the surface, and sampling gives 1.8e-03.

    >>> from scipy import stats
    >>> variables = {"a": stats.norm(10, 5), "b": stats.norm(10, 5)}
    >>> result = sorm(lambda a, b: a**4 + 2 * b**4 - 20, variables, strict=False)
    >>> print(f"{result.pf:.1e}", result.doubts[0])  # doctest: +ELLIPSIS
    2.2e-03 SORM does not hold: g changes sign again just beyond the surface, ...
    """
    checks._true_or_false("strict", strict)
    state, doubts = LimitState(g, variables, correlation, search=search), []

    def object_that(reason: str, sampler: str, *, fatal: bool = False) -> None:
        doubt = f"SORM does not hold: {reason}. {remedy(state, f'Use {sampler}.')}"
        if fatal or strict:
            anyway = "" if fatal else " For the textbook's value all the same, pass strict=False."
            raise ConvergenceError(doubt + anyway)
        doubts.append(doubt)

    with guarded(state, max_calls):
        first, found = nearest(state, step, max_iterations, start=start)
        # Noise in g that is too slight to move β can still spoil the curvatures.
        if not (step or state.noise) and (step := quiet_step(state, found.points[0].u)):
            first, found = nearest(state, step, max_iterations, start=start)
        log_tail, curvatures = _breitung(state, first, found.points[0], object_that)
    if not search:
        doubts.append(f"{NOT_SEARCHED} Nor was the formula checked against the surface.")
    doubts += first._notes + warn_of_pole(state, "β and pf leave it out.")
    index = -math.copysign(1, first.beta) * float(ndtri_exp(log_tail))
    more: dict[str, Any] = {"calls": state.evaluator.calls, "doubts": tuple(doubts)}
    return SormResult(index, float(ndtr(-index)), tuple(curvatures.tolist()), first, **more)


def _breitung(
    g: LimitState, first: FormResult, point: Found, object_that: Callable[..., None]
) -> tuple[float, Array]:
    """Return the log of the probability of the side away from the origin, and the curvatures.

    `object_that` is given each reason why the formula does not hold, and the sampler to use in its
    place. It must raise if the reason is `fatal`.
    """
    beta, importance = first.beta, "importance_sampling"
    if not point.smooth:
        reason = "the design point is at a corner of g, which has no curvature"
        object_that(reason, importance, fatal=True)
    curvatures, axes = _principal(point)
    bends = 1 + beta * curvatures
    if (bends < _LEAST_BEND).any():
        reason = (
            f"1 + βκ is {bends.min():.2g}, so the surface curves round the origin as tightly as a "
            "sphere, and no one point stands for it"
        )
        instead = "subset_sampling" if g.search else "search=True, or another start"
        object_that(reason, instead, fatal=bends.min() <= 0)
    correction = -float(np.log(bends).sum()) / 2
    log_tail = float(log_ndtr(-abs(beta))) + correction
    if log_tail >= 0:
        reason = "its formula gives a probability over 1, as β is too small for the curvature"
        object_that(reason, importance, fatal=True)
    if sum(ndtr(-abs(other.beta)) for other in first.others) > _OTHERS * math.exp(log_tail):
        reason = (
            f"beside the design point at β = {beta:.3f} there is another at "
            f"{first.others[0].beta:.3f}"
        )
        object_that(reason, f"{importance}, or take each mode by itself")
    if bends.size and g.search:
        if (sounded := _by_soundings(g, point, bends, axes)) is None:
            reason = (
                "g changes sign again just beyond the surface, so the region there is a thin band "
                "or a small island"
            )
            object_that(reason, importance)
        elif not abs(misfit := correction - sounded) < math.log(_MISFIT):
            reason = (
                f"its formula gives {math.exp(misfit):.2g} times what soundings of the surface do. "
                "The surface is no paraboloid, or β is too small for its curvature"
            )
            object_that(reason, importance)
    return log_tail, curvatures
