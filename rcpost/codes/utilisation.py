"""Demand over capacity, as every rule and check states it."""

import numpy as np

from rcpost.model.arrays import Floats, Values

# Utilisations are cut off here, which is also what no resistance at all gives.
UNBOUNDED = 99.0


def utilisation(demand: Values, capacity: Values) -> Floats:
    """demand/capacity: 0 without demand, `UNBOUNDED` without capacity, and NaN if either is."""
    # Between numbers, NumPy clips three times as fast as it takes a maximum.
    return np.asarray(np.clip(np.divide(demand, np.clip(capacity, 1e-150, np.inf)), 0.0, UNBOUNDED))
