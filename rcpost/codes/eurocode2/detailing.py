"""Where bars may lie: bond conditions and limits on spacing. Lengths in mm."""

import numpy as np

from rcpost.model.arrays import Values

# Largest spacings as (multiple of the thickness, cap): 2004 9.3.1.1(3) and 9.6, 2023 Tables 12.2 and 12.4.
SECONDARY_2004, PEAK_MAIN_2004, PEAK_SECONDARY_2004 = (3.5, 450.0), (2.0, 250.0), (3.0, 400.0)
WALL_VERTICAL, WALL_HORIZONTAL = (3.0, 400.0), (np.inf, 400.0)


def good_bond_2004(above_bottom: Values, h: Values) -> Values:
    """Figure 8.2, for level bars in a pour `h` deep."""
    return (above_bottom <= 250) | ((h > 600) & (h - above_bottom >= 300))


def good_bond_2023(above_bottom: Values, h: Values) -> Values:
    """11.4.2, likewise."""
    return (above_bottom <= 300) | (h - above_bottom >= 300)


def least_clear_spacing(diameter: Values, aggregate: Values, diameters: float, margin: float) -> Values:
    """2004 8.2(2), 2023 11.2."""
    return np.maximum(np.maximum(diameters * diameter, aggregate + margin), 20)


def largest_spacing(h: Values, rule: tuple[float, float]) -> Values:
    return np.minimum(rule[0] * h, rule[1])
