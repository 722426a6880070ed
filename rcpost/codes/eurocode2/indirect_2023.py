"""Crack control without a width calculation, EN 1992-1-1:2023, Annex S, and the 2021 draft. MPa and mm.

`r` is the depth c + phi/2 of the bars, and `rho_p` their area over b d. In a section wholly in tension both
simplified factors are 1.
"""

import numpy as np

from rcpost.model.arrays import Values


def k_fl_simplified(r: Values, h: Values) -> Values:
    """Not positive in thin members with deep cover, where the method does not apply."""
    return 1 - 3.5 * r / h


def k_1r_simplified(h: Values, d: Values, rho_p: Values) -> Values:
    return 25 * (h / d - 1) * rho_p + 1.15 * h / d - 0.15


def bracket(w_lim: Values, k_w: float, k_1r: Values, sigma_s: Values, es: Values, cover: Values) -> Values:
    """The part of the allowed crack spacing that is left for bond, in (S.6) and (S.7). No bar will do if negative."""
    return w_lim * es / (k_w * k_1r * 0.9 * sigma_s) - 1.5 * cover


def max_diameter(bracket: Values, rho_p: Values, d: Values, r: Values, k_fl: Values, k_b: Values) -> Values:
    """(S.6); NaN where it does not apply."""
    return 2.1 * rho_p * d * _over_bond(bracket, r, k_fl, k_b)


def max_spacing(bracket: Values, rho_p: Values, d: Values, r: Values, k_fl: Values, k_b: Values) -> Values:
    """(S.7); NaN where it does not apply."""
    return 3.45 * rho_p * d * _over_bond(bracket, r, k_fl, k_b) ** 2


def _over_bond(bracket: Values, r: Values, k_fl: Values, k_b: Values) -> Values:
    # The square in (S.7) would hide the sign of either.
    return np.maximum(bracket, 0) / (r * k_b * np.where(k_fl > 1e-9, k_fl, np.nan))
