"""The width of each open crack by SP 63."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rcpost.checks.context import Block, Context
from rcpost.checks.service import weighted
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
    """The terms of 8.2.17. Get it by `context.shared`."""

    def __init__(self, context: Context) -> None:
        self.faces = faces = context.shared(Faces)
        self.half = np.zeros(len(faces.steel))
        if context.kind == Kind.FRAME:
            halved = faces.sections.circle | (faces.flanged & faces.sections.sideways)
            self.half = np.repeat(context.layouts.frames.outlines.area / 2, 4) * halved

    def of(self, cracks: OpenCracks) -> tuple[Floats, Floats, Floats]:
        """x_t, A_bt and l_s."""
        faces, entry, n = self.faces, cracks.entry, cracks.loads[0]
        sections, bars = faces.sections, faces.bars
        y_t, h = sections.to_centroid[entry], sections.depth[entry]
        depth = sp63.tension_zone_depth(y_t, n, faces.n_crc[entry], bars.mean_depth[entry], h)
        area = np.where(self.half[entry] > 0, self.half[entry], bars.zone_area(entry, depth))
        if bars.shared.any():
            # The same bars serve the tension zone of the other face too.
            bending = np.abs(sections.own_moment(entry, cracks.loads)) * 6 / h
            area = area * (1 + bars.shared[entry] * np.maximum(n - bending, 0) / np.maximum(n + bending, 1e-9))
        return depth, area, sp63.crack_spacing(area, np.maximum(faces.steel[entry], 1e-9), bars.diameter[entry])


def sp_widths(block: Block) -> Widths:
    """Get it by `block.shared`."""
    faces, cracks = block.context.shared(Faces), block.shared(cracked_states).cracks
    entry, sigma_s, zone = cracks.entry, cracks.bar_stress, block.context.shared(CrackSpacings).of(cracks)
    note = cracks.topic(block, "Crack opening")
    if note.recording:
        _note_section(note, block, cracks, *zone)
    note("σ_s", sigma_s, "MPa", "8.2.16", "at the centroid of these bars; under skew bending, at their worse end")
    if russian(block.context).parameters.tension_stiffening:
        psi_s = sp63.strain_share(sigma_s, _stress_at_cracking(note, block, cracks))
        note("ψ_s", psi_s, "", "8.2.18", "1 − 0.8 σ_s,crc/σ_s, from 0.2 to 1")
    else:
        psi_s = note("ψ_s", np.ones(len(entry)), "", "8.2.15", "tension_stiffening is off")
    phi_2 = note("φ_2", sp63.bar_factor(faces.ribbed)[entry], "", "8.2.15", "0.5 for ribbed bars, 0.8 for plain")
    phi_3 = note("φ_3", cracking.axial_factor(cracks.loads[0], faces.n_crc[entry]), "", "8.2.15", "1.2 if N is tension")
    briefly = sp63.crack_width(phi_2, phi_3, psi_s, sigma_s, faces.es[entry], zone[2])
    note("a_brief", briefly, "mm", "8.2.15", "φ_2 φ_3 ψ_s (σ_s/E_s) l_s, if this load acts briefly")
    briefly = weighted(briefly, cracks.weight, "a_brief", "mm", note)
    lasting = sp63.LONG_ACTION * briefly
    note("φ_1", sp63.LONG_ACTION, "", "8.2.15", "for a load that stays")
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


def _note_section(note: Topic, block: Block, cracks: OpenCracks, x_t: Floats, a_bt: Floats, l_s: Floats) -> None:
    faces, entry = block.context.shared(Faces), cracks.entry
    bars, area = faces.bars, "mm²" + "/m" * (block.context.kind == Kind.SHELL)
    note("h", faces.sections.depth[entry], "mm", "", "depth across this face")
    note("a", bars.mean_depth[entry], "mm", "", "from the face to the centroid of its bars")
    note("A_s", faces.steel[entry], area, "", "these bars; half of a circle's")
    note("d_s", bars.diameter[entry], "mm", "", "bar diameter; Σ n d²/Σ n d for mixed bars")
    note("y", x_t, "mm", "8.2.17", "x_t = y_t/(1 − N/N_crc) (derived), from 2 a to h/2")
    note(
        "A_bt",
        a_bt,
        area,
        "8.2.17",
        "concrete within y of the face; half of a circle; both zones of a tie with one mesh",
    )
    note("l_s", l_s, "mm", "8.2.17", "0.5 d_s A_bt/A_s, from max(10 d_s, 100) to min(40 d_s, 400)")
    note("E_s", faces.es[entry], "MPa", "", "modulus of the bars")
    note("E_b,red", faces.eb_red[entry], "MPa", "8.2.16", "R_b,ser/0.0015")
    note("α_s1", (faces.es / faces.eb_red)[entry], "", "8.2.16", "E_s/E_b,red")
    note("x", cracks.depth, "mm", "8.2.16", "depth in compression, with linear concrete that has no tension")
    inertia, compression = faces.sections.figures(entry, cracks.loads)
    if not np.isnan(inertia).all():
        note("I_cr", inertia, area.replace("²", "⁴"), "", "compressed concrete and α_s1 A_s, about the neutral axis")
    note("σ_sc", compression, "MPa", "", "largest bar compression")
