"""The design situations on which the Eurocodes' load factors were studied, and their indices.

    g = z·Θ_R·R − Θ_E·[(1 − a_Q)(a_G·G + (1 − a_G)·P) + a_Q·Θ_Q·Q]

R and each model uncertainty Θ are lognormal, G and P normal, and Q the Gumbel maximum of 50 years.
All are independent, and R, G, P, Q and Θ_E have a mean of 1. The code chooses the size z.
The numbers are in `data/`; `sweep` has the iteration, and `calibration` the choice of factors.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtr

from ... import checks
from ...arrays import Array
from ...probability.distributions import Distribution, distribution
from .batch_form import Margins, Sweep

LIFE = 50  # years: the period that Q is the maximum of
VARIABLES = ("theta_R", "R", "theta_E", "G", "P", "theta_Q", "Q")
Factor = float | Mapping[str, float]


@dataclass(frozen=True)
class Mode:
    """A material and a way to fail. `bias` and `v_model` are the mean and the COV of Θ_R."""

    name: str
    weight: float
    bias: float
    v_model: float
    v_R: float
    r_k: float
    gamma_M: float
    v_G: float
    g_k: float

    def __post_init__(self) -> None:
        for name in ("weight", "bias", "v_model", "v_R", "r_k", "gamma_M", "v_G", "g_k"):
            checks.positive(name, getattr(self, name))


@dataclass(frozen=True)
class Load:
    """`bias` and `v_model` describe Θ_Q. Q is drawn afresh every `interval` years."""

    name: str
    weight: float
    bias: float
    v_model: float
    v_Q: float
    q_k: float
    interval: float

    def __post_init__(self) -> None:
        for name in ("weight", "bias", "v_model", "v_Q", "q_k", "interval"):
            checks.positive(name, getattr(self, name))


@dataclass(frozen=True)
class Situation:
    """`a_Q` is the variable load's share, and `a_G` the self-weight's share of the rest."""

    mode: Mode
    load: Load
    a_Q: float
    a_G: float
    v_E: float
    v_P: float

    def __post_init__(self) -> None:
        for name in ("a_Q", "a_G"):
            checks.number(name, getattr(self, name), 0, 1, closed=True)
        for name in ("v_E", "v_P"):
            checks.positive(name, getattr(self, name))

    def variables(self) -> dict[str, Distribution]:
        """The seven variables, as `form` takes them."""
        mode, load = self.mode, self.load
        return {
            "theta_R": distribution("lognormal", mode.bias, mode.v_model),
            "R": distribution("lognormal", 1, mode.v_R),
            "theta_E": distribution("lognormal", 1, self.v_E),
            "G": distribution("normal", 1, mode.v_G),
            "P": distribution("normal", 1, self.v_P),
            "theta_Q": distribution("lognormal", load.bias, load.v_model),
            "Q": distribution("gumbel_max", 1, load.v_Q),
        }


def _each(name: str, factor: Factor, owners: Sequence[str], codes: Array) -> Array:
    """A factor for every situation, from one for all or from one for each of `owners`."""
    if not isinstance(factor, Mapping):
        return np.full(codes.size, checks.positive(name, factor))
    return np.array([checks.positive(f"{name} of {x}", factor.get(x)) for x in owners])[codes]


class Situations:
    """Design situations side by side: each array has one entry for each.

    `modes` and `loads` are the names, and `mode` and `load` give each situation's place in them.
    A weight is the mode's times the load's, scaled so that all add up to 1. `location` and `scale`
    hold those of each variable, or of its logarithm, under the variable's name.
    """

    def __init__(self, members: Sequence[Situation]) -> None:
        if not members:
            raise ValueError("members must hold at least one Situation")
        self.members = members = tuple(members)
        self.modes = tuple(dict.fromkeys(m.mode.name for m in members))
        self.loads = tuple(dict.fromkeys(m.load.name for m in members))
        self.mode = np.array([self.modes.index(m.mode.name) for m in members])
        self.load = np.array([self.loads.index(m.load.name) for m in members])
        weights = np.array([m.mode.weight * m.load.weight for m in members])
        self.weights = weights / weights.sum()
        self.a_Q, self.a_G, self.r_k, self.gamma_M, self.g_k, self.q_k, self.interval = np.array(
            [
                (m.a_Q, m.a_G, m.mode.r_k, m.mode.gamma_M, m.mode.g_k, m.load.q_k, m.load.interval)
                for m in members
            ]
        ).T
        laws = np.array([[(x.location, x.scale) for x in m.variables().values()] for m in members])
        self.location, self.scale = (dict(zip(VARIABLES, x, strict=True)) for x in laws.T)

    def __len__(self) -> int:
        return len(self.members)

    def design(self, gamma_G: float, gamma_Q: Factor, gamma_M: Factor | None = None) -> Array:
        """The size z that just passes the code's check. `gamma_Q` may be a dict by load, and
        `gamma_M` one by mode; left out, each mode keeps its own."""
        permanent = checks.positive("gamma_G", gamma_G) * (self.a_G * self.g_k + 1 - self.a_G)
        variable = _each("gamma_Q", gamma_Q, self.loads, self.load) * self.q_k
        material = self.gamma_M
        if gamma_M is not None:
            material = _each("gamma_M", gamma_M, self.modes, self.mode)
        return material / self.r_k * ((1 - self.a_Q) * permanent + self.a_Q * variable)

    def _values(self, name: str, values: ArrayLike, low: float = -math.inf) -> Array:
        array = checks.numbers(name, values, low)
        if array.shape != (len(self),):
            raise ValueError(
                f"{name} must have one value for each of the {len(self)} situations; "
                f"its shape is {array.shape}"
            )
        return array

    def analyse(self, z: ArrayLike, years: float = LIFE) -> Sweep:
        """FORM for every situation, of size `z`. A period shorter than a load's interval still
        meets one whole value of that load."""
        at, spread = self.location, self.scale
        periods = np.maximum(checks.positive("years", years), self.interval) / LIFE
        margin = np.log(self._values("z", z, 0)) + at["theta_R"] + at["R"] - at["theta_E"]
        permanent = np.array([self.a_G * spread["G"], (1 - self.a_G) * spread["P"]])
        return Margins(
            margin,
            np.array([-spread["theta_R"], -spread["R"], spread["theta_E"]]),
            1 - self.a_Q,
            (1 - self.a_Q) * permanent,
            self.a_Q * np.exp(at["theta_Q"]),
            spread["theta_Q"],
            at["Q"] + spread["Q"] * np.log(periods),
            spread["Q"],
        ).solve()

    def indices(self, z: ArrayLike) -> Array:
        """β of every situation over 50 years, by FORM."""
        return self.analyse(z).beta

    def objective(self, indices: ArrayLike, beta: float) -> float:
        """The study's measure: the weighted mean of the squared miss of the target `beta`."""
        misses = self._values("indices", indices) - checks.number("beta", beta)
        return float(self.weights @ misses**2)

    def mean_probability(self, indices: ArrayLike) -> float:
        """The left side of Komatsu's eq. 15."""
        return float(self.weights @ ndtr(-self._values("indices", indices)))

    def scatter(self, indices: ArrayLike, beta: float) -> float:
        """Komatsu's eq. 16, about the probability Φ(-beta), with logarithms to base 10."""
        gaps = log_ndtr(-self._values("indices", indices)) - log_ndtr(-checks.number("beta", beta))
        return float(self.weights @ (gaps / math.log(10)) ** 2)

    def by_mode_and_load(self, values: ArrayLike) -> Array:
        """The mean of `values`, with a row for each mode and a column for each load."""
        cell, shape = self.mode * len(self.loads) + self.load, (len(self.modes), len(self.loads))
        counts = np.bincount(cell, minlength=math.prod(shape))
        if not counts.all():
            raise ValueError("every mode must occur under every load")
        return (np.bincount(cell, self._values("values", values)) / counts).reshape(shape)
