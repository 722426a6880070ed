"""A check of bar spacings that no load changes. Each code supplies its limits."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from rcpost.checks.base import Check, Outcome, utilisation
from rcpost.checks.context import Block, Context
from rcpost.mapping.bars.layouts import Layout
from rcpost.mapping.job import Job
from rcpost.model.mesh import Kind
from rcpost.model.sections import FACES, SHELL_LAYERS, Row
from rcpost.project.keys.sections import ShellKeys


def rows_at(layout: Layout, slot: int) -> tuple[Row, ...]:
    """The layout's own rows in a slot of `FaceBars`."""
    if layout.spec.shape != "shell":
        return layout.frame.rows[slot]
    return tuple(row for row in [layout.shell.layers[slot]] if row)


def is_vertical_layer(spec: ShellKeys, slot: int) -> bool:
    """In a wall the y bars stand upright, unless `bar_angle` turns them nearer to the horizontal."""
    return (slot % 2 == 1) == (abs(math.sin(math.radians(spec.bar_angle))) <= math.sqrt(0.5))


class SpacingCheck(Check):
    names = ("detailing",)
    order = 30

    def __init__(self, context: Context, job: Job) -> None:
        super().__init__(context, job)
        self.table = context.per_face(self._spacings).reshape(-1, 4, 4)

    @abstractmethod
    def limits(self, layout: Layout, slot: int, diameter: float) -> tuple[float, float]:
        """The least clear gap and the largest centre spacing of bars this thick, mm."""

    @abstractmethod
    def clauses(self) -> tuple[str, str]:
        """Where those two come from."""

    def _spacings(self, layout: Layout, slot: int) -> tuple[float, ...]:
        """The clear gap and its limit, then the centre spacing and its limit; NaN without bars."""
        rows = rows_at(layout, slot)
        if not rows:
            return (np.nan,) * 4
        gaps = [inner.cover - outer.cover - outer.bars.largest for outer, inner in pairwise(rows)]
        if layout.spec.shape == "circle":
            gaps.append(float(np.hypot(*(layout.frame.bars[0, :2] - layout.frame.bars[1, :2]))) - rows[0].bars.largest)
        elif layout.spec.shape == "shell" or slot < 2:
            gaps += [
                row.spacing - row.bars.largest for row in rows if row.bars.count != 1 or layout.spec.shape == "shell"
            ]
        else:
            gaps.append(_least_vertical_gap(layout))
        least, largest = self.limits(layout, slot, max(row.bars.largest for row in rows))
        return min(gaps, default=np.inf), least, rows[0].spacing, largest

    def run(self, block: Block) -> Iterator[Outcome]:
        point, slot = np.nonzero(~np.isnan(self.table[block.layout_of, :, 0]))
        gap, least, spacing, largest = self.table[block.layout_of[point], slot].T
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


def _least_vertical_gap(layout: Layout) -> float:
    """Between bars that lie above one another."""
    y, z, diameter = layout.frame.bars.T
    reach = (diameter + diameter[:, None]) / 2
    stacked = (np.abs(y - y[:, None]) < reach) & (z > z[:, None] + reach / 2)
    return float(np.min((z - z[:, None] - reach)[stacked], initial=np.inf))
