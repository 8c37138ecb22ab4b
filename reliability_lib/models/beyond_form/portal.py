"""A portal frame with fixed feet and one plastic moment M, and its three ways to collapse.

H pushes sideways at the eaves, and V down at midspan. By virtual work, a mechanism forms when the
work of the loads exceeds that of its hinges. Loads are in kN, and moments in kNm.
"""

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
# For a unit rotation: how far H moves, how far V moves, and how far all the hinges turn.
MECHANISMS = {
    "sway": (HEIGHT, 0.0, 4),
    "beam": (0.0, SPAN / 2, 4),
    "combined": (HEIGHT, SPAN / 2, 6),
}
_NODES, _WEIGHTS = legendre.leggauss(10)
_REACH = 12  # standard deviations


def _chosen(mechanisms: Collection[str]) -> list[tuple[float, float, int]]:
    if isinstance(mechanisms, str) or not mechanisms:
        raise ValueError(f"mechanisms must be a list of one or more names, not {mechanisms!r}")
    return [MECHANISMS[checks.one_of("mechanism", name, MECHANISMS)] for name in mechanisms]


def needed(H: ArrayLike, V: ArrayLike, mechanisms: Collection[str] = MECHANISMS) -> Any:
    """The least plastic moment with which none of these mechanisms forms."""
    H, V = checks.numbers("H", H), checks.numbers("V", V)
    return np.max([(a * H + b * V) / turn for a, b, turn in _chosen(mechanisms)], axis=0)


def moment_for_index(beta: float, H: Distribution, V: Distribution) -> float:
    """The M that gives the nearest mechanism this β, for independent loads.

    No point within β of the origin may fail, so it is the most that any point of that circle needs.
    """
    beta, angle = checks.number("beta", beta, 0, 8, closed=True), np.linspace(0, np.pi / 2, 1001)
    loads = H.from_normal(beta * np.cos(angle)), V.from_normal(beta * np.sin(angle))
    return float(needed(*loads).max())


def _given_moment(
    M: float, H: Distribution, V: Distribution, rho_z: list[float], mechanisms: Collection[str]
) -> Array:
    """Take each H, find the chance that V is more than the frame can then carry, and add up."""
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
    rho = checks.number("rho", rho, -0.8, 0.95, closed=True)
    return normal_correlation({"H": H, "V": V}, {("H", "V"): rho})[0, 1]


def collapse_curve(M: float, H: Distribution, V: Distribution, rhos: Iterable[float]) -> Array:
    """`collapse_probability` of the whole frame, for many correlations at once."""
    rho_z = [_between_scores(H, V, rho) for rho in rhos]
    return _given_moment(checks.positive("M", M), H, V, rho_z, MECHANISMS)


def collapse_probability(
    M: float | Distribution,
    H: Distribution,
    V: Distribution,
    rho: float = 0.0,
    mechanisms: Collection[str] = MECHANISMS,
) -> float:
    """The probability that any of these mechanisms forms, by integration.

    `rho` is the loads' correlation, in the Nataf model. A random M is independent of them.
    """
    rho_z = [_between_scores(H, V, rho)]
    if not isinstance(M, Distribution):
        return float(_given_moment(checks.positive("M", M), H, V, rho_z, mechanisms)[0])
    z, weights = hermite_e.hermegauss(64)
    given = [_given_moment(moment, H, V, rho_z, mechanisms)[0] for moment in M.from_normal(z)]
    return float(np.average(given, weights=weights))


def moment_for_probability(target: float, H: Distribution, V: Distribution) -> float:
    """The M with which the frame as a whole meets the target, for independent loads."""
    beta = -ndtri(checks.number("target", target, 1e-10, 0.1, closed=True))
    # Failure lies outside the circle through the design point, which bounds its probability.
    low, high = (moment_for_index(b, H, V) for b in (beta - 1, np.sqrt(-2 * np.log(target))))
    return brentq(lambda M: np.log(collapse_probability(M, H, V) / target), low, high)


def outline(M: float, H: Distribution, V: Distribution, mechanism: str) -> Array:
    """Rows of (H, V) along the line on which a mechanism forms, as far as either load matters."""
    M, ((a, b, turn),) = checks.positive("M", M), _chosen([mechanism])
    z = np.linspace(-7, 13, 401)
    if not (a and b):
        push = np.full(z.size, turn * M / a) if a else H.from_normal(z)
        return np.column_stack([push, np.full(z.size, turn * M / b) if b else V.from_normal(z)])
    push = np.linspace(H.from_normal(-7), (turn * M - b * V.from_normal(-7)) / a, 3 * z.size)
    return np.column_stack([push, (turn * M - a * push) / b])
