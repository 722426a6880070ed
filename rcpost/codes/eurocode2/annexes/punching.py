"""National formulas for punching. N, mm, MPa."""

from typing import cast

import numpy as np

from rcpost.codes.eurocode2.ultimate import shear
from rcpost.codes.eurocode2.ultimate.punching import Figures, LoadedJoints
from rcpost.codes.eurocode2.ultimate.punching_2004 import Punching2004, with_tension
from rcpost.codes.utilisation import utilisation
from rcpost.model.arrays import Floats, Values
from rcpost.model.notes import Topic


class PunchingUpToC50(Punching2004):
    def check(self, joints: LoadedJoints, note: Topic) -> Figures:
        fck = np.minimum(joints.fck, 50.0)
        if (joints.fck > fck).any():
            note("f_ck,shear", fck, "MPa", "annex, 3.1.2(2)")
        return super().check(joints._replace(fck=fck), note)


class SwedishPunching(Punching2004):
    @property
    def most(self) -> float:
        """On v_Rd,c, the most stress at u1."""
        return 1.6

    def at_control_perimeter(self, joints: LoadedJoints, force: Floats, note: Topic) -> Floats:
        """A nearer perimeter gains 2 d/a, as in (6.50)."""
        a = joints.distance
        u1, force = joints.outline.share * joints.outline.length(a), force - joints.force + joints.relieved(a)
        most = self.most * self.without_steel(joints, Topic()) * 2 * joints.d / a
        note("v_Rd,max", most, "MPa", "annex, 6.4.5(3)", f"{self.most} v_Rd,c, at u_1")
        return utilisation(self._stress(joints, force, u1, Topic()), most)

    def at_face(self, joints: LoadedJoints, force: Floats, note: Topic) -> Floats:
        return np.maximum(super().at_face(joints, force, note), self.at_control_perimeter(joints, force, note))


class GermanPunching(SwedishPunching):
    @property
    def most(self) -> float:
        return self.parameters.k_max

    def _concrete(self, joints: LoadedJoints, factor: Values, note: Topic) -> Floats:
        strengths, k = self.edition.strengths, shear.size_factor_2004(joints.d)
        rho = np.minimum(joints.rho, 0.5 * strengths.fcd(joints.fck) / joints.fyd)
        note("k", k, "", "6.4.4(1)", "1 + √(200/d) ≤ 2")
        note("ρ_l,used", np.minimum(rho, 0.02), "", "annex, 6.4.4(1)", "at most 0.02 and 0.5 f_cd/f_yd")
        formula = "0.18/γ_C, times 0.1 u_0/d + 0.6 ≤ 1; on soil 0.15/γ_C"
        c_rdc = note("C_Rd,c", factor / strengths.factors.concrete, "", "annex, 6.4.4", formula)
        least = cast(shear.Shear2004, self.edition.shear).v_min(k, joints.d, joints.fck, False, note)
        concrete = np.maximum(shear.v_rdc_2004(k, rho, joints.fck, c_rdc), least)
        return np.asarray(with_tension(concrete, joints.tension, self.parameters.k1_punching))

    def without_steel(self, joints: LoadedJoints, note: Topic) -> Floats:
        u0 = joints.outline.length(0 * joints.d)
        in_slabs = 0.18 * np.minimum(0.1 * u0 / joints.d + 0.6, 1)
        concrete = self._concrete(joints, np.where(joints.soil > 0, 0.15, in_slabs), note)
        return note("v_Rd,c", concrete, "MPa", "(6.47)", "max(C_Rd,c k (100 ρ_l f_ck)^⅓, v_min), less k_1 σ_t")

    def with_steel(self, joints: LoadedJoints, concrete: Floats, u1: Floats, note: Topic) -> Floats:
        """All rings are alike, so the first governs, which needs 2.5 times the steel of (6.52)."""
        steel = joints.steel._replace(legs=joints.steel.legs / 2.5)
        note("κ_sw", 2.5 + 0 * u1, "", "annex, 6.4.5(1)", "A_sw counts divided by this")
        return super().with_steel(joints._replace(steel=steel), concrete, u1, note)

    def beyond_steel(self, joints: LoadedJoints, force: Floats, concrete: Floats, note: Topic) -> Floats:
        outer = self._concrete(joints, self.parameters.C_Rdc, Topic())
        note("v_Rd,c,out", outer, "MPa", "annex, 6.4.5(4)", "with C_Rd,c as in shear")
        return super().beyond_steel(joints, force, outer, note)

    def at_face(self, joints: LoadedJoints, force: Floats, note: Topic) -> Floats:
        return self.at_control_perimeter(joints, force, note)
