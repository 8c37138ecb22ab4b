"""From measured strengths and annual maximum loads to safety factors.

R is the strength and S the load, as in Sugiyama's paper. The member is sized to suit its load,
so the units cancel: each variable is divided by its own mean, and every result is a factor or
a probability. Families are fitted by moments; `predictive` allows for the error of that fit.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri_exp

from ... import checks
from ...arrays import Array
from ...errors import ConvergenceError
from ...methods.form import form
from ...methods.integral import failure_probability, required_scale
from ...probability.distributions import Distribution, distribution
from ..sugiyama import LOADS, PAIRS, STRENGTHS
from . import predictive
from .predictive import Predictive
from .screening import Doubt

FEWEST = 5
REFERENCE = ("LN", "EXT1L")  # our choice, and the tie of lesson 4
_LARGEST_DRAW = 400
_LARGEST_COV = 1000


class Sample:
    """Positive measurements, with Ikeda's statistics. `source` says where they came from.

    `doubts` holds what the screening found, so that it travels with the numbers.
    """

    def __init__(
        self, values: ArrayLike, source: str = "the sample", doubts: tuple[Doubt, ...] = ()
    ) -> None:
        self.values = np.sort(checks.numbers(f"each value of {source}", values, 0), axis=None)
        self.source, self.size, self.doubts = source, self.values.size, doubts
        n = self.size
        if n < FEWEST:
            raise ValueError(f"{source} has too few values: {n}, and a fit needs {FEWEST}")
        self.mean = float(self.values.mean())
        self.relative = self.values / self.mean
        self.cov = float(self.relative.std(ddof=1))
        if self.cov < 1e-9:
            raise ValueError(f"{source} has no scatter to fit: every value is {self.mean:g}")
        cubes = (((self.relative - 1) / self.cov) ** 3).sum()
        self.skewness = float(cubes * n / ((n - 1) * (n - 2)))

    def squared(self) -> "Sample":
        """Wind speeds as pressures, but for a constant that cancels."""
        return Sample(self.values**2, f"{self.source}, squared", self.doubts)

    def fit(self, family: str) -> Distribution:
        """The member of `family` with this COV, and a mean of 1."""
        return distribution(family, 1, self.cov)

    @property
    def positions(self) -> Array:
        """i/(n + 1): the expected probability below the i-th smallest value."""
        return np.arange(1, self.size + 1) / (self.size + 1)


def is_logarithmic(model: Distribution) -> bool:
    """Whether the family's probability paper has a logarithmic axis of values."""
    return model.support()[0] == 0


def _straightened(model: Distribution, x: Any) -> Any:
    return np.log(x) if is_logarithmic(model) else x


def reduced_variate(model: Distribution, probability: ArrayLike) -> Any:
    """The height of `probability` on the paper that makes `model`'s family a straight line."""
    return (_straightened(model, model.ppf(probability)) - model.location) / model.scale


def straightness(sample: Sample, family: str) -> float:
    """The correlation of the points on the family's probability paper: 1 is a straight line."""
    model = sample.fit(family)
    across = _straightened(model, sample.relative)
    return float(np.corrcoef(across, reduced_variate(model, sample.positions))[0, 1])


def refits(model: Distribution, size: int, count: int, seed: Any = 0) -> list[Distribution]:
    """Draw `count` samples of `size` values from `model`, and fit its family to each.

    To bound the cost, at most 400 values are drawn, and the errors of their moments are shrunk
    by √(400/size). A sample whose mean is negative or next to zero has no COV, and is left out.
    """
    size, count = checks.whole("size", size, FEWEST), checks.whole("count", count, 1, 20_000)
    drawn = min(size, _LARGEST_DRAW)
    values, shrink = model.rvs((count, drawn), seed), math.sqrt(drawn / size)
    means = model.mean() + shrink * (values.mean(axis=1) - model.mean())
    deviations = model.std() + shrink * (values.std(axis=1, ddof=1) - model.std())
    moments = zip(means, deviations, strict=True)
    return [distribution(model.family, m, s / m) for m, s in moments if 0 < s < _LARGEST_COV * m]


def fractile_interval(
    sample: Sample, family: str, below: float, seed: int = 0, count: int = 2000
) -> tuple[float, float, float]:
    """The 90 % interval of a fractile, in the sample's units: (low, estimate, high).

    This is the parametric bootstrap-t: the error of each refitted fractile is measured in that
    refit's own scale. It is exact, but for simulation noise, for the normal and the Gumbels.
    For the other families, whose logarithm is used, it is an approximation.
    """
    below, model = checks.probability("below", below), sample.fit(family)
    # Without the logarithm t does not depend on the COV, and a small one keeps the means positive.
    truth = model if is_logarithmic(model) else distribution(family, 1, 0.1)
    z = reduced_variate(model, below)
    fits = refits(truth, sample.size, count, seed)
    t = [(fit.location - truth.location - z * truth.scale) / fit.scale + z for fit in fits]
    late, early = np.quantile(t, [0.95, 0.05])
    ends = model.location + model.scale * (z - np.array([late, 0, early]))
    low, estimate, high = sample.mean * (np.exp(ends) if is_logarithmic(model) else ends)
    return float(low), float(estimate), float(high)


