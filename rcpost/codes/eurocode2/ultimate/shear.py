"""Shear: 2004 6.2 and 2023 8.2. N, mm, MPa. Stresses of 2004 act on b_w d, those of 2023 on b_w z."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from rcpost.codes.eurocode2.rules import Rules
from rcpost.model.arrays import Bools, Floats, Values
from rcpost.model.notes import Topic

# z/d
LEVER = 0.9
# Added to a shear that is divided by.
NO_SHEAR = 1e-30


def size_factor_2004(d: Values) -> Values:
    """k of (6.2)."""
    return np.minimum(1 + np.sqrt(200 / d), 2.0)


def v_min_2004(k: Values, fck: Values, factor: Values) -> Values:
    """(6.3N)."""
    return factor * k * np.sqrt(k * fck)


def v_rdc_2004(k: Values, rho: Values, fck: Values, c_rdc: Values) -> Values:
    """(6.2a) and (6.47), without axial force and before the floor v_min."""
    return c_rdc * k * np.cbrt(100 * np.minimum(rho, 0.02) * fck)


def d_dg(d_lower: Values, fck: Values) -> Values:
    """8.2.1(4)."""
    return np.minimum(16 + d_lower * np.minimum((60 / fck) ** 2, 1.0), 40.0)


def tau_rdc_min(fck: Values, fyd: Values, d_dg: Values, d: Values, gamma_v: float) -> Values:
    """(8.20)."""
    return 11 / gamma_v * np.sqrt(fck / fyd * d_dg / d)


def tau_rdc(rho: Values, fck: Values, d_dg: Values, d: Values, gamma_v: float) -> Values:
    """(8.27), before the floor (8.20)."""
    return 0.66 / gamma_v * np.cbrt(100 * rho * fck * d_dg / d)


def a_cs(moment: Values, shear: Values, d: Values) -> Values:
    """(8.30)."""
    return np.maximum(np.abs(moment / shear), d)


def a_v(a_cs: Values, d: Values) -> Values:
    """(8.29), which takes the place of d where it is the smaller."""
    return np.minimum(np.sqrt(a_cs * d / 4), d)


def k_vp(n: Values, shear: Values, d: Values, a_cs: Values) -> Values:
    """(8.31). Tension is positive."""
    return np.maximum(1 + n / np.abs(shear) * d / (3 * a_cs), 0.1)


def cot_theta_limit_2023(usual: float, n: Values, shear: Values, class_a: Values) -> Values:
    """(8.41), without its rise under compression."""
    return np.maximum((usual - 0.1 * np.maximum(n, 0) / np.abs(shear)) * np.where(class_a, 0.8, 1.0), 1.0)


def best_cot_theta(links: Values, struts: Values, limit: Values) -> Values:
    """The angle at which links of strength rho_w fywd and struts of strength nu fcd fail together, within its range."""
    return np.minimum(np.sqrt(np.maximum(struts / np.maximum(links, 1e-12) - 1, 1.0)), limit)


def tau_links(links: Values, cot_theta: Values) -> Values:
    """2004 (6.8), 2023 (8.42): upright links, on b_w z."""
    return links * cot_theta


def tau_struts(struts: Values, cot_theta: Values) -> Values:
    """2004 (6.9), 2023 (8.44), on b_w z."""
    return struts / (cot_theta + 1 / cot_theta)


def slab_depth(to_x: Values, to_y: Values, d_x: Values, d_y: Values) -> Values:
    """(8.22) to (8.24). `to_x` and `to_y` are cos² of the angles from the bars to the principal shear."""
    return np.where(to_x >= 0.8, d_x, np.where(to_y >= 0.8, d_y, (d_x + d_y) / 2))


def slab_ratio(to_x: Values, to_y: Values, rho_x: Values, rho_y: Values) -> Values:
    """(8.38) to (8.40)."""
    return np.where(to_x >= 0.8, rho_x, np.where(to_y >= 0.8, rho_y, rho_x * to_x**2 + rho_y * to_y**2))


class Web(NamedTuple):
    """The forces across a cut, and what resists them. A shell's are per mm of width.

    `cover` is that of the compressed bars, and NaN where it is not known.
    """

    v: Floats
    n: Floats
    m: Floats
    width: Values
    d: Floats
    rho: Floats
    rho_w: Floats
    cover: Values = np.nan


class WebSection(NamedTuple):
    """The materials of a `Web`, and the area of its whole section. `class_a` is the bars' ductility."""

    fck: Floats
    fcd: Floats
    fyd: Floats
    nu: Floats
    d_dg: Floats
    class_a: Bools
    gross: Floats


