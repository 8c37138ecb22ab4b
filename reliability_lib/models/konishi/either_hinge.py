"""The exact chance that either of Konishi's hinges breaks, where A may be the first to go.

The residual moment is S_A - b·S_C. So a load W turns A up to b·S_C + E_A·W - M_pA, if it is not
there already, and whether it breaks either hinge depends on the past through S_C alone. Let
F_n(x) be the chance of breaking within n passes, from S_C = x. One pass breaks the beam, or
leaves x alone, or adds K to it: F_n is a linear map of F_(n-1). With F a polynomial on each of
some panels, that map is a matrix, and n passes are its n-th power.
"""

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from ...arrays import Array
from ...errors import ConvergenceError
from ...probability.limit_state import Random
from .beam import E_A, K_C_SLOPE, LEVER, Beam
from .rotation_sum import likely_range, share_above

_POINTS, _WEIGHTS = leggauss(24)
_SPLITS, _MOST_PANELS = (4, 8, 16, 32), 200  # panels between two kinks, and in all
_TOO_NARROW = "the load varies too little for the exact sum at both hinges: use `simulate`"


def _panels(beam: Beam, limit: float, heaviest: float, splits: int) -> Array:
    """Ends of the panels in x. F has a kink wherever one more of the heaviest loads is needed."""
    largest = K_C_SLOPE * (heaviest - beam.shakedown_load)
    at_risk = min(limit - largest, (limit + beam.spare_A - E_A * heaviest) / LEVER)
    if limit * splits > largest * _MOST_PANELS:
        raise ConvergenceError(_TOO_NARROW)
    grades = np.linspace(0, 1, splits, endpoint=False) ** 2.5  # F is steepest just past a kink
    kinks = at_risk + largest * (np.arange(-(at_risk // largest) - 1, 1)[:, None] + grades)
    light = (limit - beam.largest_residual) / LEVER  # from here, a light load can break A
    end = min(limit, light + largest)
    ends = np.append(kinks, light + (end - light) * grades)
    return np.unique(np.append(np.clip(ends, 0, end), [0, end]).round(12))


def _one_pass(beam: Beam, load: Random, limit: float, splits: int, order: int) -> Array:
    """The matrix of one pass, less the identity. Its first state is x = 0, its last "broken"."""
    low, top = beam.shakedown_load, beam.collapse_load
    lightest, heaviest = likely_range(load, low, top)
    ends, nodes = _panels(beam, limit, heaviest, splits), leggauss(order)[0]
    middle, half = (ends[1:] + ends[:-1]) / 2, np.diff(ends) / 2
    x = np.append(0, middle[:, None] + half[:, None] * nodes)
    fatal = np.minimum((limit + beam.spare_A - LEVER * x) / E_A, low + (limit - x) / K_C_SLOPE)
    # The loads that take each x into each panel, and that it survives.
    reach = low + (ends - x[:, None]) / K_C_SLOPE
    reach = np.minimum(np.maximum(reach, lightest), np.minimum(fatal, heaviest)[:, None])
    row, panel = np.nonzero(np.diff(reach) > 0)
    a, b = reach[row, panel, None], reach[row, panel + 1, None]
    W = (a + b) / 2 + (b - a) / 2 * _POINTS
    chances = (b - a) / 2 * _WEIGHTS * np.exp(load.logpdf(W) - load.logcdf(top))
    where = (x[row, None] + K_C_SLOPE * (W - low) - middle[panel, None]) / half[panel, None]
    moments = np.einsum("ij,ijk->ik", chances, legvander(where, order - 1))
    change = np.zeros((x.size + 1, x.size + 1))
    columns = 1 + order * panel[:, None] + np.arange(order)
    change[row[:, None], columns] = moments @ np.linalg.inv(legvander(nodes, order - 1))
    change[:-1, -1] = share_above(load, fatal, top)
    return change - np.diag(change.sum(axis=1))


def _broken_within(change: Array, passes: Array) -> Array:
    """By repeated squaring. Keeping the identity apart saves chances far below 1e-16."""
    left, states = passes.astype(np.int64), np.zeros((passes.size, len(change)))
    states[:, 0] = 1
    while left.any():
        odd = left % 2 == 1
        states[odd] += states[odd] @ change
        left, change = left // 2, 2 * change + change @ change
        change[abs(change) < 1e-150] = 0  # products that underflow are slow
    return states[:, -1]


def probability(beam: Beam, load: Random, passes: Array, limit: float) -> Array:
    """P(S_A or S_C exceeds `limit`), given no collapse, for a limit above the largest residual."""
    for splits in _SPLITS:
        rough, fine = (
            _broken_within(_one_pass(beam, load, limit, splits, order), passes.ravel())
            for order in (5, 7)
        )
        if np.allclose(rough, fine, rtol=0.005, atol=1e-13):
            return np.clip(fine, 0, 1).reshape(passes.shape)
    raise ConvergenceError(_TOO_NARROW)
