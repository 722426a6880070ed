"""The layers of a wall as the bars of a rectangular member: a pier or a lintel."""

from dataclasses import dataclass

import numpy as np

from rcpost.mapping.bars.placing.cage import Cage
from rcpost.mapping.bars.placing.frames import end_bars
from rcpost.model.arrays import Columns, Floats, ranges
from rcpost.model.bars import bar_area
from rcpost.model.outlines import Outlines, flanged
from rcpost.model.sections import FrameSections

# Of the width: the bars this near to an edge are the rows of that face, and so its chord in shear.
_CHORD = 0.2


@dataclass(frozen=True, eq=False)
class WallBars(Columns):
    """Per layout, in mm. A face is that of the wall at -y, or at +y.

    Attributes:
        width: Along z, in the plane of the wall.
        areas: (layout, face, strip) mm² of the bars along the member, in equal strips from -z to +z.
        spacing: Of those bars.
        depths: (layout, face) from the face to their centres.
        links: (layout, 2) the diameter and spacing of the bars across it.
    """

    thickness: Floats
    width: Floats
    areas: Floats
    spacing: Floats
    depths: Floats
    links: Floats


def place_in_piers(bars: WallBars) -> FrameSections:
    """A whole number of bars at each face, each of the diameter that gives the area of its own stretch of wall."""
    sizes, size_of = np.unique(np.column_stack([bars.thickness, bars.width]), axis=0, return_inverse=True)
    outlines = Outlines.of([flanged(*size) for size in sizes.tolist()])[size_of]
    counts, strips = np.maximum(np.round(bars.width / bars.spacing), 2).astype(int), bars.areas.shape[2]
    at, index = np.repeat(np.arange(len(counts)), counts), ranges(0 * counts, counts)
    bounds = (index[:, None] + (0, 1)) * (strips / counts[at, None])
    shares = np.diff(np.clip(bounds[..., None] - np.arange(strips), 0, 1), axis=1)
    diameters = np.sqrt((bars.areas[at] * shares).sum(axis=2) / bar_area(1.0))
    inset = np.minimum(bars.depths.max(axis=1), bars.width / 4)
    pitch = (bars.width - 2 * inset) / (counts - 1)
    z, row = inset[at] + index * pitch[at], np.minimum(index, counts[at] - 1 - index)
    to_edge = np.minimum(z, bars.width[at] - z)
    face = np.where((row == 0) | (to_edge < _CHORD * bars.width[at]), 2 * index >= counts[at], -1)
    apart, cages = (bars.thickness - bars.depths.sum(axis=1))[at], []
    for side, sign in enumerate((-1, 1)):
        diameter, depth = diameters[:, side], bars.depths[at, side]
        cover, clear = to_edge - diameter / 2, depth - diameter / 2
        y, on_side = sign * (bars.thickness[at] / 2 - depth), np.where(np.arange(2) == side, clear[:, None], np.nan)
        cage = Cage(at, y, z, diameter, face, row * (face >= 0), cover, np.minimum(cover, clear), apart, apart, on_side)
        cages.append(Cage._make(column[diameter > 0] for column in cage))
    cage = Cage.joined(cages)
    placed, links = cage.padded(outlines.centroid), np.column_stack([bars.links, np.full((len(counts), 2), 2.0)])
    return FrameSections(
        outlines, placed, cage.rows(0 * bars.width, bars.width), end_bars(placed, outlines), counts > 2, links
    )
