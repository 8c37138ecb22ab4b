"""Every method on seeded random systems: each answers soundly, or raises ConvergenceError."""

import math
from contextlib import suppress

import numpy as np
import pytest
from scipy import integrate, stats

from reliability_lib import (
    ConvergenceError,
    crude_sampling,
    distribution,
    form,
    importance_sampling,
    sorm,
    subset_sampling,
)

# How the members' margins combine. In a mixed system, two redundant groups are in series.
LAYOUTS = {
    "series": lambda margins: np.min(margins, axis=0),
    "parallel": lambda margins: np.max(margins, axis=0),
    "mixed": lambda margins: np.minimum(np.max(margins[::2], 0), np.max(margins[1::2], 0)),
}
CONFIDENCE = 0.9999  # so that a sound sampler misses in none of these cases, whatever its stream


def exact(layout, strengths, load):
    """Given the load, the members fail independently. That leaves one integral."""

    def failing(s):
        p = np.array([strength.cdf(s) for strength in strengths])
        groups = {"series": p, "parallel": [p.prod()], "mixed": [p[::2].prod(), p[1::2].prod()]}
        return load.pdf(s) * (1 - math.prod(1 - np.array(groups[layout])))

    return integrate.quad(failing, load.ppf(1e-9), load.isf(1e-14), epsabs=0, epsrel=1e-5)[0]


def limit_state(layout, strengths, load):
    variables = {f"R{i}": strength for i, strength in enumerate(strengths)} | {"S": load}
    return lambda S, **R: LAYOUTS[layout]([r - S for r in R.values()]), variables


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_method_answers_or_says_that_it_cannot(layout, seed):
    rng = np.random.RandomState([seed, len(layout)])
    families, level = ("normal", "lognormal", "weibull"), rng.uniform(110, 220)
    strengths = [
        distribution(rng.choice(families), level * rng.uniform(0.9, 1.1), rng.uniform(0.05, 0.15))
        for _ in range(rng.randint(2 + (layout == "mixed"), 6))
    ]
    load = distribution(rng.choice(["gumbel_max", "lognormal"]), 100, rng.uniform(0.15, 0.3))
    problem, pf = limit_state(layout, strengths, load), exact(layout, strengths, load)
    for method in (form, sorm):
        with suppress(ConvergenceError):
            result = method(*problem)
            assert 0 < result.pf < 1 and result.beta == pytest.approx(stats.norm.isf(result.pf))
    assert pf in crude_sampling(*problem, 20_000, confidence=CONFIDENCE)
    for sampler in (importance_sampling, subset_sampling):
        with suppress(ConvergenceError):
            assert pf in sampler(*problem, 5000, confidence=CONFIDENCE), sampler.__name__


@pytest.mark.parametrize(("count", "mean"), [(2, 130), (4, 130), (8, 150)])
def test_importance_sampling_answers_for_a_parallel_system_that_sorm_refuses(count, mean):
    system = [distribution("lognormal", mean, 0.15)] * count, distribution("gumbel_max", 100, 0.2)
    problem = limit_state("parallel", *system)
    with pytest.raises(ConvergenceError, match="Use importance_sampling"):
        sorm(*problem)
    estimate = importance_sampling(*problem, confidence=CONFIDENCE)
    assert exact("parallel", *system) in estimate and estimate.high < 1.3 * estimate.low
