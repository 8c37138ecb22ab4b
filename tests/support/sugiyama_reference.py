"""Lesson 2's families and costs, written out with SciPy alone."""

import math

import numpy as np
from scipy import optimize, special, stats

from reliability_lib.models.sugiyama import Format

USUAL = Format(0.1, 0.2, 0.1, 0.1)


def families(side, cov):
    """One side's four families with mean 1, fitted here by SciPy alone."""
    sign = 1 if side == "strength" else -1
    s, b = math.sqrt(math.log(1 + cov**2)), cov * math.sqrt(6) / math.pi
    k = optimize.brentq(
        lambda k: special.gamma(1 + 2 * sign / k) / special.gamma(1 + sign / k) ** 2 - 1 - cov**2,
        2.01,
        200,
    )
    gumbel, power = (
        (stats.gumbel_l, stats.weibull_min) if sign > 0 else (stats.gumbel_r, stats.invweibull)
    )
    return [
        stats.norm(1, cov),
        stats.lognorm(s, scale=math.exp(-s * s / 2)),
        gumbel(1 + sign * np.euler_gamma * b, b),
        power(k, scale=1 / special.gamma(1 + sign / k)),
    ]


def paper_costs(p, target, ratio):
    """The initial cost C_I and the risk P_F·C_F at the probability `p`, by the paper's laws."""
    return 1 - 0.08 * np.log10(p / target), p * ratio * (np.log10(target) / np.log10(p)) ** 0.5


def paper_loss(p, target, ratio):
    """The extra risk of a design that is too weak, or the extra total cost of one too strong."""
    (outlay, risk), best = paper_costs(p, target, ratio), paper_costs(target, target, ratio)
    return np.where(p > target, risk - best[1], outlay + risk - sum(best))
