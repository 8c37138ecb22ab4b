"""Speed and agreement beside OpenTURNS, Pystra, quad and a plain loop. See docs/numerics.md."""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import openturns as ot
import pystra
from scipy import integrate, stats

from reliability_lib import FAMILIES, distribution, form, konishi, sugiyama
from reliability_lib.beam import Beam

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from references import scipy_twin


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The least processor time of `repeats` calls, and the result."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return min(times), result


def margin(fy: Any, z: Any, g: Any, q: Any) -> Any:
    return fy * z - g - q


def ours() -> float:
    laws = [
        ("lognormal", 300, 0.08),
        ("normal", 1, 0.04),
        ("normal", 80, 0.1),
        ("gumbel_max", 70, 0.3),
    ]
    return form(
        margin, {k: distribution(*law) for k, law in zip(("fy", "z", "g", "q"), laws, strict=True)}
    ).beta


def openturns_form(marginals: list[Any]) -> float:
    joint = ot.JointDistribution(marginals)
    output = ot.CompositeRandomVector(
        ot.PythonFunction(4, 1, lambda x: [margin(*x)]), ot.RandomVector(joint)
    )
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    analysis = ot.FORM(solver, ot.ThresholdEvent(output, ot.Less(), 0))
    analysis.run()
    return analysis.getResult().getHasoferReliabilityIndex()


def with_openturns() -> float:
    return openturns_form(
        [
            ot.LogNormalMuSigma(300, 24, 0).getDistribution(),
            ot.Normal(1, 0.04),
            ot.Normal(80, 8),
            ot.GumbelMuSigma(70, 21).getDistribution(),
        ]
    )


def with_pystra() -> float:
    model = pystra.StochasticModel()
    model.add_variable(pystra.Lognormal("fy", 300, 24))
    model.add_variable(pystra.Normal("z", 1, 0.04))
    model.add_variable(pystra.Normal("g", 80, 8))
    model.add_variable(pystra.Gumbel("q", 70, 21))
    return pystra.FORM(model, pystra.LimitState(margin)).run().beta


def fan() -> None:
    inputs = sugiyama.Format(0.1, 0.2, 0.1, 0.1)
    fast, curves = timed(lambda: inputs.fan(sugiyama.GAMMAS), 10)
    times, errors = [], []
    for i, pair in enumerate(sugiyama.PAIRS):
        for j in (0, 80, 160):
            R, S = map(scipy_twin, inputs.variables(pair, sugiyama.GAMMAS[j]))
            took, (pf, _) = timed(
                lambda R=R, S=S: integrate.quad(
                    lambda x: R.cdf(x) * S.pdf(x),
                    -1,
                    200,
                    points=(1, R.mean(), 2 * R.mean()),
                    epsabs=0,
                    epsrel=1e-6,
                )
            )
            times.append(took)
            errors.append(abs(curves[i, j] / pf - 1))
    slow = np.mean(times) * curves.size
    print(
        f"Fan: {fast * 1e3:.1f} ms; quad {slow:.0f} s (from 48); "
        f"{slow / fast:.0f} times; gap {max(errors):.0e}"
    )


def histories(passes_timed: int = 10_000) -> None:
    beam, load, rng = Beam(2), distribution("lognormal", 3.8, 0.05), np.random.default_rng(1)

    def loop() -> Any:
        total, residual = np.zeros((2, 10_000))
        for _ in range(passes_timed):
            turn, _, residual = beam.cross(
                rng.lognormal(load.location, load.scale, 10_000), residual
            )
            total += turn
        return total

    fast, _ = timed(lambda: konishi.simulate(beam, load, 100_000), 3)
    slow, total = timed(loop)
    slow *= 100_000 / passes_timed
    same = stats.ks_2samp(total, konishi.simulate(beam, load, passes_timed).rotation_A).pvalue
    print(
        f"Histories: {fast * 1e3:.0f} ms; loop {slow:.0f} s; "
        f"{slow / fast:.0f} times; KS p = {same:.2f}"
    )


def agreement() -> None:
    def peer(d: Any) -> Any:
        a, s = d.location, d.scale
        return {
            "normal": lambda: ot.Normal(a, s),
            "lognormal": lambda: ot.LogNormal(a, s),
            "gumbel_max": lambda: ot.Gumbel(s, a),
            "gumbel_min": lambda: ot.Gumbel(s, -a) * -1.0,
            "weibull": lambda: ot.WeibullMin(np.exp(a), 1 / s),
            "frechet": lambda: ot.Frechet(np.exp(a), 1 / s),
        }[d.family]()

    rng, gaps, refused = np.random.default_rng(0), [], 0
    for _ in range(40):
        laws = [
            distribution(str(rng.choice(FAMILIES)), m, rng.uniform(0.05, 0.15))
            for m in (260, 1, 80, 70)
        ]
        beta = form(margin, dict(zip(("fy", "z", "g", "q"), laws, strict=True))).beta
        try:
            gaps.append(beta - openturns_form([peer(d) for d in laws]))
        except (RuntimeError, TypeError):
            refused += 1
    print(f"β, ours less OpenTURNS: {min(gaps):.1e} to {max(gaps):.1e}; it refused {refused} of 40")


if __name__ == "__main__":
    print("OpenTURNS", ot.__version__, "Pystra", pystra.__version__)
    for method in (ours, with_openturns, with_pystra):
        took, beta = timed(method, 50)
        print(f"FORM, {method.__name__}: {took * 1e3:.2f} ms, β = {beta:.5f}")
    fan()
    histories()
    agreement()
