"""Cross-sections with their bars in place, as arrays over layouts. Sizes are in mm."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rcpost.model.arrays import Bools, Columns, Floats
from rcpost.model.bars import SHELL_WIDTH, bar_area
from rcpost.model.outlines import Outlines


@dataclass(frozen=True, eq=False)
class Rows(Columns):
    """Arrays of (layout, slot, row), from the outside in, and 0 where there is no such row.

    A slot is one of a shell's `SHELL_LAYERS`, per metre, or one of a frame's `FACES`. A bundle counts as one bar of its
    area (EN 1992-1-1:2004, 8.9.1), but takes up the room of all its bars.

    Attributes:
        girth: The sum of the diameters.
        cover, depth, height: From the face to the bars, and to their centroid; and the depth that they take up.
        clear: The least cover of these bars to any face.
        spacing: Between centres: the mean in a shell, the widest in a frame, and the face's width for a single bar.
        gap: The least clear distance between neighbours; infinite for a single bar.
    """

    count: Floats
    area: Floats
    girth: Floats
    largest: Floats
    cover: Floats
    depth: Floats
    height: Floats
    clear: Floats
    spacing: Floats
    gap: Floats

    @cached_property
    def total(self) -> Floats:
        """(layout, slot) the area of all the rows."""
        return self.area.sum(axis=-1)

    @cached_property
    def mean_depth(self) -> Floats:
        """(layout, slot) from the face to the centroid of all the rows."""
        return (self.area * self.depth).sum(axis=-1) / np.maximum(self.total, 1e-100)


@dataclass(frozen=True, eq=False)
class ShellSections(Columns):
    """Attributes:
    skew: The cosine of the angle from the x bars to the y bars.
    link_ratio: The area of the shear links' legs per area of the shell.
    """

    thickness: Floats
    rows: Rows
    skew: Floats
    link_ratio: Floats

    @property
    def height(self) -> Floats:
        return self.thickness

    @property
    def depths(self) -> Floats:
        """(layout, slot) across the section."""
        return np.repeat(self.thickness[..., None], 4, axis=-1)

    @property
    def to_face(self) -> Floats:
        """(layout, slot) from the centroid of the concrete."""
        return self.depths / 2

    @property
    def link_ratios(self) -> Floats:
        """(layout, direction)"""
        return np.repeat(self.link_ratio[..., None], 2, axis=-1)

    @property
    def areas(self) -> Floats:
        """(layout, slot, row) mm² per mm of width."""
        return self.rows.area / SHELL_WIDTH

    @property
    def levels(self) -> Floats:
        """(layout, slot, row) z from the mid-plane; a missing row is put at its face."""
        return (self.thickness[..., None, None] / 2 - self.rows.depth) * np.array([[-1], [-1], [1], [1]])


@dataclass(frozen=True, eq=False)
class FrameSections(Columns):
    """Beams and columns. y and z start at the centroid of the concrete.

    Attributes:
        bars: (layout, bar, 3) y, z and diameter, padded with zeros. A circle's first bar lies at the bottom.
        rows: A side has one row at most, which holds the side bars and the end bars of the bottom and top rows.
        bar_ends: (layout, face, end, 2) the outermost bars of each face.
        has_side_bars: There are bars on the sides besides those end bars.
        links: (layout, 4) their diameter, 0 for none; their spacing; and the legs along z and along y.
    """

    outlines: Outlines
    bars: Floats
    rows: Rows
    bar_ends: Floats
    has_side_bars: Bools
    links: Floats

    def __len__(self) -> int:
        return len(self.bars)

    @property
    def height(self) -> Floats:
        return self.outlines.depth[..., 0]

    @property
    def depths(self) -> Floats:
        """(layout, face) across the section."""
        return np.repeat(self.outlines.depth, 2, axis=-1)

    @property
    def to_face(self) -> Floats:
        return self.outlines.to_face

    @cached_property
    def bar_areas(self) -> Floats:
        return bar_area(self.bars[..., 2])

    @cached_property
    def steel_area(self) -> Floats:
        return self.bar_areas.sum(axis=-1)

    @property
    def link_ratios(self) -> Floats:
        """(layout, direction) A_sw/(b_w s). A hoop is π/4 as effective as two legs, on a web π/4 as wide as it."""
        diameter, spacing, *_ = np.moveaxis(self.links[..., None], -2, 0)
        web = np.where(self.outlines.round[..., None], self.outlines.depth, self.outlines.web)
        return bar_area(diameter) * self.links[..., 2:] / (np.maximum(spacing, 1) * web)


Sections = ShellSections | FrameSections


def by_direction(values: Floats) -> Floats:
    """A shell's (layout, slot, ...) values as (layout, direction, face, ...)."""
    return values.reshape(len(values), 2, 2, *values.shape[2:]).swapaxes(1, 2)
