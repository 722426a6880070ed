"""Torsion with shear. Its pull on the longitudinal bars joins the check of bending."""

from collections.abc import Iterator

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, UNBOUNDED, Outcome, utilisation
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.ultimate.sections import UltimateCheck
from rcpost.checks.eurocode.ultimate.trusses import Trusses
from rcpost.mapping.job import Job
from rcpost.model.mesh import Kind

# Below this share of T_Rd,c, links and bars need not be set out for torsion (our choice).
_SLIGHT = 0.25


class Torsion(UltimateCheck):
    """The resistance to torsion, and the spacing of the links and bars that give it.

    Columns of elements.csv, at the ultimate limit state:
        util_torsion: Torsion together with shear.
    """

    names = ("torsion", "member_detailing")
    kinds = (Kind.FRAME,)
    order = 115

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.trusses, frames = Trusses(context, job), context.layouts.frames
        self.spacing = frames.links[:, 1]
        self.most_spacing = np.minimum(self.trusses.tubes.outside / 8, frames.outlines.depth.min(axis=1))
        self.bar_spacing = frames.rows.spacing[..., 0].max(axis=1)
        self.bare_corner = (
            ~context.layouts.round & ~frames.outlines.free & (frames.rows.count[:, :2, 0] < 2).any(axis=1)
        )

    def run(self, block: Block) -> Iterator[Outcome]:
        torque, combinations, rules = self.trusses.torques(block), self.context.ultimate, self.code.torsion
        if not torque.any():
            return
        note, at = block.trace.topic("Torsion with shear", combinations), block.layout_of[:, None]
        truss = self.trusses(block, note)
        ratio = np.where(truss.twisted, np.minimum(truss.ratio, UNBOUNDED), NOT_APPLICABLE)
        yield Outcome("util_torsion", note("util_torsion", ratio, "", "", "the least of these ways"), combinations)
        cracking = self.trusses.tubes.cracking[at]
        by_concrete = torque / cracking < 1
        states = np.flatnonzero(
            truss.cracked & (torque > _SLIGHT * cracking) & (rules.concrete_suffices | ~by_concrete)
        )
        if len(states):
            note = block.trace.topic("Links and bars for torsion", combinations, states)
            at = block.layout_of[states // len(combinations)]
            most = note("s_max", self.most_spacing[at], "mm", rules.spacing_clause, "u/8, and the least side")
            spacing = note("s", self.spacing[at], "mm")
            ratio = utilisation(spacing, most)
            if np.isfinite(rules.bar_spacing):
                apart = note("s_bars", self.bar_spacing[at], "mm", "", f"at most {rules.bar_spacing:g} mm")
                ratio = np.maximum(ratio, apart / rules.bar_spacing)
            bare = note("a corner lacks a bar", self.bare_corner[at])
            ratio = note("util_member_detailing", np.maximum(ratio, UNBOUNDED * bare))
            yield Outcome("util_member_detailing", ratio, combinations, states, NOT_APPLICABLE)


CHECKS = (Torsion,)
