"""National formulas for punching. N, mm, MPa."""

from dataclasses import replace
from typing import TYPE_CHECKING, cast

import numpy as np

from rcpost.codes.eurocode2.ultimate import shear
from rcpost.codes.eurocode2.ultimate.punching import Figures, LoadedJoints
from rcpost.codes.eurocode2.ultimate.punching_2004 import Punching2004, fywd_ef, v_rdcs, with_tension
from rcpost.codes.utilisation import utilisation
from rcpost.model.arrays import Floats, Ints, Values
from rcpost.model.notes import Topic

if TYPE_CHECKING:
    from rcpost.codes.eurocode2.editions import Eurocode


class PunchingStrength(Punching2004):
    """With `alpha_cc_shear` in the concrete's design strength."""

    def __init__(self, edition: "Eurocode") -> None:
        given = edition.parameters
        super().__init__(replace(edition, parameters=given.model_copy(update={"alpha_cc": given.alpha_cc_shear})))


class PunchingUpToC50(Punching2004):
    def check(self, joints: LoadedJoints, note: Topic) -> Figures:
        fck = np.minimum(joints.fck, 50.0)
        if (joints.fck > fck).any():
            note("f_ck,shear", fck, "MPa", "annex, 3.1.2(2)")
        return super().check(joints._replace(fck=fck), note)


class SwedishPunching(Punching2004):
    #: On v_Rd,c, the most stress at u1.
    most = 1.6

    def at_control_perimeter(self, joints: LoadedJoints, force: Floats, note: Topic) -> Floats:
        u1 = joints.share * joints.outlines.length(2 * joints.d)
        most = self.most * self.without_steel(joints, Topic())
        note("v_Rd,max", most, "MPa", "annex, 6.4.5(3)", f"{self.most} v_Rd,c, at u_1")
        return utilisation(force / (u1 * joints.d), most)

    def at_face(self, joints: LoadedJoints, force: Floats, note: Topic) -> Floats:
        return np.maximum(super().at_face(joints, force, note), self.at_control_perimeter(joints, force, note))


class GermanPunching(SwedishPunching):
    most = 1.4

    def simplified_beta(self, position: Ints) -> Floats:
        """A wall's end has 1.35."""
        return np.where(position == 3, 1.35, super().simplified_beta(position))

    def _concrete(self, joints: LoadedJoints, factor: Values, note: Topic) -> Floats:
        strengths, k = self.edition.strengths, shear.size_factor_2004(joints.d)
        rho = np.minimum(joints.rho, 0.5 * strengths.fcd(joints.fck) / joints.fyd)
        note("k", k, "", "6.4.4(1)", "1 + √(200/d) ≤ 2")
        note("ρ_l,used", np.minimum(rho, 0.02), "", "annex, 6.4.4(1)", "at most 0.02 and 0.5 f_cd/f_yd")
        c_rdc = note("C_Rd,c", factor / strengths.factors.concrete, "", "", "0.18/γ_C, times 0.1 u_0/d + 0.6 ≤ 1")
        least = cast(shear.Shear2004, self.edition.shear).v_min(k, joints.d, joints.fck, False, note)
        concrete = np.maximum(shear.v_rdc_2004(k, rho, joints.fck, c_rdc), least)
        return np.asarray(with_tension(concrete, joints.tension, self.parameters.k1_punching))

    def without_steel(self, joints: LoadedJoints, note: Topic) -> Floats:
        u0 = joints.outlines.length(0 * joints.d)
        concrete = self._concrete(joints, 0.18 * np.minimum(0.1 * u0 / joints.d + 0.6, 1), note)
        return note("v_Rd,c", concrete, "MPa", "(6.47)", "max(C_Rd,c k (100 ρ_l f_ck)^⅓, v_min), less k_1 σ_t")

    def with_steel(self, joints: LoadedJoints, concrete: Floats, u1: Floats, note: Topic) -> Floats:
        """All rings are alike, so the first governs, which needs 2.5 times the steel of (6.52)."""
        fywd, ring = fywd_ef(joints.d, joints.fyd), joints.share * joints.steel.ring_area
        both = v_rdcs(concrete, joints.d, joints.steel.spacing, ring / 2.5, fywd, u1)
        note("f_ywd,ef", fywd, "MPa", "6.4.5(1)", "250 + 0.25 d ≤ f_ywd")
        note("A_sw", ring, "mm²", "", "of one ring")
        return note(
            "v_Rd,cs", np.asarray(both), "MPa", "annex, (6.52)", "0.75 v_Rd,c + 1.5 A_sw f_ywd,ef/(2.5 s_r u_1)"
        )

    def beyond_steel(self, joints: LoadedJoints, force: Floats, concrete: Floats, note: Topic) -> Floats:
        outer = self._concrete(joints, self.parameters.C_Rdc, Topic())
        note("v_Rd,c,out", outer, "MPa", "annex, 6.4.5(4)", "with C_Rd,c as in shear")
        return super().beyond_steel(joints, force, outer, note)

    def at_face(self, joints: LoadedJoints, force: Floats, note: Topic) -> Floats:
        return self.at_control_perimeter(joints, force, note)
