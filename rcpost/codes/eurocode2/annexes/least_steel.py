"""National formulas for least steel and links. N, mm, MPa."""

import numpy as np

from rcpost.codes.eurocode2.ultimate.least_steel import BentFaces, LeastSteel2004
from rcpost.codes.eurocode2.ultimate.links import LinkRules, Links2004
from rcpost.codes.eurocode2.ultimate.shear import tau_struts
from rcpost.codes.utilisation import utilisation
from rcpost.model.arrays import Bools, Floats, Values
from rcpost.model.notes import Topic


class GermanBendingSteel(LeastSteel2004):
    by_cracking_moment = True

    def cracking_ratio(self, faces: BentFaces, force: tuple[str, float], note: Topic) -> Floats:
        """A_s = fctm W/(fyk z), with the section's own z."""
        cracking = faces.fctm * faces.modulus
        note("M_cr", cracking / force[1] / 1e3, force[0].replace("kN", "kNm"), "annex, 9.2.1.1(1)", "f_ctm W")
        ratio = utilisation(faces.characteristic(0 * cracking, cracking), 1.0)
        return note("M_cr/M_R,min", ratio, "", "", "with the bars at f_yk")


class DutchBendingSteel(GermanBendingSteel):
    def cracking_ratio(self, faces: BentFaces, force: tuple[str, float], note: Topic) -> Floats:
        """With the bars at fyd; or 1.25 times what the forces need, if that is less."""
        gamma_s = self.edition.strengths.factors.steel
        by_cracking = gamma_s * super().cracking_ratio(faces, force, note)
        by_load = 1.25 * gamma_s * faces.characteristic(faces.n, faces.m)
        note("γ_S M_cr/M_R,min", by_cracking)
        note("1.25 A_s,req/A_s", by_load, "", "annex, 9.2.1.1(1)", "counts instead if less")
        return utilisation(np.minimum(by_cracking, by_load), 1.0)


class GermanWalls(LeastSteel2004):
    wall_force_share = 0.15


class NorwegianWalls(LeastSteel2004):
    wall_faces, wall_clause = "vertical, twice the lighter face; horizontal, at each", "annex, 9.6.2, 9.6.3"
    factor = 0.30

    def wall_areas(
        self, bars: Floats, area: Floats, fctm: Floats, fyk: Floats, in_plane: Bools
    ) -> tuple[Floats, Floats]:
        needed = np.maximum(self.horizontal_share * bars[:, 0], (self.factor * area * fctm / fyk)[:, None])
        worse = np.arange(len(bars)), utilisation(needed, bars[:, 1]).argmax(axis=1)
        return (
            np.column_stack([self.parameters.min_wall_ratios[0] * area, needed[worse]]),
            np.column_stack([2 * bars[:, 0].min(axis=1), bars[:, 1][worse]]),
        )


class NorwegianInnerWalls(NorwegianWalls):
    factor = 0.15


class GermanLeastLinks(Links2004):
    ratio_clause, ratio_formula = "annex, 9.2.2(5)", "0.16 f_ctm/f_yk"

    def least_ratio(self, fck: Values, fyk: Values, ductility: Values) -> Values:
        return 0.16 * self.edition.materials.fctm(fck) / fyk


class GermanLinkSpacing(Links2004):
    spacing_clause = "annex, 9.2.2(6); 9.3.2, 9.5.3"

    follows_shear = True

    def spacing_under_shear(self, h: Values, fck: Values, shear: Values, struts: Values, note: Topic) -> Values:
        share = shear / tau_struts(struts, 1.2)
        note("V_Ed/V_Rd,max", share, "", "recalled", "the largest, with cot θ = 1.2")
        most = np.select([share <= 0.3, share <= 0.6], [0.7, 0.5], 0.25) * h
        most = np.minimum(most, np.where((share > 0.6) | (fck > 50), 200, 300))
        formula = "0.7 h up to 0.3, 0.5 h up to 0.6, else 0.25 h; ≤ 300, or 200 in the last case or above C50/60"
        return note("s_V,max", most, "mm", "annex, 9.2.2(6)", formula)


class ItalianLinkSpacing(Links2004):
    spacing_clause = "annex, 9.2.2, 9.5.3; 9.3.2"

    def beam_spacings(self, d: Values) -> tuple[Values, Values]:
        along, across = super().beam_spacings(d)
        return along, np.minimum(across, 300.0)


class ThickerColumnBars(LinkRules):
    thinnest_column_bar = 12.0
