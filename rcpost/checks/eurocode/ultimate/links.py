"""The least amount of links, and their largest spacing."""

from collections.abc import Iterator, Mapping

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, Outcome, utilisation
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.ultimate.frame_shear import FrameShear
from rcpost.checks.eurocode.ultimate.member_detailing import thinnest_bars
from rcpost.checks.eurocode.ultimate.sections import Chords, Strengths, UltimateCheck, unnamed_columns
from rcpost.checks.eurocode.ultimate.shear import Shear
from rcpost.checks.naming import about_sections
from rcpost.codes.eurocode2.ultimate.shear import Web
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Ints, Texts, Values
from rcpost.model.mesh import Kind
from rcpost.model.notes import Topic


def _depths(context: Context) -> Floats:
    """(layout,) the least d of the faces that have bars."""
    chords = context.shared(Chords)
    area, d = chords.area[:, 0], chords.d[:, 0]
    return np.where((area > 0) | (area.max(axis=1, keepdims=True) == 0), d, np.inf).min(axis=1)


class LeastLinks(UltimateCheck):
    """Of beams and shells that have links, and of the beams that the edition does not allow without."""

    names = ("min_steel",)
    order = 133

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        given, self.provided = context.shared(Strengths), context.layouts.sections.link_ratios[:, 0]
        self.needed = self.code.links.least_ratio(given.fck, given.fyk, given.ductility)
        layouts = context.layouts
        determinate = layouts.stated(lambda spec: spec.determinate, bool)
        deep = determinate & layouts.are("beam") & (_depths(context) > self.code.links.deepest_without)
        self.applies = ~layouts.are("column") & ((self.provided > 0) | deep)
        self.bare = layouts.are("beam", "column") & (self.provided == 0)
        minor = layouts.stated(lambda spec: getattr(spec, "minor", False), bool) & layouts.are("beam")
        self.applies |= self.bare & ~minor & self.code.parameters.links_required

    def run(self, block: Block) -> Iterator[Outcome]:
        at = block.layout_of
        applies = self.applies[at] & (self.bare[at] | ~unnamed_columns(block))
        if applies.any():
            note = block.trace.topic("Minimum links")
            rules = self.code.links
            formula = rules.ratio_formula.format(self.code.parameters.min_links_factor)
            needed = note("ρ_w,min", self.needed[at], "", rules.ratio_clause, formula)
            provided = note("ρ_w", self.provided[at], "", "", "A_sw/(b_w s)")
            ratio = utilisation(needed, provided)
            yield Outcome("util_min_steel", note("util_min_steel", np.where(applies, ratio, NOT_APPLICABLE)))

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        return about_sections(
            "Section {} has no links, so its shear is left to the concrete. The code asks for minimum links in all "
            "columns, and in all beams but minor ones such as short lintels: minor = true.",
            self.context.layouts.names_where(self.bare),
        )


class LinkSpacing(Shear):
    """The largest spacing of links.

    Columns of elements.csv, for detailing:
        util_link_spacing: The spacing of the links, over its limit.
    """

    names = ("link_spacing",)
    order = 150

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        layouts, rules, d = context.layouts, self.code.links, _depths(context)
        diameter, spacing, other = layouts.bars.links.T
        self.d, self.frames = d, FrameShear(context, job) if context.kind == Kind.FRAME else None
        if context.kind == Kind.SHELL:
            self.in_columns, (most_along, most_across) = np.full(len(d), np.inf), rules.slab_spacings(d)
            along, across = np.minimum(spacing, other), np.maximum(spacing, other)
        else:
            outlines, column = layouts.frames.outlines, layouts.are("column")
            self.in_columns = rules.column_spacing(thinnest_bars(layouts.frames), outlines.depth.min(axis=1))
            most_along, most_across = np.where(column, [self.in_columns, np.inf + d], rules.beam_spacings(d))
            inside = outlines.web[:, 0] - 2 * layouts.stated(lambda spec: spec.cover.at(2, max)) - diameter
            along, across = spacing, inside / np.maximum(other - 1, 1) * ~(column | layouts.round)
        # The spacing along the member and its limit, then the same for the legs across it; NaN without links.
        self.table = np.where(diameter > 0, [along, most_along, across, most_across], np.nan).T

    def _along_shear(self, block: Block, points: Ints) -> Floats:
        """A shell's spacing in the direction of any shear beyond the least that concrete carries; else 0."""
        at, shear = block.layout_of[points], np.abs(block.ultimate[points, :, 6:])
        nil = np.zeros(len(at))
        plain = self.code.shear.without_links(Web(nil, nil, nil, 1.0, self.d[at], nil, nil), self.section(at), Topic())
        leading = (shear >= shear[..., ::-1]) & (np.linalg.norm(shear, axis=2) > plain[:, None])[..., None]
        return np.asarray((leading.any(axis=1) * self.context.layouts.bars.links[at, 1:]).max(axis=1))

    def _under_shear(self, frames: FrameShear, block: Block, points: Ints, note: Topic) -> Values:
        web, section, rules = next(frames.webs(block)), self.section(block.layout_of[:, None]), self.code.shear
        struts = rules.nu_1(section, Topic()) * section.fcd * web.width * rules.lever(web)
        at, worst = block.layout_of[points], (points, (web.v / struts)[points].argmax(axis=1))
        h, fck = self.context.layouts.height[at], self.strengths.fck[at]
        return self.code.links.spacing_under_shear(h, fck, web.v[worst], struts[worst], note)

    def run(self, block: Block) -> Iterator[Outcome]:
        points = np.flatnonzero(~np.isnan(self.table[block.layout_of, 0]))
        if len(points):
            along, most_along, across, most_across = self.table[block.layout_of[points]].T
            if self.context.kind == Kind.SHELL and (along < across).any():
                along = np.maximum(along, self._along_shear(block, points))
            column = unnamed_columns(block)[points]
            most_along = np.where(column, self.in_columns[block.layout_of[points]], most_along)
            most_across = np.where(column, np.inf, most_across)
            note = block.trace.topic("Spacing of links", None, points)
            if self.frames and self.code.links.follows_shear:
                beam = ~column & ~self.context.layouts.are("column")[block.layout_of[points]]
                most_along = np.where(beam, self._under_shear(self.frames, block, points, note), most_along)
            clause = self.code.links.spacing_clause
            meaning = "by the depth; in a column, by the bars' diameter, the least side and a cap"
            note("s_l", along, "mm", "", "along the shear")
            note("s_l,max", most_along, "mm", clause, meaning)
            note("s_t", across, "mm", "", "between the legs, across a beam or slab")
            note("s_t,max", most_across, "mm", clause, "0.75 d ≤ 600; in a slab 1.5 d")
            ratio = np.maximum(utilisation(along, most_along), utilisation(across, most_across))
            note("util_link_spacing", ratio)
            yield Outcome("util_link_spacing", ratio, None, points, NOT_APPLICABLE)


CHECKS = (LeastLinks, LinkSpacing)
