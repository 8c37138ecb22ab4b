"""FORM and SORM for many design situations at once, on arrays.

The limit state of a `Situation` has seven variables. But independent normal variables that only
ever appear in one sum act as one. So the logarithms of Θ_R, R and Θ_E merge into one, with the
standard deviation s, and the two permanent loads merge into another, with σ. That leaves four
standard normal variables u, and a margin Z that is zero on the same surface as g::

    Z = margin − s·u₀ − ln(permanent + σ·u₁ + variable·exp(δ·u₂)·Q(u₃))

`Margins` names the terms. Z is nearly a plane, and its derivatives are written out, so a step costs
a few array operations.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from ...arrays import Array
from ...errors import ConvergenceError

_STEPS = 3000  # the most steps before the iteration gives up
_SETTLED = 1e-5  # it ends when no point moves farther than this; β's error goes with the square
# Breitung's formula is derived for a large β, and grows without bound as 1 + βκ nears zero.
_LEAST_BETA, _LEAST_BEND = 1, 0.1
# A surface can have two design points, one where the strength is poor and one where the variable
# load is huge. So the iteration starts from the origin and from a huge load, and keeps the nearer.
_STARTS = np.array([[0.0, 0, 0, 0], [0, 0, 4, 6]]).T[:, :, None]


@dataclass(frozen=True, eq=False)
class Margins:
    """The terms of the margin Z, each with an entry for each situation.

    Attributes
    ----------
    margin : ndarray
        The logarithm of z·Θ_R·R/Θ_E, with the three variables at their medians.
    logs : ndarray
        Three rows: the standard deviations of ln Θ_R, ln R and ln Θ_E. The first two are negated,
        since those variables resist failure.
    permanent : ndarray
        The mean permanent load.
    sigmas : ndarray
        Two rows: the standard deviations of the self-weight's part of it, and of the other part.
    variable : ndarray
        The variable load's share, times the median of Θ_Q.
    delta : ndarray
        The standard deviation δ of ln Θ_Q.
    location, scale : ndarray
        The parameters of the Gumbel distribution of Q.
    """

    margin: Array
    logs: Array
    permanent: Array
    sigmas: Array
    variable: Array
    delta: Array
    location: Array
    scale: Array

    @cached_property
    def merged(self) -> tuple[Array, Array]:
        """The standard deviations s of the merged logarithms, and σ of the permanent load."""
        return np.hypot.reduce(np.abs(self.logs)), np.hypot.reduce(self.sigmas)

    def _gumbel(self, u: Array) -> tuple[Array, Array, Array]:
        """The load Q at the normal score `u`, its derivative Q′ by `u`, and the ratio Q″/Q′."""
        tail = -log_ndtr(u)
        hazard = np.exp(tail - u * u / 2) / math.sqrt(2 * math.pi)
        climb = hazard / tail
        return self.location - self.scale * np.log(tail), self.scale * climb, climb - hazard - u

    def linearise(self, u: Array) -> tuple[Array, Array, Array]:
        """At the points `u`: the margin Z, minus its gradient, and the load inside its logarithm.

        `u` and the gradient have a row for each of the four variables.
        """
        (s, sigma), (Q, climb, _) = self.merged, self._gumbel(u[3])
        factor = self.variable * np.exp(self.delta * u[2])
        load = self.permanent + sigma * u[1] + factor * Q
        pull = np.broadcast_arrays(s * load, sigma, self.delta * factor * Q, factor * climb)
        return self.margin - s * u[0] - np.log(load), np.array(pull) / load, load

    def hessian(self, u: Array) -> Array:
        """The second derivatives of Z at the points `u`, as a 4 × 4 matrix for each situation."""
        pull = self.linearise(u)[1]
        pull[0] = 0  # u₀ is outside the logarithm
        second = pull[:, None] * pull
        second[2, 2] -= self.delta * pull[2]
        second[2, 3] -= self.delta * pull[3]
        second[3, 2] = second[2, 3]
        second[3, 3] -= self._gumbel(u[3])[2] * pull[3]
        return second.transpose(2, 0, 1)

    def solve(self) -> "Sweep":
        """Find every design point by the Hasofer-Lind iteration.

        Each step goes to the nearest point of the tangent plane. All the situations step together,
        from both starts, until the slowest has settled.
        """
        u = _STARTS + np.zeros_like(self.margin)
        for _ in range(_STEPS):
            with np.errstate(all="ignore"):
                Z, pull, _ = self.linearise(u)
                slope = np.sqrt((pull * pull).sum(axis=0))
                beta = (Z + (pull * u).sum(axis=0)) / slope
                u, previous = beta / slope * pull, u
            moved = np.abs(u - previous).max()
            if not math.isfinite(moved):
                raise ConvergenceError(
                    "a member is so far from its load in size that its design point is out of reach"
                )
            if moved < _SETTLED:
                nearer = np.abs(beta).argmin(axis=0), np.arange(self.margin.size)
                return Sweep(beta[nearer], 1 / slope[nearer], (pull / slope)[:, *nearer], self)
        raise ConvergenceError(f"the design points did not settle in {_STEPS} steps")


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """The results of FORM for many design situations. `Situations.analyse` makes one.

    Where a situation has two design points, the results are those of the nearer.

    Attributes
    ----------
    beta : ndarray
        The reliability index of each situation.
    rise : ndarray
        The derivative of each index by the logarithm of the member's size. A member that is 1 %
        larger gains about a hundredth of this.

    Examples
    --------
    The Eurocode study's 810 situations, at the code's factors, have its published mean indices.

    >>> from reliability_lib.lessons.eurocode import inputs
    >>> study = inputs.situations()
    >>> sweep = study.analyse(study.design(gamma_G=1.35, gamma_Q=1.5))
    >>> print(f"FORM {study.weights @ sweep.beta:.2f}")
    FORM 3.74
    >>> print(f"SORM {study.weights @ sweep.second_order():.3f}")
    SORM 3.705
    >>> sweep.alpha.shape
    (7, 810)
    """

    beta: Array
    rise: Array
    _direction: Array
    _margins: Margins

    @property
    def alpha(self) -> Array:
        """The sensitivities α, with a row for each of `eurocode.VARIABLES`.

        There is a column for each situation. As in `form`, α is negative for a strength and
        positive for a load.
        """
        terms, direction = self._margins, self._direction
        logs = direction[0] * terms.logs / terms.merged[0]
        return np.vstack([logs, terms.sigmas * self.rise / self._load, direction[2:]])

    @property
    def _load(self) -> Array:
        return self._margins.linearise(self.beta * self._direction)[2]

    def second_order(self) -> Array:
        """Correct each index for the curvature of its surface, by Breitung's formula.

        It is the index that `sorm` gives, and counts only the nearest design point.

        Returns
        -------
        ndarray
            SORM's index for each situation.

        Raises
        ------
        ConvergenceError
            If any β is under 1, or any curvature κ brings 1 + βκ under 0.1. The formula does not
            hold there.
        """
        alpha, beta = self._direction.T, self.beta
        plane = np.eye(4) - alpha[:, :, None] * alpha[:, None]  # projects onto the tangent plane
        curving = plane @ self._margins.hessian(beta * self._direction) @ plane
        bends = 1 + (beta * self.rise)[:, None] * np.linalg.eigvalsh(curving)  # each 1 + βκ
        if bends.min() < _LEAST_BEND or beta.min() < _LEAST_BETA:
            raise ConvergenceError(
                f"SORM does not hold: it needs β of at least {_LEAST_BETA} and 1 + βκ of at least "
                f"{_LEAST_BEND}, but they fall to {beta.min():.2f} and {bends.min():.2f}"
            )
        return -ndtri_exp(log_ndtr(-beta) - np.log(bends).sum(axis=1) / 2)
