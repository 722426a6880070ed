"""Punching, EN 1992-1-1:2004, 6.4. N, mm, MPa."""

import numpy as np

from rcpost.codes.eurocode2.ultimate import shear
from rcpost.codes.eurocode2.ultimate.punching import Figures, LoadedJoints, PunchingRules, in_order
from rcpost.codes.utilisation import utilisation
from rcpost.model.arrays import Floats, Values
from rcpost.model.notes import Topic


def u0(c1: Values, c2: Values, d: Values, free_edges: Values) -> Values:
    """6.4.5(3). c1 is square to a single free edge."""
    at_edge, at_corner = c2 + np.minimum(3 * d, 2 * c1), np.minimum(3 * d, c1 + c2)
    return np.choose(free_edges, (2 * (c1 + c2), at_edge, at_corner))


def reduced_side(c: Values, d: Values) -> Values:
    """What u1* keeps of a side that runs to a free edge, Figure 6.20."""
    return np.minimum(c / 2, 1.5 * d)


def eccentricity_term(e_1: Values, e_2: Values, b_1: Values, b_2: Values) -> Values:
    """beta - 1 of (6.43). e_1 and the perimeter's width b_1 lie along one axis."""
    return 1.8 * np.hypot(e_1 / b_2, e_2 / b_1)


def round_eccentricity_term(e: Values, diameter: Values, d: Values) -> Values:
    """beta - 1 of (6.42)."""
    return 0.6 * np.pi * e / (diameter + 4 * d)


def with_tension(v_rdc: Values, tension: Values, k_1: float) -> Values:
    """The last term of (6.47), where sigma_cp is a tension. A trace is left to divide by."""
    return np.maximum(v_rdc - k_1 * tension, 1e-9)


def fywd_ef(d: Values, fywd: Values) -> Values:
    """6.4.5(1)."""
    return np.minimum(250 + 0.25 * d, fywd)


def v_rdcs(v_rdc: Values, d: Values, s_r: Values, ring_area: Values, fywd_ef: Values, u1: Values) -> Values:
    """(6.52), for upright legs."""
    return 0.75 * v_rdc + 1.5 * (d / s_r) * ring_area * fywd_ef / (u1 * d)


