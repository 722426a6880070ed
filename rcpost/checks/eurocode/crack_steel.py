"""Minimum steel for crack control, at every face and in every direction that cracks."""

from collections.abc import Iterator

import numpy as np

from rcpost.checks.base import Outcome, utilisation
from rcpost.checks.context import SERVICE_KINDS, Block, Context
from rcpost.checks.eurocode.faces import EurocodeCheck, Faces
from rcpost.checks.service import Crossings, forming_cracks, unsolved_floor
from rcpost.checks.trace import Topic
from rcpost.codes.eurocode2 import crack_steel, indirect_2023
from rcpost.mapping.bars.layouts import Layout
from rcpost.mapping.job import Job
from rcpost.model.arrays import Bools, Floats, Ints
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
        self.width = context.per_face(_web_width)
        self.outstands, self.flange_depth = context.per_face(_outstands).T
        circle, opposite = bars.taper > 0, np.arange(len(total)) ^ context.per_face(_opposite_bit).astype(int)
        self.own = np.where(circle, total / 2, bars.area)
        self.opposite = np.minimum(np.where(circle, total / 2, bars.area[opposite]), total - self.own)
        self.opposite_depth = faces.h - np.where(circle, bars.mean_depth, bars.mean_depth[opposite])
        self.between = np.maximum(total - self.own - self.opposite, 0)
        self.one_mesh = (bars.area[opposite] > 0) & (self.opposite < 1e-6)
        self.k = crack_steel.k_h(self.width, faces.h) if self.code.second_generation else crack_steel.k_2004(faces.h)
        self.sigma_s = context.per_face(lambda layout, _: layout.steel.fyk)
        if self.code.year == 2021:
            d = faces.h - bars.mean_depth
            k_1r = indirect_2023.k_1r_simplified(faces.h, d, self.own / (self.width * d))
            terms = (
                faces.w_lim,
                bars.diameter,
                bars.cover,
                faces.fct,
                faces.es,
                faces.k_b,
                self.code.parameters.k_w,
                k_1r,
            )
            self.sigma_s = np.minimum(self.sigma_s, crack_steel.first_crack_stress_limit(*terms))

    @classmethod
    def needs(cls, context: Context) -> tuple[CombinationKind, ...]:
        return SERVICE_KINDS

    def run(self, block: Block) -> Iterator[Outcome]:
        cracks, faces = block.shared(forming_cracks), self.faces
        crossings = Crossings.of(cracks)
        note, row = crossings.topic(block, "Minimum steel for crack control"), crossings.row
        fct = note("f_ct,eff", faces.fct[row], "MPa")
        mean = crack_steel.mean_stress_at_cracking(cracks.mean_gross_stress, cracks.gross_stress, fct[: len(cracks)])
        mean = note("N/A_c", crossings.spread(mean), "MPa", "", "at cracking, tension positive")
        in_flange = None
        if self.outstands.any():
            in_flange = np.maximum(fct + (mean - fct) * self.flange_depth[row] / faces.centroid[row], 0)
            note("σ_flange", in_flange, "MPa", "", "in the middle of a tee's flange, at cracking")
        sigma_s = note("σ_s", self.sigma_s[row], "MPa", "", "f_yk" + " or σ_s,lim (derived)" * (self.code.year == 2021))
        if self.code.second_generation:
            leading = crossings.spread(cracks.gross_stress >= cracks.opposite_gross_stress)
            needed, provided = self._areas_2023(row, fct, mean, in_flange, sigma_s, leading, note)
        else:
            needed, provided = self._areas_2004(row, fct, mean, in_flange, sigma_s, note)
        note("A_s,min", needed, "mm²", self.code.clause("(7.1)", "(9.2) to (9.4)"))
        ratio = note("util_crack_steel", utilisation(needed, note("A_s", provided, "mm²", "", "in the tension zone")))
        states = crossings.spread(cracks.state)
        yield Outcome("util_crack_steel", ratio, self.context.service, states, block.shared(unsolved_floor))

    def _areas_2004(
        self, row: Ints, fct: Floats, mean: Floats, in_flange: Floats | None, sigma_s: Floats, note: Topic
    ) -> tuple[Floats, Floats]:
        h = self.faces.h[row]
        h_cr = note("h_cr", crack_steel.tension_depth_at_cracking(h, self.faces.centroid[row], mean, fct), "mm")
        k_c, k = note("k_c", crack_steel.k_c(mean, h, fct), "", "(7.2)"), note("k", self.k[row], "", "7.3.2(2)")
        needed = crack_steel.minimum_area_2004(k_c, k, fct, note("A_ct", self.width[row] * h_cr, "mm²"), sigma_s)
        if in_flange is not None:
            k_c = note("k_c,flange", crack_steel.k_c_flange(in_flange, fct), "", "(7.3)")
            area = note("A_ct,flange", self.outstands[row] * (in_flange > 0), "mm²")
            needed += crack_steel.minimum_area_2004(k_c, k, fct, area, sigma_s)
        reached = self.opposite[row] * (h_cr >= self.opposite_depth[row]) + self.between[row] * h_cr / h
        return needed, self.own[row] + reached

    def _areas_2023(
        self,
        row: Ints,
        fct: Floats,
        mean: Floats,
        in_flange: Floats | None,
        sigma_s: Floats,
        leading: Bools,
        note: Topic,
    ) -> tuple[Floats, Floats]:
        area, k_h = note("A_c", (self.width * self.faces.h)[row], "mm²"), note("k_h", self.k[row], "", "(9.5)")
        first, second = crack_steel.minimum_areas_2023(mean * area, k_h, fct, area, sigma_s)
        needed = np.where(self.one_mesh[row], first + second, np.where(leading, first, second))
        if in_flange is not None:
            area = note("A_c,flange", self.outstands[row] * (in_flange > 0), "mm²")
            needed += sum(crack_steel.minimum_areas_2023(in_flange * area, crack_steel.k_h(0, 0), fct, area, sigma_s))
        return needed, self.own[row] + self.between[row] / 2 * (second > 0)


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
