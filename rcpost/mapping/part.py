"""The shells, or the frames, of a job, and reading their forces a few at a time."""

from dataclasses import dataclass, replace

import numpy as np

from rcpost.mapping.bars.layouts import Layouts
from rcpost.model.arrays import Bools, Floats, Ints, ranges
from rcpost.model.forces import COMPONENTS, ForceTable, ForceValues, take_points
from rcpost.model.mesh import Kind


@dataclass(frozen=True, eq=False)
class Chunk:
    """Some whole elements, small enough to send to another process. Arrays have an entry per point.

    Attributes:
        values, rows: Where to read: the force table's values or a piece of them, and each point's row there.
        points: Its index in the force table.
        owners: Its element's index among the chunk's, from 0.
        elements, layout_of, turns: Those of its element, as in `Part`.
        scales: (point, component) factors that turn stresses into forces, if the table holds any.
        has_shear: False where the program's transverse shear cannot be used.
    """

    values: ForceValues
    rows: Ints
    points: Ints
    owners: Ints
    elements: Ints
    layout_of: Ints
    turns: Floats
    scales: Floats | None
    has_shear: Bools

    def read(self) -> Floats:
        """(point, case, component) in N and mm, in the elements' own axes."""
        values = take_points(self.values, self.rows)
        return values if self.scales is None else values * self.scales[:, None]


@dataclass(frozen=True, eq=False)
class Part:
    """The elements of one kind that can be checked. Arrays have an entry for each, in the force table's order.

    Attributes:
        rows: Its index among the force table's elements.
        elements: Its index among the job's elements, which is its cell in the mesh.
        layout_of: Its index in `layouts`.
        turns: (element, 3) see `BarAxes`.
    """

    table: ForceTable
    layouts: Layouts
    rows: Ints
    elements: Ints
    layout_of: Ints
    turns: Floats

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def kind(self) -> Kind:
        return self.table.kind

    def only(self, chosen: Ints | slice) -> "Part":
        """The part with just these entries."""
        return replace(
            self, **{name: getattr(self, name)[chosen] for name in ("rows", "elements", "layout_of", "turns")}
        )

    def chunk(self, chosen: Ints | slice = slice(None)) -> Chunk:
        """These entries with all their points."""
        part, table = self.only(chosen), self.table
        counts = table.counts[part.rows]
        points = ranges(table.starts[part.rows], counts)
        owners = np.repeat(np.arange(len(part)), counts)
        values, rows, scales = table.values, points, None
        if isinstance(values, np.ndarray):
            values, rows = take_points(values, points), np.arange(len(points))
        if table.stresses:
            thickness = self.layouts.height[part.layout_of[owners]]
            scales = np.where(np.isin(COMPONENTS[self.kind], table.stresses), thickness[:, None], 1.0)
        has_shear = table.has_shear[part.rows][owners]
        return Chunk(
            values,
            rows,
            points,
            owners,
            part.elements[owners],
            part.layout_of[owners],
            part.turns[owners],
            scales,
            has_shear,
        )