class Punching2004(PunchingRules):
    control, per_leg = 2.0, 2.0
    depth_clause, ratio_clause, spacing_clause = "(6.32)", "6.4.4(1)", "9.4.3(1)"

    def check(self, joints: LoadedJoints, note: Topic) -> Figures:
        d, u1 = joints.d, joints.share * joints.outlines.length(2 * joints.d)
        note("u_1", u1, "mm", "6.4.2", "at 2 d")
        beta = self.beta(joints, note)
        force = beta * joints.force
        stress = force / (u1 * d)
        note("v_Ed", stress, "MPa", "(6.38)", "β V_Ed/(u_1 d)")
        concrete = self.without_steel(joints, note)
        ratio = utilisation(stress, concrete)
        note("v_Ed/v_Rd,c", ratio)
        if joints.steel.legs.any():
            inside = utilisation(stress, self.with_steel(joints, concrete, u1, note))
            ratio = self._with_steel(joints, ratio, inside, self.beyond_steel(joints, force, concrete, note), note)
        ratio = np.maximum(ratio, self.at_face(joints, force, note))
        return Figures(joints.face, d, joints.rho, u1, joints.force, beta, stress, concrete, ratio)

    def beta(self, joints: LoadedJoints, note: Topic) -> Floats:
        """6.4.3."""
        outlines, d, interior, (c_1, c_2) = joints.outlines, joints.d, np.equal(joints.free_edges, 0), joints.c
        offsets = joints.offsets - joints.centroid * interior[:, None]
        # An eccentricity away from a free edge is allowed for by the reduced perimeter u1*.
        inward = np.where(offsets > 0, outlines.open[:, 2:], outlines.open[:, :2])
        inward |= joints.listed[:, None] & outlines.open[:, :2]
        e = self._eccentricities(joints, offsets * ~inward, "M/V; 0 if it points away from a free edge", note)
        term = np.where(
            interior & (outlines.radius > 0),
            round_eccentricity_term(np.hypot(*e), c_1, d),
            eccentricity_term(e[0], e[1], *in_order(outlines.widths(2 * d), joints.swapped)),
        )
        kept = np.where(joints.free_edges == 1, c_2 + reduced_side(c_1, d), reduced_side(c_2, d))
        reduced = kept + reduced_side(c_1, d) + outlines.angle * 2 * d
        at_edge = np.maximum(outlines.length(2 * d) / reduced + term, self.simplified_beta(joints.position))
        if not interior.all():
            note("u_1*", reduced, "mm", "Figure 6.20")
        formula = "1 + 1.8 √((e_1/b_2)² + (e_2/b_1)²); round, 1 + 0.6 π e/(c + 4 d); at an edge u_1/u_1* for the 1"
        return self._beta(joints, np.where(interior, np.add(1, term), at_edge), "6.4.3", formula, note)

    def without_steel(self, joints: LoadedJoints, note: Topic) -> Floats:
        """v_Rd,c of (6.47)."""
        given, k = self.parameters, shear.size_factor_2004(joints.d)
        least = shear.v_min_2004(k, joints.fck, given.v_min_factor)
        c_rdc = given.C_Rdc / self.edition.strengths.factors.concrete
        concrete = np.maximum(shear.v_rdc_2004(k, joints.rho, joints.fck, c_rdc), least)
        concrete = with_tension(concrete, joints.tension, given.k1_punching)
        note("k", k, "", "6.4.4(1)", "1 + √(200/d) ≤ 2")
        note("v_min", least, "MPa", "(6.3N)", "0.035 k^1.5 √f_ck")
        note("v_Rd,c", concrete, "MPa", "(6.47)", "max(C_Rd,c k (100 ρ_l f_ck)^⅓, v_min), less 0.1 of any σ_t")
        return concrete

    def with_steel(self, joints: LoadedJoints, concrete: Floats, u1: Floats, note: Topic) -> Floats:
        """v_Rd,cs of (6.52), up to its cap."""
        fywd, ring = fywd_ef(joints.d, joints.fyd), joints.share * joints.steel.ring_area
        both, most = v_rdcs(concrete, joints.d, joints.steel.spacing, ring, fywd, u1), self.parameters.k_max * concrete
        note("f_ywd,ef", fywd, "MPa", "6.4.5(1)", "250 + 0.25 d ≤ f_ywd")
        note("A_sw", ring, "mm²", "", "of one ring")
        note("v_Rd,cs", both, "MPa", "(6.52)", "0.75 v_Rd,c + 1.5 A_sw f_ywd,ef/(s_r u_1)")
        note("k_max v_Rd,c", most, "MPa", "(6.52)")
        return np.minimum(both, most)

    def beyond_steel(self, joints: LoadedJoints, force: Floats, concrete: Floats, note: Topic) -> Floats:
        """The utilisation of the outer perimeter under beta V_Ed."""
        outlines, d, k_out = joints.outlines, joints.d, self.parameters.k_out
        needed, served = force / (concrete * d), joints.steel.legs * self.per_leg * d + outlines.angle * k_out * d
        outer = joints.share * np.minimum(outlines.length(joints.outermost_ring + k_out * d), served)
        note("u_out", needed, "mm", "(6.54)", "β V_Ed/(v_Rd,c d)")
        note("u_out,ef", outer, "mm", "6.4.5(4)", "k d beyond the last ring")
        return utilisation(needed, outer)

    def at_face(self, joints: LoadedJoints, force: Floats, note: Topic) -> Floats:
        """The utilisation of the struts at the column under beta V_Ed."""
        strengths, sides = self.edition.strengths, joints.c * np.where(joints.outlines.radius > 0, np.pi / 4, 1)
        perimeter = joints.share * u0(sides[0], sides[1], joints.d, joints.free_edges)
        stress = force / (perimeter * joints.d)
        crushing = self.parameters.punching_crushing_factor * strengths.nu(joints.fck) * strengths.fcd(joints.fck)
        note("u_0", perimeter, "mm", "6.4.5(3)")
        note("v_Ed,0", stress, "MPa", "(6.53)", "β V_Ed/(u_0 d)")
        note("v_Rd,max", crushing, "MPa", "6.4.5(3)", "0.4 ν f_cd")
        return utilisation(stress, crushing)
