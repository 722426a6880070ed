"""Minimum steel for crack control: 2004 7.3.2 and 2023 9.2.2. N, mm, MPa; tension is positive."""

import numpy as np

from rcpost.model.arrays import Values


def mean_stress_at_cracking(mean: Values, face: Values, fct: Values) -> Values:
    """N/Ac as it acts. A tension that is too small to crack the section is raised with the moment until it does."""
    return mean * fct / np.where((mean > 0) & (face > 0), np.minimum(face, fct), fct)


def tension_depth_at_cracking(h: Values, centroid: Values, mean: Values, fct: Values) -> Values:
    """h_cr: the depth in tension when the face, `centroid` mm from the centroid, reaches fct under constant N."""
    return centroid * fct / np.maximum(fct - mean, centroid * fct / h)


def k_2004(h: Values) -> Values:
    """k of (7.1)."""
    return np.interp(h, (300, 800), (1.0, 0.65))


def k_c(mean: Values, h: Values, fct: Values) -> Values:
    """(7.2), for rectangles and webs. `mean` is N/Ac."""
    k1_times_ratio = np.where(mean > 0, 2 / 3, 1.5 * h / np.minimum(h, 1000))
    return np.clip(0.4 * (1 + mean / (k1_times_ratio * fct)), 0, 1)


def k_c_flange(mean_flange_stress: Values, fct: Values) -> Values:
    """(7.3)."""
    return np.maximum(0.9 * mean_flange_stress / fct, 0.5)


def minimum_area_2004(k_c: Values, k: Values, fct: Values, tension_area: Values, sigma_s: Values) -> Values:
    """(7.1)."""
    return k_c * k * fct * tension_area / sigma_s


def k_h(b: Values, h: Values) -> Values:
    """(9.5)."""
    return np.clip(0.8 - 0.6 * (np.minimum(b, h) / 1000 - 0.3), 0.5, 0.8)


def minimum_areas_2023(n: Values, k_h: Values, fct: Values, area: Values, sigma_s: Values) -> tuple[Values, Values]:
    """(9.4), at the more and at the less tensioned face of a rectangle. It holds (9.2) and (9.3) as its limits."""
    force = k_h * fct * area
    first = np.clip(0.3 * n + 0.2 * force, 0, 0.5 * force)
    return first / sigma_s, np.clip(n - first, 0, first) / sigma_s


def first_crack_stress_limit(
    w_lim: Values, diameter: Values, cover: Values, fct: Values, es: Values, k_b: Values, k_w: float, k_1r: Values
) -> Values:
    """The bar stress at which a first crack reaches `w_lim`, for the 2021 draft.

    Not the draft's own formula: it is (9.8) and (9.15) solved with rho_eff = k_fl fct/sigma_s and the floor of (9.11)
    for kt = 0.6.
    """
    bond = k_b * diameter
    return 5.4 * fct / bond * (np.sqrt(cover**2 + bond * w_lim * es / (4.05 * fct * k_w * k_1r * 0.4)) - cover)
