"""The least amount of links, and their largest spacing."""

from collections.abc import Iterator, Mapping

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, Outcome, utilisation
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.ultimate.sections import Chords, Strengths, UltimateCheck, unnamed_columns
from rcpost.checks.eurocode.ultimate.shear import link_ratios
from rcpost.mapping.bars.layouts import Layout
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Texts
from rcpost.model.errors import listing
from rcpost.project.keys.sections import ShellKeys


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
        given, self.provided = context.shared(Strengths), context.per_layout(link_ratios)[:, 0]
        self.needed = self.code.links.least_ratio(given.fck, given.fyk, given.ductility)
        member = np.array([layout.member for layout in context.layouts])
        determinate = np.array([layout.spec.determinate for layout in context.layouts])
        deep = determinate & (member == "beam") & (_depths(context) > self.code.links.deepest_without)
        self.applies = (member != "column") & ((self.provided > 0) | deep)
        self.bare = np.isin(member, ("beam", "column")) & (self.provided == 0)
        self.applies |= self.bare & self.code.parameters.links_required

    def run(self, block: Block) -> Iterator[Outcome]:
        at = block.layout_of
        applies = self.applies[at] & (self.bare[at] | ~unnamed_columns(block))
        if applies.any():
            note = block.trace.topic("Minimum links")
            rules = self.code.links
            needed = note("ρ_w,min", self.needed[at], "", rules.ratio_clause, rules.ratio_formula)
            ratio = utilisation(needed, note("ρ_w", self.provided[at], "", "", "A_sw/(b_w s)"))
            yield Outcome("util_min_steel", note("util_min_steel", np.where(applies, ratio, NOT_APPLICABLE)))

    def warnings(self, columns: Mapping[str, Floats], ids: Texts) -> Iterator[str]:
        if names := list(
            dict.fromkeys(f'"{self.context.layouts[i].name}"' for i in np.flatnonzero(self.bare).tolist())
        ):
            yield (
                f"Section {listing(names)} has no links, so its shear is left to the concrete. The code asks for "
                "minimum links in all columns, and in all but minor beams."
            )


class LinkSpacing(UltimateCheck):
    names = ("link_spacing",)
    order = 150

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.table = np.array([self._spacings(*each) for each in zip(context.layouts, _depths(context), strict=True)])
        self.in_columns = context.per_layout(self._column_limit)

    def _column_limit(self, layout: Layout) -> float:
        if layout.spec.shape == "shell":
            return np.inf
        section = layout.frame
        thinnest, side = section.bars[:, 2].min(initial=60), min(section.width, section.height)
        return float(self.code.links.column_spacing(thinnest, side))

    def _spacings(self, layout: Layout, d: float) -> tuple[float, ...]:
        """The spacing along the member and its limit, then the same for the legs across it; NaN without links."""
        rules, spec = self.code.links, layout.spec
        if isinstance(spec, ShellKeys):
            grid = spec.shear_links.spacing if spec.shear_links else (np.nan,)
            most_along, most_across = rules.slab_spacings(d)
            return min(grid), most_along, max(grid), most_across
        section, links = layout.frame, layout.frame.links
        if links is None:
            return (np.nan,) * 4
        if layout.member == "column":
            return links.spacing, self._column_limit(layout), 0, np.inf
        across = (section.width - 2 * spec.cover.at(2, max) - links.diameter) / max(links.legs - 1, 1)
        most_along, most_across = rules.beam_spacings(d)
        return links.spacing, most_along, across * (spec.shape != "circle"), most_across

    def run(self, block: Block) -> Iterator[Outcome]:
        points = np.flatnonzero(~np.isnan(self.table[block.layout_of, 0]))
        if len(points):
            along, most_along, across, most_across = self.table[block.layout_of[points]].T
            column = unnamed_columns(block)[points]
            most_along = np.where(column, self.in_columns[block.layout_of[points]], most_along)
            most_across = np.where(column, np.inf, most_across)
            note = block.trace.topic("Spacing of links", None, points)
            clause = self.code.links.spacing_clause
            meaning = "0.75 d; in a column 20 φ, the least side and a cap"
            first = utilisation(
                note("s_l", along, "mm", "", "along"), note("s_l,max", most_along, "mm", clause, meaning)
            )
            note("s_t", across, "mm", "", "between the legs, across a beam or slab")
            second = utilisation(across, note("s_t,max", most_across, "mm", clause, "0.75 d ≤ 600; in a slab 1.5 d"))
            ratio = note("util_link_spacing", np.maximum(first, second))
            yield Outcome("util_link_spacing", ratio, None, points, NOT_APPLICABLE)


CHECKS = (LeastLinks, LinkSpacing)
