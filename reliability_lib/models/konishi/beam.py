"""The mechanics of Konishi and Shinozuka's beam: fixed at A (x = 0), propped at B (x = 1).

Lengths are in l, moments in M_p (sagging positive), loads in M_p/l and rotations in M_p·l/EI.
The beam is once redundant, so its whole memory is one number: the residual moment at A.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from ... import checks
from ...arrays import Array


def influence_A(x: ArrayLike) -> Any:
    """Eq. 1: the moment at A under a unit load at x."""
    x = checks.numbers("x", x, 0, 1, closed=True)
    return -x * (1 - x) * (2 - x) / 2


def influence_under(x: ArrayLike) -> Any:
    """Eq. 1: the moment under a unit load at x."""
    x = checks.numbers("x", x, 0, 1, closed=True)
    return x**2 * (1 - x) * (3 - x) / 2


def dead_moment(x: ArrayLike) -> Any:
    """Eq. 2: the moment at x under a unit uniform load."""
    x = checks.numbers("x", x, 0, 1, closed=True)
    return -(4 * x**2 - 5 * x + 1) / 8


# Where the derivatives of the three lines vanish, and the extremes there.
X_A, X_C, X_DEAD = 1 - 1 / math.sqrt(3), (3 - math.sqrt(3)) / 2, 5 / 8
E_A, E_C = -float(influence_A(X_A)), float(influence_under(X_C))
_DEAD_A, _DEAD_C = -float(dead_moment(0)), float(dead_moment(X_DEAD))
LEVER = 1 - X_C  # the share of a residual moment at A that is felt at C
STIFFNESS = 3  # eq. 3: a rotation θ at A leaves the moment (3/2)·2EIθ/l there
K_C_SLOPE = (E_C + LEVER * E_A) / LEVER**2  # eq. 13: K_C for each unit of load above shakedown
X_COLLAPSE = 2 - math.sqrt(2)


@dataclass(frozen=True)
class Travel:
    """One pass, position by position. It stops short if the beam collapses."""

    positions: Array
    residual: Array
    rotation_A: Array
    rotation_span: Array
    collapsed: bool


@dataclass(frozen=True)
class Beam:
    """`dead_load` is wl²/M_p. At 8 the dead load alone would yield the fixed end."""

    dead_load: float = 0.0

    def __post_init__(self) -> None:
        if checks.number("dead_load", self.dead_load, 0, 8, closed=True) == 8:
            raise ValueError("dead_load must be a number in [0, 8), not 8")

    @property
    def spare_A(self) -> float:
        """M_pA: the plastic moment that the dead load leaves free at A."""
        return 1 - self.dead_load * _DEAD_A

    @property
    def spare_C(self) -> float:
        """M_pC: the same at C. As in eq. 5, the dead moment's peak is moved to C."""
        return 1 - self.dead_load * _DEAD_C

    @property
    def elastic_limit(self) -> float:
        """Eq. 7 for a new beam."""
        return self.spare_A / E_A

    @property
    def shakedown_load(self) -> float:
        """Eq. 8, with the hinges at A and C."""
        return (self.spare_C + LEVER * self.spare_A) / (E_C + LEVER * E_A)

    @property
    def largest_residual(self) -> float:
        """The residual moment that the shakedown load leaves at A. No pass leaves more."""
        return E_A * self.shakedown_load - self.spare_A

    def melan_load(self) -> float:
        """The shakedown load with the span hinge free to form anywhere."""

        def limit(x: float) -> float:
            spare = 1 - self.dead_load * dead_moment(x) + (1 - x) * self.spare_A
            return spare / (influence_under(x) + (1 - x) * E_A)

        return float(minimize_scalar(limit, bounds=(0.3, 0.9), method="bounded").fun)

    def mechanism_load(self, x: ArrayLike) -> Any:
        """The load at x that makes a mechanism, with hinges at A and under the load."""
        x = checks.numbers("x", x, 0, 1)
        return (2 - x) / (x * (1 - x)) - self.dead_load / 2

    @property
    def collapse_load(self) -> float:
        """The lowest mechanism: the load passes every section, so it finds this one."""
        return float(self.mechanism_load(X_COLLAPSE))

    @property
    def eq6_load(self) -> float:
        """What the paper calls W*: the mechanism with its hinge at X_A."""
        return float(self.mechanism_load(X_A))

    def regime(self, load: float) -> str:
        """What a constant load does when it crosses again and again."""
        limits = (self.elastic_limit, self.shakedown_load, self.collapse_load)
        above = sum(checks.non_negative("load", load) > limit for limit in limits)
        return ("elastic", "shakedown", "growing rotation", "collapse")[above]

    def moment(self, x: ArrayLike, load: float, position: float, residual: float = 0) -> Any:
        """The bending moment at x, with `load` at `position`."""
        x, load = checks.numbers("x", x, 0, 1, closed=True), checks.non_negative("load", load)
        at_A = load * influence_A(position) + checks.number("residual", residual)
        simply_supported = load * np.minimum(x * (1 - position), position * (1 - x))
        return simply_supported + at_A * (1 - x) + self.dead_load * dead_moment(x)

    def cross(self, load: ArrayLike, residual: ArrayLike) -> tuple[Any, Any, Any]:
        """Eqs. 13 to 15 for one pass: the rotations at A and at C, and the new residual moment."""
        load, residual = checks.numbers("load", load), checks.numbers("residual", residual)
        at_A = np.maximum(E_A * load - self.spare_A - residual, 0)
        at_C = np.maximum(E_C * load + LEVER * (residual + at_A) - self.spare_C, 0) / LEVER**2
        return at_A / STIFFNESS, at_C / STIFFNESS, residual + at_A - LEVER * at_C

    def span_hinge(self, position: ArrayLike) -> Any:
        """Where the span would yield: under the load, or ahead of it if the dead load is heavy.

        Ahead of the load the moment is a parabola. It can touch M_p only at √(2/w) from the prop.
        """
        position = checks.numbers("position", position, 0, 1, closed=True)
        return np.maximum(position, 1 - math.sqrt(2 / max(self.dead_load, 2)))

    def travel(self, load: float, residual: float = 0, steps: int = 200) -> Travel:
        """One pass in small steps, from A to B, with the span's hinge free to move."""
        load, residual = checks.non_negative("load", load), checks.number("residual", residual)
        x = np.linspace(0, 1, checks.whole("steps", steps, 2, 100_000), endpoint=False)
        # The residual moment is pushed along by two stops: A's yield, and the span's.
        floor = -self.spare_A - load * influence_A(x)
        hinge = self.span_hinge(x)
        ceiling = (1 - self.dead_load * dead_moment(hinge)) / (1 - hinge)
        ceiling -= load * (x + influence_A(x))  # the load's moment there, over 1 - hinge
        path = [residual]
        for low, high in zip(floor.tolist(), ceiling.tolist(), strict=True):
            if low > high:
                break
            path.append(min(max(path[-1], low), high))
        change, x = np.diff(path) / STIFFNESS, x[: len(path) - 1]
        at_A, in_span = np.maximum(change, 0), np.maximum(-change, 0) / (1 - hinge[: x.size])
        return Travel(x, np.array(path[1:]), at_A.cumsum(), in_span.cumsum(), x.size < steps)
