"""The least amount of links, and their largest spacing."""

from collections.abc import Iterator, Mapping

import numpy as np

from rcpost.checks.base import NOT_APPLICABLE, Outcome, utilisation
from rcpost.checks.context import Block, Context
from rcpost.checks.eurocode.ultimate.sections import Chords, Strengths, UltimateCheck, unnamed_columns
from rcpost.checks.eurocode.ultimate.shear import link_ratios
from rcpost.codes.eurocode2 import least_steel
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
    """Of beams and shells that have links, and of the beams that the later editions do not allow without."""

    names = ("min_steel",)
    order = 133

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        given, self.provided = context.shared(Strengths), context.per_layout(link_ratios)[:, 0]
        self.needed = least_steel.link_ratio(given.fck, given.fyk, self.code.parameters.min_links_factor)
        if self.code.year == 2023:
            self.needed *= least_steel.LINK_RELIEF_2023[given.ductility]
        member = np.array([layout.member for layout in context.layouts])
        determinate = np.array([layout.spec.determinate for layout in context.layouts])
        deep = determinate & (member == "beam") & (_depths(context) > least_steel.DEEPEST_WITHOUT_LINKS)
        self.applies = (member != "column") & ((self.provided > 0) | (deep & self.code.second_generation))
        self.bare = np.isin(member, ("beam", "column")) & (self.provided == 0)
        self.applies |= self.bare & self.code.parameters.links_required

    def run(self, block: Block) -> Iterator[Outcome]:
        at = block.layout_of
        applies = self.applies[at] & (self.bare[at] | ~unnamed_columns(block))
        if applies.any():
            note = block.trace.topic("Minimum links")
            meaning = "0.08 √f_ck/f_yk" + ", times 0.9 in class B and 0.8 in class C" * (self.code.year == 2023)
            needed = note("ρ_w,min", self.needed[at], "", self.code.clause("(9.5N)", "(12.4)"), meaning)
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
        usual = least_steel.COLUMN_LINKS_2023 if self.code.second_generation else least_steel.COLUMN_LINKS_2004
        section, rule = layout.frame, self.code.parameters.column_link_spacing or usual
        thinnest, side = section.bars[:, 2].min(initial=60), min(section.width, section.height)
        return float(least_steel.column_link_spacing(thinnest, side, rule))

    def _spacings(self, layout: Layout, d: float) -> tuple[float, ...]:
        """The spacing along the member and its limit, then the same for the legs across it; NaN without links."""
        given, spec = self.code.parameters, layout.spec
        if isinstance(spec, ShellKeys):
            grid = spec.shear_links.spacing if spec.shear_links else (np.nan,)
            return min(grid), given.beam_link_spacing * d, max(grid), least_steel.SLAB_LEG_DISTANCE * d
        section, links = layout.frame, layout.frame.links
        if links is None:
            return (np.nan,) * 4
        if layout.member == "column":
            return links.spacing, self._column_limit(layout), 0, np.inf
        across = (section.width - 2 * spec.cover.at(2, max) - links.diameter) / max(links.legs - 1, 1)
        limit = given.beam_link_spacing * d
        return links.spacing, limit, across * (spec.shape != "circle"), min(limit, least_steel.LEG_DISTANCE)

    def run(self, block: Block) -> Iterator[Outcome]:
        points = np.flatnonzero(~np.isnan(self.table[block.layout_of, 0]))
        if len(points):
            along, most_along, across, most_across = self.table[block.layout_of[points]].T
            column = unnamed_columns(block)[points]
            most_along = np.where(column, self.in_columns[block.layout_of[points]], most_along)
            most_across = np.where(column, np.inf, most_across)
            note = block.trace.topic("Spacing of links", None, points)
            clause = self.code.clause("9.2.2, 9.3.2, 9.5.3", "Tables 12.1 to 12.3")
            meaning = "0.75 d; in a column 20 φ, the least side and a cap"
            first = utilisation(
                note("s_l", along, "mm", "", "along"), note("s_l,max", most_along, "mm", clause, meaning)
            )
            note("s_t", across, "mm", "", "between the legs, across a beam or slab")
            second = utilisation(across, note("s_t,max", most_across, "mm", clause, "0.75 d ≤ 600; in a slab 1.5 d"))
            ratio = note("util_link_spacing", np.maximum(first, second))
            yield Outcome("util_link_spacing", ratio, None, points, NOT_APPLICABLE)


CHECKS = (LeastLinks, LinkSpacing)
