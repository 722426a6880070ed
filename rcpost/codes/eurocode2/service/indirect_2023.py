"""Crack control without a width calculation, EN 1992-1-1:2023, Annex S, and the 2021 draft. MPa and mm.

`r` is the depth c + phi/2 of the bars, and `rho_p` their area over b d. In a section wholly in tension both
simplified factors are 1.
"""

import numpy as np

from rcpost.codes.eurocode2.service import cracking_2023
from rcpost.codes.eurocode2.service.faces import FaceTable
from rcpost.codes.eurocode2.service.indirect import IndirectRules, StressedBars
from rcpost.model.arrays import Bools, Floats, Values
from rcpost.model.notes import Topic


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


class Indirect2023(IndirectRules):
    """The formulas need a ratio on b d, which a circle does not have."""

    assumptions = "3.5 r <= h/2 and bars within 10 diameters"

    def limits(self, faces: FaceTable, bars: StressedBars, note: Topic) -> tuple[Floats, Floats]:
        row, sigma_s, w_lim, through, _ = bars
        h, r, k_b = faces.h[row], faces.outer_depth[row], cracking_2023.k_b(faces.good_bond[row])
        d = h - faces.mean_depth[row]
        rho_p = faces.area[row] / (faces.width[row] * d)
        k_fl = np.where(through, 1.0, k_fl_simplified(r, h))
        k_fl[faces.ring[row]] = np.nan
        k_1r = np.where(through, 1.0, k_1r_simplified(h, d, rho_p))
        left = bracket(w_lim, self.parameters.k_w, k_1r, sigma_s, faces.es[row], faces.cover[row])
        spacing, diameter = max_spacing(left, rho_p, d, r, k_fl, k_b), max_diameter(left, rho_p, d, r, k_fl, k_b)
        note("ρ_p", rho_p, "", "", "A_s/(b d)")
        note("d", d, "mm")
        note("r", r, "mm", "", "c + φ/2")
        note("k_b", k_b, "", "(9.18)")
        note("k_fl,simpl", k_fl, "", "Annex S")
        note("k_1/r,simpl", k_1r, "", "Annex S")
        note("B", left, "mm", "(S.6), (S.7)")
        note("s_max", spacing, "mm", "(S.7)")
        note("φ_max", diameter, "mm", "(S.6)")
        return spacing, diameter

    def outside(self, faces: FaceTable) -> Bools:
        return (faces.area > 0) & (faces.ring | ~(k_fl_simplified(faces.outer_depth, faces.h) > 1e-9))

    def doubtful(self, faces: FaceTable) -> Bools:
        return (faces.area > 0) & ((3.5 * faces.outer_depth > faces.h / 2) | (faces.spacing > 10 * faces.diameter))
