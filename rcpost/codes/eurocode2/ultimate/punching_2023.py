"""Punching, EN 1992-1-1:2023, 8.4, and the 2021 draft. N, mm, MPa."""

import numpy as np

from rcpost.codes.eurocode2.ultimate import shear
from rcpost.codes.eurocode2.ultimate.punching import Figures, LoadedJoints, PunchingRules
from rcpost.codes.utilisation import utilisation
from rcpost.model.arrays import Floats, Values
from rcpost.model.notes import Topic

# In multiples of d: the most that a straight side, and one that runs to a free edge, add to b_0 (8.4.2); and how far
# from the face the soil relieves a slab without punching steel.
_SIDE, _LEG, _SOIL = 3.0, 1.5, 0.67


def e_b(e_1: Values, e_2: Values, free_edges: Values) -> Values:
    """Table 8.3. e_1 is square to a single free edge."""
    e_1, e_2 = np.abs(e_1), np.abs(e_2)
    return np.choose(free_edges, (np.hypot(e_1, e_2), 0.5 * e_1 + e_2, 0.27 * (e_1 + e_2)))


def beta_e(e_b: Values, b_b: Values) -> Values:
    """Table 8.3."""
    return np.maximum(1 + 1.1 * e_b / b_b, 1.05)


def k_pb(b_0: Values, b_05: Values) -> Values:
    """(8.96)."""
    return np.clip(3.6 * np.sqrt(1 - b_0 / b_05), 1, 2.5)


def k_pp(tension: Values, fck: Values, b_0: Values, b_05: Values) -> Values:
    """8.4.3: the factor on k_pb for in-plane tension."""
    return (1 + 0.47 * tension / ((1 - b_0 / b_05) * np.sqrt(fck))) ** -0.5


def a_pd(a_p: Values, d: Values) -> Values:
    """(8.97), which takes the place of d_v where it is the smaller."""
    return np.minimum(np.sqrt(np.maximum(a_p, d) * d / 8), d)


def tau_rdc(k_pb: Values, rho: Values, fck: Values, d_dg: Values, d: Values, gamma_v: float, cap: float) -> Values:
    """(8.94)."""
    return np.minimum(0.6 * k_pb * np.cbrt(100 * rho * fck * d_dg / d), cap * np.sqrt(fck)) / gamma_v


def eta_s(d: Values, diameter: Values, d_dg: Values, eta_c: Values, k_pb: Values) -> Values:
    """(8.106)."""
    return np.minimum(d / (150 * diameter) + np.sqrt(15 * d_dg / d) * np.maximum(eta_c * k_pb, 1e-9) ** -1.5, 0.8)


def tau_rdcs(tau_rdc: Values, eta_c: Values, eta_s: Values, legs_strength: Values) -> Values:
    """(8.104). `legs_strength` is rho_w fywd."""
    return np.maximum(eta_c * tau_rdc + eta_s * legs_strength, legs_strength)


def eta_sys(b_0: Values, d: Values, studs: Values) -> Values:
    """(8.110) and (8.111)."""
    return np.maximum(np.where(studs, 0.7, 0.5) + 0.63 * (b_0 / d) ** 0.25, 1.0)


def b_out(b_05: Values, d: Values, d_out: Values, eta_c: Values) -> Values:
    """(8.112)."""
    return b_05 * (d / (d_out * np.maximum(eta_c, 1e-9))) ** 2


