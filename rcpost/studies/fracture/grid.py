"""The mesh of half a cracked beam: x runs from the middle crack, and y up from the underside of the concrete."""

from dataclasses import dataclass

import numpy as np

from rcpost.model.arrays import Floats, Ints

STEEL, CONTACT, CONCRETE = 0, 1, 2


@dataclass(frozen=True, eq=False)
class Grid:
    """Nodes are numbered upwards, column by column, and so are cells.

    Attributes:
        points: (node, 2) mm.
        cells: (cell, 4) nodes, anticlockwise from the lower left.
        layers: (cell,) `STEEL`, `CONTACT` or `CONCRETE`.
        middle, end: The nodes of the first and the last column, from the bottom up.
        mouth, tip: Positions in `middle` of the crack's two ends.
    """

    points: Floats
    cells: Ints
    layers: Ints
    middle: Ints
    end: Ints
    mouth: int
    tip: int

    @property
    def sizes(self) -> Floats:
        """(cell, 2) mm."""
        return self.points[self.cells[:, 2]] - self.points[self.cells[:, 0]]


def make_grid(depth: float, strip: float, height: float, spacing: float, length: float, fineness: int) -> Grid:
    """A grid with cracks `height` high at x = 0, and at `spacing` if that lies within `length`.

    Args:
        strip: The depth of the steel, and of the contact layer; 0 for plain concrete.
        fineness: The number of cells grows with its square, and the cells at a tip shrink with its square.
    """

    def graded(span: float, count: int, coarser: float = 1) -> Floats:
        """`count` + 1 distances from 0 to `span`, with gaps in geometric progression."""
        offset = coarser * depth / (15 * fineness)
        return np.geomspace(offset, offset + span, count + 1) - offset

    # The bond strains the concrete next to it locally, and the width is read there, so the mouth needs small cells too.
    lower, upper = graded(height / 2, fineness + 1, 3), graded(height / 2, fineness + fineness // 2)
    above = graded(depth - height, fineness + fineness // 2)
    layer_lines = [-2 * strip, -strip] if strip else []
    y = np.concatenate([layer_lines, lower, height - upper[-2::-1], height + above[1:]])
    mouth, tip = len(layer_lines), len(y) - len(above)
    if spacing < length:
        half, rest = graded(spacing / 2, 3 * fineness), graded(length - spacing, 5 * fineness)
        x = np.concatenate([half, spacing - half[-2::-1], spacing + rest[1:]])
    else:
        x = graded(length, 7 * fineness)

    # The outer crack has two nodes at each level from its mouth to just below its tip: one for the cells on each side.
    doubled = np.zeros((len(x), len(y)), int)
    doubled[6 * fineness, mouth:tip] = spacing < length
    right = np.cumsum(1 + doubled).reshape(doubled.shape) - 1
    left = right - doubled
    places = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1).reshape(-1, 2)
    cells = np.stack([right[:-1, :-1], left[1:, :-1], left[1:, 1:], right[:-1, 1:]], axis=-1).reshape(-1, 4)
    layers = np.tile(np.minimum(np.arange(len(y) - 1) + CONCRETE - mouth, CONCRETE), len(x) - 1)
    return Grid(np.repeat(places, 1 + doubled.ravel(), axis=0), cells, layers, right[0], left[-1], mouth, tip)
