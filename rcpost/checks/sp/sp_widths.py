"""The width of each open crack by SP 63."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rcpost.checks.context import Block, Context
from rcpost.checks.sp.cracks import OpenCracks, cracked_states
from rcpost.checks.sp.faces import Faces, russian
from rcpost.codes.sp import cracking, sp63
from rcpost.model.arrays import Floats
from rcpost.model.mesh import Kind
from rcpost.model.notes import Topic


class Widths(NamedTuple):
    """Per open crack, mm.

    Attributes:
        briefly, lasting: If its load acts briefly, and if it stays.
        relieved: `lasting`, after any relief that only the long-term check may take.
        terms: What those depend on that changes with the load: (values, unit) by symbol, for the sheet.
    """

    briefly: Floats
    lasting: Floats
    relieved: Floats
    terms: Mapping[str, tuple[Floats, str]]


class CrackSpacings:
    """The terms of 8.2.17, indexed as `Faces` is. Get it by `context.shared`."""

    def __init__(self, context: Context) -> None:
        faces = context.shared(Faces)
        sections, bars = faces.sections, faces.bars
        self.depth = sp63.tension_zone_depth(sections.to_centroid, bars.mean_depth, sections.depth)
        zone = bars.zone_area(np.arange(len(self.depth)), self.depth)
        if context.kind == Kind.FRAME:
            half = np.repeat(context.layouts.frames.outlines.area / 2, 4)
            zone = np.where(sections.circle | (faces.flanged & sections.sideways), half, zone)
        self.area = zone
        self.spacing = sp63.crack_spacing(zone, np.maximum(faces.steel, 1e-9), bars.diameter)


def sp_widths(block: Block) -> Widths:
    """Get it by `block.shared`."""
    faces, cracks = block.context.shared(Faces), block.shared(cracked_states).cracks
    spacings, entry, sigma_s = block.context.shared(CrackSpacings), cracks.entry, cracks.bar_stress
    note = cracks.topic(block, "Crack opening")
    if note.recording:
        _note_section(note, block, cracks)
    note("σ_s", sigma_s, "MPa", "8.2.16", "at the centroid of these bars; under skew bending, at their worse end")
    if russian(block.context).parameters.tension_stiffening:
        psi_s = sp63.strain_share(sigma_s, _stress_at_cracking(note, block, cracks))
        note("ψ_s", psi_s, "", "8.2.18", "1 − 0.8 σ_s,crc/σ_s, from 0.2 to 1")
    else:
        psi_s = note("ψ_s", np.ones(len(entry)), "", "8.2.15", "tension_stiffening is off")
    phi_2 = note("φ_2", sp63.bar_factor(faces.ribbed)[entry], "", "8.2.15", "0.5 for ribbed bars, 0.8 for plain")
    phi_3 = note("φ_3", cracking.axial_factor(cracks.loads[0], faces.n_crc[entry]), "", "8.2.15", "1.2 if N is tension")
    briefly = sp63.crack_width(phi_2, phi_3, psi_s, sigma_s, faces.es[entry], spacings.spacing[entry])
    note("a_brief", briefly, "mm", "8.2.15", "φ_2 φ_3 ψ_s (σ_s/E_s) l_s, if this load acts briefly")
    lasting = note("φ_1", sp63.LONG_ACTION, "", "8.2.15", "for a load that stays") * briefly
    terms = {"σ_s": (sigma_s, "MPa"), "ψ_s": (psi_s, ""), "φ_3": (phi_3, "")}
    return Widths(briefly, lasting, lasting, terms)


def _stress_at_cracking(note: Topic, block: Block, cracks: OpenCracks) -> Floats:
    """With the axial force kept, up to N_crc, and both moments cut back until the first corner just cracks."""
    faces, entry, loads = block.context.shared(Faces), cracks.entry, cracks.loads
    n, share = np.minimum(loads[0], faces.n_crc[entry]), np.ones(len(entry))
    for corner in (0, 2) if block.context.kind == Kind.SHELL else range(faces.cracking.shape[1]):
        per_n, per_my, per_mz = faces.cracking[:, corner].T[:, entry]
        bending = per_my * loads[1] + per_mz * loads[2]
        np.minimum(share, np.divide(1 - per_n * n, bending, out=np.ones(len(n)), where=bending > 0), out=share)
    reduced = loads * np.maximum(share, 0)
    reduced[0] = n
    stress, lower = cracks.bar_stress.copy(), np.flatnonzero((share < 1) | (n < loads[0]))
    # Without a solution at the cracking load, no tension stiffening is counted.
    stress[lower] = np.nan_to_num(faces.sections.cracked(entry[lower], reduced[:, lower]).bar_stress)
    if note.recording:
        per = "/m" * (block.context.kind == Kind.SHELL)
        note("N_k", n / 1e3, f"kN{per}", "", "min(N, N_crc)")
        note("M_k", faces.sections.own_moment(entry, reduced) / 1e6, f"kNm{per}", "", "M, cut back to cracking at N_k")
    return note("σ_s,crc", stress, "MPa", "8.2.18", "σ_s under N_k and M_k")


def _note_section(note: Topic, block: Block, cracks: OpenCracks) -> None:
    faces, spacings, entry = block.context.shared(Faces), block.context.shared(CrackSpacings), cracks.entry
    bars, area = faces.bars, "mm²" + "/m" * (block.context.kind == Kind.SHELL)
    note("h", faces.sections.depth[entry], "mm", "", "depth across this face")
    note("a", bars.mean_depth[entry], "mm", "", "from the face to the centroid of its bars")
    note("A_s", faces.steel[entry], area, "", "these bars; half of a circle's")
    note("d_s", bars.diameter[entry], "mm", "", "bar diameter; Σ n d²/Σ n d for mixed bars")
    note("y", spacings.depth[entry], "mm", "8.2.17", "min(max(y_t, 2 a), h/2)")
    note("A_bt", spacings.area[entry], area, "8.2.17", "concrete within y of the face; half of a circle")
    note("l_s", spacings.spacing[entry], "mm", "8.2.17", "0.5 d_s A_bt/A_s, from max(10 d_s, 100) to min(40 d_s, 400)")
    note("E_s", faces.es[entry], "MPa", "", "modulus of the bars")
    note("E_b,red", faces.eb_red[entry], "MPa", "8.2.16", "R_b,ser/0.0015")
    note("α_s1", (faces.es / faces.eb_red)[entry], "", "8.2.16", "E_s/E_b,red")
    note("x", cracks.depth, "mm", "8.2.16", "depth in compression, with linear concrete that has no tension")
