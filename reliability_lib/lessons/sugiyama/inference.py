"""Searches for the inputs that were lost with figs. 3 and 4. Whatever they find is inferred."""

import itertools
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...distributions import distribution
from ...integral import required_scale
from ...ledger import published
from ...sugiyama import GAMMAS, LOADS, STRENGTHS, Format, optimal_factor

V_RS, V_SS, TAILS = (0.05, 0.10, 0.15, 0.20), (0.1, 0.15, 0.2, 0.25, 0.3), (0.01, 0.05, 0.10)
FIG3_PAIRS, FIG3_TARGET = (("LN", "N"), ("EXT3", "LN")), 1e-4
TARGETS, COST_RATIOS = (1e-3, 1e-4, 1e-5, 1e-6), (2, 5, 10, 20, 30, 50, 100, 200)


@dataclass(frozen=True)
class Candidate:
    """A guess at the inputs, the two factors that it gives, and its larger miss."""

    inputs: Format
    factors: tuple[float, ...]
    miss: float
    target: float = FIG3_TARGET
    cost_ratio: float | None = None


@cache
def fig3_candidates() -> list[Candidate]:
    """Every format on the grid against the two printed factors, best first."""
    printed = np.array([published("2-gamma-LN-N"), published("2-gamma-EXT3-LN")])
    found = []
    for v_R, v_S in itertools.product(V_RS, V_SS):
        pairs = [
            (distribution(STRENGTHS[r], 1, v_R), distribution(LOADS[s], 1, v_S))
            for r, s in FIG3_PAIRS
        ]
        central = np.array([required_scale(*pair, FIG3_TARGET) for pair in pairs])
        for e_R, e_S in itertools.product(TAILS, TAILS):
            factors = central * [strength.ppf(e_R) / load.isf(e_S) for strength, load in pairs]
            miss = np.abs(factors - printed).max()
            found.append(Candidate(Format(v_R, v_S, e_R, e_S), tuple(factors), miss))
    return sorted(found, key=lambda candidate: candidate.miss)


def fig3_inputs() -> Format:
    """The best fit among the formats that the text itself recommends: both fractiles at 10 %."""
    return next(c.inputs for c in fig3_candidates() if c.inputs.e_R == c.inputs.e_S == 0.10)


@cache
def fig4_candidates() -> list[Candidate]:
    """The optima for e_R = 10 % and 5 % against the printed pair, best first."""
    printed = np.array([published("2-optimum-10"), published("2-optimum-5")])
    gammas, found = GAMMAS[::4], []
    for v_R, v_S in itertools.product(V_RS, V_SS[::2]):
        formats = [Format(v_R, v_S, e_R, 0.10) for e_R in (0.10, 0.05)]
        fans = [one.fan(gammas) for one in formats]
        for target, ratio in itertools.product(TARGETS, COST_RATIOS):
            try:
                factors = np.array([optimal_factor(gammas, fan, target, ratio) for fan in fans])
            except ValueError:  # an optimum outside 1 to 2.6 is no candidate
                continue
            miss = np.abs(factors - printed).max()
            found.append(Candidate(formats[0], tuple(factors), miss, target, ratio))
    return sorted(found, key=lambda candidate: candidate.miss)
