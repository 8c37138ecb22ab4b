"""A failure surface whose probability is known: u₁ = β + κu₂²/2, in standard normal space."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from ... import checks
from ...arrays import Array

_ACROSS = np.linspace(-10, 10, 801)


def probability(beta: float, curvature: ArrayLike) -> Array:
    """Take each u₂, find the chance that u₁ is beyond the surface, and add up."""
    beta = checks.number("beta", beta, 0, 8, closed=True)
    kappa = checks.numbers("curvature", curvature, -2, 2, closed=True)[..., None]
    beyond = ndtr(-beta - kappa * _ACROSS**2 / 2)
    return np.average(beyond, axis=-1, weights=np.exp(-(_ACROSS**2) / 2))
