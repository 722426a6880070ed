"""Minimum steel for crack control: 2004 7.3.2 and 2023 9.2.2. N, mm, MPa; tension is positive."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from rcpost.codes.eurocode2.rules import Rules
from rcpost.codes.eurocode2.service import cracking_2023, indirect_2023
from rcpost.codes.eurocode2.service.faces import FaceTable
from rcpost.codes.eurocode2.service.indirect import StressedBars
from rcpost.codes.utilisation import utilisation
from rcpost.model.arrays import Bools, Floats, Ints, Values
from rcpost.model.notes import Topic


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


def stated_k_c(faces: FaceTable, row: Ints, mean: Floats) -> Floats:
    """That of the section, or else (7.2)."""
    return np.where(np.isnan(faces.k_c[row]), k_c(mean, faces.h[row], faces.fct[row]), faces.k_c[row])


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


class Webs(NamedTuple):
    """Sections as rectangles, with an entry for each of the `FaceTable`.

    Attributes:
        own, opposite, between: The areas of the bars at this face, at the other, and elsewhere.
        opposite_depth: From this face to the other's bars.
        one_mesh: The same bars serve both faces.
        size_factor: What `CrackSteelRules.size_factor` gave.
        flange_width: Of the flange at this face, or else of that at the other.
    """

    width: Floats
    own: Floats
    opposite: Floats
    between: Floats
    opposite_depth: Floats
    one_mesh: Bools
    size_factor: Floats
    flange_width: Floats


class FirstCracks(NamedTuple):
    """An entry for each row of bars that crosses a crack as it forms.

    Attributes:
        mean: N/A_c.
        in_flange, flange_area: The stress in the middle of the outstands, and their area; None if no section has any.
        leading: This face is the more stretched of the two.
    """

    row: Ints
    fct: Floats
    mean: Floats
    in_flange: Floats | None
    flange_area: Floats | None
    sigma_s: Floats
    leading: Bools


class Areas(NamedTuple):
    """What the web and the outstands of its flanges need, and the area that counts against both."""

    web: Floats
    outstands: Values
    provided: Floats


class DeepWebs(NamedTuple):
    """An entry for each crack that forms at the bottom or the top of a deep beam.

    Attributes:
        row, side: That face and a side, as indices into the `FaceTable`.
        h_t, mean: The depth in tension after cracking; and N/A_c at cracking.
        sigma_s: In the main bars under quasi-permanent load; 0 under any other.
    """

    row: Ints
    side: Ints
    width: Floats
    h_t: Floats
    mean: Floats
    sigma_s: Floats
    fyk: Floats


class CrackSteelRules(Rules):
    clause: str
    stress_meaning = "f_yk"

    @abstractmethod
    def size_factor(self, b: Values, h: Values) -> Values:
        """For self-equilibrating stresses."""

    def bar_stress(self, faces: FaceTable, webs: Webs, fyk: Floats) -> Floats:
        """The stress that the bars of each face may have just after cracking."""
        return fyk

    @abstractmethod
    def areas(self, faces: FaceTable, webs: Webs, cracks: FirstCracks, note: Topic) -> Areas: ...

    @abstractmethod
    def needs_skin_bars(self, h: Values, downstand: Values) -> Values:
        """Whether a beam is deep enough for bars on its sides."""

    @abstractmethod
    def skin_bars(self, faces: FaceTable, webs: DeepWebs, note: Topic) -> tuple[Floats, Floats]:
        """The area that both sides need together, and the utilisation of their spacing."""


class CrackSteel2004(CrackSteelRules):
    clause = "(7.1)"

    def size_factor(self, b: Values, h: Values) -> Values:
        return k_2004(h)

    def areas(self, faces: FaceTable, webs: Webs, cracks: FirstCracks, note: Topic) -> Areas:
        row, fct, mean, in_flange, flange_area, sigma_s, _ = cracks
        h, k = faces.h[row], webs.size_factor[row]
        h_cr, distribution = tension_depth_at_cracking(h, faces.centroid[row], mean, fct), stated_k_c(faces, row, mean)
        area = webs.width[row] * h_cr
        needed = minimum_area_2004(distribution, k, fct, area, sigma_s)
        note("h_cr", h_cr, "mm")
        note("k_c", distribution, "", "(7.2)")
        note("k", k, "", "7.3.2(2)")
        note("A_ct", area, "mm²")
        outstands: Values = 0.0
        if in_flange is not None and flange_area is not None:
            distribution, area = k_c_flange(in_flange, fct), flange_area * (in_flange > 0)
            k = self.size_factor(h, webs.flange_width[row])
            outstands = minimum_area_2004(distribution, k, fct, area, sigma_s)
            note("k_flange", k, "", "7.3.2(2)")
            note("k_c,flange", distribution, "", "(7.3)")
            note("A_ct,flange", area, "mm²")
        # The other face's bars count gradually, as the tension zone grows from them to that face.
        beyond = np.clip(1 - (h - h_cr) / (h - webs.opposite_depth[row]), 0, 1)
        reached = webs.opposite[row] * beyond + webs.between[row] * h_cr / h
        return Areas(needed, outstands, webs.own[row] + reached)

    def needs_skin_bars(self, h: Values, downstand: Values) -> Values:
        """7.3.3(3)."""
        return h >= 1000

    def skin_bars(self, faces: FaceTable, webs: DeepWebs, note: Topic) -> tuple[Floats, Floats]:
        """7.3.3(3): (7.1) with k = 0.5; and either table, for pure tension at half the main bars' stress."""
        row, side, fct = webs.row, webs.side, faces.fct[webs.row]
        h_cr = tension_depth_at_cracking(faces.h[row], faces.centroid[row], webs.mean, fct)
        distribution = stated_k_c(faces, row, webs.mean)
        needed = minimum_area_2004(distribution, 0.5, fct, webs.width * h_cr, webs.fyk)
        bars = StressedBars(side, webs.sigma_s / 2, faces.w_lim[side], np.ones(len(row), bool), fct)
        spacing, diameter = self.edition.indirect.limits(faces, bars, Topic())
        either = np.minimum(utilisation(faces.spacing[side], spacing), utilisation(faces.diameter[side], diameter))
        # The tables end at 0.2 mm. Below that the area alone decides.
        either = np.where((webs.sigma_s > 0) & (bars.w_lim >= 0.2), either, 0.0)
        note("h_cr", h_cr, "mm", "7.3.2(2)", "depth in tension just before cracking")
        note("k_c", distribution, "", "(7.2)", "for the distribution of stress")
        note("A_s,skin", needed, "mm²", "7.3.3(3)", "0.5 k_c f_ct,eff b_w h_cr/f_yk")
        note("σ_s/2", bars.sigma_s, "MPa", "7.3.3(3)", "half that of the main bars, under quasi-permanent load")
        note("s_max", spacing, "mm", "Table 7.3N", "for the side bars at that stress")
        note("φ_max", diameter, "mm", "(7.7N)", "likewise")
        note("by spacing", either, "", "", "min(s/s_max, φ/φ_max) of the side bars")
        return needed, either


