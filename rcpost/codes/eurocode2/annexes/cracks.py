"""National formulas for cracks and service stresses. mm, MPa; `a` is h - d."""

from collections.abc import Sequence

import numpy as np

from rcpost.codes.eurocode2.service.crack_steel import Areas, CrackSteel2004, FirstCracks, Webs
from rcpost.codes.eurocode2.service.cracking import Crossed, Opening
from rcpost.codes.eurocode2.service.cracking_2004 import Cracks2004
from rcpost.codes.eurocode2.service.faces import FaceTable
from rcpost.codes.eurocode2.service.indirect import StressedBars
from rcpost.codes.eurocode2.service.indirect_2004 import Indirect2004
from rcpost.codes.eurocode2.service.limits import LimitRules, Limits2004
from rcpost.model.arrays import Floats, Values
from rcpost.model.notes import Topic


def _zone(crossed: Crossed, a: Floats, hc_eff: Floats, formula: str, note: Topic) -> tuple[Floats, Values]:
    note("h", crossed.h, "mm")
    note("h − d", a, "mm")
    note("h_c,eff", hc_eff, "mm", "annex, 7.3.2(3)", formula)
    return hc_eff, 1.0


class GermanSpacing(Cracks2004):
    spacing_clause = "annex, (7.11), (7.15)"

    def spacing(self, faces: FaceTable, crossed: Crossed, hc_eff: Floats, rho_eff: Floats, note: Topic) -> Floats:
        row = crossed.row
        strain = crossed.most_strain * (1 - faces.mean_depth[row] / crossed.h_t)
        # A trace of stress is left, since the spacing of a skew crack is divided by.
        diameter, sigma_s = faces.diameter[row], np.maximum(faces.es[row] * strain, 1e-6)
        spacing = diameter / 3.6 * np.minimum(1 / rho_eff, sigma_s / faces.fct[row])
        if (bare := faces.area[row] == 0).any():
            spacing = np.where(bare, super().spacing(faces, crossed, hc_eff, rho_eff, Topic()), spacing)
        note("φ", diameter, "mm", "(7.12)")
        note("σ_s", sigma_s, "MPa", "", "E_s times the strain across the crack, at the bars")
        note("s_r,max", spacing, "mm", "annex, (7.11)", "φ/(3.6 ρ_eff) ≤ σ_s φ/(3.6 f_ct,eff)")
        return spacing


class DanishSpacing(Cracks2004):
    def k3(self, cover: Values, diameter: Values) -> Values:
        return self.parameters.k3 * (25 / np.maximum(cover, 1e-9)) ** (2 / 3)


class FrenchSpacing(DanishSpacing):
    def k3(self, cover: Values, diameter: Values) -> Values:
        return super().k3(np.maximum(cover, 25), diameter)

    def spacing(self, faces: FaceTable, crossed: Crossed, hc_eff: Floats, rho_eff: Floats, note: Topic) -> Floats:
        spacing = super().spacing(faces, crossed, hc_eff, rho_eff, note)
        close = super().spacing(faces._replace(spacing=np.zeros(len(faces.h))), crossed, hc_eff, rho_eff, Topic())
        spacing = np.where(faces.area[crossed.row] > 0, np.maximum(spacing, close), spacing)
        return note("s_r,max", spacing, "mm", "annex, 7.3.4(3)", "(7.14) counts only where it exceeds (7.11)")


class SwedishSpacing(Cracks2004):
    def k3(self, cover: Values, diameter: Values) -> Values:
        return 7 * diameter / np.maximum(cover, 1e-9)


class DutchSpacing(Cracks2004):
    def spacing(self, faces: FaceTable, crossed: Crossed, hc_eff: Floats, rho_eff: Floats, note: Topic) -> Floats:
        row, spacing = crossed.row, super().spacing(faces, crossed, hc_eff, rho_eff, note)
        close = super().spacing(faces._replace(spacing=np.zeros(len(faces.h))), crossed, hc_eff, rho_eff, Topic())
        cap = np.maximum(50 - 0.8 * faces.fck[row], 15) * faces.diameter[row]
        spacing = np.where((spacing == close) & (faces.area[row] > 0), np.minimum(spacing, cap), spacing)
        return note("s_r,max", spacing, "mm", "annex, 7.3.4(3)", "(7.11) is at most max(50 − 0.8 f_ck, 15) φ")


class GermanZone(Cracks2004):
    def effective_zone(self, faces: FaceTable, crossed: Crossed, note: Topic) -> tuple[Floats, Values]:
        a, h, through = faces.mean_depth[crossed.row], crossed.h, crossed.least_strain >= 0
        depth = np.minimum(np.clip(2 * a + np.where(through, 0.10, 0.05) * h, 2.5 * a, 5 * a), h / 2)
        cap = np.where(crossed.h_t / 3 >= a, crossed.h_t / 3, np.maximum(crossed.gross_h_t() / 2, a))
        formula = "2 a + 0.05 h (0.10 h in tension), from 2.5 a to 5 a; ≤ h/2, and (h − x)/3 if that holds the bars"
        return _zone(crossed, a, np.where(through, depth, np.minimum(depth, cap)), formula, note)


