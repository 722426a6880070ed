"""The sets of N, My and Mz that a frame's section must carry in each state."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.ultimate.sections import Chords
from rcpost.checks.eurocode.ultimate.slenderness import Columns, Moments
from rcpost.checks.eurocode.ultimate.trusses import Truss, Trusses
from rcpost.mapping.job import Job
from rcpost.mapping.loads.combinations import terms_of
from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.notes import Topic
from rcpost.structure.members.lines import Neighbours, find_lines

# An addition below this share of a section's moments changes nothing, and is not solved for.
_TRACE = 1e-3


class Demand(NamedTuple):
    """It holds `where`; all are (point, combination) arrays."""

    title: str
    where: Bools
    n: Floats
    my: Floats
    mz: Floats


class FrameDemands:
    def __init__(self, context: Context, job: Job) -> None:
        self.context, self.trusses, self.columns = context, Trusses(context, job), Columns(context, job)
        self.lines, layouts = find_lines(job), context.layouts
        groups = context.ultimate, context.service[self.columns.lasting]
        cases = self.lines.cases if self.lines else ()
        self.terms = [terms_of([job.combinations[index] for index in group], cases) for group in groups]
        self.shifted, self.hangs = ~layouts.are("column"), context.shared(Chords).area[:, 0, 0] == 0
        frames = layouts.frames
        offset = np.abs(np.einsum("lb,lba->la", frames.bar_areas, frames.bars[..., :2])).max(axis=1)
        self.lopsided = (offset > frames.steel_area) | frames.outlines.free | frames.outlines.flanged

    def __call__(self, block: Block) -> tuple[Iterator[Demand], Moments | None]:
        near = moments = None
        if self.lines is not None and block.points is not None:
            near = self.lines.around(block.points, self.terms[0])
            lasting = self.lines.around(block.points, self.terms[1]) if len(self.columns.lasting) else None
            moments = self.columns.moments(block, near, lasting)
        truss = self.trusses(block, Topic())
        return self._with_torsion(block, truss, self._of_bending(block, truss, near, moments)), moments

    def _with_torsion(self, block: Block, truss: Truss, demands: Iterator[Demand]) -> Iterator[Demand]:
        """Torsion stretches the bars, but does not relieve a pressed section."""
        if truss.tension.any():
            note = block.trace.topic("Tension from torsion", self.context.ultimate)
            note("cot θ", truss.cot, "", "", "the least at which the links suffice")
            note(
                "N_T", truss.tension / 1e3, "kN", self.trusses.code.torsion.resistance_clause, "T_Ed u_k cot θ/(2 A_k)"
            )
        for demand in demands:
            yield demand._replace(where=demand.where & ((truss.tension == 0) | (demand.n < 0)))
            title, where = f"{demand.title}, and N_T", demand.where & (truss.tension > 0)
            yield demand._replace(title=title, where=where, n=demand.n + truss.tension)

    def _of_bending(
        self, block: Block, truss: Truss, near: Neighbours | None, moments: Moments | None
    ) -> Iterator[Demand]:
        n, my, mz = (block.ultimate[..., index] for index in (0, 4, 5))
        (own_y, other_y), (own_z, _) = (self._shifted(block, axis, truss, near) for axis in range(2))
        trace = _TRACE * np.hypot(own_y, own_z) + 1
        yield Demand("the moment nearby, of the other sign", np.abs(other_y) > trace, n, other_y, own_z)
        extra = np.zeros((2, *n.shape))
        if moments is not None:
            extra[:, moments.points] = moments.imperfection
            yield from self._slender(block, moments)
        imperfect, moved = extra > trace, np.abs(own_y - my) + np.abs(own_z - mz) > 0
        yield Demand("the moments with the shift rule", moved & ~imperfect.any(axis=0), n, own_y, own_z)
        yield Demand("the forces as they are", ~moved & ~imperfect.any(axis=0), n, my, mz)
        yield Demand("the moments with N e_i about y", imperfect[0], n, own_y + np.copysign(extra[0], own_y), own_z)
        yield Demand("the moments with N e_i about z", imperfect[1], n, own_y, own_z + np.copysign(extra[1], own_z))

    def _slender(self, block: Block, moments: Moments) -> Iterator[Demand]:
        """The imperfection acts about one axis at a time."""

        def demand(title: str, where: Bools, my: Floats, mz: Floats) -> Demand:
            wide, pair = np.zeros(block.ultimate.shape[:2], bool), np.zeros((2, *block.ultimate.shape[:2]))
            wide[moments.points], pair[:, moments.points] = where, (my, mz)
            return Demand(title, wide, block.ultimate[..., 0], *pair)

        slender, design = moments.deflection > 0, moments.design
        other = np.where(moments.separate, 0, moments.plain)
        clause = f" (biaxial unless {self.columns.rules.biaxial_clause} allows separate checks)"
        yield demand("M_Ed of the member, with e_i about y" + clause, slender, design[0], other[1])
        yield demand("M_Ed of the member, with e_i about z" + clause, slender, other[0], design[1])
        lopsided = self.lopsided[block.layout_of[moments.points], None] & (moments.reversed != 0)
        yield demand("the member bowed the other way about y", lopsided[0] & slender, moments.reversed[0], other[1])
        yield demand("the member bowed the other way about z", lopsided[1] & slender, other[0], moments.reversed[1])

    def _shifted(self, block: Block, axis: int, truss: Truss, near: Neighbours | None) -> tuple[Floats, Floats]:
        """M + |V| a_l, up to the largest moment nearby: on the side of the moment, and on the other side or 0."""
        at, moment, shear = block.layout_of, block.ultimate[..., 4 + axis], np.abs(block.ultimate[..., 2 - axis])
        gain = shear * truss.shifts[axis] * self.shifted[at, None]
        if block.points is None or not gain.any():
            return moment, 0 * moment
        least, most = _over_elements(block.elements, moment)
        # Without a length, the chord takes at least what it would at an end support.
        hangs = self.hangs[at, None]
        least = np.minimum(least, (np.maximum(moment, 0) - gain) * hangs * (axis == 0))
        most = np.maximum(most, (np.minimum(moment, 0) + gain) * ~hangs * (axis == 0))
        if near is not None:
            known = np.isfinite(self.columns.holding.length[self.columns.holding.rows(block.elements), :1])
            least, most = np.where(known, near.extremes(axis, truss.shifts[axis] * (gain > 0)), (least, most))
        least, most = np.clip(least, moment - gain, moment), np.clip(most, moment, moment + gain)
        note = block.trace.topic(f"Tension from the shear along {'zy'[axis]}", self.context.ultimate)
        note("cot θ", truss.cot, "", "", "the least at which the links suffice")
        note("a_l", truss.shifts[axis], "mm", "", "z cot θ/2; d where the concrete carries the shear")
        meaning = "M + |V| a_l, up to the largest moment within a_l (derived)"
        note(f"M{'yz'[axis]},max", most / 1e6, "kNm", "EN 1992-1-1:2004, (6.18)", meaning)
        note(f"M{'yz'[axis]},min", least / 1e6, "kNm", "", "likewise")
        sags = moment >= 0
        return np.where(sags, most, least), np.where(sags, np.minimum(least, 0), np.maximum(most, 0))


def _over_elements(elements: Ints, moment: Floats) -> tuple[Floats, Floats]:
    """The least and the largest over the points of each point's element."""
    starts = np.diff(elements, prepend=-1) != 0
    firsts, owner = np.flatnonzero(starts), np.cumsum(starts) - 1
    return np.minimum.reduceat(moment, firsts)[owner], np.maximum.reduceat(moment, firsts)[owner]
