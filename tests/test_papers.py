"""The papers' mathematics against routes that share no code with it."""

import numpy as np
import pytest
from scipy import optimize, stats

from reliability_lib import distribution, form, fujino, komatsu, konishi
from reliability_lib.beam import Beam


@pytest.mark.parametrize("w", [0, 2, 5])
def test_collapse_and_shakedown_by_linear_programming(w):
    x = np.linspace(0, 1, 201)

    def largest(live, dead):
        """The largest load for which some moment at A keeps every section within M_p."""
        rows = np.column_stack([live.ravel(), np.resize(1 - x, live.size)])
        dead = np.resize(dead, live.size)
        return -optimize.linprog(
            [-1, 0], np.vstack([rows, -rows]), np.r_[1 - dead, 1 + dead], bounds=(None, None)
        ).fun

    p = x[1:-1, None]
    free, dead = np.minimum(x * (1 - p), p * (1 - x)), w * x * (1 - x) / 2
    elastic = free - p * (1 - p) * (2 - p) / 2 * (1 - x)
    assert Beam(w).collapse_load == pytest.approx(
        min(largest(row, dead) for row in free[90:140]), rel=1e-4
    )
    shakedown = largest(np.array([elastic.max(axis=0), elastic.min(axis=0)]), dead)
    assert Beam(w).melan_load() == pytest.approx(shakedown, rel=1e-4)


def test_skipping_elastic_passes_keeps_the_distribution():
    beam, load, rng = Beam(1), distribution("lognormal", 4, 0.1), np.random.default_rng(3)
    at_A, residual = np.zeros((2, 4000))
    for _ in range(300):
        turn, _, residual = beam.cross(
            load.ppf(rng.random(4000) * load.cdf(beam.collapse_load)), residual
        )
        at_A += turn
    fleet = konishi.simulate(beam, load, 300, 4000)
    assert stats.ks_2samp(at_A, fleet.rotation_A).pvalue > 0.001
    assert stats.ks_2samp(residual, fleet.residual).pvalue > 0.001


def test_a_stock_agrees_with_form():
    stock = komatsu.Stock([komatsu.Member("a", 1, 0.4, 1.2, 0.1)])
    variables = {"R": distribution("lognormal", 1.2 * 1.7, 0.1), "G": stock.dead, "Q": stock.live}
    beta = form(lambda R, G, Q: R - 0.6 * G - 0.4 * Q, variables).beta
    assert stock.indices([1.7]) == pytest.approx([beta])
    assert stock.required(beta) == pytest.approx([1.7])


def test_fujinos_index_agrees_with_form():
    variables = {"S": distribution("normal", 4, 0.15), "x": stats.rayleigh()}  # D.7 with n = 1
    assert fujino.Design(4, 0.15, 1).beta == pytest.approx(form(lambda S, x: S - x, variables).beta)
