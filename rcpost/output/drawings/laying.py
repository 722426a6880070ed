"""From the coordinates in which a surface was sized, along its bars, to a drawing."""

from functools import cached_property
from typing import Any

import numpy as np
import shapely

from rcpost.model.arrays import Floats
from rcpost.output.maps.shapes import lines_of, united

# A surface is flat if one linear map puts all its corners this near their places, in mm on paper.
_FLAT = 0.15
_HALVES = [[0, 1, 2], [0, 2, 3]]


class Laying:
    """The same cells' (cell, 4, 2) corners on the surface and on paper.

    A flat surface has one linear map, which holds beyond its edges too. Any other has one for each half of each cell.
    """

    def __init__(self, own: Floats, paper: Floats) -> None:
        self.own, self.paper = own, paper
        self.map = np.linalg.lstsq(_lifted(own.reshape(-1, 2)), paper.reshape(-1, 2))[0]
        self.is_flat = bool(np.abs(_lifted(own) @ self.map - paper).max() < _FLAT)

    @cached_property
    def area(self) -> Any:
        """On paper."""
        return united(self.paper)

    def shape(self, shape: Any) -> Any:
        if self.is_flat:
            return shapely.transform(shape, lambda points: _lifted(points) @ self.map)
        triangles, maps = self._halves
        found = triangles.query(shape, "intersects")
        parts = shapely.intersection(triangles.geometries[found], shape)
        points, part = shapely.get_coordinates(parts, return_index=True)
        parts = shapely.set_coordinates(parts, (_lifted(points)[:, None] @ maps[found[part]])[:, 0])
        size = float(np.median(np.linalg.norm(self.paper[:, 2] - self.paper[:, 0], axis=1)))
        if shapely.get_dimensions(shape) == 2:
            # Neighbouring cells need not meet exactly on the surface, which leaves slits.
            grown = shapely.buffer(parts[shapely.area(parts) > 1e-6], 0.1 * size, quad_segs=2)
            return shapely.simplify(shapely.union_all(grown).buffer(-0.1 * size, quad_segs=2), 0.1)
        return _chained(lines_of(shapely.GeometryCollection(list(parts))), 0.3 * size)

    def direction(self, point: Floats, degrees: float) -> Floats:
        """Near a point on paper, the unit vector of bars at that angle to the x bars."""
        along, linear = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))]), self.map
        if not self.is_flat:
            cell = np.linalg.norm(self.paper.mean(axis=1) - point, axis=1).argmin()
            linear = np.linalg.lstsq(_lifted(self.own[cell]), self.paper[cell])[0]
        return np.asarray(along @ linear[:2] / max(float(np.linalg.norm(along @ linear[:2])), 1e-12))

    @cached_property
    def _halves(self) -> tuple[Any, Floats]:
        own, paper = (corners[:, _HALVES].reshape(-1, 3, 2) for corners in (self.own, self.paper))
        real = np.abs(np.linalg.det(_lifted(own))) > 1
        return shapely.STRtree(shapely.polygons(own[real])), np.linalg.solve(_lifted(own[real]), paper[real])


def _lifted(points: Floats) -> Floats:
    return np.concatenate([points, np.ones_like(points[..., :1])], axis=-1)


def _chained(pieces: list[Floats], gap: float) -> Any:
    """Pieces that run one way, joined wherever one starts near the end of another."""
    lines: list[list[Floats]] = []
    starts, ends = (np.array([piece[end] for piece in pieces]).reshape(-1, 2) for end in (0, -1))
    apart, left = np.linalg.norm(ends[:, None] - starts, axis=2), np.ones(len(pieces), bool)
    np.fill_diagonal(apart, np.inf)
    while left.any():
        at = int(np.where(left, np.where(left[:, None], apart, 1e9).min(axis=0), -1).argmax())
        lines.append([starts[at]])
        while left[at]:
            left[at] = False
            lines[-1].append(ends[at])
            following = np.where(left, apart[at], np.inf)
            at = int(following.argmin()) if following.min() < gap else at
    return shapely.simplify(shapely.MultiLineString([np.array(line) for line in lines]), 0.1)
