"""Minimum steel for crack control: 2004 7.3.2 and 2023 9.2.2. N, mm, MPa; tension is positive."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from rcpost.codes.eurocode2.rules import Rules
from rcpost.codes.eurocode2.service import cracking_2023, indirect_2023
from rcpost.codes.eurocode2.service.faces import FaceTable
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
    """

    width: Floats
    own: Floats
    opposite: Floats
    between: Floats
    opposite_depth: Floats
    one_mesh: Bools
    size_factor: Floats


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
    def areas(self, faces: FaceTable, webs: Webs, cracks: FirstCracks, note: Topic) -> tuple[Floats, Floats]:
        """The area needed, and the area that counts against it."""


class CrackSteel2004(CrackSteelRules):
    clause = "(7.1)"

    def size_factor(self, b: Values, h: Values) -> Values:
        return k_2004(h)

    def areas(self, faces: FaceTable, webs: Webs, cracks: FirstCracks, note: Topic) -> tuple[Floats, Floats]:
        row, fct, mean, in_flange, flange_area, sigma_s, _ = cracks
        h, k = faces.h[row], webs.size_factor[row]
        h_cr, distribution = tension_depth_at_cracking(h, faces.centroid[row], mean, fct), k_c(mean, h, fct)
        area = webs.width[row] * h_cr
        needed = minimum_area_2004(distribution, k, fct, area, sigma_s)
        note("h_cr", h_cr, "mm")
        note("k_c", distribution, "", "(7.2)")
        note("k", k, "", "7.3.2(2)")
        note("A_ct", area, "mm²")
        if in_flange is not None and flange_area is not None:
            distribution, area = k_c_flange(in_flange, fct), flange_area * (in_flange > 0)
            needed += minimum_area_2004(distribution, k, fct, area, sigma_s)
            note("k_c,flange", distribution, "", "(7.3)")
            note("A_ct,flange", area, "mm²")
        reached = webs.opposite[row] * (h_cr >= webs.opposite_depth[row]) + webs.between[row] * h_cr / h
        return needed, webs.own[row] + reached


class CrackSteel2023(CrackSteelRules):
    clause = "(9.2) to (9.4)"

    def size_factor(self, b: Values, h: Values) -> Values:
        return k_h(b, h)

    def areas(self, faces: FaceTable, webs: Webs, cracks: FirstCracks, note: Topic) -> tuple[Floats, Floats]:
        row, fct, mean, in_flange, flange_area, sigma_s, leading = cracks
        area, k = webs.width[row] * faces.h[row], webs.size_factor[row]
        first, second = minimum_areas_2023(mean * area, k, fct, area, sigma_s)
        needed = np.where(webs.one_mesh[row], first + second, np.where(leading, first, second))
        note("A_c", area, "mm²")
        note("k_h", k, "", "(9.5)")
        if in_flange is not None and flange_area is not None:
            area = flange_area * (in_flange > 0)
            needed += sum(minimum_areas_2023(in_flange * area, k_h(0, 0), fct, area, sigma_s))
            note("A_c,flange", area, "mm²")
        return needed, webs.own[row] + webs.between[row] / 2 * (second > 0)


class CrackSteel2021(CrackSteel2023):
    stress_meaning = "f_yk or σ_s,lim (derived)"

    def bar_stress(self, faces: FaceTable, webs: Webs, fyk: Floats) -> Floats:
        d = faces.h - faces.mean_depth
        k_1r = indirect_2023.k_1r_simplified(faces.h, d, webs.own / (webs.width * d))
        factors = cracking_2023.k_b(faces.good_bond), self.parameters.k_w, k_1r
        limit = first_crack_stress_limit(faces.w_lim, faces.diameter, faces.cover, faces.fct, faces.es, *factors)
        return np.minimum(fyk, limit)
