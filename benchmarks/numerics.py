"""The lessons' heavy work, timed beside quad and a plain loop, in one run. See docs/numerics.md."""

import platform
import sys
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy import integrate, stats

from reliability_lib import distribution, konishi, sugiyama
from reliability_lib.models.konishi.beam import Beam

sys.path.insert(0, str(Path(__file__).parents[1]))  # so that it runs as a script too
from tests.support.references import scipy_twin

BEAMS, PASSES = 10_000, 100_000


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The median processor time of `repeats` calls, and the result."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return float(np.median(times)), result


def fan() -> None:
    inputs = sugiyama.Format(0.1, 0.2, 0.1, 0.1)

    def by_quad(pair: tuple[str, str], gamma: float) -> float:
        R, S = map(scipy_twin, inputs.variables(pair, gamma))
        options = {"points": (1, R.mean(), 2 * R.mean()), "epsabs": 0, "epsrel": 1e-6}
        return integrate.quad(lambda x: R.cdf(x) * S.pdf(x), -1, 200, **options)[0]

    fast, curves = timed(lambda: inputs.fan(sugiyama.GAMMAS), 20)
    with np.errstate(over="ignore"):  # in SciPy's Gumbel, far out
        slow, slowly = timed(
            lambda: [[by_quad(p, g) for g in sugiyama.GAMMAS] for p in sugiyama.PAIRS]
        )
    print(
        f"Fan: {fast * 1e3:.1f} ms; quad {slow:.0f} s; {slow / fast:.0f} times; "
        f"largest relative gap {np.abs(curves / slowly - 1).max():.0e}",
        flush=True,
    )


def histories() -> None:
    beam, load, rng = Beam(2), distribution("lognormal", 3.8, 0.05), np.random.default_rng(1)
    top = beam.collapse_load

    def loop() -> Any:
        """As in eq. 32, a load that would collapse the beam adds no rotation."""
        total, residual = np.zeros((2, BEAMS))
        for _ in range(PASSES):
            loads = rng.lognormal(load.location, load.scale, BEAMS)
            turn, _, residual = beam.cross(np.where(loads < top, loads, 0), residual)
            total += turn
        return total

    fast, fleet = timed(lambda: konishi.simulate(beam, load, PASSES, BEAMS), 5)
    slow, total = timed(loop)
    print(
        f"Histories: {fast * 1e3:.0f} ms; loop {slow:.0f} s; {slow / fast:.0f} times; "
        f"Kolmogorov-Smirnov p = {stats.ks_2samp(total, fleet.rotation_A).pvalue:.2f}"
    )
    for passes in (PASSES, 100 * PASSES):
        tracemalloc.start()
        konishi.simulate(beam, load, passes, BEAMS)
        peak = tracemalloc.get_traced_memory()[1] / 2**20
        print(f"Histories, {passes:,} passes: peak {peak:.1f} MiB")
        tracemalloc.stop()


if __name__ == "__main__":
    print(f"Python {platform.python_version()}")
    fan()
    histories()
