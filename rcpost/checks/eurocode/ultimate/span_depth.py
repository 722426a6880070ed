"""Span over effective depth, wherever a section with a stated span sags; or hogs, in a cantilever."""

from collections.abc import Iterator, Mapping

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, Outcome, utilisation
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.ultimate.sections import Chords, Strengths, UltimateCheck
from rcpost.checks.trace import Topic
from rcpost.codes.eurocode2 import span_depth
from rcpost.mapping.bars.layouts import Layout
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Ints, Texts
from rcpost.model.errors import listing
from rcpost.model.mesh import Kind
from rcpost.model.sections import SHELL_WIDTH
from rcpost.model.status import Status

_CANTILEVER = span_depth.SYSTEMS.index("cantilever")


def _stated(layout: Layout) -> tuple[float, ...]:
    spec, supports = layout.spec, getattr(layout.spec, "supports", None)
    spans, system = spec.span or (np.nan,), span_depth.SYSTEMS.index(spec.system or "simple")
    flange = (layout.frame.flange_width, layout.frame.flange_thickness) if spec.shape == "tee" else (0, 0)
    return (
        max(spans) if supports == "columns" else min(spans), min(spans) / max(spans), system, supports == "columns",
        supports == "walls", spec.live_share, 250 / spec.deflection_limit, spec.partitions, *flange,
    )  # fmt: skip


class SpanDepth(UltimateCheck):
    """The steel required is that for each state's own moment, so the middle of a span governs."""

    names = ("span_depth",)
    order = 160

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.strengths, self.chords = context.shared(Strengths), context.shared(Chords)
        stated = context.per_layout(_stated).T
        self.span, self.aspect, system, self.flat, self.on_walls, self.live, self.strictness, self.partitions = stated[
            :8
        ]
        self.system, web = system.astype(int), self.chords.width[:, 0]
        self.face = (self.system == _CANTILEVER).astype(int)
        self.compressed_width = np.where(self.face, web, np.maximum(stated[8], web))
        self.outstands = (self.compressed_width - web) * stated[9]

    @classmethod
    def is_asked_for(cls, context: Context) -> bool:
        return any(layout.spec.span for layout in context.layouts)

    def run(self, block: Block) -> Iterator[Outcome]:
        combinations, chords, shell = self.context.ultimate, self.chords, self.context.kind == Kind.SHELL
        moments = block.ultimate[..., 3 if shell else 4 : 5] * (1 - 2 * self.face[block.layout_of, None, None])
        moment = np.maximum(moments[..., 0], moments[..., -1])
        # Less than this is round-off, or the edge of a hogging zone.
        least = self.code.parameters.tension_threshold * self.strengths.fctm * chords.gross * chords.h[:, 0] / 6
        states = np.flatnonzero(moment > np.where(np.isnan(self.span), np.inf, least)[block.layout_of, None])
        at, direction = (
            block.layout_of[states // len(combinations)],
            (moments[..., -1] > moments[..., 0]).ravel()[states],
        )
        chord, moment = (at, direction.astype(int), self.face[at]), moment.ravel()[states]
        note, scale = block.trace.topic("Span over depth", combinations, states), SHELL_WIDTH if shell else 1
        note("M_Ed", scale * moment / 1e6, "kNm", "", "per metre, in the direction of the larger moment" * shell)
        d, width, fcd = note("d", chords.d[chord], "mm"), self.compressed_width[at], self.strengths.fcd[at]
        required = span_depth.required_omega(moment / (width * d**2 * fcd)) * width * d * fcd / self.strengths.fyd[at]
        note("A_s,req", scale * required, "mm²", "", "by a rectangular block")
        rho = note("ρ", required / (chords.width[at, 0] * d + self.outstands[at]), "", "", "A_s,req/(b d)")
        status = np.zeros(block.ultimate.shape[:2], np.int8)
        if self.code.second_generation:
            omega = note(
                "ω_r", rho * self.strengths.fyd[at] / fcd, "", "Table 9.3", "ρ f_yd/f_cd; the table ends at 0.3"
            )
            limit = self._limit_2023(note, at, omega)
            outside = (omega > span_depth.OMEGAS[0]) | (self.live[at] < span_depth.LIVE_SHARES[-1])
            status.ravel()[states[outside]] = Status.OUT_OF_RANGE
        else:
            note("A_s,prov", scale * chords.area[chord], "mm²")
            limit = self._limit_2004(note, at, rho, chords.area[chord], required)
        limit = note("(l/d)_lim", limit * note("250/a", self.strictness[at], "", "", "for a limit of l/a"))
        ratio = note("util_span_depth", utilisation(note("l/d", note("l", self.span[at], "mm") / d), limit))
        yield Outcome("util_span_depth", ratio, combinations, states, NOT_APPLICABLE, status=status)

    def _limit_2004(self, note: Topic, at: Ints, rho: Floats, provided: Floats, required: Floats) -> Floats:
        given, flat = self.code.parameters, (self.flat[at] > 0) & (self.face[at] == 0)
        factors = np.array(given.span_depth_K)
        k = note("K", np.where(flat, factors[4], factors[self.system[at]]), "", "Table 7.4N")
        basic = note("(l/d)_basic", k * span_depth.basic_ratio_2004(rho, self.strengths.fck[at]), "", "(7.16)")
        steel = span_depth.steel_factor_2004(provided, required, self.strengths.fyk[at], given.span_depth_steel_cap)
        note("310/σ_s", steel, "", "(7.17)", "500 A_s,prov/(f_yk A_s,req), up to its cap")
        flanged = np.where(self.compressed_width[at] > 3 * self.chords.width[at, 0], 0.8, 1.0)
        long = np.where(self.partitions[at], span_depth.partition_factor_2004(self.span[at], flat), 1.0)
        return basic * steel * note("k", flanged * long, "", "7.4.2(2)", "for a wide flange, and for partitions")

    def _limit_2023(self, note: Topic, at: Ints, omega: Floats) -> Floats:
        live = note("LL/TL", self.live[at], "", "", "live share of the load")
        basic = note(
            "(l/d)_basic", span_depth.table_ratio(self.code.year, self.system[at], omega, live), "", "Table 9.3"
        )
        factors = span_depth.flat_slab_factor(self.aspect), span_depth.four_walls_factor(self.aspect)
        two_way = np.select([self.flat > 0, self.on_walls > 0], factors, 1.0)
        return basic * note("k", two_way[at], "", "(9.21), (9.22)", "for a slab that spans both ways")

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        beyond = np.flatnonzero(~np.isnan(self.span) & (self.live < span_depth.LIVE_SHARES[-1]))
        if self.code.second_generation and len(beyond):
            names = listing(list(dict.fromkeys(f'"{self.context.layouts[i].name}"' for i in beyond.tolist())))
            yield f"The span/depth table starts at live_share = 0.3, so section {names} needs a deflection calculation."


CHECKS = (SpanDepth,)
