"""Lesson 3: two ways to design a structure of uncertain strength against random vibration.

- `discussion`: Fujino's design by the reliability index β. Its names are exported here.
- `first_passage`: design by the probability that the stress ever exceeds the strength, as in
  Komatsu and Nakayama's reply, and simulated oscillators to test it.

Equations marked D are from Fujino's discussion. Those marked A or a are from the reply, which is
called the closure.
"""

from .discussion import (
    BOUND,
    DELTAS,
    FAMILIES,
    Design,
    a2_root,
    best_pair,
    chi_square_bound,
    crossing_rate,
    crossings,
    design_for_beta,
    design_with_pair,
    level_at,
    strength_at,
    within_reach,
)

__all__ = [
    "BOUND",
    "DELTAS",
    "Design",
    "FAMILIES",
    "a2_root",
    "best_pair",
    "chi_square_bound",
    "crossing_rate",
    "crossings",
    "design_for_beta",
    "design_with_pair",
    "level_at",
    "strength_at",
    "within_reach",
]
