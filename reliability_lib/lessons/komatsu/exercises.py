"""Lesson 4's exercises. The questions, hints and solutions are in the notebook."""

import math

import numpy as np
from scipy.special import ndtri

from ... import komatsu
from ...distributions import distribution
from ...first_order import form
from ...komatsu import Stock
from ...teaching.exercise import Feedback, Numeric, Prediction, Task


def _less_safe() -> str:
    bridges = Stock.across([0.2, 0.8], 0.1)
    return ("long", "short")[int(bridges.indices(bridges.design(1.7, 1, 1)).argmin())]


span = Prediction(
    _less_safe,
    {
        "short": "One factor gives the least protection where the uncertain load dominates.",
        "long": "Its load is mostly its own weight, which is known well.",
        "same": "Their factors are the same. Is the scatter of their loads?",
    },
)

nkb_index = Numeric(
    lambda: -ndtri(1e-6),
    "Brittle failure moves the target one power of ten beyond ductile failure without reserve.",
    {
        "Wrong tail: β is −Φ⁻¹(P_f), and is positive.": lambda: ndtri(1e-6),
        "That is for ductile failure without reserve. Buckling is type III.": lambda: -ndtri(1e-5),
        "That is for very serious consequences.": lambda: -ndtri(1e-7),
        "That is −log10 P_f, which is not β.": lambda: -math.log10(1e-6),
    },
    tolerance=0.005,
)

_SNOW = distribution("gumbel_max", 100, 0.25)
stand_in = Numeric(
    lambda: komatsu.equivalent_normal(_SNOW, 200)[1],
    "It is over twice the true σ: a normal must be that wide to imitate this tail.",
    {
        "That is the load's own σ. Eq. 10 gives another at each point.": _SNOW.std,
        "That is the equivalent mean. The question asks for σ'.": lambda: komatsu.equivalent_normal(
            _SNOW, 200
        )[0],
        "You gave σ where the COV, σ/mean, belongs.": lambda: komatsu.equivalent_normal(
            distribution("gumbel_max", 100, 25), 200
        )[1],
    },
)


def _load_factor(nominal: float, sign: int = 1) -> float:
    return (50 + sign * 0.7 * 3.8 * 10) / nominal


load_factor = Numeric(
    lambda: _load_factor(distribution("normal", 50, 0.2).isf(0.05)),
    "Most of the margin is already inside the nominal value.",
    {
        "You divided by the mean. The nominal load is a fractile.": lambda: _load_factor(50),
        "Wrong tail: a nominal load is exceeded 5 % of the time.": lambda: _load_factor(
            distribution("normal", 50, 0.2).ppf(0.05)
        ),
        "That is upside down. For a load it is design over nominal.": lambda: (
            1 / _load_factor(distribution("normal", 50, 0.2).isf(0.05))
        ),
        "α is positive for a load: its design value is above its mean.": lambda: _load_factor(
            distribution("normal", 50, 0.2).isf(0.05), -1
        ),
    },
)


def _beam_index(family: str = "gumbel_max", v_z: float = 0.04) -> float:
    variables = {
        "fy": distribution("lognormal", 300, 24 / 300),
        "z": distribution("normal", 1, v_z),
        "g": distribution("normal", 80, 8 / 80),
        "q": distribution(family, 70, 21 / 70),
    }
    return form(lambda fy, z, g, q: fy * z - g - q, variables).beta


own_limit_state = Numeric(
    _beam_index,
    "Look at the result's alpha: the live load accounts for most of the risk.",
    {
        "The sign of g is reversed: failure is g < 0.": lambda: -_beam_index(),
        "You took the live load as normal. Its Gumbel tail matters.": lambda: _beam_index("normal"),
        "Wrong tail: a load needs gumbel_max.": lambda: _beam_index("gumbel_min"),
        "You left out the scatter of z.": lambda: _beam_index(v_z=1e-6),
    },
    tolerance=0.004,
)


def _review_code(gamma_m: float, gamma_G: float, gamma_Q: float) -> Feedback:
    members = Stock.across(np.linspace(0.2, 0.8, 13), 0.15, v_Q=0.2)
    indices = members.indices(members.design(gamma_m, gamma_G, gamma_Q))
    found = f"β runs from {indices[0]:.2f} at a share of 0.2 to {indices[-1]:.2f} at 0.8."
    if np.abs(indices - 3.8).max() <= 0.25:
        return Feedback(True, f"{found} Only the products γ_m·γ_G and γ_m·γ_Q matter.")
    if abs(indices[0] - indices[-1]) > 0.25:
        return Feedback(
            False, f"{found} {'Raise' if indices[0] > indices[-1] else 'Lower'} γ_Q against γ_G."
        )
    return Feedback(
        False, f"{found} That is level; now {'lower' if indices.mean() > 3.8 else 'raise'} γ_m."
    )


write_a_code = Task(("gamma_m", "gamma_G", "gamma_Q"), _review_code)
