"""Sugiyama, Fujino and Ito's claims. Those of fig. 3 use `inference`'s fitted inputs."""

import numpy as np

from ...models.sugiyama import fractile_spread
from .inference import FIG3_CLAIMS, FIG3_PAIRS, FIG3_TARGET, fig3_inputs, fig3_ranges

_SIDES = ("strength", "load")


def recompute() -> dict[str, float]:
    """Our value for each claim, by its id in the ledger."""
    spreads = {
        f"2-spread-{side}-{cov:g}-{tail:g}": fractile_spread(side, cov, tail)
        for side in _SIDES
        for cov, tail in ((0.1, 0.1), (0.1, 0.05), (0.2, 0.1))
    }
    beyond = {
        f"2-spread-beyond-{cov:g}": max(
            fractile_spread(side, cov, tail)
            for side in _SIDES
            for tail in np.linspace(0.1, 0.5, 41)
        )
        for cov in (0.1, 0.2)
    }
    inputs = fig3_inputs()
    factors = {
        claim: inputs.required_factor(pair, FIG3_TARGET)
        for claim, pair in zip(FIG3_CLAIMS, FIG3_PAIRS, strict=True)
    }
    return spreads | beyond | factors | fig3_ranges(inputs)
