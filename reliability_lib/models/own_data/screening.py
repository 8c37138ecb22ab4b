"""Reasons to doubt that a column of numbers is a sample: independent values of one population.

Each test looks at the values in the order in which they were measured. It is strict, so that a
clean sample seldom trips it, and therefore it misses mild faults. See docs/samples.md.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, stdtr
from scipy.stats import rankdata

from ...arrays import Array
from .predictive import predictive

KINDS = ("code", "outlier", "spacing", "dependence", "trend", "omission")
CHANCE = 0.001  # how seldom a clean sample should look so odd, in each test
_STRONG = 0.4  # a weaker correlation is let pass, however many values prove it
_APART = 1.25  # an outlier differs from its neighbour in size by at least this ratio
_MOST_OUTLIERS = 5
_FEWEST_IN_ORDER = 8  # fewer values may well be in order by chance


@dataclass(frozen=True)
class Doubt:
    """One of `KINDS`, in words, with the file's rows that are at fault.

    It is `open` while it would change the answer and nobody has settled it.
    """

    kind: str
    text: str
    rows: tuple[int, ...] = ()
    open: bool = True


def moves_the_scatter(values: Array, positions: Sequence[int]) -> bool:
    """Whether leaving out some of the positive `values` moves their COV by more than 5 %."""
    whole, part = (x.std(ddof=1) / x.mean() for x in (values, np.delete(values, positions)))
    return bool(abs(part - whole) > 0.05 * whole)


def outliers(values: Array) -> list[int]:
    """The positions of the positive `values` that stand far above or far below the rest.

    The rest predict the next value with the lesson's heaviest tail, the Fréchet's. Up to five
    values are set aside together, since one outlier would hide another. The low end is the high
    end of the reciprocals. It needs more proof, since a normal variable can come near zero.
    """
    found: list[int] = []
    for x, chance in ((values, 5 * CHANCE), (1 / values, CHANCE)):
        order = np.argsort(x)
        for count in range(min(_MOST_OUTLIERS, x.size // 5), 0, -1):
            rest, least = x[order[:-count]], x[order[-count]]
            if least < _APART * rest[-1] or rest[0] == rest[-1]:
                continue
            if x.size * count * predictive("frechet", rest).sf(least) < chance:
                found += order[-count:].tolist()
                break
    return sorted(found)


def _beyond_chance(r: float, freedom: int, level: float) -> bool:
    """Whether the correlation `r` is strong, and Student's t puts its chance below `level`."""
    t = r * math.sqrt(freedom / max(1 - r * r, 1e-12))
    return r > _STRONG and bool(stdtr(freedom, -t) < level)


def trend(values: Array) -> float | None:
    """The correlation of the ranks with time (Spearman's), if it shows a strong trend."""
    if values.size < _FEWEST_IN_ORDER:
        return None
    r = float(np.corrcoef(rankdata(values), np.arange(values.size))[0, 1])
    return r if _beyond_chance(abs(r), values.size - 2, CHANCE / 2) else None


def dependence(values: Array) -> float | None:
    """The correlation of each rank with the next, if it shows that neighbours are alike."""
    if values.size < _FEWEST_IN_ORDER:
        return None
    ranks = rankdata(values)
    r = float(1 - (np.diff(ranks) ** 2).sum() / (2 * values.size * ranks.var()))
    return r if _beyond_chance(r, values.size, CHANCE) else None


def is_sorted(values: Array) -> bool:
    """Whether the values only rise or only fall, so that their order tells nothing."""
    steps = np.diff(values)
    return bool((steps >= 0).all() or (steps <= 0).all())


def is_ramp(values: Array) -> bool:
    """Whether values in order of size are a smooth curve from near zero, and not a sorted sample.

    In a sorted sample, the first of two neighbouring gaps takes a share of their sum that is
    uniform from 0 to 1. On a curve it takes about half.
    """
    gaps = abs(np.diff(values))
    sums = gaps[1:] + gaps[:-1]
    uneven = abs(np.diff(gaps))[sums > 0] / sums[sums > 0]
    if uneven.size < _FEWEST_IN_ORDER or values.min() > values.max() / 4:
        return False
    return bool(ndtr((uneven.mean() - 0.5) * math.sqrt(12 * uneven.size)) < CHANCE)