class Punching2023(PunchingRules):
    control, per_leg = 0.5, 3.0
    depth_clause, ratio_clause, spacing_clause = "(8.91)", "(8.95)", "12.5.1"
    #: Of (8.94), times √fck/gamma_V.
    cap = 0.5

    def check(self, joints: LoadedJoints, note: Topic) -> Figures:
        d, b_0 = joints.d, self.face_perimeter(joints)
        whole = b_0 + joints.outline.sweep * d / 2
        b_05 = joints.outline.share * whole
        note("b_0", b_0, "mm", "8.4.2", "at the face; a side counts up to 3 d, or 1.5 d at a free edge")
        note("b_0.5", b_05, "mm", "8.4.2", "at d/2")
        force = self._force(joints, np.where(joints.steel.legs > 0, self.control, _SOIL) * d, "8.4.2", note)
        beta = self.beta(joints, force, note)
        stress = self._stress(joints, beta * force, b_05, note)
        note("τ_Ed", stress, "MPa", "(8.92)", "β V_Ed/(b_0.5 d)")
        concrete, least = self.without_steel(joints, b_0, whole, note)
        resistance = np.maximum(concrete, least)
        ratio = utilisation(stress, resistance)
        note("τ_Ed/τ_Rd,c", ratio, "", "", "or over τ_Rdc,min")
        if joints.steel.legs.any():
            eta_c = np.minimum(concrete / np.maximum(stress, 1e-9), 1)
            note("η_c", eta_c, "", "(8.105)", "τ_Rd,c/τ_Ed ≤ 1")
            inside = utilisation(stress, self.with_steel(joints, b_0, whole, concrete, eta_c, note))
            ratio = self._with_steel(joints, ratio, inside, self.beyond_steel(joints, b_0, whole, eta_c, note), note)
        return Figures(joints.face, d, joints.rho, joints.distance, b_05, force, beta, stress, resistance, ratio)

    def face_perimeter(self, joints: LoadedJoints) -> Floats:
        """b_0 of 8.4.2."""
        outline, d = joints.outline, joints.d * joints.supports
        quarter = (outline.arcs / outline.sweep * np.pi / 2)[:, None]
        sides = np.minimum(outline.sides, _SIDE * d[:, None]).sum(axis=1)
        return sides + np.minimum(outline.legs, np.maximum(_LEG * d[:, None] - quarter, 0)).sum(axis=1) + outline.arcs

    def leg_size(self, joints: LoadedJoints, apart: Floats, note: Topic) -> Floats:
        """Legs are not too thick to be anchored, (12.7) to (12.9). Links are taken as closed."""
        most = note("φ_w,max", np.where(joints.steel.studs, 16, 11) * np.sqrt(joints.d / 200), "mm", "(12.8), (12.9)")
        return joints.steel.diameter / most

    def beta(self, joints: LoadedJoints, force: Floats, note: Topic) -> Floats:
        """Table 8.3."""
        e = self._eccentricities(joints, force, note)
        eccentricity = e_b(e[:, 0], e[:, 1], joints.outline.free_edges)
        b_b = np.sqrt(joints.outline.widths.prod(axis=1))
        if joints.has_moments.any():
            meaning = "√(e_1² + e_2²); edge 0.5 |e_1| + |e_2|; corner 0.27 (|e_1| + |e_2|)"
            note("e_b", eccentricity, "mm", "Table 8.3", meaning)
            note("b_b", b_b, "mm", "Table 8.3", "geometric mean of the perimeter's widths")
        return self._beta(joints, beta_e(eccentricity, b_b), "Table 8.3", "1 + 1.1 e_b/b_b ≥ 1.05", note)

    def without_steel(self, joints: LoadedJoints, b_0: Floats, b_05: Floats, note: Topic) -> tuple[Floats, Floats]:
        """tau_Rd,c and tau_Rdc,min."""
        fck, d_dg, gamma_v = joints.fck, joints.d_dg, self.edition.strengths.factors.shear
        least, depth = shear.tau_rdc_min(fck, joints.fyd, d_dg, joints.d, gamma_v), a_pd(joints.a_p, joints.d)
        gradient, axial = k_pb(b_0, b_05), k_pp(joints.tension, fck, b_0, b_05)
        concrete = tau_rdc(axial * gradient, joints.rho, fck, d_dg, depth, gamma_v, self.cap)
        note("d_dg", d_dg, "mm", "8.2.1(4)", "16 + D_lower ≤ 40")
        note("γ_V", gamma_v, "", "Table 4.3")
        note("τ_Rdc,min", least, "MPa", "(8.20)", "11/γ_V √(f_ck d_dg/(f_yd d))")
        note("k_pb", gradient, "", "(8.96)", "3.6 √(1 − b_0/b_0.5), from 1 to 2.5")
        note("a_pd", depth, "mm", "(8.97)", "√(a_p d/8) ≤ d; d without a_p")
        if joints.tension.any():
            note("k_pp", axial, "", "8.4.3, recalled", "1/√(1 + 0.47 σ_t/((1 − b_0/b_0.5) √f_ck)); on k_pb in τ_Rd,c")
        note("τ_Rd,c", concrete, "MPa", "(8.94)", "0.6/γ_V k_pb (100 ρ_l f_ck d_dg/a_pd)^⅓, up to its cap")
        return concrete, least

    def with_steel(
        self, joints: LoadedJoints, b_0: Floats, b_05: Floats, concrete: Floats, eta_c: Floats, note: Topic
    ) -> Floats:
        """tau_Rd,cs of (8.104), up to tau_Rd,max."""
        d, steel = joints.d, joints.steel
        activated = eta_s(d, steel.diameter, joints.d_dg, eta_c, k_pb(b_0, b_05))
        rho_w = steel.ring_area / (steel.spacing * b_05)
        both = tau_rdcs(concrete, eta_c, activated, rho_w * joints.fyd)
        system = self.parameters.eta_sys or eta_sys(b_0, d, steel.studs)
        most = system * concrete
        note("η_s", activated, "", "(8.106)", "d/(150 φ_w) + √(15 d_dg/d) (η_c k_pb)^−1.5 ≤ 0.8")
        note("ρ_w", rho_w, "", "(8.107)", "A_sw/(s_r s_t)")
        note("τ_Rd,cs", both, "MPa", "(8.104)", "η_c τ_Rd,c + η_s ρ_w f_ywd ≥ ρ_w f_ywd")
        note("η_sys", system, "", "(8.110), (8.111)")
        note("τ_Rd,max", most, "MPa", "(8.109)", "η_sys τ_Rd,c")
        return np.minimum(both, most)

    def beyond_steel(self, joints: LoadedJoints, b_0: Floats, b_05: Floats, eta_c: Floats, note: Topic) -> Floats:
        """The utilisation of the outer perimeter."""
        d, d_out, angle = joints.d, joints.d - joints.cover, joints.outline.sweep
        needed, ring = b_out(b_05, d, d_out, eta_c), b_0 + angle * joints.outermost_ring
        outer = np.minimum(ring, joints.legs_at(joints.outermost_ring) * self.per_leg * d) + angle * d_out / 2
        note("d_v,out", d_out, "mm", "8.4.4", "d less the cover")
        note("b_0.5,out", needed, "mm", "(8.112)", "b_0.5 (d/(d_v,out η_c))²")
        note(
            "b_out,ef", outer, "mm", "8.4.4", "d_v,out/2 beyond the last ring; the ratio of the two counts by its root"
        )
        return np.sqrt(utilisation(needed, outer))


class Punching2021(Punching2023):
    cap = 0.6
