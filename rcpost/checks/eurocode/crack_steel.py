"""Minimum steel for crack control, at every face and in every direction that cracks."""

from collections.abc import Iterator

import numpy as np

from rcpost.checks.base import Outcome, utilisation
from rcpost.checks.context import SERVICE_KINDS, Block, Context
from rcpost.checks.eurocode.faces import EurocodeCheck, Faces
from rcpost.checks.service import Crossings, forming_cracks, unsolved_floor
from rcpost.codes.eurocode2.service.crack_steel import FirstCracks, Webs, mean_stress_at_cracking
from rcpost.mapping.bars.layouts import Layout
from rcpost.mapping.job import Job
from rcpost.model.sections import SHELL_WIDTH
from rcpost.project.keys.top_level import CombinationKind


class CrackSteel(EurocodeCheck):
    """A section is taken as a rectangle, plus a tee's flange outstands. A circle has half its bars at each face."""

    names = ("crack_steel",)
    order = 60

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.faces = faces = context.shared(Faces)
        bars, total = faces.bars, context.per_face(_total_area)
        rules, width = self.code.crack_steel, context.per_face(_web_width)
        outstands, self.flange_depth = context.per_face(_outstands).T
        circle, other = bars.taper > 0, np.arange(len(total)) ^ context.per_face(_opposite_bit).astype(int)
        own = np.where(circle, total / 2, bars.area)
        opposite = np.minimum(np.where(circle, total / 2, bars.area[other]), total - own)
        self.webs = Webs(
            width, outstands, own, opposite,
            between=np.maximum(total - own - opposite, 0),
            opposite_depth=faces.h - np.where(circle, bars.mean_depth, bars.mean_depth[other]),
            one_mesh=(bars.area[other] > 0) & (opposite < 1e-6),
            size_factor=rules.size_factor(width, faces.h),
        )  # fmt: skip
        self.has_flanges = bool(outstands.any())
        self.sigma_s = rules.bar_stress(faces.table, self.webs, context.per_face(lambda layout, _: layout.steel.fyk))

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
        in_flange = None
        if self.has_flanges:
            in_flange = np.maximum(fct + (mean - fct) * self.flange_depth[row] / faces.centroid[row], 0)
            note("σ_flange", in_flange, "MPa", "", "in the middle of a tee's flange, at cracking")
        rules, leading = self.code.crack_steel, crossings.spread(cracks.gross_stress >= cracks.opposite_gross_stress)
        sigma_s = note("σ_s", self.sigma_s[row], "MPa", "", rules.stress_meaning)
        first = FirstCracks(row, fct, mean, in_flange, sigma_s, leading)
        needed, provided = rules.areas(faces.table, self.webs, first, note)
        note("A_s,min", needed, "mm²", rules.clause)
        ratio = note("util_crack_steel", utilisation(needed, note("A_s", provided, "mm²", "", "in the tension zone")))
        states = crossings.spread(cracks.state)
        yield Outcome("util_crack_steel", ratio, self.context.service, states, block.shared(unsolved_floor))


def _total_area(layout: Layout, slot: int) -> float:
    if layout.spec.shape == "shell":
        return SHELL_WIDTH * float(layout.shell.areas[slot % 2 :: 2].sum())
    return float(layout.frame.bar_areas.sum())


def _opposite_bit(layout: Layout, _: int) -> int:
    return 2 if layout.spec.shape == "shell" else 1


def _web_width(layout: Layout, slot: int) -> float:
    if layout.spec.shape == "shell":
        return SHELL_WIDTH
    if layout.spec.shape == "circle":
        return layout.frame.area / layout.height
    return layout.frame.width if slot < 2 else layout.height


def _outstands(layout: Layout, slot: int) -> tuple[float, float]:
    """Their area, and the depth of their middle from this face."""
    if layout.spec.shape != "tee" or slot > 1:
        return 0.0, 0.0
    section = layout.frame
    middle = section.flange_thickness / 2
    return section.area - section.width * section.height, middle if slot else section.height - middle


CHECKS = (CrackSteel,)
