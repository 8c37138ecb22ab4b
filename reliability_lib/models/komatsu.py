"""Komatsu: limit-state design, its three levels, and the calibration of partial factors.

Here R is the strength and S the *load* effect. Level III finds the failure probability by
integration. Level II is FORM, which finds the design point and its reliability index β. Level I
is a designer's check, with partial factors on the nominal strength and loads.

The paper has no numerical example, so the members here (`tie` and `Stock`) are ours, and are
illustrative.
"""

from __future__ import annotations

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

# The probabilities of a strength below its nominal value, and of a live load above its own. The
# paper calls them B % and A %, and gives no numbers, so these are our choice.
STRENGTH_TAIL, LOAD_TAIL = 0.05, 0.05

_SETTLED = 1e-7  # a design point that moves less has settled; β's error is about the square of this
_MOST_STEPS = 2000
_FINEST_STEP = 0.005  # of the integral's square grid, which then has over ten million points
_REACH = 1  # how far a calibration may move the logarithm of a factor from its start


def equivalent_normal(variable: Any, x: float) -> tuple[float, float]:
    """The mean and standard deviation of the normal that stands in for `variable` at `x` (eq. 10).

    That normal has the same density at `x`, and the same probability below it.
    """
    variable, x = random_variable("variable", variable), checks.number("x", x)
    u, log_density = float(variable.to_normal(x)), float(variable.logpdf(x))
    if not math.isfinite(u + log_density):
        raise ValueError(f"x must be where the variable's density is in (0, inf), not {x:g}")
    deviation = math.exp(-u * u / 2 - log_density) / math.sqrt(2 * math.pi)
    return x - u * deviation, deviation


