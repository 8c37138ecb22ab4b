"""Konishi and Shinozuka's constants, derived from the beam, and their other claims."""

import math

import numpy as np
from scipy import stats
from scipy.integrate import quad

from ...course import ledger
from ...models import konishi
from ...models.konishi import bar_chain
from ...models.konishi.beam import (
    E_A,
    E_C,
    K_C_SLOPE,
    LEVER,
    STIFFNESS,
    X_A,
    X_C,
    X_DEAD,
    Beam,
    dead_moment,
)
from ...teaching.style import sci
from .inputs import CAPACITY, EXAMPLE, PASSES


def constants() -> dict[str, float]:
    """Return the constants that the paper prints, as the beam's statics give them, by claim id."""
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


def _mechanics() -> dict[str, float]:
    """The claims on the limit loads and on repeated passes, most of them put to a second model."""
    bare, loaded = Beam(0), Beam(2)
    # One load is halfway from the elastic limit to shakedown, the other halfway on to collapse.
    light, heavy = np.convolve(
        (bare.elastic_limit, bare.shakedown_load, bare.collapse_load), (0.5, 0.5), "valid"
    )
    kinks = bar_chain.cross(0, [[light, light], [heavy, heavy]])
    # The residual moments at A after the first and the second pass of the heavy load.
    first, second = -STIFFNESS * kinks.turns[1].cumsum(axis=0) @ (1 - kinks.x)
    # By the unit-load method, a rotation at A leaves the moment θ / ∫(1 - x)² dx there (eq. 3).
    flexibility = np.polynomial.Polynomial([1, -2, 1]).integ()(1)
    by_eq11 = STIFFNESS * bare.cross(heavy, first)[1]
    return {
        "5-eq3": 1 / flexibility / 2,
        "5-limit": 1 / flexibility,
        "5-collapse": bare.collapse_load,
        "5-shakedown-0": bare.shakedown_load / bare.melan_load(),
        "5-shakedown-2": loaded.shakedown_load / loaded.melan_load(),
        "5-settles": abs(kinks.turns[0, 1]).sum(),
        "5-steady-residual": second / first,
        "5-eq10": STIFFNESS * (kinks.at_A[1, 1] - kinks.at_A[1, 0]) / first,
        "5-eq11": K_C_SLOPE * (heavy - bare.shakedown_load) / by_eq11,
    }


def _growth_at_A() -> float:
    """The power of n with which the simulated mean rotation at A grows over n passes.

    The loads stay below the shakedown limit. The paper's mean residual moment makes the power 1.
    """
    beam = Beam(0)
    load = stats.uniform(beam.elastic_limit, beam.shakedown_load - beam.elastic_limit)
    few, many = (konishi.simulate(beam, load, n, 100).rotation_A.mean() for n in (10**4, 10**6))
    return round(math.log(many / few, 100), 3) + 0.0  # the digits that 100 beams can give


def _eq32_over_eq28(n: int = 20, q: float = 0.1, M: float = 3) -> float:
    """The chance that a sum of steps exceeds M by the binomial sum, over that by Fourier inversion.

    Each of n passes adds an exponential step of mean 1 with probability q. The first route is the
    paper's eq. 32, and the second inverts its characteristic function, eq. 28, numerically.
    """

    def transform(t: float) -> float:
        """The real part of the sum's characteristic function, less its lump at 0, over t."""
        return (((1 - q + q / (1 - 1j * t)) ** n).real - (1 - q) ** n) / t

    near = quad(lambda t: transform(t) * math.sin(M * t), 0, 1)[0]
    far = quad(transform, 1, math.inf, weight="sin", wvar=M)[0]
    inverse = 1 - (1 - q) ** n - 2 / math.pi * (near + far)
    K = konishi.Increment(q, 1, 1)
    return konishi.rotation_probability(K, n, M / STIFFNESS, "gamma") / inverse


def _probabilities() -> dict[str, float]:
    (beam, load), n = EXAMPLE, PASSES // 10
    one, hundred = stats.gamma.std([1, 100])  # of sums of 1 and of 100 exponential steps (eq. 29)
    collapse = konishi.failure_modes(beam, load, n, CAPACITY).collapse
    return {
        "5-eq19": _growth_at_A(),
        "5-eq31": math.log(hundred / one, 100),
        "5-eq32": _eq32_over_eq28(),
        "5-np": n * load.sf(beam.collapse_load) / collapse,
    }


def recompute() -> dict[str, float]:
    """Return our value for each claim, by its id in the ledger."""
    return constants() | _mechanics() | _probabilities()


def effects() -> dict[str, str]:
    """Return a sentence for each fault that changes an answer, by claim id, saying by how much.

    Each fault is tried alone, with exact terms, on the lesson's illustrative beam and load.
    """

    def modes(**fault: bool) -> konishi.Modes:
        return konishi.failure_modes(*EXAMPLE, PASSES, CAPACITY, "exact", konishi.Reading(**fault))

    right, at_A = modes(), konishi.increment(*EXAMPLE, "A")
    too_high = ledger.published("5-collapse") / Beam(0).collapse_load - 1
    simulated = konishi.simulate(*EXAMPLE, PASSES, 1000).rotation_A.mean()
    overstated = float(f"{PASSES * at_A.q * at_A.mean / STIFFNESS / simulated:.1g}")

    def rotation(**fault: bool) -> str:
        return (
            f"On our example, the chance of failing by rotation comes out as "
            f"{sci(modes(**fault).rotation)}, not {sci(right.rotation)}."
        )

    return {
        "5-collapse": f"The collapse load is {100 * too_high:.0f} % too high with no dead load: "
        f"unsafe. On our example, the chance of collapse comes out as "
        f"{sci(modes(eq6_collapse=True).collapse)}, not {sci(right.collapse)}.",
        "5-eq19": "The mean residual lets the fixed end turn for ever, under loads that it would "
        f"shake down to. On our example, its mean rotation is about {overstated:,.0f} times "
        "too large.",
        "5-eq17": f"Every rotation at C is ten times too large. {rotation(tenfold=True)}",
        "5-limit": f"A hinge breaks at two thirds of its capacity. {rotation(short_limit=True)}",
    }
