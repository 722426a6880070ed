"""Crack width, EN 1992-1-1:2023, 9.2.3. Lengths in mm; `h_t` is h - x, the depth in tension."""

import numpy as np

from rcpost.codes.eurocode2.service import crack_symbols
from rcpost.codes.eurocode2.service.cracking import CrackRules, Crossed, Opening
from rcpost.codes.eurocode2.service.faces import FaceTable
from rcpost.model.arrays import Floats, Values
from rcpost.model.notes import Topic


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


class Cracks2023(CrackRules):
    symbols = crack_symbols.OF_2023
    ratio_clause, kt_clause, strain_clause = "(9.12)", "9.2.3", "(9.11)"
    spacing_clause, skew_strain_clause = "(9.15), (G.22)", "(9.11), (G.23)"

    def width_share(self, b: Values, count: Values, spacing: Values, diameter: Values, has_ends: Values) -> Values:
        with np.errstate(invalid="ignore"):
            in_row = row_width_share(b, count, spacing, diameter)
        return np.where(has_ends, in_row, effective_width_share(spacing, diameter))

    def effective_zone(self, faces: FaceTable, crossed: Crossed, note: Topic) -> tuple[Floats, Values]:
        row = crossed.row
        a, diameter, share = faces.outer_depth[row], faces.diameter[row], faces.width_share[row]
        hc_eff = effective_height(zone_depth(a, diameter, faces.rows_depth[row]), crossed.h, crossed.h_t)
        if note.recording:
            note("h", crossed.h, "mm")
            note("φ", diameter, "mm", "(9.19)")
            note("a", a, "mm", "", "face to the outer bars")
            note("s", faces.spacing[row], "mm", "", "bar spacing")
            note("h_c,eff", hc_eff, "mm", "Figure 9.3")
            note("b_c,eff/b", share, "", "Figure 9.3")
        return hc_eff, share

    def spacing(self, faces: FaceTable, crossed: Crossed, hc_eff: Floats, rho_eff: Floats, note: Topic) -> Floats:
        row, gross_h_t = crossed.row, crossed.gross_h_t()
        cover = np.maximum(faces.cover[row], faces.side_cover[row])
        flexure, bond = k_fl(hc_eff, gross_h_t), k_b(faces.good_bond[row])
        h_t = np.where(faces.area[row] > 0, crossed.h_t, np.minimum(crossed.h_t, crossed.h))
        cap = crack_spacing_cap(h_t, self.parameters.k_w)
        spacing = np.minimum(mean_crack_spacing(cover, faces.diameter[row], rho_eff, flexure, bond), cap)
        note("h − x_g", gross_h_t, "mm", "", "depth in tension before cracking")
        note("k_fl", flexure, "", "(9.16), (9.17)")
        note("k_b", bond, "", "(9.18)")
        note("c", cover, "mm")
        note("1.3 (h − x)/k_w", cap, "mm", "(9.15)")
        note("s_r,m,cal", spacing, "mm", "(9.15)")
        return spacing

    def strain_floor(self, kt: Values) -> Values:
        """(9.11)."""
        return 1 - kt

    def width(self, opening: Opening, note: Topic) -> Floats:
        k_w, floor = self.parameters.k_w, self.strain_floor(opening.kt)
        surface = surface_strain_difference(opening.difference, opening.at_bars, opening.at_face, floor)
        width = crack_width(opening.spacing, surface, k_w)
        if note.recording:
            note("k_w", k_w, "", "(9.8)")
            note("ε_face", opening.at_face, "", "", "at the face, across the crack")
            with np.errstate(divide="ignore"):
                note("k_1/r", surface / opening.difference, "", "(9.9)")
            note("w_k", width, "mm", "(9.8)")
        return width
