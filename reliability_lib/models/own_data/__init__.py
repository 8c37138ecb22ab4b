"""Lesson 6: the safety factor that a user's own samples call for."""

from .study import (
    FEWEST,
    REFERENCE,
    Design,
    LifetimeMaximum,
    Sample,
    Study,
    families,
    fractile_interval,
    is_logarithmic,
    reduced_variate,
    refits,
    straightness,
)

__all__ = [
    "Design",
    "FEWEST",
    "LifetimeMaximum",
    "REFERENCE",
    "Sample",
    "Study",
    "families",
    "fractile_interval",
    "is_logarithmic",
    "reduced_variate",
    "refits",
    "straightness",
]
