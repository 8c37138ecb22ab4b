"""Searches for the inputs that were lost with the paper's figs. 3 and 4.

Fig. 3 showed the failure probability against the safety factor, and fig. 4 the expected loss. The
text quotes a few numbers from each, and a grid of round inputs is tried against them. What matches
is a fit: the numbers that chose it cannot also confirm it.
"""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...arrays import Array
from ...course import ledger
from ...methods.integral import required_scale
from ...models.sugiyama import GAMMAS, LOADS, STRENGTHS, Format, optimal_factor, tied_cost_ratio
from ...probability.distributions import distribution

# The COVs of strength and of load, and the tail probabilities, that are tried.
V_RS, V_SS, TAILS = (0.05, 0.10, 0.15, 0.20), (0.1, 0.15, 0.2, 0.25, 0.3), (0.01, 0.05, 0.10)
# The text quotes from fig. 3 the factor that each of these pairs needs for this probability.
FIG3_PAIRS, FIG3_TARGET = (("LN", "N"), ("EXT3", "LN")), 1e-4
# The targets and the cost ratios that are tried for fig. 4.
TARGETS, COST_RATIOS = (1e-3, 1e-4, 1e-5, 1e-6), (2, 5, 10, 20, 30, 50, 100, 200)
# The ledger's ids for the two factors that are quoted from each figure.
FIG3_CLAIMS, FIG4_CLAIMS = ("2-gamma-LN-N", "2-gamma-EXT3-LN"), ("2-optimum-10", "2-optimum-5")
_GAMMAS = GAMMAS[::4]


@dataclass(frozen=True)
class Candidate:
    """A guess at a figure's inputs, and the two safety `factors` that it gives.

    `miss` is the larger of their distances from the two printed factors. The guess `fits` if both
    are within the ledger's tolerances. Only a guess at fig. 4 has a `cost_ratio`.
    """

    inputs: Format
    factors: tuple[float, ...]
    miss: float
    target: float = FIG3_TARGET
    cost_ratio: float | None = None
    fits: bool = False


@cache
def _claims() -> dict[str, ledger.Claim]:
    return {claim.id: claim for claim in ledger.claims()}


def agrees(values: dict[str, float]) -> bool:
    """Whether every value is within the tolerance of the claim whose id is its key."""
    return all(_claims()[name].judge(value) == ledger.INFERRED for name, value in values.items())


def _candidate(
    inputs: Format,
    claims: tuple[str, str],
    factors: Iterable[float],
    target: float = FIG3_TARGET,
    cost_ratio: float | None = None,
) -> Candidate:
    values = dict(zip(claims, map(float, factors), strict=True))
    miss = max(abs(value - float(_claims()[name].published)) for name, value in values.items())
    return Candidate(inputs, tuple(values.values()), miss, target, cost_ratio, agrees(values))


@cache
def fig3_candidates() -> list[Candidate]:
    """Every guess at fig. 3's COVs and fractiles, with the smallest miss first."""
    found = []
    for v_R, v_S in itertools.product(V_RS, V_SS):
        pairs = [
            (distribution(STRENGTHS[r], 1, v_R), distribution(LOADS[s], 1, v_S))
            for r, s in FIG3_PAIRS
        ]
        # The ratio of the means does not depend on the fractiles, so it is found only once.
        central = np.array([required_scale(*pair, FIG3_TARGET) for pair in pairs])
        for e_R, e_S in itertools.product(TAILS, TAILS):
            factors = central * [strength.ppf(e_R) / load.isf(e_S) for strength, load in pairs]
            found.append(_candidate(Format(v_R, v_S, e_R, e_S), FIG3_CLAIMS, factors))
    return sorted(found, key=lambda candidate: candidate.miss)


def fig3_ranges(inputs: Format) -> dict[str, float]:
    """The five other numbers that the text quotes from fig. 3, by the ids of their claims.

    They are log10 of the highest and the lowest failure probability at γ = 1.2 and at 1.8, and the
    orders of magnitude between the last two.
    """
    low, high = np.log10(inputs.fan([1.2, 1.8])).T
    return {
        "2-pf-1.2-max": low.max(),
        "2-pf-1.2-min": low.min(),
        "2-pf-1.8-max": high.max(),
        "2-pf-1.8-min": high.min(),
        "2-orders": np.ptp(high),
    }


def fig3_inputs() -> Format:
    """The guess that meets all seven numbers quoted from fig. 3."""
    return next(c.inputs for c in fig3_candidates() if c.fits and agrees(fig3_ranges(c.inputs)))


@cache
def _fig4_fans(v_R: float, v_S: float) -> list[Array]:
    """The fans behind fig. 4's two curves, whose design strengths are at 10 % and at 5 %."""
    return [Format(v_R, v_S, e_R, 0.10).fan(_GAMMAS) for e_R in (0.10, 0.05)]


@cache
def fig4_candidates(tied: bool = False) -> list[Candidate]:
    """Every guess at fig. 4's COVs, target and cost ratio, with the smallest miss first.

    A guess's factors are the best ones for e_R = 10 % and for 5 %. If `tied`, each target is tried
    with the cost ratio that makes it cheapest. Otherwise it is tried with each of `COST_RATIOS`.
    """
    found = []
    for v_R, v_S, target in itertools.product(V_RS, V_SS, TARGETS):
        inputs, fans = Format(v_R, v_S, 0.10, 0.10), _fig4_fans(v_R, v_S)
        for ratio in (tied_cost_ratio(target),) if tied else COST_RATIOS:
            try:
                factors = [optimal_factor(_GAMMAS, fan, target, ratio) for fan in fans]
            except ValueError:  # an optimum outside 1 to 2.6 is no candidate
                continue
            found.append(_candidate(inputs, FIG4_CLAIMS, factors, target, ratio))
    return sorted(found, key=lambda candidate: candidate.miss)
