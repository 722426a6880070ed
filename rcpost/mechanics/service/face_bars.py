"""The bars that control cracking at each face of each section, as arrays."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rcpost.model.arrays import Floats, Ints
from rcpost.model.sections import SHELL_WIDTH, FrameSection, Row, ShellSection

# A face without bars is served by those of the opposite face if they lie within this share of the depth from it,
# as a central mesh does.
_REACH = 2 / 3


@dataclass(frozen=True)
class FaceBars:
    """Four entries per section, at section * 4 + slot: a shell's `SHELL_LAYERS` or a frame's `FACES`. mm and mm².

    Attributes:
        width: Of the face: a metre of a shell, or a circle's circumference.
        inner_width, flange: Beyond the depth `flange` the section is `inner_width` wide.
        taper: Width lost per mm of the zone's depth, on average: pi for a circle's ring, otherwise 0.
        area: Of all the face's rows; 0 if it has none, and then the fields below are placeholders.
        outer_depth, mean_depth: From the face to the outer row, and to the centroid of all rows.
        cover, side_cover: Clear, of the outer row.
        diameter: The equivalent diameter.
        row_depths, row_areas: (entry, row), padded with no area.
        rows_depth: From the outer row to the innermost.
    """

    width: Floats
    inner_width: Floats
    flange: Floats
    taper: Floats
    area: Floats
    outer_depth: Floats
    mean_depth: Floats
    cover: Floats
    side_cover: Floats
    diameter: Floats
    spacing: Floats
    rows_depth: Floats
    row_depths: Floats
    row_areas: Floats

    @classmethod
    def of(cls, sections: Sequence[ShellSection | FrameSection]) -> "FaceBars":
        faces = [(section, slot, serving_rows(section, slot)) for section in sections for slot in range(4)]
        table = np.array([(*_zone(section, slot), *_bars(section, slot, rows)) for section, slot, rows in faces])
        most = max(1, *(len(rows) for _, _, rows in faces))
        padded = [[(row.depth, row.bars.area) for row in rows] + [(0, 0)] * (most - len(rows)) for _, _, rows in faces]
        return cls(*np.ascontiguousarray(table.T), *np.moveaxis(np.array(padded, float), 2, 0))

    def zone_area(self, entry: Ints, depth: Floats) -> Floats:
        """The area of concrete within `depth` of the face."""
        if not (self.taper.any() or self.flange.any()):
            return self.width[entry] * depth
        beyond_flange = (self.width - self.inner_width)[entry] * np.maximum(depth - self.flange[entry], 0)
        return (self.width[entry] - self.taper[entry] * depth) * depth - beyond_flange


def serving_rows(section: ShellSection | FrameSection, slot: int) -> tuple[Row, ...]:
    """The rows at a face, from the outside in, with covers measured from that face."""
    own: tuple[Row, ...]
    opposite: tuple[Row, ...]
    if isinstance(section, ShellSection):
        own, opposite = ((row,) if row else () for row in (section.layers[slot], section.layers[slot ^ 2]))
        depth = section.thickness
    else:
        own, opposite, depth = section.rows[slot], section.rows[slot ^ 1], section.height
        if slot > 1 or section.shape == "circle":
            return own
    seen_from_here = (replace(row, cover=depth - row.cover - 2 * row.bars.half_depth) for row in opposite[::-1])
    return own or tuple(row for row in seen_from_here if row.depth <= _REACH * depth)


def _zone(section: ShellSection | FrameSection, slot: int) -> tuple[float, float, float, float]:
    if isinstance(section, ShellSection):
        return SHELL_WIDTH, SHELL_WIDTH, 0.0, 0.0
    if section.shape == "circle":
        return math.pi * section.height, math.pi * section.height, 0.0, math.pi
    if section.shape == "tee" and slot == 1:
        return section.flange_width, section.width, section.flange_thickness, 0.0
    width = section.width if slot < 2 else section.height
    return width, width, 0.0, 0.0


def _bars(section: ShellSection | FrameSection, slot: int, rows: tuple[Row, ...]) -> tuple[float, ...]:
    if not rows:
        return 0.0, 1.0, 1.0, 1.0, 0.0, 1.0, math.inf, 0.0
    outer, bars = rows[0], sum((row.bars for row in rows[1:]), rows[0].bars)
    mean_depth = sum(row.depth * row.bars.area for row in rows) / bars.area
    side_cover = 0.0
    if isinstance(section, FrameSection) and outer.bars.count > 1:
        beside = section.rows[2][:1] if slot < 2 else [face[0] for face in section.rows[:2] if face]
        side_cover = min((row.cover for row in beside), default=0.0)
    rows_depth = rows[-1].depth - outer.depth
    return bars.area, outer.depth, mean_depth, outer.cover, side_cover, bars.diameter, outer.spacing, rows_depth
