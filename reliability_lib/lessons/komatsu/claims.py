"""Komatsu's claims. The paper has no example, so its equations are tried on one of ours."""

import math

from scipy.special import ndtr, ndtri

from ... import data, komatsu
from ...distributions import distribution
from ...first_order import form
from ...integral import failure_probability
from ...ledger import Tabulated

BS5400_TARGET = 6.3e-7


def _equations() -> dict[str, float]:
    strength, load = komatsu.tie(4, 0.1, 0.2)
    skewed = form(lambda R, S: R - S, {"R": strength, "S": load})
    R, S = distribution("normal", 2, 0.1), distribution("normal", 1, 0.2)
    normal = form(lambda R, S: R - S, {"R": R, "S": S})
    alpha_beta = skewed.alpha["R"] * skewed.beta
    design_strength = skewed.design_point["R"] / strength.mean()
    return {
        "4-eq3": failure_probability(R, S) / ndtr(-1 / math.hypot(R.std(), S.std())),
        "4-eq9": normal.pf / failure_probability(R, S),
        "4-eq10": komatsu.hand_iteration(strength, load, 20)[-1, 2] / skewed.beta,
        "4-level-II": skewed.pf / failure_probability(strength, load),
        "4-eq13": (S.mean() + normal.alpha["S"] * normal.beta * S.std()) / normal.design_point["S"],
        "4-eq14-cov": design_strength / math.exp(alpha_beta * strength.cov),
        "4-eq14-variance": design_strength / math.exp(alpha_beta * strength.cov**2),
    }


def recompute() -> dict[str, float | Tabulated]:
    cells = {
        f"4-t1-{i}": Tabulated(-ndtri(float(row["probability"])), row["beta"])
        for i, row in enumerate(data.table("komatsu_nkb_targets"), 1)
    }
    return {**cells, **_equations(), "4-million": math.log10(1 / BS5400_TARGET)}
