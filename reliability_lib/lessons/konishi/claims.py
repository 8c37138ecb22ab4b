"""Konishi and Shinozuka's constants, derived from the beam, and their other claims."""

import math

import numpy as np
from scipy.stats import gamma

from ... import konishi
from ...beam import E_A, E_C, LEVER, STIFFNESS, X_A, X_C, X_DEAD, Beam, dead_moment
from ...distributions import distribution


def constants() -> dict[str, float]:
    return {
        "5-x-A": X_A,
        "5-E-A": E_A,
        "5-x-C": X_C,
        "5-E-C": E_C,
        "5-dead-A": -dead_moment(0),
        "5-x-dead": X_DEAD,
        "5-dead-span": dead_moment(X_DEAD),
        "5-lever": LEVER,
        "5-eq6-span": 1 / (X_A * (1 - X_A)),
        "5-eq6-dead": dead_moment(X_A) + 0.0,
        "5-eq6-A": 1 / X_A,
        "5-eq7": 1 / E_A,
        "5-eq8-slope": E_C + LEVER * E_A,
        "5-eq8": 1 / (E_C + LEVER * E_A),
        "5-eq12-spare": 1 / LEVER,
        "5-eq12-load": E_C / LEVER,
        "5-eq17": 1 / LEVER**2,
    }


def _statements() -> dict[str, float]:
    bare, loaded = Beam(0), Beam(2)
    load = (bare.shakedown_load + bare.collapse_load) / 2
    residual = bare.cross(load, 0)[2]
    turn_A, turn_C, again = bare.cross(load, residual)
    settled = bare.cross(5.4, 0)[2]
    # Eq. 3 by the unit-load method: a hinge rotation over the flexibility ∫(1 - x)² dx.
    flexibility = np.polynomial.Polynomial([1, -2, 1]).integ()(1)
    return {
        "5-eq3": 1 / flexibility / 2,
        "5-collapse": bare.collapse_load,
        "5-shakedown-0": bare.shakedown_load / bare.melan_load(),
        "5-shakedown-2": loaded.shakedown_load / loaded.melan_load(),
        "5-settles": sum(bare.cross(5.4, settled)[:2]),
        "5-steady-residual": again / residual,
        "5-eq10": (STIFFNESS * turn_A - (E_A * load - bare.spare_A)) / residual,
        "5-limit": 1 / flexibility,
        "5-eq11": STIFFNESS
        * turn_C
        * LEVER**2
        / (E_C * load - bare.spare_C + LEVER * STIFFNESS * turn_A + LEVER * residual),
    }


def _probabilities() -> dict[str, float]:
    """The powers in eq. 31's normal terms, and section 6's np', on an illustrative load."""
    beam = Beam(2)
    K = konishi.increment(beam, distribution("lognormal", 3.8, 0.05), "C")
    one, hundred = gamma.std([1, 100], scale=K.mean)  # eq. 29's sums of 1 term and of 100
    light = distribution("lognormal", 3.6, 0.05)
    exact = konishi.failure_modes(beam, light, 1000, 1).collapse
    return {
        "5-eq31": math.log(hundred / one, 100),
        "5-np": 1000 * light.sf(beam.collapse_load) / exact,
    }


def recompute() -> dict[str, float]:
    return constants() | _statements() | _probabilities()
