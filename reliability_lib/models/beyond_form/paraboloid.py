"""A failure surface whose probability is known: u₁ = β + κu₂²/2, in standard normal space."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from ... import checks
from ...arrays import Array

_ACROSS = np.linspace(-10, 10, 801)  # the values of u₂ that are summed over


def probability(beta: float, curvature: ArrayLike) -> Array:
    """Find the exact probability of failure beyond a parabola in standard normal space.

    Failure is `u₁ > β + κ·u₂²/2`, for two independent standard normal variables. The function takes
    each u₂, finds the chance that u₁ is beyond the surface, and adds up.

    Parameters
    ----------
    beta : float
        The distance β from the origin to the tip of the parabola, from 0 to 8.
    curvature : array_like
        The curvature κ at the tip, from −2 to 2. A negative one bends the surface towards the
        origin.

    Returns
    -------
    float or ndarray
        The probability of failure for each curvature.

    Raises
    ------
    ValueError
        If an argument is out of its range.

    Examples
    --------
    A flat surface gives FORM's Φ(−β). For a curved one, Breitung's formula comes close.

    >>> from scipy.special import ndtr
    >>> from reliability_lib.models.beyond_form import paraboloid
    >>> flat, curved = paraboloid.probability(2.5, [0, 0.4])
    >>> print(f"{flat:.5f}, {ndtr(-2.5):.5f}")
    0.00621, 0.00621
    >>> print(f"{curved:.4f}, {ndtr(-2.5) / (1 + 2.5 * 0.4) ** 0.5:.4f}")
    0.0042, 0.0044
    """
    beta = checks.number("beta", beta, 0, 8, closed=True)
    kappa = checks.numbers("curvature", curvature, -2, 2, closed=True)[..., None]
    beyond = ndtr(-beta - kappa * _ACROSS**2 / 2)
    return np.average(beyond, axis=-1, weights=np.exp(-(_ACROSS**2) / 2))
