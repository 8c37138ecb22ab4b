"""Komatsu: limit-state design, its three levels, and the calibration of partial factors.

Here R is the strength and S the *load* effect. The paper has no numerical example, so the
member model is ours and illustrative: a lognormal strength against a normal dead load and a
Gumbel live load, all independent, with the nominal dead and live loads adding up to 1.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares, minimize, minimize_scalar
from scipy.special import log_ndtr, ndtr, ndtri

from .. import checks
from ..arrays import Array
from ..errors import ConvergenceError
from ..methods.form import form
from ..probability.distributions import Distribution, distribution
from ..probability.limit_state import random_variable

STRENGTH_TAIL, LOAD_TAIL = 0.05, 0.05  # our choice of the paper's B % and A %


def equivalent_normal(variable: Any, x: float) -> tuple[float, float]:
    """Eq. 10: mean and deviation of the normal with the same density and probability at `x`."""
    variable, x = random_variable("variable", variable), checks.number("x", x)
    u, log_density = float(variable.to_normal(x)), float(variable.logpdf(x))
    if not math.isfinite(u + log_density):
        raise ValueError(f"x must be where the variable's density is in (0, inf), not {x:g}")
    deviation = math.exp(-u * u / 2 - log_density) / math.sqrt(2 * math.pi)
    return x - u * deviation, deviation


def hand_iteration(strength: Any, load: Any, steps: int) -> Array:
    """Eqs. 4 to 10 for R - S, from the means. Row i is (R*, S*, β) after i steps.

    β is that of the normals fitted at row i - 1. It is the distance of row i's own point only
    once the steps have settled.
    """
    strength, load = random_variable("strength", strength), random_variable("load", load)
    rows = [(float(strength.mean()), float(load.mean()), 0.0)]
    for _ in range(checks.whole("steps", steps, 0, 1000)):
        mean_R, sigma_R = equivalent_normal(strength, rows[-1][0])
        mean_S, sigma_S = equivalent_normal(load, rows[-1][1])
        sigma = math.hypot(sigma_R, sigma_S)
        beta = (mean_R - mean_S) / sigma
        meeting = mean_S + beta * sigma_S**2 / sigma
        rows.append((meeting, meeting, beta))
    return np.array(rows)


def tie(beta: float, v_R: float, v_S: float) -> tuple[Distribution, Distribution]:
    """A lognormal strength sized by FORM for the index `beta`, and its Gumbel load of mean 1."""
    beta = checks.number("beta", beta, 0, 10, closed=True)
    v_R = checks.number("v_R", v_R, 0, 1)
    load = distribution("gumbel_max", 1, checks.number("v_S", v_S, 0, 1))
    unit = distribution("lognormal", 1, v_R)

    def need(angle: float) -> float:
        """The mean strength that just survives this point of the circle of radius β."""
        return load.from_normal(beta * math.sin(angle)) / unit.from_normal(-beta * math.cos(angle))

    worst = minimize_scalar(lambda angle: -need(angle), bounds=(0, math.pi / 2)).x
    return distribution("lognormal", need(worst), v_R), load


def partial_factors(strength: Any, load: Any) -> tuple[float, float]:
    """Eqs. 11 and 12: nominal over design strength, and design over nominal load."""
    strength, load = random_variable("strength", strength), random_variable("load", load)
    point = form(lambda R, S: R - S, {"R": strength, "S": load}).design_point
    return float(strength.ppf(STRENGTH_TAIL) / point["R"]), float(point["S"] / load.isf(LOAD_TAIL))


def eq14_error(cov: float, alpha_beta: float) -> float:
    """The relative error of eq. 14's factor against eq. 11's, for a lognormal strength."""
    exact = distribution("lognormal", 1, cov).from_normal(checks.number("alpha_beta", alpha_beta))
    return float(exact / math.exp(alpha_beta * cov) - 1)


@dataclass(frozen=True)
class Member:
    """`live_share` is nominal live over total load; `bias` is mean over nominal strength."""

    group: str
    weight: float
    live_share: float
    bias: float
    v_R: float

    def __post_init__(self) -> None:
        checks.number("live_share", self.live_share, 0, 1, closed=True)
        for name in ("weight", "bias", "v_R"):
            checks.positive(name, getattr(self, name))


class Stock:
    """The members that a code covers. The nominal dead load is its mean, the live a fractile."""

    def __init__(self, members: Sequence[Member], v_G: float = 0.08, v_Q: float = 0.25) -> None:
        if not members:
            raise ValueError("members must hold at least one Member")
        self.members = tuple(members)
        self.groups = tuple(dict.fromkeys(m.group for m in members))
        self.weights = np.array([m.weight for m in members]) / sum(m.weight for m in members)
        self.live_shares = np.array([m.live_share for m in members])
        self.dead = distribution("normal", 1, checks.positive("v_G", v_G))
        live = distribution("gumbel_max", 1, checks.positive("v_Q", v_Q))
        self.live = distribution("gumbel_max", 1 / live.isf(LOAD_TAIL), v_Q)
        unit = [distribution("lognormal", m.bias, m.v_R) for m in members]
        self._medians, self._spreads = np.array([(d.median(), d.scale) for d in unit]).T

    @classmethod
    def across(cls, shares: ArrayLike, v_R: float, v_G: float = 0.08, v_Q: float = 0.25) -> "Stock":
        """One kind of member under each live-load share. Its nominal strength is a fractile."""
        bias = 1 / distribution("lognormal", 1, checks.positive("v_R", v_R)).ppf(STRENGTH_TAIL)
        members = [Member("member", 1, share, bias, v_R) for share in np.ravel(shares)]
        return cls(members, v_G, v_Q)

    def design(self, gamma_m: float | Mapping[str, float], gamma_G: float, gamma_Q: float) -> Array:
        """Eq. 1: each member's nominal strength. `gamma_m` is one factor, or one for each group."""
        by_group = gamma_m if isinstance(gamma_m, Mapping) else dict.fromkeys(self.groups, gamma_m)
        factors = [
            checks.positive(f"gamma_m of {m.group}", by_group.get(m.group)) for m in self.members
        ]
        dead, live = checks.positive("gamma_G", gamma_G), checks.positive("gamma_Q", gamma_Q)
        return np.array(factors) * (dead * (1 - self.live_shares) + live * self.live_shares)

    def _linearise(self, u: Array) -> tuple[Array, Array, Array]:
        """At each member's point u: ln(load / strength at a nominal of 1), its slope, and α.

        Z = ln R - ln S has the same surface as R - S, and is nearly a plane.
        """
        share, live = self.live_shares, self.live.from_normal(u[2])
        live_slope = np.exp(-(u[2] ** 2) / 2 - self.live.logpdf(live)) / math.sqrt(2 * math.pi)
        load = (1 - share) * self.dead.from_normal(u[1]) + share * live
        if load.min() <= 0:
            raise ValueError(
                "nominal is so far below the load that the design point's load is negative"
            )
        pull = [-self._spreads, (1 - share) * self.dead.std() / load, share * live_slope / load]
        slope = np.linalg.norm(pull, axis=0)
        return np.log(load / self._medians) - self._spreads * u[0], slope, pull / slope

    def _iterate(self, index: Callable[[Array, Array, Array], Any]) -> tuple[Array, Array, Array]:
        """Eqs. 6 to 8 for every member at once. Returns β, and `_linearise`'s first two."""
        u = np.zeros((3, len(self.members)))
        for _ in range(2000):
            demand, slope, alpha = self._linearise(u)
            beta = index(demand, slope, (alpha * u).sum(axis=0))
            u, previous = beta * alpha, u
            if np.abs(u - previous).max() < 1e-7:  # β's error is the square of this
                return beta, demand, slope
        raise ConvergenceError("the members' design points did not settle in 2000 steps")

    def _strengths(self, nominal: ArrayLike) -> Array:
        strengths, count = checks.numbers("nominal", nominal, 0), len(self.members)
        if strengths.shape not in ((), (1,), (count,)):
            raise ValueError(
                f"nominal must be one strength, or one for each of the {count} members; "
                f"its shape is {strengths.shape}"
            )
        return np.broadcast_to(strengths, count)

    def _analyse(self, supply: Array) -> tuple[Array, Array]:
        """β of members whose nominal strength is exp(supply), and its derivative by supply."""
        beta, _, slope = self._iterate(lambda need, slope, along: along + (supply - need) / slope)
        return beta, 1 / slope

    def indices(self, nominal: ArrayLike) -> Array:
        """β of every member. `form` gives the same, one member at a time."""
        return self._analyse(np.log(self._strengths(nominal)))[0]

    def exact_probabilities(self, nominal: ArrayLike) -> Array:
        """Level III: eq. 3 for every member, by the trapezoid rule over both loads."""
        strengths = self._strengths(nominal)
        betas, rises = self._analyse(np.log(strengths))
        steps = self._spreads * rises / 2  # |α_R| is the width over which F_R climbs
        found = []
        for member, strength, beta, step in zip(self.members, strengths, betas, steps, strict=True):
            if step < 0.005:
                raise ValueError(f"v_R = {member.v_R:g} is too small beside the loads to integrate")
            u = np.arange(-8, abs(beta) + 8, step)
            weights = step * np.exp(-(u**2) / 2) / math.sqrt(2 * math.pi)
            dead, live = self.dead.from_normal(u)[:, None], self.live.from_normal(u)
            load = (1 - member.live_share) * dead + member.live_share * live
            below = distribution("lognormal", member.bias * strength, member.v_R).cdf(load)
            found.append(weights @ below @ weights)
        return np.array(found)

    def required(self, beta: float) -> Array:
        """The nominal strength that gives each member exactly the index `beta`."""
        beta = checks.number("beta", beta, 0, 10, closed=True)
        return np.exp(self._iterate(lambda *_: beta)[1])

    def fit(self, beta: float, single: bool = False) -> tuple[float, float]:
        """The γ_G and γ_Q, with γ_m = 1, whose indices miss `beta` least in the mean square.

        With `single` the two are equal, which is allowable stress design.
        """

        def pair(logs: Array) -> tuple[float, float]:
            return math.exp(logs[0]), math.exp(logs[-1])

        def misses(logs: Array) -> Array:
            return np.sqrt(self.weights) * (self.indices(self.design(1, *pair(logs))) - beta)

        start = np.full(1 if single else 2, np.log(self.required(beta)).mean())
        best = least_squares(misses, start)
        if not best.success:
            raise ConvergenceError(f"the factors did not settle: {best.message}")
        return pair(best.x)

    def mean_probability(self, nominal: ArrayLike) -> float:
        """Eq. 15's left side: the weighted mean failure probability."""
        return float(self.weights @ ndtr(-self.indices(nominal)))

    def scatter(self, nominal: ArrayLike, target: float) -> float:
        """Eq. 16's S, with logarithms to base 10."""
        gaps = log_ndtr(-self.indices(nominal)) - math.log(checks.probability("target", target))
        return float(self.weights @ (gaps / math.log(10)) ** 2)

    def material(self, nominal: ArrayLike) -> float:
        """The weighted mean nominal strength, which stands in for the cost."""
        return float(self.weights @ self._strengths(nominal))

    def calibrate(
        self, target: float, gamma_G: float, gamma_Q: float, merged: Sequence[str] = ()
    ) -> dict[str, float]:
        """Fig. 3: the γ_m that minimise eq. 16 while eq. 15 holds. `merged` groups share one."""
        target = checks.number("target", target, 1e-15, 0.1, closed=True)
        merged = [checks.one_of("merged", group, self.groups) for group in merged]
        owner = {group: merged[0] if group in merged else group for group in self.groups}
        free = list(dict.fromkeys(owner.values()))
        uses = np.array([[owner[m.group] == g for g in free] for m in self.members], dtype=float)
        load = np.log(self.design(1, gamma_G, gamma_Q))

        @lru_cache(maxsize=1)
        def gaps(*logs: float) -> tuple[Array, Array]:
            """Each member's ln(P_f / target), and its derivatives by the factors' logarithms."""
            beta, rise = self._analyse(load + uses @ logs)
            log_pf = log_ndtr(-beta)
            fall = rise * np.exp(-(beta**2) / 2 - log_pf) / math.sqrt(2 * math.pi)
            return log_pf - math.log(target), -fall[:, None] * uses

        def eq15(logs: Array) -> tuple[float, Array]:
            gap, slopes = gaps(*logs)
            parts = self.weights * np.exp(gap - gap.max())
            return gap.max() + math.log(parts.sum()), parts @ slopes / parts.sum()

        def eq16(logs: Array) -> tuple[float, Array]:
            gap, slopes = gaps(*logs)
            return self.weights @ gap**2 / size, 2 * (self.weights * gap) @ slopes / size

        # Start where each group's neediest member just meets the target.
        needs = np.log(self.required(-ndtri(target))) - load
        start = np.array([needs[column > 0].max() for column in uses.T])
        size = self.weights @ (gaps(*start)[1] ** 2).sum(axis=1)  # SLSQP likes a curvature near 1
        best = minimize(
            eq16,
            start,
            jac=True,
            method="SLSQP",
            bounds=[(log - 1, log + 1) for log in start],
            constraints={"type": "eq", "fun": lambda x: eq15(x)[0], "jac": lambda x: eq15(x)[1]},
            options={"ftol": 1e-10},
        )
        if not best.success or np.abs(best.x - start).max() > 0.999:
            raise ConvergenceError(f"the calibration found no least scatter: {best.message}")
        return {group: math.exp(best.x[free.index(owner[group])]) for group in self.groups}
