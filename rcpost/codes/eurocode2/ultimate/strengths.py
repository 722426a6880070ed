"""Design strengths and stress-strain laws: 2004 3.1.6, 3.1.7 and 3.2.7; 2023 5.1.6, 5.2.4 and 8.1. MPa."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from rcpost.codes.eurocode2.rules import Rules
from rcpost.model.arrays import Values
from rcpost.model.notes import Topic

# ft/fy and eps_uk by ductility class.
DUCTILITY = {"A": (1.05, 0.025), "B": (1.08, 0.05), "C": (1.15, 0.075)}


class PartialFactors(NamedTuple):
    concrete: float
    steel: float
    shear: float


def eta_cc(fck: Values) -> Values:
    """2023 (5.4)."""
    return np.minimum(np.cbrt(40 / fck), 1.0)


class StrengthRules(Rules):
    #: 2004 Table 2.1N, 2023 Table 4.3.
    persistent = PartialFactors(1.5, 1.15, 1.4)
    accidental: PartialFactors
    usual_strain_points: int
    #: The strength above which the concrete's laws stop changing; they start to at 50.
    laws_change_up_to: float
    fcd_formula: str
    factors_clause: str
    fcd_clause: str
    fyd_clause: str
    parabola_clause: str
    eps_ud_clause: str
    nu_clause: str
    bending_clause: str
    eccentricity_clause: str
    sandwich_clause: str

    @property
    def factors(self) -> PartialFactors:
        given = self.parameters
        concrete, steel, shear = self.persistent
        if given.situation == "accidental":
            stated = given.gamma_C_accidental, given.gamma_S_accidental, given.gamma_V_accidental
            concrete, steel, shear = (own or usual for own, usual in zip(stated, self.accidental, strict=True))
        return PartialFactors(given.gamma_C or concrete, given.gamma_S or steel, given.gamma_V or shear)

    @property
    def strain_points(self) -> int:
        """3 if a section wholly in compression is held to eps_c2, as in 2004 Figure 6.1; else 2."""
        return self.parameters.strain_points or self.usual_strain_points

    @abstractmethod
    def fcd(self, fck: Values) -> Values:
        """The concrete's design strength."""

    @abstractmethod
    def usual_nu(self, fck: Values) -> Values:
        """`nu`, unless the parameters state it."""

    def fcd_shear(self, fck: Values) -> Values:
        """`fcd` for struts in shear, torsion and punching, where some annexes have another alpha_cc."""
        return self.fcd(fck)

    def fctd(self, fctm: Values) -> Values:
        """2004 (3.16), with f_ctk,0.05 of Table 3.1."""
        return self.parameters.alpha_ct * 0.7 * fctm / (self.parameters.gamma_ct or self.factors.concrete)

    def fyd(self, fyk: Values) -> Values:
        return fyk / self.factors.steel

    def nu(self, fck: Values) -> Values:
        """The share of fcd that is left to struts in cracked concrete."""
        return (self.parameters.nu or self.usual_nu(fck)) + 0 * fck

    def parabola(self, fck: Values) -> tuple[Values, Values, Values]:
        """eps_c2, eps_cu and the exponent: 2004 Table 3.1, 2023 (8.4)."""
        above = self._above_c50(fck)
        q = ((40 - above) / 100) ** 4
        eps_cu = np.where(above > 0, 2.6 + 35 * q, 3.5) / 1000
        return np.minimum((2 + 0.085 * above**0.53) / 1000, eps_cu), eps_cu, np.where(above > 0, 1.4 + 23.4 * q, 2.0)

    def block(self, fck: Values) -> tuple[Values, Values]:
        """lambda and eta: 2004 (3.19) to (3.22)."""
        above = self._above_c50(fck)
        return 0.8 - above / 400, 1 - above / 200

    def _above_c50(self, fck: Values) -> Values:
        return np.clip(fck, 50, self.laws_change_up_to) - 50

    def usual_eps_ud_factor(self) -> float:
        return 0.9

    def rising_branch(self, fy: Values, es: Values, k: Values, eps_uk: Values) -> tuple[Values, Values]:
        """Its slope, and eps_ud: 2004 Figure 3.8, 2023 Figure 5.2."""
        factor = self.parameters.eps_ud_factor or self.usual_eps_ud_factor()
        return (k - 1) * fy / (eps_uk - fy / es), factor * eps_uk

    def least_eccentricity(self, h: Values) -> Values:
        """2004 6.1(4), 2023 (8.1), in mm; 0 if the parameters switch it off."""
        return np.maximum(h / 30, 20.0) * self.parameters.least_eccentricity

    def record(self, fck: Values, fyk: Values, eps_ud: Values, note: Topic) -> None:
        """The design strengths and laws."""
        given, (eps_c2, eps_cu, _) = self.parameters, self.parabola(fck)
        law = "rectangular block" if given.concrete_law == "block" else "parabola and rectangle"
        note("f_ck", fck, "MPa")
        note("γ_C", self.factors.concrete, "", self.factors_clause)
        note("γ_S", self.factors.steel)
        self.record_fcd_factors(fck, note)
        note("f_cd", self.fcd(fck), "MPa", self.fcd_clause, f"{self.fcd_formula}; {law}")
        note("f_yd", self.fyd(fyk), "MPa", self.fyd_clause, f"f_yk/γ_S; {given.steel_branch} top branch")
        note("ε_c2", 1e3 * eps_c2, "‰", self.parabola_clause)
        note("ε_cu", 1e3 * eps_cu, "‰", "", f"{self.strain_points}-point rule")
        if given.steel_branch == "rising":
            note("ε_ud", 1e3 * eps_ud, "‰", self.eps_ud_clause)

    def record_fcd_factors(self, fck: Values, note: Topic) -> None:
        """Those that get a line of their own."""


