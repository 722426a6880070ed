"""The limits of SP 63 on cover and bar spacing, which serve SNiP too."""

from collections.abc import Iterator

import numpy as np

from rcpost.checks.base import Check, Outcome, utilisation
from rcpost.checks.context import Block
from rcpost.checks.cover import CoverCheck, stated_durable_cover
from rcpost.checks.spacing import SpacingCheck, slot_topic
from rcpost.codes.sp import detailing
from rcpost.mapping.bars.layouts import Layouts
from rcpost.model.arrays import Floats, Values
from rcpost.model.mesh import Kind


class Detailing(SpacingCheck):
    families = ("sp",)

    def limits(self, layouts: Layouts, diameter: Floats) -> tuple[Values, Values]:
        shell, h = layouts.kind == Kind.SHELL, layouts.height[:, None]
        face = np.arange(4) // (2 if shell else 1)
        wall, column = layouts.are("wall")[:, None], layouts.are("column")[:, None]
        upright = wall & layouts.upright if shell else np.False_
        on_top = wall | (face == 1) | layouts.round[:, None]
        gap = np.select([column | upright, on_top], [detailing.GAP_UPRIGHT, detailing.GAP_TOP], detailing.GAP_BOTTOM)
        spacing = np.select(
            [upright, wall | column | (h > detailing.DEEPEST_WITHOUT_SIDE_BARS), face > 1],
            [detailing.largest_vertical_spacing(h), detailing.LARGEST_SPACING, np.inf],
            detailing.largest_spacing_in_bending(h),
        )
        return np.maximum(gap, diameter), spacing

    def least_by_row(self, layouts: Layouts) -> Floats:
        slot, row = np.arange(4)[:, None], np.arange(layouts.sections.rows.area.shape[2])
        lowest = (slot < (2 if layouts.kind == Kind.SHELL else 1)) & layouts.are("slab", "beam")[:, None, None]
        return np.where(lowest & (row >= detailing.CLOSE_BOTTOM_ROWS), detailing.GAP_UPRIGHT, 0.0)

    def clauses(self) -> tuple[str, str]:
        return "SP 63, 10.3.5", "SP 63, 10.3.8, 10.4.13"


class BeamBars(Check):
    """The number of bars in tension, and the size of those on the sides."""

    names = ("detailing",)
    families = ("sp",)
    kinds = (Kind.FRAME,)
    order = 31

    def run(self, block: Block) -> Iterator[Outcome]:
        layouts, layout = self.context.layouts, block.layout_of
        frames, rows = layouts.frames, layouts.frames.rows
        beam, web = (layouts.are("beam") & ~layouts.round)[layout], frames.outlines.web[layout, 0]
        moments = np.concatenate([block.service[..., 4], block.ultimate[..., 4]], axis=1)
        least = 1e-3 * np.abs(moments).max(axis=1, keepdims=True)
        stretched = np.column_stack([(moments > least).any(axis=1), (moments < -least).any(axis=1)])
        count, wide = rows.count.sum(axis=2)[layout, :2], beam & (web > detailing.WIDEST_WITH_ONE_BAR)
        point, face = np.nonzero(stretched & wide[:, None] & (count == 1))
        note = slot_topic(block, "A single bar in tension", point, face)
        ratio = note(
            "util_detailing", 2 / count[point, face], "", "SP 63, 10.3.9", "two are needed in a web over 150 mm"
        )
        yield Outcome("util_detailing", ratio, None, point)

        deep = (frames.height > detailing.DEEPEST_WITHOUT_SIDE_BARS) & frames.has_side_bars
        point = np.flatnonzero(beam & deep[layout])
        at = layout[point]
        number = np.count_nonzero(frames.bar_areas[at], axis=1) - rows.count[at, :2].sum(axis=(1, 2))
        area = (frames.steel_area[at] - rows.total[at, :2].sum(axis=1)) / np.maximum(number, 1)
        needed = detailing.least_side_bar(rows.spacing[at, 2:, 0].max(axis=1), web[point]) * (number > 0)
        note = block.trace.topic("Side bars", None, point)
        note("A_min", needed, "mm²", "SP 63, 10.4.13", "0.001 s min(b/2, 200)")
        note("A", area, "mm²", "", "of one side bar")
        yield Outcome(
            "util_detailing", note("util_detailing", utilisation(needed, area), "", "", "A_min/A"), None, point
        )


class Cover(CoverCheck):
    families = ("sp",)

    def bond(self, layouts: Layouts, diameter: Floats) -> Floats:
        return np.maximum(diameter, detailing.LEAST_COVER)

    def durability(self, layouts: Layouts, has_links: Values) -> Values:
        stated = layouts.per_face(stated_durable_cover)
        return np.where(np.isnan(stated), detailing.COVER_INDOORS, stated) - detailing.COVER_RELIEF * has_links

    def clauses(self) -> tuple[str, str]:
        return "SP 63, 10.3.2", "SP 63, Table 10.1"


CHECKS = (Detailing, BeamBars, Cover)