class LifetimeMaximum:
    """The largest of `years` independent annual maxima: its distribution function is Fᴺ."""

    def __init__(self, annual: Distribution, years: int) -> None:
        self.annual, self.years = annual, checks.whole("years", years, 1)

    def support(self) -> tuple[float, float]:
        return self.annual.support()

    def logcdf(self, x: ArrayLike) -> Any:
        return self.years * self.annual.logcdf(x)

    def cdf(self, x: ArrayLike) -> Any:
        return np.exp(self.logcdf(x))

    def sf(self, x: ArrayLike) -> Any:
        return -np.expm1(self.logcdf(x))

    def logsf(self, x: ArrayLike) -> Any:
        return np.log(self.sf(x))

    def pdf(self, x: ArrayLike) -> Any:
        return self.years * self.annual.pdf(x) * self.annual.cdf(x) ** (self.years - 1)

    def ppf(self, q: ArrayLike) -> Any:
        return self.annual.from_normal(ndtri_exp(np.log(q) / self.years))

    def isf(self, q: ArrayLike) -> Any:
        return self.annual.from_normal(ndtri_exp(np.log1p(np.negative(q)) / self.years))


@dataclass(frozen=True)
class Design:
    """The factors of one pair of families. Any that does not exist is None, and `note` says why.

    `central` relates the means and `gamma` the two fractiles; gamma = gamma_R × gamma_S.
    """

    central: float | None = None
    gamma: float | None = None
    gamma_R: float | None = None
    gamma_S: float | None = None
    note: str = ""


def families(pair: tuple[str, str]) -> tuple[str, str]:
    """The families of the strength and of the load that Sugiyama's abbreviations stand for."""
    strength = STRENGTHS[checks.one_of("pair[0]", pair[0], STRENGTHS)]
    return strength, LOADS[checks.one_of("pair[1]", pair[1], LOADS)]


@dataclass(frozen=True)
class Study:
    """Measured strengths and annual maximum loads. A `pair` is one of `sugiyama.PAIRS`."""

    strength: Sample
    load: Sample

    def variables(
        self, pair: tuple[str, str], central: float = 1
    ) -> tuple[Distribution, Distribution]:
        """The fitted strength with mean `central`, and the fitted load with mean 1."""
        (strength, load), central = families(pair), checks.positive("central", central)
        return distribution(strength, central, self.strength.cov), self.load.fit(load)

    def predictives(self, pair: tuple[str, str]) -> tuple[Predictive, Predictive]:
        """The next strength and the next year's load, each over its sample's mean."""
        strength, load = families(pair)
        return (
            predictive.predictive(strength, self.strength.relative),
            predictive.predictive(load, self.load.relative),
        )

    def probability(self, pair: tuple[str, str], central: float, years: int = 1) -> float:
        """The chance of failure within `years`. The strength is drawn once, the load each year."""
        strength, load = self.variables(pair, central)
        return failure_probability(strength, load if years == 1 else LifetimeMaximum(load, years))

    def central_factor(self, pair: tuple[str, str], target: float) -> float:
        """Mean strength over mean annual maximum load, for the annual probability `target`."""
        return required_scale(*self.variables(pair), target)

    def predictive_factor(self, pair: tuple[str, str], target: float) -> float:
        """The central factor that meets `target` when the samples' small size is allowed for."""
        return predictive.required_factor(*self.predictives(pair), target)

    def predictive_probability(self, pair: tuple[str, str], central: float) -> float:
        """The mean of the annual probabilities that the data leave `possible`."""
        return float(
            predictive.failure(*self.predictives(pair), checks.positive("central", central))
        )

    def possible(
        self, pair: tuple[str, str], central: float, seed: int, count: int = 2000
    ) -> Array:
        """`count` draws of the member's true annual probability, given these data."""
        generator = np.random.default_rng(seed)
        strengths, loads = (one.posterior(count, generator) for one in self.predictives(pair))
        return predictive.failure(strengths, loads, checks.positive("central", central))

    def true_range(self, pair: tuple[str, str], central: float, seed: int) -> tuple[float, float]:
        """The range that holds the true annual probability, nine chances in ten."""
        low, high = np.quantile(self.possible(pair, central, seed), [0.05, 0.95])
        return float(low), float(high)

    def design(self, pair: tuple[str, str], target: float, e_R: float, e_S: float) -> Design:
        """Size the member by the exact integral, and split its factor at FORM's design point."""
        target = checks.probability("target", target)
        e_R, e_S = checks.probability("e_R", e_R), checks.probability("e_S", e_S)
        negative = float(self.variables(pair)[0].cdf(0))
        try:
            central = self.central_factor(pair, target)
        except ValueError:
            why = f"this strength is negative with probability {negative:.1e}"
            return Design(note=f"no factor reaches the target: {why}")
        strength, load = self.variables(pair, central)
        R_d, S_d = float(strength.ppf(e_R)), float(load.isf(e_S))
        if min(R_d, S_d) <= 0:
            return Design(central, note="a characteristic value is negative")
        try:
            point = form(lambda R, S: R - S, {"R": strength, "S": load}).design_point["S"]
        except ConvergenceError:
            return Design(central, R_d / S_d, note="FORM finds no design point")
        return Design(central, R_d / S_d, R_d / point, point / S_d)

    def designs(self, target: float, e_R: float, e_S: float) -> dict[tuple[str, str], Design]:
        return {pair: self.design(pair, target, e_R, e_S) for pair in PAIRS}

    def repeated(self, pair: tuple[str, str], central: float, seed: int, count: int = 400) -> Array:
        """The annual probabilities that `count` repeats of both series of tests would report.

        The fitted pair is taken as the truth, and the member stays the same.
        """
        strength, load = self.variables(pair, central)
        generator = np.random.default_rng(seed)
        strengths = refits(strength, self.strength.size, count, generator)
        loads = refits(load, self.load.size, count, generator)
        return np.array(list(map(failure_probability, strengths, loads)))

    def repeat_range(self, pair: tuple[str, str], central: float, seed: int) -> tuple[float, float]:
        """The range that holds nine in ten of the `repeated` probabilities."""
        low, high = np.quantile(self.repeated(pair, central, seed), [0.05, 0.95])
        return float(low), float(high)
