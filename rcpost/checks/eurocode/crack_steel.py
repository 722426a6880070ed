"""Minimum steel for crack control, at every face and in every direction that cracks."""

from collections.abc import Iterator

import numpy as np

from rcpost.checks.base import Outcome, utilisation
from rcpost.checks.context import SERVICE_KINDS, Block, Context
from rcpost.checks.eurocode.faces import EurocodeCheck, Faces
from rcpost.checks.service import Crossings, forming_cracks, unsolved_floor
from rcpost.codes.eurocode2.service.crack_steel import FirstCracks, Webs, mean_stress_at_cracking
from rcpost.mapping.job import Job
from rcpost.mechanics.skew import mesh_share
from rcpost.model.bars import SHELL_WIDTH
from rcpost.model.mesh import Kind
from rcpost.model.outlines import OUTWARDS
from rcpost.project.keys.top_level import CombinationKind


class CrackSteel(EurocodeCheck):
    """A section is taken as a rectangle, plus the outstands of its flanges. A circle has half its bars at each face."""

    names = ("crack_steel",)
    order = 60

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.faces = faces = context.shared(Faces)
        bars, layouts, rules, circle = faces.bars, context.layouts, self.code.crack_steel, faces.table.ring
        other = np.arange(len(circle)) ^ (2 if context.kind == Kind.SHELL else 1)
        self.outstands = self.skew = None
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
        own = np.where(circle, total / 2, bars.area)
        opposite = np.minimum(np.where(circle, total / 2, bars.area[other]), total - own)
        self.webs = Webs(
            width, own, opposite,
            between=np.maximum(total - own - opposite, 0),
            opposite_depth=faces.h - np.where(circle, bars.mean_depth, bars.mean_depth[other]),
            one_mesh=(bars.area[other] > 0) & (opposite < 1e-6),
            size_factor=rules.size_factor(width, faces.h),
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
        needed, provided = rules.areas(faces.table, self.webs, first, note)
        if self.skew is not None:
            share = crossings.spread(mesh_share(cracks.cos2, cracks.sin2, self.skew[cracks.row // 4]))
            provided = provided * note("k_skew", share, "", "", "on A_s: Σ cos² to the crack's normal, at most 1")
        note("A_s,min", needed, "mm²", rules.clause)
        ratio = note("util_crack_steel", utilisation(needed, note("A_s", provided, "mm²", "", "in the tension zone")))
        states = crossings.spread(cracks.state)
        yield Outcome("util_crack_steel", ratio, self.context.service, states, block.shared(unsolved_floor))


CHECKS = (CrackSteel,)
