"""Lesson 4's member model from scipy.stats and a general optimiser, sharing no code with it."""

import math

import numpy as np
from scipy import optimize, special, stats

K = stats.norm.isf(0.05)  # the normal score of a nominal value


def lognormal(mean, cov):
    return stats.lognorm(math.sqrt(math.log1p(cov**2)), scale=mean / math.hypot(1, cov))


def gumbel(mean, cov):
    scale = mean * cov * math.sqrt(6) / math.pi
    return stats.gumbel_r(mean - np.euler_gamma * scale, scale)


def gumbel_at(u, cov):
    """The Gumbel of mean 1 at the normal score u."""
    return 1 - cov * math.sqrt(6) / math.pi * (np.euler_gamma + np.log(-special.log_ndtr(u)))


def index(nominal, share, v_R, v_G, v_Q, bias=None):
    """A member's β: the least distance to failure in standard normal space, by a general search.

    `share` is the live load's share. Without `bias`, the nominal strength is the 5 % fractile.
    """
    zeta = math.sqrt(math.log1p(v_R**2))
    median = nominal * (bias / math.hypot(1, v_R) if bias else math.exp(K * zeta))

    def distance(u):
        load = (1 - share) * (1 + v_G * u[0]) + share * gumbel_at(u[1], v_Q) / gumbel_at(K, v_Q)
        return math.hypot(*u, math.log(load / median) / zeta)

    return optimize.minimize(distance, [1, 1], method="SLSQP", bounds=[(0, 30)] * 2, tol=1e-12).fun
