"""Minimum steel for crack control, at every face and in every direction that cracks."""

from collections.abc import Iterator

import numpy as np

from rcpost.checks.base import Outcome, utilisation
from rcpost.checks.context import SERVICE_KINDS, Block, Context
from rcpost.checks.eurocode.faces import EurocodeCheck, Faces
from rcpost.checks.service import Crossings, forming_cracks, unsolved_floor, weighted
from rcpost.codes.eurocode2.service.crack_steel import FirstCracks, Webs, mean_stress_at_cracking
from rcpost.mapping.job import Job
from rcpost.mechanics.skew import mesh_share
from rcpost.model.arrays import Floats
from rcpost.model.bars import SHELL_WIDTH
from rcpost.model.mesh import Kind
from rcpost.model.outlines import OUTWARDS
from rcpost.model.sections import FrameSections
from rcpost.project.keys.actions import CombinationKind

# mm. Bars serve the concrete this far to either side, across the joint of web and outstand: our own rule.
_REACH = 150.0


def _parts(frames: FrameSections) -> Floats:
    """(3, entry) of the bars near each face: the area out of the web's reach, and that in the outstands; and the
    share of the outstands that is out of reach of the web's bars. All are 0 without open flanges."""
    outlines, (y, z, _) = frames.outlines, np.moveaxis(frames.bars, 2, 0)
    is_open = ~outlines.free & (outlines.corner_counts == outlines.outer_counts)
    beyond = np.abs(y + outlines.centroid[:, :1]) - outlines.depth[:, 1:] / 2
    parts = np.zeros((3, len(frames), 4))
    for face in range(2):
        present = is_open & (outlines.outstands[:, face] > 0)
        near = OUTWARDS[face] * z > (outlines.to_face[:, face] - outlines.bands[:, face, 0, 1])[:, None]
        areas = frames.bar_areas * near * present[:, None]
        stands_out = np.abs(outlines.face_ends[:, face, :, 0] + outlines.centroid[:, :1]).max(axis=1)
        far = 1 - _REACH / np.maximum(stands_out - outlines.depth[:, 1] / 2, _REACH)
        parts[:, :, face] = (areas * (beyond > _REACH)).sum(axis=1), (areas * (beyond > 0)).sum(axis=1), far * present
    return parts.reshape(3, -1)


class CrackSteel(EurocodeCheck):
    """A section is taken as a rectangle, plus the outstands of its flanges. A circle has half its bars at each face.

    Columns of elements.csv, in service:
        util_crack_steel: The minimum steel for cracking over that provided, where a face cracks. It covers the skin
            bars of deep beams too.
    """

    names = ("crack_steel",)
    order = 60

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.faces = faces = context.shared(Faces)
        bars, layouts, rules, circle = faces.bars, context.layouts, self.code.crack_steel, faces.table.ring
        other = np.arange(len(circle)) ^ (2 if context.kind == Kind.SHELL else 1)
        self.outstands = self.skew = None
        flange_width = bars.width
        if context.kind == Kind.SHELL:
            total = layouts.shells.rows.total.ravel()
            total, width = total + total[other], np.full(len(total), SHELL_WIDTH)
            self.skew = layouts.shells.skew if layouts.shells.skew.any() else None
        else:
            outlines = layouts.frames.outlines
            total, width = np.repeat(layouts.frames.steel_area, 4), np.repeat(outlines.web, 2)
            if outlines.flanged.any():
                area, from_centroid = outlines.outstands.ravel(), (outlines.outstand_levels * OUTWARDS).ravel()
                self.outstands = np.array([area, area[other]])
                self.flange_depth = faces.centroid - np.array([from_centroid, -from_centroid[other]])
                self.parts, flange_width = _parts(layouts.frames), np.where(area > 0, bars.width, bars.width[other])
        own = np.where(circle, total / 2, bars.area)
        opposite = np.minimum(np.where(circle, total / 2, bars.area[other]), total - own)
        self.webs = Webs(
            width, own, opposite,
            between=np.maximum(total - own - opposite, 0),
            opposite_depth=faces.h - np.where(circle, bars.mean_depth, bars.mean_depth[other]),
            one_mesh=(bars.area[other] > 0) & (opposite < 1e-6),
            size_factor=rules.size_factor(width, faces.h), flange_width=flange_width,
        )  # fmt: skip
        self.sigma_s = rules.bar_stress(faces.table, self.webs, np.repeat(layouts.steel.fyk, 4))

    @classmethod
    def needs(cls, context: Context) -> tuple[CombinationKind, ...]:
        return SERVICE_KINDS

    def run(self, block: Block) -> Iterator[Outcome]:
        cracks, faces = block.shared(forming_cracks), self.faces
        crossings = Crossings.of(cracks)
        note, row = crossings.topic(block, "Minimum steel for crack control"), crossings.row
        fct = note("f_ct,eff", faces.fct[row], "MPa")
        mean = mean_stress_at_cracking(cracks.mean_gross_stress, cracks.gross_stress, fct[: len(cracks)])
        mean = note("N/A_c", crossings.spread(mean), "MPa", "", "at cracking, tension positive")
        in_flange = flange_area = None
        if self.outstands is not None:
            both = np.maximum(fct + (mean - fct) * self.flange_depth[:, row] / faces.centroid[row], 0)
            in_flange = (both * (self.outstands[:, row] > 0)).max(axis=0)
            flange_area = (self.outstands[:, row] * (both > 0)).sum(axis=0)
            note("σ_flange", in_flange, "MPa", "", "in the middle of a flange, at cracking")
        rules, leading = self.code.crack_steel, crossings.spread(cracks.gross_stress >= cracks.opposite_gross_stress)
        sigma_s = note("σ_s", self.sigma_s[row], "MPa", "", rules.stress_meaning)
        first = FirstCracks(row, fct, mean, in_flange, flange_area, sigma_s, leading)
        web, outstands, provided = rules.areas(faces.table, self.webs, first, note)
        if self.skew is not None:
            share = crossings.spread(mesh_share(cracks.cos2, cracks.sin2, self.skew[cracks.row // 4]))
            provided = provided * share
            note("k_skew", share, "", "", "on A_s: Σ cos² to the crack's normal, at most 1")
        ratio = utilisation(web + outstands, provided)
        note("A_s,min", web + outstands, "mm²", rules.clause)
        note("A_s", provided, "mm²", "", "in the tension zone")
        if self.outstands is not None:
            beyond_reach, in_outstands, far = self.parts[:, row]
            apart = utilisation(web, provided - beyond_reach), utilisation(outstands * far, in_outstands)
            ratio = np.maximum(ratio, np.maximum(*apart))
            note("web alone", apart[0], "", "", f"its A_s,min over the bars in it or within {_REACH:g} mm")
            note(
                "outstands alone", apart[1], "", "", f"their A_s,min beyond {_REACH:g} mm from the web, over their bars"
            )
        note("util_crack_steel", ratio)
        ratio = weighted(ratio, crossings.spread(cracks.weight), "util_crack_steel", "", note)
        yield Outcome("util_crack_steel", ratio, self.context.service, crossings.states, block.shared(unsolved_floor))


CHECKS = (CrackSteel,)
