"""Limits on cover and bar spacing, SP 63, 10.3 and 10.4, in mm. They serve SNiP too."""

import numpy as np

from rcpost.model.arrays import Values

# Least clear gaps, 10.3.5: by where the bars lie in the pour.
GAP_BOTTOM, GAP_TOP, GAP_UPRIGHT = 25.0, 30.0, 50.0
# 10.3.8 allows a column 500 in the plane of bending, but a frame may bend either way.
LARGEST_SPACING = 400.0
# 10.3.5: so many bottom rows may have `GAP_BOTTOM`; those above them need `GAP_UPRIGHT`.
CLOSE_BOTTOM_ROWS = 2
# 10.3.9: a wider beam needs two bars in tension. 10.4.13: a deeper one needs bars on its sides.
WIDEST_WITH_ONE_BAR, DEEPEST_WITHOUT_SIDE_BARS = 150.0, 700.0
# 10.3.2 and Table 10.1: working bars indoors, what links may have less, and the least of all.
COVER_INDOORS, COVER_RELIEF, LEAST_COVER = 20.0, 5.0, 10.0


def largest_spacing_in_bending(h: Values) -> Values:
    """10.3.8, for beams and slabs."""
    return np.where(h <= 150, 200.0, np.minimum(1.5 * h, LARGEST_SPACING))


def largest_vertical_spacing(thickness: Values) -> Values:
    """10.3.8, for the upright bars of a wall."""
    return np.minimum(2 * thickness, LARGEST_SPACING)


def least_side_bar(spacing: Values, web: Values) -> Values:
    """10.4.13: the area of one, mm²."""
    return 0.001 * spacing * np.minimum(web / 2, 200)
