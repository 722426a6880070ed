"""Least and most steel, and the spacing of links: 2004 section 9 and 2023 section 12. N, mm, MPa."""

import numpy as np

from rcpost.model.arrays import Values

# By ductility class A, B, C: k_dc of 2023 (12.3), and the factor on (12.4).
K_DC, LINK_RELIEF_2023 = np.array([1.3, 1.1, 1.0]), np.array([1.0, 0.9, 0.8])
# Secondary steel of a slab, and horizontal steel of a wall, as shares of the main and of the vertical steel.
SECONDARY_SHARE, HORIZONTAL_SHARE = 0.2, 0.25
MOST_STEEL_2004 = 0.04
# The largest spacing of a column's links: in bar diameters, and in mm.
COLUMN_LINKS_2004, COLUMN_LINKS_2023 = (20.0, 400.0), (20.0, 300.0)
# The largest distance between the legs of a beam's links, mm; and in a slab, in multiples of d.
LEG_DISTANCE, SLAB_LEG_DISTANCE = 600.0, 1.5
# A determinate beam with a greater d needs links in any case, 2023 8.2.1(2). mm.
DEEPEST_WITHOUT_LINKS = 500.0


def tension_ratio_2004(fctm: Values, fyk: Values, factor: float, floor: float) -> Values:
    """A_s,min/(b_t d) of (9.1N)."""
    return np.maximum(factor * fctm / fyk, floor)


def cracking_moment(fctm: Values, n: Values, area: Values, modulus: Values) -> Values:
    """M_cr of 2023 (12.1), on the gross section. Tension is positive; 0 if it cracks the section alone."""
    return np.maximum(fctm - n / area, 0) * modulus


def tie_area_2023(area: Values, fctm: Values, fyk: Values) -> Values:
    """(12.2), for pure tension."""
    return area * fctm / fyk


def link_ratio(fck: Values, fyk: Values, factor: float) -> Values:
    """2004 (9.5N), 2023 (12.4)."""
    return factor * np.sqrt(fck) / fyk


def column_area(compression: Values, fyd: Values, area: Values, share: float, ratio: float) -> Values:
    """2004 (9.12N), 2023 Table 12.3."""
    return np.maximum(share * compression / fyd, ratio * area)


def wall_face_ratio_2023(fctm: Values, fyk: Values) -> Values:
    """Table 12.4, for a wall that is designed for in-plane forces."""
    return 0.25 * fctm / fyk


def column_link_spacing(diameter: Values, least_side: Values, rule: tuple[float, float]) -> Values:
    """2004 9.5.3(3), 2023 Table 12.3."""
    return np.minimum(np.minimum(rule[0] * diameter, least_side), rule[1])
