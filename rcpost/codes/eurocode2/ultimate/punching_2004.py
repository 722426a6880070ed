"""Punching, EN 1992-1-1:2004, 6.4. N, mm, MPa."""

import numpy as np

from rcpost.codes.eurocode2.ultimate import shear
from rcpost.codes.eurocode2.ultimate.punching import Figures, LoadedJoints, PunchingRules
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


def moment_share(ratio: Values) -> Values:
    """k of Table 6.1, from c_1/c_2."""
    return np.interp(ratio, (0.5, 1, 2, 3), (0.45, 0.6, 0.7, 0.8))


def least_leg_area(s_r: Values, s_t: Values, fck: Values, fyk: Values) -> Values:
    """(9.11), for upright legs."""
    return 0.08 * np.sqrt(fck) / fyk * s_r * s_t / 1.5


def with_tension(v_rdc: Values, tension: Values, k_1: float) -> Values:
    """The last term of (6.47), where sigma_cp is a tension. A trace is left to divide by."""
    return np.maximum(v_rdc - k_1 * tension, 1e-9)


def fywd_ef(d: Values, fywd: Values) -> Values:
    """6.4.5(1)."""
    return np.minimum(250 + 0.25 * d, fywd)


def v_rdcs(v_rdc: Values, d: Values, s_r: Values, ring_area: Values, fywd_ef: Values, u1: Values) -> Values:
    """(6.52), for upright legs."""
    return 0.75 * v_rdc + 1.5 * (d / s_r) * ring_area * fywd_ef / (u1 * d)


# The code's formulas for beta disagree where they meet. They are blended while the lesser eccentricity is under this
# share of the greater, or an outward one under this share of the column's side.
_BLEND = 0.1


