"""The punching check of joints under given forces. Every array has one entry for each such state."""

from typing import NamedTuple

import numpy as np

from rcpost.checks.base import utilisation
from rcpost.checks.eurocode.ultimate.punching_sites import Sites, Steel
from rcpost.checks.trace import Topic
from rcpost.codes.eurocode2 import Eurocode, punching, shear, strengths
from rcpost.model.arrays import Floats, Ints

_LEAST_FORCE = 1e-3


class Figures(NamedTuple):
    """The main values of a check, in N and mm. `face` is 1 if the top bars count."""

    face: Ints
    d: Floats
    rho: Floats
    perimeter: Floats
    force: Floats
    beta: Floats
    stress: Floats
    concrete_resistance: Floats
    utilisation: Floats


class JointStates:
    """Args:
    loads: (state, 4) those of `Joints`, and then the slab's mean in-plane stress.
    """

    def __init__(self, code: Eurocode, sites: Sites, joint: Ints, loads: Floats, note: Topic) -> None:
        self.code, self.sites, self.joint, self.note = code, sites, joint, note
        self.outlines, self.face = sites.outlines[joint], (loads[:, 0] >= 0).astype(int)
        self.free_edges = self.outlines.open.sum(axis=1)
        # Axis 1 is square to a single free edge.
        self.swapped = (self.free_edges == 1) & self.outlines.open[:, 1::2].any(axis=1)
        self.c = self._in_order(2 * self.outlines.faces[:, :2])
        for axis in range(2):
            note(f"c_{axis + 1}", self.c[axis], "mm", "", "of the column; c_1 is square to a single free edge")
        # A moment without a force gives a vast beta, and the product stays right.
        self.bent = loads[:, 1:3].any(axis=1)
        self.force = np.maximum(np.abs(loads[:, 0]), _LEAST_FORCE * self.bent)
        note("V_Ed", loads[:, 0] / 1e3, "kN", "", "up on the slab: the columns' force, less that of deeper beams")
        self.offsets = loads[:, 1:3] / np.copysign(np.maximum(self.force, _LEAST_FORCE), loads[:, 0])[:, None]
        self.d = note("d", sites.d[joint, self.face], "mm", code.clause("(6.32)", "(8.91)"), "(d_x + d_y)/2")
        self.rho = note(
            "ρ_l", sites.rho[joint, self.face], "", code.clause("6.4.4(1)", "(8.95)"), "√(ρ_x ρ_y), within 3 d"
        )
        self.share = note("share", sites.share[joint], "", "", "of the perimeter that openings and beams leave")
        self.fck, self.fyd = (
            note("f_ck", sites.fck[joint], "MPa"),
            note("f_yd", strengths.fyd(code, sites.fyk[joint]), "MPa"),
        )
        self.tension = np.maximum(loads[:, 3], 0)
        if self.tension.any():
            note("σ_t", self.tension, "MPa", "", "mean of (n_xx + n_yy)/(2 h) within 3 d, if it is tension")
        self.steel = Steel._make(values[joint] for values in sites.steel)

    def check(self) -> Figures:
        return self._check_2023() if self.code.second_generation else self._check_2004()

    def _in_order(self, pairs: Floats) -> Floats:
        """(2, state) from values along u and v to those along axes 1 and 2."""
        return np.where(self.swapped, pairs.T[::-1], pairs.T)

    def _eccentricities(self, offsets: Floats, meaning: str) -> Floats:
        known, both = self.sites.joints.has_moments[self.joint], self._in_order(offsets)
        if known.any():
            for axis in range(2):
                self.note(f"e_{axis + 1}", np.where(known, both[axis], np.nan), "mm", "", meaning)
        return both

    def _beta(self, from_moments: Floats, clause: str, formula: str) -> Floats:
        given, sites, joint = self.code.parameters, self.sites, self.joint
        refined = sites.joints.has_moments[joint] & (sites.position[joint] < 3) & (given.punching_beta == "moments")
        simplified, at_ends = self._simplified_beta(), sites.joints.at_ends[joint]
        # A moment that is only roughly known can raise beta but not lower it.
        refined &= at_ends | (self.bent & (from_moments > simplified))
        beta = np.where(refined, from_moments, simplified)
        stated = ~np.isnan(sites.beta[joint])
        meaning = "as stated" if stated.all() else formula if refined.any() else "simplified, by position"
        return self.note("β", np.where(stated, sites.beta[joint], beta), "", clause, meaning)

    def _simplified_beta(self) -> Floats:
        given = self.code.parameters
        walls = punching.BETA_WALL_END, punching.BETA_WALL_CORNER
        return np.array([given.beta_interior, given.beta_edge, given.beta_corner, *walls])[
            self.sites.position[self.joint]
        ]

    def _beta_2004(self) -> Floats:
        outlines, d, interior = self.outlines, self.d, np.equal(self.free_edges, 0)
        offsets = self.offsets - self.sites.centroid[self.joint] * interior[:, None]
        # An eccentricity away from a free edge is allowed for by the reduced perimeter u1*.
        inward = np.where(offsets > 0, outlines.open[:, 2:], outlines.open[:, :2])
        inward |= self.sites.joints.listed[self.joint, None] & outlines.open[:, :2]
        e = self._eccentricities(offsets * ~inward, "M/V; 0 if it points away from a free edge")
        term = np.where(
            interior & (outlines.radius > 0),
            punching.round_eccentricity_term_2004(np.hypot(*e), self.c[0], d),
            punching.eccentricity_term_2004(e[0], e[1], *self._in_order(outlines.widths(2 * d))),
        )
        c_1, c_2 = self.c
        kept = np.where(
            self.free_edges == 1, c_2 + punching.reduced_side_2004(c_1, d), punching.reduced_side_2004(c_2, d)
        )
        reduced = kept + punching.reduced_side_2004(c_1, d) + outlines.angle * 2 * d
        if not interior.all():
            self.note("u_1*", reduced, "mm", "Figure 6.20")
        at_edge = np.maximum(outlines.length(2 * d) / reduced + term, self._simplified_beta())
        formula = "1 + 1.8 √((e_1/b_2)² + (e_2/b_1)²); round, 1 + 0.6 π e/(c + 4 d); at an edge u_1/u_1* for the 1"
        return self._beta(np.where(interior, np.add(1, term), at_edge), "6.4.3", formula)

    def _check_2004(self) -> Figures:
        note, given, d = self.note, self.code.parameters, self.d
        u1 = note("u_1", self.share * self.outlines.length(2 * d), "mm", "6.4.2", "at 2 d")
        beta = self._beta_2004()
        stress = note("v_Ed", beta * self.force / (u1 * d), "MPa", "(6.38)", "β V_Ed/(u_1 d)")
        k = note("k", shear.size_factor_2004(d), "", "6.4.4(1)", "1 + √(200/d) ≤ 2")
        least = note("v_min", shear.v_min_2004(k, self.fck, given.v_min_factor), "MPa", "(6.3N)", "0.035 k^1.5 √f_ck")
        c_rdc = given.C_Rdc / strengths.partial_factors(self.code).concrete
        concrete = np.maximum(shear.v_rdc_2004(k, self.rho, self.fck, c_rdc), least)
        concrete = punching.with_tension_2004(concrete, self.tension, given.k1_punching)
        note("v_Rd,c", concrete, "MPa", "(6.47)", "max(C_Rd,c k (100 ρ_l f_ck)^⅓, v_min), less 0.1 of any σ_t")
        ratio = note("v_Ed/v_Rd,c", utilisation(stress, concrete))
        if self.steel.legs.any():
            fywd = note("f_ywd,ef", punching.fywd_ef_2004(d, self.fyd), "MPa", "6.4.5(1)", "250 + 0.25 d ≤ f_ywd")
            ring = note("A_sw", self.share * self.steel.ring_area, "mm²", "", "of one ring")
            both = punching.v_rdcs_2004(concrete, d, self.steel.spacing, ring, fywd, u1)
            note("v_Rd,cs", both, "MPa", "(6.52)", "0.75 v_Rd,c + 1.5 A_sw f_ywd,ef/(s_r u_1)")
            most = note("k_max v_Rd,c", given.k_max * concrete, "MPa", "(6.52)")
            needed = note("u_out", beta * self.force / (concrete * d), "mm", "(6.54)", "β V_Ed/(v_Rd,c d)")
            outer = self.outlines.length(self.sites.outermost_ring(self.joint, d) + given.k_out * d)
            outer = self.share * np.minimum(
                outer, self.steel.legs * punching.PER_LEG_2004 * d + self._past_last_leg(given.k_out)
            )
            note("u_out,ef", outer, "mm", "6.4.5(4)", "k d beyond the last ring")
            ratio = self._with_steel(ratio, utilisation(stress, np.minimum(both, most)), utilisation(needed, outer))
        sides = self.c * np.where(self.outlines.radius > 0, np.pi / 4, 1)
        u0 = note("u_0", self.share * punching.u0_2004(sides[0], sides[1], d, self.free_edges), "mm", "6.4.5(3)")
        crushing = (
            given.punching_crushing_factor * strengths.nu(self.code, self.fck) * strengths.fcd(self.code, self.fck)
        )
        at_face = note("v_Ed,0", beta * self.force / (u0 * d), "MPa", "(6.53)", "β V_Ed/(u_0 d)")
        ratio = np.maximum(ratio, utilisation(at_face, note("v_Rd,max", crushing, "MPa", "6.4.5(3)", "0.4 ν f_cd")))
        return Figures(self.face, d, self.rho, u1, self.force, beta, stress, concrete, ratio)

    def _past_last_leg(self, multiple: float) -> Floats:
        """What a perimeter gains by lying this many d beyond the last ring."""
        return self.outlines.angle * multiple * self.d

    def _b_0(self) -> Floats:
        outlines = self.outlines
        to_edge = np.roll(outlines.open, 1, axis=1) | np.roll(outlines.open, -1, axis=1)
        limit = np.maximum(punching.side_limit_2023(self.d[:, None], to_edge) - np.pi / 2 * outlines.radius[:, None], 0)
        return np.minimum(outlines.straights, limit).sum(axis=1) + outlines.angle * outlines.radius

    def _check_2023(self) -> Figures:
        note, d, gamma_v = self.note, self.d, strengths.partial_factors(self.code).shear
        b_0 = note("b_0", self._b_0(), "mm", "8.4.2", "at the face; a side counts up to 3 d, or 1.5 d at a free edge")
        whole = b_0 + self.outlines.angle * d / 2
        b_05 = note("b_0.5", self.share * whole, "mm", "8.4.2", "at d/2")
        e = self._eccentricities(self.offsets - self.sites.centroid[self.joint], "M/V, from the perimeter's centroid")
        e_b, b_b = punching.e_b_2023(e[0], e[1], self.free_edges), np.sqrt(self.outlines.widths(d / 2).prod(axis=1))
        if self.sites.joints.has_moments[self.joint].any():
            note("e_b", e_b, "mm", "Table 8.3", "√(e_1² + e_2²); edge 0.5 |e_1| + |e_2|; corner 0.27 (|e_1| + |e_2|)")
            note("b_b", b_b, "mm", "Table 8.3", "geometric mean of the perimeter's widths")
        beta = self._beta(punching.beta_e_2023(e_b, b_b), "Table 8.3", "1 + 1.1 e_b/b_b ≥ 1.05")
        stress = note("τ_Ed", beta * self.force / (b_05 * d), "MPa", "(8.92)", "β V_Ed/(b_0.5 d)")
        d_dg = note("d_dg", self.sites.d_dg[self.joint], "mm", "8.2.1(4)", "16 + D_lower ≤ 40")
        least = shear.tau_rdc_min(self.fck, self.fyd, d_dg, d, note("γ_V", gamma_v, "", "Table 4.3"))
        note("τ_Rdc,min", least, "MPa", "(8.20)", "11/γ_V √(f_ck d_dg/(f_yd d))")
        k_pb = note("k_pb", punching.k_pb(b_0, whole), "", "(8.96)", "3.6 √(1 − b_0/b_0.5), from 1 to 2.5")
        depth = note(
            "a_pd", punching.a_pd(self.sites.a_p[self.joint], d), "mm", "(8.97)", "√(a_p d/8) ≤ d; d without a_p"
        )
        k_pp = punching.k_pp(self.tension, self.fck, b_0, whole)
        if self.tension.any():
            note("k_pp", k_pp, "", "8.4.3", "1/√(1 + 0.47 σ_t/((1 − b_0/b_0.5) √f_ck)); multiplies k_pb in τ_Rd,c")
        concrete = punching.tau_rdc_2023(k_pp * k_pb, self.rho, self.fck, d_dg, depth, gamma_v, self.code.year)
        note("τ_Rd,c", concrete, "MPa", "(8.94)", "0.6/γ_V k_pb (100 ρ_l f_ck d_dg/a_pd)^⅓, up to its cap")
        ratio = note("τ_Ed/τ_Rd,c", utilisation(stress, np.maximum(concrete, least)), "", "", "or over τ_Rdc,min")
        if self.steel.legs.any():
            ratio = self._with_steel(ratio, *self._steel_2023(b_0, whole, stress, concrete, k_pb, d_dg))
        return Figures(self.face, d, self.rho, b_05, self.force, beta, stress, np.maximum(concrete, least), ratio)

    def _steel_2023(
        self, b_0: Floats, b_05: Floats, stress: Floats, concrete: Floats, k_pb: Floats, d_dg: Floats
    ) -> tuple[Floats, Floats]:
        note, d, steel = self.note, self.d, self.steel
        eta_c = note("η_c", np.minimum(concrete / np.maximum(stress, 1e-9), 1), "", "(8.105)", "τ_Rd,c/τ_Ed ≤ 1")
        eta_s = punching.eta_s(d, steel.diameter, d_dg, eta_c, k_pb)
        note("η_s", eta_s, "", "(8.106)", "d/(150 φ_w) + √(15 d_dg/d) (η_c k_pb)^−1.5 ≤ 0.8")
        rho_w = note("ρ_w", steel.ring_area / (steel.spacing * b_05), "", "(8.107)", "A_sw/(s_r s_t)")
        both = punching.tau_rdcs_2023(concrete, eta_c, eta_s, rho_w * self.fyd)
        note("τ_Rd,cs", both, "MPa", "(8.104)", "η_c τ_Rd,c + η_s ρ_w f_ywd ≥ ρ_w f_ywd")
        eta_sys = note(
            "η_sys", self.code.parameters.eta_sys or punching.eta_sys(b_0, d, steel.studs), "", "(8.110), (8.111)"
        )
        most = note("τ_Rd,max", eta_sys * concrete, "MPa", "(8.109)", "η_sys τ_Rd,c")
        d_out = note("d_v,out", d - self.sites.cover[self.joint], "mm", "8.4.4", "d less the cover")
        needed = note(
            "b_0.5,out", punching.b_out_2023(b_05, d, d_out, eta_c), "mm", "(8.112)", "b_0.5 (d/(d_v,out η_c))²"
        )
        ring = b_0 + self.outlines.angle * self.sites.outermost_ring(self.joint, d)
        outer = np.minimum(ring, steel.legs * punching.PER_LEG_2023 * d) + self.outlines.angle * d_out / 2
        note(
            "b_out,ef", outer, "mm", "8.4.4", "d_v,out/2 beyond the last ring; the ratio of the two counts by its root"
        )
        return utilisation(stress, np.minimum(both, most)), np.sqrt(utilisation(needed, outer))

    def _with_steel(self, without: Floats, inside: Floats, outside: Floats) -> Floats:
        self.note("u_inside", inside, "", "", "stress over the lesser resistance with steel")
        self.note("u_outside", outside, "", "", "the outer perimeter needed over the one provided")
        spacing = self.steel.spacing / (punching.RADIAL_SPACING * self.d)
        self.note("s_r/(0.75 d)", spacing, "", self.code.clause("9.4.3(1)", "12.5.1"), "counts only above 1")
        with_steel = np.maximum(np.maximum(inside, outside), spacing * (spacing > 1))
        return np.where(self.steel.legs > 0, np.minimum(without, with_steel), without)
