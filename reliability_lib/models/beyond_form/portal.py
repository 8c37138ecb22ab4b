"""A portal frame with fixed feet and one plastic moment M, and its three ways to collapse.

H pushes sideways at the eaves, and V down at midspan. By virtual work, a mechanism forms when the
work of the loads exceeds that of its hinges. Loads are in kN, and moments in kNm. Buckling, and the
effect of axial force on M, are left out.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
from numpy.polynomial import hermite_e, legendre
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from ... import checks
from ...arrays import Array
from ...probability.distributions import Distribution
from ...probability.nataf import normal_correlation

HEIGHT, SPAN = 4.0, 10.0  # m; illustrative
# When a mechanism turns through a unit angle: how far H moves, how far V moves, and the sum of its
# hinges' rotations.
MECHANISMS = {
    "sway": (HEIGHT, 0.0, 4),
    "beam": (0.0, SPAN / 2, 4),
    "combined": (HEIGHT, SPAN / 2, 6),
}
_NODES, _WEIGHTS = legendre.leggauss(10)  # Gauss's rule, for each panel of the integral over H
_REACH = 12  # that integral covers the normal scores of H up to this far from zero


def _chosen(mechanisms: Collection[str]) -> list[tuple[float, float, int]]:
    if isinstance(mechanisms, str) or not mechanisms:
        raise ValueError(f"mechanisms must be a list of one or more names, not {mechanisms!r}")
    return [MECHANISMS[checks.one_of("mechanism", name, MECHANISMS)] for name in mechanisms]


def needed(H: ArrayLike, V: ArrayLike, mechanisms: Collection[str] = MECHANISMS) -> Any:
    """Find the least plastic moment with which the portal frame carries its two loads.

    The frame is 4 m high, spans 10 m, has fixed feet, and has the same plastic moment M throughout.
    By virtual work, its three mechanisms form when::

        sway:      4·H       > 4·M
        beam:            5·V > 4·M
        combined:  4·H + 5·V > 6·M

    The mechanisms of reversed loads are left out, and so are buckling and axial force.

    Parameters
    ----------
    H : array_like
        The sideways load at the eaves, in kN.
    V : array_like
        The downward load at midspan, in kN.
    mechanisms : list of str, optional
        One or more of "sway", "beam" and "combined". The default is all three.

    Returns
    -------
    float or ndarray
        The least M with which none of these mechanisms forms, in kNm. So `M - needed(H, V)` is the
        frame's margin.

    Raises
    ------
    ValueError
        If a load is not a finite number, or `mechanisms` is not a list of those names.

    Examples
    --------
    Under these loads the combined mechanism governs, with (4 × 70 + 5 × 60)/6.

    >>> from reliability_lib.models.beyond_form import portal
    >>> print(f"{portal.needed(70, 60):.1f}")
    96.7
    >>> print(f"{portal.needed(70, 60, ['sway', 'beam']):.1f}")
    75.0
    """
    H, V = checks.numbers("H", H), checks.numbers("V", V)
    return np.max([(a * H + b * V) / turn for a, b, turn in _chosen(mechanisms)], axis=0)


def moment_for_index(beta: float, H: Distribution, V: Distribution) -> float:
    """Find the plastic moment that gives the portal frame's weakest mechanism a reliability index.

    This is design by FORM, one mechanism at a time, for independent loads. No point of standard
    space within `beta` of the origin may fail, so the moment is the most that any point of that
    circle needs. The frame as a whole usually fails more often than Φ(−β). `needed` describes the
    frame.

    Parameters
    ----------
    beta : float
        The reliability index, from 0 to 8.
    H, V : Distribution
        The sideways and the downward load, in kN, from `distribution`.

    Returns
    -------
    float
        The plastic moment, in kNm.

    Raises
    ------
    ValueError
        If `beta` is out of its range.

    Examples
    --------
    With these normal loads the combined mechanism governs. The work 4·H + 5·V has the mean 490 and
    the standard deviation 50, so M = (490 + 3 × 50)/6.

    >>> from reliability_lib import distribution
    >>> from reliability_lib.models.beyond_form import portal
    >>> H, V = distribution("normal", 60, 10 / 60), distribution("normal", 50, 6 / 50)
    >>> print(f"{portal.moment_for_index(3, H, V):.1f}")
    106.7
    """
    beta, angle = checks.number("beta", beta, 0, 8, closed=True), np.linspace(0, np.pi / 2, 1001)
    loads = H.from_normal(beta * np.cos(angle)), V.from_normal(beta * np.sin(angle))
    return float(needed(*loads).max())


def _given_moment(
    M: float, H: Distribution, V: Distribution, rho_z: list[float], mechanisms: Collection[str]
) -> Array:
    """The probability of collapse for a known M, at each correlation of the loads' scores.

    It takes each H, finds the chance that V is more than the frame can then carry, and adds up.
    """
    # The governing mechanism changes at these two values of H, so a panel must end at each.
    corners = H.to_normal(np.array([2, 4]) * M / HEIGHT).clip(-_REACH, _REACH)
    edges = np.union1d(np.linspace(-_REACH, _REACH, 97), corners)[:, None]
    half = np.diff(edges, axis=0) / 2
    z = edges[:-1] + half * (1 + _NODES)
    push, limit = H.from_normal(z), np.full(z.shape, np.inf)
    for a, b, turn in _chosen(mechanisms):
        spare = turn * M - a * push
        limit = np.minimum(limit, V.to_normal(spare / b) if b else np.copysign(np.inf, spare))
    weights = half * _WEIGHTS * np.exp(-(z**2) / 2)
    fails = (ndtr((r * z - limit) / np.sqrt(1 - r**2)) for r in rho_z)
    return np.array([np.average(each, weights=weights) for each in fails])


def _between_scores(H: Distribution, V: Distribution, rho: float) -> float:
    """The correlation of the loads' normal scores that gives the loads the correlation `rho`."""
    rho = checks.number("rho", rho, -0.8, 0.95, closed=True)
    return normal_correlation({"H": H, "V": V}, {("H", "V"): rho})[0, 1]


