"""Bars on the sides of deep beams, between the main bars and the neutral axis."""

from collections.abc import Iterator

import numpy as np

from rcpost.checks.base import Outcome, utilisation
from rcpost.checks.context import SERVICE_KINDS, Block, Context
from rcpost.checks.eurocode.faces import EurocodeCheck, Faces, eurocode
from rcpost.checks.service import face_labels, forming_cracks, service_stresses, unsolved_floor, weighted
from rcpost.codes.eurocode2.service.crack_steel import DeepWebs, mean_stress_at_cracking
from rcpost.mapping.job import Job
from rcpost.model.arrays import Bools
from rcpost.model.mesh import Kind
from rcpost.model.outlines import OUTWARDS
from rcpost.project.keys.actions import CombinationKind


def _deep_beams(context: Context) -> Bools:
    layouts, outlines = context.layouts, context.layouts.frames.outlines
    flange = np.where(outlines.outstands[:, 1] > 0, outlines.bands[:, 1, 0, 1] * ~outlines.free, 0)
    deep = eurocode(context).crack_steel.needs_skin_bars(layouts.height, layouts.height - flange)
    return np.asarray(deep & layouts.are("beam") & ~layouts.round)


class SkinBars(EurocodeCheck):
    """The side bars count as spread evenly between the bottom bars and the top ones."""

    names = ("crack_steel",)
    kinds = (Kind.FRAME,)
    order = 61

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        frames = context.layouts.frames
        self.faces, self.deep = context.shared(Faces), context.shared(_deep_beams)
        self.side_area = np.maximum(frames.steel_area - frames.rows.total[:, :2].sum(axis=1), 0) * frames.has_side_bars
        self.between_rows = frames.height - frames.rows.depth[:, :2, 0].sum(axis=1)

    @classmethod
    def needs(cls, context: Context) -> tuple[CombinationKind, ...]:
        return SERVICE_KINDS

    @classmethod
    def is_asked_for(cls, context: Context) -> bool:
        return bool(context.shared(_deep_beams).any())

    def run(self, block: Block) -> Iterator[Outcome]:
        cracks, faces, service = block.shared(forming_cracks), self.faces, self.context.service
        at = np.flatnonzero(self.deep[cracks.row // 4] & (cracks.face < 2))
        state, face, row, layout = cracks.state[at], cracks.face[at], cracks.row[at], cracks.row[at] // 4
        centre, _, along_z = block.shared(service_stresses).strains.reshape(-1, 3)[state].T
        h, a, rise = faces.h[row], faces.bars.mean_depth[row], OUTWARDS[face] * along_z
        at_face = centre + rise * faces.centroid[row]
        h_t = np.minimum(at_face / np.maximum(rise, 1e-100), h)
        sigma_s = faces.es[row] * np.maximum(at_face - rise * a, 0)
        lasting = np.isin(state % len(service), self.context.service_columns("quasi-permanent"))
        mean = mean_stress_at_cracking(cracks.mean_gross_stress[at], cracks.gross_stress[at], faces.fct[row])
        width, fyk = self.context.layouts.frames.outlines.web[layout, 0], self.context.layouts.steel.fyk[layout]
        provided = self.side_area[layout] * np.clip((h_t - a) / self.between_rows[layout], 0, 1)

        note = block.trace.topic("Skin bars of a deep beam", service, state, lambda: face_labels(face))
        note("h − x", h_t, "mm", "", "depth in tension, cracked")
        note("b_w", width, "mm", "", "width of the web")
        webs = DeepWebs(row, 4 * layout + 2, width, h_t, mean, sigma_s * lasting, fyk)
        needed, by_spacing = self.code.crack_steel.skin_bars(faces.table, webs, note)
        ratio = np.maximum(utilisation(needed, provided), by_spacing * (needed > 0))
        note(
            "A_s,sides", provided, "mm²", "", "the share of both sides' bars between the main bars and the neutral axis"
        )
        note("util_crack_steel", ratio, "", "", "max(A_s,skin/A_s,sides, by spacing)")
        ratio = weighted(ratio, cracks.weight[at], "util_crack_steel", "", note)
        yield Outcome("util_crack_steel", ratio, service, state, block.shared(unsolved_floor))


CHECKS = (SkinBars,)
