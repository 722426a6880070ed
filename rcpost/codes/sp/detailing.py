"""Limits on bar spacing, SP 63, 10.3, in mm. They serve SNiP too."""

import numpy as np

from rcpost.model.arrays import Values

# Least clear gaps, 10.3.5: by where the bars lie in the pour.
GAP_BOTTOM, GAP_TOP, GAP_UPRIGHT = 25.0, 30.0, 50.0
# 10.3.8 allows a column 500 in the plane of bending, but a frame may bend either way.
LARGEST_SPACING = 400.0


def largest_spacing_in_bending(h: Values) -> Values:
    """10.3.8, for beams and slabs."""
    return np.where(h <= 150, 200.0, np.minimum(1.5 * h, LARGEST_SPACING))


def largest_vertical_spacing(thickness: Values) -> Values:
    """For the upright bars of a wall. Recalled, not confirmed."""
    return np.minimum(2 * thickness, LARGEST_SPACING)
