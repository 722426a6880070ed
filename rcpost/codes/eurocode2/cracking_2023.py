"""Crack width, EN 1992-1-1:2023, 9.2.3. Lengths in mm; `h_t` is h - x, the depth in tension."""

import numpy as np

from rcpost.model.arrays import Values


def k_b(good_bond: Values) -> Values:
    """(9.18)."""
    return np.where(good_bond, 0.9, 1.2)


def zone_depth(a: Values, diameter: Values, rows_depth: Values) -> Values:
    """Figure 9.3: how deep the bars act. `a` is to the outer row, and the other rows lie within `rows_depth`."""
    return np.minimum(np.minimum(a + 5 * diameter, 10 * diameter), 3.5 * a) + rows_depth


def effective_height(zone: Values, h: Values, h_t: Values) -> Values:
    """hc,eff of Figure 9.3."""
    return np.minimum(np.minimum(zone, h / 2), h_t)


def effective_width_share(spacing: Values, diameter: Values) -> Values:
    """bc,eff/b of Figure 9.3: bars more than 10 diameters apart act alone, on 10 diameters each."""
    return np.minimum(10 * diameter / spacing, 1.0)


def row_width_share(b: Values, count: Values, spacing: Values, diameter: Values) -> Values:
    """The same for a row of two or more bars in a face `b` wide. An end bar acts as fib Model Code 2020 has it."""
    edge = np.maximum(b - (count - 1) * spacing, diameter) / 2
    alone = (count - 2) * 10 * diameter + 2 * zone_depth(edge, diameter, 0)
    return np.where(spacing <= 10 * diameter, 1.0, np.minimum(alone / b, 1.0))


def k_fl(hc_eff: Values, uncracked_h_t: Values) -> Values:
    """(9.17), which is (9.16) in pure bending. `uncracked_h_t` is h - x_g."""
    return 1 - 0.5 * hc_eff / np.maximum(uncracked_h_t, hc_eff)


def mean_crack_spacing(cover: Values, diameter: Values, rho_eff: Values, k_fl: Values, k_b: Values) -> Values:
    """s_r,m,cal of (9.15), before its cap."""
    return 1.5 * cover + k_fl * k_b / 7.2 * diameter / rho_eff


def crack_spacing_cap(h_t: Values, k_w: float) -> Values:
    """The cap of (9.15)."""
    return 1.3 / k_w * h_t


def surface_strain_difference(difference: Values, at_bars: Values, at_face: Values, floor: Values) -> Values:
    """k_1/r (eps_sm - eps_cm), where k_1/r of (9.9) is the strain at the face over that at the bars, at least 1.

    Multiplied through, it stays finite as the neutral axis reaches the bars; beyond, the `floor` of (9.11) holds.
    """
    share = np.divide(difference, at_bars, out=np.array(floor * np.ones_like(at_bars)), where=at_bars > 0)
    return share * np.maximum(at_face, at_bars)


def crack_width(spacing: Values, surface_strain_difference: Values, k_w: float) -> Values:
    """w_k,cal of (9.8)."""
    return k_w * spacing * surface_strain_difference
