"""The bars that control cracking at each face of each section, as arrays."""

from dataclasses import dataclass

import numpy as np

from rcpost.model.arrays import Bools, Floats, Ints
from rcpost.model.bars import SHELL_WIDTH
from rcpost.model.sections import FrameSections, Rows, Sections

# A face without bars is served by those of the opposite face if they lie within this share of the depth from it,
# as a central mesh does.
_REACH = 2 / 3


@dataclass(frozen=True)
class FaceBars:
    """Four entries per section, at section * 4 + slot: a shell's `SHELL_LAYERS` or a frame's `FACES`. mm and mm².

    Attributes:
        width: Of the face: a metre of a shell, or a circle's circumference.
        bands: (entry, band, 4) those of `Outlines`; None if every face is a plain rectangle's.
        area: Of all the face's rows; 0 if it has none, and then the fields below are placeholders.
        outer_depth, mean_depth: From the face to the outer row, and to the centroid of all rows.
        cover, side_cover, count, outer_diameter, spacing: Of the outer row. Covers are clear.
        diameter: The equivalent diameter of all rows: EN 1992-1-1:2004 (7.12), 2023 (9.19), and the same in SP 63.
        row_depths, row_areas: (entry, row), padded with no area.
        rows_depth: From the outer row to the innermost.
        shared: The opposite face has the very same bars, as with a central mesh.
    """

    width: Floats
    bands: Floats | None
    area: Floats
    outer_depth: Floats
    mean_depth: Floats
    cover: Floats
    side_cover: Floats
    count: Floats
    outer_diameter: Floats
    spacing: Floats
    diameter: Floats
    rows_depth: Floats
    row_depths: Floats
    row_areas: Floats
    shared: Bools

    @classmethod
    def of(cls, sections: Sections) -> "FaceBars":
        rows = serving_rows(sections)
        present = rows.total > 0

        def entries(values: Floats, placeholder: float = 1.0) -> Floats:
            return np.where(present, values, placeholder).ravel()

        def equivalent(area: Floats, girth: Floats) -> Floats:
            return entries(4 / np.pi * area / np.maximum(girth, 1e-100))

        width, bands, side_cover = np.broadcast_to(SHELL_WIDTH, present.size), None, np.broadcast_to(0.0, present.size)
        if isinstance(sections, FrameSections):
            bands, own = sections.outlines.bands.reshape(present.size, -1, 4), sections.rows.total
            covers = np.where(own > 0, sections.rows.cover[..., 0], np.inf).reshape(-1, 2, 2).min(axis=2)
            beside = np.nan_to_num(np.repeat(covers[:, ::-1], 2, axis=1), posinf=0.0)
            width, side_cover = np.maximum(bands[:, 0, 2], 1.0), entries(beside * (rows.count[..., 0] > 1), 0.0)
            opposite, total = rows.total[:, [1, 0, 3, 2]], sections.steel_area[:, None]
        else:
            own = sections.rows.total
            opposite, total = rows.total[:, [2, 3, 0, 1]], own + own[:, [2, 3, 0, 1]]
        return cls(
            width, bands, rows.total.ravel(), entries(rows.depth[..., 0]), entries(rows.mean_depth),
            entries(rows.cover[..., 0]), side_cover, entries(rows.count[..., 0]),
            equivalent(rows.area[..., 0], rows.girth[..., 0]), entries(rows.spacing[..., 0], np.inf),
            equivalent(rows.total, rows.girth.sum(axis=2)), (rows.depth.max(axis=2) - rows.depth[..., 0]).ravel(),
            rows.depth.reshape(present.size, -1), rows.area.reshape(present.size, -1),
            (np.minimum(rows.total, opposite) > 0.999 * total).ravel(),
        )  # fmt: skip

    def zone_area(self, entry: Ints, depth: Floats) -> Floats:
        """The area of concrete within `depth` of the face."""
        if self.bands is None:
            return SHELL_WIDTH * depth
        area = np.zeros(len(entry))
        for start, length, width, slope in self.bands.transpose(1, 2, 0):
            within = np.clip(depth - start[entry], 0, length[entry])
            area += within * (width[entry] + slope[entry] * within / 2)
        return area


def serving_rows(sections: Sections) -> Rows:
    """The rows at each face, from the outside in, with covers measured from that face."""
    own, depths = sections.rows, sections.depths[..., None]
    bare = (own.total == 0)[..., None]
    if isinstance(sections, FrameSections):
        opposite, bare = (
            own[:, [1, 0, 3, 2]],
            bare & (np.arange(4) < 2)[:, None] & ~sections.outlines.round[:, None, None],
        )
    elif bare.any():
        opposite = own[:, [2, 3, 0, 1]]
    if not bare.any():
        return own
    depth = depths - opposite.depth
    near = (opposite.area > 0) & (depth <= _REACH * depths)
    order = np.argsort(np.where(near, depth, np.inf), axis=2)
    seen = vars(opposite) | {"depth": depth, "cover": depth - (opposite.depth - opposite.cover)}
    return Rows(
        *(
            np.where(bare, np.take_along_axis(np.where(near, seen[name], 0.0), order, axis=2), getattr(own, name))
            for name in Rows.__dataclass_fields__
        )
    )
