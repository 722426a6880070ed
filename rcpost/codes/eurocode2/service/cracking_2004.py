"""Crack width, EN 1992-1-1:2004, 7.3.2 and 7.3.4. Lengths in mm; `h_t` is h - x, the depth in tension."""

import numpy as np

from rcpost.codes.eurocode2.service import crack_symbols
from rcpost.codes.eurocode2.service.cracking import CrackRules, Crossed, Opening
from rcpost.codes.eurocode2.service.faces import FaceTable
from rcpost.model.arrays import Floats, Values
from rcpost.model.notes import Topic


def k1(ribbed: Values) -> Values:
    return 1.6 - 0.8 * ribbed


def effective_height(h: Values, a: Values, h_t: Values, through: Values) -> Values:
    """hc,eff of 7.3.2(3); `a` is h - d.

    A section wholly in tension (`through`) has no (h - x)/3. So that nothing jumps, that bound is gone only when the
    zero line lies h/14 outside: our own rule.
    """
    return np.minimum(np.minimum(2.5 * a, h / 2), h_t / 3 + 2 * np.clip(h_t - h, 0, 1e9) * through)


def k2(one: Values, other: Values) -> Values:
    """(7.13) from the strains at two opposite faces; 0.5 in bending, when one is a compression."""
    return 0.5 + 0.5 * np.clip(np.minimum(one, other), 0, np.inf) / np.maximum(one, other)


def close_spacing_limit(cover: Values, diameter: Values) -> Values:
    """7.3.4(3): the largest bar spacing at which (7.11) holds."""
    return 5 * (cover + diameter / 2)


def close_crack_spacing(
    cover: Values, diameter: Values, rho_eff: Values, k1: Values, k2: Values, k3: Values, k4: float
) -> Values:
    """s_r,max of (7.11)."""
    return k3 * cover + k1 * k2 * k4 * diameter / rho_eff


def wide_crack_spacing(h: Values, h_t: Values) -> Values:
    """s_r,max of (7.14), with x = 0 in a section wholly in tension."""
    return 1.3 * np.minimum(h_t, h)


class Cracks2004(CrackRules):
    symbols = crack_symbols.OF_2004
    ratio_clause, kt_clause, strain_clause = "(7.10)", "7.3.4(2)", "(7.9)"
    spacing_clause, skew_strain_clause = "(7.11), (7.14), (7.15)", "(7.9)"

    def effective_zone(self, faces: FaceTable, crossed: Crossed, note: Topic) -> tuple[Floats, Values]:
        a = faces.mean_depth[crossed.row]
        hc_eff = effective_height(crossed.h, a, crossed.h_t, crossed.least_strain >= 0)
        note("h", crossed.h, "mm")
        note("h − d", a, "mm")
        note("h_c,eff", hc_eff, "mm", "7.3.2(3)")
        return hc_eff, 1.0

    def k3(self, cover: Values, diameter: Values) -> Values:
        return self.parameters.k3

    def spacing(self, faces: FaceTable, crossed: Crossed, hc_eff: Floats, rho_eff: Floats, note: Topic) -> Floats:
        row, k4 = crossed.row, self.parameters.k4
        cover, diameter, bar_spacing = faces.cover[row], faces.diameter[row], faces.spacing[row]
        bond, distribution = k1(faces.ribbed[row]), k2(crossed.most_strain, crossed.least_strain)
        limit, k3 = close_spacing_limit(cover, diameter), self.k3(cover, diameter)
        close = bar_spacing <= limit + 1e-9
        spacing = np.asarray(close_crack_spacing(cover, diameter, rho_eff, bond, distribution, k3, k4))
        if not close.all():
            spacing = np.where(close, spacing, wide_crack_spacing(crossed.h, crossed.h_t))
        if note.recording:
            note("c", cover, "mm")
            note("φ", diameter, "mm", "(7.12)")
            note("k_1", bond, "", "7.3.4(3)")
            note("k_2", distribution, "", "(7.13)")
            note("k_3", k3)
            note("k_4", k4)
            note("5 (c + φ/2)", limit, "mm", "7.3.4(3)")
            note("s", bar_spacing, "mm", "", "bar spacing")
            note("formula", np.where(close, "(7.11)", "(7.14)"))
            note("s_r,max", spacing, "mm", "(7.11), (7.14)")
        return spacing

    def strain_floor(self, kt: Values) -> Values:
        """(7.9)."""
        return 0.6

    def width(self, opening: Opening, note: Topic) -> Floats:
        width = opening.spacing * opening.difference
        note("w_k", width, "mm", "(7.8)")
        return width
