"""The punching check of joints under given forces. Every array has one entry for each such state."""

import numpy as np

from rcpost.checks.eurocode.ultimate.punching_sites import Sites
from rcpost.codes.eurocode2 import Eurocode
from rcpost.codes.eurocode2.ultimate.punching import Figures, LoadedJoints, Steel, in_order
from rcpost.model.arrays import Floats, Ints
from rcpost.model.notes import Topic

_LEAST_FORCE = 1e-3


def check_joints(code: Eurocode, sites: Sites, joint: Ints, loads: Floats, note: Topic) -> Figures:
    """Args:
    loads: (state, 4) those of `Joints`, and then the slab's mean in-plane stress.
    """
    outlines, face, known, rules = sites.outlines[joint], (loads[:, 0] >= 0).astype(int), sites.joints, code.punching
    free_edges = outlines.open.sum(axis=1)
    swapped = (free_edges == 1) & outlines.open[:, 1::2].any(axis=1)
    # A moment without a force gives a vast beta, and the product stays right.
    bent = np.asarray(loads[:, 1:3].any(axis=1))
    force, d = np.maximum(np.abs(loads[:, 0]), _LEAST_FORCE * bent), sites.d[joint, face]
    joints = LoadedJoints(
        outlines=outlines, position=sites.position[joint], free_edges=free_edges, swapped=swapped,
        c=in_order(2 * outlines.faces[:, :2], swapped), force=force,
        offsets=loads[:, 1:3] / np.copysign(np.maximum(force, _LEAST_FORCE), loads[:, 0])[:, None],
        centroid=sites.centroid[joint], share=sites.share[joint], listed=known.listed[joint],
        has_moments=known.has_moments[joint], at_ends=known.at_ends[joint], bent=bent, beta=sites.beta[joint],
        face=face, d=d, rho=sites.rho[joint, face], cover=sites.cover[joint], fck=sites.fck[joint],
        fyd=code.strengths.fyd(sites.fyk[joint]), d_dg=sites.d_dg[joint], a_p=sites.a_p[joint],
        tension=np.maximum(loads[:, 3], 0), steel=Steel._make(values[joint] for values in sites.steel),
        outermost_ring=sites.outermost_ring(joint, d),
    )  # fmt: skip
    for axis in range(2):
        note(f"c_{axis + 1}", joints.c[axis], "mm", "", "of the column; c_1 is square to a single free edge")
    note("V_Ed", loads[:, 0] / 1e3, "kN", "", "up on the slab: the columns' force, less that of deeper beams")
    note("d", d, "mm", rules.depth_clause, "(d_x + d_y)/2")
    note("ρ_l", joints.rho, "", rules.ratio_clause, "√(ρ_x ρ_y), within 3 d")
    note("share", joints.share, "", "", "of the perimeter that openings and beams leave")
    note("f_ck", joints.fck, "MPa")
    note("f_yd", joints.fyd, "MPa")
    if joints.tension.any():
        note("σ_t", joints.tension, "MPa", "", "mean of (n_xx + n_yy)/(2 h) within 3 d, if it is tension")
    return rules.check(joints, note)
