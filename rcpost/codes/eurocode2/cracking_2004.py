"""Crack width, EN 1992-1-1:2004, 7.3.2 and 7.3.4. Lengths in mm; `h_t` is h - x, the depth in tension."""

import numpy as np

from rcpost.model.arrays import Values

STRAIN_FLOOR = 0.6


def k1(ribbed: Values) -> Values:
    return np.where(ribbed, 0.8, 1.6)


def effective_height(h: Values, a: Values, h_t: Values, through: Values) -> Values:
    """hc,eff of 7.3.2(3); `a` is h - d. A section wholly in tension (`through`) has no (h - x)/3."""
    return np.minimum(np.minimum(2.5 * a, h / 2), np.where(through, np.inf, h_t / 3))


def k2(one: Values, other: Values) -> Values:
    """(7.13) from the strains at two opposite faces; 0.5 in bending, when one is a compression."""
    return 0.5 + 0.5 * np.maximum(np.minimum(one, other), 0) / np.maximum(one, other)


def close_spacing_limit(cover: Values, diameter: Values) -> Values:
    """7.3.4(3): the largest bar spacing at which (7.11) holds."""
    return 5 * (cover + diameter / 2)


def close_crack_spacing(
    cover: Values, diameter: Values, rho_eff: Values, k1: Values, k2: Values, k3: float, k4: float
) -> Values:
    """s_r,max of (7.11)."""
    return k3 * cover + k1 * k2 * k4 * diameter / rho_eff


def wide_crack_spacing(h: Values, h_t: Values) -> Values:
    """s_r,max of (7.14), with x = 0 in a section wholly in tension."""
    return 1.3 * np.minimum(h_t, h)


def crack_width(spacing: Values, strain_difference: Values) -> Values:
    """w_k of (7.8)."""
    return spacing * strain_difference
