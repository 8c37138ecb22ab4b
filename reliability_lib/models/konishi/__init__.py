"""Lesson 5: Konishi and Shinozuka's propped cantilever under repeated random loads.

- `beam`: the mechanics, with the units, the limit loads and what one pass of a load does.
- `probabilities`: the chances of failing by rotation and by collapse, and a simulation. Its names
  are exported here. `rotation_probability` sums over the number of plastic passes (eq. 32).
- `rotation_sum`: the exact chance that the rotations of r plastic passes add up to over a limit.
- `either_hinge`: the exact chance of breaking a hinge, where the fixed end may break first.
- `bar_chain`: a second model of the beam, in which a hinge can form anywhere.

Equation numbers are those of the paper.
"""

from .probabilities import (
    AS_PRINTED,
    CORRECTED,
    MOST_PASSES,
    SLIPS_FIXED,
    TERMS,
    Fleet,
    Increment,
    Modes,
    Reading,
    failure_modes,
    increment,
    mean_residual,
    rotation_probability,
    simulate,
    spreading_increment,
)

__all__ = [
    "AS_PRINTED",
    "CORRECTED",
    "Fleet",
    "Increment",
    "MOST_PASSES",
    "Modes",
    "Reading",
    "SLIPS_FIXED",
    "TERMS",
    "failure_modes",
    "increment",
    "mean_residual",
    "rotation_probability",
    "simulate",
    "spreading_increment",
]
