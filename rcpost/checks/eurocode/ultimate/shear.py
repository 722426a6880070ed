"""Shear of frames and shells, with and without links. The resistance is that under the N and M given."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, Outcome, utilisation
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.ultimate.punching.sites import punching_sites
from rcpost.checks.eurocode.ultimate.sections import Chords, Strengths, UltimateCheck
from rcpost.codes.eurocode2 import Eurocode
from rcpost.codes.eurocode2.ultimate import shear
from rcpost.codes.eurocode2.ultimate.shear import NO_SHEAR, Web, WebSection
from rcpost.mapping.job import Job
from rcpost.mapping.loads.combinations import case_names
from rcpost.mechanics.skew import to_y_bars
from rcpost.model.arrays import Floats, Ints, sorted_positions
from rcpost.model.mesh import Kind
from rcpost.model.notes import Topic
from rcpost.structure.keeping import kept_per_job
from rcpost.structure.shear_cuts import Cuts, over_walls, shear_cuts

# A moment below this share of V h is the round-off at a simple support, and says nothing of the stretched face.
_NO_MOMENT = 0.01


@kept_per_job
def _cuts(job: Job) -> Cuts:
    return shear_cuts(job, cast(Eurocode, job.code).parameters.slab_shear_width, punching_sites(job).across)


class Shear(UltimateCheck):
    """What the shear of shells and of frames share.

    Columns of elements.csv, at the ultimate limit state:
        util_shear: The shear over its resistance, under the N and M that act with it.
    """

    names = ("shear",)
    order = 110

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.strengths, self.chords = context.shared(Strengths), context.shared(Chords)
        self.rho_w = context.layouts.sections.link_ratios
        self.rho = self.chords.area / (self.chords.width[..., None] * self.chords.d)
        self.force = ("kN/m", 1.0) if context.kind == Kind.SHELL else ("kN", 1e3)

    def stretched_face(self, at: Ints, direction: int | slice, v: Floats, m: Floats) -> Ints:
        """Without a moment it is the bottom, if that has bars."""
        bare = self.chords.area[at, direction, 0].reshape(len(at), -1).sum(axis=1, keepdims=True) == 0
        nil = _NO_MOMENT * v * self.chords.h[at, 0]
        return (m < np.where(bare, nil, -nil)).astype(np.intp)

    def section(self, at: Ints) -> WebSection:
        given = self.strengths
        materials = (values[at] for values in (given.fck, given.fcd_shear, given.fyd, given.nu, given.d_dg))
        return self.code.shear.counted(WebSection._make((*materials, given.ductility[at] == 0, self.chords.gross[at])))

    def ratio(self, note: Topic, at: Ints, web: Web) -> Floats:
        unit, scale = self.force
        if note.recording:
            note("V_Ed", web.v / scale, unit)
            note("N_Ed", web.n / scale, unit, "", "tension positive")
            note("M_Ed", web.m / scale / 1e3, unit.replace("kN", "kNm"))
            if self.context.kind == Kind.FRAME:
                note("b_w", web.width, "mm")
            note("f_ck", self.strengths.fck[at], "MPa")
            note("d", web.d, "mm")
            note("ρ_l", web.rho, "", "", "bars of the stretched face")
        rules, section = self.code.shear, self.section(at)
        resistance = rules.without_links(web, section, note)
        note("V_Rd,c", resistance / scale, unit, rules.plain_clause, rules.plain_formula)
        if web.rho_w.any():
            resistance = np.maximum(resistance, rules.with_links(web, section, self.force, note))
            note("V_Rd", resistance / scale, unit, "", "concrete or links, whichever carries more")
        return utilisation(web.v, resistance)


class ShellShear(Shear):
    kinds = (Kind.SHELL,)

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.punched = np.union1d(punching_sites(job).punched, over_walls(job))
        self.cuts, cases = _cuts(job), case_names(job.source)
        factors = (context.combinations[index].factors for index in context.ultimate.tolist())
        self.factors = np.array([[each.get(case, 0.0) for case in cases] for each in factors])

    def _averaged(self, block: Block, note: Topic) -> Floats:
        """(2, point, combination) vx and vy."""
        cuts, shear = self.cuts, block.ultimate[..., 6:]
        cut = sorted_positions(block.elements, cuts.elements)
        if len(point := np.flatnonzero(cut >= 0)):
            shear, cut, widths = np.copy(shear), cut[point], np.zeros(len(block))
            shear[point] += cuts.shares[cut, None, None] * (self.factors @ cuts.means[cut] - shear[point])
            if note.recording:
                widths[point] = cuts.widths[cut]
                note("v_own", np.hypot(block.ultimate[..., 6], block.ultimate[..., 7]), "kN/m", "", "in this element")
                note("b_cut", widths[:, None], "mm", "our choice", "V_Ed is the mean over this width, square to it")
        return np.moveaxis(shear, 2, 0)

    def run(self, block: Block) -> Iterator[Outcome]:
        at, forces = block.layout_of[:, None], np.moveaxis(block.ultimate, 2, 0)
        note = block.trace.topic("Shear in the direction of principal shear", self.context.ultimate)
        vx, vy = self._averaged(block, note)
        squared = vx**2 + vy**2
        v, inverse = np.sqrt(squared), 1 / (squared + NO_SHEAR)
        cos2, both = vx**2 * inverse, 2 * vx * vy * inverse
        if note.recording:
            note("α_v", np.degrees(np.arctan2(vy, vx)), "°", "EN 1992-1-1:2023, (8.26)", "from the x bars")
        n, m = (forces[i + 1] + (forces[i] - forces[i + 1]) * cos2 + forces[i + 2] * both for i in (0, 3))
        x = 4 * at + self.stretched_face(at, slice(None), v, m)
        depths, ratios = self.chords.d.ravel(), self.rho.ravel()
        skew = self.context.layouts.shells.skew[at]
        to_y = to_y_bars(2 * cos2 - 1, both, skew) if skew.any() else 1 - cos2
        d = shear.slab_depth(cos2, to_y, depths[x], depths[x + 2])
        rho = shear.slab_ratio(cos2, to_y, ratios[x], ratios[x + 2])
        ratio = self.ratio(note, at, Web(v, n, m, 1.0, d, rho, self.rho_w[at, 0]))
        punched = sorted_positions(block.elements, self.punched) >= 0
        if punched.any():
            note("at a support", punched[:, None], "", "", "punching is checked, or the shear further out")
        ratio[punched | np.logical_not(block.has_shear)] = NOT_APPLICABLE
        yield Outcome("util_shear", note("util_shear", ratio), self.context.ultimate)


CHECKS = (ShellShear,)
