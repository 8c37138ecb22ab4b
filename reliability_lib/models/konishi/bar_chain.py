"""A second model of Konishi's beam, which uses none of the paper's equations.

The beam is a chain of short rigid bars, joined by springs that yield at ±M_p, so a hinge can form
anywhere. The moments come from the stiffness method. The units are those of `beam`.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ... import checks
from ...arrays import Array

_ROUNDING = 1e-6  # a moment that passes M_p by less than this is not taken for a second hinge


@lru_cache(maxsize=4)
def _responses(bars: int) -> tuple[Array, Array]:
    """Return the elastic moments from a unit load, and those from a unit plastic rotation.

    In each matrix, row j holds the moments at all the joints when the cause is at joint j.
    """
    # Joint 0 is the fixed end. The prop is a free pin, so it is no joint. Each column of `kinks`
    # holds the angles at all the joints when one joint of the span deflects by a unit.
    kinks = bars * (2 * np.eye(bars) - np.eye(bars, k=1) - np.eye(bars, k=-1))[:, 1:]
    # A spring's stiffness is EI over the length that it stands for: a bar, or half a bar at A.
    springs = np.append(2 * bars, np.full(bars - 1, bars))
    bending = springs[:, None] * kinks
    # These are the deflections from unit kinks, and by reciprocity the moments from unit loads.
    deflections = np.linalg.solve(kinks.T @ bending, bending.T)
    return np.vstack([np.zeros(bars), deflections]), bending @ deflections - np.diag(springs)


@dataclass(frozen=True)
class Kinks:
    """The plastic rotations that each pass adds to a chain of bars, from `bar_chain.cross`.

    Attributes
    ----------
    x : ndarray, shape (bars,)
        The positions of the joints, over the span. The first is the fixed end.
    turns : ndarray, shape (..., passes, bars)
        The rotation that each pass adds at each joint, in M_p·l/EI. Sagging is positive.

    Examples
    --------
    Above the shakedown limit, the span's hinge travels with the load and turns many joints.

    >>> from reliability_lib.models.konishi import bar_chain
    >>> kinks = bar_chain.cross(0, [5.7])
    >>> turned = kinks.x[kinks.turns[0] > 1e-9]
    >>> print(f"{kinks.in_span[0]:.2f} in all, from x = {turned[0]:.2f} to {turned[-1]:.2f}")
    0.06 in all, from x = 0.56 to 0.63
    """

    x: Array
    turns: Array

    @property
    def at_A(self) -> Array:
        """The rotation that each pass adds at the fixed end, with hogging positive."""
        return -self.turns[..., 0]

    @property
    def in_span(self) -> Array:
        """The rotation that each pass adds at all the other joints together."""
        return self.turns[..., 1:].sum(axis=-1)


def cross(dead_load: float, loads: ArrayLike, *, from_B: bool = False, bars: int = 200) -> Kinks:
    """Send loads one after another over a new propped cantilever that can yield anywhere.

    The beam is a chain of rigid bars, fixed at A and propped at B. Each joint is a spring that
    yields at the plastic moment M_p, and a load moves one joint at a time. A hinge that travels
    with the load is half a bar late, so the error in its rotation is in proportion to a bar's
    length: about 0.5 % with 200 bars.

    Parameters
    ----------
    dead_load : float
        The uniform load w on the span l, as wl²/M_p, from 0 to 8.
    loads : array_like, shape (..., passes)
        The moving loads in their order, in M_p/l, each at least 0. Each row crosses its own beam.
    from_B : bool, optional
        Whether the loads start at the prop. By default they start at the fixed end.
    bars : int, optional
        The number of bars, from 2 to 1000.

    Returns
    -------
    Kinks
        The plastic rotation that each pass adds at each joint.

    Raises
    ------
    ValueError
        If an argument is outside its range, if there are no loads, or if one collapses the beam.

    Examples
    --------
    A load of 5.4 turns the fixed end once, as far as the paper's equations say, and never again.

    >>> from reliability_lib.models.konishi import bar_chain
    >>> from reliability_lib.models.konishi.beam import Beam
    >>> first, second = bar_chain.cross(0, [5.4, 5.4]).at_A
    >>> print(f"{first:.4f} = {Beam(0).cross(5.4, 0)[0]:.4f}, then {abs(second):.4f}")
    0.0131 = 0.0131, then 0.0000
    """
    dead_load = checks.number("dead_load", dead_load, 0, 8, closed=True)
    loads = np.atleast_1d(checks.numbers("loads", loads, 0, closed=True))
    if not loads.size:
        raise ValueError("loads must hold at least one load")
    from_load, from_kink = _responses(bars := checks.whole("bars", bars, 2, 1000))
    rows = loads.reshape(-1, loads.shape[-1])
    turns, beams = np.zeros((*rows.shape, bars)), np.arange(len(rows))
    # Each beam's moments without the moving load: the dead load's, and later the residual ones too.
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
            if (fallen := abs(unloaded + live).max(axis=1) > 1 + _ROUNDING).any():
                raise ValueError(
                    f"a load of {weights[fallen].min():g} collapses the beam: "
                    "loads must be below the collapse load"
                )
    return Kinks(np.arange(bars) / bars, turns.reshape(*loads.shape, bars))
