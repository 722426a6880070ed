"""Imperfections and nominal curvature: 2004 5.2 and 5.8; 2023 7.2.1, 7.4 and Annex O. N, mm, MPa; N presses."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from rcpost.codes.eurocode2.rules import Rules
from rcpost.model.arrays import Bools, Floats, Values
from rcpost.model.notes import Topic

# M_0,qp/M_0,Ed where there is no quasi-permanent combination: all of the load is taken as permanent.
PERMANENT_SHARE = 1 / 1.35


class Strut(NamedTuple):
    """A section bending about one axis. `gyration` is that of the concrete, and `bar_gyration` that of the bars."""

    area: Values
    steel: Values
    depth: Values
    gyration: Values
    bar_gyration: Values
    fck: Values
    fcd: Values
    fyd: Values
    es: Values


def unbraced_length(length: Values, k1: Values, k2: Values) -> Values:
    """2004 (5.16)."""
    return length * np.maximum(np.sqrt(1 + 10 * k1 * k2 / (k1 + k2)), (1 + k1 / (1 + k1)) * (1 + k2 / (1 + k2)))


def wall_factor(height: Values, width: Values, sides: Values) -> Values:
    """β of 2004 Table 12.1, for a wall with one or two of its `sides` held by cross walls."""
    ratio = height / np.maximum(width, 1)
    four_sided = np.where(ratio <= 1, 1 / (1 + ratio**2), 0.5 / np.maximum(ratio, 1))
    return np.select([sides == 2, sides == 1], [four_sided, 1 / (1 + (ratio / 3) ** 2)], 1.0)


def equivalent_moment(larger: Values, smaller: Values) -> Values:
    """M_0e of 2004 (5.32). `smaller` is negative in double curvature."""
    return np.maximum(0.6 * larger + 0.4 * smaller, 0.4 * larger)


def separate_checks_suffice(slenderness: Floats, eccentricities: Floats) -> Bools:
    """2004 (5.38), from (axis, ...) λ and e over the side along it."""
    alike = slenderness.max(axis=0) <= 2 * slenderness.min(axis=0)
    return np.asarray(alike & (eccentricities.min(axis=0) <= 0.2 * eccentricities.max(axis=0)))


class SlendernessRules(Rules):
    #: The least α_h.
    least_reduction: float
    imperfection_clause: str
    length_clause: str
    limit_clause: str
    curvature_clause: str
    curvature_formula: str
    factor_formula: str
    biaxial_clause: str

    def imperfection(self, length: Values, effective: Values, braced: Values) -> Values:
        """e_i: l0/400 if braced, else θ_i l0/2."""
        reduction = np.clip(2 / np.sqrt(np.maximum(length, 1) / 1000), self.least_reduction, 1)
        return effective / 400 * np.where(braced, 1, reduction)

    @abstractmethod
    def yield_curvature(self, strut: Strut) -> Values:
        """1/r_0."""

    @abstractmethod
    def distribution(self, braced: Values, constancy: Values) -> Values:
        """c. `constancy` goes from 0 to 1 as the first-order moment becomes constant."""

    def deflection(
        self, strut: Strut, n_ed: Values, effective: Values, creep: Values, r_m: Values, c: Values, note: Topic
    ) -> Floats:
        """e_2, or 0 if λ is within its limit. `creep` is φ_ef."""
        squash, slenderness = strut.area * strut.fcd, effective / strut.gyration
        n, omega = np.maximum(n_ed / squash, 1e-12), strut.steel * strut.fyd / squash
        limit = 20 * np.sqrt(1 + 2 * omega) * (1.7 - r_m) / (1 + 0.2 * creep) / np.sqrt(n)
        k_r = np.clip((1 + omega - n) / (0.6 + omega), 0, 1)
        k_phi = np.maximum(1 + (0.35 + strut.fck / 200 - slenderness / 150) * creep, 1)
        curvature = self.yield_curvature(strut)
        e2 = (slenderness > limit) * k_r * k_phi * curvature * effective**2 / c
        note("i", strut.gyration, "mm", "", "radius of gyration of the concrete")
        note("λ", slenderness, "", "", "l_0/i")
        note("n", n, "", "", "|N_Ed|/(A_c f_cd)")
        note("ω", omega, "", "", "A_s f_yd/(A_c f_cd)")
        note("λ_lim", limit, "", self.limit_clause, "20 √(1 + 2ω) (1.7 − r_m)/((1 + 0.2 φ_ef) √n)")
        note("K_r", k_r, "", self.curvature_clause, "(1 + ω − n)/(0.6 + ω) ≤ 1")
        note("K_φ", k_phi, "", "", "1 + (0.35 + f_ck/200 − λ/150) φ_ef ≥ 1")
        note("i_s", strut.bar_gyration, "mm", "", "radius of gyration of the bars")
        note("1/r_0", 1e3 * curvature, "1/m", "", self.curvature_formula)
        note("c", c, "", "", self.factor_formula)
        note("e_2", e2, "mm", "", "K_r K_φ l_0²/(c r_0) if λ > λ_lim, else 0")
        return e2


class Slenderness2004(SlendernessRules):
    least_reduction = 2 / 3
    imperfection_clause, length_clause, limit_clause = "5.2(7)", "5.8.3.2", "(5.13N)"
    curvature_clause, biaxial_clause = "5.8.8.3", "5.8.9"
    curvature_formula, factor_formula = "ε_yd/(0.45 (h/2 + i_s))", "10, falling to 8 under a constant moment"

    def yield_curvature(self, strut: Strut) -> Values:
        return strut.fyd / strut.es / (0.45 * (strut.depth / 2 + strut.bar_gyration))

    def distribution(self, braced: Values, constancy: Values) -> Values:
        return 10 - 2 * constancy


class Slenderness2023(SlendernessRules):
    least_reduction = 0.4
    imperfection_clause, length_clause, limit_clause = "7.2.1", "Annex O", "Annex O"
    curvature_clause, biaxial_clause = "Annex O", "7.4.4"
    curvature_formula = "2 ε_yd/(d − d'), with d − d' = 2 i_s ≥ 0.45 h (our choice)"
    factor_formula = "8 if braced, else 10"

    def yield_curvature(self, strut: Strut) -> Values:
        return strut.fyd / strut.es / np.maximum(strut.bar_gyration, 0.225 * strut.depth)

    def distribution(self, braced: Values, constancy: Values) -> Values:
        return np.where(braced, 8.0, 10.0)
