"""Cells and pieces of line that are laid flat, as shapely geometry."""

from typing import Any

import numpy as np
import shapely

from rcpost.model.arrays import Floats

# Places that differ by less than this share of the whole are one.
_SAME = 1e-6


def united(corners: Floats) -> Any:
    """The area that (cell, 4, 2) cells cover. Shared sides are dropped first, so shapely sees only the rim."""
    if not len(corners):
        return shapely.Polygon()
    low = corners.min(axis=(0, 1))
    step = _SAME * float((corners - low).max()) or 1.0
    whole = np.round((corners - low) / step + 0.137).astype(np.int64)
    node = np.unique(whole[..., 0] << 24 | whole[..., 1], return_inverse=True)[1].reshape(-1, 4)
    following = np.roll(node, -1, axis=1)
    sides = np.minimum(node, following) << 32 | np.maximum(node, following)
    _, index, counts = np.unique(sides, return_inverse=True, return_counts=True)
    cell, side = np.nonzero((counts[index].reshape(-1, 4) == 1) & (node != following))
    rim = shapely.linestrings(np.stack([whole[cell, side], whole[cell, (side + 1) % 4]], axis=1))
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(rim, grid_size=1)]))
    solid = np.unique(shapely.STRtree(faces).query(shapely.points(whole[cell].mean(axis=1)), "within")[1])
    area = shapely.simplify(closed(shapely.union_all(faces[solid]), 5), 5)
    return shapely.transform(area, lambda points: points * step + low)


def closed(area: Any, radius: float) -> Any:
    """Without gaps narrower than twice the radius."""
    return shapely.buffer(shapely.buffer(area, radius, join_style="mitre"), -radius, join_style="mitre")


def merged(ends: Floats) -> Any:
    """(piece, 2, 2) pieces, joined into lines wherever two of them meet."""
    return shapely.line_merge(shapely.multilinestrings(ends)) if len(ends) else shapely.LineString()


def lines_of(shape: Any) -> list[Floats]:
    """(point, 2) for each line of a shape, and for each ring of its areas. Outer rings run anticlockwise."""
    parts = shapely.get_parts(shapely.get_parts(shapely.orient_polygons(shape)))
    lines = np.append(shapely.get_rings(parts), parts[shapely.get_dimensions(parts) == 1])
    return [points for points in map(shapely.get_coordinates, lines) if len(points) > 1]