class ShearRules(Rules):
    plain_clause: str
    plain_formula: str
    angle_clause: str
    links_clause: str
    struts_clause: str
    lever_formula = "0.9 d"

    @abstractmethod
    def without_links(self, web: Web, section: WebSection, note: Topic) -> Floats:
        """V_Rd,c."""

    def counted(self, section: WebSection) -> WebSection:
        """The materials, as far as they count in shear."""
        return section

    def nu_1(self, section: WebSection, note: Topic) -> Floats:
        """The share of fcd that is left to the struts between links."""
        return note("ν", section.nu, "", self.edition.strengths.nu_clause)

    def cot_theta_limit(self, web: Web, section: WebSection) -> Values:
        return self.parameters.cot_theta_max

    def lever(self, web: Web) -> Values:
        """z of a member with links."""
        return LEVER * web.d

    def with_links(self, web: Web, section: WebSection, force: tuple[str, float], note: Topic) -> Floats:
        """The lesser of V_Rd,s and V_Rd,max. `force` is the unit in which they are noted, and its size."""
        links, struts = web.rho_w * section.fyd, self.nu_1(section, note) * section.fcd
        limit = self.cot_theta_limit(web, section)
        cot, area = best_cot_theta(links, struts, limit), web.width * self.lever(web)
        yielding, crushing = area * tau_links(links, cot), area * tau_struts(struts, cot)
        if note.recording:
            unit, scale = force
            note("ρ_w", web.rho_w, "", "", "A_sw/(b_w s)")
            note("f_ywd", section.fyd, "MPa")
            note("f_cd", section.fcd, "MPa")
            note("z", self.lever(web), "mm", "", self.lever_formula)
            note("cot θ,max", limit, "", self.angle_clause)
            note("cot θ", cot, "", "", "√(ν f_cd/(ρ_w f_ywd) − 1), within its range")
            note("V_Rd,s", yielding / scale, unit, self.links_clause, "ρ_w f_ywd b_w z cot θ")
            note("V_Rd,max", crushing / scale, unit, self.struts_clause, "ν f_cd b_w z/(cot θ + tan θ)")
        return np.minimum(yielding, crushing)


class Shear2004(ShearRules):
    plain_clause, plain_formula = "(6.2)", "(max(v_c, v_min) + k_1 σ_cp) b_w d"
    angle_clause, links_clause, struts_clause = "(6.7N)", "(6.8)", "(6.9)"

    def c_rdc(self, section: WebSection) -> Values:
        return self.parameters.C_Rdc / self.edition.strengths.factors.concrete

    def k_1(self, sigma: Values) -> Values:
        """On sigma_cp, in which compression is positive."""
        return self.parameters.k1_shear

    def v_min(self, k: Values, d: Values, fck: Values, shell: bool, note: Topic) -> Values:
        factor = self.parameters.v_min_factor
        return note("v_min", v_min_2004(k, fck, factor), "MPa", "(6.3N)", f"{factor:g} k^1.5 √f_ck")

    def without_links(self, web: Web, section: WebSection, note: Topic) -> Floats:
        k, c_rdc = size_factor_2004(web.d), self.c_rdc(section)
        sigma = np.minimum(-web.n / section.gross, 0.2 * section.fcd)
        stress, k_1 = v_rdc_2004(k, web.rho, section.fck, c_rdc), self.k_1(sigma)
        crushing = 0.5 * section.nu * section.fcd
        note("k", k, "", "6.2.2(1)", "1 + √(200/d) ≤ 2")
        note("σ_cp", sigma, "MPa", "", "compression positive")
        note("C_Rd,c", c_rdc)
        note("v_c", stress, "MPa", "(6.2a)", "C_Rd,c k (100 ρ_l f_ck)^⅓")
        least = self.v_min(k, web.d, section.fck, np.ndim(web.width) == 0, note)
        note("k_1", k_1, "", "6.2.2(1)")
        note("0.5 ν f_cd", crushing, "MPa", "(6.5)")
        return np.clip(np.maximum(stress, least) + k_1 * sigma, 0, crushing) * web.width * web.d


class Shear2023(ShearRules):
    plain_clause, plain_formula = "8.2.2", "max(τ_Rd,c, τ_Rdc,min) b_w z"
    angle_clause, links_clause, struts_clause = "(8.41)", "(8.42)", "(8.44)"

    def without_links(self, web: Web, section: WebSection, note: Topic) -> Floats:
        gamma_v, v, z = self.edition.strengths.factors.shear, web.v + NO_SHEAR, LEVER * web.d
        area, least = web.width * z, tau_rdc_min(section.fck, section.fyd, section.d_dg, web.d, gamma_v)
        shear_span = a_cs(web.m, v, web.d)
        span = a_v(shear_span, web.d) if self.parameters.shear_span else web.d
        axial = k_vp(web.n, v, web.d, shear_span)
        stress = tau_rdc(web.rho, section.fck, section.d_dg, axial * span, gamma_v)
        if note.recording:
            note("γ_V", gamma_v, "", "Table 4.3")
            note("f_yd", section.fyd, "MPa")
            note("z", z, "mm", "8.2.1(3)", "0.9 d")
            note("τ_Ed", web.v / area, "MPa", "(8.18)", "V_Ed/(b_w z)")
            note("d_dg", section.d_dg, "mm", "8.2.1(4)", "16 + D_lower ≤ 40")
            note("τ_Rdc,min", least, "MPa", "(8.20)", "11/γ_V √(f_ck d_dg/(f_yd d))")
            note("a_cs", shear_span, "mm", "(8.30)", "|M_Ed/V_Ed| ≥ d")
            if self.parameters.shear_span:
                note("a_v", span, "mm", "(8.29)", "√(a_cs d/4) ≤ d")
            note("k_vp", axial, "", "(8.31)", "1 + N_Ed d/(3 |V_Ed| a_cs) ≥ 0.1")
            note("τ_Rd,c", stress, "MPa", "(8.27)", "0.66/γ_V (100 ρ_l f_ck d_dg/(k_vp a_v))^⅓")
        return np.maximum(stress, least) * area

    def cot_theta_limit(self, web: Web, section: WebSection) -> Values:
        return cot_theta_limit_2023(self.parameters.cot_theta_max, web.n, web.v + NO_SHEAR, section.class_a)