class Strengths2004(StrengthRules):
    accidental = PartialFactors(1.2, 1.0, 1.15)
    usual_strain_points, laws_change_up_to = 3, 90
    fcd_formula = "α_cc f_ck/γ_C"
    factors_clause, fcd_clause, fyd_clause = "Table 2.1N", "(3.15)", "3.2.7"
    parabola_clause, eps_ud_clause, nu_clause = "Table 3.1", "3.2.7(2)", "(6.6N)"
    bending_clause, eccentricity_clause, sandwich_clause = "6.1", "6.1(4)", "Annex F"

    def fcd(self, fck: Values) -> Values:
        """(3.15)."""
        return self.parameters.alpha_cc * fck / self.factors.concrete

    def fcd_shear(self, fck: Values) -> Values:
        return (self.parameters.alpha_cc_shear or self.parameters.alpha_cc) * fck / self.factors.concrete

    def usual_nu(self, fck: Values) -> Values:
        """(6.6N)."""
        return 0.6 * (1 - fck / 250)

    def record_fcd_factors(self, fck: Values, note: Topic) -> None:
        note("α_cc", self.parameters.alpha_cc, "", "3.1.6(1)")


class Strengths2023(StrengthRules):
    accidental = PartialFactors(1.15, 1.0, 1.15)
    usual_strain_points, laws_change_up_to = 2, 50
    fcd_formula = "η_cc k_tc f_ck/γ_C"
    factors_clause, fcd_clause, fyd_clause = "Table 4.3", "(5.3)", "5.2.4"
    parabola_clause, eps_ud_clause, nu_clause = "(8.4)", "5.2.4", "8.2.3"
    bending_clause, eccentricity_clause, sandwich_clause = "8.1", "(8.1)", "Annex G"

    def fcd(self, fck: Values) -> Values:
        """(5.3)."""
        return eta_cc(fck) * self.parameters.k_tc * fck / self.factors.concrete

    def usual_nu(self, fck: Values) -> Values:
        """8.2.3."""
        return 0.5

    def usual_eps_ud_factor(self) -> float:
        return 1 / self.factors.steel

    def record_fcd_factors(self, fck: Values, note: Topic) -> None:
        note("η_cc", eta_cc(fck), "", "(5.4)")
        note("k_tc", self.parameters.k_tc, "", "5.1.6")


class Strengths2021(Strengths2023):
    def usual_eps_ud_factor(self) -> float:
        return 0.9
