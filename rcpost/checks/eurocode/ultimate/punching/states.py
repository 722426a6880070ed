"""The punching check of perimeters under given forces. Every array has one entry for each such state."""

import numpy as np

from rcpost.checks.eurocode.ultimate.punching.areas import OUTSIDE, OWN
from rcpost.checks.eurocode.ultimate.punching.sites import Sites
from rcpost.codes.eurocode2 import Eurocode
from rcpost.codes.eurocode2.ultimate.punching import FIRST_RING, Figures, LoadedJoints, Outline, Steel
from rcpost.model.arrays import Floats, Ints
from rcpost.model.notes import Topic

_LEAST_FORCE = 1e-3


def check_perimeters(code: Eurocode, sites: Sites, control: Ints, loads: Floats, note: Topic) -> Figures:
    """`loads` is (state, 6), as in `Sites`."""
    slab, rules, joint, area = sites.slab, code.punching, sites.joint[control], sites.controls.area[control]
    lifting, face, kind = loads[:, 0], (loads[:, 0] >= 0).astype(int), sites.areas.kind[area]
    # A moment without a force gives a vast beta, and the product stays right.
    bent, sense = np.asarray(loads[:, 1:3].any(axis=1)), np.where(face, 1.0, -1.0)
    outline, d = Outline._make(values[control] for values in sites.outline), slab.d[area, face]
    steel = Steel._make(values[joint] for values in sites.steel)._replace(legs=sites.legs[control])
    diameter, spacing, reach = sites.grid[area].T
    rings = np.floor((reach - FIRST_RING * d) / spacing) + 1
    on_grid, grid = (
        (steel.legs == 0) & (rings >= 2),
        (diameter, outline.length(FIRST_RING * d) / spacing, spacing, rings, 0),
    )
    steel = Steel._make(np.where(on_grid, *pair) for pair in zip(grid, steel, strict=True))
    outermost = FIRST_RING * d + (steel.rings - 1) * steel.spacing - sites.rings_from[control] * ~on_grid
    joints = LoadedJoints(
        outline=outline, distance=sites.controls.multiple[control] * d, position=sites.positions[control],
        single=kind == OWN, supports=np.where(kind == OUTSIDE, np.inf, sites.counts[control]),
        force=np.maximum(np.abs(lifting), _LEAST_FORCE * bent), moments=loads[:, 1:3] * sense[:, None],
        soil=np.maximum(-sense * loads[:, 4], 0) * (face == 0), nearby=np.maximum(sense * loads[:, 5], 0),
        listed=sites.joints.kinds[joint] == "listed", has_moments=sites.has_moments[control],
        at_ends=sites.at_ends[control], bent=bent, beta=sites.beta[joint], face=face, d=d, rho=slab.rho[area, face],
        thickness=slab.thickness[area], cover=slab.cover[area], fck=slab.fck[area],
        fyd=code.strengths.fyd(slab.fyk[area]), d_dg=slab.d_dg[area], a_p=sites.a_p[joint],
        tension=np.maximum(loads[:, 3], 0), outermost_ring=outermost, on_grid=on_grid,
        steel=steel._replace(legs=steel.legs * (outermost >= FIRST_RING * d + steel.spacing - 1e-6)),
    )  # fmt: skip
    for axis in range(2):
        note(f"c_{axis + 1}", outline.sizes[:, axis], "mm", "", "of the loaded area; c_1 is square to a free edge")
    note("V_Ed", lifting / 1e3, "kN", "", "up on the slab: from columns and walls, less what deeper beams bring")
    note("d", d, "mm", rules.depth_clause, "(d_x + d_y)/2")
    note("ρ_l", joints.rho, "", rules.ratio_clause, "√(ρ_x ρ_y), within 3 d")
    note("share", outline.share, "", "", "of the perimeter that edges, openings and beams leave")
    note("f_ck", joints.fck, "MPa")
    note("f_yd", joints.fyd, "MPa")
    if joints.tension.any():
        note("σ_t", joints.tension, "MPa", "", "mean of (n_xx + n_yy)/(2 h) within 3 d, if it is tension")
    return rules.check(joints, note)
