"""A second model of Konishi's beam, which uses none of the paper's equations.

The beam is a chain of short rigid bars. Each joint is a spring that yields at ±M_p, so a hinge
can form anywhere. The load moves a joint at a time, and the moments come from the stiffness
method. The units are those of `beam`. A travelling hinge is half a bar late, so its rotation is
out in proportion to a bar's length: by about 0.5 % with 200 bars.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ... import checks
from ...arrays import Array


@lru_cache(maxsize=4)
def _responses(bars: int) -> tuple[Array, Array]:
    """Row j: the moments at all joints from a unit load at joint j, and from a unit kink there."""
    # Joint 0 is the fixed end. The prop is a free pin, so it is no joint.
    kinks = bars * (2 * np.eye(bars) - np.eye(bars, k=1) - np.eye(bars, k=-1))[:, 1:]
    springs = np.append(
        2 * bars, np.full(bars - 1, bars)
    )  # EI over the length that each stands for
    bending = springs[:, None] * kinks
    deflections = np.linalg.solve(kinks.T @ bending, bending.T)
    return np.vstack([np.zeros(bars), deflections]), bending @ deflections - np.diag(springs)


@dataclass(frozen=True)
class Kinks:
    """The plastic rotation that each pass adds: `turns[..., pass, joint]`, with joints at `x`."""

    x: Array
    turns: Array

    @property
    def at_A(self) -> Array:
        return -self.turns[..., 0]

    @property
    def in_span(self) -> Array:
        """The rotations of all the other joints, added up."""
        return self.turns[..., 1:].sum(axis=-1)


def cross(dead_load: float, loads: ArrayLike, *, from_B: bool = False, bars: int = 200) -> Kinks:
    """Send `loads` in turn over a new beam. Rows of loads go over a beam each."""
    dead_load = checks.number("dead_load", dead_load, 0, 8, closed=True)
    loads = np.atleast_1d(checks.numbers("loads", loads, 0, closed=True))
    if not loads.size:
        raise ValueError("loads must hold at least one load")
    from_load, from_kink = _responses(bars := checks.whole("bars", bars, 2, 1000))
    rows = loads.reshape(-1, loads.shape[-1])
    turns, beams = np.zeros((*rows.shape, bars)), np.arange(len(rows))
    unloaded = np.tile(dead_load / bars * from_load.sum(axis=0), (len(rows), 1))
    stiffness = -np.diag(from_kink)
    for number, weights in enumerate(rows.T):
        for position in range(bars)[:: -1 if from_B else 1]:
            live = weights[:, None] * from_load[position]
            excess = (moments := unloaded + live) - np.clip(moments, -1, 1)
            if not excess.any():
                continue
            # The joint that releases most energy turns. If that is not enough, a second hinge
            # has formed, and the beam is a mechanism.
            joint = (excess**2 / stiffness).argmax(axis=1)
            turn = excess[beams, joint] / stiffness[joint]
            turns[beams, number, joint] += turn
            unloaded += turn[:, None] * from_kink[joint]
            if (fallen := abs(unloaded + live).max(axis=1) > 1 + 1e-6).any():
                raise ValueError(
                    f"a load of {weights[fallen].min():g} collapses the beam: "
                    "loads must be below the collapse load"
                )
    return Kinks(np.arange(bars) / bars, turns.reshape(*loads.shape, bars))
