"""Seeded random problems in all six families, beside the peers and mpmath. See docs/numerics.md."""

import itertools
import sys
from collections.abc import Callable
from functools import partial

import numpy as np
import pystra

from benchmarks import peers
from benchmarks.numerics import LAWS, margin, our_form
from reliability_lib import FAMILIES, Distribution, distribution, failure_probability
from tests.references import exact_design_distance, exact_failure_probability


def ours(law: peers.Law) -> Distribution:
    return distribution(law[0], law[1], law[2] / law[1])


def report(name: str, gaps: list[Callable[[], float]], limit: float) -> bool:
    """Print the largest gap. A problem that the other tool gives up on is counted, not hidden."""
    found = []
    for gap in gaps:
        try:
            found.append(abs(gap()))
        except (RuntimeError, TypeError, pystra.PystraError):
            continue
    beyond = sum(not gap <= limit for gap in found)
    print(
        f"{name}: largest {np.max(found):.1e}, {beyond} beyond {limit:g}; "
        f"it answered {len(found)} of {len(gaps)}",
        flush=True,
    )
    return not beyond


def first_order(rng: np.random.Generator) -> list[bool]:
    problems = [
        {
            name: (str(rng.choice(FAMILIES)), mean, mean * rng.uniform(0.03, 0.2))
            for name, (_, mean, _) in LAWS.items()
        }
        for _ in range(60)
    ]
    betas = [our_form(margin, laws) for laws in problems]
    print(f"form: {len(betas)} problems, β from {min(betas):.1f} to {max(betas):.1f}")
    others = {
        "OpenTURNS": peers.openturns_form,
        "Pystra": partial(peers.pystra_form, tolerance=1e-4),
        "mpmath": lambda g, laws: exact_design_distance(g, [ours(law) for law in laws.values()]),
    }

    def gap(other: Callable[..., float], laws: dict[str, peers.Law], beta: float) -> float:
        return other(margin, laws) - beta

    return [
        report(
            f"β less {name}'s",
            [partial(gap, other, *p) for p in zip(problems, betas, strict=True)],
            1e-4,
        )
        for name, other in others.items()
    ]


def integral(rng: np.random.Generator) -> list[bool]:
    problems = []
    for strength, load in itertools.product(FAMILIES, FAMILIES):
        mean = rng.uniform(1.5, 3.5)
        laws = (strength, mean, mean * rng.uniform(0.05, 0.2)), (load, 1, rng.uniform(0.1, 0.35))
        problems.append((*laws, failure_probability(*map(ours, laws))))
    pfs = [pf for *_, pf in problems]
    print(f"failure_probability: {len(pfs)} problems, from {min(pfs):.0e} to {max(pfs):.0e}")

    def by_openturns(R: peers.Law, S: peers.Law, pf: float) -> float:
        return peers.openturns_integral(R, S) / pf - 1

    def by_mpmath(R: peers.Law, S: peers.Law, pf: float) -> float:
        return exact_failure_probability(ours(R), ours(S)) / pf - 1

    def by_pystra(R: peers.Law, S: peers.Law, pf: float) -> float:
        estimate, error = peers.pystra_sampling(R, S, int(rng.integers(2**31)))
        return (estimate - pf) / error

    return [
        report(name, [partial(gap, *problem) for problem in problems], limit)
        for name, gap, limit in (
            ("relative to OpenTURNS", by_openturns, 1e-6),
            ("relative to mpmath", by_mpmath, 1e-6),
            ("in standard errors of Pystra's sampling", by_pystra, 4),
        )
    ]


if __name__ == "__main__":
    print(peers.VERSIONS)
    sys.exit(not all(first_order(np.random.default_rng(0)) + integral(np.random.default_rng(1))))
