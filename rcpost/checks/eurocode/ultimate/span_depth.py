"""Span over effective depth, wherever a section with a stated span sags; or hogs, in a cantilever."""

from collections.abc import Iterator, Mapping

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, Outcome, utilisation
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.deflection.check import calculated_elements
from rcpost.checks.eurocode.ultimate.sections import Chords, Strengths, UltimateCheck
from rcpost.checks.naming import about_sections
from rcpost.codes.eurocode2.ultimate import span_depth
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Texts
from rcpost.model.bars import SHELL_WIDTH
from rcpost.model.mesh import Kind
from rcpost.model.status import Status
from rcpost.project.keys.sections import Spec

_CANTILEVER = span_depth.SYSTEMS.index("cantilever")


def _stated(spec: Spec) -> tuple[float, ...]:
    supports = getattr(spec, "supports", None)
    spans, system = spec.span or (np.nan,), span_depth.SYSTEMS.index(spec.system or "simple")
    return (
        max(spans) if supports == "columns" else min(spans), min(spans) / max(spans), system, supports == "columns",
        supports == "walls", spec.live_share, 250 / spec.deflection_limit, spec.partitions,
    )  # fmt: skip


class SpanDepth(UltimateCheck):
    """The steel required is that for each state's own moment, so the middle of a span governs.

    Columns of elements.csv, in the long term:
        util_span_depth: Span over depth, over its limit, where a section states its `span`.
    """

    names = ("span_depth",)
    order = 160

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.strengths, self.chords = context.shared(Strengths), context.shared(Chords)
        stated, self.calculated = context.layouts.stated(_stated).T, calculated_elements(job)
        self.span, self.aspect, system, self.flat, self.on_walls, self.live, self.strictness, self.partitions = stated
        self.system, web = system.astype(int), self.chords.width[:, 0]
        self.face = (self.system == _CANTILEVER).astype(int)
        self.compressed_width, self.outstands, self.free = web, 0 * web, np.zeros(len(web), bool)
        if context.kind == Kind.FRAME:
            outlines, compressed = context.layouts.frames.outlines, (np.arange(len(web)), 1 - self.face)
            self.outstands, self.free = outlines.outstands[compressed], outlines.free
            self.compressed_width = np.where(
                self.outstands > 0, np.maximum(outlines.bands[compressed][:, 0, 2], web), web
            )

    @classmethod
    def is_asked_for(cls, context: Context) -> bool:
        return any(spec.span for spec in context.layouts.specs)

    def run(self, block: Block) -> Iterator[Outcome]:
        combinations, chords, shell = self.context.ultimate, self.chords, self.context.kind == Kind.SHELL
        moments = block.ultimate[..., 3 if shell else 4 : 5] * (1 - 2 * self.face[block.layout_of, None, None])
        moment = np.maximum(moments[..., 0], moments[..., -1])
        # Less than this is round-off, or the edge of a hogging zone.
        least = self.code.parameters.tension_threshold * self.strengths.fctm * chords.gross * chords.h[:, 0] / 6
        moment[np.isin(block.elements, self.calculated)] = 0
        states = np.flatnonzero(moment > np.where(np.isnan(self.span), np.inf, least)[block.layout_of, None])
        at, direction = (
            block.layout_of[states // len(combinations)],
            (moments[..., -1] > moments[..., 0]).ravel()[states],
        )
        chord, moment = (at, direction.astype(int), self.face[at]), moment.ravel()[states]
        note, scale = block.trace.topic("Span over depth", combinations, states), SHELL_WIDTH if shell else 1
        note("M_Ed", scale * moment / 1e6, "kNm", "", "per metre, in the direction of the larger moment" * shell)
        d = note("d", chords.d[chord], "mm")
        width, fcd = self.compressed_width[at], self.strengths.fcd[at]
        required = span_depth.required_omega(moment / (width * d**2 * fcd)) * width * d * fcd / self.strengths.fyd[at]
        note("A_s,req", scale * required, "mm²", "", "by a rectangular block")
        rho = note("ρ", required / (chords.width[at, 0] * d + self.outstands[at]), "", "", "A_s,req/(b d)")
        status = np.zeros(block.ultimate.shape[:2], np.int8)
        spans = span_depth.Spans(
            self.span[at], self.system[at], self.aspect[at], self.flat[at] > 0, self.on_walls[at] > 0, self.live[at],
            self.partitions[at] > 0, width > 3 * chords.width[at, 0], self.strengths.fck[at], self.strengths.fyk[at],
            rho, scale * required, scale * chords.area[chord],
        )  # fmt: skip
        limit, outside = self.code.span_depth.limit(spans, note)
        status.ravel()[states[outside | self.free[at]]] = Status.OUT_OF_RANGE
        strictness = note("250/a", self.strictness[at], "", "", "for a limit of l/a")
        limit = note("(l/d)_lim", limit * strictness)
        span = note("l", self.span[at], "mm")
        slenderness = note("l/d", span / d)
        ratio = note("util_span_depth", utilisation(slenderness, limit))
        yield Outcome("util_span_depth", ratio, combinations, states, NOT_APPLICABLE, status=status)

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        least = self.code.span_depth.least_live_share
        layouts, stated = self.context.layouts, ~np.isnan(self.span)
        for name in layouts.names_where(stated & self.free):
            yield f'The span/depth rule has no meaning for the polygon "{name}", which needs a deflection calculation.'
        yield from about_sections(
            f"The span/depth table starts at live_share = {least:g}, so section {{}} needs a deflection calculation.",
            layouts.names_where(stated & (self.live < least)),
        )


CHECKS = (SpanDepth,)
