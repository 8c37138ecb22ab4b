"""The exact chance that either of Konishi's hinges breaks, where A may be the first to go.

Let S_A and S_C be the sums of K = 3EIθ/l at the two hinges, and let b be `beam.LEVER`. A hinge
breaks when its sum exceeds a limit. The residual moment is S_A - b·S_C, so a load W raises S_A to
b·S_C + E_A·W - M_pA, if it is not there already. Whether that load breaks a hinge therefore depends
on the past through S_C alone.

Let F_n(x) be the chance of breaking within n passes, starting from S_C = x. One pass breaks the
beam, or leaves x alone, or adds a step to it, so F_n is a linear map of F_(n-1). We cut the range
of x into panels, and describe F on each by a polynomial through its values at a few nodes. The map
is then a matrix, and n passes are its n-th power.
"""

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from ...arrays import Array
from ...errors import ConvergenceError
from ...probability.limit_state import Random
from .beam import E_A, K_C_SLOPE, LEVER, Beam
from .rotation_sum import likely_range, share_above

# The sizes here trade accuracy against time.
_POINTS, _WEIGHTS = leggauss(24)  # for the integral over the loads that lead into one panel
_SPLITS = (4, 8, 16, 32)  # the numbers of panels between two kinks of F, tried in turn
_MOST_PANELS = 200  # in all, since the matrix has several rows for each
_ORDERS = (5, 7)  # the numbers of nodes in a panel, for two estimates that check each other
_RTOL, _ATOL = 0.005, 1e-13  # how closely the two must agree
_TOO_NARROW = "the load varies too little for the exact sum at both hinges: use `simulate`"


def _panels(beam: Beam, limit: float, heaviest: float, splits: int) -> Array:
    """Return the ends of the panels in x, for loads up to `heaviest`.

    F has a kink at each x from which it takes one more of the heaviest loads to break the beam. A
    panel ends at every kink, and there are `splits` panels from one kink to the next.
    """
    largest = K_C_SLOPE * (heaviest - beam.shakedown_load)  # the largest step in x
    # From this x on, the heaviest load breaks C or A in one pass.
    at_risk = min(limit - largest, (limit + beam.spare_A - E_A * heaviest) / LEVER)
    if limit * splits > largest * _MOST_PANELS:
        raise ConvergenceError(_TOO_NARROW)
    grades = np.linspace(0, 1, splits, endpoint=False) ** 2.5  # F is steepest just past a kink
    kinks = at_risk + largest * (np.arange(-(at_risk // largest) - 1, 1)[:, None] + grades)
    # From this x on, even a load below the shakedown limit can break A.
    light = (limit - beam.largest_residual) / LEVER
    end = min(limit, light + largest)  # no unbroken beam gets further
    ends = np.append(kinks, light + (end - light) * grades)
    return np.unique(np.append(np.clip(ends, 0, end), [0, end]).round(12))


def _one_pass(beam: Beam, load: Random, limit: float, splits: int, order: int) -> Array:
    """Return the matrix that takes F through one pass, less the identity.

    Its states are x = 0, then the `order` nodes of each panel, and last the broken beam.
    """
    low, top = beam.shakedown_load, beam.collapse_load
    lightest, heaviest = likely_range(load, low, top)
    ends, nodes = _panels(beam, limit, heaviest, splits), leggauss(order)[0]
    middle, half = (ends[1:] + ends[:-1]) / 2, np.diff(ends) / 2
    x = np.append(0, middle[:, None] + half[:, None] * nodes)
    # For each x, the lightest load that breaks A or C.
    fatal = np.minimum((limit + beam.spare_A - LEVER * x) / E_A, low + (limit - x) / K_C_SLOPE)
    # The loads from a to b take the x of `row` into `panel`, and break nothing.
    reach = low + (ends - x[:, None]) / K_C_SLOPE
    reach = np.minimum(np.maximum(reach, lightest), np.minimum(fatal, heaviest)[:, None])
    row, panel = np.nonzero(np.diff(reach) > 0)
    a, b = reach[row, panel, None], reach[row, panel + 1, None]
    W = (a + b) / 2 + (b - a) / 2 * _POINTS
    chances = (b - a) / 2 * _WEIGHTS * np.exp(load.logpdf(W) - load.logcdf(top))
    # Integrate each Legendre polynomial of the panel over where those loads lead. The inverse below
    # turns the integrals into weights on F's values at the panel's nodes.
    where = (x[row, None] + K_C_SLOPE * (W - low) - middle[panel, None]) / half[panel, None]
    moments = np.einsum("ij,ijk->ik", chances, legvander(where, order - 1))
    change = np.zeros((x.size + 1, x.size + 1))
    columns = 1 + order * panel[:, None] + np.arange(order)
    change[row[:, None], columns] = moments @ np.linalg.inv(legvander(nodes, order - 1))
    change[:-1, -1] = share_above(load, fatal, top)
    return change - np.diag(change.sum(axis=1))  # whatever does not leave a state stays in it


def _broken_within(change: Array, passes: Array) -> Array:
    """Return the chance that a new beam is broken after each number of `passes`.

    `change` comes from `_one_pass`, and the power is taken by repeated squaring. The identity is
    never added to it, because chances far below 1e-16 would be lost beside a 1.
    """
    left, states = passes.astype(np.int64), np.zeros((passes.size, len(change)))
    states[:, 0] = 1
    while left.any():
        odd = left % 2 == 1
        states[odd] += states[odd] @ change
        left, change = left // 2, 2 * change + change @ change
        change[abs(change) < 1e-150] = 0  # products that underflow are slow
    return states[:, -1]


def probability(beam: Beam, load: Random, passes: Array, limit: float) -> Array:
    """Return the chance that S_A or S_C exceeds `limit` within each number of `passes`.

    It is for a beam that meets no load above its collapse load, and `limit` must be above the
    beam's largest residual moment. The panels are halved until two estimates agree.
    `ConvergenceError` is raised if they never do, or if the steps are so small that it would take
    too many panels.
    """
    for splits in _SPLITS:
        coarse, fine = (
            _broken_within(_one_pass(beam, load, limit, splits, order), passes.ravel())
            for order in _ORDERS
        )
        if np.allclose(coarse, fine, rtol=_RTOL, atol=_ATOL):
            return np.clip(fine, 0, 1).reshape(passes.shape)
    raise ConvergenceError(_TOO_NARROW)
