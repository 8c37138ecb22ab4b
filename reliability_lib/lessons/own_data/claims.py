"""EN 1990's tables D1 and D2, as fractiles of the normal predictive distribution."""

import itertools
import math

from ...models.own_data.predictive import fractile_factor

SIZES = (1, 2, 3, 4, 5, 6, 8, 10, 20, 30, math.inf)
TAILS = {"D1": 0.05, "D2": 0.001}
ROWS = tuple(itertools.product(TAILS, ("known", "unknown")))
_FEWEST = {("D1", "unknown"): 3, ("D2", "unknown"): 4}  # the tables have dashes below these


def name(table: str, scatter: str, size: float) -> str:
    """The ledger's id for one cell, such as "6-D1-known-5"."""
    return f"6-{table}-{scatter}-{size}"


def recompute() -> dict[str, float]:
    """The factor k for each cell of the two tables, by its id."""
    return {
        name(table, scatter, n): fractile_factor(n, TAILS[table], scatter == "known")
        for table, scatter in ROWS
        for n in SIZES
        if n >= _FEWEST.get((table, scatter), 1)
    }
