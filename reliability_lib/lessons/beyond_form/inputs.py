"""The illustrative frame of lesson 7, and the published problems that check its methods."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array
from ...models.beyond_form import portal
from ...probability.distributions import Distribution, distribution

MEAN_H, MEAN_V = 45, 50  # kN; illustrative


@dataclass(frozen=True)
class Frame:
    """A known plastic moment and two independent loads, as the pictures need them."""

    M: float
    H: Distribution
    V: Distribution

    def margin(self, H: Any, V: Any) -> Any:
        return self.M - portal.needed(H, V)

    def fails(self, u: Array) -> Any:
        return self.margin(self.H.from_normal(u[:, 0]), self.V.from_normal(u[:, 1])) < 0

    def probability(self, rho: float = 0.0) -> float:
        return portal.collapse_probability(self.M, self.H, self.V, rho)

    def standard(self, rows: Array) -> Array:
        """Rows of (H, V) as rows of u."""
        u = np.column_stack([self.H.to_normal(rows[:, 0]), self.V.to_normal(rows[:, 1])])
        return u.clip(-40, 40)

    def curve(self, mechanism: str) -> Array:
        return self.standard(portal.outline(self.M, self.H, self.V, mechanism))

    def design_points(self) -> Array:
        """The nearest point of each mechanism's curve."""
        curves = map(self.curve, portal.MECHANISMS)
        return np.array([curve[np.hypot(*curve.T).argmin()] for curve in curves])


def loads(v_H: float, v_V: float) -> tuple[Distribution, Distribution]:
    return distribution("gumbel_max", MEAN_H, v_H), distribution("gumbel_max", MEAN_V, v_V)


def frame(beta: float, v_H: float, v_V: float) -> Frame:
    """The frame whose nearest mechanism has this index."""
    H, V = loads(v_H, v_V)
    return Frame(portal.moment_for_index(beta, H, V), H, V)


def rp22(a: Any, b: Any) -> Any:
    """A margin of two standard normal variables, as is the next."""
    return 2.5 - (a + b) / np.sqrt(2) + 0.1 * (a - b) ** 2


def four_branches(a: Any, b: Any) -> Any:
    curved = 3 + 0.1 * (a - b) ** 2 - np.abs(a + b) / np.sqrt(2)
    return np.minimum(curved, 7 / np.sqrt(2) - np.abs(a - b))
