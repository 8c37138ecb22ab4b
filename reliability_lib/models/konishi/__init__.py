"""Lesson 5: a propped cantilever under repeated random loads."""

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
