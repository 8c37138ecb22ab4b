"""Lesson 3: Fujino's design by an index, and the closure's design by first passage."""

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
