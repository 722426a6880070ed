"""Demand over capacity, as every rule and check states it."""

import numpy as np

from rcpost.model.arrays import Floats, Values

# Utilisations are cut off here, which is also what no resistance at all gives.
UNBOUNDED = 99.0


def utilisation(demand: Values, capacity: Values) -> Floats:
    """demand/capacity: 0 without demand, `UNBOUNDED` without capacity, and NaN if either is."""
    return np.minimum(np.maximum(demand, 0.0) / np.maximum(capacity, 1e-150), UNBOUNDED)
