"""A check of bar spacings that no load changes. Each code supplies its limits."""

from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from rcpost.checks.base import Check, Outcome, utilisation
from rcpost.checks.context import Block, Context
from rcpost.mapping.bars.layouts import Layouts
from rcpost.mapping.job import Job
from rcpost.model.arrays import Floats, Values
from rcpost.model.bars import SHELL_LAYERS
from rcpost.model.mesh import Kind
from rcpost.model.outlines import FACES


class SpacingCheck(Check):
    names = ("detailing",)
    order = 30

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        rows = context.layouts.sections.rows
        present = rows.area > 0
        between_rows = np.where(present[..., 1:], np.diff(rows.cover) - rows.height[..., :-1], np.inf)
        self.gap = np.minimum(np.where(present, rows.gap, np.inf).min(axis=2), between_rows.min(axis=2, initial=np.inf))
        self.present, self.spacing = present[..., 0], rows.spacing[..., 0]
        limits = self.limits(context.layouts, rows.largest.max(axis=2))
        self.least, self.largest = (np.broadcast_to(limit, self.gap.shape) for limit in limits)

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
        names = SHELL_LAYERS if self.context.kind == Kind.SHELL else FACES
        note = block.trace.topic("Bar spacing", None, point, lambda: [names[s].replace("_", " ") for s in slot])
        gap_clause, spacing_clause = self.clauses()
        close = utilisation(note("gap_min", least, "mm", gap_clause), note("gap", gap, "mm", "", "clear, between bars"))
        wide = utilisation(
            note("s", spacing, "mm", "", "between centres"), note("s_max", largest, "mm", spacing_clause)
        )
        yield Outcome(
            "util_detailing",
            note("util_detailing", np.maximum(close, wide), "", "", "max(gap_min/gap, s/s_max)"),
            None,
            point,
        )
