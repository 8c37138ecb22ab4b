"""FORM and SORM for many of `eurocode`'s limit states at once.

Independent normals that only ever appear in one sum act as one. So the logarithms of Θ_R, R and
Θ_E merge, and so do G and P. That leaves four standard normals u, and the same surface as g = 0:

    Z = margin − s·u₀ − ln(permanent + σ·u₁ + variable·exp(δ·u₂)·Q(u₃))

Z is nearly a plane, and its derivatives are written out, so a step costs a few array operations.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from ...arrays import Array
from ...errors import ConvergenceError

_STEPS = 3000
# A surface can have two design points, one where the strength is poor and one where the variable
# load is huge. We set out from both sides, and keep the nearer.
_STARTS = np.array([[0.0, 0, 0, 0], [0, 0, 4, 6]]).T[:, :, None]


@dataclass(frozen=True, eq=False)
class Margins:
    """The terms of Z, each with an entry for each limit state.

    `logs` has a row for each part of s, with its sign, and `sigmas` one for each part of σ.
    `location` and `scale` are the Gumbel's.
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
        """s and σ."""
        return np.hypot.reduce(np.abs(self.logs)), np.hypot.reduce(self.sigmas)

    def _gumbel(self, u: Array) -> tuple[Array, Array, Array]:
        """Q(u), Q' and Q''/Q'."""
        tail = -log_ndtr(u)
        hazard = np.exp(tail - u * u / 2) / math.sqrt(2 * math.pi)
        climb = hazard / tail
        return self.location - self.scale * np.log(tail), self.scale * climb, climb - hazard - u

    def linearise(self, u: Array) -> tuple[Array, Array, Array]:
        """Z, minus its gradient, and the whole load."""
        (s, sigma), (Q, climb, _) = self.merged, self._gumbel(u[3])
        factor = self.variable * np.exp(self.delta * u[2])
        load = self.permanent + sigma * u[1] + factor * Q
        pull = np.broadcast_arrays(s * load, sigma, self.delta * factor * Q, factor * climb)
        return self.margin - s * u[0] - np.log(load), np.array(pull) / load, load

    def hessian(self, u: Array) -> Array:
        """The second derivatives of Z, as a 4 × 4 matrix for each limit state."""
        pull = self.linearise(u)[1]
        pull[0] = 0  # u₀ is outside the logarithm
        second = pull[:, None] * pull
        second[2, 2] -= self.delta * pull[2]
        second[2, 3] -= self.delta * pull[3]
        second[3, 2] = second[2, 3]
        second[3, 3] -= self._gumbel(u[3])[2] * pull[3]
        return second.transpose(2, 0, 1)

    def solve(self) -> "Sweep":
        """The Hasofer-Lind step, for all at once, until the slowest has settled."""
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
            if moved < 1e-5:  # β's error goes with the square of this
                nearer = np.abs(beta).argmin(axis=0), np.arange(self.margin.size)
                return Sweep(beta[nearer], 1 / slope[nearer], (pull / slope)[:, *nearer], self)
        raise ConvergenceError(f"the design points did not settle in {_STEPS} steps")


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """FORM's `beta` for each limit state. `rise` is its derivative by the logarithm of the size."""

    beta: Array
    rise: Array
    _direction: Array
    _margins: Margins

    @property
    def alpha(self) -> Array:
        """The sensitivities, with a row for each of `eurocode.VARIABLES`, signed as `form`'s."""
        terms, direction = self._margins, self._direction
        logs = direction[0] * terms.logs / terms.merged[0]
        return np.vstack([logs, terms.sigmas * self.rise / self._load, direction[2:]])

    @property
    def _load(self) -> Array:
        return self._margins.linearise(self.beta * self._direction)[2]

    def second_order(self) -> Array:
        """β by Breitung's formula, as `sorm` gives it. It counts the nearest design point alone."""
        alpha, beta = self._direction.T, self.beta
        plane = np.eye(4) - alpha[:, :, None] * alpha[:, None]  # projects onto the tangent plane
        curving = plane @ self._margins.hessian(beta * self._direction) @ plane
        bends = 1 + (beta * self.rise)[:, None] * np.linalg.eigvalsh(curving)  # each 1 + βκ
        if bends.min() < 0.1 or beta.min() < 1:
            raise ConvergenceError(
                "SORM does not hold: it needs β of at least 1 and 1 + βκ of at least 0.1, but they "
                f"fall to {beta.min():.2f} and {bends.min():.2f}"
            )
        return -ndtri_exp(log_ndtr(-beta) - np.log(bends).sum(axis=1) / 2)