def collapse_curve(M: float, H: Distribution, V: Distribution, rhos: Iterable[float]) -> Array:
    """The whole frame's `collapse_probability` for a known M, at each correlation in `rhos`."""
    rho_z = [_between_scores(H, V, rho) for rho in rhos]
    return _given_moment(checks.positive("M", M), H, V, rho_z, MECHANISMS)


def collapse_probability(
    M: float | Distribution,
    H: Distribution,
    V: Distribution,
    rho: float = 0.0,
    mechanisms: Collection[str] = MECHANISMS,
) -> float:
    """Find the portal frame's probability of collapse, by numerical integration.

    It is the exact value by which lesson 7 judges FORM, SORM and the samplers. `needed` describes
    the frame and its mechanisms.

    Parameters
    ----------
    M : float or Distribution
        The plastic moment, in kNm. A number must be positive. A random moment has one value for the
        whole frame, and is independent of the loads.
    H, V : Distribution
        The sideways and the downward load, in kN, from `distribution`.
    rho : float, optional
        The correlation of the two loads in the Nataf model, from −0.8 to 0.95.
    mechanisms : list of str, optional
        One or more of "sway", "beam" and "combined". The default is all three.

    Returns
    -------
    float
        The probability that at least one of these mechanisms forms.

    Raises
    ------
    ValueError
        If an argument is out of its range, or the loads' families cannot have that correlation.

    Examples
    --------
    The sway mechanism forms when H exceeds M. The frame as a whole is likelier to fail.

    >>> from reliability_lib import distribution
    >>> from reliability_lib.models.beyond_form import portal
    >>> H, V = distribution("gumbel_max", 45, 0.35), distribution("gumbel_max", 50, 0.2)
    >>> sway = portal.collapse_probability(140, H, V, mechanisms=["sway"])
    >>> print(f"{sway:.2e}, {H.sf(140):.2e}")
    2.45e-04, 2.45e-04
    >>> print(f"{portal.collapse_probability(140, H, V):.1e}")
    6.1e-04
    """
    rho_z = [_between_scores(H, V, rho)]
    if not isinstance(M, Distribution):
        return float(_given_moment(checks.positive("M", M), H, V, rho_z, mechanisms)[0])
    z, weights = hermite_e.hermegauss(64)
    given = [_given_moment(moment, H, V, rho_z, mechanisms)[0] for moment in M.from_normal(z)]
    return float(np.average(given, weights=weights))


def moment_for_probability(target: float, H: Distribution, V: Distribution) -> float:
    """The plastic moment with which the whole frame collapses with the probability `target`.

    The loads are independent, and `target` is from 1e-10 to 0.1.
    """
    beta = -ndtri(checks.number("target", target, 1e-10, 0.1, closed=True))
    # All failure lies outside the circle through the design point. The probability outside a circle
    # of radius r is exp(-r²/2), so the radius that makes this the target gives a safe moment.
    low, high = (moment_for_index(b, H, V) for b in (beta - 1, np.sqrt(-2 * np.log(target))))
    return brentq(lambda M: np.log(collapse_probability(M, H, V) / target), low, high)


def outline(M: float, H: Distribution, V: Distribution, mechanism: str) -> Array:
    """Points on the line at which a mechanism forms, as rows of (H, V), for drawing."""
    M, ((a, b, turn),) = checks.positive("M", M), _chosen([mechanism])
    z = np.linspace(-7, 13, 401)  # normal scores, enough to cross the lesson's widest picture
    if not (a and b):
        push = np.full(z.size, turn * M / a) if a else H.from_normal(z)
        return np.column_stack([push, np.full(z.size, turn * M / b) if b else V.from_normal(z)])
    push = np.linspace(H.from_normal(-7), (turn * M - b * V.from_normal(-7)) / a, 3 * z.size)
    return np.column_stack([push, (turn * M - a * push) / b])
