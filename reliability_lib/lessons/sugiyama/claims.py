"""Sugiyama, Fujino and Ito's claims. Fig. 3's inputs come from `inference`."""

import numpy as np

from ...sugiyama import PAIRS, fractile_spread
from .inference import FIG3_PAIRS, FIG3_TARGET, fig3_inputs


def recompute() -> dict[str, float]:
    inputs = fig3_inputs()
    low, high = np.log10(inputs.fan([1.2, 1.8])).T
    spreads = {
        f"2-spread-{side}-{cov:g}-{tail:g}": fractile_spread(side, cov, tail)
        for side in ("strength", "load")
        for cov, tail in ((0.1, 0.1), (0.1, 0.05), (0.2, 0.1))
    }
    return spreads | {
        "2-pairs": len(PAIRS),
        "2-gamma-LN-N": inputs.required_factor(FIG3_PAIRS[0], FIG3_TARGET),
        "2-gamma-EXT3-LN": inputs.required_factor(FIG3_PAIRS[1], FIG3_TARGET),
        "2-pf-1.2-max": low.max(),
        "2-pf-1.2-min": low.min(),
        "2-pf-1.8-max": high.max(),
        "2-pf-1.8-min": high.min(),
        "2-orders": np.ptp(high),
    }
