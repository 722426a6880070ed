"""National formulas for shear. N, mm, MPa; sigma_cp is positive in compression."""

import numpy as np

from rcpost.codes.eurocode2.ultimate.shear import LEVER, Shear2004, Web, WebSection, v_min_2004
from rcpost.codes.eurocode2.ultimate.strengths import Strengths2004
from rcpost.model.arrays import Floats, Values
from rcpost.model.notes import Topic


class GermanLeastShear(Shear2004):
    def v_min(self, k: Values, d: Values, fck: Values, shell: bool, note: Topic) -> Values:
        factor = np.interp(d, (600, 800), (0.0525, 0.0375)) / self.edition.strengths.factors.concrete
        formula = "0.0525/γ_C k^1.5 √f_ck up to d = 600, and 0.0375 from 800"
        return note("v_min", v_min_2004(k, fck, factor), "MPa", "annex, 6.2.2(1)", formula)


class DanishLeastShear(Shear2004):
    factor = 0.051

    def v_min(self, k: Values, d: Values, fck: Values, shell: bool, note: Topic) -> Values:
        least = v_min_2004(k, fck, self.factor / self.edition.strengths.factors.concrete)
        return note("v_min", least, "MPa", "annex, 6.2.2(1)", f"{self.factor}/γ_C k^1.5 √f_ck")


class FrenchLeastShear(DanishLeastShear):
    factor = 0.053


class FrenchSlabShear(FrenchLeastShear):
    def v_min(self, k: Values, d: Values, fck: Values, shell: bool, note: Topic) -> Values:
        """Walls may have 0.35, and get the slabs' value."""
        if not shell:
            return super().v_min(k, d, fck, shell, note)
        least = 0.34 / self.edition.strengths.factors.concrete * np.sqrt(fck)
        return note("v_min", least, "MPa", "annex, 6.2.2(1)", "0.34/γ_C √f_ck")


class NorwegianPlainShear(Shear2004):
    def c_rdc(self, section: WebSection) -> Values:
        aggregate = (section.d_dg - 16) * np.maximum(section.fck / 60, 1) ** 2
        return super().c_rdc(section) * np.where(aggregate < 16 - 1e-9, 0.15 / 0.18, 1.0)

    def k_1(self, sigma: Values) -> Values:
        return np.where(sigma < 0, 0.3, super().k_1(sigma))


class ShearUpToC50(Shear2004):
    """Stronger concrete counts as C50/60."""

    strongest = 50.0

    def without_links(self, web: Web, section: WebSection, note: Topic) -> Floats:
        if (section.fck == self.strongest).any():
            note("f_ck,shear", section.fck, "MPa", "annex, 3.1.2(2)", "the most that counts")
        return super().without_links(web, section, note)

    def counted(self, section: WebSection) -> WebSection:
        strengths, fck = self.edition.strengths, np.minimum(section.fck, self.strongest)
        d_dg = 16 + (section.d_dg - 16) * np.maximum(section.fck / 60, 1) ** 2
        return section._replace(fck=fck, d_dg=d_dg, fcd=section.fcd * fck / section.fck, nu=strengths.nu(fck) + 0 * fck)


class ShearUpToC60(ShearUpToC50):
    strongest = 60.0


class BritishStrutAngle(Shear2004):
    angle_clause = "annex, 6.2.3(2)"

    def tension_that_counts(self) -> float:
        """As a share of fctm. A model has traces of tension that nobody applied."""
        return self.parameters.tension_threshold

    def cot_theta_limit(self, web: Web, section: WebSection) -> Values:
        stretched = web.n / section.gross > self.tension_that_counts() * self.edition.materials.fctm(section.fck)
        return np.minimum(super().cot_theta_limit(web, section), np.where(stretched, 1.25, np.inf))


class NorwegianStrutAngle(BritishStrutAngle):
    def tension_that_counts(self) -> float:
        """f_ctk,0.05."""
        return 0.7


class GermanStrutAngle(Shear2004):
    angle_clause = "annex, (6.7a), (6.7b)"

    def cot_theta_limit(self, web: Web, section: WebSection) -> Values:
        pressure = -web.n / section.gross / section.fcd
        friction = 0.24 * np.cbrt(section.fck) * (1 - 1.2 * pressure) * web.width * self.lever(web)
        rest = np.maximum(1 - friction / np.maximum(web.v, 1e-9), 1e-9)
        return np.clip((1.2 + 1.4 * pressure) / rest, 1, self.parameters.cot_theta_max)


class GermanLever(Shear2004):
    lever_formula = "0.9 d ≤ max(d − 2 c, d − c − 30), where c covers the compressed bars"

    def lever(self, web: Web) -> Values:
        return np.fmin(LEVER * web.d, np.maximum(web.d - np.minimum(2 * web.cover, web.cover + 30), 1e-9))

    def with_links(self, web: Web, section: WebSection, force: tuple[str, float], note: Topic) -> Floats:
        """A shell's c is taken as its h - d, which is a little more."""
        cover = np.where(np.isnan(web.cover), section.gross / web.width - web.d, web.cover)
        return super().with_links(web._replace(cover=cover), section, force, note)


class GermanStruts(Shear2004):
    struts_clause = "annex, (6.9)"

    def nu_1(self, section: WebSection, note: Topic) -> Floats:
        return note("ν_1", 0.75 * np.minimum(1, 1.1 - section.fck / 500), "", "annex, 6.2.3(3)", "in place of ν")


class DanishStruts(GermanStruts):
    def nu_1(self, section: WebSection, note: Topic) -> Floats:
        return note("ν_1", np.maximum(0.7 - section.fck / 200, 0.45), "", "annex, 6.2.3(3)", "in place of ν")


class ItalianStruts(Strengths2004):
    nu_clause = "annex, 6.2.2(6)"

    def usual_nu(self, fck: Values) -> Values:
        return np.where(fck <= 70, 0.5, super().usual_nu(fck))
