"""Komatsu's claims. The paper has no example, so its equations are tried on one of ours."""

import math

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import ndtr, ndtri

from ... import data
from ...course.ledger import Tabulated, published
from ...methods.form import form
from ...methods.integral import failure_probability
from ...models import komatsu
from ...probability.distributions import distribution
from . import inputs

BS5400_TARGET = published("4-target")


def _normal_variables() -> dict[str, float]:
    """Eqs. 3, 9 and 13 for two normal variables, each divided by an independent value of it."""
    R, S = distribution("normal", 2, 0.1), distribution("normal", 1, 0.15)
    found, integral = form(lambda R, S: R - S, {"R": R, "S": S}), failure_probability(R, S)
    eq13 = S.mean() + found.alpha["S"] * found.beta * S.std()
    likeliest = minimize_scalar(lambda x: -R.logpdf(x) - S.logpdf(x), bracket=(1, 2)).x
    return {
        "4-eq3": integral / ndtr(-(R.mean() - S.mean()) / math.hypot(R.std(), S.std())),
        "4-eq9": found.pf / integral,
        "4-eq13": eq13 / likeliest,
    }


def _skewed_variables() -> dict[str, float]:
    """The hand iteration, and both readings of eq. 14's V, each compared with `form` as a ratio."""
    strength, load = komatsu.tie(4, 0.1, 0.2)
    found = form(lambda R, S: R - S, {"R": strength, "S": load})
    alpha_beta = found.alpha["R"] * found.beta
    design_strength = found.design_point["R"] / strength.mean()
    return {
        "4-eq10": komatsu.hand_iteration(strength, load, 20)[-1, 2] / found.beta,
        "4-eq14-cov": design_strength / math.exp(alpha_beta * strength.cov),
        "4-eq14-variance": design_strength / math.exp(alpha_beta * strength.cov**2),
    }


def _level_two() -> dict[str, float]:
    """FORM's probability over the exact one, in whichever of the lesson's trials it is worst."""
    second, third = np.vstack(list(inputs.level_two_trials(4.26, 0.15, 0.2, 0.08).values())).T
    return {"4-level-II": max(second / third, key=lambda ratio: abs(math.log(ratio)))}


def recompute() -> dict[str, float | Tabulated]:
    """Our value for each claim, by its id in the ledger."""
    cells = {
        f"4-t1-{i}": Tabulated(-ndtri(float(row["probability"])), row["beta"])
        for i, row in enumerate(data.table("komatsu_nkb_targets"), 1)
    }
    equations = _normal_variables() | _skewed_variables() | _level_two()
    return {**cells, **equations, "4-million": math.log10(1 / BS5400_TARGET)}
