"""The corners of a selector's polygon: their plane, and whether they enclose one area."""

import re

import numpy as np

from rcpost.model.arrays import Floats

Corners = tuple[tuple[float, ...], ...]
# Rounded corners may lie off their plane by this share of the polygon's extent.
WARP = 1e-3


def plane_of(corners: Floats) -> tuple[Floats, Floats]:
    """The middle of the corners, and as rows the axes that fit them best: two in their plane, then its normal."""
    middle = corners.mean(axis=0)
    return middle, np.linalg.svd(corners - middle, full_matrices=False)[2]


def simple_polygon(corners: Corners) -> Corners:
    """The corners as they are. Raises ValueError unless they go once round a plane area."""
    import shapely

    if len({len(corner) for corner in corners}) > 1:
        raise ValueError("give corners that all have two or all have three coordinates")
    if len(set(corners)) < 3:
        raise ValueError("a polygon needs at least three different corners")
    middle, axes = plane_of(np.array(corners))
    local = (np.array(corners) - middle) @ axes.T
    extents = np.ptp(local, axis=0)
    if extents[1] <= 1e-9 * extents[0]:
        raise ValueError("the corners lie on one line. Give corners that enclose an area")
    if len(axes) == 3 and (off := np.abs(local[:, 2]).max()) > WARP * extents.max():
        raise ValueError(
            f"the corners do not lie in one plane, but up to {off:.3g} off it. "
            "Check them, or give a polygon for each plane"
        )
    outline = shapely.polygons(local[:, :2] if len(axes) == 3 else corners)
    if not outline.is_valid:
        where = ""
        if found := re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(outline)):
            point = np.array(found.groups(), float)
            point = middle + point @ axes[:2] if len(axes) == 3 else point
            where = f" at [{', '.join(f'{value + 0:.10g}' for value in point.round(4))}]"
        raise ValueError(f"the outline crosses or touches itself{where}. List the corners in their order round it")
    return corners
