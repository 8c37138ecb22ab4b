"""Random numbers for a result that must be the same with every version of NumPy."""

import numpy as np


def frozen_stream(seed: int) -> np.random.RandomState:
    """A generator whose numbers NumPy promises never to change.

    NumPy makes no such promise for `default_rng`. That suits a simulation that shows its own
    error, but not a value in the ledger, nor one that a user takes for exact.
    """
    return np.random.RandomState(np.random.PCG64(seed))
