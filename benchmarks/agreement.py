"""Seeded random problems in all six families, beside the peers and mpmath. See docs/numerics.md."""

import itertools
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pystra

from benchmarks import peers
from benchmarks.methods import PROBLEMS, variables
from reliability_lib import (
    FAMILIES,
    ConvergenceError,
    Distribution,
    distribution,
    failure_probability,
    form,
    sorm,
)
from reliability_lib.probability.nataf import normal_correlation
from tests.support.references import exact_design_distance, exact_failure_probability

margin, LAWS = PROBLEMS["Steel beam"]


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


def members(rng: np.random.Generator) -> list[dict[str, peers.Law]]:
    return [
        {
            name: (str(rng.choice(FAMILIES)), mean, mean * rng.uniform(0.03, 0.2))
            for name, (_, mean, _) in LAWS.items()
        }
        for _ in range(60)
    ]


def first_order(problems: list[dict[str, peers.Law]]) -> list[bool]:
    betas = [form(margin, variables(laws)).beta for laws in problems]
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


def second_order(problems: list[dict[str, peers.Law]]) -> list[bool]:
    answered = []
    for laws in problems:
        with suppress(ConvergenceError):
            answered.append((laws, sorm(margin, variables(laws)).pf))
    print(f"sorm: it answered {len(answered)} of {len(problems)} problems")
    others = {"OpenTURNS": lambda *p: peers.breitung(peers.event(*p)), "Pystra": peers.pystra_sorm}

    def gap(other: Callable[..., float], laws: dict[str, peers.Law], pf: float) -> float:
        return other(margin, laws) / pf - 1

    return [
        report(f"relative to {name}", [partial(gap, other, *p) for p in answered], 1e-2)
        for name, other in others.items()
    ]


def correlated(problems: list[dict[str, peers.Law]], rng: np.random.Generator) -> list[bool]:
    by_openturns, by_pystra = [], []

    def gap(
        other: Callable[..., float], laws: dict[str, peers.Law], matrix: Any, beta: float
    ) -> float:
        return other(margin, laws, matrix) - beta

    for laws in problems:
        matrix, (first, second) = np.eye(4), rng.uniform(-0.5, 0.7, 2)
        matrix[0, 1] = matrix[1, 0] = first
        matrix[2, 3] = matrix[3, 2] = second
        pairs = {("fy", "z"): first, ("g", "q"): second}
        beta = form(margin, variables(laws), correlation=pairs).beta
        normal = normal_correlation(variables(laws), pairs)
        by_openturns.append(partial(gap, peers.openturns_correlated, laws, normal, beta))
        by_pystra.append(partial(gap, peers.pystra_correlated, laws, matrix, beta))
    print(f"form with two correlated pairs: {len(problems)} problems")
    return [
        report("β less OpenTURNS's", by_openturns, 1e-4),
        report("β less Pystra's", by_pystra, 1e-4),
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
    beams = members(np.random.default_rng(0))
    passed = first_order(beams) + second_order(beams) + correlated(beams, np.random.default_rng(2))
    sys.exit(not all(passed + integral(np.random.default_rng(1))))