class Punching2004(PunchingRules):
    control, per_leg = 2.0, 2.0
    closer = (0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75)
    depth_clause, ratio_clause, spacing_clause = "(6.32)", "6.4.4(1)", "9.4.3(1)"

    def check(self, joints: LoadedJoints, note: Topic) -> Figures:
        d, a = joints.d, joints.distance
        u1, closer = joints.outline.share * joints.outline.length(a), 2 * d / a
        note("u_1", u1, "mm", "6.4.2", "at 2 d" if (closer == 1).all() else "at a")
        force = self._force(joints, a, "(6.48)", note)
        beta = self.beta(joints, force, note)
        stress = self._stress(joints, beta * force, u1, note)
        note("v_Ed", stress, "MPa", "(6.38)", "β V_Ed/(u_1 d)")
        concrete = self.without_steel(joints, note)
        if (closer > 1).any():
            note("a", a, "mm", "6.4.4(2)", "the distance that governs")
            note("v_Rd", closer * concrete, "MPa", "(6.50)", "v_Rd,c 2 d/a")
        ratio = utilisation(stress, closer * concrete)
        note("v_Ed/v_Rd,c", ratio)
        if joints.steel.legs.any():
            inside = utilisation(stress, self.with_steel(joints, closer * concrete, u1, note))
            beyond = joints.relieved(joints.outermost_ring + self.parameters.k_out * d)
            outside = self.beyond_steel(joints, beyond + (beta - 1) * force, concrete, note)
            ratio = self._with_steel(joints, ratio, inside, outside, note)
        ratio = np.maximum(ratio, self.at_face(joints, joints.force + (beta - 1) * force, note))
        return Figures(joints.face, d, joints.rho, a, u1, force, beta, stress, closer * concrete, ratio)

    def beta(self, joints: LoadedJoints, force: Floats, note: Topic) -> Floats:
        """6.4.3."""
        outline, e = joints.outline, self._eccentricities(joints, force, note)
        c, size, free_edges = outline.sizes, np.abs(e), outline.free_edges
        k = moment_share(c / np.maximum(c[:, ::-1], 1))
        one_way = np.hypot(*(k * size / outline.arms).T)
        both = np.minimum(size.min(axis=1) / (_BLEND * size.max(axis=1) + 1e-9), 1) * ~outline.round * (free_edges == 0)
        general = 1 + one_way + both * (eccentricity_term(e[:, 0], e[:, 1], *outline.widths.T) - one_way)
        whole = outline.length(joints.distance)
        reduced = whole - (outline.along_legs - reduced_side(outline.along_legs, joints.d[:, None])).sum(axis=1)
        along = moment_share(c[:, 0] / np.maximum(2 * c[:, 1], 1)) * size[:, 1] / outline.arms[:, 1]
        inward = whole / reduced + along * (free_edges == 1)
        towards_edge = (e + outline.centroid) / (_BLEND * np.maximum(c, 1)) * (np.arange(2) < free_edges[:, None])
        outward = np.clip(towards_edge.max(axis=1), 0, 1) * ~joints.listed
        at_edge = np.where(joints.single, inward + outward * np.maximum(general - inward, 0), general)
        if joints.has_moments.any():
            for axis in range(2):
                note(f"k_{axis + 1}", k[:, axis], "", "Table 6.1")
                note(f"W_{axis + 1}", outline.arms[:, axis] * outline.share * whole, "mm²", "(6.40)")
        if free_edges.any():
            note("u_1*", reduced, "mm", "Figure 6.20")
        formula = "1 + k e u_1/W, or (6.43) with two eccentricities; with an inward one, (6.44) or (6.46)"
        return self._beta(joints, np.where(free_edges == 0, general, at_edge), "6.4.3", formula, note)

    def leg_size(self, joints: LoadedJoints, apart: Floats, note: Topic) -> Floats:
        steel, fyk = joints.steel, joints.fyd * self.edition.strengths.factors.steel
        needed = note("A_sw,min", least_leg_area(steel.spacing, apart, joints.fck, fyk), "mm²", "(9.11)", "of one leg")
        return needed / (np.pi * steel.diameter**2 / 4)

    def without_steel(self, joints: LoadedJoints, note: Topic) -> Floats:
        """v_Rd,c of (6.47)."""
        given, k = self.parameters, shear.size_factor_2004(joints.d)
        least = shear.v_min_2004(k, joints.fck, given.v_min_factor)
        c_rdc = given.C_Rdc / self.edition.strengths.factors.concrete
        concrete = np.maximum(shear.v_rdc_2004(k, joints.rho, joints.fck, c_rdc), least)
        concrete = with_tension(concrete, joints.tension, given.k1_punching)
        note("k", k, "", "6.4.4(1)", "1 + √(200/d) ≤ 2")
        note("C_Rd,c", c_rdc)
        note("v_min", least, "MPa", "(6.3N)", f"{given.v_min_factor:g} k^1.5 √f_ck")
        note("v_Rd,c", concrete, "MPa", "(6.47)", f"max(C_Rd,c k (100 ρ_l f_ck)^⅓, v_min) − {given.k1_punching:g} σ_t")
        return concrete

    def with_steel(self, joints: LoadedJoints, concrete: Floats, u1: Floats, note: Topic) -> Floats:
        """v_Rd,cs of (6.52), up to its cap."""
        fywd, ring = (
            fywd_ef(joints.d, joints.fyd),
            joints.outline.share * joints.steel.ring_area * joints.distance / (2 * joints.d),
        )
        both, most = v_rdcs(concrete, joints.d, joints.steel.spacing, ring, fywd, u1), self.parameters.k_max * concrete
        note("f_ywd,ef", fywd, "MPa", "6.4.5(1)", "250 + 0.25 d ≤ f_ywd")
        note("A_sw", ring, "mm²", "", "of one ring; times a/(2 d) at a nearer perimeter")
        note("v_Rd,cs", both, "MPa", "(6.52)", "0.75 v_Rd,c + 1.5 A_sw f_ywd,ef/(s_r u_1)")
        note("k_max v_Rd,c", most, "MPa", "(6.52)")
        return np.minimum(both, most)

    def beyond_steel(self, joints: LoadedJoints, force: Floats, concrete: Floats, note: Topic) -> Floats:
        """The utilisation of the outer perimeter under beta V_Ed."""
        outline, d, k_out = joints.outline, joints.d, self.parameters.k_out
        needed = force / (concrete * d)
        served = joints.legs_at(joints.outermost_ring) * self.per_leg * d + outline.sweep * k_out * d
        outer = outline.share * np.minimum(outline.length(joints.outermost_ring + k_out * d), served)
        note("u_out", needed, "mm", "(6.54)", "β V_Ed/(v_Rd,c d)")
        note("u_out,ef", outer, "mm", "6.4.5(4)", "k d beyond the last ring")
        return utilisation(needed, outer)

    def at_face(self, joints: LoadedJoints, force: Floats, note: Topic) -> Floats:
        """The utilisation of the struts at the column under beta V_Ed."""
        strengths, outline = self.edition.strengths, joints.outline
        sides = outline.sizes * np.where(outline.round, np.pi / 4, 1)[:, None]
        at_edge = u0(sides[:, 0], sides[:, 1], joints.d, outline.free_edges)
        perimeter = outline.share * np.where(
            joints.single & (outline.free_edges > 0), at_edge, outline.length(0 * force)
        )
        stress = force / (perimeter * joints.d)
        crushing = self.parameters.punching_crushing_factor * strengths.nu(joints.fck) * strengths.fcd_shear(joints.fck)
        note("u_0", perimeter, "mm", "6.4.5(3)")
        note("v_Ed,0", stress, "MPa", "(6.53)", "β V_Ed/(u_0 d)")
        note("ν", strengths.nu(joints.fck), "", strengths.nu_clause)
        note("f_cd", strengths.fcd_shear(joints.fck), "MPa")
        note("v_Rd,max", crushing, "MPa", "6.4.5(3)", f"{self.parameters.punching_crushing_factor:g} ν f_cd")
        return utilisation(stress, crushing)