def hand_iteration(strength: Any, load: Any, steps: int) -> Array:
    """The steps of FORM for one strength and one load, as they would be worked by hand.

    This is the Rackwitz-Fiessler iteration (Komatsu's eqs. 4 to 10). It starts at the means. Each
    step replaces both variables by the normals that have the same density and probability at the
    current point, and moves to the design point of those normals. Nothing checks that the steps
    have settled, so use `form` when only the answer is wanted.

    Parameters
    ----------
    strength, load : distribution
        Independent variables in the same units, from `distribution` or continuous ones from
        `scipy.stats`.
    steps : int
        The number of steps to take, from 0 to 1000.

    Returns
    -------
    ndarray, shape (steps + 1, 3)
        Row i holds the trial strength, the trial load and the index β after i steps. Row 0 holds
        the two means and 0. Each β belongs to the normals fitted at the row before, so it is the
        distance of its own row's point only once the steps have settled.

    Raises
    ------
    ValueError
        If an argument is outside its range, or a step lands where a variable has no density.

    Examples
    --------
    A few steps reach the index that `form` finds.

    >>> from reliability_lib import distribution, form, komatsu
    >>> R, S = distribution("lognormal", 3, 0.2), distribution("gumbel_max", 1, 0.3)
    >>> print(*(f"{beta:.2f}" for beta in komatsu.hand_iteration(R, S, steps=4)[1:, 2]))
    3.02 3.12 3.08 3.08
    >>> print(f"{form(lambda R, S: R - S, {'R': R, 'S': S}).beta:.2f}")
    3.08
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
    """The strength and the load of an illustrative tie, sized for a target reliability index.

    A tie is a member in tension. Its mean strength is chosen so that FORM gives exactly `beta`.

    Parameters
    ----------
    beta : float
        The target index, in [0, 10].
    v_R, v_S : float
        The coefficients of variation of the strength and of the load, in (0, 1).

    Returns
    -------
    strength : Distribution
        A lognormal strength, in units of the mean load.
    load : Distribution
        A Gumbel load (largest values) with a mean of 1.

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Examples
    --------
    >>> from reliability_lib import form, komatsu
    >>> strength, load = komatsu.tie(beta=4.26, v_R=0.15, v_S=0.2)
    >>> print(f"{strength.mean():.1f}")
    3.2
    >>> print(f"{form(lambda R, S: R - S, {'R': strength, 'S': load}).beta:.2f}")
    4.26
    """
    beta = checks.number("beta", beta, 0, 10, closed=True)
    v_R = checks.number("v_R", v_R, 0, 1)
    load = distribution("gumbel_max", 1, checks.number("v_S", v_S, 0, 1))
    unit = distribution("lognormal", 1, v_R)

    def need(angle: float) -> float:
        """The mean strength that just fails at this angle on the circle of radius β."""
        return load.from_normal(beta * math.sin(angle)) / unit.from_normal(-beta * math.cos(angle))

    # The design point is the point of that circle which needs the most strength.
    worst = minimize_scalar(lambda angle: -need(angle), bounds=(0, math.pi / 2)).x
    return distribution("lognormal", need(worst), v_R), load


def partial_factors(strength: Any, load: Any) -> tuple[float, float]:
    """The factors that carry a nominal strength and a nominal load to FORM's design point.

    These are Komatsu's eqs. 11 and 12. The strength falls below its nominal value with probability
    5 %, and the load exceeds its own with probability 5 %. A factor below 1 means that the nominal
    value already lies beyond the design point.

    Parameters
    ----------
    strength, load : distribution
        Independent variables in the same units, from `distribution` or continuous ones from
        `scipy.stats`.

    Returns
    -------
    gamma_R : float
        The resistance factor, which is the nominal strength over the strength at the design point.
    gamma_S : float
        The load factor, which is the load at the design point over the nominal load.

    Raises
    ------
    ValueError
        If either argument is a fixed number, or is not a continuous distribution.
    ConvergenceError
        If `form` finds no design point.

    Examples
    --------
    The factored strength just equals the factored load, so a designer who uses the two factors
    arrives at the same member without any probability.

    >>> from reliability_lib import komatsu
    >>> strength, load = komatsu.tie(beta=4.26, v_R=0.15, v_S=0.2)
    >>> gamma_R, gamma_S = komatsu.partial_factors(strength, load)
    >>> print(f"{gamma_R:.2f} {gamma_S:.2f}")
    1.07 1.70
    >>> print(f"{strength.ppf(0.05) / gamma_R:.2f} {gamma_S * load.isf(0.05):.2f}")
    2.34 2.34
    """
    strength, load = random_variable("strength", strength), random_variable("load", load)
    point = form(lambda R, S: R - S, {"R": strength, "S": load}).design_point
    return float(strength.ppf(STRENGTH_TAIL) / point["R"]), float(point["S"] / load.isf(LOAD_TAIL))


def eq14_error(cov: float, alpha_beta: float) -> float:
    """The relative error of Komatsu's short formula for a lognormal strength's partial factor.

    The formula (eq. 14) takes the strength at the design point to be mean × exp(α·β·cov), where
    `alpha_beta` is α·β, and is negative for a strength. A negative error means that the factor is
    too small, which is unsafe.
    """
    exact = distribution("lognormal", 1, cov).from_normal(checks.number("alpha_beta", alpha_beta))
    return float(exact / math.exp(alpha_beta * cov) - 1)


@dataclass(frozen=True)
class Member:
    """One kind of member in a `Stock`.

    Parameters
    ----------
    group : str
        A name, such as "beams". The members of a group share one resistance factor.
    weight : float
        How often the member is used, relative to the others. Above 0.
    live_share : float
        The nominal live load over the total nominal load, in [0, 1].
    bias : float
        The mean strength over the nominal strength. Above 0.
    v_R : float
        The coefficient of variation of the strength, which is lognormal. Above 0.

    Raises
    ------
    ValueError
        If an argument is outside its range.

    Examples
    --------
    Of two members with the same nominal strength, the one with the larger bias is the safer.

    >>> from reliability_lib.models.komatsu import Member, Stock
    >>> beam = Member("beams", weight=3, live_share=0.5, bias=1.1, v_R=0.1)
    >>> plate = Member("plates", weight=1, live_share=0.5, bias=1.5, v_R=0.1)
    >>> print(*(f"{beta:.1f}" for beta in Stock([beam, plate]).indices(1.7)))
    4.5 6.0
    """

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
    """The members that one design code must serve, for judging and calibrating its factors.

    The model is illustrative. Each member has a lognormal strength, and carries a normal dead load
    and a Gumbel live load, all independent. The nominal dead load is its mean, and the nominal
    live load is exceeded with probability 5 %. The two add up to 1, so every strength is in units
    of the member's total nominal load. Indices and probabilities are FORM's, except in
    `exact_probabilities`.

    Parameters
    ----------
    members : sequence of Member
        At least one member.
    v_G, v_Q : float, optional
        The coefficients of variation of the dead load and of the live load, in (0, 1000).

    Attributes
    ----------
    members : tuple of Member
        The members, in the order that every array follows.
    groups : tuple of str
        The names of their groups, in order of first appearance.
    weights : ndarray
        The members' weights, scaled to add up to 1.
    live_shares : ndarray
        Each member's nominal live load over its total nominal load.
    dead, live : Distribution
        Each load over its own nominal value.

    Raises
    ------
    ValueError
        If an argument is outside its range, here or in a method.
    ConvergenceError
        From a method, if a member's design point or the best factors cannot be found.

    Examples
    --------
    One safety factor leaves a member less safe the more of its load is live. A factor for each
    load keeps all three near the target.

    >>> from reliability_lib.models.komatsu import Member, Stock
    >>> stock = Stock.across([0.2, 0.5, 0.8], v_R=0.1)
    >>> for gamma_G, gamma_Q in (stock.fit(4, single=True), stock.fit(4)):
    ...     betas = stock.indices(stock.design(1, gamma_G, gamma_Q))
    ...     print(f"{gamma_G:.1f} and {gamma_Q:.1f}:", *(f"{beta:.1f}" for beta in betas))
    1.4 and 1.4: 4.4 3.8 3.3
    1.2 and 1.7: 4.0 4.1 3.9

    Calibration keeps an old code's mean failure probability, and gathers the members round it.

    >>> stock = Stock([
    ...     Member("beams", weight=2, live_share=0.3, bias=1.1, v_R=0.1),
    ...     Member("beams", weight=2, live_share=0.7, bias=1.1, v_R=0.1),
    ...     Member("plates", weight=1, live_share=0.5, bias=1.5, v_R=0.12),
    ... ])
    >>> old = stock.design(1.7, 1, 1)
    >>> target = stock.mean_probability(old)
    >>> new = stock.design(stock.calibrate(target, 1.15, 1.6), 1.15, 1.6)
    >>> print(f"{stock.mean_probability(new) / target:.3f}")
    1.000
    >>> print(f"{stock.scatter(old, target):.1f} {stock.scatter(new, target):.1f}")
    3.9 0.1
    """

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
        # Each strength's median over its nominal value, and the deviation of its logarithm.
        self._medians, self._spreads = np.array([(d.median(), d.scale) for d in unit]).T

    @classmethod
    def across(cls, shares: ArrayLike, v_R: float, v_G: float = 0.08, v_Q: float = 0.25) -> Stock:
        """A stock of one material under several mixes of dead and live load.

        The members have equal weights and form one group, "member". Each one's strength falls
        below its nominal value with probability 5 %.

        Parameters
        ----------
        shares : array_like
            Each member's nominal live load over its total nominal load, in [0, 1].
        v_R : float
            The coefficient of variation of the strength, in (0, 1000).
        v_G, v_Q : float, optional
            Those of the dead load and of the live load, in the same range.

        Returns
        -------
        Stock
            A member for each share.
        """
        bias = 1 / distribution("lognormal", 1, checks.positive("v_R", v_R)).ppf(STRENGTH_TAIL)
        members = [Member("member", 1, share, bias, v_R) for share in np.ravel(shares)]
        return cls(members, v_G, v_Q)

    def design(self, gamma_m: float | Mapping[str, float], gamma_G: float, gamma_Q: float) -> Array:
        """The nominal strengths that a code with these partial factors asks for.

        Each member just passes the limit-state check (Komatsu's eq. 1)::

            nominal = gamma_m * (gamma_G * (1 - live_share) + gamma_Q * live_share)

        Parameters
        ----------
        gamma_m : float or mapping of str to float
            The resistance factor: one for all members, or one for each group. Above 0.
        gamma_G, gamma_Q : float
            The factors on the dead load and on the live load. Above 0.

        Returns
        -------
        ndarray
            Each member's nominal strength.
        """
        by_group = gamma_m if isinstance(gamma_m, Mapping) else dict.fromkeys(self.groups, gamma_m)
        factors = [
            checks.positive(f"gamma_m of {m.group}", by_group.get(m.group)) for m in self.members
        ]
        dead, live = checks.positive("gamma_G", gamma_G), checks.positive("gamma_Q", gamma_Q)
        return np.array(factors) * (dead * (1 - self.live_shares) + live * self.live_shares)

    def _linearise(self, u: Array) -> tuple[Array, Array, Array]:
        """Each member's demand at its point of standard normal space, and how that demand rises.

        `u` has a column for each member, and rows for the strength, the dead load and the live
        load. The demand is the logarithm of the nominal strength that just fails at that point.
        In logarithms the failure surface is the same as that of R - S, but is nearly a plane.

        Returns the demand, the length of its gradient, and the gradient's direction α.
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
        """Find every member's design point at once, by FORM's iteration (eqs. 6 to 8).

        Each step moves to the point β·α. `index(demand, slope, along)` chooses that β, from the
        first two results of `_linearise` and the current point's distance along α. Returns β, the
        demand and its slope at the design points.
        """
        u = np.zeros((3, len(self.members)))
        for _ in range(_MOST_STEPS):
            demand, slope, alpha = self._linearise(u)
            beta = index(demand, slope, (alpha * u).sum(axis=0))
            u, previous = beta * alpha, u
            if np.abs(u - previous).max() < _SETTLED:
                return beta, demand, slope
        raise ConvergenceError(f"the members' design points did not settle in {_MOST_STEPS} steps")

    def _strengths(self, nominal: ArrayLike) -> Array:
        """`nominal`, checked, as an array with one strength for each member."""
        strengths, count = checks.numbers("nominal", nominal, 0), len(self.members)
        if strengths.shape not in ((), (1,), (count,)):
            raise ValueError(
                f"nominal must be one strength, or one for each of the {count} members; "
                f"its shape is {strengths.shape}"
            )
        return np.broadcast_to(strengths, count)

    def _analyse(self, supply: Array) -> tuple[Array, Array]:
        """Each member's β, and dβ/d`supply`, where `supply` is ln of its nominal strength."""
        beta, _, slope = self._iterate(lambda need, slope, along: along + (supply - need) / slope)
        return beta, 1 / slope

    def indices(self, nominal: ArrayLike) -> Array:
        """The reliability index of every member, as `form` would give them one at a time.

        Parameters
        ----------
        nominal : float or array_like
            The nominal strength of each member, as `design` returns them, or one for all. Above 0.

        Returns
        -------
        ndarray
            Each member's β. It is negative for a member that fails at its variables' medians.

        Raises
        ------
        ValueError
            If a strength is so far below the load that the design point has a negative load.
        """
        return self._analyse(np.log(self._strengths(nominal)))[0]

    def exact_probabilities(self, nominal: ArrayLike) -> Array:
        """The failure probability of every member by integration, as a check on FORM.

        This is level III (Komatsu's eq. 3), by the trapezoid rule over both loads.

        Parameters
        ----------
        nominal : float or array_like
            The nominal strength of each member, as `design` returns them, or one for all. Above 0.

        Returns
        -------
        ndarray
            Each member's failure probability.

        Raises
        ------
        ValueError
            If a strength scatters so little beside its loads that the grid would be too fine.
        """
        strengths = self._strengths(nominal)
        betas, rises = self._analyse(np.log(strengths))
        # As the loads rise, the chance of failure climbs from 0 to 1 over a width of about |α_R|
        # standard deviations. The grid's step is half of that.
        steps = self._spreads * rises / 2
        found = []
        for member, strength, beta, step in zip(self.members, strengths, betas, steps, strict=True):
            if step < _FINEST_STEP:
                raise ValueError(f"v_R = {member.v_R:g} is too small beside the loads to integrate")
            u = np.arange(-8, abs(beta) + 8, step)
            weights = step * np.exp(-(u**2) / 2) / math.sqrt(2 * math.pi)
            dead, live = self.dead.from_normal(u)[:, None], self.live.from_normal(u)
            load = (1 - member.live_share) * dead + member.live_share * live
            below = distribution("lognormal", member.bias * strength, member.v_R).cdf(load)
            found.append(weights @ below @ weights)
        return np.array(found)

    def required(self, beta: float) -> Array:
        """The nominal strength that gives each member exactly a target index.

        Parameters
        ----------
        beta : float
            The target index, in [0, 10].

        Returns
        -------
        ndarray
            Each member's nominal strength.
        """
        beta = checks.number("beta", beta, 0, 10, closed=True)
        return np.exp(self._iterate(lambda *_: beta)[1])

    def fit(self, beta: float, single: bool = False) -> tuple[float, float]:
        """The load factors that keep the members nearest to a target index.

        They minimise the weighted mean square of the miss in β, with a resistance factor of 1.

        Parameters
        ----------
        beta : float
            The target index, in [0, 10].
        single : bool, optional
            Whether the two factors must be equal, as in allowable stress design.

        Returns
        -------
        gamma_G, gamma_Q : float
            The factors on the dead load and on the live load.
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
        """The weighted mean of the members' failure probabilities.

        Parameters
        ----------
        nominal : float or array_like
            The nominal strength of each member, as `design` returns them, or one for all. Above 0.

        Returns
        -------
        float
            The mean, which calibration holds at the target (Komatsu's eq. 15).
        """
        return float(self.weights @ ndtr(-self.indices(nominal)))

    def scatter(self, nominal: ArrayLike, target: float) -> float:
        """How unevenly safe the members are, which calibration minimises (Komatsu's eq. 16).

        Parameters
        ----------
        nominal : float or array_like
            The nominal strength of each member, as `design` returns them, or one for all. Above 0.
        target : float
            The target failure probability, in (0, 1).

        Returns
        -------
        float
            The weighted mean square of `log10(pf / target)`, where `pf` is a member's failure
            probability. It is 1 if every member is a factor of ten from the target.
        """
        gaps = log_ndtr(-self.indices(nominal)) - math.log(checks.probability("target", target))
        return float(self.weights @ (gaps / math.log(10)) ** 2)

    def material(self, nominal: ArrayLike) -> float:
        """The material that a design uses, which stands in for its cost.

        Parameters
        ----------
        nominal : float or array_like
            The nominal strength of each member, as `design` returns them, or one for all. Above 0.

        Returns
        -------
        float
            The weighted mean of the nominal strengths.
        """
        return float(self.weights @ self._strengths(nominal))

    def calibrate(
        self, target: float, gamma_G: float, gamma_Q: float, merged: Sequence[str] = ()
    ) -> dict[str, float]:
        """The resistance factors that meet a target on average, with the least `scatter`.

        The load factors are given, and `mean_probability` is held at the target. This is the
        procedure of Komatsu's fig. 3, with his eqs. 15 and 16.

        Parameters
        ----------
        target : float
            The mean failure probability to achieve, in [1e-15, 0.1].
        gamma_G, gamma_Q : float
            The factors on the dead load and on the live load. Above 0.
        merged : sequence of str, optional
            The names of groups that must all share one resistance factor.

        Returns
        -------
        dict of str to float
            Each group's resistance factor, ready for `design`.
        """
        target = checks.number("target", target, 1e-15, 0.1, closed=True)
        merged = [checks.one_of("merged", group, self.groups) for group in merged]
        # The unknowns are the logarithms of the `free` groups' factors. Each group takes its
        # owner's factor, and uses[i, j] is 1 if member i takes factor j.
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

        def log_mean(logs: Array) -> tuple[float, Array]:
            """ln(mean P_f / target), which must be 0 (eq. 15), and its gradient."""
            gap, slopes = gaps(*logs)
            parts = self.weights * np.exp(gap - gap.max())
            return gap.max() + math.log(parts.sum()), parts @ slopes / parts.sum()

        def scaled_scatter(logs: Array) -> tuple[float, Array]:
            """A multiple of the scatter (eq. 16), and its gradient."""
            gap, slopes = gaps(*logs)
            return self.weights @ gap**2 / size, 2 * (self.weights * gap) @ slopes / size

        # Start where each group's neediest member just meets the target.
        needs = np.log(self.required(-ndtri(target))) - load
        start = np.array([needs[column > 0].max() for column in uses.T])
        # SLSQP first assumes a curvature of 1, so the scatter is divided by about its own.
        size = self.weights @ (gaps(*start)[1] ** 2).sum(axis=1)
        best = minimize(
            scaled_scatter,
            start,
            jac=True,
            method="SLSQP",
            bounds=[(log - _REACH, log + _REACH) for log in start],
            constraints={
                "type": "eq",
                "fun": lambda x: log_mean(x)[0],
                "jac": lambda x: log_mean(x)[1],
            },
            options={"ftol": 1e-10},
        )
        if not best.success or np.abs(best.x - start).max() > 0.999 * _REACH:
            raise ConvergenceError(f"the calibration found no least scatter: {best.message}")
        return {group: math.exp(best.x[free.index(owner[group])]) for group in self.groups}