class DanishFineZone(Cracks2004):
    def effective_zone(self, faces: FaceTable, crossed: Crossed, note: Topic) -> tuple[Floats, Values]:
        a, usual = faces.mean_depth[crossed.row], super().effective_zone(faces, crossed, Topic())[0]
        hc_eff = usual if faces.in_shell else np.minimum(2.5 * a, crossed.h / 2)
        return _zone(crossed, a, hc_eff, "fine cracks: 2.5 (h − d) ≤ h/2, and in slabs ≤ (h − x)/3", note)


class DanishCoarseZone(Cracks2004):
    def effective_zone(self, faces: FaceTable, crossed: Crossed, note: Topic) -> tuple[Floats, Values]:
        a = faces.mean_depth[crossed.row]
        return _zone(crossed, a, np.minimum(2 * a, crossed.h), "coarse cracks: 2 (h − d), centred on the bars", note)

    def width(self, opening: Opening, note: Topic) -> Floats:
        return note("w_k", super().width(opening, Topic()) / 2, "mm", "annex, (7.8)", "halved for coarse cracks")


class NorwegianZone(Cracks2004):
    def effective_zone(self, faces: FaceTable, crossed: Crossed, note: Topic) -> tuple[Floats, Values]:
        a, usual = faces.mean_depth[crossed.row], super().effective_zone(faces, crossed, Topic())[0]
        hc_eff = np.maximum(usual, a + 1.5 * faces.diameter[crossed.row])
        return _zone(crossed, a, hc_eff, "as recommended, and at least h − d + 1.5 φ", note)


class GermanCrackSteel(CrackSteel2004):
    clause = "annex, (7.1)"

    def size_factor(self, b: Values, h: Values) -> Values:
        """For restraint that the member itself causes."""
        return np.interp(np.minimum(b, h), (300, 800), (0.8, 0.5))

    def areas(self, faces: FaceTable, webs: Webs, cracks: FirstCracks, note: Topic) -> Areas:
        fct = note("f_ct,eff", np.maximum(cracks.fct, 3.0), "MPa", "annex, 7.3.2(2)", "at least 3.0")
        return super().areas(faces, webs, cracks._replace(fct=fct, mean=cracks.mean * fct / cracks.fct), note)


class GermanDiameter(Indirect2004):
    def limits(self, faces: FaceTable, bars: StressedBars, note: Topic) -> tuple[Floats, Floats]:
        row, spacing = bars.row, super().limits(faces, bars, Topic())[0]
        basic = 3.48e6 * bars.w_lim / bars.sigma_s**2
        by_load = bars.sigma_s * faces.area[row] / (4 * faces.mean_depth[row] * faces.width[row])
        diameter = basic * np.maximum(by_load, faces.fct[row]) / 2.9
        note("φ*", basic, "mm", "annex, Table 7.2", "3.48e6 w_lim/σ_s²")
        note("φ_max", diameter, "mm", "annex, 7.3.3(2)", "φ* max(σ_s A_s/(4 (h − d) b), f_ct,eff)/2.9")
        note("s_max", spacing, "mm", "Table 7.3N")
        return spacing, diameter


class DutchCoverFactor(Limits2004):
    width_clause = "annex, 7.3.1(5), with k_x"

    def surface_factor(self, cover: Values, c_min_dur: Values) -> Values:
        return np.where(c_min_dur > 0, np.clip(cover / (c_min_dur + self.edition.detailing.usual_deviation), 1, 2), 1.0)


class NorwegianCoverFactor(Limits2004):
    width_clause = "annex, 7.3.1(5), with k_c"

    def surface_factor(self, cover: Values, c_min_dur: Values) -> Values:
        return np.where(c_min_dur > 0, np.minimum(cover / np.maximum(c_min_dur, 1e-9), 1.3), 1.0)


class BelgianStress(Limits2004):
    concrete_stress_clause = "annex, 7.2(2)"

    def concrete_stress(self, fck: Values, exposed: Values, confined: Values) -> Values:
        return fck * np.where(exposed, 0.5, 0.6)


class SecondWidths(LimitRules):
    """The limits of `w_max_frequent`. A section's own limit takes the place of all the annex's."""

    width_clause = "annex, 7.3.1(5), frequent"

    def durable_width(self, exposure: Sequence[str]) -> float:
        by_class = self.parameters.w_max
        return min((by_class[name] for name in exposure or by_class if name in by_class), default=np.inf)

    def width(self, appearance: Values, durable: Values, cover: Values, c_min_dur: Values, stated: Values) -> Values:
        return super().width(False, durable, cover, c_min_dur, np.where(np.isnan(stated), np.nan, np.inf))
