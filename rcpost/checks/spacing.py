"""A check of bar spacings that no load changes. Each code supplies its limits."""

from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from rcpost.checks.base import Check, Outcome, utilisation
from rcpost.checks.context import Block, Context
from rcpost.mapping.bars.layouts import Layouts
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Ints, Values
from rcpost.model.bars import SHELL_LAYERS
from rcpost.model.mesh import Kind
from rcpost.model.notes import Topic
from rcpost.model.outlines import FACES


def slot_topic(block: Block, title: str, point: Ints, slot: Ints) -> Topic:
    """A step that no load changes, with a value for some slots of some points."""
    names = SHELL_LAYERS if block.context.kind == Kind.SHELL else FACES
    return block.trace.topic(title, None, point, lambda: [names[each].replace("_", " ") for each in slot])


class SpacingCheck(Check):
    """The gaps between bars, which every code limits both ways.

    Columns of elements.csv, for detailing:
        util_detailing: The clear gap and the largest spacing of the bars. Under SP and SNiP, also the bars that a beam
            must have.
    """

    names = ("detailing",)
    order = 30

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        rows = context.layouts.sections.rows
        present = rows.area > 0
        between_rows = np.where(present[..., 1:], np.diff(rows.cover) - rows.height[..., :-1], np.inf)
        gaps = np.where(present, rows.gap, np.inf)
        gaps[..., 1:] = np.minimum(gaps[..., 1:], between_rows)
        self.present, self.spacing = present[..., 0], rows.spacing[..., 0]
        least, largest = self.limits(context.layouts, rows.largest.max(axis=2))
        least = np.maximum(np.broadcast_to(least, self.spacing.shape)[..., None], self.least_by_row(context.layouts))
        worst = (least / np.maximum(gaps, 1e-9)).argmax(axis=2)[..., None]
        self.gap, self.least = (np.take_along_axis(each, worst, axis=2)[..., 0] for each in (gaps, least))
        self.largest = np.broadcast_to(largest, self.gap.shape)

    def least_by_row(self, layouts: Layouts) -> Floats:
        """(layout, slot, row) a wider gap that some rows need, within themselves and to the row outside them."""
        return np.zeros_like(layouts.sections.rows.area)

    @abstractmethod
    def limits(self, layouts: Layouts, diameter: Floats) -> tuple[Values, Values]:
        """(layout, slot) the least clear gap and the largest centre spacing of bars this thick, mm."""

    @abstractmethod
    def clauses(self) -> tuple[str, str]:
        """Where those two come from."""

    def run(self, block: Block) -> Iterator[Outcome]:
        point, slot = np.nonzero(self.present[block.layout_of])
        at = block.layout_of[point], slot
        gap, least, spacing, largest = self.gap[at], self.least[at], self.spacing[at], self.largest[at]
        note = slot_topic(block, "Bar spacing", point, slot)
        gap_clause, spacing_clause = self.clauses()
        ratio = np.maximum(utilisation(least, gap), utilisation(spacing, largest))
        note("gap_min", least, "mm", gap_clause)
        note("gap", gap, "mm", "", "clear, between bars")
        note("s", spacing, "mm", "", "between centres")
        note("s_max", largest, "mm", spacing_clause)
        note("util_detailing", ratio, "", "", "max(gap_min/gap, s/s_max)")
        yield Outcome("util_detailing", ratio, None, point)