class CrackSteel2023(CrackSteelRules):
    clause = "(9.2) to (9.4)"

    def size_factor(self, b: Values, h: Values) -> Values:
        return k_h(b, h)

    def areas(self, faces: FaceTable, webs: Webs, cracks: FirstCracks, note: Topic) -> Areas:
        row, fct, mean, in_flange, flange_area, sigma_s, leading = cracks
        area, k = webs.width[row] * faces.h[row], webs.size_factor[row]
        first, second = minimum_areas_2023(mean * area, k, fct, area, sigma_s)
        needed = np.where(webs.one_mesh[row], first + second, np.where(leading, first, second))
        note("A_c", area, "mm²")
        note("k_h", k, "", "(9.5)")
        outstands: Values = 0.0
        if in_flange is not None and flange_area is not None:
            area = flange_area * (in_flange > 0)
            outstands = sum(minimum_areas_2023(in_flange * area, k_h(0, 0), fct, area, sigma_s))
            note("A_c,flange", area, "mm²")
        return Areas(needed, outstands, webs.own[row] + webs.between[row] / 2 * (second > 0))

    def needs_skin_bars(self, h: Values, downstand: Values) -> Values:
        return downstand > 600

    def skin_bars(self, faces: FaceTable, webs: DeepWebs, note: Topic) -> tuple[Floats, Floats]:
        """(9.7), with the bars at 300 mm or closer."""
        depth = np.maximum(webs.h_t - faces.mean_depth[webs.row] - 150, 0)
        needed = 0.2 * faces.fct[webs.row] / webs.fyk * webs.width * depth
        by_spacing = utilisation(np.minimum(faces.spacing[webs.side], depth + 150), 300)
        note("A_s,skin", needed, "mm²", "(9.7), one source", "0.2 (f_ct,eff/f_yk) b_w (d − x − 150)")
        note("by spacing", by_spacing, "", "", "min(s, d − x)/300, with s of the side bars")
        return needed, by_spacing


class CrackSteel2021(CrackSteel2023):
    stress_meaning = "f_yk or σ_s,lim (derived)"

    def bar_stress(self, faces: FaceTable, webs: Webs, fyk: Floats) -> Floats:
        d = faces.h - faces.mean_depth
        k_1r = indirect_2023.k_1r_simplified(faces.h, d, webs.own / (webs.width * d))
        factors = cracking_2023.k_b(faces.good_bond), self.parameters.k_w, k_1r
        limit = first_crack_stress_limit(faces.w_lim, faces.diameter, faces.cover, faces.fct, faces.es, *factors)
        return np.minimum(fyk, limit)
